// Products through values on Gauss nodes, with enough nodes to be exact to working precision. The sum over pairs of m
// is direct, or a convolution by Fourier transform where that is cheaper.
#pragma once

#include <bit>

#include "teuksep/pipeline/products/azimuthal_transform.hpp"
#include "teuksep/pipeline/products/multiplier.hpp"
#include "teuksep/pipeline/products/node_factors.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class NodeMultiplier final : public Multiplier<Real> {
  using Z = ComplexPack<Real>;
  using Base = Multiplier<Real>;

 public:
  [[gnu::cold]] NodeMultiplier(const Program& program, const Level& level, const Kerr<Real>& kerr, bool may_transform)
      : Base(program, level, kerr), may_transform_(may_transform && level.is_convolution) {
    List<int> zetas;
    List<int> zeta_bars;
    for (const LinearForm<Real>& form : this->factors_) {
      zetas.push_back(form.poles().first);
      zeta_bars.push_back(form.poles().second);
    }
    pole_order_ = std::max(this->largest_sum(zetas), this->largest_sum(zeta_bars));
  }

  [[nodiscard]] int band(const KernelContext<Real>& context, const Real& r, const List<int>& lasts) const override {
    List<int> bands;
    for (const LinearForm<Real>& form : this->factors_) bands.push_back(Base::numerator_band(form, lasts));
    return this->largest_sum(bands) + context.decay(r, pole_order_);
  }

  [[gnu::cold]] void build_tables(KernelContext<Real>& context, const Frequencies<Real>& frequencies) override {
    values_.build(this->factors_, this->groups_, context, frequencies, harmonics_);
    for (const auto& output : this->outputs_)
      for (const auto& target : this->targets_)
        projections_.push_back(
            harmonics_.request(output.spin, frequencies[target.group].m, context.layout.at(output.atom, target.group)));
    harmonics_.build();
    choose_columns(frequencies);
  }

  void run(const KernelContext<Real>& context, PackData<Real>& pack, int band, int last,
           ProductScratch<Real>& scratch) const override {
    scratch.factors.resize(this->factors_.size() * stride_);
    scratch.product.resize(std::max(stride_, this->targets_.size()));
    const Table<Z> values{scratch.factors.data(), static_cast<std::ptrdiff_t>(stride_)};  // [factor][column]
    Z* product = scratch.product.data();
    values_.prepare(pack, scratch);
    for (const GaussNode<Real>& node : gauss_nodes<Real>((band + last) / 2 + 1)) {
      const Table<const Real> y = harmonics_.evaluate(node, scratch.harmonics);
      values_.evaluate(pack, context.kerr.spin(), node, y, columns_, scratch, values);
      for (int k = 0; transform_ && k < std::ssize(this->factors_); ++k) {
        for (const int column : gaps_) values[k][column] = {};
        transform_->to_values(values[k]);
      }
      const Real weight = transform_ ? Real(node.weight / Real(stride_ - 1)) : node.weight;
      const PlacedHarmonics* to = projections_.data();
      for (const auto& output : this->outputs_) {
        transform_ ? convolve(output, values, product) : sum_pairs(output, values, product);
        for (const int column : target_columns_) project(*to++, output.order, product[column].times(weight), y, pack);
      }
    }
  }

 private:
  [[gnu::cold]] void choose_columns(const Frequencies<Real>& frequencies) {
    std::set<int> given;
    std::set<int> wanted;
    double pairs = 0;
    double products = 0;
    for (const int group : this->groups_) given.insert(frequencies[group].m);
    for (const auto& target : this->targets_) {
      wanted.insert(frequencies[target.group].m);
      pairs += static_cast<double>(target.pairs.size());
    }
    for (const auto& output : this->outputs_) products += static_cast<double>(output.pairs.size());
    // No sum of two m may alias onto one that is wanted.
    const int span = std::max({2 * *given.rbegin() - *wanted.begin(), *wanted.rbegin() - 2 * *given.begin(),
                               *given.rbegin() - *given.begin()});
    const int size = static_cast<int>(std::bit_ceil(span + 1U));
    const auto transforms = static_cast<double>(this->factors_.size() + this->outputs_.size());
    if (may_transform_ && size * (products + transforms * std::log2(size)) < pairs * products) transform_.emplace(size);
    const auto column = [&](int group, std::size_t index) {
      return transform_ ? frequencies[group].m & (size - 1) : static_cast<int>(index);
    };
    for (const int group : this->groups_) columns_.push_back(column(group, columns_.size()));
    for (const auto& target : this->targets_) target_columns_.push_back(column(target.group, target_columns_.size()));
    for (int k = 0; transform_ && k < size; ++k)
      if (std::find(columns_.begin(), columns_.end(), k) == columns_.end()) gaps_.push_back(k);
    stride_ =
        transform_ ? size + 1 : this->groups_.size();  // a power of two would crowd the factors into few cache sets
  }

  void convolve(const typename Base::Output& output, Table<Z> values, Z* product) const {
    const std::size_t size = stride_ - 1;
    std::fill_n(product, size, Z{});
    for (const auto& x : output.pairs) {
      const Z* left = values[x.left];
      const Z* right = values[x.right];
      const Real weight = x.weight;
      for (std::size_t k = 0; k < size; ++k) product[k].add_product(weight, left[k] * right[k]);
    }
    transform_->to_modes(product);
  }

  void sum_pairs(const typename Base::Output& output, Table<Z> values, Z* product) const {
    std::fill_n(product, this->targets_.size(), Z{});
    for (const auto& x : output.pairs) {
      const Z* left = values[x.left];
      const Z* right = values[x.right];
      Z* to = product;
      for (const auto& target : this->targets_) {
        Z sum;
        for (const std::pair<int, int>& pair : target.pairs) sum += left[pair.first] * right[pair.second];
        (to++)->add_product(x.weight, sum);
      }
    }
  }

  static void project(const PlacedHarmonics& to, int order, const Z& value, Table<const Real> y, PackData<Real>& pack) {
    if (to.handle < 0) return;
    const Real* harmonic = y[to.handle];
    const Rows<Z> rows = pack.rows(to.place, order);
    for (int l = rows.first; l <= rows.last; ++l) rows[l].add_product(harmonic[l], value);
  }

  bool may_transform_;
  int pole_order_ = 0;
  NodeHarmonics<Real> harmonics_;
  NodeFactors<Real> values_;
  std::optional<AzimuthalTransform<Real>> transform_;
  List<PlacedHarmonics> projections_;          // [output][target]
  List<int> columns_, target_columns_, gaps_;  // in the array of one factor or product
  std::size_t stride_ = 0;
};

}  // namespace teuksep::detail
