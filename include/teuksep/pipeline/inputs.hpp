// The data of a source: the modes of its fields, and the values of its constants and radial functions.
#pragma once

#include <functional>
#include <optional>

#include "teuksep/core/lattice.hpp"
#include "teuksep/pipeline/differences.hpp"
#include "teuksep/pipeline/kinds/callable.hpp"
#include "teuksep/pipeline/options.hpp"
#include "teuksep/pipeline/projection.hpp"
#include "teuksep/pipeline/singular_field.hpp"
#include "teuksep/pipeline/term.hpp"

namespace teuksep {

namespace detail {

template <class Real>
using SeriesFunction = std::function<Taylor<Real>(const Taylor<Real>&)>;

/// A RadialMode.
template <class T, class Real>
concept ModeInAnyFrame = requires(const T& x) {
  { *x.data() } -> std::same_as<const RadialInput<Real>&>;
};

template <class Real>
struct InputData {
  Frame frame;
  std::vector<Term<Real>> terms = {};
  std::map<Symbol, Symbol> conjugates = {};
  std::set<Symbol> zeros = {};
  bool others_zero = false;
  std::map<Symbol, SeriesFunction<Real>> scalars = {};
  std::optional<Differences> differences = {};
  std::optional<double> frequency_resolution = {};
  std::optional<double> accuracy = {};
  std::map<Symbol, double> field_accuracies = {};
  std::optional<Lattice<Real>> lattice = {};
  std::set<Symbol> equatorial = {};
  std::shared_ptr<const Chart<Real>> chart = {};
  int envelope_order = 0;               ///< the highest time derivative of a term in the frequency domain
  std::optional<Kerr<Real>> kerr = {};  ///< if some terms belong to one black hole
  bool is_frame_named = false;
  std::size_t first_radius = 0;  ///< if the arrays are a part of a file, the index there of their first radius
  std::vector<PointTerm<Real>> points = {};
  std::vector<std::shared_ptr<const SingularField<Real>>> particles = {};
  // A runner that works in parts sets these for the stages of each.
  std::optional<Frame> given_frame = {};  ///< the user's, if `frame` is another that all terms are taken to
  LocalChart<Real> local = {};            ///< one piece of the chart
  std::span<const Real> abscissae = {};   ///< the radial coordinate at each radius, if it is not r

  /// `first` is the index of radii[0] in the arrays.
  void read(const Term<Real>& term, const Kerr<Real>& hole, std::span<const Real> radii, std::size_t first, int order,
            Derivatives<Real>& out) const {
    term.read(hole, given_frame.value_or(frame), {radii, order, frame, true, first, local}, out);
  }

  void add(Term<Real> term) {
    if (frame.domain == Domain::frequency) envelope_order = std::max(envelope_order, term.mode.time_derivative);
    terms.push_back(std::move(term));
  }

  /// Says how large the unknown part of `count` harmonics from l = first on is: [r-derivative][radius]. `like` is a
  /// term of the same field and frequency.
  void add_stand_ins(Term<Real> like, int first, int count, const std::vector<std::vector<Real>>& sizes,
                     std::shared_ptr<const std::vector<Real>> radii) {
    std::vector<Samples<Real>> samples;
    samples.reserve(sizes.size());
    for (const std::vector<Real>& x : sizes) samples.emplace_back(std::vector<Real>(x));
    like.input = std::make_shared<const Arrays<Real>>(std::move(samples), ArrayFacts<Real>{std::move(radii)});
    add(like.standing_in(first, count));
  }

  [[nodiscard]] const SeriesFunction<Real>& scalar(const Symbol& name) const {
    const SeriesFunction<Real>* found = value_at(scalars, name);
    require(found != nullptr, "the source mentions ", name.name, ", which has no value: give one with Inputs::set");
    return *found;
  }

  [[nodiscard]] bool is_empty() const { return terms.empty() && points.empty(); }

  /// For what works on modes alone.
  void require_no_points(const char* user) const {
    if (!points.empty())
      fail(points[0].fields[0].name, " is given at points, but ", user,
           " needs modes: decompose_source gives those of the field, and add_modes takes them");
  }

  [[nodiscard]] bool has_arrays() const {
    return std::any_of(terms.begin(), terms.end(), [](const Term<Real>& x) { return x.arrays() != nullptr; });
  }

  [[nodiscard]] bool has_stand_ins() const {
    return std::any_of(terms.begin(), terms.end(), [](const Term<Real>& x) { return x.stand_ins > 0; });
  }

  [[nodiscard]] bool is_equatorial(const Symbol& field) const {
    return equatorial.contains(field) || equatorial.contains(field.conjugated());
  }

  void require_black_hole(const Kerr<Real>& other) const {
    require(!kerr || (kerr->mass() == other.mass() && kerr->a() == other.a()), "M = ", other.mass(),
            " and a = ", other.a(), " must be those of the radial solutions among the inputs");
  }

  [[nodiscard]] std::optional<double> stated_accuracy(const Symbol& field) const {
    std::optional<double> worst = accuracy;
    if (field_accuracies.empty()) return worst;
    for (const double* own : {value_at(field_accuracies, field), value_at(field_accuracies, field.conjugated())})
      if (own != nullptr) worst = std::max(worst.value_or(0), *own);
    return worst;
  }
};

template <class T>
concept FieldSet = requires(const T& x) { x.conjugate_pairs(); };

}  // namespace detail

/// Callables may be called from several threads at once.
template <RealNumber Real>
class Inputs {
 public:
  Inputs() = default;
  /// Modes in this frame, which is also that of a result.
  explicit Inputs(const Frame& frame) : data_{frame} { data_.is_frame_named = true; }

  [[nodiscard]] const Frame& frame() const { return data_.frame; }  ///< that of the modes
  /// If one has been set.
  [[nodiscard]] const std::optional<Lattice<Real>>& lattice() const { return data_.lattice; }

  /// The labels of what has been added to a field.
  [[nodiscard]] std::vector<Mode<Real>> modes(const ghp::AnyField& field) const {
    std::vector<Mode<Real>> labels;
    for (const detail::Term<Real>& term : data_.terms)
      if (term.field == field.symbol() && !term.only_stands_in()) labels.push_back(term.mode);
    return labels;
  }

  /// Labels all modes by (m, k, n), which then give their frequencies. It comes before the first mode.
  void set_lattice(const Lattice<Real>& lattice) {
    for (const Real& omega : {lattice.phi, lattice.theta, lattice.r})
      detail::require_finite("a fundamental frequency", omega);
    detail::require(frame().domain == Domain::frequency, "a lattice of frequencies needs the frequency domain");
    detail::require(data_.is_empty(), "the lattice must be set before the first mode is added");
    data_.lattice = lattice;
  }

  /// Puts the modes, and the result, on other slices or another radial coordinate. It comes before the first mode.
  void set_chart(const Chart<Real>& chart) {
    detail::require(data_.is_empty(), "the chart must be set before the first mode is added");
    detail::require_valid(chart);
    data_.chart = std::make_shared<const Chart<Real>>(chart);
  }

  /// Adds a mode whose radial part is a generic callable of r, such as [](auto r) { return exp(-r) / r; }. A
  /// RadialMode is taken in the frame of the inputs.
  template <std::invocable<const Taylor<Real>&> Radial>
    requires(!detail::EigenObject<Radial>)
  void add(const ghp::AnyField& field, const Mode<Real>& mode, Radial radial) {
    if constexpr (detail::ModeInAnyFrame<Radial, Real>) {
      const detail::Term<Real> term = checked(field, mode, radial.data());
      const bool is_its_own = term.mode.m == radial.m() && field.boost() == radial.spin_weight() &&
                              abs(term.mode.omega - radial.omega()) <= 1e-6 * abs(radial.omega());
      if (is_its_own) return data_.add(term);
      detail::require(frame() == Frame{Coordinates::boyer_lindquist} && !data_.chart, term.label(),
                      " must have the m = ", radial.m(), ", omega = ", radial.omega(), " and boost weight ",
                      radial.spin_weight(), " of its RadialMode, which set the change of frame");
    }
    add_input(field, mode,
              std::make_shared<const detail::Callable<Real>>([radial = std::move(radial)](const Taylor<Real>& r) {
                return std::vector{detail::as_series<Real>(radial(r), r.order())};
              }));
  }

  /// Adds a mode from its values at the radii of the run, and its r-derivatives: {f, df, d2f}.
  void add(const ghp::AnyField& field, const Mode<Real>& mode, std::vector<Samples<Real>> derivatives) {
    add_arrays(field, mode, std::move(derivatives), {});
  }

  /// Adds f(r, theta) e^(i m azimuth - i omega time), projected on the spherical harmonics up to l = mode.l. What that
  /// drops goes into the error of a result.
  template <std::invocable<const Taylor<Real>&, const Real&> Function>
  void add_function(const ghp::AnyField& field, const Mode<Real>& mode, Function f) {
    detail::Term<Real> term = checked(field, mode, nullptr);
    detail::require(mode.basis == Basis::spherical, "a function of (r, theta) is projected on the spherical basis");
    term.l_first = detail::lowest_l(field.spin_weight(), mode.m);
    term.stand_ins = detail::stand_ins_above;
    term.input = std::make_shared<const detail::Callable<Real>>(
        [f = std::move(f),
         projection = detail::Projection<Real>(field.spin_weight(), mode.m, mode.l)](const Taylor<Real>& r) {
          std::vector<Taylor<Real>> values;
          for (const Real& theta : projection.angles) values.push_back(detail::as_series<Real>(f(r, theta), r.order()));
          return projection(values, r.order(), detail::stand_ins_above);
        },
        detail::InputTraits<Real>{.functions = mode.l + term.stand_ins - term.l_first + 1});
    data_.add(std::move(term));
  }

  /// Gives a constant its value, or a RadialFunction its generic callable of r.
  void set(const ghp::Constant& constant, const Real& value) {
    const detail::Symbol& symbol = *constant.graph()->symbol;
    detail::require_finite(symbol.name.c_str(), value);
    data_.scalars[symbol] = [value](const Taylor<Real>& r) { return Taylor<Real>(value, r.order()); };
  }

  void set(const ghp::ComplexConstant& constant, const Complex<Real>& value) {
    set(constant.real, Real(value.real()));
    set(constant.imag, Real(value.imag()));
  }

  template <std::invocable<const Taylor<Real>&> Radial>
  void set(const ghp::RadialFunction& function, Radial radial) {
    data_.scalars[*function.graph()->symbol] = [radial = std::move(radial)](const Taylor<Real>& r) {
      return detail::as_series<Real>(radial(r), r.order());
    };
  }

  /// A field that the source mentions needs modes, or one of these two declarations.
  void declare_zero(const ghp::AnyField& field) { data_.zeros.insert(field.symbol()); }
  void declare_others_zero() { data_.others_zero = true; }  ///< every field with no modes is zero

  /// y is the conjugate of x. Both are then given for m >= 0 only, and their modes with m < 0 follow.
  void declare_conjugates(const ghp::AnyField& x, const ghp::AnyField& y) {
    detail::require(x.spin() == -y.spin() && x.boost() == y.boost(), x.name(), " of weight ", x.symbol().weight,
                    " cannot be the conjugate of ", y.name(), " of weight ", y.symbol().weight,
                    ": p and q must be exchanged");
    data_.conjugates[x.symbol()] = y.symbol();
    data_.conjugates[y.symbol()] = x.symbol();
  }
  /// A real field or tensor is given for m >= 0 only.
  void declare_real_valued(const ghp::AnyField& field) { declare_conjugates(field, field); }
  template <detail::FieldSet Tensor>
  void declare_real_valued(const Tensor& tensor) {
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
  void set_frequency_resolution(double absolute) {
    detail::require(absolute >= 0 && std::isfinite(absolute), "the frequency resolution ", absolute,
                    " must be finite and not negative");
    data_.frequency_resolution = absolute;
  }

  /// The older names of declare_real_valued and set_frequency_resolution.
  void declare_real(const ghp::AnyField& field) { declare_real_valued(field); }
  template <detail::FieldSet Tensor>
  void declare_real(const Tensor& tensor) {
    declare_real_valued(tensor);
  }
  /// The older name of set_frequency_resolution.
  void set_frequency_tolerance(double absolute) { set_frequency_resolution(absolute); }

  [[nodiscard]] const detail::InputData<Real>& data() const { return data_; }
  [[nodiscard]] detail::InputData<Real>& data() { return data_; }

  /// Adds an input of any kind.
  void add_input(const ghp::AnyField& field, const Mode<Real>& mode,
                 std::shared_ptr<const detail::RadialInput<Real>> input) {
    data_.add(checked(field, mode, std::move(input)));
  }

  void add_arrays(const ghp::AnyField& field, const Mode<Real>& mode, std::vector<Samples<Real>> derivatives,
                  detail::ArrayFacts<Real> facts) {
    detail::Term<Real> term =
        checked(field, mode, std::make_shared<const detail::Arrays<Real>>(std::move(derivatives), std::move(facts)));
    const std::vector<Samples<Real>>& samples = term.arrays()->samples;
    if (samples.empty()) detail::fail(term.label(), " needs at least one array");
    for (const Samples<Real>& x : samples)
      if (x.size() != samples[0].size())
        detail::fail("the arrays of ", term.label(), " must have one length, but have ", samples[0].size(), " and ",
                     x.size());
    data_.add(std::move(term));
  }

  /// A term that is not added yet.
  [[nodiscard]] detail::Term<Real> checked(const ghp::AnyField& field, const Mode<Real>& mode,
                                           std::shared_ptr<const detail::RadialInput<Real>> input) const {
    detail::require_harmonic(field.spin_weight(), mode.l, mode.m);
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
    detail::Term<Real> term{field.symbol(), mode, std::move(input), mode.l};
    if (data_.lattice)
      term.mode.omega = omega_on_lattice(mode);
    else
      detail::require(mode.k == 0 && mode.n == 0, "k = ", mode.k, " and n = ", mode.n, " need Inputs::set_lattice");
    return term;
  }

 private:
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
