// Checks that the inputs have the symmetry about the equator that was declared: f_(l,-m) = (-1)^l conj(f_lm).
#pragma once

#include "teuksep/pipeline/scheduling/scheduling.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class EquatorialCheck {
 public:
  [[gnu::cold]] EquatorialCheck(const Program& program, const Schedule<Real>& schedule, const Layout& layout,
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
          pairs_.push_back({&atom, x, own, other, by_partner});
      }
    }
  }

  /// The values must agree to 1e-8 of the largest input, or to 100 times the accuracy of the inputs.
  void run(const PackData<Real>& pack, const Real& accuracy) const {
    const auto value = [&](const Place& place, int l) { return pack.derivatives(place)[0][l - place.first]; };
    Pack<Real> largest{};
    for (const Pair& x : pairs_)
      for (int l = x.own.first; l <= x.own.last; ++l) largest = larger<Real>(largest, size_of<Real>(value(x.own, l)));
    const Pack<Real> allowed = largest * std::max<Real>(1e-8, 100 * accuracy);
    for (const Pair& x : pairs_) {
      for (int l = x.own.first; l <= x.own.last; ++l) {
        ComplexPack<Real> image;
        if (l <= x.other.last) image = value(x.other, l);
        image = x.by_partner ? image.times(Real(parity(x.atom->spin + x.frequency.m))) : image.conjugate();
        const Pack<Real> excess = size_of<Real>(value(x.own, l) - image.times(Real(parity(l)))) - allowed;
        for (int lane = 0; lane < pack.count; ++lane)
          if (Lanes<Real>::get(excess, lane) > 0)
            fail(x.atom->field.name, " is declared equatorial, but its mode l = ", l, ", m = ", x.frequency.m,
                 ", omega = ", x.frequency.omega, " at r = ", Lanes<Real>::get(pack.r, lane),
                 " is not (-1)^l times the conjugate of that at -m");
      }
    }
  }

 private:
  /// The modes at -m are in `other`, or those of the conjugate atom at m are.
  struct Pair {
    const Atom* atom;
    Frequency<Real> frequency;
    Place own, other;
    bool by_partner;
  };

  List<Pair> pairs_;
};

}  // namespace teuksep::detail
