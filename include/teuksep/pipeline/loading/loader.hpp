// Loads the inputs at a few packs of radii. Each thread has one loader.
#pragma once

#include "teuksep/pipeline/loading/binding.hpp"
#include "teuksep/pipeline/loading/frame_change.hpp"

namespace teuksep::detail {

/// What the threads of a run read.
template <class Real>
struct RunInputs {
  const Program& program;
  const Kerr<Real>& kerr;
  const FrameChange<Real>& change;
  const Binding<Real>& binding;
  const std::optional<Grid<Real>>& grid;
  std::span<const Real> radii;
  const Layout& layout;
};

template <class Real>
class Loader {
  using Z = ComplexPack<Real>;
  static constexpr int width = Lanes<Real>::width;

 public:
  /// What else belongs to a slot.
  struct Extras {
    typename FrameChange<Real>::Rates rates;
    std::vector<Z> multiplier;
    std::vector<Stencil<Real>> stencils, other_stencils;
    std::vector<Bound<Real>> bounds;  ///< of the batch that is being loaded, in the user's frame
    std::vector<Pack<Real>> errors;   ///< of differences, for each r-derivative
  };

  explicit Loader(const RunInputs<Real>& in) : in_(in), jets_(in.binding.order + 1) {}

  /// Arrays are read in runs of several packs, which keeps to few pages of memory at a time.
  void load(IndexRange range, int run) {
    slots.resize((range.count + width - 1) / width);
    extras.resize(slots.size());
    for (std::size_t k = 0; k < slots.size(); ++k)
      start(slots[k], extras[k], range.first + k * width,
            static_cast<int>(std::min<std::size_t>(width, range.count - k * width)), run);
    copy_arrays(range);
    if (run != 0) perturb_copies(run);
    for (const Batch<Real>& batch : in_.binding.batches) {
      for (Extras& extra : extras) extra.bounds.assign(batch.atom->order + 1, {});
      for (std::size_t k = 0; k < slots.size() && !in_.change.is_identity(); ++k)
        extras[k].multiplier = in_.change.multiplier(extras[k].rates, batch.frequency, batch.atom->field.weight.boost(),
                                                     batch.shift, batch.atom->order);
      for (const Entry<Real>* entry : batch.entries)
        for (std::size_t k = 0; k < slots.size(); ++k) load_entry(batch, *entry, slots[k], extras[k]);
      for (std::size_t k = 0; k < slots.size(); ++k) add_bounds(batch, extras[k], slots[k]);
    }
  }

  std::vector<Slot<Real>> slots;
  std::vector<Extras> extras;

 private:
  void start(Slot<Real>& slot, Extras& extra, std::size_t first, int count, int run) const {
    slot.first = first;
    slot.count = count;
    slot.run = run;
    slot.r = Lanes<Real>::load({.real = in_.radii.data()}, first, count).re;
    slot.delta = delta_in_run(in_.kerr, slot.r, 0);
    if (run != 0) slot.delta = slot.delta == 0 ? slot.delta : delta_in_run(in_.kerr, slot.r, run);
    slot.least_r = *std::min_element(&in_.radii[first], &in_.radii[first] + count);
    slot.modes.resize(in_.layout.size());
    for (const std::size_t k : in_.binding.blank) slot.modes[k] = {};
    slot.bounds.assign(in_.layout.bound_count(), {});
    if (in_.binding.one) slot.modes[*in_.binding.one].re = broadcast(square_root<Real>(4 * pi<Real>()));
    slot.scalars.resize(in_.binding.scalars.size());
    for (std::size_t k = 0; k < slot.scalars.size(); ++k)
      for (int lane = 0; lane < width; ++lane)
        Lanes<Real>::set(slot.scalars[k], lane, scalar(k, Lanes<Real>::get(slot.r, lane)));
    if (!in_.change.is_identity()) in_.change.prepare(slot.r, in_.binding.order, run, extra.rates);
    if (in_.binding.missing == 0) return;
    extra.errors.assign(in_.binding.order + 1, Pack<Real>{});
    extra.stencils.clear();
    extra.other_stencils.clear();
    for (int lane = 0; lane < count; ++lane) {
      extra.stencils.push_back(in_.grid->stencil(first + lane, in_.binding.missing));
      if (run != 0) extra.other_stencils.push_back(in_.grid->stencil(first + lane, in_.binding.missing, run));
    }
  }

  /// There are far more arrays than the processor can follow, so each is fetched a few turns ahead.
  void copy_arrays(IndexRange range) {
    const std::vector<Copy<Real>>& copies = in_.binding.copies;
    constexpr std::size_t ahead = 6;
    for (std::size_t n = 0; n < copies.size(); ++n) {
      const Copy<Real> copy = copies[n];
      const Strided<Real> later = copies[std::min(n + ahead, copies.size() - 1)].from;
      std::size_t first = range.first;
      for (Slot<Real>& slot : slots) {
        later.prefetch(first + slot.count - 1);
        slot.modes[copy.to].assign(Lanes<Real>::load(copy.from, first, slot.count));
        first += width;
      }
    }
  }

  [[nodiscard]] Split<Real> input_noise(int run, int term, int derivative) const {
    return noise(in_.binding.accuracies[term], {run, term, derivative});
  }

  void perturb_copies(int run) {
    for (const Copy<Real>& copy : in_.binding.copies) {
      const Split<Real> change = input_noise(run, copy.term, copy.derivative);
      for (Slot<Real>& slot : slots) slot.modes[copy.to] += slot.modes[copy.to].times(change);
    }
  }

  /// Leibniz's rule for the change of frame, with sizes.
  void add_bounds(const Batch<Real>& batch, const Extras& extra, Slot<Real>& slot) const {
    for (int n = 0; n <= batch.atom->order; ++n) {
      Bound<Real>& to = slot.bounds[batch.extent.bound + n];
      if (in_.change.is_identity()) to.add(broadcast<Real>(1), extra.bounds[n]);
      for (int k = 0, binomial = 1; k <= n && !in_.change.is_identity(); binomial = binomial * (n - k) / (k + 1), ++k)
        to.add(Real(binomial) * size_of<Real>(extra.multiplier[k]), extra.bounds[n - k]);
    }
  }

  [[nodiscard]] Real scalar(std::size_t index, const Real& r) const {
    const std::pair<Symbol, int>& x = in_.program.scalars[index];
    const Complex<Real> value = (*in_.binding.scalars[index])(Taylor<Real>::variable(r, x.second)).derivative(x.second);
    require(is_finite(value) && abs(Real(value.imag())) <= 1000 * epsilon<Real>() * abs(Real(value.real())),
            "derivative ", x.second, " of ", x.first.name, " at r = ", r, " is ", value,
            ", but must be real and finite");
    return value.real();
  }

  void load_entry(const Batch<Real>& batch, const Entry<Real>& entry, Slot<Real>& slot, Extras& extra) {
    const Term<Real>& term = *entry.term;
    const int order = batch.atom->order;
    const int known = order - batch.shift;
    if (term.callable)
      call(term, slot, known);
    else
      read(term, slot, extra, known);
    for (int source = 0; source <= term.mode.l - term.l_first; ++source) {
      Z* jet = jets_.data() + static_cast<std::ptrdiff_t>(source) * (known + 1);
      const int given = term.callable ? known : std::min(known, static_cast<int>(term.samples.size()) - 1);
      for (int n = 0; n <= known; ++n) extra.bounds[n].size += size_of<Real>(jet[n]);
      for (int n = 0; slot.run != 0 && n <= given; ++n)
        jet[n] += jet[n].times(input_noise(slot.run, in_.binding.number(term), source * (known + 1) + n));
      for (int n = 0; entry.conjugate && n <= known; ++n) jet[n] = jet[n].conjugate();
    }
    Z* modes = slot.modes.data() + batch.extent.offset;
    const std::ptrdiff_t size = batch.extent.size();
    for (const auto& row : entry.rows) {
      const Z* jet = jets_.data() + static_cast<std::ptrdiff_t>(row.source) * (known + 1);
      Z* to = modes + (row.l - batch.extent.first);
      if (in_.change.is_identity())
        for (int n = 0; n <= order; ++n) to[n * size].add_product(row.weight, jet[n]);
      else
        add_changed(row.weight, jet, batch.shift, order, extra.multiplier, to, size);
    }
  }

  /// The multiplier of a shifted entry starts with `shift` zeros, so the entry needs that many r-derivatives fewer.
  static void add_changed(const Split<Real>& weight, const Z* jet, int shift, int order, const std::vector<Z>& w, Z* to,
                          std::ptrdiff_t stride) {
    std::array<Z, limits::derivative_order + 1> padded;
    std::copy_n(jet, order - shift + 1, padded.begin());
    for (int n = shift; n <= order; ++n)
      to[n * stride].add_product(weight, FrameChange<Real>::leibniz(w.data(), padded.data(), n));
  }

  void call(const Term<Real>& term, const Slot<Real>& slot, int order) {
    jets_.resize(
        std::max<std::size_t>(jets_.size(), static_cast<std::size_t>(term.mode.l - term.l_first + 1) * (order + 1)));
    std::vector<Taylor<Real>> series;
    for (int lane = 0; lane < width; ++lane) {
      if (lane < slot.count) series = term.callable(Taylor<Real>::variable(Lanes<Real>::get(slot.r, lane), order));
      Z* jet = jets_.data();
      for (const Taylor<Real>& f : series) {
        for (int n = 0; n <= order; ++n) {
          const Complex<Real> value = f.derivative(n);
          if (!is_finite(value)) refuse(term, n, Lanes<Real>::get(slot.r, lane), value);
          set_lane<Real>(*jet++, lane, split<Real>(value));
        }
      }
    }
  }

  void read(const Term<Real>& term, const Slot<Real>& slot, Extras& extra, int order) {
    const int given = static_cast<int>(term.samples.size()) - 1;
    for (int n = 0; n <= std::min(order, given); ++n)
      jets_[n] = Lanes<Real>::load(term.samples[n].memory(), slot.first, slot.count);
    const Strided<Real>& highest = term.samples.back().memory();
    for (int n = given + 1; n <= order; ++n) {
      jets_[n] = {};
      Pack<Real> error{};
      for (int lane = 0; lane < slot.count; ++lane) {
        const Stencil<Real>& stencil = extra.stencils[lane];
        Split<Real> value = stencil.derivative(highest, n - given);
        if (slot.run == 0) {
          Lanes<Real>::set(error, lane, stencil.error(highest, n - given));
        } else {
          value += stencil.change_to(extra.other_stencils[lane], highest, n - given);
          value.add_product(stencil.sensitivity(highest, n - given),
                            input_noise(slot.run, in_.binding.number(term), n));
        }
        set_lane<Real>(jets_[n], lane, value);
      }
      extra.errors[n] = larger<Real>(extra.errors[n], error);
      extra.bounds[n].error += error;
    }
  }

 public:
  /// Says why a result is not finite. Arrays are searched only now, which keeps the check off the fast path.
  [[noreturn]] void refuse_result(const Real& r) const {
    for (const auto& field : in_.binding.entries())
      for (const Entry<Real>& entry : field.second)
        for (int n = 0; n < std::ssize(entry.term->samples); ++n)
          for (std::size_t k = 0; k < in_.radii.size(); ++k)
            if (const Complex<Real> value = entry.term->samples[n][k]; !is_finite(value))
              refuse(*entry.term, n, in_.radii[k], value);
    fail("the source at r = ", r, " is not finite: it divides by zero, or leaves the range of Real");
  }

 private:
  [[noreturn]] static void refuse(const Term<Real>& term, int derivative, const Real& r, const Complex<Real>& value) {
    fail("r-derivative ", derivative, " of ", term.label(), " at r = ", r, " is ", value, ", but must be finite");
  }

  const RunInputs<Real>& in_;
  std::vector<Z> jets_;  // [source][derivative]
};

}  // namespace teuksep::detail
