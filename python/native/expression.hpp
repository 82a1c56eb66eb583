// An expression whose weight is known only at run time.
#pragma once

#include <teuksep/ghp.hpp>

namespace teuksep::python {

/// The library reads the weight of a source from its graph, so p and q only make this a ghp::Weighted.
class AnyExpression {
 public:
  static constexpr int p = 0, q = 0;

  explicit AnyExpression(detail::Graph graph) : graph_(std::move(graph)) {
    for (const int weight : {graph_->weight.p, graph_->weight.q})
      detail::require_range("a GHP weight", weight, -2LL * limits::l, 2LL * limits::l);
  }

  [[nodiscard]] const detail::Graph& graph() const { return graph_; }
  [[nodiscard]] detail::Weight weight() const { return graph_->weight; }

  template <int P = 0, int Q = 0>
  [[nodiscard]] ghp::Expression<P, Q> of_weight() const {
    return ghp::Expression<P, Q>(graph_);
  }

  [[nodiscard]] ghp::AnyField field() const {
    detail::require(graph_->kind == detail::Node::Kind::symbol && graph_->symbol->is_field(),
                    "a field is needed here, not another expression");
    return ghp::AnyField(*graph_->symbol);
  }

 private:
  detail::Graph graph_;
};

inline std::vector<ghp::AnyField> fields_of(const std::vector<AnyExpression>& expressions) {
  std::vector<ghp::AnyField> fields;
  fields.reserve(expressions.size());
  for (const AnyExpression& x : expressions) fields.push_back(x.field());
  return fields;
}

/// An operator goes to Python as its body.
template <class T>
  requires ghp::Weighted<T> || detail::is_operator<T>
AnyExpression erased(const T& x) {
  if constexpr (detail::is_operator<T>)
    return AnyExpression(x.body());
  else
    return AnyExpression(x.graph());
}

}  // namespace teuksep::python
