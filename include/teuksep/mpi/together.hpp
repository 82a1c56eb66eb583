// Collective steps in which an exception on one rank becomes the same exception on all, so that none is left waiting.
#pragma once

#include <mpi.h>

#include <algorithm>
#include <concepts>
#include <cstdint>

#include "teuksep/core/error.hpp"

namespace teuksep {

namespace detail {

struct Ranks {
  int rank = 0, size = 1;

  explicit Ranks(MPI_Comm comm) {
    int started = 0;
    MPI_Initialized(&started);
    require(started != 0, "MPI_Init_thread must be called before teuksep::mpi is used");
    MPI_Comm_rank(comm, &rank);
    MPI_Comm_size(comm, &size);
  }
};

inline void broadcast_bytes(std::string& bytes, int root, MPI_Comm comm) {
  std::uint64_t size = bytes.size();
  MPI_Bcast(&size, 1, MPI_UINT64_T, root, comm);
  bytes.resize(size);
  constexpr std::uint64_t most = 1U << 30U;
  for (std::uint64_t at = 0; at < size; at += most)
    MPI_Bcast(&bytes[at], static_cast<int>(std::min(most, size - at)), MPI_BYTE, root, comm);
}

}  // namespace detail

namespace mpi {

/// Whether MPI provides MPI_THREAD_FUNNELED or more, which a run on several threads needs.
inline bool allows_threads() {
  const detail::Ranks started(MPI_COMM_SELF);
  int level = MPI_THREAD_SINGLE;
  MPI_Query_thread(&level);
  return level >= MPI_THREAD_FUNNELED;
}

/// Every rank calls this. If the action throws on any, all throw the error of the lowest such rank.
template <std::invocable Action>
void together(MPI_Comm comm, const Action& action) {
  const detail::Ranks ranks(comm);
  std::string error;  // a letter for the type, and the message
  const auto note = [&](char type, const char* what) {
    error = detail::concatenate(type, "rank ", ranks.rank, ": ", what);
  };
  try {
    action();
  } catch (const InvalidInput& x) {
    note('I', x.what());
  } catch (const NotConverged& x) {
    note('N', x.what());
  } catch (const Cancelled& x) {
    note('C', x.what());
  } catch (const std::exception& x) {
    note('E', x.what());
  } catch (...) {
    note('E', "an exception of unknown type");
  }
  int first = error.empty() ? ranks.size : ranks.rank;
  MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, comm);
  if (first == ranks.size) return;
  detail::broadcast_bytes(error, first, comm);
  if (error[0] == 'I') throw InvalidInput(error.substr(1));
  if (error[0] == 'N') throw NotConverged(error.substr(1));
  if (error[0] == 'C') throw Cancelled(error.substr(1));
  throw std::runtime_error(error.substr(1));
}

}  // namespace mpi
}  // namespace teuksep
