// The numerators of a form's fractions at one group, and the tables that they need.
#pragma once

#include "teuksep/pipeline/linear/context.hpp"
#include "teuksep/pipeline/linear/fractions.hpp"
#include "teuksep/pipeline/linear/horner.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class Numerators {
  using Z = ComplexPack<Real>;

 public:
  /// The matrix of cos(theta) has room for a division that reaches `spread` rows further.
  Numerators(const Fractions<Real>& fractions, KernelContext<Real>& context, int group,
             const Frequency<Real>& frequency, int spread)
      : fractions_(&fractions), first_(lowest_l(fractions.form.spin, frequency.m)) {
    int last = first_;
    for (std::size_t k = 0; k < fractions.operands.size(); ++k) {
      const PieceShape& x = fractions.shape(k);
      const Place place = context.layout.at(x.atom, group);
      const int spin = context.spins[x.atom];
      operands_.push_back({place});
      if (place.size() == 0) continue;
      const Indices key{spin, frequency.m, x.inner, x.outer, x.sines, place.last};
      context.bands.try_emplace(key, spin, frequency.m, x, place.last);
      operands_.back().band = &context.bands.at(key);
      last = std::max(last, place.last + std::abs(x.sines) + fractions.operands[k].degree + fractions.lift());
    }
    require_range("the highest l inside the computation", last + spread, 0, 4LL * limits::l);
    if (context.fourier) context.couplings.prepare(fractions.form.spin, frequency.m, last, spread);
    const int padding = HornerSweep<Real>::padding(fractions.degree);
    cos_ = {fractions.form.spin, frequency.m, last + spread - first_ + 2 * padding, padding};
    for (const Piece<Real>& piece : fractions.form.pieces)
      rates_.push_back(frequency_factor(piece.d_u, piece.d_phi, frequency, context.kerr.a()));
    weights_ = fractions.polynomials.weights(rates_);
  }

  [[nodiscard]] const CosMatrix<Real>& cos() const { return cos_; }
  [[nodiscard]] int first() const { return first_; }

  /// The last l of any numerator, once the common powers of zeta are applied.
  [[nodiscard]] int last(const PackData<Real>& pack) const {
    int last = first_;
    for (std::size_t k = 0; k < operands_.size(); ++k)
      if (operands_[k].band != nullptr)
        last = std::max(last, top(k, pack) + fractions_->operands[k].degree + fractions_->lift());
    return last;
  }

  /// Adds one numerator to the rows from the lowest l on. `monomials` are those of the polynomials at this pack.
  void add(const typename Fractions<Real>::Fraction& fraction, const PackData<Real>& pack, const Pack<Real>* monomials,
           HornerSweep<Real>& sweep, Z* sum) const {
    constexpr std::size_t most = HornerSweep<Real>::most_operands;
    for (std::size_t begin = fraction.begin; begin < fraction.end; begin += most) {
      const std::size_t end = std::min(begin + most, fraction.end);
      int rows = 0;
      int degree = 0;
      int last = -1;
      for (std::size_t k = begin; k < end; ++k) {
        if (operands_[k].band == nullptr) continue;
        rows = std::max(rows, top(k, pack) - first_ + 1);
        last = std::max(last, top(k, pack) - first_ + fractions_->operands[k].degree);
        degree = std::max(degree, fractions_->operands[k].degree);
      }
      sweep.start(degree, rows);
      for (std::size_t k = begin; k < end; ++k)
        if (operands_[k].band != nullptr) add_operand(k, pack, monomials, sweep);
      sweep.run(cos_, last, sum);
    }
  }

 private:
  /// How an operand follows from its atom. There is no band where the atom lacks the group.
  struct OperandTable {
    Place place;
    const AngularBand<Real>* band = nullptr;
  };

  /// The last l of an operand.
  [[nodiscard]] int top(std::size_t k, const PackData<Real>& pack) const {
    return pack.last(operands_[k].place) + std::abs(fractions_->shape(k).sines);
  }

  void add_operand(std::size_t k, const PackData<Real>& pack, const Pack<Real>* monomials,
                   HornerSweep<Real>& sweep) const {
    const typename Fractions<Real>::Operand& operand = fractions_->operands[k];
    const Rows<const Z> atom = pack.rows(operands_[k].place, fractions_->shape(k).d_r);
    Z* c = sweep.add(operand.degree, [&](Z* v) { return operands_[k].band->apply(atom, v); });
    fractions_->polynomials.evaluate(k, operand.degree, weights_.data(), monomials, c);
    if (pack.run == 0) return;
    for (const int piece : operand.pieces) fractions_->form.pieces[piece].perturb(pack, rates_[piece], c);
  }

  const Fractions<Real>* fractions_;
  int first_;
  CosMatrix<Real> cos_;
  std::vector<OperandTable> operands_;
  std::vector<Split<Real>> rates_;    // (-i omega)^d_u (i a m)^d_phi of each piece
  std::vector<Split<Real>> weights_;  // of the polynomials
};

}  // namespace teuksep::detail
