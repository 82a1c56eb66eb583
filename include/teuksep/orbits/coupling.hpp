// How a point particle drives a mode. With the Green's function of the radial equation, an amplitude times the
// Wronskian is the mean over t of
//     integral of sqrt(-g) (chi / Sigma) source,        chi = Delta^s R(r) conj(sS_lm) e^(i omega t),
// where R is the other solution. The adjoint of the source moves its derivatives from the delta function to chi, which
// is a mode of (-s, -m, -omega).
#pragma once

#include "teuksep/orbits/path.hpp"
#include "teuksep/pipeline/inputs.hpp"
#include "teuksep/pipeline/linear/linear.hpp"
#include "teuksep/pipeline/lowering/lowering.hpp"
#include "teuksep/teukolsky/tensor_field.hpp"

namespace teuksep::detail {

/// A field of a source, and the legs on which the four-velocity gives it.
struct MatterComponent {
  Symbol field;
  std::vector<int> legs;
};

template <int Rank>
std::vector<MatterComponent> matter_components(const TensorField<Rank>& matter) {
  std::vector<MatterComponent> all;
  for (int k = 0; k < component_count(Rank); ++k)
    if (const std::vector<int> legs = legs_of(k, Rank); std::is_sorted(legs.begin(), legs.end()))
      all.push_back({*matter.at(legs)->symbol, legs});
  return all;
}
inline std::vector<MatterComponent> matter_components(const ghp::Field<0, 0>& density) {
  return {{density.symbol(), {}}};
}

struct PointSource {
  Graph graph;
  std::vector<MatterComponent> matter;
  bool is_usual;  ///< a plain mass or charge, whose symmetries are known
};

/// The adjoint of a source at the working precision. Its terms are sorted by the derivative of chi that they take.
template <class Real, int = vector_bytes>
class Coupling {
  using Z = ComplexPack<Real>;

 public:
  struct Derivative {
    int d_r, d_u, d_phi;
    int ladder;  ///< an index into `ladders`
  };

  Coupling(const Graph& source, const std::vector<MatterComponent>& matter, const Kerr<Real>& kerr,
           const InputData<Real>& values)
      : kerr_(kerr) {
    const Symbol chi = make_symbol(Symbol::Role::field, "the test mode", -1 * source->weight);
    const Graph argument = graph::product({graph::power(graph::scalar(Scalar::zeta), -1),
                                           graph::power(graph::scalar(Scalar::zeta_bar), -1), graph::symbol(chi)});
    PowersByField powers;
    powers[chi] = {{0, 0}};
    std::map<Indices, int> ladder_numbers;
    std::map<Indices, std::vector<int>> uses;
    for (const Symbol& field : fields_of(source)) {
      const Graph moved = graph::apply(
          graph::adjoint(source, field.weight,
                         [&](const Node& x) { return x.kind == Node::Kind::symbol && *x.symbol == field; }),
          argument);
      require(fields_of(moved).size() <= 1, "the source of a particle must be linear, but multiplies ", field.name,
              " by another field");
      const Program program = compile(moved, powers, {}, {});
      for (const ExactPiece& exact : program.root.pieces) {
        uses[{exact.d_r, exact.d_u, exact.d_phi, number_in(ladder_numbers, {exact.inner, exact.outer})}].push_back(
            static_cast<int>(terms_.size()));
        terms_.push_back({{exact, kerr}, legs_in(matter, field), {}});
        for (const auto& scalar : exact.scalars) {
          const std::pair<Symbol, int>& symbol = program.scalars[scalar.first];
          const SeriesFunction<Real>* found = value_at(values.scalars, symbol.first);
          require(found != nullptr, "the source mentions ", symbol.first.name,
                  ", which has no value: give one with Inputs::set");
          terms_.back().scalars.push_back({*found, symbol.second, scalar.second});
        }
        terms_.back().piece.scalars.clear();
      }
    }
    ladders.resize(ladder_numbers.size());
    for (const auto& entry : ladder_numbers) ladders[entry.second] = {entry.first[0], entry.first[1]};
    for (const auto& entry : uses) {
      for (const int term : entry.second) terms_[term].derivative = static_cast<int>(derivatives.size());
      derivatives.push_back({entry.first[0], entry.first[1], entry.first[2], entry.first[3]});
    }
  }

  std::vector<Derivative> derivatives;      ///< by rising d_r
  std::vector<std::array<int, 2>> ladders;  ///< as in ladder_word

  [[nodiscard]] int order() const { return derivatives.empty() ? 0 : derivatives.back().d_r; }

  /// What multiplies each derivative at each point: [polar node][pack of radial nodes][derivative]. Spare lanes are
  /// zero.
  [[nodiscard]] std::vector<Z> kernel(const Path<Real>& path) const {
    const std::size_t packs = (path.radial.size() + width - 1) / width;
    const std::size_t rows = path.is_grid ? path.polar.size() : 1;
    std::vector<Z> values(rows * packs * derivatives.size());
    std::vector<std::vector<Z>> polynomials(terms_.size());
    for (std::size_t i = 0; i < packs; ++i) {
      const auto radial = [&](const auto& get) { return gather(path.radial, i * width, get); };
      PackData<Real> pack;
      pack.r = radial([](const RadialNode<Real>& x) { return x.r; });
      pack.delta = kerr_.delta(pack.r);
      Pack<Real> weight = radial([](const RadialNode<Real>& x) { return x.weight; });
      for (int lane = static_cast<int>(path.radial.size() - i * width); lane < width; ++lane)
        Lanes<Real>::set(weight, lane, 0);
      for (std::size_t k = 0; k < terms_.size(); ++k) {
        polynomials[k].resize(terms_[k].piece.degree() + 1);
        terms_[k].piece.evaluate(pack, polynomials[k].data());
        const Pack<Real> scale = weight * radial([&](const RadialNode<Real>& x) { return terms_[k].scale(x.r); });
        for (Z& c : polynomials[k]) c = c.times(scale);
      }
      const std::array along{radial([](const RadialNode<Real>& x) { return x.outgoing; }),
                             radial([](const RadialNode<Real>& x) { return x.ingoing; })};
      for (std::size_t j = 0; j < rows; ++j) {
        const auto polar = [&](const auto& get) {
          return path.is_grid ? broadcast<Real>(get(path.polar[j])) : gather(path.polar, i * width, get);
        };
        add_terms(pack.r, along, polar([](const PolarNode<Real>& x) { return x.cos; }),
                  polar([](const PolarNode<Real>& x) { return x.sin; }),
                  {polar([](const PolarNode<Real>& x) { return x.across.re; }),
                   polar([](const PolarNode<Real>& x) { return x.across.im; })},
                  polynomials, values.data() + (j * packs + i) * derivatives.size());
      }
    }
    return values;
  }

 private:
  static constexpr int width = Lanes<Real>::width;

  struct UserScalar {
    SeriesFunction<Real> function;
    int derivative, power;
  };
  struct SourceTerm {
    Piece<Real> piece;
    std::vector<int> legs;
    std::vector<UserScalar> scalars;
    int derivative = 0;

    [[nodiscard]] Real scale(const Real& r) const {
      Real product = 1;
      for (const UserScalar& x : scalars)
        product *= integer_power<Real>(
            x.function(Taylor<Real>::variable(r, x.derivative)).derivative(x.derivative).real(), x.power);
      require(is_finite(product), "a radial function of the source at r = ", r, " must be finite");
      return product;
    }
  };

  /// The matter is real, so the conjugate of a component is another component.
  static std::vector<int> legs_in(const std::vector<MatterComponent>& matter, const Symbol& field) {
    for (MatterComponent x : matter) {
      if (x.field == field) return x.legs;
      for (int& leg : x.legs) leg = conjugate_leg(leg);
      if (x.field.conjugated() == field) return x.legs;
    }
    fail("the source of a particle mentions ", field.name, ", which is no component of its matter");
  }

  template <class Node, class Get>
  static Pack<Real> gather(const std::vector<Node>& nodes, std::size_t first, const Get& get) {
    Pack<Real> x{};
    for (int lane = 0; lane < width; ++lane)
      Lanes<Real>::set(x, lane, get(nodes[std::min(first + lane, nodes.size() - 1)]));
    return x;
  }

  void add_terms(const Pack<Real>& r, const std::array<Pack<Real>, 2>& along, const Pack<Real>& cos,
                 const Pack<Real>& sin, const Z& across, const std::vector<std::vector<Z>>& polynomials, Z* out) const {
    const Z zeta{r, -kerr_.a() * cos};
    const Pack<Real> sigma = zeta.norm();
    const Z over_zeta = zeta.inverse();
    const std::array<Z, 4> velocity{Z{along[0]}, Z{along[1] / sigma}, across * over_zeta.conjugate(),
                                    across.conjugate() * over_zeta};
    for (std::size_t k = 0; k < terms_.size(); ++k) {
      const Piece<Real>& piece = terms_[k].piece;
      Z value;
      for (std::size_t n = polynomials[k].size(); n-- > 0;) value = value.times(cos) + polynomials[k][n];
      for (int n = std::abs(piece.zeta); n > 0; --n) value = value * (piece.zeta > 0 ? over_zeta : zeta);
      for (int n = std::abs(piece.zeta_bar); n > 0; --n)
        value = value * (piece.zeta_bar > 0 ? over_zeta : zeta).conjugate();
      for (const int leg : terms_[k].legs) value = value * velocity[leg];
      out[terms_[k].derivative].add_product(Pack<Real>(sigma * pack_power<Real>(sin, std::abs(piece.sines))), value);
    }
  }

  Kerr<Real> kerr_;
  std::vector<SourceTerm> terms_;
};

}  // namespace teuksep::detail
