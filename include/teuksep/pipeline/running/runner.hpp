// What a Plan asks of the stages. Nothing here depends on the size of a pack.
#pragma once

#include "teuksep/ghp/node.hpp"
#include "teuksep/pipeline/inputs.hpp"
#include "teuksep/pipeline/modes.hpp"
#include "teuksep/pipeline/options.hpp"

namespace teuksep::detail {

template <class Real>
class Runner {
 public:
  Runner() = default;
  Runner(const Runner&) = delete;
  Runner& operator=(const Runner&) = delete;
  virtual ~Runner() = default;

  [[nodiscard]] virtual ModeData<Real> run(const Inputs<Real>& inputs, std::span<const Real> radii,
                                           IndexRange range) const = 0;
  [[nodiscard]] virtual const Options<Real>& options() const = 0;
  [[nodiscard]] virtual int sigma_power() const = 0;
  [[nodiscard]] virtual int truncation(const Real& r) const = 0;
};

}  // namespace teuksep::detail
