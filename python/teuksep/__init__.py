"""Separated sources for the Teukolsky equation in Kerr, and their solutions. See docs/python.md."""

import atexit
import os
import threading

from teuksep import _native, ghp
from teuksep._background import Frame, Kerr, Lattice
from teuksep._charts import Chart, ChartTables, SlicingPiece
from teuksep._errors import AccuracyWarning, Cancelled, FileError, InvalidInput, NotConverged, TeuksepError
from teuksep._expansions import Expansion, FourierSeries
from teuksep._harmonics import (
    clebsch_gordan,
    coupling,
    coupling_family,
    spherical_harmonic,
    spheroidal_eigenvalue,
    spheroidal_harmonic,
    spheroidal_lambda,
    spheroidal_mixing,
    wigner_3j,
    wigner_3j_family,
)
from teuksep._input_files import StoredInputs, read_inputs, write_inputs
from teuksep._inputs import Inputs
from teuksep._kernels import BuildInfo, build_info
from teuksep._modes import Modes
from teuksep._numbers import DoubleDouble
from teuksep._options import Fourier, Options
from teuksep._orbits import (
    Event,
    Geodesic,
    HertzPotential,
    OrbitalFrequencies,
    Particle,
    ParticleMode,
    ParticleModes,
    ShapeRates,
    Worldline,
    separatrix,
    shape_rates,
)
from teuksep._pipeline import (
    Differentiated,
    Join,
    Plan,
    decompose_source,
    differentiate,
    slow_time_correction,
    slow_time_inputs,
    solve_teukolsky,
)
from teuksep._puncture import Puncture, PunctureValues
from teuksep._radial import Estimate, QuasinormalMode, Radial, RadialMode, conversion_factor, quasinormal_frequency
from teuksep._ringdown import ParentMode, QuadraticMode, quadratic_mode
from teuksep._self_force import ParticleField, Redshift, SelfForce, redshift, self_force
from teuksep._separated_form import RadialFactor, SeparatedForm, SeparatedTerm, separated_form
from teuksep._shifts import (
    BackgroundChange,
    Branch,
    BranchShifts,
    branch_shifts,
    frequency_shift,
    mass_change,
    spin_change,
    stationary_background,
)
from teuksep._solution import Amplitudes, Flux, Fluxes, RetardedSolution
from teuksep._spheroidal import Spheroidal, SpheroidalHarmonic

# fmt: off
__all__ = [
    "AccuracyWarning", "Amplitudes", "BackgroundChange", "Branch", "BranchShifts", "BuildInfo", "Cancelled", "Chart",
    "ChartTables", "Differentiated", "DoubleDouble", "Estimate", "Event", "Expansion", "FileError", "Flux", "Fluxes",
    "Fourier", "FourierSeries", "Frame", "Geodesic", "HertzPotential", "Inputs", "InvalidInput", "Join", "Kerr",
    "Lattice", "Modes", "NotConverged", "Options", "OrbitalFrequencies", "ParentMode", "Particle", "ParticleField",
    "ParticleMode", "ParticleModes", "Plan", "Puncture", "PunctureValues", "QuadraticMode", "QuasinormalMode", "Radial",
    "RadialFactor", "RadialMode", "Redshift", "RetardedSolution", "SelfForce", "SeparatedForm", "SeparatedTerm",
    "ShapeRates", "SlicingPiece", "Spheroidal", "SpheroidalHarmonic", "StoredInputs", "TeuksepError", "Worldline",
    "branch_shifts", "build_info", "clebsch_gordan", "conversion_factor", "coupling", "coupling_family",
    "decompose_source", "differentiate", "frequency_shift", "ghp", "mass_change", "quadratic_mode",
    "quasinormal_frequency", "read_inputs", "redshift", "self_force", "separated_form", "separatrix", "shape_rates",
    "slow_time_correction", "slow_time_inputs", "solve_teukolsky", "spherical_harmonic", "spheroidal_eigenvalue",
    "spheroidal_harmonic", "spheroidal_lambda", "spheroidal_mixing", "spin_change", "stationary_background",
    "wigner_3j", "wigner_3j_family", "write_inputs",
]
# fmt: on
__version__: str = _native.version

# Messages and pickles then have the public names, which stay.
for _name in __all__:
    if callable(globals()[_name]):
        globals()[_name].__module__ = __name__

atexit.register(lambda: _native.begin_shutdown(threading.active_count() > 1))
if hasattr(os, "register_at_fork"):
    os.register_at_fork(before=_native.release_threads)
