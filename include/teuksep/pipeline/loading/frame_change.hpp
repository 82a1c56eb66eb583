// Takes radial derivatives from the user's frame to the one the kernels work in. A mode there is w(r) f(x(r)), with
//     w'/w = (turns (r^2 + a^2) / Delta - height') d/dt + i m (turns a / Delta - twist') + boost T'/T - power / r,
// where T relates the tetrads, and the rest belongs to a chart. The phase of w at the radius itself cancels between
// inputs and result, so it is left out. In the time domain, and for an envelope, w is a series in d/dt, whose term j
// multiplies the j-th time derivative.
#pragma once

#include "teuksep/core/perturbation.hpp"
#include "teuksep/pipeline/scheduling/scheduling.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class FrameChange {
  using Z = ComplexPack<Real>;

 public:
  /// What depends on the radii alone.
  struct Rates {
    Pack<Real> r = {}, tetrad = {};
    std::vector<std::array<Pack<Real>, 4>> derivatives;  ///< of the four functions in w'/w
    std::vector<Pack<Real>> chain;  ///< [n][k]: d^n f / dr^n is the sum of these times d^k f / dx^k
  };

  /// What is changed.
  struct Subject {
    Frequency<Real> frequency;
    int boost, r_power;
    int shift;     ///< the term of w
    bool is_in_x;  ///< whether its derivatives are in the chart's coordinate
  };

  FrameChange(const Kerr<Real>& kerr, const InputData<Real>& data, const Program& program)
      : kerr_(kerr),
        chart_(data.local),
        mirrored_(program.mirrored),
        has_divisor_(program.divides_by_delta()),
        turns_(mirrored_ ? 0 : static_cast<int>(data.frame.coordinates)),
        boosts_(data.frame.tetrad == Tetrad::hartle_hawking),
        mixes_times_((turns_ != 0 || (chart_.piece != nullptr && chart_.piece->height)) &&
                     (data.frame.domain == Domain::time || program.envelope_order > 0)) {}

  [[nodiscard]] bool is_identity() const { return turns_ == 0 && !boosts_ && chart_.chart == nullptr; }
  [[nodiscard]] bool mixes_times() const { return mixes_times_; }
  [[nodiscard]] int r_power(const Symbol& field) const { return chart_.r_power(field.name); }
  [[nodiscard]] int result_r_power() const { return chart_.chart == nullptr ? 0 : chart_.chart->result_r_power; }

  void require_regular(const Real& r) const {
    require_radius<Real>(chart_.takes_negative_r ? Real(abs(r)) : r);
    if (divides_by_delta()) require_off_horizon(kerr_, r, "the frame of the inputs");
    if (has_divisor_) require(!is_on_horizon(kerr_, r), "the source divides by Delta, which is zero at r = ", r);
  }

  void prepare(const Pack<Real>& radii, int order, int run, Rates& rates) const {
    rates.r = radii;
    rates.derivatives.resize(order);
    for (int lane = 0; lane < Lanes<Real>::width; ++lane) {
      const Taylor<Real> r = Taylor<Real>::variable(Lanes<Real>::get(radii, lane), std::max(order, 1));
      const Taylor<Real> sum = r * r + Real(kerr_.a() * kerr_.a());
      const Taylor<Real> over_delta = divides_by_delta() ? 1 / delta_in_run(kerr_, r, run) : 0 * r;
      const Taylor<Real> tetrad = divides_by_delta() ? 2 * sum * over_delta : -sum;
      std::array series{turns_ * sum * over_delta, Real(turns_ * kerr_.a()) * over_delta,
                        tetrad.differentiated() / tetrad, 1 / r};
      if (chart_.chart != nullptr) {
        series[0] -= chart_.height(r).differentiated();
        series[1] -= chart_.twist(r).differentiated();
      }
      Lanes<Real>::set(rates.tetrad, lane, boosts_ ? Real(tetrad.value().real()) : Real(1));
      for (int k = 0; k < order; ++k)
        for (int n = 0; n < 4; ++n) Lanes<Real>::set(rates.derivatives[k][n], lane, series[n].derivative(k).real());
      if (chart_.has_coordinate()) set_chain(r, lane, rates.chain);
    }
  }

  /// w at the radius itself.
  [[nodiscard]] Pack<Real> weight(const Rates& rates, int boost, int r_power) const {
    return pack_power<Real>(rates.tetrad, boost) * pack_power<Real>(rates.r, -r_power);
  }

  /// The lower triangle [n][k], which takes the user's derivative k to the kernels' derivative n.
  void fill_matrix(const Rates& rates, const Subject& subject, int order, std::vector<Z>& memory) const {
    const std::vector<Z> w = multiplier(rates, subject, order);
    memory.assign(static_cast<std::size_t>(order + 1) * (order + 1), {});
    const Table<Z> matrix{memory.data(), order + 1};
    const Table<const Pack<Real>> chain{rates.chain.data(),
                                        std::max<std::ptrdiff_t>(std::ssize(rates.derivatives), 1) + 1};
    const bool has_chain = subject.is_in_x && !rates.chain.empty();
    for (int n = 0; n <= order; ++n) {
      for (int j = 0; j <= n; ++j) {
        const Z leibniz = w[n - j].times(Real(binomial(n, j)));
        if (!has_chain) matrix[n][j] = leibniz;
        for (int k = 0; k <= j && has_chain; ++k) matrix[n][k].add_product(chain[j][k], leibniz);
      }
    }
  }

 private:
  [[nodiscard]] bool divides_by_delta() const { return !mirrored_ && (turns_ != 0 || boosts_); }

  /// Row n, column k is the n-th derivative of (x - x(r))^k / k!.
  void set_chain(const Taylor<Real>& r, int lane, std::vector<Pack<Real>>& chain) const {
    const int size = r.order() + 1;
    chain.resize(static_cast<std::size_t>(size) * size);
    Taylor<Real> step = chart_.coordinate(r);
    step[0] = Complex<Real>(0);
    Taylor<Real> power(1, r.order());
    for (int k = 0; k < size; power = power * step / ++k)
      for (int n = 0; n < size; ++n) Lanes<Real>::set(chain[n * size + k], lane, power.derivative(n).real());
  }

  /// The derivatives of one term of w.
  [[nodiscard]] std::vector<Z> multiplier(const Rates& rates, const Subject& subject, int order) const {
    const Split<Real> omega = split<Real>(subject.frequency.omega);
    std::vector<Z> slope;
    std::vector<Z> time_slope;
    for (int k = 0; k < order; ++k) {
      const std::array<Pack<Real>, 4>& rate = rates.derivatives[k];
      slope.push_back(
          {omega.im * rate[0] + Real(boosts_ ? subject.boost : 0) * rate[2] - Real(subject.r_power) * rate[3],
           Real(subject.frequency.m) * rate[1] - omega.re * rate[0]});
      time_slope.push_back({rate[0]});
    }
    std::vector<Z> previous(order + 1);
    std::vector<Z> w(order + 1);
    for (int j = 0; j <= subject.shift; ++j) {
      previous.swap(w);
      w[0] = j == 0 ? Z{weight(rates, subject.boost, subject.r_power)} : Z{};
      for (int n = 0; n < order; ++n)
        w[n + 1] = leibniz(slope.data(), w.data(), n) + leibniz(time_slope.data(), previous.data(), n);
    }
    return w;
  }

  /// The n-th derivative of a product.
  static Z leibniz(const Z* x, const Z* y, int n) {
    Z sum;
    for (int k = 0; k <= n; ++k) sum.add_product(Real(binomial(n, k)), x[k] * y[n - k]);
    return sum;
  }

  Kerr<Real> kerr_;
  LocalChart<Real> chart_;
  bool mirrored_;
  bool has_divisor_;  // whether the source divides by Delta
  int turns_;
  bool boosts_, mixes_times_;
};

}  // namespace teuksep::detail
