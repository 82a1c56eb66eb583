// A puncture along a whole orbit or at one instant: at the user's points, and as an input.
#pragma once

#include <memory>
#include <mutex>
#include <span>
#include <vector>

#include "teuksep/pipeline/pointwise/pointwise.hpp"
#include "teuksep/self_force/puncture/effective_source.hpp"
#include "teuksep/self_force/puncture/evaluator.hpp"
#include "teuksep/self_force/puncture/puncture_data.hpp"
#include "teuksep/self_force/requests.hpp"

namespace teuksep::detail {

/// That of a circle in the equator.
template <class Real, int = vector_bytes>
class PunctureInput final : public PointInput<Real> {
  using Series = Polynomial<Pack<Real>>;

 public:
  PunctureInput(const Geodesic<Real>& orbit, std::shared_ptr<const PunctureTerms<Real>> terms)
      : PointInput<Real>({.angular_velocity = orbit.frequencies().phi,
                          .singular_point = Position<Real>{orbit.p(), pi<Real>() / 2},
                          .in_coordinates = true},
                         {Coordinates::boyer_lindquist}, true),
        horizon_(orbit.kerr().outer_horizon()),
        terms_(std::move(terms)) {}

  void evaluate(const PointBatch<Real>& batch, Complex<Real>* out) const override {
    const Position<Real>& particle = *this->facts.singular_point;
    std::vector<Pack<Real>> lead;
    for (std::size_t n = 0; n < batch.t.size(); ++n)
      lead.push_back(broadcast<Real>(batch.turn[n] - *this->facts.angular_velocity * batch.t[n]));
    const Pack<Real> phi = std::exchange(lead[0], Pack<Real>{}) + batch.centre.phi;
    PunctureEvaluator<Real> evaluator(
        *terms_, Series::in_one_variable(batch.monomials, along_phi, {Pack<Real>{}, broadcast<Real>(1)}) +
                     Series::in_one_variable(batch.monomials, along_r, lead));
    const std::size_t count = batch.d_theta.size();
    for (std::size_t first = 0; first < count; first += Lanes<Real>::width) {
      const auto lanes = static_cast<int>(std::min<std::size_t>(Lanes<Real>::width, count - first));
      Complex<Real>* to = out + first;
      for (const Series& x : evaluator(broadcast<Real>(batch.centre.r - particle.r),
                                       load_pack(batch.d_theta, first) + Real(batch.centre.theta - particle.theta),
                                       load_pack(batch.d_phi, first) + phi))
        for (int k = 0; k < x.size(); ++k, to += count) Lanes<Real>::store({x[k]}, to, lanes);
    }
  }

  void check(const Real& r) const override {
    require(r > horizon_, "a puncture is in Boyer-Lindquist coordinates, so r = ", r,
            " must lie outside the horizon r+ = ", horizon_);
  }

 private:
  Real horizon_;
  std::shared_ptr<const PunctureTerms<Real>> terms_;
};

template <class Real, int = vector_bytes>
class PunctureField final : public PunctureData<Real> {
  using Series = Polynomial<Pack<Real>>;
  static constexpr int width = Lanes<Real>::width;

 public:
  explicit PunctureField(const PunctureRequest<Real>& request)
      : request_(request), is_steady_(request.orbit && is_equatorial_circle(*request.orbit)) {
    require_mass_or_charge(request.s);
    require_range("the order of a puncture", request.order, 1, limits::puncture_order);
    if (is_steady_) omega_ = request.orbit->frequencies().phi;
    if (is_steady_ || !request.orbit) static_cast<void>(terms_at(request.position.t));
  }

  [[nodiscard]] Event<Real> particle(const Real& t) const override {
    if (is_steady_) return {t, request_.orbit->p(), pi<Real>() / 2, omega_ * t};
    return state_at(t).position;
  }

  [[nodiscard]] std::vector<PunctureValue<Real>> values(std::span<const Event<Real>> points,
                                                        bool are_offsets) const override {
    std::vector<PunctureValue<Real>> result;
    result.reserve(points.size() * (request_.s == 0 ? 1 : 10));
    const Monomials& monomials = Monomials::of({{!is_steady_, true, true, true}, -1, 2, 2});
    for (std::size_t first = 0, end = 0; first < points.size(); first = end) {
      require_finite("t", points[first].t);
      while (end < points.size() && (is_steady_ || points[end].t == points[first].t)) ++end;
      const std::shared_ptr<const PunctureTerms<Real>> terms = terms_at(points[first].t);
      const Event<Real>& particle = terms->expansion.state.position;
      PunctureEvaluator<Real> evaluator(
          *terms, Series::in_one_variable(monomials, along_phi, {Pack<Real>{}, broadcast<Real>(1)}));
      std::vector<TwoDerivatives<Real>> f;
      for (std::size_t k = first; k < end; k += width) {
        const std::span<const Event<Real>> pack = points.subspan(k, std::min<std::size_t>(width, end - k));
        const auto [r, theta, phi] = offsets_of(pack, are_offsets ? nullptr : &particle);
        f.clear();
        for (const Series& x : evaluator(r, theta, phi)) f.push_back(derivatives_of(x));
        append(f, r + particle.r, evaluator, pack, result);
      }
    }
    return result;
  }

  [[nodiscard]] std::shared_ptr<const PointInput<Real>> as_input() const override {
    require(is_steady_,
            "only the puncture of a circular equatorial Geodesic has modes. Any other gives values at points");
    return std::make_shared<const PunctureInput<Real>>(*request_.orbit, terms_at(0));
  }

 private:
  /// Newton's method finds the Mino time, within a bracket.
  [[nodiscard]] ParticleState<Real> state_at(const Real& t) const {
    require_finite("t", t);
    if (is_steady_) return {request_.kerr, particle(0), {1, 0, 0, omega_}};
    if (!request_.orbit) {
      require(t == request_.position.t, "this puncture belongs to the instant t = ", request_.position.t,
              ", so it has no values at t = ", t);
      return {request_.kerr, request_.position, request_.velocity};
    }
    const Geodesic<Real>& orbit = *request_.orbit;
    const OrbitalFrequencies<Real> rates = orbit.mino_frequencies();
    Real time = t / rates.t;
    const Real reach = 2 * pi<Real>() / (rates.r > 0 ? std::min(rates.r, rates.theta) : rates.theta);
    std::array<Real, 2> bracket{time - 2 * reach, time + 2 * reach};
    for (int step = 0; step < 2 * std::numeric_limits<Real>::digits; ++step) {
      const Event<Real> x = orbit(time);
      const Real sigma = x.r * x.r + integer_power<Real>(orbit.kerr().a() * cos(x.theta), 2);
      const Real change = (t - x.t) / (sigma * orbit.four_velocity(time).t);
      bracket[change < 0 ? 1 : 0] = time;
      time += change;
      if (abs(change) <= 4 * epsilon<Real>() * abs(time)) break;
      if (!(time > bracket[0] && time < bracket[1])) time = (bracket[0] + bracket[1]) / 2;
    }
    const Event<Real> x = orbit(time);
    return {request_.kerr, {t, x.r, x.theta, x.phi}, orbit.four_velocity(time)};
  }

  /// That of the last instant is kept.
  [[nodiscard]] std::shared_ptr<const PunctureTerms<Real>> terms_at(const Real& t) const {
    if (const std::lock_guard lock(mutex_); terms_ && (is_steady_ || terms_->expansion.state.position.t == t))
      return terms_;
    auto terms = std::make_shared<const PunctureTerms<Real>>(
        PunctureExpansion<Real>(request_.kerr, state_at(t), is_steady_, request_.s == 0, request_.order));
    const std::lock_guard lock(mutex_);
    return terms_ = std::move(terms);
  }

  /// Without a particle the points are offsets already. Lanes past them repeat the last.
  [[nodiscard]] std::array<Pack<Real>, 3> offsets_of(std::span<const Event<Real>> points,
                                                     const Event<Real>* particle) const {
    std::array<Pack<Real>, 3> at;
    for (int lane = 0; lane < width; ++lane) {
      const Event<Real>& x = points[std::min<std::size_t>(lane, points.size() - 1)];
      Lanes<Real>::set(at[0], lane, particle == nullptr ? x.r : Real(x.r - particle->r));
      Lanes<Real>::set(at[1], lane, particle == nullptr ? x.theta : Real(x.theta - particle->theta));
      Lanes<Real>::set(at[2], lane, particle == nullptr ? x.phi : Real(x.phi - particle->phi - omega_ * x.t));
    }
    return at;
  }

  /// A steady field has d_t = -Omega d_phi.
  [[nodiscard]] TwoDerivatives<Real> derivatives_of(const Series& x) const {
    TwoDerivatives<Real> f{x[0], {}, {}};
    for (int j = 3; j >= 0; --j) {
      Monomials::Powers n{};
      ++n[j];
      const bool follows = j == 0 && is_steady_;
      f.first[j] = follows ? Pack<Real>(-omega_ * f.first[3]) : x[x.monomials().find(n)];
      for (int k = 3; k >= j; --n[k--]) {
        ++n[k];
        f.second[k][j] = f.second[j][k] = follows ? Pack<Real>(-omega_ * f.second[3][k])
                                                  : Pack<Real>(x[x.monomials().find(n)] * (j == k ? 2.0 : 1.0));
      }
    }
    return f;
  }

  void append(const std::vector<TwoDerivatives<Real>>& f, const Pack<Real>& r, const PunctureEvaluator<Real>& evaluator,
              std::span<const Event<Real>> points, std::vector<PunctureValue<Real>>& result) const {
    const std::vector<Pack<Real>> waves =
        f.size() == 1 ? std::vector{box_at<Real>(request_.kerr, r, evaluator.sine(), evaluator.cosine(), f[0])}
                      : lorenz_operator_at<Real>(request_.kerr, r, evaluator.sine(), evaluator.cosine(), f);
    for (int lane = 0; lane < std::ssize(points); ++lane) {
      const auto own = [&](const Pack<Real>& x) { return Real(Lanes<Real>::get(x, lane)); };
      for (std::size_t component = 0; component < f.size(); ++component) {
        PunctureValue<Real>& to = result.emplace_back();
        to.value = own(f[component].value);
        to.effective_source = -own(waves[component]);
        for (int j = 0; j < 4; ++j) {
          to.first[j] = own(f[component].first[j]);
          for (int k = 0; k < 4; ++k) to.second[j][k] = own(f[component].second[j][k]);
        }
        if (const Event<Real>& x = points[lane]; !is_finite(Real(to.effective_source + x.t)) ||
                                                 !(own(r) > request_.kerr.outer_horizon()) ||
                                                 abs(own(evaluator.sine())) < 4 * epsilon<Real>())
          fail("the point (", x.t, ", ", x.r, ", ", x.theta, ", ", x.phi,
               ") must be finite, and lie outside the horizon, off the axis and off the particle");
      }
    }
  }

  PunctureRequest<Real> request_;
  bool is_steady_;
  Real omega_ = 0;  // if it is steady
  mutable std::mutex mutex_;
  mutable std::shared_ptr<const PunctureTerms<Real>> terms_;
};

template <class Real>
std::shared_ptr<const PunctureData<Real>> precompiled_puncture(const PunctureRequest<Real>& request);

template <class Real>
std::shared_ptr<const PunctureData<Real>> make_puncture(const PunctureRequest<Real>& request) {
  if constexpr (PrecompiledIn32Digits<Real>)
    return precompiled_puncture(request);
  else
    return std::make_shared<const PunctureField<Real>>(request);
}

}  // namespace teuksep::detail
