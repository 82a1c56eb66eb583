// Loads the inputs at a few packs of radii. Each thread has one loader.
#pragma once

#include "teuksep/pipeline/loading/frame_change.hpp"
#include "teuksep/pipeline/loading/radial_reader.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class Loader {
  using Z = ComplexPack<Real>;
  static constexpr int width = Lanes<Real>::width;

 public:
  explicit Loader(const RunInputs<Real>& in) : in_(in) {}

  /// Arrays are read in runs of several packs, which keeps to few pages of memory at a time.
  void load(IndexRange range, int run) {
    packs.resize((range.count + width - 1) / width);
    states_.resize(packs.size());
    for (std::size_t k = 0; k < packs.size(); ++k)
      start(packs[k], states_[k], range.first + k * width,
            static_cast<int>(std::min<std::size_t>(width, range.count - k * width)), run);
    values_.read(in_.binding, in_.kerr, in_.radii, range);
    copy_arrays(range);
    if (run != 0) perturb_copies(run);
    for (const TermList<Real>& list : in_.binding.lists) {
      for (PackState& state : states_) {
        state.bounds.assign(list.order + 1, {});
        if (!in_.change.is_identity())
          in_.change.fill_matrix(state.rates,
                                 {list.frequency, list.atom->field.weight.boost(), in_.change.r_power(list.atom->field),
                                  list.shift, list.has_arrays},
                                 list.order, state.matrix);
      }
      for (const ExpandedTerm<Real>* x : list.terms)
        for (std::size_t k = 0; k < packs.size(); ++k) add_term(list, *x, packs[k], states_[k]);
      for (std::size_t k = 0; k < packs.size(); ++k) add_bounds(list, states_[k], packs[k]);
    }
    for (PackData<Real>& pack : packs) in_.binding.equatorial_check.run(pack, in_.binding.worst_accuracy);
  }

  /// The factor that takes a result at pack k to the user's tetrad and power of r.
  [[nodiscard]] Pack<Real> tetrad_factor(std::size_t k) const {
    return in_.change.is_identity()
               ? broadcast<Real>(1)
               : in_.change.weight(states_[k].rates, -in_.program.boost, -in_.change.result_r_power());
  }

  [[nodiscard]] const typename FrameChange<Real>::Rates& rates(std::size_t k) const { return states_[k].rates; }
  /// For each r-derivative at pack k.
  [[nodiscard]] const std::vector<Pack<Real>>& difference_errors(std::size_t k) const {
    return states_[k].reader.errors;
  }

  /// Says why a result is not finite. Arrays are searched only now, which keeps the check off the fast path, and lets
  /// a value that the source never reads be anything.
  [[noreturn]] void refuse_result(const Real& r) const {
    for (const auto& field : in_.binding.terms())
      for (const ExpandedTerm<Real>& x : field.second)
        for (int n = 0; x.term->arrays() != nullptr && n <= x.term->arrays()->given_order(); ++n)
          for (std::size_t k = 0; k < in_.radii.size(); ++k)
            if (const Complex<Real> value = x.term->arrays()->samples[n][k]; !is_finite(value))
              refuse_value(*x.term, n, in_.radii[k], value);
    fail("the source at r = ", r, " is not finite: it divides by zero, or leaves the range of Real");
  }

  std::vector<PackData<Real>> packs;

 private:
  struct PackState {
    RadialReader<Real> reader;
    typename FrameChange<Real>::Rates rates;
    std::vector<Z> matrix;            // of the list that is being loaded
    std::vector<Bound<Real>> bounds;  // of the same, in the user's frame
  };

  void start(PackData<Real>& pack, PackState& state, std::size_t first, int count, int run) const {
    pack.first = first;
    pack.count = count;
    pack.run = run;
    pack.r = Lanes<Real>::load({.real = in_.radii.data()}, first, count).re;
    pack.delta = in_.kerr.delta(pack.r);
    if (run != 0)
      pack.delta = Lanes<Real>::choose(Lanes<Real>::magnitude(pack.delta), Pack<Real>{},
                                       delta_in_run(in_.kerr, pack.r, run), pack.delta);
    pack.least_r = abs(in_.radii[first]);
    for (int lane = 1; lane < count; ++lane) pack.least_r = std::min<Real>(pack.least_r, abs(in_.radii[first + lane]));
    pack.modes.resize(in_.layout.size());
    for (const std::size_t k : in_.binding.blank) pack.modes[k] = {};
    pack.bounds.assign(in_.layout.bound_count(), {});
    for (const std::size_t k : in_.binding.ones) pack.modes[k].re = broadcast(square_root<Real>(4 * pi<Real>()));
    pack.scalars.resize(in_.binding.scalars.size());
    for (std::size_t k = 0; k < pack.scalars.size(); ++k)
      for (int lane = 0; lane < width; ++lane)
        Lanes<Real>::set(
            pack.scalars[k], lane,
            scalar_value<Real>(*in_.binding.scalars[k], in_.program.scalars[k], Lanes<Real>::get(pack.r, lane)));
    if (!in_.change.is_identity())
      in_.change.prepare(pack.r, std::max(in_.binding.order, static_cast<int>(in_.program.derivatives.size())), run,
                         state.rates);
    state.reader.start(pack, in_.binding, in_.grid);
  }

  /// There are far more arrays than the processor can follow, so each is fetched a few turns ahead.
  void copy_arrays(IndexRange range) {
    const std::vector<Copy<Real>>& copies = in_.binding.copies;
    constexpr std::size_t ahead = 6;
    for (std::size_t n = 0; n < copies.size(); ++n) {
      const Copy<Real> copy = copies[n];
      const Strided<Real> later = copies[std::min(n + ahead, copies.size() - 1)].from;
      std::size_t first = range.first;
      for (PackData<Real>& pack : packs) {
        later.fetch_ahead(first + pack.count - 1);
        pack.modes[copy.to].assign(Lanes<Real>::load(copy.from, first, pack.count));
        first += width;
      }
    }
  }

  void perturb_copies(int run) {
    for (const Copy<Real>& copy : in_.binding.copies) {
      const Split<Real> change = in_.binding.noise_of(copy.term, copy.derivative, run);
      for (PackData<Real>& pack : packs) pack.modes[copy.to] += pack.modes[copy.to].times(change);
    }
  }

  /// The matrix of a shifted term starts with `shift` diagonals of zeros, so the term needs that many r-derivatives
  /// fewer.
  void add_term(const TermList<Real>& list, const ExpandedTerm<Real>& x, PackData<Real>& pack, PackState& state) const {
    const int order = list.order;
    const Table<const Z> f = state.reader.read(x, in_, values_, pack, order - list.shift, state.bounds.data());
    const Table<Z> to = pack.derivatives(list.place);
    const Table<const Z> matrix{state.matrix.data(), order + 1};
    for (int n = list.shift; n <= order; ++n) {
      Z changed;
      int function = -1;
      for (const SphericalPart<Real>& part : x.parts) {
        if (std::exchange(function, part.function) != part.function) {
          changed.assign(in_.change.is_identity() ? f[function][n] : Z{});
          for (int k = 0; k <= n - list.shift && !in_.change.is_identity(); ++k)
            changed.add_product(matrix[n][k], f[function][k]);
        }
        // A plan that was made without the stand-ins has no room for them, and its last row serves.
        to[n][std::min(part.l, list.place.last) - list.place.first].add_product(part.weight, changed);
      }
    }
  }

  /// The change of frame, with sizes.
  void add_bounds(const TermList<Real>& list, const PackState& state, PackData<Real>& pack) const {
    const Table<const Z> matrix{state.matrix.data(), list.order + 1};
    for (int n = 0; n <= list.order; ++n) {
      Bound<Real>& to = pack.bounds[list.place.bound + n];
      if (in_.change.is_identity()) to.add(broadcast<Real>(1), state.bounds[n]);
      for (int k = 0; k <= n && !in_.change.is_identity(); ++k) to.add(size_of<Real>(matrix[n][k]), state.bounds[k]);
    }
  }

  const RunInputs<Real>& in_;
  InputValues<Real> values_;
  std::vector<PackState> states_;
};

}  // namespace teuksep::detail
