"""A contact at rest, with densities of 1e4 : 1, stays still under the contact flux."""

import numpy as np
import pytest
from harness import WARP_2D, box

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
        "tracers": {"Equations/System": "euler", "Equations/Tracers": "dye", "Initial condition/dye": heavy, **gas(heavy)},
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
    """With no shift the contacts lie on faces, unless the cells are curved. No heat is conducted, as that would drive
    a flow."""
    return {
        **box((4, 2)),
        **MESHES[mesh],
        **state(system, HEAVY.format(shift)),
        **({"Equations/Viscosity": 1e-3, "Equations/Prandtl number": 1e30} if viscous else {}),
        "Initial condition/p": f"1 + {NOISE}",
        "Scheme/Degree": degree,
        "Time/End": 1e6,
        "Time/Maximum steps": steps,
        "Output/Maxima": "speed = sqrt(v_x^2 + v_y^2); excess = abs(p - 1)",
        "Output/History interval": 100,
    }


def unrest(result):
    return max(np.max(result.history[name]) for name in ("speed", "excess"))
