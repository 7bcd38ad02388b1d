"""The model of Spalart and Allmaras. The reference values are the means of CFL3D's and FUN3D's on their finest grids,
from NASA's Turbulence Modeling Resource."""

import subprocess
import sys

import numpy as np
import pytest
from harness import ROOT, case, long
from test_scripts import call

import crkfr

PLATE = case("euler/turbulent_plate")
CHANNEL = {
    "Equations/System": "euler",
    "Equations/Viscosity": 1 / 1000,
    "Turbulence/Model": "spalart allmaras",
    "Mesh/Lower corner": "0, 0",
    "Mesh/Upper corner": "1, 1",
    "Mesh/Cells": "1, 16",
    "Mesh/Periodic": "x",
    "Mesh/Mapping": "x; 1 - (exp(6*(1 - y)) - 1)/(exp(6) - 1)",
    "Initial condition/rho": 1,
    "Initial condition/p": 1e5,
    "Initial condition/v_x": "25*(1 - y)^(1/7)",
    "Initial condition/nu_tilde": "0.2*(1 - y^2)",
    "Source/m_x": 1,
    "Boundary bottom/Type": "wall",
    "Boundary top/Type": "no slip",
    "Boundary top/Temperature": 1e5,
    "Time/Steady": "true",
}


def friction_at(x, surface):
    return np.exp(np.interp(np.log(x), np.log(surface["x"][1:]), np.log(np.abs(surface["C_f"][1:]))))


def test_the_plate_has_nasas_friction_and_the_models_own_law_of_the_wall(run):
    result = run(PLATE, {"Output/VTU": "true"})
    friction = friction_at(0.97, result.last("surface"))
    assert friction == pytest.approx(0.0027055, rel=0.003) and "y+ = " in result.out and result.err == ""
    assert result.last("forces")["C_D"] == pytest.approx(0.002856, rel=0.005)
    u_tau, y_plus = np.sqrt(friction / 2), np.array([5, 15, 50, 100])
    found = crkfr.load(result.folder).frame().sample(np.array([[0.97, y / (5e6 * u_tau)] for y in y_plus]))
    chi = 0.41 * y_plus
    assert 5e6 * found["nu_tilde"] == pytest.approx(chi, rel=0.03)
    assert 5e6 * found["eddy_viscosity"] == pytest.approx(chi**4 / (chi**3 + 7.1**3), rel=0.08)


@pytest.mark.long
def test_the_plate_is_the_same_in_si_units_on_two_ranks(run):
    speed = 0.2 * (1.4 * 287 * 300) ** 0.5
    air = {
        "Definitions": f"U = {speed}; D = 1e5/(287*300); p0 = 1e5; heating = 1 + 0.2*0.2^2",
        "Equations/Gas constant": 287,
        "Equations/Viscosity": "(T/300)^1.5*410.4/(T + 110.4)*D*U*0.1/5e6",
        "Mesh/Scale": 0.1,
        "Initial condition/rho": "D",
        "Initial condition/v_x": "U",
        "Output/Reference speed": "U",
        "Output/Reference density": "D",
        "Output/Reference area": 0.2,
    }
    assert run(PLATE, air, 2).last("forces")["C_D"] == pytest.approx(run(PLATE).last("forces")["C_D"], rel=1e-5)


def one_dimensional_centre_speed(n_directions):
    """The same equations by finite differences, between the middle and the wall at 1, where the stress is 1."""
    nu, y = 1e-3, 1 - np.expm1(6 * np.linspace(1, 0, 1001)) / np.expm1(6)
    d, faces, gaps, model = 1 - y[:-1], (y[1:] + y[:-1]) / 2, np.diff(y), 0.2 * (1 - y**2)
    volumes = np.diff(np.r_[0, faces] ** n_directions) / n_directions
    for _ in range(150):
        chi = model / nu
        damping = chi**3 / (chi**3 + 7.1**3)
        shear, own = (y / (nu + model * damping))[:-1], model[:-1]
        strain = np.maximum(shear + own * (1 - chi / (1 + chi * damping))[:-1] / (0.41 * d) ** 2, 0.3 * shear + 1e-12)
        r, trip = np.minimum(own / (strain * (0.41 * d) ** 2), 10), 1.2 * np.exp(-0.5 * chi[:-1] ** 2)
        g = r + 0.3 * (r**6 - r)
        loss = (0.1355 / 0.41**2 + 1.622 * 1.5) * g * (65 / (g**6 + 64)) ** (1 / 6) * own / d**2
        gain = (
            0.1355 * ((1 - trip) * strain * own + trip * (own / (0.41 * d)) ** 2)
            + 0.933 * np.gradient(model, y)[:-1] ** 2
        )
        links = 1.5 * (nu + (model[1:] + model[:-1]) / 2) * faces ** (n_directions - 1) / gaps
        matrix = (
            np.diag(links + np.r_[0, links[:-1]] + 6 * loss * volumes)
            - np.diag(links[:-1], 1)
            - np.diag(links[:-1], -1)
        )
        model[:-1] = np.linalg.solve(matrix, volumes * (gain + 5 * loss * own))
    slope = y / (nu + model * damping)
    return np.sum((slope[1:] + slope[:-1]) / 2 * gaps)


@pytest.mark.long
@pytest.mark.parametrize("n_directions", [1, 2], ids=["channel", "pipe"])
def test_a_duct_has_the_profile_of_finite_differences(run, n_directions):
    duct = {**CHANNEL, "Source/m_x": n_directions, "Output/Probes": "0.5, 0"}
    if n_directions == 2:
        duct = {key: value for key, value in duct.items() if "bottom" not in key}
        duct["Mesh/Axisymmetric"] = "true"
    assert run(None, duct).last()["v_x"] == pytest.approx(one_dimensional_centre_speed(n_directions), rel=0.005)


@pytest.mark.long
def test_a_channel_is_the_same_in_three_dimensions(run):
    deep = {
        "Mesh/Lower corner": "0, 0, 0",
        "Mesh/Upper corner": "1, 1, 1",
        "Mesh/Cells": "1, 16, 1",
        "Mesh/Periodic": "x, z",
    }
    deep.update({"Mesh/Mapping": CHANNEL["Mesh/Mapping"] + "; z", "Output/Probes": "0.5, 0, 0.5"})
    plane = run(None, {**CHANNEL, "Output/Probes": "0.5, 0"}).last()
    assert run(None, {**CHANNEL, **deep}).last()["v_x"] == pytest.approx(plane["v_x"], rel=1e-4)


@pytest.mark.long
def test_steps_in_time_reach_the_steady_state(run):
    slow = {
        **CHANNEL,
        "Equations/Viscosity": 0.01,
        "Mesh/Cells": "1, 5",
        "Mesh/Mapping": "x; 1 - (exp(3*(1 - y)) - 1)/(exp(3) - 1)",
    }
    slow.update({"Initial condition/p": 2000, "Boundary top/Temperature": 2000, "Output/Probes": "0.5, 0"})
    marched = run(None, {**slow, "Time/Steady": "false", "Time/End": 80, "Output/History interval": 100000}).last()
    steady = run(None, slow).last()
    for name in ("v_x", "nu_tilde"):
        assert marched[name] == pytest.approx(steady[name], rel=2e-4)


@pytest.mark.parametrize("inlet", ["total inlet", "mass flow inlet", "state", "far field"])
def test_gas_comes_in_with_three_times_its_viscosity(run, inlet):
    keys = {"total inlet": {"Total pressure": 2 * 1.02**3.5}, "mass flow inlet": {"Mass flow": 4 * 0.07**0.5}}.get(
        inlet, {}
    )
    keys = {"Type": inlet, **keys, **({"Total temperature": 0.51} if keys else {})}
    stream = {key: CHANNEL[key] for key in list(CHANNEL)[:5]}
    stream.update(
        {"Mesh/Cells": "2, 1", "Mesh/Periodic": "y", "Boundary right/Type": "pressure outlet", "Boundary right/p": 2}
    )
    stream.update({"Initial condition/rho": 4, "Initial condition/p": 2, "Initial condition/v_x": 0.07**0.5})
    stream.update({f"Boundary left/{key}": value for key, value in keys.items()})
    result = run(None, {**stream, "Time/End": 10, "Output/Probes": "0.3, 0.5"})
    assert result.probes["nu_tilde"] == pytest.approx(3e-3 / 4, rel=1e-8)


def test_the_nearest_wall_may_lie_across_a_periodic_side(run):
    """The mesh leans so far that the wall above the probe is an image."""
    sheared = {**CHANNEL, "Mesh/Cells": "4, 4", "Time/Steady": "false", "Time/End": 1e-4, "Initial condition/v_x": 0}
    sheared.update(
        {"Initial condition/nu_tilde": "0.5*(1 - y)", "Initial condition/p": 1, "Boundary top/Temperature": 1}
    )
    sheared.update({"Source/m_x": 0, "Output/Probes": "0.125, 0.5", "Mesh/Upper corner": "0.25, 1"})
    straight, leaning = (run(None, {**sheared, "Mesh/Mapping": f"x + {lean}*(y - 0.5); y"}).last() for lean in (0, 2))
    assert leaning["nu_tilde"] - 0.25 == pytest.approx(straight["nu_tilde"] - 0.25, rel=1e-3)


def test_a_wall_whose_cells_are_too_thick_ends_the_run(run, tmp_path):
    mesh = tmp_path / "thick.msh"
    geo = ROOT / "parameters/euler/meshes/turbulent_plate.geo"
    subprocess.run(["gmsh", "-2", geo, "-setnumber", "first", "5e-4", "-o", mesh], check=True, capture_output=True)
    run(PLATE, {"Mesh/File": mesh}, code=3).says("y+", "thinner")


def test_the_model_needs_a_viscous_gas(run):
    run(PLATE, {"Equations/Viscosity": 0}, code=2).says("Turbulence/Model", "Viscosity")


@pytest.mark.long
def test_the_bump_has_nasas_forces(run):
    forces = run(case("euler/turbulent_bump")).last("forces")
    assert [forces["C_L"], forces["C_D"]] == pytest.approx([0.02492, 0.003566], rel=0.01)


@pytest.mark.parametrize(
    "degrees, lift, drag", [long(0, 0, 0.008155), long(10, 1.0945, 0.012365), long(15, 1.5505, None)]
)
def test_the_aerofoil_has_nasas_forces(run, degrees, lift, drag):
    angle = {"Definitions": f"mach = 0.15; angle = {degrees}*pi/180; p0 = 1/(1.4*mach^2)"}
    forces = run(case("euler/turbulent_naca"), angle, 2).last("forces")
    assert forces["C_L"] == pytest.approx(lift, rel=0.01, abs=1e-3)
    assert drag is None or forces["C_D"] == pytest.approx(drag, rel=0.02)


@pytest.mark.long
def test_the_tutorials_polar_has_the_slope_of_the_wind_tunnel(tmp_path):
    """Abbott and von Doenhoff found 0.105 per degree for the NACA 2412, and no lift at -2 degrees."""
    folder = ROOT / "examples/polar"
    words = [
        "env",
        f"PYTHONPATH={ROOT / 'python'}",
        sys.executable,
        folder / "polar.py",
        folder / "naca2412.dat",
        "0",
        "2",
    ]
    lifts = [float(line.split()[3]) for line in call(*words, cwd=tmp_path).splitlines() if "C_M =" in line]
    assert lifts == pytest.approx([0.21, 0.42], rel=0.08)
