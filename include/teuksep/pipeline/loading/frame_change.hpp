// Takes r-derivatives from the user's frame to the one the kernels work in. A mode there is w(r) f(r), with
//     w'/w = turns (i a m + (r^2 + a^2) d/dt) / Delta + boost T'/T,
// where T relates the tetrads. The phase of w at the radius itself cancels between inputs and result, so it is left
// out. In the time domain w is a series in d/dt, whose term j multiplies the j-th time derivative.
#pragma once

#include "teuksep/core/list.hpp"
#include "teuksep/core/pack.hpp"
#include "teuksep/core/perturbation.hpp"
#include "teuksep/pipeline/frame.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class FrameChange {
  using Z = ComplexPack<Real>;

 public:
  /// What depends on the radii alone: T, and the derivatives of (r^2 + a^2) / Delta, a / Delta and T'/T.
  struct Rates {
    Pack<Real> tetrad = {};
    List<std::array<Pack<Real>, 3>> derivatives;
  };

  FrameChange(const Kerr<Real>& kerr, const Frame& frame, bool mirrored)
      : kerr_(kerr),
        mirrored_(mirrored),
        turns_(mirrored ? 0 : static_cast<int>(frame.coordinates)),
        boosts_(frame.tetrad == Tetrad::hartle_hawking),
        mixes_times_(turns_ != 0 && frame.domain == Domain::time) {}

  [[nodiscard]] bool is_identity() const { return turns_ == 0 && !boosts_; }
  [[nodiscard]] bool mixes_times() const { return mixes_times_; }

  void require_regular(const Real& r) const {
    if (!is_identity() && !mirrored_) require_off_horizon(kerr_, r, "the frame of the inputs");
  }

  void prepare(const Pack<Real>& radii, int order, int run, Rates& rates) const {
    rates.derivatives.resize(order);
    for (int lane = 0; lane < Lanes<Real>::width; ++lane) {
      const Taylor<Real> r = Taylor<Real>::variable(Lanes<Real>::get(radii, lane), order + 1);
      const Taylor<Real> sum = r * r + Real(kerr_.spin() * kerr_.spin());
      const Taylor<Real> over_delta = mirrored_ ? 0 * r : 1 / delta_in_run(kerr_, r, run);
      const Taylor<Real> tetrad = mirrored_ ? -sum : 2 * sum * over_delta;
      const std::array series{sum * over_delta, kerr_.spin() * over_delta, tetrad.differentiated() / tetrad};
      Lanes<Real>::set(rates.tetrad, lane, boosts_ ? Real(tetrad.value().real()) : Real(1));
      for (int k = 0; k < order; ++k)
        for (int n = 0; n < 3; ++n) Lanes<Real>::set(rates.derivatives[k][n], lane, series[n].derivative(k).real());
    }
  }

  /// The derivatives of term `shift` of w, up to `order`.
  [[nodiscard]] List<Z> multiplier(const Rates& rates, const Frequency<Real>& frequency, int boost, int shift,
                                   int order) const {
    const Split<Real> omega = split<Real>(frequency.omega).times(Real(turns_));
    List<Z> slope;
    List<Z> time_slope;
    for (int k = 0; k < order; ++k) {
      const std::array<Pack<Real>, 3>& rate = rates.derivatives[k];
      slope.push_back({omega.im * rate[0] + Real(boosts_ ? boost : 0) * rate[2],
                       Real(turns_ * frequency.m) * rate[1] - omega.re * rate[0]});
      time_slope.push_back({Real(turns_) * rate[0]});
    }
    List<Z> previous(order + 1);
    List<Z> w(order + 1);
    for (int j = 0; j <= shift; ++j) {
      previous.swap(w);
      w[0] = j == 0 ? Z{pack_power<Real>(rates.tetrad, boost)} : Z{};
      for (int n = 0; n < order; ++n)
        w[n + 1] = leibniz(slope.data(), w.data(), n) + leibniz(time_slope.data(), previous.data(), n);
    }
    return w;
  }

  /// The n-th derivative of a product, where x starts with this many zeros.
  static Z leibniz(const Z* x, const Z* y, int n, int zeros = 0) {
    Z sum;
    for (int k = 0, binomial = 1; k <= n; binomial = binomial * (n - k) / (k + 1), ++k)
      if (k >= zeros) sum.add_product(Real(binomial), x[k] * y[n - k]);
    return sum;
  }

 private:
  Kerr<Real> kerr_;
  bool mirrored_;
  int turns_;
  bool boosts_, mixes_times_;
};

}  // namespace teuksep::detail
