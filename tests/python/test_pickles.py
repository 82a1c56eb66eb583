"""What a pool of processes needs."""

import copy
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor
from fractions import Fraction

import numpy as np
import pytest

import teuksep as ts
from teuksep import ghp

kerr = ts.Kerr(1, 0.9)
f, potential, h = ghp.Field("f"), ghp.Field("Psi", 4, 0), ghp.SymmetricField("h")
metric = ghp.reconstructed_metric(potential) + ghp.bar(ghp.reconstructed_metric(potential))
orbit = ts.Geodesic(kerr, 8, 0.2)


def again(x):
    return pickle.loads(pickle.dumps(x))


def formulas():
    """They hold every kind of node, of symbol and of letter."""
    vocabulary = [x for name in ghp.__all__ if isinstance(x := getattr(ghp, name), ghp.Expression | ghp.Operator)]
    own = [f, ghp.bar(potential), ghp.Field.held("g", 1, 1), ghp.Constant("c"), ghp.ComplexConstant("z")]
    own += [ghp.named("n", f**2 / ghp.RadialFunction("w")), ghp.Expression(2, 0), f * Fraction(-(2**62), 3) * 2**62]
    return vocabulary + [ghp.bar(x) for x in vocabulary] + own + [ghp.held(ghp.edth(f)), ghp.thorn - 4 * ghp.rho]


def test_expressions_keep_their_class_their_weight_and_their_text():
    for x, y in zip(formulas(), again(formulas()), strict=True):
        assert (type(x), x.weight, str(x)) == (type(y), y.weight, str(y))
    assert again(ghp.Constant("c")).name == "c" and again(ghp.held(ghp.edth(f))).size() == ghp.held(ghp.edth(f)).size()
    assert ghp.prime(again(h.nn)).name == "h_ll" and again(h).nmb.name == "h_nmb"
    assert ghp.held(again(metric)(ghp.leg.l, ghp.leg.l) - metric(ghp.leg.l, ghp.leg.l)).is_zero()


def hertz_inputs(hole=kerr):
    hertz, inputs = ts.HertzPotential(own := ts.Geodesic(hole, 8, "0.2"), "outgoing"), ts.Inputs(None, hole.precision)
    inputs.set_lattice(own.lattice)
    for m, n in ((2, 1), (-2, -1)):
        for side in hertz.sides(2, m, 0, n):
            inputs.add_hertz_mode(potential, side, n=n)
    return inputs


@pytest.mark.parametrize("precision", ["double", "dd"])
def test_a_pool_of_new_processes_gives_the_same_bits(precision):
    hole = ts.Kerr(1, "0.9", precision)
    problem, parts = (ghp.second_order_source(-2, metric), hole, hertz_inputs(hole)), ([1.5, 3], [20, 400])
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        results = [pool.submit(ts.decompose_source, *problem, radii, l_max=4) for radii in parts]
        fluxes = pool.submit(ts.Particle(orbit, -2).fluxes, tolerance=1e-3)
        for radii, result in zip(parts, results, strict=True):
            assert np.array_equal(result.result().values, ts.decompose_source(*problem, radii, l_max=4).values)
        assert fluxes.result() == ts.Particle(orbit, -2).fluxes(tolerance=1e-3)


def shell(r):
    return 1 / r if 5 < r < 6 else 0


def solution():
    inputs = ts.Inputs("boyer_lindquist")
    inputs.add(f, shell, l=1, m=1, omega=0.1)
    return ts.solve_teukolsky(ghp.master_source(0, f), kerr, inputs, joins=iter([5, 6]), l_max=3)


@pytest.mark.parametrize(
    "make",
    [
        lambda: ts.Radial(kerr, -2, 2, 2, 0.3).in_,
        lambda: (np.float64(2) * ts.Radial(kerr, 1, 2, 1, 0.3).up).mirror().above(3).below(9),
        lambda: ts.QuasinormalMode(kerr, -2, 2, 2, 1).mirror().solution(),
        lambda: ts.QuasinormalMode(kerr, -2, 2, 2).radial().up,
        lambda: ts.HertzPotential(orbit, "ingoing").outside(2, 2, 0, 1, tolerance=1e-8),
        lambda: solution().mode(1, 1, 0.1),
    ],
)
def test_a_mode_keeps_its_bits(make):
    mode = make()
    assert (again(mode).omega, again(mode)(4, derivatives=1).tolist()) == (mode.omega, mode(4, derivatives=1).tolist())


def test_particles_and_their_fields_keep_their_bits():
    circle, t, values = ts.Geodesic.circular(kerr, 6), np.linspace(0, 50, 33), ts.Inputs()
    values.set(c := ghp.Constant("c"), 3)
    own = ts.Particle(circle, source=c * f, matter=f, values=values)
    values.set(c, 4)
    for x in (own, ts.Particle(ts.Worldline(kerr, t, 6, np.pi / 2, 0.1 * t), 0)):
        assert again(x).mode(1, 1).amplitudes == x.mode(1, 1).amplitudes
    inputs = ts.Inputs()
    inputs.add_particle_field(f, ts.ParticleField(circle, 0, 3, progress=lambda done, total: True))
    first, second = (ts.decompose_source(f, kerr, x, [3, 30], l_max=3, warn=False) for x in (inputs, again(inputs)))
    assert np.array_equal(first.values, second.values)
    puncture = ts.Puncture.at_instant(kerr, orbit(0), orbit.four_velocity(), 0)
    assert again(puncture).at_offsets(0, 0.1, 0, 0).value == puncture.at_offsets(0, 0.1, 0, 0).value


def array_inputs():
    """A buffer that the inputs have copied is filled anew, and so is an array that they view."""
    inputs, r, theta = ts.Inputs("ingoing"), np.linspace(3, 4, 12), np.linspace(0, np.pi, 9)
    viewed, buffer, m = np.zeros((1, 12)), np.empty((12, 9)), np.array([0])
    inputs.add(f, viewed, l=1, m=m, omega=0.1 * m)
    for m[0] in (1, 2):
        buffer[:] = np.sin(theta) ** m[0] / r[:, None]
        inputs.add_on_grid(f, buffer[None], theta, l=3, m=m, omega=0.1 * m)
    viewed += r
    inputs.declare_real_valued(f)
    inputs.allow_differences(4)
    inputs.set_accuracy(1e-9)
    with pytest.raises(ts.InvalidInput):
        inputs.add(f, viewed[0], l=1, m=5)
    return inputs, r


@pytest.mark.parametrize("duplicate", [again, copy.deepcopy, lambda x: again(copy.copy(x))])
def test_inputs_of_arrays_are_pickled_as_a_run_would_read_them(duplicate):
    inputs, r = array_inputs()
    first, second = (ts.decompose_source(f * ghp.d_r(f), kerr, x, r, warn=False) for x in (inputs, duplicate(inputs)))
    assert np.array_equal(first.values, second.values) and np.array_equal(first.error, second.error)


def test_a_background_keeps_its_shift():
    mode, change = ts.QuasinormalMode(kerr, 0, 1, 1), ts.spin_change(kerr)
    assert ts.branch_shifts(*again((mode, change))).even == ts.branch_shifts(mode, change).even


def test_what_cannot_be_pickled_says_what_to_send():
    with pytest.raises(TypeError, match="send its source and inputs"):
        pickle.dumps(ts.Plan(f, kerr, array_inputs()[0]))
    with pytest.raises(TypeError, match="make it a Tensor"):
        pickle.dumps(h("ab"))


def sample():
    """tests/data/recipes_1/objects.pickle holds this."""
    return {
        "formulas": formulas(),
        "tensors": (h, metric),
        "inputs": [hertz_inputs(), array_inputs()[0]],
        "particle": ts.Particle(orbit, -2),
        "mode": 2 * ts.QuasinormalMode(kerr, -2, 2, 2).mirror().solution(),
        "change": ts.spin_change(kerr),
    }


def test_the_stored_sample_opens(data):
    def numbers(x):
        own, r = x["tensors"][1], np.linspace(3, 4, 12)
        return [
            ts.decompose_source(ghp.weyl_scalar(2, own), kerr, x["inputs"][0], [20]).values,
            ts.decompose_source(f, kerr, x["inputs"][1], r).values,
            x["particle"].mode(2, 2).amplitudes.infinity,
            x["mode"](4),
            ts.decompose_source(x["change"].h(ghp.leg.l, ghp.leg.n), kerr, x["change"].inputs, [4]).values,
        ]

    stored = pickle.loads((data / "recipes_1/objects.pickle").read_bytes())
    assert [str(x) for x in stored["formulas"]] == [str(x) for x in formulas()]
    for x, y in zip(numbers(stored), numbers(sample()), strict=True):
        assert np.max(abs(x - y)) < 1e-11 * np.max(abs(y))
