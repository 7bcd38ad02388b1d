"""Tracers in a gas and in a plasma."""

import pytest
from harness import WARP_2D, box, case, difference, flow

import crkfr

DYE = {"Equations/Tracers": "dye", "Output/Minima": "low = dye", "Output/Maxima": "high = dye"}
PATCHES = {**DYE, "Initial condition/dye": "sin(5*x + 1)*cos(4*y) > 0.2 ? 1 : 0", "Output/History interval": 1}
ADAPTIVE = {"Adaptation/Levels": 2, "Adaptation/Interval": 4}


def blast(system="euler", periodic=True):
    state = flow(system, "x + y < 0 ? 1 : 0.2", ("0.3", "-0.2") if periodic else ("0", "0"), "x^2 + y^2 < 0.1 ? 30 : 1")
    return {**box((8, 8), periodic), **state, "Time/End": 0.2, "Output/Probes": "0.1, 0.2; -0.55, 0.3; 0.9, -0.9"}


def excess(history, lowest=0, highest=1):
    return max(lowest - history["low"].min(), history["high"].max() - highest)


@pytest.mark.parametrize(
    "system, periodic, more, ranks",
    [
        ("euler", True, {}, 1),
        ("euler", False, {**ADAPTIVE, "Mesh/Mapping": WARP_2D}, 3),
        ("euler", True, {**ADAPTIVE, "Time/Local steps": "true"}, 2),
        ("euler", False, {**ADAPTIVE, "Equations/Viscosity": 0.002, "Equations/Schmidt number": 0.5}, 1),
        ("euler", True, {"Limiter/Shock capturing": "first order"}, 1),
        ("mhd", True, {**ADAPTIVE, "Equations/Viscosity": 0.001}, 1),
    ],
    ids=["box", "curved", "local steps", "viscous", "first order", "mhd"],
)
def test_a_dye_keeps_its_bounds_and_its_total_through_shocks(run, system, periodic, more, ranks):
    result = run(None, {**blast(system, periodic), **PATCHES, **more}, ranks)
    assert excess(result.history) < 1e-12 and result.drift(["rho", "rho_dye"]) < 1e-12
    assert result.history["high"][-1] > 0.9 and result.history["max_alpha"].max() > 0.1 and result.err == ""


@pytest.mark.parametrize("system", ["euler", "mhd"])
def test_the_flow_does_not_feel_a_tracer(run, system):
    plain, dyed = run(None, blast(system)).last(), run(None, {**blast(system), **PATCHES}).last()
    assert difference(plain, {name: dyed[name] for name in plain}) < 1e-11


def test_other_bounds_hold_too(run):
    patches = {**PATCHES, "Initial condition/dye": "x*y > 0.1 ? 350 : -20", "Equations/Tracer bounds": "-20, 350"}
    assert excess(run(None, {**blast(), **patches}).history, -20, 350) < 1e-10


def test_a_tracer_that_touches_its_bounds_converges_at_full_order(run):
    wave = flow("euler", "1 + 0.3*sin(pi*(x + y - 1.5*t))", ("1", "0.5"))
    dye = {"Initial condition/dye": "0.5 + 0.5*sin(pi*(x - t))", "Initial condition/Exact": "true"}
    assert run.orders(None, {**box((8, 8)), **wave, **DYE, **dye, "Time/End": 0.5}, "rho_dye")[0] > 3.6


@pytest.mark.long
def test_tracers_without_bounds_diffuse_by_ficks_law(run):
    wave = "{0}*sin({0}*pi*(x - t))*exp(-0.04*({0}*pi)^2*t)"
    waves = {f"Initial condition/{name}": wave.format(k) for k, name in enumerate("abc")}
    fick = {"Equations/Viscosity": 0.02, "Equations/Schmidt number": 0.25, "Equations/Tracer bounds": "none"}
    gas = {**box((16, 2)), **flow("euler", "2", ("1", "0")), "Initial condition/Exact": "true", "Time/End": 0.5}
    assert run(None, {**gas, **waves, **fick, "Equations/Tracers": "a, b, c"}).largest_error() < 2e-3


@pytest.mark.parametrize("inlet", ["state", "total inlet"])
def test_a_dye_comes_in_and_leaves(run, inlet):
    duct = {**box((8, 2), False), **flow("euler", "1", ("0.5", "0")), **DYE, "Time/End": 8}
    duct.update({"Boundary left/Type": inlet, "Boundary left/dye": 1, "Boundary right/Type": "outflow"})
    if inlet == "total inlet":
        heating = 1 + 0.2 * 0.25 / 1.4
        duct.update({"Boundary left/Total pressure": heating**3.5, "Boundary left/Total temperature": heating})
        duct.update({"Boundary right/Type": "pressure outlet", "Boundary right/p": 1})
    history = run(None, duct).history
    early = history["t"] < 2
    assert history["total_rho_dye"][early] == pytest.approx(history["t"][early], abs=0.02)
    assert excess(history) < 1e-12 and history["low"][-1] > 0.999


@pytest.mark.long
def test_a_resumed_run_is_the_unbroken_one_and_python_reads_it(run):
    settings = {**blast(), **PATCHES, **ADAPTIVE, "Output/VTU": "true"}
    settings.update({"Checkpoint/Interval": 0.1, "Output/Interval": 0.1})
    whole, half = run(None, settings), run(None, {**settings, "Time/End": 0.1})
    resumed = run(None, settings, 2, ["--resume"], folder=half.folder)
    assert difference(whole.last(), resumed.last()) < 1e-12
    frame = crkfr.Results(whole.folder).frame(-1)
    assert frame.sample([[0.1, 0.2]])["dye"][0] == pytest.approx(whole.last()["dye"][0], abs=1e-5)


def test_a_start_on_another_mesh_is_within_the_bounds(run):
    first = run(None, {**blast(), **PATCHES, "Checkpoint/Interval": 1})
    later = {"Initial condition/From": first.folder, "Mesh/Cells": "11, 13", "Time/End": 0.01}
    assert excess(run(None, {**blast(), **PATCHES, **later}).history) < 1e-12


@pytest.mark.long
def test_the_detonation_runs_at_its_speed(run):
    """With the case's cells, on a part of its tube."""
    part = {"Mesh/Lower corner": -0.25, "Mesh/Upper corner": 2, "Mesh/Cells": 180, "Output/Line": "0; 2"}
    line = run(case("euler/detonation"), {**part, "Time/End": 0.25}).last("line")
    assert line["x"][line["p"] > 5].max() / 0.25 == pytest.approx(7.125, rel=0.01)


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"Initial condition/dye": "2*x^2"}, ["'dye'", "outside its bounds 0 and 1", "Tracer bounds"]),
        ({"Boundary left/Type": "state", "Boundary left/dye": -1}, ["'dye' is -1", "'left'"]),
        ({"Equations/Tracers": "dye, P"}, ["Tracers", "'P' has a meaning"]),
        ({"Equations/Tracers": "dye, x"}, ["Tracers", "'x' has a meaning"]),
        ({"Equations/Tracers": "dye, T"}, ["Tracers", "'T' has a meaning"]),
        ({"Equations/Tracers": "dye, Dye"}, ["Tracers", "'Dye'"]),
        ({"Equations/Tracers": "dye, a<b"}, ["Tracers", "not a name"]),
        ({"Equations/Tracer bounds": "1, 0"}, ["Tracer bounds", "below"]),
        ({"Initial condition/dye": 1, "Time/Ende": 1}, ["Ende", "unknown"]),
        ({"Initial condition/dyes": 1}, ["dyes", "'dye'"]),
    ],
)
def test_a_mistake_is_named(run, settings, words):
    run(None, {**blast(periodic=False), **DYE, **settings}, code=2).says(*words)


def test_a_system_without_tracers_refuses_them(run):
    run(None, {**blast("ions"), "Equations/Tracers": "dye"}, code=2).says("Tracers", "'multi-ion mhd'")


def test_a_source_that_breaks_the_bounds_ends_the_run(run):
    run(None, {**blast(), **DYE, "Source/rho_dye": "10*rho"}, code=3).says("'dye'", "outside its bounds", "a source")
