// Sums the fluxes of a particle over (l, m, k, n). The modes that matter form a ridge in that lattice, whose course
// depends on the orbit. So the sum spreads from each mode that is large enough to its neighbours, until the modes on
// its rim are below the tolerance together.
#pragma once

#include <unordered_map>

#include "teuksep/core/bits.hpp"
#include "teuksep/core/parallel.hpp"
#include "teuksep/orbits/emitter.hpp"

namespace teuksep::detail {

template <class Real>
class FluxSum {
 public:
  FluxSum(const Emitter<Real>& emitter, const Real& tolerance, int threads, const Progress& progress)
      : emitter_(emitter) {
    const int first = std::abs(emitter.spin);
    // A slow orbit is a Newtonian one that is turned, whose modes lie at |k +- m| <= l and fall by steps of two.
    const int sense = emitter.frequencies.phi < 0 ? -1 : 1;
    for (int l = first; l <= std::max(first + 1, 2); ++l)
      for (int m = -l; m <= l; ++m)
        for (int k = std::min(-2, -l - sense * m); k <= std::max(2, l - sense * m); ++k)
          for (int n = -2; n <= 2; ++n) propose({l, m, k, n});
    for (double reached = 0; !pending_.empty();) {
      compute(tolerance, threads, progress, reached);
      Real rim = spread(tolerance);
      if (pending_.empty() && weigh_rim()) rim = spread(tolerance);
      reached = std::clamp(std::log(static_cast<double>(rim)) / std::log(static_cast<double>(tolerance)), reached, 1.0);
    }
    report(progress, modes_.size(), modes_.size());
  }

  /// The error includes the rim.
  [[nodiscard]] Fluxes<Real> total() const {
    Fluxes<Real> sum;
    for (std::size_t k = modes_.size(); k-- > 0;) {
      Fluxes<Real> x = results_[k].fluxes;
      for (Flux<Real>* flux : {&x.infinity, &x.horizon}) {
        if (!modes_[k].is_on_rim) continue;
        flux->energy_error += modes_[k].weight * abs(flux->energy);
        flux->angular_momentum_error += modes_[k].weight * abs(flux->angular_momentum);
        if (is_finite(flux->carter)) flux->carter_error += modes_[k].weight * abs(flux->carter);
      }
      sum += x;
    }
    return emitter_.has_mirrors ? sum += Fluxes<Real>(sum) : sum;
  }

  /// With their mirrors, and in the order of their labels.
  [[nodiscard]] std::map<ParticleLabel, ParticleMode<Real>> modes() const {
    std::map<ParticleLabel, ParticleMode<Real>> all;
    for (std::size_t k = 0; k < modes_.size(); ++k) {
      const ParticleLabel& x = modes_[k].label;
      ParticleMode<Real> mode = all[x] = results_[k];
      if (!emitter_.has_mirrors) continue;
      mode.omega = -mode.omega;
      for (Complex<Real>* z : {&mode.amplitudes.infinity, &mode.amplitudes.horizon})
        *z = join(split<Real>(*z).conjugate().times(Real(parity(x.l + x.k))));
      all[{x.l, -x.m, -x.k, -x.n}] = mode;
    }
    return all;
  }

  /// Modes whose labels differ by (k, n) and that share a frequency interfere. This bounds what that adds to the
  /// energy.
  [[nodiscard]] Real interference(int k, int n) const {
    Real sum = 0;
    for (std::size_t own = 0; own < modes_.size(); ++own) {
      const ParticleLabel& x = modes_[own].label;
      const auto other = known_.find({x.l, x.m, x.k + k, x.n + n});
      if (other == known_.end()) continue;
      const Fluxes<Real>& y = results_[other->second].fluxes;
      for (Flux<Real> Fluxes<Real>::*side : {&Fluxes<Real>::infinity, &Fluxes<Real>::horizon})
        sum += (emitter_.has_mirrors ? 4 : 2) * sqrt(Real(abs((results_[own].fluxes.*side).energy))) *
               sqrt(Real(abs((y.*side).energy)));
    }
    return sum;
  }

 private:
  struct Entry {
    ParticleLabel label;
    bool is_on_rim = true;
    Real weight = 1;  // how many times its own flux it stands for there
    std::array<Real, 4> parts = {};
  };

  struct LabelHash {
    std::size_t operator()(const ParticleLabel& x) const {
      return mixed_bits(static_cast<std::uint64_t>(((x.l * 1024LL + x.m) * 65536 + x.k) * 65536 + x.n));
    }
  };

  /// Of a mode and its mirror, only the one with omega > 0 is computed, or with m > 0 if they are static.
  [[nodiscard]] ParticleLabel computed(const ParticleLabel& x) const {
    if (!emitter_.has_mirrors) return x;
    const Real omega = emitter_.omega(x);
    return omega < 0 || (omega == 0 && x.m < 0) ? ParticleLabel{x.l, -x.m, -x.k, -x.n} : x;
  }

  /// A static mode carries only a torque, which needs a m != 0.
  [[nodiscard]] bool can_carry(const ParticleLabel& x) const {
    return x.l >= std::max(std::abs(emitter_.spin), std::abs(x.m)) && (x.k == 0 || emitter_.motions.is_polar) &&
           (x.n == 0 || emitter_.motions.is_radial) && (emitter_.omega(x) != 0 || x.m * emitter_.kerr.a() != 0);
  }

  void propose(ParticleLabel x) {
    if (!can_carry(x)) return;
    x = computed(x);
    require<NotConverged>(x.l <= limits::radial_l && std::ssize(known_) < limits::orbit_modes,
                          "the sum of the fluxes needs l above ", limits::radial_l, " or more than ",
                          limits::orbit_modes, " modes: raise the tolerance");
    if (known_.try_emplace(x, known_.size()).second) pending_.push_back({x});
  }

  /// The number of modes grows about as the digits to the power of the lattice's dimension, which gives the total for a
  /// progress bar.
  void compute(const Real& tolerance, int threads, const Progress& progress, double reached) {
    const double dimension = 2 + (emitter_.motions.is_radial ? 1 : 0) + (emitter_.motions.is_polar ? 1 : 0);
    const auto expected =
        static_cast<std::size_t>(static_cast<double>(modes_.size()) / std::pow(std::max(reached, 0.1), dimension));
    const Progress own = [&](std::size_t done, std::size_t total) {
      return !progress || progress(modes_.size() + done, std::max(expected, modes_.size() + total + 1));
    };
    const Real each = tolerance / (32 * (modes_.size() + pending_.size()));
    const ModeGoal<Real> goal{tolerance / 16,
                              {{{each * totals_[0], each * totals_[1]}, {each * totals_[2], each * totals_[3]}}}};
    results_.resize(modes_.size() + pending_.size());
    for_each_chunk({0, pending_.size()}, 4, threads, own, [&](Chunks& chunks) {
      for (IndexRange part; chunks.next(part);)
        for (std::size_t k = part.first; k < part.first + part.count; ++k) {
          results_[modes_.size() + k] = emitter_.mode(pending_[k].label, goal);
          pending_[k].parts = parts(results_[modes_.size() + k].fluxes);
        }
    });
    for (const Entry& x : pending_)
      for (int k = 0; k < 4; ++k) totals_[k] += x.parts[k];
    modes_.insert(modes_.end(), pending_.begin(), pending_.end());
    pending_.clear();
  }

  /// The parts of a mode that are held to the tolerance. What is within its own error counts as zero.
  static std::array<Real, 4> parts(const Fluxes<Real>& x) {
    const auto size = [](const Real& part, const Real& error) { return abs(part) > error ? Real(abs(part)) : Real(0); };
    return {size(x.infinity.energy, x.infinity.energy_error),
            size(x.infinity.angular_momentum, x.infinity.angular_momentum_error),
            size(x.horizon.energy, x.horizon.energy_error),
            size(x.horizon.angular_momentum, x.horizon.angular_momentum_error)};
  }

  /// The largest that a part has of its total.
  [[nodiscard]] Real share(const Entry& x) const {
    Real most = 0;
    for (int k = 0; k < 4; ++k)
      if (x.parts[k] > 0) most = std::max<Real>(most, x.parts[k] / totals_[k]);
    return most;
  }

  /// Takes the largest modes off the rim, and proposes their neighbours. Returns the share that the rim had.
  Real spread(const Real& tolerance) {
    std::vector<std::pair<Real, std::size_t>> rim;
    for (std::size_t n = 0; n < modes_.size(); ++n)
      if (modes_[n].is_on_rim) rim.emplace_back(modes_[n].weight * share(modes_[n]), n);
    // Those below an even share of the tolerance all stay, and so need no order.
    const Real least = tolerance / (2 * rim.size() + 1);
    std::sort(std::partition(rim.begin(), rim.end(), [&](const auto& x) { return x.first < least; }), rim.end());
    Real sum = 0;
    for (const auto& x : rim) {
      if ((sum += x.first) <= tolerance / 2) continue;
      modes_[x.second].is_on_rim = false;
      propose_neighbours(modes_[x.second].label);
    }
    return sum + std::numeric_limits<Real>::min();
  }

  /// Weighs the modes that have come since the last time, and says whether a weight has grown.
  bool weigh_rim() {
    bool has_grown = false;
    for (Entry& x : std::span(modes_).subspan(std::exchange(weighed_, modes_.size()))) {
      if (!x.is_on_rim) continue;
      for (const ParticleLabel& step : {ParticleLabel{0, 0, 0, 1}, {0, 0, 1, 0}, {1, 1, 0, 0}})
        for (const int sign : {1, -1}) x.weight = std::max(x.weight, still_to_come(x, step, sign));
      has_grown = has_grown || x.weight > 1;
    }
    return has_grown;
  }

  /// Where a row of modes ends at x and falls by q in each step, q / (1 - q) times x are still to come. At a high
  /// eccentricity that is many. Modes alternate with their parity, so the fall over two steps counts too.
  [[nodiscard]] Real still_to_come(const Entry& x, const ParticleLabel& step, int sign) const {
    const ParticleLabel next = moved(x.label, step, sign);
    if (!can_carry(next) || find(next) != nullptr) return 0;
    const Entry* before = find(moved(x.label, step, -sign));
    if (before == nullptr) return 0;
    const Entry* earlier = find(moved(x.label, step, -2 * sign));
    const Real last = share(x);
    const Real fall =
        std::max<Real>(share(*before), earlier == nullptr ? Real(0) : Real(sqrt(Real(last * share(*earlier))))) - last;
    const Real most = 1 + std::abs(step.l != 0 ? x.label.l : step.k != 0 ? x.label.k : x.label.n);
    return last < most * fall ? Real(last / fall) : most;
  }

  /// A mode or its mirror, or null if neither is known.
  [[nodiscard]] const Entry* find(const ParticleLabel& x) const {
    const std::size_t* place = value_at(known_, computed(x));
    return place == nullptr ? nullptr : &modes_[*place];
  }

  /// Modes of a scalar with odd l + m + k vanish.
  [[nodiscard]] ParticleLabel moved(const ParticleLabel& x, const ParticleLabel& step, int sign) const {
    const int length = emitter_.spin == 0 && (step.l + step.m + step.k) % 2 != 0 ? 2 : 1;
    const int times = sign * length;
    return {x.l + times * step.l, x.m + times * step.m, x.k + times * step.k, x.n + times * step.n};
  }

  /// A step of two in n crosses a mode that is small by chance.
  void propose_neighbours(const ParticleLabel& x) {
    static constexpr std::array<ParticleLabel, 8> steps{{{0, 0, 0, 1},
                                                         {0, 0, 0, 2},
                                                         {0, 0, 1, 0},
                                                         {0, 1, 0, 0},
                                                         {1, 0, 0, 0},
                                                         {1, 1, 0, 0},
                                                         {1, -1, 0, 0},
                                                         {1, 0, 1, 0}}};
    for (const int sign : {1, -1})
      for (const ParticleLabel& step : steps) propose(moved(x, step, sign));
  }

  const Emitter<Real>& emitter_;
  std::vector<Entry> modes_, pending_;
  std::vector<ParticleMode<Real>> results_;                          // of modes_
  std::unordered_map<ParticleLabel, std::size_t, LabelHash> known_;  // with their places in modes_
  std::size_t weighed_ = 0;                                          // the modes before this have their weights
  std::array<Real, 4> totals_{};                                     // of the parts
};

}  // namespace teuksep::detail
