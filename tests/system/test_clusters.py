"""Launchers and shared file systems, of which the tests set up imitations."""

import os
import subprocess

import pytest
from harness import box, command, flow

SMALL = {**box((4, 4)), **flow("euler", "2 + sin(pi*x)"), "Time/End": 0.02, "Checkpoint/Interval": 1}
ALLOCATION = {"SLURM_NTASKS": "4", "SLURM_NPROCS": "4", "SLURM_PROCID": "0"}
STEP = {**ALLOCATION, "SLURM_STEP_NUM_TASKS": "4"}

# Reports success, but zeroes the end of what goes into a checkpoint: always, or unless its range is locked.
LOSSY_FILE_SYSTEM = r"""
#define _GNU_SOURCE
#include <fcntl.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/syscall.h>
#include <unistd.h>

static int is_locked(int file, off_t offset, size_t size) {
  struct flock range = {.l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = offset, .l_len = size};
  return fcntl(file, F_OFD_GETLK, &range) == 0 && range.l_type == F_WRLCK && range.l_start == offset &&
         range.l_len == (off_t)size;
}

ssize_t pwrite(int file, const void *bytes, size_t size, off_t offset) {
  char link[64], name[4096] = "";
  snprintf(link, sizeof link, "/proc/self/fd/%d", file);
  const ssize_t written = syscall(SYS_pwrite64, file, bytes, size, offset);
  if (readlink(link, name, sizeof name - 1) > 0 && strstr(name, "checkpoint.crkfr") && offset > 0 &&
      (getenv("LOSE_ALWAYS") || !is_locked(file, offset, size)))
    syscall(SYS_pwrite64, file, "\0\0\0\0", 4, offset + size - 4);
  return written;
}
"""


@pytest.mark.parametrize(
    "variables, cure",
    [(STEP, "srun --mpi=pmix"), ({"PMI_SIZE": "2"}, "mpirun"), ({"OMPI_COMM_WORLD_SIZE": "2"}, "mpirun")],
)
def test_tasks_that_are_worlds_of_their_own_are_refused(run, variables, cure):
    result = run(None, SMALL, code=2, env={**os.environ, **variables})
    result.says("tasks", cure, "env -u")
    assert not result.folder.exists()


def test_the_other_tasks_end_without_a_word(run):
    result = run(None, SMALL, code=2, env={**os.environ, **STEP, "SLURM_PROCID": "3"})
    assert not result.err and not result.folder.exists()


@pytest.mark.parametrize(
    "variables, ranks",
    [
        (ALLOCATION, 1),
        ({**STEP, "SLURM_STEP_NUM_TASKS": "1"}, 1),
        ({**STEP, "SLURM_PTY_PORT": "1", "SLURM_TASK_PID": str(os.getpid())}, 1),
        ({**STEP, "PMI_SIZE": "1"}, 1),
        (STEP, 2),
    ],
    ids=["batch script", "one task", "srun --pty", "mpirun -n 1", "joined"],
)
def test_other_runs_under_a_queue_go_ahead(run, variables, ranks):
    assert run(None, SMALL, ranks, env={**os.environ, **variables}).summary["ranks"] == ranks


def test_srun_from_within_a_shell_of_srun_is_refused(tmp_path):
    words = ["sh", "-c", 'SLURM_TASK_PID=$$ exec "$@"', "sh", *command(os.devnull, SMALL, tmp_path)]
    process = subprocess.run(words, env={**os.environ, **STEP, "SLURM_PTY_PORT": "1"}, capture_output=True, text=True)
    assert process.returncode == 2 and "4 tasks" in process.stderr


def test_ranges_are_locked_and_lost_bytes_cost_no_checkpoint(run, tmp_path):
    library = tmp_path / "lossy.so"
    subprocess.run(["cc", "-shared", "-fPIC", "-xc", "-", "-o", library], input=LOSSY_FILE_SYSTEM.encode(), check=True)
    lossy = {**os.environ, "LD_PRELOAD": str(library)}
    folder = run(None, {**SMALL, "Checkpoint/Interval": 0.001}, 2, env=lossy).folder
    before = {path.name: path.read_bytes() for path in folder.glob("checkpoint*")}
    longer = {**SMALL, "Time/End": 0.04}
    for ranks in (1, 2):
        failed = run(None, longer, ranks, ["--resume"], 4, folder, env={**lossy, "LOSE_ALWAYS": "1"})
        failed.says("read back", "checksum", "is kept")
        assert {path.name: path.read_bytes() for path in folder.glob("checkpoint*")} == before
    assert "damaged" not in run(None, longer, 2, ["--resume"], folder=folder).err
