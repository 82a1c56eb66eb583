// Runs a source S that multiplies the field of a particle by itself. Next to the orbit the sum over its modes does not
// converge. With the puncture P and the regular field R, a source of degree two is exactly
//     S[P + R] = S[P] + (the first-order change of S about P + R / 2, along R).
// The first term is evaluated at points. In the second, each product has a factor R, whose modes fall fast.
#pragma once

#include <memory>
#include <mutex>
#include <vector>

#include "teuksep/core/nested_progress.hpp"
#include "teuksep/pipeline/pointwise/point_runner.hpp"

namespace teuksep::detail {

/// Whether the source multiplies the fields of particles on one orbit.
template <class Real>
bool multiplies_particles(const Graph& source, const InputData<Real>& data) {
  return singular_radius<Real>(source, {.frame = {}, .particles = data.particles}).has_value();
}

template <class Real>
class SplitRunner final : public Runner<Real> {
  using Particles = std::vector<std::shared_ptr<const SingularField<Real>>>;

 public:
  SplitRunner(const Graph& source, const Kerr<Real>& kerr, const InputData<Real>& data, const Options<Real>& options,
              RunnerChoice<Real> choose)
      : source_(source), kerr_(kerr), options_(options), choose_(choose), planned_(data) {
    Options<Real> own = options;
    own.progress = NestedProgress::for_parts(options.progress);
    plain_ = choose(source, kerr, as_plain(data), own);
  }

  [[nodiscard]] ModeData<Real> run(const Inputs<Real>& inputs, std::span<const Real> radii,
                                   IndexRange range) const override {
    require_within(range, radii.size());
    const InputData<Real>& data = inputs.data();
    const std::optional<Real> orbit = singular_radius(source_, data);
    for (const Real& r : radii.subspan(range.first, range.count))
      require(!orbit || !is_same_radius(r, *orbit),
              "the source multiplies the field of a particle by itself, and so is ",
              "infinite on its orbit: the radii must leave out r = ", r);
    const Particles particles = particles_to_split(data);
    const auto is_near = [&](const Real& r) { return !particles.empty() && particles[0]->is_near(r); };
    const Inputs<Real> plain = as_plain(data);
    ModeData<Real> result = plain_->run(plain, radii, {range.first, 0});
    result.allocate(radii.subspan(range.first, range.count));
    result.mark_singular(orbit);
    NestedProgress progress(options_.progress, range.count);
    for (std::size_t done = 0, end = 0; done < range.count; progress.reach(done = end)) {
      const bool splits = is_near(result.radii[done]);
      // A pack never holds radii that would fall to different ranks. A split is slow, so it reports more often.
      const std::size_t most = done % radii_alignment != 0 ? radii_alignment - done % radii_alignment
                               : splits                    ? 4 * radii_alignment * thread_count(options_.threads)
                                                           : range.count;
      while (end < std::min(range.count, done + most) && is_near(result.radii[end]) == splits) ++end;
      const IndexRange part{range.first + done, end - done};
      const ModeData<Real> own = splits ? by_split(data, particles, radii, part) : plain_->run(plain, radii, part);
      result.derivative_errors.resize(std::max(result.derivative_errors.size(), own.derivative_errors.size()),
                                      std::vector<Real>(range.count));
      add_into(result, own, done);
    }
    return result;
  }

  [[nodiscard]] const Options<Real>& options() const override { return options_; }
  [[nodiscard]] int sigma_power() const override { return plain_->sigma_power(); }
  [[nodiscard]] int truncation(const Real& r) const override { return plain_->truncation(r); }

 private:
  static Inputs<Real> as_plain(const InputData<Real>& data) {
    Inputs<Real> inputs;
    inputs.data() = data;
    inputs.data().particles.clear();
    return inputs;
  }

  static std::set<Symbol> fields_in(const Particles& particles) {
    std::set<Symbol> fields;
    for (const auto& particle : particles) fields.insert(particle->fields.begin(), particle->fields.end());
    return fields;
  }

  /// The name of the regular part of a field.
  static Symbol regular(Symbol field) {
    field.name += " (regular)";
    field.primed_name += " (regular)";
    return field;
  }

  /// Those in the source, if all have punctures on one orbit, and the source is quadratic in them. Otherwise none.
  [[nodiscard]] Particles particles_to_split(const InputData<Real>& data) const {
    Particles particles = data.particles;
    std::erase_if(particles, [&](const auto& x) { return graph::degree_in(source_, x->fields) == 0; });
    const std::set<Symbol> fields = fields_in(particles);
    const auto fits = [&](const auto& x) {
      return x->split && x->radius == particles[0]->radius && x->angular_velocity == particles[0]->angular_velocity;
    };
    const std::set<Symbol> at_points = point_fields(data);
    const bool splits =
        std::all_of(particles.begin(), particles.end(), fits) && graph::degree_in(source_, fields) == 2 &&
        std::none_of(fields.begin(), fields.end(), [&](const Symbol& x) { return at_points.contains(x); });
    return splits ? particles : Particles();
  }

  /// The inputs of the two terms. In the second, a field stands for P + R / 2. What else a user has added to it is
  /// regular.
  [[nodiscard]] std::array<Inputs<Real>, 2> split_inputs(const InputData<Real>& data, const Particles& particles,
                                                         double allowed) const {
    const std::set<Symbol> fields = fields_in(particles);
    std::array<Inputs<Real>, 2> inputs{as_plain(data), as_plain(data)};
    InputData<Real>& singular = inputs[0].data();
    InputData<Real>& coupled = inputs[1].data();
    std::erase_if(singular.terms, [&](const Term<Real>& x) { return fields.contains(x.field); });
    coupled.terms = singular.terms;
    const auto add_regular = [&](Term<Real> term) {
      coupled.add(term);
      coupled.terms.back().factor = term.factor.times(Real(0.5));
      term.field = regular(term.field);
      coupled.add(std::move(term));
    };
    for (const Term<Real>& term : data.terms) {
      const auto owns = [&](const auto& x) { return x->inputs.contains(term.input.get()); };
      if (fields.contains(term.field) && std::none_of(particles.begin(), particles.end(), owns)) add_regular(term);
    }
    for (const auto& particle : particles) {
      const std::shared_ptr<const SplitField<Real>> parts = parts_of(particle, allowed);
      singular.points.push_back(parts->puncture);
      for (const Term<Real>& term : parts->puncture_modes) coupled.add(term);
      for (const Term<Real>& term : parts->regular_modes) add_regular(term);
    }
    for (const Symbol& field : fields) {
      if (const Symbol* partner = value_at(data.conjugates, field))
        coupled.conjugates[regular(field)] = regular(*partner);
      if (data.is_equatorial(field)) coupled.equatorial.insert(regular(field));
    }
    return inputs;
  }

  /// Those of the plan are kept.
  [[nodiscard]] std::shared_ptr<const SplitField<Real>> parts_of(const typename Particles::value_type& particle,
                                                                 double allowed) const {
    const auto made = [&] {
      return std::make_shared<const SplitField<Real>>(particle->split(options_.l_max, allowed));
    };
    const std::size_t number = index_in(planned_.particles, particle);
    if (number == planned_.particles.size()) return made();
    const std::lock_guard lock(mutex_);
    std::shared_ptr<const SplitField<Real>>& known = parts_[{number, allowed}];
    return known ? known : known = made();
  }

  /// The plans of the two terms are made when a run first needs them.
  const std::array<std::shared_ptr<const Runner<Real>>, 2>& terms() const {
    const std::lock_guard lock(planning_);
    if (terms_[0]) return terms_;
    const Particles particles = particles_to_split(planned_);
    require(!particles.empty(), "the fields of the particles of a run must be like those that were planned");
    const std::set<Symbol> fields = fields_in(particles);
    const Graph change = graph::variation(source_, [&](const Symbol& x) {
      return fields.contains(x) || fields.contains(x.conjugated()) ? graph::symbol(regular(x)) : graph::zero(x.weight);
    });
    const std::array<Inputs<Real>, 2> inputs = split_inputs(planned_, particles, allowed_error(options_).value_or(0));
    return terms_ = {choose_(source_, kerr_, inputs[0], for_a_share(options_)),
                     choose_(change, kerr_, inputs[1], for_a_share(options_))};
  }

  /// The quadratures are as coarse as the allowed error suggests. A radius that then misses it gets the finest.
  [[nodiscard]] ModeData<Real> by_split(const InputData<Real>& data, const Particles& particles,
                                        std::span<const Real> radii, IndexRange range) const {
    const auto sum_at = [&](IndexRange part, double allowed) {
      const std::array<Inputs<Real>, 2> inputs = split_inputs(data, particles, allowed);
      ModeData<Real> sum =
          combined(terms()[0]->run(inputs[0], radii, part), terms()[1]->run(inputs[1], radii, part), false);
      sum.mark_singular(particles[0]->radius);
      return sum;
    };
    const double allowed = allowed_error(options_).value_or(0);
    ModeData<Real> sum = sum_at(range, allowed);
    const std::vector<Real> errors = sum.relative_errors();
    for (std::size_t k = 0; k < range.count && allowed > 0; ++k) {
      if (errors[k] <= allowed) continue;
      const ModeData<Real> finer = sum_at({range.first + k, 1}, 0);
      report_lost_digits(finer, options_, true);
      sum.insert(finer, {k});
    }
    report_lost_digits(sum, options_, true);
    return sum;
  }

  Graph source_;
  Kerr<Real> kerr_;
  Options<Real> options_;
  RunnerChoice<Real> choose_;
  InputData<Real> planned_;
  std::shared_ptr<const Runner<Real>> plain_;
  mutable std::mutex mutex_, planning_;
  mutable std::map<std::pair<std::size_t, double>, std::shared_ptr<const SplitField<Real>>>
      parts_;  // by particle and error
  mutable std::array<std::shared_ptr<const Runner<Real>>, 2> terms_;
};

}  // namespace teuksep::detail
