"""A run whose last state shows that it has gone wrong does not end well."""

import pytest
from harness import SHARP, box, flow


def test_a_steady_tracer_out_of_its_bounds_fails(run):
    sides = ("left", "right", "bottom", "top")
    settings = {**box((4, 4), False), **flow("euler", v=("2", "1.5")), "Equations/Tracers": "dye"}
    settings.update({f"Boundary {side}/Type": "state" for side in sides})
    # Whatever the scheme, this source takes the dye to 2.
    result = run(None, {**settings, "Source/rho_dye": 2, "Time/Steady": "true"}, code=3)
    result.says("dye", "bounds")


@pytest.mark.long
def test_a_system_of_formulas_that_outruns_its_wave_speed_fails(run):
    system = {"Conserved": "u", "Flux": "u = u^2/2*n_x", "Wave speed": "abs(n_x)"}
    settings = {**box([4]), "Equations/System": "formulas", **{f"System/{key}": text for key, text in system.items()}}
    settings.update({"Initial condition/u": 0.1, "Source/u": 1})
    assert run(None, {**settings, "Time/End": 0.5}).summary["status"] == "finished"
    run(None, {**settings, "Time/End": 2}, code=3).says("Wave speed", "has reached that state")


SHALLOW_WATER = {
    "Conserved": "h, vector m",
    "Primitive": "h, vector v",
    "Given": "b = x < 10 ? 0 : 1",
    "To primitive": "v = m/h",
    "To conserved": "m = h*v",
    "Flux": "h = dot(m, n); m = m*dot(v, n) + g*h^2/2*n",
    "Two-point flux": "h = dot(mean(m), n); m = mean(v)*dot(mean(m), n) + g*h*other(h)/2*n",
    "Product": "m = g*h*mean(b)*n",
    "Velocity": "v",
    "Wave speed": "sqrt(g*h)",
    "Positive": "h",
    "Indicator": "h + b",
    "Damped": "h = h + b",
}


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_step_that_collapses_ends_the_run_and_names_the_place(run, ranks):
    """Water runs against a step that is all but as high, and this scheme leaves a film there whose speed has no bound."""
    lake = {"Equations/System": "formulas", **{f"System/{key}": text for key, text in SHALLOW_WATER.items()}}
    lake.update({"Definitions": "g = 9.81", "Mesh/Lower corner": 0, "Mesh/Upper corner": 20, "Mesh/Cells": 100})
    lake.update({"Boundary left/Type": "outflow", "Boundary right/Type": "outflow", "Time/End": 1})
    lake["Initial condition/h"] = "x < 10 ? 1.2 : 0.05"
    run(None, {**lake, **SHARP}, ranks, code=3).says("collapsed", "at (10", "h = ", "v_x = ")
