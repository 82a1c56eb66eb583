// Runs a source with fields at points. The threads project a block of radii, and then the source runs on their modes.
#pragma once

#include <memory>
#include <numeric>
#include <vector>

#include "teuksep/pipeline/checking/checking.hpp"
#include "teuksep/pipeline/pointwise/point_plan.hpp"
#include "teuksep/pipeline/running/running.hpp"

namespace teuksep::detail {

/// How a runner gets those of its parts.
template <class Real>
using RunnerChoice = std::shared_ptr<const Runner<Real>> (*)(const Graph&, const Kerr<Real>&, const Inputs<Real>&,
                                                             const Options<Real>&);

/// The radius of an orbit at which a source multiplies singular fields, so that it grows too fast to be integrated.
template <class Real>
std::optional<Real> singular_radius(const Graph& source, const InputData<Real>& data) {
  std::map<Real, std::set<Symbol>> fields;
  for (const auto& particle : data.particles)
    fields[particle->radius].insert(particle->fields.begin(), particle->fields.end());
  for (const PointTerm<Real>& term : data.points)
    if (term.input->is_puncture)
      fields[term.input->facts.singular_point->r].insert(term.fields.begin(), term.fields.end());
  for (const auto& [radius, own] : fields)
    if (graph::degree_in(source, own) > 1) return radius;
  return {};
}

/// For a part of a run, whose errors mean something only in the whole. It looks at no radius outside its range.
template <class Real>
Options<Real> for_a_share(Options<Real> options) {
  const int derivatives = options.derivatives;
  options = for_a_step(std::move(options));
  options.derivatives = derivatives;
  options.rerun_all = true;
  return options;
}

template <class Real>
class PointRunner final : public Runner<Real> {
 public:
  PointRunner(const Graph& source, const Kerr<Real>& kerr, const InputData<Real>& data, const Options<Real>& options,
              RunnerChoice<Real> choose)
      : source_(source), options_(options), plan_(source, kerr, data, options) {
    Options<Real> own = for_a_share(options);
    own.warn = [this](const std::string& message) {
      if (!outer_) warn(options_.warn, message);  // only those of the planning
    };
    outer_ = choose(plan_.source(), kerr, plan_.project(data, {}).inputs, own);
  }

  [[nodiscard]] ModeData<Real> run(const Inputs<Real>& inputs, std::span<const Real> radii,
                                   IndexRange range) const override {
    require_within(range, radii.size());
    const typename PointPlan<Real>::Projected projected = plan_.project(inputs.data(), radii);
    ModeData<Real> result = outer_->run(projected.inputs, radii, {range.first, 0});
    result.allocate(radii.subspan(range.first, range.count));
    for (std::size_t done = 0; done < range.count; done += RowCache<Real>::least_kept) {
      const IndexRange block{range.first + done, std::min(RowCache<Real>::least_kept, range.count - done)};
      const Progress progress = [&](std::size_t count, std::size_t) {
        report(options_.progress, done + count, range.count);
        return true;
      };
      for_each_chunk(block, 1, options_.threads, progress, [&](Chunks& chunks) {
        for (IndexRange part; chunks.next(part);)
          static_cast<void>(projected.cache->at({radii[part.first], part.first}, 0));
      });
      std::vector<std::size_t> columns(block.count);
      std::iota(columns.begin(), columns.end(), done);
      result.insert(outer_->run(projected.inputs, radii, block), columns);
    }
    if (const std::optional<Real> radius = singular_radius(source_, inputs.data())) result.mark_singular(radius);
    report_lost_digits(result, options_, inputs.data().has_stand_ins(),
                       "name the singular point of a function, and "
                       "keep it smooth elsewhere and free of cancellation there; ");
    if (!options_.estimate_error && !allowed_error(options_)) result.keep_errors(false);
    return result;
  }

  [[nodiscard]] const Options<Real>& options() const override { return options_; }
  [[nodiscard]] int sigma_power() const override { return outer_->sigma_power(); }
  [[nodiscard]] int truncation(const Real& r) const override { return outer_->truncation(r); }

 private:
  Graph source_;
  Options<Real> options_;
  PointPlan<Real> plan_;
  std::shared_ptr<const Runner<Real>> outer_;
};

}  // namespace teuksep::detail
