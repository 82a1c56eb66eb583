// A source with all symbolic work done, still exact: linear forms over atoms, some of which are sums of products of
// other linear forms.
#pragma once

#include <set>

#include "teuksep/ghp/form.hpp"

namespace teuksep::detail {

/// What one term of a linear form does to its atom. It takes d_r, d_u and a d_phi derivatives and steps along the
/// ladder, and multiplies by sin(theta)^|sines| Delta^delta scalars numerator / (zeta^zeta zetabar^zeta_bar).
struct PieceShape {
  int atom = 0;
  int d_r = 0, d_u = 0, d_phi = 0;
  int inner = 0, outer = 0;  ///< as in ladder_word
  /// Each step up then adds i a sin(theta) d/du, and each step down takes it away, as if sin(theta) were a constant.
  bool is_spheroidal = false;
  int sines = 0;  ///< the spin that the sines carry
  int zeta = 0, zeta_bar = 0, delta = 0;
  std::vector<std::pair<int, int>> scalars = {};  ///< an index into Program::scalars, and a power

  [[nodiscard]] int steps() const { return std::abs(inner) + std::abs(outer); }
  /// How far the steps and the sines move l.
  [[nodiscard]] int angular_reach() const { return std::abs(sines) + (is_spheroidal ? steps() : 0); }
  /// The same for pieces with the same powers of Delta and of the user's scalars.
  [[nodiscard]] std::vector<int> scale_key() const {
    std::vector<int> key{delta};
    for (const auto& scalar : scalars) key.push_back(scalar.first), key.push_back(scalar.second);
    return key;
  }
};

struct ExactPiece : PieceShape {
  Form numerator;  ///< a polynomial in r, a cos(theta), a, M and numbers
};

struct ExactForm {
  int spin = 0;
  std::vector<ExactPiece> pieces = {};
};

/// The powers of rho and its conjugate that a mode carries. Terms of a field that share them form one input atom.
using RhoPowers = std::pair<int, int>;
using PowersByField = std::map<Symbol, std::set<RhoPowers>>;

/// A sum of weights times products of two factors.
using Pairing = std::map<std::pair<int, int>, Rational>;

/// A function on the sphere whose modes and r-derivatives are held during a run.
struct Atom {
  enum class Kind : std::uint8_t { one, input, product };

  Kind kind = Kind::one;
  int spin = 0;
  int level = 0;  ///< a product depends on lower levels only
  int order = 0;  ///< the highest r-derivative that is used
  Symbol field = {};
  RhoPowers powers = {};
  int time_order = 0;
  std::vector<Pairing> pairings = {};        ///< of a product, for each r-derivative
  int own_order = limits::derivative_order;  ///< less than `order` if the rest stands in for its conjugate at m < 0
};

/// Which derivatives a program is to take or give, beyond those of its source.
struct Orders {
  int envelope = 0;               ///< the highest time derivative of an envelope, in the frequency domain
  int result = 0;                 ///< the highest r-derivative of the result
  bool spheroidal_steps = false;  ///< whether factors may take those: see PieceShape
  bool at_points = false;         ///< Leibniz's rule takes every derivative of a product, which then needs no modes
};

struct Program {
  std::vector<Atom> atoms;
  std::vector<ExactForm> factors;
  ExactForm root;
  std::vector<ExactForm> derivatives;  ///< of the root along r, from the first on
  int boost = 0;
  int levels = 0;
  int envelope_order = 0;
  std::vector<std::pair<Symbol, int>> scalars;  ///< a constant or radial function, and an r-derivative
  PowersByField powers;
  /// The source was primed, which maps ingoing coordinates onto outgoing ones. See docs/method.md.
  bool mirrored = false;

  [[nodiscard]] std::vector<const ExactForm*> factor_forms() const {
    std::vector<const ExactForm*> forms;
    for (const ExactForm& form : factors) forms.push_back(&form);
    return forms;
  }

  [[nodiscard]] bool divides_by_delta() const {
    const auto divides = [](const ExactForm& form) {
      return std::any_of(form.pieces.begin(), form.pieces.end(), [](const ExactPiece& x) { return x.delta < 0; });
    };
    return divides(root) || std::any_of(factors.begin(), factors.end(), divides);
  }

  /// The root, and then its derivatives.
  [[nodiscard]] std::vector<const ExactForm*> root_forms() const {
    std::vector<const ExactForm*> forms{&root};
    for (const ExactForm& form : derivatives) forms.push_back(&form);
    return forms;
  }
};

/// Several sources that share their atoms and factors, to be evaluated at points. The program has no root.
struct PointProgram {
  Program program;
  std::vector<Weight> weights;                ///< of the sources
  std::vector<std::vector<ExactForm>> forms;  ///< [source][r-derivative]
};

}  // namespace teuksep::detail
