// Products through values on Gauss nodes, one radius at a time. Each group is a column of the sphere.
#pragma once

#include "teuksep/pipeline/products/sphere_products.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class NodeMultiplier final : public Multiplier<Real> {
  using Z = ComplexPack<Real>;
  static constexpr int width = Lanes<Real>::width;

 public:
  NodeMultiplier(const Program& program, const Level& level, const KernelContext<Real>& context,
                 const Frequencies<Real>& frequencies)
      : Multiplier<Real>(program, level, context.kerr, frequencies),
        sphere_(this->factors_, this->outputs_, context, level, rotation_of(level, frequencies)) {
    this->groups_ = level.loaded_groups(frequencies);
  }

  void build_tables(KernelContext<Real>& context, const Frequencies<Real>& frequencies) override {
    for (const int group : this->groups_) {
      allow_interruption();
      std::vector<int> lasts(context.spins.size());
      for (int atom = 0; atom < std::ssize(lasts); ++atom) lasts[atom] = context.layout.at(atom, group).last;
      sphere_.add_column(frequencies[group], lasts);
    }
    for (const auto& target : this->targets_)
      sphere_.add_product_column(frequencies[target.group].m, this->last_row(context.layout), target.pairs);
    sphere_.build();
  }

  /// Real additions and multiplications at one radius.
  [[nodiscard]] double operations(const ProductCuts& cuts) const {
    return sphere_.operations(sphere_.at(0, nullptr, cuts));
  }

  void run(const KernelContext<Real>& context, PackData<Real>& pack, const std::vector<ProductCuts>& cuts,
           ProductScratch<Real>& scratch) const override {
    const Table<const Split<Real>> polynomials = sphere_.coefficients().prepare(pack, scratch.polynomials);
    const Table<const Split<Real>> input = gather(context.layout, pack, scratch.input);
    scratch.result.resize(sphere_.result_size() * pack.count);
    const Table<Z> result{scratch.result.data(), static_cast<std::ptrdiff_t>(sphere_.result_size())};

    for (int lane = 0; lane < pack.count; ++lane)
      sphere_.run(sphere_.at(Lanes<Real>::get(pack.r, lane), polynomials[lane], cuts[lane]), {input[lane]}, 1,
                  scratch.sphere, {result[lane], result.stride});
    scatter(context.layout, result, cuts, pack);
    this->add_south(context.layout, pack);
  }

 private:
  /// The real Omega for which all groups of the factors have omega = m Omega, up to rounding.
  static std::optional<Real> rotation_of(const Level& level, const Frequencies<Real>& frequencies) {
    Real rotation = 0;
    for (const int group : level.groups)
      if (rotation == 0 && frequencies[group].m != 0) rotation = frequencies[group].omega.real() / frequencies[group].m;
    for (const int group : level.groups) {
      const Split<Real> omega = split<Real>(frequencies[group].omega);
      if (omega.im != 0 || abs(omega.re - frequencies[group].m * rotation) > 2 * epsilon<Real>() * abs(omega.re))
        return std::nullopt;
    }
    return rotation;
  }

  /// The input of the sphere at each radius.
  Table<const Split<Real>> gather(const Layout& layout, const PackData<Real>& pack,
                                  std::vector<Split<Real>>& memory) const {
    const NodeSums<Real>& input = sphere_.input();
    memory.resize(input.input_size() * pack.count);
    const auto stride = static_cast<std::ptrdiff_t>(input.input_size());
    for (int column = 0; column < std::ssize(this->groups_); ++column) {
      for (int atom = 0; atom < layout.atoms(); ++atom) {
        const auto& block = input.block(column, atom);
        Table<Split<Real>> to{memory.data() + block.offset, stride};
        for (const auto& slot : input.words.slots(atom)) {
          const Rows<const Z> rows = pack.rows(layout.at(atom, this->groups_[column]), slot.d_r);
          for (int l = block.first, at = 0; l <= block.last; ++l, at += block.slots)
            for (int lane = 0; lane < pack.count; ++lane)
              to[lane][at] = l <= rows.last ? get_lane<Real>(rows[l], lane) : Split<Real>{};
          ++to.data;
        }
      }
    }
    return {memory.data(), stride};
  }

  void scatter(const Layout& layout, Table<Z> result, const std::vector<ProductCuts>& cuts,
               PackData<Real>& pack) const {
    for (std::size_t column = 0; column < this->targets_.size(); ++column) {
      for (std::size_t k = 0; k < this->outputs_.size(); ++k) {
        const Rows<Z> rows =
            pack.rows(layout.at(this->outputs_[k].atom, this->targets_[column].group), this->outputs_[k].order);
        const Table<const Z> from{result.data + sphere_.result_offset(column, k), result.stride};
        for (int lane = 0; lane < pack.count; ++lane) {
          const Z* packs = from[lane];
          const unsigned count = std::max(0, std::min(rows.last, cuts[lane].last) - rows.first + 1);
          for (unsigned row = 0; row < count; ++row)
            set_lane<Real>(rows.data[row], lane, get_lane<Real>(packs[row / width], static_cast<int>(row % width)));
        }
      }
    }
  }

  SphereProducts<Real> sphere_;
};

}  // namespace teuksep::detail
