"""The steady solver."""

import signal
import subprocess
import time

import numpy as np
import pytest
from harness import DATA, PROGRAM, box, case, command, flow
from meshes import gmsh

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
    assert "a mode of the mesh and not of the flow, since it is gone at degree" in result.err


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


RING = {
    "Definitions": "d = 0.5 + 49.5*(exp(6*y) - 1)/(exp(6) - 1)",
    "Mesh/Lower corner": "0, 0",
    "Mesh/Upper corner": "1, 1",
    "Mesh/Cells": "16, 12",
    "Mesh/Periodic": "x",
    "Boundary bottom/Type": "wall",
    "Boundary top/Type": "state",
    "Output/Forces": "bottom",
    "Output/Reference speed": 1,
}


@pytest.mark.parametrize("height, angle", [(1, 0), (0.5, 0.3)], ids=["circle", "ellipse"])
def test_a_smooth_body_gets_no_lift_from_an_inviscid_stream(run, height, angle):
    stream = flow("euler", v=(f"cos({angle})", f"sin({angle})"), p="25/1.4")
    shape = {"Mesh/Mapping": f"-d*cos(2*pi*x); (d - {0.5 - height / 2})*sin(2*pi*x)"}
    result = run(None, {**RING, **shape, **stream, **STEADY})
    assert abs(result.last("forces")["C_L"]) < (5e-3 if angle else 1e-6) and "C_L" in result.out


@pytest.mark.long
def test_a_hypersonic_ramp_is_found_from_a_uniform_start(run):
    """Holden's, at Mach 14.1. A search from a marched state finds the same."""
    ramp = {
        "Definitions": "U = 14.1*sqrt(1.4*287*72.2); w = max(x - 1, 0)*tan(pi/12)",
        "Equations/System": "euler",
        "Equations/Gas constant": 287,
        "Equations/Viscosity": "1.458e-6*T^1.5/(T + 110.4)",
        "Mesh/Lower corner": "0, 0",
        "Mesh/Upper corner": "1.8, 1",
        "Mesh/Cells": "18, 8",
        "Mesh/Mapping": "0.07*x; 0.07*(w + 0.2*(exp(3*y) - 1)/(exp(3) - 1))",
        "Initial condition/rho": "1.04e5*1.458e-6*72.2^1.5/182.6/(0.07*U)",
        "Initial condition/T": 72.2,
        "Initial condition/v_x": "U",
        **{
            f"Boundary {side}/Type": kind for side, kind in zip(("left", "top", "right"), ("state", "state", "outflow"))
        },
        "Boundary bottom/Type": "no slip",
        "Boundary bottom/Temperature": 297,
        "Output/Forces": "bottom",
    }
    marched = run(None, {**ramp, "Time/End": 3e-4, "Checkpoint/Interval": 1})
    found, continued = (
        run(None, {**ramp, **STEADY, **start}).last("forces")
        for start in ({}, {"Initial condition/From": marched.folder})
    )
    assert found["heat"] == pytest.approx(continued["heat"], rel=1e-3)
    assert found["F_x"] == pytest.approx(marched.last("forces")["F_x"], rel=0.05)


DYE = {
    **box((6, 6), False),
    **flow("euler", v=("2", "1.5")),
    **STEADY,
    "Equations/Tracers": "dye",
    **{f"Boundary {side}/Type": "state" for side in ("left", "bottom")},
    **{f"Boundary {side}/Type": "outflow" for side in ("right", "top")},
    "Boundary left/dye": 1,
    "Output/Minima": "least = dye",
    "Output/Maxima": "most = dye",
}


def test_a_steady_dye_keeps_its_bounds(run):
    history = run(None, DYE).history
    assert 0 <= history["least"][-1] and history["most"][-1] <= 1 + 1e-14
    assert history["total_rho_dye"][-1] == pytest.approx(4 * (1 - 0.75 / 2), rel=2e-3)


def test_a_source_that_takes_a_dye_out_of_its_bounds_is_not_hidden(run):
    run(None, {**DYE, "Source/rho_dye": 0.1}, code=3).says("dye", "outside its bounds")


@pytest.mark.long
def test_a_signal_ends_a_search_within_its_matrix(run, tmp_path):
    """The matrix of these cells takes minutes."""
    duct = {
        **box((8, 8, 8), False),
        **flow("euler", v=("0.2", "0")),
        **STEADY,
        "Scheme/Degree": 5,
        "Output/VTU": "false",
    }
    duct.update({"Boundary left/Type": "state", "Boundary right/Type": "state", "Boundary left/v_x": 0.3})
    with subprocess.Popen(command("/dev/null", duct, tmp_path / "run"), stdout=subprocess.DEVNULL) as process:
        history = tmp_path / "run/history.csv"
        while process.poll() is None and not (history.exists() and history.read_text().count("\n") > 2):
            time.sleep(0.1)
        process.send_signal(signal.SIGTERM)
        assert process.wait() == 5
    assert len(history.read_text().splitlines()) < 7 and (tmp_path / "run/checkpoint.crkfr").exists()


@pytest.mark.long
def test_a_sphere_in_three_dimensions_has_the_drag_of_a_body_of_revolution(run, tmp_path):
    mesh = gmsh(tmp_path, (DATA / "ball.geo").read_text(), "-setnumber", "across", 3, "-setnumber", "outwards", 9)
    sphere = {**flow("euler", v=("1", "0"), p="25/1.4"), **STEADY, "Mesh/File": mesh, "Equations/Viscosity": 0.01}
    sphere.update({"Boundary sphere/Type": "no slip", "Boundary far_field/Type": "far field"})
    sphere.update({"Output/Forces": "sphere", "Output/Reference speed": 1, "Output/Reference area": "pi/4"})
    assert run(None, sphere, 2).last("forces")["C_D"] == pytest.approx(1.096, rel=0.02)
