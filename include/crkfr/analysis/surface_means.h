// The time averages of what the fluid does to boundaries, station by station.
#pragma once

#include "crkfr/analysis/batch_means.h"
#include "crkfr/analysis/forces.h"
#include "crkfr/analysis/stations.h"

namespace crkfr {

/// The surface in one step.
struct SurfaceSample {
  /// The boundary's place among the watched ones and a point; then p, the shear stress, the heat, ρ and μ.
  static constexpr int place_size = 4, value_size = 7;

  SurfaceSample() = default;
  SurfaceSample(const std::vector<SurfaceNode> &nodes, const std::vector<int> &boundaries, const Directions &along,
                double mesh_size);

  std::vector<double> places, values;
};

struct SurfaceMeans {
  /// Adds a sample by the trapezoidal rule. Where the mesh has changed, a station goes on from the nearest old one.
  void add(double time, const SurfaceSample &sample);
  /// Of a station's means.
  static std::vector<std::string> names(const ForceSettings &settings);
  /// Station after station, the values that have those names.
  static std::vector<double> results(const ForceSettings &settings, const std::vector<double> &means);

  /// Of the first and the latest sample, or −1.
  double start = -1, end = -1;
  SurfaceSample latest;
  std::vector<double> integrals;
  BatchMeans batches;

 private:
  void move_to(const std::vector<double> &places);
};

}  // namespace crkfr
