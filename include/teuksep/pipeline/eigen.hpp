// Results as Eigen objects, without a copy.
#pragma once

#include "teuksep/core/eigen.hpp"
#include "teuksep/pipeline/modes.hpp"

namespace teuksep {

/// The modes of one (m, omega): one row for each l from l_min(m), one column for each radius.
template <RealNumber Real>
auto as_matrix(const Modes<Real>& modes, detail::WholeNumber m, const Complex<std::type_identity_t<Real>>& omega = {}) {
  using Matrix = Eigen::Matrix<Complex<Real>, Eigen::Dynamic, Eigen::Dynamic, Eigen::RowMajor>;
  return Eigen::Map<const Matrix>(modes.at(modes.l_min(m), m, omega).data(), modes.l_max() - modes.l_min(m) + 1,
                                  std::ssize(modes.radii()));
}

/// A view of a temporary would dangle.
template <RealNumber Real>
void as_matrix(const Modes<Real>&& modes, detail::WholeNumber m,
               const Complex<std::type_identity_t<Real>>& omega = {}) = delete;

}  // namespace teuksep
