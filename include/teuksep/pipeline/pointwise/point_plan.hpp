// Turns a source with fields at points into one that has only modes. Each part that is evaluated at points becomes a
// field of its own, whose modes are projected when a run reads them.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "teuksep/fourier/decay.hpp"
#include "teuksep/pipeline/pointwise/cut_source.hpp"
#include "teuksep/pipeline/pointwise/point_rows.hpp"

namespace teuksep::detail {

template <class Real>
class PointPlan {
 public:
  /// What takes the place of the inputs.
  struct Projected {
    Inputs<Real> inputs;
    std::shared_ptr<const RowCache<Real>> cache;
  };

  PointPlan(const Graph& source, const Kerr<Real>& kerr, InputData<Real> data, const Options<Real>& options)
      : kerr_(kerr),
        fields_(point_fields(data)),
        cut_(source, fields_),
        l_max_(options.l_max),
        is_spheroidal_(options.basis == Basis::spheroidal) {
    std::vector<std::pair<Graph, int>> parts;
    std::set<Symbol> fields;
    for (const Graph& part : cut_.parts) {
      parts.emplace_back(part, 0);
      fields.merge(fields_of(part));
      degree_ = std::max(degree_, part->degree);
    }
    for (const Frame& frame : {Frame{}, horizon_frame}) read_demands(frame, options.derivatives, parts);
    PowersByField powers = powers_of(modes_beside_points(data, fields, kerr.a()));
    for (auto& [field, own] : powers)
      if (fields_.contains(field) || fields_.contains(field.conjugated())) own.emplace(0, 0);
    program_ = std::make_shared<const PointProgram>(compile_at_points(parts, powers, data.frame));
  }

  [[nodiscard]] const Graph& source() const { return cut_.outer; }

  [[nodiscard]] Projected project(const InputData<Real>& data, std::span<const Real> radii) const {
    require(point_fields(data) == fields_, "the inputs of a run must have the fields at points that were planned");
    data.require_black_hole(kerr_);
    // The m above l_max only tell how large those are that the result lacks.
    const int m_max = l_max_ + stand_ins_above;
    const ProjectedRows<Real> rows = projected_rows<Real>(
        {program_, kerr_, data, radii, -m_max, m_max, [&](const Real& omega) { return last_l(omega); }, degree_});
    Projected result{{},
                     std::make_shared<const RowCache<Real>>(
                         rows.facts, [at = rows.at](const RunRadius<Real>& r, int) { return at(r); })};
    InputData<Real>& own = result.inputs.data() = data;
    own.points.clear();
    own.kerr = kerr_;
    if (data.chart) own.chart = without_point_fields(*data.chart);
    std::set<Symbol> missing(cut_.names.begin(), cut_.names.end());
    for (std::size_t k = 0; k < rows.entries.size(); ++k) {
      const Symbol& name = cut_.names[rows.entries[k].source];
      Mode<Real> mode = rows.entries[k].mode;
      const int first = lowest_l(name.weight.spin(), mode.m);
      const auto input = std::make_shared<const SharedRows<Real>>(
          result.cache, k, Frequency<Real>{mode.m, mode.omega}, name.weight.boost(),
          InputTraits<Real>{.functions = mode.l - first + 1, .joins = rows.joins});
      mode.l -= stand_ins_above;
      own.add({name, mode, input, first, stand_ins_above});
      missing.erase(name);
    }
    own.zeros.merge(missing);
    return result;
  }

 private:
  /// The r-derivatives that the outer source takes of each part, and how far it moves l.
  void read_demands(const Frame& frame, int derivatives, std::vector<std::pair<Graph, int>>& parts) {
    PowersByField powers;
    for (const Symbol& field : fields_of(cut_.outer)) powers[field] = {{0, 0}};
    const Program outer = compile(cut_.outer, powers, frame, {.result = derivatives});
    for (const ExactForm* form : outer.root_forms()) {
      for (const ExactPiece& piece : form->pieces) {
        const Atom& atom = outer.atoms[piece.atom];
        const std::size_t part = index_in(cut_.names, atom.field);
        if (part == parts.size()) continue;
        parts[part].second = std::max(parts[part].second, atom.order);
        spin_ = std::max(spin_, std::abs(atom.spin));
        const int zeros = std::max(0, -piece.zeta) + std::max(0, -piece.zeta_bar);
        const int poles = decay_length(static_cast<double>(kerr_.a()), static_cast<double>(kerr_.outer_horizon()),
                                       std::max(piece.zeta, piece.zeta_bar), log_epsilon<Real>());
        reach_ = std::max(reach_, Piece<Real>(piece, kerr_).reach() + zeros + poles);
      }
    }
  }

  /// The modes of a part need not fall with l, so all that reach l_max are kept, from the horizon outwards.
  [[nodiscard]] int last_l(const Real& largest_omega) const {
    int last = std::max(l_max_, spin_);
    if (is_spheroidal_)
      last = Spheroidal<Real>(0, 0, Complex<Real>(Real(kerr_.a() * largest_omega)), last).spherical_l_max();
    return std::max(last + reach_, l_max_ + stand_ins_above) + stand_ins_above;
  }

  [[nodiscard]] std::shared_ptr<const Chart<Real>> without_point_fields(Chart<Real> chart) const {
    for (const Symbol& field : fields_) chart.r_powers.erase(field.name);
    return std::make_shared<const Chart<Real>>(std::move(chart));
  }

  Kerr<Real> kerr_;
  std::set<Symbol> fields_;
  CutSource cut_;
  int l_max_;
  bool is_spheroidal_;
  int degree_ = 1, reach_ = 0, spin_ = 0;  // the largest of any part
  std::shared_ptr<const PointProgram> program_;
};

}  // namespace teuksep::detail
