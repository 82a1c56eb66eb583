// The monomials in four variables that a truncated series keeps, and how they multiply.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <map>
#include <mutex>
#include <span>
#include <vector>

namespace teuksep::detail {

/// The degree of a monomial counts the powers of all variables but the free one.
struct Truncation {
  std::array<bool, 4> has = {true, true, true, true};
  int free_variable = -1;
  int degree = 0;
  int total = 0;  ///< the highest sum of all powers

  friend bool operator==(const Truncation&, const Truncation&) = default;
  /// The arrays of libc++ 14 have no <=>.
  friend bool operator<(const Truncation& x, const Truncation& y) {
    if (x.has != y.has) return x.has < y.has;
    return std::array{x.free_variable, x.degree, x.total} < std::array{y.free_variable, y.degree, y.total};
  }
};

/// They are numbered by rising degree, so those of a lower degree come first.
class Monomials {
 public:
  using Powers = std::array<int, 4>;
  struct Pair {
    std::uint16_t left, right;
  };

  /// Each is made once, and lasts as long as the program.
  static const Monomials& of(const Truncation& truncation) {
    static std::mutex mutex;
    static std::map<Truncation, Monomials> all;
    const std::lock_guard lock(mutex);
    return all.try_emplace(truncation, truncation).first->second;
  }

  explicit Monomials(const Truncation& x)
      : truncation(x), numbers_(place({x.total, x.total, x.total, x.total}) + 1, -1) {
    Powers most{};
    for (int k = 0; k < 4; ++k) most[k] = x.has[k] ? x.total : 0;
    for (int degree = 0; degree <= x.degree; ++degree) {
      for_each_divisor(most, [&](const Powers& n) {
        const int total = n[0] + n[1] + n[2] + n[3];
        if (total > x.total || total - (x.free_variable < 0 ? 0 : n[x.free_variable]) != degree) return;
        numbers_[place(n)] = size();
        powers_.push_back(n);
      });
      sizes_.push_back(size());
    }
    for (const Powers& n : powers_) {
      for_each_divisor(n, [&](const Powers& left) {
        pairs_.push_back({static_cast<std::uint16_t>(numbers_[place(left)]),
                          static_cast<std::uint16_t>(numbers_[place(n) - place(left)])});
      });
      ends_.push_back(pairs_.size());
      Powers& lower = lowered_.emplace_back();
      for (int k = 0; k < 4; ++k) {
        Powers own = n;
        --own[k];
        lower[k] = find(own);
      }
    }
  }

  [[nodiscard]] int size() const { return static_cast<int>(powers_.size()); }
  /// How many have this degree at most.
  [[nodiscard]] int size(int degree) const { return degree < 0 ? 0 : sizes_[degree]; }
  const Powers& operator[](int number) const { return powers_[number]; }

  /// The number of a monomial, or -1 if it is not kept.
  [[nodiscard]] int find(const Powers& n) const {
    const auto fits = [&](int power) { return power >= 0 && power <= truncation.total; };
    return std::all_of(n.begin(), n.end(), fits) ? numbers_[place(n)] : -1;
  }

  /// The number of a monomial over one variable, which comes before it, or -1.
  [[nodiscard]] int lowered(int number, int variable) const { return lowered_[number][variable]; }

  /// All ways to write a monomial as a product of two.
  [[nodiscard]] std::span<const Pair> factors(int number) const {
    return {pairs_.data() + ends_[number], pairs_.data() + ends_[number + 1]};
  }

  const Truncation truncation;

 private:
  [[nodiscard]] int place(const Powers& n) const {
    const int base = truncation.total + 1;
    return ((n[0] * base + n[1]) * base + n[2]) * base + n[3];
  }

  template <class Visit>
  static void for_each_divisor(const Powers& most, const Visit& visit) {
    Powers n;
    for (n[0] = 0; n[0] <= most[0]; ++n[0])
      for (n[1] = 0; n[1] <= most[1]; ++n[1])
        for (n[2] = 0; n[2] <= most[2]; ++n[2])
          for (n[3] = 0; n[3] <= most[3]; ++n[3]) visit(n);
  }

  std::vector<int> numbers_;  // by place
  std::vector<Powers> powers_, lowered_;
  std::vector<int> sizes_;
  std::vector<Pair> pairs_;
  std::vector<std::size_t> ends_ = {0};
};

}  // namespace teuksep::detail
