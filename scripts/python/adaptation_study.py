"""Error against time for the settings of adaptation, as a part of the benchmark."""

from pathlib import Path
from typing import Callable, NamedTuple

import numpy as np
import runs
from crkfr import Results
from crkfr.common import Array
from runs import Settings


class Case(NamedTuple):
    # The coarse mesh, and the levels from it to the fine one.
    settings: Settings
    levels: int
    # Where the density is compared: x from, x to, y from, y to.
    windows: list[tuple[float, float, float, float]]


CASES = {
    "euler/sedov": Case({"Mesh/Cells": "16, 16"}, 3, [(-1, 1, -1, 1)]),
    "euler/double_mach": Case({"Mesh/Halvings": 0}, 3, [(0, 4, 0, 1)]),
    "euler/forward_step": Case({"Mesh/Halvings": 1, "Time/End": 1.5}, 2, [(0, 0.6, 0, 1), (0.6, 3, 0.2, 1)]),
    "euler/kelvin_helmholtz_adaptive": Case({"Time/End": 2}, 3, [(-1, 1, -1, 1)]),
    "mhd/orszag_tang_adaptive": Case({"Time/End": 0.3}, 3, [(0, 1, 0, 1)]),
}
# The threshold, the buffer and the interval.
CHOICES = [(1e-4, "none", 32), (1e-3, "none", 32), (1e-3, 3, 32), (1e-2, 3, 32), (1e-2, 2, 16)]
N_POINTS = 6000


def probes(case: Case) -> str:
    """A low-discrepancy sequence, which lines up with no mesh."""
    count = N_POINTS // len(case.windows)
    shares = np.outer(np.arange(1, count + 1), [0.7548776662, 0.5698402910]) % 1 * 0.998 + 0.001
    return ";".join(f"{a + s * (b - a):.4f},{c + t * (d - c):.4f}" for a, b, c, d in case.windows for s, t in shares)


def measure(name: str, folder: Path, report: Callable[[str, float, str], None]) -> None:
    case = CASES[name]

    def solve(settings: Settings) -> tuple[Array, float, int]:
        output = {"Output/VTU": "false", "Output/Interval": 0, "Output/Probes": probes(case)}
        summary = runs.run(runs.case_path(name), {**case.settings, **output, **settings}, folder)
        return Results(folder).probes["rho"][-N_POINTS:], summary["stepping_seconds"], summary["cells"]

    def adaptive(levels: int, threshold: float, buffer: object, interval: int) -> Settings:
        keys = {"Levels": levels, "Refine threshold": threshold, "Buffer": buffer, "Interval": interval}
        return {"Time/Local steps": "true", **{f"Adaptation/{key}": value for key, value in keys.items()}}

    reference = solve(adaptive(case.levels + 1, 1e-3, 4, 32))[0]
    halvings = int(str(case.settings.get("Mesh/Halvings", 0))) + case.levels
    uniform = {"Mesh/Halvings": halvings, "Adaptation/Levels": 0, "Time/Local steps": "false"}
    fine, fine_time, fine_cells = solve(uniform)
    fine_error = np.mean(np.abs(fine - reference))
    report(f"{name}: the fine mesh's error", fine_error / np.mean(reference), f"{fine_cells} cells, {fine_time:.3g} s")
    for threshold, buffer, interval in CHOICES:
        rho, time, cells = solve(adaptive(case.levels, threshold, buffer, interval))
        error = np.mean(np.abs(rho - reference)) / fine_error
        detail = f"error {error:.3g}, {100 * cells / fine_cells:.0f}% of the cells"
        report(f"  time at threshold {threshold:g}, buffer {buffer}, interval {interval}", time / fine_time, detail)
