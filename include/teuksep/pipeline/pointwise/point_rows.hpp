// The spherical modes of the sources of a PointProgram, with their r-derivatives and their error, a radius at a time.
#pragma once

#include <memory>
#include <mutex>
#include <optional>
#include <vector>

#include "teuksep/core/lagrange.hpp"
#include "teuksep/core/precompiled.hpp"
#include "teuksep/pipeline/mode_data.hpp"
#include "teuksep/pipeline/pointwise/evaluator.hpp"
#include "teuksep/pipeline/pointwise/panel_projection.hpp"
#include "teuksep/pipeline/pointwise/quadrature.hpp"

namespace teuksep::detail {

template <class Real>
struct RowRequest {
  std::shared_ptr<const PointProgram> program;
  Kerr<Real> kerr;
  const InputData<Real>& data;
  std::span<const Real> radii;  ///< of the run, if there are arrays
  int m_min, m_max;             ///< of a wave that has every m
  std::function<int(const Real& largest_omega)> last_l;
  int degree = 1;  ///< of the sources in their fields
};

/// Nothing here depends on the size of a pack.
template <class Real>
struct ProjectedRows {
  /// One (m, omega) of one source. Its l is the last.
  struct Entry {
    int source;
    Mode<Real> mode;
  };

  std::vector<Entry> entries;
  typename RowCache<Real>::Facts facts;
  std::vector<Real> joins;
  std::function<typename RowCache<Real>::Rows(const RunRadius<Real>&)> at;  ///< by entry
};

template <class Real, int = vector_bytes>
class PointRows {
  using Rows = typename RowCache<Real>::Rows;

 public:
  explicit PointRows(const RowRequest<Real>& request)
      : inputs(request.program, request.kerr, request.data, request.radii),
        steps_(*request.program, request.kerr, inputs.atom_waves, inputs.waves),
        degree_(request.degree) {
    const PointProgram& all = *request.program;
    integrand_.has_rings = inputs.waves.turns();
    integrand_.is_equatorial = inputs.has_only_punctures() && keeps_the_equator(all);
    integrand_.sin = sin(inputs.centre.theta);
    integrand_.cos = inputs.centre.theta == pi<Real>() / 2 ? Real(0) : Real(cos(inputs.centre.theta));
    Real largest_omega = 0;
    for (const auto& result : steps_.results) {
      const int own_m = inputs.waves.m(result.wave);
      integrand_.functions.push_back({all.weights[result.source].spin(), result.derivative, own_m});
      for (int m = request.m_min; m <= request.m_max && result.derivative == 0; ++m) {
        if (!integrand_.has_rings && m != own_m) continue;
        entries.push_back({result.source, inputs.waves.mode(result.wave, m)});
        first_functions_.push_back(static_cast<int>(integrand_.functions.size()) - 1);
        largest_omega = std::max<Real>(largest_omega, abs(entries.back().mode.omega));
      }
    }
    last_ = request.last_l(largest_omega);
    for (auto& entry : entries) entry.mode.l = last_;
    projection_.emplace(integrand_, inputs.centre, last_);
  }

  [[nodiscard]] Rows at(const RunRadius<Real>& radius) const {
    inputs.check(radius.r);
    if (!inputs.singular) return by_quadrature(radius);
    const Real offset = radius.r - inputs.singular->r;
    if (inputs.has_only_punctures() && inputs.program->program.levels == 0) {
      const std::vector<Real> nodes = nodes_on_side(offset < 0 ? -1 : 1);
      if (abs(offset) < abs(Real(nodes[0] - inputs.singular->r))) return extrapolated(radius.r, nodes);
    }
    require(!is_same_radius(radius.r, inputs.singular->r), "a field is singular at r = ", radius.r,
            ", so the radii must leave that one out");
    return by_quadrature(radius);
  }

  PointInputs<Real> inputs;
  std::vector<typename ProjectedRows<Real>::Entry> entries;

 private:
  static bool keeps_the_equator(const PointProgram& all) {
    const auto all_keep = [](const std::vector<ExactForm>& forms) {
      return std::all_of(forms.begin(), forms.end(), keeps_equatorial_symmetry);
    };
    return all_keep(all.program.factors) && std::all_of(all.forms.begin(), all.forms.end(), all_keep);
  }

  /// The errors of the modes among the inputs are seen in a rerun.
  [[nodiscard]] Rows by_quadrature(const RunRadius<Real>& radius) const {
    Rows rows = one_run(radius, 0);
    if (inputs.has_modes()) add_distances(one_run(radius, 1), rows);
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const Mode<Real>& mode = entries[k].mode;
      const int boost = inputs.program->weights[entries[k].source].boost();
      const Taylor<Real> factor = inputs.sphere.tetrad_factor(inputs.sphere.frame.tetrad, -boost,
                                                              Taylor<Real>::variable(radius.r, rows[k].order()));
      rows[k].multiply(0, factor / inputs.sphere.phase({mode.m, mode.omega}, radius.r));
    }
    return rows;
  }

  [[nodiscard]] Rows one_run(const RunRadius<Real>& radius, int run) const {
    PointEvaluator<Real> evaluator(inputs, steps_, radius, run);
    Features<Real> features{.width = {}, .degree = inputs.last_l * degree_};
    if (inputs.singular) features.width = inputs.angle_for(radius.r);
    if (inputs.has_only_punctures()) features.falloff = 2 * (degree_ - 1);
    if (inputs.is_ring) features.alpha = inputs.singular->theta;
    const Real stated = degree_ * inputs.accuracy();
    const SphereQuadrature<Real> quadrature(
        integrand_, std::ref(evaluator), features,
        std::max<Real>({rounding_level<Real>(), stated, inputs.tolerance(radius.r)}));
    const auto centred = projection_->about_the_centre(quadrature.panels);
    Rows rows(entries.size());
    for (std::size_t k = 0; k < rows.size(); ++k) {
      const int order = static_cast<int>(inputs.program->forms[entries[k].source].size()) - 1;
      for (int n = 0, function = first_functions_[k]; n <= order; ++n, ++function) {
        const std::vector<Split<Real>> values = projection_->rows(centred, function, entries[k].mode.m);
        if (n == 0) rows[k].reset(static_cast<int>(values.size()), {std::span(&radius.r, 1), order});
        for (int j = 0; j < std::ssize(values); ++j) rows[k](j, n, 0) = join(values[j]);
        const Real error = quadrature.error(function) + stated * quadrature.size(function);
        require(is_finite(error), "the source at r = ", radius.r,
                " is not finite: it divides by zero, or leaves the range of Real");
        rows[k].error(n, 0) = Complex<Real>(error);
      }
    }
    return rows;
  }

  /// The errors grow by the largest change of any l.
  static void add_distances(const Rows& others, Rows& rows) {
    for (std::size_t k = 0; k < rows.size(); ++k) {
      for (int n = 0; n <= rows[k].order(); ++n) {
        Real change = 0;
        for (int j = 0; j < rows[k].functions(); ++j)
          change = larger_modulus<Real>(change, rows[k](j, n, 0) - others[k].along_r(j, n)[0]);
        rows[k].error(n, 0) = Complex<Real>(Real(Real(abs(rows[k].error(n, 0))) + change));
      }
    }
  }

  /// Next to the orbit the integrals for the higher r-derivatives of a puncture cancel, and on it they diverge. But its
  /// modes are analytic on each side, so they are taken from Chebyshev nodes, over which the last l changes by e^0.5.
  [[nodiscard]] std::vector<Real> nodes_on_side(int side) const {
    const int count = 2 + std::numeric_limits<Real>::digits10 * 5 / 9;
    const Real& r0 = inputs.singular->r;
    const Real extent = side * sqrt(inputs.sphere.kerr.delta(r0)) / (2 * std::max(last_, 8));
    std::vector<Real> nodes;
    nodes.reserve(count);
    for (int k = 0; k < count; ++k)
      nodes.push_back(r0 + extent * integer_power<Real>(sin(Real(pi<Real>() * (2 * k + 1) / (4 * count))), 2));
    return nodes;
  }

  /// The error has those of the nodes, and the change from leaving out the last.
  [[nodiscard]] Rows extrapolated(const Real& r, const std::vector<Real>& nodes) const {
    std::vector<Rows>& known = sides_[nodes[0] < inputs.singular->r ? 0 : 1];
    if (const std::lock_guard lock(mutex_); known.empty()) {
      std::vector<Rows> all;
      all.reserve(nodes.size());
      for (const Real& node : nodes) all.push_back(by_quadrature({node}));
      known = std::move(all);
    }
    const auto through = [&](std::size_t count) {
      const std::vector<Real> weights = lagrange_weights<Real>(std::span(nodes).first(count), r);
      Rows rows = known[0];
      for (std::size_t k = 0; k < rows.size(); ++k) {
        for (int j = 0; j <= rows[k].functions(); ++j) {
          for (int n = 0; n <= rows[k].order(); ++n) {
            Complex<Real> sum(0);
            for (std::size_t node = 0; node < count; ++node) {
              const Complex<Real> term = known[node][k].along_r(j, n)[0] * weights[node];
              sum += j < rows[k].functions() ? term : Complex<Real>(Real(abs(term)));
            }
            rows[k](j, n, 0) = sum;
          }
        }
      }
      return rows;
    };
    Rows rows = through(nodes.size());
    add_distances(through(nodes.size() - 1), rows);
    return rows;
  }

  PointSteps<Real> steps_;
  int degree_, last_ = 0;
  Integrand<Real> integrand_;
  std::vector<int> first_functions_;  // by entry. Its r-derivatives follow.
  std::optional<PanelProjection<Real>> projection_;
  mutable std::mutex mutex_;
  mutable std::array<std::vector<Rows>, 2> sides_;  // at the nodes inside the orbit, and outside
};

template <class Real>
ProjectedRows<Real> make_projected_rows(const RowRequest<Real>& request) {
  const auto rows = std::make_shared<const PointRows<Real>>(request);
  const PointInputs<Real>& inputs = rows->inputs;
  return {rows->entries,
          {request.kerr, inputs.sphere.frame, limits::derivative_order, inputs.has_arrays()},
          inputs.singular ? std::vector{inputs.singular->r} : std::vector<Real>(),
          [rows](const RunRadius<Real>& radius) { return rows->at(radius); }};
}

template <class Real>
ProjectedRows<Real> precompiled_projected_rows(const RowRequest<Real>& request);

template <class Real>
ProjectedRows<Real> projected_rows(const RowRequest<Real>& request) {
  if constexpr (Precompiled<Real>)
    return precompiled_projected_rows(request);
  else
    return make_projected_rows(request);
}

}  // namespace teuksep::detail
