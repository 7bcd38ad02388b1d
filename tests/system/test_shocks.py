"""Violent flows, all with the default scheme and limiters."""

import random

import numpy as np
import pytest
import riemann
from harness import SYSTEMS, box, case, flow

TUBES = {
    "sod": (0.5, (1, 0, 1), (0.125, 0, 0.1)),
    "lax": (0.5, (0.445, 0.698, 3.528), (0.5, 0, 0.571)),
    "double_rarefaction": (0.5, (1, -2, 0.4), (1, 2, 0.4)),
    "vacuum": (0, (7, -1, 0.2), (7, 1, 0.2)),
    "leblanc": (0, (2, 0, 1e9), (0.001, 0, 1)),
}
# Coarse versions, and the totals that each keeps.
PLANE = {
    "euler/sedov": ({"Mesh/Cells": "12, 12", "Time/End": 0.3}, ["rho", "E"]),
    "euler/double_mach": ({"Mesh/Halvings": 0, "Time/End": 0.1}, []),
    "euler/jet": ({"Mesh/Cells": "10, 20", "Time/End": 0.0004}, []),
    "mhd/blast": ({"Mesh/Cells": "12, 12", "Time/End": 0.005}, ["rho"]),
}


def assert_sound(result):
    summary, history = result.summary, result.history
    assert summary["status"] == "finished" and summary["rejected_steps"] <= 0.02 * summary["steps"]
    assert history["min_rho"].min() > 0 and history["min_p"].min() > 0


def tube_error(result, name):
    middle, left, right = TUBES[name]
    line = result.last("line")
    exact = riemann.density((line["x"] - middle) / line["t"], left, right)
    return np.mean(np.abs(line["rho"] - exact)) / np.mean(exact)


@pytest.mark.parametrize("name", TUBES)
def test_a_tube_converges_to_the_exact_solution(run, name):
    coarse, fine = (tube_error(run(case(f"euler/{name}"), {"Mesh/Cells": cells}), name) for cells in (50, 400))
    # Order 1/2 is what a first-order scheme, as blended in here, can promise (Kuznetsov).
    assert fine < coarse / 8**0.5 and fine < 0.01


@pytest.mark.parametrize("degree", range(1, 6))
@pytest.mark.parametrize("name", [*TUBES, "shu_osher"])
def test_a_tube_runs_at_each_degree(run, name, degree):
    # An odd number of cells puts the jump inside one.
    assert_sound(run(case(f"euler/{name}"), {"Scheme/Degree": degree, "Mesh/Cells": 50 + degree}))


@pytest.mark.parametrize("degree, levels", [(degree, 0) for degree in range(1, 6)] + [(3, 1)])
@pytest.mark.parametrize("local", ["false", "true"])
@pytest.mark.parametrize("name", PLANE)
def test_a_2d_case_runs_at_each_degree_and_adaptively(run, name, local, degree, levels):
    settings, totals = PLANE[name]
    choices = {"Scheme/Degree": degree, "Adaptation/Levels": levels, "Time/Local steps": local}
    result = run(case(name), {**settings, **choices})
    assert_sound(result)
    assert not totals or result.drift(totals) < 1e-12


@pytest.mark.parametrize("local", ["false", "true"])
def test_sedovs_front_is_round_and_at_its_radius(run, local):
    radii, angles = np.linspace(0.3, 0.7, 201), np.radians([0, 15, 30, 45, 110, 260])
    probes = "; ".join(f"{r * np.cos(a):.6f}, {r * np.sin(a):.6f}" for a in angles for r in radii)
    settings = {"Mesh/Cells": "20, 20", "Adaptation/Levels": 2, "Time/End": 0.25, "Time/Local steps": local}
    result = run(case("euler/sedov"), {**settings, "Output/Probes": probes})
    # Sedov's solution for gamma = 1.4. The nodes in the disc hold only about a unit of energy.
    exact = 1.004 * (result.history["total_E"][0] * 0.25**2) ** 0.25
    fronts = [radii[np.flatnonzero(ray > 2.5)[-1]] for ray in result.last()["rho"].reshape(len(angles), -1)]
    assert fronts == pytest.approx([exact] * len(angles), rel=0.03)
    assert np.ptp(fronts) < 0.02 * exact


@pytest.mark.parametrize("seed", range(12))
@pytest.mark.parametrize("system", SYSTEMS)
def test_random_riemann_problems_end_admissible(run, system, seed):
    generator = random.Random(f"{system} {seed}")
    jump = 0 if seed % 2 else generator.uniform(0.01, 0.09)
    sides = []
    for _ in range(2):
        rho, p = 10 ** generator.uniform(-3, 3), 10 ** generator.uniform(-6, 6)
        sides.append(
            [
                rho,
                p,
                *(generator.uniform(-3, 3) * (p / rho) ** 0.5 for _ in range(2)),
                *(generator.uniform(-2, 2) * p**0.5 for _ in range(2)),
            ]
        )
    rho, p, v_x, v_y, B_y, B_z = (f"(x < {jump} ? {a} : {b})" for a, b in zip(*sides))
    state = flow(system, rho, (v_x, v_y), p, (min(side[1] for side in sides) ** 0.5, B_y, B_z))
    # Gyration would make this a stiff problem.
    slow_gyration = {"Equations/Charge to mass": "1e-5, 2e-5"} if system == "ions" else {}
    result = run(
        None,
        {
            **box([20], False),
            **state,
            **slow_gyration,
            "Scheme/Degree": 1 + seed % 5,
            "Time/End": 1e9,
            "Time/Maximum steps": 400,
        },
    )
    assert result.summary["steps"] == 400
    assert result.history["min_rho"].min() > 0 and result.history["min_p"].min() > 0


@pytest.mark.parametrize(
    "state, p, tolerance",
    [
        (flow("euler", v=("0", "sin(pi*x)"), p=1e-5), 1e-5, 1e-9),
        (flow("mhd", p=1e-6, B=("0", "sin(pi*x)", "cos(pi*x)")), 1e-6, 1e-3),
    ],
    ids=["shear", "helix"],
)
def test_the_positivity_limiter_leaves_a_smooth_cold_flow_alone(run, state, p, tolerance):
    history = run(None, {**box([32]), **state, "Time/End": 1, "Output/Maxima": "p"}).history
    assert [history["min_p"].min(), history["max_p"].max()] == pytest.approx([p, p], rel=tolerance)
