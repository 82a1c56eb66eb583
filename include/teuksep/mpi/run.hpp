// Shares radii among ranks. The result has the same bits for any number of them.
#pragma once

#include "teuksep/core/decimal.hpp"
#include "teuksep/mpi/together.hpp"
#include "teuksep/pipeline/plan.hpp"

namespace teuksep {

namespace detail {

template <class Real>
inline constexpr bool is_plain_data = std::floating_point<Real> || std::same_as<Real, DoubleDouble>;

template <class Real>
void encode(const Real& x, std::string& bytes) {
  if constexpr (is_plain_data<Real>)
    bytes.append(static_cast<const char*>(static_cast<const void*>(&x)), sizeof x);
  else
    bytes += to_decimal(x) + ' ';
}

template <class Real>
Real decode(std::string_view& bytes) {
  Real x = 0;
  const std::size_t size = is_plain_data<Real> ? sizeof x : bytes.find(' ') + 1;
  if constexpr (is_plain_data<Real>)
    std::memcpy(static_cast<void*>(&x), bytes.data(), size);
  else
    x = bytes.starts_with("inf") ? std::numeric_limits<Real>::infinity()
                                 : from_decimal<Real>(bytes.substr(0, size - 1));
  bytes.remove_prefix(size);
  return x;
}

/// Calls visit(number) for each real and complex number that a result holds at one radius.
template <class Data, class Visit>
void visit_column(Data& data, std::size_t column, const Visit& visit) {
  for (auto& derivative : data.derivatives) visit_column(derivative, column, visit);
  visit(data.radii[column]);
  visit(data.tail_in_m[column]);
  for (auto& errors : data.derivative_errors) visit(errors[column]);
  for (auto& group : data.groups) {
    visit(group.tail[column]);
    if (data.has_errors) visit(group.error[column]);
    for (std::size_t k = column; k < group.values.size(); k += data.radii.size()) visit(group.values[k]);
  }
}

}  // namespace detail

namespace mpi {

/// This rank's part of a range. Parts follow the order of the ranks, and some may be empty.
inline IndexRange share(IndexRange all, MPI_Comm comm = MPI_COMM_WORLD) {
  const detail::Ranks ranks(comm);
  const std::size_t units = (all.count + radii_alignment - 1) / radii_alignment;
  const auto start = [&](int rank) { return std::min(all.count, units * rank / ranks.size * radii_alignment); };
  return {all.first + start(ranks.rank), start(ranks.rank + 1) - start(ranks.rank)};
}

/// Joins the results of one plan along r, in the order of the ranks. Every rank gets the whole.
template <RealNumber Real>
Modes<Real> gather(const Modes<Real>& part, MPI_Comm comm = MPI_COMM_WORLD) {
  const detail::Ranks ranks(comm);
  const detail::ModeData<Real>& own = part.data();
  std::uint64_t width = own.derivative_errors.size();
  for (int k = 0; k < own.frequencies.size(); ++k) width += 2 * own.rows(k) + (own.has_errors ? 2 : 1);
  width *= own.derivatives.size() + 1;
  const std::array<std::uint64_t, 2> shape{own.radii.size(), width};
  std::vector<std::array<std::uint64_t, 2>> shapes(ranks.size);
  MPI_Allgather(shape.data(), 2, MPI_UINT64_T, shapes.data(), 2, MPI_UINT64_T, comm);
  detail::ModeData<Real> whole = own;
  std::string encoded;
  together(comm, [&] {
    std::size_t total = 0;
    for (const auto& other : shapes) {
      detail::require(other[1] == width, "all ranks must run the same plan");
      total += other[0];
    }
    whole.allocate(std::vector<Real>(total));
    for (std::size_t column = 0; column < own.radii.size(); ++column) {
      detail::visit_column(own, column, [&]<class Number>(const Number& x) {
        if constexpr (std::same_as<Number, Real>) {
          detail::encode(x, encoded);
        } else {
          detail::encode<Real>(x.real(), encoded);
          detail::encode<Real>(x.imag(), encoded);
        }
      });
    }
  });
  std::size_t column = 0;
  for (int rank = 0; rank < ranks.size; ++rank) {
    std::string bytes = rank == ranks.rank ? std::exchange(encoded, {}) : std::string();
    detail::broadcast_bytes(bytes, rank, comm);
    for (std::string_view rest = bytes; !rest.empty(); ++column) {
      detail::visit_column(whole, column, [&]<class Number>(Number& x) {
        const Real real = detail::decode<Real>(rest);
        if constexpr (std::same_as<Number, Real>)
          x = real;
        else
          x = Number(real, detail::decode<Real>(rest));
      });
    }
  }
  return Modes<Real>(std::move(whole));
}

/// Plan::run, with the same arguments on every rank.
template <RealNumber Real>
Modes<Real> run(const Plan<Real>& plan, const Inputs<Real>& inputs,
                const std::type_identity_t<std::span<const Real>>& radii, MPI_Comm comm = MPI_COMM_WORLD) {
  std::vector<Modes<Real>> part;
  together(comm, [&] {
    if (plan.options().threads != 1 && !allows_threads() && detail::Ranks(comm).rank == 0)
      detail::warn(plan.options().warn,
                   "MPI provides only MPI_THREAD_SINGLE, so threads are not safe: ask MPI_Init_thread for "
                   "MPI_THREAD_FUNNELED, or set Options::threads to 1");
    part.push_back(plan.run(inputs, radii, share({0, radii.size()}, comm)));
  });
  return gather(part[0], comm);
}

}  // namespace mpi
}  // namespace teuksep
