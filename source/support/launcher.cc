#include "crkfr/support/launcher.h"

#include "crkfr/support/failure.h"
#include "crkfr/support/mpi.h"
#include "crkfr/support/text.h"

#include <fmt/format.h>
#include <unistd.h>

#include <chrono>
#include <cstdlib>
#include <thread>

namespace crkfr {
namespace {

struct Launcher {
  /// The variables with the number of tasks, and with this one's place among them.
  const char *count, *place;
  const char *cure;
};

constexpr const char *use_own_mpirun = "Use the mpirun of the MPI library that crkfr was built with";

// Slurm is last, since mpirun starts its own daemons through srun. SLURM_NTASKS would not serve: a batch script and
// an allocation's shell have it too.
constexpr std::array<Launcher, 5> launchers = {
    {{"OMPI_COMM_WORLD_SIZE", "OMPI_COMM_WORLD_RANK", use_own_mpirun},
     {"MV2_COMM_WORLD_SIZE", "MV2_COMM_WORLD_RANK", use_own_mpirun},
     {"PMI_SIZE", "PMI_RANK", "Use the mpirun of the MPI library that crkfr was built with, or srun --mpi=pmix"},
     {"FLUX_JOB_SIZE", "FLUX_TASK_RANK", use_own_mpirun},
     {"SLURM_STEP_NUM_TASKS", "SLURM_PROCID", "Use srun --mpi=pmix (srun --mpi=list shows the choices), or mpirun"}}};

std::optional<double> number_in(const char *variable) {
  const char *text = std::getenv(variable);
  return text ? to_number(text) : std::nullopt;
}

/// With srun --pty, only the first task has the terminal, so what is typed there runs once.
bool is_typed_in_slurms_shell(const Launcher &launcher) {
  return &launcher == &launchers.back() && number_in("SLURM_PTY_PORT") &&
         number_in("SLURM_TASK_PID") != static_cast<double>(getpid());
}

}  // namespace

void refuse_separate_worlds() {
  const auto *launcher = std::find_if(launchers.begin(), launchers.end(),
                                      [](const Launcher &known) { return number_in(known.count).has_value(); });
  if (mpi::size() > 1 || launcher == launchers.end() || is_typed_in_slurms_shell(*launcher)) return;
  const double n_tasks = number_in(launcher->count).value_or(1);
  if (n_tasks <= 1) return;
  if (number_in(launcher->place) > 0.) {
    // A launcher may end all tasks once one fails, so the first gets time to speak.
    std::this_thread::sleep_for(std::chrono::seconds(1));
    throw bad_input("");
  }
  throw bad_input(
      fmt::format("The launcher has started {0} tasks ({1}), but MPI has not joined them, so each would do the whole "
                  "run alone. {2}. If each task is meant to run a case of its own, start it as: env -u {1} crkfr ...",
                  n_tasks, launcher->count, launcher->cure));
}

}  // namespace crkfr
