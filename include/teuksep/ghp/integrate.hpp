// Held integration: the inverse of thorn.
#pragma once

#include "teuksep/ghp/normal_form.hpp"

namespace teuksep::ghp {

/// An A with thorn(A) = x. The general solution adds a Held field.
template <Weighted E>
NormalForm<E::p - 1, E::q - 1> held_integral(const E& x) {
  return NormalForm<E::p - 1, E::q - 1>(detail::collect_integral(x.graph()));
}

}  // namespace teuksep::ghp
