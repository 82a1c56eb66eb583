// The processes of a job. This is a single one, and main_mpi.cpp has those of MPI.
#pragma once

#include <functional>
#include <teuksep/core/index_range.hpp>
#include <teuksep/pipeline/modes.hpp>

namespace example {

class Ranks {
 public:
  template <teuksep::RealNumber Real>
  using Part = const teuksep::Modes<Real>&;
  using Wide = teuksep::DoubleDouble;
  using Mp50 = boost::multiprecision::cpp_bin_float_50;

  Ranks() = default;
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;
  virtual ~Ranks() = default;

  int rank = 0;
  int size = 1;
  bool allows_threads = true;

  virtual void together(const std::function<void()>& action) const { action(); }
  [[nodiscard]] virtual teuksep::IndexRange share(teuksep::IndexRange all) const { return all; }
  [[nodiscard]] virtual std::uint64_t from_first(std::uint64_t value) const { return value; }
  [[nodiscard]] virtual double largest(double value) const { return value; }
  [[nodiscard]] virtual teuksep::Modes<double> gather(Part<double> part) const { return part; }
  [[nodiscard]] virtual teuksep::Modes<Wide> gather(Part<Wide> part) const { return part; }
  [[nodiscard]] virtual teuksep::Modes<Mp50> gather(Part<Mp50> part) const { return part; }
};

/// The whole of a program that runs on ranks. main.cpp or main_mpi.cpp is linked to it.
int run_on_ranks(int argc, char** argv, const Ranks& ranks);

}  // namespace example
