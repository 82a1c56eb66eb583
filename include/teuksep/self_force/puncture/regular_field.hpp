// The retarded field of a circular orbit as its puncture plus a regular field. The puncture is projected on the very
// harmonics of each term of the field, part by part, so that both are cut alike and their difference is smooth.
#pragma once

#include <map>
#include <memory>
#include <mutex>
#include <vector>

#include "teuksep/pipeline/pointwise/pointwise.hpp"
#include "teuksep/self_force/inputs/field_data.hpp"
#include "teuksep/self_force/puncture/puncture_field.hpp"

namespace teuksep::detail {

template <class Real>
struct RegularRequest {
  Geodesic<Real> orbit;
  std::shared_ptr<const FieldData<Real>> field;
  std::vector<Symbol> fields;  ///< the one of a scalar, or the ten of h
  int l_max;                   ///< of the field
  int order;                   ///< of the puncture
  int extra_l = 0;             ///< how far the modes of the puncture go beyond those of the field
  std::function<double(const Real& r)> tolerance = {};  ///< of its quadratures
};

/// Its rows are those of the regular field for each entry of the retarded one, and then those of the puncture.
template <class Real>
class RegularRows {
  using Rows = typename RowCache<Real>::Rows;

 public:
  explicit RegularRows(const RegularRequest<Real>& request)
      : request_(request),
        is_scalar_(request.fields.size() == 1),
        last_(request.l_max + request.extra_l + stand_ins_above) {
    const Kerr<Real>& kerr = request.orbit.kerr();
    puncture = make_puncture<Real>({kerr, request.orbit, {}, {}, is_scalar_ ? 0 : 2, request.order})->as_input();
    m_max_ = last_;
    for (const auto& entry : request.field->entries) {
      const Mode<Real>& x = entry.term.mode;
      if (!is_scalar_) continue;
      mixings_.push_back(SpheroidalSolver<Real>(0, x.m, {kerr.a() * Real(x.omega.real())}).solve(entry.term.l_first));
      last_ = std::max(last_, mixings_.back().rows.last);
    }
  }

  [[nodiscard]] int parts() const { return is_scalar_ ? 1 : Part::count; }
  [[nodiscard]] int m_max() const { return m_max_; }
  [[nodiscard]] int last() const { return last_; }

  [[nodiscard]] std::size_t puncture_row(int part, int m) const {
    return request_.field->entries.size() + part * (m_max_ + 1) + m;
  }

  [[nodiscard]] Rows at(const RunRadius<Real>& radius, int order) const {
    const auto& entries = request_.field->entries;
    Rows rows(entries.size());
    for (Derivatives<Real>& x : projection(order).at(radius)) rows.push_back(std::move(x));
    const Reading<Real> reading{std::span(&radius.r, 1), order};
    for (std::size_t k = 0; k < entries.size(); ++k) {
      const Term<Real>& term = entries[k].term;
      if (k > 0 && term.input == entries[k - 1].term.input) {
        rows[k] = rows[k - 1];
      } else if (term.traits().range.holds(radius.r)) {
        term.read(request_.orbit.kerr(), {}, reading, rows[k]);
        if (!entries[k].is_smooth) subtract(k, rows[puncture_row(entries[k].part, term.mode.m)], rows[k]);
      }
    }
    return rows;
  }

  std::shared_ptr<const PointInput<Real>> puncture;

 private:
  /// The relative error of the field becomes an absolute one of the difference.
  void subtract(std::size_t entry, const Derivatives<Real>& singular, Derivatives<Real>& f) const {
    const Term<Real>& term = request_.field->entries[entry].term;
    const int first = last_ - singular.functions() + 1;
    const Real accuracy = accuracy_of(term, InputData<Real>{}, f.order());
    for (int n = 0; n <= f.order(); ++n) {
      Real largest = 0;
      for (int k = 0; k < f.functions(); ++k) {
        Complex<Real>& value = f(k, n, 0);
        largest = larger_modulus(largest, value);
        if (is_scalar_) {
          const Eigenpair<Real>& b = mixings_[entry];
          for (int l = b.rows.first; l <= b.rows.last; ++l)
            value -= singular.along_r(l - first, n)[0] * b.vector[l - b.rows.first].re;
        } else {
          value -= singular.along_r(term.l_first + k - first, n)[0];
        }
      }
      const Real error = Real(abs(f.error(n, 0))) + Real(abs(singular.along_r(singular.functions(), n)[0]));
      f.error(n, 0) = Complex<Real>(Real(error + accuracy * largest));
    }
  }

  /// The parts of the puncture with so many r-derivatives, for m >= 0.
  [[nodiscard]] const ProjectedRows<Real>& projection(int order) const {
    const std::lock_guard lock(mutex_);
    if (const auto* known = value_at(projections_, order)) return *known;
    const ghp::SymmetricField h("h");
    const ghp::Field<0, 0> phi("Phi");
    InputData<Real> data{};
    data.points.push_back({{}, puncture, request_.tolerance});
    PowersByField powers;
    for (const ghp::AnyField& field : is_scalar_ ? std::vector<ghp::AnyField>{phi} : h.components())
      powers[data.points[0].fields.emplace_back(field.symbol())] = {{0, 0}};
    std::vector<std::pair<Graph, int>> sources;
    for (const Graph& part : is_scalar_ ? std::vector{phi.graph()} : parts_of(h)) sources.emplace_back(part, order);
    const auto program = std::make_shared<const PointProgram>(compile_at_points(sources, powers, {}));
    return projections_
        .try_emplace(order,
                     projected_rows<Real>(
                         {program, request_.orbit.kerr(), data, {}, 0, m_max_, [&](const Real&) { return last_; }}))
        .first->second;
  }

  RegularRequest<Real> request_;
  bool is_scalar_;
  int last_, m_max_ = 0;
  std::vector<Eigenpair<Real>> mixings_;  // by entry, of a scalar
  mutable std::mutex mutex_;
  mutable std::map<int, ProjectedRows<Real>> projections_;  // by order
};

template <class Real>
SplitField<Real> make_split_field(const RegularRequest<Real>& request) {
  constexpr int usual_order = 4;  // the r-derivatives of h in a second-order source
  const auto rows = std::make_shared<const RegularRows<Real>>(request);
  const auto cache = std::make_shared<const RowCache<Real>>(
      typename RowCache<Real>::Facts{request.orbit.kerr(), {}, usual_order},
      [rows](const RunRadius<Real>& radius, int order) { return rows->at(radius, order); });
  const auto named = [&](const std::array<int, 2>& legs, Term<Real> term, std::size_t row, InputTraits<Real> traits) {
    term.field = request.fields[symmetric_index(legs[0], legs[1])];
    traits.joins = {request.orbit.p()};
    term.input = std::make_shared<const SharedRows<Real>>(cache, row, Frequency<Real>{term.mode.m, term.mode.omega},
                                                          term.field.weight.boost(), std::move(traits));
    return term;
  };
  SplitField<Real> split{{request.fields, rows->puncture, request.tolerance}, {}, {}};
  for (std::size_t k = 0; k < request.field->entries.size(); ++k) {
    const auto& entry = request.field->entries[k];
    split.regular_modes.push_back(named(
        entry.legs, entry.term, k, {.functions = entry.term.traits().functions, .range = entry.term.traits().range}));
  }
  FieldData<Real> singular;
  for (int part = 0; part < rows->parts(); ++part) {
    for (int m = 0; m <= rows->m_max(); ++m) {
      const int first = lowest_l(metric_parts[part].weight().spin(), m);
      singular.add(part, {rows->m_max(), m, Complex<Real>(Real(m * request.orbit.frequencies().phi))}, first, 0,
                   nullptr);
    }
  }
  for (const auto& entry : singular.entries)
    split.puncture_modes.push_back(named(entry.legs, entry.term, rows->puncture_row(entry.part, entry.term.mode.m),
                                         {.functions = entry.term.mode.l - entry.term.l_first + 1}));
  return split;
}

template <class Real>
SplitField<Real> precompiled_split_field(const RegularRequest<Real>& request);

template <class Real>
SplitField<Real> split_field(const RegularRequest<Real>& request) {
  if constexpr (PrecompiledIn32Digits<Real>)
    return precompiled_split_field(request);
  else
    return make_split_field(request);
}

}  // namespace teuksep::detail
