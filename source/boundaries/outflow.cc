// An open boundary about which nothing is known.
#include "crkfr/boundaries/condition.h"

namespace crkfr {
namespace {

class Outflow : public BoundaryCondition {
 public:
  Outflow(Keys &, const Physics &) {}

  void show(const BoundaryFlow &flow, Trace outside) override {
    copy(flow.inside.records(), outside.records());
    copy(flow.inside.states(), outside.states());
  }
};

const BoundaryRegistration<Outflow> registration("outflow");

}  // namespace
}  // namespace crkfr
