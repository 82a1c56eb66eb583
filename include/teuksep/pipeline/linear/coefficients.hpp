// The coefficients of a linear form at the working precision: polynomials in cos(theta) and r.
#pragma once

#include "teuksep/core/perturbation.hpp"
#include "teuksep/pipeline/frame.hpp"
#include "teuksep/pipeline/scheduling/scheduling.hpp"

namespace teuksep::detail {

template <class Real>
Real to_real(const Rational& x) {
  const auto rounded = [](Rational::Integer n) -> Real {
    constexpr long long base = 1LL << 43;
    const auto part = [](Rational::Integer k) { return Real(static_cast<long long>(k)); };
    return -base < n && n < base ? part(n)
                                 : (part(n / base / base) * base + part(n / base % base)) * base + part(n % base);
  };
  return rounded(x.numerator()) / rounded(x.denominator());
}

/// Whether one coefficient can stand for a multiple of it. At a tiny spin, the smaller may underflow at the nodes.
template <class Real>
bool is_safe_ratio(const Real& size) {
  return size > 1e-30 && size < 1e30;
}

template <class Real, int = vector_bytes>
struct Piece : PieceShape {
  std::vector<std::vector<Split<Real>>> numerator;  ///< [power of cos(theta)][power of r]
  std::int64_t label = 0;                           ///< tells it from the other pieces of a source, nearly always

  Piece(const ExactPiece& exact, const Kerr<Real>& kerr) : PieceShape(exact), numerator(1) {
    using enum Scalar;
    const Real root_two = root<Real>(2);
    for (const auto& term : exact.numerator.terms()) {
      const Monomial& n = term.first;
      Real value = to_real<Real>(term.second) * integer_power(kerr.a(), n[spin] + n[a_cos]) *
                   integer_power(kerr.mass(), n[mass]) * integer_power(detail::pi<Real>(), n[Scalar::pi]);
      if (n[sqrt2] == 1) value *= root_two;
      if (value != 0) (n[i] == 1 ? at(n[a_cos], n[radius]).im : at(n[a_cos], n[radius]).re) += value;
    }
  }

  [[nodiscard]] int degree() const { return static_cast<int>(numerator.size()) - 1; }
  /// How far the piece moves l, but for its poles.
  [[nodiscard]] int reach() const { return degree() + angular_reach(); }

  /// The same without the powers of a cos(theta) that come at the cost of a power of r, as they do in zeta.
  [[nodiscard]] int undamped_reach() const {
    std::ptrdiff_t in_r = 0;
    std::ptrdiff_t in_both = 0;
    for (int n = 0; n <= degree(); ++n) {
      in_r = std::max(in_r, std::ssize(numerator[n]));
      if (!numerator[n].empty()) in_both = std::max(in_both, n + std::ssize(numerator[n]));
    }
    return static_cast<int>(in_both - in_r) + angular_reach();
  }

  [[nodiscard]] bool is_zero() const { return numerator.back().empty(); }

  /// False if the real or the imaginary part of the coefficient plainly vanishes.
  [[nodiscard]] bool has(Real Split<Real>::*part) const {
    for (const std::vector<Split<Real>>& in_r : numerator)
      for (const Split<Real>& z : in_r)
        if (z.*part != 0) return true;
    return zeta != zeta_bar;
  }

  /// Whether the coefficient is a number times that of another piece, or times its conjugate, term by term and up to
  /// rounding. If so, sets the ratio. Neither is zero.
  bool is_multiple_of(const Piece& other, Split<Real>& ratio, bool conjugate = false) const {
    const auto taken = [&](const Split<Real>& z) { return conjugate ? z.conjugate() : z; };
    const auto size = [](const Split<Real>& z) { return Real(abs(z.re) + abs(z.im)); };
    const Real scale = size(other.numerator.back().back());
    if ((conjugate ? zeta_bar : zeta) != other.zeta || (conjugate ? zeta : zeta_bar) != other.zeta_bar ||
        std::abs(sines) != std::abs(other.sines) || delta != other.delta || degree() != other.degree() ||
        !(scalars == other.scalars) || scale == 0)
      return false;
    const Split<Real> q = numerator.back().back().times(Real(1 / scale)) *
                          taken(other.numerator.back().back()).times(Real(1 / scale)).inverse();
    if (!is_safe_ratio(size(q))) return false;
    for (int n = 0; n <= degree(); ++n) {
      if (numerator[n].size() != other.numerator[n].size()) return false;
      for (std::size_t k = 0; k < numerator[n].size(); ++k)
        if (!(size(numerator[n][k] - q * taken(other.numerator[n][k])) <= 2 * epsilon<Real>() * size(numerator[n][k])))
          return false;
    }
    ratio = q;
    return true;
  }

  /// Puts the piece over zeta^i zetabar^j.
  void widen(int i, int j, const Real& a) {
    while (zeta < i || zeta_bar < j) {
      const Split<Real> slope{0, zeta < i ? Real(-a) : a};
      ++(zeta < i ? zeta : zeta_bar);
      std::vector<std::vector<Split<Real>>> old(1);
      old.swap(numerator);
      for (int n = 0; n < std::ssize(old); ++n) {
        for (int k = 0; k < std::ssize(old[n]); ++k) {
          at(n, k + 1) += old[n][k];
          if (a != 0) at(n + 1, k) += old[n][k] * slope;
        }
      }
    }
  }

  /// Writes the coefficient of each power of cos(theta), with Delta and the user's scalars.
  void evaluate(const PackData<Real>& pack, ComplexPack<Real>* out) const {
    const Pack<Real> scale = pack.scale_of(*this);
    const Pack<Real> r = pack.r;
    ComplexPack<Real>* to = out;
    for (const std::vector<Split<Real>>& in_r : numerator) {
      Pack<Real> re{};
      Pack<Real> im{};
      for (auto c = in_r.rbegin(); c != in_r.rend(); ++c) {
        re = re * r + c->re;
        im = im * r + c->im;
      }
      (to++)->assign({re * scale, im * scale});
    }
    if (pack.run != 0) perturb(pack, {1, 0}, out);
  }

  /// Adds a rerun's change to the coefficients, times a factor. The rounding error of a polynomial is set by its terms.
  void perturb(const PackData<Real>& pack, const Split<Real>& factor, ComplexPack<Real>* values) const {
    const Pack<Real> scale = pack.scale_of(*this);
    for (std::size_t n = 0; n < numerator.size(); ++n) {
      Pack<Real> terms{};
      for (std::size_t k = numerator[n].size(); k-- > 0;)
        terms = terms * Lanes<Real>::magnitude(pack.r) + Real(abs(numerator[n][k].re) + abs(numerator[n][k].im));
      values[n].add_product(Pack<Real>(terms * scale),
                            factor * noise(epsilon<Real>(), {pack.run, label, static_cast<std::int64_t>(n)}));
    }
  }

 private:
  Split<Real>& at(std::size_t n, std::size_t k) {
    if (numerator.size() <= n) numerator.resize(n + 1);
    if (numerator[n].size() <= k) numerator[n].resize(k + 1);
    return numerator[n][k];
  }
};

/// Two bounds on how far a function on the sphere reaches in l. Past `numerator`, its coefficients fall as those of
/// 1 / zeta^poles do, and past `undamped` as those of 1 / zeta^order.
struct Reach {
  int numerator = 0, poles = 0;
  int undamped = 0, order = 0;
};

template <class Real, int = vector_bytes>
struct LinearForm {
  int spin = 0;
  std::vector<Piece<Real>> pieces;

  LinearForm(const ExactForm& exact, const Kerr<Real>& kerr) : spin(exact.spin) {
    for (const ExactPiece& piece : exact.pieces) {
      const std::int64_t label = (std::ssize(exact.pieces) * 1009 + std::ssize(pieces)) * 1009 + piece.atom;
      pieces.emplace_back(piece, kerr).label = label;
    }
  }

  /// The highest powers of 1 / zeta and of its conjugate.
  [[nodiscard]] RhoPowers poles() const {
    RhoPowers most;
    for (const Piece<Real>& x : pieces) most = {std::max(most.first, x.zeta), std::max(most.second, x.zeta_bar)};
    return most;
  }

  /// For atoms that end at these l.
  [[nodiscard]] Reach reach(const std::vector<int>& lasts) const {
    Reach most;
    for (const Piece<Real>& x : pieces) {
      const int poles = std::max({0, x.zeta, x.zeta_bar});
      const int zeros = std::max(0, -x.zeta) + std::max(0, -x.zeta_bar);
      most = {std::max(most.numerator, lasts[x.atom] + x.reach() + zeros), std::max(most.poles, poles),
              std::max(most.undamped, lasts[x.atom] + x.undamped_reach()),
              std::max(most.order, poles + zeros + x.degree())};
    }
    return most;
  }
};

/// (-i omega)^d_u (i a m)^d_phi.
template <class Real>
Split<Real> frequency_factor(int d_u, int d_phi, const Frequency<Real>& frequency, const Real& a) {
  using Value = Complex<Real>;
  return split<Real>(integer_power<Value>(Value(0, -1) * frequency.omega, d_u) *
                     integer_power<Value>(Value(Real(0), Real(a * frequency.m)), d_phi));
}

}  // namespace teuksep::detail
