// Calls the stages in their order: once to plan, and then for each pack of radii.
#pragma once

#include "teuksep/core/parallel.hpp"
#include "teuksep/core/precompiled.hpp"
#include "teuksep/pipeline/running/estimated_run.hpp"
#include "teuksep/pipeline/running/runner.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class Stages final : public Runner<Real> {
 public:
  Stages(const Graph& source, const Kerr<Real>& kerr, const Inputs<Real>& inputs, const Options<Real>& options)
      : options_(options),
        degree_(source->degree),
        harmonics_(kerr.a()),
        planned_terms_(expand_terms(inputs.data(), fields_of(source), harmonics_)),
        program_(compile(source, powers_of(planned_terms_), inputs.frame(),
                         {inputs.data().envelope_order, options.derivatives, multiplies_on_nodes(options)})),
        schedule_(program_, planned_terms_, inputs.data(), options),
        empty_{kerr, inputs.frame(), options.basis, source->weight.spin(), source->weight.boost(), options.l_max} {
    planned_terms_ = {};
    if (program_.levels > 0) share_orders(program_, schedule_.levels[1].partners);
    empty_.frequencies = Frequencies<Real>(0, inputs.data().lattice);
    if (!has_threads()) options_.threads = 1;
    for (const int group : schedule_.outputs) {
      const Frequency<Real>& x = schedule_.frequencies[group];
      if (inputs.data().lattice)
        empty_.frequencies.insert_label(schedule_.frequencies.label(group));
      else
        empty_.frequencies.append(x, {schedule_.lookup_error(group)});
    }
    plan_reexpansions();
    kernels_ = kernels_from(kerr.outer_horizon());
    const bool estimates = options.estimate_error || allowed_error(options);
    empty_.has_errors = estimates && !options.fourier;
    require(options.derivatives == 0 || !FrameChange<Real>(kerr, inputs.data(), program_).mixes_times(),
            "with time derivatives among the inputs, the result has radial derivatives only on slices of constant u, "
            "or of constant v with the Hartle-Hawking tetrad");
    empty_.add_derivatives(options.derivatives);
    if (!estimates || !options.fourier) return;
    Options<Real> by_solves = options;
    by_solves.fourier.reset();
    by_solves.progress = {};
    by_solves.warn = {};
    twin_ = std::make_shared<const Stages>(source, kerr, inputs, by_solves);
  }

  [[nodiscard]] ModeData<Real> run(const Inputs<Real>& inputs, std::span<const Real> radii,
                                   IndexRange range) const override {
    return checked(inputs, radii, range, nullptr);
  }

  [[nodiscard]] const Options<Real>& options() const override { return options_; }
  [[nodiscard]] int sigma_power() const override { return kernels_->root().sigma_power(); }
  [[nodiscard]] int truncation(const Real& r) const override { return kernels_->root().spread(kernels_->context(), r); }

  [[nodiscard]] double product_operations(const Inputs<Real>& inputs, std::span<const Real> radii) const override {
    const FrameChange<Real> change(empty_.kerr, inputs.data(), program_);
    const Layout& layout = kernels_->context().layout;
    const Binding<Real> binding(program_, schedule_, layout, inputs.data(),
                                InputHarmonics<Real>(empty_.kerr.a(), &harmonics_), radii, change);
    const RunInputs<Real> in{program_, empty_.kerr, change, binding, nullptr, radii, layout};
    Loader<Real> loader(in);
    double count = 0;
    for (std::size_t first = 0; first < radii.size(); first += width) {
      loader.load({first, std::min(width, radii.size() - first)}, 0);
      count += kernels_->product_operations(loader.packs[0]);
    }
    return count;
  }

 private:
  static constexpr std::size_t width = Lanes<Real>::width;

  /// With many frequencies, their harmonics are most of the planning.
  void plan_reexpansions() {
    std::vector<std::optional<Reexpansion<Real>>> all(schedule_.outputs.size());
    for_each_chunk({0, all.size()}, 8, options_.threads, {}, [&](Chunks& chunks) {
      for (IndexRange part; chunks.next(part);) {
        for (std::size_t k = part.first; k < part.first + part.count; ++k) {
          const Frequency<Real>& x = schedule_.frequencies[schedule_.outputs[k]];
          all[k].emplace(empty_.spin, x.m, Complex<Real>(empty_.kerr.a()) * x.omega, options_.l_max, options_.basis);
        }
      }
    });
    for (std::optional<Reexpansion<Real>>& x : all)
      empty_.groups.push_back({.harmonics = reexpansions_.emplace_back(std::move(*x)).harmonics()});
  }

  [[nodiscard]] std::shared_ptr<const Kernels<Real>> kernels_from(const Real& least_r) const {
    return std::make_shared<const Kernels<Real>>(program_, schedule_, reexpansions_, empty_.kerr, options_, least_r);
  }

  [[nodiscard]] ModeData<Real> run_with_spare(const Inputs<Real>& inputs, std::span<const Real> radii,
                                              ModeData<Real>& spare) const override {
    return checked(inputs, radii, {0, radii.size()}, &spare);
  }

  /// `spare` may be null. Its memory is taken once the inputs have been accepted.
  [[nodiscard]] ModeData<Real> checked(const Inputs<Real>& inputs, std::span<const Real> radii, IndexRange range,
                                       ModeData<Real>* spare) const {
    ModeData<Real> result = compute(inputs, radii, range, spare);
    if (twin_) result.take_errors_from(twin_->compute(inputs, radii, range, nullptr));
    if (schedule_.cut_m.size() > 0)
      TailInM<Real>(program_, schedule_.cut_m, degree_, inputs.data()).fill(range.first, options_.threads, result);
    if (result.has_errors) report_lost_digits(result, options_, inputs.data().has_stand_ins());
    return result;
  }

  [[nodiscard]] ModeData<Real> compute(const Inputs<Real>& inputs, std::span<const Real> radii, IndexRange range,
                                       ModeData<Real>* spare) const {
    const Kerr<Real>& kerr = empty_.kerr;
    require_within(range, radii.size());
    require(inputs.frame() == empty_.frame, "the inputs of a run must be in the frame that was planned");
    require(inputs.data().lattice == empty_.frequencies.lattice(),
            "the inputs of a run must be on the lattice that was planned");
    require(!schedule_.is_equatorial || is_equatorial(program_, inputs.data()),
            "the inputs of a run must be declared equatorial, as those of the plan were");
    require_range("the highest time derivative of an envelope, as it was planned,", inputs.data().envelope_order, 0,
                  program_.envelope_order);
    require(!inputs.data().chart || inputs.data().local.chart != nullptr,
            "the inputs of a run must have no chart, as those of the plan had none");
    inputs.data().require_no_points("a plan that was made without such fields");
    inputs.data().require_black_hole(kerr);
    const FrameChange<Real> change(kerr, inputs.data(), program_);
    Real least_r = kerr.outer_horizon();
    for (const Real& r : radii.subspan(range.first, range.count)) {
      change.require_regular(r);
      least_r = std::min<Real>(least_r, abs(r));
    }
    // The plan's own tables serve from the horizon outwards.
    const std::shared_ptr<const Kernels<Real>> inside =
        least_r < kerr.outer_horizon() ? kernels_from(least_r) : nullptr;
    const Kernels<Real>& kernels = inside ? *inside : *kernels_;
    const Layout& layout = kernels.context().layout;
    const Binding<Real> binding(program_, schedule_, layout, inputs.data(), InputHarmonics<Real>(kerr.a(), &harmonics_),
                                radii, change);
    ModeData<Real> result = empty_;
    std::shared_ptr<const Grid<Real>> grid;
    if (binding.missing > 0) {
      grid = std::make_shared<const Grid<Real>>(radii, inputs.data().differences->order,
                                                inputs.data().differences->chebyshev, inputs.data().abscissae);
      result.derivative_errors = std::vector<std::vector<Real>>(binding.order + 1);
    }
    if (spare != nullptr) result.take_memory_from(*spare);
    result.allocate(radii.subspan(range.first, range.count));
    fill(kernels, {program_, kerr, change, binding, grid.get(), radii, layout}, range, result);
    return result;
  }

  /// Long runs of each array are read fastest, so several packs are loaded at a time. Those of a linear source must
  /// stay in the cache. Products take so long that each thread should still get many chunks.
  [[nodiscard]] std::size_t packs_together(const Layout& layout, std::size_t radii) const {
    if (width == 1) return 1;
    const std::size_t in_a_megabyte = (1U << 20U) / sizeof(ComplexPack<Real>);
    if (program_.levels == 0) return std::clamp<std::size_t>(in_a_megabyte / (layout.size() + 1), 1, 64 / width);
    const std::size_t shares = radii / (16 * width * thread_count(options_.threads));
    return std::clamp<std::size_t>(std::min(16 * in_a_megabyte / (layout.size() + 1), shares), 1, 4);
  }

  void fill(const Kernels<Real>& kernels, const RunInputs<Real>& in, IndexRange range, ModeData<Real>& result) const {
    const std::size_t chunk = packs_together(in.layout, range.count) * width;
    if (result.has_errors)
      return EstimatedRun<Real>(kernels, reexpansions_, in, options_, empty_, range).fill(chunk, result);
    std::vector<double> bounds(twin_ || !options_.warn ? 0 : range.count);
    for_each_chunk(range, chunk, options_.threads, options_.progress, [&](Chunks& chunks) {
      Worker<Real> worker(kernels, reexpansions_, in, range.first, result);
      for (IndexRange part; chunks.next(part);) worker.compute(part, bounds);
    });
    // The worst error can lie a few radii from the worst bound. How many are rerun does not depend on the processor.
    constexpr std::size_t block = whole_packs<Real>;
    const std::vector<std::size_t> suspects = suspect_columns(bounds, block);
    if (suspects.empty()) return;
    result.keep_errors(true);
    for_each_chunk({0, suspects.size()}, 1, options_.threads, {}, [&](Chunks& chunks) {
      Worker<Real> worker(kernels, reexpansions_, in, range.first, result);
      for (IndexRange which; chunks.next(which);) {
        const std::size_t first = suspects[which.first] / block * block;
        worker.estimate({range.first + first, std::min(block, range.count - first)}, false);
      }
    });
    report_lost_digits(result, options_, in.binding.has_stand_ins);
    result.keep_errors(false);
  }

  Options<Real> options_;
  int degree_;  // of the source in its fields
  InputHarmonics<Real> harmonics_;
  TermsByField<Real> planned_terms_;  // empty after planning, since they point into the inputs
  Program program_;
  Schedule<Real> schedule_;
  ModeData<Real> empty_;  // a result at no radii
  std::vector<Reexpansion<Real>> reexpansions_;
  std::shared_ptr<const Kernels<Real>> kernels_;
  std::shared_ptr<const Stages> twin_;  // for the error of the Fourier route: the same plan with solves
};

template <class Real>
std::shared_ptr<const Runner<Real>> precompiled_stages(const Graph& source, const Kerr<Real>& kerr,
                                                       const Inputs<Real>& inputs, const Options<Real>& options);

/// For the layers above the pipeline, which the component compiles apart from it.
template <class Real>
std::shared_ptr<const Runner<Real>> make_stages(const Graph& source, const Kerr<Real>& kerr, const Inputs<Real>& inputs,
                                                const Options<Real>& options) {
  if constexpr (Precompiled<Real>)
    return precompiled_stages(source, kerr, inputs, options);
  else
    return std::make_shared<const Stages<Real>>(source, kerr, inputs, options);
}

}  // namespace teuksep::detail
