// Fields at points, and punctures.
#pragma once

#include "plan.hpp"

namespace teuksep::python {

/// teuksep/_inputs.py has filled in the defaults.
template <RealNumber Real>
PointField<Real> point_field_of(const nb::dict& given) {
  PointField<Real> facts{.m = optional_index(given, "m"),
                         .omega = number_of<Complex<Real>>("omega", given["omega"]),
                         .in_coordinates = static_cast<bool>(nb::bool_(given["in_coordinates"])),
                         .k = index_of("k", given["k"]),
                         .n = index_of("n", given["n"])};
  if (!given["angular_velocity"].is_none())
    facts.angular_velocity = number_of<Real>("the angular velocity", given["angular_velocity"]);
  if (given["singular_point"].is_none()) return facts;
  std::vector<Real> x;
  for (const nb::handle part : nb::object(given["singular_point"])) x.push_back(number_of<Real>("a coordinate", part));
  detail::require(x.size() == 2 || x.size() == 3, "the singular point has ", x.size(),
                  " coordinates, but must be (r, theta) or (r, theta, phi)");
  facts.singular_point = {x[0], x[1], x.size() == 3 ? x[2] : Real(0)};
  return facts;
}

/// The callable returns a sequence with a series or a number for each field.
template <RealNumber Real>
auto point_function(nb::handle function) {
  using X = const MultiTaylor<Real>&;
  return [kept = keep(function)](X t, X r, X theta, X phi) {
    const nb::gil_scoped_acquire gil;
    const auto copied = [](X x) { return nb::cast(x, nb::rv_policy::copy); };
    std::vector<MultiTaylor<Real>> values;
    for (const nb::handle x :
         Shutdown::shielded([&] { return (*kept)(copied(t), copied(r), copied(theta), copied(phi)); }))
      values.push_back(series_of(x, r));
    return values;
  };
}

/// Calls add(inputs, fields), where `fields` is the name of a SymmetricField or one field.
template <RealNumber Real, class Add>
void add_to_fields(SharedInputs<Real>& inputs, nb::handle fields, const Add& add) {
  if (nb::isinstance<nb::str>(fields))
    inputs.edit([&, h = ghp::SymmetricField(nb::cast<std::string>(fields))](Inputs<Real>& own) { add(own, h); });
  else
    inputs.edit([&, phi = nb::cast<AnyExpression>(fields).field()](Inputs<Real>& own) { add(own, phi); });
}

/// From the four coordinates, which are broadcast. Returns their shape too.
template <RealNumber Real>
std::pair<std::vector<Event<Real>>, Shape> events_of(const nb::tuple& coordinates) {
  std::vector<Array<Real>> parts;
  std::vector<Shape> shapes;
  for (const nb::handle x : coordinates) shapes.push_back(parts.emplace_back(array_of<Real>(x)).shape);
  const Shape shape = broadcast_shape(shapes);
  std::vector<Event<Real>> events;
  for (std::size_t k = 0; k < size_of(shape); ++k)
    events.push_back({parts[0].at(k, shape), parts[1].at(k, shape), parts[2].at(k, shape), parts[3].at(k, shape)});
  return {std::move(events), shape};
}

/// The values, the first and second derivatives and the effective source, each with the axes of the points first.
template <RealNumber Real>
nb::list puncture_values(const Puncture<Real>& puncture, const nb::tuple& coordinates, bool are_offsets) {
  const std::pair<std::vector<Event<Real>>, Shape> given = events_of<Real>(coordinates);
  const std::vector<PunctureValue<Real>> values =
      watched([&] { return are_offsets ? puncture.at_offsets(given.first) : puncture.at(given.first); });
  const int rank = puncture.is_scalar() ? 0 : 2;
  std::array<std::vector<Real>, 4> arrays;
  for (std::size_t point = 0; point < given.first.size(); ++point) {
    for (int k = 0; k < (rank == 0 ? 1 : 16); ++k) {
      const PunctureValue<Real>& x = values[rank == 0 ? point : 10 * point + detail::symmetric_index(k / 4, k % 4)];
      arrays[0].push_back(x.value);
      arrays[1].insert(arrays[1].end(), x.first.begin(), x.first.end());
      for (const std::array<Real, 4>& row : x.second) arrays[2].insert(arrays[2].end(), row.begin(), row.end());
      arrays[3].push_back(x.effective_source);
    }
  }
  nb::list result;
  for (int k = 0; k < 4; ++k) {
    Shape shape = given.second;
    shape.insert(shape.end(), rank + k % 3, 4);
    result.append(to_python(std::move(arrays[k]), shape));
  }
  return result;
}

template <RealNumber Real>
void bind_points(nb::module_& module) {
  using Self = const Puncture<Real>&;
  using H = nb::handle;
  module.def("add_point_field", [](SharedInputs<Real>& inputs, const std::vector<AnyExpression>& expressions,
                                   const nb::dict& given, H function) {
    const std::vector<ghp::AnyField> fields = fields_of(expressions);
    inputs.edit([&, facts = point_field_of<Real>(given)](Inputs<Real>& own) {
      add_point_field(own, fields, facts, point_function<Real>(function));
    });
  });
  nb::class_<Puncture<Real>>(module, "Puncture")
      .def("values", &puncture_values<Real>)
      .def("particle",
           [](Self x, H t) {
             const Event<Real> at = x.particle(number_of<Real>("t", t));
             return to_python(std::vector{at.t, at.r, at.theta, at.phi});
           })
      .def("add_to", [](Self x, SharedInputs<Real>& inputs, H fields) {
        add_to_fields(inputs, fields, [&](Inputs<Real>& own, const auto& to) { add_puncture(own, to, x); });
      });
  module.def("puncture", [](const Geodesic<Real>& orbit, double s, double order) {
    return watched([&] { return Puncture<Real>(orbit, s, order); });
  });
  module.def("puncture_at_instant",
             [](const Kerr<Real>& kerr, const nb::tuple& position, const nb::tuple& velocity, double s, double order) {
               const std::array state{events_of<Real>(position).first, events_of<Real>(velocity).first};
               detail::require(state[0].size() == 1 && state[1].size() == 1,
                               "a position and a velocity must be numbers, not arrays");
               return watched([&] { return Puncture<Real>(kerr, state[0][0], state[1][0], s, order); });
             });
}

}  // namespace teuksep::python
