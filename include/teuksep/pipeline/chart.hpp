// Coordinates beyond those of a Frame: another time and azimuth, another radial coordinate, and powers of r that keep
// the fields finite at null infinity. See docs/slices.md.
#pragma once

#include <functional>
#include <map>
#include <string>
#include <vector>

#include "teuksep/core/stencil.hpp"
#include "teuksep/pipeline/frame.hpp"

namespace teuksep {

/// A real function of r, as a generic callable such as [](auto r) { return 1 / r; }.
template <RealNumber Real>
using RadialMap = std::function<Taylor<Real>(const Taylor<Real>&)>;

/// From the radius `from` outwards, the time is that of `coordinates` less height(r), and the azimuth theirs less
/// twist(r). A function that is not set is zero.
template <RealNumber Real>
struct SlicingPiece {
  Real from;                      ///< where the piece begins
  Coordinates coordinates;        ///< those whose time and azimuth it starts from
  RadialMap<Real> height, twist;  ///< real functions of r
  bool is_smooth;  ///< whether it goes on with the slices of the piece before, so that differences may cross `from`
};

/// The surfaces of constant time, and the azimuth on them.
template <RealNumber Real>
struct Slicing {
  std::vector<SlicingPiece<Real>> pieces;  ///< outwards. With none, the slices are those of the frame.
  std::string name;                        ///< of a ready-made one, for files

  /// The time t - height(r), with the azimuth of Boyer and Lindquist.
  static Slicing of_height(RadialMap<Real> height) {
    return {{{0, Coordinates::boyer_lindquist, std::move(height), nullptr, false}}, ""};
  }

  /// v inside `inner`, u outside `outer`, and t between them, each with its own azimuth.
  static Slicing v_t_u(const Real& inner, const Real& outer) {
    detail::require(0 < inner && inner <= outer && detail::is_finite(outer), "the radii ", inner, " and ", outer,
                    " of a v-t-u slicing must be positive, finite and in order");
    Slicing slicing{{{0, Coordinates::ingoing, nullptr, nullptr, false}}, "v-t-u"};
    if (inner < outer) slicing.pieces.push_back({inner, Coordinates::boyer_lindquist, nullptr, nullptr, false});
    slicing.pieces.push_back({outer, Coordinates::outgoing, nullptr, nullptr, false});
    return slicing;
  }

  /// The minimal gauge, v - 2r - 4M ln(r / 2M), with the ingoing azimuth. It joins the future horizon to null infinity.
  /// Far away it is written from u, in which nothing cancels.
  static Slicing hyperboloidal(const Kerr<Real>& kerr) {
    using Series = Taylor<Real>;
    const Real diameter = 2 * kerr.mass();
    const Real gap = kerr.outer_horizon() - kerr.inner_horizon();
    const auto angle = [=](const Series& r) {  // r# / a
      const Series inverse = 1 / (r - kerr.inner_horizon());
      return gap == 0 ? -inverse : log(1 - gap * inverse) / gap;
    };
    const auto from_v = [=](const Series& r) { return 2 * (r + diameter * log(r / diameter)); };
    const auto from_u = [=](const Series& r) {
      return -2 * (diameter * (kerr.outer_horizon() * angle(r) + log(1 - kerr.inner_horizon() / r)));
    };
    const auto twist = [=](const Series& r) { return -2 * (kerr.a() * angle(r)); };
    return {{{0, Coordinates::ingoing, from_v, nullptr, false},
             {2 * kerr.outer_horizon(), Coordinates::outgoing, from_u, twist, true}},
            "hyperboloidal"};
  }
};

/// The x of which callables are functions, and in which arrays are differentiated. It is r unless set.
template <RealNumber Real>
struct RadialCoordinate {
  RadialMap<Real> of_r;  ///< x(r), whose slope is nowhere zero
  Real inverse_scale;    ///< of the ready-made one, for files; otherwise zero

  /// x = scale / r.
  static RadialCoordinate inverse(const Real& scale = 1) {
    detail::require(scale > 0 && detail::is_finite(scale), "the scale ", scale,
                    " of a radial coordinate must be positive and finite");
    return {[scale](const Taylor<Real>& r) { return scale / r; }, scale};
  }
};

/// Other slices, another radial coordinate, and powers of r, on top of a frame. It goes to Inputs::set_chart.
template <RealNumber Real>
struct Chart {
  Slicing<Real> slicing{};                ///< those of the frame, unless set
  RadialCoordinate<Real> coordinate{};    ///< it is r, unless set
  std::map<std::string, int> r_powers{};  ///< by the name of a field: its modes are given times r to this power
  int result_r_power = 0;                 ///< and the result is times r to this one
};

namespace detail {

template <class Real>
void require_valid(const Chart<Real>& chart) {
  const std::vector<SlicingPiece<Real>>& pieces = chart.slicing.pieces;
  for (std::size_t k = 1; k < pieces.size(); ++k)
    require(pieces[k].from > pieces[k - 1].from,
            "the pieces of a slicing must be in order, but that from r = ", pieces[k].from, " follows that from ",
            pieces[k - 1].from);
  require_range("the power of r of the result", chart.result_r_power, -limits::rho_power, limits::rho_power);
  for (const auto& power : chart.r_powers)
    require_range("the power of r of a field", power.second, -limits::rho_power, limits::rho_power);
}

/// One piece of a chart, on top of a frame.
template <class Real>
struct LocalChart {
  const Chart<Real>* chart = nullptr;
  const SlicingPiece<Real>* piece = nullptr;
  bool takes_negative_r = false;  ///< for the continuation through null infinity

  [[nodiscard]] bool has_coordinate() const { return chart != nullptr && chart->coordinate.of_r; }

  [[nodiscard]] int r_power(const std::string& field) const {
    if (chart == nullptr) return 0;
    const auto found = chart->r_powers.find(field);
    return found == chart->r_powers.end() ? 0 : found->second;
  }

  [[nodiscard]] Taylor<Real> height(const Taylor<Real>& r) const {
    return checked("height", piece != nullptr && piece->height ? piece->height(r) : 0 * r, r);
  }
  [[nodiscard]] Taylor<Real> twist(const Taylor<Real>& r) const {
    return checked("twist", piece != nullptr && piece->twist ? piece->twist(r) : 0 * r, r);
  }
  [[nodiscard]] Taylor<Real> coordinate(const Taylor<Real>& r) const {
    Taylor<Real> x = checked("radial coordinate", chart->coordinate.of_r ? chart->coordinate.of_r(r) : r, r);
    require(x.order() == 0 || x[1] != Complex<Real>(0),
            "the radial coordinate must have a slope that is not zero at r = ", r.value().real());
    return x;
  }

  [[nodiscard]] Frame frame(Frame own) const {
    if (piece != nullptr) own.coordinates = piece->coordinates;
    return own;
  }

 private:
  /// A logarithm of a negative number has an imaginary constant, which does no harm.
  static Taylor<Real> checked(const char* name, Taylor<Real> f, const Taylor<Real>& r) {
    require(f.order() >= r.order(), "the ", name, " of the chart has ", f.order(), " r-derivatives, but needs ",
            r.order());
    for (int k = 0; k <= r.order(); ++k)
      require(is_finite(f[k]) && (k == 0 || abs(Real(f[k].imag())) <= 1e-8 * abs(Real(f[k].real())) + 1e-12),
              "derivative ", k, " of the ", name, " of the chart at r = ", r.value().real(), " is ", f.derivative(k),
              ", but must be real and finite");
    f[0] = Complex<Real>(Real(f[0].real()));
    return f;
  }
};

/// The piece that holds radius k. Where the edge between two is listed twice, the first belongs to the inner one.
template <class Real>
LocalChart<Real> local_chart(const Chart<Real>& chart, std::span<const Real> radii, std::size_t k) {
  const SlicingPiece<Real>* piece = nullptr;
  for (const SlicingPiece<Real>& x : chart.slicing.pieces) {
    const auto is_edge = [&](std::size_t n) {
      return n < radii.size() && abs(Real(radii[n] - x.from)) < 1e-5 * x.from;
    };
    const bool ends = k + 1 < radii.size() && is_edge(k) && is_join(radii, k + 1);
    const bool starts = k > 0 && is_edge(k) && is_join(radii, k);
    if (piece == nullptr || starts || (radii[k] >= x.from && !ends)) piece = &x;
  }
  return {&chart, piece};
}

/// Whether two charts have the same time, azimuth and radial coordinate at some radii.
template <class Real>
bool same_coordinates(const Chart<Real>& x, const Chart<Real>& y, std::span<const Real> radii) {
  const auto agree = [](const Taylor<Real>& f, const Taylor<Real>& g) {
    return abs(f[0] - g[0]) + abs(f[1] - g[1]) <= 1e-12 * (abs(f[0]) + abs(f[1]));
  };
  for (std::size_t k = 0; k < radii.size() && &x != &y; ++k) {
    if (!is_finite(radii[k])) continue;
    const std::array local{local_chart(x, radii, k), local_chart(y, radii, k)};
    const Taylor<Real> r = Taylor<Real>::variable(radii[k], 1);
    if (local[0].frame({}) != local[1].frame({}) || !agree(local[0].height(r), local[1].height(r)) ||
        !agree(local[0].twist(r), local[1].twist(r)) || !agree(local[0].coordinate(r), local[1].coordinate(r)))
      return false;
  }
  return true;
}

/// f(x(r)), from the series of f about x(r).value().
template <class Real>
Taylor<Real> composed(const Taylor<Real>& f, Taylor<Real> x) {
  x[0] = Complex<Real>(0);
  bool is_variable = f.order() == x.order();
  for (int k = 1; k <= x.order(); ++k) is_variable = is_variable && x[k] == Complex<Real>(k == 1 ? 1 : 0);
  if (is_variable) return f;
  Taylor<Real> sum(0, x.order());
  for (int k = f.order(); k >= 0; --k) sum = sum * x + f[k];
  return sum;
}

/// The series of r about x(r).value(), from that of x.
template <class Real>
Taylor<Real> inverted(const Taylor<Real>& x, const Real& r) {
  Taylor<Real> series(r, x.order());
  const Taylor<Real> identity = Taylor<Real>::variable(x.value().real(), x.order());
  for (int k = 0; k < x.order(); ++k) series -= (composed(x, series) - identity) / x[1];
  return series;
}

/// The factor that takes a mode times r^power on a chart to the mode in the frame beneath it.
template <class Real>
Taylor<Real> chart_factor(const LocalChart<Real>& chart, const Frequency<Real>& x, int power, const Taylor<Real>& r) {
  return exp(Complex<Real>(0, 1) * (x.omega * chart.height(r) - x.m * chart.twist(r))) * pow(r, -power);
}

}  // namespace detail

}  // namespace teuksep
