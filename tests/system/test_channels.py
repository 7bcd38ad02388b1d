"""The wall model and the bulk velocity."""

import numpy as np
import pytest
from harness import NO_LIMITER, box, case, difference, flow, table

GAMMA = 1.4


def channel(kind, viscosity, cells=(2, 4), rho=1, speed="1", p=10):
    return {
        **box(cells),
        "Mesh/Periodic": "x" if len(cells) == 2 else "x, z",
        **flow("euler", str(rho), (speed, "0"), str(p)),
        "Equations/Viscosity": viscosity,
        "Boundary bottom/Type": kind,
        "Boundary top/Type": kind,
        "Output/Forces": "bottom, top",
    }


def friction_speed(speed, distance, nu):
    """By bisection in Reichardt's law."""
    low, high = 0, 1e4 * speed
    for _ in range(100):
        u_tau = (low + high) / 2
        y = distance * u_tau / nu
        law = np.log1p(0.41 * y) / 0.41 - 7.8 * (np.expm1(-y / 11) + y / 11 * np.exp(-y / 3))
        low, high = (u_tau, high) if u_tau * law < speed else (low, u_tau)
    return u_tau


@pytest.mark.parametrize("viscosity", [1, 1e-2, 1e-3, 1e-4, 1e-6, 1e-9])
def test_the_stress_is_that_of_the_law_at_the_far_end_of_the_cell(run, viscosity):
    settings = channel("wall model", viscosity, (2, 4, 2), 1.3, "2 - y^2")
    moving = {"Initial condition/v_z": 0.6, "Boundary top/v_x": 0.95, "Boundary top/v_z": 1.2, "Time/End": 0}
    surface = run(None, {**settings, **moving}).last("surface")
    for wall, slip in enumerate(np.array([[1.75, 0.6], [0.8, -0.6]])):
        speed, own = np.linalg.norm(slip), surface["boundary"] == wall
        stress = 1.3 * friction_speed(speed, 0.5, viscosity / 1.3) ** 2 * slip / speed
        assert surface["shear_x"][own] == pytest.approx(stress[0], rel=1e-5)
        assert surface["shear_z"][own] == pytest.approx(stress[1], rel=1e-5)
    assert np.abs(surface["heat"]).max() < 1e-12


def test_a_curved_wall_in_air_brakes_a_swirl_by_the_law(run):
    settings = {
        **channel("wall model", 1.8e-5, (24, 4), 1.2, p=1e5),
        "Mesh/Mapping": "(0.3 + 0.1*y)*sin(pi*x); (0.3 + 0.1*y)*cos(pi*x)",
        "Initial condition/v_x": "-100*y",
        "Initial condition/v_y": "100*x",
        "Time/End": 0,
        "Output/Forces": "top",
    }
    torque = 1.2 * friction_speed(35, 0.05, 1.5e-5) ** 2 * 2 * np.pi * 0.4**2
    assert run(None, settings).last("forces")["M_z"] == pytest.approx(torque, rel=1e-4)


def test_in_laminar_flow_it_gives_couettes_stress_and_heat(run):
    walls = {"Boundary top/v_x": 1, "Boundary top/Temperature": 10, "Boundary bottom/Temperature": 10.2}
    surface = run(None, {**channel("wall model", 2, speed="(1 + y)/2"), **walls, "Time/End": 4}).last("surface")
    conduction, heating, top = 2 * 3.5 / 0.72 * 0.2 / 2, 2 / 2 / 2, surface["boundary"] == 1
    assert surface["shear_x"] == pytest.approx(np.where(top, -1, 1), rel=2e-3)
    assert surface["heat"] == pytest.approx(heating + np.where(top, conduction, -conduction), rel=2e-3)


def test_turbulent_heat_follows_reynolds_analogy_and_is_what_the_gas_loses(run):
    cold = {"Boundary top/Temperature": 9, "Boundary bottom/Temperature": 9, "Output/History interval": 1}
    result = run(None, {**channel("wall model", 1e-5), **cold, "Time/End": 0.2})
    history, forces = result.history, table(result.folder / "forces.csv")
    for total, load in (("total_E", "heat"), ("total_m_x", "F_x")):
        assert np.diff(history[total]) == pytest.approx(-(history["dt"] * forces[load])[1:], rel=1e-8)
    # 2 St/C_f is about 1.2 in air.
    assert forces["heat"][0] / (3.5 * (10 - 9) + 0.89 / 2) / forces["F_x"][0] == pytest.approx(1.2, abs=0.06)


def test_wall_units_take_the_gas_at_the_walls_temperature(run):
    cold = {"Boundary top/Temperature": 5, "Output/Forces": "top", "Output/Averages": "v_x", "Time/End": 1e-6}
    means = table(run(None, {**channel("wall model", "1e-6*T"), **cold}).folder / "surface_means.csv")
    assert means["rho"] == pytest.approx(2, rel=1e-4) and means["viscosity"] == pytest.approx(5e-6)
    assert means["u_tau"] == pytest.approx(friction_speed(1, 0.5, 2.5e-6), rel=1e-4)


def lag(history, speed, axis="x"):
    return np.abs(history[f"total_m_{axis}"] / history["total_rho"] - speed).max()


@pytest.mark.parametrize(
    "more, ranks",
    [
        ({}, 1),
        ({"Scheme/Method": "rkfr"}, 1),
        ({"Mesh/Mapping": "x - 0.6*sin(pi*x)/pi; y", "Mesh/Cells": "16, 2", "Time/Local steps": "true"}, 1),
        ({"Adaptation/Levels": 1, "Adaptation/Region": "x*sin(t) > 0 ? 1 : 0"}, 2),
    ],
    ids=["box", "rkfr", "local steps", "adaptive"],
)
def test_a_held_bulk_velocity_needs_poiseuilles_force(run, more, ranks):
    walls = {"Boundary top/Temperature": 100, "Boundary bottom/Temperature": 100}
    held = {"Turbulence/Bulk velocity": "0.1, 0", "Time/End": 4, "Output/History interval": 1}
    history = run(None, {**channel("no slip", 0.3, speed="0", p=100), **walls, **held, **more}, ranks).history
    assert lag(history, 0.1) < 1e-6 * 0.1
    assert history["driving_force"][-1] == pytest.approx(3 * 0.3 * 0.1, rel=1e-4)


def test_a_start_from_rest_does_not_end_a_run_before_it_is_steady(run):
    walls = {"Boundary top/Temperature": 100, "Boundary bottom/Temperature": 100}
    held = {"Turbulence/Bulk velocity": "0.1, 0", "Time/End": 100, "Time/Steady tolerance": 1e-6}
    result = run(None, {**channel("no slip", 0.3, speed="0", p=100), **walls, **held})
    assert result.summary["status"] == "steady" and result.history["driving_force"][-1] == pytest.approx(0.09, rel=1e-3)


def test_the_force_does_its_work_and_outlives_a_restart(run):
    air = channel("wall model", 1.8e-4, rho=1.2e-3, speed="5000*(1 + 0.1*sin(pi*x)*y)", p=1e6)
    held = {"Turbulence/Bulk velocity": "5000, 0", "Output/History interval": 1, "Output/Probes": "0.3, 0.4"}
    settings = {**air, **held, **NO_LIMITER, "Time/End": 1, "Checkpoint/Interval": 1}
    whole = run(None, {**settings, "Time/Maximum steps": 200})
    history = whole.history
    assert lag(history, 5000) < 5e-3 and lag(history, 0, "y") < 5e-3
    work = np.sum(history["driving_force"] * history["dt"]) * 5000 * 4
    assert history["total_E"][-1] - history["total_E"][0] == pytest.approx(work, rel=1e-2)
    first = run(None, {**settings, "Time/Maximum steps": 100})
    second = run(None, {**settings, "Time/Maximum steps": 200}, folder=first.folder, options=["--resume"])
    assert difference(second.last(), whole.last()) == 0


@pytest.mark.parametrize(
    "prm, settings, words",
    [
        ("euler/flat_plate", {"Turbulence/Bulk velocity": "1, 0", "Time/Steady": "true"}, ["Bulk velocity", "Steady"]),
        ("formulas/burgers", {"Turbulence/Bulk velocity": "1, 0"}, ["Bulk velocity"]),
        ("euler/rayleigh_taylor", {"Boundary top/Type": "wall model"}, ["wall model", "Viscosity"]),
        ("mhd/hartmann", {"Boundary top/Type": "wall model"}, ["wall model", "gas"]),
    ],
)
def test_what_cannot_be_done_is_refused(run, prm, settings, words):
    run(case(prm), settings, code=2).says(*words)
