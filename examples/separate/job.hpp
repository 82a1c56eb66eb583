// One file of inputs, and the plan that the flags ask for.
#pragma once

#include <teuksep/io.hpp>
#include <teuksep/teuksep.hpp>

#include "../common/arguments.hpp"
#include "../common/potentials.hpp"

namespace example {

template <teuksep::RealNumber Real>
class Job {
 public:
  using Progress = std::function<bool(std::size_t, std::size_t)>;

  /// `first` hears of the file and the plan, which are alike on all ranks, and `own` of this rank's radii.
  Job(const Arguments& arguments, int threads, const Progress& progress, const teuksep::WarningHandler& first,
      const teuksep::WarningHandler& own)
      : arguments_(arguments),
        warn_(first),
        file_(arguments.file(0), first),
        differences_{arguments.integer("--order"), arguments.has("--chebyshev")},
        plan_(make_plan(threads, progress)) {
    warn_ = own;
  }
  Job(const Job&) = delete;
  Job& operator=(const Job&) = delete;
  ~Job() = default;

  [[nodiscard]] const teuksep::io::InputFile<Real>& file() const { return file_; }
  [[nodiscard]] const std::vector<Real>& radii() const { return file_.radii(); }

  /// Reads only the radii that the range needs. A run warns only if none before it has.
  [[nodiscard]] teuksep::Modes<Real> run(teuksep::IndexRange range) const {
    const teuksep::IndexRange window = window_of(range);
    return plan_.run(read(window), std::span(radii()).subspan(window.first, window.count),
                     {range.first - window.first, range.count});
  }

 private:
  /// With smaller blocks, the radii that the estimate would rerun cannot be held.
  [[nodiscard]] bool reruns_all() const { return std::cmp_less(arguments_.integer("--block"), teuksep::rerun_spacing); }

  [[nodiscard]] teuksep::IndexRange window_of(teuksep::IndexRange range) const {
    if (!reruns_all() && range.count > 0) {
      constexpr std::size_t spacing = teuksep::rerun_spacing;
      const std::size_t first = range.first / spacing * spacing;
      const std::size_t end = (range.first + range.count + spacing - 1) / spacing * spacing + teuksep::radii_alignment;
      range = {first, std::min(end, radii().size()) - first};
    }
    try {
      const teuksep::IndexRange window = teuksep::stencil_window<Real>(radii(), range, differences_);
      // A chart has to see both radii of a join to tell its sides apart.
      const std::size_t margin = file_.has_chart() ? 3 : 0;
      const std::size_t first = window.first - std::min(margin, window.first);
      return {first, std::min(window.first + window.count + margin, radii().size()) - first};
    } catch (
        const teuksep::InvalidInput&) {  // radii need an order only if they are differenced, and then the run says so
      return {0, radii().size()};
    }
  }

  [[nodiscard]] teuksep::Inputs<Real> read(teuksep::IndexRange range) const {
    std::vector<teuksep::ghp::AnyField> fields = h_.components();
    for (const teuksep::ghp::AnyField& field : t_.components()) fields.push_back(field);
    fields.insert(fields.end(), {potentials_.of("irg"), potentials_.of("org")});
    teuksep::Inputs<Real> inputs = file_.read(fields, range);
    for (const teuksep::ghp::AnyField& potential : {potentials_.of("irg"), potentials_.of("org")})
      for (const teuksep::Mode<Real>& mode : inputs.modes(potential))
        if (mode.basis == teuksep::Basis::spherical && !std::exchange(has_warned_, true) && warn_)
          warn_(arguments_.file(0) + " has " + potential.name() +
                " in spherical harmonics. For modes of a Teukolsky code, give it the attribute solves = \"hertz\"");
    inputs.allow_differences(differences_);
    if (arguments_.has("--accuracy")) inputs.set_accuracy(arguments_.real("--accuracy"));
    if (arguments_.has("--frequency-resolution"))
      inputs.set_frequency_resolution(arguments_.real("--frequency-resolution"));
    return arguments_.has("--slow-time") ? slow_time_inputs(file_.kerr(), inputs, omega_rate()) : inputs;
  }

  [[nodiscard]] teuksep::FrequencyRate<Real> omega_rate() const {
    std::vector<Real> rates = arguments_.reals<Real>("--slow-time");
    if (arguments_.text("--source") != "first" || (rates.size() != 1 && rates.size() != 3))
      throw std::invalid_argument(
          "--slow-time needs --source first, and the rate of Omega_phi or those of Omega_phi, Omega_theta and Omega_r");
    rates.resize(3);
    return [lattice = teuksep::Lattice<Real>{rates[0], rates[1], rates[2]}](const teuksep::Mode<Real>& x) {
      return teuksep::Complex<Real>(lattice.omega({x.m, x.k, x.n}));
    };
  }

  [[nodiscard]] std::function<bool(int, int, int)> wanted_labels() const {
    const std::array flags{"--k-min", "--k-max", "--n-min", "--n-max"};
    std::array<int, 4> bounds{};
    for (int j = 0; j < 4; ++j)
      bounds[j] = arguments_.has(flags[j]) ? arguments_.integer(flags[j])
                                           : (j % 2 == 0 ? -1 : 1) * std::numeric_limits<int>::max();
    if (std::none_of(flags.begin(), flags.end(), [&](const char* flag) { return arguments_.has(flag); }))
      return nullptr;
    if (!read({}).lattice()) throw std::invalid_argument("bounds on k and n need a file with a lattice");
    return [=](int, int k, int n) { return bounds[0] <= k && k <= bounds[1] && bounds[2] <= n && n <= bounds[3]; };
  }

  [[nodiscard]] bool holds(const char* prefix) const {
    const std::vector<std::string> names = file_.field_names();
    return std::any_of(names.begin(), names.end(), [&](const std::string& x) { return (x + '_').starts_with(prefix); });
  }

  /// The sum of the file's components and of what its Hertz potentials give.
  [[nodiscard]] teuksep::ghp::Tensor<2> metric() const {
    if (!holds("irg") && !holds("org")) return h_;
    const teuksep::ghp::Tensor<2> h = potentials_.metric(holds("irg"), holds("org"));
    return holds("h_") ? h + h_ : h;
  }

  /// Each source reads T, h or both.
  void check_fields(const std::string& source) const {
    const bool has_h = holds("h_") || holds("irg") || holds("org");
    const std::string& name = arguments_.file(0);
    if (source == "first" && has_h && !holds("T_"))
      throw std::invalid_argument(name + " holds h and no T, so it needs --source second");
    if (source == "second" && holds("T_") && !has_h)
      throw std::invalid_argument(name + " holds T and no h, so it needs --source first");
    if (source != "second+matter" && has_h && holds("T_"))
      warn_(name + " holds both h and T, but --source " + source + " ignores " + (source == "first" ? "h" : "T") +
            ". --source second+matter takes both");
  }

  template <int Spin>
  [[nodiscard]] teuksep::ghp::Expression<2 * Spin, 0> source(const std::string& name) const {
    if (name == "first") return teuksep::ghp::master_source<Spin>(t_);
    return name == "second" ? teuksep::ghp::second_order_source<Spin>(metric())
                            : teuksep::ghp::second_order_source<Spin>(metric(), t_);
  }

  [[nodiscard]] teuksep::Plan<Real> make_plan(int threads, const Progress& progress) {
    const Arguments& arguments = arguments_;
    const int m_min = arguments.has("--m-min") ? arguments.integer("--m-min") : -teuksep::limits::l;
    const int m_max = arguments.has("--m-max") ? arguments.integer("--m-max") : teuksep::limits::l;
    const teuksep::Options<Real> options{
        .l_max = arguments.integer("--l-max"),
        .basis = arguments.choice("--basis", {"spheroidal", "spherical"}) == "spherical" ? teuksep::Basis::spherical
                                                                                         : teuksep::Basis::spheroidal,
        .only = [=](int m, const teuksep::Complex<Real>&) { return m_min <= m && m <= m_max; },
        .threads = threads,
        .progress = progress,
        .warn =
            [this](const std::string& message) {
              if (warn_) std::exchange(warn_, {})(message);
            },
        .estimate_error = !arguments.has("--no-estimate"),
        .only_labels = wanted_labels(),
        .derivatives = arguments.has("--derivatives") ? arguments.integer("--derivatives") : 0,
        .max_error = arguments.has("--max-error") ? std::optional(arguments.real("--max-error")) : std::nullopt,
        .rerun_all = reruns_all()};
    const std::string& name = arguments.choice("--source", {"first", "second", "second+matter"});
    check_fields(name);
    if (arguments.choice("--spin-weight", {"-2", "2", "+2"}) == "-2")
      return {source<-2>(name), file_.kerr(), read({}), options};
    return {source<2>(name), file_.kerr(), read({}), options};
  }

  const Arguments& arguments_;
  teuksep::WarningHandler warn_;
  teuksep::ghp::SymmetricField h_{"h"}, t_{"T"};
  mutable bool has_warned_ = false;  // of a potential
  HertzPotentials potentials_;
  teuksep::io::InputFile<Real> file_;
  teuksep::Differences differences_;
  teuksep::Plan<Real> plan_;
};

}  // namespace example
