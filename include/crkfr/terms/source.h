// A source that the user gives, which may bring entropy in.
#pragma once

#include "crkfr/discretisation/stage_term.h"

namespace crkfr {

class Source {
 public:
  virtual ~Source() = default;

  virtual bool acts_on(int /*batch*/) const { return true; }
  /// Valid until the next call.
  virtual ConstNodes on_batch(int batch, double time, ConstNodes u) = 0;
  /// Adds itself to the stage's rate, and with the stage's weight to `average` unless that is empty.
  virtual void add(const Stage &stage, Nodes average) {
    const ConstNodes values = on_batch(stage.batch, stage.time, stage.state);
    add_scaled(stage.rate, Simd(1.), values, stage.rate);
    add_scaled(average, Simd(stage.weight), values, average);
  }
};

/// Such a source as an explicit term.
class SourceTerm final : public StageTerm {
 public:
  explicit SourceTerm(Source &given) : source(given) {}

  bool needs_state(int batch) const override { return source.acts_on(batch); }
  bool has_unblended_part() const override { return true; }

  void add(const Stage &stage, Prediction &result) override {
    if (source.acts_on(stage.batch)) source.add(stage, result.unblended);
  }

 private:
  Source &source;
};

}  // namespace crkfr
