// The modes of fields in HDF5.
#pragma once

#include "teuksep/io/header.hpp"
#include "teuksep/pipeline/inputs.hpp"

namespace teuksep {

namespace detail::h5 {

/// The whole numbers that a file gives for each mode. The first two must be there.
template <class Real>
inline constexpr std::array<std::pair<const char*, int Mode<Real>::*>, 5> mode_columns{
    {{"l", &Mode<Real>::l},
     {"m", &Mode<Real>::m},
     {"rho_power", &Mode<Real>::rho_power},
     {"rho_bar_power", &Mode<Real>::rho_bar_power},
     {"time_derivative", &Mode<Real>::time_derivative}}};

template <class Real>
std::vector<Mode<Real>> read_mode_list(const Object& group, hsize_t count) {
  std::set<std::string> known{"omega", "omega_exact", "values", "values_exact", "spheroidal", "conjugate"};
  std::vector<Mode<Real>> modes(count);
  const std::vector<Complex<Real>> omegas = Numbers<Real>(group, "omega", 1).with_shape({count}).read();
  const auto column = [&](const std::string& name) {
    return name.size() == 1 || group.has(name) ? Numbers<double>(group, name, 1).with_shape({count}).integers()
                                               : std::vector<int>(count);
  };
  const std::vector<int> spheroidal = column("spheroidal");
  for (std::size_t k = 0; k < count; ++k)
    modes[k] = {.omega = omegas[k], .basis = spheroidal[k] == 0 ? Basis::spherical : Basis::spheroidal};
  for (const auto& entry : mode_columns<Real>) {
    known.insert(entry.first);
    const std::vector<int> values = column(entry.first);
    for (std::size_t k = 0; k < count; ++k) modes[k].*entry.second = values[k];
  }
  for (const std::string& name : group.members())
    group[name].require(known.contains(name), "is not part of the layout");
  return modes;
}

inline const std::string& stored_name(const Symbol& field) {
  require(!field.bar && field.name.find_first_of("/ ") == std::string::npos && field.name != "." && field.name != "*",
          "the field '", field.name,
          "' cannot be stored: it must be no conjugate, and its name must hold no slash or blank");
  return field.name;
}

template <class Real>
void write_field(const Object& group, const std::vector<const Term<Real>*>& terms, std::span<const Real> radii,
                 int derivatives) {
  const std::size_t arrays = terms[0]->callable ? derivatives + 1 : terms[0]->samples.size();
  std::vector<Mode<Real>> modes;
  for (const Term<Real>* term : terms) {
    require((term->callable ? derivatives + 1U : term->samples.size()) == arrays, term->label(), " must have ",
            arrays - 1, " r-derivatives, as the first mode of that field has");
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
      for (std::size_t n = 0; n < count * arrays; ++n) {
        Complex<Real>& value = values[n * radii.size() + k];
        value = term->callable ? series[count - 1 - n / arrays].derivative(static_cast<int>(n % arrays))
                               : term->samples[n][k];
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
}

}  // namespace detail::h5

namespace io {

/// Opens a file of inputs. Modes are read on request, for all radii or for some.
template <RealNumber Real>
class InputFile {
 public:
  explicit InputFile(const std::filesystem::path& path) : InputFile(path, detail::h5::Quiet()) {}

  [[nodiscard]] const Kerr<Real>& kerr() const { return header_.kerr; }
  [[nodiscard]] const std::vector<Real>& radii() const { return header_.radii; }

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
      });
    }
    std::istringstream zeros(file_.has("zero") ? detail::h5::read_text(file_, "zero") : "");
    for (std::string name; zeros >> name;)
      name == "*" ? inputs.declare_others_zero() : inputs.declare_zero(named(name, file_["zero"]));
    return inputs;
  }

 private:
  InputFile(const std::filesystem::path& path, const detail::h5::Quiet& /*quiet*/)
      : file_(detail::h5::Object::open(path)), header_(detail::h5::Header<Real>::read(file_, "inputs")) {}

  void read_field(const detail::h5::Object& group, const ghp::AnyField& field, IndexRange range,
                  Inputs<Real>& inputs) const {
    using namespace detail::h5;
    const Numbers<Real> values(group, "values", 3);
    const Shape& shape = values.shape();
    values.object().require(shape[0] <= limits::file_modes && shape[1] >= 1 &&
                                shape[1] <= limits::derivative_order + 1 && shape[2] == radii().size(),
                            "has the shape ", to_string(shape), ", but must have (at most ", limits::file_modes,
                            " modes, 1 to ", limits::derivative_order + 1, " arrays, ", radii().size(), " radii)");
    const std::vector<Mode<Real>> modes = read_mode_list<Real>(group, shape[0]);
    const std::vector<Complex<Real>> block = values.read(Slab(shape, 2, range));
    auto next = block.begin();
    for (const Mode<Real>& mode : modes) {
      std::vector<Samples<Real>> arrays;
      for (hsize_t n = 0; n < shape[1]; ++n, next += range.count)
        arrays.emplace_back(std::vector<Complex<Real>>(next, next + range.count));
      inputs.add(field, mode, std::move(arrays));
    }
  }

  detail::h5::Object file_;
  detail::h5::Header<Real> header_;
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
    for (const detail::Symbol& field : inputs.data().zeros) zeros += " " + stored_name(field);
    write_text(file, "zero", zeros);
    std::map<detail::Symbol, std::vector<const detail::Term<Real>*>> by_field;
    for (const detail::Term<Real>& term : inputs.data().terms) by_field[term.field].push_back(&term);
    const Object all = file.add_group("fields");
    for (const auto& entry : by_field) {
      const Object group = all.add_group(stored_name(entry.first));
      write_field(group, entry.second, radii, derivatives);
      if (const auto partner = inputs.data().conjugates.find(entry.first); partner != inputs.data().conjugates.end())
        write_text(group, "conjugate", stored_name(partner->second));
    }
    file.flush();
  }
  pending.commit();
}

}  // namespace io
}  // namespace teuksep
