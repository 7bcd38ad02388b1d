"""One smooth wave in each system, on the same mesh and with the defaults, to compare their steps with a gas's."""

from runs import ROOT, Settings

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
IDEAL: Settings = {"Equations/Pressure": "rho*T", "Equations/Internal energy": "2.5*T"}
HYDROGEN: Settings = {"Equations/Mechanism": ROOT / "parameters/gas_mixture/mechanisms/hydrogen.yaml"}


def hydrogen_in_air(temperature: float, reacts: bool) -> Settings:
    """Its 300 steps of 0.2 µs span the ignition of the hot gas."""
    state = {"Composition": "H2:2, O2:1, N2:3.76", "T": f"{temperature}*(1 + 0.02*sin(pi*(x + y)*25))", "p": 101325}
    box = {"Mesh/Lower corner": "0, 0", "Mesh/Upper corner": "0.08, 0.08", "Mesh/Cells": "24, 24"}
    keys = {**HYDROGEN, **box, "Equations/Reactions": str(reacts).lower(), "Time/Maximum steps": 300}
    return wave("gas mixture", state, keys)


OTHERS: dict[str, Settings] = {
    "shallow water": wave("shallow water", {"h": WAVE, "v_x": 1}, {}),
    "two phases": wave("two phases", {"phi": f"({WAVE})/2", "rho_1": 2, "rho_2": 1, "v_x": 1, "p": 1}, LIQUID_AND_GAS),
    "an ideal gas as a real one": wave("real gas", {"rho": WAVE, "v_x": 1, "p": 1}, IDEAL),
    **{f"a mixture of {species} species": mixture(species) for species in (2, 3, 5)},
}
