// The harmonics that take rows to values at Gauss nodes, and back.
#pragma once

#include <utility>

#include "teuksep/core/containers.hpp"
#include "teuksep/core/pack.hpp"
#include "teuksep/harmonics/gauss.hpp"
#include "teuksep/harmonics/spherical.hpp"

namespace teuksep::detail {

/// A table of sY_lm for each (s, m) that was asked for, at one pack of nodes.
template <class Real, int = vector_bytes>
class NodeHarmonics {
  static constexpr int width = Lanes<Real>::width;

 public:
  /// Where the harmonics of an (s, m) start in the table, from the lowest l on. All requests come before `build`.
  const std::size_t* request(int s, int m, int last) {
    Family& family = families_[{m, s}];
    family.last = std::max(family.last, last);
    return &family.offset;
  }

  void build() {
    for (auto& entry : families_) {
      Family& family = entry.second;
      family.first = lowest_l(entry.first[1], entry.first[0]);
      family.offset = size_;
      rules_.emplace_back(entry.first[1], entry.first[0], family.last);
      size_ += std::max(0, family.last - family.first + width) / width * width;
    }
  }

  [[nodiscard]] std::size_t size() const { return size_; }

  /// A pack holds one l at all the nodes.
  void by_node(const GaussNode<Real>* nodes, std::vector<Pack<Real>>& table) const {
    fill(nodes, table, [](Pack<Real>* to, int node, int row, const Real& y) { Lanes<Real>::set(to[row], node, y); });
  }

  /// A pack holds neighbouring l at one node, times its weight. The packs of the other nodes follow it.
  void by_degree(const GaussNode<Real>* nodes, std::vector<Pack<Real>>& table) const {
    fill(nodes, table, [&](Pack<Real>* to, int node, int row, const Real& y) {
      Lanes<Real>::set(to[row / width * width + node], row % width, y * nodes[node].weight);
    });
  }

 private:
  struct Family {
    int first = 0, last = 0;
    std::size_t offset = 0;
  };

  template <class Store>
  void fill(const GaussNode<Real>* nodes, std::vector<Pack<Real>>& table, const Store& store) const {
    table.resize(size_);
    std::vector<Real> y;
    const HarmonicRecurrence<Real>* rule = rules_.data();
    for (const auto& entry : families_) {
      const Family& family = entry.second;
      y.resize(family.last + 1);
      for (int node = 0; node < width; ++node) {
        rule->evaluate(nodes[node].sin_half, nodes[node].cos_half, y.data());
        for (int l = family.first; l <= family.last; ++l)
          store(table.data() + family.offset, node, l - family.first, y[l]);
      }
      ++rule;
    }
  }

  std::map<Indices, Family> families_;           // by m and then s, the order in which they are read
  std::vector<HarmonicRecurrence<Real>> rules_;  // in the same order
  std::size_t size_ = 0;
};

/// A pack of Gauss nodes, and the harmonics there.
template <class Real, int = vector_bytes>
struct NodePack {
  int first = -1;  ///< the number of the node in lane 0
  Pack<Real> cos = {}, sin = {};
  Pack<Real> cot_half = {}, tan_half = {};        ///< of theta / 2
  std::vector<Pack<Real>> of_atoms, of_products;  ///< by node, and by degree
};

/// The tables for the last number of nodes that a thread used, which neighbouring radii mostly share.
template <class Real, int = vector_bytes>
class NodeCache {
  static constexpr int width = Lanes<Real>::width;

 public:
  const NodePack<Real>& at(int count, int first, const NodeHarmonics<Real>& of_atoms,
                           const NodeHarmonics<Real>& of_products) {
    if (std::ssize(nodes_) != count) {
      nodes_ = gauss_nodes<Real>(count);
      for (NodePack<Real>& x : packs_) x.first = -1;
    }
    const std::size_t most = 1 + most_bytes / sizeof(Pack<Real>) / (1 + of_atoms.size() + of_products.size());
    const std::size_t index = std::min<std::size_t>(first / width, most - 1);
    packs_.resize(std::max(packs_.size(), index + 1));
    NodePack<Real>& x = packs_[index];
    if (std::exchange(x.first, first) == first) return x;
    for (int lane = 0; lane < width; ++lane) {
      Lanes<Real>::set(x.cos, lane, nodes_[first + lane].cos);
      Lanes<Real>::set(x.sin, lane, nodes_[first + lane].sin);
      Lanes<Real>::set(x.tan_half, lane, nodes_[first + lane].sin_half / nodes_[first + lane].cos_half);
    }
    x.cot_half = 1 / x.tan_half;
    of_atoms.by_node(&nodes_[first], x.of_atoms);
    of_products.by_degree(&nodes_[first], x.of_products);
    return x;
  }

 private:
  static constexpr std::size_t most_bytes = 1U << 27U;  // beyond this, tables are made anew at each radius

  std::vector<GaussNode<Real>> nodes_;
  std::vector<NodePack<Real>> packs_;
};

}  // namespace teuksep::detail
