// The data of a source: the modes of its fields, and the values of its constants and radial functions.
#pragma once

#include <functional>
#include <optional>

#include "teuksep/core/lattice.hpp"
#include "teuksep/ghp/field.hpp"
#include "teuksep/pipeline/chart.hpp"
#include "teuksep/pipeline/differences.hpp"
#include "teuksep/pipeline/frame_free.hpp"
#include "teuksep/pipeline/options.hpp"
#include "teuksep/pipeline/projection.hpp"

namespace teuksep {

/// One term f(r) rho^i rhobar^j sY_lm e^(-i omega time) of a field.
template <RealNumber Real>
struct Mode {
  int l = 0;
  int m = 0;
  Complex<Real> omega = {};
  int rho_power = 0;
  int rho_bar_power = 0;
  Basis basis = Basis::spherical;  ///< spheroidal puts sS_lm at c = a omega in place of sY_lm
  int time_derivative = 0;         ///< which time derivative f is: of the mode, or at a frequency of its envelope
  /// The c of a spheroidal mode, if it is not a omega. A field of mass mu has a sqrt(omega^2 - mu^2).
  std::optional<Complex<Real>> spheroidicity = {};
  int k = 0, n = 0;  ///< on a lattice, where they give omega
};

namespace detail {

template <class Real>
using SeriesFunction = std::function<Taylor<Real>(const Taylor<Real>&)>;

/// A second-order equation in r that the arrays of a term obey.
template <class Real>
class TermEquation {
 public:
  TermEquation() = default;
  TermEquation(const TermEquation&) = delete;
  TermEquation& operator=(const TermEquation&) = delete;
  virtual ~TermEquation() = default;

  /// Fills in the r-derivatives from the second on.
  virtual void complete(const Real& r, std::vector<Split<Real>>& derivatives) const = 0;
};

/// A RadialMode.
template <class T, class Real>
concept ModeInAnyFrame = requires(const T& x) {
  { *x.data() } -> std::same_as<const FrameFree<Real>&>;
};

template <class Real>
class Runner;

/// Radial functions for l from l_first to mode.l, and then for its stand-ins. A callable returns one for each l, and
/// may add a likely error of each of them. Samples serve every l alike.
///
/// A stand-in is no part of the field. It has the size of what was cut off, and only the reruns of the estimate see it.
template <class Real>
struct Term {
  Symbol field;
  Mode<Real> mode;
  int l_first = 0;
  std::function<std::vector<Taylor<Real>>(const Taylor<Real>&)> callable = {};
  std::vector<Samples<Real>> samples = {};
  std::shared_ptr<const TermEquation<Real>> equation = {};
  std::shared_ptr<const FrameFree<Real>> frame_free = {};  ///< the callable, in any frame
  std::vector<double> accuracies = {};  ///< of a callable that is not right to its last bits, by r-derivative
  std::shared_ptr<const std::vector<std::vector<Real>>> errors = {};  ///< absolute, of the arrays: [derivative][radius]
  Split<Real> factor = {1, 0};                                        ///< multiplies the term
  std::vector<Split<Real>> mixing =
      {};  ///< if not empty, its coefficients of sY_jm by j, in place of those of the harmonic
  int stand_ins = 0;
  std::shared_ptr<const std::vector<Real>> radii = {};  ///< of the arrays, if they are known

  /// Makes its function a stand-in for the harmonic after l.
  void stand_in_above(int l) {
    mode.l = l;
    mode.basis = Basis::spherical;
    l_first = l + 1;
    stand_ins = 1;
  }

  [[nodiscard]] bool only_stands_in() const { return l_first > mode.l; }
  [[nodiscard]] int functions() const { return callable ? mode.l + stand_ins - l_first + 1 : 1; }

  [[nodiscard]] std::string label() const {
    return concatenate("the mode l = ", mode.l, ", m = ", mode.m, ", omega = ", mode.omega, " of ", field.name);
  }
};

/// What lies above the last l of a field has stand-ins at both parities.
inline constexpr int stand_ins_above = 2;

template <class Real>
struct InputData {
  Frame frame;
  std::vector<Term<Real>> terms = {};
  std::map<Symbol, Symbol> conjugates = {};
  std::set<Symbol> zeros = {};
  bool others_zero = false;
  std::map<Symbol, SeriesFunction<Real>> scalars = {};
  std::optional<Differences> differences = {};
  std::optional<double> frequency_tolerance = {};
  std::optional<double> accuracy = {};
  std::map<Symbol, double> field_accuracies = {};
  std::optional<Lattice<Real>> lattice = {};
  std::set<Symbol> equatorial = {};
  std::shared_ptr<const Chart<Real>> chart = {};
  LocalChart<Real> local = {};           ///< set for the stages, which then get callables as functions of r
  std::span<const Real> abscissae = {};  ///< and the radial coordinate at each radius, if it is not r
  int envelope_order = 0;                ///< the highest time derivative of a term in the frequency domain
  std::optional<Kerr<Real>> kerr = {};   ///< if some terms belong to one black hole
  /// Plans in place of the stages. It is a pointer, so that a program pays for it only if it sets it.
  std::shared_ptr<const Runner<Real>> (*planner)(const Graph&, const Kerr<Real>&, const InputData&,
                                                 const Options<Real>&) = nullptr;
  bool is_frame_named = false;

  void add(Term<Real> term) {
    if (frame.domain == Domain::frequency) envelope_order = std::max(envelope_order, term.mode.time_derivative);
    terms.push_back(std::move(term));
  }

  /// Says how large the unknown part of `count` harmonics from l = first on is: [r-derivative][radius]. `like` is a
  /// term of the same field and frequency.
  void add_stand_ins(const Term<Real>& like, int first, int count, const std::vector<std::vector<Real>>& sizes) {
    Term<Real> term{like.field, like.mode, first};
    term.mode.l = first - 1;
    term.mode.basis = Basis::spherical;
    term.stand_ins = count;
    term.radii = like.radii;
    for (const std::vector<Real>& x : sizes) term.samples.emplace_back(std::vector<Real>(x));
    add(std::move(term));
  }

  [[nodiscard]] bool has_stand_ins() const {
    return std::any_of(terms.begin(), terms.end(), [](const Term<Real>& x) { return x.stand_ins > 0; });
  }

  [[nodiscard]] bool is_equatorial(const Symbol& field) const {
    return equatorial.contains(field) || equatorial.contains(field.conjugated());
  }

  void require_black_hole(const Kerr<Real>& other) const {
    require(!kerr || (kerr->mass() == other.mass() && kerr->spin() == other.spin()), "M = ", other.mass(),
            " and a = ", other.spin(), " must be those of the radial solutions among the inputs");
  }

  [[nodiscard]] std::optional<double> stated_accuracy(const Symbol& field) const {
    std::optional<double> worst = accuracy;
    if (field_accuracies.empty()) return worst;
    for (const double* own : {value_at(field_accuracies, field), value_at(field_accuracies, field.conjugated())})
      if (own != nullptr) worst = std::max(worst.value_or(0), *own);
    return worst;
  }
};

/// A callable may return a plain number where it does not depend on r.
template <class Real, class Result>
Taylor<Real> as_series(const Result& result, int order) {
  if constexpr (Numeric<Result>) {
    return Taylor<Real>(result, order);
  } else {
    require(result.order() >= order, "a callable returned a series of order ", result.order(), " for an r of order ",
            order);
    return result;
  }
}

template <class T>
concept FieldSet = requires(const T& x) { x.conjugate_pairs(); };

}  // namespace detail

/// Callables may be called from several threads at once.
template <RealNumber Real>
class Inputs {
 public:
  Inputs() = default;
  explicit Inputs(const Frame& frame) : data_{frame} { data_.is_frame_named = true; }

  [[nodiscard]] const Frame& frame() const { return data_.frame; }

  /// Labels all modes by (m, k, n), which then give their frequencies. It comes before the first mode.
  void set_lattice(const Lattice<Real>& lattice) {
    for (const Real& omega : {lattice.phi, lattice.theta, lattice.r})
      detail::require_finite("a fundamental frequency", omega);
    detail::require(frame().domain == Domain::frequency, "a lattice of frequencies needs the frequency domain");
    detail::require(data_.terms.empty(), "the lattice must be set before the first mode is added");
    data_.lattice = lattice;
  }

  /// Puts the modes, and the result, on other slices or another radial coordinate. It comes before the first mode.
  void set_chart(const Chart<Real>& chart) { Chart<Real>::Planner::attach(chart, data_); }

  /// Adds a mode whose radial part is a generic callable of r, such as [](auto r) { return exp(-r) / r; }. A
  /// RadialMode is taken in the frame of the inputs.
  template <std::invocable<const Taylor<Real>&> Radial>
    requires(!detail::EigenObject<Radial>)
  void add(const ghp::AnyField& field, const Mode<Real>& mode, Radial radial) {
    detail::Term<Real> term = checked(field, mode);
    if constexpr (detail::ModeInAnyFrame<Radial, Real>)
      if (frame() != Frame{Coordinates::boyer_lindquist} || data_.chart || is_labelled_as(term, radial))
        return add_converted(std::move(term), radial);
    term.callable = [radial = std::move(radial)](const Taylor<Real>& r) {
      return std::vector{detail::as_series<Real>(radial(r), r.order())};
    };
    data_.add(std::move(term));
  }

  /// Adds a mode from its values at the radii of the run, and its r-derivatives: {f, df, d2f}.
  void add(const ghp::AnyField& field, const Mode<Real>& mode, std::vector<Samples<Real>> derivatives) {
    detail::Term<Real> term = checked(field, mode);
    if (derivatives.empty()) detail::fail(term.label(), " needs at least one array");
    for (const Samples<Real>& x : derivatives)
      if (x.size() != derivatives[0].size())
        detail::fail("the arrays of ", term.label(), " must have one length, but have ", derivatives[0].size(), " and ",
                     x.size());
    term.samples = std::move(derivatives);
    data_.add(std::move(term));
  }

  /// Adds f(r, theta) e^(i m azimuth - i omega time), projected on the spherical harmonics up to l = mode.l. What that
  /// drops goes into the error of a result.
  template <std::invocable<const Taylor<Real>&, const Real&> Function>
  void add_function(const ghp::AnyField& field, const Mode<Real>& mode, Function f) {
    detail::Term<Real> term = checked(field, mode);
    detail::require(mode.basis == Basis::spherical, "a function of (r, theta) is projected on the spherical basis");
    term.l_first = detail::lowest_l(field.spin(), mode.m);
    term.stand_ins = detail::stand_ins_above;
    term.callable = [f = std::move(f),
                     projection = detail::Projection<Real>(field.spin(), mode.m, mode.l)](const Taylor<Real>& r) {
      std::vector<Taylor<Real>> values;
      for (const Real& theta : projection.angles) values.push_back(detail::as_series<Real>(f(r, theta), r.order()));
      return projection(values, r.order(), detail::stand_ins_above);
    };
    data_.add(std::move(term));
  }

  void set(const ghp::Constant& constant, const Real& value) {
    const detail::Symbol& symbol = *constant.graph()->symbol;
    detail::require_finite(symbol.name.c_str(), value);
    data_.scalars[symbol] = [value](const Taylor<Real>& r) { return Taylor<Real>(value, r.order()); };
  }

  template <std::invocable<const Taylor<Real>&> Radial>
  void set(const ghp::RadialFunction& function, Radial radial) {
    data_.scalars[*function.graph()->symbol] = [radial = std::move(radial)](const Taylor<Real>& r) {
      return detail::as_series<Real>(radial(r), r.order());
    };
  }

  /// A field that the source mentions needs modes, or one of these two declarations.
  void declare_zero(const ghp::AnyField& field) { data_.zeros.insert(field.symbol()); }
  void declare_others_zero() { data_.others_zero = true; }

  /// y is the conjugate of x. Both are then given for m >= 0 only, and their modes with m < 0 follow.
  void declare_conjugates(const ghp::AnyField& x, const ghp::AnyField& y) {
    detail::require(x.spin() == -y.spin() && x.boost() == y.boost(), x.name(), " of weight ", x.symbol().weight,
                    " cannot be the conjugate of ", y.name(), " of weight ", y.symbol().weight,
                    ": p and q must be exchanged");
    data_.conjugates[x.symbol()] = y.symbol();
    data_.conjugates[y.symbol()] = x.symbol();
  }
  void declare_real(const ghp::AnyField& field) { declare_conjugates(field, field); }
  template <detail::FieldSet Tensor>
  void declare_real(const Tensor& tensor) {
    for (const auto& pair : tensor.conjugate_pairs()) declare_conjugates(pair.first, pair.second);
  }

  /// The field at pi - theta is (-1)^s times its conjugate at theta, so f_(l,-m) = (-1)^l conj(f_lm). That holds for
  /// each component of a real tensor that is symmetric about the equator. Products then need one hemisphere only.
  void declare_equatorial(const ghp::AnyField& field) { data_.equatorial.insert(field.symbol()); }
  template <detail::FieldSet Tensor>
  void declare_equatorial(const Tensor& tensor) {
    for (const auto& pair : tensor.conjugate_pairs()) declare_equatorial(pair.first);
  }

  /// Lets a run compute the r-derivatives that arrays lack, from the highest one they have.
  void allow_differences(const Differences& differences = {}) {
    detail::require_difference_order(differences.order);
    data_.differences = differences;
  }

  /// The relative error of each value and derivative that is given, for the estimate of the result's error. A field
  /// has the worse of its own and the general one. Unless either is set, values are good to their last bits.
  void set_accuracy(double relative) { data_.accuracy = checked_accuracy(relative); }
  void set_accuracy(const ghp::AnyField& field, double relative) {
    data_.field_accuracies[field.symbol()] = checked_accuracy(relative);
  }

  /// Frequencies within this distance of each other are one, and no others. Unless it is set, the rounding of each
  /// omega is read off its digits.
  void set_frequency_tolerance(double absolute) {
    detail::require(absolute >= 0 && std::isfinite(absolute), "the frequency tolerance ", absolute,
                    " must be finite and not negative");
    data_.frequency_tolerance = absolute;
  }

  [[nodiscard]] const detail::InputData<Real>& data() const { return data_; }
  [[nodiscard]] detail::InputData<Real>& data() { return data_; }

  /// A term with these labels and no values yet.
  [[nodiscard]] detail::Term<Real> checked(const ghp::AnyField& field, const Mode<Real>& mode) const {
    detail::require_harmonic(field.spin(), mode.l, mode.m);
    detail::require_finite("omega", mode.omega);
    detail::require_range("the power of rho", mode.rho_power, -limits::rho_power, limits::rho_power);
    detail::require_range("the power of rhobar", mode.rho_bar_power, -limits::rho_power, limits::rho_power);
    detail::require_range("the time derivative", mode.time_derivative, 0, limits::derivative_order);
    if (mode.spheroidicity) {
      detail::require_finite("the spheroidicity", *mode.spheroidicity);
      detail::require(mode.basis == Basis::spheroidal, "the spheroidicity ", *mode.spheroidicity,
                      " needs Basis::spheroidal");
    }
    if (frame().domain == Domain::time)
      detail::require(mode.omega == Complex<Real>(0), "omega = ", mode.omega, " must be zero in the time domain");
    detail::Term<Real> term{field.symbol(), mode, mode.l};
    if (data_.lattice)
      term.mode.omega = omega_on_lattice(mode);
    else
      detail::require(mode.k == 0 && mode.n == 0, "k = ", mode.k, " and n = ", mode.n, " need Inputs::set_lattice");
    return term;
  }

 private:
  template <class Radial>
  static bool is_labelled_as(const detail::Term<Real>& term, const Radial& x) {
    return term.mode.m == x.m() && abs(term.mode.omega - x.omega()) <= 1e-6 * abs(x.omega()) &&
           term.field.weight.boost() == x.spin();
  }

  template <class Radial>
  void add_converted(detail::Term<Real> term, const Radial& x) {
    detail::require(is_labelled_as(term, x), term.label(), " must have the m = ", x.m(), ", omega = ", x.omega(),
                    " and boost weight ", x.spin(), " of its RadialMode, which set the change of frame");
    term.frame_free = x.data();
    term.accuracies = x.data()->accuracies;
    term.callable = [own = x.data(), frame = frame()](const Taylor<Real>& r) { return own->series(r, frame); };
    data_.add(std::move(term));
  }

  static double checked_accuracy(double relative) {
    detail::require(relative >= 0 && relative < 1, "the relative accuracy ", relative,
                    " must be at least 0 and below 1");
    return relative;
  }

  /// An omega that is given too may be rounded.
  [[nodiscard]] Complex<Real> omega_on_lattice(const Mode<Real>& mode) const {
    using std::abs;
    detail::require_range("k", mode.k, -limits::lattice_index, limits::lattice_index);
    detail::require_range("n", mode.n, -limits::lattice_index, limits::lattice_index);
    const LatticePoint label{mode.m, mode.k, mode.n};
    Complex<Real> omega(data_.lattice->omega(label));
    detail::require(mode.omega == Complex<Real>(0) ||
                        abs(mode.omega - omega) <= 1e-5 * detail::size_of_terms(*data_.lattice, label),
                    "omega = ", mode.omega, " must be left out, or be that of ", label, " on the lattice, ",
                    omega.real());
    return omega;
  }

  detail::InputData<Real> data_;
};

}  // namespace teuksep
