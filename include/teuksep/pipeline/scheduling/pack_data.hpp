// What the stages hand to each other while one pack of radii is worked on.
#pragma once

#include "teuksep/core/pack.hpp"
#include "teuksep/core/views.hpp"
#include "teuksep/pipeline/scheduling/layout.hpp"

namespace teuksep::detail {

/// Rough upper bounds on the size of a function on the sphere, and on its error.
template <class Real, int = vector_bytes>
struct Bound {
  Pack<Real> size = {};
  Pack<Real> error = {};

  void add(const Pack<Real>& factor, const Bound& x) {
    size += factor * x.size;
    error += factor * x.error;
  }
};

/// One pack of radii, and the modes of all atoms there.
template <class Real, int = vector_bytes>
struct PackData {
  std::size_t first = 0;  ///< the index of the radius in lane 0
  int count = 0;          ///< of lanes in use
  int run = 0;            ///< see perturbation.hpp
  Pack<Real> r = {};
  Pack<Real> delta = {};
  Real least_r = 0;
  std::vector<Pack<Real>> scalars;
  std::vector<ComplexPack<Real>> modes;
  std::vector<Bound<Real>> bounds;
  std::vector<int> last_l;  ///< for each level. Products need fewer rows at larger r.

  [[nodiscard]] int last(const Place& place) const { return std::min(place.last, last_l[place.level]); }

  /// One r-derivative of an atom, as far in l as these radii need.
  [[nodiscard]] Rows<ComplexPack<Real>> rows(const Place& place, int derivative) {
    return {modes.data() + place.start(derivative), place.first, last(place)};
  }
  [[nodiscard]] Rows<const ComplexPack<Real>> rows(const Place& place, int derivative) const {
    return {modes.data() + place.start(derivative), place.first, last(place)};
  }
  /// [r-derivative][l - place.first].
  [[nodiscard]] Table<ComplexPack<Real>> derivatives(const Place& place) {
    return {modes.data() + place.offset, place.size()};
  }
  [[nodiscard]] Table<const ComplexPack<Real>> derivatives(const Place& place) const {
    return {modes.data() + place.offset, place.size()};
  }

  /// The powers of Delta and of the user's scalars in a piece.
  [[nodiscard]] Pack<Real> scale_of(const PieceShape& piece) const {
    Pack<Real> scale = pack_power<Real>(delta, piece.delta);
    for (const auto& scalar : piece.scalars) scale *= pack_power<Real>(scalars[scalar.first], scalar.second);
    return scale;
  }
};

}  // namespace teuksep::detail
