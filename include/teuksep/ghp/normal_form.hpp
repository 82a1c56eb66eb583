// Expressions with their derivatives in a fixed order: in GHP form, in Held form and in coordinates.
#pragma once

#include "teuksep/ghp/expression.hpp"

namespace teuksep::detail {

Collected collect(const Graph& x, DerivativeBasis basis);
Collected collect_integral(const Graph& x);

}  // namespace teuksep::detail

namespace teuksep::ghp {

/// An expression that is fully expanded and collected. It can be used as any other.
template <int P, int Q>
class NormalForm : public OfWeight<P, Q> {
 public:
  explicit NormalForm(const detail::Collected& form) : graph_(form.graph), size_(form.size) {}

  /// Whether no term is left. For the result of held() this decides whether the expression vanishes.
  [[nodiscard]] bool is_zero() const { return size_ == 0; }
  /// The number of terms.
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] const detail::Graph& graph() const { return graph_; }

  /// Whether the two are equal as functions.
  friend bool operator==(const NormalForm& x, const NormalForm& y) {
    return detail::collect((x - y).graph(), detail::DerivativeBasis::held).size == 0;
  }

 private:
  detail::Graph graph_;
  std::size_t size_;
};

}  // namespace teuksep::ghp

namespace teuksep::detail {

template <ghp::Weighted E>
ghp::NormalForm<E::p, E::q> normal_form(const E& x, DerivativeBasis basis) {
  return ghp::NormalForm<E::p, E::q>(collect(x.graph(), basis));
}

}  // namespace teuksep::detail

namespace teuksep::ghp {

/// The canonical form: Held's derivatives of the fields, times Laurent polynomials in rho and its conjugate.
template <Weighted E>
NormalForm<E::p, E::q> held(const E& x) {
  return detail::normal_form(x, detail::DerivativeBasis::held);
}

/// GHP derivatives in the order thorn, thorn', edth, edth'. Not canonical: the GHP scalars are not independent.
template <Weighted E>
NormalForm<E::p, E::q> standard_order(const E& x) {
  return detail::normal_form(x, detail::DerivativeBasis::ghp);
}

/// Derivatives along r, u and phi, and ladder operators. Not canonical: the last three are not independent.
template <Weighted E>
NormalForm<E::p, E::q> in_coordinates(const E& x) {
  return detail::normal_form(x, detail::DerivativeBasis::coordinates);
}

}  // namespace teuksep::ghp

#ifndef TEUKSEP_COMPILED
#include "teuksep/ghp/normal_form-inl.hpp"
#endif
