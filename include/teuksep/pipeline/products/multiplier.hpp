// What the two ways to multiply fields have in common.
#pragma once

#include "teuksep/pipeline/linear/linear.hpp"
#include "teuksep/pipeline/products/node_harmonics.hpp"
#include "teuksep/pipeline/scheduling/scheduling.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
struct SphereScratch {
  NodeCache<Real> nodes;
  std::vector<Pack<Real>> coefficients;
  std::vector<ComplexPack<Real>> derivatives, factors, buffers, products;
};

/// Memory that a thread keeps for the products of one level.
template <class Real, int = vector_bytes>
struct ProductScratch {
  SphereScratch<Real> sphere;
  std::vector<Split<Real>> polynomials, input;
  std::vector<ComplexPack<Real>> result, torus;
};

/// How far in l the products of a level go at one radius.
struct ProductCuts {
  int band;    ///< above this l they are below rounding
  int last;    ///< the last l that is kept
  int degree;  ///< of a polynomial in cos(theta) that a quadrature must integrate exactly
};

/// One r-derivative of one product.
template <class Real>
struct ProductOutput {
  struct Pair {
    int left, right;
    Real weight;
  };

  int atom, order, spin;
  std::vector<Pair> pairs = {};
};

/// Computes the products of one level from the atoms of lower levels.
template <class Real, int = vector_bytes>
class Multiplier {
 public:
  Multiplier(const Program& program, const Level& level, const Kerr<Real>& kerr, const Frequencies<Real>& frequencies)
      : level_(program.atoms[level.atoms[0]].level), groups_(level.groups) {
    const std::vector<int> factors(level.factors.begin(), level.factors.end());
    for (const int factor : factors)
      for (Piece<Real>& piece : factors_.emplace_back(program.factors[factor], kerr).pieces)
        piece.widen(0, 0, kerr.a());
    for (const int index : level.atoms) {
      const Atom& atom = program.atoms[index];
      for (int order = 0; order < std::ssize(atom.pairings); ++order) {
        outputs_.push_back({index, order, atom.spin});
        for (const auto& x : atom.pairings[order])
          outputs_.back().pairs.push_back(
              {position(factors, x.first.first), position(factors, x.first.second), to_real<Real>(x.second)});
      }
    }
    for (const int group : level.outputs)
      targets_.push_back({group, level.is_equatorial ? frequencies.mirror(group) : -1});
    for (const Triple& x : level.triples)
      if (level.route == Route::pairs)
        targets_[position(level.outputs, x.out)].pairs.emplace_back(position(groups_, x.left),
                                                                    position(groups_, x.right));
  }
  Multiplier(const Multiplier&) = delete;
  Multiplier& operator=(const Multiplier&) = delete;
  virtual ~Multiplier() = default;

  /// How far the products reach in l, given the last l of each atom.
  [[nodiscard]] Reach reach(const std::vector<int>& lasts) const {
    std::array<std::vector<int>, 4> of_factors;
    for (const LinearForm<Real>& form : factors_) {
      const Reach x = form.reach(lasts);
      for (int k = 0; k < 4; ++k) of_factors[k].push_back(std::array{x.numerator, x.poles, x.undamped, x.order}[k]);
    }
    return {largest_sum(of_factors[0]), largest_sum(of_factors[1]), largest_sum(of_factors[2]),
            largest_sum(of_factors[3])};
  }

  /// The last l of any product at this radius.
  [[nodiscard]] virtual int band(const KernelContext<Real>& context, const Real& r, const std::vector<int>& /*lasts*/,
                                 const Reach& reach) const {
    return reach.numerator + context.decay(r, reach.poles);
  }

  /// Called once, when the layout is known.
  virtual void build_tables(KernelContext<Real>& context, const Frequencies<Real>& frequencies) = 0;
  /// Fills the rows of the products, which start as zeros. Each radius has its own cuts.
  virtual void run(const KernelContext<Real>& context, PackData<Real>& pack, const std::vector<ProductCuts>& cuts,
                   ProductScratch<Real>& scratch) const = 0;

 protected:
  /// A group of the products, and the pairs of the factors' groups that give it.
  struct Target {
    int group;
    int mirror;  ///< its mirror group, if the level is equatorial; otherwise -1
    std::vector<std::pair<int, int>> pairs = {};
  };

  static int position(const std::vector<int>& sorted, int x) {
    return static_cast<int>(std::lower_bound(sorted.begin(), sorted.end(), x) - sorted.begin());
  }

  /// Turns integrals over the northern hemisphere into the rows of equatorial products: f_lm + (-1)^l conj(f_l,-m).
  void add_south(const Layout& layout, PackData<Real>& pack) const {
    for (const Target& target : targets_) {
      for (const ProductOutput<Real>& output : outputs_) {
        if (target.mirror < target.group) break;
        const Rows<ComplexPack<Real>> own = pack.rows(layout.at(output.atom, target.group), output.order);
        const Rows<ComplexPack<Real>> other = pack.rows(layout.at(output.atom, target.mirror), output.order);
        for (int l = own.first; l <= std::min(own.last, other.last); ++l) {
          const ComplexPack<Real> sum = own[l] + other[l].conjugate().times(Real(parity(l)));
          other[l] = sum.conjugate().times(Real(parity(l)));
          own[l] = sum;
        }
      }
    }
  }

  /// The last l that the layout has for any product.
  [[nodiscard]] int last_row(const Layout& layout) const {
    int last = -1;
    for (const ProductOutput<Real>& output : outputs_)
      if (!layout.places(output.atom).empty()) last = layout.places(output.atom)[0].last;
    return last;
  }

  /// The largest sum, over the two factors of a product, of a number given for each factor.
  [[nodiscard]] int largest_sum(const std::vector<int>& values) const {
    int most = 0;
    for (const ProductOutput<Real>& output : outputs_)
      for (const auto& x : output.pairs) most = std::max(most, values[x.left] + values[x.right]);
    return most;
  }

  int level_;
  std::vector<int> groups_;
  std::vector<LinearForm<Real>> factors_;
  std::vector<ProductOutput<Real>> outputs_;
  std::vector<Target> targets_;
};

}  // namespace teuksep::detail
