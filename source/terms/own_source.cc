// A system's own source, such as gravity, as an explicit term. An IMEX tableau treats it implicitly instead.
#include "crkfr/terms/terms.h"

namespace crkfr {
namespace {

class OwnSource final : public StageTerm {
 public:
  explicit OwnSource(const Discretisation &space) : kernels(*space.kernels.stages) {}

  bool has_unblended_part() const override { return true; }
  void add(const Stage &stage, Prediction &result) override {
    kernels.add_source(stage.weight, stage.rate, result.unblended);
  }

 private:
  StageKernels &kernels;
};

void join_own_source(Terms &terms) {
  if (terms.space.physics.has_source && !terms.tableau.is_imex()) terms.add(std::make_unique<OwnSource>(terms.space));
}

const TermRegistration<PlainTerm<join_own_source>> registration("own source");

}  // namespace
}  // namespace crkfr
