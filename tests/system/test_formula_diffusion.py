"""Systems as formulas that diffuse, or whose flux is not convex."""

import numpy as np
import pytest
from harness import WARP_2D, box, case, difference, flow, long

HEAT = {"Equations/System": "formulas", "System/Conserved": "u", "System/Flux": "u = 0", "System/Wave speed": 0}


def scalar(flux, speed):
    return {**HEAT, "System/Flux": f"u = {flux}", "System/Wave speed": speed}


@pytest.mark.parametrize("degree", [2, 3, long(4)])
def test_viscous_burgers_has_full_order(run, degree):
    settings = {**scalar("u^2/2*n_x", "abs(u*n_x)"), "System/Diffusive flux": "u = 0.05*dot(grad(u), n)", **box([16])}
    settings.update({"Mesh/Periodic": "none", "Boundary left/Type": "state", "Boundary right/Type": "state"})
    front = {"Initial condition/u": "0.5 - 0.5*tanh((x - 0.5*t)/0.2)", "Initial condition/Exact": "true"}
    assert run.orders(None, {**settings, **front, "Scheme/Degree": degree, "Time/End": 0.25}, "u")[0] > degree + 0.7


@pytest.mark.parametrize(
    "mesh", [{}, long({"Mesh/Mapping": WARP_2D, "Adaptation/Levels": 1, "Adaptation/Region": "x"})]
)
def test_navier_stokes_as_formulas_is_the_built_in_system(run, mesh):
    stress = (
        "a = grad(v_x); b = grad(v_y); swell = 2/3*div(v);"
        "stress = 0.01*(vector(dot(a, n), dot(b, n)) + a*n_x + b*n_y - swell*n);"
        "m = stress; E = dot(v, stress) + 0.01*3.5/0.72*dot(grad(p/rho), n)"
    )
    state = flow("euler", "1 + 0.2*sin(pi*x)", ("0.3*sin(pi*y)", "0.2*cos(pi*x)"), "1 + 0.1*cos(pi*(x + y))")
    common = {**box((8, 8)), **state, **mesh, "Time/End": 0.3, "Scheme/Face flux": "rusanov"}
    common.update({"Output/Probes": "0.1, 0.2; -0.6, 0.7", "Limiter/Shock capturing": "none"})
    own = run(case("formulas/euler"), {**common, "Equations/System": "formulas", "System/Diffusive flux": stress})
    assert difference(own.last(), run(None, {**common, "Equations/Viscosity": 0.01}).last()) < 1e-10


def test_heat_goes_round_a_ring_and_hardly_across(run):
    field = {"System/Given": "b_x = -y/r; b_y = x/r", "System/Diffusive flux": "u = 0.01*dot(b, grad(u))*dot(b, n)"}
    ring = {"Initial condition/u": "1 + exp(-((r - 0.6)/0.15)^2)*(1 + x/r*exp(-0.01*t/r^2))"}
    settings = {**HEAT, **field, **ring, **box((24, 24), False), "Definitions": "r = sqrt(x^2 + y^2) + 1e-30"}
    result = run(None, {**settings, "Initial condition/Exact": "true", "Time/End": 10})
    assert result.summary["errors"]["u"]["linf"] < 3e-3 and result.drift(["u"]) < 1e-12


@pytest.mark.parametrize("time", [{"Time/End": 60}, {"Time/End": 1, "Time/Steady": "true"}], ids=["marched", "steady"])
def test_walls_hold_a_value_and_a_flux(run, time):
    settings = {**HEAT, **box([3], False), "System/Diffusive flux": "u = 0.5*dot(grad(u), n)", "Initial condition/u": 2}
    walls = {"Boundary left/u": 2, "Boundary right/Flux of u": 1, "Output/Probes": "-0.3; 0.9"}
    assert run(None, {**settings, **walls, **time}).last()["u"] == pytest.approx([3.4, 5.8], abs=1e-6)


@pytest.mark.parametrize(
    "flux, words",
    [
        ("-dot(grad(u), n)", "anti-diffuses"),
        ("norm(grad(u))*n_x", "not linear in the gradients"),
        ("dot(grad(u), n) + u*n_x", "without a gradient"),
        ("dot(grad(u), vector(1, 1))", "not linear in the normal"),
    ],
)
def test_what_is_no_diffusion_is_refused(run, flux, words):
    settings = {**HEAT, **box([4]), "System/Diffusive flux": f"u = {flux}", "Initial condition/u": 1, "Time/End": 1}
    run(None, settings, code=2).says("Diffusive flux", words)


def test_buckley_and_leveretts_fan_reaches_the_tangent(run):
    settings = {**scalar("u^2/(u^2 + (1 - u)^2/4)*n_x", "2.34*abs(n_x)"), **box([400]), "Mesh/Periodic": "none"}
    settings.update({f"Boundary {side}/Type": "outflow" for side in ("left", "right")})
    line = run(None, {**settings, "Initial condition/u": "x < 0", "Time/End": 0.4, "Output/Line": "0; 1"}).last("line")
    # The shock joins u = 1/sqrt(5) to 0, at the speed (1 + sqrt(5))/2.
    assert np.interp(0.61, line["x"], line["u"]) == pytest.approx(0.461, abs=0.002)
    assert line["x"][line["u"] > 0.2].max() == pytest.approx(0.2 * (1 + 5**0.5), abs=0.002)


def kpp_by_rusanov(cells=400):
    """A monotone scheme, which converges to the entropy solution."""
    centres = (np.arange(cells) + 0.5) * 4 / cells - 2
    u = np.where(np.hypot(centres[:, None], centres - 0.5) < 1, 3.5 * np.pi, np.pi / 4)
    for _ in range(cells):
        fluxes = [f + np.roll(f, -1, d) + u - np.roll(u, -1, d) for d, f in enumerate((np.sin(u), np.cos(u)))]
        u = u - sum(flux - np.roll(flux, 1, d) for d, flux in enumerate(fluxes)) / 8
    return centres, u


@pytest.mark.long
def test_the_rotating_wave_has_one_spiral(run):
    centres, exact = kpp_by_rusanov()
    settings = {**scalar("sin(u)*n_x + cos(u)*n_y", 1), **box((50, 50)), "Time/End": 1}
    settings.update({"Mesh/Lower corner": "-2, -2", "Mesh/Upper corner": "2, 2"})
    settings["Initial condition/u"] = "x^2 + (y - 0.5)^2 < 1 ? 3.5*pi : pi/4"
    settings["Output/Probes"] = "; ".join(f"{x}, {y}" for x in centres[5::10] for y in centres[5::10])
    u = run(None, settings).last()["u"]
    assert np.mean(np.abs(u - exact[5::10, 5::10].ravel())) < 0.15
    # The polynomials beside the shock ripple by up to 2% of the jump.
    assert np.abs(u - 15 * np.pi / 8).max() < 13 * np.pi / 8 + 0.2


SLOW = {**box([10]), "Initial condition/Exact": "true", "Time/End": 4}
STILL = {**HEAT, "System/Diffusive flux": "u = 1e-6*dot(grad(u), n)"}


@pytest.mark.parametrize(
    "system, solution",
    [
        ({**scalar("a*u*n_x", "abs(a*n_x)"), "System/Given": "a = sin(pi*t)"}, "sin(pi*(x - (1 - cos(pi*t))/pi))"),
        (
            {**HEAT, "System/Diffusive flux": "u = k*dot(grad(u), n)", "System/Given": "k = t < 1 ? 0 : 0.1"},
            "sin(pi*x)*exp(-0.1*pi^2*max(t - 1, 0))",
        ),
        ({**STILL, "Source/u": "100*cos(100*t)"}, "sin(100*t)"),
        ({**STILL, "Source/u": "1 < t < 1.001 ? 100 : 0"}, "min(max(100*(t - 1), 0), 0.1)"),
        ({**STILL, "Source/u": "2*u*(1 - u)"}, "1/(1 + 99*exp(-2*t))"),
    ],
    ids=["speed", "diffusivity", "swing", "pulse", "reaction"],
)
def test_the_step_follows_what_slow_waves_do_not_show(run, system, solution):
    assert run(None, {**SLOW, **system, "Initial condition/u": solution}).largest_error() < 1e-3


def test_waves_may_arise_from_rest(run):
    """Burgers' steady state under this source has u^2 = 4 sin^2(pi x/2)/pi."""
    settings = {**scalar("u^2/2*n_x", "abs(u*n_x)"), **box([20]), "Source/u": "sin(pi*x)", "Initial condition/u": 0}
    line = run(None, {**settings, "Time/End": 10, "Output/Line": "-0.9; 0.9"}).last("line")
    assert np.mean(np.abs(line["u"] - 2 * np.sin(np.pi / 2 * line["x"]) / np.pi**0.5)) < 1e-3


def test_heat_enters_a_medium_that_does_not_conduct_while_cold(run):
    """Marshak's wave for the diffusivity u has its front at 1.1428 sqrt(2t) (Polubarinova-Kochina, 1962)."""
    settings = {**HEAT, "System/Diffusive flux": "u = abs(u)*dot(grad(u), n)", **box([20], False), "Boundary left/u": 1}
    line = run(None, {**settings, "Initial condition/u": 0, "Time/End": 1, "Output/Line": "-1; 1"}).last("line")
    assert line["x"][np.argmax(line["u"] < 0.01)] + 1 == pytest.approx(1.1428 * 2**0.5, abs=0.03)
