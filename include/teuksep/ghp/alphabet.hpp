// The letters that expressions are written in: background scalars, derivatives and the user's own symbols.
#pragma once

#include <algorithm>
#include <array>
#include <compare>
#include <cstdint>
#include <string>

#include "teuksep/core/error.hpp"
#include "teuksep/core/limits.hpp"

namespace teuksep::detail {

struct Weight {
  int p = 0, q = 0;

  [[nodiscard]] constexpr int spin() const { return (p - q) / 2; }
  [[nodiscard]] constexpr int boost() const { return (p + q) / 2; }
  friend constexpr Weight operator+(Weight x, Weight y) { return {x.p + y.p, x.q + y.q}; }
  friend constexpr Weight operator*(int n, Weight x) { return {n * x.p, n * x.q}; }
  friend constexpr auto operator<=>(const Weight&, const Weight&) = default;
  friend std::ostream& operator<<(std::ostream& out, Weight w) { return out << '{' << w.p << ',' << w.q << '}'; }
};

/// `unit` is -rho zeta. It is 1 in the Kinnersley tetrad, and restores the boost weight that a normal form drops.
// clang-format off
enum class Scalar : std::uint8_t {
  i, sqrt2, pi, mass, spin, radius, a_cos, delta, zeta, zeta_bar, rho, rho_bar, rho_p, rho_p_bar,
  tau, tau_bar, tau_p, tau_p_bar, psi2, psi2_bar, tau_held, tau_held_bar, omega_held, unit
};

/// `d_phi` is a d/dphi, and `raise` and `lower` are the ladder operators of the harmonics.
enum class Derivative : std::uint8_t {
  thorn, thorn_p, edth, edth_p, held_thorn_p, held_edth, held_edth_p, d_u, d_phi, raise, lower
};
// clang-format on

/// The derivatives that a normal form is written in.
enum class DerivativeBasis : std::uint8_t { ghp, held, coordinates };

inline constexpr int scalar_count = static_cast<int>(Scalar::unit) + 1;

template <class Id>
struct Letter {
  Weight weight;
  Id bar;
  Id prime;
  bool has_prime;
  std::array<const char*, 3> spelling;  ///< text, LaTeX, Mathematica
};

inline const Letter<Scalar>& letter(Scalar x) {
  using enum Scalar;
  static constexpr std::array<Letter<Scalar>, scalar_count> table{{
      {{0, 0}, i, i, true, {"i", "i", "I"}},
      {{0, 0}, sqrt2, sqrt2, true, {"√2", "\\sqrt{2}", "Sqrt[2]"}},
      {{0, 0}, pi, pi, true, {"π", "\\pi", "Pi"}},
      {{0, 0}, mass, mass, true, {"M", "M", "M"}},
      {{0, 0}, spin, spin, true, {"a", "a", "a"}},
      {{0, 0}, radius, radius, true, {"r", "r", "r"}},
      {{0, 0}, a_cos, a_cos, true, {"(a cosθ)", "(a\\cos\\theta)", "(a Cos[theta])"}},
      {{0, 0}, delta, delta, true, {"Δ", "\\Delta", "delta"}},
      {{0, 0}, zeta_bar, zeta, true, {"ζ", "\\zeta", "zeta"}},
      {{0, 0}, zeta, zeta_bar, true, {"ζ̄", "\\bar\\zeta", "zetaBar"}},
      {{1, 1}, rho_bar, rho_p, true, {"ρ", "\\rho", "rho"}},
      {{1, 1}, rho, rho_p_bar, true, {"ρ̄", "\\bar\\rho", "rhoBar"}},
      {{-1, -1}, rho_p_bar, rho, true, {"ρ′", "\\rho'", "rhoP"}},
      {{-1, -1}, rho_p, rho_bar, true, {"ρ̄′", "\\bar\\rho{}'", "rhoPBar"}},
      {{1, -1}, tau_bar, tau_p, true, {"τ", "\\tau", "tau"}},
      {{-1, 1}, tau, tau_p_bar, true, {"τ̄", "\\bar\\tau", "tauBar"}},
      {{-1, 1}, tau_p_bar, tau, true, {"τ′", "\\tau'", "tauP"}},
      {{1, -1}, tau_p, tau_bar, true, {"τ̄′", "\\bar\\tau{}'", "tauPBar"}},
      {{0, 0}, psi2_bar, psi2, true, {"ψ₂", "\\psi_2", "psi2"}},
      {{0, 0}, psi2, psi2_bar, true, {"ψ̄₂", "\\bar\\psi{}_2", "psi2Bar"}},
      {{-1, -3}, tau_held_bar, tau_held, false, {"τ°", "\\tau^\\circ", "tauHeld"}},
      {{-3, -1}, tau_held, tau_held_bar, false, {"τ̄°", "\\bar\\tau{}^\\circ", "tauHeldBar"}},
      {{-1, -1}, omega_held, omega_held, false, {"Ω°", "\\Omega^\\circ", "omegaHeld"}},
      {{1, 1}, unit, unit, false, {"1", "1", "1"}},
  }};
  return table.at(static_cast<int>(x));
}

inline const Letter<Derivative>& letter(Derivative x) {
  using enum Derivative;
  static constexpr std::array<Letter<Derivative>, 11> table{{
      {{1, 1}, thorn, thorn_p, true, {"Þ", "\\text{\\TH}", "thorn"}},
      {{-1, -1}, thorn_p, thorn, true, {"Þ′", "\\text{\\TH}'", "thornP"}},
      {{1, -1}, edth_p, edth_p, true, {"ð", "\\eth", "edth"}},
      {{-1, 1}, edth, edth, true, {"ð′", "\\eth'", "edthP"}},
      {{-1, -1}, held_thorn_p, held_thorn_p, false, {"Þ̃′", "\\tilde{\\text{\\TH}}'", "heldThornP"}},
      {{0, -2}, held_edth_p, held_edth, false, {"ð̃", "\\tilde\\eth", "heldEdth"}},
      {{-2, 0}, held_edth, held_edth_p, false, {"ð̃′", "\\tilde\\eth'", "heldEdthP"}},
      {{0, 0}, d_u, d_u, false, {"∂u", "\\partial_u", "dU"}},
      {{0, 0}, d_phi, d_phi, false, {"a∂φ", "a\\partial_\\phi", "aDPhi"}},
      {{1, -1}, lower, raise, false, {"ð̂", "\\hat\\eth", "edthHat"}},
      {{-1, 1}, raise, lower, false, {"ð̂′", "\\hat\\eth'", "edthHatP"}},
  }};
  return table.at(static_cast<int>(x));
}

/// A name of the user's. Two symbols are the same if role, name, bar and weight are.
struct Symbol {
  enum class Role : std::uint8_t { constant, radial, held_field, field, intermediate };

  Role role = Role::field;
  std::string name = {};
  std::string primed_name = {};
  Weight weight = {};
  bool bar = false;

  [[nodiscard]] bool is_field() const { return role == Role::field || role == Role::held_field; }
  [[nodiscard]] bool is_real() const { return role == Role::constant || role == Role::radial; }

  [[nodiscard]] Symbol conjugated() const {
    return is_real() ? *this : Symbol{role, name, primed_name, {weight.q, weight.p}, !bar};
  }
  [[nodiscard]] Symbol primed() const {
    require(role != Role::held_field, "the Held field ", name, " has no prime: Held's formalism singles out l");
    return is_real() ? *this : Symbol{role, primed_name, name, -1 * weight, bar};
  }

  /// Negative, zero or positive.
  [[nodiscard]] int compare(const Symbol& other) const {
    if (role != other.role) return role < other.role ? -1 : 1;
    if (const int order = name.compare(other.name)) return order;
    if (bar != other.bar) return bar ? 1 : -1;
    return weight == other.weight ? 0 : weight < other.weight ? -1 : 1;
  }
  friend bool operator==(const Symbol& x, const Symbol& y) { return x.compare(y) == 0; }
  friend bool operator<(const Symbol& x, const Symbol& y) { return x.compare(y) < 0; }
};

inline Symbol make_symbol(Symbol::Role role, const std::string& name, Weight weight = {},
                          const std::string& primed_name = {}) {
  require_range("the length of a name", std::ssize(name), 1, limits::name_length);
  require_range("the length of a name", std::ssize(primed_name), 0, limits::name_length);
  for (const char c : name + primed_name)
    require(c >= ' ' && c <= '~', "a name must be printable ASCII, but holds the byte ", c & 0xff);
  return {role, name, primed_name.empty() ? name + "'" : primed_name, weight};
}

}  // namespace teuksep::detail
