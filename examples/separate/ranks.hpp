// The processes of the job: MPI ranks in separate_mpi, and a single one in separate.
#pragma once

#include <functional>
#include <teuksep/pipeline/plan.hpp>

#ifdef TEUKSEP_EXAMPLE_MPI
#include <teuksep/mpi.hpp>
#endif

namespace example {

class Ranks {
 public:
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;

  int rank = 0;
  int size = 1;
  bool allows_threads = true;

#ifdef TEUKSEP_EXAMPLE_MPI
  Ranks() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    allows_threads = teuksep::mpi::allows_threads();
  }
  ~Ranks() { MPI_Finalize(); }

  static void together(const std::function<void()>& action) { teuksep::mpi::together(MPI_COMM_WORLD, action); }
  static teuksep::IndexRange share(teuksep::IndexRange all) { return teuksep::mpi::share(all); }
  static std::uint64_t from_first(std::uint64_t value) {
    MPI_Bcast(&value, 1, MPI_UINT64_T, 0, MPI_COMM_WORLD);
    return value;
  }
  template <teuksep::RealNumber Real>
  static teuksep::Modes<Real> gather(const teuksep::Modes<Real>& part) {
    return teuksep::mpi::gather(part);
  }
#else
  Ranks() = default;
  ~Ranks() = default;

  static void together(const std::function<void()>& action) { action(); }
  static teuksep::IndexRange share(teuksep::IndexRange all) { return all; }
  static std::uint64_t from_first(std::uint64_t value) { return value; }
  template <teuksep::RealNumber Real>
  static teuksep::Modes<Real> gather(const teuksep::Modes<Real>& part) {
    return part;
  }
#endif
};

}  // namespace example
