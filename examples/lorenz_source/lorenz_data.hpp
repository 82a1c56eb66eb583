// A first-order metric perturbation from the Kerr-Lorenz-Circ code of Dolan, Durkan, Kavanagh and Wardell
// (Class. Quantum Grav. 41, 155011), as Kinnersley components. The columns are described in docs/examples.md.
#pragma once

#include <numbers>
#include <teuksep/teuksep.hpp>

#include "../common/table.hpp"

namespace example {

class LorenzData {
 public:
  LorenzData(std::string_view text, const std::string& name) {
    for_each_row(text, name, [&](const TableRow& row) {
      if (row.text("side") != "inner" && row.text("side") != "outer")
        throw std::invalid_argument("side " + excerpt(row.text("side")) + " must be inner or outer");
      Columns c;
      for (int k = 0; k < 10; ++k)
        c[k] = {row.real("c" + std::to_string(k + 1) + "_re"), row.real("c" + std::to_string(k + 1) + "_im")};
      if (!modes_[{row.integer("m"), row.integer("l")}]
               .emplace(std::pair{row.text("side") == "outer", row.real("r")}, c)
               .second)
        throw std::invalid_argument("this side, m, l and r must occur only once");
    });
    for (const auto& mode : modes_) {
      std::vector<double> own;
      for (const auto& row : mode.second) own.push_back(row.first.second);
      if (radii_.empty()) radii_ = own;
      if (own != radii_)
        throw std::invalid_argument(name + ": m = " + std::to_string(mode.first.first) +
                                    ", l = " + std::to_string(mode.first.second) +
                                    " must have the same radii as the first mode. Are rows missing?");
    }
  }

  /// The orbit's radius comes twice.
  [[nodiscard]] const std::vector<double>& radii() const { return radii_; }

  /// h for a circular equatorial orbit, in Boyer-Lindquist coordinates with M = 1.
  [[nodiscard]] teuksep::Inputs<double> inputs(const teuksep::ghp::SymmetricField& h, const teuksep::Kerr<double>& kerr,
                                               double orbit) const {
    if (std::count(radii_.begin(), radii_.end(), orbit) != 2)
      throw std::invalid_argument("the orbit's radius " + std::to_string(orbit) +
                                  " must end the inner side and start the outer side");
    struct Part {
      teuksep::ghp::AnyField field;
      int column;
      double factor;
      int delta, rho, rho_bar;
    };
    constexpr double root = std::numbers::sqrt2 / 2;
    const std::vector<Part> parts{
        {h.ll, 1, 1, 0, 0, 0},         {h.nn, 2, 0.25, 2, 2, 2},      {h.ln, 9, -0.5, 0, 2, 2},
        {h.mm, 3, 0.5, 0, 0, 2},       {h.mbmb, 4, 0.5, 0, 2, 0},     {h.mmb, 10, 0.5, 0, 0, 0},
        {h.mmb, 9, -0.5, 0, 2, 2},     {h.lm, 5, root, 0, 0, 2},      {h.lmb, 6, root, 0, 2, 0},
        {h.nm, 7, -root / 2, 1, 2, 2}, {h.nmb, 8, -root / 2, 1, 2, 2}};
    teuksep::Inputs<double> inputs({teuksep::Coordinates::boyer_lindquist});
    inputs.declare_real_valued(h);
    inputs.allow_differences({.order = 7});  // nine points for two derivatives
    for (const auto& mode : modes_) {
      const auto [m, l] = mode.first;
      for (const Part& part : parts) {
        if (l >= 0 && l < std::abs(part.field.spin_weight())) continue;
        std::vector<std::complex<double>> values;
        for (const auto& row : mode.second)
          values.push_back(part.factor * std::pow(kerr.delta(row.first.second), part.delta) *
                           row.second[part.column - 1]);
        inputs.add(part.field, {l, m, m / (std::pow(orbit, 1.5) + kerr.a()), part.rho, part.rho_bar},
                   {std::move(values)});
      }
    }
    return inputs;
  }

 private:
  using Columns = std::array<std::complex<double>, 10>;
  std::map<std::pair<int, int>, std::map<std::pair<bool, double>, Columns>> modes_;  // by (m, l), then by (side, r)
  std::vector<double> radii_;
};

}  // namespace example
