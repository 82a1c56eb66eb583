// Where the modes of the atoms lie while one pack of radii is worked on.
#pragma once

#include "teuksep/core/pack.hpp"
#include "teuksep/pipeline/lowering/lowering.hpp"

namespace teuksep::detail {

/// The rows l = first to last of one group of one atom. Each r-derivative follows the one before.
struct Extent {
  int first = 0;
  int last = -1;
  std::size_t offset = 0;
  int level = 0;
  std::size_t bound = 0;  ///< where the bounds of its r-derivatives start

  [[nodiscard]] int size() const { return std::max(0, last - first + 1); }
  [[nodiscard]] std::size_t start(int derivative) const {
    return offset + static_cast<std::size_t>(derivative) * size();
  }
};

class Layout {
 public:
  explicit Layout(std::size_t atoms) : extents_(atoms) {}

  void add(int index, const Atom& atom, int group, int first, int last) {
    const Extent& extent = extents_[index][group] = {first, last, size_, atom.level, bound_count_};
    bound_count_ += atom.order + 1;
    size_ = extent.start(atom.order + 1);
  }

  /// An empty extent where the atom lacks the group.
  [[nodiscard]] Extent at(int atom, int group) const {
    const auto found = extents_[atom].find(group);
    return found == extents_[atom].end() ? Extent{} : found->second;
  }
  /// By group.
  [[nodiscard]] const std::map<int, Extent>& extents(int atom) const { return extents_[atom]; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] std::size_t bound_count() const { return bound_count_; }

 private:
  std::vector<std::map<int, Extent>> extents_;
  std::size_t size_ = 0;
  std::size_t bound_count_ = 0;
};

/// Rough upper bounds on the size of a function on the sphere, and on its error.
template <class Real>
struct Bound {
  Pack<Real> size = {};
  Pack<Real> error = {};

  void add(const Pack<Real>& factor, const Bound& x) {
    size += factor * x.size;
    error += factor * x.error;
  }
  void add_product(const Bound& x, const Bound& y) {
    size += x.size * y.size;
    error += x.error * y.size + x.size * y.error;
  }
};

/// One pack of radii, and the modes of all atoms there.
template <class Real>
struct Slot {
  std::size_t first = 0;  ///< the index of the radius in lane 0
  int count = 0;          ///< of lanes in use
  int run = 0;            ///< see perturbation.hpp
  Pack<Real> r = {};
  Pack<Real> delta = {};
  Real least_r = 0;
  std::vector<Pack<Real>> scalars;
  std::vector<ComplexPack<Real>> modes;
  std::vector<Bound<Real>> bounds;
  std::vector<int> last_l;  ///< for each level. Blocks need fewer rows at larger r.

  [[nodiscard]] int last(const Extent& extent) const { return std::min(extent.last, last_l[extent.level]); }

  /// The powers of Delta and of the user's scalars in a piece.
  [[nodiscard]] Pack<Real> scale_of(const Action& piece) const {
    Pack<Real> scale = pack_power<Real>(delta, piece.delta);
    for (const auto& scalar : piece.scalars) scale *= pack_power<Real>(scalars[scalar.first], scalar.second);
    return scale;
  }
};

}  // namespace teuksep::detail
