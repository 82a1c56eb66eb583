// The result of a run: f = sum over (m, omega) and l of f_lm(r) sS_lm(theta, azimuth) e^(-i omega time).
#pragma once

#include <memory>
#include <span>

#include "teuksep/core/frequencies.hpp"
#include "teuksep/pipeline/frame.hpp"
#include "teuksep/spheroidal/spheroidal.hpp"

namespace teuksep {

namespace detail {

/// An (m, omega) below this share of the largest is not held to its own size: it may vanish by a symmetry.
inline constexpr double negligible_share = 1e-6;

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

  [[nodiscard]] std::size_t rows(int group) const { return l_max - lowest_l(spin, frequencies[group].m) + 1; }

  void allocate(std::span<const Real> at) {
    radii.assign(at.begin(), at.end());
    groups.resize(frequencies.size());
    for (int k = 0; k < frequencies.size(); ++k) {
      groups[k].values.resize(rows(k) * radii.size());
      groups[k].tail.resize(radii.size());
    }
    keep_errors(has_errors);
  }

  void keep_errors(bool keep) {
    has_errors = keep;
    for (Group& group : groups) group.error = std::vector<Real>(keep ? radii.size() : 0);
  }

  /// The error of a better result for the same modes, plus the distance from it.
  [[gnu::cold]] void take_errors_from(const ModeData& better) {
    keep_errors(true);
    for (std::size_t k = 0; k < groups.size(); ++k) {
      for (std::size_t j = 0; j < groups[k].values.size(); ++j) {
        Real& error = groups[k].error[j % radii.size()];
        error = std::max<Real>(error, better.groups[k].error[j % radii.size()] +
                                          Real(abs(groups[k].values[j] - better.groups[k].values[j])));
      }
    }
  }

  [[nodiscard]] std::vector<Real> relative_errors() const {
    std::vector<Real> worst(radii.size());
    std::vector<Real> sizes(groups.size());
    for (std::size_t n = 0; n < radii.size(); ++n) {
      if (std::none_of(groups.begin(), groups.end(), [&](const Group& x) { return x.error[n] > 0; })) continue;
      for (std::size_t k = 0; k < groups.size(); ++k) {
        sizes[k] = groups[k].tail[n];
        for (std::size_t j = n; j < groups[k].values.size(); j += radii.size())
          sizes[k] = std::max<Real>(sizes[k], abs(groups[k].values[j]));
      }
      const Real floor = negligible_share * *std::max_element(sizes.begin(), sizes.end());
      for (std::size_t k = 0; k < groups.size(); ++k)
        if (const Real& error = groups[k].error[n]; error > 0)
          worst[n] = std::max<Real>(worst[n], error / std::max({sizes[k], floor, error}));
    }
    return worst;
  }
};

}  // namespace detail

template <RealNumber Real>
class Modes {
 public:
  using Value = Complex<Real>;

  explicit Modes(detail::ModeData<Real> data) : data_(std::move(data)) {}

  [[nodiscard]] const Kerr<Real>& kerr() const { return data_.kerr; }
  [[nodiscard]] const Frame& frame() const { return data_.frame; }
  [[nodiscard]] Basis basis() const { return data_.basis; }
  [[nodiscard]] int spin() const { return data_.spin; }
  [[nodiscard]] int l_min(detail::WholeNumber m) const { return detail::lowest_l(data_.spin, m); }
  [[nodiscard]] int l_max() const { return data_.l_max; }
  [[nodiscard]] const std::vector<Real>& radii() const { return data_.radii; }

  /// The (m, omega) that the result has, in increasing order.
  [[nodiscard]] std::vector<Frequency<Real>> frequencies() const {
    std::vector<Frequency<Real>> list(data_.frequencies.size());
    for (int k = 0; k < data_.frequencies.size(); ++k) list[k] = data_.frequencies[k];
    return list;
  }
  [[nodiscard]] bool contains(detail::WholeNumber m, const Value& omega) const {
    return detail::is_finite(omega) && data_.frequencies.find({m, omega}) >= 0;
  }

  /// f_lm at each radius. omega is matched up to the rounding of the inputs. A temporary result returns a copy.
  [[nodiscard]] std::span<const Value> at(detail::WholeNumber l, detail::WholeNumber m,
                                          const Value& omega = {}) const& {
    const std::vector<Value>& values = group(m, omega).values;
    detail::require_range("l", l, l_min(m), l_max());
    return std::span(values).subspan((l - l_min(m)) * radii().size(), radii().size());
  }
  [[nodiscard]] std::vector<Value> at(detail::WholeNumber l, detail::WholeNumber m, const Value& omega = {}) const&& {
    const std::span<const Value> values = at(l, m, omega);
    return {values.begin(), values.end()};
  }

  /// At each radius, the sum of |Re| + |Im| over the coefficients above l_max that were left out.
  [[nodiscard]] std::vector<Real> tail(detail::WholeNumber m, const Value& omega = {}) const {
    return group(m, omega).tail;
  }

  /// The largest tail, relative to the largest coefficient at the same radius.
  [[nodiscard]] Real relative_tail() const {
    Real worst = 0;
    for (std::size_t k = 0; k < radii().size(); ++k) {
      Real size = 0;
      Real tail = 0;
      for (const auto& x : data_.groups) {
        tail = std::max(tail, x.tail[k]);
        for (std::size_t n = k; n < x.values.size(); n += radii().size()) size = std::max<Real>(size, abs(x.values[n]));
      }
      if (tail > 0) worst = std::max<Real>(worst, tail / std::max(size, tail));
    }
    return worst;
  }

  /// Whether the run had Options::estimate_error, which the next two need.
  [[nodiscard]] bool has_errors() const { return data_.has_errors; }

  /// At each radius, the estimated absolute error of the coefficients: the largest over l.
  [[nodiscard]] std::vector<Real> error(detail::WholeNumber m, const Value& omega = {}) const {
    require_errors();
    return group(m, omega).error;
  }

  /// At each radius, the worst ratio of error(m, omega) to the largest coefficient or tail of that (m, omega), or to
  /// a millionth of the largest of any if that is more. It is 1 where no digit is left.
  [[nodiscard]] std::vector<Real> relative_errors() const {
    require_errors();
    return data_.relative_errors();
  }

  /// At each radius, the largest estimated error in this r-derivative of any input that was differenced.
  [[nodiscard]] std::vector<Real> derivative_error(detail::WholeNumber order) const {
    detail::require_range("the order of the derivative", order, 0, limits::derivative_order);
    return order < std::ssize(data_.derivative_errors) ? data_.derivative_errors[order]
                                                       : std::vector<Real>(radii().size());
  }

  /// The sum of all modes at radii()[index].
  Value operator()(std::size_t index, const Real& theta, const Real& phi, const Real& time = 0) const {
    detail::require(index < radii().size(), "the index ", index, " must be below the number of radii, ",
                    radii().size());
    detail::require_finite("time", time);
    Value total(0);
    for (int k = 0; k < data_.frequencies.size(); ++k) {
      const Frequency<Real>& x = data_.frequencies[k];
      const std::vector<Value> harmonics = angular(k, theta, phi);
      Value sum(0);
      for (int l = l_max(); l >= l_min(x.m); --l)
        sum += harmonics[l] * data_.groups[k].values[(l - l_min(x.m)) * radii().size() + index];
      total += sum * exp(Value(Real(0), Real(-time)) * x.omega);
    }
    detail::require_finite("the sum of the modes", total);
    return total;
  }

  /// The same source in other coordinates or another tetrad.
  [[nodiscard]] Modes converted(const Frame& to) const {
    Modes result = *this;
    result.data_.frame = to;
    for (int k = 0; k < data_.frequencies.size(); ++k) {
      auto& x = result.data_.groups[k];
      for (std::size_t n = 0; n < radii().size(); ++n) {
        const Value factor = conversion_factor(kerr(), frame(), to, data_.frequencies[k], data_.boost, radii()[n]);
        x.tail[n] *= Real(abs(factor));
        Real largest = 0;
        for (std::size_t j = n; j < x.values.size(); j += radii().size()) {
          detail::require_finite("a converted mode", x.values[j] *= factor);
          largest = std::max<Real>(largest, abs(x.values[j]));
        }
        if (has_errors())
          x.error[n] =
              x.error[n] * Real(abs(factor)) + largest * conversion_error(to, data_.frequencies[k], radii()[n]);
      }
    }
    return result;
  }

  [[nodiscard]] const detail::ModeData<Real>& data() const { return data_; }

 private:
  void require_errors() const {
    detail::require(has_errors(), "the result has no estimate of its error: set Options::estimate_error");
  }

  /// The relative error of conversion_factor: about what an error of epsilon r in the radius does to it.
  [[nodiscard]] Real conversion_error(const Frame& to, const Frequency<Real>& x, const Real& r) const {
    const Taylor<Real> factor = conversion_factor(kerr(), frame(), to, x, data_.boost, Taylor<Real>::variable(r, 1));
    return factor[0] == Value(0) ? Real(0) : Real(2 * detail::epsilon<Real>() * r * Real(abs(factor[1] / factor[0])));
  }

  [[nodiscard]] const typename detail::ModeData<Real>::Group& group(int m, const Value& omega) const {
    detail::require(contains(m, omega), "the result has no modes with m = ", m, " and omega = ", omega,
                    ": see Modes::frequencies");
    return data_.groups[data_.frequencies.find({m, omega})];
  }

  [[nodiscard]] std::vector<Value> angular(int k, const Real& theta, const Real& phi) const {
    const Frequency<Real>& x = data_.frequencies[k];
    const Value c = Value(kerr().spin()) * x.omega;
    if (basis() == Basis::spherical || c == Value(0))
      return spherical_harmonics<Real>(spin(), l_max(), x.m, theta, phi);
    const auto& solved = data_.groups[k].harmonics;
    return solved ? solved->values(theta, phi) : Spheroidal<Real>(spin(), x.m, c, l_max()).values(theta, phi);
  }

  detail::ModeData<Real> data_;
};

}  // namespace teuksep
