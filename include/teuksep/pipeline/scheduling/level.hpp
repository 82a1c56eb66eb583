// The products that are computed together, and what they cost.
#pragma once

#include <cmath>

#include "teuksep/pipeline/lowering/lowering.hpp"

namespace teuksep::detail {

/// Two groups, and the group of their product.
struct Triple {
  int out, left, right;

  auto operator<=>(const Triple&) const = default;
};

/// How the groups of a level's factors are combined.
enum class Route : std::uint8_t {
  pairs,        ///< triple by triple
  convolution,  ///< by a transform in m, which alone tells the groups apart
  torus         ///< by transforms in k and n, and then in m; there are no triples
};

/// The products of one level, which are computed together.
struct Level {
  std::vector<int> atoms;
  std::set<int> factors;
  std::vector<int> groups, outputs;  ///< of the factors and of the products, sorted
  std::vector<Triple> triples;
  Route route = Route::pairs;
  bool is_equatorial = false;  ///< then the outputs come with their mirror groups, and one hemisphere is computed
  std::vector<int> partners;   ///< the conjugate of each atom, if the level reads only m >= 0

  /// The groups of the factors that are read.
  template <class Frequencies>
  [[nodiscard]] std::vector<int> loaded_groups(const Frequencies& frequencies) const {
    std::vector<int> loaded = groups;
    if (!partners.empty()) std::erase_if(loaded, [&](int group) { return frequencies[group].m < 0; });
    return loaded;
  }
};

/// The complex multiplications of a level at one node.
struct Work {
  double terms = 0;     ///< in the factors, for each of their groups
  double products = 0;  ///< for each pair of groups
  double transforms = 0;

  [[nodiscard]] double of_convolution(int size) const { return size * (products + transforms * std::log2(size)); }
};

inline Work work_of(const Program& program, const Level& level) {
  Work work{.transforms = static_cast<double>(level.factors.size())};
  for (const int factor : level.factors) work.terms += static_cast<double>(program.factors[factor].pieces.size());
  for (const int index : level.atoms) {
    for (const Pairing& pairing : program.atoms[index].pairings) {
      work.products += static_cast<double>(pairing.size());
      ++work.transforms;
    }
  }
  return work;
}

}  // namespace teuksep::detail
