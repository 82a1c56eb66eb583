// The polar points of an orbit, and the shapes of orbits/coupling.hpp there.
#pragma once

#include <functional>

#include "teuksep/orbits/circle.hpp"
#include "teuksep/orbits/coupling.hpp"
#include "teuksep/spheroidal/harmonic.hpp"

namespace teuksep::detail {

/// conj(sY_lm) after each word of ladder operators, at phi = 0. The modes of one m share it.
template <class Real, int = vector_bytes>
class PolarHarmonics {
 public:
  PolarHarmonics(const Coupling<Real>& coupling, const Circle<Real>& circle, const std::vector<PolarNode<Real>>& nodes,
                 int s, int m, int last)
      : first_(lowest_l(s, m)), rows_(last - first_ + 1), packs_(circle.packs()) {
    std::vector<Real> y(last + 1);
    for (const std::array<int, 2>& word : coupling.ladders) {
      const HarmonicRecurrence<Real> recurrence(-s + word[0] + word[1], -m, last);
      std::vector<Real> factors;
      for (int l = first_; l <= last; ++l)
        factors.push_back(parity(s + m) * ladder_word<Real>(-s, word[0], word[1], l));
      for (int pack = 0; pack < packs_; ++pack) {
        const Pack<Real> cosines = circle.gather(nodes, pack, std::mem_fn(&PolarNode<Real>::cos));
        const Pack<Real> sines = circle.gather(nodes, pack, std::mem_fn(&PolarNode<Real>::sin));
        values_.resize(values_.size() + rows_);
        for (int lane = 0; lane < Lanes<Real>::width; ++lane) {
          const Real cos = Lanes<Real>::get(cosines, lane);
          const Real larger = sqrt(Real((1 + abs(cos)) / 2));
          const Real smaller = Lanes<Real>::get(sines, lane) / (2 * larger);
          recurrence.evaluate(cos > 0 ? smaller : larger, cos > 0 ? larger : smaller, y.data());
          for (int row = 0; row < rows_; ++row)
            Lanes<Real>::set(values_[values_.size() - rows_ + row], lane, factors[row] * y[first_ + row]);
        }
      }
    }
  }

  [[nodiscard]] std::size_t bytes() const { return values_.size() * sizeof(Pack<Real>); }

  /// The same for a spheroidal harmonic at a real c.
  [[nodiscard]] Pack<Real> sum(const Eigenpair<Real>& harmonic, int word, int pack) const {
    const Pack<Real>* y = &values_[(static_cast<std::size_t>(word) * packs_ + pack) * rows_];
    Pack<Real> total{};
    for (int l = harmonic.rows.last; l >= harmonic.rows.first; --l)
      total += harmonic.vector[l - harmonic.rows.first].re * y[l - first_];
    return total;
  }

 private:
  int first_, rows_, packs_;
  std::vector<Pack<Real>> values_;  // [word][pack][l]
};

template <class Real, int = vector_bytes>
class PolarPoints {
  using Z = ComplexPack<Real>;
  using Branches = typename Circle<Real>::Branches;

 public:
  /// The shapes of one mode, with the phase of the motion.
  struct Shapes {
    struct Mean {
      std::vector<Split<Real>> moments;  ///< the means of T_p times the shape
      Real size, error;
    };

    std::vector<Branches> values;  ///< [pack][shape]
    std::vector<Mean> means;       ///< by shape, on a geodesic
  };

  /// Of a geodesic on which |cos(theta)| reaches the height.
  PolarPoints(const Coupling<Real>& coupling, const Geodesic<Real>& orbit, const Real& height, int count)
      : PolarPoints(coupling, polar_nodes(orbit, count), true) {
    polynomials_ = coupling.polynomials_for(orbit.periapsis(), height);
    for (int pack = 0; pack < circle.packs(); ++pack) {
      const Pack<Real> cos = circle.gather(nodes, pack, std::mem_fn(&PolarNode<Real>::cos));
      const Pack<Real> ratio = cos * Real(orbit.kerr().a() / orbit.periapsis());
      poles_.push_back(pack_power<Real>(1 + ratio * ratio, -coupling.poles()));
      for (int p = 0; p < polynomials_; ++p)
        chebyshev_.push_back(p == 0   ? broadcast<Real>(1)
                             : p == 1 ? Pack<Real>(cos / height)
                                      : Pack<Real>(2 * cos / height * chebyshev_.back() - chebyshev_.end()[-2]));
    }
  }

  PolarPoints(const Coupling<Real>& coupling, std::vector<PolarNode<Real>> all, bool comes_back)
      : nodes(std::move(all)), circle(nodes.size(), comes_back) {
    using Node = const PolarNode<Real>&;
    for (int pack = 0; pack < circle.packs(); ++pack) {
      const auto gather = [&](const auto& get, int branch = 0) { return circle.gather(nodes, pack, get, branch); };
      advances_.push_back({gather([](Node x) { return x.advance.t; }), gather([](Node x) { return x.advance.phi; })});
      for (const auto& shape : coupling.shapes) {
        Branches& legs = legs_.emplace_back();
        for (const int branch : {0, 1}) {
          const Z across{gather([](Node x) { return x.across.re; }, branch),
                         gather([](Node x) { return x.across.im; }, branch)};
          Z& leg = legs[branch];
          leg.re = circle.share(pack, branch) * pack_power<Real>(gather([](Node x) { return x.sin; }), shape.sines);
          for (int n = 0; n < shape.across; ++n) leg = leg * across;
          for (int n = 0; n < shape.across_bar; ++n) leg = leg * across.conjugate();
        }
      }
    }
  }

  std::vector<PolarNode<Real>> nodes;
  Circle<Real> circle;

  [[nodiscard]] std::size_t bytes() const { return legs_.size() * sizeof(Branches); }

  [[nodiscard]] Shapes shapes(const Coupling<Real>& coupling, int m, int k, const Real& omega,
                              const Eigenpair<Real>& harmonic, const PolarHarmonics<Real>& table) const {
    Shapes result{legs_, {}};
    std::vector<Pack<Real>> words(coupling.ladders.size());
    auto value = result.values.begin();
    for (int pack = 0; pack < circle.packs(); ++pack) {
      for (int word = 0; word < std::ssize(words); ++word) words[word] = table.sum(harmonic, word, pack);
      const Z turn = circle.turns(pack, k, omega * advances_[pack].t - Real(m) * advances_[pack].phi);
      for (const auto& shape : coupling.shapes) {
        const Z own = turn.times(words[shape.ladder]);
        *value = {(*value)[0] * own, (*value)[1] * own.conjugate()};
        ++value;
      }
    }
    for (std::size_t shape = 0; shape < coupling.shapes.size() && polynomials_ > 0; ++shape)
      result.means.push_back(mean_of({&result.values[shape], std::ssize(coupling.shapes)}));
    return result;
  }

 private:
  struct Advances {
    Pack<Real> t, phi;
  };

  /// The kernels widen the spectrum of a shape, at most as their poles do at periapsis.
  [[nodiscard]] typename Shapes::Mean mean_of(Table<const Branches> shape) const {
    const Real scale = 1 / Real(circle.count());
    std::vector<Split<Real>> moments(polynomials_);
    for (int p = 0; p < polynomials_; ++p) {
      Z sum;
      for (int pack = 0; pack < circle.packs(); ++pack)
        sum.add_product(chebyshev_[pack * polynomials_ + p], (*shape[pack])[0] + (*shape[pack])[1]);
      moments[p] = sum_of_lanes<Real>(sum).times(scale);
    }
    Pack<Real> size{};
    for (int pack = 0; pack < circle.packs(); ++pack)
      size += size_of<Real>((*shape[pack])[0]) + size_of<Real>((*shape[pack])[1]);
    const Real error =
        circle.aliasing([&](int pack, int branch) { return (*shape[pack])[branch].times(poles_[pack]); });
    return {std::move(moments), sum_of_lanes<Real>(size) * scale, error * scale};
  }

  int polynomials_ = 0;
  std::vector<Pack<Real>> chebyshev_;  // T_p(cos(theta) / height): [pack][p]
  std::vector<Pack<Real>> poles_;      // by pack: a power of r^2 / Sigma at periapsis
  std::vector<Advances> advances_;     // by pack
  std::vector<Branches> legs_;         // [pack][shape]
};

}  // namespace teuksep::detail
