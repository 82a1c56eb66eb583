// The second-order source of a particle on a circular orbit, from the horizon to far away, written to HDF5.
#include <cmath>
#include <teuksep/teuksep.hpp>

#include "common/blocks.hpp"

namespace self_force_source {

using namespace teuksep;

/// Half of the radii are even in ln((r - r+) / (r0 - r)), and half in ln(r - r0).
template <RealNumber Real>
std::vector<Real> radii_of(const example::Arguments& arguments, const Geodesic<Real>& orbit) {
  if (arguments.has("--radii")) return arguments.reals<Real>("--radii");
  const auto horizon = static_cast<double>(orbit.kerr().outer_horizon());
  const auto r0 = static_cast<double>(orbit.p());
  const double gap = arguments.real("--gap");
  const double last = arguments.real("--r-max");
  if (!(gap > 0 && 2 * gap < r0 - horizon && last > r0 + gap))
    throw std::invalid_argument("--gap must be positive and below (r0 - r+) / 2, and --r-max must be above r0 + gap");
  const int count = arguments.integer("--count", 4, limits::radii);
  const int inside = count / 2;
  std::vector<Real> radii;
  radii.reserve(count);
  for (int k = 0; k < inside; ++k)
    radii.emplace_back(horizon + (r0 - horizon) / (1 + std::pow((r0 - horizon) / gap - 1, 1 - 2.0 * k / (inside - 1))));
  for (int k = 0; k < count - inside; ++k)
    radii.emplace_back(r0 + gap * std::pow((last - r0) / gap, k / (count - inside - 1.0)));
  return radii;
}

template <int Spin, RealNumber Real>
Plan<Real> plan_for(const ParticleField<Real>& field, const std::optional<int>& order, const Options<Real>& options,
                    Inputs<Real>& inputs) {
  const Kerr<Real>& kerr = field.orbit().kerr();
  if (field.is_scalar()) {
    const ghp::Field<0, 0> phi("Phi");
    add_particle_field(inputs, phi, field, order);
    return {ghp::master_source<Spin>(ghp::scalar_stress_energy(phi, 0)), kerr, inputs, options};
  }
  const ghp::SymmetricField h("h");
  add_particle_field(inputs, h, field, order);
  return {ghp::second_order_source<Spin>(h), kerr, inputs, options};
}

/// Each rank computes the field for itself.
template <RealNumber Real>
void write_source(const example::Arguments& arguments, const example::Usage& usage, const example::Ranks& ranks) {
  example::Blocks<Real> blocks(arguments, ranks);
  const auto orbit = Geodesic<Real>::circular({1, arguments.real<Real>("--a")}, arguments.real<Real>("--r0"));
  const std::vector<Real> radii = radii_of(arguments, orbit);
  const std::string& frame = arguments.choice("--coordinates", {"boyer_lindquist", "outgoing", "ingoing"});
  Inputs<Real> inputs(frame == "ingoing"
                          ? Frame{Coordinates::ingoing, Tetrad::hartle_hawking}
                          : Frame{frame == "outgoing" ? Coordinates::outgoing : Coordinates::boyer_lindquist});
  const bool is_spherical = arguments.choice("--basis", {"spheroidal", "spherical"}) == "spherical";
  const Options<Real> options{
      .l_max = arguments.integer("--l-max", 2, limits::field_l),
      .basis = is_spherical ? Basis::spherical : Basis::spheroidal,
      .threads = blocks.threads(),
      .progress = blocks.progress(),
      .estimate_error = true,
      .max_error = arguments.has("--max-error") ? std::optional(arguments.real("--max-error")) : std::nullopt,
      .rerun_all = true};
  const bool is_for_psi4 = arguments.choice("--spin-weight", {"-2", "2", "+2"}) == "-2";
  const auto order =
      arguments.has("--puncture-order") ? std::optional(arguments.integer("--puncture-order")) : std::nullopt;
  std::vector<Plan<Real>> plan;
  ranks.together([&] {
    // A partial result is taken up only by a run with the same flags.
    std::string run = "self_force_source";
    for (const example::Flag& flag : usage.flags)
      if (flag.name != "--threads" && flag.name != "--block") run += ' ' + flag.name + '=' + arguments.text(flag.name);
    if (ranks.rank == 0)
      blocks.writer = std::make_unique<io::ModeWriter<Real>>(io::checked_output_path(arguments.file(0)), radii, run);
    const auto progress = [&](std::size_t done, std::size_t total) {
      if (ranks.rank == 0) example::draw_progress(done, total, "modes of the field");
      return true;
    };
    const ParticleField<Real> field(orbit, arguments.has("--charge") ? 0 : 2, arguments.integer("--field-l-max"),
                                    {.threads = blocks.threads(), .progress = progress, .warn = blocks.warn_once()});
    plan.push_back(is_for_psi4 ? plan_for<-2>(field, order, options, inputs)
                               : plan_for<2>(field, order, options, inputs));
  });
  blocks.write(radii.size(), [&](IndexRange range) { return plan[0].run(inputs, radii, range); });
  if (!blocks.writer) return;
  std::cout << "wrote " << radii.size() << " radii to " << arguments.file(0) << '\n';
  blocks.report_worst_error(radii);
}

}  // namespace self_force_source

int example::run_on_ranks(int argc, char** argv, const Ranks& ranks) {
  const Usage usage{
      "self_force_source OUTPUT.h5 [flags]\nWrites the second-order master source of a unit mass on a circular "
      "equatorial orbit, in the Lorenz gauge, with M = 1.\nAn interrupted run resumes when the same command is given "
      "again.",
      1,
      {{"--a", "0.9", "the spin of the hole; a negative one makes the orbit retrograde"},
       {"--r0", "6", "the radius of the orbit"},
       {"--charge", "no", "take a scalar charge and its stress-energy in place of a mass"},
       {"--spin-weight", "-2", "-2 or 2"},
       {"--l-max", "10", "the last l of the result"},
       {"--field-l-max", "30", "the last l of the first-order field"},
       {"--puncture-order", "", "follows from --field-l-max unless it is set; 0 gives the plain sum"},
       {"--count", "200", "the radii, which crowd towards the horizon and the orbit"},
       {"--gap", "1e-3", "their least distance from either"},
       {"--r-max", "1000", "the last of them"},
       {"--radii", "", "a list of radii with commas, in place of those"},
       {"--coordinates", "boyer_lindquist", "boyer_lindquist, outgoing, or ingoing with the Hartle-Hawking tetrad"},
       {"--basis", "spheroidal", "spheroidal or spherical"},
       {"--precision", "double", "double or dd (32 digits)"},
       {"--max-error", "", "fail where the estimated relative error is above this, and work no finer than that needs"},
       {"--block", "32", "the radii that a process does between two writes"},
       threads_flag}};
  return run_together(argc, argv, usage, ranks, [&](const Arguments& arguments) {
    if (arguments.choice("--precision", {"double", "dd"}) == "dd")
      self_force_source::write_source<teuksep::DoubleDouble>(arguments, usage, ranks);
    else
      self_force_source::write_source<double>(arguments, usage, ranks);
  });
}
