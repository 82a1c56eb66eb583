// How linear forms grow as theta leaves the real axis. A harmonic of degree l grows as e^(l t) up to |Im theta| = t, a
// step along the ladder multiplies it by about l, and a spheroidal one by l + |a omega| cosh(t).
#pragma once

#include "teuksep/pipeline/linear/linear.hpp"

namespace teuksep::detail {

/// The size of the terms of a function: at least this on the real axis, and at most this on a strip, both roughly.
template <class Real, int = vector_bytes>
struct StripSize {
  Pack<Real> axis = {}, strip = {};

  void add_product(const StripSize& x, const StripSize& y) {
    axis += x.axis * y.axis;
    strip += x.strip * y.strip;
  }
};

template <class Real, int = vector_bytes>
class StripBounds {
  using Size = StripSize<Real>;

 public:
  struct Scratch {
    std::vector<Pack<Real>> on_axis, on_strip;  // the monomials of the coefficients
    std::vector<Size> rates;                    // [set of modes][kind]
    std::vector<Size> derivatives;              // [kind][atom][r-derivative]
    std::vector<Size> forms;
  };

  /// The forms must outlive this. If there are partners, each atom shares its sizes with its conjugate.
  StripBounds(const std::vector<const ExactForm*>& forms, const std::vector<Atom>& atoms,
              const std::vector<int>& partners, const Kerr<Real>& kerr)
      : coefficients_(forms, kerr), spin_(abs(kerr.a())) {
    for (int k = 0; k < std::ssize(atoms); ++k)
      first_slots_.push_back(!partners.empty() && partners[k] < k ? first_slots_[partners[k]]
                                                                  : std::exchange(slots_, slots_ + atoms[k].order + 1));
    std::map<Indices, int> numbers;
    for (const ExactForm* form : forms) {
      for (const PieceShape& x : form->pieces) {
        const int kind = number_in(numbers, {x.steps(), x.is_spheroidal, x.d_u, x.d_phi});
        if (kind == std::ssize(kinds_)) kinds_.push_back(&x);
        uses_.push_back(kind * slots_ + first_slots_[x.atom] + x.d_r);
        most_steps_ = std::max(most_steps_, x.steps());
      }
      ends_.push_back(static_cast<int>(uses_.size()));
    }
  }

  /// From this l on, no form's steps annihilate a harmonic of this spin.
  [[nodiscard]] int first_sure_l(int spin) const { return std::abs(spin) + most_steps_; }

  void start(const PackData<Real>& pack, const Strip<Real>& strip, Scratch& scratch) const {
    coefficients_.evaluate(pack, {}, scratch.on_axis);
    coefficients_.evaluate(pack, strip, scratch.on_strip);
    scratch.rates.clear();
    scratch.derivatives.assign(slots_ * kinds_.size(), {});
  }

  /// Makes the next set of modes, which have this frequency, and l from low to high.
  void add_set(const Frequency<Real>& frequency, int low, const Pack<Real>& high, const Strip<Real>& strip,
               Scratch& scratch) const {
    const Real rate = Frequencies<Real>::distance(frequency.omega, {});
    for (const PieceShape* x : kinds_) {
      const Real common = integer_power(rate, x->d_u) * integer_power(Real(spin_ * std::abs(frequency.m)), x->d_phi);
      const Pack<Real> step = high + 1 + (x->is_spheroidal ? Real(spin_ * rate) : Real(0)) * strip.cosh;
      scratch.rates.push_back({broadcast<Real>(common * integer_power(Real(low), x->steps())),
                               common * pack_power<Real>(step, x->steps())});
    }
  }

  /// Adds the modes of one set, in one r-derivative of an atom.
  void add(int set, int atom, int d_r, const Size& size, Scratch& scratch) const {
    const Table<Size> to{scratch.derivatives.data() + first_slots_[atom] + d_r, slots_};
    const Size* rates = scratch.rates.data() + set * kinds_.size();
    for (std::ptrdiff_t kind = 0, count = std::ssize(kinds_); kind < count; ++kind)
      to[kind]->add_product(rates[kind], size);
  }

  /// Writes scratch.forms, and forgets the modes.
  void finish(Scratch& scratch) const {
    scratch.forms.clear();
    auto x = coefficients_.terms().begin();
    for (const int end : ends_) {
      Size sum;
      for (; x != coefficients_.terms().end() && x->piece < end; ++x)
        sum.add_product({x->weight * scratch.on_axis[x->monomial], x->weight * scratch.on_strip[x->monomial]},
                        scratch.derivatives[uses_[x->piece]]);
      scratch.forms.push_back({sum.axis, sum.strip});
    }
    scratch.derivatives.assign(scratch.derivatives.size(), {});
  }

 private:
  CoefficientBounds<Real> coefficients_;
  Real spin_;
  std::vector<int> uses_, ends_;          // the derivative that each piece uses; where each form ends
  std::vector<const PieceShape*> kinds_;  // one piece for each number of steps and of derivatives along u and phi
  std::vector<int> first_slots_;          // by atom
  int slots_ = 0, most_steps_ = 0;
};

}  // namespace teuksep::detail
