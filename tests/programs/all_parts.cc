// Runs compile their parts without warnings, so the compiler and the linter see them here, for each kind of system.
#include "crkfr/crkfr.h"
#include "crkfr/equations/euler.h"
#include "crkfr/equations/formula_functions.h"
#include "crkfr/equations/gas_mixture.h"
#include "crkfr/equations/mhd.h"
#include "crkfr/equations/multi_ion.h"
#include "crkfr/equations/real_gas.h"
#include "crkfr/equations/revolved.h"
#include "crkfr/equations/shallow_water.h"
#include "crkfr/equations/shear_shallow_water.h"
#include "crkfr/equations/spalart_allmaras.h"
#include "crkfr/equations/thermal_mixture.h"
#include "crkfr/equations/two_phases.h"
#include "crkfr/kernels/hoop.h"

namespace crkfr {

/// As gas_formulas.cc writes them.
struct IdealFormulas {
  static constexpr bool has_tables = false, energy_is_linear = false, pressure_is_linear = true;
  template <class T>
  using Isochore = Vec<T, 1>;
  explicit IdealFormulas(Constants &) {}
  template <class T>
  Isochore<T> isochore(const T &rho) const {
    return {{rho}};
  }
  template <class T>
  Bend<T> energy(const Isochore<T> &, const T &temperature) const {
    return {temperature, T(1.), T(0.)};
  }
  template <class T>
  Bend<T> pressure(const Isochore<T> &d, const T &temperature) const {
    return {d[0] * temperature, 1. / d[0], T(0.)};
  }
  template <class T>
  Partials<T> partials(const Isochore<T> &d, const T &temperature) const {
    return {d[0] * temperature, temperature, d[0], 1. / d[0], temperature, T(0.), T(1.), T(1.), T(0.)};
  }
};

template <class System, bool curved>
void add_parts(std::vector<MakePart> &parts) {
  using Metric = MetricOf<System, curved>;
  constexpr int last_face_flux = std::tuple_size_v<typename System::FaceFluxes> - 1;
  parts.insert(
      parts.end(),
      {make_part<BoundFunctions<System, Metric>>, make_part<SystemStages<System, Metric>>,
       make_part<SystemVolume<System, Metric, 2, 0>>, make_part<FirstOrderSubcells<System, Metric>>,
       make_part<SystemFaces<System, Metric, last_face_flux>>, make_part<SharpSubcells<System, Metric, last_face_flux>>,
       make_part<SystemSubgrid<System, Metric, last_face_flux>>});
  if constexpr (System::n_diffused > 0)
    parts.insert(parts.end(), {make_part<SystemDiffusion<System, Metric, has_medium<System>>>,
                               make_part<CellDerivatives<System, Metric, 2>>});
  if constexpr (System::is_revolved) parts.push_back(make_part<SystemHoop<System, Metric>>);
}

std::vector<MakePart> all_parts() {
  std::vector<MakePart> parts;
  add_parts<SpalartAllmaras<WithTracers<Euler<3>, 1, 1>>, false>(parts);
  add_parts<Revolved<Mhd<3>, 2, 6>, true>(parts);
  add_parts<MultiIon<2, 2>, false>(parts);
  add_parts<GasMixture<2, 2>, true>(parts);
  add_parts<ThermalMixture<2, 2, true>, false>(parts);
  add_parts<WithTracers<RealGas<2, IdealFormulas>, 1, 1>, false>(parts);
  add_parts<TwoPhases<2>, true>(parts);
  add_parts<ShearShallowWater, false>(parts);
  add_parts<ShallowWaterWithShores, true>(parts);
  return parts;
}

}  // namespace crkfr
