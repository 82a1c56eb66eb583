// Abstract index notation over tetrad components. All indices are down, and a repeated one is contracted with the
// inverse metric -l n - n l + m mbar + mbar m.
#pragma once

#include <string>
#include <vector>

#include "teuksep/ghp/vocabulary.hpp"

namespace teuksep::detail {

/// Legs are numbered l, n, m, mbar. A component's number has one base-4 digit a leg, the first index highest.
inline constexpr std::array<Weight, 4> leg_weights{{{1, 1}, {-1, -1}, {1, -1}, {-1, 1}}};
inline constexpr std::array<const char*, 4> leg_names{"l", "n", "m", "mb"};

/// The leg that has a nonzero product with this one. It is also its prime.
constexpr int dual_leg(int leg) { return leg ^ 1; }
constexpr int conjugate_leg(int leg) { return leg < 2 ? leg : leg ^ 1; }
constexpr int leg_product(int leg) { return leg < 2 ? -1 : 1; }

constexpr int component_count(std::size_t rank) { return 1 << (2 * rank); }

inline std::vector<int> legs_of(int component, std::size_t rank) {
  std::vector<int> legs(rank);
  for (std::size_t k = rank; k-- > 0; component /= 4) legs[k] = component % 4;
  return legs;
}

inline int component_of(const std::vector<int>& legs) {
  int component = 0;
  for (const int leg : legs) component = 4 * component + leg;
  return component;
}

inline Weight weight_of(const std::vector<int>& legs) {
  Weight weight;
  for (const int leg : legs) weight = weight + leg_weights.at(leg);
  return weight;
}

}  // namespace teuksep::detail

namespace teuksep::ghp {

/// A tensor with a letter on each index, such as h("ab").
class Indexed {
 public:
  /// `component` gives the graph for one choice of legs.
  Indexed(const std::string& indices, const std::function<detail::Graph(const std::vector<int>&)>& component) {
    std::string summed;
    for (const char c : indices) {
      const auto count = std::count(indices.begin(), indices.end(), c);
      detail::require(count <= 2, "the index '", c, "' in \"", indices, "\" must occur at most twice");
      if (count == 1) indices_ += c;
      if (count == 2 && summed.find(c) == std::string::npos) summed += c;
    }
    const std::string all = indices_ + summed;
    detail::require_range("the number of distinct indices", std::ssize(all), 0, limits::tensor_rank + 2);
    const int terms_each = detail::component_count(summed.size());
    std::vector<detail::Graph> terms;
    for (int choice = 0; choice < detail::component_count(all.size()); ++choice) {
      const std::vector<int> values = detail::legs_of(choice, all.size());
      std::vector<int> legs;
      int sign = 1;
      for (std::size_t k = 0; k < indices.size(); ++k) {
        const int leg = values.at(all.find(indices[k]));
        const bool is_repeat = indices.find(indices[k]) < k;
        legs.push_back(is_repeat ? detail::dual_leg(leg) : leg);
        if (is_repeat) sign *= detail::leg_product(leg);
      }
      terms.push_back(detail::graph::scaled(sign, component(legs)));
      if (std::ssize(terms) == terms_each) components_.push_back(detail::graph::sum(std::exchange(terms, {})));
    }
  }

  /// The components with the free indices in the given order.
  [[nodiscard]] std::vector<detail::Graph> components(const std::string& order) const {
    detail::require(std::is_permutation(order.begin(), order.end(), indices_.begin(), indices_.end()),
                    "the free indices \"", indices_, "\" and \"", order, "\" must be the same");
    std::vector<detail::Graph> sorted;
    for (int k = 0; k < detail::component_count(order.size()); ++k) {
      const std::vector<int> values = detail::legs_of(k, order.size());
      std::vector<int> legs;
      for (const char c : indices_) legs.push_back(values.at(order.find(c)));
      sorted.push_back(at(legs));
    }
    return sorted;
  }

  /// The value of an expression with no free index.
  [[nodiscard]] Expression<0, 0> scalar() const { return Expression<0, 0>(components("")[0]); }

  /// Arithmetic. The terms of a sum have the same free indices, and a product contracts those that its factors share.
  friend Indexed operator+(Indexed x, const Indexed& y) {
    const std::vector<detail::Graph> aligned = y.components(x.indices_);
    for (std::size_t k = 0; k < aligned.size(); ++k)
      x.components_[k] = detail::graph::sum({x.components_[k], aligned[k]});
    return x;
  }
  friend Indexed operator*(const Indexed& x, const Indexed& y) {
    return {x.indices_ + y.indices_, [&](const std::vector<int>& legs) {
              const auto middle = legs.begin() + std::ssize(x.indices_);
              return detail::graph::product({x.at({legs.begin(), middle}), y.at({middle, legs.end()})});
            }};
  }
  template <Operand Factor>
  friend Indexed operator*(const Factor& factor, Indexed x) {
    const Expression<0, 0> scalar = detail::lifted(factor);
    for (detail::Graph& component : x.components_) component = detail::graph::product({scalar.graph(), component});
    return x;
  }
  template <Operand Factor>
  friend Indexed operator*(const Indexed& x, const Factor& factor) {
    return factor * x;
  }
  template <Operand Factor>
  friend Indexed operator/(const Indexed& x, const Factor& factor) {
    return pow<-1>(detail::lifted(factor)) * x;
  }
  friend Indexed operator-(const Indexed& x) { return -1 * x; }
  friend Indexed operator-(const Indexed& x, const Indexed& y) { return x + -y; }

 private:
  [[nodiscard]] const detail::Graph& at(const std::vector<int>& legs) const {
    return components_[detail::component_of(legs)];
  }

  std::string indices_;
  std::vector<detail::Graph> components_;
};

}  // namespace teuksep::ghp
