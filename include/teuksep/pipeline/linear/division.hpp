// The two ways to divide modes by powers of zeta = r - i a cos(theta) and its conjugate.
#pragma once

#include "teuksep/fourier/series.hpp"
#include "teuksep/pipeline/options.hpp"
#include "teuksep/pipeline/scheduling/scheduling.hpp"

namespace teuksep::detail {

/// cos(theta) at one (s, m). Index k is the row l = first + k, and `padding` rows of zeros come before the first.
template <class Real, int = vector_bytes>
class CosMatrix {
 public:
  struct Row {
    Real below, diagonal;
  };

  CosMatrix() = default;
  CosMatrix(int s, int m, int rows, int padding) : rows_(padding), padding_(padding) {
    for (int l = lowest_l(s, m); rows-- > 0; ++l)
      rows_.push_back({cos_element<Real>(s, m, l, l - 1), cos_element<Real>(s, m, l, l)});
  }
  [[nodiscard]] const Row* data() const { return rows_.data() + padding_; }
  /// With the padding.
  [[nodiscard]] int size() const { return static_cast<int>(rows_.size()); }

 private:
  std::vector<Row> rows_;
  int padding_ = 0;
};

/// zeta is tridiagonal in l, and the real part of each pivot exceeds r, so elimination needs no exchanges. Each row
/// waits for the one before it, so the rows are eliminated from both ends at once, and meet in the middle.
template <class Real, int = vector_bytes>
class TridiagonalDivision {
  using Z = ComplexPack<Real>;

 public:
  void factorise(const CosMatrix<Real>& cos, int size, const Pack<Real>& r, const Real& a) {
    steps_.resize(size);
    Step* steps = steps_.data();
    const auto* x = cos.data();
    // `before` couples row k to the last that was eliminated, whose inverse pivot is replaced, and `after` to the next.
    const auto eliminate = [&](int k, const Real& before, const Real& after, Z& inverse) {
      const Real square = before * before;
      inverse.assign(Z{r + square * inverse.re, square * inverse.im - Real(a * x[k].diagonal)}.inverse());
      steps[k].inverse.assign(inverse);
      steps[k].inward.assign({-before * inverse.im, before * inverse.re});
      steps[k].outward.assign({-after * inverse.im, after * inverse.re});
    };
    const int middle = size / 2;
    Z low;
    Z high;
    for (int k = 0, j = size - 1; k < middle; ++k, --j) {
      eliminate(k, a * x[k].below, a * x[k + 1].below, low);
      if (j > middle) eliminate(j, a * x[j + 1].below, a * x[j].below, high);
    }
    // The middle pivot is r - i a X + below^2 low + above^2 high, as if one neighbour had the coupling 1.
    const Real below = a * x[middle].below;
    const Real above = a * x[middle + 1].below;
    Z both = low.times(Real(below * below)) + high.times(Real(above * above));
    eliminate(middle, 1, above, both);
    steps[middle].inward.assign(steps[middle].inward.times(below));
  }

  void divide(Z* f, int zeta, int zeta_bar) const {
    for (int n = 0; n < zeta; ++n) solve<false>(f);
    for (int n = 0; n < zeta_bar; ++n) solve<true>(f);
  }

 private:
  /// The inverse pivot, and the same times the coupling to each neighbour. The middle row has the lower one first.
  struct Step {
    Z inverse, inward, outward;
  };

  template <bool Conjugate>
  void solve(Z* f) const {
    const auto own = [](const Z& z) { return Conjugate ? z.conjugate() : z; };
    const Step* steps = steps_.data();
    const int size = static_cast<int>(steps_.size());
    const int middle = size / 2;
    const auto inwards = [&](int k, Z& previous) {
      Z next = own(steps[k].inverse) * f[k];
      next.add_product(own(steps[k].inward), previous);
      previous.assign(next);
      f[k].assign(next);
    };
    const auto outwards = [&](int k, Z& previous) {
      Z next = f[k];
      next.add_product(own(steps[k].outward), previous);
      previous.assign(next);
      f[k].assign(next);
    };
    Z low;
    Z high;
    for (int k = 0, j = size - 1; k < middle; ++k, --j) {
      inwards(k, low);
      if (j > middle) inwards(j, high);
    }
    inwards(middle, low);
    outwards(middle, high);
    low.assign(high);
    for (int k = middle - 1, j = middle + 1; k >= 0; --k, ++j) {
      outwards(k, low);
      if (j < size) outwards(j, high);
    }
  }

  std::vector<Step> steps_;
};

/// Multiplies by zeta, or with -a by its conjugate. The row after the last must be zero.
template <class Real>
void multiply_by_zeta(const CosMatrix<Real>& cos, int size, const Pack<Real>& r, const Real& a, ComplexPack<Real>* f) {
  const auto* x = cos.data();
  ComplexPack<Real> previous;
  for (int k = 0; k < size; ++k) {
    ComplexPack<Real> mixed = previous.times(x[k].below);
    mixed.add_product(x[k].diagonal, f[k]);
    mixed.add_product(x[k + 1].below, f[k + 1]);
    previous.assign(f[k]);
    f[k].assign({r * previous.re + a * mixed.im, r * previous.im - a * mixed.re});
  }
}

template <class Real>
int fourier_order(const Fourier& fourier, const Kerr<Real>& kerr, const Real& r, int power) {
  if (power == 0) return 0;
  return fourier.order ? *fourier.order
                       : FourierSeries<Real>::least_order(kerr, r, power, power, Real(*fourier.tolerance));
}

/// The coefficients of Y_L0 in F[Sigma^-power, order] for L = 0, 2, 4, ...
template <class Real>
std::vector<Pack<Real>> sigma_harmonics(const Real& a, const Pack<Real>& r, int power, int order) {
  std::vector<Pack<Real>> packs(order / 2 + 1);
  for (int lane = 0; lane < Lanes<Real>::width; ++lane) {
    const std::vector<Real> c =
        cosines_to_harmonics<Real>(sigma_coefficients(a, Lanes<Real>::get(r, lane), power, order));
    for (int n = 0; 2 * n <= order; ++n) Lanes<Real>::set(packs[n], lane, c[2 * n]);
  }
  return packs;
}

/// The couplings of Y_L0 with sY_lm, shared among the kernels of a plan.
template <class Real, int = vector_bytes>
class SigmaCouplings {
 public:
  void prepare(int s, int m, int last, int order) {
    Couplings& table = tables_[{s, m}];
    if (std::ssize(table) <= last) table.resize(last + 1);
    for (int l = lowest_l(s, m); l <= last; ++l)
      while (2 * std::ssize(table[l]) <= order)
        table[l].push_back(coupling_family<Real>(0, 2 * static_cast<int>(table[l].size()), 0, s, l, m));
  }

  /// Adds the series times f to `product`. Both start at the lowest l.
  void multiply(int s, int m, const std::vector<Pack<Real>>& series, const ComplexPack<Real>* f, int last,
                ComplexPack<Real>* product) const {
    const Couplings& table = tables_.at({s, m});
    const int first = lowest_l(s, m);
    for (int l = first; l <= last; ++l) {
      for (int n = static_cast<int>(series.size()) - 1; n >= 0; --n) {
        const CouplingFamily<Real>& family = table[l][n];
        const ComplexPack<Real> term = f[l - first].times(series[n]);
        for (int j = std::max(first, family.first); j <= family.last(); ++j)
          product[j - first].add_product(family.values[j - family.first], term);
      }
    }
  }

 private:
  using Couplings = std::vector<std::vector<CouplingFamily<Real>>>;
  std::map<Indices, Couplings> tables_;
};

}  // namespace teuksep::detail
