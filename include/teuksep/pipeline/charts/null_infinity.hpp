// The limit of a result at null infinity. With x for the radial coordinate less its value there, the scaled result is a
// Laurent series in x, whose pole of order K a count of powers bounds. Its terms up to x^0 depend on K derivatives of
// the scaled inputs, so those are replaced by their Taylor polynomials. The kernels then run at radii on both sides of
// infinity, r > 10M and r < -10M, and a polynomial through x^K times the result gives its terms.
#pragma once

#include "teuksep/pipeline/charts/far_nodes.hpp"
#include "teuksep/pipeline/charts/growth.hpp"
#include "teuksep/pipeline/loading/loading.hpp"
#include "teuksep/pipeline/running/running.hpp"

namespace teuksep::detail {

/// Each series, taken as a polynomial, at x.
template <class Real>
std::vector<Taylor<Real>> polynomials_at(const std::vector<Taylor<Real>>& series, const Taylor<Real>& x) {
  std::vector<Taylor<Real>> values(series.size(), Taylor<Real>(0, x.order()));
  for (std::size_t j = 0; j < series.size(); ++j)
    for (int k = series[j].order(); k >= 0; --k) values[j] = values[j] * x + series[j][k];
  return values;
}

/// One of our modes as r^power times a series in 1 / r that is cut, at either sign of r.
template <class Real>
class FarMode final : public RadialInput<Real> {
 public:
  FarMode(const Kerr<Real>& kerr, const Term<Real>& term, std::vector<Taylor<Real>> series, double accuracy)
      : RadialInput<Real>({.functions = term.traits().functions,
                           .has_errors = std::ssize(series) > term.traits().functions,
                           .is_in_any_frame = true,
                           .accuracies = {accuracy}}),
        kerr_(kerr),
        term_(term),
        series_(std::move(series)) {}

  void read(const Reading<Real>& at, Derivatives<Real>& out) const override {
    for (std::size_t k = 0; k < at.radii.size(); ++k) {
      const Taylor<Real> r = at.r(k);
      out.set(k, polynomials_at(series_, 1 / r));
      out.multiply(
          k, pow(r, term_.traits().far_power) *
                 frame_factor(kerr_, {}, at.frame, {term_.mode.m, term_.mode.omega}, term_.field.weight.boost(), r));
    }
  }

 private:
  Kerr<Real> kerr_;
  Term<Real> term_;
  std::vector<Taylor<Real>> series_;
};

template <class Real>
class NullInfinity {
  using Value = Complex<Real>;

 public:
  /// `inputs` are those of the stages in the outermost piece.
  NullInfinity(const Graph& source, const Kerr<Real>& kerr, const Inputs<Real>& inputs, const Options<Real>& options)
      : kerr_(kerr),
        chart_(with_own_powers(inputs.data())),
        pole_(pole_order(source, kerr, on_own_chart(inputs).data())),
        order_(pole_ + options.derivatives),
        nodes_(kerr, inputs.data().local, order_) {
    require_range("the number of radial derivatives that the limit at null infinity needs", order_, 0,
                  limits::derivative_order);
    const LocalChart<Real>& chart = inputs.data().local;
    const Taylor<Real> far = Taylor<Real>::variable(1e5 * kerr.mass(), 1);
    require(abs(Value(static_cast<int>(inputs.frame().coordinates)) - chart.height(far)[1]) < 1e-3,
            "at r = infinity the slices must reach null infinity: their time must differ from u by a constant there");
    plan_ = std::make_shared<const Stages<Real>>(source, kerr, on_own_chart(inputs), for_a_step(options));
  }

  /// Fills a result at that one radius. `given` are the user's inputs, and `index` is that of infinity among the radii.
  void fill(const InputData<Real>& given, const Inputs<Real>& inputs, std::span<const Real> radii, std::size_t index,
            const WarningHandler& handler, ModeData<Real>& result) const {
    std::vector<ModeData<Real>> runs;
    for (int run = 0; run == 0 || (run == 1 && has_inexact_arrays(given)); ++run)
      runs.push_back(plan_->run(polynomials(given, on_own_chart(inputs), radii, index, run), nodes_.radii,
                                {0, nodes_.radii.size()}));
    std::vector<Laurent> groups(result.groups.size(), {std::vector<Real>(order_ + 1), std::vector<Real>(order_ + 1)});
    Real factorial = 1;
    for (int k = 0; k <= order_; factorial *= std::max(++k - pole_, 1)) {
      for (int group = 0; group < std::ssize(result.groups); ++group) {
        for (std::size_t row = 0; row < result.rows(group); ++row) {
          const std::pair<Value, Real> own = term(runs[0], group, row, k);
          const Real error = own.second + safety_factor * Real(abs(term(runs.back(), group, row, k).first - own.first));
          groups[group].sizes[k] = std::max<Real>(groups[group].sizes[k], abs(own.first));
          groups[group].errors[k] = std::max(groups[group].errors[k], error);
          if (k < pole_) continue;
          auto& to = result.of_order(k - pole_).groups[group];
          to.values[row] = own.first * Value(factorial);
          to.tail[0] = runs[0].groups[group].tail[nodes_.radii.size() / 2];
          to.error[0] = groups[group].errors[k] * factorial;
        }
      }
    }
    result.tail_in_m[0] = runs[0].tail_in_m[nodes_.radii.size() / 2];
    for (int k = 0; k < pole_; ++k) count_divergence(groups, k, given.chart->result_r_power, handler, result);
  }

 private:
  /// Of the terms of one (m, omega), from x^-K on: the largest over l.
  struct Laurent {
    std::vector<Real> sizes, errors;
  };

  /// A term that grows is refused, unless it is so small at the nodes that inexact inputs could explain it. Then it
  /// gets a warning, and its size there joins the error.
  void count_divergence(const std::vector<Laurent>& groups, int k, int r_power, const WarningHandler& handler,
                        ModeData<Real>& result) const {
    const Real unit = integer_power<Real>(abs(nodes_.x[0]), pole_ - k);
    Real size = 0;
    Real error = 0;
    Real limit = 0;
    for (std::size_t group = 0; group < groups.size(); ++group) {
      const Laurent& x = groups[group];
      limit = std::max(limit, x.sizes[pole_]);
      error = std::max(error, x.errors[k]);
      if (x.sizes[k] <= 16 * x.errors[k]) continue;
      size = std::max(size, x.sizes[k]);
      result.groups[group].error[0] += x.sizes[k] / unit;
    }
    if (size == 0) return;
    const std::string finding =
        concatenate("the result times r^", r_power, " has no limit at null infinity: it grows as r^", pole_ - k,
                    ", with a coefficient of ", scientific(size, 2), ". Set result_r_power to ", r_power + k - pole_,
                    ", or state the accuracy of the inputs if that is their error");
    require(size <= 16 * error + 1e-7 * limit * unit, finding);
    warn(handler, finding, ". That term is left out");
  }

  /// A field that holds only our modes takes the power of r that they have. Any lower one would cost digits.
  static Chart<Real> with_own_powers(const InputData<Real>& data) {
    std::map<std::string, std::optional<int>> powers;
    for (const Term<Real>& term : data.terms) {
      if (is_finite(term.traits().range.outer)) continue;
      for (const Symbol* field : std::array<const Symbol*, 2>{&term.field, value_at(data.conjugates, term.field)}) {
        if (field == nullptr) continue;
        std::optional<int>& power = powers.emplace(field->name, limits::l).first->second;
        power = power && term.traits().is_in_any_frame ? std::optional(std::min(*power, -term.traits().far_power))
                                                       : std::nullopt;
      }
    }
    Chart<Real> chart = *data.local.chart;
    for (const auto& entry : powers)
      if (entry.second) chart.r_powers[entry.first] = *entry.second;
    return chart;
  }

  [[nodiscard]] Inputs<Real> on_own_chart(Inputs<Real> inputs) const {
    inputs.data().local.chart = &chart_;
    return inputs;
  }

  /// One of our modes, with its series in 1 / r cut at the order that the limit needs.
  [[nodiscard]] std::vector<Taylor<Real>> far_series(const Term<Real>& term, int r_power) const {
    const int far_power = term.traits().far_power;
    std::vector<Taylor<Real>> series = term.input->far(std::max(0, order_ + std::min(0, r_power + far_power)));
    require(!series.empty(), term.label(), " holds an ingoing wave or a puncture, which has no limit at null infinity");
    require(r_power + far_power <= 0, term.label(), " goes as r^", far_power,
            " at null infinity, so the power of r of that field, in the chart and in the plan, must be at most ",
            -far_power, ", not ", r_power);
    return series;
  }

  static int pole_order(const Graph& source, const Kerr<Real>& kerr, const InputData<Real>& data) {
    InputHarmonics<Real> harmonics(kerr.a());
    const Program program = compile(source, powers_of(expand_terms(data, fields_of(source), harmonics)),
                                    {.domain = data.frame.domain}, {data.envelope_order, 0});
    return std::max(0, Growth<Real>(program, data.local).of(program.root) + data.local.chart->result_r_power);
  }

  [[nodiscard]] bool has_inexact_arrays(const InputData<Real>& data) const {
    return std::any_of(data.terms.begin(), data.terms.end(), [&](const Term<Real>& x) {
      return x.arrays() != nullptr && (x.traits().has_errors || x.arrays()->given_order() < order_);
    });
  }

  /// Run 1 takes wider stencils, and moves the arrays by their errors.
  [[nodiscard]] Inputs<Real> polynomials(const InputData<Real>& given, Inputs<Real> inputs, std::span<const Real> radii,
                                         std::size_t index, int run) const {
    InputData<Real>& data = inputs.data();
    data.local.takes_negative_r = true;
    std::map<int, Stencil<Real>> stencils;  // by the number of derivatives
    for (std::size_t n = 0; n < data.terms.size(); ++n) {
      const Term<Real>& term = given.terms[n];
      const auto accuracy = static_cast<double>(accuracy_of(term, given, order_));
      const int r_power = data.local.r_power(term.field.name);
      if (is_finite(term.traits().range.outer)) {
        data.terms[n].input =
            std::make_shared<const Callable<Real>>([](const Taylor<Real>&) { return std::vector<Taylor<Real>>(); });
        continue;
      }
      if (term.traits().is_in_any_frame) {
        data.terms[n].input = std::make_shared<const FarMode<Real>>(kerr_, term, far_series(term, r_power), accuracy);
        continue;
      }
      require(r_power == LocalChart<Real>{given.chart.get()}.r_power(term.field.name), term.label(),
              " is not in the plan: at null infinity, a field that was planned with our modes alone takes only those");
      Derivatives<Real> values;
      term.read(kerr_, {}, {.radii = std::span(&nodes_.limit, 1), .order = order_, .first = index}, values);
      if (const Arrays<Real>* arrays = term.arrays()) {
        const int known = arrays->given_order();
        if (known < order_ && !stencils.contains(order_ - known)) {
          require(given.differences.has_value(), term.label(), " has ", known,
                  " radial derivatives, but the limit at null infinity needs ", order_,
                  ": give more, or call Inputs::allow_differences");
          stencils[order_ - known] =
              Grid<Real>(radii, given.differences->order, given.differences->chebyshev, data.abscissae)
                  .stencil(index, order_ - known, run);
        }
        for (int k = known + 1; k <= order_; ++k)
          values(0, k, 0) = join(stencils.at(order_ - known).derivative(arrays->samples[known].memory(), k - known));
        for (int k = 0; k <= order_ && run == 1; ++k)
          values(0, k, 0) += join(noise<Real>(values.error(k, 0).real(), {static_cast<std::int64_t>(n), k}));
      }
      data.terms[n].input = polynomial(term, values, accuracy);
    }
    return inputs;
  }

  /// The Taylor polynomial in x of a term that has these derivatives at null infinity.
  [[nodiscard]] std::shared_ptr<const RadialInput<Real>> polynomial(const Term<Real>& term,
                                                                    const Derivatives<Real>& values,
                                                                    double accuracy) const {
    std::vector<Taylor<Real>> series;
    for (int function = 0; function < values.functions(); ++function) {
      const Taylor<Real>& f = series.emplace_back(values.series(function, 0));
      for (int k = 0; k <= order_; ++k)
        if (!is_finite(f[k])) refuse_value(term, k, std::numeric_limits<Real>::infinity(), f[k]);
    }
    return std::make_shared<const Callable<Real>>(
        [series, limit = nodes_.limit](const Taylor<Real>& x) { return polynomials_at(series, x - limit); },
        InputTraits<Real>{.functions = values.functions(), .accuracies = {accuracy}});
  }

  /// The coefficient of x^(k - K), and its error.
  [[nodiscard]] std::pair<Value, Real> term(const ModeData<Real>& run, int group, std::size_t row, int k) const {
    Value sum(0);
    Value change(0);
    Real error = 0;
    for (std::size_t j = 0; j < nodes_.radii.size(); ++j) {
      const Real power = integer_power(nodes_.x[j], pole_);
      const Value y = run.groups[group].values[row * nodes_.radii.size() + j] * Value(power);
      sum += y * Value(nodes_.weights[j][k]);
      change += y * Value(nodes_.changes[j][k]);
      error += abs(Real(power * nodes_.weights[j][k])) * run.groups[group].error[j];
    }
    return {sum, error + Real(abs(change))};
  }

  Kerr<Real> kerr_;
  Chart<Real> chart_;
  int pole_, order_;  // K, and K plus the derivatives of the result
  FarNodes<Real> nodes_;
  std::shared_ptr<const Runner<Real>> plan_;
};

}  // namespace teuksep::detail
