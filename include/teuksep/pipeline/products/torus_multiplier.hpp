// Products on a lattice. The modes of one m are a Fourier series in the angles q_theta and q_r of the orbit,
//     f_m(q) = sum over k and n of f_mkn e^(i k q_theta + i n q_r),
// so a product of series is one product on the sphere at each point of a grid on that torus.
//
// The atoms on the whole grid can fill too much memory. It is then covered in `sweeps` turns, each of which takes every
// so manyth q_r: that is a smaller transform, of the modes times a phase and folded in n.
#pragma once

#include "teuksep/pipeline/products/sphere_products.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class TorusMultiplier final : public Multiplier<Real> {
  using Z = ComplexPack<Real>;
  static constexpr int width = Lanes<Real>::width;

 public:
  TorusMultiplier(const Program& program, const Level& level, const KernelContext<Real>& context,
                  const Frequencies<Real>& frequencies)
      : Multiplier<Real>(program, level, context.kerr, frequencies),
        sphere_(this->factors_, this->outputs_, context, level) {
    for (const int group : level.groups) given_.include(frequencies.label(group));
    for (const int group : level.loaded_groups(frequencies))
      columns_[frequencies[group].m].push_back(
          {group, frequencies.label(group), split<Real>(frequencies[group].omega)});
    for (const int group : level.outputs) {
      wanted_.include(frequencies.label(group));
      product_columns_[frequencies[group].m].push_back({group, frequencies.label(group), {}});
    }
  }

  void build_tables(KernelContext<Real>& context, const Frequencies<Real>& /*frequencies*/) override {
    for (const auto& column : columns_) {
      std::vector<int> lasts;
      for (int atom = 0; atom < context.layout.atoms(); ++atom) {
        lasts.push_back(-1);
        for (const Member& x : column.second)
          lasts[atom] = std::max(lasts[atom], context.layout.at(atom, x.group).last);
      }
      sphere_.add_column({column.first}, lasts);
    }
    for (const auto& column : product_columns_)
      sphere_.add_product_column(column.first, this->last_row(context.layout), {});
    sphere_.build();
    input_size_ = static_cast<std::ptrdiff_t>(sphere_.input().input_size() + width - 1) / width * width;
    polar_ = FourierTransform<Real>(transform_size(given_.k, wanted_.k));
    whole_ = FourierTransform<Real>(transform_size(given_.n, wanted_.n));
    int size = whole_.size();
    for (const int prime : {2, 5})
      while (size % prime == 0 && sizeof(Split<Real>) * input_size_ * polar_.size() * size > most_bytes) size /= prime;
    radial_ = FourierTransform<Real>(size);
    for (int k = 0; k < polar_.size(); ++k) along_k_.emplace_back(k * size);
    for (int n = 0; n < size; ++n) {
      along_n_.emplace_back(n * polar_.size());
      for (int k = 0; k < polar_.size(); ++k)
        values_.push_back(radial_.place_of_value(n) * polar_.size() + polar_.place_of_value(k));
    }
  }

  void run(const KernelContext<Real>& context, PackData<Real>& pack, const std::vector<ProductCuts>& cuts,
           ProductScratch<Real>& scratch) const override {
    const Table<const Split<Real>> polynomials = sphere_.coefficients().prepare(pack, scratch.polynomials);
    scratch.result.resize(sphere_.result_size() * points());
    scratch.input.resize(input_size_ * points());
    scratch.torus.resize(2 * points());
    const Table<Split<Real>> input{scratch.input.data(), input_size_};  // [point][number]
    const Table<Z> result{scratch.result.data(), static_cast<std::ptrdiff_t>(sphere_.result_size())};
    for (int lane = 0; lane < pack.count; ++lane) {
      const Sphere<Real> sphere = sphere_.at(Lanes<Real>::get(pack.r, lane), polynomials[lane], cuts[lane]);
      for (int sweep = 0; sweep < whole_.size() / radial_.size(); ++sweep) {
        gather(context.layout, pack, lane, sweep, input);
        to_values(input, scratch.torus.data());
        sphere_.run(sphere, {input.data, input.stride}, points(), scratch.sphere, result);
        scatter(context.layout, result, lane, sweep, sphere.last, scratch.torus.data(), pack);
      }
    }
    this->add_south(context.layout, pack);
  }

 private:
  static constexpr std::size_t most_bytes = 1U << 27U;  // for the atoms on the grid of one sweep

  /// A group among those of one m.
  struct Member {
    int group;
    LatticePoint label;
    Split<Real> omega;
  };

  [[nodiscard]] int points() const { return polar_.size() * radial_.size(); }
  [[nodiscard]] int place_of(const LatticePoint& x) const {
    return radial_.place_of(x.n) * polar_.size() + polar_.place_of(x.k);
  }
  [[nodiscard]] const Split<Real>& phase_of(const LatticePoint& x, int sweep) const {
    return whole_.turn(static_cast<int>(1LL * x.n * sweep % whole_.size()));
  }

  /// Derivatives along u are taken here, while each mode still has its frequency.
  void gather(const Layout& layout, const PackData<Real>& pack, int lane, int sweep, Table<Split<Real>> input) const {
    std::fill(input[0], input[points()], Split<Real>{});
    int column = 0;
    for (const auto& members : columns_) {
      for (const Member& x : members.second) {
        for (int atom = 0; atom < layout.atoms(); ++atom) {
          const auto& block = sphere_.input().block(column, atom);
          Split<Real>* to = input[place_of(x.label)] + block.offset;
          const Place place = layout.at(atom, x.group);
          for (const auto& slot : sphere_.input().words.slots(atom)) {
            Split<Real> factor = phase_of(x.label, sweep);
            for (int n = 0; n < slot.d_u; ++n) factor = factor * Split<Real>{x.omega.im, -x.omega.re};
            const Rows<const Z> rows = pack.rows(place, slot.d_r);
            for (int row = 0, at = 0; row < rows.size(); ++row, at += block.slots)
              to[at].add_product(factor, get_lane<Real>(rows.data[row], lane));
            ++to;
          }
        }
      }
      ++column;
    }
  }

  /// A pack holds neighbouring numbers of the input.
  void to_values(Table<Split<Real>> input, Z* torus) const {
    for (std::ptrdiff_t first = 0; first < input_size_; first += width) {
      for (int point = 0; point < points(); ++point)
        for (int lane = 0; lane < width; ++lane) set_lane<Real>(torus[point], lane, input[point][first + lane]);
      transform(torus);
      for (int point = 0; point < points(); ++point)
        for (int lane = 0; lane < width; ++lane) input[point][first + lane] = get_lane<Real>(torus[point], lane);
    }
  }

  /// Leaves the mode x at the place of the value at -x.
  void to_modes(Table<const Z> values, Z* torus) const {
    for (int point = 0; point < points(); ++point) torus[point].assign(*values[values_[point]]);
    transform(torus);
  }

  /// As many points again follow the torus, to work in. Each transform also transposes.
  void transform(Z* torus) const {
    Z* spare = torus + points();
    for (int k = 0; k < polar_.size(); ++k)
      radial_.run(torus + k, along_n_.data(), torus + k, spare + k * radial_.size());
    for (int n = 0; n < radial_.size(); ++n)
      polar_.run(spare + n, along_k_.data(), spare + n, torus + n * polar_.size());
  }

  /// Adds the share of one sweep to the rows of the products.
  void scatter(const Layout& layout, Table<Z> result, int lane, int sweep, int last, Z* torus,
               PackData<Real>& pack) const {
    const Real share = 1 / Real(polar_.size() * whole_.size());
    std::size_t column = 0;
    for (const auto& members : product_columns_) {
      for (std::size_t k = 0; k < this->outputs_.size(); ++k) {
        const ProductOutput<Real>& output = this->outputs_[k];
        const int count = last - lowest_l(output.spin, members.first) + 1;
        for (int first = 0; first < count; first += width) {
          to_modes({result.data + sphere_.result_offset(column, k) + first / width, result.stride}, torus);
          for (const Member& x : members.second) {
            const Z& mode = torus[values_[place_of({0, -x.label.k, -x.label.n})]];
            const Z value = mode.times(phase_of(x.label, sweep).conjugate().times(share));
            const Rows<Z> rows = pack.rows(layout.at(output.atom, x.group), output.order);
            for (int row = first; row < std::min({first + width, rows.size(), count}); ++row)
              set_lane<Real>(rows.data[row], lane,
                             get_lane<Real>(rows.data[row], lane) + get_lane<Real>(value, row - first));
          }
        }
      }
      ++column;
    }
  }

  SphereProducts<Real> sphere_;
  std::map<int, std::vector<Member>> columns_, product_columns_;  // by m
  LatticeBox given_, wanted_;
  FourierTransform<Real> polar_, radial_, whole_;  // in k; in n for one sweep, and for all
  std::vector<Offset<Z>> along_k_, along_n_;
  std::vector<int> values_;  // where a transform leaves the value at each point
  std::ptrdiff_t input_size_ = 0;
};

}  // namespace teuksep::detail
