"""Boundaries that hold a heat flux or a mass flow, and the outlet that lets sound out."""

import numpy as np
import pytest
from harness import NO_LIMITER, WARP_2D, box, difference, flow

TUBE = {"Mesh/Lower corner": 0, "Mesh/Upper corner": 1, "Mesh/Cells": 16}
BOX = {**box((4, 4), False), **flow("euler"), "Equations/Viscosity": 0.02, "Time/End": 0.5}
MESHES = [
    {},
    {
        "Adaptation/Levels": 1,
        "Adaptation/Region": "x - y",
        "Time/Local steps": "true",
        "Mesh/Mapping": "x + 0.1*(1 - x^2)*y; y",
    },
]


def gain(result, name):
    total = result.history[f"total_{name}"]
    return total[-1] - total[0]


@pytest.mark.parametrize("mesh", MESHES, ids=["box", "curved"])
def test_a_wall_gives_its_heat(run, mesh):
    wall = {"Boundary top/Type": "no slip", "Boundary top/Heat flux": "0.3*(1 + t)", "Output/Forces": "top"}
    result = run(None, {**BOX, **wall, **mesh}, 2)
    assert gain(result, "E") == pytest.approx(2 * 0.3 * 0.625, rel=1e-10) and result.drift(["rho"]) < 1e-13
    assert result.last("forces")["heat"] == pytest.approx(-0.9, rel=0.05)


@pytest.mark.parametrize("mesh", MESHES, ids=["box", "curved"])
@pytest.mark.parametrize("flux", [0.05, -0.05])
def test_a_wall_blows_or_sucks_its_mass(run, mesh, flux):
    wall = {"Boundary top/Type": "no slip", "Boundary top/Blowing": f"{flux}*(1 + t)", "Boundary top/Temperature": 1.2}
    assert gain(run(None, {**BOX, **wall, **mesh}), "rho") == pytest.approx(2 * flux * 0.625, rel=1e-10)


def test_flow_between_porous_walls_has_its_exact_profile(run):
    """Blowing and suction bend Couette's profile into an exponential."""
    channel = {**box((1, 8), False), **flow("euler", p="1e3"), "Equations/Viscosity": 0.05, "Mesh/Periodic": "x"}
    channel = {key: value for key, value in channel.items() if "left" not in key and "right" not in key}
    for side, flux, speed in (("bottom", 0.1, 0), ("top", -0.1, 1)):
        keys = {"Type": "no slip", "Blowing": flux, "v_x": speed, "Temperature": 1e3}
        channel.update({f"Boundary {side}/{key}": value for key, value in keys.items()})
    line = run(None, {**channel, "Time/Steady": "true", "Output/Line": "0, -1; 0, 1"}).last("line")
    assert line["v_x"] == pytest.approx(np.expm1(2 * (line["y"] + 1)) / np.expm1(4), abs=1e-4)
    assert line["rho"] * line["v_y"] == pytest.approx(0.1, rel=1e-4)


@pytest.mark.parametrize(
    "more", [{}, {"Mesh/Mapping": WARP_2D, "Boundary left/Direction": "1, 0.3"}], ids=["box", "curved"]
)
def test_an_inlet_gives_its_mass_and_its_enthalpy(run, more):
    inlet = {
        "Boundary left/Type": "mass flow inlet",
        "Boundary left/Mass flow": "0.8*t",
        "Boundary left/Total temperature": 2,
    }
    result = run(None, {**BOX, **inlet, **more, "Equations/Viscosity": 0}, 3)
    assert gain(result, "rho") == pytest.approx(0.1, rel=1e-10) and gain(result, "E") == pytest.approx(0.7, rel=1e-10)


DYED = {**BOX, "Equations/Tracers": "dye", "Initial condition/dye": "0.5 + 0.2*y"}


@pytest.mark.parametrize("mesh", MESHES, ids=["box", "curved"])
def test_nothing_diffuses_past_the_given_fluxes_of_an_inlet(run, mesh):
    keys = {"Type": "mass flow inlet", "Mass flow": "0.8*t", "Total temperature": "2 + t", "dye": "1 - t"}
    result = run(None, {**DYED, **mesh, **{f"Boundary left/{key}": value for key, value in keys.items()}})
    wanted = [0.1, 3.5 * (0.2 + 0.1 / 3), 0.1 - 0.1 / 3]
    assert [gain(result, name) for name in ("rho", "E", "rho_dye")] == pytest.approx(wanted, rel=1e-10)


@pytest.mark.parametrize("kind", ["no slip", "wall model"])
def test_a_wall_blows_its_tracer(run, kind):
    keys = {"Type": kind, "Blowing": "0.4*t", "Temperature": 1.2, "dye": "1 - t"}
    result = run(None, {**DYED, **{f"Boundary top/{key}": value for key, value in keys.items()}})
    assert gain(result, "rho_dye") == pytest.approx(0.1 - 0.1 / 3, rel=1e-10)


@pytest.mark.parametrize("mass_flux", [0.4, 3])
def test_a_duct_settles_on_its_mass_flow(run, mass_flux):
    """The second is more than the outlet's pressure allows below Mach 1, so the duct chokes."""
    inlet = {
        "Boundary left/Type": "mass flow inlet",
        "Boundary left/Total temperature": 1,
        "Boundary left/Mass flow": mass_flux / 16,
    }
    outlet = {"Boundary right/Type": "pressure outlet", "Boundary right/p": 1, "Boundary right/Relaxation time": 1}
    gas = run(None, {**TUBE, **flow("euler"), **inlet, **outlet, "Time/End": 60, "Output/Probes": 0.5}).last()
    assert gas["rho"] * gas["v_x"] == pytest.approx(mass_flux, rel=1e-3)
    assert gas["p"] / gas["rho"] + gas["v_x"] ** 2 / 7 == pytest.approx(1, rel=1e-3)


def pulse(mach, relaxation_time):
    wave = "1e-3*exp(-((x - 0.5)/0.05)^2)"
    state = flow("euler", f"1.4*(1 + {wave})", (f"{mach} + {wave}", "0"), f"1 + 1.4*{wave}")
    ends = {"Boundary left/Type": "state", "Boundary right/Type": "pressure outlet", "Boundary right/p": 1}
    return {
        **TUBE,
        **state,
        **ends,
        "Mesh/Cells": 32,
        "Boundary right/Relaxation time": relaxation_time,
        "Output/Line": "0; 1",
    }


@pytest.mark.parametrize("mach", [0, 0.5])
def test_a_relaxed_outlet_lets_a_pulse_out(run, mach):
    def reflected(relaxation_time):
        line = run(None, {**pulse(mach, relaxation_time), "Time/End": 0.9}).last("line")
        return np.abs(line["p"] - 1).max() / 1.4e-3

    assert reflected(0) > 0.8 and reflected(2) < 0.05


def test_a_relaxed_outlet_settles_on_its_pressure(run):
    closed = {"Boundary left/Type": "wall", "Boundary right/p": 0.9, "Mesh/Cells": 8, "Time/End": 120}
    assert run(None, {**pulse(0, 2), **closed}).last("line")["p"] == pytest.approx(0.9, abs=1e-5)


def test_a_relaxed_outlet_remembers_across_a_restart_and_new_meshes(run):
    more = {"Adaptation/Levels": 1, "Time/Local steps": "true", "Output/Interval": 0.52, "Checkpoint/Interval": 0.52}
    settings = {**pulse(0.2, 0.3), **more, "Boundary right/p": 0.95, "Time/End": 1.04}
    whole, half = run(None, settings), run(None, {**settings, "Time/End": 0.52})
    assert difference(whole.last("line"), run(None, settings, 2, ["--resume"], folder=half.folder).last("line")) < 1e-11


def test_an_outflow_holds_the_initial_pressure_and_a_relaxed_outlet_its_own(run):
    stream = {**pulse(0.8, 1), **NO_LIMITER, "Mesh/Cells": 12, "Boundary left/Type": "outflow", "Time/End": 150}
    free = {key: value for key, value in stream.items() if "right" not in key}
    shifted = {**flow("euler", "1.4", ("0.8", "0"), "1.01"), "Boundary right/Type": "outflow"}
    assert run(None, {**free, **shifted}).last("line")["p"] == pytest.approx(1.01, abs=1e-12)
    held = run(None, {**stream, "Boundary left/Type": "state"}).last("line")
    assert held["p"] == pytest.approx(1, abs=1e-8)


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"Type": "no slip", "Heat flux": 1, "Temperature": 1}, ["Heat flux", "Temperature"]),
        ({"Type": "no slip", "v_y": 1}, ["Blowing"]),
        ({"Type": "mass flow inlet", "Mass flow": "1 + x", "Total temperature": 1}, ["Mass flow", "whole boundary"]),
        ({"Type": "mass flow inlet", "Mass flow": -1, "Total temperature": 1}, ["Mass flow", "negative"]),
    ],
)
def test_a_mistake_is_named(run, settings, words):
    run(None, {**BOX, **{f"Boundary top/{key}": value for key, value in settings.items()}}, code=2).says(*words)
