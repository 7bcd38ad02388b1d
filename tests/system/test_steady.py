"""The steady solver."""

import numpy as np
import pytest
from harness import PROGRAM, box, case, flow

STEADY = {"Time/Steady": "true"}


def falls(result):
    residual = result.history["residual"]
    return residual[-1] / residual.max()


@pytest.mark.long
@pytest.mark.parametrize("ranks", [1, 3])
def test_the_plate_has_the_drag_of_marching_in_time(run, ranks):
    steady = run(case("euler/flat_plate"), STEADY, ranks)
    assert steady.summary["status"] == "steady" and falls(steady) < 1e-8 and steady.summary["steps"] < 20
    marched = run(case("euler/flat_plate"), {"Time/End": 5}, ranks)
    assert steady.last("forces")["C_D"] == pytest.approx(marched.last("forces")["C_D"], rel=1e-3) and steady.err == ""


def test_the_bump_keeps_its_entropy_in_any_units(run):
    plain = run(case("euler/bump"), STEADY)
    assert falls(plain) < 1e-8 and np.sqrt(plain.history["squared_entropy"][-1]) < 1e-5
    si = {
        "Equations/Gas constant": 250,
        "Initial condition/p": 1e5,
        "Initial condition/v_x": "M*sqrt(1.4e5)",
        "Boundary inlet/Total pressure": "1e5*heating^3.5",
        "Boundary inlet/Total temperature": "400*heating",
        "Boundary outlet/p": 1e5,
    }
    force = run(case("euler/bump"), {**STEADY, **si}).last("forces")["F_y"]
    assert force == pytest.approx(1e5 * plain.last("forces")["F_y"], rel=1e-7)


@pytest.mark.long
def test_a_closed_cavity_keeps_its_mass(run):
    result = run(case("euler/cavity"), STEADY, 2)
    assert result.summary["status"] == "steady" and result.drift(["rho"]) < 1e-12


def test_a_shock_stands_where_marching_puts_it(run):
    steady, marched = (run(case("euler/nozzle"), settings).last("line") for settings in (STEADY, {"Time/End": 25}))
    places = [line["x"][np.argmax(np.diff(line["p"]))] for line in (steady, marched)]
    assert places[0] == pytest.approx(places[1], abs=0.025)


def test_hartmann_flow_is_found_from_rest(run):
    result = run(case("mhd/hartmann"), STEADY)
    line = result.last("line")
    assert result.drift(["B_y"]) < 1e-12 and result.err == ""
    assert line["v_x"] == pytest.approx(0.05 * (np.cosh(10) - np.cosh(10 * line["y"])) / np.sinh(10), abs=1e-4)


@pytest.mark.long
def test_a_system_of_formulas_finds_its_steady_state(run):
    inflow = {"Initial condition/u": 0, "Initial condition/Exact": "false", "Boundary left/u": 2, "Source/u": "-u"}
    line = run(case("formulas/varying_advection"), {**STEADY, **inflow, "Boundary right/u": 1.43}).last("line")
    assert line["u"][:900] == pytest.approx(2 * np.exp((0.1**3 - line["x"][:900] ** 3) / 3), abs=1e-6)


@pytest.mark.long
def test_a_duct_in_three_dimensions(run):
    duct = {**box((2, 2, 2), False), **flow("euler", v=("0.2", "0")), "Equations/Viscosity": 0.1, "Scheme/Degree": 2}
    ends = {"Boundary left/Type": "mass flow inlet", "Boundary left/Mass flow": 1, "Boundary left/Total temperature": 1}
    ends.update({"Boundary right/Type": "pressure outlet", "Boundary right/p": 1, "Boundary top/Type": "no slip"})
    history = run(None, {**duct, **ends, **STEADY}, 2).history
    assert history["total_m_x"][-1] == pytest.approx(2, rel=1e-3)


def test_the_mesh_adapts_as_the_flow_settles(run):
    result = run(case("euler/bump"), {**STEADY, "Adaptation/Levels": 1, "Adaptation/Buffer": 1}, 2)
    assert result.summary["status"] == "steady" and 144 < result.summary["cells"] < 4 * 144 and falls(result) < 1e-8


@pytest.mark.long
def test_it_goes_on_from_a_checkpoint(run):
    saved = {"Checkpoint/Interval": 100}
    whole = run(case("euler/bump"), STEADY).last("forces")["F_y"]
    for start, code in (({"Time/End": 1}, 0), ({**STEADY, "Time/Maximum steps": 3}, 3)):
        folder = run(case("euler/bump"), {**saved, **start}, code=code).folder
        resumed = run(case("euler/bump"), {**saved, **STEADY}, 2, ["--resume"], folder=folder)
        assert resumed.summary["status"] == "steady" and resumed.last("forces")["F_y"] == pytest.approx(whole, rel=1e-7)
    assert run(case("euler/bump"), {**STEADY, "Initial condition/From": folder}).summary["status"] == "steady"


@pytest.mark.long
def test_the_cylinders_straight_wake_is_found_unstable(run):
    """Its mode has a growth rate of 0.12 and a frequency of 0.74 (Barkley, 2006)."""
    result = run(case("euler/cylinder_viscous"), {**STEADY, "Checkpoint/Interval": 100}, code=3)
    result.says("unstable", "doubles in the time 5.", "period 8.")
    assert result.summary["status"] == "unstable" and (result.folder / "checkpoint.crkfr").exists()


@pytest.mark.long
def test_the_aerofoil_is_steady_and_is_told_of_its_coarse_wake(run):
    """Swanson and Langer (2016) find the drag coefficient 0.0555."""
    result = run(case("euler/naca"), STEADY)
    assert result.summary["status"] == "steady" and result.last("forces")["C_D"] == pytest.approx(0.0555, rel=0.01)
    assert "On this mesh, a run in time would not stay steady" in result.err


@pytest.mark.long
def test_the_cylinder_is_steady_at_a_low_reynolds_number(run):
    """Dennis and Chang (1970) find the drag coefficient 1.52 at Re = 40, in incompressible flow without bounds."""
    result = run(case("euler/cylinder_viscous"), {**STEADY, "Equations/Viscosity": "1/40"})
    assert result.summary["status"] == "steady" and result.last("forces")["C_D"] == pytest.approx(1.52, rel=0.03)


def test_a_box_that_is_heated_has_no_steady_state(run):
    result = run(None, {**box((2, 2), False), **flow("euler"), **STEADY, "Source/E": 0.1}, code=3)
    result.says("No steady state")
    assert result.summary["status"] == "not steady"


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"Boundary outlet/p": "1 + 0.1*sin(t)"}, ["depends on t"]),
        ({"Scheme/Entropy guard": "true"}, ["Entropy guard"]),
    ],
)
def test_what_needs_time_is_refused(run, settings, words):
    run(case("euler/bump"), {**STEADY, **settings}, code=2).says("Steady", *words)


def test_single_precision_is_refused(run):
    run(case("euler/bump"), STEADY, code=2, program=PROGRAM.with_name("crkfr-single")).says(
        "Steady", "single precision"
    )


def test_a_faint_source_of_dye_in_a_box_has_no_steady_state(run):
    air = {**box((2, 2), False), **flow("euler", p="1e5*(1 + 0.1*x)"), "Equations/Viscosity": 1, **STEADY}
    run(None, {**air, "Equations/Tracers": "dye", "Source/rho_dye": 1e-4}, code=3).says("total of rho_dye")


@pytest.mark.long
def test_species_that_react_in_a_box_keep_their_mass(run):
    gases = {"Equations/System": "gas mixture", "Equations/Gamma": "5/3, 1.4", "Equations/Gas constants": "2, 1"}
    state = {"Initial condition/rho_1": "1 + 0.3*x", "Initial condition/rho_2": 0.2, "Initial condition/p": 2}
    reaction = {"Source/rho_1": "rho_2 - rho_1", "Source/rho_2": "rho_1 - rho_2", "Equations/Viscosity": 0.1}
    wall = {"Boundary top/Type": "no slip", "Boundary top/Temperature": 2, "Mesh/Mapping": "x + 0.3*x^2; y"}
    result = run(None, {**box((3, 3), False), **gases, **state, **reaction, **wall, **STEADY})
    assert result.drift(["rho"]) < 1e-12
    assert result.history["total_rho_1"][-1] == pytest.approx(result.history["total_rho_2"][-1], rel=1e-7)


def test_a_search_may_start_from_its_result(run):
    folder = run(case("mhd/hartmann"), {**STEADY, "Checkpoint/Interval": 100}).folder
    assert run(case("mhd/hartmann"), {**STEADY, "Initial condition/From": folder}).summary["status"] == "steady"


def test_ranks_may_have_no_cells(run):
    line = run(case("euler/pipe"), {"Mesh/Cells": "1, 2"}, 3).last("line")
    assert line["v_x"] == pytest.approx(1 - line["y"] ** 2, abs=1e-3)
