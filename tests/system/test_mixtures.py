"""Mixtures of ideal gases."""

import numpy as np
import pytest
import riemann
from harness import NO_LIMITER, SHARP, WARP_2D, box, case, difference, flow, long

import crkfr

TWO = {"Equations/System": "gas mixture", "Equations/Gamma": "5/3, 1.4", "Equations/Gas constants": "7, 1"}
THREE = {**TWO, "Equations/Gamma": "5/3, 1.4, 1.1", "Equations/Gas constants": "7, 1, 0.2"}
LEAST = {"Output/Minima": "low = min(rho_1, rho_2)", "Output/History interval": 1}
PROBES = {"Output/Probes": "0.1, 0.2; -0.55, 0.3; 0.9, -0.9"}


def initial(**values):
    return {f"Initial condition/{name}": value for name, value in values.items()}


@pytest.mark.parametrize("share", [0.3, 0])
@pytest.mark.parametrize("viscosity", [0, "0.003*T^0.7"])
def test_identical_species_give_eulers_result(run, share, viscosity):
    rho, p = "(1 + 0.3*sin(pi*x))", "x^2 + y^2 < 0.2 ? 5 : 1"
    shared = {**box((7, 6), False), **PROBES, **SHARP, "Equations/Viscosity": viscosity, "Time/End": 0.15}
    if viscosity:
        shared.update({"Boundary top/Type": "no slip", "Boundary top/Temperature": 0.6, "Boundary top/v_x": 0.3})
    gas = run(None, {**shared, **flow("euler", rho, p=p), "Equations/Gas constant": 2}).last()
    twins = {**TWO, "Equations/Gamma": "1.4, 1.4", "Equations/Gas constants": "2, 2", "Output/Fields": "rho"}
    mixed = run(None, {**shared, **twins, **initial(rho_1=f"{share}*{rho}", rho_2=f"{1 - share}*{rho}", p=p)}).last()
    assert difference(gas, {name: mixed[name] for name in gas}) < 1e-10


HELIUM_AND_AIR = (1e6 / (2077 * 293), 0, 1e6, 5 / 3), (1e5 / (287 * 293), 0, 1e5, 1.4)


def errors_of_pressure_around_contact(line):
    v, p = riemann.star(*HELIUM_AND_AIR)
    return line["p"][np.abs(line["x"] - 0.5 - 4e-4 * v) < 0.05] / p - 1


def test_the_helium_tubes_pressure_is_level_across_its_contact(run):
    assert np.abs(errors_of_pressure_around_contact(run(case("gas_mixture/helium_tube")).last("line"))).max() < 0.01


def test_the_helium_tube_matches_its_exact_solution(run):
    result = run(case("gas_mixture/helium_tube"), LEAST)
    line = result.last("line")
    exact = riemann.density((line["x"] - 0.5) / 4e-4, *HELIUM_AND_AIR)
    assert np.mean(np.abs(line["rho"] - exact)) < 0.02 * exact.mean()
    assert np.mean(np.abs(errors_of_pressure_around_contact(line))) < 0.01
    assert result.history["low"].min() > -1e-12 and result.drift(["rho_1", "rho_2", "E"]) < 1e-12


@pytest.mark.long
@pytest.mark.parametrize(
    "more, ranks",
    [({"Time/Local steps": "true"}, 2), ({"Mesh/Mapping": WARP_2D, "Equations/Viscosity": 0.002}, 1)],
    ids=["local steps", "viscous"],
)
def test_three_species_stay_positive_and_keep_their_totals(run, more, ranks):
    gases = initial(rho_1="x < -0.3 ? 0.2 : 0", rho_2="x < -0.3 || y > 0.2 ? 0 : 1")
    gases.update(initial(rho_3="x >= -0.3 && y > 0.2 ? 5 : 0"))
    blast = {**box((8, 8), False), **initial(p="x^2 + y^2 < 0.1 ? 20 : 1"), "Adaptation/Levels": 1, "Time/End": 0.25}
    least = {**LEAST, "Output/Minima": "low = min(rho_1, min(rho_2, rho_3))"}
    result = run(None, {**THREE, **gases, **blast, **least, **more}, ranks)
    assert result.history["low"].min() > -1e-12 and result.drift(["rho_1", "rho_2", "rho_3", "rho", "E"]) < 1e-12


@pytest.mark.parametrize("constants, crossings", [((287, 2077), 1), long((287, 2077), 10), long((287, 2077, 189), 10)])
def test_a_drifting_slab_keeps_its_temperature(run, constants, crossings):
    shares = ["0.2 < x < 0.7", "x < 0.2 || x > 0.7"] if len(constants) == 2 else ["0.2 < x < 0.7", "x < 0.2", "x > 0.7"]
    state = {f"rho_{k + 1}": f"({share})*1e5/(290*{R})" for k, (share, R) in enumerate(zip(shares, constants))}
    gases = {"Gamma": ("1.4", "5/3", "1.3")[: len(constants)], "Gas constants": map(str, constants)}
    settings = {**TWO, **{f"Equations/{key}": ", ".join(values) for key, values in gases.items()}}
    settings.update({"Mesh/Lower corner": 0, "Mesh/Upper corner": 1, "Mesh/Cells": 50, "Mesh/Periodic": "x"})
    settings.update({"Time/End": crossings / 300, "Output/Maxima": "off = max(abs(T/290 - 1), abs(p/1e5 - 1))"})
    assert run(None, {**settings, **initial(**state, v_x=300, p=1e5)}).history["off"].max() < 0.01


def test_a_front_does_not_amplify_rounding(run):
    tube = case("gas_mixture/helium_tube")
    nudged = run(tube, {"Initial condition/T": "293*(1 + 1e-15)"}).last("line")
    assert run(tube).last("line")["p"] == pytest.approx(nudged["p"], rel=1e-10)


def test_a_smooth_change_of_the_gas_converges_at_full_order(run):
    wave = initial(rho_1="0.3 + 0.2*sin(pi*(x + y - t))", rho_2="1 + 0.5*cos(pi*(x - t))", v_x=1, p=1, Exact="true")
    assert run.orders(None, {**TWO, **box((8, 8)), **wave, "Time/End": 0.3}, "rho_1")[0] > 3.6


def test_the_entropy_guard_lets_no_entropy_appear(run):
    swirl = initial(rho_1="0.3 + 0.2*sin(pi*x)", rho_2="1 + 0.5*cos(pi*y)", v_x="sin(pi*y)", v_y="sin(pi*x)", p=2)
    guard = {"Scheme/Entropy guard": "true", "Output/History interval": 1, "Time/End": 1}
    history = run(None, {**TWO, **box((4, 4)), **swirl, **NO_LIMITER, **guard}).history
    assert np.diff(history["entropy"]).max() < 1e-12 and history["min_p"].min() < 2


def test_species_diffuse_with_their_enthalpy(run):
    """With one R and two heat capacities, only that keeps the temperature even."""
    wave = "0.4*sin(pi*x)*exp(-0.04*pi^2*t)"
    gases = {**TWO, "Equations/Gas constants": "1, 1", "Equations/Viscosity": 0.02, "Equations/Schmidt number": 0.5}
    state = initial(rho_1=f"0.5 + {wave}", rho_2=f"0.5 - {wave}", T=3, Exact="true")
    result = run(None, {**gases, **box((16, 2)), **state, "Time/End": 1, "Output/Maxima": "off = abs(T - 3)"})
    assert result.largest_error() < 1e-4 and result.history["off"].max() < 1e-5


def test_a_stiff_reaction_turns_one_species_into_the_other(run):
    rate = "5e3*rho_1*T"
    reaction = {"Source/rho_1": f"-{rate}", "Source/rho_2": rate, "Source/Stiff": "true", "Scheme/Tableau": "imex2"}
    gas = {**TWO, **box((2, 2)), **initial(rho_1=1, T=2), **PROBES, "Output/Fields": "T; Y_2", "Time/End": 0.5}
    probes = run(None, {**gas, **reaction}).last()
    # The energy stays, and the heat capacity falls from 10.5 to 2.5.
    assert probes["Y_2"] == pytest.approx(1, abs=1e-9) and probes["T"] == pytest.approx(2 * 10.5 / 2.5, rel=1e-8)


def test_a_resumed_run_is_the_unbroken_one_and_python_reads_it(run):
    tube = case("gas_mixture/helium_tube")
    settings = {"Checkpoint/Interval": 2e-4, "Output/Interval": 2e-4, "Output/VTU": "true", "Output/Probes": 0.66}
    whole, half = run(tube, settings), run(tube, {**settings, "Time/End": 2e-4})
    assert difference(whole.last(), run(tube, settings, 2, ["--resume"], folder=half.folder).last()) < 1e-6
    assert crkfr.Results(whole.folder).frame(-1).sample([[0.66, 0.005]])["p"][0] == pytest.approx(whole.last()["p"][0])


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"Equations/Gas constants": "1, 2, 3"}, ["Gas constants", "3 entries"]),
        ({"Equations/Gas constants": ""}, ["Gas constants", "required"]),
        ({"Initial condition/rho_2": "x - 0.7"}, ["'rho_2'", "negative"]),
        ({"Initial condition/rho_3": "1"}, ["rho_3", "'gas mixture'"]),
        ({"Initial condition/p": "1"}, ["p is given too"]),
        ({"Boundary left/Type": "pressure outlet"}, ["Boundary left/p", "required"]),
    ],
)
def test_a_mistake_is_named(run, settings, words):
    run(case("gas_mixture/helium_tube"), {"Initial condition/rho_1": 1, **settings}, code=2).says(*words)


def test_a_mixture_with_eddies_keeps_its_totals_while_the_mesh_adapts(run):
    """Its diffusive records are wider than its state, and pass through the mortars."""
    settings = {
        **box((6, 4)),
        "Equations/System": "gas mixture",
        "Equations/Gamma": "1.4, 1.67",
        "Equations/Gas constants": "1, 2",
        "Turbulence/Model": "vreman",
        "Initial condition/rho_1": "x < 0",
        "Initial condition/rho_2": "x >= 0",
        "Initial condition/p": "(x + 0.07)^2 + (y + 0.09)^2 < 0.083 ? 5 : 1",
        "Adaptation/Levels": 2,
        "Time/End": 0.05,
    }
    result = run(None, settings)
    assert result.drift() < 1e-12 and result.history["cells"].max() > 24
