// A study of the order of accuracy.
#pragma once

#include "crkfr/simulation/simulation.h"

namespace crkfr {

Path folder_of_run(const Path &study_folder, int halvings);

/// Throws if the study could not be run.
void check_convergence_study(const ParameterFile &file, const SystemEntries &entries, int n_runs);

/// Runs a case `n_runs` times, halving its cells. Each run has a subfolder.
void study_convergence(const ParameterFile &file, const SystemEntries &entries, int n_runs, Start start,
                       Console &console);

}  // namespace crkfr
