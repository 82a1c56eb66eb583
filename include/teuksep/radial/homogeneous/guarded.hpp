// A radial solution that turns to 35 more digits where its steps have lost too many. That is rare: it takes a strongly
// damped omega, mostly at large l or near |a| = M. Boost's own floats have their digits to spare.
#pragma once

#include <memory>
#include <mutex>
#include <optional>

#include "teuksep/radial/homogeneous/solutions.hpp"

namespace teuksep::detail {

template <class Real>
using WiderThan = std::conditional_t<
    std::floating_point<Real> || std::same_as<Real, DoubleDouble>,
    boost::multiprecision::number<boost::multiprecision::cpp_bin_float<std::numeric_limits<Real>::digits10 + 35>>,
    Real>;

template <class Real, template <class> class Solution>
class Guarded {
  using Wider = WiderThan<Real>;

 public:
  /// A quarter of the digits, in units of epsilon.
  static constexpr double most_error = std::numeric_limits<Real>::digits < 100 ? 0x1p13 : 0x1p26;

  Guarded(const RadialEquation<Real>& equation, const typename Solution<Real>::Extent& extent)
      : own(equation, extent), equation_(equation), extent_(extent) {}

  [[nodiscard]] LocalSolution<Real> at(const Real& r, int count) const {
    LocalSolution<Real> g = own.at(r, count);
    if (g.error < most_error || std::same_as<Real, Wider>) return g;
    return narrowed(wider_at(r, count));
  }

  [[nodiscard]] LocalSolution<Wider> wider_at(const Real& r, int count) const {
    const Kerr<Wider> kerr(Wider(equation_.kerr.mass()), Wider(equation_.kerr.a()));
    const auto widened = [](const Split<Real>& z) { return Split<Wider>{Wider(z.re), Wider(z.im)}; };
    if (const std::lock_guard lock(spare_->mutex); !spare_->solution)
      spare_->solution.emplace(
          RadialEquation<Wider>(kerr, equation_.s, equation_.m, widened(equation_.omega), widened(equation_.lambda)),
          extent_);
    return spare_->solution->at(std::max<Wider>(Wider(r), kerr.outer_horizon()), count);
  }

  Solution<Real> own;

 private:
  struct Spare {
    std::mutex mutex;
    std::optional<Solution<Wider>> solution;
  };

  [[nodiscard]] static LocalSolution<Real> narrowed(const LocalSolution<Wider>& wide) {
    LocalSolution<Real> g{{}, wide.exponent, 1 + wide.error * std::exp(log_epsilon<Wider>() - log_epsilon<Real>())};
    for (const Split<Wider>& z : wide.coefficients)
      g.coefficients.push_back({static_cast<Real>(z.re), static_cast<Real>(z.im)});
    return g;
  }

  RadialEquation<Real> equation_;
  typename Solution<Real>::Extent extent_;
  std::shared_ptr<Spare> spare_ = std::make_shared<Spare>();
};

}  // namespace teuksep::detail
