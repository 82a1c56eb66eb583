// The gravitational waves of a cloud of a real massive scalar field. Their source is quadratic in the field.
#pragma once

#include "bound_state.hpp"

namespace cloud {

/// A cloud that grows or decays does so far more slowly than it turns, so its frequency is taken as real.
class Waves {
 public:
  Waves(const BoundState& state, double mass) : kerr_(state.kerr()) {
    teuksep::Mode<double> mode = state.mode();
    mode.omega = mode.omega.real();
    inputs_.set(mu_, mass);
    inputs_.declare_real_valued(phi_);
    // The field is scaled to unit energy, so that the flux is that over the square of the cloud's mass.
    inputs_.add(phi_, mode, [state, scale = 1 / std::sqrt(state.energy())](const BoundState::Series& r) {
      return scale * state(r);
    });
  }

  /// The spin -2 source at m = 2, in Boyer-Lindquist coordinates.
  [[nodiscard]] teuksep::Modes<double> source_at(const std::vector<double>& radii, int l_max) const {
    return decompose_source(teuksep::ghp::master_source<-2>(matter_), kerr_, inputs_, radii, options(l_max))
        .converted({teuksep::Coordinates::boyer_lindquist});
  }

  /// The solution at m = 2. Both signs of the spin give one flux.
  template <int Spin = -2>
  [[nodiscard]] teuksep::RetardedSolution<double> solve(int l_max) const {
    return solve_teukolsky(teuksep::ghp::master_source<Spin>(matter_), kerr_, inputs_, options(l_max));
  }

 private:
  static teuksep::Options<double> options(int l_max) {
    return {.l_max = l_max, .only = [](int m, std::complex<double>) { return m == 2; }};
  }

  teuksep::Kerr<double> kerr_;
  teuksep::ghp::Field<0, 0> phi_{"phi"};
  teuksep::ghp::Constant mu_{"mu"};
  teuksep::ghp::Tensor<2> matter_ = scalar_stress_energy(phi_, mu_);
  teuksep::Inputs<double> inputs_{{teuksep::Coordinates::ingoing, teuksep::Tetrad::hartle_hawking}};
};

}  // namespace cloud
