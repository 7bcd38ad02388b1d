// What a feature does where a mortar joins two sides. The mortars know only a list of these.
#pragma once

#include "crkfr/kernels/trace.h"

#include <memory>

namespace crkfr {

/// The part of a coarse face that one fine cell borders on.
struct Subface {
  ConstTrace coarse, fine;
  /// The coarse side's, outwards.
  ConstNodes normals;
  /// The fine side's columns are per an area that is so many times smaller.
  double area_ratio;
};

class MortarTerm {
 public:
  virtual ~MortarTerm() = default;

  /// These may change a coarse side's trace before it is interpolated, and each part of it afterwards.
  virtual void before_splitting(Trace /*coarse*/, ConstNodes /*normals*/) {}
  virtual void after_splitting(Trace /*part*/, ConstNodes /*normals*/) {}
  /// Sets the fluxes and half jumps of its columns, as the coarse side sees them. The mortar takes them to both sides.
  virtual void finish(const Subface & /*subface*/, Trace /*finished*/) {}
  /// May change the flux that has been projected back onto the coarse side.
  virtual void after_projecting(ConstTrace /*coarse*/, Nodes /*fluxes*/) {}
};

using MortarTerms = std::vector<std::unique_ptr<MortarTerm>>;

}  // namespace crkfr
