// A rough bound on the error of a result, for a small part of its cost. The source is evaluated once more with every
// number replaced by its size, so that nothing cancels:
//     x + y has the size |x| + |y| and the error dx + dy;      x y has the size |x| |y| and the error dx |y| + |x| dy.
// The bound can be far too large. It only picks the radii at which a rerun is worth its time.
#pragma once

#include "teuksep/pipeline/linear/linear.hpp"
#include "teuksep/pipeline/scheduling/scheduling.hpp"

namespace teuksep::detail {

/// Linear forms in which each coefficient is a bound over all theta: a polynomial in r over a power of r.
template <class Real>
class FormBounds {
 public:
  struct Scratch {
    std::vector<Pack<Real>> coefficients;
    std::vector<Bound<Real>> derivatives;
  };

  FormBounds(const std::vector<const ExactForm*>& forms, const Kerr<Real>& kerr) : spin_(abs(kerr.spin())) {
    std::map<std::array<int, 3>, int> numbers;
    const auto key = [](const Action& x) {
      return std::array{x.atom, 64 * x.d_r + std::abs(x.inner) + std::abs(x.outer), 64 * x.d_u + x.d_phi};
    };
    for (const ExactForm* form : forms) {
      for (const ExactPiece& exact : form->pieces) {
        const auto entry = numbers.emplace(key(exact), derivatives_.size());
        if (entry.second) derivatives_.push_back(&exact);
        std::vector<Real> polynomial;
        for (const std::vector<Split<Real>>& in_r : Piece<Real>(exact, kerr).numerator) {
          polynomial.resize(std::max(polynomial.size(), in_r.size()));
          for (std::size_t k = 0; k < in_r.size(); ++k) polynomial[k] += abs(in_r[k].re) + abs(in_r[k].im);
        }
        coefficients_.push_back({&exact, std::move(polynomial)});
        uses_.push_back(entry.first->second);
      }
      ends_.push_back(static_cast<int>(uses_.size()));
    }
  }

  [[nodiscard]] std::size_t size() const { return ends_.size(); }

  /// The work for one pack of radii that all groups share.
  void prepare(const Slot<Real>& slot, Scratch& scratch) const {
    const Pack<Real> over_r = 1 / slot.r;
    scratch.derivatives.resize(derivatives_.size());
    scratch.coefficients.resize(coefficients_.size());
    Pack<Real>* out = scratch.coefficients.data();
    for (const Coefficient& x : coefficients_) {
      const int poles = x.action->zeta + x.action->zeta_bar;
      Pack<Real> sum{};
      for (auto c = x.polynomial.rbegin(); c != x.polynomial.rend(); ++c) sum = sum * slot.r + *c;
      *out++ = sum * pack_power<Real>(poles < 0 ? slot.r : over_r, std::abs(poles)) *
               Lanes<Real>::magnitude(slot.scale_of(*x.action));
    }
  }

  /// Writes the bound of each form at one group. A step along the ladder multiplies by about l.
  void run(const Layout& layout, int group, const Frequency<Real>& frequency, const Slot<Real>& slot, Scratch& scratch,
           Bound<Real>* out) const {
    const Real rate = Frequencies<Real>::distance(frequency.omega, {});
    Extent extent;
    for (std::size_t k = 0; k < derivatives_.size(); ++k) {
      const Action& x = *derivatives_[k];
      if (k == 0 || x.atom != derivatives_[k - 1]->atom) extent = layout.at(x.atom, group);
      Real factor = 1;
      for (int n = std::abs(x.inner) + std::abs(x.outer); n > 0; --n) factor *= slot.last(extent) + 1;
      for (int n = x.d_u; n > 0; --n) factor *= rate;
      for (int n = x.d_phi; n > 0; --n) factor *= spin_ * std::abs(frequency.m);
      scratch.derivatives[k] = {};
      if (extent.size() > 0) scratch.derivatives[k].add(broadcast(factor), slot.bounds[extent.bound + x.d_r]);
    }
    int piece = 0;
    for (const int end : ends_) {
      Bound<Real> total;
      for (; piece < end; ++piece) total.add(scratch.coefficients[piece], scratch.derivatives[uses_[piece]]);
      *out++ = total;
    }
  }

 private:
  struct Coefficient {
    const Action* action;
    std::vector<Real> polynomial;
  };

  Real spin_;
  std::vector<Coefficient> coefficients_;   // of all pieces, form after form
  std::vector<int> uses_, ends_;            // the derivative that each piece uses; where each form ends
  std::vector<const Action*> derivatives_;  // one piece for each distinct derivative of an atom
};

template <class Real>
class ErrorBound {
 public:
  struct Scratch {
    typename FormBounds<Real>::Scratch forms;
    std::vector<Bound<Real>> factors, result;
  };

  ErrorBound(const Program& program, const Schedule<Real>& schedule, const Layout& layout, const Kerr<Real>& kerr)
      : program_(program),
        schedule_(schedule),
        layout_(layout),
        kerr_(kerr),
        root_({&program.root}, kerr),
        factors_(factors_of(program), kerr) {}

  /// Bounds the outputs, in scratch.result, for inputs of this relative accuracy.
  void run(const Real& accuracy, Slot<Real>& slot, Scratch& scratch) const {
    bound_inputs(accuracy, slot);
    for (const Level& level : schedule_.levels)
      if (!level.triples.empty()) multiply(level, slot, scratch);
    scratch.result.resize(schedule_.outputs.size());
    root_.prepare(slot, scratch.forms);
    Bound<Real>* out = scratch.result.data();
    for (const int group : schedule_.outputs)
      root_.run(layout_, group, schedule_.frequencies[group], slot, scratch.forms, out++);
  }

 private:
  static std::vector<const ExactForm*> factors_of(const Program& program) {
    std::vector<const ExactForm*> forms;
    for (const ExactForm& form : program.factors) forms.push_back(&form);
    return forms;
  }

  /// The loader has added what the rows do not show: terms that cancelled in them, and the error of differences.
  void bound_inputs(const Real& accuracy, Slot<Real>& slot) const {
    const Pack<Real> distance = Lanes<Real>::magnitude(slot.r - kerr_.outer_horizon());
    const Pack<Real> relative =
        distance == 0 ? broadcast(accuracy) : Pack<Real>(accuracy + horizon_rounding(kerr_) / distance);
    for (int atom = 0; atom < std::ssize(program_.atoms); ++atom) {
      if (program_.atoms[atom].level > 0) continue;
      for (const auto& entry : layout_.extents(atom)) {
        const Extent& extent = entry.second;
        const ComplexPack<Real>* row = slot.modes.data() + extent.offset;
        for (int n = 0; n <= program_.atoms[atom].order; ++n) {
          Bound<Real>& bound = slot.bounds[extent.bound + n];
          Pack<Real> size = bound.size;
          for (int k = extent.size(); k > 0; --k) size += size_of<Real>(*row++);
          bound = {size, bound.error + relative * size};
        }
      }
    }
  }

  void multiply(const Level& level, Slot<Real>& slot, Scratch& scratch) const {
    const std::size_t count = factors_.size();
    scratch.factors.resize(count * (*level.groups.rbegin() + 1));
    factors_.prepare(slot, scratch.forms);
    for (const int group : level.groups)
      factors_.run(layout_, group, schedule_.frequencies[group], slot, scratch.forms, &scratch.factors[group * count]);
    for (const int block : level.blocks) {
      const std::vector<Pairing>& orders = program_.atoms[block].products;
      for (std::size_t order = 0; order < orders.size(); ++order) {
        std::vector<std::pair<int, int>> products;
        double weight = 0;
        for (const auto& product : orders[order]) {
          products.push_back(product.first);
          weight = std::max(weight, std::abs(to_real<double>(product.second)));
        }
        for (const Triple& x : level.triples) {
          const Extent extent = layout_.at(block, x.out);
          if (extent.size() == 0) continue;
          const Bound<Real>* left = &scratch.factors[x.left * count];
          const Bound<Real>* right = &scratch.factors[x.right * count];
          Bound<Real> total;
          for (const std::pair<int, int>& pair : products) total.add_product(left[pair.first], right[pair.second]);
          slot.bounds[extent.bound + order].add(broadcast<Real>(weight), total);
        }
      }
    }
  }

  const Program& program_;
  const Schedule<Real>& schedule_;
  const Layout& layout_;
  Kerr<Real> kerr_;
  FormBounds<Real> root_, factors_;
};

}  // namespace teuksep::detail
