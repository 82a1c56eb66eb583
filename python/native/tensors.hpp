// Tensors and index notation. In Python a tensor is the list of its 4^rank components.
#pragma once

#include <teuksep/teukolsky.hpp>

#include "algebra.hpp"

namespace teuksep::python {

using Components = std::vector<AnyExpression>;

inline int rank_of(const Components& x) { return (static_cast<int>(std::bit_width(x.size())) - 1) / 2; }

template <int Rank>
ghp::Tensor<Rank> tensor(const Components& x) {
  detail::require(std::ssize(x) == detail::component_count(Rank), "a tensor of rank ", Rank,
                  " is needed here, not one of rank ", rank_of(x));
  return ghp::Tensor<Rank>([&](const std::vector<int>& legs) { return x[detail::component_of(legs)].graph(); });
}

template <int Rank>
Components erased(const ghp::Tensor<Rank>& x) {
  Components all;
  for (int k = 0; k < detail::component_count(Rank); ++k) all.emplace_back(x.at(detail::legs_of(k, Rank)));
  return all;
}

/// f<N>() for the N that is `value`, from First to Last in steps.
template <int First, int Last, int Step = 1, class Function>
auto with_constant(const char* rule, int value, const Function& f) {
  if constexpr (First < Last) {
    if (value != First) return with_constant<First + Step, Last, Step>(rule, value, f);
  }
  detail::require(value == First, rule, ", not ", value);
  return f.template operator()<First>();
}

template <class Function>
auto with_rank(const Components& x, const Function& f) {
  return with_constant<0, limits::tensor_rank>("the rank of a tensor must be at most 6", rank_of(x),
                                               [&]<int Rank>() { return f(tensor<Rank>(x)); });
}

template <class Fields>
nb::tuple tensor_of_fields(const std::string& name) {
  const Fields x(name);
  std::vector<std::pair<AnyExpression, AnyExpression>> pairs;
  for (const auto& pair : x.conjugate_pairs())
    pairs.emplace_back(detail::graph::symbol(pair.first.symbol()), detail::graph::symbol(pair.second.symbol()));
  return nb::make_tuple(erased(x), pairs);
}

inline void bind_tensors(nb::module_& module) {
  using ghp::Indexed;
  nb::class_<Indexed>(module, "Indexed")
      .def("plus", [](const Indexed& x, const Indexed& y) { return x + y; })
      .def("times", [](const Indexed& x, const Indexed& y) { return x * y; })
      .def("scaled", [](const Indexed& x, const AnyExpression& factor) { return factor.of_weight() * x; })
      .def("components", [](const Indexed& x, const std::string& order) {
        detail::require_range("the rank of a tensor", std::ssize(order), 0, limits::tensor_rank);
        const std::vector<detail::Graph> all = x.components(order);
        return Components(all.begin(), all.end());
      });

  module.def("indexed", [](const Components& x, const std::string& indices) {
    return with_rank(x, [&](const auto& t) { return t(indices); });
  });
  module.def("zero_tensor", [](double rank) {
    return with_constant<0, limits::tensor_rank>("the rank of a tensor must lie between 0 and 6", detail::whole(rank),
                                                 []<int Rank>() { return erased(ghp::Tensor<Rank>()); });
  });
  module.def("bar_tensor",
             [](const Components& x) { return with_rank(x, [](const auto& t) { return erased(bar(t)); }); });
  module.def("prime_tensor",
             [](const Components& x) { return with_rank(x, [](const auto& t) { return erased(prime(t)); }); });
  module.def("named_tensor", [](const Components& x, const std::string& name) {
    return with_rank(x, [&](const auto& t) { return erased(named(name, t)); });
  });
  module.def("nabla", [](const Components& x) {
    return with_constant<0, limits::tensor_rank - 1>("the rank of a tensor under nabla must be at most 5", rank_of(x),
                                                     [&]<int Rank>() { return erased(nabla(tensor<Rank>(x))); });
  });
  module.def("vector_field", &tensor_of_fields<ghp::VectorField>);
  module.def("symmetric_field", &tensor_of_fields<ghp::SymmetricField>);
}

}  // namespace teuksep::python
