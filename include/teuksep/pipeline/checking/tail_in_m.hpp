// The size of the rows with |m| > l_max, which a run does not compute. The sizes of the inputs at each m are multiplied
// as the fields are, and the rows that were computed show what the source makes of such a product.
#pragma once

#include "teuksep/core/parallel.hpp"
#include "teuksep/pipeline/modes.hpp"
#include "teuksep/pipeline/scheduling/scheduling.hpp"

namespace teuksep::detail {

template <class Real>
class TailInM {
  using Profile = std::vector<double>;  // by |m|, with the largest input at 1

 public:
  /// `cut` has the |m| of the rows, and `degree` is that of the source in its fields.
  TailInM(const Program& program, const std::set<int>& cut, int degree, const InputData<Real>& data)
      : cut_(cut), degree_(degree), data_(data) {
    const auto is_read = [&](const Symbol* x) {
      return x != nullptr && (program.powers.contains(*x) || program.powers.contains(x->conjugated()));
    };
    for (const Term<Real>& term : data.terms) {
      if (term.only_stands_in() || !(is_read(&term.field) || is_read(value_at(data.conjugates, term.field)))) continue;
      terms_.emplace_back(&term, number_in(fields_, term.field));
      count_ = std::max(count_, std::abs(term.mode.m) + 1);
    }
  }

  /// `first` is the index of the result's first radius in the arrays.
  void fill(std::size_t first, int threads, ModeData<Real>& result) const {
    for_each_chunk({0, result.radii.size()}, 32, threads, {}, [&](Chunks& chunks) {
      Derivatives<Real> values;
      for (IndexRange part; chunks.next(part);) {
        // [radius][field][|m|]. Each array is read along its radii.
        std::vector<std::vector<Real>> sizes(part.count, std::vector<Real>(fields_.size() * count_));
        const std::span<const Real> radii = std::span(result.radii).subspan(part.first, part.count);
        for (const auto& [term, field] : terms_) {
          data_.read(*term, result.kerr, radii, first + part.first, 0, values);
          for (std::size_t k = 0; k < part.count; ++k)
            sizes[k][field * count_ + std::abs(term->mode.m)] += size_at(*term, values, k, radii[k]);
        }
        for (std::size_t k = 0; k < part.count; ++k)
          result.tail_in_m[part.first + k] = estimate(sizes[k], result, part.first + k);
      }
    });
  }

 private:
  static Real size_of_value(const Split<Real>& z) {
    const Real size = abs(z.re) + abs(z.im);
    return is_finite(size) ? size : Real(0);  // a value that the run does not read may be anything
  }

  static Real size_at(const Term<Real>& term, const Derivatives<Real>& values, std::size_t k, const Real& r) {
    Real sum = 0;
    for (int function = 0; function < values.functions(); ++function)
      sum += size_of_value(split<Real>(values.along_r(function, 0)[k]));
    const int power = term.mode.rho_power + term.mode.rho_bar_power;
    return sum * size_of_value(term.factor) * (power == 0 ? Real(1) : integer_power<Real>(abs(r), -power));
  }

  /// The source may weigh its fields in any way, so each counts against its own largest mode, unless it is noise.
  [[nodiscard]] Profile of_inputs(const std::vector<Real>& sizes, const Real& largest) const {
    Profile profile(count_);
    for (auto field = sizes.begin(); field != sizes.end(); field += count_) {
      const Real scale = std::max<Real>(*std::max_element(field, field + count_), largest / 1e10);
      for (int m = 0; m < count_ && scale > 0; ++m)
        profile[m] = std::max(profile[m], static_cast<double>(field[m] / scale));
    }
    return profile;
  }

  [[nodiscard]] Profile of_source(const Profile& inputs) const {
    Profile profile = inputs;
    for (int degree = 1; degree < degree_; ++degree) {
      Profile next = profile;
      next.resize(profile.size() + count_ - 1);
      for (int m = 0; m < std::ssize(profile); ++m) {
        for (int other = 0; other < count_; ++other) {
          next[m + other] += profile[m] * inputs[other];
          next[std::abs(m - other)] += profile[m] * inputs[other];
        }
      }
      const double most = *std::max_element(next.begin(), next.end());
      for (double& x : next) x /= most;
      profile = std::move(next);
    }
    return profile;
  }

  [[nodiscard]] Real estimate(const std::vector<Real>& sizes, const ModeData<Real>& result, std::size_t column) const {
    const Real largest_input = sizes.empty() ? Real(0) : *std::max_element(sizes.begin(), sizes.end());
    if (largest_input < std::numeric_limits<Real>::min()) return 0;
    const Profile profile = of_source(of_inputs(sizes, largest_input));
    const auto at = [&](int m) { return std::abs(m) < std::ssize(profile) ? profile[std::abs(m)] : 0.0; };
    double share = 0;
    for (const int m : cut_) share = std::max(share, at(m));
    std::vector<Real> rows;
    Real largest = 0;
    for (const auto& group : result.groups) {
      Real size = group.tail[column];
      for (std::size_t j = column; j < group.values.size(); j += result.radii.size())
        size = std::max(size, size_of_value(split<Real>(group.values[j])));
      rows.push_back(size);
      largest = std::max(largest, size);
    }
    Real size = largest == 0 ? Real(share * largest_input) : Real(0);
    for (int k = 0; k < std::ssize(rows); ++k)
      if (const double own = at(result.frequencies[k].m); own > 1e-300 && rows[k] > largest / 1e10)
        size = std::max<Real>(size, rows[k] * (share / own));
    return std::min(size, std::numeric_limits<Real>::max());
  }

  const std::set<int>& cut_;
  int degree_;
  const InputData<Real>& data_;
  std::map<Symbol, int> fields_;
  std::vector<std::pair<const Term<Real>*, int>> terms_;  // with the numbers of their fields
  int count_ = 0;                                         // of the |m| of the inputs
};

}  // namespace teuksep::detail
