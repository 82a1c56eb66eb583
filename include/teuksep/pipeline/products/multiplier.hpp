// What the two ways to multiply fields have in common.
#pragma once

#include "teuksep/pipeline/linear/linear.hpp"
#include "teuksep/pipeline/scheduling/scheduling.hpp"

namespace teuksep::detail {

/// Memory that a thread keeps for the products. The 3j route uses only the first.
template <class Real, int = vector_bytes>
struct ProductScratch {
  List<ComplexPack<Real>> factors, product, polynomials, coefficients, derivatives;
  List<Real> harmonics;
};

/// Computes the products of one level from the atoms of lower levels.
template <class Real, int = vector_bytes>
class Multiplier {
 public:
  [[gnu::cold]] Multiplier(const Program& program, const Level& level, const Kerr<Real>& kerr) {
    for (const int group : level.groups) groups_.push_back(group);
    List<int> factors;
    for (const int factor : level.factors) factors.push_back(factor);
    for (const int factor : factors)
      for (Piece<Real>& piece : factors_.emplace_back(program.factors[factor], kerr).pieces)
        piece.widen(0, 0, kerr.spin());
    for (const int index : level.atoms) {
      const Atom& atom = program.atoms[index];
      for (int order = 0; order < std::ssize(atom.pairings); ++order) {
        outputs_.push_back({index, order, atom.spin});
        for (const auto& x : atom.pairings[order])
          outputs_.back().pairs.push_back(
              {position(factors, x.first.first), position(factors, x.first.second), to_real<Real>(x.second)});
      }
    }
    for (const Triple& x : level.triples) {
      if (targets_.empty() || targets_.back().group != x.out) targets_.push_back({x.out});
      targets_.back().pairs.emplace_back(position(groups_, x.left), position(groups_, x.right));
    }
  }
  Multiplier(const Multiplier&) = delete;
  Multiplier& operator=(const Multiplier&) = delete;
  virtual ~Multiplier() = default;

  /// The last l of any product at this radius, given the last l of each atom.
  [[nodiscard]] virtual int band(const KernelContext<Real>& context, const Real& r, const List<int>& lasts) const = 0;
  /// Called once, when the layout is known.
  virtual void build_tables(KernelContext<Real>& context, const Frequencies<Real>& frequencies) = 0;
  /// Adds the rows of the products up to l = last.
  virtual void run(const KernelContext<Real>& context, PackData<Real>& pack, int band, int last,
                   ProductScratch<Real>& scratch) const = 0;

 protected:
  struct FactorPair {
    int left, right;
    Real weight;
  };
  /// One r-derivative of one product.
  struct Output {
    int atom, order, spin;
    List<FactorPair> pairs = {};
  };
  /// A group of the products, and the pairs of the factors' groups that give it.
  struct Target {
    int group;
    List<std::pair<int, int>> pairs = {};
  };

  static int position(const List<int>& sorted, int x) {
    return static_cast<int>(std::lower_bound(sorted.begin(), sorted.end(), x) - sorted.begin());
  }

  static int numerator_band(const LinearForm<Real>& form, const List<int>& lasts) {
    int band = 0;
    for (const Piece<Real>& piece : form.pieces) band = std::max(band, lasts[piece.atom] + piece.reach());
    return band;
  }

  /// The largest sum, over the two factors of a product, of a number given for each factor.
  [[nodiscard]] int largest_sum(const List<int>& values) const {
    int most = 0;
    for (const Output& output : outputs_)
      for (const FactorPair& x : output.pairs) most = std::max(most, values[x.left] + values[x.right]);
    return most;
  }

  List<int> groups_;
  List<LinearForm<Real>> factors_;
  List<Output> outputs_;
  List<Target> targets_;
};

}  // namespace teuksep::detail
