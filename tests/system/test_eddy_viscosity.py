"""The models of Vreman and of Nicoud and Ducros, against their formulas as the papers have them."""

import numpy as np
import pytest
from harness import NO_LIMITER, WARP_2D, WARP_3D, box, case, difference, flow, table

import crkfr

MODELS = ["vreman", "wale"]
SIDES = ("left", "right", "bottom", "top", "back", "front")
# ∂v_i/∂x_j
GRADIENT = np.array([[0.3, -0.8, 0.2], [0.5, 0.1, -0.4], [0.7, 0.6, -0.2]])
VORTICES = ("sin(pi*x)*cos(2*pi*y) + 0.3*sin(pi*y)", "-0.5*cos(pi*x)*sin(2*pi*y)")
STIRRED = {
    **box((6, 6)),
    **flow("euler", "1 + 0.2*sin(pi*x)", VORTICES, "5"),
    "Time/End": 0.5,
    "Output/Probes": "0.1, 0.2; -0.55, 0.3; 0.9, -0.9",
}


def expected(model, gradient, edges):
    """The columns of `edges` are those of a cell over N + 1, and span the filter."""
    if model == "vreman":
        beta = (gradient @ edges) @ (gradient @ edges).T
        return 0.07 * np.sqrt((np.trace(beta) ** 2 - np.trace(beta @ beta)) / 2 / np.sum(gradient**2))
    width = abs(np.linalg.det(edges)) ** (1 / len(edges))
    gradient = np.pad(gradient, (0, 3 - len(gradient)))
    square = gradient @ gradient
    s = np.sum(((gradient + gradient.T) / 2) ** 2)
    q = np.sum(((square + square.T) / 2 - np.trace(square) / 3 * np.eye(3)) ** 2)
    return (0.5 * width) ** 2 * q**1.5 / (s**2.5 + q**1.25)


def linear(matrix):
    return [" + ".join(f"({entry})*{axis}" for entry, axis in zip(row, "xyz")) for row in matrix]


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    "dim, shear, length, speed", [(3, 0, 1, 1), (3, 0.4, 1e-3, 300), (2, 0, 1e18, 1e6), (2, 0.4, 1, 1)]
)
def test_a_linear_flow_has_the_papers_viscosity_and_its_stress(run, model, dim, shear, length, speed):
    cells, gradient = np.array([2, 4, 3][:dim]), GRADIENT[:dim, :dim] * speed / length
    mapping = length * (np.eye(dim) + shear * np.eye(dim, k=1))
    corners = {f"Mesh/{end} corner": ", ".join([str(x)] * dim) for end, x in (("Lower", -length), ("Upper", length))}
    settings = {
        **box(cells, periodic=False),
        **({"Mesh/Mapping": "; ".join(linear(mapping))} if shear else corners),
        **flow("euler", "1.7", linear(gradient), str(20 * speed**2)),
        **{f"Boundary {side}/Type": "state" for side in SIDES[: 2 * dim]},
        "Turbulence/Model": model,
        "Time/End": 0,
        "Output/Forces": "top",
        "Output/VTU": "true",
        "Output/Precision": "double",
    }
    results = crkfr.load(run(None, settings).folder)
    mu = 1.7 * expected(model, gradient, mapping * 2 / cells / 4)
    assert results.frame().pick("eddy_viscosity") == pytest.approx(mu, rel=1e-6)
    normal = np.linalg.inv(mapping)[1] / np.linalg.norm(np.linalg.inv(mapping)[1])
    # The surface's values are those of a short step, in which the flow changes a little.
    assert results.surface["shear_x"] == pytest.approx(-mu * (gradient + gradient.T)[0] @ normal, rel=1e-3)


@pytest.mark.parametrize("model", MODELS)
def test_laminar_shear_does_not_feel_a_model(run, model):
    settings = {"Time/End": 0.5, "Output/Probes": "0.01, 0.2; 0.02, 0.9"}
    plain = run(case("euler/couette"), settings).last()
    assert difference(plain, run(case("euler/couette"), {**settings, "Turbulence/Model": model}).last()) < 1e-9


def test_heat_spreads_at_the_turbulent_prandtl_number(run):
    gradient = GRADIENT[:2, :2]
    settings = {
        **box((4, 4), periodic=False),
        **flow("euler", "20/(10 + y)", linear(gradient), "20"),
        **{f"Boundary {side}/Type": "state" for side in SIDES[:4]},
        **NO_LIMITER,
        "Mesh/Upper corner": "1, -0.9",
        "Scheme/Degree": 6,
        "Turbulence/Model": "vreman",
        "Time/End": 0,
        "Output/Forces": "bottom",
    }
    mu = 20 / 9 * expected("vreman", gradient, np.diag([0.5, 0.025]) / 7)
    assert table(run(None, settings).folder / "surface.csv")["heat"] == pytest.approx(3.5 * mu / 0.9, rel=1e-3)


@pytest.mark.long
@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize(
    "more",
    [
        {"Mesh/Mapping": WARP_2D, "Adaptation/Levels": 2, "Adaptation/Region": "x^2 + y^2 < 0.2 ? 2 : 0"},
        {"Mesh/Mapping": "x - 0.8*sin(pi*x)/pi; y", "Time/Local steps": "true"},
        {**box((3, 3, 3)), "Mesh/Mapping": WARP_3D, "Initial condition/v_z": "cos(pi*x)", "Output/Probes": "0, 0, 0.1"},
    ],
    ids=["hanging faces", "local steps", "3D"],
)
def test_it_conserves_and_dissipates_on_any_number_of_ranks(run, model, more):
    plain, settings = run(None, {**STIRRED, **more}), {**STIRRED, **more, "Turbulence/Model": model}
    one, three = run(None, settings), run(None, settings, 3)
    assert one.drift() < 1e-12 and difference(one.last(), three.last()) < 1e-10
    assert one.history["entropy"][-1] < plain.history["entropy"][-1]


def test_it_shortens_the_step_where_it_is_strong(run):
    rough = {**box((4, 4)), **flow("euler", "1", ("noise(x, y, 1)", "noise(x, y, 2)"), "10"), **NO_LIMITER}
    settings = {**rough, "Mesh/Cells": "4, 64", "Time/End": 1, "Time/Maximum steps": 1}
    plain, model = run(None, settings), run(None, {**settings, "Turbulence/Model": "wale"})
    assert model.history["dt"][-1] < 0.999 * plain.history["dt"][-1]


def test_identical_species_and_a_dye_leave_the_flow_as_it_is(run):
    settings = {**STIRRED, **NO_LIMITER, "Turbulence/Model": "vreman", "Equations/Viscosity": 1e-3}
    plain = run(None, settings).last()
    dyed = run(None, {**settings, "Equations/Tracers": "dye", "Initial condition/dye": "0.5 + 0.3*sin(pi*y)"}).last()
    density = settings.pop("Initial condition/rho")
    species = {
        "Equations/System": "gas mixture",
        "Equations/Gamma": "1.4, 1.4",
        "Equations/Gas constants": "1, 1",
        "Initial condition/rho_1": f"0.3*({density})",
        "Initial condition/rho_2": f"0.7*({density})",
        "Output/Fields": "rho",
    }
    for other in (dyed, run(None, {**settings, **species}).last()):
        assert difference(plain, {name: other[name] for name in plain}) < 1e-10


@pytest.mark.parametrize("is_mixture", [False, True])
def test_a_dye_or_a_species_spreads_at_the_turbulent_schmidt_number(run, is_mixture):
    # In a slow rotation about the origin, the curvature of a share makes it grow there.
    share, rotation = "(0.2 + 0.1*(x^2 + y^2))", np.array([[0, -0.1], [0.1, 0]])
    settings = {
        **box((4, 4), periodic=False),
        **flow("euler", "1", linear(rotation), "10 + 0.005*(x^2 + y^2)"),
        **{f"Boundary {side}/Type": "state" for side in SIDES[:4]},
        "Turbulence/Model": "vreman",
        "Time/End": 0.2,
        "Output/Probes": "0, 0",
    }
    more = {"Equations/Tracers": "Y_1", "Initial condition/Y_1": share}
    if is_mixture:
        del settings["Initial condition/rho"]
        more = {"Equations/System": "gas mixture", "Equations/Gamma": "1.4, 1.4", "Equations/Gas constants": "1, 1"}
        more.update(
            {"Initial condition/rho_1": share, "Initial condition/rho_2": f"1 - {share}", "Output/Fields": "Y_1"}
        )
    growth = expected("vreman", rotation, np.eye(2) / 8) / 0.9 * 0.4 * 0.2
    assert run(None, {**settings, **more}).last()["Y_1"] - 0.2 == pytest.approx(growth, rel=0.02)


@pytest.mark.parametrize(
    "prm, words", [("mhd/orszag_tang", "takes an eddy viscosity"), ("euler/sedov_sphere", "Axisymmetric")]
)
def test_what_takes_no_model_says_so(run, prm, words):
    run(case(prm), {"Turbulence/Model": "wale"}, code=2).says("Model", words)
