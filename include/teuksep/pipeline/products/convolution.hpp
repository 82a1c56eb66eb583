// Sums of products of factors, as convolutions in m: to values around the circle, multiplied there, and back.
// A factor is transformed just before its first product and dropped after its last, so few are in the cache at once.
#pragma once

#include "teuksep/pipeline/products/conjugate_factors.hpp"
#include "teuksep/pipeline/products/fourier_transform.hpp"
#include "teuksep/pipeline/products/multiplier.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class Convolution {
  using Z = ComplexPack<Real>;

 public:
  /// `given` and `wanted` are the m of the columns of the factors and of the products. Of real atoms, `given` may have
  /// 0 twice, as m and as -m.
  Convolution(const std::vector<ProductOutput<Real>>& outputs, const std::vector<FactorSource<Real>>& sources,
              const std::vector<int>& given, const std::vector<int>& wanted)
      : transform_(size_for(given, wanted)), outputs_(static_cast<int>(outputs.size())) {
    const int blank = static_cast<int>(given.size());
    std::vector<int> columns(transform_.size() + 1, blank);
    for (int column = 0; column < blank; ++column) {
      const int place = transform_.place_of(given[column]);
      columns[columns[place] == blank ? place : transform_.size()] = column;
    }
    if (columns.back() == blank) columns.back() = columns[0];
    for (const int column : columns) columns_.emplace_back(column);
    for (int k = 0; k < transform_.size(); ++k) values_.emplace_back(transform_.place_of_value(k));
    for (const int m : wanted) wanted_.push_back(transform_.place_of_value(-m));
    for (int output = 0; output < outputs_; ++output)
      for (const auto& x : outputs[output].pairs) add_step(sources[x.left], sources[x.right], output, x.weight);
    order_steps(sources.size());
  }

  [[nodiscard]] double operations() const {
    return static_cast<double>(order_.size() - 1 + outputs_) * transform_.operations() +
           10.0 * static_cast<double>(steps_.size()) * transform_.size();
  }

  /// From factors[row][column] to products[output][column]. Each row of the factors ends with a blank column.
  void run(Table<const Z> factors, std::vector<Z>& memory, Table<Z> products) const {
    const int size = transform_.size();
    memory.resize(static_cast<std::size_t>(std::max(buffers_, outputs_ + 1)) * (size + 1));
    const Table<Z> buffers{memory.data(), size + 1};  // a power of two would crowd them into few cache sets
    std::fill(buffers[0], buffers[outputs_], Z{});
    const int* next = order_.data();
    for (const Step& step : steps_) {
      for (int side = 0; side < 2; ++side) {
        if (step.factors[side] < 0) continue;
        // The factors have left the cache since they were written, so the next is fetched meanwhile.
        transform(factors[step.factors[side]], factors[*++next], buffers[step.buffers[side]]);
      }
      multiply(step, buffers[step.buffers[0]], buffers[step.buffers[1]], buffers[step.output]);
    }
    for (int output = 0; output < outputs_; ++output) {
      transform_.run(buffers[output], values_.data(), buffers[output], buffers[outputs_]);
      for (std::size_t k = 0; k < wanted_.size(); ++k) products[output][k].assign(buffers[outputs_][wanted_[k]]);
    }
  }

 private:
  /// One product. A factor is -1 if its buffer is filled already.
  struct Step {
    std::array<int, 2> factors, buffers;
    int output;
    std::array<bool, 2> is_conjugate;  // the left one only if both are
    Real weight;
  };

  void add_step(FactorSource<Real> left, FactorSource<Real> right, int output, const Real& weight) {
    if (left.is_conjugate) std::swap(left, right);
    steps_.push_back({{left.row, right.row},
                      {},
                      output,
                      {left.is_conjugate, right.is_conjugate},
                      Real(weight * left.weight * right.weight / transform_.size())});
  }

  /// After the values, a buffer holds the shift that its conjugate needs.
  void multiply(const Step& step, const Z* left, const Z* right, Z* sum) const {
    const int size = transform_.size();
    const Real weight = step.weight;
    const Z of_left = left[size];
    const Z of_right = right[size];
    const auto read = [](const Z& z) { return Z{loaded(z.re), loaded(z.im)}; };
    if (step.is_conjugate[0])
      for (int k = 0; k < size; ++k)
        sum[k].add_product(weight, ((left[k] + of_left) * (right[k] + of_right)).conjugate());
    else if (step.is_conjugate[1])
      for (int k = 0; k < size; ++k) sum[k].add_product(weight, read(left[k]) * (right[k] + of_right).conjugate());
    else
      for (int k = 0; k < size; ++k) sum[k].add_product(weight, read(left[k]) * read(right[k]));
  }

  static int size_for(const std::vector<int>& given, const std::vector<int>& wanted) {
    std::array<Interval, 2> ranges;
    for (const int m : given) ranges[0].include(m);
    for (const int m : wanted) ranges[1].include(m);
    // A pass of radix 5 costs twice one of radix 4, so 128 points are quicker than 125.
    const int least = transform_size(ranges[0], ranges[1]);
    const int power_of_two = static_cast<int>(std::bit_ceil(static_cast<unsigned>(least)));
    return 8 * power_of_two < 9 * least ? power_of_two : least;
  }

  void transform(const Z* modes, const Z* next, Z* values) const {
    transform_.run(modes, columns_.data(), next, values);
    // Modes at m = 0 count as they are given, real or not, so a conjugate takes the column at -0 for that at 0.
    values[transform_.size()].assign(*columns_.back().in(modes) - *columns_[0].in(modes));
  }

  /// The next product is the one that takes the fewest new buffers, less those that it frees. Among equals, it is one
  /// that finds most of its buffers in the cache.
  void order_steps(std::size_t factors) {
    std::vector<int> uses(factors);
    for (const Step& step : steps_) ++uses[step.factors[0]], ++uses[step.factors[1]];
    buffers_ = outputs_;
    std::vector<int> buffer_of(factors);  // 0 for none
    std::vector<int> spare;
    Step last{};
    const auto cost = [&](const Step& step) {
      int sum = step.output == last.output ? -1 : 0;
      for (const int factor : step.factors) {
        sum += (buffer_of[factor] == 0 ? 4 : 0) - (uses[factor] == 1 ? 4 : 0);
        sum -= factor == last.factors[0] || factor == last.factors[1] ? 1 : 0;
      }
      return sum;
    };
    const auto is_cheaper = [&](const Step& x, const Step& y) { return cost(x) < cost(y); };
    for (auto next = steps_.begin(); next != steps_.end(); ++next) {
      std::iter_swap(next, std::min_element(next, steps_.end(), is_cheaper));
      last = *next;
      const std::array<int, 2> own = next->factors;
      for (int side = 0; side < 2; ++side) {
        int& buffer = buffer_of[own[side]];
        if (buffer != 0)
          next->factors[side] = -1;
        else
          order_.push_back(own[side]);
        if (buffer == 0 && spare.empty()) spare.push_back(buffers_++);
        if (buffer == 0) buffer = spare.back(), spare.pop_back();
        next->buffers[side] = buffer;
      }
      for (const int factor : own)
        if (--uses[factor] == 0) spare.push_back(buffer_of[factor]);
    }
    order_.push_back(0);
  }

  FourierTransform<Real> transform_;
  int outputs_, buffers_ = 0;       // the outputs have the first buffers
  std::vector<Offset<Z>> columns_;  // for each place in a buffer, and then that at -0
  std::vector<Offset<Z>> values_;   // where a transform leaves each
  std::vector<int> wanted_;         // places in a buffer
  std::vector<Step> steps_;
  std::vector<int> order_;  // in which the factors are transformed
};

}  // namespace teuksep::detail
