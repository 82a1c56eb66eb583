// A function of theta at one m, projected on spherical harmonics by Gauss's rule, with the size of what that loses.
#pragma once

#include "teuksep/core/split_complex.hpp"
#include "teuksep/core/taylor.hpp"
#include "teuksep/harmonics/gauss.hpp"
#include "teuksep/harmonics/spherical.hpp"

namespace teuksep::detail {

template <class Real>
class Projection {
 public:
  Projection(int s, int m, int last) : first_(lowest_l(s, m)), last_(last) {
    for (const GaussNode<Real>& node : gauss_nodes<Real>(2 * last + 8)) {
      angles.push_back(node.theta());
      weights_.push_back(node.weight);
      harmonics_.push_back(harmonic_values<Real>(s, m, highest(), node.theta()));
    }
  }

  std::vector<Real> angles;

  /// From the values at the angles: the coefficients up to the last l, `copies` times the norm of the rest, and the
  /// error of a coefficient. What the nodes cannot resolve is folded onto each, and is taken to be as large as the
  /// highest two that they can.
  [[nodiscard]] std::vector<Taylor<Real>> operator()(const std::vector<Taylor<Real>>& values, int order,
                                                     int copies) const {
    const int count = last_ - first_ + 1;
    std::vector<Taylor<Real>> series(count + copies + 1, Taylor<Real>(0, order));
    std::vector<Split<Real>> rest(angles.size());
    const auto coefficient = [&](int l) {
      Split<Real> sum;
      for (std::size_t j = 0; j < rest.size(); ++j) sum.add_product(Real(weights_[j] * harmonics_[j][l]), rest[j]);
      return sum;
    };
    for (int k = 0; k <= order; ++k) {
      for (std::size_t j = 0; j < rest.size(); ++j) rest[j] = split<Real>(values[j][k]);
      for (int l = first_; l <= last_; ++l) series[l - first_][k] = join(coefficient(l));
      Real dropped = 0;
      for (std::size_t j = 0; j < rest.size(); ++j) {
        for (int l = first_; l <= last_; ++l) rest[j] -= split<Real>(series[l - first_][k]).times(harmonics_[j][l]);
        dropped += weights_[j] * rest[j].norm();
      }
      for (int n = 0; n < copies; ++n) series[count + n][k] = Complex<Real>(square_root(dropped));
      series.back()[k] = Complex<Real>(Real(abs(join(coefficient(highest()))) + abs(join(coefficient(highest() - 1)))));
    }
    return series;
  }

 private:
  [[nodiscard]] int highest() const { return 2 * last_ + 7; }

  int first_, last_;
  std::vector<Real> weights_;
  std::vector<std::vector<Real>> harmonics_;  // [angle][l]
};

}  // namespace teuksep::detail
