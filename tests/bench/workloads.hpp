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

/// A real h with all ten components and every (l, m), and arrays of four r-derivatives. The orbit is circular, or has
/// the modes |k| <= k_max and |n| <= n_max of a lattice.
struct SecondOrder {
  int l_max, k_max, n_max;
  std::vector<double> radii;
  teuksep::ghp::SymmetricField h{"h"};
  teuksep::Inputs<double> inputs;

  SecondOrder(int last, int count, int polar = 0, int radial = 0)
      : l_max(last), k_max(polar), n_max(radial), radii(radii_between(1.5, 100, count)) {
    const double orbit = 1 / (std::pow(10, 1.5) + 0.9);
    inputs.declare_real_valued(h);
    if (n_max > 0) inputs.set_lattice({orbit, 0.955 * orbit, 0.775 * orbit});
    for (const teuksep::ghp::AnyField& field : h.components())
      for (int m = 0; m <= l_max; ++m)
        for (int k = -k_max; k <= k_max; ++k)
          for (int n = -n_max; n <= n_max; ++n)
            for (int l = std::max(m, std::abs(field.spin_weight())); l <= l_max; ++l)
              add(field, {.l = l, .m = m, .omega = n_max > 0 ? 0 : m * orbit, .k = k, .n = n});
  }

  void add(const teuksep::ghp::AnyField& field, const teuksep::Mode<double>& mode) {
    std::vector<teuksep::Samples<double>> arrays;
    for (int k = 0; k <= 4; ++k) arrays.emplace_back(Eigen::VectorXcd::Random(std::ssize(radii)));
    inputs.add(field, mode, arrays);
  }

  [[nodiscard]] teuksep::Options<double> completed(teuksep::Options<double> options) const {
    options.l_max = l_max;
    options.only = [](int m, std::complex<double>) { return m >= 0; };
    if (n_max > 0)
      options.only_labels = [this](int, int k, int n) { return std::abs(k) <= k_max && std::abs(n) <= n_max; };
    return options;
  }

  [[nodiscard]] teuksep::Plan<double> plan(const teuksep::Options<double>& options = {.threads = 1}) const {
    return {teuksep::ghp::second_order_source<-2>(h), {1, 0.9}, inputs, completed(options)};
  }

  /// The real additions and multiplications of the products, on average over the radii.
  [[nodiscard]] double operations() const {
    const auto stages = teuksep::detail::make_stages<double>(teuksep::ghp::second_order_source<-2>(h).graph(), {1, 0.9},
                                                             inputs, completed({}));
    return stages->product_operations(inputs, radii) / static_cast<double>(radii.size());
  }
};

/// The circular orbit of SecondOrder with an h that is symmetric about the equator: the conjugate component has the
/// modes (-1)^(l + m + s) f_lm.
inline teuksep::Inputs<double> equatorial_inputs(const SecondOrder& work) {
  teuksep::Inputs<double> inputs;
  inputs.declare_real_valued(work.h);
  for (const auto& [field, partner] : work.h.conjugate_pairs()) {
    for (int m = 0; m <= work.l_max && field.spin_weight() >= 0; ++m) {
      for (int l = std::max(m, field.spin_weight()); l <= work.l_max; ++l) {
        const double sign = (l + m + field.spin_weight()) % 2 == 0 ? 1 : -1;
        std::vector<teuksep::Samples<double>> own;
        std::vector<teuksep::Samples<double>> other;
        for (int k = 0; k <= 4; ++k) {
          Eigen::VectorXcd f = Eigen::VectorXcd::Random(std::ssize(work.radii));
          if (m == 0) f += (l % 2 == 0 ? 1 : -1) * f.conjugate().eval();
          if (field.spin_weight() == 0 && sign < 0) f.setZero();
          other.emplace_back(Eigen::VectorXcd(sign * f));
          own.emplace_back(std::move(f));
        }
        const teuksep::Mode<double> mode{l, m, m / (std::pow(10, 1.5) + 0.9)};
        inputs.add(field, mode, own);
        if (field.spin_weight() > 0) inputs.add(partner, mode, other);
      }
    }
  }
  inputs.declare_equatorial(work.h);
  return inputs;
}

/// The radii and arrays of a workload in DoubleDouble. They are scaled, so that they fill both of its doubles.
struct Widened {
  using Real = teuksep::DoubleDouble;
  std::vector<Real> radii;
  teuksep::Inputs<Real> inputs;

  Widened(const teuksep::Inputs<double>& given, const std::vector<double>& at) : radii(at.begin(), at.end()) {
    const Real scale = Real(10) / 11;
    for (const auto& term : given.data().terms) {
      std::vector<teuksep::Samples<Real>> arrays;
      for (const teuksep::Samples<double>& x : term.arrays()->samples) {
        std::vector<teuksep::Complex<Real>> values;
        for (std::size_t k = 0; k < at.size(); ++k)
          values.emplace_back(Real(scale * x[k].real()), Real(scale * x[k].imag()));
        arrays.emplace_back(std::move(values));
      }
      inputs.add(teuksep::ghp::AnyField(term.field),
                 {term.mode.l, term.mode.m, Real(scale * term.mode.m * frequency(term.mode))}, arrays);
    }
  }

  /// omega / m, the same for all modes of a circular orbit.
  double frequency(const teuksep::Mode<double>& mode) {
    if (orbit == 0 && mode.m != 0) orbit = mode.omega.real() / mode.m;
    return orbit;
  }
  double orbit = 0;
};

template <class Work, class Real>
auto running(const Work& work, const teuksep::Plan<Real>& plan) {
  return [&work, plan] { return plan.run(work.inputs, work.radii); };
}

/// The same, into a result that is already there.
template <class Work, class Real>
auto running_into(const Work& work, const teuksep::Plan<Real>& plan) {
  const auto result = std::make_shared<teuksep::Modes<Real>>(plan.run(work.inputs, work.radii));
  return [&work, plan, result] {
    plan.run_into(work.inputs, work.radii, *result);
    return result.get();
  };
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
