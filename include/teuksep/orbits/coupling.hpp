// How a point particle drives a mode. With the Green's function of the radial equation, an amplitude times the
// Wronskian is the mean over t of
//     integral of sqrt(-g) (chi / Sigma) source,        chi = Delta^s R(r) conj(sS_lm) e^(i omega t),
// where R is the other solution. The adjoint of the source moves its derivatives from the delta function to chi, which
// is a mode of (-s, -m, -omega). Each term of the result is
//     kernel(r, cos(theta))  u_l^i (Sigma u_n)^j d^k R / dr^k  shape(theta),
// where a shape is S after some steps along the ladder, times powers of sin(theta), zetabar u_m and its conjugate.
#pragma once

#include "teuksep/fourier/decay.hpp"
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

/// The adjoint of a source at the working precision.
template <class Real, int = vector_bytes>
class Coupling {
  using Z = ComplexPack<Real>;

 public:
  struct Shape {
    int ladder;  ///< an index into `ladders`
    int sines, across, across_bar;

    bool operator==(const Shape&) const = default;
  };
  struct Term {
    int shape, d_r, d_u, d_phi;
    int outgoing, ingoing;  ///< the powers i and j

    bool operator==(const Term&) const = default;
  };

  Coupling(const Graph& source, const std::vector<MatterComponent>& matter, const Kerr<Real>& kerr,
           const InputData<Real>& values)
      : kerr_(kerr) {
    const Symbol chi = make_symbol(Symbol::Role::field, "the test mode", -1 * source->weight);
    const Graph argument = graph::product({graph::power(graph::scalar(Scalar::zeta), -1),
                                           graph::power(graph::scalar(Scalar::zeta_bar), -1), graph::symbol(chi)});
    PowersByField powers;
    powers[chi] = {{0, 0}};
    for (const Symbol& field : fields_of(source)) {
      const Graph moved = graph::apply(
          graph::adjoint(source, field.weight,
                         [&](const Node& x) { return x.kind == Node::Kind::symbol && *x.symbol == field; }),
          argument);
      require(fields_of(moved).size() <= 1, "the source of a particle must be linear, but multiplies ", field.name,
              " by another field");
      const Program program = compile(moved, powers, {}, {});
      const std::vector<int> legs = legs_in(matter, field);
      const auto count = [&](int leg) { return static_cast<int>(std::count(legs.begin(), legs.end(), leg)); };
      for (const ExactPiece& exact : program.root.pieces) {
        if (Piece<Real>(exact, kerr).is_zero()) continue;
        const Shape shape{add_once(ladders, {exact.inner, exact.outer}), std::abs(exact.sines), count(2), count(3)};
        const Term term{add_once(shapes, shape), exact.d_r, exact.d_u, exact.d_phi, count(0), count(1)};
        Part& part = parts_.emplace_back(Part{{exact, kerr}, add_once(terms, term)});
        order = std::max(order, exact.d_r);
        // The volume has a Sigma, and the legs have theirs.
        part.piece.zeta += count(1) + count(3) - 1;
        part.piece.zeta_bar += count(1) + count(2) - 1;
        for (const auto& scalar : exact.scalars) {
          const std::pair<Symbol, int>& symbol = program.scalars[scalar.first];
          const SeriesFunction<Real>* found = value_at(values.scalars, symbol.first);
          require(found != nullptr, "the source mentions ", symbol.first.name,
                  ", which has no value: give one with Inputs::set");
          part.scalars.push_back({*found, symbol.second, scalar.second});
        }
        part.piece.scalars.clear();
      }
    }
  }

  std::vector<std::array<int, 2>> ladders;  ///< as in ladder_word
  std::vector<Shape> shapes;
  std::vector<Term> terms;
  int order = 0;  ///< the highest d_r

  /// The highest power of 1 / zeta or of its conjugate in a kernel.
  [[nodiscard]] int poles() const {
    int most = 0;
    for (const Part& x : parts_) most = std::max({most, x.piece.zeta, x.piece.zeta_bar});
    return most;
  }

  /// How many Chebyshev polynomials hold the kernels from this radius on, for |cos(theta)| up to the height.
  [[nodiscard]] int polynomials_for(const Real& r, const Real& height) const {
    const auto a = static_cast<double>(kerr_.a() * height);
    int degree = 0;
    for (const Part& x : parts_) {
      const int rises = std::max(0, -x.piece.zeta) + std::max(0, -x.piece.zeta_bar);
      const int poles = std::max(0, x.piece.zeta) + std::max(0, x.piece.zeta_bar);
      degree = std::max(degree,
                        x.piece.degree() + rises + decay_length(a, static_cast<double>(r), poles, log_epsilon<Real>()));
    }
    return a == 0 ? 1 : degree + 1;
  }

  /// The kernels at a pack of radii, for each pack of cosines: [cosine][term].
  [[nodiscard]] std::vector<Z> kernels(const Pack<Real>& r, const std::vector<Pack<Real>>& cosines) const {
    PackData<Real> pack;
    pack.r = r;
    pack.delta = kerr_.delta(r);
    std::vector<Z> values(cosines.size() * terms.size());
    std::vector<Z> polynomial;
    for (const Part& part : parts_) {
      const Piece<Real>& piece = part.piece;
      polynomial.resize(piece.degree() + 1);
      piece.evaluate(pack, polynomial.data());
      Pack<Real> scale{};
      for (int lane = 0; lane < Lanes<Real>::width; ++lane)
        Lanes<Real>::set(scale, lane, part.scale(Lanes<Real>::get(r, lane)));
      for (std::size_t k = 0; k < cosines.size(); ++k) {
        const Z zeta{r, -kerr_.a() * cosines[k]};
        const Z over_zeta = zeta.inverse();
        Z value;
        for (std::size_t n = polynomial.size(); n-- > 0;) value = value.times(cosines[k]) + polynomial[n];
        for (int n = std::abs(piece.zeta); n > 0; --n) value = value * (piece.zeta > 0 ? over_zeta : zeta);
        for (int n = std::abs(piece.zeta_bar); n > 0; --n)
          value = value * (piece.zeta_bar > 0 ? over_zeta : zeta).conjugate();
        values[k * terms.size() + part.term].add_product(scale, value);
      }
    }
    return values;
  }

 private:
  struct UserScalar {
    SeriesFunction<Real> function;
    int derivative, power;
  };
  /// One piece of the kernel of a term.
  struct Part {
    Piece<Real> piece;
    int term;
    std::vector<UserScalar> scalars = {};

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

  /// Returns the place of x in the list.
  template <class T>
  static int add_once(std::vector<T>& list, const T& x) {
    if (index_in(list, x) == list.size()) list.push_back(x);
    return static_cast<int>(index_in(list, x));
  }

  Kerr<Real> kerr_;
  std::vector<Part> parts_;
};

}  // namespace teuksep::detail
