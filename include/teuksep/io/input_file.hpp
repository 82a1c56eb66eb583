// Reads the modes of fields from HDF5.
#pragma once

#include "teuksep/io/fingerprint.hpp"
#include "teuksep/io/header.hpp"
#include "teuksep/io/input_writer.hpp"
#include "teuksep/io/inspection.hpp"
#include "teuksep/pipeline/coordinate_components.hpp"
#include "teuksep/radial/as_inputs.hpp"

namespace teuksep {

namespace io {

/// Opens a file of inputs. Modes are read on request, for all radii or for some.
template <RealNumber Real>
class InputFile {
 public:
  /// `warn` hears of what the file holds that is ignored, or is probably a mistake.
  explicit InputFile(const std::filesystem::path& path, WarningHandler warn = print_warning)
      : InputFile(path, std::move(warn), detail::h5::Quiet()) {}

  [[nodiscard]] const Kerr<Real>& kerr() const { return header_.kerr; }           ///< the black hole of the file
  [[nodiscard]] const std::vector<Real>& radii() const { return header_.radii; }  ///< those of its arrays

  /// Whether it names other slices, another radial coordinate or powers of r.
  [[nodiscard]] bool has_chart() const { return header_.chart != nullptr; }

  /// The largest share of a field that projections from a grid of angles have dropped in the reads so far.
  [[nodiscard]] std::optional<Real> dropped() const { return dropped_; }

  /// The fields that have modes in the file. A tensor in coordinate components has its own name, such as "h".
  [[nodiscard]] std::vector<std::string> field_names() const {
    const detail::h5::Quiet quiet;
    return file_["fields"].members();
  }

  /// A label that changes with the data, also where that is linked from other files. It reads all of it.
  [[nodiscard]] std::string fingerprint() const {
    const detail::h5::Quiet quiet;
    detail::h5::Fingerprint hash;
    for (const std::string_view name : detail::h5::root_names(header_.version))
      if (name != "conventions" && file_.has(std::string(name))) hash.add(file_, std::string(name), 2);
    return std::to_string(hash.value());
  }

  /// Every field in the file must be among `fields`, such as h.components().
  [[nodiscard]] Inputs<Real> read(const std::vector<ghp::AnyField>& fields) const {
    return read(fields, {0, radii().size()});
  }

  [[nodiscard]] Inputs<Real> read(const std::vector<ghp::AnyField>& fields, IndexRange range) const {
    const detail::h5::Quiet quiet;
    detail::require_within(range, radii().size());
    const auto named = [&](const std::string& name, const detail::h5::Object& place) {
      const auto found =
          std::find_if(fields.begin(), fields.end(), [&](const ghp::AnyField& x) { return x.name() == name; });
      std::string known;
      for (const ghp::AnyField& field : fields) known += " " + field.name();
      place.require(found != fields.end(), "names the field '", name.substr(0, 80), "', which must be one of", known);
      return *found;
    };
    Inputs<Real> inputs(header_.frame);
    inputs.data().first_radius = range.first;
    detail::h5::within(file_, [&] {
      if (header_.lattice) inputs.set_lattice(*header_.lattice);
      if (header_.chart) inputs.set_chart(chart_of_components());
    });
    const detail::h5::Object all = file_["fields"];
    for (const std::string& name : all.members()) {
      const detail::h5::Object group = all[name];
      std::vector<ghp::AnyField> own;
      for (const std::string& component : component_names(name)) own.push_back(named(component, group));
      detail::h5::within(group, [&] {
        group.require(header_.lattice || group.has("omega"), "lacks 'omega'");
        has(group, "theta") ? read_on_grid(group, own, range, inputs) : read_field(group, own[0], range, inputs);
        if (group.has("conjugate"))
          inputs.declare_conjugates(own[0], named(detail::h5::read_text(group, "conjugate"), group["conjugate"]));
        for (const ghp::AnyField& field : own) {
          if (is_set(group, "real"))
            inputs.declare_conjugates(field, named(detail::h5::conjugate_name(field.name()), group["real"]));
          if (is_set(group, "equatorial")) inputs.declare_equatorial(field);
          if (group.has("relative_accuracy"))
            inputs.set_accuracy(field, detail::h5::read_double(group, "relative_accuracy"));
        }
      });
    }
    if (file_.has("frequency_tolerance"))
      detail::h5::within(
          file_, [&] { inputs.set_frequency_resolution(detail::h5::read_double(file_, "frequency_tolerance")); });
    std::istringstream zeros(file_.has("zero") ? detail::h5::read_text(file_, "zero") : "");
    for (std::string name; zeros >> name;)
      name == "*" ? inputs.declare_others_zero() : inputs.declare_zero(named(name, file_["zero"]));
    return inputs;
  }

 private:
  InputFile(const std::filesystem::path& path, WarningHandler warn, const detail::h5::Quiet& /*quiet*/)
      : file_(detail::h5::Object::open(path)),
        header_(detail::h5::Header<Real>::read(file_, "inputs")),
        warn_(std::move(warn)) {
    detail::h5::Inspection(warn_, header_.version).of_file(file_);
  }

  [[nodiscard]] bool has(const detail::h5::Object& group, const std::string& name) const {
    return header_.version > 1 && group.has(name);
  }
  [[nodiscard]] bool is_set(const detail::h5::Object& group, const std::string& name) const {
    return has(group, name) && detail::h5::read_integer(group, name) != 0;
  }

  /// The fields that a group gives.
  [[nodiscard]] std::vector<std::string> component_names(const std::string& name) const {
    const detail::h5::Object group = file_["fields"][name];
    if (!has(group, "components")) return {name};
    const std::string kind = detail::h5::read_text(group, "components");
    group["components"].require(kind == "coordinates" && group.has("theta") && !group.has("conjugate"),
                                "must be 'coordinates', in a group that has theta, and real in place of conjugate");
    const detail::h5::Shape shape = detail::h5::Numbers<Real>(group, "values", 5).shape();
    group["values"].require(shape[1] == 4 || shape[1] == 10, "has ", shape[1], " components, but must have 4 or 10");
    const std::array<std::string, 4> legs{"l", "n", "m", "mb"};
    std::vector<std::string> names;
    for (int first = 0; first < 4; ++first)
      for (int second = first; second < (shape[1] == 4 ? first + 1 : 4); ++second)
        names.push_back(name + '_' + legs[first] + (shape[1] == 4 ? "" : legs[second]));
    return names;
  }

  /// The power of r of a tensor holds for each of its tetrad components.
  [[nodiscard]] Chart<Real> chart_of_components() const {
    Chart<Real> chart = *header_.chart;
    chart.r_powers.clear();
    for (const auto& power : header_.chart->r_powers)
      for (const std::string& name : component_names(power.first)) chart.r_powers[name] = power.second;
    return chart;
  }

  void read_on_grid(const detail::h5::Object& group, const std::vector<ghp::AnyField>& fields, IndexRange range,
                    Inputs<Real>& inputs) const {
    using namespace detail::h5;
    const std::vector<Real> angles = Numbers<Real>(group, "theta", 1, false).reals();
    const ThetaGrid<Real>& grid = grids_.try_emplace(angles, angles).first->second;
    const Numbers<Real> values(group, "values", fields.size() == 1 ? 4 : 5);
    const Shape& shape = values.shape();
    const std::size_t axis = shape.size() - 2;  // of the radii
    values.object().require(
        shape[0] <= limits::file_modes && shape[axis - 1] >= 1 && shape[axis - 1] <= limits::derivative_order + 1 &&
            shape[axis] == radii().size() && shape.back() == grid.size() && !group.has("solves"),
        "has the shape ", to_string(shape), ", but must have (modes, ", fields.size() == 1 ? "" : "components, ",
        "1 + r-derivatives, ", radii().size(), " radii, ", grid.size(), " angles), and solve no equation");
    Slab slab(shape, axis, range);
    slab.count[0] = 1;
    for (const Mode<Real>& mode : read_mode_list<Real>(group, shape[0], header_.version)) {
      const std::vector<Complex<Real>> block = values.read(slab);
      std::vector<std::vector<Samples<Real>>> arrays(fields.size());
      for (std::size_t k = 0; k < fields.size() * shape[axis - 1]; ++k)
        arrays[k / shape[axis - 1]].emplace_back(block.data() + k * range.count * grid.size(),
                                                 range.count * grid.size());
      const std::vector<Real> shares =
          fields.size() == 1
              ? add_on_grid(inputs, fields[0], mode, grid, arrays[0])
              : add_coordinate_components(inputs, fields, kerr(), mode,
                                          std::span(radii()).subspan(range.first, range.count), grid, arrays);
      for (const Real& share : shares) dropped_ = std::max(dropped_.value_or(0), share);
      ++slab.start[0];
    }
  }

  void read_field(const detail::h5::Object& group, const ghp::AnyField& field, IndexRange range,
                  Inputs<Real>& inputs) const {
    using namespace detail::h5;
    const Numbers<Real> values(group, "values", 3);
    const Shape& shape = values.shape();
    values.object().require(shape[2] == radii().size() || shape[0] != radii().size(), "has the shape ",
                            to_string(shape),
                            ", so its axes seem reversed, as MATLAB, Julia and Fortran write them. HDF5 must see "
                            "(modes, 1 + r-derivatives, radii): permute the array before you save it");
    values.object().require(shape[0] <= limits::file_modes && shape[1] >= 1 &&
                                shape[1] <= limits::derivative_order + 1 && shape[2] == radii().size(),
                            "has the shape ", to_string(shape), ", but must have (at most ", limits::file_modes,
                            " modes, 1 to ", limits::derivative_order + 1, " arrays, ", radii().size(), " radii)");
    const std::vector<Mode<Real>> modes = read_mode_list<Real>(group, shape[0], header_.version);
    const auto block = std::make_shared<const std::vector<Complex<Real>>>(values.read(Slab(shape, 2, range)));
    const std::string solves = group.has("solves") ? read_text(group, "solves") : "";
    if (group.has("solves"))
      group["solves"].require(solves == "teukolsky" || solves == "hertz", "is '", solves.substr(0, 80),
                              "', but must be teukolsky or hertz");
    const Complex<Real>* next = block->data();
    for (const Mode<Real>& mode : modes) {
      std::vector<Samples<Real>> arrays;
      for (hsize_t n = 0; n < shape[1]; ++n, next += range.count) arrays.emplace_back(next, range.count, block);
      check_derivatives(values.object(), mode, arrays);
      if (solves == "hertz")
        add_hertz_mode(inputs, field, kerr(), mode, std::move(arrays));
      else if (solves == "teukolsky")
        add_teukolsky_mode(inputs, field, kerr(), mode, std::move(arrays));
      else
        inputs.add(field, mode, std::move(arrays));
    }
  }

  /// HDF5 keeps no record of the parts of a plain array that were written, but a missing derivative shows.
  void check_derivatives(const detail::h5::Object& values, const Mode<Real>& mode,
                         const std::vector<Samples<Real>>& arrays) const {
    const auto is_always = [](const Samples<Real>& x, const Complex<Real>& value) {
      for (std::size_t k = 0; k < x.size(); ++k)
        if (x[k] != value) return false;
      return true;
    };
    for (std::size_t n = 1; n < arrays.size() && arrays[0].size() > 2 && !has_warned_; ++n) {
      has_warned_ = is_always(arrays[n], {}) && !is_always(arrays[n - 1], arrays[n - 1][0]);
      if (has_warned_)
        detail::warn(warn_, values.place(), " has only zeros for r-derivative ", n, " of the mode l = ", mode.l,
                     ", m = ", mode.m, ", though the one before varies. If it was never written, leave it out");
    }
  }

  detail::h5::Object file_;
  detail::h5::Header<Real> header_;
  WarningHandler warn_;
  mutable std::optional<Real> dropped_;
  mutable std::map<std::vector<Real>, ThetaGrid<Real>> grids_;  // which keep their fits
  mutable bool has_warned_ = false;                             // of a derivative
};

}  // namespace io
}  // namespace teuksep
