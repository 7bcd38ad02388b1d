// A system's code comes in parts, each of which is compiled by itself. So a new degree or flux compiles only those that
// depend on it, and several cores can compile at once.
//
// A part is a class template over the system, the metric and any numbers. It is made from a `PartInput`, and
// derives from the `Interface` through which the library reaches it.
#pragma once

#include "crkfr/kernels/cell_metric.h"
#include "crkfr/kernels/physics.h"

namespace crkfr {

struct PartInput {
  template <class System>
  const System &system() const {
    return *static_cast<const System *>(physics.system.get());
  }
  template <class System>
  const auto *points() const {
    return static_cast<const typename System::template Point<Simd> *>(stage);
  }

  Physics &physics;
  Constants &constants;
  const Element *element = nullptr;
  /// Where the `StageKernels` keep the current stage.
  const void *stage = nullptr;
  /// See `time_averaged_flux`.
  bool guards_corrections = false;
};

/// The interface of a part that has done its work once it is made.
struct Bound {
  using Interface = Bound;
  virtual ~Bound() = default;
};

using MakePart = void *(*)(const PartInput &);

template <class Part>
void *make_part(const PartInput &input) {
  return static_cast<typename Part::Interface *>(new Part(input));
}

template <class System, bool curved>
using MetricOf = std::conditional_t<curved, CurvedMetric<System::dim>, CartesianMetric<System::dim>>;

/// By their places in the system's lists.
template <class System, int index>
using VolumeFluxOf = std::tuple_element_t<index, typename System::Fluxes>;
template <class System, int index>
using FaceFluxOf = std::tuple_element_t<index, typename System::FaceFluxes>;

}  // namespace crkfr
