// What srun, mpirun and their kin have told this process, through its environment.
#pragma once

namespace crkfr {

/// Throws if a launcher has started several tasks, and MPI sees this one alone. Each would do the whole run, in one
/// folder. Only the first task's Failure has a message.
void refuse_separate_worlds();

}  // namespace crkfr
