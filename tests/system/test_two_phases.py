"""Two phases, each a stiffened gas."""

import numpy as np
import pytest
import riemann
from harness import WARP_2D, box, case, difference, long

import crkfr

HELIUM = {"Equations/Gamma": "5/3, 1.4", "Initial condition/rho_1": 0.16, "Initial condition/rho_2": 1.2}
WATER = {**HELIUM, "Equations/Gamma": "4.4, 1.4", "Equations/Stiffness": "6e8, 0", "Initial condition/rho_1": 1000}
SHARES = {"Output/Minima": "low = min(phi, 1 - phi)", "Output/History interval": 1}
TUBE = case("two_phases/water_air")


def drop(phases):
    state = {"phi": "x^2 + y^2 < 0.45^2 ? 1 : 0", "v_x": 300, "v_y": -200, "p": 1e5}
    state = {f"Initial condition/{name}": value for name, value in state.items()}
    return {"Equations/System": "two phases", **box((8, 8)), **phases, **state, **SHARES, "Time/End": 6e-4}


@pytest.mark.parametrize("phases", [HELIUM, WATER], ids=["helium", "water"])
@pytest.mark.parametrize(
    "more, ranks",
    [
        ({}, 1),
        ({"Adaptation/Levels": 2, "Time/Local steps": "true"}, 2),
        ({"Adaptation/Levels": 1, "Mesh/Mapping": WARP_2D}, 1),
    ],
    ids=["box", "local steps", "curved"],
)
@pytest.mark.parametrize("scheme", ["subgrid", long("sharp")])
def test_a_drifting_drop_disturbs_nothing(run, phases, more, ranks, scheme):
    off = {"Output/Maxima": "off_p = abs(p/1e5 - 1); off_v = abs(v_x/300 - 1) + abs(v_y/200 + 1)"}
    result = run(None, {**drop(phases), **off, **more, "Limiter/Shock capturing": scheme}, ranks)
    history = result.history
    # One rounding of the water's energy is 4e-12 of its pressure, and a curved subcell's normals add a few per step.
    most = 3e-10 if (scheme, phases) == ("subgrid", WATER) and "Mesh/Mapping" in more else 1e-10
    assert history["off_p"].max() < most and history["off_v"].max() < 1e-10
    assert history["low"].min() > -1e-12 and result.drift(["phi_rho_1", "phi_rho_2", "m_x", "E"]) < 1e-12


def test_the_water_and_air_tube_matches_its_exact_solution(run):
    result = run(TUBE, SHARES)
    line, sides = result.last("line"), ((1000, 0, 1e9, 4.4, 6e8), (50, 0, 1e5, 1.4, 0))
    exact = riemann.density((line["x"] - 0.7) / 2.4e-4, *sides)
    v, p = riemann.star(*sides)
    assert np.mean(np.abs(line["rho"] - exact)) < 0.005 * exact.mean()
    between = (line["x"] > 0.5) & (line["x"] < 0.83)
    assert np.abs(line["v_x"][between] / v - 1).max() < 0.01 and np.abs(line["p"][between] / p - 1).mean() < 0.02
    assert result.history["low"].min() > -1e-6 and result.err == ""
    assert np.all(line["rho_2"][line["x"] < 0.6] == 0) and np.all(line["rho_1"][line["x"] > 0.95] == 0)


def test_a_smooth_change_of_the_phases_converges_at_full_order(run):
    wave = {"Initial condition/phi": "0.5 + 0.4*sin(pi*(x + y - 100*t))", "Initial condition/Exact": "true"}
    assert run.orders(None, {**drop(HELIUM), **wave}, "phi")[0] > 3.6


def test_a_shock_passes_a_drop_of_water_between_walls(run):
    blast = {"Initial condition/p": "x < -0.7 ? 5e6 : 1e5", "Initial condition/v_x": 0, "Initial condition/v_y": 0}
    walls = {**box((16, 16), False), "Mesh/Periodic": "none", "Output/Forces": "left"}
    result = run(None, {**drop(WATER), **blast, **walls, "Time/End": 2e-3})
    assert result.drift(["phi_rho_1", "phi_rho_2", "E"]) < 1e-12 and result.history["low"].min() > -1e-4
    assert result.history["min_p"][0] == pytest.approx(1e5)


@pytest.mark.long
def test_a_resumed_run_is_the_unbroken_one_and_python_reads_it(run):
    settings = {"Checkpoint/Interval": 1.2e-4, "Output/Interval": 1.2e-4, "Output/VTU": "true", "Output/Probes": 0.3}
    whole, half = run(TUBE, settings), run(TUBE, {**settings, "Time/End": 1.2e-4})
    assert difference(whole.last(), run(TUBE, settings, 2, ["--resume"], folder=half.folder).last()) < 1e-3
    sample = crkfr.Results(whole.folder).frame(-1).sample([[0.3, 0.002]])
    assert sample["p"][0] == pytest.approx(whole.last()["p"][0], rel=1e-5) and sample["rho_2"][0] == 0


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"Equations/Gamma": "1.4"}, ["Gamma", "2 are"]),
        ({"Initial condition/phi": "1.001"}, ["'phi'", "outside its bounds"]),
        ({"Equations/Viscosity": "1"}, ["Viscosity", "'two phases'"]),
        ({"Scheme/Entropy guard": "true"}, ["Entropy guard", "'two phases'"]),
        ({"Boundary left/Type": "no slip"}, ["no slip", "Viscosity"]),
    ],
)
def test_what_it_cannot_do_is_refused(run, settings, words):
    run(TUBE, settings, code=2).says(*words)
