// Products through values on Gauss nodes, with enough nodes to be exact to working precision. The sum over pairs of m
// is direct, or a convolution by Fourier transform where that is cheaper.
#pragma once

#include <bit>

#include "teuksep/pipeline/products/azimuthal_transform.hpp"
#include "teuksep/pipeline/products/multiplier.hpp"
#include "teuksep/pipeline/products/node_factors.hpp"

namespace teuksep::detail {

template <class Real>
class NodeMultiplier final : public Multiplier<Real> {
  using Z = ComplexPack<Real>;
  using Base = Multiplier<Real>;

 public:
  NodeMultiplier(const Program& program, const Level& level, const Kerr<Real>& kerr, bool may_transform)
      : Base(program, level, kerr), may_transform_(may_transform && level.is_convolution) {
    std::vector<int> zetas;
    std::vector<int> zeta_bars;
    for (const LinearForm<Real>& form : this->factors_) {
      zetas.push_back(form.poles().first);
      zeta_bars.push_back(form.poles().second);
    }
    pole_order_ = std::max(this->largest_sum(zetas), this->largest_sum(zeta_bars));
  }

  [[nodiscard]] int band(const KernelContext<Real>& context, const Real& r,
                         const std::vector<int>& lasts) const override {
    std::vector<int> bands;
    for (const LinearForm<Real>& form : this->factors_) bands.push_back(Base::numerator_band(form, lasts));
    return this->largest_sum(bands) + context.decay(r, pole_order_);
  }

  void build_tables(KernelContext<Real>& context, const Frequencies<Real>& frequencies) override {
    values_.emplace(this->factors_, this->groups_, context, frequencies, harmonics_);
    for (const auto& output : this->outputs_) {
      for (const auto& target : this->targets_) {
        const Extent extent = context.layout.at(output.atom, target.group);
        sinks_.push_back({extent, extent.size() == 0
                                      ? -1
                                      : harmonics_.request(output.spin, frequencies[target.group].m, extent.last)});
      }
    }
    harmonics_.build();
    choose_places(frequencies);
  }

  void run(const KernelContext<Real>& context, Slot<Real>& slot, int band, int last,
           std::vector<Z>& work) const override {
    const std::size_t value_count = this->factors_.size() * stride_;
    work.resize(value_count + std::max(stride_, this->targets_.size()) + values_->work_size());
    Z* values = work.data();
    Z* product = values + value_count;
    Z* factor_work = product + std::max(stride_, this->targets_.size());
    values_->prepare(slot, factor_work);
    std::vector<Real> y;
    for (const GaussNode<Real>& node : gauss_nodes<Real>((band + last) / 2 + 1)) {
      harmonics_.evaluate(node, y);
      values_->evaluate(slot, context.kerr.spin(), node, harmonics_, y, factor_work, places_, stride_, values);
      for (std::size_t k = 0; transform_ && k < this->factors_.size(); ++k) {
        for (const int place : gaps_) values[k * stride_ + place] = {};
        transform_->to_values(values + k * stride_);
      }
      const Real weight = transform_ ? Real(node.weight / Real(stride_ - 1)) : node.weight;
      const Sink* sink = sinks_.data();
      for (const auto& output : this->outputs_) {
        transform_ ? convolve(output, values, product) : sum_pairs(output, values, product);
        for (const int place : target_places_) project(*sink++, output.order, product[place].times(weight), y, slot);
      }
    }
  }

 private:
  struct Sink {
    Extent extent;
    int harmonic;
  };

  void choose_places(const Frequencies<Real>& frequencies) {
    std::set<int> given;
    std::set<int> wanted;
    double pairs = 0;
    double products = 0;
    for (const int group : this->groups_) given.insert(frequencies[group].m);
    for (const auto& target : this->targets_) {
      wanted.insert(frequencies[target.group].m);
      pairs += static_cast<double>(target.pairs.size());
    }
    for (const auto& output : this->outputs_) products += static_cast<double>(output.products.size());
    // No sum of two m may alias onto one that is wanted.
    const int span = std::max({2 * *given.rbegin() - *wanted.begin(), *wanted.rbegin() - 2 * *given.begin(),
                               *given.rbegin() - *given.begin()});
    const int size = static_cast<int>(std::bit_ceil(span + 1U));
    const auto transforms = static_cast<double>(this->factors_.size() + this->outputs_.size());
    if (may_transform_ && size * (products + transforms * std::log2(size)) < pairs * products) transform_.emplace(size);
    const auto place = [&](int group, std::size_t index) {
      return transform_ ? frequencies[group].m & (size - 1) : static_cast<int>(index);
    };
    for (const int group : this->groups_) places_.push_back(place(group, places_.size()));
    for (const auto& target : this->targets_) target_places_.push_back(place(target.group, target_places_.size()));
    for (int k = 0; transform_ && k < size; ++k)
      if (std::find(places_.begin(), places_.end(), k) == places_.end()) gaps_.push_back(k);
    stride_ =
        transform_ ? size + 1 : this->groups_.size();  // a power of two would crowd the factors into few cache sets
  }

  void convolve(const typename Base::Output& output, const Z* values, Z* product) const {
    const std::size_t size = stride_ - 1;
    std::fill_n(product, size, Z{});
    for (const auto& x : output.products) {
      const Z* left = values + x.left * stride_;
      const Z* right = values + x.right * stride_;
      const Real weight = x.weight;
      for (std::size_t k = 0; k < size; ++k) product[k].add_product(weight, left[k] * right[k]);
    }
    transform_->to_modes(product);
  }

  void sum_pairs(const typename Base::Output& output, const Z* values, Z* product) const {
    std::fill_n(product, this->targets_.size(), Z{});
    for (const auto& x : output.products) {
      const Z* left = values + x.left * stride_;
      const Z* right = values + x.right * stride_;
      Z* to = product;
      for (const auto& target : this->targets_) {
        Z sum;
        for (const std::pair<int, int>& pair : target.pairs) sum += left[pair.first] * right[pair.second];
        (to++)->add_product(x.weight, sum);
      }
    }
  }

  void project(const Sink& sink, int order, const Z& value, const std::vector<Real>& y, Slot<Real>& slot) const {
    if (sink.harmonic < 0) return;
    const Real* harmonic = harmonics_.at(y, sink.harmonic);
    Z* rows = &slot.modes[sink.extent.start(order)];
    for (int l = sink.extent.first, last = slot.last(sink.extent); l <= last; ++l)
      (rows++)->add_product(harmonic[l], value);
  }

  bool may_transform_;
  int pole_order_ = 0;
  NodeHarmonics<Real> harmonics_;
  std::optional<NodeFactors<Real>> values_;
  std::optional<AzimuthalTransform<Real>> transform_;
  std::vector<Sink> sinks_;                         // [output][target]
  std::vector<int> places_, target_places_, gaps_;  // in the array of one factor or product
  std::size_t stride_ = 0;
};

}  // namespace teuksep::detail
