// Inputs, which view NumPy's arrays in place.
#pragma once

#include <teuksep/radial.hpp>

#include "charts.hpp"
#include "expression.hpp"

namespace teuksep::python {

/// A run keeps the version that it started with, so a callable or another thread may change the inputs meanwhile.
template <RealNumber Real>
class SharedInputs {
 public:
  struct Version {
    Inputs<Real> inputs;
    std::vector<nb::ndarray<nb::ro>> arrays = {};  ///< what the samples point into
  };

  explicit SharedInputs(const std::optional<FrameNumbers>& frame)
      : now_(std::make_shared<Version>(Version{frame ? Inputs<Real>(frame_of(*frame)) : Inputs<Real>()})) {}

  [[nodiscard]] std::shared_ptr<const Version> now() const { return now_; }

  /// If one of several modes is refused, none is added. The change must not call Python.
  void edit(const std::function<void(Inputs<Real>&)>& change, const nb::ndarray<nb::ro>& viewed = {}) {
    if (now_.use_count() > 1) now_ = std::make_shared<Version>(*now_);
    detail::InputData<Real>& data = now_->inputs.data();
    const std::size_t terms = data.terms.size();
    const auto before = std::tuple(data.envelope_order, data.kerr);
    try {
      if (viewed.is_valid()) now_->arrays.push_back(viewed);
      change(now_->inputs);
    } catch (...) {
      data.terms.resize(terms);
      std::tie(data.envelope_order, data.kerr) = before;
      throw;
    }
  }

 private:
  std::shared_ptr<Version> now_;
};

/// The rows of an array with three axes, each along the last. In double they stay where they are.
template <RealNumber Real>
class Rows {
 public:
  explicit Rows(nb::handle values) {
    if constexpr (WideNumber<Real>) {
      Array<Complex<Real>> array = array_of<Complex<Real>>(values);
      shape_ = array.shape;
      copy_ = std::make_shared<const std::vector<Complex<Real>>>(std::move(array.values));
    } else {
      viewed_ = nb::cast<nb::ndarray<nb::ro>>(values);
      shape_.assign(viewed_.shape_ptr(), viewed_.shape_ptr() + viewed_.ndim());
    }
  }

  [[nodiscard]] const nb::ndarray<nb::ro>& viewed() const { return viewed_; }
  [[nodiscard]] std::size_t size() const { return shape_.at(0); }

  /// The values and derivatives at one place of the first axis.
  std::vector<Samples<Real>> operator[](std::size_t place) const {
    std::vector<Samples<Real>> rows;
    for (std::size_t order = 0; order < shape_.at(1); ++order) rows.push_back(row(place, order));
    return rows;
  }

 private:
  [[nodiscard]] Samples<Real> row(std::size_t place, std::size_t order) const {
    const std::size_t count = shape_.at(2);
    if constexpr (WideNumber<Real>) {
      return {copy_->data() + (place * shape_[1] + order) * count, count, copy_};
    } else {
      const std::ptrdiff_t first = static_cast<std::ptrdiff_t>(place) * viewed_.stride(0) +
                                   static_cast<std::ptrdiff_t>(order) * viewed_.stride(1);
      if (viewed_.dtype() == nb::dtype<double>())
        return {static_cast<const double*>(viewed_.data()) + first, nullptr, count, viewed_.stride(2)};
      return {static_cast<const Complex<Real>*>(viewed_.data()) + first, count, viewed_.stride(2)};
    }
  }

  Shape shape_;
  nb::ndarray<nb::ro> viewed_;
  std::shared_ptr<const std::vector<Complex<Real>>> copy_;
};

template <RealNumber Real>
inline constexpr std::array<std::pair<const char*, int Mode<Real>::*>, 7> mode_indices{
    {{"l", &Mode<Real>::l},
     {"m", &Mode<Real>::m},
     {"k", &Mode<Real>::k},
     {"n", &Mode<Real>::n},
     {"rho_power", &Mode<Real>::rho_power},
     {"rho_bar_power", &Mode<Real>::rho_bar_power},
     {"time_derivative", &Mode<Real>::time_derivative}}};

/// A column for each label, under its name in a file.
template <RealNumber Real>
nb::dict labels_of(const std::vector<Mode<Real>>& modes) {
  nb::dict labels;
  std::vector<int> column(modes.size());
  for (const auto& index : mode_indices<Real>) {
    for (std::size_t k = 0; k < modes.size(); ++k) column[k] = modes[k].*index.second;
    labels[index.first] = column;
  }
  std::vector<Complex<Real>> omega(modes.size());
  for (std::size_t k = 0; k < modes.size(); ++k) {
    column[k] = static_cast<int>(modes[k].basis);
    omega[k] = modes[k].omega;
  }
  labels["spheroidal"] = column;
  labels["omega"] = to_python(omega);
  return labels;
}

/// The labels of one mode or of many, which are broadcast. Those that are absent keep their defaults.
template <RealNumber Real>
std::vector<Mode<Real>> modes_of(const nb::dict& labels) {
  using Own = Mode<Real>;
  const auto shape = nb::cast<Shape>(labels["shape"]);
  std::vector<Own> modes(size_of(shape));
  const auto fill = [&]<class T>(const char* name, const std::function<void(Own&, const T&)>& set) {
    if (!labels.contains(name)) return;
    const Array<T> array = array_of<T>(labels[name]);
    detail::require(broadcast_shape({array.shape, shape}) == shape, name, " must have one value, or one for each mode");
    for (std::size_t k = 0; k < modes.size(); ++k) set(modes[k], array.at(k, shape));
  };
  for (const auto& index : mode_indices<Real>)
    fill.template operator()<double>(index.first,
                                     [&](Own& x, double value) { x.*index.second = detail::whole(value); });
  fill.template operator()<double>("basis",
                                   [](Own& x, double value) { x.basis = static_cast<Basis>(detail::whole(value)); });
  fill.template operator()<Complex<Real>>("omega", [](Own& x, const Complex<Real>& value) { x.omega = value; });
  fill.template operator()<Complex<Real>>("spheroidicity", [](Own& x, const Complex<Real>& c) { x.spheroidicity = c; });
  return modes;
}

/// Calls add(inputs, mode, its arrays) for each mode.
template <RealNumber Real>
void add_arrays(SharedInputs<Real>& self, const nb::dict& labels, nb::handle values,
                const std::function<void(Inputs<Real>&, const Mode<Real>&, std::vector<Samples<Real>>)>& add) {
  const std::vector<Mode<Real>> modes = modes_of<Real>(labels);
  const Rows<Real> rows(values);
  detail::require(rows.size() == modes.size(), "there are values for ", rows.size(), " modes, but labels for ",
                  modes.size());
  self.edit(
      [&](Inputs<Real>& inputs) {
        for (std::size_t k = 0; k < modes.size(); ++k) add(inputs, modes[k], rows[k]);
      },
      rows.viewed());
}

/// The second axis of `values` runs over the components, and within each over its derivatives.
template <RealNumber Real>
nb::object add_components(SharedInputs<Real>& self, const std::vector<AnyExpression>& expressions,
                          const Kerr<Real>& kerr, const nb::dict& labels, nb::handle radii, nb::handle theta,
                          nb::handle values) {
  const ThetaGrid<Real> grid(list_of<Real>("theta", theta));
  const std::vector<Real> at = list_of<Real>("radii", radii);
  const std::vector<ghp::AnyField> fields = fields_of(expressions);
  std::vector<Real> dropped;
  const auto add = [&](Inputs<Real>& x, const Mode<Real>& mode, const std::vector<Samples<Real>>& arrays) {
    std::vector<std::vector<Samples<Real>>> components(fields.size());
    for (std::size_t k = 0; k < arrays.size(); ++k) components[k * fields.size() / arrays.size()].push_back(arrays[k]);
    const std::vector<Real> own = add_coordinate_components(x, fields, kerr, mode, at, grid, components);
    dropped.insert(dropped.end(), own.begin(), own.end());
  };
  add_arrays<Real>(self, labels, values, add);
  return to_python(dropped);
}

template <RealNumber Real>
void bind_declarations(nb::class_<SharedInputs<Real>>& type) {
  using Self = SharedInputs<Real>;
  using In = Inputs<Real>;
  using Any = const AnyExpression&;
  type.def("set_lattice",
           [](Self& self, nb::handle frequencies) {
             self.edit([lattice = lattice_of<Real>(frequencies)](In& x) { x.set_lattice(lattice); });
           })
      .def("set_chart",
           [](Self& self, const nb::dict& chart, const std::optional<Kerr<Real>>& kerr) {
             self.edit([own = chart_of<Real>(chart, kerr)](In& x) { x.set_chart(own); });
           })
      .def("set_constant",
           [](Self& self, const std::string& name, nb::handle value) {
             self.edit([&name, own = number_of<Real>(name.c_str(), value)](In& x) { x.set(ghp::Constant(name), own); });
           })
      .def("set_complex_constant",
           [](Self& self, const std::string& name, nb::handle value) {
             const auto own = number_of<Complex<Real>>(name.c_str(), value);
             self.edit([&](In& x) { x.set(ghp::ComplexConstant(name), own); });
           })
      .def("set_function",
           [](Self& self, const std::string& name, nb::handle f) {
             self.edit([&](In& x) { x.set(ghp::RadialFunction(name), radial_function<Real>(f)); });
           })
      .def("declare_zero", [](Self& self, Any field) { self.edit([&](In& x) { x.declare_zero(field.field()); }); })
      .def("declare_others_zero", [](Self& self) { self.edit([](In& x) { x.declare_others_zero(); }); })
      .def("declare_conjugates",
           [](Self& self, Any f, Any g) { self.edit([&](In& x) { x.declare_conjugates(f.field(), g.field()); }); })
      .def("declare_equatorial",
           [](Self& self, Any field) { self.edit([&](In& x) { x.declare_equatorial(field.field()); }); })
      .def("allow_differences",
           [](Self& self, double order, bool chebyshev) {
             self.edit([&](In& x) { x.allow_differences({detail::whole(order), chebyshev}); });
           })
      .def("set_accuracy",
           [](Self& self, double relative, const std::optional<AnyExpression>& field) {
             self.edit([&](In& x) { field ? x.set_accuracy(field->field(), relative) : x.set_accuracy(relative); });
           })
      .def("set_frequency_resolution",
           [](Self& self, double distance) { self.edit([&](In& x) { x.set_frequency_resolution(distance); }); });
}

template <RealNumber Real>
void bind_inputs(nb::module_& module) {
  using Self = SharedInputs<Real>;
  using In = Inputs<Real>;
  using Any = const AnyExpression&;
  using Arrays = std::vector<Samples<Real>>;
  using H = nb::handle;
  nb::class_<Self> type(module, "Inputs");
  type.def(nb::init<std::optional<FrameNumbers>>())
      .def("copy", [](const Self& self) { return self; })  // the two share a version until either is edited
      .def("lattice", [](const Self& self) { return to_python(self.now()->inputs.lattice()); })
      .def("modes", [](const Self& self, Any field) { return labels_of(self.now()->inputs.modes(field.field())); })
      .def("frame", [](const Self& self) { return numbers_of(self.now()->inputs.frame()); })
      .def("add_function",
           [](Self& self, Any field, const nb::dict& labels, H f) {
             self.edit([&, mode = modes_of<Real>(labels).at(0)](In& x) {
               x.add(field.field(), mode, radial_function<Real>(f));
             });
           })
      .def("add_function_of_angle",
           [](Self& self, Any field, const nb::dict& labels, H f) {
             const auto call = [kept = keep(f)](const Taylor<Real>& r, const Real& theta) {
               const nb::gil_scoped_acquire gil;
               return series_of(
                   Shutdown::shielded([&] { return (*kept)(nb::cast(r, nb::rv_policy::copy), to_python(theta)); }), r);
             };
             self.edit([&, mode = modes_of<Real>(labels).at(0)](In& x) { x.add_function(field.field(), mode, call); });
           })
      .def("add_coordinate_components", &add_components<Real>)
      .def("add_radial_mode",
           [](Self& self, Any field, const nb::dict& labels, const RadialMode<Real>& radial) {
             self.edit([&, mode = modes_of<Real>(labels).at(0)](In& x) { x.add(field.field(), mode, radial); });
           })
      .def("add_arrays",
           [](Self& self, Any field, const nb::dict& labels, H values) {
             add_arrays<Real>(self, labels, values, [&](In& x, const Mode<Real>& mode, Arrays arrays) {
               x.add(field.field(), mode, std::move(arrays));
             });
           })
      .def("add_master_arrays",
           [](Self& self, Any field, bool is_hertz, const Kerr<Real>& kerr, const nb::dict& labels, H values) {
             add_arrays<Real>(self, labels, values, [&](In& x, const Mode<Real>& mode, Arrays arrays) {
               is_hertz ? add_hertz_mode(x, field.field(), kerr, mode, std::move(arrays))
                        : add_teukolsky_mode(x, field.field(), kerr, mode, std::move(arrays));
             });
           })
      .def("add_master_mode",
           [](Self& self, Any field, bool is_hertz, const RadialMode<Real>& mode, double k, double n) {
             self.edit([&](In& x) {
               is_hertz ? add_hertz_mode(x, field.field(), mode, k, n)
                        : add_teukolsky_mode(x, field.field(), mode, k, n);
             });
           })
      .def("add_solution",
           [](Self& self, Any field, const RetardedSolution<Real>& solution) {
             self.edit([&](In& x) { add_teukolsky_mode(x, field.field(), solution); });
           })
      .def("add_modes", [](Self& self, Any field,
                           const Modes<Real>& modes) { self.edit([&](In& x) { add_modes(x, field.field(), modes); }); })
      .def("add_on_grid", [](Self& self, Any field, const nb::dict& labels, H theta, H values) {
        const ThetaGrid<Real> grid(list_of<Real>("theta", theta));
        std::vector<Real> dropped;
        add_arrays<Real>(self, labels, values, [&](In& x, const Mode<Real>& mode, const Arrays& arrays) {
          const std::vector<Real> own = add_on_grid(x, field.field(), mode, grid, arrays);
          dropped.insert(dropped.end(), own.begin(), own.end());
        });
        return to_python(dropped);
      });
  bind_declarations<Real>(type);
}

}  // namespace teuksep::python
