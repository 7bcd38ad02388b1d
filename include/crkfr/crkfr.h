// All that a program with its own system needs:
//
//   int main(int argc, char **argv) { return crkfr::run(argc, argv, {crkfr::entry_for<MySystem>()}); }
#pragma once

#include "crkfr/kernels/cell_derivatives.h"
#include "crkfr/kernels/first_order_subcells.h"
#include "crkfr/kernels/sharp_subcells.h"
#include "crkfr/kernels/system_diffusion.h"
#include "crkfr/kernels/system_faces.h"
#include "crkfr/kernels/system_functions.h"
#include "crkfr/kernels/system_stages.h"
#include "crkfr/kernels/system_subgrid.h"
#include "crkfr/kernels/system_volume.h"
#include "crkfr/program.h"

namespace crkfr {

/// All that discretisation/kernel_set.cc may ask for on one kind of cell.
template <class System, bool curved>
void build_in_parts(SystemCode &code) {
  using Metric = MetricOf<System, curved>;
  const auto add = [&](const char *name, std::vector<int> numbers, MakePart maker) {
    code.built_in[Part{name, "", curved, std::move(numbers)}.type()] = maker;
  };
  if constexpr (!curved) add("BoundFunctions", {}, make_part<BoundFunctions<System, Metric>>);
  add("SystemStages", {}, make_part<SystemStages<System, Metric>>);
  add("FirstOrderSubcells", {}, make_part<FirstOrderSubcells<System, Metric>>);
  if constexpr (System::n_diffused > 0) add("SystemDiffusion", {0}, make_part<SystemDiffusion<System, Metric, false>>);
  if constexpr (has_medium<System>) add("SystemDiffusion", {1}, make_part<SystemDiffusion<System, Metric, true>>);
  for_each_index<std::tuple_size_v<typename System::FaceFluxes>>([&](auto flux) {
    add("SystemFaces", {flux}, make_part<SystemFaces<System, Metric, flux>>);
    add("SystemSubgrid", {flux}, make_part<SystemSubgrid<System, Metric, flux>>);
    add("SharpSubcells", {flux}, make_part<SharpSubcells<System, Metric, flux>>);
  });
  for_each_index<max_degree>([&](auto i) {
    constexpr int degree = i + 1;
    if constexpr (System::n_diffused > 0)
      add("CellDerivatives", {degree}, make_part<CellDerivatives<System, Metric, degree>>);
    for_each_index<std::tuple_size_v<typename System::Fluxes>>([&](auto flux) {
      add("SystemVolume", {degree, flux}, make_part<SystemVolume<System, Metric, degree, flux>>);
    });
  });
}

/// Compiles a system with your program, for every degree, flux and kind of cell. Its runs need no compiler.
template <class System>
SystemEntry entry_for() {
  return {System::name, System::dim, System::example(), [] { return Variables::of<System>(); },
          [](Parameters &, Section &equations, Problem &problem) {
            read_system<System>(equations, problem);
            build_in_parts<System, false>(*problem.code);
            build_in_parts<System, true>(*problem.code);
          }};
}

}  // namespace crkfr
