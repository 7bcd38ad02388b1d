// A given stream round a body. In a plane, the body's lift disturbs it as a vortex does, which falls off only as 1/r
// (Thomas and Salas, 1986). observers/circulation.cc finds that vortex.
#pragma once

#include "crkfr/boundaries/state.h"

namespace crkfr {

class FarField final : public GivenState {
 public:
  struct Vortex {
    /// It is clockwise, as that of a lift to the left of the stream.
    double circulation = 0, x = 0, y = 0;
  };

  FarField(Keys &keys, const Physics &system);

  void show(const BoundaryFlow &flow, Trace outside) override;
  Beyond beyond() const override { return vortex.circulation == 0 ? GivenState::beyond() : Beyond::nodes; }

  Vortex vortex;

 private:
  void add_vortex(const Simd *point, Simd *gas) const;
};

}  // namespace crkfr
