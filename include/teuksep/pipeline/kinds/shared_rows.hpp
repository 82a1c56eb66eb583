// Inputs that are computed together, a radius at a time, and at a cost that makes them worth keeping.
#pragma once

#include <deque>
#include <functional>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <thread>
#include <tuple>
#include <vector>

#include "teuksep/pipeline/kinds/radial_input.hpp"

namespace teuksep::detail {

/// One of the radii of a run.
template <class Real>
struct RunRadius {
  Real r;
  std::size_t index = 0;  ///< which only arrays need
};

/// The rows of the last radii that were asked for. Threads can share it.
template <class Real>
class RowCache {
 public:
  using Rows = std::vector<Derivatives<Real>>;  ///< by input, each at the one radius
  using Function = std::function<Rows(const RunRadius<Real>&, int order)>;

  struct Facts {
    Kerr<Real> kerr;
    Frame frame;
    int order_step;  ///< an order is rounded up to a multiple of this, so that inputs of several orders share the work
    bool reads_arrays = false;
  };

  RowCache(const Facts& facts, Function compute) : facts(facts), compute_(std::move(compute)) {}

  [[nodiscard]] std::shared_ptr<const Rows> at(RunRadius<Real> radius, int order) const {
    if (!facts.reads_arrays) radius.index = 0;
    order = std::max(1, (order + facts.order_step - 1) / facts.order_step) * facts.order_step;
    const Key key{radius.r, radius.index, order};
    if (const std::lock_guard lock(mutex_); kept_.contains(key)) return kept_.at(key);
    auto rows = std::make_shared<const Rows>(compute_(radius, order));
    const std::lock_guard lock(mutex_);
    threads_.insert(std::this_thread::get_id());
    if (kept_.try_emplace(key, rows).second) ages_.push_back(key);
    for (; ages_.size() > std::max(least_kept, kept_for_a_thread * threads_.size()); ages_.pop_front())
      kept_.erase(ages_.front());
    return rows;
  }

  static constexpr std::size_t least_kept = 128;
  const Facts facts;

 private:
  static constexpr std::size_t kept_for_a_thread = 72;  // which loads up to 64 radii at a time

  struct Key {
    Real r;
    std::size_t index;
    int order;
    bool operator<(const Key& other) const {
      return std::tie(r, index, order) < std::tie(other.r, other.index, other.order);
    }
  };

  Function compute_;
  mutable std::mutex mutex_;
  mutable std::map<Key, std::shared_ptr<const Rows>> kept_;
  mutable std::deque<Key> ages_;
  mutable std::set<std::thread::id> threads_;
};

/// One of the inputs of a RowCache, or its first functions.
template <class Real>
class SharedRows final : public RadialInput<Real> {
 public:
  SharedRows(std::shared_ptr<const RowCache<Real>> cache, std::size_t number, const Frequency<Real>& frequency,
             int boost, InputTraits<Real> traits)
      : RadialInput<Real>(completed(std::move(traits), cache->facts.frame)),
        cache_(std::move(cache)),
        number_(number),
        frequency_(frequency),
        boost_(boost) {}

  void read(const Reading<Real>& at, Derivatives<Real>& out) const override {
    for (std::size_t k = 0; k < at.radii.size(); ++k) {
      const auto rows = cache_->at({at.radii[k], at.first + k}, at.order);
      const Derivatives<Real>& own = (*rows)[number_];
      require_range("the r-derivative of what is projected from points", at.order, 0, own.order());
      for (int n = 0; n <= at.order; ++n) {
        for (int function = 0; function < out.functions(); ++function)
          out(function, n, k) = own.along_r(function, n)[0];
        out.error(n, k) = own.along_r(own.functions(), n)[0];
      }
      if (at.frame != cache_->facts.frame)
        out.multiply(k,
                     conversion_factor(cache_->facts.kerr, cache_->facts.frame, at.frame, frequency_, boost_, at.r(k)));
    }
  }

 private:
  static InputTraits<Real> completed(InputTraits<Real> traits, const Frame& frame) {
    traits.has_errors = traits.is_in_any_frame = true;
    traits.best_frame = frame;
    return traits;
  }

  std::shared_ptr<const RowCache<Real>> cache_;
  std::size_t number_;
  Frequency<Real> frequency_;
  int boost_;
};

}  // namespace teuksep::detail
