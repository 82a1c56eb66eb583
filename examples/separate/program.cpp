// Reads the modes of T or h from HDF5 and writes a master source, a block of radii at a time.
#include <csignal>

#include "../common/progress.hpp"
#include "job.hpp"
#include "output.hpp"
#include "ranks.hpp"

namespace {

using example::Ranks;

template <teuksep::RealNumber Real>
void report_worst_error(const std::vector<Real>& errors, const std::vector<Real>& radii) {
  if (errors.empty()) return;
  const auto worst = std::max_element(errors.begin(), errors.end());
  std::cout << "the largest estimated relative error is " << std::setprecision(2) << static_cast<double>(*worst)
            << ", at r = " << std::setprecision(10) << static_cast<double>(radii[worst - errors.begin()]) << '\n';
}

template <teuksep::RealNumber Real>
void separate(const example::Arguments& arguments, const Ranks& ranks) {
  const std::size_t unit = teuksep::radii_alignment;
  const std::size_t block =
      (arguments.integer("--block", 1, teuksep::limits::radii) + unit - 1) / unit * unit * ranks.size;
  std::size_t done = 0;
  std::size_t total = 0;
  std::unique_ptr<example::Job<Real>> job;
  std::unique_ptr<teuksep::io::ModeWriter<Real>> writer;
  ranks.together([&] {
    if (ranks.rank == 0) example::check_outputs(arguments);
    const teuksep::WarningHandler first = [&](const std::string& message) {
      if (ranks.rank == 0) teuksep::print_warning(message);
    };
    const int threads = ranks.allows_threads ? arguments.integer("--threads") : 1;
    if (threads != arguments.integer("--threads"))
      first("this MPI library allows no threads, so each rank runs on one");
    const auto progress = [&](std::size_t finished, std::size_t) {
      if (ranks.rank == 0) example::draw_progress(std::min(total, done + finished * ranks.size), total, "radii");
      return true;
    };
    job = std::make_unique<example::Job<Real>>(arguments, threads, progress, first, teuksep::print_warning);
    total = job->radii().size();
    if (total == 0) throw std::invalid_argument(arguments.file(0) + " must have at least one radius");
    if (job->run({}).frequencies().empty())
      throw std::invalid_argument("the source has no modes within --m-min, --m-max and --l-max");
    if (ranks.rank == 0)
      writer = std::make_unique<teuksep::io::ModeWriter<Real>>(example::open_output(arguments, job->file()));
  });
  done = ranks.from_first(writer ? writer->done() : 0);
  if (writer && done > 0) std::cerr << "resuming after " << done << " of " << total << " radii\n";
  Real tail = 0;
  while (done < total) {
    const teuksep::IndexRange range{done, std::min(block, total - done)};
    std::vector<teuksep::Modes<Real>> part;
    ranks.together([&] { part.push_back(job->run(ranks.share(range))); });
    const teuksep::Modes<Real> modes = ranks.gather(part[0]);
    ranks.together([&] { writer ? writer->append(modes) : void(); });
    tail = std::max(tail, modes.relative_tail());
    done += range.count;
  }
  const double dropped = ranks.largest(static_cast<double>(job->file().dropped().value_or(-1)));
  if (!writer) return;
  example::end_progress();
  if (arguments.has("--csv"))
    teuksep::io::write_csv(arguments.text("--csv"), teuksep::io::read_modes<Real>(arguments.file(1)));
  std::cout << "wrote " << total << " radii to " << arguments.file(1)
            << "; the largest relative tail above l_max in this run is " << std::setprecision(2)
            << static_cast<double>(tail) << '\n';
  if (dropped >= 0)
    std::cout << "the projection from the grid of angles dropped at most " << dropped << " of a field\n";
  report_worst_error(writer->relative_errors(), job->radii());
}

}  // namespace

int example::run_separate(int argc, char** argv, const Ranks& ranks) {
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
       {"--threads", "0", "threads a process; 0 leaves it to OpenMP"},
       {"--csv", "", "also write the result to this CSV file"}}};
  // A write can fail though its space was reserved. HDF5 then crashes in its own clean-up, which is not needed here.
  H5dont_atexit();
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on the size of files becomes an error with a message
  if (ranks.rank != 0) {          // every rank gets the same error, so one speaks
    std::cout.rdbuf(nullptr);
    std::cerr.rdbuf(nullptr);
  }
  const int status = example::run(argc, argv, usage, [&](const example::Arguments& arguments) {
    example::with_precision(arguments, [&]<class Real>() { separate<Real>(arguments, ranks); });
  });
  return ranks.rank == 0 ? status : 0;
}
