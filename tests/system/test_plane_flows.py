"""Data that vary along x alone stay so, whatever the limiters do."""

import numpy as np
import pytest
from harness import case, flow

ACROSS = (0.013, 0.31, 0.5001, 0.77, 0.999)
PLACES = np.linspace(0.021, 0.979, 41)


def tube(system, dim):
    """The jump lies inside a cell."""
    left = "x < 0.51"
    state = flow(
        system, f"{left} ? 1 : 0.125", ("0",) * dim, f"{left} ? 1 : 0.1", ("0.75", f"{left} ? 1 : -1", "0"), 0.8
    )
    points = [(x, 0.1 * y, 0.1 * (1 - y))[:dim] for x in PLACES for y in ACROSS]
    return {
        **state,
        "Mesh/Lower corner": ", ".join(["0"] * dim),
        "Mesh/Upper corner": ", ".join(["1", "0.1", "0.1"][:dim]),
        "Mesh/Cells": ", ".join(["24", "2", "2"][:dim]),
        "Mesh/Periodic": "y, z" if dim == 3 else "y",
        "Boundary left/Type": "outflow",
        "Boundary right/Type": "outflow",
        "Time/End": 0.06,
        "Output/Probes": "; ".join(", ".join(map(str, point)) for point in points),
    }


def largest_variation_across(result):
    rows = result.last()
    assert result.history["max_alpha"].max() > 0.1
    return max(np.ptp(rows[name].reshape(-1, len(ACROSS)), axis=1).max() for name in rows if name not in "txyz")


@pytest.mark.parametrize(
    "system, dim", [("euler", 2), ("euler", 3), ("mhd", 2), ("mhd", 3), ("ions", 2), ("ions", 3), ("shear", 2)]
)
def test_a_plane_shock_stays_plane(run, system, dim):
    assert largest_variation_across(run(None, tube(system, dim))) < 1e-12


@pytest.mark.parametrize(
    "mesh",
    [
        {"Mesh/Mapping": "x + 0.03*sin(2*pi*x); y"},
        {"Adaptation/Levels": 1, "Adaptation/Region": "0.1 - abs(x - 0.45)"},
        {"Adaptation/Levels": 1, "Adaptation/Region": "0.1 - abs(x - 0.45)", "Mesh/Mapping": "x + 0.03*sin(2*pi*x); y"},
    ],
    ids=["curved", "hanging", "both"],
)
def test_it_does_on_other_meshes_too(run, mesh):
    result = run(None, {**tube("mhd", 2), **mesh}, ranks=2)
    assert largest_variation_across(result) < 1e-12
    assert result.drift(["rho"]) < 1e-6


def test_brio_and_wu_keep_their_normal_field(run):
    result = run(case("mhd/brio_wu"))
    assert np.max(np.abs(result.last("line")["B_x"] - 0.75)) < 1e-12 and result.history["div_B_max"].max() < 1e-9
