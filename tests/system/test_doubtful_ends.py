"""A run whose last state shows that it has gone wrong does not end well."""

import pytest
from harness import NO_LIMITER, box, flow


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


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_step_that_collapses_ends_the_run_and_names_the_place(run, ranks):
    """Nothing moves along x, so u = 1/(1 - rate*t), whose speed has no bound at x = 0.5 and t = 2."""
    system = {"Conserved": "u", "Flux": "u = u^2/2*n_y", "Wave speed": "abs(u*n_y)"}
    settings = {
        **box((8, 8)),
        "Equations/System": "formulas",
        **{f"System/{key}": text for key, text in system.items()},
    }
    settings.update({"Initial condition/u": 1, "Source/u": "u^2/2*exp(-(x - 0.5)^2)", "Time/End": 3})
    run(None, {**settings, **NO_LIMITER}, ranks, code=3).says("At t = 1.99", "collapsed", "at (0.5", "u = ")
