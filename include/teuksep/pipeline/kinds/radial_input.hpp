// All that the pipeline asks of an input: its derivatives and their errors at these radii, in this frame, on this range
// of r. A new kind of input is one class that derives from RadialInput, and goes to Inputs::add_input.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "teuksep/pipeline/chart.hpp"

namespace teuksep::detail {

/// What is asked for.
template <class Real>
struct Reading {
  std::span<const Real> radii;
  int order = 0;  ///< the highest derivative
  Frame frame = {};
  bool wants_errors = true;
  std::size_t first = 0;        ///< the index of radii[0] among those of the run
  LocalChart<Real> chart = {};  ///< of the run, for the kinds that are given on it

  [[nodiscard]] Taylor<Real> r(std::size_t k) const { return Taylor<Real>::variable(radii[k], order); }
};

/// The answer: [function][r-derivative][radius]. After the functions of an input comes one more, their error. That is a
/// likely difference from the true ones.
template <class Real>
class Derivatives {
 public:
  /// Makes room, and sets all to zero.
  void reset(int functions, const Reading<Real>& at) {
    functions_ = functions;
    order_ = at.order;
    radii_ = at.radii.size();
    values_.assign((functions + 1) * (order_ + 1) * radii_, {});
  }

  [[nodiscard]] int functions() const { return functions_; }
  [[nodiscard]] int order() const { return order_; }
  Complex<Real>& operator()(int function, int n, std::size_t k) { return values_[index(function, n) + k]; }
  Complex<Real>& error(int n, std::size_t k) { return (*this)(functions_, n, k); }
  [[nodiscard]] const Complex<Real>* along_r(int function, int n) const { return &values_[index(function, n)]; }

  /// From the series of the functions at radius k, which that of the error may follow.
  void set(std::size_t k, const std::vector<Taylor<Real>>& series) {
    for (int function = 0; function < std::ssize(series); ++function)
      for (int n = 0; n <= order_; ++n) (*this)(function, n, k) = series[function].derivative(n);
  }

  [[nodiscard]] Taylor<Real> series(int function, std::size_t k) const {
    Taylor<Real> f(0, order_);
    Real factorial = 1;
    for (int n = 0; n <= order_; factorial *= ++n) f[n] = along_r(function, n)[k] / factorial;
    return f;
  }

  [[nodiscard]] bool is_zero(std::size_t k) const {
    for (std::size_t j = k; j < values_.size(); j += radii_)
      if (values_[j] != Complex<Real>(0)) return false;
    return true;
  }

  /// Leibniz's rule, at radius k.
  void multiply(std::size_t k, const Taylor<Real>& factor) {
    for (int n = order_; n >= 0; --n) {
      for (int function = 0; function <= functions_; ++function) {
        Complex<Real> sum(0);
        Real falling = 1;
        for (int j = 0; j <= n; falling *= n - j++) sum += (*this)(function, n - j, k) * factor[j] * falling;
        (*this)(function, n, k) = sum;
      }
    }
  }

  void copy_radius(std::size_t k, const Derivatives& from, std::size_t own) {
    for (std::size_t row = 0; row < values_.size() / radii_; ++row)
      values_[row * radii_ + k] = from.values_[row * from.radii_ + own];
  }

 private:
  [[nodiscard]] std::size_t index(int function, int n) const { return (function * (order_ + 1) + n) * radii_; }

  int functions_ = 0, order_ = 0;
  std::size_t radii_ = 0;
  std::vector<Complex<Real>> values_;
};

/// inner <= r < outer. One that is open outwards holds null infinity too.
template <class Real>
struct RadialRange {
  Real inner = -std::numeric_limits<Real>::infinity();
  Real outer = std::numeric_limits<Real>::infinity();

  [[nodiscard]] bool holds(const Real& r) const { return !(r < inner) && (r < outer || !is_finite(outer)); }
  [[nodiscard]] bool is_whole() const { return !is_finite(inner) && !is_finite(outer); }
  friend bool operator==(const RadialRange&, const RadialRange&) = default;
};

/// What an input says of itself.
template <class Real>
struct InputTraits {
  int functions = 1;  ///< one for each harmonic of its term, or one for all of them
  bool has_errors = false;
  /// Whether it reads in the frame that is asked for. If not, it is in the frame and on the chart of its Inputs.
  bool is_in_any_frame = false;
  std::optional<Frame> best_frame = {};  ///< at all radii, if one wave is the larger at both ends
  RadialRange<Real> range = {};          ///< it is read only there, and adds nothing elsewhere
  std::vector<Real> joins = {};          ///< the radii where it is not smooth
  bool is_homogeneous = false;           ///< whether it solves the Teukolsky equation, and so has no narrow features
  std::vector<double> accuracies = {};   ///< relative, by r-derivative. The last holds for all higher ones.
  int far_power = 0;                     ///< see RadialInput::far
};

template <class Real>
class Arrays;

/// Immutable, since threads share it.
template <class Real>
class RadialInput {
 public:
  explicit RadialInput(InputTraits<Real> traits) : traits_(std::move(traits)) {}
  RadialInput(const RadialInput&) = delete;
  RadialInput& operator=(const RadialInput&) = delete;
  virtual ~RadialInput() = default;

  [[nodiscard]] const InputTraits<Real>& traits() const { return traits_; }

  /// `out` has room, and holds zeros.
  virtual void read(const Reading<Real>& at, Derivatives<Real>& out) const = 0;

  /// An outgoing wave in any frame is r^far_power times a series in 1 / r, in the default frame. Returns that series
  /// for each function, which that of their error may follow, or else nothing.
  [[nodiscard]] virtual std::vector<Taylor<Real>> far(int /*order*/) const { return {}; }

  /// For the fast path, which reads arrays in place, and for their differences.
  [[nodiscard]] virtual const Arrays<Real>* arrays() const { return nullptr; }

 private:
  InputTraits<Real> traits_;
};

/// Reads an input at those of the radii that lie in a range.
template <class Real>
void read_within(const RadialInput<Real>& input, const RadialRange<Real>& range, const Reading<Real>& at,
                 Derivatives<Real>& out) {
  const auto holds = [&](const Real& r) { return range.holds(r); };
  if (std::all_of(at.radii.begin(), at.radii.end(), holds)) return input.read(at, out);
  std::vector<Real> radii;
  std::copy_if(at.radii.begin(), at.radii.end(), std::back_inserter(radii), holds);
  if (radii.empty()) return;
  Reading<Real> some = at;
  some.radii = radii;
  Derivatives<Real> part;
  part.reset(out.functions(), some);
  input.read(some, part);
  for (std::size_t k = 0, own = 0; k < at.radii.size(); ++k)
    if (holds(at.radii[k])) out.copy_radius(k, part, own++);
}

}  // namespace teuksep::detail
