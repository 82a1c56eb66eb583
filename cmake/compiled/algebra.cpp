// The part of the component `compiled` that needs no precision: the symbolic algebra and the catalogue.
#include "teuksep/ghp/collect.hpp"
#include "teuksep/pipeline/lowering/compiler.hpp"
#include "teuksep/teukolsky.hpp"

namespace teuksep::detail::graph {

template Graph finish(Node);
template Graph zero(Weight);
template Graph number(const Rational&);
template Graph scalar(Scalar);
template Graph symbol(const Symbol&);
template Graph sum(std::vector<Graph>);
template Graph product(const std::vector<Graph>&);
template Graph power(const Graph&, int);
template Graph derivative(Derivative, const Graph&);
template std::vector<Graph> post_order(const Graph&);
template Graph with_leaves(const Graph&, FunctionRef<Graph(const Graph&)>);
template Graph apply(const Graph&, const Graph&);
template Graph conjugate(const Graph&);
template Graph prime(const Graph&);
template Graph adjoint(const Graph&, Weight, FunctionRef<bool(const Node&)>);

}  // namespace teuksep::detail::graph

namespace teuksep::ghp {

template Tensor<1> nabla(const Tensor<0>&);
template Tensor<2> nabla(const Tensor<1>&);
template Tensor<3> nabla(const Tensor<2>&);
template Tensor<4> nabla(const Tensor<3>&);
template Operator<0, 0> teukolsky_operator<-2>();
template Operator<0, 0> teukolsky_operator<-1>();
template Operator<0, 0> teukolsky_operator<0>();
template Operator<0, 0> teukolsky_operator<1>();
template Operator<0, 0> teukolsky_operator<2>();
template Expression<-4, 0> decoupling<-2>(const Tensor<2>&);
template Expression<4, 0> decoupling<2>(const Tensor<2>&);
template Expression<-4, 0> weyl_scalar<-2>(const Tensor<2>&);
template Expression<4, 0> weyl_scalar<2>(const Tensor<2>&);
template Expression<-4, 0> second_order_source<-2>(const Tensor<2>&, const Tensor<2>&);
template Expression<4, 0> second_order_source<2>(const Tensor<2>&, const Tensor<2>&);

}  // namespace teuksep::ghp

namespace teuksep::detail {

template Collected collect<0>(const Graph&, DerivativeBasis);
template Collected collect_integral<0>(const Graph&);
template Program compile<0>(const Graph&, const PowersByField&, const Frame&, Orders);
template ghp::Tensor<3> connection_change(const ghp::Tensor<2>&);
template ghp::Tensor<2> ricci_pairing(const Perturbation&, const Perturbation&);
template ghp::Tensor<2> einstein_pairing(const Perturbation&, const Perturbation&);
template ghp::Tensor<4> linear_riemann(const Perturbation&);
template ghp::Tensor<4> weyl_pairing(const Perturbation&, const Perturbation&);
template ghp::Tensor<4> change_by_legs(const ghp::Tensor<2>&, const ghp::Tensor<4>&);
template ghp::Tensor<4> scalar_pairing(const Perturbation&, const Perturbation&, ghp::TetradChoice);

}  // namespace teuksep::detail
