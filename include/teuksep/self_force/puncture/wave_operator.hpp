// The wave operator of a metric that is given as series about a point, in any coordinates:
//     E[W] = box W on a scalar,       E[W]_ab = box W_ab + 2 R^c_a^d_b W_cd on a symmetric tensor.
#pragma once

#include <array>
#include <optional>
#include <vector>

#include "teuksep/core/containers.hpp"
#include "teuksep/core/polynomial.hpp"

namespace teuksep::detail {

template <class T>
class WaveOperator {
 public:
  using Series = Polynomial<T>;
  using Field = std::vector<Series>;  ///< one component, or the ten of symmetric_index

  struct Result {
    Field value;
    std::array<Field, 4> gradient;  ///< with its index up
  };

  /// Without a degree for the curvature it acts only on scalars.
  WaveOperator(const Field& metric, std::optional<int> curvature_degree) : inverse(inverse_of(metric)) {
    std::array<Field, 4> slopes;
    for (int c = 0; c < 4; ++c)
      for (const Series& x : metric) slopes[c].push_back(x.derivative(c));
    const int degree = metric[0].degree() - 1;
    for (Field& x : christoffel_) x.assign(10, Series(metric[0].monomials(), degree));
    for (int a = 0; a < 4; ++a) {
      for (int b = a; b < 4; ++b) {
        for (int d = 0; d < 4; ++d) {
          const Series lowered = (at(slopes[a], d, b) + at(slopes[b], d, a) - at(slopes[d], a, b)).times(0.5);
          for (int c = 0; c < 4; ++c) christoffel_[c][symmetric_index(a, b)].add_product(at(inverse, c, d), lowered);
        }
      }
    }
    for (int d = 0; d < 4; ++d) contracted_[d] = gamma(0, 0, d) + gamma(1, 1, d) + gamma(2, 2, d) + gamma(3, 3, d);
    if (curvature_degree) set_curvature(*curvature_degree);
  }

  /// The result is known to two degrees less than the field.
  [[nodiscard]] Result operator()(const Field& w) const {
    Result result;
    const std::array<Field, 4> lowered = gradient_of(w);
    for (int c = 0; c < 4; ++c) {
      result.gradient[c].assign(w.size(), Series(w[0].monomials(), w[0].degree() - 1));
      for (int d = 0; d < 4; ++d)
        for (std::size_t k = 0; k < w.size(); ++k) result.gradient[c][k].add_product(at(inverse, c, d), lowered[d][k]);
    }
    result.value.assign(w.size(), Series(w[0].monomials(), w[0].degree() - 2));
    for (int c = 0; c < 4 && w[0].degree() > 1; ++c) {
      for (std::size_t k = 0; k < w.size(); ++k) {
        result.value[k] += result.gradient[c][k].derivative(c);
        result.value[k].add_product(contracted_[c], result.gradient[c][k]);
      }
      subtract_connection(c, result.gradient[c], result.value);
    }
    if (w.size() > 1 && w[0].degree() > 1) add_curvature(w, result.value);
    return result;
  }

  static const Series& at(const Field& x, int a, int b) { return x[symmetric_index(a, b)]; }

  Field inverse;

 private:
  /// By sweeps, with the time last, since g_tt may vanish.
  static Field inverse_of(Field x) {
    for (int k = 3; k >= 0; --k) {
      const Series pivot = reciprocal(at(x, k, k));
      std::array<Series, 4> column;
      for (int a = 0; a < 4; ++a) column[a] = pivot * at(x, a, k);
      for (int a = 0; a < 4; ++a)
        for (int b = a; b < 4; ++b)
          if (a != k && b != k) x[symmetric_index(a, b)] -= column[a] * at(x, b, k);
      for (int a = 0; a < 4; ++a) x[symmetric_index(a, k)] = a == k ? pivot.times(-1.0) : column[a];
    }
    for (Series& component : x) component = component.times(-1.0);
    return x;
  }

  [[nodiscard]] const Series& gamma(int c, int a, int b) const { return at(christoffel_[c], a, b); }

  /// R^c_(a e b) = d_e Gamma^c_ab - d_b Gamma^c_ae + Gamma^c_ef Gamma^f_ab - Gamma^c_bf Gamma^f_ae, for e < b.
  void set_curvature(int degree) {
    for (int c = 0; c < 4; ++c) {
      for (int a = 0; a < 4; ++a) {
        for (int e = 0; e < 4; ++e) {
          for (int b = e + 1; b < 4; ++b) {
            Series& own = riemann_[c][a][symmetric_index(e, b)];
            own = (gamma(c, a, b).derivative(e) - gamma(c, a, e).derivative(b)).to_degree(degree);
            Series other(own.monomials(), degree);
            for (int f = 0; f < 4; ++f) {
              own.add_product(gamma(c, e, f), gamma(f, a, b));
              other.add_product(gamma(c, b, f), gamma(f, a, e));
            }
            own -= other;
          }
        }
      }
    }
  }

  [[nodiscard]] std::array<Field, 4> gradient_of(const Field& w) const {
    std::array<Field, 4> gradient;
    for (int c = 0; c < 4; ++c) {
      for (const Series& x : w) gradient[c].push_back(x.derivative(c).to_degree(x.degree() - 1));
      subtract_connection(c, w, gradient[c]);
    }
    return gradient;
  }

  /// Takes Gamma^e_ca W_eb + Gamma^e_cb W_ae from each component of a tensor.
  void subtract_connection(int c, const Field& w, Field& from) const {
    for (int a = 0; a < 4 && w.size() > 1; ++a) {
      for (int b = 0; b < 4; ++b) {
        Series sum(w[0].monomials(), from[0].degree());
        for (int e = 0; e < 4; ++e) sum.add_product(gamma(e, c, a), at(w, e, b));
        from[symmetric_index(a, b)].add(a == b ? -2.0 : -1.0, sum);
      }
    }
  }

  void add_curvature(const Field& w, Field& to) const {
    for (int c = 0; c < 4; ++c) {
      for (int e = 0; e < 4; ++e) {
        Series mixed(w[0].monomials(), to[0].degree());
        for (int d = 0; d < 4; ++d) mixed.add_product(at(inverse, e, d), at(w, c, d));
        const std::array<Series, 2> signed_twice{mixed.times(2.0), mixed.times(-2.0)};
        for (int a = 0; a < 4; ++a)
          for (int b = a; b < 4; ++b)
            if (e != b)
              to[symmetric_index(a, b)].add_product(riemann_[c][a][symmetric_index(e, b)], signed_twice[e < b ? 0 : 1]);
      }
    }
  }

  std::array<Field, 4> christoffel_;  // [c][a, b]
  std::array<Series, 4> contracted_;  // Gamma^c_cd
  std::array<std::array<std::array<Series, 10>, 4>, 4> riemann_;
};

}  // namespace teuksep::detail
