// Runs a stored case and compares what run_case prints with its answer.
#pragma once

#include "run_case/case.hpp"
#include "support/support.hpp"

namespace support {

/// The largest error, relative to the largest coefficient at the same (m, omega, r).
template <class Real>
double case_error(const std::string& name, const std::optional<teuksep::Fourier>& fourier = {}) {
  std::stringstream printed;
  print_case(printed, example::Case<Real>(example::read_file(data / "cases" / (name + ".case")), name), fourier);
  const auto place = [](const Row& row) {
    return std::array{row.real("m"), std::round(1e9 * row.real("omega_re")), std::round(1e9 * row.real("omega_im")),
                      row.real("r")};
  };
  std::map<std::pair<std::array<double, 4>, int>, Row> found;
  for (const Row& row : read_table(printed)) found[{place(row), row.integer("l")}] = row;
  const std::vector<Row> expected = read_table(data / "cases" / (name + ".csv"));
  EXPECT_EQ(found.size(), expected.size());
  double worst = 0;
  for (const char* basis : {"spherical", "spheroidal"}) {
    std::map<std::array<double, 4>, double> largest;
    for (const Row& row : expected) largest[place(row)] = std::max(largest[place(row)], size(row.complex(basis)));
    for (const Row& row : expected) {
      const Row& ours = found.at({place(row), row.integer("l")});
      const teuksep::Complex<Mp50> error = ours.complex<Mp50>(basis) - row.complex<Mp50>(basis);
      worst = std::max(worst, size(error) / largest[place(row)]);
    }
  }
  return worst;
}

}  // namespace support
