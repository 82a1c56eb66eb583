// A PointProgram as a list of steps on numbers. Each number has a slot, and is a coefficient of the background, a
// derivative of an input, or the result of a step: a weighted sum of products of two earlier numbers.
#pragma once

#include <map>
#include <set>
#include <tuple>
#include <vector>

#include "teuksep/pipeline/linear/linear.hpp"
#include "teuksep/pipeline/pointwise/waves.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class PointSteps {
 public:
  struct Coefficient {
    int slot;
    Piece<Real> piece;
  };
  /// The derivatives of a piece, on one wave of an input atom.
  struct Word {
    int slot, wave;
    PieceShape shape;
  };
  /// One wave of one r-derivative of a source.
  struct Result {
    int slot, source, wave, derivative;
  };

  /// `inputs` has the waves of each input atom.
  PointSteps(const PointProgram& all, const Kerr<Real>& kerr, std::map<int, std::set<int>> inputs,
             PointWaves<Real>& waves) {
    Work work{all.program, kerr, waves, std::move(inputs)};
    for (int source = 0; source < std::ssize(all.forms); ++source) {
      std::vector<Slots> derivatives;
      std::set<int> own;
      for (const ExactForm& form : all.forms[source])
        for (const auto& entry : derivatives.emplace_back(add_form(form, work))) own.insert(entry.first);
      for (const int wave : own)
        for (int n = 0; n < std::ssize(derivatives); ++n)
          results.push_back({derivatives[n].contains(wave) ? derivatives[n].at(wave) : zero, source, wave, n});
    }
  }

  /// The values have room for all slots, and hold the coefficients and the words.
  void run(std::vector<ComplexPack<Real>>& values) const {
    values[one] = {broadcast<Real>(1)};
    for (const Step& step : steps_) {
      ComplexPack<Real> sum;
      for (const Product& x : step.products) sum.add_product(values[x.left].times(x.weight), values[x.right]);
      values[step.slot].assign(sum);
    }
  }

  std::vector<Coefficient> coefficients;
  std::vector<Word> words;
  std::vector<Result> results;  ///< by source, then by wave, then by derivative
  int slots = 2;

 private:
  static constexpr int zero = 0, one = 1;

  struct Product {
    Real weight;
    int left, right;
  };
  struct Step {
    int slot;
    std::vector<Product> products;
  };
  using Slots = std::map<int, int>;  // by the wave
  using Sums = std::map<int, std::vector<Product>>;

  /// What is needed while the steps are listed.
  struct Work {
    const Program& program;
    const Kerr<Real>& kerr;
    PointWaves<Real>& waves;
    std::map<int, std::set<int>> inputs;
    std::map<Indices, Slots> atoms = {};
    std::map<int, Slots> factors = {};
    std::map<std::tuple<std::vector<int>, Indices, Form>, int> coefficients = {};
  };

  Slots add_steps(Sums sums) {
    Slots own;
    for (auto& [wave, products] : sums) steps_.push_back({own[wave] = slots++, std::move(products)});
    return own;
  }

  Slots add_form(const ExactForm& form, Work& work) {
    Sums sums;
    for (ExactPiece piece : form.pieces) {
      if (piece.numerator.is_zero()) continue;
      // Pieces that are multiples of each other share a coefficient.
      const Rational weight = piece.numerator.terms().begin()->second;
      piece.numerator = Form({}, Rational(1) / weight) * piece.numerator;
      const auto [place, is_new] = work.coefficients.try_emplace(
          {piece.scale_key(), {piece.zeta, piece.zeta_bar, std::abs(piece.sines)}, piece.numerator}, slots);
      if (is_new) coefficients.push_back({slots++, {piece, work.kerr}});
      for (const auto& [wave, slot] : add_atom(piece, work))
        sums[wave].push_back({to_real<Real>(weight), place->second, slot});
    }
    return add_steps(std::move(sums));
  }

  const Slots& add_factor(int factor, Work& work) {
    if (const Slots* known = value_at(work.factors, factor)) return *known;
    Slots own = add_form(work.program.factors[factor], work);
    return work.factors[factor] = std::move(own);
  }

  const Slots& add_atom(const PieceShape& x, Work& work) {
    const Indices key{x.atom, x.d_r, x.d_u, x.d_phi, x.inner, x.outer};
    if (const Slots* known = value_at(work.atoms, key)) return *known;
    const Atom& atom = work.program.atoms[x.atom];
    Slots own;
    if (atom.kind == Atom::Kind::one) own[PointWaves<Real>::steady] = one;
    for (const int wave : work.inputs[x.atom]) words.push_back({own[wave] = slots++, wave, x});
    if (atom.kind == Atom::Kind::product) {
      Sums sums;
      for (const auto& [factors, weight] : atom.pairings[x.d_r])
        for (const auto& left : add_factor(factors.first, work))
          for (const auto& right : add_factor(factors.second, work))
            sums[work.waves.product(left.first, right.first)].push_back(
                {to_real<Real>(weight), left.second, right.second});
      own = add_steps(std::move(sums));
    }
    return work.atoms[key] = std::move(own);
  }

  std::vector<Step> steps_;
};

}  // namespace teuksep::detail
