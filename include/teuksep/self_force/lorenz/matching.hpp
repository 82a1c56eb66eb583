// The jumps of the potentials at the orbit, outside less inside, in outgoing coordinates.
//
// h is linear in the potentials, so its jump is h of their jumps, and no radial solution is needed. That of H follows
// from the trace. Those of P, phi and y are as many as the junction conditions on h_ll, h_lm and h_mm, and solve them.
// The conditions on the other parts are not imposed, and give the error. The system is factored in double, and its
// solution refined in Real.
#pragma once

#include <Eigen/LU>

#include "teuksep/self_force/lorenz/potentials.hpp"

namespace teuksep::detail {

template <class Real, int = vector_bytes>
class OrbitJumps {
 public:
  OrbitJumps(const CircularMass<Real>& mass, const Potentials<Real>& potentials, const PartsOfPotentials<Real>& parts,
             const PartsOfPotentials<double>& rough_parts)
      : mass_(mass), degrees_(potentials.degrees), step_(mass.r / degrees_.last) {
    const Split<Real> phase = split<Real>(conversion_factor<Real>(
        mass.kerr, {Coordinates::boyer_lindquist}, {}, {degrees_.m, Complex<Real>(potentials.omega)}, 0, mass.r));
    for (int part = 0; part < Part::stored; ++part) {
      const Split<Real> kink = (phase * mass.kink(part)).times(step_);
      const std::vector<Real> y = on_equator<Real>(metric_parts[part].weight().spin(), degrees_.m, degrees_.last);
      for (int l = degrees_.m; l <= degrees_.last; ++l) kinks_[part].push_back(kink.times(y[l]));
    }
    ByFamily<WaveEquation<Real>> equations;
    ByFamily<WaveEquation<double>> rough_equations;
    for (int family = 0; family < families; ++family) {
      jumps.push_back(equations.emplace_back(potentials.template equation<Real>(family, 1)).zeros(2));
      rough_equations.push_back(potentials.template equation<double>(family, 1));
    }
    set_trace(potentials, phase);
    list_unknowns();
    factor(rough_equations, rough_parts);
    for (double last = std::numeric_limits<double>::infinity();;) {
      reached_ = jumps_of_parts(equations, parts, jumps);
      Eigen::VectorXcd misses(unknowns_.size());
      for (int k = 0; k < misses.size(); ++k)
        misses[k] = join(rounded_to<double>(miss(unknowns_[k].part, unknowns_[k].order, unknowns_[k].index)));
      misses.array() *= row_scales_.array();
      if (!(misses.norm() < last / 8)) break;
      last = misses.norm();
      const Eigen::VectorXcd change = lu_.solve(misses).cwiseProduct(column_scales_);
      for (int k = 0; k < change.size(); ++k) {
        const Unknown& x = unknowns_[k];
        Series<Real>& jump = jumps[x.family].back();
        jump.set(x.order, x.index, jump.get(x.order, x.index) - rounded_to<Real>(split<double>(change[k])));
      }
    }
  }

  /// The worst miss of a condition up to this l, against the largest kink.
  [[nodiscard]] double error(int l_max) const {
    double worst = 0;
    double largest = 0;
    for (int part = 0; part < Part::stored; ++part) {
      const auto unit = static_cast<double>(mass_.unit(part));
      for (int index = 0; index <= l_max - degrees_.m; ++index) {
        largest = std::max(largest, size_of_number(kinks_[part][index]) / unit);
        const double both = size_of_number(miss(part, 0, index)) + size_of_number(miss(part, 1, index));
        if (!(both / unit <= worst)) worst = both / unit;
      }
    }
    return worst / largest;
  }

  ByFamily<WaveSeries<Real>> jumps;  ///< as states

 private:
  /// The value or the slope of P, phi or y, and the condition that is paired with it.
  struct Unknown {
    int family, part;
    int order, index;
  };

  /// The trace is d_t H.
  void set_trace(const Potentials<Real>& potentials, const Split<Real>& phase) {
    const Split<Real> kink = phase * mass_.kink(Part::half_trace) * Split<Real>{0, Real(1 / potentials.omega)};
    const std::vector<Real> y = on_equator<Real>(0, degrees_.m, potentials.harmonics.back().rows.last + 16);
    for (int index = 0; index < degrees_.count(); index += 2)
      jumps[2][0].set(1, index, kink * split<Real>(potentials.harmonics[index].sum(y)));
  }

  void list_unknowns() {
    for (int index = 0; index < degrees_.count(); ++index) {
      for (int order = 0; order < 2; ++order) {
        if (index + degrees_.m >= 2) unknowns_.push_back({0, Part::mm, order, index});
        unknowns_.push_back({1, Part::lm, order, index});
        if (index % 2 == 0) unknowns_.push_back({2, Part::ll, order, index});
      }
    }
  }

  template <class T>
  [[nodiscard]] std::vector<Series<T>> jumps_of_parts(const ByFamily<WaveEquation<T>>& equations,
                                                      const PartsOfPotentials<T>& parts,
                                                      ByFamily<WaveSeries<T>> states) const {
    const SeriesBasis<T> about{static_cast<T>(mass_.r), static_cast<T>(step_)};
    for (int family = 0; family < families; ++family)
      states[family] = equations[family].local(about, states[family], 0, 2 + parts.spoilt);
    return parts(states, about);
  }

  void factor(const ByFamily<WaveEquation<double>>& equations, const PartsOfPotentials<double>& parts) {
    Eigen::MatrixXcd matrix(unknowns_.size(), unknowns_.size());
    row_scales_.resize(matrix.rows());
    for (int column = 0; column < matrix.cols(); ++column) {
      const Unknown& x = unknowns_[column];
      ByFamily<WaveSeries<double>> states;
      for (const WaveEquation<double>& equation : equations) states.push_back(equation.zeros(2));
      states[x.family].back().set(x.order, x.index, {1});
      const std::vector<Series<double>> h = jumps_of_parts(equations, parts, std::move(states));
      for (int row = 0; row < matrix.rows(); ++row)
        matrix(row, column) = join(h[unknowns_[row].part].get(unknowns_[row].order, unknowns_[row].index));
      row_scales_[column] = static_cast<double>(1 / mass_.unit(x.part));
    }
    matrix = row_scales_.asDiagonal() * matrix;
    column_scales_ = matrix.colwise().norm().cwiseInverse();
    lu_.compute(matrix * column_scales_.asDiagonal());
  }

  [[nodiscard]] Split<Real> miss(int part, int order, int index) const {
    return reached_[part].get(order, index) - (order == 1 ? kinks_[part][index] : Split<Real>{});
  }

  CircularMass<Real> mass_;
  Degrees degrees_;
  Real step_;  // the unit of r in a slope
  std::array<std::vector<Split<Real>>, Part::stored> kinks_;
  std::vector<Unknown> unknowns_;
  Eigen::VectorXd row_scales_, column_scales_;
  Eigen::PartialPivLU<Eigen::MatrixXcd> lu_;
  std::vector<Series<Real>> reached_;
};

}  // namespace teuksep::detail
