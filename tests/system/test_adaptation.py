import numpy as np
import pytest
from harness import NO_LIMITER, SYSTEMS, WARP_2D, WARP_3D, box, case, difference, flow

MASSES = {"euler": None, "mhd": ["rho"], "ions": ["rho_1", "rho_2"], "shear": ["h", "m_x", "m_y"]}
# A patch that travels diagonally, through the periodic seams and their corner.
TRAVELLING = {
    "Adaptation/Levels": 2,
    "Adaptation/Interval": 3,
    "Adaptation/Region": "cos(pi*(x - 0.6 - 4*t)) + cos(pi*(y - 0.6 - 4*t)) + cos(pi*z) - 2.2",
}
ROUGH = {"rho": "1 + (sin(pi*x) + cos(pi*y) > 0.5)", "v": ("0.5", "0.3*sin(pi*x)"), "p": "1 + (sin(pi*y) > 0.3)"}
PROBES = {"Output/Probes": "0.93, 0.91; -0.95, -0.87; 0.1, -0.3; 0, 0"}
PROBES_3D = {"Output/Probes": "0.83, 0.81, 0.1; -0.85, -0.87, 0.2; 0.1, -0.3, -0.8"}


@pytest.mark.parametrize(
    "system, cells, mapping",
    [(system, [4, 3], mapping) for system in SYSTEMS for mapping in ("", WARP_2D)]
    + [(system, [3, 3, 3], WARP_3D) for system in ("euler", "mhd", "ions")],
)
def test_a_uniform_stream_stays_uniform(run, system, cells, mapping):
    settings = {
        **box(cells),
        **flow(system, "1.2", ("0.7", "-0.4", "0.2")[: len(cells)], second_ion=1),
        **TRAVELLING,
        "Mesh/Mapping": mapping,
        "Initial condition/Exact": "true",
        "Time/End": 1,
        "Time/Maximum steps": 30 if len(cells) == 2 else 10,
    }
    result = run(None, settings)
    assert result.summary["cells"] > np.prod(cells)
    assert result.largest_error() < 1e-12


@pytest.mark.parametrize(
    "system, method, mapping",
    [(system, "crkfr", "") for system in SYSTEMS]
    + [("euler", "rkfr", ""), ("euler", "crkfr", WARP_2D), ("mhd", "crkfr", WARP_2D)],
)
def test_totals_hold_while_a_patch_crosses_the_periodic_corner(run, system, method, mapping):
    settings = {
        **box([6, 6]),
        **flow(system, **ROUGH),
        **TRAVELLING,
        "Mesh/Mapping": mapping,
        "Scheme/Method": method,
        "Time/End": 0.2,
    }
    result = run(None, settings)
    assert result.summary["adaptations"] >= 10 and result.history["max_alpha"].max() > 0.1
    assert result.drift(MASSES[system]) < 1e-12
    if method == "crkfr":
        assert result.summary["face_exchanges"] == result.summary["steps"] + result.summary["rejected_steps"]


@pytest.mark.parametrize(
    "settings",
    [
        {**box([6, 6]), **flow("mhd", **ROUGH), **TRAVELLING, **PROBES, "Time/End": 0.1},
        {
            **box([8, 8]),
            **flow("euler", p="1 + 5*(x^2 + y^2 < 0.07)"),
            **PROBES,
            "Adaptation/Levels": 2,
            "Time/End": 0.2,
        },
        {
            **box([8, 8]),
            **flow("euler", p="1 + 5*(x^2 + y^2 < 0.07)"),
            **PROBES,
            "Adaptation/Levels": 3,
            "Adaptation/Maximum cells": 300,
            "Time/End": 0.1,
        },
        {
            **box([1, 1]),
            **flow("euler", **ROUGH),
            **PROBES,
            "Adaptation/Levels": 3,
            "Adaptation/Interval": 1,
            "Adaptation/Region": "t > 0.05 && t < 0.2 && x > -0.3 ? 1 : -1",
            "Time/End": 0.5,
        },
        {
            **box([3, 3, 3]),
            **flow("euler", **ROUGH),
            **TRAVELLING,
            **PROBES_3D,
            "Mesh/Mapping": WARP_3D,
            "Scheme/Degree": 2,
            "Time/End": 0.12,
        },
    ],
    ids=["region", "indicator", "limit", "empty ranks", "curved 3D"],
)
def test_the_ranks_do_not_matter(run, settings):
    results = [run(None, {**settings, "Output/History interval": 1}, ranks) for ranks in (1, 2, 3)]
    assert np.ptp(results[0].history["cells"]) > 0
    assert results[0].drift(["rho"]) < 1e-12
    for result in results[1:]:
        assert difference(result.history, results[0].history) < 1e-10
        assert difference(result.probes, results[0].probes) < 1e-10


@pytest.mark.parametrize(
    "name, variable, region",
    [
        ("mhd/alfven_wave", "B_z", "min(x, y) > sqrt(2)/4 && max(x, y) < sqrt(2)*3/4"),
        ("multi_ion/manufactured", "rho_1", "max(abs(x), abs(y)) < 0.5"),
    ],
)
def test_the_order_with_a_refined_patch(run, name, variable, region):
    assert (
        run.orders(case(name), {"Adaptation/Levels": 1, "Adaptation/Region": region, "Time/End": 0.25}, variable)[-1]
        >= 3.7
    )


@pytest.mark.parametrize(
    "mesh",
    [{}, {"Adaptation/Interval": 4, "Adaptation/Region": "sin(5*x + 300*t)*sin(5*y)"}],
    ids=["indicator", "restless"],
)
def test_a_strong_blast_stays_positive(run, mesh):
    settings = {
        **box([8, 8], False),
        **flow("euler", p="x^2 + y^2 < 0.04 ? 1000 : 0.01"),
        "Adaptation/Levels": 2,
        **mesh,
        "Time/End": 0.06,
        "Output/History interval": 1,
    }
    result = run(None, settings)
    history = result.history
    assert history["min_rho"].min() > 0 and history["min_p"].min() > 0
    assert np.diff(history["cells"]).max() > 0
    assert not mesh or np.diff(history["cells"]).min() < 0, "the region must also have coarsened the blast"
    assert result.drift(["rho", "E"]) < 1e-12


def test_the_fine_cells_keep_up_with_a_shock(run):
    settings = {"Mesh/Cells": 20, "Time/End": 0.2}
    adaptive, fine = (
        run(case("euler/sod"), {**settings, key: 3}).last("line") for key in ("Adaptation/Levels", "Mesh/Halvings")
    )
    assert np.mean(np.abs(adaptive["rho"] - fine["rho"])) < 1e-4


def test_the_mesh_around_a_steady_feature_comes_to_rest(run):
    settings = {**box([8, 8]), **flow("euler", "1 + exp(-200*(x^2 + y^2))"), "Adaptation/Levels": 3, "Time/End": 0.4}
    cells = run(None, settings).history["cells"]
    assert 64 < cells[-1] < 64 * 64 / 4
    assert np.ptp(cells[len(cells) // 4 :]) == 0


def test_the_indicator_sees_a_shear_layer_unless_told_not_to(run):
    settings = {
        **box([8, 8], False),
        **flow("euler", v=("0.1*tanh(40*y - 3)", "0")),
        **NO_LIMITER,
        "Adaptation/Levels": 2,
        "Time/End": 0,
    }
    assert 64 < run(None, settings).summary["cells"] < 1024
    assert run(None, {**settings, "Adaptation/Quantity": "rho, p"}).summary["cells"] == 64


def test_the_initial_mesh_evaluates_the_formulas_again(run):
    settings = {**box([2, 2]), **flow("euler", "2 + sin(3*pi*x)"), "Initial condition/Exact": "true", "Time/End": 0}
    refined = run(None, {**settings, "Adaptation/Levels": 3, "Adaptation/Region": 1})
    assert refined.largest_error() == pytest.approx(
        run(None, {**settings, "Mesh/Halvings": 3}).largest_error(), rel=1e-9
    )


def test_the_limit_on_cells_holds_and_says_so_once(run):
    mesh = {"Mesh/Cells": "16, 16", "Adaptation/Levels": 3, "Adaptation/Maximum cells": 500}
    result = run(case("euler/sedov"), {**mesh, "Time/End": 0.02, "Time/Local steps": "false"}, ranks=2)
    assert 400 < result.history["cells"].max() <= 500
    assert result.err.count("Maximum cells") == 1
