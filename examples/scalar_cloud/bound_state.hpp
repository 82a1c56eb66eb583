// The bound state l = m = 1 without nodes of a scalar field of mass mu, with M = 1, by Leaver's method as Dolan applies
// it (Phys. Rev. D 76, 084001). With z = (r - r+) / (r - r-), q = -sqrt(mu^2 - omega^2), chi = (mu^2 - 2 omega^2) / q
// and sigma = (2 r+ omega - a) / (r+ - r-), the Boyer-Lindquist mode is
//     R = z^(-i sigma) (r - r-)^(chi - 1) e^(q r) sum_n c_n z^n,        alpha_n c_(n+1) + beta_n c_n + gamma_n c_(n-1)
//     = 0.
#pragma once

#include <boost/math/quadrature/exp_sinh.hpp>
#include <boost/math/quadrature/gauss.hpp>
#include <teuksep/teuksep.hpp>

namespace cloud {

class BoundState {
 public:
  using Value = std::complex<double>;
  using Series = teuksep::Taylor<double>;

  /// The secant method, from the hydrogen-like level.
  BoundState(double spin, double mass) : kerr_(1, spin), mass_(mass), omega_(mass * (1 - mass * mass / 8)) {
    if (!(mass >= 0.02 && mass <= 0.6 && std::abs(spin) <= 0.9999))
      throw std::invalid_argument("the mass " + std::to_string(mass) + " must lie between 0.02 and 0.6, and the spin " +
                                  std::to_string(spin) + " within 0.9999");
    Value step = -std::pow(mass, 5) / 8;
    Value previous = mismatch();
    for (int k = 0; abs(step) > 1e-15 * mass; ++k) {
      omega_ += step;
      if (k == 50 || !(omega_.real() < mass)) throw teuksep::NotConverged("no bound state was found");
      const Value latest = mismatch();
      step *= latest == previous ? 0 : latest / (previous - latest);
      previous = latest;
    }
  }

  /// The cloud that neither grows nor decays, since omega is the angular velocity of the horizon.
  static BoundState stationary(double mass) {
    BoundState state(0.9, mass);
    for (int k = 0; k < 12; ++k) state = {4 * state.omega().real() / (1 + 4 * norm(state.omega())), mass};
    if (!(std::abs(state.omega().imag()) < 1e-12))
      throw std::invalid_argument("the mass " + std::to_string(mass) + " is too large for a stationary cloud");
    return state;
  }

  [[nodiscard]] const teuksep::Kerr<double>& kerr() const { return kerr_; }
  [[nodiscard]] Value omega() const { return omega_; }
  [[nodiscard]] teuksep::Mode<double> mode() const {
    return {.l = 1, .m = 1, .omega = omega_, .basis = teuksep::Basis::spheroidal, .spheroidicity = spheroidicity()};
  }

  /// In ingoing coordinates, where z^(-i sigma) cancels.
  Series operator()(const Series& r) const {
    const Series inner = r - kerr_.inner_horizon();
    const Series exponent = (chi() - 1.0 + 2.0 * i * omega_) * log(inner) + (q() + i * omega_) * r;
    if (exponent < -600) return {0, r.order()};
    // The sum and its derivatives in z, by synthetic division.
    Series step = (r - kerr_.outer_horizon()) / inner;
    const double z = std::exchange(step[0], 0).real();
    std::vector<Value> sums(r.order() + 1);
    for (auto c = terms_.rbegin(); c != terms_.rend(); ++c)
      for (int k = r.order(); k >= 0; --k) sums[k] = sums[k] * z + (k > 0 ? sums[k - 1] : *c);
    Series sum(0, r.order());
    for (int k = r.order(); k >= 0; --k) sum = sum * step + sums[k];
    return exp(exponent) * sum;
  }

  /// The energy of the real field, this mode plus its conjugate: Re(omega) times its charge on a slice of ingoing time.
  [[nodiscard]] double energy() const {
    const double a = kerr_.a();
    const teuksep::SpheroidalHarmonic<double> harmonic(0, 1, 1, spheroidicity());
    const double sine_squared = boost::math::quadrature::gauss<double, 20>::integrate(
        [&](double x) { return 2 * std::numbers::pi * (1 - x * x) * norm(harmonic(std::acos(x), 0)); }, -1, 1);
    const auto density = [&](double height) {
      const double r = kerr_.outer_horizon() + height / (mass_ * mass_);
      const Series f = (*this)(Series::variable(r, 1));
      return (a - a * a * sine_squared * omega_.real()) * norm(f[0]) + (r * r + a * a) * (conj(f[0]) * f[1]).imag();
    };
    return 2 * omega_.real() * boost::math::quadrature::exp_sinh<double>().integrate(density) / (mass_ * mass_);
  }

 private:
  static constexpr Value i{0, 1};

  [[nodiscard]] Value q() const { return -sqrt((mass_ - omega_) * (mass_ + omega_)); }
  [[nodiscard]] Value chi() const { return (mass_ * mass_ - 2.0 * omega_ * omega_) / q(); }
  [[nodiscard]] Value spheroidicity() const { return i * kerr_.a() * q(); }

  /// Fills the series that converges at infinity, and returns what it leaves of the recurrence at n = 0.
  Value mismatch() {
    const double a = kerr_.a();
    const double b = (kerr_.outer_horizon() - kerr_.inner_horizon()) / 2;
    const Value w = omega_;
    const Value q = this->q();
    const Value lambda = teuksep::SpheroidalHarmonic<double>(0, 1, 1, spheroidicity()).eigenvalue();
    const Value twist = 2.0 * i / b * (w - a / 2);
    const Value u = (w - i * q) * (w - i * q) / q;
    const Value c0 = 1.0 - 2.0 * i * w - twist;
    const Value c1 = -4.0 + 4.0 * i * (w - i * q * (1 + b)) + 2.0 * twist - 2.0 * (w * w + q * q) / q;
    const Value c2 = 3.0 - 2.0 * i * w - 2.0 * (q * q - w * w) / q - twist;
    const Value c3 = 2.0 * i * u * (w - i * q) + 2.0 * u * q * b + q * q * a * a + 2.0 * i * q * a - lambda - 1.0 - u +
                     2.0 * q * b + twist * (u + 1.0);
    const Value c4 = u * u + 2.0 * i * w * u - twist * u;
    // The terms fall as exp(-2 sqrt(4 b |q| n)).
    terms_.resize(100 + static_cast<std::size_t>(150 / (b * abs(q))));
    Value ratio = 0;
    const auto row = [&](double n) { return (n * n + (c0 + 1.0) * n + c0) * ratio - 2 * n * n + (c1 + 2.0) * n + c3; };
    for (std::size_t k = terms_.size() - 1; k > 0; --k) {
      const auto n = static_cast<double>(k);
      terms_[k] = ratio = -(n * n + (c2 - 3.0) * n + c4) / row(n);
    }
    terms_[0] = 1;
    for (std::size_t k = 1; k < terms_.size(); ++k) terms_[k] *= terms_[k - 1];
    return row(0);
  }

  teuksep::Kerr<double> kerr_;
  double mass_;
  Value omega_;
  std::vector<Value> terms_;
};

}  // namespace cloud
