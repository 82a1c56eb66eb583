// Covers a sphere with panels, and refines them until each function is resolved, or only its noise is left.
#pragma once

#include <algorithm>
#include <cmath>
#include <map>
#include <optional>
#include <vector>

#include "teuksep/core/perturbation.hpp"
#include "teuksep/pipeline/pointwise/panel.hpp"

namespace teuksep::detail {

/// What is known of the integrand before it is sampled.
template <class Real>
struct Features {
  Real alpha = 0;             ///< of a singularity: zero for the centre, or that of a ring about it
  std::optional<Real> width;  ///< the angle over which the functions change next to it
  int degree = 0;             ///< the highest l that modes bring in
  /// For punctures alone: the power of the width by which the rest of the sphere counts less than the centre.
  std::optional<int> falloff = {};
};

template <class Real, int = vector_bytes>
class SphereQuadrature {
  using Tail = typename Panel<Real>::Tail;

 public:
  /// The tolerance is against the integral of the size of each function.
  SphereQuadrature(const Integrand<Real>& integrand, const Sampler<Real>& sample, const Features<Real>& features,
                   const Real& tolerance)
      : integrand_(integrand), tolerance_(tolerance), discount_(features.falloff ? analytic_discount : 1) {
    for (std::vector<PanelRule<Real>> rules = first_rules(features); !rules.empty(); rules = finer_rules()) {
      for (const PanelRule<Real>& rule : rules) {
        panels.emplace_back(rule, integrand, sample);
        points_ += 1.0 * rule.nodes * std::max(rule.around, least_cost_of_a_node);
      }
      if (most_points_ == 0) most_points_ = most_growth * points_;
    }
  }

  [[nodiscard]] Real size(int function) const {
    Real sum = 0;
    for (const Panel<Real>& panel : panels) sum += panel.sizes[function].whole;
    return sum;
  }

  /// Of the integral of a function times any other that is at most 1.
  [[nodiscard]] Real error(int function) const {
    Real sum = rounding_level<Real>() * size(function);
    for (const Panel<Real>& panel : panels)
      sum += error_of(panel.sizes[function].across) + error_of(panel.sizes[function].around);
    return sum;
  }

  std::vector<Panel<Real>> panels;

 private:
  static constexpr double near_zone = 0.5;          // the angle within which a singularity sets the scale
  static constexpr int most_growth = 40;            // of the work, over that of the first rules
  static constexpr int least_cost_of_a_node = 8;    // in points
  static constexpr int least_fall = 4;              // a tail that falls by less over its last quarter has stopped
  static constexpr double noise_in_epsilons = 1e8;  // and below this, against the largest function, it is noise

  // The tails of a puncture go on falling. Once they fall this fast, an integral is so much better than their last
  // terms.
  static constexpr int steady_fall = 100, analytic_discount = 8000;
  static constexpr int tail_in_epsilons = 500;  // the rounding of a few thousand operations at a point

  static Real least_tail() { return tail_in_epsilons * epsilon<Real>(); }

  [[nodiscard]] Real error_of(const Tail& tail) const {
    return steady_fall * tail.last < tail.earlier ? Real(tail.last / discount_) : tail.last;
  }

  /// The numbers of points are those that a second-order source of a puncture needs.
  [[nodiscard]] std::vector<PanelRule<Real>> first_rules(const Features<Real>& x) const {
    using std::asinh;
    using std::log10;
    std::vector<PanelRule<Real>> rules;
    const double digits = -static_cast<double>(log10(std::clamp<Real>(tolerance_ * discount_, least_tail(), 1e-3)));
    const auto add = [&](PanelRule<Real> rule, double nodes, double digits_around) {
      const auto extent = static_cast<double>(rule.alpha(1)[0] - rule.alpha(-1)[0]);
      rule.nodes = static_cast<int>(nodes + 0.6 * extent * x.degree);
      if (integrand_.has_rings)
        rule.around = 4 * static_cast<int>(2.7 + 0.88 * digits_around + 0.6 * std::min(extent, 1.0) * x.degree);
      rules.push_back(rule);
    };
    const bool is_sharp = x.width && *x.width < near_zone;
    const double far_digits =
        std::clamp(digits + x.falloff.value_or(0) * static_cast<double>(log10(Real(100 * x.width.value_or(1)))), 1.0,
                   std::max(digits, 1.0));
    for (const Real& end : {Real(0), pi<Real>()}) {
      Real inner = is_sharp ? x.alpha : Real(0);
      if (is_sharp && inner != end) {
        inner = std::clamp<Real>(end, x.alpha - near_zone, x.alpha + near_zone);
        const Real u = asinh(Real((inner - x.alpha) / *x.width));
        add({x.alpha, *x.width, std::min<Real>(u, 0), std::max<Real>(u, 0)},
            std::sqrt(std::abs(static_cast<double>(u)) + 0.4) * (8 + 1.6 * digits), digits);
      }
      if (inner != end)
        add({0, 0, std::min(inner, end), std::max(inner, end)}, (is_sharp ? 1 : 1.2) * (13 + 3 * far_digits),
            far_digits);
    }
    return rules;
  }

  /// Takes out the panels that must be replaced. One that has had more nodes already is halved.
  std::vector<PanelRule<Real>> finer_rules() {
    std::vector<Real> sizes;
    std::map<int, Real> largest;  // by the derivative
    for (int k = 0; k < std::ssize(integrand_.functions); ++k) {
      Real& own = largest[integrand_.functions[k].derivative];
      own = std::max(own, sizes.emplace_back(size(k)));
    }
    std::vector<PanelRule<Real>> rules;
    double planned = points_;
    std::erase_if(panels, [&](const Panel<Real>& panel) {
      const auto is_unresolved = [&](Tail Panel<Real>::Sizes::*part) {
        for (std::size_t k = 0; k < sizes.size(); ++k) {
          const Tail& tail = panel.sizes[k].*part;
          const bool is_noise =
              least_fall * tail.last > tail.earlier &&
              tail.last < noise_in_epsilons * epsilon<Real>() * largest[integrand_.functions[k].derivative];
          if (error_of(tail) > tolerance_ * sizes[k] && tail.last > least_tail() * sizes[k] && !is_noise) return true;
        }
        return false;
      };
      const bool across = is_unresolved(&Panel<Real>::Sizes::across);
      const bool around = is_unresolved(&Panel<Real>::Sizes::around);
      PanelRule<Real> rule = panel.rule;
      const bool halves = across && rule.has_grown;
      if (around) rule.around = 4 * (3 * rule.around / 8 + 1);
      if (across) rule.nodes = halves ? 2 * rule.nodes / 3 : 3 * rule.nodes / 2;
      rule.has_grown = across ? !halves : rule.has_grown;
      const double cost = (halves ? 2.0 : 1.0) * rule.nodes * std::max(rule.around, least_cost_of_a_node);
      if (!(across || around) || planned + cost > most_points_) return false;
      planned += cost;
      rules.push_back(rule);
      if (halves) rules.back().to = rule.from = (rule.from + rule.to) / 2;
      if (halves) rules.push_back(rule);
      return true;
    });
    return rules;
  }

  const Integrand<Real>& integrand_;
  Real tolerance_;
  int discount_;
  double points_ = 0, most_points_ = 0;
};

}  // namespace teuksep::detail
