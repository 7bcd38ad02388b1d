"""The subgrid: flows that blending gets wrong, and captured cells in results and checkpoints."""

import shutil

import numpy as np
import pytest
from harness import DATA, WARP_2D, box, case, difference, flow, long, table

import crkfr

EXTREMES = {"Output/Minima": "low = rho", "Output/Maxima": "high = rho"}
BLAST = {"rho": "x^2 + y^2 < 0.16 ? 1 : 0.2", "p": "x^2 + y^2 < 0.16 ? 10 : 0.1", "v": ("0.3", "0.1")}


def strip(cells, end, ends=None):
    mesh = {"Mesh/Lower corner": 0, "Mesh/Upper corner": 1, "Mesh/Cells": cells, "Time/End": end}
    sides = {f"Boundary {side}/Type": ends for side in ("left", "right")} if ends else {"Mesh/Periodic": "x"}
    return {**mesh, **sides, "Output/Line": "0; 1", "Output/Line points": 2000}


@pytest.mark.parametrize("ratio, crossings", [(2, 10), long(2, 100), long(10, 100), long(1000, 100)])
def test_a_drifting_slab_stays_within_a_twentieth_of_its_jump(run, ratio, crossings):
    state = flow("euler", f"0.2 < x < 0.7 ? {ratio} : 1", ("1", "0"))
    history = run(None, {**strip(50, crossings), **state, **EXTREMES}).history
    assert 1 - history["low"].min() < 0.05 * (ratio - 1) and history["high"].max() - ratio < 0.05 * (ratio - 1)


@pytest.mark.long
def test_a_steep_pulse_stays_positive_and_converges(run):
    pulse = {
        **flow("euler", "1 + 99*exp(-(sin(pi*(x - t - 0.5))/0.15)^2)", ("1", "0")),
        "Initial condition/Exact": "true",
    }
    results = [run(None, {**strip(cells, 10), **pulse, **EXTREMES}) for cells in (16, 32, 64, 128)]
    errors = [result.summary["errors"]["rho"]["l1"] for result in results]
    assert all(result.history["low"].min() > 0.8 for result in results)
    assert all(finer < coarser / 2 for coarser, finer in zip(errors, errors[1:]))


@pytest.mark.parametrize("degree", [3, 2, 5])
def test_nohs_plateau_has_no_stripes(run, degree):
    state = {**flow("euler", v=("x < 0.5 ? 1 : -1", "0"), p="1e-6"), "Equations/Gamma": "5/3"}
    line = run(None, {**strip(100, 1, "outflow"), **state, "Scheme/Degree": degree}).last("line")
    assert line["rho"][(line["x"] > 0.55) & (line["x"] < 0.8)] == pytest.approx(4, rel=0.02)


def test_a_cold_collapse_has_the_peak_of_free_streaming(run):
    state = {**flow("euler", v=("sin(2*pi*x)/(2*pi)", "0"), p="1e-8"), "Equations/Gamma": "5/3"}
    line = run(None, {**strip(128, 0.7), **state}).last("line")
    assert line["rho"].max() == pytest.approx(1 / (1 - 0.7), rel=0.01) and line["p"].min() > 0


@pytest.mark.long
def test_an_oblique_fast_shock_has_the_jump_of_ryu_and_jones(run):
    speed = "(x + y < 0 ? 10 : -10)/sqrt(2)"
    state = flow("mhd", v=(speed, speed), p="x + y < 0 ? 20 : 1", B=("0", "5/sqrt(2*pi)", "0"))
    mesh = {"Mesh/Lower corner": "-0.6, -0.6", "Mesh/Upper corner": "0.6, 0.6", "Mesh/Cells": "48, 48"}
    sides = {f"Boundary {side}/Type": "state" for side in ("left", "right", "top", "bottom")}
    settings = {"Equations/Gamma": "5/3", "Time/End": 0.04, "Output/Line": "0.057, 0.057; 0.106, 0.106"}
    line = run(None, {**mesh, **sides, **state, **settings}).last("line")
    parts = [np.mean(line["B_y"] + sign * line["B_x"]) / 2**0.5 for sign in (-1, 1)]
    assert parts == pytest.approx([5.427, 1.4105], rel=0.01)


@pytest.mark.parametrize("system", ["euler", "mhd"])
def test_turning_the_mesh_with_the_flow_changes_nothing(run, system):
    def pressures(angle):
        c, s = np.cos(angle), np.sin(angle)
        state = flow(
            system, p=f"({c}*x + {s}*y - 0.03)^2 + ({c}*y - {s}*x)^2 < 0.083 ? 5 : 1", B=(0.5 * c, 0.5 * s, 0.2)
        )
        probes = "; ".join(f"{c * x - s * y}, {s * x + c * y}" for x, y in ((0.31, 0.23), (-0.43, 0.57)))
        mesh = {**box((6, 4)), "Mesh/Mapping": f"{c}*x - {s}*y; {s}*x + {c}*y"}
        return run(None, {**mesh, **state, "Output/Probes": probes, "Time/End": 0.25}).last()["p"]

    assert pressures(0.6) == pytest.approx(pressures(0), rel=1e-11)


def test_leblancs_density_dips_by_less_than_a_quarter(run):
    line = run(case("euler/leblanc"), {"Mesh/Cells": 200}).last("line")
    # The shock is infinitely strong, so the exact density behind it is six times that ahead.
    assert line["rho"][(line["x"] > 5) & (line["x"] < 8)].min() > 0.75 * 0.006


def test_a_layered_gas_rests_under_gravity_with_no_equilibrium(run):
    state = flow("euler", "y < 0.125 ? 3 : 1", p="10 - (y < 0.125 ? 3 : 1)*(y - 0.125)")
    settings = {"Equations/Gravity": "0, -1", "Time/End": 2, "Output/Maxima": "speed = abs(v_y)"}
    history = run(None, {**box((2, 8), False), **state, **settings}).history
    assert history["speed"].max() < 1e-12 and history["captured"][-1] > 0


def test_a_slab_falls_freely_at_its_pressure(run):
    state = {**flow("euler", "0.25 < x < 0.75 ? 10 : 1", p="0.01"), "Equations/Gravity": -1}
    assert run(None, {**strip(40, 1), **state}).last("line")["p"] == pytest.approx(0.01, rel=0.01)


def layers(surface, ratio):
    """Two isothermal gases, which are stable."""
    pressure = f"10*exp((x < {surface} ? {ratio} : 1)*({surface} - x)/10)"
    state = {"rho": f"(x < {surface} ? {ratio} : 1)*{pressure}/10", "p": pressure}
    formulas = {f"{section}/{key}": state[key] for section in ("Initial condition", "Equilibrium") for key in state}
    return {"Equations/System": "euler", "Equations/Gravity": -1, **formulas, "Output/Maxima": "speed = abs(v_x)"}


@pytest.mark.long
@pytest.mark.parametrize(
    "surface, ratio", [(0.5, 10), (0.503, 10), (0.503, 5), (0.51, 10), (0.519, 10), (0.52, 10), (0.531, 10)]
)
def test_an_equilibrium_with_a_jump_is_stable(run, surface, ratio):
    assert run(None, {**strip(30, 20, "wall"), **layers(surface, ratio)}).history["speed"].max() < 1e-9


def test_too_great_a_jump_within_a_cell_of_an_equilibrium_is_refused(run):
    run(None, {**strip(30, 1, "wall"), **layers(0.51, 30)}, code=2).says("density", "faces")


@pytest.mark.parametrize("tableau, rate", [("rk4", 5), ("imex2", 1e6), ("imex3", 1e6)])
def test_a_source_acts_on_each_subcell(run, tableau, rate):
    """A dye decays where the gas is dense, and nowhere else, although the jump lies within a cell."""
    state = {**flow("euler", "abs(x - 0.5) < 0.275 ? 3 : 1"), "Equations/Tracers": "dye", "Initial condition/dye": 1}
    source = {"Source/rho_dye": f"rho > 2 ? -{rate}*rho*dye : 0", "Source/Stiff": str(rate > 5).lower()}
    result = run(None, {**strip(20, 0.2), **state, **source, "Scheme/Tableau": tableau, "Output/History interval": 1})
    line, stiffness = result.last("line"), rate * result.history["dt"][1]
    gap = np.abs(line["x"] - 0.5) - 0.275
    assert line["dye"][gap < -0.005] == pytest.approx(np.exp(-0.2 * rate), abs=1e-5)
    # An implicit stage overshoots below 0, and the cell with the jump is then scaled towards its mean.
    assert line["dye"][gap > (0.025 if rate > 5 else 0.005)] == pytest.approx(1, abs=1e-12)
    # A stiff step multiplies by -4.83/stiffness with imex2, or by less. The dense half has thrice the mass.
    assert line["dye"][gap > 0.005].min() > 1 - (3 * 4.83 / stiffness if rate > 5 else 1e-12)


@pytest.fixture(name="blast")
def blast_with_all_results(run):
    points = np.random.default_rng(2).uniform(-0.8, 0.8, (60, 2))
    output = {"VTU": "true", "Precision": "double", "Probes": "; ".join(f"{x}, {y}" for x, y in points)}
    output.update({"Integrals": "mass = rho", "Minima": "low = p", "Files per frame": 1})
    settings = {**box((10, 9)), **flow("euler", **BLAST), "Mesh/Mapping": WARP_2D, "Time/End": 0.05}
    settings.update({**{f"Output/{key}": value for key, value in output.items()}, "Checkpoint/Interval": 1})
    return run(None, settings, 2), points


def test_probes_frames_and_checkpoints_show_the_same_subcells(blast):
    result, points = blast
    history, probes = result.history, result.last()
    assert 0.1 < history["captured"][-1] < 0.9 and history["mass"] == pytest.approx(history["total_rho"], rel=1e-13)
    assert history["low"] == pytest.approx(history["min_p"], rel=1e-13)
    for frame in (crkfr.load(result.folder).frame(-1), crkfr.load(result.folder / "checkpoint.crkfr")):
        assert len(frame.subcells.cells) == round(90 * history["captured"][-1])
        values = frame.sample(points)
        assert all(values[name] == pytest.approx(probes[name], abs=1e-8) for name in ("rho", "v_x", "p"))


@pytest.mark.parametrize(
    "system, more", [("euler", {}), ("ions", {"Adaptation/Levels": 1, "Time/Local steps": "true"})]
)
def test_a_resumed_run_is_the_unbroken_one_to_the_bit(run, system, more):
    settings = {**box((8, 8)), **flow(system, **BLAST), **more, "Time/End": 0.06, "Output/Line": "-1, -0.9; 1, 0.7"}
    folder = run(None, {**settings, "Time/Maximum steps": 9, "Checkpoint/Interval": 1}).folder
    resumed, unbroken = run(None, settings, options=["--resume"], folder=folder), run(None, settings)
    assert difference(resumed.last("line"), unbroken.last("line")) == 0 and unbroken.history["captured"][-1] > 0


def test_ranks_share_out_the_captured_cells(run):
    corner = "(x + 0.5)^2 + (y + 0.5)^2 < 0.1"
    settings = {**box((24, 24)), **flow("euler", p=f"{corner} ? 10 : 1"), "Time/End": 0.25, "Checkpoint/Interval": 1}
    one, two = (run(None, {**settings, "Output/Line": "-1, -0.9; 1, 0.7"}, ranks) for ranks in (1, 2))
    assert difference(one.last("line"), two.last("line")) < 1e-9
    assert b'"load":true' in (two.folder / "checkpoint.crkfr").read_bytes()


@pytest.mark.parametrize("scheme", ["subgrid", "sharp"])
def test_format_version_4_opens(run, tmp_path, scheme):
    folder = DATA / "checkpoint_v4"
    shutil.copy(folder / "checkpoint.crkfr", tmp_path)
    # A step of a few roundings gives new rows.
    settings = {"Limiter/Shock capturing": scheme, "Time/End": float(table(folder / "probes.csv")["t"][0]) + 2e-14}
    result = run(folder / "case.prm", settings, 2, ["--resume"], folder=tmp_path)
    # Without the subgrid, a captured cell goes on as a polynomial with its totals.
    assert result.history["total_rho"][-1] == pytest.approx(table(folder / "history.csv")["total_rho"][-1], rel=1e-14)
    assert scheme == "sharp" or difference(result.last(), table(folder / "probes.csv")) < 1e-13


@pytest.mark.parametrize("settings", [{"Scheme/Method": "rkfr"}, {"Scheme/Entropy guard": "true"}])
def test_a_run_that_cannot_have_the_subgrid_says_why(run, settings):
    state = {**flow("euler"), **settings}
    run(None, {**box((2, 2)), **state, "Limiter/Shock capturing": "subgrid", "Time/End": 1}, code=2).says(
        "since", "sharp"
    )
