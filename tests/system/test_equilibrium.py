"""States that the scheme is told to hold."""

import numpy as np
import pytest
from harness import box, case, flow

CURVED = {
    "Mesh/Cells": "6, 3",
    "Mesh/Mapping": "x + 600*sin(pi*x/1e4)*sin(pi*y/1e4); y + 500*sin(pi*x/1e4)*(1 - y/1e4)",
    "Adaptation/Levels": 1,
    "Adaptation/Region": "4000 - abs(x) - abs(y - 5000)",
}
BUBBLE, NO_BUBBLE = case("euler/warm_bubble"), {"Initial condition/rho": "density"}


def largest_speed(result):
    line = result.last("line")
    return np.max(np.hypot(line["v_x"], line["v_y"]))


@pytest.mark.parametrize(
    "changes, steps",
    [
        ({}, 10000),
        ({"Adaptation/Region": "4000 - abs(x + 5000 - 100*t)"}, 500),
        ({"Scheme/Method": "rkfr", "Equations/Viscosity": 100}, 300),
        ({"Scheme/Tableau": "imex3"}, 300),
    ],
    ids=["hanging", "adapting", "rkfr", "imex"],
)
def test_an_atmosphere_stays_at_rest(run, changes, steps):
    ending = {"Time/End": 1e6, "Output/Interval": 0, "Time/Maximum steps": steps, "Output/Line": "-1e4, 900; 1e4, 9e3"}
    settings = {**CURVED, **NO_BUBBLE, "Scheme/Face flux": "rusanov", **ending, **changes}
    result = run(BUBBLE, settings, 1 + (steps < 1000))
    assert largest_speed(result) < 1e-10 * 340 and result.history["max_alpha"].max() == 0 and result.err == ""


def test_the_bubble_rises_and_keeps_the_mass(run):
    settings = {**CURVED, "Adaptation/Region": "3000 - abs(x) - abs(y - 20*t)", "Time/End": 200}
    result = run(BUBBLE, {**settings, "Output/Probes": "0, 2500"}, ranks=2)
    assert result.drift(["rho"]) < 1e-12 and result.summary["adaptations"] > 0 and result.last()["v_y"][0] > 2


def isothermal(system):
    state = flow(system, "exp(-2*y)", p="exp(-2*y)", B=("0.3", "0", "0.1"))
    equilibrium = {key.replace("Initial condition", "Equilibrium"): value for key, value in state.items()}
    walls = {"Mesh/Periodic": "x", "Boundary top/Type": "wall", "Boundary bottom/Type": "wall"}
    return {**box((2, 4)), **state, **equilibrium, **walls, "Equations/Gravity": "0, -2", "Time/End": 2}


@pytest.mark.parametrize("system", ["euler", "mhd", "ions"])
def test_a_steep_atmosphere_does_not_blend(run, system):
    settings = isothermal(system)
    if system == "ions":
        settings["Equations/Electron pressure fraction"] = 0
    result = run(None, settings)
    assert result.history["max_alpha"].max() == 0 and result.history["kinetic_energy"].max() < 1e-24
    assert result.err == ""


def test_a_blast_in_it_keeps_the_mass_and_is_that_of_the_plain_scheme(run):
    blast = {"Initial condition/p": "exp(-2*y) + 5*exp(-30*(x^2 + y^2))", "Mesh/Cells": "16, 16", "Time/End": 0.2}
    settings = {**isothermal("euler"), **blast, "Adaptation/Levels": 1, "Adaptation/Region": "x - 0.2"}
    balanced = run(None, settings)
    plain = run(None, {key: value for key, value in settings.items() if not key.startswith("Equilibrium")})
    assert balanced.drift(["rho"]) < 1e-12 and balanced.history["max_alpha"].max() > 0.1
    assert balanced.history["kinetic_energy"][-1] == pytest.approx(plain.history["kinetic_energy"][-1], rel=0.02)


def test_a_state_that_is_not_steady_gets_a_warning(run):
    warning = run(None, {**isothermal("euler"), "Equations/Gravity": "0, -1.9"}, 2, ["--check"]).err
    assert warning.count("far from steady") == 1 and "m_y" in warning
    run(None, {**isothermal("euler"), "Equilibrium/p": "1 + t"}, code=2).says("Equilibrium/p", "on t")
    run(None, {**isothermal("euler"), "Equilibrium/p": ""}, code=2).says("Equilibrium/p", "required")


ADAPTING = {"Adaptation/Levels": 1, "Adaptation/Region": "0.4 - abs(x - 3*t + 1)", "Adaptation/Interval": 4}


# At degree 2, halving a cell has to flatten the equilibrium.
@pytest.mark.parametrize(
    "system, more", [("euler", {}), ("ions", {}), ("ions", ADAPTING), ("euler", {**ADAPTING, "Scheme/Degree": 2})]
)
def test_a_density_that_falls_a_hundredfold_within_a_cell_is_held(run, system, more):
    steep = {key: str(value).replace("-2*y", "-9.21*y") for key, value in isothermal(system).items()}
    settings = {**steep, "Equations/Gravity": "0, -9.21", "Mesh/Cells": "4, 4", "Output/Maxima": "speed = abs(v_y)"}
    if system == "ions":
        settings.update({"Equations/Electron pressure fraction": 0, "Output/Maxima": "speed = abs(v_y_1)"})
        settings.update({f"{section}/B_{a}": 0 for section in ("Initial condition", "Equilibrium") for a in "xz"})
    result = run(None, {**settings, **more, "Time/End": 0.5})
    assert result.history["speed"].max() < 1e-10 and result.summary["rejected_steps"] == 0


@pytest.mark.parametrize("heating", [1, 1e-3])
def test_a_weak_source_that_it_would_cancel_gets_a_warning(run, heating):
    state = {"rho": "p0/(287*300)", "p": "p0"}
    settings = {
        **box([8], False),
        **{f"{part}/{name}": value for part in ("Initial condition", "Equilibrium") for name, value in state.items()},
        "Definitions": "p0 = 1e5*exp(-9.81*x/(287*300))",
        "Equations/System": "euler",
        "Equations/Gravity": -9.81,
        "Mesh/Upper corner": 1000,
        "Time/End": 60,
    }
    assert run(None, settings, options=["--check"]).err == ""
    assert "Source/E" in run(None, {**settings, "Source/E": heating}, 2, ["--check"]).err
    # As the warning advises.
    integrals = {"Output/Integrals": "one = 1; height = rho*x"}
    result = run(None, {**settings, "Source/E": f"t > 0 ? {heating} : 0", **integrals})
    history = result.history
    gain = (np.diff(history["total_E"][[0, -1]]) + 9.81 * np.diff(history["height"][[0, -1]]))[0] / history["one"][0]
    assert result.err == "" and gain == pytest.approx(60 * heating, rel=0.01)


def test_a_slight_imbalance_is_judged_over_the_length_of_the_run(run):
    settings = {**isothermal("euler"), "Equations/Gravity": "1e-5, -2", "Mesh/Cells": "2, 8"}
    assert run(None, settings, options=["--check"]).err == ""
    assert "m_x" in run(None, {**settings, "Time/End": 1000}, options=["--check"]).err
