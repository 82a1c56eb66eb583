// Charts puts a run on the user's slices. Each piece of them has a plan of its own, in the frame beneath it.
//
// In:  inputs with a Chart.
// Out: a Runner.
#pragma once

#include <mutex>
#include <set>

#include "teuksep/core/nested_progress.hpp"
#include "teuksep/pipeline/charts/null_infinity.hpp"
#include "teuksep/pipeline/checking/checking.hpp"

namespace teuksep::detail {

template <class Real>
class ChartedRunner final : public Runner<Real> {
 public:
  ChartedRunner(Graph source, const Kerr<Real>& kerr, const InputData<Real>& data, const Options<Real>& options)
      : source_(std::move(source)), kerr_(kerr), chart_(data.chart), frame_(data.frame), options_(options) {
    data.require_black_hole(kerr);
    require_known_fields(data);
    Options<Real> own = options;
    own.progress = NestedProgress::for_parts(options.progress);
    if (options.warn)
      own.warn = [this](const std::string& message) {
        if (!has_warned_.exchange(true)) options_.warn(message);
      };
    for (const SlicingPiece<Real>& piece : chart_->slicing.pieces)
      plans_.push_back(std::make_shared<const Stages<Real>>(source_, kerr, on(&piece, data, {}), own));
    if (plans_.empty())
      plans_.push_back(std::make_shared<const Stages<Real>>(source_, kerr, on(nullptr, data, {}), own));
    planned_ = on(last_piece(), data, {});
  }

  [[nodiscard]] ModeData<Real> run(const Inputs<Real>& inputs, std::span<const Real> radii,
                                   IndexRange range) const override {
    const InputData<Real>& data = inputs.data();
    require_within(range, radii.size());
    require(data.frame == frame_ && data.chart && data.chart->r_powers == chart_->r_powers &&
                data.chart->result_r_power == chart_->result_r_power && same_coordinates(*data.chart, *chart_, radii),
            "the inputs of a run must be in the frame and on the chart that were planned");
    has_warned_ = false;
    const std::vector<Real> abscissae = abscissae_of(data, radii);
    ModeData<Real> result = plans_.back()->run(on(last_piece(), data, abscissae), radii, {range.first, 0});
    result.relabel(frame_, chart_);
    result.allocate(radii.subspan(range.first, range.count));
    NestedProgress progress(options_.progress, range.count);
    for (std::size_t done = 0; done < range.count; progress.reach(done)) {
      const std::size_t first = range.first + done;
      const SlicingPiece<Real>* piece = local_chart(*chart_, radii, first).piece;
      std::vector<std::size_t> columns{done++};
      if (radii[first] == infinity()) {
        at_infinity(data, abscissae, radii, first, columns[0], result);
        continue;
      }
      // A pack never holds radii that would fall to different ranks.
      const std::size_t most =
          columns[0] % radii_alignment != 0 ? radii_alignment - columns[0] % radii_alignment : range.count;
      while (done < range.count && columns.size() < most && radii[range.first + done] != infinity() &&
             local_chart(*chart_, radii, range.first + done).piece == piece)
        columns.push_back(done++);
      result.insert(plans_[piece == nullptr ? 0 : piece - chart_->slicing.pieces.data()]->run(
                        on(piece, data, abscissae), radii, {first, columns.size()}),
                    columns);
    }
    if (!result.derivative_errors.empty()) require_joins(radii);
    return result;
  }

  [[nodiscard]] const Options<Real>& options() const override { return options_; }
  [[nodiscard]] int sigma_power() const override { return plans_.back()->sigma_power(); }
  [[nodiscard]] int truncation(const Real& r) const override { return plans_.back()->truncation(r); }

 private:
  static Real infinity() { return std::numeric_limits<Real>::infinity(); }

  [[nodiscard]] const SlicingPiece<Real>* last_piece() const {
    return chart_->slicing.pieces.empty() ? nullptr : &chart_->slicing.pieces.back();
  }

  void require_known_fields(const InputData<Real>& data) const {
    std::set<std::string> names;
    for (const Symbol& field : fields_of(source_)) names.insert(field.name);
    for (const Term<Real>& term : data.terms) names.insert(term.field.name);
    for (const auto& power : chart_->r_powers)
      require(names.contains(power.first), "the chart has a power of r for '", power.first,
              "', which must be a field of the source or the inputs");
    const LocalChart<Real> local{chart_.get()};
    for (const auto& pair : data.conjugates)
      require(!names.contains(pair.first.name) || !names.contains(pair.second.name) ||
                  local.r_power(pair.first.name) == local.r_power(pair.second.name),
              "the conjugates ", pair.first.name, " and ", pair.second.name, " must have the same power of r");
  }

  void require_joins(std::span<const Real> radii) const {
    for (std::size_t k = 1; k < radii.size(); ++k) {
      const SlicingPiece<Real>* piece = local_chart(*chart_, radii, k).piece;
      if (piece != local_chart(*chart_, radii, k - 1).piece)
        require(piece->is_smooth || is_join(radii, k), "the slices have an edge at r = ", piece->from,
                ", which differences cannot cross: list that radius twice");
    }
  }

  [[nodiscard]] std::vector<Real> abscissae_of(const InputData<Real>& data, std::span<const Real> radii) const {
    const LocalChart<Real> local{chart_.get()};
    std::vector<Real> x;
    for (const Real& r : radii) {
      require(r > 0, "the radius r = ", r, " must be positive");
      if (data.differences)
        x.push_back(r == infinity() ? FarNodes<Real>(kerr_, local, 0).limit
                                    : Real(local.coordinate(Taylor<Real>(r, 0)).value().real()));
    }
    return x;
  }

  /// The inputs as the stages of one piece take them.
  [[nodiscard]] Inputs<Real> on(const SlicingPiece<Real>* piece, const InputData<Real>& data,
                                std::span<const Real> abscissae) const {
    Inputs<Real> inputs;
    InputData<Real>& own = inputs.data() = data;
    own.local = {chart_.get(), piece};
    own.frame = own.local.frame(data.frame);
    own.abscissae = abscissae;
    return inputs;
  }

  void at_infinity(const InputData<Real>& data, std::span<const Real> abscissae, std::span<const Real> radii,
                   std::size_t index, std::size_t column, ModeData<Real>& result) const {
    if (const std::lock_guard lock(mutex_); !limit_) limit_.emplace(source_, kerr_, planned_, options_);
    ModeData<Real> part = plans_.back()->run(on(last_piece(), data, abscissae), radii, {index, 0});
    part.allocate(radii.subspan(index, 1));
    part.keep_errors(true);
    limit_->fill(data, on(last_piece(), data, abscissae), radii, index, plans_.back()->options().warn, part);
    report_lost_digits(part, plans_.back()->options(), data.has_stand_ins());
    result.insert(part, {column});
  }

  Graph source_;
  Kerr<Real> kerr_;
  std::shared_ptr<const Chart<Real>> chart_;
  Frame frame_;
  Options<Real> options_;
  Inputs<Real> planned_;  // for their labels
  std::vector<std::shared_ptr<const Runner<Real>>> plans_;
  mutable std::atomic<bool> has_warned_ = false;
  mutable std::mutex mutex_;
  mutable std::optional<NullInfinity<Real>> limit_;  // made when a run first needs it
};

}  // namespace teuksep::detail
