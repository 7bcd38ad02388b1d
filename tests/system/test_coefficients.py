"""Coefficients that depend on the place or the state, and sources with derivatives."""

import numpy as np
import pytest
from harness import WARP_2D, box, difference, flow, long

WALLS = {"Mesh/Periodic": "x", "Boundary top/Type": "no slip", "Boundary bottom/Type": "no slip"}
PROBES = {"Output/Probes": "0.1, 0.3; -0.6, -0.45"}


@pytest.mark.parametrize("viscosity", ["2 + y", "1 + 2*dye"])
def test_couette_flow_bends_with_its_viscosity(run, viscosity):
    dye = {"Equations/Tracers": "dye", "Initial condition/dye": "(1 + y)/2", "Equations/Schmidt number": 1e9}
    settings = {**box((1, 4)), **flow("euler", p="100"), **WALLS, **dye, **PROBES, "Equations/Viscosity": viscosity}
    result = run(None, {**settings, "Boundary top/v_x": 0.01, "Time/End": 3, "Output/Forces": "bottom"})
    probes, stress = result.last(), 0.01 / np.log(3)
    assert probes["v_x"] == pytest.approx(stress * np.log(2 + probes["y"]), rel=1e-3)
    assert result.last("forces")["F_x"][0] == pytest.approx(2 * stress, rel=1e-3)


def test_heat_passes_two_layers_in_series(run):
    walls = {**WALLS, "Boundary top/Temperature": 1.1, "Boundary bottom/Temperature": 1, "Equations/Viscosity": 0.1}
    settings = {**box((1, 4)), **flow("euler"), **walls, "Equations/Conductivity": "y < 0 ? 1 : 3", "Time/End": 20}
    heat = run(None, {**settings, "Output/Forces": "bottom"}).last("forces")["heat"][0]
    # The kink is captured, and the flux through it is of first order.
    assert heat == pytest.approx(2 * 0.1 / (1 + 1 / 3), rel=5e-3)


@pytest.mark.parametrize(
    "system, numbers, formulas",
    [
        ("euler", {}, {"Viscosity": "0.01 + 0*x*rho", "Conductivity": "0.01*3.5/0.72 + 0*T"}),
        long("mhd", {"Resistivity": 0.02}, {"Viscosity": 0.01, "Resistivity": "0.02 + 0*B_x*y"}),
    ],
)
def test_a_formula_with_a_constant_value_is_that_number(run, system, numbers, formulas):
    blast = flow(system, p="x^2 + y^2 < 0.2 ? 3 : 1", B=("0.3*sin(pi*y)", "0.1", "0"))
    settings = {**box((6, 6)), **blast, **PROBES, "Mesh/Mapping": WARP_2D, "Adaptation/Levels": 1, "Time/End": 0.05}

    def last(keys):
        return run(None, {**settings, **{f"Equations/{key}": value for key, value in keys.items()}}).last()

    assert difference(last({"Viscosity": 0.01, **numbers}), last(formulas)) < 1e-10


@pytest.mark.parametrize("formula, words", [("x", "not negative"), ("1 + t*x", "not on t"), ("1 + roh", "roh")])
def test_a_bad_viscosity_is_refused(run, formula, words):
    settings = {**box((2, 2)), **flow("euler"), "Equations/Viscosity": formula, "Time/End": 0.01}
    run(None, settings, code=2).says("Viscosity", words)


DYED = {**flow("euler", v=("1", "0")), "Equations/Tracers": "c", "Source/rho_c": "-0.5*dx_c + 2*dy_c"}


def test_a_source_with_derivatives_carries_a_dye_at_full_order(run):
    wave = {"Initial condition/c": "0.5 + 0.3*sin(pi*(x - 1.5*t))*sin(pi*(y + 2*t))", "Initial condition/Exact": "true"}
    assert run.orders(None, {**box((8, 8)), **DYED, **wave, "Time/End": 1}, "rho_c")[0] > 3.7


def test_captured_cells_have_such_a_source_too(run):
    settings = {**box([40]), **DYED, "Initial condition/rho": "sin(5*pi*x) > 0 ? 2 : 1", "Time/End": 0.4}
    settings.update({"Initial condition/c": "0.5 + 0.3*sin(pi*x)", "Source/rho_c": "-0.5*rho*dx_c"})
    result = run(None, {**settings, "Output/Line": "-1; 1"})
    line = result.last("line")
    # Without the source it would be off by 0.19. Subcells have it to first order.
    assert line["c"] == pytest.approx(0.5 + 0.3 * np.sin(np.pi * (line["x"] - 0.6)), abs=1e-2)
    assert result.history["captured"].min() > 0.2


def test_such_a_source_cannot_be_stiff(run):
    settings = {**box((2, 2)), **DYED, "Source/Stiff": "true", "Scheme/Tableau": "imex3", "Time/End": 1}
    run(None, settings, code=2).says("Stiff", "derivatives")
