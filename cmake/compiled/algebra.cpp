// The part of the component `compiled` that needs no precision: the symbolic algebra and the catalogue.
#include "teuksep/ghp/node-inl.hpp"
#include "teuksep/ghp/normal_form-inl.hpp"
#include "teuksep/ghp/print-inl.hpp"
#include "teuksep/ghp/transform-inl.hpp"
#include "teuksep/orbits/particle-inl.hpp"
#include "teuksep/pipeline/lowering/lowering-inl.hpp"
#include "teuksep/self_force/modes/parts-inl.hpp"
#include "teuksep/teukolsky/einstein-inl.hpp"
#include "teuksep/teukolsky/generic-inl.hpp"
#include "teuksep/teukolsky/lorenz-inl.hpp"
#include "teuksep/teukolsky/matter-inl.hpp"
#include "teuksep/teukolsky/tetrad-inl.hpp"
#include "teuksep/teukolsky/weyl-inl.hpp"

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
