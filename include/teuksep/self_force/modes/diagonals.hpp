// A linear operator at one (m, omega), as banded matrices in l:
//     output[row]_l = sum of value_l r^power d^derivative / dr^derivative input[column]_(l + offset).
#pragma once

#include "teuksep/pipeline/linear/linear.hpp"
#include "teuksep/self_force/modes/parts.hpp"
#include "teuksep/spheroidal/harmonic.hpp"

namespace teuksep::detail {

/// The harmonics l = m, ..., last of one m >= 0, at any spin weight.
struct Degrees {
  int m, last;

  [[nodiscard]] int count() const { return last - m + 1; }
};

struct DiagonalKey {
  int column, derivative, offset;
  int row, power;

  friend auto operator<=>(const DiagonalKey&, const DiagonalKey&) = default;
};

/// The values are by l - m.
template <class Real>
using Diagonals = std::map<DiagonalKey, std::vector<Split<Real>>>;

/// The matrices of the ladder, the sines and the powers of the cosine in a piece, each computed once.
template <class Real>
class AngularMatrices {
 public:
  using Matrix = std::map<int, std::vector<Real>>;  ///< by offset and row

  /// A product needs rows beyond those that are kept.
  explicit AngularMatrices(Degrees degrees) : m_(degrees.m), rows_(degrees.count() + 16) {}

  const Matrix& of(int spin, int inner, int outer, int sines, int cosines) {
    const Indices key{spin, inner, outer, sines, cosines};
    if (const Matrix* known = value_at(matrices_, key)) return *known;
    const int reached = spin + inner + outer + sines;
    const int step = sines < 0 ? -1 : 1;
    Matrix result;
    if (cosines > 0) {
      result = product(tridiagonal(reached, 0), of(spin, inner, outer, sines, cosines - 1));
    } else if (sines != 0) {
      result = product(tridiagonal(reached - step, step), of(spin, inner, outer, sines - step, 0));
    } else {
      for (int l = m_; l < m_ + rows_; ++l)
        result[0].push_back(l < std::abs(spin) ? Real(0) : ladder_word<Real>(spin, inner, outer, l));
    }
    return matrices_[key] = std::move(result);
  }

 private:
  /// The cosine, or the sine that takes this step in spin.
  const Matrix& tridiagonal(int spin, int step) {
    Matrix& x = factors_[{spin, step}];
    for (int offset = -1; offset <= 1; ++offset)
      for (int l = m_ + std::ssize(x[offset]); l < m_ + rows_; ++l)
        x[offset].push_back(step == 0 ? cos_element<Real>(spin, m_, l, l + offset)
                                      : sin_element<Real>(spin, step, m_, l, l + offset));
    return x;
  }

  [[nodiscard]] Matrix product(const Matrix& x, const Matrix& y) const {
    Matrix z;
    for (const auto& [first, left] : x) {
      for (const auto& [second, right] : y) {
        std::vector<Real>& sum = z.try_emplace(first + second, rows_).first->second;
        for (int row = std::max(0, -first); row < rows_ - std::max(0, first); ++row)
          sum[row] += left[row] * right[row + first];
      }
    }
    return z;
  }

  int m_, rows_;
  std::map<Indices, Matrix> matrices_, factors_;
};

/// An output that has zeta or Delta as a divisor is multiplied by it. `wants` can leave outputs out.
template <class Real>
Diagonals<Real> diagonals_of(const ExactOperator& exact, const Kerr<Real>& kerr, const Real& omega, Degrees degrees,
                             const std::function<bool(int row)>& wants = {}) {
  Diagonals<Real> result;
  AngularMatrices<Real> angular(degrees);
  const std::array<Real, 3> delta{kerr.a() * kerr.a(), -2 * kerr.mass(), 1};
  for (int row = 0; row < std::ssize(exact.outputs); ++row) {
    if (wants && !wants(row)) continue;
    const Program& program = exact.outputs[row];
    LinearForm<Real> form(program.root, kerr);
    const RhoPowers poles = form.poles();
    int least_delta = 0;
    for (const Piece<Real>& x : form.pieces) least_delta = std::min(least_delta, x.delta);
    for (Piece<Real>& x : form.pieces) {
      x.widen(poles.first, poles.second, kerr.a());
      const Atom& atom = program.atoms[x.atom];
      const int column = static_cast<int>(index_in(exact.inputs, atom.field));
      const Split<Real> rate = frequency_factor<Real>(x.d_u, x.d_phi, {degrees.m, Complex<Real>(omega)}, kerr.a());
      for (int cosines = 0; cosines <= x.degree(); ++cosines) {
        std::vector<Split<Real>> in_r = x.numerator[cosines];
        for (int k = least_delta; k < x.delta; ++k) {
          const std::vector<Split<Real>> old = std::exchange(in_r, std::vector<Split<Real>>(in_r.size() + 2));
          for (std::size_t n = 0; n < 3 * old.size(); ++n) in_r[n / 3 + n % 3].add_product(delta[n % 3], old[n / 3]);
        }
        for (int power = 0; power < std::ssize(in_r); ++power) {
          const Split<Real> factor = rate * in_r[power];
          if (factor.re == 0 && factor.im == 0) continue;
          for (const auto& [offset, band] : angular.of(atom.spin, x.inner, x.outer, x.sines, cosines)) {
            auto& values = result.try_emplace({column, x.d_r, offset, row, power}, degrees.count()).first->second;
            for (int k = 0; k < degrees.count(); ++k) values[k].add_product(band[k], factor);
          }
        }
      }
    }
  }
  return result;
}

/// From the ten parts of a complex X to the stored ones of X + bar(X). `k` is the polar label on a lattice.
template <class Real>
Diagonals<Real> with_conjugate(const Diagonals<Real>& ten, int k) {
  Diagonals<Real> result;
  for (const auto& [from, values] : ten) {
    DiagonalKey key = from;
    key.row = Part::partner_of(from.row);
    const int spin = metric_parts[key.row].weight().spin();
    std::vector<Split<Real>>& sum = result.try_emplace(key, values.size()).first->second;
    for (int n = 0; n < std::ssize(values); ++n) {
      const int mirrored = parity(spin + n + k);
      sum[n].add_product(Real(spin == 0 ? 1 + mirrored : key.row == from.row ? 1 : mirrored), values[n]);
    }
  }
  return result;
}

/// Adds factor b_j, of a harmonic with this l, to what the input `column` gives the output `row`.
template <class Real>
void add_mixing(const Eigenpair<Real>& b, int l, const Split<Real>& factor, int column, int row, Degrees degrees,
                Diagonals<Real>& to) {
  for (int j = b.rows.first; j <= std::min(b.rows.last, degrees.last); ++j)
    if (const Real& weight = b.vector[j - b.rows.first].re; abs(weight) > epsilon<Real>() / 4)
      to.try_emplace({column, 0, l - j, row, 0}, degrees.count())
          .first->second[j - degrees.m]
          .add_product(weight, factor);
}

}  // namespace teuksep::detail
