// Continues a source past one end of its grid, by least squares with polynomials in x = 1 / r. Each l takes the window
// of samples and the degree that leave the least error at the end of the slice. With polynomials p_n that are
// orthonormal on the window, and rest_n for the size of what degree n leaves there, that error is
//     4 (rest_n |p_(n+1)(x)| + rest_(n+1) |p_(n+2)(x)|).
#pragma once

#include "teuksep/core/perturbation.hpp"
#include "teuksep/pipeline/mode_data.hpp"

namespace teuksep::detail {

/// Stieltjes's recurrence, norm_n p_(n+1) = (x - centre_n) p_n - norm_(n-1) p_(n-1), with a mean square of 1.
template <class Real>
class WindowPolynomials {
 public:
  WindowPolynomials(std::span<const Real> x, int degree) {
    at_samples.emplace_back(x.size());
    for (Real& p : at_samples[0]) p = 1;
    for (int n = 0; n < degree; ++n) {
      const std::vector<Real>& p = at_samples[n];
      Real centre = 0;
      for (std::size_t j = 0; j < x.size(); ++j) centre += x[j] * p[j] * p[j] / x.size();
      std::vector<Real> next(x.size());
      Real squares = 0;
      for (std::size_t j = 0; j < x.size(); ++j) {
        next[j] = (x[j] - centre) * p[j] - (n > 0 ? Real(norms_[n - 1] * at_samples[n - 1][j]) : Real(0));
        squares += next[j] * next[j] / x.size();
      }
      centres_.push_back(centre);
      norms_.push_back(sqrt(squares));
      for (Real& y : next) y /= norms_[n];
      at_samples.push_back(std::move(next));
    }
  }

  std::vector<std::vector<Real>> at_samples;  ///< [degree][sample]

  [[nodiscard]] std::vector<Real> at(const Real& x) const {
    std::vector<Real> p{Real(1)};
    for (std::size_t n = 0; n < norms_.size(); ++n)
      p.push_back(((x - centres_[n]) * p[n] - (n > 0 ? Real(norms_[n - 1] * p[n - 1]) : Real(0))) / norms_[n]);
    return p;
  }

 private:
  std::vector<Real> centres_, norms_;
};

template <class Real>
class EndFit {
  using Z = Split<Real>;

 public:
  static constexpr std::size_t least_window = 8;

  /// The samples start at the end of the grid, and r^power times them is smooth up to x = `limit`.
  EndFit(ModeData<Real> samples, int power, const Real& limit) : samples_(std::move(samples)), power_(power) {
    std::vector<Real> x;
    for (const Real& r : samples_.radii) x.push_back(1 / r), weights_.push_back(integer_power(r, power));
    for (std::size_t count = least_window / 2; count < x.size();) {
      count = std::min(2 * count, x.size());
      windows_.emplace_back(std::span(x).first(count),
                            std::min<int>(count / 2 + 2, std::numeric_limits<Real>::digits10 + 10));
      at_limit_.push_back(windows_.back().at(limit));
    }
    for (int group = 0; group < std::ssize(samples_.groups); ++group) fits_.push_back(fit_group(group));
  }

  /// Whether the fit keeps a digit. It does not for a source that dies out, grows or oscillates.
  [[nodiscard]] bool holds(int group) const { return fits_[group].holds; }

  /// Fills one column of a source in the frame of the samples.
  void fill(ModeData<Real>& source, std::size_t column) const {
    const Real weight = integer_power(source.radii[column], -power_);
    std::vector<std::vector<Real>> polynomials;
    for (const WindowPolynomials<Real>& window : windows_) polynomials.push_back(window.at(1 / source.radii[column]));
    source.tail_in_m[column] = weight * weights_[0] * samples_.tail_in_m[0];
    for (std::size_t group = 0; group < fits_.size(); ++group) {
      if (!fits_[group].holds) continue;
      auto& to = source.groups[group];
      Real error = 0;
      for (std::size_t row = 0; row < fits_[group].rows.size(); ++row) {
        const RowFit& fit = fits_[group].rows[row];
        Z sum;
        for (std::size_t n = fit.terms.size(); n-- > 0;) sum.add_product(polynomials[fit.window][n], fit.terms[n]);
        to.values[row * source.radii.size() + column] = join(sum.times(weight));
        error = std::max(error, fit.error(polynomials[fit.window]));
      }
      to.error[column] = weight * (error + fits_[group].own_error);
      to.tail[column] = weight * weights_[0] * samples_.groups[group].tail[0];
    }
  }

 private:
  struct RowFit {
    std::size_t window;
    std::vector<Z> terms;
    std::array<Real, 2> rests;

    [[nodiscard]] Real error(const std::vector<Real>& p) const {
      return safety_factor * (rests[0] * abs(p[terms.size()]) + rests[1] * abs(p[terms.size() + 1]));
    }
  };
  struct GroupFit {
    std::vector<RowFit> rows;  // none if it is noise
    Real own_error;
    bool holds;
  };

  [[nodiscard]] Real size(int group, std::size_t k) const {
    Real largest = 0;
    for (std::size_t j = k; j < samples_.groups[group].values.size(); j += weights_.size())
      largest = std::max<Real>(largest, abs(samples_.groups[group].values[j]));
    return largest;
  }

  [[nodiscard]] GroupFit fit_group(int group) const {
    GroupFit fit{{}, weights_[0] * samples_.groups[group].error[0], true};
    for (std::size_t k = 0; k < least_window; ++k)
      fit.holds = fit.holds && size(group, k) <= samples_.groups[group].error[k];
    if (fit.holds) return fit;
    Real error = 0;
    for (std::size_t row = 0; row < samples_.rows(group); ++row) {
      fit.rows.push_back(fit_row(&samples_.groups[group].values[row * weights_.size()]));
      error = std::max(error, fit.rows.back().error(at_limit_[fit.rows.back().window]));
    }
    fit.holds = 10 * error < weights_[0] * size(group, 0) || error < 64 * fit.own_error;
    return fit;
  }

  [[nodiscard]] RowFit fit_row(const Complex<Real>* values) const {
    std::optional<RowFit> best;
    for (std::size_t window = 0; window < windows_.size(); ++window) {
      const std::vector<std::vector<Real>>& p = windows_[window].at_samples;
      std::vector<Z> rest;
      for (std::size_t j = 0; j < p[0].size(); ++j) rest.push_back(split<Real>(values[j]).times(weights_[j]));
      const Real rounding = epsilon<Real>() * Real(abs(join(rest[0])));
      RowFit fit{window, {}, {}};
      for (std::size_t n = 0; n + 1 < p.size(); ++n) {
        Z term;
        for (std::size_t j = 0; j < rest.size(); ++j) term.add_product(Real(p[n][j] / rest.size()), rest[j]);
        Real mean = 0;
        for (std::size_t j = 0; j < rest.size(); ++j) {
          rest[j] -= term.times(p[n][j]);
          mean += (abs(rest[j].re) + abs(rest[j].im)) / rest.size();
        }
        fit.rests = {fit.rests[1], mean + rounding};
        if (n > 0 && (!best || fit.error(at_limit_[window]) < best->error(at_limit_[best->window]))) best = fit;
        fit.terms.push_back(term);
      }
    }
    return best.value_or(RowFit{});
  }

  ModeData<Real> samples_;
  int power_;
  std::vector<Real> weights_;  // r^power
  std::vector<WindowPolynomials<Real>> windows_;
  std::vector<std::vector<Real>> at_limit_;
  std::vector<GroupFit> fits_;
};

}  // namespace teuksep::detail
