// What files of inputs and of results share: the version, the black hole, the frame, the radii, the lattice and the
// chart.
#pragma once

#include "teuksep/core/lattice.hpp"
#include "teuksep/io/chart_file.hpp"
#include "teuksep/pipeline/frame.hpp"

namespace teuksep {

namespace io {

/// The layout that is written. All earlier ones are read. It is described in docs/files.md.
inline constexpr int format_version = 2;

}  // namespace io

namespace detail::h5 {

inline std::vector<std::string> words_for(Coordinates /*kind*/) { return {"outgoing", "boyer_lindquist", "ingoing"}; }
inline std::vector<std::string> words_for(Tetrad /*kind*/) { return {"kinnersley", "hartle_hawking"}; }
inline std::vector<std::string> words_for(Domain /*kind*/) { return {"frequency", "time"}; }
inline std::vector<std::string> words_for(Basis /*kind*/) { return {"spherical", "spheroidal"}; }

template <class Enum>
void write_choice(const Object& group, const std::string& name, Enum value) {
  write_text(group, name, words_for(value).at(static_cast<int>(value)));
}

template <class Enum>
Enum read_choice(const Object& group, const std::string& name) {
  const std::string text = read_text(group, name);
  std::string known;
  int index = 0;
  for (const std::string& word : words_for(Enum{})) {
    if (word == text) return static_cast<Enum>(index);
    known += (index++ == 0 ? "" : ", ") + word;
  }
  group[name].require(false, "is '", text.substr(0, 80), "', but must be one of ", known);
  return {};
}

/// Runs a check of the library's, and adds the place to what it refuses.
template <class Action>
auto within(const Object& place, const Action& action) {
  try {
    return action();
  } catch (const io::FileError&) {
    throw;
  } catch (const InvalidInput& error) {
    place.require(false, "breaks a rule: ", std::string_view(error.what()).substr(std::strlen("teuksep: ")));
    throw;
  }
}

template <class Real>
struct Header {
  Kerr<Real> kerr;
  Frame frame;
  std::vector<Real> radii;
  std::optional<Lattice<Real>> lattice = {};
  std::shared_ptr<const Chart<Real>> chart = {};
  int version = io::format_version;

  static Header read(const Object& file, const std::string& content) {
    const int version = read_integer(file, "teuksep_format");
    file["teuksep_format"].require(version >= 1 && version <= io::format_version, "is ", version,
                                   ", but this release reads versions 1 to ", io::format_version);
    const std::string found = read_text(file, "content");
    file["content"].require(found == content, "is '", found.substr(0, 80), "', but must be '", content, "' here");
    Numbers<Real> radii(file, "radii", 1, false);
    if (version > 1) radii.with_infinity();
    radii.object().require(radii.shape()[0] <= limits::radii, "has ", radii.shape()[0], " values, but the limit is ",
                           limits::radii);
    const auto number = [&](const char* name) { return Numbers<Real>(file, name, 0).reals()[0]; };
    Header header{within(file, [&] { return Kerr<Real>(number("M"), number("a")); }),
                  {read_choice<Coordinates>(file, "coordinates"), read_choice<Tetrad>(file, "tetrad"),
                   file.has("domain") ? read_choice<Domain>(file, "domain") : Domain::frequency},
                  radii.reals()};
    header.version = version;
    if (version > 1)
      within(file, [&] { header.chart = read_chart(file, header.kerr, header.frame.coordinates, header.radii); });
    if (version > 1 && file.has("lattice")) {
      const std::vector<Real> omega = Numbers<Real>::list(file, "lattice", 3).reals();
      header.lattice = {omega[0], omega[1], omega[2]};
    }
    within(radii.object(), [&] { header.require_radii(); });
    return header;
  }

  void require_radii() const {
    for (const Real& r : radii)
      if (!chart || r != std::numeric_limits<Real>::infinity()) require_radius(r);
  }

  void write(const Object& file, const std::string& content) const {
    write_integers(file, "teuksep_format", {io::format_version}, {});
    write_text(file, "content", content);
    write_text(
        file, "conventions",
        "G = c = 1; signature -+++; modes exp(-i omega time + i m azimuth); sY_lm of unit norm with "
        "-2Y_22 = sqrt(5/(64 pi)) (1 + cos theta)^2 exp(2 i phi); sS_lm = sum_j b_lj sY_jm with sum_j b_lj^2 = 1; "
        "rho = -1/(r - i a cos theta)");
    write_numbers<Real>(file, "M", {}, std::vector{kerr.mass()});
    write_numbers<Real>(file, "a", {}, std::vector{kerr.a()});
    write_choice(file, "coordinates", frame.coordinates);
    write_choice(file, "tetrad", frame.tetrad);
    write_choice(file, "domain", frame.domain);
    write_numbers<Real>(file, "radii", {radii.size()}, radii);
    if (lattice) write_numbers<Real>(file, "lattice", {3}, std::vector{lattice->phi, lattice->theta, lattice->r});
    if (chart) write_chart(file, *chart, radii);
  }
};

}  // namespace detail::h5
}  // namespace teuksep
