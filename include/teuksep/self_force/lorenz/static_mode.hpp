// The part m = 0 of the Lorenz-gauge field of a mass on a circle, from the coupled equations E[h] = source. This is the
// flat solution: it is regular on the horizon and falls as 1 / r. The Lorenz condition is not imposed, and gives the
// error.
#pragma once

#include "teuksep/self_force/coupled/solver.hpp"
#include "teuksep/self_force/modes/circular_mass.hpp"
#include "teuksep/self_force/modes/sampled_patches.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class StaticMode final : public SampledPatches<Real> {
 public:
  StaticMode(const CircularMass<Real>& mass, int last, int extra, double tolerance,
             const std::function<void()>& between_steps)
      : SampledPatches<Real>(mass.kerr, last, static_points(-std::log10(tolerance))),
        solution_(problem_of(mass, {0, last + extra}, -std::log10(tolerance)), tolerance, between_steps) {
    this->edges = solution_.problem.edges;
    this->orbit_edge = solution_.problem.join;
    this->error = solution_.error + lorenz_error(mass.r);
  }

  [[nodiscard]] typename SampledPatches<Real>::Values at(std::size_t piece, const Real& r) const override {
    auto parts = solution_.at(piece, r, 0)[0];
    for (const int part : {Part::nn, Part::nm}) {
      const Real scale = integer_power<Real>(this->kerr.delta(r) / -2, -metric_parts[part].weight().boost());
      for (Split<Real>& z : parts[part]) z = z.times(scale);
    }
    return parts;
  }

 private:
  /// The field is even under (t, phi) -> (-t, -phi), which ties l to n. Without that symmetry a regular change of the
  /// spin could be added to it. The signs hold because -1Y_l0 = -(+1Y_l0).
  static CoupledProblem<Real> problem_of(const CircularMass<Real>& mass, Degrees degrees, double digits) {
    using Problem = CoupledProblem<Real>;
    std::vector<typename Problem::Unknown> unknowns;
    for (int l = 0; l <= degrees.last; ++l) {
      const auto add = [&](std::vector<typename Problem::Unknown::Share> shares) {
        const Part& part = metric_parts[shares[0].field];
        if (l >= part.weight().spin())
          unknowns.push_back({l, std::move(shares), {part.dimension(), part.dimension() - 1}});
      };
      if (l % 2 == 1) {
        add({{Part::lm, {0, 1}}, {Part::lmb, {0, 1}}, {Part::nm, {0, -1}}, {Part::nmb, {0, -1}}});
        continue;
      }
      add({{Part::ll, {1}}, {Part::nn, {1}}});
      add({{Part::ln, {1}}});
      add({{Part::half_trace, {1}}});
      add({{Part::lm, {1}}, {Part::lmb, {-1}}, {Part::nm, {1}}, {Part::nmb, {-1}}});
      add({{Part::mm, {1}}, {Part::mbmb, {1}}});
    }
    const auto junction = [mass](int part, int l) {
      return typename Problem::Junction{
          {{{}, mass.kink(part).times(on_equator<Real>(metric_parts[part].weight().spin(), 0, std::max(l, 2))[l])}}};
    };
    const Diagonals<Real> equations = diagonals_of<Real>(static_equations()[0], mass.kerr, 0, degrees);
    auto [edges, join] = static_edges(mass.kerr, mass.r, degrees.last, digits);
    return {degrees,  {equations, equations}, Part::count, std::move(unknowns),
            junction, std::move(edges),       join,        static_points(digits)};
  }

  /// Two components of the condition just outside the orbit, each against its largest term.
  [[nodiscard]] double lorenz_error(const Real& r) const {
    const Degrees degrees = solution_.problem.degrees;
    const auto fields = solution_.at(this->orbit_edge, r, 1);
    std::vector sums(2, std::vector<Split<Real>>(this->degrees.count()));
    std::array<double, 2> largest{};
    for (const auto& [key, values] : diagonals_of<Real>(static_equations()[1], this->kerr, 0, degrees)) {
      for (int l = std::max(0, -key.offset); l <= std::min(this->degrees.last, degrees.last - key.offset); ++l) {
        const Split<Real> term =
            (values[l] * fields[key.derivative][key.column][l + key.offset]).times(integer_power(r, key.power));
        sums[key.row][l] += term;
        largest[key.row] = std::max(largest[key.row], size_of_number(term));
      }
    }
    double worst = 0;
    for (int row = 0; row < 2; ++row)
      for (const Split<Real>& z : sums[row]) worst = std::max(worst, size_of_number(z) / largest[row]);
    return worst;
  }

  CoupledSolution<Real> solution_;
};

}  // namespace teuksep::detail
