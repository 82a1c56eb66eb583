// Reads the modes of T or h from HDF5 and writes a master source, a block of radii at a time.
#include "../common/blocks.hpp"
#include "job.hpp"
#include "output.hpp"

namespace {

template <teuksep::RealNumber Real>
void separate(const example::Arguments& arguments, const example::Ranks& ranks) {
  example::Blocks<Real> blocks(arguments, ranks);
  std::unique_ptr<example::Job<Real>> job;
  ranks.together([&] {
    if (ranks.rank == 0) example::check_outputs(arguments);
    job = std::make_unique<example::Job<Real>>(arguments, blocks.threads(), blocks.progress(), blocks.warn_once(),
                                               teuksep::print_warning);
    if (job->radii().empty()) throw std::invalid_argument(arguments.file(0) + " must have at least one radius");
    if (job->run({}).frequencies().empty())
      throw std::invalid_argument("the source has no modes within --m-min, --m-max and --l-max");
    if (ranks.rank == 0)
      blocks.writer = std::make_unique<teuksep::io::ModeWriter<Real>>(example::open_output(arguments, job->file()));
  });
  const Real tail = blocks.write(job->radii().size(), [&](teuksep::IndexRange range) { return job->run(range); });
  const double dropped = ranks.largest(static_cast<double>(job->file().dropped().value_or(-1)));
  if (!blocks.writer) return;
  if (arguments.has("--csv"))
    teuksep::io::write_csv(arguments.text("--csv"), teuksep::io::read_modes<Real>(arguments.file(1)));
  std::cout << "wrote " << job->radii().size() << " radii to " << arguments.file(1)
            << "; the largest relative tail above l_max in this run is " << std::setprecision(2)
            << static_cast<double>(tail) << '\n';
  if (dropped >= 0)
    std::cout << "the projection from the grid of angles dropped at most " << dropped << " of a field\n";
  blocks.report_worst_error(job->radii());
}

}  // namespace

int example::run_on_ranks(int argc, char** argv, const Ranks& ranks) {
  const example::Usage usage{
      "separate INPUT.h5 OUTPUT.h5 [flags]\nWrites a Teukolsky master source. The layout of both files is in "
      "docs/files.md.\n"
      "An interrupted run resumes when the same command is given again.",
      2,
      {{"--source", "first", "first (from T), second (from h or Hertz potentials) or second+matter (from h and T)"},
       {"--spin-weight", "-2", "-2 or 2", "--spin"},
       {"--l-max", "10", "the last l of the result"},
       {"--m-min", "", "the least m of the result"},
       {"--m-max", "", "the greatest m of the result"},
       {"--k-min", "", "the least k of the result, on a lattice"},
       {"--k-max", "", "the greatest k"},
       {"--n-min", "", "the least n"},
       {"--n-max", "", "the greatest n"},
       {"--derivatives", "", "also store this many radial derivatives of the result"},
       {"--slow-time", "",
        "store only the first slow-time correction, for these rates of Omega_phi[,Omega_theta,Omega_r]"},
       {"--basis", "spheroidal", "spheroidal or spherical"},
       {"--order", "8", "the accuracy of the differences that supply missing r-derivatives"},
       {"--chebyshev", "no", "each piece of the grid is a Chebyshev grid: differentiate spectrally"},
       example::precision_flag,
       {"--accuracy", "", "the relative error of the input values, if they are not right to their last bits"},
       {"--frequency-resolution", "", "frequencies within this distance are one; unless set, their digits decide",
        "--frequency-tolerance"},
       {"--max-error", "", "fail where the estimated relative error is above this", "--tolerance"},
       {"--no-estimate", "no", "store no error estimate, which saves time"},
       {"--block", "128", "the radii that a process holds at a time"},
       example::threads_flag,
       {"--csv", "", "also write the result to this CSV file"}}};
  return example::run_together(argc, argv, usage, ranks, [&](const example::Arguments& arguments) {
    example::with_precision(arguments, [&]<class Real>() { separate<Real>(arguments, ranks); });
  });
}
