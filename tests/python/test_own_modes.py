"""Our radial modes: their errors, and the edges of their range."""

import numpy as np
import pytest

import teuksep as ts
from teuksep import ghp

pytestmark = pytest.mark.filterwarnings("error")
kerr = ts.Kerr(1, 0.9)


def test_the_rounding_of_high_derivatives_is_in_the_error():
    potential = ghp.Field("Psi", -4, 0)
    h = ghp.reconstructed_metric(potential)

    def run(real):
        hole, inputs = ts.Kerr(1, 0.9, real), ts.Inputs("boyer_lindquist", real)
        inputs.add_hertz_mode(potential, ts.Radial(hole, -2, 2, 2, 0.085).up)
        source = ghp.second_order_source(2, h + ghp.bar(h))
        return ts.decompose_source(source, hole, inputs, [40, 50, 60, 70, 80], warn=False)

    got, right = run("double"), run("dd")
    ratios = abs(got.values - right.values.hi).max(1) / got.error
    assert 1e-3 < ratios.max() < 3


def test_the_error_of_a_particles_amplitude_is_in_its_hertz_mode():
    potential, hertz = ghp.Field("Psi", -4, 0), ts.HertzPotential(ts.Geodesic(kerr, 6, 0.7), "ingoing")

    def run(tolerance):
        inputs = ts.Inputs()
        inputs.add_hertz_mode(potential, hertz.outside(2, 2, 0, 3, tolerance=tolerance))
        return ts.decompose_source(potential, kerr, inputs, [30.0], warn=False)

    got, right = run(0.1), run(None)
    assert right.error.max() < abs(got.values - right.values).max() < got.error.max()
