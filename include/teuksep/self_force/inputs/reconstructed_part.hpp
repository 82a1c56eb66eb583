// One part of h in a radiation gauge as an input, from some modes of its Hertz potential at one (m, omega).
#pragma once

#include "teuksep/radial/mode.hpp"
#include "teuksep/self_force/inputs/field_data.hpp"
#include "teuksep/self_force/modes/series.hpp"

namespace teuksep::detail {

/// From the radial functions of the potential to the parts. Both sides of the orbit share it.
template <class Real, int = vector_bytes>
class Reconstruction {
 public:
  /// For the l of these modes.
  Reconstruction(const std::vector<RadialMode<Real>>& modes, int k)
      : degrees{modes[0].m(), 0},
        kerr_(modes[0].kerr()),
        s_(modes[0].spin_weight()),
        k_(k),
        omega_(modes[0].omega().real()) {
    constexpr int reach = 4;  // of the operator in l
    SpheroidalSolver<Real> solver(s_, degrees.m, {kerr_.a() * omega_, 0});
    for (const RadialMode<Real>& x : modes) {
      const Eigenpair<Real>& b = harmonics_[x.l()] = solver.solve(x.l());
      for (int j = x.l(); j <= b.rows.last; ++j)
        if (abs(b.vector[j - b.rows.first].re) > epsilon<Real>()) degrees.last = std::max(degrees.last, j + reach);
    }
    for (const auto& entry : diagonals_of(reconstruction(s_)[1], kerr_, omega_, {degrees.m, degrees.m})) {
      int& most = growth[Part::partner_of(entry.first.row)];
      most = std::max(most, entry.first.power - entry.first.derivative);
    }
  }

  /// To spherical harmonics, and then to a stored part, on side 0 in ingoing coordinates. Kept for each frequency of an
  /// orbit, these would fill the memory.
  [[nodiscard]] std::array<BandedOperator<Real>, 2> steps(int part, int side) const {
    Diagonals<Real> mixing;
    for (const auto& [l, b] : harmonics_) add_mixing<Real>(b, l, {1}, 0, 0, degrees, mixing);
    const auto is_wanted = [&](int row) { return Part::partner_of(row) == part; };
    Diagonals<Real> own;
    for (auto& [key, values] :
         with_conjugate(diagonals_of(reconstruction(s_)[side], kerr_, omega_, degrees, is_wanted), k_))
      own[{key.column, key.derivative, key.offset, 0, key.power}] = std::move(values);
    return {{{mixing, 1}, {own, 1}}};
  }

  Degrees degrees;
  std::map<int, int> growth;  ///< for each stored part that it has, the power of r that it adds at most

 private:
  Kerr<Real> kerr_;
  int s_, k_;
  Real omega_;
  std::map<int, Eigenpair<Real>> harmonics_;
};

template <class Real, int = vector_bytes>
class ReconstructedPart final : public RadialInput<Real> {
  using Steps = std::array<BandedOperator<Real>, 2>;

 public:
  /// It has the harmonics from `first` to `last`.
  ReconstructedPart(std::shared_ptr<const Reconstruction<Real>> from, std::vector<RadialMode<Real>> modes, int part,
                    int k, int first, int last)
      : RadialInput<Real>(traits_of(modes, from->growth.at(Part::partner_of(part)), last - first + 1)),
        reconstruction_(std::move(from)),
        modes_(std::move(modes)),
        part_(part),
        k_(k),
        first_(first - reconstruction_->degrees.m) {}

  void read(const Reading<Real>& at, Derivatives<Real>& out) const override {
    const Kerr<Real>& kerr = modes_[0].kerr();
    const int boost = metric_parts[part_].weight().boost();
    std::array<std::optional<Steps>, 2> steps;  // by the side
    for (std::size_t k = 0; k < at.radii.size(); ++k) {
      const bool is_ingoing = at.frame == horizon_frame || (at.frame != Frame{} && at.radii[k] < frame_boundary(kerr));
      const Reading<Real> own{at.radii.subspan(k, 1), at.order + 2, is_ingoing ? horizon_frame : Frame{},
                              at.wants_errors};
      const auto potential = [&](const RadialMode<Real>& mode) {
        Derivatives<Real> values;
        values.reset(1, own);
        mode.data()->read(own, values);
        if (is_ingoing) values.multiply(0, ingoing_weight(kerr.a(), mode.spin_weight(), own.r(0)));
        return std::vector{values.series(0, 0), values.series(1, 0)};
      };
      const int side = is_ingoing ? 0 : 1;
      if (!steps[side]) steps[side] = reconstruction_->steps(Part::partner_of(part_), side);
      out.set(k, reconstructed(potential, *steps[side], {at.radii[k], 1}, {0, 0}, at.order, at.wants_errors));
      if (is_ingoing) out.multiply(k, ingoing_weight(kerr.a(), -boost, at.r(k)));
      if (at.frame != own.frame)
        out.multiply(k,
                     conversion_factor(kerr, own.frame, at.frame, {modes_[0].m(), modes_[0].omega()}, boost, at.r(k)));
    }
  }

  [[nodiscard]] std::vector<Taylor<Real>> far(int order) const override {
    if (is_finite(this->traits().range.outer)) return {};
    constexpr int lead = SeriesBasis<Real>::far_lead;
    return reconstructed([&](const RadialMode<Real>& mode) { return mode.data()->far(order + 2); },
                         reconstruction_->steps(Part::partner_of(part_), 1), {1},
                         {lead - modes_[0].data()->traits().far_power, lead - this->traits().far_power}, order, true);
  }

 private:
  static InputTraits<Real> traits_of(const std::vector<RadialMode<Real>>& modes, int growth, int functions) {
    InputTraits<Real> traits = modes[0].data()->traits();
    traits.functions = functions;
    traits.far_power += growth;
    return traits;
  }

  /// The series of the functions and of their error, from those of each mode. `places` are those of the first term in
  /// the series of the potential and of the result.
  [[nodiscard]] std::vector<Taylor<Real>> reconstructed(
      const std::function<std::vector<Taylor<Real>>(const RadialMode<Real>&)>& potential, const Steps& steps,
      const SeriesBasis<Real>& about, const std::array<int, 2>& places, int order, bool wants_errors) const {
    std::vector<Series<Real>> x(wants_errors ? 2 : 1,
                                {places[0] + order + 3, Series<Real>::packs_for(reconstruction_->degrees)});
    for (const RadialMode<Real>& mode : modes_) {
      const std::vector<Taylor<Real>> series = potential(mode);
      // Far away, each static l starts one term later.
      const int first =
          places[0] + (about.step == 0 ? modes_[0].data()->traits().far_power - mode.data()->traits().far_power : 0);
      for (int n = 0; first + n < x[0].terms(); ++n) {
        const Split<Real> value = split<Real>(series[0][n]);
        x[0].set(first + n, mode.l() - mode.m(), value);
        if (wants_errors)
          x[1].set(first + n, mode.l() - mode.m(),
                   split<Real>(series[1][n]) + value * noise(rounding_level<Real>(), {mode.l(), n}));
      }
    }
    for (Series<Real>& y : x) y = steps[1](steps[0]({y}, about), about)[0];
    const int functions = this->traits().functions;
    std::vector<Taylor<Real>> result(functions + 1, {0, order});
    for (int n = 0; n <= order; ++n) {
      for (int index = first_; index < first_ + functions; ++index) {
        result[index - first_][n] = join(x[0].get(places[1] + n, index).times(Real(partner_sign(part_, index + k_))));
        if (const Complex<Real> error = join(x.back().get(places[1] + n, index));
            wants_errors && abs(error) > abs(result.back()[n]))
          result.back()[n] = error;
      }
    }
    return result;
  }

  std::shared_ptr<const Reconstruction<Real>> reconstruction_;
  std::vector<RadialMode<Real>> modes_;
  int part_, k_;
  int first_;  // as l - m
};

}  // namespace teuksep::detail
