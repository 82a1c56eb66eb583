// What a Plan asks of the stages. Nothing here depends on the size of a pack.
#pragma once

#include "teuksep/core/pack.hpp"
#include "teuksep/ghp/node.hpp"
#include "teuksep/pipeline/inputs.hpp"
#include "teuksep/pipeline/modes.hpp"
#include "teuksep/pipeline/options.hpp"

namespace teuksep::detail {

/// So many radii hold whole packs on every processor.
template <class Real>
inline constexpr std::size_t whole_packs = Lanes<Real>::width > 1 ? radii_alignment : 1;

template <class Real>
class Runner {
 public:
  Runner() = default;
  Runner(const Runner&) = delete;
  Runner& operator=(const Runner&) = delete;
  virtual ~Runner() = default;

  [[nodiscard]] virtual ModeData<Real> run(const Inputs<Real>& inputs, std::span<const Real> radii,
                                           IndexRange range) const = 0;
  /// May take the memory of the result that it replaces.
  void run_into(const Inputs<Real>& inputs, std::span<const Real> radii, ModeData<Real>& result) const {
    try {
      result = run_with_spare(inputs, radii, result);
    } catch (...) {
      if (result.has_given_memory()) result.allocate({});
      throw;
    }
  }
  [[nodiscard]] virtual const Options<Real>& options() const = 0;
  [[nodiscard]] virtual int sigma_power() const = 0;
  [[nodiscard]] virtual int truncation(const Real& r) const = 0;
  /// For benchmarks and tests: the real additions and multiplications of the products, with inputs that need no
  /// differences. Only the Stages count them.
  [[nodiscard]] virtual double product_operations(const Inputs<Real>& /*inputs*/,
                                                  std::span<const Real> /*radii*/) const {
    fail("a run in parts does not count its operations");
  }

 private:
  [[nodiscard]] virtual ModeData<Real> run_with_spare(const Inputs<Real>& inputs, std::span<const Real> radii,
                                                      ModeData<Real>& /*spare*/) const {
    return run(inputs, radii, {0, radii.size()});
  }
};

}  // namespace teuksep::detail
