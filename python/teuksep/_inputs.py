"""The data of a source: the modes of its fields, and the values of its constants. See docs/pipeline.md."""

from __future__ import annotations

import copy
import functools
import math
from collections.abc import Callable, Sequence
from typing import TYPE_CHECKING, Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from teuksep._background import AnyFrame, Basis, Frame, Kerr, Lattice, frame_numbers, frame_of
from teuksep._callables import Callables, OfRadius
from teuksep._charts import Chart, native_chart
from teuksep._errors import InvalidInput, require_class, warn_unused
from teuksep._explained import explained
from teuksep._input_shapes import (
    Fields,
    array_of,
    as_list,
    labels_of,
    name_or_graph,
    pairs_of,
    rows_of,
    with_angles_joined,
)
from teuksep._modes import Modes
from teuksep._numbers import (
    Numbers,
    Precision,
    Result,
    library,
    require_one_precision,
)
from teuksep._older_names import older_keywords
from teuksep._radial import RadialMode
from teuksep._recipes import snapshot
from teuksep._solution import RetardedSolution
from teuksep.ghp import ComplexConstant, Constant, Field, RadialFunction, SymmetricField, VectorField
from teuksep.ghp._expressions import field_graph

if TYPE_CHECKING:
    from teuksep._puncture import Puncture
    from teuksep._self_force import ParticleField

Method = TypeVar("Method", bound=Callable[..., Any])


def _recorded(method: Method) -> Method:
    """Notes a call that has succeeded, for the pickle."""

    @functools.wraps(method)
    def call(self: Inputs, *arguments: Any, **keywords: Any) -> Any:
        result = method(self, *arguments, **keywords)
        self._steps.append((method.__name__, snapshot(arguments), snapshot(keywords)))
        return result

    return cast(Method, call)


@explained
class Inputs:
    """The modes of the fields of a source, and the values of its constants. It starts empty.

    It can be pickled if its functions can, so give those a name in a module.

    Args:
        frame: that of the modes, and of the result. Unless it is given it is "outgoing", or that of `Modes` which are
            added first.
        precision: it must be that of the black hole.

    Example:
        >>> inputs = ts.Inputs("boyer_lindquist")
        >>> inputs.add(f := ghp.Field("f"), lambda r: 1 / r, l=2, m=2, omega=0.3)
        >>> inputs.declare_real_valued(f)
        >>> ts.decompose_source(f * f, ts.Kerr(1, 0.9), inputs, [4]).m
        array([-4,  0,  4])
    """

    @older_keywords(real="precision")
    def __init__(self, frame: AnyFrame | None = None, precision: Precision = "double") -> None:
        self._native = library(precision).Inputs(None if frame is None else frame_numbers(frame))
        self._precision = precision
        self._callables = Callables()
        self._chart_callables = Callables()  # which a result needs too
        # A pickle holds the call that made the inputs, and each that was made on them: (method, arguments, keywords).
        self._origin: functools.partial[Inputs] = functools.partial(Inputs, frame, precision)
        self._steps: list[tuple[str, list[Any], dict[str, Any]]] = []

    def __copy__(self) -> Inputs:
        """What is added to one is not added to the other. Both view the same arrays."""
        other = object.__new__(type(self))
        vars(other).update({name: copy.copy(x) if isinstance(x, list) else x for name, x in vars(self).items()})
        other._native = self._native.copy()
        return other

    def __deepcopy__(self, memo: dict[int, Any]) -> Inputs:
        """With arrays of its own."""
        arguments = [copy.deepcopy(x, memo) if isinstance(x, Inputs) else x for x in self._origin.args]
        other = self._origin.func(*arguments, **self._origin.keywords)
        other.__setstate__([(method, snapshot(given), snapshot(named)) for method, given, named in self._steps])
        return other

    def __reduce__(self) -> tuple[Any, ...]:
        return self._origin, (), self._steps

    def __setstate__(self, steps: list[tuple[str, list[Any], dict[str, Any]]]) -> None:
        for method, arguments, keywords in steps:
            getattr(self, method)(*arguments, **keywords)

    def _made_by(self, call: Callable[..., Inputs], *arguments: Any, **keywords: Any) -> Inputs:
        """For inputs that C++ has filled."""
        self._origin, self._steps = functools.partial(call, *arguments, **keywords), []
        return self

    @property
    def precision(self) -> Precision:
        """Either "double" or "dd"."""
        return self._precision

    @property
    def frame(self) -> Frame:
        """That of the modes, and of the result."""
        return frame_of(self._native.frame())

    @property
    def lattice(self) -> Lattice | None:
        """The frequencies that `set_lattice` or the field of a particle has set."""
        frequencies = self._native.lattice()
        return None if frequencies is None else Lattice(*frequencies)

    def modes(self, field: Field) -> dict[str, Result]:
        """The labels of what has been added to a field: an array for each of l, m, omega and so on."""
        return {
            k: np.array(x, int) if isinstance(x, list) else x for k, x in self._native.modes(field_graph(field)).items()
        }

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

        If one of the modes is refused, none is added.

        Args:
            field: a `Field`, such as h.nn.
            values: a function of r, a `RadialMode`, or an array with the axes (r-derivative, radius), from derivative
                0. For many modes, give their labels as arrays, and put the axis of the modes first. Without
                derivatives, their axis may be left out. In double, an array of float64 or complex128 is not copied: a
                run reads what it holds then.
            l: the degree of the harmonic.
            m: its order.
            omega: the frequency, real or complex.
            k: on a lattice, the multiple of Omega_theta, in place of omega.
            n: the same of Omega_r.
            basis: "spheroidal" puts sS_lm in place of sY_lm.
            rho_power: the power of rho = -1 / (r - i a cos(theta)).
            rho_bar_power: that of its conjugate.
            time_derivative: which time derivative f is: of the mode, or at a frequency of its envelope.
            spheroidicity: the c of sS_lm, if it is not a omega.

        Example:
            >>> f, inputs, r = ghp.Field("f"), ts.Inputs(), np.array([2.0, 4.0])
            >>> inputs.add(f, [r**2, 2 * r], l=0, m=0)
            >>> print(ts.decompose_source(ghp.d_r(f), ts.Kerr(1, 0.9), inputs, r).at(0, 0).real)
            [4. 8.]
        """
        given: dict[str, Any] = {"l": l, "m": m, "omega": omega, "k": k, "n": n, "basis": basis}
        given |= {"rho_power": rho_power, "rho_bar_power": rho_bar_power, "time_derivative": time_derivative}
        given["spheroidicity"] = spheroidicity
        labels = labels_of(**given)
        if not callable(values):
            values = array_of(values, self.precision)
            self._native.add_arrays(field_graph(field), labels, rows_of(values, labels["shape"]))
        elif labels["shape"]:
            raise InvalidInput("a function of r is one mode, so its labels must be numbers, not arrays")
        elif isinstance(values, RadialMode):
            require_one_precision(inputs=self, mode=values.kerr)
            self._native.add_radial_mode(field_graph(field), labels, values._native)
        else:
            self._native.add_function(field_graph(field), labels, self._callables.lend(values))
        self._steps.append(("add", [field, values], snapshot(given)))

    @_recorded
    def add_function(
        self,
        field: Field,
        function: Callable[[Any, Result], Any],
        *,
        l: int,
        m: int,
        omega: Numbers = 0.0,
        k: int = 0,
        n: int = 0,
        rho_power: int = 0,
        rho_bar_power: int = 0,
        time_derivative: int = 0,
    ) -> None:
        """Adds f(r, theta) exp(i m azimuth - i omega time), projected on the spherical harmonics up to l.

        The function gets a Taylor series for r, and a number for theta. What the projection drops goes into the error
        of a result. The keywords are those of `add`.
        """
        if not callable(function):
            raise TypeError(f"add_function needs a function of (r, theta), not a {type(function).__name__}")
        labels = labels_of(
            l=l, m=m, omega=omega, k=k, n=n, rho_power=rho_power, rho_bar_power=rho_bar_power,
            time_derivative=time_derivative,
        )  # fmt: skip
        if labels["shape"]:
            raise InvalidInput("a function of (r, theta) has one m, so its labels must be numbers, not arrays")
        self._native.add_function_of_angle(field_graph(field), labels, self._callables.lend(function))

    @_recorded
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
        rho_power: ArrayLike = 0,
        rho_bar_power: ArrayLike = 0,
        time_derivative: ArrayLike = 0,
    ) -> Result:
        """Adds m-modes f(r, theta) of a tetrad component, projected on the spherical harmonics up to l.

        `values` is as in `add`, with a last axis for the angles. Returns, for each mode and radius, the norm of what
        the projection drops over that of the whole. That goes into the error of a result.
        """
        labels = labels_of(
            l=l, m=m, omega=omega, k=k, n=n, rho_power=rho_power, rho_bar_power=rho_bar_power,
            time_derivative=time_derivative,
        )  # fmt: skip
        array = array_of(values, self.precision)
        rows = rows_of(with_angles_joined(array, theta), labels["shape"])
        dropped = self._native.add_on_grid(field_graph(field), labels, theta, rows)
        return dropped.reshape((*labels["shape"], array.shape[-2]))

    @_recorded
    def add_coordinate_components(
        self,
        fields: VectorField | SymmetricField,
        values: Numbers,
        kerr: Kerr,
        radii: Numbers,
        theta: Numbers,
        *,
        l: ArrayLike,
        m: ArrayLike,
        omega: Numbers = 0.0,
        k: ArrayLike = 0,
        n: ArrayLike = 0,
        rho_power: ArrayLike = 0,
        rho_bar_power: ArrayLike = 0,
        time_derivative: ArrayLike = 0,
    ) -> Result:
        """As `add_on_grid`, for a vector or a symmetric tensor in the coordinates of the inputs, all indices down.

        `values` has the axes ([mode,] component, [r-derivative,] radius, angle). The components are t, r, theta and
        phi, or tt, tr, ttheta, tphi, rr, ..., phiphi. Angles on a pole are not read. It returns the largest share that
        is dropped of any tetrad component.
        """
        require_one_precision(inputs=self, kerr=kerr)
        labels = labels_of(
            l=l, m=m, omega=omega, k=k, n=n, rho_power=rho_power, rho_bar_power=rho_bar_power,
            time_derivative=time_derivative,
        )  # fmt: skip
        graphs, array = [field_graph(x) for x in fields.components()], array_of(values, self.precision)
        first = (*labels["shape"], len(graphs))
        if array.shape[: len(first)] != first or len(array.shape) - len(first) not in (2, 3):
            wanted = "".join(f"{x} modes, " for x in labels["shape"]) + f"{len(graphs)} components"
            raise InvalidInput(
                f"values have the shape {array.shape}, but must have ({wanted}, [derivatives,] radii, angles)"
            )
        joined = with_angles_joined(array, theta)
        rows = joined.reshape(
            (math.prod(labels["shape"]), math.prod(joined.shape[len(first) - 1 : -1]), joined.shape[-1])
        )
        dropped = self._native.add_coordinate_components(graphs, kerr._native, labels, radii, theta, rows)
        return dropped.reshape((*labels["shape"], array.shape[-2]))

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
            potential: the first weight gives the ingoing radiation gauge, and the second the outgoing one.
            mode: one of our modes, with which a run keeps its digits in any frame. Or R and dR/dr in the frame of the
                inputs, as the arrays of `add`; the radial equation gives their higher derivatives.
            k: on a lattice, the multiple of Omega_theta.
            n: the same of Omega_r.
            kerr: for arrays, the black hole.
            l: for arrays, the label of the harmonic.
            m: for arrays, its order.
            omega: for arrays, the frequency, unless they are on a lattice.

        Example:
            >>> kerr, potential, inputs = ts.Kerr(1, 0.9), ghp.Field("Psi", 4, 0), ts.Inputs()
            >>> inputs.add_hertz_mode(potential, ts.Radial(kerr, s=2, l=2, m=2, omega=0.1).up)
            >>> h = ghp.reconstructed_metric(potential)
            >>> ts.decompose_source(ghp.weyl_scalar(2, h + ghp.bar(h)), kerr, inputs, [10]).m
            array([-2,  2])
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
            self._steps.append(("add_teukolsky_mode", [field, mode], {}))
        else:
            self._add_master(field, mode, False, kerr, k, n, l=l, m=m, omega=omega)

    @_recorded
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
        listed = list(fields) if isinstance(fields, Sequence) else [field for field, _ in pairs_of(fields)]
        facts: dict[str, Any] = {"angular_velocity": angular_velocity, "m": m, "omega": omega, "k": k, "n": n}
        facts |= {"singular_point": singular_point, "in_coordinates": in_coordinates}
        if not callable(function):
            raise TypeError(
                f"a field at points needs a function of (t, r, theta, phi), not a {type(function).__name__}"
            )
        lent = self._callables.lend(as_list(function, isinstance(fields, Field)))
        library(self.precision).add_point_field(self._native, [field_graph(x) for x in listed], facts, lent)

    @_recorded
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
        particle_field._native.add_to(self._native, name_or_graph(fields), puncture_order, False)

    @_recorded
    def add_regular_field(
        self, fields: SymmetricField | Field, particle_field: ParticleField, *, puncture_order: int | None = None
    ) -> None:
        """As `add_particle_field`, for the retarded field less its puncture. It holds on the orbit too."""
        require_one_precision(inputs=self, particle_field=particle_field.orbit.kerr)
        particle_field._native.add_to(self._native, name_or_graph(fields), puncture_order, True)

    @_recorded
    def add_puncture(self, fields: SymmetricField | Field, puncture: Puncture) -> None:
        """Adds the puncture of a circular equatorial orbit, as a field at points."""
        require_one_precision(inputs=self, puncture=puncture.kerr)
        puncture._native.add_to(self._native, name_or_graph(fields))

    @_recorded
    def add_modes(self, field: Field, modes: Modes) -> None:
        """Makes a result, with its radial derivatives, errors and tails, a field of another source at the same radii.

        It is converted to the frame of the inputs, if they were given one or have other modes.
        """
        require_one_precision(inputs=self, modes=modes.kerr)
        self._native.add_modes(field_graph(field), modes._native)
        self._chart_callables += modes._callables

    @_recorded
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

    @_recorded
    def set_lattice(self, frequencies: Lattice | Numbers) -> None:
        """Labels modes by (m, k, n), at omega = m Omega_phi + k Omega_theta + n Omega_r.

        It takes a `Lattice`, such as `Geodesic.lattice`, or those three in this order. It comes before the first mode.
        """
        self._native.set_lattice(frequencies)

    @_recorded
    def set_chart(self, chart: Chart, kerr: Kerr | None = None) -> None:
        """Puts modes and result on a chart, before the first mode. Hyperboloidal slices need `kerr`."""
        if kerr is not None:
            require_one_precision(inputs=self, kerr=kerr)
        require_class("chart", chart, Chart)
        own = native_chart(chart, self._native.frame()[0], self._chart_callables)
        self._native.set_chart(own, kerr and kerr._native)

    @_recorded
    def declare_zero(self, field: Field) -> None:
        """A field that the source mentions needs modes, or this declaration."""
        self._native.declare_zero(field_graph(field))

    @_recorded
    def declare_others_zero(self) -> None:
        """Every field with no modes is zero."""
        self._native.declare_others_zero()

    @_recorded
    def declare_conjugates(self, x: Field, y: Field) -> None:
        """y is the conjugate of x. Both are then given for m >= 0 only."""
        self._native.declare_conjugates(field_graph(x), field_graph(y))

    def declare_real_valued(self, fields: Fields) -> None:
        """A real field or tensor is given for m >= 0 only."""
        for pair in pairs_of(fields):
            self.declare_conjugates(*pair)

    @_recorded
    def declare_equatorial(self, fields: Fields) -> None:
        """f_(l,-m) = (-1)^l conj(f_lm), as for any equatorial orbit. Products are then faster."""
        for field, _ in pairs_of(fields):
            self._native.declare_equatorial(field_graph(field))

    @_recorded
    def allow_differences(self, order: int = 8, chebyshev: bool = False) -> None:
        """Lets a run compute the r-derivatives that arrays lack, at this order of accuracy or on Chebyshev grids."""
        self._native.allow_differences(order, bool(chebyshev))

    @_recorded
    def set_accuracy(self, relative: float, field: Field | None = None) -> None:
        """The relative error of the values of one field, or of all, for the estimate of the result's error."""
        self._native.set_accuracy(relative, None if field is None else field_graph(field))

    @_recorded
    def set_frequency_resolution(self, distance: float) -> None:
        """Frequencies within this distance are one. Unless it is set, their rounding is read off their digits."""
        self._native.set_frequency_resolution(distance)

    # The older names.
    real = precision
    declare_real = declare_real_valued
    set_frequency_tolerance = set_frequency_resolution

    def _add_master(
        self, field: Field, mode: Any, is_hertz: bool, kerr: Kerr | None, k: Any, n: Any, **given: Any
    ) -> None:
        method = "add_hertz_mode" if is_hertz else "add_teukolsky_mode"
        if isinstance(mode, RadialMode):
            if any(x is not None for x in given.values()):
                raise InvalidInput("a RadialMode has its own l, m and omega, so they must be left out")
            require_one_precision(inputs=self, mode=mode.kerr)
            is_other = kerr is not None and (kerr.mass != mode.kerr.mass or kerr.a != mode.kerr.a)
            warn_unused("with a RadialMode, which has its own", kerr=bool(is_other))
            self._native.add_master_mode(field_graph(field), is_hertz, mode._native, k, n)
            self._steps.append((method, [field, mode], snapshot({"k": k, "n": n})))
            return
        if kerr is None or given["l"] is None or given["m"] is None:
            raise InvalidInput("the arrays R and dR/dr need kerr, l and m, and omega unless they are on a lattice")
        require_one_precision(inputs=self, kerr=kerr)
        labels, array = labels_of(k=k, n=n, **given), array_of(mode, self.precision)
        self._native.add_master_arrays(
            field_graph(field), is_hertz, kerr._native, labels, rows_of(array, labels["shape"])
        )
        self._steps.append((method, [field, array], snapshot({"kerr": kerr, "k": k, "n": n, **given})))


def require_inputs_for(kerr: Kerr, inputs: Inputs) -> None:
    require_class("kerr", kerr, Kerr)
    require_class("inputs", inputs, Inputs)
    require_one_precision(kerr=kerr, inputs=inputs)
