"""Interfaces between two phases on the subgrid."""

import numpy as np
import pytest
from harness import box, long

WATER = {"Equations/System": "two phases", "Equations/Gamma": "4.4, 1.4", "Equations/Stiffness": "6e8, 0"}


def state(section="Initial condition", **formulas):
    return {f"{section}/{name}": formula for name, formula in formulas.items()}


@pytest.mark.parametrize("crossings", [2, long(100)])
@pytest.mark.parametrize("density", [1, 0.14])
def test_an_interface_stays_within_four_subcells(run, density, crossings):
    gases = {"Equations/System": "two phases", "Equations/Gamma": "5/3, 1.4"}
    mesh = {"Mesh/Lower corner": 0, "Mesh/Upper corner": 1, "Mesh/Cells": 16, "Mesh/Periodic": "x"}
    centres = {"Output/Line": "0.5/96; 95.5/96", "Output/Line points": 96, "Time/End": crossings}
    line = run(None, {**gases, **mesh, **centres, **state(rho_1=density, rho_2=1, p=1, v_x=1, phi="0.2 < x < 0.7")})
    line = line.last("line")
    assert np.sum(np.abs(line["phi"] - 0.5) < 0.49) <= 2 * 4 and 0 <= line["phi"].min() and line["phi"].max() <= 1
    assert line["p"] == pytest.approx(1, abs=1e-10) and line["v_x"] == pytest.approx(1, abs=1e-10)


def test_water_rests_under_air_on_a_refined_mesh(run):
    layers = {"rho_1": 1000, "rho_2": 1.2, "phi": "y < 0", "p": "1e5 - 9.81*y*(y < 0 ? 1000 : 1.2)"}
    settings = {**WATER, **box((6, 6), False), **state(**layers), **state("Equilibrium", **layers), "Time/End": 0.01}
    settings.update({"Equations/Gravity": "0, -9.81", "Adaptation/Levels": 1, "Adaptation/Region": "-0.33 - x"})
    # The rounding of the water's energy, 2e-7 Pa, moves the air at 1e-9 m/s.
    assert run(None, {**settings, "Output/Maxima": "speed = sqrt(v_x^2 + v_y^2)"}).history["speed"].max() < 1e-8


def keller_miksis(far, inside=1e5, density=1000, gamma=1.4, step=2e-7):
    """Times and radii of a bubble of radius 1, until it has collapsed."""
    sound = (4.4 * (6e8 + far) / density) ** 0.5

    def rate(radius, speed):
        p, mach = inside * radius ** (-3 * gamma), speed / sound
        push = ((1 + mach) * (p - far) - 3 * gamma * p * mach) / density - 1.5 * (1 - mach / 3) * speed**2
        return np.array([speed, push / ((1 - mach) * radius)])

    states = [np.array([1.0, 0.0])]
    while states[-1][1] <= 0:
        states.append(states[-1] + step * rate(*(states[-1] + step / 2 * rate(*states[-1]))))
    return step * np.arange(len(states)), np.array(states)[:, 0]


@pytest.mark.long
def test_a_bubble_collapses_as_keller_and_miksis_say(run):
    mesh = {"Lower corner": "0, 0", "Upper corner": "1, 1", "Cells": "20, 20", "Axisymmetric": "true"}
    mesh = state("Mesh", **mesh, Mapping="0.25*sinh(5*x); 0.25*sinh(5*y)")
    sides = {"Boundary left/Type": "wall", "Boundary right/Type": "state", "Boundary top/Type": "state"}
    start = state(rho_1=1000, rho_2=1, phi="r > 1", p="r > 1 ? 1e7 + (1e5 - 1e7)/r : 1e5")
    output = {"Definitions": "r = sqrt(x^2 + y^2)", "Time/End": 0.01, "Output/Integrals": "gas = 1 - phi"}
    history = run(None, {**WATER, **mesh, **sides, **start, **output}).history
    radii, (times, exact) = (history["gas"] * 1.5 / np.pi) ** (1 / 3), keller_miksis(1e7)
    before = history["t"] < times[-1]
    assert radii[before] == pytest.approx(np.interp(history["t"][before], times, exact), abs=0.05)
    assert radii.min() == pytest.approx(exact[-1], abs=0.05)
