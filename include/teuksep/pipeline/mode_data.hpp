// The numbers of a result.
#pragma once

#include <memory>
#include <vector>

#include "teuksep/core/frequencies.hpp"
#include "teuksep/pipeline/chart.hpp"
#include "teuksep/spheroidal/spheroidal.hpp"

namespace teuksep::detail {

/// An (m, omega) below this share of the largest is not held to its own size: it may vanish by a symmetry.
inline constexpr double negligible_share = 1e-6;

/// max(size, |z|). The modulus is slow, and mostly its bound decides.
template <class Real>
Real larger_modulus(const Real& size, const Complex<Real>& z) {
  return abs(Real(z.real())) + abs(Real(z.imag())) <= size ? size : std::max<Real>(size, abs(z));
}

template <class Real>
struct ModeData {
  struct Group {
    std::vector<Complex<Real>> values = {};  ///< [l - lowest l][radius]
    std::vector<Real> tail = {};
    std::shared_ptr<const Spheroidal<Real>> harmonics = {};  ///< solved on demand if null
    std::vector<Real> error = {};
  };

  Kerr<Real> kerr;
  Frame frame = {};
  Basis basis = Basis::spheroidal;
  int spin = 0, boost = 0, l_max = 0;
  Frequencies<Real> frequencies = {};
  std::vector<Real> radii = {};
  std::vector<Group> groups = {};
  std::vector<std::vector<Real>> derivative_errors = {};  ///< [order][radius]; empty if nothing was differenced
  bool has_errors = false;
  std::shared_ptr<const Chart<Real>> chart = {};
  std::vector<ModeData> derivatives = {};    ///< along the radial coordinate, from the first on
  std::vector<Real> tail_in_m = {};          ///< by radius: about the largest coefficient with |m| > l_max
  std::optional<Real> singular_radius = {};  ///< of a particle, where it grows too fast to be integrated

  ModeData& of_order(std::size_t k) { return k == 0 ? *this : derivatives[k - 1]; }
  [[nodiscard]] const ModeData& of_order(std::size_t k) const { return k == 0 ? *this : derivatives[k - 1]; }

  [[nodiscard]] std::size_t rows(int group) const { return l_max - lowest_l(spin, frequencies[group].m) + 1; }

  /// Each starts as a copy of this, which has none yet.
  void add_derivatives(std::size_t count) { derivatives = std::vector<ModeData>(count, *this); }

  void allocate(std::span<const Real> at) {
    radii = std::vector<Real>(at.begin(), at.end());
    tail_in_m = std::vector<Real>(radii.size());
    for (std::vector<Real>& errors : derivative_errors) errors = std::vector<Real>(radii.size());
    groups.resize(frequencies.size());
    for (int k = 0; k < frequencies.size(); ++k) {
      groups[k].values.resize(rows(k) * radii.size());
      groups[k].tail = std::vector<Real>(radii.size());
    }
    for (ModeData& x : derivatives) x.allocate(at);
    keep_errors(has_errors);
  }

  /// The values that come with it mean nothing.
  void take_memory_from(ModeData& spare) {
    for (std::size_t order = 0; order <= std::min(derivatives.size(), spare.derivatives.size()); ++order)
      for (std::size_t k = 0; k < std::min(groups.size(), spare.groups.size()); ++k)
        of_order(order).groups[k].values.swap(spare.of_order(order).groups[k].values);
  }
  [[nodiscard]] bool has_given_memory() const { return !groups.empty() && groups[0].values.empty(); }

  void keep_errors(bool keep) {
    has_errors = keep;
    for (ModeData& x : derivatives) x.keep_errors(keep);
    for (Group& group : groups) group.error = std::vector<Real>(keep ? radii.size() : 0);
  }

  /// The error of a better result for the same modes, plus the distance from it.
  void take_errors_from(const ModeData& better) {
    keep_errors(true);
    for (std::size_t k = 0; k < derivatives.size(); ++k) derivatives[k].take_errors_from(better.derivatives[k]);
    for (std::size_t k = 0; k < groups.size(); ++k) {
      for (std::size_t j = 0; j < groups[k].values.size(); ++j) {
        Real& error = groups[k].error[j % radii.size()];
        error = std::max<Real>(error, better.groups[k].error[j % radii.size()] +
                                          Real(abs(groups[k].values[j] - better.groups[k].values[j])));
      }
    }
  }

  /// Copies a result for the same modes at some of the radii. Its radius n is number columns[n] here.
  void insert(const ModeData& part, const std::vector<std::size_t>& columns) {
    for (std::size_t k = 0; k < derivatives.size(); ++k) derivatives[k].insert(part.derivatives[k], columns);
    derivative_errors.resize(std::max(derivative_errors.size(), part.derivative_errors.size()),
                             std::vector<Real>(radii.size()));
    for (std::size_t n = 0; n < columns.size(); ++n) {
      tail_in_m[columns[n]] = part.tail_in_m[n];
      for (std::size_t order = 0; order < part.derivative_errors.size(); ++order)
        derivative_errors[order][columns[n]] = part.derivative_errors[order][n];
      for (int k = 0; k < std::ssize(groups); ++k) {
        for (std::size_t row = 0; row < rows(k); ++row)
          groups[k].values[row * radii.size() + columns[n]] = part.groups[k].values[row * columns.size() + n];
        groups[k].tail[columns[n]] = part.groups[k].tail[n];
        if (has_errors) groups[k].error[columns[n]] = part.groups[k].error[n];
      }
    }
  }

  void mark_singular(const std::optional<Real>& radius) {
    for (std::size_t k = 0; k <= derivatives.size(); ++k) of_order(k).singular_radius = radius;
  }

  /// Says, for the derivatives too, what the numbers are in.
  void relabel(const Frame& to, const std::shared_ptr<const Chart<Real>>& on) {
    for (std::size_t k = 0; k <= derivatives.size(); ++k) of_order(k).frame = to, of_order(k).chart = on;
  }

  /// One that is plainly at most `least` may come as zero, which is much quicker.
  [[nodiscard]] std::vector<Real> relative_errors(double least = 0) const {
    std::vector<Real> worst(radii.size());
    std::vector<Real> sizes(groups.size());
    for (std::size_t n = 0; n < radii.size(); ++n) {
      const auto is_plainly_less = [&](const Group& x) {
        for (std::size_t j = n; j < x.values.size() && x.error[n] > 0; j += radii.size())
          if (x.error[n] <= least * abs(Real(x.values[j].real()))) return true;
        return !(x.error[n] > 0);
      };
      if (std::all_of(groups.begin(), groups.end(), is_plainly_less)) continue;
      for (std::size_t k = 0; k < groups.size(); ++k) {
        sizes[k] = singular_radius ? Real(0) : groups[k].tail[n];  // next to a particle, the rows grow with l
        for (std::size_t j = n; j < groups[k].values.size(); j += radii.size())
          sizes[k] = larger_modulus(sizes[k], groups[k].values[j]);
      }
      const Real floor = negligible_share * *std::max_element(sizes.begin(), sizes.end());
      for (std::size_t k = 0; k < groups.size(); ++k)
        if (const Real& error = groups[k].error[n]; error > 0)
          worst[n] = std::max<Real>(worst[n], error / std::max({sizes[k], floor, error}));
    }
    return worst;
  }
};

}  // namespace teuksep::detail
