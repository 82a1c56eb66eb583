// Fields that are given as functions of (t, r, theta, phi). See docs/punctures.md.
#pragma once

#include <functional>
#include <memory>
#include <ranges>
#include <utility>
#include <vector>

#include "teuksep/core/multi_taylor.hpp"
#include "teuksep/pipeline/inputs.hpp"

namespace teuksep {
namespace detail {

template <class Function, class Real>
concept OfPoint = std::invocable<const Function&, const MultiTaylor<Real>&, const MultiTaylor<Real>&,
                                 const MultiTaylor<Real>&, const MultiTaylor<Real>&>;

template <class Real>
class PointFunction final : public PointInput<Real> {
  using Terms = Polynomial<Split<Real>>;

 public:
  using Point = std::array<MultiTaylor<Real>, 4>;
  using Function = std::function<std::vector<MultiTaylor<Real>>(const Point&)>;

  PointFunction(Function f, std::vector<Symbol> fields, const PointField<Real>& facts, const Frame& frame)
      : PointInput<Real>(facts, frame, false), f_(std::move(f)), fields_(std::move(fields)) {}

  void evaluate(const PointBatch<Real>& batch, Complex<Real>* out) const override {
    const auto series = [&](int variable, const std::vector<Real>& coefficients) {
      std::vector<Split<Real>> own;
      own.reserve(coefficients.size());
      for (const Real& x : coefficients) own.push_back({x});
      return MultiTaylor<Real>(Terms::in_one_variable(batch.monomials, variable, own));
    };
    const Point centre{series(along_r, batch.t), series(along_r, {batch.centre.r, 1}),
                       series(along_theta, {batch.centre.theta, 1}),
                       series(along_phi, {batch.centre.phi, 1}) + series(along_r, batch.turn)};
    const std::size_t count = batch.d_theta.size();
    for (std::size_t k = 0; k < count; ++k) {
      Complex<Real>* to = out + k;
      for (const MultiTaylor<Real>& x :
           at({centre[0], centre[1], centre[2] + batch.d_theta[k], centre[3] + batch.d_phi[k]}))
        for (int n = 0; n < x.data().size(); ++n, to += count) *to = join(x.data()[n]);
    }
  }

  /// At one point that no symmetry singles out.
  void check(const Real& r) const override {
    using Value = Complex<Real>;
    const PointField<Real>& facts = this->facts;
    const std::vector<MultiTaylor<Real>> values = at(MultiTaylor<Real>::variables({0, r, Real(1.1), Real(0.7)}, 1));
    Real breach = 0;
    Real size = 0;
    const auto compare = [&](const Value& slope, const Value& claim, const Value& scale) {
      breach = std::max<Real>(breach, abs(slope - claim));
      size = std::max<Real>(size, abs(slope) + abs(scale));
    };
    for (const MultiTaylor<Real>& f : values) {
      const Value by_t = f.derivative({1, 0, 0, 0});
      const Value by_phi = f.derivative({0, 0, 0, 1});
      if (facts.angular_velocity) compare(by_t, -by_phi * *facts.angular_velocity, f.value() * *facts.angular_velocity);
      if (facts.m)
        compare(by_t, Value(0, -1) * facts.omega * f.value(), 0), compare(by_phi, Value(0, *facts.m) * f.value(), 0);
    }
    if (breach <= 1e-6 * size + 1e-200) return;
    if (facts.m)
      fail("the function for ", fields_[0].name, " must go as exp(i m phi - i omega t) with m = ", *facts.m,
           " and omega = ", facts.omega, ", but does not at r = ", r);
    fail("the function for ", fields_[0].name, " must depend on t and phi only through phi - ", *facts.angular_velocity,
         " t, but does not at r = ", r);
  }

 private:
  [[nodiscard]] std::vector<MultiTaylor<Real>> at(const Point& x) const {
    std::vector<MultiTaylor<Real>> values = f_(x);
    require(values.size() == fields_.size(), "the function for ", fields_[0].name, " returned ", values.size(),
            " components, but must return ", fields_.size());
    for (MultiTaylor<Real>& f : values) {
      f += x[0].constant(0);  // refuses a series from another call
      for (int n = 0; n < f.data().size(); ++n)
        if (!is_finite(f.data()[n].re) || !is_finite(f.data()[n].im))
          fail("the function for ", fields_[0].name,
               " and its derivatives must be finite, but are not at r = ", x[1].value().real(),
               ", theta = ", x[2].value().real(), " and phi = ", x[3].value().real());
    }
    return values;
  }

  Function f_;
  std::vector<Symbol> fields_;
};

/// A callable may return a plain number.
template <class Real, class Result>
MultiTaylor<Real> as_series(const Result& result, const MultiTaylor<Real>& like) {
  if constexpr (Numeric<Result>)
    return like.constant(result);
  else
    return result;
}

/// The components of a scalar, a vector or a symmetric tensor must have the weights of their legs.
inline void require_whole_tensor(const std::vector<Symbol>& fields) {
  constexpr std::array<Weight, 4> legs{{{1, 1}, {-1, -1}, {1, -1}, {-1, 1}}};
  std::vector<Weight> weights;
  if (fields.size() == 1) weights.emplace_back();
  if (fields.size() == 4) weights.assign(legs.begin(), legs.end());
  for (int j = 0; j < 4 && fields.size() == 10; ++j)
    for (int k = j; k < 4; ++k) weights.push_back(legs[j] + legs[k]);
  require(!weights.empty(), "there are ", fields.size(),
          " fields, but coordinate components need the 4 of a vector or the 10 of a symmetric tensor");
  for (std::size_t k = 0; k < fields.size(); ++k)
    require(fields[k].weight == weights[k], "the fields must be in the order of components(), but ", fields[k].name,
            " of weight ", fields[k].weight, " is out of place");
}

template <class Real>
void add_point_function(Inputs<Real>& inputs, const std::vector<ghp::AnyField>& fields, PointField<Real> facts,
                        typename PointFunction<Real>::Function f) {
  require(!fields.empty(), "a function of a point needs at least one field");
  require(inputs.frame().domain == Domain::frequency && !inputs.data().chart,
          "a function of a point needs the frequency domain, and no chart");
  require(facts.angular_velocity.has_value() != facts.m.has_value(),
          "a function of a point needs an angular velocity or an m, not both");
  if (facts.m) {
    const int l = std::max(std::abs(*facts.m), std::abs(fields[0].spin_weight()));
    facts.omega =
        inputs.checked(fields[0], {.l = l, .m = *facts.m, .omega = facts.omega, .k = facts.k, .n = facts.n}, nullptr)
            .mode.omega;
  } else {
    require_finite("the angular velocity", *facts.angular_velocity);
    require(facts.omega == Complex<Real>(0) && facts.k == 0 && facts.n == 0,
            "omega, k and n belong to one m, and must be left out with an angular velocity");
  }
  if (const std::optional<Position<Real>>& x = facts.singular_point) {
    require_radius(x->r);
    require_finite("phi of the singular point", x->phi);
    require(x->theta >= 0 && x->theta <= pi<Real>(), "theta = ", x->theta,
            " of the singular point must lie between 0 and pi");
  }
  std::vector<Symbol> symbols;
  symbols.reserve(fields.size());
  for (const ghp::AnyField& field : fields) symbols.push_back(field.symbol());
  if (facts.in_coordinates) require_whole_tensor(symbols);
  inputs.data().points.push_back(
      {symbols, std::make_shared<const PointFunction<Real>>(std::move(f), symbols, facts, inputs.frame())});
}

}  // namespace detail

/// Adds a generic callable of (t, r, theta, phi) to a field, in the frame of the inputs. A source is evaluated at
/// points wherever it multiplies such a field, so nothing of it is cut in l.
template <RealNumber Real, detail::OfPoint<Real> Function>
void add_point_field(Inputs<Real>& inputs, const ghp::AnyField& field,
                     const std::type_identity_t<PointField<Real>>& facts, Function f) {
  detail::add_point_function<Real>(inputs, {field}, facts, [f = std::move(f)](const auto& x) {
    return std::vector{detail::as_series<Real>(f(x[0], x[1], x[2], x[3]), x[0])};
  });
}

/// The same for several fields, such as the components() of a tensor. The callable returns a range with a series for
/// each. In coordinates those are t, r, theta, phi, or tt, tr, ttheta, tphi, rr, rtheta, ..., phiphi.
template <RealNumber Real, detail::OfPoint<Real> Function>
void add_point_field(Inputs<Real>& inputs, const std::vector<ghp::AnyField>& fields,
                     const std::type_identity_t<PointField<Real>>& facts, Function f) {
  detail::add_point_function<Real>(inputs, fields, facts, [f = std::move(f)](const auto& x) {
    const std::ranges::range auto values = f(x[0], x[1], x[2], x[3]);
    return std::vector<MultiTaylor<Real>>(values.begin(), values.end());
  });
}

}  // namespace teuksep
