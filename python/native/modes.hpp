// A result, taken apart into arrays and put together again. The arrays have the names and axes of the HDF5 layout.
#pragma once

#include "charts.hpp"

namespace teuksep::python {

/// The row of (m, omega), or with no omega on a lattice that of (m, k, n).
template <RealNumber Real>
int row_of(const detail::Frequencies<Real>& frequencies, double m, const std::optional<nb::object>& omega, double k,
           double n) {
  using detail::whole;
  if (!omega && (frequencies.lattice() || k != 0 || n != 0))
    return frequencies.labelled({whole(m), whole(k), whole(n)}, "result");
  detail::require(k == 0 && n == 0, "modes are named by omega or by k and n, not by both");
  return frequencies.meant({whole(m), omega ? number_of<Complex<Real>>("omega", *omega) : Complex<Real>(0)}, "result");
}

/// All that is not a function of r.
template <RealNumber Real>
nb::dict header_of(const detail::ModeData<Real>& data) {
  std::vector<std::array<int, 3>> labels;
  std::vector<Complex<Real>> omega;
  std::vector<Real> omega_error;
  for (int k = 0; k < data.frequencies.size(); ++k) {
    labels.push_back({data.frequencies[k].m, data.frequencies.label(k).k, data.frequencies.label(k).n});
    omega.push_back(data.frequencies[k].omega);
    omega_error.push_back(data.frequencies.error(k));
  }
  nb::dict header;
  header["frame"] = numbers_of(data.frame);
  header["basis"] = static_cast<int>(data.basis);
  header["spin"] = data.spin;
  header["boost"] = data.boost;
  header["l_max"] = data.l_max;
  header["radii"] = to_python(data.radii);
  header["labels"] = labels;
  header["omega"] = to_python(omega);
  header["omega_error"] = to_python(omega_error);
  header["lattice"] = to_python(data.frequencies.lattice());
  header["singular_radius"] = data.singular_radius ? to_python(*data.singular_radius) : nb::none();
  header["has_errors"] = data.has_errors;
  header["derivatives"] = data.derivatives.size();
  return header;
}

/// (rows, l_max + 1, radii), zero below the least l.
template <RealNumber Real>
nb::object values_of(const detail::ModeData<Real>& data) {
  const Shape shape{data.groups.size(), data.l_max + 1U, data.radii.size()};
  std::vector<Complex<Real>> all(size_of(shape));
  auto end = all.begin();
  for (const auto& group : data.groups)
    std::copy_backward(group.values.begin(), group.values.end(), end += shape[1] * shape[2]);
  return to_python(std::move(all), shape);
}

/// (rows, radii).
template <RealNumber Real, class Group>
nb::object by_row(const detail::ModeData<Real>& data, std::vector<Real> Group::*member) {
  std::vector<Real> all;
  for (const Group& group : data.groups) all.insert(all.end(), (group.*member).begin(), (group.*member).end());
  return to_python(std::move(all), {data.groups.size(), data.radii.size()});
}

/// Reads an array of a stored result, none of whose numbers may be trusted.
template <Number T>
std::vector<T> stored(const nb::dict& arrays, const char* name, const Shape& shape) {
  Array<T> array = array_of<T>(arrays[name]);
  if (array.shape != shape)
    detail::fail(name, " has the shape ", nb::repr(nb::cast(array.shape)).c_str(), ", but must have ",
                 nb::repr(nb::cast(shape)).c_str());
  for (const T& x : array.values) detail::require_finite(name, x);
  return std::move(array.values);
}

template <RealNumber Real>
void fill_from(const nb::dict& arrays, detail::ModeData<Real>& data) {
  const auto rows = static_cast<std::size_t>(data.frequencies.size());
  const std::size_t count = data.radii.size();
  const auto values = stored<Complex<Real>>(arrays, "values", {rows, data.l_max + 1U, count});
  const auto tails = stored<Real>(arrays, "tail", {rows, count});
  data.tail_in_m = arrays.contains("tail_in_m") ? stored<Real>(arrays, "tail_in_m", {count}) : std::vector<Real>(count);
  data.has_errors = arrays.contains("error");
  const auto errors = data.has_errors ? stored<Real>(arrays, "error", {rows, count}) : std::vector<Real>();
  const auto row = [&](const std::vector<Real>& x, std::size_t k) {
    return x.empty() ? x : std::vector<Real>(x.begin() + k * count, x.begin() + (k + 1) * count);
  };
  for (std::size_t k = 0; k < rows; ++k) {
    const auto end = values.begin() + (k + 1) * (data.l_max + 1) * count;
    data.groups.push_back({{end - data.rows(k) * count, end}, row(tails, k), nullptr, row(errors, k)});
  }
  const std::size_t orders =
      std::min<std::size_t>(nb::len(nb::object(arrays["derivative_error"])), limits::derivative_order + 1);
  const auto differenced = stored<Real>(arrays, "derivative_error", {orders, count});
  for (std::size_t k = 0; k < orders; ++k) data.derivative_errors.push_back(row(differenced, k));
}

/// `orders` has the arrays of the result, and then those of each of its radial derivatives.
template <RealNumber Real>
Modes<Real> assemble(const Kerr<Real>& kerr, const nb::dict& header, const std::vector<nb::dict>& orders) {
  const auto index = [&](const char* name, int least, int most) {
    const int value = index_of(name, header[name]);
    detail::require_range(name, value, least, most);
    return value;
  };
  detail::ModeData<Real> data{kerr,
                              frame_of(nb::cast<FrameNumbers>(header["frame"])),
                              static_cast<Basis>(index("basis", 0, 1)),
                              index("spin", -limits::l, limits::l),
                              index("boost", -limits::l, limits::l),
                              index("l_max", 0, limits::l)};
  if (!header["chart"].is_none())
    data.chart = std::make_shared<const Chart<Real>>(chart_of<Real>(nb::cast<nb::dict>(header["chart"]), data.kerr));
  data.radii = list_of<Real>("radii", header["radii"]);
  for (const Real& r : data.radii)
    if (!data.chart || r != std::numeric_limits<Real>::infinity()) detail::require_radius(r);
  if (!header["lattice"].is_none())
    data.frequencies = detail::Frequencies<Real>(0, lattice_of<Real>(header["lattice"]));
  const std::size_t rows = nb::len(nb::object(header["labels"]));
  const auto labels = stored<double>(header, "labels", {rows, 3});
  const auto omega = stored<Complex<Real>>(header, "omega", {rows});
  const auto omega_error = stored<Real>(header, "omega_error", {rows});
  for (std::size_t k = 0; k < rows; ++k) {
    using detail::whole;
    const LatticePoint label{whole(labels[3 * k]), whole(labels[3 * k + 1]), whole(labels[3 * k + 2])};
    detail::require_harmonic(data.spin, data.l_max, label.m);
    const std::size_t row = data.frequencies.lattice() ? data.frequencies.insert_label(label)
                                                       : data.frequencies.append({label.m, omega[k]}, {omega_error[k]});
    detail::require(row == k, "the label ", label, " must be listed once");
  }
  if (header.contains("singular_radius") && !header["singular_radius"].is_none())
    data.singular_radius = number_of<Real>("singular_radius", header["singular_radius"]);
  detail::require_range("the number of derivatives", std::ssize(orders) - 1, 0, limits::derivative_order);
  data.add_derivatives(orders.size() - 1);
  for (std::size_t k = 0; k < orders.size(); ++k) fill_from(orders[k], data.of_order(k));
  return Modes<Real>(std::move(data));
}

template <RealNumber Real>
void bind_modes(nb::module_& module) {
  using Self = const Modes<Real>&;
  using Value = Complex<Real>;
  using Group = typename detail::ModeData<Real>::Group;
  using H = nb::handle;
  nb::class_<Modes<Real>>(module, "Modes")
      .def("header", [](Self x) { return header_of(x.data()); })
      .def("chart", [](Self x) { return stored_chart(x.chart(), x.radii()); })
      .def("row", [](Self x, double m, const std::optional<nb::object>& omega, double k,
                     double n) { return row_of(x.data().frequencies, m, omega, k, n); })
      .def("at",
           [](Self x, double l, int row) -> nb::object {
             const int first = x.l_min(x.data().frequencies[row].m);
             detail::require_range("l", detail::whole(l), first, x.l_max());
             const std::size_t count = x.radii().size();
             const Value* values = x.data().groups[row].values.data() + (detail::whole(l) - first) * count;
             if constexpr (!WideNumber<Real>) {
               if (count > 0) return nb::ndarray<nb::numpy, const Value>(values, {count}, nb::find(&x)).cast();
             }
             return to_python(std::vector<Value>(values, values + count));
           })
      .def("values", [](Self x) { return values_of(x.data()); })
      .def("tail", [](Self x) { return by_row(x.data(), &Group::tail); })
      .def("tail_in_m", [](Self x) { return to_python(x.tail_in_m()); })
      .def("relative_error", [](Self x) { return to_python(x.relative_errors()); })
      .def("error",
           [](Self x) {
             detail::require(x.has_errors(), "the result has no estimate of its error: set Options::estimate_error");
             return by_row(x.data(), &Group::error);
           })
      .def("derivative_error",
           [](Self x) {
             std::vector<Real> all;
             for (const std::vector<Real>& row : x.data().derivative_errors)
               all.insert(all.end(), row.begin(), row.end());
             return to_python(std::move(all), {x.data().derivative_errors.size(), x.radii().size()});
           })
      .def("relative_tail", [](Self x) { return static_cast<double>(x.relative_tail()); })
      .def("sum",
           [](Self x, H index, H theta, H phi, H time) {
             const auto f = [&](double index, const Real& theta, const Real& phi, const Real& time) {
               detail::require_range("the index of the radius", detail::whole(index), 0, std::ssize(x.radii()) - 1);
               return x(detail::whole(index), theta, phi, time);
             };
             return broadcast<Value>(f, array_of<double>(index), array_of<Real>(theta), array_of<Real>(phi),
                                     array_of<Real>(time));
           })
      .def("converted",
           [](Self x, const FrameNumbers& to) { return watched([&] { return x.converted(frame_of(to)); }); })
      .def("plus", [](Self x, Self y) { return watched([&] { return x + y; }); })
      .def("joined", [](Self x, Self y) { return watched([&] { return x.joined(y); }); })
      .def("times", [](Self x, H factor) { return x * number_of<Value>("the factor of a result", factor); })
      .def("over", [](Self x, H divisor) { return x / number_of<Value>("the divisor of a result", divisor); })
      .def("derivative", [](Self x, double order) { return x.derivative(order); });
  module.def("assemble", &assemble<Real>);
}

}  // namespace teuksep::python
