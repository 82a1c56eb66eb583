// What the tests share: tables of decimal strings, seeded numbers, and checks on messages.
#pragma once

#include <gtest/gtest.h>

#include <filesystem>
#include <fstream>
#include <map>
#include <random>
#include <sstream>
#include <string>
#include <utility>
#include <vector>

#include "teuksep/core/decimal.hpp"

namespace support {

using Mp50 = boost::multiprecision::cpp_bin_float_50;
using C = std::complex<double>;

inline const std::filesystem::path data = TEUKSEP_TEST_DATA;
inline const std::filesystem::path reference = TEUKSEP_REFERENCE_DIR;

struct Row {
  std::map<std::string, std::string> cells;
  std::string line;

  [[nodiscard]] int integer(const std::string& key) const { return std::stoi(cells.at(key)); }
  template <class Real = double>
  [[nodiscard]] Real real(const std::string& key) const {
    return cells.at(key) == "pi" ? teuksep::detail::pi<Real>() : teuksep::from_decimal<Real>(cells.at(key));
  }
  template <class Real = double>
  [[nodiscard]] teuksep::Complex<Real> complex(const std::string& key) const {
    return {real<Real>(key + "_re"), real<Real>(key + "_im")};
  }
};

inline std::vector<Row> read_table(std::istream& in) {
  std::vector<std::string> keys;
  std::vector<Row> rows;
  for (std::string line; std::getline(in, line);) {
    if (line.ends_with('\r')) line.pop_back();
    std::istringstream cells(line);
    std::vector<std::string> values;
    for (std::string cell; std::getline(cells, cell, ',');) values.push_back(cell);
    if (keys.empty()) {
      keys = values;
      continue;
    }
    rows.push_back({{}, line});
    for (std::size_t k = 0; k < keys.size(); ++k) rows.back().cells[keys[k]] = values.at(k);
  }
  EXPECT_FALSE(rows.empty());
  return rows;
}

inline std::vector<Row> read_table(const std::filesystem::path& path) {
  std::ifstream in(path);
  return read_table(in);
}

/// For a table that begins with lines of comment.
inline std::vector<Row> commented_table(const std::filesystem::path& path) {
  std::ifstream in(path);
  std::stringstream rows;
  for (std::string line; std::getline(in, line);)
    if (!line.starts_with('#')) rows << line << '\n';
  return read_table(rows);
}

template <class Number>
double size(const Number& x) {
  using std::abs;
  return static_cast<double>(abs(x));
}

template <class Number>
double relative_error(const Number& x, const std::type_identity_t<Number>& exact) {
  return exact == Number(0) ? size(x) : size<Number>(x - exact) / size(exact);
}

class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}
  int integer(int least, int most) { return least + static_cast<int>(engine_() % (most - least + 1)); }
  double real(double least, double most) { return least + (most - least) * static_cast<double>(engine_()) * 0x1p-32; }
  C complex() { return {real(-1, 1), real(-1, 1)}; }

 private:
  std::mt19937 engine_;
};

/// Collects warnings. Pass it as std::ref.
struct Warnings {
  std::string text;

  void operator()(const std::string& message) { text += message + '\n'; }

  /// Exactly one has come since the last call, and it contains `part`.
  testing::AssertionResult once(const std::string& part) {
    const std::string all = std::exchange(text, {});
    if (std::count(all.begin(), all.end(), '\n') == 1 && all.find(part) != std::string::npos)
      return testing::AssertionSuccess();
    return testing::AssertionFailure() << "'" << all << "' is not one warning with '" << part << "'";
  }
};

template <class Error, class Action>
testing::AssertionResult throws(const Action& action, const std::string& part) {
  try {
    action();
  } catch (const Error& error) {
    if (std::string(error.what()).find(part) != std::string::npos) return testing::AssertionSuccess();
    return testing::AssertionFailure() << "'" << error.what() << "' lacks '" << part << "'";
  }
  return testing::AssertionFailure() << "nothing was thrown";
}

}  // namespace support

/// The statement throws InvalidInput, and the message contains `part`.
#define EXPECT_REFUSED(part, ...) \
  EXPECT_TRUE(support::throws<teuksep::InvalidInput>([&] { (void)(__VA_ARGS__); }, part))

#define SKIP_WITHOUT_REFERENCE() \
  if (!std::filesystem::is_directory(support::reference)) GTEST_SKIP() << "TEUKSEP_REFERENCE_DIR is not a folder"
