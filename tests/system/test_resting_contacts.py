"""A contact at rest, with densities of 1e4 : 1, stays still under the contact flux."""

import numpy as np
import pytest
from harness import WARP_2D, box, flow, quick_only

RATIO = 1e4
HEAVY = "(abs(x - {0}) < 0.5)"
NOISE = "1e-10*sin(17*x + 1)*cos(pi*y)"
MESHES = {
    "box": {},
    "curved": {"Mesh/Mapping": WARP_2D},
    "hanging": {"Adaptation/Levels": 1, "Adaptation/Region": "(x > 0.5) + (y > 0)*(x < 0) - 0.5"},
}


def gas(heavy):
    return {"Initial condition/rho": f"{heavy} ? {RATIO} : 1"}


def state(system, heavy):
    """The light side has a speed of sound of about 1. All of the mixture has one temperature."""
    return {
        "euler": {"Equations/System": "euler", **gas(heavy)},
        "tracers": {
            "Equations/System": "euler",
            "Equations/Tracers": "dye",
            "Initial condition/dye": heavy,
            **gas(heavy),
        },
        "mhd": {"Equations/System": "mhd", "Initial condition/B_x": 0.8, "Initial condition/B_y": 0.5, **gas(heavy)},
        "mixture": {
            "Equations/System": "gas mixture",
            "Equations/Gamma": "1.1, 5/3",
            "Equations/Gas constants": f"1/{RATIO}, 1",
            "Initial condition/rho_1": f"{RATIO}*{heavy}",
            "Initial condition/rho_2": f"1 - {heavy}",
        },
        "phases": {
            "Equations/System": "two phases",
            "Equations/Gamma": "4.4, 1.4",
            "Equations/Stiffness": "6000, 0",
            "Initial condition/rho_1": RATIO,
            "Initial condition/rho_2": 1,
            "Initial condition/phi": heavy,
        },
    }[system]


def contact(system, degree, mesh, shift, viscous, steps):
    """With no shift the contacts lie on faces, unless the cells are curved. Neither heat nor species diffuse, as that
    would drive a flow."""
    diffusion = {"Equations/Viscosity": 1e-3, "Equations/Prandtl number": 1e30, "Equations/Schmidt number": 1e30}
    return {
        **box((4, 2)),
        **MESHES[mesh],
        **state(system, HEAVY.format(shift)),
        **(diffusion if viscous else {}),
        "Initial condition/p": f"1 + {NOISE}",
        "Scheme/Degree": degree,
        "Time/End": 1e6,
        "Time/Maximum steps": steps,
        "Output/Maxima": "speed = sqrt(v_x^2 + v_y^2); excess = abs(p - 1)",
        "Output/History interval": 100,
    }


def unrest(result):
    return max(np.max(result.history[name]) for name in ("speed", "excess"))


SYSTEMS = ["euler", "tracers", "mhd", "mixture", "phases"]
DEGREES = [1, 2, 3, 4, 5]


@pytest.mark.parametrize(
    "system, degree, mesh",
    quick_only(
        [("euler", 3, "box"), ("mhd", 2, "curved"), ("mixture", 3, "hanging"), ("phases", 3, "hanging")],
        SYSTEMS,
        DEGREES,
        MESHES,
    ),
)
def test_noise_does_not_grow(run, system, degree, mesh):
    """The contacts lie inside cells at odd degrees."""
    assert unrest(run(None, contact(system, degree, mesh, 0.13 * (degree % 2), False, 10000))) < 1e-8


@pytest.mark.parametrize(
    "system, degree, mesh", quick_only([("euler", 2, "hanging")], SYSTEMS[:4], DEGREES, ["curved", "hanging"])
)
def test_noise_does_not_grow_with_viscosity(run, system, degree, mesh):
    assert unrest(run(None, contact(system, degree, mesh, 0.13 * (1 - degree % 2), True, 10000))) < 1e-8


def tube(cells, kind):
    ends = {f"Boundary {side}/Type": kind for side in ("left", "right")}
    return {"Mesh/Lower corner": 0, "Mesh/Upper corner": 1, "Mesh/Cells": cells, **ends}


def test_sound_at_a_contact_stays_sound(run):
    """Each half of the pulse has v = p/(2ρc) = 4.2e-7, and where they meet the contact or a wall that at most adds."""
    pulse = flow("euler", "x < 0.5 ? 100 : 1", p="1 + 1e-6*exp(-400*(x - 0.7)^2)")
    result = run(None, {**tube(20, "wall"), **pulse, "Time/End": 2, "Output/Maxima": "speed = abs(v_x)"})
    assert 3e-7 < result.history["speed"].max() < 9e-7


WATER_AND_AIR = {
    "Equations/System": "two phases",
    "Equations/Gamma": "4.4, 1.4",
    "Equations/Stiffness": "6e8, 0",
    "Initial condition/rho_1": 1000,
    "Initial condition/rho_2": 1.2,
}


def test_water_beside_air_stays_at_rest(run):
    rest = {"Initial condition/phi": "x < 0.46", "Initial condition/p": 1e5, "Output/Maxima": "speed = abs(v_x)"}
    assert run(None, {**tube(10, "state"), **WATER_AND_AIR, **rest, "Time/End": 0.01}).history["speed"].max() < 1e-7


def test_air_pushes_water_as_acoustics_says(run):
    jump = {"Initial condition/phi": "x > 0.5", "Initial condition/p": "x < 0.5 ? 2e5 : 1e5", "Time/End": 2e-4}
    last = run(None, {**tube(200, "outflow"), **WATER_AND_AIR, **jump, "Output/Probes": "0.55; 0.65; 0.75"}).last()
    water, air = np.sqrt(4.4 * (6e8 + 1.5e5) * 1000), np.sqrt(1.4 * 2e5 * 1.2)
    assert last["v_x"] == pytest.approx(1e5 / (water + air), rel=1e-3)
    assert last["p"] == pytest.approx(1e5 + 1e5 * water / (water + air), rel=1e-3)
