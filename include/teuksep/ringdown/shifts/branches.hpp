// The two modes that gravity and a Maxwell field have at one (m, omega), and the matrix that shifts them.
//
// With s = 2 or 1, Psi the Hertz mode of spin weight s, and K the adjoint of the decoupling operator of spin weight -s,
//     k_1 = K[Psi],    k_2 = (-1)^m bar(K[the mirror of Psi]),    even = k_1 + k_2,    odd = k_1 - k_2.
// Only k_2 has a master variable of spin weight -s, which is c R S, and only k_1 has the conjugate one. c is omega^4 /
// 4 for gravity and -omega^2 / 2 for Maxwell. If the field equation of k gains epsilon X[k], then
//     c (d omega / d epsilon) (the share of k_i) = sum_j (2 / N) f.p. int dual(k_i) . X[k_j] Sigma dr dOmega (that of
//     k_j).
// The decoupling operator is integrated by parts onto the dual mode, which spares two derivatives.
#pragma once

#include "teuksep/ringdown/shifts/background_change.hpp"
#include "teuksep/ringdown/shifts/overlaps.hpp"
#include "teuksep/ringdown/shifts/residual.hpp"

namespace teuksep::detail {

/// In the outgoing radiation gauge.
inline ghp::Tensor<2> from_hertz(const ghp::Expression<4, 0>& potential) { return reconstructed_metric(potential); }

inline ghp::Tensor<1> from_hertz(const ghp::Expression<2, 0>& potential) {
  const ghp::VectorField j("J");
  ghp::Tensor<1> a;
  a.set(-adjoint(ghp::decoupling<-1>(j), j.n)(potential), ghp::leg::l);
  a.set(adjoint(ghp::decoupling<-1>(j), j.mb)(potential), ghp::leg::m);
  return a;
}

/// The four integrands, row by row.
template <int Spin, class Change>
Integrands branch_integrands(const Change& change) {
  Integrands x{-Spin, {}};
  const auto mode = [&](const char* name, bool is_conjugate, int wave, int angular_spin) {
    const ghp::Field<2 * Spin, 0> field(name);
    x.modes[is_conjugate ? field.symbol().conjugated() : field.symbol()] = {wave, wave * Spin, angular_spin,
                                                                            is_conjugate ? parity(Spin) : 1};
    const ghp::Tensor<Spin> k = from_hertz(ghp::Expression<2 * Spin, 0>(ghp::pow<2 * Spin>(ghp::zeta) * field));
    return is_conjugate ? bar(k) : k;
  };
  const std::string indices = std::string("ab", Spin);
  const std::array terms{change(mode("<k1>", false, 1, Spin)), change(mode("<k2>", true, 1, -Spin))};
  for (const ghp::Tensor<Spin>& dual : {mode("<dual1>", true, -1, Spin), mode("<dual2>", false, -1, -Spin)})
    for (const ghp::Tensor<Spin>& term : terms)
      x.roots.push_back((2 * ghp::kerr_sigma * (dual(indices) * term(indices)).scalar()).graph());
  return x;
}

inline Integrands branch_integrands(int s, const ghp::Tensor<2>& h, const ghp::Tensor<2>& equation) {
  if (std::abs(s) == 2)
    return branch_integrands<2>(
        [&](const ghp::Tensor<2>& k) { return 2 * quadratic_einstein(h, k) + change_under(k, equation); });
  if (std::abs(s) == 1)
    return branch_integrands<1>([&](const ghp::Tensor<1>& a) { return maxwell_operator_change(h, a); });
  const ghp::Field<0, 0> phi("<k>");
  const ghp::Field<0, 0> dual("<dual>");
  return {0,
          {{phi.symbol(), {1, 0, 0}}, {dual.symbol(), {-1, 0, 0}}},
          {(-ghp::kerr_sigma * dual * wave_operator_change(h, phi)).graph()}};
}

/// The eigenvalues and eigenvectors of a matrix on (even, odd), each of whose elements has this error.
template <class Real>
BranchShifts<Real> branches_of(const std::array<std::array<Complex<Real>, 2>, 2>& x, const Real& error) {
  using Value = Complex<Real>;
  BranchShifts<Real> result{{x[0][0], 2 * error, Value(1), Value(0)}, {x[1][1], 2 * error, Value(0), Value(1)}, x};
  if (abs(x[0][1]) <= error && abs(x[1][0]) <= error) return result;
  const Value half = (x[0][0] - x[1][1]) / Value(2);
  Value root = sqrt(half * half + x[0][1] * x[1][0]);
  const Real lean = abs(half + root) - abs(half - root);
  if (abs(lean) <= 4 * error ? root.real() < 0 : lean < 0) root = -root;
  // Next to a double eigenvalue the error grows, but at most to the root of that of the square.
  const Real square_error = error * (2 * abs(half) + abs(x[0][1]) + abs(x[1][0]) + 2 * error);
  const Real own_error = error + square_error / (abs(root) + sqrt(square_error));
  for (const int sign : {1, -1}) {
    const Value own = Value(sign) * root;
    std::array<Value, 2> v{own + half, x[1][0]};
    if (abs(v[0]) + abs(v[1]) < abs(x[0][1]) + abs(own - half)) v = {x[0][1], own - half};
    const Value& lead = v.at(sign > 0 ? 0 : 1);
    const Value scale =
        (abs(lead) > 0 ? Value(Value(abs(lead)) / lead) : Value(1)) / Value(sqrt(Real(norm(v[0]) + norm(v[1]))));
    (sign > 0 ? result.even : result.odd) = Branch<Real>{x[1][1] + half + own, own_error, scale * v[0], scale * v[1]};
  }
  return result;
}

template <class Real>
BranchShifts<Real> find_branch_shifts(const QuasinormalMode<Real>& mode, const BackgroundChange<Real>& change,
                                      const ShiftOptions& options) {
  using Work = WorkingType<Real>;
  using Value = Complex<Real>;
  const int s = std::abs(mode.spin_weight());
  StationarySymbols<Work> others;
  double residual = 0;
  if (s == 2) {
    const FieldEquationCheck check(change.h, on_kerr(change.equation));
    continue_inputs(check.program(), {}, mode.kerr(), change.inputs, others);
    const FieldEquationCheck::Sizes sizes = check.sizes(Kerr<Work>(mode.kerr().mass(), mode.kerr().a()), others);
    if (sizes.residual > 0) residual = sizes.residual / std::max(sizes.equation, sizes.h);
    require(residual <= 1e-4, "h must solve dG[h] + E = 0, but leaves the relative residual ", scientific(residual, 2),
            ". stationary_background finds the h of an equation");
  }
  const Overlaps<Work> x =
      find_overlaps(mode, branch_integrands(s, change.h, change.equation), change.inputs, others, options);
  const Value square = mode.omega() * mode.omega();
  const Value c = s == 2 ? square * square / Value(4) : s == 1 ? square / Value(-2) : Value(1);
  ShiftQuality quality = x.quality;
  for (double* size : {&quality.size, &quality.error, &quality.input_error, &quality.negligible})
    *size /= static_cast<double>(abs(c));
  quality.input_error += residual * quality.size;
  quality.judge(source_advice, options);

  std::array<std::array<Value, 2>, 2> matrix{};
  for (int i = 0; i < 2; ++i) {
    for (int j = 0; j < 2; ++j) {
      Complex<Work> sum = x.values[0] * Work(i == j ? 1 : 0);
      if (s > 0)
        sum = (x.values[0] + x.values[1] * Work(parity(j)) +
               (x.values[2] + x.values[3] * Work(parity(j))) * Work(parity(i))) /
              Work(2);
      matrix.at(i).at(j) = join(rounded_to<Real>(split<Work>(sum))) / c;
    }
  }
  return branches_of<Real>(matrix, Real(quality.error + quality.input_error) + 16 * epsilon<Real>() * quality.size);
}

}  // namespace teuksep::detail
