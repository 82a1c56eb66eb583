// The (2, +-2) Hertz modes of the stored cases, as a Teukolsky code gives them: Boyer-Lindquist arrays.
#pragma once

#include "support/pipeline.hpp"

namespace support {

/// A solution of the radial equation at a = 0.9, l = m = 2 and omega = 0.0615, carried from a stored value by Taylor
/// steps in 50 digits.
class RadialSolution {
 public:
  using Value = teuksep::Complex<Mp50>;
  using Series = teuksep::Taylor<Mp50>;

  const teuksep::Kerr<Mp50> kerr{1, Mp50(9) / 10};
  const Mp50 omega = Mp50(615) / 10000;

  RadialSolution(int s, const std::string& solution, double from) : s_(s), r_(from) {
    for (const Row& row : read_table(data / "edge/radial.csv"))
      if (row.integer("s") == s && row.real("omega_re") == 0.0615 && row.real("r") == from)
        start_ = {row.complex<Mp50>(solution), row.complex<Mp50>(solution + "_slope")};
  }

  /// Moves to r, and returns the series there.
  Series at(const Mp50& r) {
    while (r_ != r) {
      const Mp50 most = std::min<Mp50>(12, (r_ - kerr.outer_horizon()) / 20);
      const Mp50 next = std::clamp<Mp50>(r, r_ - most, r_ + most);
      const Series f = series();
      const Value step(Mp50(next - r_));
      start_ = {};
      for (int k = f.order(); k >= 0; --k) start_ = {start_[0] * step + f[k], start_[1] * step + start_[0]};
      r_ = next;
    }
    return series();
  }

 private:
  /// Delta^2 R'' + (s + 1) Delta Delta' R' + (K^2 - i s Delta' K + (4 i s omega r - lambda) Delta) R = 0.
  [[nodiscard]] Series series() const {
    const Series r = Series::variable(r_, 4);
    const Series delta = kerr.delta(r);
    const Series k = (r * r + Mp50(kerr.a() * kerr.a())) * omega - Mp50(2 * kerr.a());
    const Value is(0, s_);
    const std::array p{k * k - is * (2 * r - 2) * k + (is * (4 * r * omega) - lambda_) * delta,
                       (s_ + 1) * delta * (2 * r - 2), delta * delta};
    Series f(start_[0], 32);
    f[1] = start_[1];
    for (int n = 0; n + 2 <= f.order(); ++n) {
      Value sum(0);
      for (int j = 0; j <= std::min(n, 4); ++j)
        sum += p[0][j] * f[n - j] +
               Value(n - j + 1) * (p[1][j] * f[n - j + 1] + Value(n - j + 2) * p[2][j] * f[n - j + 2]);
      f[n + 2] = -sum / (p[2][0] * Value((n + 1) * (n + 2)));
    }
    return f;
  }

  int s_;
  Mp50 r_;
  Value lambda_ = teuksep::SpheroidalHarmonic<Mp50>(s_, 2, 2, Mp50(kerr.a() * omega)).lambda();
  std::array<Value, 2> start_;
};

/// The outgoing gauge of R_in (Spin = 2), or the ingoing gauge of R_up (Spin = -2), with its mirror mode.
template <int Spin>
struct HertzMode {
  teuksep::ghp::Field<2 * Spin, 0> potential{"Psi"};
  teuksep::ghp::Tensor<2> h = reconstructed_metric(potential) + bar(reconstructed_metric(potential));
  RadialSolution solution{Spin, Spin > 0 ? "in" : "up", Spin > 0 ? 1.4375 : 1000};
  std::vector<double> radii;
  std::vector<RadialSolution::Series> series;

  explicit HertzMode(std::vector<double> at) : radii(std::move(at)) {
    for (const double r : radii) series.push_back(solution.at(r));
  }

  /// Six r-derivatives in a frame, each passed through `stored`.
  template <class Real = double>
  [[nodiscard]] teuksep::Inputs<Real> inputs(const teuksep::Frame& frame = {teuksep::Coordinates::boyer_lindquist},
                                             const std::function<double(double)>& stored = std::identity()) const {
    teuksep::Inputs<Real> result(frame);
    for (const int sign : {1, -1}) {
      std::vector<teuksep::Samples<Real>> arrays;
      for (int n = 0; n <= 6; ++n) {
        std::vector<teuksep::Complex<Real>> values;
        for (std::size_t k = 0; k < radii.size(); ++k) {
          const auto f =
              (series[k] * conversion_factor(solution.kerr, {teuksep::Coordinates::boyer_lindquist}, frame,
                                             {2, solution.omega}, Spin, RadialSolution::Series::variable(radii[k], 6)))
                  .derivative(n);
          values.emplace_back(stored(static_cast<double>(f.real())), sign * stored(static_cast<double>(f.imag())));
        }
        arrays.emplace_back(std::move(values));
      }
      result.add(potential, {2, 2 * sign, Real(sign * 615) / 10000, Spin > 0 ? -4 : 0, 0, teuksep::Basis::spheroidal},
                 arrays);
    }
    return result;
  }
};

}  // namespace support
