"""The errors of two flows with shocks, against the fine solutions of the tests."""

from pathlib import Path

import numpy as np
import runs
from crkfr.common import Columns
from crkfr.results import read_table
from runs import Settings

LOW_DEGREE: Settings = {"Scheme/Degree": 2}


def uniform(cells: int) -> Settings:
    return {"Mesh/Cells": f"{cells}, {cells}"}


def adaptive(finest: int, levels: int, threshold: float) -> Settings:
    advised = {"Adaptation/Refine threshold": threshold, "Adaptation/Buffer": 3, "Time/Local steps": "true"}
    return {**uniform(finest >> levels), "Adaptation/Levels": levels, **advised}


def choices(cells: int, of_low_degree: int, levels: int, threshold: float) -> dict[str, Settings]:
    return {
        f"{cells}^2 cells": uniform(cells),
        f"{of_low_degree}^2 of degree 2, rk3": {**uniform(of_low_degree), **LOW_DEGREE, "Scheme/Tableau": "rk3"},
        f"{cells}^2 by adaptation": adaptive(cells, levels, threshold),
        f"{of_low_degree}^2 of degree 2 by adaptation": {**adaptive(of_low_degree, levels, threshold), **LOW_DEGREE},
    }


# Meshes with half the shipped cells in each direction, and about as many nodes at degree 2. The thresholds are the
# manual's for strong shocks alone, and for shocks among vortices.
CHOICES = {"euler/explosion": choices(32, 44, 2, 0.01), "mhd/orszag_tang": choices(32, 44, 1, 0.001)}


def fine_solution(case: str) -> Columns:
    return read_table(runs.ROOT / "tests" / "data" / f"fine_{Path(case).name}.csv")


def probes(case: str) -> Settings:
    fine = fine_solution(case)
    return {"Output/Probes": ";".join(f"{x},{y}" for x, y in zip(fine["x"], fine["y"]))}


def percent_off(case: str, folder: Path) -> float:
    exact = fine_solution(case)["rho"]
    density = read_table(folder / "probes.csv")["rho"][-len(exact) :]
    return float(100 * np.sum(np.abs(density - exact)) / np.sum(exact))
