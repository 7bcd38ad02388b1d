"""States that the scheme is told to hold."""

import numpy as np
import pytest
from harness import box, case, flow, quick_only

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


def test_a_state_that_is_not_steady_is_refused(run):
    run(None, {**isothermal("euler"), "Equations/Gravity": "0, -1.9"}, 2, ["--check"], 2).says("no steady state", "m_y")
    run(None, {**isothermal("euler"), "Equilibrium/p": "1 + t"}, code=2).says("Equilibrium/p", "on t")
    run(None, {**isothermal("euler"), "Equilibrium/p": ""}, code=2).says("Equilibrium/p", "required")


ADAPTING = {"Adaptation/Levels": 1, "Adaptation/Region": "0.4 - abs(x - 3*t + 1)", "Adaptation/Interval": 4}


def falling(system, factor):
    """On 4 by 4 cells, in each of which the density and the pressure fall by that factor."""
    slope = 2 * np.log(factor)
    steep = {key: str(value).replace("-2*y", f"-{slope}*y") for key, value in isothermal(system).items()}
    settings = {**steep, "Equations/Gravity": f"0, -{slope}", "Mesh/Cells": "4, 4", "Output/Maxima": "speed = abs(v_y)"}
    if system == "ions":
        settings.update({"Equations/Electron pressure fraction": 0, "Output/Maxima": "speed = abs(v_y_1)"})
        settings.update({f"{section}/B_{a}": 0 for section in ("Initial condition", "Equilibrium") for a in "xz"})
    return settings


@pytest.mark.parametrize(
    "system, more", [("euler", {}), ("ions", {}), ("ions", ADAPTING), ("euler", {**ADAPTING, "Scheme/Degree": 2})]
)
def test_a_density_that_falls_tenfold_within_a_cell_is_held(run, system, more):
    result = run(None, {**falling(system, 10), **more, "Time/End": 0.5})
    assert result.history["speed"].max() < 1e-10 and result.summary["rejected_steps"] == 0


def test_one_that_falls_a_hundredfold_is_refused(run):
    run(None, falling("euler", 100), 2, code=2).says("factor of 100", "2 times as many cells")


STRATIFIED = {
    "box": {},
    "hanging": {"Adaptation/Levels": 1, "Adaptation/Region": "0.4 - abs(x)"},
    "curved": {"Mesh/Mapping": "x + 0.07*sin(pi*x)*sin(pi*y); y + 0.06*sin(pi*x)*sin(pi*y)"},
}


@pytest.mark.parametrize(
    "system, degree, mesh",
    quick_only([("euler", 3, "box"), ("euler", 3, "curved")], ["euler", "mhd"], [2, 3, 4], STRATIFIED),
)
def test_a_disturbance_of_a_stable_atmosphere_does_not_grow(run, system, degree, mesh):
    """For ten periods of buoyancy. A wave's speed grows as ρ^(−1/2) on its way up, which makes a factor of 25."""
    stirred = {"Initial condition/v_y": "1e-9*sin(3*pi*x)*cos(pi*y/2)", "Scheme/Degree": degree, "Time/End": 40}
    no_field = {f"{section}/B_{a}": 0 for section in ("Initial condition", "Equilibrium") for a in "xz"}
    settings = {**falling(system, 5), **STRATIFIED[mesh], **stirred, **(no_field if system == "mhd" else {})}
    assert run(None, settings).history["speed"].max() < 25e-9


@pytest.mark.parametrize("system", ["euler", "mhd"])
def test_without_it_a_coarse_atmosphere_is_not_taken_for_a_shock(run, system):
    """20 km of air on six cells."""
    air = {"Equations/System": system, "Equations/Gas constant": 287, "Equations/Gravity": "0, -9.81"}
    mesh = {**box((1, 6), False), "Mesh/Lower corner": "0, 0", "Mesh/Upper corner": "5e3, 2e4"}
    state = {"Initial condition/T": 250, "Initial condition/p": "1e5*exp(-9.81*y/287/250)"}
    settings = {**air, **mesh, **state, "Time/End": 2e4, "Output/Maxima": "change = abs(T/250 - 1)"}
    history = run(None, settings).history
    assert history["max_alpha"].max() == 0 and history["change"].max() < 1e-3


@pytest.mark.parametrize("heating", [1, 1e-3])
def test_a_weak_source_that_it_would_cancel_is_refused(run, heating):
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
    run(None, {**settings, "Source/E": heating}, 2, ["--check"], 2).says("Source/E", "t > 0")
    # As the message advises.
    integrals = {"Output/Integrals": "one = 1; height = rho*x"}
    result = run(None, {**settings, "Source/E": f"t > 0 ? {heating} : 0", **integrals})
    history = result.history
    gain = (np.diff(history["total_E"][[0, -1]]) + 9.81 * np.diff(history["height"][[0, -1]]))[0] / history["one"][0]
    assert result.err == "" and gain == pytest.approx(60 * heating, rel=0.01)


def held(**state):
    return {f"{part}/{name}": value for part in ("Initial condition", "Equilibrium") for name, value in state.items()}


REST = isothermal("euler")
WEIGHTLESS = {**REST, **held(rho=1, p=1), "Equations/Gravity": "0, 0"}
VISCOUS = {**WEIGHTLESS, "Equations/Viscosity": 1e-3, **{f"Boundary {s}/Type": "no slip" for s in ("top", "bottom")}}
POISEUILLE = {**VISCOUS, **held(v_x="0.1*(1 - y^2)"), "Source/m_x": 2e-4}
POISEUILLE["Source/E"] = "2e-4*v_x - 1e-3*(0.2*y)^2"
BENT = {"Mesh/Mapping": "x + 0.1*sin(pi*x)*sin(pi*y); y + 0.1*sin(pi*x)*(1 - y)"}
SWIRL = "exp((1 - 36*(x^2 + y^2))/2)"


TROPOPAUSE = {key: value for key, value in REST.items() if not key.endswith("/rho")}
TROPOPAUSE.update(held(T="max(1.3 - y, 1)", p="y < 0.3 ? (1.3 - y)^2 : exp(0.6 - 2*y)"))


def layers(y):
    """A heavy gas under a light one."""
    return {**REST, **held(rho=f"y < {y} ? 3 : 1", p=f"10 - (y < {y} ? 6 : 2)*(y - {y})")}


@pytest.mark.parametrize(
    "settings, words",
    [
        ({**REST, "Equations/Gravity": "1e-5, -2"}, "its m_x"),
        ({**REST, **BENT, "Equations/Gravity": "0, -1.98", "Scheme/Degree": 1}, "its m_y"),
        ({**REST, "Source/m_y": 1e-5}, "Source/m_y"),
        ({**WEIGHTLESS, "Source/E": "1e-4*sin(2*pi*x)"}, "Source/E"),
        ({**POISEUILLE, "Source/m_x": 2.1e-4}, "Source/m_x"),
        ({**POISEUILLE, "Source/m_x": 0, "Source/E": 0, "Time/End": 100}, "its m_x"),
        ({**REST, **held(rho="exp(-2*y)*(1 - 0.007*exp(-50*(x^2 + y^2)))"), "Mesh/Cells": "8, 8"}, "its m_y"),
        ({**WEIGHTLESS, **held(p="y < 0 ? 1 : 1.001")}, "its m_y"),
        ({**VISCOUS, "Boundary top/v_x": 1e-3}, "its m_x"),
        ({**VISCOUS, "Boundary top/Temperature": 1.001}, "its E"),
        ({**WEIGHTLESS, "Boundary top/Type": "state", "Boundary top/v_y": -1e-4}, "its rho"),
        ({**VISCOUS, **held(rho="1/(2 + y)"), "Time/End": 10}, "its E"),
    ],
    ids="tilted curved weak odd part drag bubble jump lid heated inflow conduction".split(),
)
def test_what_it_would_cancel_is_refused(run, settings, words):
    run(None, settings, options=["--check"], code=2).says("Equilibrium", words)


@pytest.mark.parametrize(
    "settings",
    [
        {**REST, **BENT, "Scheme/Degree": 1, "Mesh/Cells": "3, 3"},
        {**REST, **held(rho="exp(-2*y)", p="1.0003*exp(-2*y)")},
        {**REST, "Equations/Gravity": "0, 0", "Source/m_y": "-2*rho", "Source/E": "-2*rho*v_y", "Mesh/Cells": "1, 1"},
        {**layers(0), "Scheme/Face flux": "rusanov"},
        layers(0.025),
        layers(0.23),
        TROPOPAUSE,
        POISEUILLE,
        {
            **box((5, 5)),
            **flow("euler"),
            **held(rho=1, v_x=f"-2*y*{SWIRL}", v_y=f"2*x*{SWIRL}", p=f"1 - {SWIRL}^2/18"),
            "Time/End": 2,
        },
    ],
    ids="coarse rounded source on_face near_face in_cell tropopause poiseuille vortex".split(),
)
def test_a_true_equilibrium_is_held_however_coarse_the_mesh(run, settings):
    result = run(None, {**settings, "Output/History interval": 1, "Time/Maximum steps": 20})
    assert result.history["residual"][1:].max() < 1e-11


def test_a_rotating_gas_is_judged_in_a_ring_of_straight_faces(run, tmp_path):
    n, mesh = 24, tmp_path / "ring.su2"
    points = [radius * np.exp(2j * np.pi * i / n) for radius in (1, 1.3, 1.6, 2) for i in range(n)]
    edges = [(k * n + i, k * n + (i + 1) % n) for k in range(4) for i in range(n)]
    lines = ["NDIME= 2", f"NELEM= {3 * n}", *(f"9 {a} {a + n} {b + n} {b}" for a, b in edges[:-n])]
    lines += [f"NPOIN= {4 * n}", *(f"{point.real} {point.imag}" for point in points)]
    lines += ["NMARK= 1", "MARKER_TAG= walls", f"MARKER_ELEMS= {2 * n}"]
    mesh.write_text("\n".join([*lines, *(f"3 {a} {b}" for a, b in edges[:n] + edges[-n:]), ""]))
    settings = {"Equations/System": "euler", "Mesh/File": mesh, "Boundary walls/Type": "wall", "Time/End": 0.05}
    settings.update({"Adaptation/Levels": 1, "Adaptation/Region": "x"})
    settings.update(held(rho=1, v_x="-y", v_y="x", p="1 + (x^2 + y^2)/2"))
    assert run(None, settings, 2).history["residual"][-1] < 1e-11
    run(None, {**settings, **held(p="1")}, code=2).says("no steady state")


def test_a_wall_that_starts_after_the_equilibrium_drives_the_flow(run):
    settings = {**VISCOUS, "Boundary top/v_x": "t > 0 ? 1e-3 : 0"}
    plain = {key: value for key, value in settings.items() if not key.startswith("Equilibrium")}
    momentum = run(None, settings).history["total_m_x"][-1]
    assert momentum > 1e-5 and momentum == pytest.approx(run(None, plain).history["total_m_x"][-1], rel=1e-9)


@pytest.mark.parametrize("surface", [0.23, 0.025])
def test_a_jump_rests_while_its_cells_are_halved_and_merged(run, surface):
    everywhere = {**ADAPTING, "Adaptation/Region": "sin(30*t)", "Time/End": 0.5, "Output/Maxima": "speed = abs(v_y)"}
    history = run(None, {**layers(surface), **everywhere}).history
    assert history["speed"].max() < 1e-12 and np.ptp(history["cells"]) > 0 and history["captured"].min() > 0
