"""The far field's vortex."""

import pytest
from harness import case

RING = "d = 0.85 + 0.15*exp(y/2); a = 1.1*d*cos(2*pi*x) - 0.1; b = -1.1*d*sin(2*pi*x); s = 1/(a^2 + b^2)"
JOUKOWSKI = {
    "Equations/System": "euler",
    "Mesh/Lower corner": "0, 0",
    "Definitions": RING,
    "Mesh/Periodic": "x",
    "Mesh/Mapping": "a*(1 + 0.98*s); b*(1 - 0.98*s)",
    "Initial condition/rho": 1,
    "Initial condition/v_x": "cos(0.1)",
    "Initial condition/v_y": "sin(0.1)",
    "Initial condition/p": "1/(1.4*0.4^2)",
    "Boundary bottom/Type": "wall",
    "Boundary top/Type": "far field",
    "Time/Steady": "true",
    "Output/Forces": "bottom",
}


def lift(run, rows, more={}):
    """With 10 rows the boundary is 6 chords away, and with 15 it is 75."""
    mesh = {"Mesh/Upper corner": f"1, {rows}", "Mesh/Cells": f"24, {rows}"}
    return run(None, {**JOUKOWSKI, **mesh, **more}).last("forces")["F_y"]


def test_the_lift_hardly_depends_on_how_far_the_boundary_is(run):
    far = lift(run, 15)
    assert lift(run, 10) == pytest.approx(far, rel=0.01)
    assert lift(run, 10, {"Boundary top/Type": "state"}) < 0.95 * far


@pytest.mark.long
def test_steps_in_time_find_the_same_vortex(run):
    coarse = {"Mesh/Cells": "16, 5", "Limiter/Shock capturing": "none"}
    marching = {**coarse, "Time/Steady": "false", "Time/End": 100, "Time/Local steps": "true"}
    assert lift(run, 8, marching) == pytest.approx(lift(run, 8, coarse), rel=0.02)


@pytest.mark.long
def test_the_transonic_aerofoil_has_the_published_forces_by_any_path(run):
    def at(degrees, more):
        return run(case("euler/transonic"), {"Definitions": f"angle = {degrees}*pi/180; p0 = 1/(1.4*0.8^2)", **more})

    direct = at(1.25, {}).last("forces")
    assert [direct["C_L"], direct["C_D"]] == pytest.approx([0.35, 0.0227], rel=0.02)
    for degrees in (1, 1.5):
        start = {"Initial condition/From": at(degrees, {"Checkpoint/Interval": 1000}).folder}
        assert at(1.25, start).last("forces")["C_L"] == pytest.approx(direct["C_L"], rel=1e-3)
