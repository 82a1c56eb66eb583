// A source that is written to HDF5 a block of radii at a time, by all ranks together, and can be resumed.
#pragma once

#include <hdf5.h>

#include <csignal>
#include <iomanip>
#include <iostream>
#include <memory>
#include <teuksep/io.hpp>

#include "arguments.hpp"
#include "progress.hpp"
#include "ranks.hpp"

namespace example {

inline const Flag threads_flag{"--threads", "0", "threads a process; 0 leaves it to OpenMP"};

template <teuksep::RealNumber Real>
class Blocks {
 public:
  /// It reads the flags --block and --threads.
  Blocks(const Arguments& arguments, const Ranks& ranks) : ranks_(ranks), threads_(arguments.integer("--threads")) {
    const std::size_t unit = teuksep::radii_alignment;
    block_ = (arguments.integer("--block", 1, teuksep::limits::radii) + unit - 1) / unit * unit * ranks.size;
    if (ranks.allows_threads || threads_ == 1) return;
    threads_ = 1;
    warn_once()("this MPI library allows no threads, so each rank runs on one");
  }

  [[nodiscard]] int threads() const { return threads_; }

  /// For what is alike on all ranks.
  [[nodiscard]] teuksep::WarningHandler warn_once() const {
    return [this](const std::string& message) {
      if (ranks_.rank == 0) teuksep::print_warning(message);
    };
  }

  [[nodiscard]] std::function<bool(std::size_t, std::size_t)> progress() const {
    return [this](std::size_t finished, std::size_t) {
      if (ranks_.rank == 0) draw_progress(std::min(total_, done_ + finished * ranks_.size), total_, "radii");
      return true;
    };
  }

  /// Runs what the file still lacks. Returns the largest relative tail of that.
  Real write(std::size_t total, const std::function<teuksep::Modes<Real>(teuksep::IndexRange)>& run) {
    total_ = total;
    done_ = ranks_.from_first(writer ? writer->done() : 0);
    if (writer && done_ > 0) std::cerr << "resuming after " << done_ << " of " << total << " radii\n";
    Real tail = 0;
    while (done_ < total) {
      const teuksep::IndexRange range{done_, std::min(block_, total - done_)};
      std::vector<teuksep::Modes<Real>> part;
      ranks_.together([&] { part.push_back(run(ranks_.share(range))); });
      const teuksep::Modes<Real> modes = ranks_.gather(part[0]);
      ranks_.together([&] { writer ? writer->append(modes) : void(); });
      tail = std::max(tail, modes.relative_tail());
      done_ += range.count;
    }
    if (writer) end_progress();
    return tail;
  }

  void report_worst_error(const std::vector<Real>& radii) const {
    const std::vector<Real>& errors = writer->relative_errors();
    if (errors.empty()) return;
    const auto worst = std::max_element(errors.begin(), errors.end());
    std::cout << "the largest estimated relative error is " << std::setprecision(2) << static_cast<double>(*worst)
              << ", at r = " << std::setprecision(10) << static_cast<double>(radii[worst - errors.begin()]) << '\n';
  }

  std::unique_ptr<teuksep::io::ModeWriter<Real>> writer;  ///< which the first rank alone sets

 private:
  const Ranks& ranks_;
  int threads_;
  std::size_t block_ = 0, done_ = 0, total_ = 0;
};

/// As example::run, on each rank.
inline int run_together(int argc, char** argv, const Usage& usage, const Ranks& ranks,
                        const std::function<void(const Arguments&)>& body) {
  // A write can fail though its space was reserved. HDF5 then crashes in its own clean-up, which is not needed here.
  H5dont_atexit();
  std::signal(SIGXFSZ, SIG_IGN);  // a limit on the size of files becomes an error with a message
  if (ranks.rank != 0) {          // every rank gets the same error, so one speaks
    std::cout.rdbuf(nullptr);
    std::cerr.rdbuf(nullptr);
  }
  const int status = run(argc, argv, usage, body);
  return ranks.rank == 0 ? status : 0;
}

}  // namespace example
