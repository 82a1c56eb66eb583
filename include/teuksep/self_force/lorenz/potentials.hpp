// The potentials P, phi, H and kappa of one m > 0 in the Lorenz gauge, and the way from their radial functions to h.
//
// In spheroidal harmonics, Sigma box kappa = Sigma d_t H / 2 couples l through C = a^2 <cos^2>. With the drive
// -i omega / 2 that coupling is solved by
//     kappa_l = y_l + sum over j other than l of drive C_lj H_j / (lambda_j - lambda_l),
// and y is the companion of H in waves.hpp.
#pragma once

#include <numeric>

#include "teuksep/self_force/lorenz/waves.hpp"
#include "teuksep/self_force/modes/circular_mass.hpp"

namespace teuksep::detail {

/// The three families of radial functions: P, phi, and H with y.
template <class T>
using ByFamily = std::vector<T>;

inline constexpr int families = 3;

template <class Real>
struct Potentials {
  Potentials(const Kerr<Real>& kerr, const Real& omega, Degrees degrees)
      : kerr(kerr), omega(omega), degrees(degrees), drive{0, Real(-omega / 2)} {
    const Real c = kerr.a() * omega;
    for (int family = 0; family < families; ++family) {
      const int s = family - 2;
      SpheroidalSolver<Real> solver(s, degrees.m, {c, 0});
      harmonics.assign(degrees.count(), {});
      std::vector<Real>& own = lambdas.emplace_back(degrees.count());
      for (int l = lowest_l(s, degrees.m); l <= degrees.last; ++l) {
        const Eigenpair<Real>& b = harmonics[l - degrees.m] = solver.solve(l);
        own[l - degrees.m] = b.value.re + c * (c - 2 * degrees.m);
        add_mixing<Real>(b, l, {1}, family, family, degrees, mixing);
        if (s == 0) add_mixing<Real>(b, l, {1}, 3, 3, degrees, mixing);
      }
    }
    add_coupling();
  }

  /// On side 0 in ingoing coordinates, and on side 1 in outgoing ones.
  template <class To>
  [[nodiscard]] WaveEquation<To> equation(int family, int side) const {
    const RadialEquation<Real> outgoing(kerr, family - 2, degrees.m, {omega}, {});
    return {side == 0 ? outgoing.reversed() : outgoing, lambdas[family], family == 2 ? means : std::vector<Real>(),
            drive};
  }

  /// From the radial functions of P, phi, H / 2 and y / 2 to the stored parts of the real h.
  [[nodiscard]] std::array<Diagonals<Real>, 3> steps(int side) const {
    Diagonals<Real> first = diagonals_of(lorenz_steps()[0][side], kerr, omega, degrees);
    Diagonals<Real> second = diagonals_of(lorenz_steps()[1][side], kerr, omega, degrees);
    const auto differentiate = [&](Diagonals<Real>& step, int row) {
      for (auto& [key, values] : step)
        for (Split<Real>& z : values)
          if (key.row == row) z = z * Split<Real>{0, Real(-omega)};
    };
    for (const int row : {0, 0, 1}) differentiate(first, row);
    differentiate(second, Part::half_trace);
    return {mixing, std::move(first), with_conjugate(second, 0)};
  }

  Kerr<Real> kerr;
  Real omega;
  Degrees degrees;
  Split<Real> drive;
  ByFamily<std::vector<Real>> lambdas;
  std::vector<Eigenpair<Real>> harmonics;  ///< at s = 0
  std::vector<Real> means;                 ///< C_ll
  Diagonals<Real> mixing;

 private:
  void add_coupling() {
    std::vector<std::vector<Real>> with_cosine;
    int last = 0;
    for (const Eigenpair<Real>& b : harmonics) last = std::max(last, b.rows.last);
    std::vector<Real> elements(last + 2);
    for (int j = degrees.m + 1; j <= last + 1; ++j) elements[j] = kerr.a() * cos_element<Real>(0, degrees.m, j, j - 1);
    for (const Eigenpair<Real>& b : harmonics) {
      std::vector<Real>& x = with_cosine.emplace_back(last + 2);
      for (int j = b.rows.first; j <= b.rows.last; ++j) {
        x[j + 1] += elements[j + 1] * b.vector[j - b.rows.first].re;
        if (j > 0) x[j - 1] += elements[j] * b.vector[j - b.rows.first].re;
      }
    }
    // The harmonics of odd l + m are absent.
    means.resize(degrees.count());
    for (int from = 0; from < degrees.count(); from += 2) {
      for (int to = 0; to < degrees.count(); to += 2) {
        const Real overlap =
            std::inner_product(with_cosine[from].begin(), with_cosine[from].end(), with_cosine[to].begin(), Real(0));
        if (from == to)
          means[from] = overlap;
        else if (abs(overlap) > epsilon<Real>())
          add_mixing<Real>(harmonics[to], from + degrees.m,
                           drive.times(Real(overlap / (lambdas[2][from] - lambdas[2][to]))), 2, 3, degrees, mixing);
      }
    }
  }
};

/// The steps of Potentials, in some precision.
template <class Real, int = vector_bytes>
class PartsOfPotentials {
 public:
  /// The derivatives in the steps spoil so many terms.
  static constexpr int spoilt = 4;

  template <class Given>
  explicit PartsOfPotentials(const std::array<Diagonals<Given>, 3>& steps)
      : steps_{{{steps[0], 4}, {steps[1], 4}, {steps[2], Part::stored}}} {}

  /// The series of the potentials are taken to have ended.
  std::vector<Series<Real>> operator()(const ByFamily<WaveSeries<Real>>& potentials,
                                       const SeriesBasis<Real>& about) const {
    std::vector<Series<Real>> x;
    int terms = 0;
    for (const WaveSeries<Real>& family : potentials) {
      x.insert(x.end(), family.begin(), family.end());
      terms = std::max(terms, family[0].terms());
    }
    for (Series<Real>& series : x) series.resize(terms);
    for (const BandedOperator<Real>& step : steps_) x = step(x, about);
    return x;
  }

 private:
  std::array<BandedOperator<Real>, 3> steps_;
};

}  // namespace teuksep::detail
