// Matches the inputs of a run to the atoms of a PointProgram, and places the centre of the quadrature.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <set>
#include <vector>

#include "teuksep/pipeline/pointwise/modes_at_points.hpp"
#include "teuksep/pipeline/pointwise/waves.hpp"

namespace teuksep::detail {

/// The fields that have a part at points: their own, or that of the field whose conjugate they are.
template <class Real>
std::set<Symbol> point_fields(const InputData<Real>& data) {
  std::set<Symbol> fields;
  for (const PointTerm<Real>& term : data.points) {
    for (const Symbol& field : term.fields) {
      require(!data.zeros.contains(field), field.name, " is declared zero, so it must have no function");
      fields.insert(field);
      if (const Symbol* partner = value_at(data.conjugates, field)) fields.insert(*partner);
    }
  }
  return fields;
}

/// The modes of these fields. One that is given at points needs none.
template <class Real>
TermsByField<Real> modes_beside_points(InputData<Real>& data, const std::set<Symbol>& fields, const Real& a) {
  const std::set<Symbol> at_points = point_fields(data);
  std::set<Symbol> others = fields;
  std::erase_if(others, [&](const Symbol& x) { return at_points.contains(x) || at_points.contains(x.conjugated()); });
  InputHarmonics<Real> harmonics(a);
  expand_terms(data, others, harmonics);
  data.others_zero = true;
  return expand_terms(data, fields, harmonics);
}

template <class Real>
class PointInputs {
 public:
  /// One component of a point term, or its conjugate, in one wave of an atom.
  struct Use {
    int atom, wave, component;
    bool conjugate;
  };

  /// The radii are those of the run, which only arrays need.
  PointInputs(std::shared_ptr<const PointProgram> all, const Kerr<Real>& kerr, InputData<Real> given,
              std::span<const Real> radii)
      : program(std::move(all)),
        points(used_points(given, program->program)),
        waves(given, points),
        sphere{kerr, program->program.mirrored ? horizon_frame : Frame{}, given.frame.coordinates},
        uses(points.size()),
        data_(std::move(given)),
        radii_(data_.has_arrays() ? std::vector<Real>(radii.begin(), radii.end()) : std::vector<Real>()) {
    require(data_.frame.domain == Domain::frequency && data_.envelope_order == 0,
            "fields at points need the frequency domain, and modes without time derivatives");
    place_centre();
    std::set<Symbol> fields;
    for (const auto& field : program->program.powers) fields.insert(field.first);
    terms_ = modes_beside_points(data_, fields, kerr.a());
    const FrequencyRounding<Real> rounding(data_);
    for (int atom = 0; atom < std::ssize(program->program.atoms); ++atom) {
      if (program->program.atoms[atom].kind != Atom::Kind::input) continue;
      bind_points(atom);
      bind_modes(atom, rounding);
    }
    if (has_modes()) right_angle_ = WignerMatrices<Real>::of_right_angle(last_l);
  }
  PointInputs(const PointInputs&) = delete;
  PointInputs& operator=(const PointInputs&) = delete;
  ~PointInputs() = default;

  [[nodiscard]] bool has_modes() const { return !modes_.empty(); }
  [[nodiscard]] bool has_arrays() const { return has_modes() && !radii_.empty(); }

  [[nodiscard]] bool has_only_punctures() const {
    return !has_modes() && std::all_of(points.begin(), points.end(), [&](const PointTerm<Real>& x) {
      return x.input->is_puncture && x.input->facts.singular_point->r == singular->r;
    });
  }

  /// The worst that is stated for a field at points.
  [[nodiscard]] double accuracy() const {
    double worst = 0;
    for (const PointTerm<Real>& term : points)
      for (const Symbol& field : term.fields) worst = std::max(worst, data_.stated_accuracy(field).value_or(0));
    return worst;
  }

  /// The least of any.
  [[nodiscard]] double tolerance(const Real& r) const {
    double least = 1;
    for (const PointTerm<Real>& term : points) least = std::min(least, term.tolerance ? term.tolerance(r) : 0);
    return least;
  }

  /// A little less than the angle that is as far from the singular point as a radius is.
  [[nodiscard]] Real angle_for(const Real& r) const {
    const Real& r0 = singular->r;
    return 0.9 * abs(Real(r - r0)) / sqrt(std::max<Real>(sphere.kerr.delta(r0), r0 * r0 / 100));
  }

  [[nodiscard]] Real scalar(int index, const Real& r) const {
    const std::pair<Symbol, int>& x = program->program.scalars[index];
    return scalar_value(data_.scalar(x.first), x, r);
  }

  /// The modes at one radius, by atom and wave.
  [[nodiscard]] std::map<Indices, FourierSum<Real>> fourier_sums(const RunRadius<Real>& at, int run) const {
    std::map<Indices, FourierSum<Real>> sums;
    std::map<Indices, Derivatives<Real>> values;  // by term and order
    const TermReader<Real> reader{data_, sphere, radii_};
    for (const auto& [key, terms] : modes_) {
      const Atom& atom = program->program.atoms[key[0]];
      FourierSum<Real>& sum = sums.try_emplace(key, atom.spin, atom.order).first->second;
      for (const ExpandedTerm<Real>* x : terms) {
        const auto [place, is_new] = values.try_emplace({static_cast<int>(x->term - data_.terms.data()), atom.order});
        if (is_new) place->second = reader.read(*x->term, at, atom.order, run);
        sum.add(*x, place->second, *right_angle_);
      }
    }
    return sums;
  }

  void check(const Real& r) const {
    require_radius(r);
    for (const PointTerm<Real>& term : points) term.input->check(r);
    for (const auto& field : terms_) {
      std::vector<const Term<Real>*> own;
      for (const ExpandedTerm<Real>& x : field.second) own.push_back(x.term);
      require_covered<Real>(own, std::span(&r, 1));
    }
  }

  std::shared_ptr<const PointProgram> program;
  std::vector<PointTerm<Real>> points;
  PointWaves<Real> waves;
  SphereFrame<Real> sphere;
  std::vector<std::vector<Use>> uses;  ///< by point term
  std::map<int, std::set<int>> atom_waves;
  int last_l = 0;  ///< of the modes

  std::optional<Position<Real>> singular;
  bool is_ring = false;               ///< whether that point stands for its ring
  Position<Real> centre = {0, 0, 0};  ///< that point, or else the pole

 private:
  static std::vector<PointTerm<Real>> used_points(const InputData<Real>& data, const Program& program) {
    const auto is_read = [&](const Symbol* x) {
      return x != nullptr && (program.powers.contains(*x) || program.powers.contains(x->conjugated()));
    };
    std::vector<PointTerm<Real>> points = data.points;
    std::erase_if(points, [&](const PointTerm<Real>& term) {
      return std::none_of(term.fields.begin(), term.fields.end(),
                          [&](const Symbol& x) { return is_read(&x) || is_read(value_at(data.conjugates, x)); });
    });
    return points;
  }

  /// The first point that is named, or else the first ring. The quadrature has to find any other by itself.
  void place_centre() {
    for (const PointTerm<Real>& term : points) {
      const PointField<Real>& facts = term.input->facts;
      if (!facts.singular_point || (singular && (facts.m || !is_ring))) continue;
      singular = facts.singular_point;
      is_ring = facts.m.has_value();
      sphere.reference = term.input->frame.coordinates;
    }
    if (singular && !is_ring) centre = *singular;
  }

  /// A field that is declared the conjugate of another takes the m < 0 of that, and all of one that turns rigidly
  /// unless it has such a function of its own.
  void bind_points(int index) {
    const Atom& atom = program->program.atoms[index];
    if (atom.powers != RhoPowers{}) return;
    for (std::size_t k = 0; k < points.size(); ++k) {
      const PointField<Real>& facts = points[k].input->facts;
      for (int component = 0; component < std::ssize(points[k].fields); ++component) {
        const auto use_for = [&](const Symbol& field, bool conjugate) {
          if (field != atom.field && field.conjugated() != atom.field) return;
          conjugate = conjugate != (field != atom.field);
          const LatticePoint label{facts.m.value_or(0), facts.k, facts.n};
          const int wave = conjugate ? waves.of(-label, -conj(facts.omega), 0) : waves.of(label, facts.omega, 0);
          uses[k].push_back({index, wave, component, conjugate});
          atom_waves[index].insert(wave);
        };
        const Symbol& field = points[k].fields[component];
        use_for(field, false);
        const Symbol* partner = value_at(data_.conjugates, field);
        if (partner == nullptr) continue;
        require(facts.m.value_or(0) >= 0, "the function for ", field.name, " with m = ", facts.m.value_or(0),
                " must not be given: in a real field, m < 0 follows from m > 0");
        if (facts.m ? *facts.m > 0 : !turns_rigidly(*partner)) use_for(*partner, true);
      }
    }
  }

  [[nodiscard]] bool turns_rigidly(const Symbol& field) const {
    return std::any_of(points.begin(), points.end(), [&](const PointTerm<Real>& x) {
      return !x.input->facts.m && index_in(x.fields, field) < x.fields.size();
    });
  }

  void bind_modes(int index, const FrequencyRounding<Real>& rounding) {
    const Atom& atom = program->program.atoms[index];
    for (const ExpandedTerm<Real>& x : terms_.at(atom.field)) {
      require(program->program.powers.at(atom.field).contains(x.powers), x.term->label(),
              " is not in the plan: a run takes the powers of rho that were planned");
      require(!data_.chart || x.term->traits().is_in_any_frame, x.term->label(),
              " is given on a chart, but must be in a frame to meet a field at points");
      if (x.powers != atom.powers) continue;
      const int wave = waves.of(x.label(), x.frequency.omega, rounding(x.frequency.omega).error);
      modes_[{index, wave}].push_back(&x);
      atom_waves[index].insert(wave);
      last_l = std::max(last_l, x.parts.back().l);
    }
  }

  InputData<Real> data_;
  std::vector<Real> radii_;
  TermsByField<Real> terms_;
  std::map<Indices, std::vector<const ExpandedTerm<Real>*>> modes_;  // by atom and wave
  std::optional<WignerMatrices<Real>> right_angle_;
};

}  // namespace teuksep::detail
