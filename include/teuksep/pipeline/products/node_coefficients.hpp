// The coefficients of the factors' pieces at one Gauss node. All groups share them.
#pragma once

#include "teuksep/harmonics/gauss.hpp"
#include "teuksep/pipeline/linear/linear.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class NodeCoefficients {
  using Z = ComplexPack<Real>;

 public:
  /// The piece must outlive this.
  void add(const Piece<Real>& x) {
    const int scale = scales_.number({x.zeta, x.zeta_bar, std::abs(x.sines)});
    coefficients_.push_back({&x, x.degree(), scale});
    polynomial_size_ += x.degree() + 1;
  }

  /// The polynomials in cos(theta) at a pack of radii, one after the other.
  void prepare(const PackData<Real>& pack, List<Z>& polynomials) const {
    polynomials.resize(polynomial_size_);
    Z* out = polynomials.data();
    for (const Coefficient& x : coefficients_) {
      x.piece->evaluate(pack, out);
      out += x.degree + 1;
    }
  }

  void evaluate(const PackData<Real>& pack, const Real& a, const GaussNode<Real>& node, const Z* polynomials,
                List<Z>& values) const {
    const Z over_zeta = Z{pack.r, broadcast<Real>(-a * node.cos)}.inverse();
    List<Z> scales(scales_.size());
    for (const auto& entry : scales_) {
      const Indices& powers = entry.first;
      Z scale{broadcast(integer_power(node.sin, powers[2]))};
      for (int n = 0; n < powers[0] + powers[1]; ++n)
        scale = scale * (n < powers[0] ? over_zeta : over_zeta.conjugate());
      scales[entry.second] = scale;
    }
    values.resize(coefficients_.size());
    Z* out = values.data();
    const Real cos = node.cos;
    for (const Coefficient& x : coefficients_) {
      Z sum = polynomials[x.degree];
      for (int n = x.degree - 1; n >= 0; --n) sum = sum.times(cos) + polynomials[n];
      *out++ = sum * scales[x.scale];
      polynomials += x.degree + 1;
    }
  }

 private:
  struct Coefficient {
    const Piece<Real>* piece;
    int degree, scale;
  };

  List<Coefficient> coefficients_;
  Map<Indices, int> scales_;  // numbers the distinct powers of 1 / zeta, its conjugate and sin(theta)
  std::size_t polynomial_size_ = 0;
};

}  // namespace teuksep::detail
