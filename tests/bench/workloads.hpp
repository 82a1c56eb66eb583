// The work that the first- and second-order benchmarks time.
#pragma once

#include <teuksep/teuksep.hpp>

#include "bench/quadrature_baseline.hpp"

namespace bench {

using Mp50 = boost::multiprecision::cpp_bin_float_50;

template <class Real = double>
std::vector<Real> radii_between(double first, double last, int count) {
  std::vector<Real> radii(count);
  for (int k = 0; k < count; ++k) radii[k] = first + (last - first) * k / std::max(1, count - 1);
  return radii;
}

/// The spin -2 master source at a = 0.9, m = 2 and omega = 0.3. Both sides read the same arrays.
struct FirstOrder {
  static constexpr int m = 2;
  static constexpr double omega = 0.3;

  int l_max;
  std::vector<double> radii;
  baseline::StressEnergy arrays;
  baseline::Quadrature quadrature{1, 0.9, m, omega, l_max, l_max + 12};
  teuksep::ghp::SymmetricField t{"T"};
  teuksep::Inputs<double> inputs;

  FirstOrder(int last, int count) : l_max(last), radii(radii_between(1.44, 100, count)) {
    for (baseline::Modes& x : arrays) {
      x = {baseline::Matrix::Random(l_max + 1, count), baseline::Matrix::Random(l_max + 1, count)};
      x.re.topRows(m).setZero();
      x.im.topRows(m).setZero();
    }
    for (int l = m; l <= l_max; ++l) {
      const auto row = [&](int k) {
        return teuksep::Samples<double>(&arrays[k].re(l, 0), &arrays[k].im(l, 0), radii.size());
      };
      inputs.add(t.nn, {l, m, omega}, {row(0)});
      inputs.add(t.nmb, {l, m, omega}, {row(1), row(2)});
      inputs.add(t.mbmb, {l, m, omega}, {row(3), row(4), row(5)});
    }
  }
  FirstOrder(const FirstOrder&) = delete;
  FirstOrder& operator=(const FirstOrder&) = delete;
  ~FirstOrder() = default;

  [[nodiscard]] teuksep::Plan<double> plan(teuksep::Options<double> options = {.threads = 1}) const {
    options.l_max = l_max;
    return {teuksep::ghp::master_source<-2>(t), {1, 0.9}, inputs, options};
  }

  /// The baseline, writing into an array that is already there.
  [[nodiscard]] auto baseline_run() const {
    const auto out = std::make_shared<baseline::Modes>(arrays[0]);
    return [this, out] {
      quadrature(arrays, radii, *out);
      return out.get();
    };
  }
};

/// A real h with all ten components and every (l, m), omega = m Omega, and arrays of four r-derivatives.
struct SecondOrder {
  int l_max;
  std::vector<double> radii;
  teuksep::ghp::SymmetricField h{"h"};
  teuksep::Inputs<double> inputs;

  SecondOrder(int last, int count) : l_max(last), radii(radii_between(1.5, 100, count)) {
    const double orbit = 1 / (std::pow(10, 1.5) + 0.9);
    inputs.declare_real(h);
    for (const teuksep::ghp::AnyField& field : h.components()) {
      for (int m = 0; m <= l_max; ++m) {
        for (int l = std::max(m, std::abs(field.spin())); l <= l_max; ++l) {
          std::vector<teuksep::Samples<double>> arrays;
          for (int k = 0; k <= 4; ++k) arrays.emplace_back(Eigen::VectorXcd::Random(count));
          inputs.add(field, {l, m, m * orbit}, arrays);
        }
      }
    }
  }

  [[nodiscard]] teuksep::Plan<double> plan(teuksep::Options<double> options = {.threads = 1}) const {
    options.l_max = l_max;
    options.only = [](int m, std::complex<double>) { return m >= 0; };
    return {teuksep::ghp::second_order_source<-2>(h), {1, 0.9}, inputs, options};
  }
};

template <class Work, class Real>
auto running(const Work& work, const teuksep::Plan<Real>& plan) {
  return [&work, plan] { return plan.run(work.inputs, work.radii); };
}

/// One smooth mode for each of the fields, in 50 digits.
struct Precise {
  std::vector<Mp50> radii;
  teuksep::Inputs<Mp50> inputs = {};

  void add(const std::vector<teuksep::ghp::AnyField>& fields, int l, int m) {
    for (const teuksep::ghp::AnyField& field : fields)
      inputs.add(field, {l, m, Mp50(0.15 * m)}, [](const teuksep::Taylor<Mp50>& r) { return 1 / r; });
  }
};

}  // namespace bench
