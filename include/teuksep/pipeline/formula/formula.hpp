// The paper's separation with the radial functions left as symbols: every harmonic gets polynomials in r.
//
// In:  a program, and the expanded terms of its inputs.
// Out: for each group and product of radial functions, a polynomial in r at each l.
#pragma once

#include <map>
#include <vector>

#include "teuksep/harmonics/wigner.hpp"
#include "teuksep/pipeline/linear/linear.hpp"
#include "teuksep/pipeline/separation.hpp"

namespace teuksep::detail {

template <class Real>
class Separation {
 public:
  using Value = Complex<Real>;
  using Polynomials = std::vector<std::vector<Value>>;  // [power of r][l]
  struct Sum {
    int sigma_power = 0;
    std::map<std::pair<int, std::vector<RadialFactor>>, Polynomials> tables = {};  // by group and factors
  };

  Separation(const Program& program, const TermsByField<Real>& terms, const InputData<Real>& data,
             const Kerr<Real>& kerr)
      : frequencies(Real(data.frequency_resolution.value_or(0))),
        program_(program),
        terms_(terms),
        data_(data),
        kerr_(kerr),
        rounding_(data) {}

  Frequencies<Real> frequencies;

  Sum linear(const ExactForm& exact) {
    LinearForm<Real> form(exact, kerr_);
    Sum result;
    for (const Piece<Real>& x : form.pieces)
      result.sigma_power = std::max(result.sigma_power, std::max(x.zeta, x.zeta_bar) + atom(x.atom, x.d_r).sigma_power);
    for (Piece<Real>& x : form.pieces) {
      const Sum& operand = atom(x.atom, x.d_r);
      x.widen(result.sigma_power - operand.sigma_power, result.sigma_power - operand.sigma_power, kerr_.a());
      std::vector<RadialFactor> scalars;
      for (const auto& [index, power] : x.scalars)
        scalars.push_back({-1, program_.scalars[index].first.name, false, program_.scalars[index].second, power});
      for (const auto& entry : operand.tables)
        apply(x, program_.atoms[x.atom].spin, entry.first.first, entry.second,
              table(result, entry.first.first, entry.first.second, scalars));
    }
    return result;
  }

 private:
  static Polynomials& table(Sum& sum, int group, std::vector<RadialFactor> factors,
                            const std::vector<RadialFactor>& more) {
    factors.insert(factors.end(), more.begin(), more.end());
    std::sort(factors.begin(), factors.end());
    require_range("the number of terms in a separated form", std::ssize(sum.tables), 0, limits::terms);
    return sum.tables[{group, factors}];
  }

  static void add(Polynomials& to, std::size_t power, const Value& factor, const std::vector<Value>& x) {
    if (to.size() <= power) to.resize(power + 1);
    if (to[power].size() < x.size()) to[power].resize(x.size());
    for (std::size_t l = 0; l < x.size(); ++l) to[power][l] += factor * x[l];
  }

  void apply(const Piece<Real>& x, int spin, int group, Polynomials from, Polynomials& to) const {
    const int m = frequencies[group].m;
    const Value rate = join(frequency_factor(x.d_u, x.d_phi, frequencies[group], kerr_.a()));
    const std::array<Real, 3> delta{kerr_.a() * kerr_.a(), -2 * kerr_.mass(), 1};
    require(x.delta >= 0, "a separated form is a polynomial in r, so Delta must not divide: use a RadialFunction");
    for (int n = 0; n < x.delta; ++n) {
      const Polynomials old = std::exchange(from, {});
      for (std::size_t power = 0; power < old.size(); ++power)
        for (std::size_t k = 0; k < 3; ++k) add(from, power + k, Value(delta[k]), old[power]);
    }
    for (std::size_t power = 0; power < from.size(); ++power) {
      std::vector<Value> modes = from[power];
      for (int l = 0; l < std::ssize(modes); ++l) modes[l] *= Value(ladder_word<Real>(spin, x.inner, x.outer, l));
      int s = spin + x.inner + x.outer;
      for (int n = 0, step = x.sines < 0 ? -1 : 1; n != x.sines; n += step, s += step)
        modes = multiply_by_sin<Real>(s, step, m, modes);
      for (const std::vector<Split<Real>>& polynomial : x.numerator) {
        for (std::size_t k = 0; k < polynomial.size(); ++k) add(to, power + k, rate * join(polynomial[k]), modes);
        modes = multiply_by_cos<Real>(s, m, modes);
      }
    }
  }

  const Sum& atom(int index, int order) {
    const auto known = atoms_.find({index, order});
    if (known != atoms_.end()) return known->second;
    const Atom& x = program_.atoms[index];
    Sum sum = x.kind == Atom::Kind::product ? product_sum(x.pairings[order]) : Sum{};
    if (x.kind == Atom::Kind::one)
      table(sum, frequencies.insert({}), {}, {}) = {{Value(square_root<Real>(4 * pi<Real>()))}};
    if (x.kind == Atom::Kind::input) {
      for (const ExpandedTerm<Real>& given : terms_.at(x.field)) {
        if (given.powers != x.powers || given.term->only_stands_in()) continue;
        require(given.term->l_first == given.term->mode.l,
                "a separated form takes modes, not a function of (r, theta)");
        std::vector<Value> modes(given.parts.back().l - given.term->stand_ins + 1);
        for (const SphericalPart<Real>& part : given.parts)
          if (part.function == 0) modes[part.l] = join(part.weight);
        const auto before =
            std::count_if(data_.terms.data(), given.term, [](const Term<Real>& y) { return !y.only_stands_in(); });
        const RadialFactor factor{static_cast<int>(before), given.term->field.name, given.conjugate, order};
        add(table(sum, frequencies.insert(given.frequency, rounding_(given.frequency.omega)), {factor}, {}), 0,
            Value(1), modes);
      }
    }
    return atoms_[{index, order}] = std::move(sum);
  }

  Sum product_sum(const Pairing& pairing) {
    std::map<int, Sum> factors;
    Sum result;
    for (const auto& product : pairing) {
      for (const int k : {product.first.first, product.first.second})
        if (!factors.contains(k)) factors[k] = linear(program_.factors[k]);
      result.sigma_power = std::max(
          result.sigma_power, factors[product.first.first].sigma_power + factors[product.first.second].sigma_power);
    }
    for (const auto& product : pairing) {
      const auto [left, right] = product.first;
      const std::array spins{program_.factors[left].spin, program_.factors[right].spin};
      Piece<Real> scale({{}, Form({}, product.second)}, kerr_);
      const int lacking = result.sigma_power - factors[left].sigma_power - factors[right].sigma_power;
      scale.widen(lacking, lacking, kerr_.a());
      for (const auto& x : factors[left].tables) {
        for (const auto& y : factors[right].tables) {
          const int group = frequencies.insert_sum(x.first.first, y.first.first);
          apply(scale, spins[0] + spins[1], group,
                coupled(spins, {frequencies[x.first.first].m, frequencies[y.first.first].m}, x.second, y.second),
                table(result, group, x.first.second, y.first.second));
        }
      }
    }
    return result;
  }

  static Polynomials coupled(std::array<int, 2> s, std::array<int, 2> m, const Polynomials& x, const Polynomials& y) {
    Polynomials product;
    for (std::size_t j = 0; j < x.size(); ++j) {
      for (std::size_t k = 0; k < y.size(); ++k) {
        std::vector<Value> modes(x[j].size() + y[k].size());
        for (int l1 = lowest_l(s[0], m[0]); l1 < std::ssize(x[j]); ++l1) {
          for (int l2 = lowest_l(s[1], m[1]); x[j][l1] != Value(0) && l2 < std::ssize(y[k]); ++l2) {
            const CouplingFamily<Real> family = coupling_family<Real>(s[0], l1, m[0], s[1], l2, m[1]);
            for (int l = family.first; l <= family.last(); ++l) modes[l] += Value(family(l)) * x[j][l1] * y[k][l2];
          }
        }
        add(product, j + k, Value(1), modes);
      }
    }
    return product;
  }

  const Program& program_;
  const TermsByField<Real>& terms_;
  const InputData<Real>& data_;
  Kerr<Real> kerr_;
  FrequencyRounding<Real> rounding_;
  std::map<std::pair<int, int>, Sum> atoms_;
};

}  // namespace teuksep::detail
