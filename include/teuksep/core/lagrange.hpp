// Lagrange's polynomials, L_j(x) = product over i != j of (x - x_i) / (x_j - x_i).
#pragma once

#include <algorithm>
#include <span>
#include <vector>

namespace teuksep::detail {

inline constexpr std::size_t no_node = -1;

/// The first terms of the Taylor series of L_j about a point. The node `skipped` is left out, and its L_j is zero.
template <class Real>
void lagrange_terms(std::span<const Real> nodes, std::size_t j, const Real& at, std::size_t skipped,
                    std::span<Real> terms) {
  std::fill(terms.begin(), terms.end(), Real(0));
  if (j == skipped) return;
  terms[0] = 1;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    if (i == j || i == skipped) continue;
    const Real step = nodes[j] - nodes[i];
    for (std::size_t k = terms.size() - 1; k > 0; --k) terms[k] = (terms[k - 1] + (at - nodes[i]) * terms[k]) / step;
    terms[0] *= (at - nodes[i]) / step;
  }
}

/// Every L_j at a point.
template <class Real>
std::vector<Real> lagrange_weights(std::span<const Real> nodes, const Real& at, std::size_t skipped = no_node) {
  std::vector<Real> weights(nodes.size());
  for (std::size_t j = 0; j < nodes.size(); ++j) lagrange_terms<Real>(nodes, j, at, skipped, {&weights[j], 1});
  return weights;
}

}  // namespace teuksep::detail
