// The modes of a field that is multiplied by a field at points. At each radius they become a Fourier series in theta
// and phi, which is summed with its derivatives.
#pragma once

#include <map>
#include <vector>

#include "teuksep/harmonics/rotation.hpp"
#include "teuksep/pipeline/kinds/shared_rows.hpp"
#include "teuksep/pipeline/loading/loading.hpp"
#include "teuksep/pipeline/pointwise/sphere_points.hpp"

namespace teuksep::detail {

/// Reads terms at one radius, as a program works on them.
template <class Real>
struct TermReader {
  const InputData<Real>& data;
  const SphereFrame<Real>& sphere;
  std::span<const Real> radii;  ///< of the run

  /// A rerun moves the values by their errors, and has the stand-ins.
  [[nodiscard]] Derivatives<Real> read(const Term<Real>& term, const RunRadius<Real>& at, int order, int run) const {
    const Frame frame = term.traits().is_in_any_frame ? sphere.frame : data.frame;
    const Reading<Real> reading{std::span(&at.r, 1), order, frame, true, at.index};
    if (term.arrays() != nullptr) require_radii_of(term, radii);
    Derivatives<Real> f;
    term.read(sphere.kerr, data.frame, reading, f);
    if (term.arrays() != nullptr) take_differences(term, at.index, order, run, f);
    const Real accuracy = accuracy_of(term, data, order);
    const std::int64_t number = &term - data.terms.data();
    for (int k = 0; k < f.functions(); ++k) {
      const bool stands_in = term.l_first + k > term.mode.l;
      for (int n = 0; n <= order; ++n) {
        Complex<Real>& value = f(k, n, 0);
        if (!is_finite(value)) refuse_value(term, n, at.r, value);
        if (run != 0)
          value += value * join(noise(accuracy, {number, k, n})) + f.error(n, 0) * join(noise(Real(1), {number, k}));
        if (run == 0 && stands_in) value = Complex<Real>(0);
      }
    }
    const Frequency<Real> frequency{term.mode.m, term.mode.omega};
    const Taylor<Real> r = reading.r(0);
    f.multiply(0,
               conversion_factor<Real>(sphere.kerr, {frame.coordinates}, {sphere.frame.coordinates}, frequency, 0, r) *
                   sphere.tetrad_factor(frame.tetrad, term.field.weight.boost(), r) * sphere.phase(frequency, at.r));
    return f;
  }

 private:
  void take_differences(const Term<Real>& term, std::size_t index, int order, int run, Derivatives<Real>& f) const {
    const Arrays<Real>& arrays = *term.arrays();
    const int known = arrays.given_order();
    if (known >= order || arrays.has_all_orders()) return;
    require(data.differences.has_value(), term.label(), " has ", known, " r-derivatives, but the source needs ", order,
            ": give more, or call Inputs::allow_differences");
    const Stencil<Real> stencil =
        Grid<Real>(radii, data.differences->order, data.differences->chebyshev).stencil(index, order - known, run);
    for (int n = known + 1; n <= order; ++n) {
      f(0, n, 0) = join(stencil.derivative(arrays.samples[known].memory(), n - known));
      Real spread = 0;
      for (const Real& weight : stencil.weights[n - known - 1]) spread += abs(weight);
      f.error(n, 0) = spread * (f.error(known, 0) + accuracy_of(term, data, order) * f(0, known, 0));
    }
  }
};

/// One wave of one atom at one radius.
template <class Real, int = vector_bytes>
class FourierSum {
 public:
  FourierSum(int spin, int order) : spin_(spin), order_(order) {}

  void add(const ExpandedTerm<Real>& x, const Derivatives<Real>& f, const WignerMatrices<Real>& right_angle) {
    const int m = x.frequency.m;
    std::vector<std::vector<Split<Real>>>& waves = by_m_[m];
    for (const SphericalPart<Real>& part : x.parts) {
      if (std::ssize(waves) <= part.l) waves.resize(part.l + 1, std::vector<Split<Real>>(order_ + 1));
      for (int k = 0; k <= part.l; ++k) {
        Split<Real> weight = part.weight.times(Real(WignerMatrices<Real>::wave_sign(spin_, m) *
                                                    right_angle(part.l, k, m) * right_angle.wave(spin_, part.l, k)));
        for (int n = 0; n <= order_; weight = weight.times(Real(Real(1) / ++n))) {
          const Split<Real> value = split<Real>(f.along_r(part.function, n)[0]);
          waves[k][n].add_product(weight, x.conjugate ? value.conjugate() : value);
        }
      }
    }
  }

  /// `polar` and `azimuthal` hold e^(i k theta) and e^(i k phi), from k = 0 to the last l.
  void add_to(const std::vector<ComplexPack<Real>>& polar, const std::vector<ComplexPack<Real>>& azimuthal,
              Polynomial<ComplexPack<Real>>& series) const {
    const Monomials& monomials = series.monomials();
    const int degree = series.degree();
    std::vector<ComplexPack<Real>> sums;  // [theta-derivative][r-derivative]
    for (const auto& [m, waves] : by_m_) {
      sums.assign((degree + 1) * (order_ + 1), {});
      for (int k = 0; k < std::ssize(waves); ++k) {
        ComplexPack<Real> wave = polar[k];
        for (int j = 0; j <= degree; wave = wave.times(Split<Real>{0, Real(Real(k) / ++j)}))
          for (int n = 0; n <= std::min(order_, monomials.truncation.total - j); ++n)
            sums[j * (order_ + 1) + n].add_product((spin_ + m) % 2 == 0 ? wave.re : wave.im, waves[k][n]);
      }
      std::vector<ComplexPack<Real>> turns{m < 0 ? azimuthal[-m].conjugate() : azimuthal[m]};
      for (int j = 1; j <= degree; ++j) turns.push_back(turns.back().times(Split<Real>{0, Real(Real(m) / j)}));
      for (int k = 0; k < series.size(); ++k)
        if (const Monomials::Powers& n = monomials[k]; n[along_r] <= order_)
          series[k].add_product(turns[n[along_phi]], sums[n[along_theta] * (order_ + 1) + n[along_r]]);
    }
  }

 private:
  int spin_, order_;
  std::map<int, std::vector<std::vector<Split<Real>>>> by_m_;  // [k][Taylor coefficient along r]
};

}  // namespace teuksep::detail
