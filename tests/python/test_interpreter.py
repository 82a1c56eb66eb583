"""The GIL, Ctrl-C, progress, and arguments that must not crash the interpreter."""

import copy
import gc
import itertools
import multiprocessing
import os
import re
import signal
import subprocess
import sys
import threading
import types
import warnings
import weakref
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np
import pytest

import teuksep as ts
from teuksep import ghp

kerr = ts.Kerr(1, 0.9)
f, potential = ghp.Field("f"), ghp.Field("Psi", 4, 0)
metric = ghp.reconstructed_metric(potential)
source = ghp.second_order_source(-2, metric + ghp.bar(metric))


def hertz_inputs():
    inputs = ts.Inputs("boyer_lindquist")
    for l, m in ((2, 2), (3, -1), (6, 4)):
        inputs.add_hertz_mode(potential, ts.Radial(kerr, 2, l, m, 0.03 * m).up)
    return inputs


def long_run(**options):
    """It takes minutes, unless it is stopped."""
    return ts.decompose_source(source, kerr, hertz_inputs(), np.linspace(10, 20, 200_000), l_max=2, **options)


def long_sum(**options):
    return ts.Particle(ts.Geodesic(kerr, 6, 0.5, 0.5), -2).fluxes(tolerance=1e-10, **options)


@pytest.mark.parametrize("work", [long_run, long_sum])
def test_another_thread_runs_meanwhile_and_ctrl_c_stops_the_work(work):
    started = threading.Event()

    def interrupt():
        started.wait()
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt, daemon=True).start()
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    with pytest.raises(KeyboardInterrupt):
        work(progress=lambda done, total: started.set())
    signal.signal(signal.SIGINT, previous)


def long_plan():
    inputs = ts.Inputs(precision="dd")
    inputs.add(f, np.ones((3000, 1)), l=2, m=2, omega=np.sqrt(np.arange(3000.0)) / 100)
    return lambda: ts.Plan(f, ts.Kerr(1, 0.9, "dd"), inputs, l_max=100)


def long_algebra():
    x = f * potential
    for _ in range(8):
        x = (ghp.edth_p * ghp.thorn_p)(x)
    return lambda: ghp.held(x)


@pytest.mark.parametrize("prepare", [long_plan, long_algebra])
def test_ctrl_c_stops_planning(prepare):
    """Signals that are not handled during the work would all arrive as one, after it."""
    work, count = prepare(), itertools.count(1)

    def handle(*_):
        if next(count) == 4:
            raise KeyboardInterrupt

    previous = signal.signal(signal.SIGVTALRM, handle)
    signal.setitimer(signal.ITIMER_VIRTUAL, 0.02, 0.02)
    try:
        with pytest.raises(KeyboardInterrupt):
            work()
    finally:
        signal.setitimer(signal.ITIMER_VIRTUAL, 0)
        signal.signal(signal.SIGVTALRM, previous)


def test_the_gil_is_released():
    inputs = hertz_inputs()
    plan = ts.Plan(source, kerr, inputs, l_max=2, threads=1)
    radii = np.linspace(10, 20, 2000)
    interval = sys.getswitchinterval()
    sys.setswitchinterval(1000)  # so that only a release lets the other thread run
    go, ran, seen = threading.Event(), threading.Event(), []
    threading.Thread(target=lambda: go.wait() and ran.set(), daemon=True).start()
    go.set()
    plan.run(inputs, radii, progress=lambda done, total: seen.append(ran.is_set()))
    sys.setswitchinterval(interval)
    assert seen[0]


def test_a_callback_cancels():
    with pytest.raises(ts.Cancelled, match="of 200000 radii"):
        long_run(progress=lambda done, total: False)


@pytest.mark.parametrize("is_terminal", [True, False])
def test_only_a_terminal_gets_a_bar(is_terminal, capsys, monkeypatch):
    monkeypatch.setattr(sys.stderr, "isatty", lambda: is_terminal)
    inputs = ts.Inputs()
    inputs.add(f, lambda r: threading.Event().wait(0.01) or 1 / r, l=0, m=0)
    ts.Plan(f, kerr, inputs, threads=1).run(inputs, np.linspace(3, 4, 130))
    assert ("/130" in capsys.readouterr().err) == is_terminal


def test_a_notebook_gets_a_bar(capsys, monkeypatch):
    shell = types.SimpleNamespace(kernel=object())
    monkeypatch.setitem(sys.modules, "IPython", types.SimpleNamespace(get_ipython=lambda: shell))
    monkeypatch.setattr("teuksep._progress.find_spec", lambda name: None)
    inputs = ts.Inputs()
    inputs.add(f, lambda r: threading.Event().wait(0.01) or 1 / r, l=0, m=0)
    ts.Plan(f, kerr, inputs, threads=1).run(inputs, np.linspace(3, 4, 130))
    assert "/130" in capsys.readouterr().err


class Model:
    def __init__(self):
        self.inputs, weight, density = ts.Inputs(), ghp.RadialFunction("w"), ghp.Field("density")
        self.inputs.add(f, self.profile, l=2, m=2, omega=0.3)
        self.inputs.set(weight, self.profile)
        self.plan = ts.Plan(weight * f, kerr, self.inputs, only=self.wants)
        self.particle = ts.Particle(ts.Geodesic(kerr, 8), source=weight * density, matter=density, values=self.inputs)

    def profile(self, r):
        return 1 / r

    def wants(self, m, omega):
        return True


def test_callables_that_refer_to_their_owner_are_freed_with_it():
    model = Model()
    alive, inputs, particle = weakref.ref(model), copy.copy(model.inputs), model.particle
    del model
    gc.collect()
    assert ts.decompose_source(f, kerr, inputs, [4.0], basis="spherical").at(2, 2, 0.3)[0] == 0.25
    del inputs
    gc.collect()
    assert particle.mode(1, 1).amplitudes.infinity != 0
    del particle
    gc.collect()
    assert alive() is None


def test_a_copy_of_inputs_is_its_own():
    inputs, values = ts.Inputs(), np.array([1.0])
    inputs.add(f, values, l=0, m=0)
    shallow, deep = copy.copy(inputs), copy.deepcopy(inputs)
    shallow.add(f, [10.0], l=0, m=0)
    values *= 2
    assert [ts.decompose_source(f, kerr, x, [4.0]).at(0, 0)[0] for x in (inputs, shallow, deep)] == [2, 12, 1]


@pytest.mark.parametrize("real", ["double", "dd"])
def test_a_radius_equals_its_value(real):
    inputs = ts.Inputs(real=real)
    inputs.add(f, lambda r: (r == 3) + 2 * (np.float64(4) == r) + 4 * (r != 5) + 8 * bool(r - 3), l=0, m=0)
    modes = ts.decompose_source(f, ts.Kerr(1, 0, real), inputs, [3, 4, 5])
    assert list(np.asarray(modes.at(0, 0))) == [5, 14, 8]


@pytest.mark.parametrize(
    "work",
    [
        "ts.Particle(ts.Geodesic(kerr, 6, 0.5, 0.5), -2).fluxes(tolerance=1e-10)",
        "ts.decompose_source(f * f, kerr, inputs, np.linspace(3, 9, 1_000_000), l_max=2)",
        "ts.Kerr('1', '0.5', 'dd').spin",
        "time.sleep(0.01)",
    ],
)
def test_the_interpreter_ends_quietly_while_a_daemon_thread_works(work):
    program = f"""if True:
        import threading, time, numpy as np, teuksep as ts
        kerr, f, inputs = ts.Kerr(1, 0.9), ts.ghp.Field("f"), ts.Inputs()
        inputs.add(f, lambda r: inputs and 1 / r, l=1, m=1)
        def loop():
            while True:
                {work}
        if "ts." in {work!r}:
            threading.Thread(target=loop, daemon=True).start()
        time.sleep(0.3)
    """
    ended = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True, timeout=60, check=False)
    assert (ended.returncode, ended.stderr) == (0, "")


def test_an_exception_in_a_callable_arrives_from_any_thread():
    inputs = ts.Inputs()
    inputs.add(f, lambda r: 1 / r if r < 8 else {}["far"], l=0, m=0)
    with pytest.raises(KeyError, match="far"):
        ts.decompose_source(f, kerr, inputs, np.linspace(3, 9, 1000), threads=4)


def test_threads_share_a_plan_while_the_inputs_change():
    inputs = ts.Inputs()
    inputs.add(f, lambda r: inputs.declare_zero(potential) or 1 / r, l=1, m=1)
    plan, radii = ts.Plan(f * f, kerr, inputs), np.linspace(3, 9, 200)
    with ThreadPoolExecutor(4) as pool:
        results = list(pool.map(lambda _: plan.run(inputs, radii).values, range(8)))
    assert all(np.array_equal(x, results[0]) for x in results) and results[0].any()


def small_run(_=None):
    inputs = ts.Inputs()
    inputs.add(f, np.ones(500), l=1, m=1)
    return ts.decompose_source(f * f, kerr, inputs, np.linspace(3, 9, 500), threads=2)


def test_a_forked_process_can_use_threads_and_send_its_result_back():
    own = small_run()
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert np.array_equal(pool.map_async(small_run, [0]).get(timeout=60)[0].values, own.values)


RAW = re.compile(r"incompatible function|_native|nanobind|bad_cast|\w::\w|\bReal\b|\bGraph\b")
HOSTILE = [None, np.nan, np.inf, -1, 0, 2**31, -(2**31), 10**400, 1e300, 1j, "", "x", [], [[]], [1, [2]], {}, object()]
HOSTILE += [np.empty((0, 0, 0)), np.ones((2, 2)), ts.DoubleDouble([1, 2]), f, ghp.thorn, kerr, ts.Kerr(1, 0, "dd"), len]


@pytest.mark.parametrize("real", ["double", "dd"])
def test_no_argument_crashes_the_interpreter(real):
    """Each argument of each call is replaced in turn. Whatever comes of that must be a result or a plain message."""
    hole, h = ts.Kerr(1, 0.5, real), ghp.SymmetricField("h")

    def inputs():
        fresh = ts.Inputs(real=real)
        fresh.add(f, np.ones((3, 2)), l=1, m=1, omega=0.2)
        return fresh

    def added(method, *arguments, **keywords):
        fresh = inputs()
        getattr(fresh, method)(*arguments, **keywords)
        return ts.decompose_source(f, hole, fresh, [3, 4], l_max=2)

    orbit, radial, modes = ts.Geodesic(hole, 9), ts.Radial(hole, 0, 1, 1, 0.2), added("declare_others_zero")
    particle, smooth = ts.Particle(orbit, 0), ts.Inputs(real=real)
    smooth.add(f, lambda r: 1 / r, l=0, m=0, omega=0.2)
    on_a_grid = ts.decompose_source(f, hole, smooth, np.linspace(3, 4, 16), l_max=0, derivatives=1)
    angles, tables = np.arange(7) / 2, ([3, 4], np.ones((2, 2)), None, [0, 0], np.ones((2, 2)))
    labels = {"l": 1, "m": 1, "omega": 0.2, "k": 0, "n": 0}
    options = dict.fromkeys(["only", "only_labels", "tolerance", "fourier"]) | {"l_max": 2, "derivatives": 0}
    calls = [
        (ts.Kerr, (1, 0.5, real), {}),
        (ts.spheroidal_harmonic, (0, 1, 1, 0.2, 1, 0), {"derivative": 0, "real": real}),
        (ts.spheroidal_mixing, (0, 1, 1, 0.2, 1), {"real": real}),
        (ts.coupling, (0, 2, 0, 0, 1, 0, 0, 1, 0), {"real": real}),
        (ts.wigner_3j_family, (1, 1, 0, 0), {"real": real}),
        (ts.decompose_source, (f, hole, inputs(), [3, 4]), options | {"threads": 1, "progress": False}),
        (
            partial(added, "add"),
            (f, np.ones((3, 2))),
            labels | {"rho_power": 0, "time_derivative": 0, "spheroidicity": None},
        ),
        (partial(added, "add_on_grid"), (f, np.ones((2, 2, 5)), np.arange(5) / 2), labels),
        (partial(added, "add_teukolsky_mode"), (f, np.ones((2, 2))), labels | {"kerr": hole}),
        (partial(added, "add_modes"), (f, modes), {}),
        (partial(added, "set_accuracy"), (1e-9, f), {}),
        (partial(added, "allow_differences"), (2, False), {}),
        (lambda x: added("add", f, lambda r: x, **labels), (1,), {}),
        (lambda x: added("add", f, lambda r: r**x + x / r, **labels), (1,), {}),
        (lambda **x: ts.Inputs(real=real).set_chart(ts.Chart(**x)), (), vars(ts.Chart("v-t-u", (3, 4), 1))),
        (modes.at, (1, 1, 0.2), {"k": 0}),
        (modes, (0, 1, 1, 1), {}),
        (on_a_grid.derivative, (1,), {}),
        (ts.Radial, (hole, 0, 1, 1, 0.2), {}),
        (radial.up, (3, "ingoing"), {"derivatives": 1}),
        (lambda l, n: ts.quasinormal_frequency(ts.Kerr(1, 0), 0, l, 1, n), (1, 0), {}),
        (ts.Geodesic, (hole, 9, 0.1, 0.5), {}),
        (orbit, (1,), {}),
        (ts.Worldline, (hole, np.arange(9), 9, 1, 0), {}),
        (particle.mode, (1, 1, 0, 0), {"tolerance": None}),
        (partial(added, "add_function"), (f, lambda r, theta: r), labels),
        (
            partial(added, "add_coordinate_components"),
            (ghp.VectorField("u"), np.ones((4, 2, 7)), hole, [3, 4], angles),
            labels,
        ),
        (partial(added, "set"), (ghp.Constant("c"), 1), {}),
        (partial(added, "declare_conjugates"), (f, f), {}),
        (lambda *x: ts.Inputs(real=real).set_chart(ts.Chart([ts.SlicingPiece(*x)])), (0, "ingoing", abs, abs), {}),
        (lambda *x: ts.Inputs(real=real).set_chart(ts.Chart(tables=ts.ChartTables(*x))), tables, {}),
        (ts.separated_form, (f, hole, inputs()), {}),
        (ts.slow_time_inputs, (hole, inputs(), lambda *label: 1), {}),
        (ts.solve_teukolsky, (on_a_grid, None, None), {"joins": (3, 4), "points": None, "order": 8}),
        (ts.FourierSeries, (hole, 3, 1, 1, 4), {}),
        (ts.Expansion, (0, 1, 1, 1), {}),
        (ts.Expansion.of, (0, lambda theta, phi: 1, 1, 0), {}),
        (ts.Spheroidal(0, 1, 0.2, 2, precision=real).from_spherical, ([0, 1],), {}),
        (ts.SpheroidalHarmonic.nearest, (0, 1, 0.2, 2), {"precision": real}),
        (ts.conversion_factor, (hole, "ingoing", "outgoing", 3), {"m": 1, "omega": 0.2, "boost": 0}),
        (ts.differentiate, (np.arange(1, 9), np.ones(8), 1), {"order": 2, "precision": real}),
        (ts.Particle, (orbit, 0), {}),
        (ts.HertzPotential, (orbit, "ingoing"), {}),
        (ts.Puncture, (orbit, 0, 2), {}),
        (ts.shape_rates, (orbit, particle.mode(1, 1).fluxes), {}),
        (ts.ParticleField, (orbit, 0, 2), {"tolerance": None, "threads": 1}),
        (ts.frequency_shift, (ts.QuasinormalMode(ts.Kerr(1, 0), 0, 1, 1),), {"potential": lambda r: 1, "threads": 1}),
        (ts.quadratic_mode, (ts.Kerr(1, 0), (2, 2, 0), (2, 2, 0), 4), {"l_max": 4, "tolerance": 1e-4}),
        (ghp.named, ("g", f), {}),
        (ghp.to_string, (f, "text"), {}),
        (ghp.Tensor, (1,), {}),
        (lambda x: f**x, (2,), {}),
        (ghp.Field, ("g", 0, 0, ""), {}),
        (ghp.Tensor, ("ab", h("ab")), {}),
        (ghp.substitute, (f, f, f), {}),
        (ghp.adjoint, (f, f), {}),
        (ghp.perfect_fluid, (f, f, ghp.VectorField("u")), {}),
        (ghp.master_source, (0, f), {}),
    ]
    refused, raw = 0, set()
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for call, arguments, keywords in calls:
            call(*arguments, **keywords)
            for place in [*range(len(arguments)), *keywords]:
                for value in HOSTILE:
                    own = dict(enumerate(arguments)) | keywords | {place: value}
                    given = [own.pop(k) for k in range(len(arguments))]
                    try:
                        call(*given, **own)
                    except Exception as error:
                        refused += 1
                        if isinstance(error, AttributeError) or RAW.search(str(error)):
                            raw.add(f"{call!r:.120}, {place}: {error!r:.200}")
    assert not raw, "\n".join(sorted(raw))
    assert refused > 2000 and added("declare_others_zero").values.shape == (1, 3, 2)
