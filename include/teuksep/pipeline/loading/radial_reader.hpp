// The r-derivatives of one term at a pack of radii, in the user's frame: from its input, or in place from its
// arrays, with their equation or differences.
#pragma once

#include "teuksep/core/pack_stencil.hpp"
#include "teuksep/core/stencil.hpp"
#include "teuksep/pipeline/loading/input_values.hpp"

namespace teuksep::detail {

/// What the threads of a run read.
template <class Real, int = vector_bytes>
struct RunInputs {
  const Program& program;
  const Kerr<Real>& kerr;
  const FrameChange<Real>& change;
  const Binding<Real>& binding;
  const Grid<Real>* grid;  ///< null unless something is differenced
  std::span<const Real> radii;
  const Layout& layout;
};

/// Each pack that is being loaded has one.
template <class Real, int = vector_bytes>
class RadialReader {
  using Z = ComplexPack<Real>;

 public:
  /// The largest estimated error in each r-derivative that was differenced. Empty if none can be.
  std::vector<Pack<Real>> errors;

  void start(const PackData<Real>& pack, const Binding<Real>& binding, const Grid<Real>* grid) {
    if (grid == nullptr) return;
    errors.assign(binding.order + 1, Pack<Real>{});
    stencil_.set(*grid, pack.first, pack.count, binding.missing, 0);
    if (pack.run != 0) other_stencil_.set(*grid, pack.first, pack.count, binding.missing, pack.run);
  }

  /// [radial function][r-derivative], until the next call. Their sizes and errors are added to the bounds.
  Table<const Z> read(const ExpandedTerm<Real>& x, const RunInputs<Real>& in, const InputValues<Real>& values,
                      const PackData<Real>& pack, int order, Bound<Real>* bounds) {
    const Term<Real>& term = *x.term;
    const int functions = term.traits().functions;
    if (std::ssize(values_) < (functions + 1) * (order + 1)) values_.resize((functions + 1) * (order + 1));
    const Table<Z> f{values_.data(), order + 1};
    const int number = in.binding.number(term);
    const auto direction = [&](int k, int n) { return noise(Real(1), {pack.run, number, -1 - n, k}); };
    const bool has_error = term.traits().has_errors && term.arrays() == nullptr;
    if (term.arrays() != nullptr) {
      read_arrays(term, in.binding, pack, order, f[0], bounds);
    } else {
      for (int k = 0; k < functions + (has_error ? 1 : 0); ++k)
        for (int n = 0; n <= order; ++n)
          f[k][n] = Lanes<Real>::load({.values = values.along_r(number, k, n, pack.first)}, 0, pack.count);
      for (int k = 0; k < functions && pack.run != 0; ++k)
        for (int n = 0; n <= order; ++n)
          f[k][n] += f[k][n].times(in.binding.noise_of(number, k * (order + 1) + n, pack.run));
    }
    for (int k = 0; k < functions; ++k) {
      const bool stands_in = term.l_first + k > term.mode.l;
      for (int n = 0; n <= order; ++n) {
        bounds[n].size += size_of<Real>(f[k][n]);
        if (stands_in) {
          bounds[n].error += size_of<Real>(f[k][n]);
          f[k][n] = pack.run == 0 ? Z{} : f[k][n].times(direction(k, n));
        } else if (has_error) {
          // All derivatives take one direction, since together they are one function.
          bounds[n].error += size_of<Real>(f[functions][n]);
          if (pack.run != 0) f[k][n].add_product(f[functions][n], direction(k, 0));
        }
        if (pack.run != 0 && term.l_first + k > term.rerun_l_max[pack.run - 1]) f[k][n] = {};
        if (x.conjugate) f[k][n] = f[k][n].conjugate();
      }
    }
    return {f.data, f.stride};
  }

 private:
  /// The errors of arrays are independent, and are used up here.
  void read_arrays(const Term<Real>& term, const Binding<Real>& binding, const PackData<Real>& pack, int order, Z* f,
                   Bound<Real>* bounds) {
    const Arrays<Real>& arrays = *term.arrays();
    const int number = binding.number(term);
    const int given = std::min(order, arrays.given_order());
    for (int n = 0; n <= given; ++n) {
      f[n] = Lanes<Real>::load(arrays.samples[n].memory(), pack.first, pack.count);
      if (!arrays.facts.errors) continue;
      const Pack<Real> error = Lanes<Real>::load({.real = (*arrays.facts.errors)[n].data()}, pack.first, pack.count).re;
      bounds[n].error += error;
      if (pack.run != 0) f[n].add_product(error, noise(Real(1), {pack.run, number, -1 - n, 0}));
    }
    const int known = arrays.facts.equation ? std::max(given, std::min(order, 1)) : order;
    if (known > given && term.only_stands_in())
      difference_sizes(term, pack, given, known, f);
    else if (known > given)
      difference(term, binding, pack.run, given, known, f, bounds);
    for (int n = 0; n <= given && pack.run != 0; ++n) f[n] += f[n].times(binding.noise_of(number, n, pack.run));
    if (known < order) complete(*arrays.facts.equation, pack, known, order, f, bounds, binding.accuracies[number]);
  }

  /// The size of a stand-in hides how its phase turns. A harmonic is taken to change over r / l at least.
  void difference_sizes(const Term<Real>& term, const PackData<Real>& pack, int given, int last, Z* f) {
    stencil_.read(term.arrays()->samples.back().memory());
    for (int n = given + 1; n <= last; ++n)
      f[n] = {size_of<Real>(stencil_.derivative(n - given)) + f[n - 1].re * Real(term.l_first + 1) / pack.r};
  }

  /// The derivatives above `known`, from the equation. It can magnify an error in the slope, which the bounds get too.
  void complete(const ArrayEquation<Real>& equation, const PackData<Real>& pack, int known, int order, Z* f,
                Bound<Real>* bounds, const Real& accuracy) const {
    std::vector<Split<Real>> derivatives(order + 1);
    const auto follow = [&](const Z& value, const Z& slope, Z* out) {
      for (int lane = 0; lane < Lanes<Real>::width; ++lane) {
        derivatives[0] = {Lanes<Real>::get(value.re, lane), Lanes<Real>::get(value.im, lane)};
        derivatives[1] = {Lanes<Real>::get(slope.re, lane), Lanes<Real>::get(slope.im, lane)};
        equation.complete(Lanes<Real>::get(pack.r, lane), derivatives);
        for (int n = known + 1; n <= order; ++n) set_lane<Real>(out[n], lane, derivatives[n]);
      }
    };
    follow(f[0], f[1], f);
    std::vector<Z> changes(order + 1);
    follow({}, {size_of<Real>(f[1]) * accuracy + bounds[1].error}, changes.data());
    for (int n = known + 1; n <= order; ++n) {
      bounds[n].error += size_of<Real>(changes[n]);
      if (pack.run != 0) f[n] += f[n].times(noise(rounding_level<Real>(), {pack.run, n}));
    }
  }

  /// Writes the derivatives above `given`, and adds their estimated errors. A rerun moves them by those instead.
  void difference(const Term<Real>& term, const Binding<Real>& binding, int run, int given, int last, Z* f,
                  Bound<Real>* bounds) {
    stencil_.read(term.arrays()->samples.back().memory());
    if (run != 0) other_stencil_.read(term.arrays()->samples.back().memory());
    for (int n = given + 1; n <= last; ++n) {
      f[n].assign(stencil_.derivative(n - given));
      if (run == 0) {
        const Pack<Real> error = stencil_.error(n - given);
        errors[n] = larger<Real>(errors[n], error);
        bounds[n].error += error;
      } else {
        f[n] += stencil_.change_to(other_stencil_, n - given);
        f[n].add_product(stencil_.sensitivity(n - given), binding.noise_of(binding.number(term), n, run));
      }
    }
    if (!term.arrays()->facts.errors) return;
    stencil_.read({.real = term.arrays()->facts.errors->back().data()});
    for (int n = given + 1; n <= last; ++n) {
      const Pack<Real> error = stencil_.spread(n - given);
      bounds[n].error += error;
      if (run != 0) f[n].add_product(error, noise(Real(1), {run, binding.number(term), -1 - n}));
    }
  }

  PackStencil<Real> stencil_, other_stencil_;
  std::vector<Z> values_;
};

}  // namespace teuksep::detail
