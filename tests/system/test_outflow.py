"""An outflow lets waves out, does not drift, and does not throttle a duct."""

import numpy as np
import pytest
from harness import box, case, difference, flow
from meshes import SIDES

OPEN = {f"Boundary {side}/Type": "outflow" for side in SIDES[:4]}
ENDS = {"Boundary left/Type": "state", "Boundary right/Type": "outflow"}
EXACT = {"Initial condition/Exact": "true"}


@pytest.mark.parametrize("flux", ["contact", "rusanov"])
@pytest.mark.parametrize("cells, size", [(3, 1e-6), (8, 1e-6), (12, 1e-6), (8, 1e-3)])
def test_a_disturbance_leaves_a_fast_stream_on_a_coarse_mesh(run, flux, cells, size):
    """At Mach 0.8, Rusanov's flux carries 0.8 of the upstream wave back across each cell."""
    stream = flow("euler", "1.4", ("0.8", "0"), f"1 + (t == 0)*{size}*exp(-25*x^2)")
    settings = {**box((cells,), False), **stream, **ENDS, **EXACT, "Scheme/Face flux": flux, "Time/End": 400}
    assert run(None, settings).largest_error() < size


def entering_stream():
    noise = "(t == 0)*1e-6*sin(17*x + 23*y)"
    stream = flow("mhd", f"1 + {noise}", (f"0.6 + {noise}", noise), B=("0", "0.4", "0"))
    sides = {**{key: "state" for key in OPEN}, "Boundary left/Type": "outflow"}
    return {**box((3, 3), False), **stream, **sides, **EXACT}


@pytest.mark.long
@pytest.mark.parametrize("flux", ["contact", "rusanov"])
def test_a_stream_may_enter_through_it(run, flux):
    result = run(None, {**entering_stream(), "Scheme/Face flux": flux, "Scheme/Degree": 6, "Time/End": 150})
    assert result.largest_error() < 1e-5 and result.err == ""


@pytest.mark.parametrize("end", [0.4, 4])
def test_sods_shock_leaves(run, end):
    """The exact state between the fan and the shock, which stays in the tube for good."""
    last = run(case("euler/sod"), {"Time/End": end, "Output/Probes": "0.7; 0.98"}).last()
    assert last["p"] == pytest.approx(0.30313, rel=0.01) and last["v_x"] == pytest.approx(0.92745, rel=0.01)


@pytest.mark.parametrize("size", [1e-6, 1e-2])
def test_sound_leaves(run, size):
    wave = f"{size}*exp(-50*x^2)"
    sound = flow("euler", f"1.4*(1 + {wave}/1.4)", (f"{wave}/1.4", "0"), f"1 + {wave}")
    settings = {**box((40,), False), **sound, **ENDS, "Time/End": 1.7, "Output/Maxima": "left = abs(p - 1)"}
    assert run(None, settings).history["left"][-1] < 0.01 * size


@pytest.mark.parametrize("jump", [1e-6, 2])
def test_a_plane_wave_runs_along_it_undisturbed(run, jump):
    tube = {**box((16, 3), False), **flow("euler", p=f"1 + {jump}*(x < 0)"), **OPEN, "Time/End": 0.4}
    tube["Output/Probes"] = "0.3, 0.99; -0.2, -0.9; 0.5, 0.1"
    between_walls = {**tube, "Boundary top/Type": "wall", "Boundary bottom/Type": "wall"}
    assert difference(run(None, tube).last(), run(None, between_walls).last()) < 1e-6 * jump


def channel():
    """Gas at rest, into which a profile is blown at Mach 0.1."""
    return {
        **box((6, 2), False),
        **flow("euler", p="225/1.4"),
        **ENDS,
        "Mesh/Upper corner": "7, 1",
        "Equations/Viscosity": 0.005,
        "Boundary left/v_x": "1.5*(1 - y^2)",
        "Boundary top/Type": "no slip",
        "Boundary bottom/Type": "no slip",
        "Output/Probes": "3, 0.001",
    }


@pytest.mark.all_quick
@pytest.mark.parametrize("time", [{"Time/Steady": "true"}, {"Time/End": 30}], ids=["steady", "marching"])
def test_a_duct_that_starts_at_rest_gets_its_flow(run, time):
    assert run(None, {**channel(), **time}).last()["v_x"] == pytest.approx(1.5, rel=0.02)


def poiseuille(drive):
    """A channel of 1 by 0.1 at Mach 0.03, with a loss of 600 Pa. Poiseuille's volume flow is then 1."""
    air = {"Equations/Gas constant": 287, "Equations/Viscosity": 0.05, **flow("euler", "1e5/287/300", p="1e5")}
    walls = {f"Boundary {side}/{key}": value for side in SIDES[2:4] for key, value in WALL_AT_300.items()}
    mesh = {"Mesh/Lower corner": "0, 0", "Mesh/Upper corner": "1, 0.1", "Mesh/Cells": "6, 1"}
    output = {"Output/Integrals": "mass_flow = rho*v_x", "Output/Probes": "1, 0", "Output/History interval": 1000}
    return {**air, **walls, **mesh, **output, "Boundary right/Type": "outflow", **drive}


WALL_AT_300 = {"Type": "no slip", "Temperature": 300}
DRIVES = {
    "reservoir": {"Type": "total inlet", "Total pressure": 100600, "Total temperature": 300},
    "pressure": {"Type": "pressure outlet", "p": 100600},
    "gravity": {"Type": "outflow"},
}


@pytest.mark.all_quick
@pytest.mark.parametrize("drive", DRIVES)
def test_friction_does_not_raise_the_pressure_at_a_ducts_end(run, drive):
    keys = {f"Boundary left/{key}": value for key, value in DRIVES[drive].items()}
    settings = poiseuille({**keys, **({"Equations/Gravity": "600*287*300/1e5, 0"} if drive == "gravity" else {})})
    result = run(None, {**settings, "Time/End": 0.25})
    assert result.last()["p"] == pytest.approx(1e5, abs=3)
    if drive == "gravity":
        assert result.history["mass_flow"][-1] == pytest.approx(1e5 / 287 / 300, rel=0.005)


def test_an_atmosphere_stays_at_rest_under_it(run):
    air = flow("euler", "1e5/287/300*exp(-9.81*x/287/300)", p="1e5*exp(-9.81*x/287/300)")
    column = {"Mesh/Lower corner": 0, "Mesh/Upper corner": 1000, "Mesh/Cells": 6, "Equations/Gravity": -9.81}
    wall = {"Boundary left/Type": "wall", "Output/Maxima": "speed = abs(v_x)"}
    result = run(None, {**air, **column, **ENDS, **wall, "Time/End": 3000})
    assert result.history["speed"].max() < 1e-5 and result.drift(["rho"]) < 1e-7


def test_eddies_do_not_empty_the_duct(run):
    eddies = {"Boundary left/Eddy stresses": "4, 2, 0, -1, 0, 0", "Boundary left/Eddy length": 0.3}
    duct = {"Mesh/Lower corner": "0, 0", "Mesh/Upper corner": "0.5, 1", "Mesh/Cells": "2, 4", "Mesh/Periodic": "y"}
    history = run(None, {**duct, **flow("euler", "1.2", ("30", "0"), "1e5"), **ENDS, **eddies, "Time/End": 2}).history
    assert history["total_rho"] == pytest.approx(0.6, rel=0.015)


def test_a_reservoir_drives_bernoullis_flow_through_it(run):
    inlet = {"Type": "total inlet", "Total pressure": 1.02, "Total temperature": 1}
    settings = {**box((4,), False), **flow("euler"), **ENDS, "Time/End": 400, "Output/Probes": "0.1"}
    settings.update({f"Boundary left/{key}": value for key, value in inlet.items()})
    assert run(None, settings).last()["v_x"] == pytest.approx(np.sqrt(7 * (1 - 1.02 ** (-1 / 3.5))), rel=0.01)


def test_a_search_from_a_checkpoint_needs_the_pressure_to_hold(run):
    first = run(None, {**channel(), "Time/End": 0.01, "Checkpoint/Interval": 1})
    settings = {key: value for key, value in channel().items() if not key.startswith("Initial")}
    settings.update({"Initial condition/From": first.folder, "Boundary left/rho": 1, "Boundary left/p": "225/1.4"})
    run(None, {**settings, "Time/Steady": "true"}, code=2).says("'right'", "pressure outlet")


def test_its_memory_survives_ranks_adaptation_and_resuming(run):
    pulse = flow("euler", v=("0.3", "0.1"), p="1 + 1e-3*exp(-20*((x - 0.5)^2 + (y - 0.4)^2))")
    settings = {**box((4, 4), False), **pulse, **OPEN, "Output/Probes": "0.9, 0.9; -0.9, 0.3; 0.1, -0.95"}
    settings.update({"Adaptation/Levels": 1, "Adaptation/Region": "0.3 - abs(x + 1 - t)", "Checkpoint/Interval": 9})
    whole = run(None, {**settings, "Time/End": 2})
    part = run(None, {**settings, "Time/End": 2, "Time/Maximum steps": 70}, ranks=3)
    resumed = run(None, {**settings, "Time/End": 2}, ranks=2, folder=part.folder, options=["--resume"])
    assert difference(resumed.last(), whole.last()) < 1e-12
