// Linear forms in which each coefficient is a bound over all theta, and each atom a bound on its size and its error.
#pragma once

#include "teuksep/pipeline/linear/linear.hpp"
#include "teuksep/pipeline/scheduling/scheduling.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class FormBounds {
 public:
  struct Scratch {
    std::vector<Pack<Real>> monomials, coefficients;
    std::vector<Bound<Real>> derivatives;
  };

  FormBounds(const std::vector<const ExactForm*>& forms, const Kerr<Real>& kerr)
      : coefficients_(forms, kerr), spin_(abs(kerr.a())) {
    std::map<Indices, int> numbers;
    for (const ExactForm* form : forms) {
      for (const PieceShape& x : form->pieces) {
        uses_.push_back(number_in(numbers, {x.atom, x.d_r, x.steps(), x.d_u, x.d_phi}));
        if (numbers.size() > derivatives_.size()) derivatives_.push_back(&x);
      }
      ends_.push_back(static_cast<int>(uses_.size()));
    }
  }

  [[nodiscard]] std::size_t size() const { return ends_.size(); }

  /// The work for one pack of radii that all groups share.
  void prepare(const PackData<Real>& pack, Scratch& scratch) const {
    scratch.derivatives.resize(derivatives_.size());
    scratch.coefficients.assign(uses_.size(), Pack<Real>{});
    coefficients_.evaluate(pack, {}, scratch.monomials);
    for (const auto& x : coefficients_.terms())
      scratch.coefficients[x.piece] += x.weight * scratch.monomials[x.monomial];
  }

  /// Writes the bound of each form at one group. A step along the ladder multiplies by about l.
  void run(const Layout& layout, int group, const Frequency<Real>& frequency, const PackData<Real>& pack,
           Scratch& scratch, Bound<Real>* out) const {
    const Real rate = Frequencies<Real>::distance(frequency.omega, {});
    Place place;
    for (std::size_t k = 0; k < derivatives_.size(); ++k) {
      const PieceShape& x = *derivatives_[k];
      if (k == 0 || x.atom != derivatives_[k - 1]->atom) place = layout.at(x.atom, group);
      Real factor = 1;
      for (int n = x.steps(); n > 0; --n)
        factor *= pack.last(place) + 1 + (x.is_spheroidal ? Real(spin_ * rate) : Real(0));
      for (int n = x.d_u; n > 0; --n) factor *= rate;
      for (int n = x.d_phi; n > 0; --n) factor *= spin_ * std::abs(frequency.m);
      scratch.derivatives[k] = {};
      if (place.size() > 0) scratch.derivatives[k].add(broadcast(factor), pack.bounds[place.bound + x.d_r]);
    }
    int piece = 0;
    for (const int end : ends_) {
      Bound<Real> total;
      for (; piece < end; ++piece) total.add(scratch.coefficients[piece], scratch.derivatives[uses_[piece]]);
      *out++ = total;
    }
  }

 private:
  CoefficientBounds<Real> coefficients_;
  Real spin_;
  std::vector<int> uses_, ends_;                // the derivative that each piece uses; where each form ends
  std::vector<const PieceShape*> derivatives_;  // one piece for each distinct derivative of an atom
};

}  // namespace teuksep::detail
