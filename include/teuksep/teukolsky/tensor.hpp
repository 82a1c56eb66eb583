// Tensors by their tetrad components, and the covariant derivative of Kerr.
#pragma once

#include "teuksep/teukolsky/indexed.hpp"

namespace teuksep::ghp {

/// A leg of the tetrad, to pick a component with: T(leg::n, leg::mb).
template <int Number>
struct Leg {
  static constexpr detail::Weight weight = detail::leg_weights[Number];
};

namespace leg {
/// The four legs:
inline constexpr Leg<0> l;
inline constexpr Leg<1> n;
inline constexpr Leg<2> m;
inline constexpr Leg<3> mb;
}  // namespace leg

/// Tetrad components, with all indices down.
template <int Rank>
class Tensor {
  static_assert(Rank >= 0 && Rank <= limits::tensor_rank,
                "the rank of a tensor must lie between 0 and limits::tensor_rank");

 public:
  /// Zero.
  Tensor() : Tensor([](const std::vector<int>& legs) { return detail::graph::zero(detail::weight_of(legs)); }) {}
  /// The tensor whose indices, in this order, are the free ones of a formula.
  Tensor(const std::string& indices, const Indexed& formula) : components_(formula.components(checked(indices))) {}
  explicit Tensor(const std::function<detail::Graph(const std::vector<int>&)>& component) {
    for (int k = 0; k < detail::component_count(Rank); ++k) components_.push_back(component(detail::legs_of(k, Rank)));
  }

  /// t("ab") is for index notation, and t(leg::n, leg::mb) is one component.
  Indexed operator()(const std::string& indices) const {
    return {checked(indices), [this](const std::vector<int>& legs) { return at(legs); }};
  }

  template <int... Legs>
    requires(sizeof...(Legs) == Rank)
  auto operator()(Leg<Legs>... /*legs*/) const {
    constexpr detail::Weight weight = (detail::Weight{} + ... + Leg<Legs>::weight);
    return Expression<weight.p, weight.q>(at({Legs...}));
  }

  /// Sets one component.
  template <Weighted E, int... Legs>
    requires(sizeof...(Legs) == Rank)
  void set(const E& value, Leg<Legs>... legs) {
    components_[detail::component_of({Legs...})] = decltype((*this)(legs...))(value).graph();
  }

  [[nodiscard]] const detail::Graph& at(const std::vector<int>& legs) const {
    const int component = detail::component_of(legs);
    detail::require_range("the number of a component", component, 0, detail::component_count(Rank) - 1);
    return components_[component];
  }

  /// Sums, and multiples by a factor of no weight.
  friend Tensor operator+(const Tensor& x, const Tensor& y) {
    return Tensor([&](const std::vector<int>& legs) { return detail::graph::sum({x.at(legs), y.at(legs)}); });
  }
  template <Operand Factor>
  friend Tensor operator*(const Factor& factor, const Tensor& x) {
    const Expression<0, 0> scalar = detail::lifted(factor);
    return Tensor([&](const std::vector<int>& legs) { return detail::graph::product({scalar.graph(), x.at(legs)}); });
  }
  friend Tensor operator-(const Tensor& x) { return -1 * x; }
  friend Tensor operator-(const Tensor& x, const Tensor& y) { return x + -y; }

 private:
  static const std::string& checked(const std::string& indices) {
    detail::require(indices.size() == Rank, "\"", indices, "\" must hold ", Rank, " indices, the rank of the tensor");
    return indices;
  }

  std::vector<detail::Graph> components_;
};

/// The conjugate tensor: bar(T)(l, m) is bar(T(l, mb)).
template <int Rank>
Tensor<Rank> bar(const Tensor<Rank>& x) {
  return Tensor<Rank>([&](std::vector<int> legs) {
    for (int& leg : legs) leg = detail::conjugate_leg(leg);
    return detail::graph::conjugate(x.at(legs));
  });
}

/// The primed tensor: prime(T)(l, m) is prime(T(n, mb)).
template <int Rank>
Tensor<Rank> prime(const Tensor<Rank>& x) {
  return Tensor<Rank>([&](std::vector<int> legs) {
    for (int& leg : legs) leg = detail::dual_leg(leg);
    return detail::graph::prime(x.at(legs));
  });
}

}  // namespace teuksep::ghp

namespace teuksep::detail {

inline std::string component_name(std::string stem, const std::vector<int>& legs) {
  stem += '_';
  for (const int leg : legs) stem += leg_names.at(leg);
  return stem;
}

/// w . (the GHP derivative of the leg v along the leg e), which is antisymmetric in v and w.
inline Graph connection(int e, int v, int w) {
  if (v >= 2 && w < 2) return graph::scaled(-1, connection(e, w, v));
  if (v == 1) return graph::prime(connection(dual_leg(e), 0, dual_leg(w)));
  if (v == 0 && w == 3) return graph::conjugate(connection(conjugate_leg(e), 0, 2));
  if (v == 0 && w == 2 && e % 2 == 1) return e == 1 ? (-ghp::tau).graph() : (-ghp::rho).graph();
  return graph::zero(weight_of({e, v, w}));
}

}  // namespace teuksep::detail

namespace teuksep::ghp {

/// Names each component, as in "G_nmb".
template <int Rank>
Tensor<Rank> named(const std::string& name, const Tensor<Rank>& x) {
  return Tensor<Rank>([&](const std::vector<int>& legs) {
    return detail::graph::named(
        detail::make_symbol(detail::Symbol::Role::intermediate, detail::component_name(name, legs)), x.at(legs));
  });
}

/// g, in Kerr and in a generic formula.
inline Tensor<2> metric() {
  return Tensor<2>([](const std::vector<int>& legs) {
    return legs[1] == detail::dual_leg(legs[0]) ? detail::graph::number(detail::leg_product(legs[0]))
                                                : detail::graph::zero(detail::weight_of(legs));
  });
}

/// The covariant derivative. Its index comes first: nabla(T)("abc") is the derivative along a of T_bc.
template <int Rank>
Tensor<Rank + 1> nabla(const Tensor<Rank>& x) {
  const Tensor<3> connection([](const std::vector<int>& legs) {
    return detail::graph::scaled(-detail::leg_product(legs[2]), detail::connection(legs[0], legs[1], legs[2]));
  });
  return Tensor<Rank + 1>([&](std::vector<int> legs) {
    const int along = legs[0];
    legs.erase(legs.begin());
    std::vector<detail::Graph> terms{detail::graph::derivative(static_cast<detail::Derivative>(along), x.at(legs))};
    for (int k = 0; k < Rank; ++k) {
      for (int w = 0; w < 4; ++w) {
        std::vector<int> turned = legs;
        turned[k] = detail::dual_leg(w);
        terms.push_back(detail::graph::product({connection.at({along, legs[k], w}), x.at(turned)}));
      }
    }
    return detail::graph::sum(terms);
  });
}

/// The gradient of a scalar without weight.
template <Weighted E>
Tensor<1> nabla(const E& x) {
  return nabla(Tensor<0>([&](const std::vector<int>&) { return Expression<0, 0>(x).graph(); }));
}

#ifdef TEUKSEP_COMPILED
extern template Tensor<1> nabla(const Tensor<0>&);
extern template Tensor<2> nabla(const Tensor<1>&);
extern template Tensor<3> nabla(const Tensor<2>&);
extern template Tensor<4> nabla(const Tensor<3>&);
#endif

}  // namespace teuksep::ghp
