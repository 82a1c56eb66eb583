// The products of one level on the sphere of one radius, through their values on Gauss nodes. A pack holds neighbouring
// nodes here, and at the end neighbouring l.
#pragma once

#include "teuksep/pipeline/products/convolution.hpp"
#include "teuksep/pipeline/products/node_factors.hpp"

namespace teuksep::detail {

/// What a sphere has besides its atoms.
template <class Real>
struct Sphere {
  Real r;
  const Split<Real>* polynomials;
  int nodes, used_nodes;  ///< both multiples of the width of a pack
  int last;               ///< the last l of the products
};

template <class Real, int = vector_bytes>
class SphereProducts {
  using Z = ComplexPack<Real>;
  static constexpr int width = Lanes<Real>::width;

 public:
  /// For one column of the products, the pairs of the factors' columns that give it.
  using Pairs = std::vector<std::pair<int, int>>;

  /// The lists must outlive this. `rotation` is omega / m, if all columns of the factors will share it.
  SphereProducts(const std::vector<LinearForm<Real>>& factors, const std::vector<ProductOutput<Real>>& outputs,
                 const KernelContext<Real>& context, const Level& level, const std::optional<Real>& rotation = {})
      : a_(context.kerr.a()),
        outputs_(outputs),
        route_(level.route),
        hemispheres_(level.is_equatorial ? 2 : 1),
        factors_(factors, context, level, rotation) {}

  SphereProducts(const SphereProducts&) = delete;
  SphereProducts& operator=(const SphereProducts&) = delete;
  ~SphereProducts() = default;

  /// `lasts` has the last l of each atom. Of real atoms, a column with m >= 0 gives that at -m too.
  void add_column(const Frequency<Real>& frequency, const std::vector<int>& lasts) {
    factors_.derivatives.add_column(frequency, lasts, of_atoms_);
    given_.push_back(frequency.m);
    if (factors_.derivatives.is_real()) given_.push_back(-frequency.m);
  }

  void add_product_column(int m, int last, Pairs pairs) {
    for (const ProductOutput<Real>& output : outputs_) {
      const int first = lowest_l(output.spin, m);
      projections_.push_back({first, result_size_, of_products_.request(output.spin, m, last)});
      result_size_ += std::max(0, last - first + width) / width;
    }
    wanted_.push_back(m);
    pairs_.push_back(std::move(pairs));
  }

  /// Called once, after all columns.
  void build() {
    of_atoms_.build();
    of_products_.build();
    if (route_ != Route::pairs)
      convolution_ = std::make_shared<const Convolution<Real>>(outputs_, factors_.sources, given_, wanted_);
  }

  [[nodiscard]] const NodeCoefficients<Real>& coefficients() const { return factors_.coefficients; }
  /// It says where `run` reads the atoms.
  [[nodiscard]] const NodeSums<Real>& input() const { return factors_.derivatives.sums; }
  [[nodiscard]] std::size_t result_size() const { return result_size_; }
  /// Where the packs of a product start in the result, from the lowest l on.
  [[nodiscard]] std::size_t result_offset(std::size_t column, std::size_t output) const {
    return projections_[column * outputs_.size() + output].offset;
  }

  [[nodiscard]] Sphere<Real> at(const Real& r, const Split<Real>* polynomials, const ProductCuts& cuts) const {
    const int used = (cuts.degree / 2 / hemispheres_ + width) / width * width;
    return {r, polynomials, hemispheres_ * used, used, cuts.last};
  }

  /// The real additions and multiplications of `run`. Those of its parts are for one node.
  [[nodiscard]] double operations(const Sphere<Real>& sphere) const {
    double count = factors_.operations(given_.size()) + (convolution_ ? convolution_->operations() : 0);
    for (std::size_t k = 0; k < pairs_.size() && !convolution_; ++k)
      for (const ProductOutput<Real>& output : outputs_)
        count += static_cast<double>(output.pairs.size() * (8 * pairs_[k].size() + 4));
    for (const Projection& x : projections_) count += 4 * std::max(0, sphere.last - x.first + 1);
    return count * sphere.used_nodes;
  }

  /// For each of `count` inputs, which share the coefficients and the harmonics.
  void run(const Sphere<Real>& sphere, Table<const Split<Real>> inputs, int count, SphereScratch<Real>& scratch,
           Table<Z> results) const {
    scratch.factors.resize(factors_.rows() * (given_.size() + 1));
    scratch.products.resize(outputs_.size() * wanted_.size());
    const Table<const Z> factors{scratch.factors.data(), std::ssize(given_) + 1};
    const Table<Z> products{scratch.products.data(), std::ssize(wanted_)};
    std::fill(results[0], results[count], Z{});
    for (int first = 0; first < sphere.used_nodes; first += width) {
      const NodePack<Real>& nodes = scratch.nodes.at(sphere.nodes, first, of_atoms_, of_products_);
      factors_.coefficients.evaluate(sphere.r, a_, nodes, sphere.polynomials, scratch.coefficients);
      for (int k = 0; k < count; ++k) {
        if (count > 1) {  // then they have left the cache since the last nodes
          fetch_ahead(inputs[k], input().input_size());
          fetch_ahead(results[k], result_size_);
        }
        factors_.evaluate(scratch.coefficients.data(), inputs[k], nodes, scratch.derivatives,
                          {scratch.factors.data(), factors.stride});
        convolution_ ? convolution_->run(factors, scratch.buffers, products) : sum_pairs(factors, products);
        project_all(products, nodes.of_products.data(), sphere.last, results[k]);
      }
    }
  }

 private:
  struct Projection {
    int first;
    std::size_t offset;
    const std::size_t* harmonics;
  };

  /// Here the atoms are not taken as real, so each factor has a row of its own.
  void sum_pairs(Table<const Z> factors, Table<Z> products) const {
    for (const ProductOutput<Real>& output : outputs_) {
      std::fill_n(products.data, products.stride, Z{});
      for (const auto& x : output.pairs) {
        const Z* left = factors[factors_.sources[x.left].row];
        const Z* right = factors[factors_.sources[x.right].row];
        Z* to = products.data;
        for (const Pairs& pairs : pairs_) {
          Z sum;
          for (const std::pair<int, int>& pair : pairs) sum += left[pair.first] * right[pair.second];
          (to++)->add_product(x.weight, sum);
        }
      }
      products.data += products.stride;
    }
  }

  void project_all(Table<Z> products, const Pack<Real>* harmonics, int last, Z* result) const {
    const Projection* to = projections_.data();
    for (std::size_t column = 0; column < wanted_.size(); ++column)
      for (std::size_t output = 0; output < outputs_.size(); ++output, ++to)
        project(products[output][column], harmonics + *to->harmonics, last - to->first + 1, result + to->offset);
  }

  static void project(const Z& values, const Pack<Real>* y, int rows, Z* to) {
    std::array<Z, width> spread;
#pragma GCC unroll 8
    for (int node = 0; node < width; ++node)
      spread[node].assign(
          {broadcast<Real>(Lanes<Real>::get(values.re, node)), broadcast<Real>(Lanes<Real>::get(values.im, node))});
    for (int row = 0; row < rows; row += width, ++to) {
      Z sum{to->re, to->im};
#pragma GCC unroll 8
      for (int node = 0; node < width; ++node) sum.add_product(loaded(y[row + node]), spread[node]);
      to->assign(sum);
    }
  }

  Real a_;
  const std::vector<ProductOutput<Real>>& outputs_;
  Route route_;
  int hemispheres_;  // that each node stands for
  NodeFactors<Real> factors_;
  NodeHarmonics<Real> of_atoms_, of_products_;
  std::vector<int> given_, wanted_;  // the m of each column, of the factors and of the products
  std::vector<Pairs> pairs_;
  std::vector<Projection> projections_;  // [column][output]
  std::shared_ptr<const Convolution<Real>> convolution_;
  std::size_t result_size_ = 0;
};

}  // namespace teuksep::detail
