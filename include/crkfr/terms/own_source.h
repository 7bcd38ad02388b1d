// A system's own source, such as gravity, as an explicit term.
#pragma once

#include "crkfr/discretisation/stage_term.h"

namespace crkfr {

class OwnSource final : public StageTerm {
 public:
  explicit OwnSource(const Discretisation &space) : kernels(*space.kernels) {}

  bool has_unblended_part() const override { return true; }
  void add(const Stage &stage, Prediction &result) override {
    kernels.add_source(stage.weight, stage.rate, result.unblended);
  }

 private:
  Kernels &kernels;
};

}  // namespace crkfr
