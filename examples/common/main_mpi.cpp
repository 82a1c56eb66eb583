// A program of ranks.hpp, on the ranks of MPI.
#include <teuksep/mpi.hpp>

#include "ranks.hpp"

namespace example {

class MpiRanks final : public Ranks {
 public:
  MpiRanks() {
    int provided = 0;
    MPI_Init_thread(nullptr, nullptr, MPI_THREAD_FUNNELED, &provided);
    MPI_Comm_rank(MPI_COMM_WORLD, &rank);
    MPI_Comm_size(MPI_COMM_WORLD, &size);
    allows_threads = teuksep::mpi::allows_threads();
  }
  MpiRanks(const MpiRanks&) = delete;
  MpiRanks& operator=(const MpiRanks&) = delete;
  ~MpiRanks() override { MPI_Finalize(); }

  void together(const std::function<void()>& action) const override { teuksep::mpi::together(MPI_COMM_WORLD, action); }
  [[nodiscard]] teuksep::IndexRange share(teuksep::IndexRange all) const override { return teuksep::mpi::share(all); }
  [[nodiscard]] std::uint64_t from_first(std::uint64_t value) const override {
    MPI_Bcast(&value, 1, MPI_UINT64_T, 0, MPI_COMM_WORLD);
    return value;
  }
  [[nodiscard]] double largest(double value) const override {
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
    return value;
  }
  [[nodiscard]] teuksep::Modes<double> gather(Part<double> part) const override { return teuksep::mpi::gather(part); }
  [[nodiscard]] teuksep::Modes<Wide> gather(Part<Wide> part) const override { return teuksep::mpi::gather(part); }
  [[nodiscard]] teuksep::Modes<Mp50> gather(Part<Mp50> part) const override { return teuksep::mpi::gather(part); }
};

}  // namespace example

int main(int argc, char** argv) { return example::run_on_ranks(argc, argv, example::MpiRanks()); }
