"""Flows that change too slowly for their residual to tell, and searches that must not pass for steady."""

import resource

import numpy as np
import pytest


STEADY = {"Time/Steady": "true"}
LINE = {"Output/Line": "0.6, 0; 0.6, 1", "Output/Fields": "T"}
CHANNEL = {
    "Equations/System": "euler",
    "Mesh/Lower corner": "0, 0",
    "Mesh/Upper corner": "2, 1",
    "Mesh/Cells": "4, 4",
    "Mesh/Periodic": "x",
    "Boundary bottom/Type": "no slip",
    "Boundary top/Type": "no slip",
    **LINE,
}
AIR = {
    **CHANNEL,
    "Equations/Viscosity": 1.8e-5,
    "Equations/Gas constant": 287,
    "Initial condition/T": 300,
    "Initial condition/p": 1e5,
    "Boundary bottom/Temperature": 300,
    "Boundary top/Temperature": 300,
}
ADIABATIC = {
    **CHANNEL,
    "Mesh/Cells": "1, 2",
    "Equations/Viscosity": 0.1,
    "Initial condition/rho": 1,
    "Initial condition/p": 1,
    "Boundary top/v_x": 0.3,
}
COUETTE = {**ADIABATIC, "Boundary top/Temperature": 1, "Boundary bottom/Temperature": 1}


def steady_line(result):
    assert result.summary["status"] == "steady"
    return result.last("line")


@pytest.mark.parametrize("speed, ranks", [(0.001, 1), (0.1, 2), (30, 1)])
def test_couette_flow_of_air_is_linear(run, speed, ranks):
    line = steady_line(run(None, {**AIR, **STEADY, "Boundary top/v_x": speed}, ranks))
    assert line["v_x"] / speed == pytest.approx(line["y"], abs=1e-3 if speed < 0.01 else 1e-5)


def test_poiseuille_flow_of_air_is_a_parabola(run):
    line = steady_line(run(None, {**AIR, **STEADY, "Equations/Gravity": "1e-5, 0"}))
    peak = 1e5 / (287 * 300) * 1e-5 / (8 * 1.8e-5)
    assert line["v_x"] / peak == pytest.approx(4 * line["y"] * (1 - line["y"]), abs=1e-4)


@pytest.mark.parametrize("rise", [0.01, 100])
def test_air_at_rest_conducts_heat(run, rise):
    result = run(None, {**AIR, **STEADY, "Boundary top/Temperature": 300 + rise})
    line = steady_line(result)
    assert (line["T"] - 300) / rise == pytest.approx(line["y"], abs=1e-4) and result.drift(["rho"]) < 1e-12


def test_sound_at_the_start_hides_no_slow_flow(run):
    loud = {"Initial condition/p": "1e5*(1 + 0.05*cos(pi*y))", "Boundary top/v_x": 0.1, "Time/Steady tolerance": 1e-3}
    line = steady_line(run(None, {**AIR, **STEADY, **loud}))
    assert line["v_x"] / 0.1 == pytest.approx(line["y"], abs=1e-3)


@pytest.mark.parametrize("gas", [ADIABATIC, {**AIR, "Boundary top/v_x": 10}], ids=["viscous", "air"])
def test_friction_between_adiabatic_walls_heats_for_ever(run, gas):
    walls = {"Boundary top/Temperature": "adiabatic", "Boundary bottom/Temperature": "adiabatic", "Mesh/Cells": "1, 2"}
    result = run(None, {**gas, **walls, **STEADY}, code=3)
    result.says("No steady state")
    assert result.summary["status"] == "not steady"


def test_a_search_that_is_cut_off_fails(run):
    result = run(None, {**COUETTE, **STEADY, "Time/Maximum steps": 2}, 2, code=3)
    result.says("Maximum steps", "residual")
    assert result.summary["status"] == "not steady" and "2 iterations" in result.out and "Reached t" not in result.out


@pytest.mark.all_quick
@pytest.mark.parametrize("key, value", [("Boundary top/Type", "wall model"), ("Turbulence/Model", "vreman")])
def test_the_models_of_large_eddy_simulation_are_refused(run, key, value):
    run(None, {**AIR, **STEADY, key: value}, code=2).says(key, "a steady flow has none", "March in time")


def test_a_gas_at_rest_without_viscosity_is_steady_at_once(run):
    walls = {"Boundary top/Type": "wall", "Boundary bottom/Type": "wall", "Mesh/Mapping": "x + 0.1*sin(pi*y); y"}
    gas = {key: value for key, value in ADIABATIC.items() if key not in ("Equations/Viscosity", "Boundary top/v_x")}
    summary = run(None, {**gas, **walls, **STEADY}).summary
    assert summary["status"] == "steady" and summary["steps"] == 0


def test_one_cell_is_enough(run):
    line = steady_line(run(None, {**COUETTE, **STEADY, "Mesh/Cells": "1, 1"}))
    assert line["v_x"] == pytest.approx(0.3 * line["y"], abs=1e-5)


def test_a_search_with_too_little_memory_says_so(run):
    def limit():
        resource.setrlimit(resource.RLIMIT_AS, (1_500_000_000, 1_500_000_000))

    result = run(None, {**COUETTE, **STEADY, "Mesh/Cells": "128, 128"}, code=2, preexec_fn=limit)
    result.says("memory", "fewer cells")


def test_marching_does_not_call_slow_diffusion_steady(run):
    """A source takes out the start's excess of density, and with it nearly all of the residual."""
    start = {"Initial condition/rho": 1.1, "Source/rho": "1 - rho", "Equations/Viscosity": 1e-7, "Time/End": 30}
    result = run(None, {**COUETTE, **start, "Time/Steady tolerance": 1e-4})
    residual = result.history["residual"]
    assert residual[-2] < 1e-4 * residual.max() and "diffusion takes" in result.out
    assert result.summary["status"] == "finished"


MARCHING = {"Time/End": 1000, "Time/Steady tolerance": 1e-6}


@pytest.mark.all_quick
@pytest.mark.parametrize("method", [STEADY, MARCHING], ids=["search", "marching"])
def test_a_steady_run_takes_further_steps_only_if_its_case_has_changed(run, method):
    settings = {**COUETTE, **method, "Checkpoint/Interval": 1000}
    first = run(None, settings)
    steps, rows, line = first.summary["steps"], first.history["step"], steady_line(first)
    for _ in range(2):
        again = run(None, {**settings, "Time/End": 2000}, options=["--resume"], folder=first.folder)
        assert again.summary["steps"] == steps and np.array_equal(again.history["step"], rows)
        assert np.array_equal(steady_line(again)["v_x"], line["v_x"])
    line = steady_line(run(None, {**settings, "Boundary top/v_x": 0.2}, options=["--resume"], folder=first.folder))
    assert line["v_x"] == pytest.approx(0.2 * line["y"], abs=1e-4)


@pytest.mark.all_quick
@pytest.mark.parametrize("rise, status", [(1.5, "steady"), (4, "unstable"), (10, "unstable")])
def test_air_that_is_heated_from_below_is_unstable_beyond_rayleighs_number(run, rise, status):
    """Each kelvin over 2 cm makes 785 of it, and convection sets in at 1708."""
    layer = {"Mesh/Upper corner": "0.04, 0.02", "Mesh/Cells": "4, 3", "Output/Line": "none"}
    heated = {"Equations/Gravity": "0, -9.81", "Boundary bottom/Temperature": 300 + rise}
    result = run(None, {**AIR, **STEADY, **layer, **heated}, code=0 if status == "steady" else 3)
    assert result.summary["status"] == status


@pytest.mark.parametrize("gap, reynolds", [(0.01, 64), (0.01, 72), (1, 64), (1, 72)])
def test_taylors_vortices_set_in_at_the_same_reynolds_number_at_any_size(run, gap, reynolds):
    """That is 68.2 if the inner cylinder has half the radius, and the vortices are two gaps long."""
    ring = {"Mesh/Axisymmetric": "true", "Mesh/Lower corner": f"0, {gap}", "Mesh/Upper corner": f"{2 * gap}, {2 * gap}"}
    turning = {"Boundary bottom/v_z": reynolds * 1.8e-5 * 287 * 300 / 1e5 / gap, "Output/Line": "none"}
    result = run(None, {**AIR, **STEADY, **ring, **turning}, code=None)
    assert result.summary["status"] == ("unstable" if reynolds > 68.2 else "steady")


@pytest.mark.parametrize("share, status", [(0.8, "steady"), (1.2, "unstable")])
def test_a_wall_that_heats_faster_than_the_gas_conducts_runs_away(run, share, status):
    conductance = 1.8e-5 * 1004.5 / 0.72 / 0.01
    layer = {key: value for key, value in AIR.items() if key != "Boundary bottom/Temperature"}
    layer.update({"Mesh/Upper corner": "0.01, 0.01", "Mesh/Cells": "1, 4", "Output/Line": "none"})
    heated = {"Boundary bottom/Heat flux": f"5 + {share * conductance}*(T - 300)"}
    assert run(None, {**layer, **STEADY, **heated}, code=None).summary["status"] == status
