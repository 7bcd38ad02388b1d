"""One smooth wave in each system, on the same mesh and with the defaults, to compare their steps with a gas's."""

from runs import Settings

WAVE = "1 + 0.2*sin(pi*(x + y))"
BOX: Settings = {
    "Mesh/Lower corner": "-1, -1",
    "Mesh/Upper corner": "1, 1",
    "Mesh/Cells": "64, 64",
    "Mesh/Periodic": "x, y",
    "Time/End": 1,
    "Time/Maximum steps": 100,
}


def wave(system: str, state: Settings, keys: Settings) -> Settings:
    start = {f"Initial condition/{name}": value for name, value in state.items()}
    return {**BOX, "Equations/System": system, **start, **keys}


def mixture(species: int) -> Settings:
    densities = {f"rho_{k + 1}": f"({WAVE})/{species}" for k in range(species)}
    gases = {
        "Equations/Gamma": ", ".join(str(1.4 - 0.05 * k) for k in range(species)),
        "Equations/Gas constants": ", ".join(str(1 + k) for k in range(species)),
    }
    return wave("gas mixture", {**densities, "v_x": 1, "p": 1}, gases)


LIQUID_AND_GAS: Settings = {"Equations/Gamma": "4.4, 1.4", "Equations/Stiffness": "1, 0"}
GAS = wave("euler", {"rho": WAVE, "v_x": 1, "p": 1}, {})
OTHERS: dict[str, Settings] = {
    "shallow water": wave("shallow water", {"h": WAVE, "v_x": 1}, {}),
    "two phases": wave("two phases", {"phi": f"({WAVE})/2", "rho_1": 2, "rho_2": 1, "v_x": 1, "p": 1}, LIQUID_AND_GAS),
    **{f"a mixture of {species} species": mixture(species) for species in (2, 3, 5)},
}
