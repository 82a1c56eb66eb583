// Runs a SeriesProgram on a grid of complex radii and real angles.
#pragma once

#include <functional>
#include <map>
#include <vector>

#include "teuksep/core/pack.hpp"
#include "teuksep/core/parallel.hpp"
#include "teuksep/pipeline/linear/linear.hpp"
#include "teuksep/ringdown/shifts/series_program.hpp"

namespace teuksep::detail {

/// A symbol as a sum of products f_j(r) S_j(theta). Each callable gives the Taylor coefficients of its functions, as
/// [j][order], at one radius or angle of the grid.
template <class Real>
struct Separated {
  using Series = std::vector<std::vector<Split<Real>>>;
  std::function<Series(std::size_t index, int order)> radial, angular;
};

template <class Real>
struct SeriesGrid {
  Kerr<Real> kerr;
  std::vector<Split<Real>> radii;
  std::vector<Real> angles;
  std::map<Symbol, Separated<Real>> symbols = {};
  int m = 0;
  Split<Real> omega = {};
};

template <class Real, int = vector_bytes>
class SeriesEvaluator {
  using Z = Split<Real>;
  using Zs = ComplexPack<Real>;
  using Program = SeriesProgram;
  using Series = typename Separated<Real>::Series;
  static constexpr std::size_t width = Lanes<Real>::width;

 public:
  using Results = std::vector<std::vector<std::vector<Z>>>;  ///< [result][radius][angle]

  explicit SeriesEvaluator(const Program& program) : program_(program) {
    for (const Program::Step& step : program.steps) {
      starts_.push_back(size_);
      size_ += step.order < 0 ? 0 : place(step.order + 1, 0);
      std::vector<Term>& terms = terms_.emplace_back();
      for (const Program::Product& x : step.terms)
        if (step.order >= 0)
          terms.push_back({to_real<Real>(x.weight), starts_[x.left], starts_[x.right], &pairs_of(step, x)});
    }
  }

  [[nodiscard]] Results run(const SeriesGrid<Real>& grid, int threads = 1, const Progress& progress = {}) const {
    std::map<int, std::vector<Series>> angular;  // by the step and the angle
    for (const auto& [symbol, step] : program_.symbols)
      for (std::size_t j = 0; j < grid.angles.size(); ++j)
        angular[step].push_back(grid.symbols.at(symbol).angular(j, program_.steps[step].order));
    Results results(program_.results.size(), std::vector(grid.radii.size(), std::vector<Z>(grid.angles.size())));
    for_each_chunk({0, grid.radii.size()}, width, threads, progress, [&](Chunks& chunks) {
      std::vector<Zs> values(size_);
      for (IndexRange part; chunks.next(part);) {
        const std::map<int, Radial> radial = load_radii(grid, part, values);
        for (std::size_t j = 0; j < grid.angles.size(); ++j) {
          load_angle(grid.angles[j], values);
          for (const auto& [step, functions] : radial) load_symbol(step, functions, angular.at(step)[j], values);
          for (std::size_t k = Program::given_count; k < terms_.size(); ++k)
            if (!terms_[k].empty() && (j == 0 || program_.steps[k].has_theta)) take_step(k, values.data());
          for (std::size_t n = 0; n < results.size(); ++n) {
            const Program::Value& x = program_.results[n];
            for (std::size_t lane = 0; lane < part.count; ++lane)
              results[n][part.first + lane][j] =
                  get_lane<Real>(values[starts_[x.step]], static_cast<int>(lane)).times(to_real<Real>(x.weight));
          }
        }
      }
    });
    return results;
  }

 private:
  using Radial = std::vector<std::vector<Zs>>;
  /// The places of the two factors of each term in a product of series, by the place of the result.
  using Pairs = std::vector<std::vector<std::pair<int, int>>>;
  struct Term {
    Real weight;
    int left, right;
    const Pairs* pairs;
  };

  /// Of the coefficient of (r - r0)^i (theta - theta0)^j.
  static int place(int i, int j) { return (i + j) * (i + j + 1) / 2 + j; }

  const Pairs& pairs_of(const Program::Step& step, const Program::Product& x) {
    const Program::Step& left = program_.steps[x.left];
    const Program::Step& right = step.kind == Program::Kind::inverse ? step : program_.steps[x.right];
    const auto holds = [](const Program::Step& y, int i, int j) {
      return (i == 0 || y.has_r) && (j == 0 || y.has_theta);
    };
    const auto [entry, is_new] = pairs_.try_emplace(
        {step.order, left.has_r, left.has_theta, right.has_r, right.has_theta}, place(step.order + 1, 0));
    for (int i = 0; is_new && i <= step.order; ++i)
      for (int j = 0; i + j <= step.order; ++j)
        for (int p = 0; p <= i; ++p)
          for (int q = 0; q <= j; ++q)
            if (holds(left, p, q) && holds(right, i - p, j - q))
              entry->second[place(i, j)].emplace_back(place(p, q), place(i - p, j - q));
    return entry->second;
  }

  void set(int step, int i, int j, const Zs& value, std::vector<Zs>& values) const {
    if (i + j <= program_.steps[step].order) values[starts_[step] + place(i, j)] = value;
  }
  static Zs packed(const Z& z) { return {broadcast<Real>(z.re), broadcast<Real>(z.im)}; }

  /// Lanes past the last radius repeat it.
  std::map<int, Radial> load_radii(const SeriesGrid<Real>& grid, IndexRange part, std::vector<Zs>& values) const {
    const std::array<Z, Program::radius> constants{{{1},
                                                    {0, 1},
                                                    {root<Real>(2)},
                                                    {pi<Real>()},
                                                    {grid.kerr.mass()},
                                                    {grid.kerr.a()},
                                                    {0, Real(grid.m)},
                                                    Z{0, 1} * grid.omega}};
    for (int k = 0; k < Program::radius; ++k) set(k, 0, 0, packed(constants.at(k)), values);
    Zs r;
    std::map<int, Radial> radial;
    for (int lane = 0; lane < static_cast<int>(width); ++lane) {
      const std::size_t k = part.first + std::min<std::size_t>(lane, part.count - 1);
      set_lane<Real>(r, lane, grid.radii[k]);
      for (const auto& [symbol, step] : program_.symbols) {
        const int order = program_.steps[step].order;
        const Series own = grid.symbols.at(symbol).radial(k, order);
        radial[step].resize(own.size(), std::vector<Zs>(order + 1));
        for (std::size_t j = 0; j < own.size(); ++j)
          for (int n = 0; n <= order; ++n) set_lane<Real>(radial[step][j][n], lane, own[j][n]);
      }
    }
    set(Program::radius, 0, 0, r, values);
    set(Program::radius, 1, 0, packed({1}), values);
    return radial;
  }

  void load_angle(const Real& theta, std::vector<Zs>& values) const {
    std::array<Real, 2> turning{cos(theta), sin(theta)};
    for (int n = 0; n <= std::max(program_.steps[Program::cosine].order, program_.steps[Program::sine].order); ++n) {
      set(Program::cosine, 0, n, packed({turning[0]}), values);
      set(Program::sine, 0, n, packed({turning[1]}), values);
      turning = {Real(-turning[1] / (n + 1)), Real(turning[0] / (n + 1))};
    }
  }

  void load_symbol(int step, const Radial& radial, const Series& angular, std::vector<Zs>& values) const {
    const int order = program_.steps[step].order;
    for (int i = 0; i <= order; ++i) {
      for (int j = 0; i + j <= order; ++j) {
        Zs sum;
        for (std::size_t k = 0; k < radial.size(); ++k) sum.add_product(radial[k][i], angular[k][j]);
        set(step, i, j, sum, values);
      }
    }
  }

  void take_step(std::size_t k, Zs* values) const {
    const Program::Step& step = program_.steps[k];
    Zs* const out = values + starts_[k];
    const Zs* const x = values + terms_[k][0].left;
    const int count = place(step.order + 1, 0);
    if (step.kind == Program::Kind::sum) {
      for (int n = 0; n < count; ++n) {
        Zs total;
        for (const Term& term : terms_[k]) {
          Zs sum;
          for (const auto& [left, right] : (*term.pairs)[n])
            sum.add_product(values[term.left + left], values[term.right + right]);
          total.add_product(term.weight, sum);
        }
        out[n].assign(total);
      }
    } else if (step.kind == Program::Kind::inverse) {
      out[0] = x[0].inverse();
      for (int n = 1; n < count; ++n) {
        Zs sum;
        for (const auto& [left, right] : (*terms_[k][0].pairs)[n])
          if (left > 0) sum.add_product(x[left], out[right]);
        out[n] = -(sum * out[0]);
      }
    } else {
      const int along_r = step.kind == Program::Kind::d_r ? 1 : 0;
      for (int i = 0; i <= step.order; ++i)
        for (int j = 0; i + j <= step.order; ++j)
          out[place(i, j)].assign(x[place(i + along_r, j + 1 - along_r)].times(Real(1 + (along_r == 1 ? i : j))));
    }
  }

  const Program& program_;
  int size_ = 0;
  std::vector<int> starts_;
  std::vector<std::vector<Term>> terms_;
  std::map<Indices, Pairs> pairs_;
};

}  // namespace teuksep::detail
