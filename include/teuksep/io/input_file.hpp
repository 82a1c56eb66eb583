// The modes of fields in HDF5.
#pragma once

#include "teuksep/io/fingerprint.hpp"
#include "teuksep/io/header.hpp"
#include "teuksep/io/inspection.hpp"
#include "teuksep/radial/as_inputs.hpp"

namespace teuksep {

namespace detail::h5 {

inline const std::string& stored_name(const Symbol& field) {
  require(!field.bar && field.name.find_first_of("/ ") == std::string::npos && field.name != "." && field.name != "*",
          "the field '", field.name,
          "' cannot be stored: it must be no conjugate, and its name must hold no slash or blank");
  return field.name;
}

template <class Real>
void write_field(const Object& group, const std::vector<const Term<Real>*>& terms, const Kerr<Real>& kerr,
                 std::span<const Real> radii, int derivatives) {
  const auto arrays_of = [&](const Term<Real>* term) -> std::size_t {
    return term->callable || (term->equation && term->samples.size() > 1) ? derivatives + 1 : term->samples.size();
  };
  const std::size_t arrays = arrays_of(terms[0]);
  std::vector<Mode<Real>> modes;
  for (const Term<Real>* term : terms) {
    require(arrays_of(term) == arrays, term->label(), " must have ", arrays - 1,
            " r-derivatives, as the first mode of that field has");
    require(term->callable || term->samples[0].size() == radii.size(), "the arrays of ", term->label(), " must have ",
            radii.size(), " values");
    for (Mode<Real> mode = term->mode; mode.l >= term->l_first; --mode.l) modes.push_back(mode);
  }
  const Shape shape{modes.size(), arrays, radii.size()};
  std::size_t first = 0;
  for (const Term<Real>* term : terms) {
    const std::size_t count = term->mode.l - term->l_first + 1;
    std::vector<Complex<Real>> values(count * arrays * radii.size());
    for (std::size_t k = 0; k < radii.size(); ++k) {
      const auto series =
          term->callable ? term->callable(Taylor<Real>::variable(radii[k], derivatives)) : std::vector<Taylor<Real>>();
      List<Split<Real>> completed(arrays);
      if (!term->callable && arrays > term->samples.size()) {
        for (const int n : {0, 1}) completed[n] = term->samples[n].memory()[k];
        term->equation->complete(radii[k], completed);
      }
      for (std::size_t n = 0; n < count * arrays; ++n) {
        Complex<Real>& value = values[n * radii.size() + k];
        value = term->callable             ? series[count - 1 - n / arrays].derivative(static_cast<int>(n % arrays))
                : n < term->samples.size() ? term->samples[n][k]
                                           : join(completed[n]);
        if (!is_finite(value)) fail(term->label(), " at r = ", radii[k], " is ", value, ", but must be finite");
      }
    }
    write_numbers<Real>(group, "values", shape, Slab(shape, 0, {first, count}), values);
    first += count;
  }
  const auto column = [&](const auto& get) {
    std::vector<std::remove_cvref_t<decltype(std::invoke(get, modes[0]))>> values(modes.size());
    std::transform(modes.begin(), modes.end(), values.begin(),
                   [&](const Mode<Real>& mode) { return std::invoke(get, mode); });
    return values;
  };
  for (const auto& entry : mode_columns<Real>) write_integers(group, entry.first, column(entry.second), {modes.size()});
  write_integers(group, "spheroidal", column([](const Mode<Real>& mode) { return static_cast<int>(mode.basis); }),
                 {modes.size()});
  write_numbers<Real>(group, "omega", {modes.size()}, column(&Mode<Real>::omega));
  if (std::any_of(modes.begin(), modes.end(), [](const Mode<Real>& mode) { return mode.spheroidicity.has_value(); }))
    write_numbers<Real>(group, "spheroidicity", {modes.size()}, column([&](const Mode<Real>& mode) {
                          return mode.spheroidicity.value_or(
                              mode.omega * Complex<Real>(mode.basis == Basis::spheroidal ? kerr.spin() : Real(0)));
                        }));
  if (first_repeat(modes)) write_integers(group, "repeats_add", {1}, {});
}

}  // namespace detail::h5

namespace io {

/// Opens a file of inputs. Modes are read on request, for all radii or for some.
template <RealNumber Real>
class InputFile {
 public:
  /// `warn` hears of what the file holds that is ignored, or is probably a mistake.
  explicit InputFile(const std::filesystem::path& path, WarningHandler warn = print_warning)
      : InputFile(path, std::move(warn), detail::h5::Quiet()) {}

  [[nodiscard]] const Kerr<Real>& kerr() const { return header_.kerr; }
  [[nodiscard]] const std::vector<Real>& radii() const { return header_.radii; }

  /// The fields that have modes in the file.
  [[nodiscard]] std::vector<std::string> field_names() const {
    const detail::h5::Quiet quiet;
    return file_["fields"].members();
  }

  /// A label that changes with the data, also where that is linked from other files. It reads all of it.
  [[nodiscard]] std::string fingerprint() const {
    const detail::h5::Quiet quiet;
    detail::h5::Fingerprint hash;
    for (const std::string_view name : detail::h5::root_names)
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
    const detail::h5::Object all = file_["fields"];
    for (const std::string& name : all.members()) {
      const detail::h5::Object group = all[name];
      const ghp::AnyField field = named(name, group);
      detail::h5::within(group, [&] {
        read_field(group, field, range, inputs);
        if (group.has("conjugate"))
          inputs.declare_conjugates(field, named(detail::h5::read_text(group, "conjugate"), group["conjugate"]));
        if (group.has("relative_accuracy"))
          inputs.set_accuracy(field, detail::h5::read_double(group, "relative_accuracy"));
      });
    }
    if (file_.has("frequency_tolerance"))
      detail::h5::within(
          file_, [&] { inputs.set_frequency_tolerance(detail::h5::read_double(file_, "frequency_tolerance")); });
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
    detail::h5::Inspection(warn_).of_file(file_);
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
    const std::vector<Mode<Real>> modes = read_mode_list<Real>(group, shape[0]);
    const std::vector<Complex<Real>> block = values.read(Slab(shape, 2, range));
    const std::string solves = group.has("solves") ? read_text(group, "solves") : "";
    if (group.has("solves"))
      group["solves"].require(solves == "teukolsky" || solves == "hertz", "is '", solves.substr(0, 80),
                              "', but must be teukolsky or hertz");
    auto next = block.begin();
    for (const Mode<Real>& mode : modes) {
      std::vector<Samples<Real>> arrays;
      for (hsize_t n = 0; n < shape[1]; ++n, next += range.count)
        arrays.emplace_back(std::vector<Complex<Real>>(next, next + range.count));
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
  mutable bool has_warned_ = false;  // of a derivative
};

/// Stores modes and declarations, but no constants or radial functions. Callables are sampled with this many
/// derivatives.
template <RealNumber Real>
void write_inputs(const std::filesystem::path& path, const Kerr<Real>& kerr, const Inputs<Real>& inputs,
                  const std::type_identity_t<std::span<const Real>>& radii, int derivatives = 4) {
  using namespace detail::h5;
  detail::require_range("the order of the derivative", derivatives, 0, limits::derivative_order);
  std::for_each(radii.begin(), radii.end(), detail::require_radius<Real>);
  const Quiet quiet;
  const detail::PendingFile pending(path);
  {
    const Object file = Object::create(pending.path());
    Header<Real>{kerr, inputs.frame(), {radii.begin(), radii.end()}}.write(file, "inputs");
    std::string zeros = inputs.data().others_zero ? "*" : "";
    for (const auto& field : inputs.data().zeros) zeros += " " + stored_name(field.first);
    write_text(file, "zero", zeros);
    if (const std::optional<double>& tolerance = inputs.data().frequency_tolerance)
      write_numbers<double>(file, "frequency_tolerance", {}, std::vector{*tolerance});
    std::map<detail::Symbol, std::vector<const detail::Term<Real>*>> by_field;
    for (const detail::Term<Real>& term : inputs.data().terms) by_field[term.field].push_back(&term);
    const Object all = file.add_group("fields");
    for (const auto& entry : by_field) {
      const Object group = all.add_group(stored_name(entry.first));
      write_field(group, entry.second, kerr, radii, derivatives);
      if (const std::optional<double> accuracy = inputs.data().stated_accuracy(entry.first))
        write_numbers<double>(group, "relative_accuracy", {}, std::vector{*accuracy});
      if (const detail::Symbol* partner = inputs.data().conjugates.find(entry.first))
        write_text(group, "conjugate", stored_name(*partner));
    }
    file.flush();
  }
  pending.commit();
}

}  // namespace io
}  // namespace teuksep
