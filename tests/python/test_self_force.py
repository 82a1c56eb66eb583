"""The field of a particle as users take it on: to sources, solutions, null infinity and files."""

import os
from pathlib import Path

import h5py
import numpy as np
import pytest

import teuksep as ts
from teuksep import ghp

h, phi = ghp.SymmetricField("h"), ghp.Field("phi")
HORIZON = ts.Frame("ingoing", "hartle_hawking")
EINSTEIN, LORENZ = ghp.linear_einstein(h), ghp.lorenz_condition(h)
H_TT = (h("ab") * ghp.time_translation()("a") * ghp.time_translation()("b")).scalar()
REFERENCE = Path(os.environ.get("TEUKSEP_REFERENCE_DIR") or os.devnull)
needs_reference = pytest.mark.skipif(not REFERENCE.is_dir(), reason="TEUKSEP_REFERENCE_DIR is not a folder")
quiet = pytest.mark.filterwarnings("ignore::teuksep.AccuracyWarning")


def inputs_of(field, frame=None):
    inputs = ts.Inputs(frame, field.orbit.kerr.precision)
    inputs.add_particle_field(h if field.s else phi, field)
    return inputs


def modes_of(source, field, radii, frame=None, l_max=3, **options):
    return ts.decompose_source(source, field.orbit.kerr, inputs_of(field, frame), radii, l_max=l_max, **options)


def largest(sources, field, r):
    frame = HORIZON if r < 2 * field.orbit.kerr.outer_horizon else None
    values = (modes_of(x, field, [r], frame, estimate_error=False).values for x in sources)
    return max(abs(getattr(x, "hi", x)).max() for x in values)


def assert_vacuum(field, radii, tolerance=1e-10):
    for r in radii:
        size = largest([h.ll, h.nn, h.lm, h.nm, h.mm, h.mmb], field, r)
        length = min(r, 100)
        assert largest([EINSTEIN(j, k) for j in range(4) for k in range(j, 4)], field, r) < tolerance * size / length**2
        assert field.gauge != "lorenz" or largest([LORENZ(k) for k in range(4)], field, r) < tolerance * size / length


@quiet
@pytest.mark.parametrize("mass, a, p, x", [(1, 0, 10, 1), (1, 0.9, 6, 1), (1, 0.99, 3, 1), (2, 1.2, 24, -1)])
def test_the_lorenz_field_is_a_vacuum_with_the_waves_of_its_particle(mass, a, p, x):
    kerr = ts.Kerr(mass, a)
    orbit = ts.Geodesic(kerr, p, 0, x)
    field = ts.ParticleField(orbit, 2, l_max=16)
    assert_vacuum(field, [kerr.outer_horizon, 1.001 * kerr.outer_horizon, 0.6 * p, 2 * p, 1e4])
    radii = [0.5 * p, 3 * p]
    for s, source in ((2, ghp.weyl_scalar(2, h)), (-2, ghp.zeta**4 * ghp.weyl_scalar(-2, h))):
        psi, particle = modes_of(source, field, radii, "boyer_lindquist"), ts.Particle(orbit, s)
        for l, m in ((2, 0), (2, 1), (3, 2), (3, -3)):
            mode = particle.mode(l, m)
            radial = ts.Radial(kerr, s, l, m, mode.omega)
            exact = [mode.amplitudes.horizon * radial.in_(radii[0]), mode.amplitudes.infinity * radial.up(radii[1])]
            np.testing.assert_allclose(psi.at(l, m, mode.omega), exact, rtol=1e-10)


@quiet
def test_32_digits():
    field = ts.ParticleField(ts.Geodesic(ts.Kerr(1, "0.1", "dd"), 12), 2, l_max=10)
    assert field.error < 1e-22
    assert_vacuum(field, [4, 100], 1e-20)


def mean_h_tt(field, r):
    return modes_of(H_TT, field, [r], "boyer_lindquist").at(0, 0, 0)[0].real / np.sqrt(4 * np.pi)


@quiet
def test_the_static_solutions():
    kerr = ts.Kerr(1, 0.6)
    orbit = ts.Geodesic(kerr, 6)
    flat, fixed = (ts.ParticleField(orbit, 2, 12, static_solution=x) for x in ("flat", "fixed_hole"))
    # Table IV of Dolan, Durkan, Kavanagh and Wardell (arXiv:2306.16459).
    assert flat.mass_change == pytest.approx(-0.19491814, abs=1e-8)
    assert flat.angular_momentum_change == pytest.approx(-1.2 * 0.19491814 - 2.304 * 0.025072823, abs=2e-8)
    assert fixed.mass_change == fixed.angular_momentum_change == 0
    assert 1e7 * mean_h_tt(flat, 1e7) / 2 == pytest.approx(orbit.energy + flat.mass_change, rel=1e-5)
    assert_vacuum(fixed, [kerr.outer_horizon, 20])
    orbit = ts.Geodesic(ts.Kerr(1, 0), 10)
    field = ts.ParticleField(orbit, 2, 4, static_solution="barack_sago")
    assert_vacuum(field, [2.1, 20])
    assert mean_h_tt(field, 1e8) == pytest.approx(-2 * orbit.frequencies.phi * orbit.angular_momentum, rel=1e-6)
    with pytest.raises(ts.InvalidInput, match="singular on the horizon"):
        largest([h.nm], field, 2)


@quiet
@pytest.mark.parametrize("gauge", ["ingoing", "outgoing"])
def test_a_radiation_gauge_is_a_vacuum_with_the_mass_outside(gauge):
    orbit = ts.Geodesic(ts.Kerr(2, 1.4), 20, 0.05, -0.98)
    field = ts.ParticleField(orbit, 2, 2, gauge, tolerance=1e-2)
    assert_vacuum(field, [4, 30])
    # It is made of the modes of HertzPotential, so it has the waves of its particle.
    for s, source in ((2, ghp.weyl_scalar(2, h)), (-2, ghp.zeta**4 * ghp.weyl_scalar(-2, h))):
        psi = modes_of(source, field, [4, 30], "boyer_lindquist", l_max=2, estimate_error=False)
        for m, n in ((0, 0), (2, 1)):
            mode = ts.Particle(orbit, s).mode(2, m, 0, n)
            radial = ts.Radial(orbit.kerr, s, 2, m, mode.omega)
            exact = [mode.amplitudes.horizon * radial.in_(4), mode.amplitudes.infinity * radial.up(30)]
            np.testing.assert_allclose(psi.at(2, m, k=0, n=n), exact, rtol=1e-9)
    assert field.error < 1e-2 and field.mass_change == 0
    assert 1e6 * mean_h_tt(field, 1e6) / 2 == pytest.approx(orbit.energy, rel=1e-4)
    with pytest.raises(ts.InvalidInput, match="unknown at r = 20"):
        modes_of(h.ll, field, [20])


@quiet
@pytest.mark.parametrize("s, gauge", [(0, "lorenz"), (2, "lorenz"), (2, "outgoing")])
def test_the_error_covers_the_cut_in_l(s, gauge):
    orbit = ts.Geodesic(ts.Kerr(1, 0.9), 6)
    source = ghp.second_order_source(-2, h) if s else ghp.master_source(-2, ghp.scalar_stress_energy(phi, 0))
    coarse, fine = (modes_of(source, ts.ParticleField(orbit, s, l, gauge), [1.5, 3, 12, 40], l_max=2) for l in (6, 16))
    change = abs(coarse.values - fine.values).max(axis=1)
    assert np.all(change < 10 * coarse.error) and np.all(coarse.error.max(axis=0) < 3000 * change.max(axis=0))


@quiet
def test_the_tolerance_chooses_k_and_n():
    orbit = ts.Geodesic(ts.Kerr(1, 0.9), 8, 0.3, 0.8)
    totals = []
    for tolerance in (1e-3, 1e-8):
        field = ts.ParticleField(orbit, 0, 2, tolerance=tolerance)
        assert field.error < tolerance
        totals.append(modes_of(phi, field, [5, 12], l_max=8)([0, 1], 1.1, 0.4, 7.0))
    np.testing.assert_allclose(*totals, rtol=3e-3)
    assert abs(totals[1].imag).max() < 1e-8


@quiet
@pytest.mark.parametrize("gauge", ["lorenz", "outgoing"])
def test_the_wave_at_null_infinity(gauge):
    orbit = ts.Geodesic(ts.Kerr(2, 1.4), 16)
    inputs = ts.Inputs()
    inputs.set_chart(ts.Chart(inverse_radius=1, result_r_power=-3))
    inputs.add_particle_field(h, ts.ParticleField(orbit, 2, 6, gauge))
    psi = ts.decompose_source(ghp.zeta**4 * ghp.weyl_scalar(-2, h), orbit.kerr, inputs, [np.inf], l_max=3)
    mode = ts.Particle(orbit, -2).mode(2, 2)
    assert psi.at(2, 2, mode.omega)[0] == pytest.approx(mode.amplitudes.infinity, rel=1e-8)


@quiet
@pytest.mark.parametrize("gauge, component, power", [("lorenz", h.ll, 1), ("outgoing", h.mm, 3)])
def test_the_static_field_at_null_infinity(gauge, component, power):
    field = ts.ParticleField(ts.Geodesic(ts.Kerr(1, 0), 8), 2, 4, gauge)
    inputs = ts.Inputs()
    inputs.set_chart(ts.Chart(inverse_radius=1, result_r_power=power))
    inputs.add_particle_field(h, field)
    static = ts.decompose_source(
        component, field.orbit.kerr, inputs, [1e6, np.inf], l_max=4, only=lambda m, omega: m == 0
    )
    far, limit = np.transpose([static.at(l, 0, 0) for l in range(component.spin_weight, 5, 2)])
    np.testing.assert_allclose(limit, far, atol=1e-4 * abs(limit[0]))


@quiet
def test_the_solver_finds_the_orbit():
    orbit = ts.Geodesic(ts.Kerr(1, 0.5), 8)
    field = ts.ParticleField(orbit, 2, 4)
    source = ghp.master_operator(0)(h("aa").scalar() / ghp.kerr_sigma)
    solution = ts.solve_teukolsky(source, orbit.kerr, inputs_of(field), l_max=2)
    told = ts.solve_teukolsky(source, orbit.kerr, inputs_of(field), l_max=2, joins=[8])
    omega = 2 * orbit.frequencies.phi
    assert solution.amplitudes(2, 2, omega) == told.amplitudes(2, 2, omega)
    assert abs(solution.amplitudes(2, 2, omega).infinity) > 1e-4


@quiet
@pytest.mark.parametrize("precision, e", [("double", 0), ("dd", 0), ("double", 0.1)])
def test_a_file_holds_the_modes(tmp_path, precision, e):
    orbit = ts.Geodesic(ts.Kerr(1, 0 if precision == "dd" else 0.5, precision), 10, e)
    field = ts.ParticleField(orbit, 2, 3, "outgoing" if e else "lorenz", tolerance=1e-3)
    field.save(tmp_path / "h.h5", [4, 20], derivatives=1, frame="boyer_lindquist")
    exact = modes_of(h.ll, field, [4, 20], "boyer_lindquist", basis="spherical", derivatives=1).derivative(1)
    with h5py.File(tmp_path / "h.h5") as file:
        own = file["fields/h_ll"]
        rows = (own["l"][:] == 2) & (own["m"][:] == 2) & ((own["n"][:] == 0) if e else True)
        assert file.attrs["content"] == "inputs" and len(file["fields"]) == 10
        assert ("lattice" in file) == (e > 0) and ("values_exact" in own) == (precision == "dd")
        wanted = exact.at(2, 2, 2 * orbit.frequencies.phi)
        np.testing.assert_allclose(own["values"][:][rows, 1].sum(axis=0), getattr(wanted, "hi", wanted), rtol=1e-10)
    with pytest.raises(ts.InvalidInput, match="inside the horizon"):
        field.save(tmp_path / "h.h5", [1.0])
    assert h5py.is_hdf5(tmp_path / "h.h5")


def test_the_force_on_a_charge(data, table):
    for row in table(data / "self_force.csv"):
        if float(row["r0"]) >= 5:
            force = ts.self_force(
                ts.Geodesic.circular(ts.Kerr(1, float(row["a"])), float(row["r0"])), 0, tolerance=1e-10
            )
            assert force.t == pytest.approx(float(row["F_t"]), rel=1e-11)
            assert force.r == pytest.approx(float(row["F_r"]), rel=1e-9)
            assert abs(force.r - float(row["F_r"])) < force.error + 10.0 ** -int(row["digits"]) * abs(force.r)


def test_both_gauges_give_one_redshift_and_the_force_gives_the_flux():
    orbit = ts.Geodesic(ts.Kerr(2, 1.8), 40, 0, -1)
    lorenz, radiation = ts.redshift(orbit, gauge="lorenz"), ts.redshift(orbit)
    assert abs(lorenz.value - radiation.value) < lorenz.error + radiation.error < 1e-9 * radiation.value
    assert radiation.value == pytest.approx(ts.redshift(ts.Geodesic(ts.Kerr(1, -0.9), 20)).value / 2, rel=1e-12)
    fluxes = ts.Particle(orbit, -2).fluxes(tolerance=1e-12)
    force = ts.self_force(orbit, 2)
    assert force.t / orbit.four_velocity().t == pytest.approx(fluxes.infinity.energy + fluxes.horizon.energy, rel=1e-11)


@quiet
def test_an_inclined_orbit_at_a_0():
    """A hole with the least spin takes the part of L across its axis as a tilt. One with none cannot."""
    orbit = ts.Geodesic(ts.Kerr(1, 0), 12, 0, -0.4)
    plane, tilted = ts.redshift(ts.Geodesic(orbit.kerr, 12)), ts.redshift(orbit)
    assert tilted == plane
    spinning = ts.redshift(ts.Geodesic(ts.Kerr(1, 1e-7), 12, 0, -0.4))
    assert plane.value - spinning.value == pytest.approx(2 * orbit.carter / 12**3, rel=1e-5)  # 2 J u^phi / r

    # h_ti = -2 (J x x)_i / r^3, so h_t,theta / r is 2 J_x / r^2 on the y-axis.
    x, u = orbit(0), orbit.four_velocity()
    j_x = -(x.r**2) * np.sin(x.theta) * np.cos(x.theta) * u.phi
    field = ts.ParticleField(orbit, 2, 2, "outgoing", tolerance=1e-3)
    t_m = ghp.Tensor("b", ghp.time_translation()("a") * h("ab"))(ghp.leg.m)
    dipole = modes_of(t_m, field, [30], "boyer_lindquist", l_max=1, estimate_error=False)
    assert np.sqrt(2) * dipole(0, np.pi / 2, np.pi / 2).real == pytest.approx(2 * j_x / 30**2, rel=1e-9)


@pytest.mark.parametrize("seed", range(int(os.environ.get("TEUKSEP_TRIALS", "4"))))
def test_the_error_of_a_redshift_is_honest(seed):
    random = np.random.default_rng(seed)
    kerr = ts.Kerr(1, random.uniform(-0.99, 0.99))
    e, x = [(0, 1), (random.uniform(0, 0.4), 1), (0, random.uniform(-1, 1))][seed % 3]
    orbit = ts.Geodesic(kerr, ts.separatrix(kerr, e, x) + 10 ** random.uniform(-0.5, 2), e, x)
    rough, fine = ts.redshift(orbit, tolerance=10 ** random.uniform(-4, -2.5)), ts.redshift(orbit)
    assert abs(rough.value - fine.value) < 10 * rough.error


@needs_reference
def test_the_circular_redshifts_of_others(table):
    for row in table(REFERENCE / "redshift_circular.csv"):
        if float(row["r0"]) >= 4:
            orbit = ts.Geodesic.circular(ts.Kerr(1, float(row["a"])), float(row["r0"]))
            own = -ts.redshift(orbit, tolerance=1e-11).value * orbit.four_velocity().t ** 2
            assert own == pytest.approx(float(row["dU"]), rel=1e-10, abs=float(row["error"])), row


@needs_reference
def test_the_generic_redshifts_of_others(table):
    """The slowest orbits, both eccentric and inclined, are left to one."""
    for row in table(REFERENCE / "redshift_generic.csv"):
        a, p, e, x, z1, error = (float(row[name]) for name in ("a", "p", "e", "x", "z1", "error"))
        if e <= 0.1 or abs(x) == 1:
            assert ts.redshift(ts.Geodesic(ts.Kerr(1, a), p, e, x)).value == pytest.approx(z1, abs=error), row


@needs_reference
def test_the_radial_forces_of_others(table):
    for row in table(REFERENCE / "radial_force.csv"):
        a, r = float(row["a"]), float(row["r0"])
        force = ts.self_force(ts.Geodesic(ts.Kerr(1, a), r), 2, static_solution=row["static"], tolerance=1e-7)
        assert force.r * (1 - 2 / r + (a / r) ** 2) == pytest.approx(float(row["F_r_up"]), abs=float(row["error"])), row


def test_progress_can_cancel_and_idle_options_warn():
    orbit = ts.Geodesic(ts.Kerr(1, 0.9), 6)
    for work in (lambda **x: ts.ParticleField(orbit, 2, 24, **x), lambda **x: ts.redshift(orbit, **x)):
        with pytest.raises(ts.Cancelled):
            work(progress=lambda done, total: False)
    with pytest.warns(ts.AccuracyWarning, match="no effect on a scalar"):
        ts.ParticleField(orbit, 0, 1, "ingoing")
    with pytest.warns(ts.AccuracyWarning, match="cancel at high l"):
        ts.redshift(ts.Geodesic(orbit.kerr, 8, 0.5), tolerance=1e-12)


@quiet
def test_threads_do_not_change_the_field():
    orbit = ts.Geodesic(ts.Kerr(1, 0.5), 7)
    one, two = (modes_of(h.nm, ts.ParticleField(orbit, 2, 4, threads=n), [3, 9]).values for n in (1, 2))
    assert np.array_equal(one, two)


def test_delta_divides_in_a_product_and_is_refused_on_the_horizon():
    kerr, radii = ts.Kerr(1, 0.6), np.array([2.0, 7.0])
    inputs = ts.Inputs()
    inputs.add(phi, lambda r: 1 / r, l=1, m=1, omega=0.2)
    over = ghp.RadialFunction("over")
    inputs.set(over, lambda r: 1 / (r * r - 2 * r + 0.36))
    plain, named = (ghp.thorn_p(phi * x) * ghp.thorn(phi * x * x) for x in (1 / ghp.kerr_delta, over))
    results = [ts.decompose_source(x, kerr, inputs, radii, l_max=4).values for x in (plain, named)]
    np.testing.assert_allclose(*results, rtol=1e-11, atol=1e-14)
    with pytest.raises(ts.InvalidInput, match="divides by Delta"):
        ts.decompose_source(plain, kerr, inputs, [kerr.outer_horizon], l_max=4)


@quiet
@pytest.mark.parametrize("s, make", [(-2, ghp.lorenz_tensor_mode), (-1, ghp.lorenz_vector_mode)])
def test_the_vacuum_modes_of_the_catalogue(s, make):
    kerr, potential = ts.Kerr(1, 0.9), ghp.Field("P", 2 * s, 0)
    inputs = ts.Inputs()
    inputs.add_hertz_mode(potential, ts.Radial(kerr, s, 2, 1, 0.3).up)
    own = make(potential)
    size, *rest = (
        abs(ts.decompose_source(x, kerr, inputs, [5], l_max=4, estimate_error=False).values).max()
        for x in (own(3, 3), own("aa").scalar(), ghp.lorenz_condition(own)(1), ghp.lorenz_condition(own)(3))
    )
    assert max(rest) < 1e-11 * size
