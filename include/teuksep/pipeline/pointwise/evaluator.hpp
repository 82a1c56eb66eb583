// Evaluates a PointProgram at points of one sphere. Each input is a series in (r, theta, phi) there, on which
//     raise = d_theta + i d_phi / sin(theta) - s cot(theta),      lower = d_theta - i d_phi / sin(theta) + s
//     cot(theta),
// and d_u = -i nu - Omega d_phi. The rest is arithmetic on numbers.
#pragma once

#include <map>
#include <vector>

#include "teuksep/pipeline/pointwise/point_inputs.hpp"
#include "teuksep/pipeline/pointwise/point_steps.hpp"
#include "teuksep/pipeline/pointwise/tetrad_components.hpp"

namespace teuksep::detail {

/// At one radius, for one thread.
template <class Real, int = vector_bytes>
class PointEvaluator {
  using Z = ComplexPack<Real>;
  using Series = Polynomial<Z>;
  static constexpr int width = Lanes<Real>::width;

 public:
  /// Run 1 moves the modes among the inputs by their errors.
  PointEvaluator(const PointInputs<Real>& inputs, const PointSteps<Real>& steps, const RunRadius<Real>& at, int run)
      : inputs_(inputs),
        steps_(steps),
        r_(at.r),
        monomials_(monomials_for(steps)),
        sums_(inputs.fourier_sums(at, run)),
        values_(steps.slots) {
    for (const PointTerm<Real>& term : inputs.points) {
      offsets_.push_back(inputs.sphere.offsets(term.input->frame.coordinates, r_, monomials_.truncation.total));
      tetrads_.emplace_back(inputs.sphere, term, monomials_, r_);
    }
    for (const auto& x : steps.coefficients) numerators_.push_back(numerator_of(x.piece));
    for (const auto& word : steps.words)
      reads_[{word.shape.atom, word.wave, word.shape.inner, word.shape.outer}].push_back(read_of(word));
  }

  /// Writes the results [point][result].
  void operator()(const SpherePoints<Real>& points, Split<Real>* out) {
    constexpr std::size_t batch = 64;
    std::vector<std::vector<Complex<Real>>> given(inputs_.points.size());
    for (std::size_t first = 0; first < points.size(); first += batch) {
      const std::size_t count = std::min(batch, points.size() - first);
      for (std::size_t k = 0; k < given.size(); ++k) {
        given[k].resize(inputs_.points[k].fields.size() * monomials_.size() * count);
        inputs_.points[k].input->evaluate({monomials_,
                                           {r_, inputs_.centre.theta, inputs_.centre.phi},
                                           std::span(points.d_theta).subspan(first, count),
                                           std::span(points.d_phi).subspan(first, count),
                                           offsets_[k][0],
                                           offsets_[k][1]},
                                          given[k].data());
      }
      for (std::size_t j = 0; j < count; j += width) {
        const PolarSeries<Real> polar(monomials_, load_pack<Real>(points.sin, first + j),
                                      load_pack<Real>(points.cos, first + j));
        const int lanes = static_cast<int>(std::min<std::size_t>(width, count - j));
        clear_atoms();
        for (std::size_t k = 0; k < given.size(); ++k) add_point_term(k, given[k], j, lanes, polar);
        add_modes(points, first + j, polar);
        set_words(polar);
        set_coefficients(polar);
        steps_.run(values_);
        for (int lane = 0; lane < lanes; ++lane)
          for (const auto& result : steps_.results) *out++ = get_lane<Real>(values_[result.slot], lane);
      }
    }
  }

 private:
  /// A word is a weighted sum of coefficients of the series that the ladder gives.
  struct Read {
    int slot;
    std::vector<std::pair<int, Split<Real>>> terms;
  };

  static const Monomials& monomials_for(const PointSteps<Real>& steps) {
    Truncation truncation{{false, true, true, true}, along_r};
    for (const auto& word : steps.words) {
      const int angular = word.shape.d_u + word.shape.d_phi + word.shape.steps();
      truncation.degree = std::max(truncation.degree, angular);
      truncation.total = std::max(truncation.total, angular + word.shape.d_r);
    }
    return Monomials::of(truncation);
  }

  [[nodiscard]] Read read_of(const typename PointSteps<Real>::Word& word) const {
    const PieceShape& x = word.shape;
    Read read{word.slot, {}};
    for (int turning = 0; turning <= x.d_u; ++turning) {
      Real weight = binomial(x.d_u, turning) * integer_power<Real>(-inputs_.waves.rate(), turning) *
                    integer_power(inputs_.sphere.kerr.a(), x.d_phi);
      for (const int order : {x.d_r, x.d_phi + turning})
        for (int k = 2; k <= order; ++k) weight *= k;
      read.terms.emplace_back(
          monomials_.find({0, x.d_r, 0, x.d_phi + turning}),
          frequency_factor<Real>(x.d_u - turning, 0, {0, inputs_.waves.nu(word.wave)}, 0).times(weight));
    }
    return read;
  }

  /// By the power of cos(theta), with Delta and the user's scalars.
  [[nodiscard]] std::vector<Split<Real>> numerator_of(const Piece<Real>& piece) const {
    Real scale = integer_power(inputs_.sphere.kerr.delta(r_), piece.delta);
    for (const auto& [index, power] : piece.scalars) scale *= integer_power(inputs_.scalar(index, r_), power);
    std::vector<Split<Real>> numerator;
    for (const std::vector<Split<Real>>& in_r : piece.numerator) {
      Split<Real> sum;
      for (auto c = in_r.rbegin(); c != in_r.rend(); ++c) sum = sum.times(r_) + *c;
      numerator.push_back(sum.times(scale));
    }
    return numerator;
  }

  void clear_atoms() {
    for (const auto& [atom, waves] : inputs_.atom_waves)
      for (const int wave : waves) series_.try_emplace({atom, wave}, monomials_).first->second.clear();
  }

  /// `given` has the values at a batch of points, of which this pack starts at `first`.
  void add_point_term(std::size_t term, const std::vector<Complex<Real>>& given, std::size_t first, int lanes,
                      const PolarSeries<Real>& polar) {
    components_.resize(inputs_.points[term].fields.size(), Series(monomials_));
    const std::size_t count = given.size() / (components_.size() * monomials_.size());
    for (Series& x : components_)
      for (int k = 0; k < x.size(); ++k, first += count)
        x[k].assign(Lanes<Real>::load({.values = given.data()}, first, lanes));
    tetrads_[term].convert(polar, components_);
    for (const auto& use : inputs_.uses[term]) {
      Series& to = series_.at({use.atom, use.wave});
      const Series& from = components_[use.component];
      for (int k = 0; k < to.size(); ++k) to[k] += use.conjugate ? from[k].conjugate() : from[k];
    }
  }

  void add_modes(const SpherePoints<Real>& points, std::size_t first, const PolarSeries<Real>& polar) {
    if (sums_.empty()) return;
    Z turn;
    for (int lane = 0; lane < width; ++lane)
      set_lane<Real>(
          turn, lane,
          split<Real>(phase<Real>(inputs_.centre.phi + points.d_phi[std::min(first + lane, points.size() - 1)])));
    std::vector<Z> by_theta{{broadcast<Real>(1)}};
    std::vector<Z> by_phi = by_theta;
    for (int k = 0; k < inputs_.last_l; ++k) {
      by_theta.push_back(by_theta.back() * Z{polar.cos[0], polar.sin[0]});
      by_phi.push_back(by_phi.back() * turn);
    }
    for (const auto& [key, sum] : sums_) sum.add_to(by_theta, by_phi, series_.at(key));
  }

  void set_words(const PolarSeries<Real>& polar) {
    const Polynomial<Pack<Real>> cotangent = polar.cos * polar.cosec;
    for (const auto& [key, reads] : reads_) {
      const Series* f = &series_.at({key[0], key[1]});
      Series stepped;
      int spin = inputs_.program->program.atoms[key[0]].spin;
      for (const int steps : {key[2], key[3]}) {
        const int step = steps < 0 ? -1 : 1;
        for (int k = 0; k != steps; k += step, spin += step, f = &stepped) {
          Series next = f->derivative(along_theta);
          next.add(Split<Real>{0, step * Real(1)}, polar.cosec * f->derivative(along_phi));
          if (spin != 0) next.add(-1.0 * step * spin, cotangent * f->to_degree(next.degree()));
          stepped = std::move(next);
        }
      }
      for (const Read& read : reads) {
        Z sum;
        for (const auto& [monomial, weight] : read.terms) sum.add_product(weight, (*f)[monomial]);
        values_[read.slot].assign(sum);
      }
    }
  }

  void set_coefficients(const PolarSeries<Real>& polar) {
    const Z zeta{broadcast(r_), -inputs_.sphere.kerr.a() * polar.cos[0]};
    // The powers of 1 / zeta and of zeta, as they are asked for.
    std::array<std::vector<Z>, 2> powers{{{{broadcast<Real>(1)}, zeta.inverse()}, {{broadcast<Real>(1)}, zeta}}};
    const auto over_zeta = [&](int n) {
      std::vector<Z>& own = powers[n < 0 ? 1 : 0];
      while (std::ssize(own) <= std::abs(n)) own.push_back(own.back() * own[1]);
      return own[std::abs(n)];
    };
    for (std::size_t k = 0; k < numerators_.size(); ++k) {
      const Piece<Real>& piece = steps_.coefficients[k].piece;
      Z sum;
      for (auto c = numerators_[k].rbegin(); c != numerators_[k].rend(); ++c) (sum = sum.times(polar.cos[0])) += *c;
      sum = sum * over_zeta(piece.zeta) * over_zeta(piece.zeta_bar).conjugate();
      values_[steps_.coefficients[k].slot].assign(sum.times(pack_power<Real>(polar.sin[0], std::abs(piece.sines))));
    }
  }

  const PointInputs<Real>& inputs_;
  const PointSteps<Real>& steps_;
  Real r_;
  const Monomials& monomials_;
  std::map<Indices, FourierSum<Real>> sums_;               // by atom and wave
  std::vector<std::array<std::vector<Real>, 2>> offsets_;  // by point term
  std::vector<TetradComponents<Real>> tetrads_;
  std::vector<std::vector<Split<Real>>> numerators_;
  std::map<Indices, std::vector<Read>> reads_;  // by atom, wave and steps along the ladder
  std::vector<Series> components_;
  std::map<Indices, Series> series_;  // by atom and wave
  std::vector<Z> values_;
};

}  // namespace teuksep::detail
