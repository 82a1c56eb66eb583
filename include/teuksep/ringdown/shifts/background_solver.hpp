// The stationary solution of dG[h] = -E at fixed M and J, by least squares. With the forms of background_change.hpp,
//     h = (r^2 / Sigma)^10 (T (Delta / Sigma) A^2 + 2 Y sin^2 A B / Sigma + Q sin^4 B^2 / Sigma
//                          + D (Sigma dr^2 / Delta + Sigma dtheta^2 + sin^2 B^2 / Sigma)),
//     Y = M Z + a (T + D + Q sin^2).
// This is the gauge of Cano and Ruiperez (arXiv:1901.01315), with the horizon at r+ and the axis regular. T, Z, Q and D
// are series in x = r+ / r and in harmonics. The factor in front takes away their poles at Sigma = 0, up to quartic
// theories. M and J stay as they are if at x = 0
//     T = Z = Q = 0,    r+ dT/dx = -M D,    r+ dZ/dx = a D.
// The matrix is factorised in double, and the solution is refined with residuals in more digits.
#pragma once

#include <Eigen/QR>

#include "teuksep/core/eigen.hpp"
#include "teuksep/ringdown/shifts/background_change.hpp"
#include "teuksep/ringdown/shifts/continued_inputs.hpp"
#include "teuksep/ringdown/shifts/options.hpp"
#include "teuksep/ringdown/shifts/residual.hpp"

namespace teuksep::detail {

struct BackgroundAnsatz {
  enum Unknown : std::uint8_t { t, z, q, d };

  BackgroundAnsatz() {
    using namespace ghp;
    const Expression<0, 0> y = kerr_mass * fields[z] + kerr_spin * (fields[t] + fields[d] + x.sine_squared * fields[q]);
    h = pow(kerr_r * kerr_r / kerr_sigma, 10) * (1 / kerr_sigma *
                                                     (fields[t] * kerr_delta * x.square(x.time) +
                                                      y * x.twice(x.time, x.axial) + fields[q] * x.square(x.axial)) +
                                                 fields[d] * (kerr_sigma / kerr_delta * x.square(x.dr) + x.sphere));
  }

  /// The six equations that such an h can solve are the real parts of these. Under theta -> pi - theta, the last
  /// changes its sign.
  static std::vector<Graph> equations(const ghp::Tensor<2>& e) {
    using namespace ghp;
    using namespace leg;
    const Expression<0, -2> mixed = bar(zeta) * e(n, m);
    return {e(l, n).graph(),
            e(m, mb).graph(),
            e(n, n).graph(),
            (bar(zeta) / zeta * e(m, m)).graph(),
            (imag_unit * mixed).graph(),
            mixed.graph()};
  }

  CarterForms x{0};
  std::array<ghp::Field<0, 0>, 4> fields{ghp::Field<0, 0>("background_T"), ghp::Field<0, 0>("background_Z"),
                                         ghp::Field<0, 0>("background_Q"), ghp::Field<0, 0>("background_D")};
  ghp::Tensor<2> h;
};

/// One resolution, and one parity about the equator.
template <class Work>
class BackgroundFit {
  using Z = Split<Work>;
  using Series = typename Separated<Work>::Series;
  static constexpr int equations = 6, unknowns = 4, conditions = 5;

 public:
  /// `residual` gives the equations of dG[h] + E.
  BackgroundFit(const Kerr<Work>& kerr, const BackgroundAnsatz& ansatz, const SeriesProgram& residual, int radial,
                int angular, int odd)
      : ansatz_(ansatz), residual_(residual), radial_(radial), angular_(angular), odd_(odd), grid_{kerr, {}, {}} {
    const int radii = radial + radial / 8 + 2;
    for (int k = 0; k < radii; ++k)
      grid_.radii.push_back({Work(2 * kerr.outer_horizon() / (1 + std::cos(std::numbers::pi * (k + 0.5) / radii)))});
    for (const GaussNode<double>& node : gauss_nodes<double>(2 * (angular + 2)))
      grid_.angles.emplace_back(node.theta());
    // The southern angles mirror the northern ones to all digits.
    for (std::size_t j = 0; j < north(); ++j) grid_.angles[2 * north() - 1 - j] = pi<Work>() - grid_.angles[j];
  }

  /// Adds the rows of this parity to the symbols, unless E has no such part.
  void solve(const SeriesProgram& einstein, StationarySymbols<Work>& symbols) {
    set_symbols(grid_, symbols, Fit::best);
    double other = 0;
    Eigen::VectorXd error = residual(symbols, other);
    if (error.lpNorm<Eigen::Infinity>() <= 1e-20 * other) return;
    Eigen::MatrixXd matrix = assemble(einstein, symbols);
    const Eigen::VectorXd row_scales = row_sizes_.cwiseInverse();
    matrix = row_scales.asDiagonal() * matrix;
    const Eigen::VectorXd column_scales = matrix.colwise().norm().cwiseInverse();
    matrix = matrix * column_scales.asDiagonal();
    const Eigen::HouseholderQR<Eigen::Ref<Eigen::MatrixXd>> factors(matrix);
    for (double before = std::numeric_limits<double>::infinity();; error = residual(symbols, other)) {
      const Eigen::VectorXd step = factors.solve(row_scales.cwiseProduct(error));
      if (!(step.norm() < before / 4)) return;
      before = step.norm();
      for (int f = 0; f < unknowns; ++f)
        for (int j = 0; j < angular_; ++j)
          for (int n = 0; n < radial_; ++n)
            coefficient(symbols, f, j, n).re -= Work(step[column(f, j, n)]) * column_scales[column(f, j, n)];
    }
  }

 private:
  [[nodiscard]] std::size_t north() const { return grid_.angles.size() / 2; }
  [[nodiscard]] int column(int f, int j, int n) const { return (f * angular_ + j) * radial_ + n; }
  [[nodiscard]] Eigen::Index row(int equation, std::size_t k, std::size_t j) const {
    return conditions * angular_ + static_cast<Eigen::Index>((k * north() + j) * equations) + equation;
  }
  [[nodiscard]] Eigen::Index rows() const { return row(0, grid_.radii.size(), 0); }

  Z& coefficient(StationarySymbols<Work>& symbols, int f, int j, int n) const {
    std::vector<Z>& own = symbols.at(ansatz_.fields.at(f).symbol()).rows[2 * j + odd_][0];
    own.resize(radial_);
    return own[n];
  }

  /// Calls term(the number of a condition at x = 0, the unknown, its weight) for one T_n(2x - 1).
  template <class Term>
  void far_terms(int n, const Term& term) const {
    using enum BackgroundAnsatz::Unknown;
    const Kerr<Work>& kerr = grid_.kerr;
    const Work value = parity(n);
    const Work slope = -2 * n * n * value;
    term(0, t, value), term(1, z, value), term(2, q, value);
    term(3, t, slope), term(3, d, Work(kerr.mass() / kerr.outer_horizon() * value));
    term(4, z, slope), term(4, d, Work(-kerr.a() / kerr.outer_horizon() * value));
  }

  /// The part of this parity. `other` gets the size of the other part.
  Eigen::VectorXd residual(StationarySymbols<Work>& symbols, double& other) const {
    Eigen::VectorXd error(rows());
    for (int j = 0; j < angular_; ++j) {
      std::array<Work, conditions> sums{};
      for (int n = 0; n < radial_ && symbols.at(ansatz_.fields[0].symbol()).rows.contains(2 * j + odd_); ++n)
        far_terms(n,
                  [&](int c, int f, const Work& weight) { sums.at(c) += weight * coefficient(symbols, f, j, n).re; });
      for (int c = 0; c < conditions; ++c) error[conditions * j + c] = static_cast<double>(sums.at(c));
    }
    const auto values = SeriesEvaluator<Work>(residual_).run(grid_);
    for (int e = 0; e < equations; ++e) {
      for (std::size_t k = 0; k < grid_.radii.size(); ++k) {
        for (std::size_t j = 0; j < north(); ++j) {
          const Work mirrored = parity(odd_ + (e == equations - 1 ? 1 : 0)) * values[e][k][2 * north() - 1 - j].re;
          error[row(e, k, j)] = static_cast<double>((values[e][k][j].re + mirrored) / 2);
          other = std::max(other, std::abs(static_cast<double>(values[e][k][j].re - mirrored)));
        }
      }
    }
    return error;
  }

  /// dG[h] at each point, if one unknown is (r - r0)^p (theta - theta0)^q there and the others are zero.
  [[nodiscard]] typename SeriesEvaluator<Work>::Results response(const SeriesEvaluator<Work>& einstein,
                                                                 const StationarySymbols<Work>& symbols, int f, int p,
                                                                 int q) const {
    SeriesGrid<Work> grid{grid_.kerr, grid_.radii, {grid_.angles.begin(), grid_.angles.begin() + north()}};
    set_symbols(grid, symbols, Fit::best);
    const auto power = [](int n, int size) {
      return [n, size](std::size_t /*index*/, int order) {
        Series x(1, std::vector<Z>(std::max(order, n) + 1));
        x[0][n] = {Work(size)};
        return x;
      };
    };
    for (int g = 0; g < unknowns; ++g)
      grid.symbols[ansatz_.fields.at(g).symbol()] = {power(p, g == f ? 1 : 0), power(q, 1)};
    return einstein.run(grid);
  }

  /// The size of a row is that of its coefficients, for derivatives along x and theta.
  Eigen::MatrixXd assemble(const SeriesProgram& einstein, const StationarySymbols<Work>& symbols) {
    Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(rows(), column(unknowns, 0, 0));
    row_sizes_ = Eigen::VectorXd::Zero(rows());
    row_sizes_.head(conditions * angular_).setOnes();
    for (int j = 0; j < angular_; ++j)
      for (int n = 0; n < radial_; ++n)
        far_terms(n, [&](int c, int f, const Work& x) {
          matrix(conditions * j + c, column(f, j, n)) = static_cast<double>(x);
        });
    const Kerr<double> kerr(static_cast<double>(grid_.kerr.mass()), static_cast<double>(grid_.kerr.a()));
    std::vector<std::vector<Taylor<double>>> along_r;
    for (const Z& r : grid_.radii)
      along_r.push_back(StationarySeries<Work>().basis(kerr, rounded_to<double>(r), 2, radial_));
    std::vector<std::vector<std::vector<double>>> along_theta;
    for (const Work& theta : grid_.angles)
      along_theta.push_back(harmonic_series(0, 0, 2 * angular_, static_cast<double>(theta), 2));
    const SeriesEvaluator<Work> evaluator(einstein);
    for (int f = 0; f < unknowns; ++f) {
      for (const auto& [p, q] : {std::pair{0, 0}, {0, 1}, {0, 2}, {1, 0}, {1, 1}, {2, 0}}) {
        const auto values = response(evaluator, symbols, f, p, q);
        for (std::size_t k = 0; k < grid_.radii.size(); ++k) {
          const double unit = std::pow(std::abs(along_r[k][1][1]), p);
          for (std::size_t i = 0; i < north(); ++i) {
            Eigen::Vector<double, equations> own;
            for (int e = 0; e < equations; ++e) own[e] = static_cast<double>(values[e][k][i].re);
            row_sizes_.segment<equations>(row(0, k, i)) += unit * own.cwiseAbs();
            for (int j = 0; j < angular_; ++j)
              for (int n = 0; n < radial_; ++n)
                matrix.block<equations, 1>(row(0, k, i), column(f, j, n)) +=
                    along_r[k][n][p].real() * along_theta[i][2 * j + odd_][q] * own;
          }
        }
      }
    }
    return matrix;
  }

  const BackgroundAnsatz& ansatz_;
  const SeriesProgram& residual_;
  int radial_, angular_, odd_;
  SeriesGrid<Work> grid_;
  Eigen::VectorXd row_sizes_;
};

template <class Real>
BackgroundChange<Real> find_background(const Kerr<Real>& kerr, const ghp::Tensor<2>& equation,
                                       const Inputs<Real>& inputs, const ShiftOptions& options) {
  using Work = WorkingType<Real>;
  require_valid(options);
  require(abs(kerr.a()) <= (limits::background_spin + 1e-15) * kerr.mass(), "a = ", kerr.a(),
          " must satisfy |a| <= ", limits::background_spin, " M");
  const Kerr<Work> hole(kerr.mass(), kerr.a());
  const BackgroundAnsatz ansatz;
  const ghp::Tensor<2> source = on_kerr(equation);
  const ghp::Tensor<2> einstein = linear_einstein(ansatz.h);
  const SeriesProgram linear(ansatz.equations(einstein), {});
  const SeriesProgram residual(ansatz.equations(einstein + source), {});
  const FieldEquationCheck check(ansatz.h, source);
  StationarySymbols<Work> start{{ansatz.x.sine.symbol(), CarterForms::sine_series<Work>()},
                                {ansatz.x.sine.symbol().conjugated(), CarterForms::sine_series<Work>().conjugate()}};
  for (const ghp::Field<0, 0>& field : ansatz.fields) start[field.symbol()] = {};
  continue_inputs(check.program(), {}, kerr, inputs, start);
  if (check.sizes(hole, start).equation == 0) return {{}, inputs, equation};

  const double tolerance = options.tolerance.value_or(1e-12);
  std::array<StationarySymbols<Work>, 2> fits{start, start};  // the last, and the one before
  std::array<double, 2> residuals{1, 1};
  const double aspect = 0.25 + 0.3 * std::sqrt(std::abs(static_cast<double>(Real(kerr.a() / kerr.mass()))));
  for (int radial = 15, turn = 0; turn < 2 || residuals[0] > tolerance; radial += radial / 4, ++turn) {
    const int angular = static_cast<int>(std::ceil(aspect * radial));
    if (4 * radial * angular > limits::background_unknowns) break;
    report(options.progress, 4 * radial * angular, limits::background_unknowns);
    fits = {start, std::move(fits[0])};
    on_this_thread([&] {
      for (const int odd : {0, 1})
        BackgroundFit<Work>(hole, ansatz, residual, radial, angular, odd).solve(linear, fits[0]);
    });
    const FieldEquationCheck::Sizes sizes = check.sizes(hole, fits[0]);
    residuals = {sizes.residual / sizes.equation, residuals[0]};
    if (turn > 1 && residuals[0] > residuals[1] / 2) break;
  }
  report(options.progress, limits::background_unknowns, limits::background_unknowns);
  require<NotConverged>(residuals[0] <= 1e-4, "the background has the relative residual ", scientific(residuals[0], 2),
                        ". E must be real, free of divergence, regular on the horizon, fall at least as r^-4, and not "
                        "change when t and phi are both reversed");
  if (const double allowed = options.tolerance.value_or(1e-8); residuals[0] > allowed)
    warn(options.warn, "the background has the relative residual ", scientific(residuals[0], 2), ", above ", allowed);

  BackgroundChange<Real> change{ansatz.h, inputs, equation, residuals[0]};
  add_stationary(change.inputs, ansatz.x.sine, kerr, CarterForms::sine_series<Work>());
  // The other fit lies towards the one before, as far as 30 times the last residual reaches.
  const Work share = residuals[1] > 0 ? std::min(1.0, 30 * residuals[0] / residuals[1]) : 0;
  for (const ghp::Field<0, 0>& field : ansatz.fields) {
    StationarySeries<Work>& series = fits[0].at(field.symbol());
    for (auto& [l, row] : series.rows) {
      std::vector<Split<Work>> before = fits[1].at(field.symbol()).rows[l][0];
      before.resize(row[0].size());
      for (std::size_t n = 0; n < before.size(); ++n)
        row[1].push_back(row[0][n] + (before[n] - row[0][n]).times(share));
    }
    add_stationary(change.inputs, field, kerr, series);
  }
  return change;
}

}  // namespace teuksep::detail
