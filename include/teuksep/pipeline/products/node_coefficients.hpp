// The coefficients of the factors' terms at one radius and a pack of Gauss nodes. All columns share them.
//
// Each is a sum of numbers times pieces. Most pieces are multiples of others or of their conjugates, so only the
// distinct ones are evaluated. Real and imaginary parts are kept apart, since many of them vanish.
#pragma once

#include "teuksep/pipeline/linear/linear.hpp"
#include "teuksep/pipeline/products/node_harmonics.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class NodeCoefficients {
  using Z = ComplexPack<Real>;

 public:
  /// The real part of distinct piece k has the number 2 k, and its imaginary part 2 k + 1.
  struct Part {
    Real weight;
    int number, coefficient = 0;
  };
  /// A real function, which is zero if it is empty.
  using Parts = std::vector<Part>;

  /// Adds weight times a piece to re + i im. The piece is not zero, and outlives this.
  void add(const Piece<Real>& x, const Split<Real>& weight, Parts& re, Parts& im) {
    std::vector<int>& alike =
        alike_[{std::min(x.zeta, x.zeta_bar), std::max(x.zeta, x.zeta_bar), std::abs(x.sines), x.delta, x.degree()}];
    Split<Real> ratio{1, 0};
    int function = -1;
    int sign = 1;  // -1 if it is a multiple of the conjugate
    for (const int k : alike)
      if (function < 0 && x.is_multiple_of(*functions_[k].piece, ratio)) function = k;
    for (const int k : alike)
      if (function < 0 && x.is_multiple_of(*functions_[k].piece, ratio, true)) function = k, sign = -1;
    if (function < 0) {
      alike.push_back(function = static_cast<int>(functions_.size()));
      const Scale scale{x.zeta, x.zeta_bar, std::abs(x.sines)};
      if (index_in(scales_, scale) == scales_.size()) scales_.push_back(scale);
      functions_.push_back({&x, x.degree(), static_cast<int>(index_in(scales_, scale))});
      polynomial_size_ += x.degree() + 1;
    }
    const Split<Real> w = ratio * weight;
    const Piece<Real>& piece = *functions_[function].piece;
    if (piece.has(&Split<Real>::re)) add(re, 2 * function, w.re), add(im, 2 * function, w.im);
    if (piece.has(&Split<Real>::im)) add(re, 2 * function + 1, -sign * w.im), add(im, 2 * function + 1, sign * w.re);
  }

  /// Makes the next coefficient, which is not zero.
  void append(const Parts& parts) {
    const int coefficient = static_cast<int>(first_parts_.size());
    for (const Part& x : parts)
      (&x == parts.data() ? first_parts_ : other_parts_).push_back({x.weight, x.number, coefficient});
  }

  [[nodiscard]] std::size_t size() const { return first_parts_.size(); }

  [[nodiscard]] double operations() const {
    return static_cast<double>(4 * polynomial_size_ + 2 * functions_.size() + first_parts_.size() +
                               2 * other_parts_.size());
  }

  /// The polynomials in cos(theta), one after the other, for each radius of a pack.
  Table<const Split<Real>> prepare(const PackData<Real>& pack, std::vector<Split<Real>>& memory) const {
    memory.resize(polynomial_size_ * pack.count);
    Table<Split<Real>> out{memory.data(), polynomial_size_};
    std::vector<Z> polynomial;
    for (const Function& x : functions_) {
      if (std::ssize(polynomial) <= x.degree) polynomial.resize(x.degree + 1);
      x.piece->evaluate(pack, polynomial.data());
      for (int n = 0; n <= x.degree; ++n, ++out.data)
        for (int lane = 0; lane < pack.count; ++lane) *out[lane] = get_lane<Real>(polynomial[n], lane);
    }
    return {memory.data(), polynomial_size_};
  }

  /// The coefficients come first in `values`.
  void evaluate(const Real& r, const Real& a, const NodePack<Real>& nodes, const Split<Real>* polynomials,
                std::vector<Pack<Real>>& values) const {
    values.resize(first_parts_.size() + 2 * functions_.size() + 2 * scales_.size());
    Pack<Real>* c = values.data();
    Pack<Real>* functions = c + first_parts_.size();
    const Table<Pack<Real>> scales{functions + 2 * functions_.size(), 2};
    const Z over_zeta = Z{broadcast(r), -a * nodes.cos}.inverse();
    Pack<Real>* out = scales.data;
    for (const Scale& x : scales_) {
      Z scale{pack_power<Real>(nodes.sin, x.sines)};
      for (int n = 0; n < x.zeta; ++n) scale.assign(scale * over_zeta);
      for (int n = 0; n < x.zeta_bar; ++n) scale.assign(scale * over_zeta.conjugate());
      *out++ = scale.re;
      *out++ = scale.im;
    }
    out = functions;
    const Pack<Real> cos = nodes.cos;
    for (const Function& x : functions_) {
      Z sum{broadcast(polynomials[x.degree].re), broadcast(polynomials[x.degree].im)};
      for (int n = x.degree - 1; n >= 0; --n)
        sum.assign({sum.re * cos + polynomials[n].re, sum.im * cos + polynomials[n].im});
      sum.assign(sum * Z{scales[x.scale][0], scales[x.scale][1]});
      *out++ = sum.re;
      *out++ = sum.im;
      polynomials += x.degree + 1;
    }
    out = c;
    for (const Part& x : first_parts_) *out++ = functions[x.number] * x.weight;
    for (const Part& x : other_parts_) c[x.coefficient] += functions[x.number] * x.weight;
  }

 private:
  /// sin(theta)^sines / (zeta^zeta zetabar^zeta_bar).
  struct Scale {
    int zeta, zeta_bar, sines;

    bool operator==(const Scale&) const = default;
  };
  /// One of the distinct pieces.
  struct Function {
    const Piece<Real>* piece;
    int degree, scale;
  };

  /// Weights that cancel up to rounding leave nothing, as those of Im(c + conj(c)) do.
  static void add(Parts& parts, int number, const Real& weight) {
    Real sum = weight;
    std::erase_if(parts, [&](const Part& x) {
      if (x.number == number) sum += x.weight;
      return x.number == number;
    });
    if (!(abs(sum) <= 2 * epsilon<Real>() * abs(weight))) parts.push_back({sum, number});
  }

  std::vector<Function> functions_;
  std::vector<Part> first_parts_, other_parts_;
  std::map<Indices, std::vector<int>> alike_;  // the functions with the same powers and degree
  std::vector<Scale> scales_;
  std::ptrdiff_t polynomial_size_ = 0;
};

}  // namespace teuksep::detail
