// Sizes past which the library refuses at once. All lie well above real use.
#pragma once

namespace teuksep::limits {

inline constexpr int l = 2000;                  ///< degree of a harmonic, an input or a result
inline constexpr int wigner_j = 20000;          ///< each j of a 3j symbol
inline constexpr int spheroidicity = 100;       ///< |c| = |a omega| at any l; beyond it, |c| <= l / 2
inline constexpr int rho_power = 64;            ///< |i| and |j| in rho^i rhobar^j, and the power of Sigma
inline constexpr int fourier_order = 1000;      ///< k
inline constexpr int derivative_order = 16;     ///< derivatives on one field
inline constexpr int exponent = 256;            ///< power of one factor in an expression
inline constexpr int nesting = 1000;            ///< depth of an expression
inline constexpr int terms = 200000;            ///< terms of a normal form
inline constexpr int name_length = 100;         ///< bytes in the name of a field
inline constexpr int tensor_rank = 6;           ///< indices of a tensor
inline constexpr int frequencies = 100000;      ///< distinct (m, omega) of a field or a product
inline constexpr int lattice_index = 100000;    ///< |k| and |n| on a lattice
inline constexpr int lattice_points = 1 << 22;  ///< points of a transform over k and n
inline constexpr int pairs = 10000000;          ///< pairs of frequencies in a product
inline constexpr int chebyshev_points = 513;    ///< radii in one piece of a Chebyshev grid
inline constexpr int threads = 4096;            ///< threads of a run
inline constexpr int file_modes = 1000000;      ///< modes of one field in a file
inline constexpr int file_values = 1 << 30;     ///< numbers that one read or write moves
inline constexpr int file_text = 65536;         ///< bytes in a fixed-length string of a file
inline constexpr int radii = 10000000;          ///< radii in a run or a file

inline constexpr int radial_l = 200;                 ///< l of a radial solution
inline constexpr double radial_omega = 50;           ///< M |omega| of a radial solution
inline constexpr double least_radial_omega = 1e-12;  ///< the same from below, unless it is zero
inline constexpr double radial_spin = 1 - 1e-9;      ///< |a| / M of a radial solution
inline constexpr int radial_steps = 100000;          ///< Taylor steps of one radial solution
inline constexpr int slice_pieces = 400;             ///< pieces in which the sourced equation is solved
inline constexpr int quasinormal_l = 20;             ///< l of a quasinormal mode
inline constexpr int overtone = 20;                  ///< n of a quasinormal mode
inline constexpr double quasinormal_spin = 0.9999;   ///< |a| / M of a quasinormal mode
inline constexpr double background_spin = 0.99;      ///< |a| / M of the stationary background of a theory
inline constexpr int background_unknowns = 5000;     ///< its coefficients of one parity

inline constexpr double orbit_p = 1e8;           ///< p / M of a geodesic
inline constexpr int field_l = 100;              ///< l_max of the field of a particle, and of a sum at the particle
inline constexpr int puncture_order = 16;        ///< terms of a puncture
inline constexpr double lorenz_spin = 0.9999;    ///< |a| / M of a field in the Lorenz gauge
inline constexpr double lorenz_radius = 1e5;     ///< r / M of its orbit
inline constexpr int orbit_harmonic = 10000;     ///< |k| and |n| of a particle's mode
inline constexpr int orbit_points = 1 << 20;     ///< points of the quadrature over an orbit
inline constexpr int worldline_samples = 16385;  ///< samples of a worldline
inline constexpr int orbit_modes = 10000000;     ///< modes in a sum of fluxes
inline constexpr int particle_bytes = 1 << 28;   ///< memory for the tables that a particle keeps

}  // namespace teuksep::limits
