// An input that is known at points: some components of a field, with their derivatives along r, theta and phi.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <vector>

#include "teuksep/core/monomials.hpp"
#include "teuksep/ghp/alphabet.hpp"
#include "teuksep/pipeline/frame.hpp"

namespace teuksep {

/// A point in space.
template <RealNumber Real>
struct Position {
  Real r, theta, phi = 0;  ///< in the coordinates of the inputs
};

/// What is known of a function of (t, r, theta, phi). Give an angular velocity, or an m.
template <RealNumber Real>
struct PointField {
  std::optional<Real> angular_velocity = {};          ///< it depends on phi - angular_velocity t, and so has every m
  std::optional<int> m = {};                          ///< it goes as e^(i m phi - i omega t)
  Complex<Real> omega = {};                           ///< of that one m
  std::optional<Position<Real>> singular_point = {};  ///< at t = 0. For one m it stands for its whole ring.
  bool in_coordinates = false;  ///< its components are those of the coordinates, with the indices down
  int k = 0, n = 0;             ///< of one m on a lattice, where they give omega
};

namespace detail {

/// The variables of a series at a point.
enum Axis : std::uint8_t { along_t, along_r, along_theta, along_phi };

/// Points of one sphere, as offsets from a centre. r changes on slices that need not be those of the input, so its t
/// and phi change with r.
template <class Real>
struct PointBatch {
  const Monomials& monomials;  ///< in r, theta and phi
  Position<Real> centre;
  std::span<const Real> d_theta, d_phi;
  const std::vector<Real>& t;     ///< its Taylor coefficients along r
  const std::vector<Real>& turn;  ///< the same of what phi gains
};

/// Immutable, since threads share it.
template <class Real>
class PointInput {
 public:
  PointInput(const PointField<Real>& facts, const Frame& frame, bool is_puncture)
      : facts(facts), frame(frame), is_puncture(is_puncture) {}
  PointInput(const PointInput&) = delete;
  PointInput& operator=(const PointInput&) = delete;
  virtual ~PointInput() = default;

  /// Writes the Taylor coefficients [component][monomial][point].
  virtual void evaluate(const PointBatch<Real>& batch, Complex<Real>* out) const = 0;

  /// Throws unless it holds at a radius, and depends on t and phi as it says.
  virtual void check(const Real& r) const = 0;

  const PointField<Real> facts;
  const Frame frame;
  /// Of a circular orbit. It is then symmetric about the equator, its modes have a limit on each side of the orbit,
  /// and its square has no integral.
  const bool is_puncture;
};

/// With one field for each component. Those of a vector or a tensor are in the order of components().
template <class Real>
struct PointTerm {
  std::vector<Symbol> fields;
  std::shared_ptr<const PointInput<Real>> input;
  /// If set, the relative error that a quadrature may have at a radius. It is that of rounding otherwise.
  std::function<double(const Real& r)> tolerance = {};
};

}  // namespace detail
}  // namespace teuksep
