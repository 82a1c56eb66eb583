// How the inputs at points depend on time. If one of them turns rigidly, at the rate Omega, each is a sum of waves
//     e^(-i nu time) F(r, theta, azimuth - Omega time),
// and a mode (m, omega) belongs to the wave nu = omega - m Omega. If none turns, a wave is one (m, omega).
#pragma once

#include <optional>

#include "teuksep/core/frequencies.hpp"
#include "teuksep/pipeline/inputs.hpp"

namespace teuksep::detail {

template <class Real>
class PointWaves {
 public:
  /// That of the background, and of all that turns rigidly.
  static constexpr int steady = 0;

  PointWaves(const InputData<Real>& data, const std::vector<PointTerm<Real>>& points)
      : table_(Real(data.frequency_resolution.value_or(0)), data.lattice) {
    for (const PointTerm<Real>& term : points) {
      const std::optional<Real>& own = term.input->facts.angular_velocity;
      if (!own) continue;
      if (!rate_) rate_ = data.lattice ? data.lattice->phi : *own;
      require(abs(Real(*own - *rate_)) <= 8 * epsilon<double>() * abs(*rate_), term.fields[0].name,
              " has the angular velocity ", *own, ", but must have that of the ",
              data.lattice ? "lattice, " : "other fields at points, ", *rate_);
    }
    data.lattice ? table_.insert_label({}) : table_.insert({});
  }

  [[nodiscard]] bool turns() const { return rate_.has_value(); }
  [[nodiscard]] Real rate() const { return rate_.value_or(0); }

  /// The wave of a mode whose omega has this error.
  int of(LatticePoint label, const Complex<Real>& omega, const Real& error) {
    const Real turning = label.m * rate();
    if (turns()) label.m = 0;
    if (table_.lattice()) return table_.insert_label(label);
    return table_.insert({label.m, omega - turning}, {error + 8 * epsilon<Real>() * (abs(turning) + Real(abs(omega)))});
  }

  int product(int left, int right) { return table_.insert_sum(left, right); }

  /// Its own m, or zero if it has every m.
  [[nodiscard]] int m(int wave) const { return table_[wave].m; }
  [[nodiscard]] const Complex<Real>& nu(int wave) const { return table_[wave].omega; }

  /// The labels of its part with this m.
  [[nodiscard]] Mode<Real> mode(int wave, int m) const {
    const LatticePoint label{m, table_.label(wave).k, table_.label(wave).n};
    return {.m = m,
            .omega = table_.lattice() ? Complex<Real>(table_.lattice()->omega(label))
                                      : Complex<Real>(nu(wave) + Real(m * rate())),
            .k = label.k,
            .n = label.n};
  }

 private:
  std::optional<Real> rate_;
  Frequencies<Real> table_;
};

}  // namespace teuksep::detail
