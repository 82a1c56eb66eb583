// Shifts of quasinormal frequencies, and the backgrounds that cause them.
#pragma once

#include "radial.hpp"
#include "tensors.hpp"

namespace teuksep::python {

/// From the tolerance and the number of threads.
inline ShiftOptions shift_options(const nb::dict& given) {
  return {optional_number(given, "tolerance"), index_of("threads", given["threads"]), Watch::progress, Watch::warn};
}

template <RealNumber Real>
nb::tuple to_python(const BackgroundChange<Real>& x, SharedInputs<Real>& inputs) {
  inputs.edit([&](Inputs<Real>& own) { own = x.inputs; });
  return nb::make_tuple(erased(x.h), x.residual);
}

template <RealNumber Real>
void bind_shifts(nb::module_& module) {
  using Value = Complex<Real>;
  using Ringing = const QuasinormalMode<Real>&;
  using Given = const SharedInputs<Real>&;
  using C = const Components&;
  using H = nb::handle;

  module.def("potential_shift", [](Ringing mode, H potential, const nb::dict& given) {
    const auto call = [kept = keep(potential)](const Value& r) {
      const nb::gil_scoped_acquire gil;
      return number_of<Value>("the potential", (*kept)(to_python(r)));
    };
    return to_python(watched([&, options = shift_options(given)] { return frequency_shift(mode, call, options); }));
  });
  module.def("source_shift", [](Ringing mode, const AnyExpression& source, const AnyExpression& field, Given inputs,
                                const nb::dict& given, H progress) {
    const ShiftOptions options = shift_options(given);
    return to_python(
        watched([&, now = inputs.now()] { return frequency_shift(mode, source, field.field(), now->inputs, options); },
                progress));
  });
  module.def("branch_shifts", [](Ringing mode, C h, Given inputs, C equation, const nb::dict& given, H progress) {
    const ShiftOptions options = shift_options(given);
    const BackgroundChange<Real> change{tensor<2>(h), inputs.now()->inputs, tensor<2>(equation)};
    const BranchShifts<Real> x = watched([&] { return branch_shifts(mode, change, options); }, progress);
    const auto branch = [](const Branch<Real>& y) {
      return nb::make_tuple(to_python(y.value), static_cast<double>(y.error), to_python(y.even_share),
                            to_python(y.odd_share));
    };
    std::vector<Value> matrix{x.matrix[0][0], x.matrix[0][1], x.matrix[1][0], x.matrix[1][1]};
    return nb::make_tuple(branch(x.even), branch(x.odd), to_python(std::move(matrix), Shape{2, 2}));
  });

  // These two fill the inputs that they are given.
  module.def("kerr_change", [](const Kerr<Real>& kerr, bool of_spin, int coordinates, SharedInputs<Real>& inputs) {
    const auto own = static_cast<Coordinates>(coordinates);
    return to_python(of_spin ? spin_change(kerr, own) : mass_change(kerr, own), inputs);
  });
  module.def("stationary_background", [](const Kerr<Real>& kerr, C equation, SharedInputs<Real>& inputs,
                                         const nb::dict& given, H progress) {
    const ShiftOptions options = shift_options(given);
    return to_python(
        watched(
            [&, now = inputs.now()] { return stationary_background(kerr, tensor<2>(equation), now->inputs, options); },
            progress),
        inputs);
  });
}

}  // namespace teuksep::python
