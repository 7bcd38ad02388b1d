// What changes the nodes of cells after a step or a change of mesh, and keeps their means. Each is one file, which
// registers itself:
//
//   const LimiterRegistration<MyLimiter> registration("my name", LimiterOrder::bounds);
#pragma once

#include "crkfr/kernels/physics.h"
#include "crkfr/support/ranked_list.h"

namespace crkfr {

/// One cell, or the children of one, in each lane.
struct LimitedCells {
  Nodes u;
  /// They give a mean, and add up to 1.
  const SimdArray &weights;
  /// The lanes in which a density or a pressure may be too low.
  Mask is_low;
  /// It may be empty.
  ConstNodes equilibrium;
  /// The nodes' y, where the weights hold it as a factor. Else null.
  const Simd *y;
};

/// It is made from `(const Physics &)`.
class Limiter {
 public:
  virtual ~Limiter() = default;

  virtual bool is_needed() const { return true; }
  /// If none does, the limiters see only the batches with a cell that `is_low`.
  virtual bool acts_on_all_cells() const { return false; }
  /// Sees the cells before any limiter acts.
  virtual void note(const LimitedCells & /*cells*/) {}
  virtual void apply(const LimitedCells &cells) = 0;
};

/// Those that the system needs.
class Limiters {
 public:
  explicit Limiters(const Physics &physics);

  void apply(const LimitedCells &cells) const;

  bool act_on_all_cells = false;

 private:
  std::vector<std::shared_ptr<Limiter>> list;
};

using LimiterKinds = RankedList<Limiter, const Physics &>;
template <>
std::vector<LimiterKinds::Kind> &LimiterKinds::kinds();

enum class LimiterOrder {
  positivity,
  bounds,
  /// It gives back what the others should have kept.
  restoring
};

template <class Kind>
struct LimiterRegistration {
  LimiterRegistration(const char *name, LimiterOrder order) noexcept {
    LimiterKinds::add<Kind>(name, static_cast<int>(order));
  }
};

}  // namespace crkfr
