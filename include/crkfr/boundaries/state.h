// A boundary outside which the state is given, such as a supersonic inflow.
#pragma once

#include "crkfr/boundaries/mapped.h"
#include "crkfr/boundaries/synthetic_eddies.h"

namespace crkfr {

class GivenState : public BoundaryCondition, public Stirred {
 public:
  GivenState(Keys &keys, const Physics &system);

  void prepare(const std::vector<BoundaryPatch *> &patches) override;
  std::string convert(const BoundaryPatch &patch, double time, Nodes values) override;
  void show(const BoundaryFlow &flow, Trace outside) override;
  void impose(const BoundaryFlow &flow, Nodes fluxes) override;
  Beyond beyond() const override { return eddies ? Beyond::nodes : Beyond::given_state; }
  bool gives_state() const override { return true; }
  Simd frequency(BoundaryPatch &patch, double time) override;

 protected:
  const Physics &physics;

 private:
  void stir(BoundaryPatch &patch, double time, Nodes primitives);
  Simd give(const Simd *state, const Simd *normal) const;
};

}  // namespace crkfr
