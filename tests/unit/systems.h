// The systems with all their terms switched on.
#pragma once

#include "crkfr/equations/checks.h"

namespace crkfr {

template <class System>
System make_system() {
  // Those of ions would have to suit their molar masses.
  const int n_gases = System::n_stocks, n = System::n_working > 0 ? System::n_densities : std::max(n_gases, 1);
  const std::vector<double> gammas = {5. / 3, 1.4, 2}, charges = {1, 0.5, 2};
  GivenConstants constants({{"Gamma", {gammas.begin(), gammas.begin() + n}},
                            {"Charge to mass", {charges.begin(), charges.begin() + n}},
                            {"Gas constants", {charges.begin(), charges.begin() + n_gases}},
                            {"Electron pressure fraction", {0.2}},
                            {"Collision constants", std::vector<double>(n * n, 3.)}});
  System system(constants);
  if constexpr (System::has_cleaning) system.cleaning_speed = 0.7;
  return system;
}

}  // namespace crkfr
