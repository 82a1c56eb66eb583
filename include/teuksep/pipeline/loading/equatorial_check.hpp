// Checks that the inputs have the symmetry about the equator that was declared: f_(l,-m) = (-1)^l conj(f_lm).
#pragma once

#include "teuksep/core/perturbation.hpp"
#include "teuksep/pipeline/scheduling/scheduling.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class EquatorialCheck {
 public:
  EquatorialCheck(const Program& program, const Schedule<Real>& schedule, const Layout& layout,
                  const InputData<Real>& data) {
    if (!schedule.is_equatorial) return;
    const Level& level = schedule.levels[1];
    for (int k = 0; k < layout.atoms(); ++k) {
      const Atom& atom = program.atoms[k];
      if (atom.kind != Atom::Kind::input || !data.is_equatorial(atom.field)) continue;
      for (const Place& own : layout.places(k)) {
        const Frequency<Real>& x = schedule.frequencies[own.group];
        const bool by_partner = !level.partners.empty() && x.m > 0;
        const int mirror = schedule.frequencies.mirror(own.group);
        const Place other = by_partner ? layout.at(level.partners[k], own.group) : layout.at(k, mirror);
        if (other.size() > 0 || !schedule.present[k].contains(mirror))
          pairs_.push_back(
              {&atom, x, own, other, by_partner, by_partner ? atom.order : std::min(atom.order, atom.own_order)});
        order_ = std::max(order_, atom.order);
      }
    }
  }

  /// A breach in any r-derivative counts as an error of the inputs: it joins their bounds, and moves them in a rerun.
  void run(PackData<Real>& pack, const Real& accuracy) const {
    for (int n = 0; n <= order_; ++n) {
      // Values must agree to 1e-8 of the largest input, and derivatives to 1e-4 beyond their errors.
      Pack<Real> largest{};
      for (const Pair& x : pairs_)
        for (int row = 0; row < x.own.size() && n <= x.order && pack.run == 0; ++row)
          largest = larger<Real>(largest, size_of<Real>(pack.derivatives(x.own)[n][row]));
      const Pack<Real> allowed = largest * std::max<Real>(n == 0 ? 1e-8 : 1e-4, 100 * accuracy);
      for (const Pair& x : pairs_)
        if (n <= x.order) count_breach(x, n, allowed, pack);
    }
  }

 private:
  /// The modes at -m are in `other`, or those of the conjugate atom at m are.
  struct Pair {
    const Atom* atom;
    Frequency<Real> frequency;
    Place own, other;
    bool by_partner;
    int order;  ///< the highest r-derivative that both have
  };

  void count_breach(const Pair& x, int n, Pack<Real> allowed, PackData<Real>& pack) const {
    Bound<Real>& bound = pack.bounds[x.own.bound + n];
    if (n > 0 && x.other.size() > 0) allowed += Real(16) * (bound.error + pack.bounds[x.other.bound + n].error);
    Pack<Real> total{};
    for (int l = x.own.first; l <= x.own.last; ++l) {
      const Pack<Real> breach = size_of<Real>(breach_at(x, n, l, pack));
      total += breach;
      if (pack.run != 0)
        pack.derivatives(x.own)[n][l - x.own.first].add_product(breach,
                                                                noise(Real(0.25), {pack.run, x.own.group, l, n}));
    }
    if (pack.run != 0) return;
    bound.error += total;
    for (int lane = 0; lane < pack.count; ++lane) {
      const Real most = Lanes<Real>::get(allowed, lane);
      for (int l = x.own.first; l <= x.own.last && Lanes<Real>::get(total, lane) > most; ++l)
        if (Lanes<Real>::get(size_of<Real>(breach_at(x, n, l, pack)), lane) > most)
          fail(x.atom->field.name, " is declared equatorial, but ",
               n == 0 ? "" : concatenate("r-derivative ", n, " of "), "its mode l = ", l, ", m = ", x.frequency.m,
               ", omega = ", x.frequency.omega, " at r = ", Lanes<Real>::get(pack.r, lane),
               " is not (-1)^l times the conjugate of that at -m");
    }
  }

  static ComplexPack<Real> breach_at(const Pair& x, int n, int l, const PackData<Real>& pack) {
    ComplexPack<Real> image;
    if (l <= x.other.last) image = pack.derivatives(x.other)[n][l - x.other.first];
    image = x.by_partner ? image.times(Real(parity(x.atom->spin + x.frequency.m))) : image.conjugate();
    return pack.derivatives(x.own)[n][l - x.own.first] - image.times(Real(parity(l)));
  }

  std::vector<Pair> pairs_;
  int order_ = -1;
};

}  // namespace teuksep::detail
