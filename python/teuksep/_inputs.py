"""The data of a source: the modes of its fields, and the values of its constants. See docs/pipeline.md."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeAlias, get_args

import numpy as np
from numpy.typing import ArrayLike

from teuksep._background import AnyFrame, Basis, Chart, Frame, Kerr, Lattice, frame_numbers, frame_of
from teuksep._callables import Callables
from teuksep._errors import InvalidInput, choice, warn_unused
from teuksep._modes import Modes
from teuksep._numbers import (
    DoubleDouble,
    Numbers,
    Precision,
    Result,
    broadcast_shape,
    library,
    parts,
    require_one_precision,
)
from teuksep._older_names import older_keywords
from teuksep._radial import RadialMode
from teuksep._solution import RetardedSolution
from teuksep.ghp import ComplexConstant, Constant, Field, RadialFunction, SymmetricField, VectorField
from teuksep.ghp._expressions import field_graph

if TYPE_CHECKING:
    from teuksep._puncture import Puncture
    from teuksep._self_force import ParticleField

OfRadius: TypeAlias = Callable[[Any], Any]
"""A function of r such as `lambda r: np.exp(-r) / r`. It gets a Taylor series, and so gives its own derivatives. The
series has arithmetic, comparisons, and NumPy's exp, log, sqrt, conj, arctan, and circular and hyperbolic functions."""
Fields: TypeAlias = Field | VectorField | SymmetricField


def _labels(basis: Basis = "spherical", **given: Any) -> dict[str, Any]:
    labels = {name: x for name, x in given.items() if x is not None}
    shape = broadcast_shape([list(np.shape(x)) for x in labels.values()])
    if len(shape) > 1:
        raise InvalidInput(f"the labels of the modes must have one axis, but have the shape {shape}")
    return labels | {"shape": shape, "basis": choice("basis", basis, get_args(Basis))}


def _pairs(fields: Fields) -> list[tuple[Field, Field]]:
    return fields.conjugate_pairs() if isinstance(fields, VectorField | SymmetricField) else [(fields, fields)]


def _name_or_graph(fields: SymmetricField | Field) -> Any:
    return fields.name if isinstance(fields, SymmetricField) else field_graph(fields)


def _as_list(function: Callable[..., Any], is_single: bool) -> Callable[..., list[Any]]:
    """A function of a point, with a list for its result. Of a square matrix that is the upper triangle."""

    def listed(*point: Any) -> list[Any]:
        values = function(*point)
        if is_single:
            return [values]
        if not isinstance(values, Sequence | np.ndarray):
            raise InvalidInput(f"a function for several fields must return a sequence, not a {type(values).__name__}")
        if len(values) > 0 and isinstance(values[0], Sequence | np.ndarray) and len(values) == np.size(values[0]) > 1:
            return [x for k, row in enumerate(values) for x in row[k:]]
        return list(values)

    return listed


class Inputs:
    """The modes of the fields of a source. `precision` must be that of Kerr.

    `frame` is that of the result too. Unless it is given it is "outgoing", or that of `Modes` which are added first.
    """

    @older_keywords(real="precision")
    def __init__(self, frame: AnyFrame | None = None, precision: Precision = "double") -> None:
        self._native = library(precision).Inputs(None if frame is None else frame_numbers(frame))
        self._precision = precision
        self._callables = Callables()

    def __copy__(self) -> Inputs:
        """What is added to one is not added to the other. Both view the same arrays."""
        return self._copied(False)

    def __deepcopy__(self, memo: dict[int, Any]) -> Inputs:
        """With arrays of its own."""
        return self._copied(True)

    @property
    def precision(self) -> Precision:
        return self._precision

    @property
    def frame(self) -> Frame:
        return frame_of(self._native.frame())

    def add(
        self,
        field: Field,
        values: Numbers | OfRadius | RadialMode,
        *,
        l: ArrayLike,
        m: ArrayLike,
        omega: Numbers = 0.0,
        k: ArrayLike = 0,
        n: ArrayLike = 0,
        basis: Basis = "spherical",
        rho_power: ArrayLike = 0,
        rho_bar_power: ArrayLike = 0,
        time_derivative: ArrayLike = 0,
        spheroidicity: Numbers | None = None,
    ) -> None:
        """Adds modes f(r) rho^rho_power rhobar^rho_bar_power sY_lm exp(-i omega time) to a field.

        Args:
            values: a function of r, a `RadialMode`, or an array with the axes (r-derivative, radius), from
                derivative 0. For many modes, give their labels as arrays, and put the axis of the modes first. Without
                derivatives, their axis may be left out. In double, an array of float64 or complex128 is not copied: a
                run reads what it holds then.
            k, n: on a lattice, in place of omega.
            basis: "spheroidal" puts sS_lm in place of sY_lm, at c = a omega or at `spheroidicity`.
            time_derivative: which time derivative f is: of the mode, or at a frequency of its envelope.

        If one of the modes is refused, none is added.
        """
        labels = _labels(
            basis,
            l=l,
            m=m,
            omega=omega,
            k=k,
            n=n,
            rho_power=rho_power,
            rho_bar_power=rho_bar_power,
            time_derivative=time_derivative,
            spheroidicity=spheroidicity,
        )
        if not callable(values):
            self._native.add_arrays(field_graph(field), labels, self._rows(values, labels["shape"]))
        elif labels["shape"]:
            raise InvalidInput("a function of r is one mode, so its labels must be numbers, not arrays")
        elif isinstance(values, RadialMode):
            require_one_precision(inputs=self, mode=values.kerr)
            self._native.add_radial_mode(field_graph(field), labels, values._native)
        else:
            self._native.add_function(field_graph(field), labels, self._callables.lend(values))

    def add_on_grid(
        self,
        field: Field,
        values: Numbers,
        theta: Numbers,
        *,
        l: ArrayLike,
        m: ArrayLike,
        omega: Numbers = 0.0,
        k: ArrayLike = 0,
        n: ArrayLike = 0,
    ) -> Result:
        """Adds m-modes f(r, theta) of a tetrad component, projected on the spherical harmonics up to l.

        `values` is as in `add`, with a last axis for the angles. Returns, for each mode and radius, the norm of what
        the projection drops over that of the whole. That goes into the error of a result.
        """
        labels, array = _labels(l=l, m=m, omega=omega, k=k, n=n), self._array(values)
        if array.shape[-1:] != (grid := parts(theta)[0].shape) or len(array.shape) < 2:
            raise InvalidInput(f"values of shape {array.shape} must end in radii, and the angles {grid}")
        *others, radii, angles = array.shape
        rows = self._rows(array.reshape((*others, radii * angles)), labels["shape"])
        return self._native.add_on_grid(field_graph(field), labels, theta, rows).reshape((*labels["shape"], radii))

    def add_hertz_mode(
        self,
        potential: Field,
        mode: RadialMode | Numbers,
        *,
        k: ArrayLike = 0,
        n: ArrayLike = 0,
        kerr: Kerr | None = None,
        l: ArrayLike | None = None,
        m: ArrayLike | None = None,
        omega: Numbers | None = None,
    ) -> None:
        """Adds R sS_lm to a Hertz potential of weight {-4,0}, or zeta^4 R sS_lm to one of weight {4,0}.

        Args:
            mode: one of our modes, with which a run keeps its digits in any frame. Or R and dR/dr in the frame of
                the inputs, as the arrays of `add`; these need `kerr`, `l`, `m` and `omega`, and the radial equation
                gives their higher derivatives.
            k, n: the label on a lattice.
        """
        self._add_master(potential, mode, True, kerr, k, n, l=l, m=m, omega=omega)

    def add_teukolsky_mode(
        self,
        field: Field,
        mode: RadialMode | RetardedSolution | Numbers,
        *,
        k: ArrayLike = 0,
        n: ArrayLike = 0,
        kerr: Kerr | None = None,
        l: ArrayLike | None = None,
        m: ArrayLike | None = None,
        omega: Numbers | None = None,
    ) -> None:
        """Adds R sS_lm to psi_0, phi_0 or a scalar, or zeta^(2s) R sS_lm to phi_2 or psi_4. See `add_hertz_mode`.

        A RetardedSolution adds all its modes.
        """
        if isinstance(mode, RetardedSolution):
            require_one_precision(inputs=self, solution=mode.kerr)
            given = {name: x is not None for name, x in (("kerr", kerr), ("l", l), ("m", m), ("omega", omega))}
            warn_unused("with a solution, which adds all its modes", k=bool(np.any(k)), n=bool(np.any(n)), **given)
            self._native.add_solution(field_graph(field), mode._native)
        else:
            self._add_master(field, mode, False, kerr, k, n, l=l, m=m, omega=omega)

    def add_point_field(
        self,
        fields: Fields | Sequence[Field],
        function: Callable[[Any, Any, Any, Any], Any],
        *,
        angular_velocity: Numbers | None = None,
        m: int | None = None,
        omega: Numbers = 0.0,
        k: int = 0,
        n: int = 0,
        singular_point: Sequence[Numbers] | None = None,
        in_coordinates: bool = False,
    ) -> None:
        """Adds a function of (t, r, theta, phi) in the frame of the inputs. Nothing of it is cut in l before a product.

        Args:
            function: it gets Taylor series, as a function of r does. For several fields it returns a sequence in the
                order of their `components()`. A SymmetricField also takes a 4 by 4 matrix, of which the upper triangle
                is read.
            angular_velocity: it depends on t and phi only through phi - angular_velocity t. Give this or `m`.
            m: it goes as exp(i m phi - i omega t). On a lattice, k and n give omega.
            singular_point: (r, theta, phi) at t = 0, about which the quadrature is refined. For one m it is a ring.
            in_coordinates: the components are those along t, r, theta and phi, with the indices down.
        """
        listed = list(fields) if isinstance(fields, Sequence) else [field for field, _ in _pairs(fields)]
        facts: dict[str, Any] = {"angular_velocity": angular_velocity, "m": m, "omega": omega, "k": k, "n": n}
        facts |= {"singular_point": singular_point, "in_coordinates": in_coordinates}
        if not callable(function):
            raise TypeError(
                f"a field at points needs a function of (t, r, theta, phi), not a {type(function).__name__}"
            )
        lent = self._callables.lend(_as_list(function, isinstance(fields, Field)))
        library(self.precision).add_point_field(self._native, [field_graph(x) for x in listed], facts, lent)

    def add_particle_field(
        self, fields: SymmetricField | Field, particle_field: ParticleField, *, puncture_order: int | None = None
    ) -> None:
        """Gives the field of a mass to a SymmetricField, or that of a scalar charge to a Field, and declares it real.

        It holds on both sides of the orbit. An eccentric or inclined orbit puts the inputs on its lattice.

        Args:
            puncture_order: of the puncture that a quadratic source uses next to a circular orbit. By default it
                follows from the l_max of the field, and 0 asks for the plain sum.
        """
        require_one_precision(inputs=self, particle_field=particle_field.orbit.kerr)
        particle_field._native.add_to(self._native, _name_or_graph(fields), puncture_order, False)

    def add_regular_field(
        self, fields: SymmetricField | Field, particle_field: ParticleField, *, puncture_order: int | None = None
    ) -> None:
        """As `add_particle_field`, for the retarded field less its puncture. It holds on the orbit too."""
        require_one_precision(inputs=self, particle_field=particle_field.orbit.kerr)
        particle_field._native.add_to(self._native, _name_or_graph(fields), puncture_order, True)

    def add_puncture(self, fields: SymmetricField | Field, puncture: Puncture) -> None:
        """Adds the puncture of a circular equatorial orbit, as a field at points."""
        require_one_precision(inputs=self, puncture=puncture.kerr)
        puncture._native.add_to(self._native, _name_or_graph(fields))

    def add_modes(self, field: Field, modes: Modes) -> None:
        """Makes a result, with its radial derivatives, errors and tails, a field of another source at the same radii.

        It is converted to the frame of the inputs, if they were given one or have other modes.
        """
        require_one_precision(inputs=self, modes=modes.kerr)
        self._native.add_modes(field_graph(field), modes._native)

    def set(self, symbol: Constant | ComplexConstant | RadialFunction, value: Numbers | OfRadius) -> None:
        """Gives a Constant its real value, a ComplexConstant any value, or a RadialFunction its function of r."""
        if isinstance(symbol, Constant):
            self._native.set_constant(symbol.name, value)
        elif isinstance(symbol, ComplexConstant):
            self._native.set_complex_constant(symbol.name, value)
        elif isinstance(symbol, RadialFunction) and callable(value):
            self._native.set_function(symbol.name, self._callables.lend(value))
        else:
            raise TypeError("set takes a Constant and a number, or a RadialFunction and a function of r")

    def set_lattice(self, frequencies: Lattice | Numbers) -> None:
        """Labels modes by (m, k, n), at omega = m Omega_phi + k Omega_theta + n Omega_r.

        It takes a `Lattice`, such as `Geodesic.lattice`, or those three in this order. It comes before the first mode.
        """
        self._native.set_lattice(frequencies)

    def set_chart(self, chart: Chart, kerr: Kerr | None = None) -> None:
        """Puts modes and result on a chart, before the first mode. Hyperboloidal slices need `kerr`."""
        if kerr is not None:
            require_one_precision(inputs=self, kerr=kerr)
        self._native.set_chart(chart, kerr and kerr._native)

    def declare_zero(self, field: Field) -> None:
        """A field that the source mentions needs modes, or this declaration."""
        self._native.declare_zero(field_graph(field))

    def declare_others_zero(self) -> None:
        """Every field with no modes is zero."""
        self._native.declare_others_zero()

    def declare_conjugates(self, x: Field, y: Field) -> None:
        """y is the conjugate of x. Both are then given for m >= 0 only."""
        self._native.declare_conjugates(field_graph(x), field_graph(y))

    def declare_real_valued(self, fields: Fields) -> None:
        """A real field or tensor is given for m >= 0 only."""
        for pair in _pairs(fields):
            self.declare_conjugates(*pair)

    def declare_equatorial(self, fields: Fields) -> None:
        """f_(l,-m) = (-1)^l conj(f_lm), as for any equatorial orbit. Products are then faster."""
        for field, _ in _pairs(fields):
            self._native.declare_equatorial(field_graph(field))

    def allow_differences(self, order: int = 8, chebyshev: bool = False) -> None:
        """Lets a run compute the r-derivatives that arrays lack, at this order of accuracy or on Chebyshev grids."""
        self._native.allow_differences(order, bool(chebyshev))

    def set_accuracy(self, relative: float, field: Field | None = None) -> None:
        """The relative error of the values of one field, or of all, for the estimate of the result's error."""
        self._native.set_accuracy(relative, None if field is None else field_graph(field))

    def set_frequency_resolution(self, distance: float) -> None:
        """Frequencies within this distance are one. Unless it is set, their rounding is read off their digits."""
        self._native.set_frequency_resolution(distance)

    # The older names.
    real = precision
    declare_real = declare_real_valued
    set_frequency_tolerance = set_frequency_resolution

    def _copied(self, with_arrays: bool) -> Inputs:
        other = object.__new__(type(self))
        vars(other).update(vars(self), _native=self._native.copy(with_arrays), _callables=Callables(self._callables))
        return other

    def _add_master(
        self, field: Field, mode: Any, is_hertz: bool, kerr: Kerr | None, k: Any, n: Any, **given: Any
    ) -> None:
        if isinstance(mode, RadialMode):
            if any(x is not None for x in given.values()):
                raise InvalidInput("a RadialMode has its own l, m and omega, so they must be left out")
            require_one_precision(inputs=self, mode=mode.kerr)
            is_other = kerr is not None and (kerr.mass != mode.kerr.mass or kerr.a != mode.kerr.a)
            warn_unused("with a RadialMode, which has its own", kerr=bool(is_other))
            self._native.add_master_mode(field_graph(field), is_hertz, mode._native, k, n)
            return
        if kerr is None or given["l"] is None or given["m"] is None:
            raise InvalidInput("the arrays R and dR/dr need kerr, l and m, and omega unless they are on a lattice")
        require_one_precision(inputs=self, kerr=kerr)
        labels = _labels(k=k, n=n, **given)
        rows = self._rows(mode, labels["shape"])
        self._native.add_master_arrays(field_graph(field), is_hertz, kerr._native, labels, rows)

    def _array(self, values: Numbers) -> Any:
        if self.precision == "dd":
            return values if isinstance(values, DoubleDouble) else DoubleDouble(values)
        array = parts(values)[0]
        # A field of a record array need not step by whole elements.
        return array if array.flags.aligned and not any(x % array.itemsize for x in array.strides) else array.copy()

    def _rows(self, values: Numbers, modes: tuple[int, ...]) -> Any:
        """A view with the axes (mode, derivative, radius)."""
        array = self._array(values)
        if array.shape[: len(modes)] != modes or len(array.shape) - len(modes) not in (1, 2):
            wanted = "".join(f"{x} modes, " for x in modes)
            raise InvalidInput(f"values have the shape {array.shape}, but must have ({wanted}[derivatives,] radii)")
        array = array if modes else array[None]
        return array if len(array.shape) == 3 else array[:, None]
