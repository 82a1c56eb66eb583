// The frequencies of a bound orbit: omega = m Omega_phi + k Omega_theta + n Omega_r.
#pragma once

#include "teuksep/core/limits.hpp"
#include "teuksep/core/real.hpp"

namespace teuksep {

/// The label of the modes at one frequency of a lattice.
struct LatticePoint {
  int m = 0, k = 0, n = 0;  ///< omega = m Omega_phi + k Omega_theta + n Omega_r

  /// Labels add as frequencies do, and can be printed.
  friend constexpr LatticePoint operator+(const LatticePoint& x, const LatticePoint& y) {
    return {x.m + y.m, x.k + y.k, x.n + y.n};
  }
  friend constexpr LatticePoint operator-(const LatticePoint& x) { return {-x.m, -x.k, -x.n}; }
  friend constexpr auto operator<=>(const LatticePoint&, const LatticePoint&) = default;
  friend std::ostream& operator<<(std::ostream& out, const LatticePoint& x) {
    return out << "(m, k, n) = (" << x.m << ", " << x.k << ", " << x.n << ')';
  }
};

/// The fundamental frequencies. That of a motion which is absent can be anything.
template <RealNumber Real>
struct Lattice {
  Real phi = 0, theta = 0, r = 0;  ///< Omega_phi, Omega_theta and Omega_r

  /// The frequency of a label. It is not inlined, so that it rounds alike wherever it is called.
  [[nodiscard, gnu::noinline]] Real omega(const LatticePoint& x) const { return x.m * phi + x.k * theta + x.n * r; }

  friend bool operator==(const Lattice&, const Lattice&) = default;
};

namespace detail {

/// The size of the terms of a frequency, which sets its rounding.
template <class Real>
Real size_of_terms(const Lattice<Real>& lattice, const LatticePoint& x) {
  return abs(Real(x.m * lattice.phi)) + abs(Real(x.k * lattice.theta)) + abs(Real(x.n * lattice.r));
}

}  // namespace detail

}  // namespace teuksep
