// Tensors whose components are independent complex fields, named as in "h_nmb".
#pragma once

#include "teuksep/teukolsky/tensor.hpp"

namespace teuksep::detail {

/// What vectors and symmetric tensors of fields share.
template <int Rank>
class TensorField : public ghp::Tensor<Rank> {
 public:
  explicit TensorField(const std::string& name)
      : ghp::Tensor<Rank>([&](const std::vector<int>& legs) { return graph::symbol(symbol_of(name, legs)); }) {}

  /// The independent components.
  [[nodiscard]] std::vector<ghp::AnyField> components() const {
    std::vector<ghp::AnyField> fields;
    for (const auto& pair : conjugate_pairs()) fields.push_back(pair.first);
    return fields;
  }

  /// Each component, with the one that is its conjugate if the tensor is real.
  [[nodiscard]] std::vector<std::pair<ghp::AnyField, ghp::AnyField>> conjugate_pairs() const {
    std::vector<std::pair<ghp::AnyField, ghp::AnyField>> pairs;
    for (int k = 0; k < component_count(Rank); ++k) {
      std::vector<int> legs = legs_of(k, Rank);
      if (!std::is_sorted(legs.begin(), legs.end())) continue;
      const ghp::AnyField field(field_at(legs));
      for (int& leg : legs) leg = conjugate_leg(leg);
      pairs.emplace_back(field, field_at(legs));
    }
    return pairs;
  }

  /// The component of a given name, such as "h_nmb".
  [[nodiscard]] ghp::AnyField component(const std::string& name) const {
    std::string known;
    for (const ghp::AnyField& field : components()) {
      if (field.name() == name) return field;
      known += " " + field.name();
    }
    fail("the component '", name, "' must be one of", known);
  }

 protected:
  [[nodiscard]] const Symbol& field_at(const std::vector<int>& legs) const { return *this->at(legs)->symbol; }

 private:
  static Symbol symbol_of(const std::string& name, std::vector<int> legs) {
    std::vector<int> primed(legs.size());
    std::transform(legs.begin(), legs.end(), primed.begin(), dual_leg);
    std::sort(legs.begin(), legs.end());
    std::sort(primed.begin(), primed.end());
    return make_symbol(Symbol::Role::field, component_name(name, legs), weight_of(legs), component_name(name, primed));
  }
};

}  // namespace teuksep::detail

namespace teuksep::ghp {

/// Four independent complex fields. It has the members that SymmetricField names.
struct VectorField : detail::TensorField<1> {
  using TensorField::TensorField;

  /// The components:
  Field<1, 1> l{field_at({0})};
  Field<-1, -1> n{field_at({1})};
  Field<1, -1> m{field_at({2})};
  Field<-1, 1> mb{field_at({3})};
};

/// Ten independent complex fields: h("h") has h_ll to h_mbmb. It is a Tensor<2>. `components()` lists the fields,
/// `component("h_nn")` finds one, and `conjugate_pairs()` has each with its conjugate in a real tensor.
struct SymmetricField : detail::TensorField<2> {
  using TensorField::TensorField;

  /// The components:
  Field<2, 2> ll{field_at({0, 0})};
  Field<0, 0> ln{field_at({0, 1})};
  Field<2, 0> lm{field_at({0, 2})};
  Field<0, 2> lmb{field_at({0, 3})};
  Field<-2, -2> nn{field_at({1, 1})};
  Field<0, -2> nm{field_at({1, 2})};
  Field<-2, 0> nmb{field_at({1, 3})};
  Field<2, -2> mm{field_at({2, 2})};
  Field<0, 0> mmb{field_at({2, 3})};
  Field<-2, 2> mbmb{field_at({3, 3})};
};

}  // namespace teuksep::ghp
