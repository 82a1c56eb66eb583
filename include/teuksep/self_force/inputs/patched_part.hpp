// One part of some Patches as an input. Each patch is computed once, rounded to Real, and kept.
#pragma once

#include <mutex>

#include "teuksep/self_force/inputs/field_data.hpp"
#include "teuksep/self_force/modes/patch.hpp"

namespace teuksep::detail {

/// What the parts share. Its radii are in the user's units.
template <class Real>
class KeptPatches {
  using Work = WorkingType<Real>;

 public:
  KeptPatches(std::shared_ptr<const Patches<Work>> patches, const Kerr<Real>& kerr, const Real& orbit)
      : source(std::move(patches)), kerr(kerr), kept_(source->edges.size()) {
    for (const Work& r : source->edges) edges_.push_back(static_cast<Real>(r) * kerr.mass());
    edges_[0] = kerr.outer_horizon();
    edges_[source->orbit_edge] = orbit;
    if (!is_finite(source->edges.back())) edges_.pop_back();
  }

  /// An edge belongs to the patch outside it.
  [[nodiscard]] const Patch<Real>& at(const Real& r) const {
    require(r >= edges_[0], "r = ", r, " must not lie inside the horizon r+ = ", edges_[0]);
    const std::size_t index = std::upper_bound(edges_.begin(), edges_.end(), r) - edges_.begin() - 1;
    Kept& x = kept_[index];
    const std::lock_guard lock(x.mutex);
    if (!x.patch) x.patch = rounded(source->patch(index));
    return *x.patch;
  }

  std::shared_ptr<const Patches<Work>> source;
  Kerr<Real> kerr;

 private:
  struct Kept {
    std::mutex mutex;
    std::optional<Patch<Real>> patch;
  };

  /// The rounding of the terms joins the error, since they may cancel.
  static Patch<Real> rounded(const Patch<Work>& x) {
    Patch<Real> y{x.is_ingoing, x.is_in_inverse, static_cast<Real>(x.centre), static_cast<Real>(x.step), x.poles};
    // The terms are about the centre as it was.
    y.lag = static_cast<Real>((x.centre - Work(y.centre)) / x.step);
    for (int part = 0; part < Part::stored; ++part) {
      y.parts[part].power = x.parts[part].power;
      for (const std::vector<Split<Work>>& term : x.parts[part].terms) {
        std::vector<Split<Real>>& own = y.parts[part].terms.emplace_back(term.size());
        Real largest = 0;
        for (std::size_t k = 0; k < term.size(); ++k) {
          own[k] = rounded_to<Real>(term[k]);
          largest = std::max<Real>(largest, abs(own[k].re) + abs(own[k].im));
        }
        own.back() += noise<Real>(epsilon<Real>() * largest, {std::ssize(y.parts[part].terms), part});
      }
    }
    return y;
  }

  std::vector<Real> edges_;
  mutable std::vector<Kept> kept_;
};

template <class Real>
class PatchedPart final : public RadialInput<Real> {
 public:
  PatchedPart(std::shared_ptr<const KeptPatches<Real>> patches, int part, InputTraits<Real> traits)
      : RadialInput<Real>(std::move(traits)),
        patches_(std::move(patches)),
        part_(part),
        stored_(Part::partner_of(part)) {}

  void read(const Reading<Real>& at, Derivatives<Real>& out) const override {
    const Kerr<Real>& kerr = patches_->kerr;
    const Real unit = 1 / kerr.mass();
    const int boost = metric_parts[part_].weight().boost();
    const Frequency<Real> frequency{patches_->source->degrees.m,
                                    Complex<Real>(Real(static_cast<Real>(patches_->source->omega) * unit))};
    for (std::size_t k = 0; k < at.radii.size(); ++k) {
      const Patch<Real>& patch = patches_->at(at.radii[k]);
      const auto terms = patch.polynomials(stored_, patch.variable(at.radii[k] * unit, at.order, unit));
      Real factorial = size();
      for (int n = 0; n <= at.order; factorial *= ++n)
        for (int function = 0; function <= out.functions(); ++function)
          out(function, n, k) = value(terms[n], function, factorial);
      const Frame own = patch.is_ingoing ? horizon_frame : Frame{};
      if (!patch.is_ingoing && patch.parts[stored_].power == 0 && at.frame == own) continue;
      const Taylor<Real> r = at.r(k);
      Taylor<Real> factor = pow(r * unit, patch.parts[stored_].power);
      if (patch.is_ingoing && boost != 0) factor *= ingoing_weight<Real>(kerr.a() * unit, -boost, r * unit);
      if (patch.poles > 0) {
        require(!is_on_horizon(kerr, at.radii[k]), "this static solution is singular on the horizon r = ", at.radii[k]);
        factor *= pow(kerr.delta(r) * Real(unit * unit), -patch.poles);
      }
      if (at.frame != own) factor *= conversion_factor(kerr, own, at.frame, frequency, boost, r);
      out.multiply(k, factor);
    }
  }

  [[nodiscard]] std::vector<Taylor<Real>> far(int order) const override {
    const Patch<Real>& patch = patches_->at(std::numeric_limits<Real>::infinity());
    const Real& mass = patches_->kerr.mass();
    std::vector<Real> t(order + 1);
    t[0] = -patch.centre / patch.step - patch.lag;
    if (order > 0) t[1] = mass / patch.step;
    const auto terms = patch.polynomials(stored_, t);
    const Real scale = size() * integer_power(mass, -patch.parts[stored_].power);
    std::vector<Taylor<Real>> series(this->traits().functions + 1, {0, order});
    for (int function = 0; function < std::ssize(series); ++function)
      for (int n = 0; n <= order; ++n) series[function][n] = value(terms[n], function, scale);
    return series;
  }

 private:
  /// From M = 1 to the user's units.
  [[nodiscard]] Real size() const {
    return integer_power(patches_->kerr.mass(), patches_->source->far_power(stored_) - patches_->source->growth - 1);
  }

  /// The functions end with the last l, and their error follows them in both lists.
  [[nodiscard]] Complex<Real> value(const std::vector<Split<Real>>& by_degree, int function, const Real& scale) const {
    const int index = function + static_cast<int>(by_degree.size()) - 1 - this->traits().functions;
    return join(by_degree[index].times(Real(partner_sign(part_, index) * scale)));
  }

  std::shared_ptr<const KeptPatches<Real>> patches_;
  int part_, stored_;
};

/// Adds all ten parts. The harmonics above l_max only stand in for what is cut.
template <class Real>
void add_patches(const std::shared_ptr<const Patches<WorkingType<Real>>>& patches, const Kerr<Real>& kerr,
                 const Real& orbit, const Real& omega, int l_max, const RadialRange<Real>& range, FieldData<Real>& to) {
  const auto kept = std::make_shared<const KeptPatches<Real>>(patches, kerr, orbit);
  const Degrees degrees = patches->degrees;
  // The rounding of r acts on r^l.
  const double accuracy = patches->error + (4 + degrees.last) * static_cast<double>(epsilon<Real>());
  to.error = std::max(to.error, accuracy);
  for (int part = 0; part < Part::count; ++part) {
    const int first = lowest_l(metric_parts[part].weight().spin(), degrees.m);
    const InputTraits<Real> traits{.functions = degrees.last - first + 1,
                                   .has_errors = true,
                                   .is_in_any_frame = true,
                                   .range = range,
                                   .joins = {orbit},
                                   .is_homogeneous = true,
                                   .accuracies = {accuracy},
                                   .far_power = patches->far_power(Part::partner_of(part))};
    const int last = std::max(l_max, first - 1);
    to.add(part, {last, degrees.m, Complex<Real>(omega)}, first, degrees.last - last,
           std::make_shared<const PatchedPart<Real>>(kept, part, traits), patches->trace_power);
  }
}

}  // namespace teuksep::detail
