"""The errors of two flows with shocks, against the fine solutions of the tests."""

from pathlib import Path

import numpy as np
import runs
from crkfr.common import Columns
from crkfr.results import read_table
from runs import Settings

ADAPTIVE: Settings = {"Adaptation/Refine threshold": 0.001, "Adaptation/Buffer": 3, "Time/Local steps": "true"}
LOW_DEGREE: Settings = {"Scheme/Degree": 2, "Scheme/Tableau": "rk3"}


def choices(cells: int, of_low_degree: int, levels: int) -> dict[str, Settings]:
    coarse = cells >> levels
    return {
        f"{cells}^2 cells": {"Mesh/Cells": f"{cells}, {cells}"},
        f"{of_low_degree}^2 of degree 2, rk3": {"Mesh/Cells": f"{of_low_degree}, {of_low_degree}", **LOW_DEGREE},
        f"{coarse}^2, adaptive": {"Mesh/Cells": f"{coarse}, {coarse}", "Adaptation/Levels": levels, **ADAPTIVE},
    }


# Coarse meshes whose errors are at most 2.41% and 4.29%, those of first-order subcells on 64^2 cells.
CHOICES = {"euler/explosion": choices(36, 56, 2), "mhd/orszag_tang": choices(30, 38, 1)}


def fine_solution(case: str) -> Columns:
    return read_table(runs.ROOT / "tests" / "data" / f"fine_{Path(case).name}.csv")


def probes(case: str) -> Settings:
    fine = fine_solution(case)
    return {"Output/Probes": ";".join(f"{x},{y}" for x, y in zip(fine["x"], fine["y"]))}


def percent_off(case: str, folder: Path) -> float:
    exact = fine_solution(case)["rho"]
    density = read_table(folder / "probes.csv")["rho"][-len(exact) :]
    return float(100 * np.sum(np.abs(density - exact)) / np.sum(exact))
