// From panels to the coefficients of sY_lm. The interpolant of each panel is integrated against cos(k alpha) or
// sin(k alpha), which gives the coefficients about the centre, and Wigner's matrices turn those to the true pole:
//     c_lm = e^(-i m phi0) sum over m' of d^l_mm'(theta0) c'_lm'.
#pragma once

#include <map>
#include <mutex>
#include <vector>

#include "teuksep/harmonics/gauss.hpp"
#include "teuksep/harmonics/rotation.hpp"
#include "teuksep/pipeline/pointwise/panel.hpp"

namespace teuksep::detail {

/// Threads can share it.
template <class Real, int = vector_bytes>
class PanelProjection {
  using Z = ComplexPack<Real>;
  using Packs = std::vector<Pack<Real>>;
  static constexpr int width = Lanes<Real>::width;

 public:
  /// For l up to `last`.
  PanelProjection(const Integrand<Real>& integrand, const Position<Real>& centre, int last)
      : integrand_(integrand), phi_(centre.phi), last_(last), packs_(packs_for<Real>(last + 1)) {
    const auto right_angle = WignerMatrices<Real>::of_right_angle(last);
    right_angle_ = packed([&](int l, int m, int k) { return k <= l ? right_angle(l, k, m) : Real(0); }, 1);
    for (const auto& function : integrand.functions) {
      if (waves_.contains(function.spin)) continue;
      std::vector<Packs>& waves = waves_[function.spin];
      waves.resize(last + 1, Packs(packs_));
      for (int l = std::abs(function.spin); l <= last; ++l)
        for (int k = 0; k <= l; ++k)
          Lanes<Real>::set(waves[l][k / width], k % width, right_angle.wave(function.spin, l, k));
    }
    if (centre.theta == 0) return;
    const WignerMatrices<Real> turn(sin(Real(centre.theta / 2)), cos(Real(centre.theta / 2)), last);
    turn_ = packed([&](int l, int m, int column) { return column <= 2 * l ? turn(l, m, column - l) : Real(0); }, 2);
  }

  /// The coefficients about the centre: [function][l][m' + l].
  using Centred = std::vector<std::vector<std::vector<Z>>>;

  [[nodiscard]] Centred about_the_centre(const std::vector<Panel<Real>>& panels) const {
    std::vector<std::array<Packs, 2>> weights;
    int reach = 0;
    for (const Panel<Real>& panel : panels) {
      weights.push_back(weights_of(panel.rule));
      reach = std::min(last_, std::max(reach, panel.reach));
    }
    Centred all(integrand_.functions.size());
    std::vector<Z> moments;
    for (int number = 0; number < std::ssize(all); ++number) {
      const auto& function = integrand_.functions[number];
      for (int l = 0; l <= last_; ++l) all[number].emplace_back(packs_for<Real>(2 * l + 1));
      for (int column = -reach; column <= reach; ++column) {
        const int m = integrand_.has_rings ? column : function.m;
        moments.assign(packs_, {});
        for (std::size_t j = 0; j < panels.size(); ++j) {
          const Pack<Real>* weight = weights[j][(function.spin + m) % 2 == 0 ? 0 : 1].data();
          for (int node = 0; node < panels[j].rule.nodes && std::abs(column) <= panels[j].reach; ++node) {
            const Split<Real> value = panels[j].at(number, node, column);
            for (Z& moment : moments) moment.add_product(*weight++, value);
          }
        }
        const std::vector<Packs>& waves = waves_.at(function.spin);
        const Real sign = WignerMatrices<Real>::wave_sign(function.spin, m);
        for (int l = lowest_l(function.spin, m); l <= last_; ++l) {
          Z sum;
          for (int pack = 0; pack <= l / width; ++pack)
            sum.add_product(Pack<Real>(waves[l][pack] * right_angle_[l][m + l][pack]), moments[pack]);
          set_lane<Real>(all[number][l][(m + l) / width], (m + l) % width, sum_of_lanes<Real>(sum).times(sign));
        }
      }
    }
    return all;
  }

  /// The coefficients of one function and one m, from the least l on.
  [[nodiscard]] std::vector<Split<Real>> rows(const Centred& all, int function, int m) const {
    const Split<Real> turn = split<Real>(phase<Real>(-m * phi_));
    std::vector<Split<Real>> result;
    for (int l = lowest_l(integrand_.functions[function].spin, m); l <= last_; ++l) {
      const std::vector<Z>& centred = all[function][l];
      if (turn_.empty()) {
        result.push_back(get_lane<Real>(centred[(m + l) / width], (m + l) % width) * turn);
        continue;
      }
      Z sum;
      for (std::size_t pack = 0; pack < centred.size(); ++pack) sum.add_product(turn_[l][m + l][pack], centred[pack]);
      result.push_back(sum_of_lanes<Real>(sum) * turn);
    }
    return result;
  }

 private:
  /// [l][m + l][k], with k up to `extent` times l.
  [[nodiscard]] std::vector<std::vector<Packs>> packed(const std::function<Real(int l, int m, int k)>& element,
                                                       int extent) const {
    std::vector<std::vector<Packs>> table(last_ + 1);
    for (int l = 0; l <= last_; ++l) {
      for (int m = -l; m <= l; ++m) {
        Packs& row = table[l].emplace_back(packs_for<Real>(extent * l + 1));
        for (int k = 0; k <= extent * l; ++k) Lanes<Real>::set(row[k / width], k % width, element(l, m, k));
      }
    }
    return table;
  }

  const std::vector<GaussNode<Real>>& gauss(int count) const {
    const std::lock_guard lock(mutex_);
    std::vector<GaussNode<Real>>& nodes = gauss_[count];
    if (nodes.empty()) nodes = gauss_nodes<Real>(count);
    return nodes;
  }

  /// [node][k]: the integrals over x of the Lagrange polynomial of a node, times cos(k alpha) and times sin(k alpha).
  [[nodiscard]] std::array<Packs, 2> weights_of(const PanelRule<Real>& rule) const {
    std::vector<Split<Real>> nodes;
    double speed = 0;  // of alpha, along the angle whose cosine is x
    for (int node = 0; node < rule.nodes; ++node) {
      nodes.push_back(split<Real>(phase(rule.angle(node))));
      speed = std::max(speed, static_cast<double>(rule.alpha(nodes.back().re)[1] * nodes.back().im));
    }
    const double degree = rule.nodes + 1.2 * speed * last_ + 3 * std::numeric_limits<Real>::digits10;
    std::array<Packs, 2> weights{Packs(rule.nodes * packs_), Packs(rule.nodes * packs_)};
    std::vector<Z> waves(packs_);
    std::vector<Real> lagrange(rule.nodes);
    // An even number of Gauss nodes has none at x = 0, where a Chebyshev node may lie.
    for (const GaussNode<Real>& fine : gauss(8 * static_cast<int>(degree / 16 + 1))) {
      Real sum = 0;
      for (int node = 0; node < rule.nodes; ++node)
        sum += lagrange[node] = parity(node) * nodes[node].im / (fine.cos - nodes[node].re);
      const Split<Real> step = split<Real>(phase(rule.alpha(fine.cos)[0]));
      Split<Real> wave{fine.weight / (2 * pi<Real>() * sum)};
      for (int k = 0; k <= last_; ++k, wave = wave * step) set_lane<Real>(waves[k / width], k % width, wave);
      for (int node = 0; node < rule.nodes; ++node) {
        for (int pack = 0; pack < packs_; ++pack) {
          weights[0][node * packs_ + pack] += lagrange[node] * waves[pack].re;
          weights[1][node * packs_ + pack] += lagrange[node] * waves[pack].im;
        }
      }
    }
    return weights;
  }

  Integrand<Real> integrand_;
  Real phi_;
  int last_, packs_;
  std::vector<std::vector<Packs>> right_angle_, turn_;  // the second is empty at the pole
  std::map<int, std::vector<Packs>> waves_;             // by the spin: [l][k]
  mutable std::mutex mutex_;
  mutable std::map<int, std::vector<GaussNode<Real>>> gauss_;
};

}  // namespace teuksep::detail
