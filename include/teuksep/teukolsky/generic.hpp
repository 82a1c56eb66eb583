// Tensor formulas that hold on any metric, and their change under h by rule. See docs/shifts.md.
//
// A formula is in the components on a null tetrad of that metric. There the metric and the volume form are constant,
// so metric(), volume_form() and all contractions serve as they are. The curvature and the connection are symbols.
#pragma once

#include "teuksep/teukolsky/weyl.hpp"

namespace teuksep::detail {

/// A component on a tetrad of any metric, as a symbol. The change of the legs is zero on Kerr.
enum class Generic : std::uint8_t { weyl, ricci, connection, leg_change };
Graph generic_symbol(Generic kind, const std::vector<int>& legs);

/// Marks an expression that h does not change.
Graph fixed_component(const Graph& x);

/// The values of components on Kerr, and their changes when each leg e becomes e - h e / 2.
struct Varied {
  std::vector<Graph> values, changes;
};
Varied varied(const std::vector<Graph>& components, const ghp::Tensor<2>& h);

template <int Rank>
Varied varied(const ghp::Tensor<Rank>& x, const ghp::Tensor<2>& h) {
  std::vector<Graph> components;
  components.reserve(component_count(Rank));
  for (int k = 0; k < component_count(Rank); ++k) components.push_back(x.at(legs_of(k, Rank)));
  return varied(components, h);
}

/// The sum over the indices of e_a^b x_(..b..), for one component. e(a, b) gives a graph.
template <int Rank, class Matrix>
Graph on_each_index(const Matrix& e, const ghp::Tensor<Rank>& x, const std::vector<int>& legs, Weight extra = {}) {
  std::vector<Graph> terms{graph::zero(weight_of(legs) + extra)};
  for (int k = 0; k < Rank; ++k) {
    std::vector<int> turned = legs;
    for (int b = 0; b < 4; ++b) {
      turned[k] = dual_leg(b);
      if (!x.at(turned)->is_zero())
        terms.push_back(graph::product({graph::number(leg_product(b)), e(legs[k], b), x.at(turned)}));
    }
  }
  return graph::sum(terms);
}

template <ghp::Weighted E>
ghp::Tensor<0> as_tensor(const E& x) {
  return ghp::Tensor<0>([&](const std::vector<int>&) { return ghp::Expression<0, 0>(x).graph(); });
}

}  // namespace teuksep::detail

namespace teuksep::ghp {

/// epsilon_abcd, which is +sqrt(-g) along t, r, theta and phi. So epsilon(l, n, m, mb) = i.
Tensor<4> volume_form();

/// The dual on the last two indices: epsilon_ab^cd f_cd / 2, and epsilon_cd^ef x_abef / 2.
Tensor<2> dual(const Tensor<2>& f);
Tensor<4> dual(const Tensor<4>& x);

/// The curvature of any metric.
Tensor<4> generic_weyl();
/// Its Ricci tensor.
Tensor<2> generic_ricci();
/// Its Riemann tensor.
Tensor<4> generic_riemann();

/// The covariant derivative of any metric. Its index comes first.
template <int Rank>
Tensor<Rank + 1> generic_nabla(const Tensor<Rank>& x) {
  const Tensor<3> connection([](const std::vector<int>& legs) {
    return detail::graph::scaled(-1, detail::generic_symbol(detail::Generic::connection, legs));
  });
  return Tensor<Rank + 1>([&](std::vector<int> legs) {
    const int along = legs[0];
    legs.erase(legs.begin());
    const auto turn = [&](int v, int w) { return connection.at({along, v, w}); };
    return detail::graph::plus(detail::graph::derivative(static_cast<detail::Derivative>(along), x.at(legs)),
                               detail::on_each_index(turn, x, legs, detail::leg_weights.at(along)));
  });
}

template <Weighted E>
Tensor<1> generic_nabla(const E& x) {
  return generic_nabla(detail::as_tensor(x));
}

/// A tensor on Kerr, such as a VectorField, for use in a generic formula. With its indices down, h does not change it.
template <int Rank>
Tensor<Rank> fixed_tensor(const Tensor<Rank>& x) {
  const Tensor<Rank> marked([&](const std::vector<int>& legs) { return detail::fixed_component(x.at(legs)); });
  const auto leg_change = [](int v, int w) { return detail::generic_symbol(detail::Generic::leg_change, {v, w}); };
  return Tensor<Rank>([&](const std::vector<int>& legs) {
    return detail::graph::plus(marked.at(legs), detail::on_each_index(leg_change, marked, legs));
  });
}

/// The value of a generic formula on Kerr.
template <int Rank>
Tensor<Rank> on_kerr(const Tensor<Rank>& formula) {
  const detail::Varied x = detail::varied(formula, {});
  return Tensor<Rank>([&](const std::vector<int>& legs) { return x.values[detail::component_of(legs)]; });
}

/// Its first-order change when the metric is g + h, with all indices down. h may be complex.
template <int Rank>
Tensor<Rank> change_under(const Tensor<2>& h, const Tensor<Rank>& formula) {
  const detail::Varied x = detail::varied(formula, h);
  const Tensor<Rank> value([&](const std::vector<int>& legs) { return x.values[detail::component_of(legs)]; });
  const auto half = [&](int v, int w) { return detail::graph::scaled(detail::Rational(1) / 2, h.at({v, w})); };
  return Tensor<Rank>([&](const std::vector<int>& legs) {
    return detail::graph::plus(x.changes[detail::component_of(legs)], detail::on_each_index(half, value, legs));
  });
}

template <Weighted E>
Expression<0, 0> on_kerr(const E& formula) {
  return on_kerr(detail::as_tensor(formula))();
}

template <Weighted E>
Expression<0, 0> change_under(const Tensor<2>& h, const E& formula) {
  return change_under(h, detail::as_tensor(formula))();
}

/// E_ab in G_ab + epsilon E_ab = 0, for the Lagrangian R + epsilon L. L is a polynomial in generic_weyl() and its dual.
/// With P = dL / dC, which has no trace,
///     E_ab = (2 nabla^c nabla^d + R^cd) P_acbd + g_ab (P^cdef C_cdef / 4 - L / 2).
Tensor<2> field_equation(const Expression<0, 0>& lagrangian);

}  // namespace teuksep::ghp

#ifndef TEUKSEP_COMPILED
#include "teuksep/teukolsky/generic-inl.hpp"
#endif
