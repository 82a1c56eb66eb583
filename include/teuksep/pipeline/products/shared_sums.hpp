// Factors often have many terms in common, up to a number: two components of the Riemann tensor, or the real parts of
// two of the connection. Those terms are summed once, into a value that both then take.
#pragma once

#include "teuksep/pipeline/products/node_coefficients.hpp"

namespace teuksep::detail {

/// The real or the imaginary part of a factor: the coefficient of each value that it takes.
template <class Real>
using RealSum = std::map<int, typename NodeCoefficients<Real>::Parts>;

template <class Real, int = vector_bytes>
class SharedSums {
  using Parts = typename NodeCoefficients<Real>::Parts;

 public:
  /// Takes out of the first sum the most terms that one of the next few has too, and puts the value with this number in
  /// their place. Returns those terms, or none if they are too few to pay.
  static RealSum<Real> extract(RealSum<Real>* sum, const RealSum<Real>* end, int number) {
    Match best;
    for (RealSum<Real>* other = sum + 1; other != end && other <= sum + neighbours; ++other) {
      std::vector<Match> matches;
      for (const auto& term : *sum) {
        const Parts* parts = value_at(*other, term.first);
        const Real weight = parts == nullptr ? Real(0) : ratio(*parts, term.second);
        if (weight == 0) continue;
        auto match =
            std::find_if(matches.begin(), matches.end(), [&](const Match& x) { return is_near(x.weight, weight); });
        if (match == matches.end()) match = matches.insert(match, Match{other, weight});
        match->values.push_back(term.first);
        if (match->values.size() >= least_terms && match->values.size() > best.values.size()) best = *match;
      }
    }
    RealSum<Real> shared;
    if (best.other == nullptr) return shared;
    for (const int value : best.values) {
      shared[value] = sum->at(value);
      sum->erase(value);
      best.other->erase(value);
    }
    (*sum)[number] = NodeCoefficients<Real>::constant(1);
    (*best.other)[number] = NodeCoefficients<Real>::constant(best.weight);
    return shared;
  }

 private:
  static constexpr int neighbours = 8;
  static constexpr std::size_t least_terms = 8;

  /// The values whose coefficients in another sum are the weight times those in the first.
  struct Match {
    RealSum<Real>* other = nullptr;
    Real weight = 0;
    std::vector<int> values = {};
  };

  static bool is_near(const Real& x, const Real& y) { return abs(x - y) <= 2 * epsilon<Real>() * abs(x); }

  /// The w for which x = w y up to rounding, or zero.
  static Real ratio(const Parts& x, const Parts& y) {
    Real weight = 0;
    std::size_t found = 0;
    for (const auto& own : x) {
      for (const auto& other : y) {
        if (own.number != other.number) continue;
        if (found++ == 0) weight = own.weight / other.weight;
        if (!is_near(weight, own.weight / other.weight)) return 0;
      }
    }
    return found == x.size() && found == y.size() && is_safe_ratio<Real>(abs(weight)) ? weight : Real(0);
  }
};

}  // namespace teuksep::detail
