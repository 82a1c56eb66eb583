// A metric perturbation is held as ten parts, each a sum of spherical harmonics:
//     h_ll,   Sigma^2 h_nn,   Sigma^2 h_ln,   h_mmb - h_ln,   zetabar^2 h_lm,   Sigma^2 h_nm,   zetabar^2 h_mm
// and the conjugate legs of the last three. Up to numbers and powers of Delta they are the c1 to c10 of Dolan, Durkan,
// Kavanagh and Wardell (arXiv:2306.16459). No zeta divides in what a potential gives them.
//
// The field of a geodesic is symmetric about the equator, so each of the last three parts is (-1)^(s + l + m + k) times
// its partner, and those with s = 0 have only even l + m + k.
#pragma once

#include "teuksep/pipeline/lowering/lowering.hpp"
#include "teuksep/teukolsky/lorenz.hpp"

namespace teuksep::detail {

struct Part {
  enum Name : std::uint8_t { ll, nn, ln, half_trace, lm, nm, mm, lmb, nmb, mbmb };
  static constexpr int count = 10;
  static constexpr int stored = 7;  ///< the rest follow by symmetry

  std::array<int, 2> legs;
  int rho_power, rho_bar_power;  ///< which take it to its component

  [[nodiscard]] constexpr Weight weight() const { return leg_weights[legs[0]] + leg_weights[legs[1]]; }
  [[nodiscard]] constexpr int dimension() const { return rho_power + rho_bar_power; }
  static constexpr int partner_of(int part) { return part < stored ? part : part - (count - stored); }
};

inline constexpr std::array<Part, Part::count> metric_parts{{{{0, 0}, 0, 0},
                                                             {{1, 1}, 2, 2},
                                                             {{0, 1}, 2, 2},
                                                             {{2, 3}, 0, 0},
                                                             {{0, 2}, 0, 2},
                                                             {{1, 2}, 2, 2},
                                                             {{2, 2}, 0, 2},
                                                             {{0, 3}, 2, 0},
                                                             {{1, 3}, 2, 2},
                                                             {{3, 3}, 2, 0}}};

/// A linear operator from some fields to others, in coordinates. In the outgoing ones it acts on Kinnersley components,
/// and in the ingoing ones on (-Delta / 2)^boost times those, which are regular on the future horizon.
struct ExactOperator {
  std::vector<Symbol> inputs;
  std::vector<Program> outputs;
};

/// In ingoing coordinates, which serve inside an orbit, and in outgoing ones.
using OperatorBySide = std::array<ExactOperator, 2>;

ExactOperator lower_operator(const std::vector<Graph>& outputs, const std::vector<Graph>& inputs, bool is_ingoing);

std::vector<Graph> parts_of(const ghp::Tensor<2>& h);
ghp::Tensor<2> tensor_of(const std::vector<Graph>& parts);

/// One field for each part.
std::vector<Graph> part_fields();

/// The sum of the three vacuum modes of teukolsky/lorenz.hpp is
///     d_t^2 reconstructed_metric(P) - L_xi g,       xi_a = A[psi]_a + nabla_a chi + f_ab nabla^b H / 2,
///     psi = d_t (phi - B P / 6),                    chi = B B P / 24 - B phi + 2 kappa.
/// The first step takes (P, phi, H, kappa) to (d_t^2 P, psi, H, chi), and the second those to the parts, where the
/// trace is d_t H. Each d_t is left to the caller.
const std::array<OperatorBySide, 2>& lorenz_steps();

/// From R sS_lm to the parts of reconstructed_metric, for a Hertz potential of spin weight -2 or 2.
const OperatorBySide& reconstruction(int s);

/// The parts of E[h] that a static field needs, and then the Lorenz condition. They act on the parts over
/// (-Delta / 2)^(the number of legs n, if there is no l), which are regular on the horizon.
const std::array<ExactOperator, 2>& static_equations();

}  // namespace teuksep::detail

#ifndef TEUKSEP_COMPILED
#include "teuksep/self_force/modes/parts-inl.hpp"
#endif
