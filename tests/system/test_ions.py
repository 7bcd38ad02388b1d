"""Multi-ion MHD against one-fluid MHD, exact motions and the conservation of energy."""

import numpy as np
import pytest
from harness import NO_LIMITER, WARP_2D, box, case, difference, flow, table

STRIP = {"Mesh/Lower corner": 0, "Mesh/Upper corner": 1}
PERIODIC = {**STRIP, "Mesh/Cells": 16, "Mesh/Periodic": "x"}


def identical(shares, rho="1", p="1", v_x="0", **field):
    """One fluid, as several ions."""
    settings = {
        "Equations/System": "multi-ion mhd",
        "Equations/Gamma": ", ".join(["5/3"] * len(shares)),
        "Equations/Charge to mass": ", ".join(["1"] * len(shares)),
        **{f"Initial condition/{name}": value for name, value in field.items()},
    }
    for k, share in enumerate(shares, 1):
        state = {"rho": f"{share}*({rho})", "p": f"{share}*({p})", "v_x": v_x}
        settings.update({f"Initial condition/{name}_{k}": value for name, value in state.items()})
    return settings


def behind_reflected_shock(p=0.01, gamma=5 / 3):
    """Density and pressure by Rankine and Hugoniot, where gas with rho = B = 1 runs at speed 1 into a wall."""

    def state(rho):
        speed = 1 / (rho - 1)
        pressure = p + (1 + speed) + (1 - rho**2) / 2
        before = gamma / (gamma - 1) * p + 1 + (1 + speed) ** 2 / 2
        return pressure, gamma / (gamma - 1) * pressure / rho + rho + speed**2 / 2 - before

    low, high = 1.5, 3
    for _ in range(50):
        middle = (low + high) / 2
        low, high = (middle, high) if state(middle)[1] * state(low)[1] > 0 else (low, middle)
    return low, state(low)[0]


@pytest.mark.parametrize(
    "shares, units",
    [((0.5, 0.5), (1, 1)), ((0.9, 0.1), (1, 1)), ((0.6, 0.3, 0.1), (1, 1)), ((1 - 1e-6, 1e-6), (1e-24, 1e6))],
)
def test_identical_ions_have_the_shock_of_one_fluid(run, shares, units):
    rho, v = units
    settings = {
        **identical(shares, rho, 0.01 * rho * v**2, -v, B_z=rho**0.5 * v),
        **STRIP,
        "Mesh/Cells": 100,
        "Boundary left/Type": "wall",
        "Boundary right/Type": "state",
        "Time/End": 0.4 / v,
        "Output/Line": "0.15; 0.28",
        "Output/Line points": 40,
    }
    line = run(None, settings).last("line")
    total = [sum(line[f"{name}_{k + 1}"].mean() for k in range(len(shares))) for name in ("rho", "p")]
    assert [total[0] / rho, total[1] / (rho * v**2)] == pytest.approx(behind_reflected_shock(), rel=0.005)


BLAST = {
    **box((8, 8)),
    **flow("ions", "1", ("0.3", "0.1*sin(pi*x)"), "x^2 + y^2 < 0.1 ? 10 : 0.1", ("0", "0", "1 + 0.5*sin(pi*y)"), 0.3),
    "Equations/Electron pressure fraction": 0,
    "Adaptation/Levels": 2,
    "Adaptation/Region": "0.3 - abs(x - 4*t + 0.4) - abs(y)",
    "Adaptation/Interval": 4,
    "Time/End": 0.12,
    "Output/Probes": "0.1, 0.2; -0.5, 0.4",
}


@pytest.mark.parametrize(
    "more",
    [
        {},
        {"Time/Local steps": "true", "Mesh/Mapping": WARP_2D},
        {"Scheme/Method": "rkfr", "Time/End": 0.03},
        {"Scheme/Entropy guard": "true", "Time/End": 0.03},
        {"Scheme/Tableau": "imex3", "Equations/Collision constants": "0, 5; 5, 0", "Time/End": 0.06},
    ],
    ids=["plain", "local", "rkfr", "guard", "imex"],
)
def test_the_total_energy_holds_through_shocks_on_an_adaptive_mesh(run, more):
    result = run(None, {**BLAST, **more}, 2)
    history = result.history
    assert result.summary["adaptations"] > 0 and history["max_alpha"].max() > 0.1
    assert np.ptp(history["total_E"]) < 1e-12 * history["total_E"][0]


def test_the_total_energy_is_that_of_the_ions_and_the_field(run):
    energy = " + ".join(f"p_{k}/({g} - 1) + rho_{k}*(v_x_{k}^2 + v_y_{k}^2)/2" for k, g in ((1, "5/3"), (2, 1.4)))
    settings = {**BLAST, "Adaptation/Levels": 0, "Output/Integrals": f"own = {energy} + B_z^2/2"}
    history = run(None, settings).history
    assert history["total_E"] == pytest.approx(history["own"], rel=1e-13)
    run(None, {**settings, "Output/Integrals": "total_E = 1"}, code=2).says("'total_E'", "taken")


def test_the_working_variable_is_in_no_result_and_a_run_resumes_without_it(run):
    settings = {**BLAST, "Adaptation/Levels": 1, "Checkpoint/Interval": 1, "Output/Interval": 0.06}
    whole = run(None, settings)
    folder = run(None, {**settings, "Time/End": 0.06}).folder
    assert difference(run(None, settings, options=["--resume"], folder=folder).last(), whole.last()) == 0
    assert len(whole.probes) == 3 + 14 and b'"values_per_cell":224' in (folder / "checkpoint.crkfr").read_bytes()
    again = run(None, {**settings, "Initial condition/From": folder, "Time/End": 0})
    assert again.history["total_E"][0] == pytest.approx(whole.history["total_E"][-1], rel=1e-13)


def test_a_source_of_the_field_heats_no_ion(run):
    # dB/dt = 1 changes each E by B dB/dt.
    sources = {"Source/B_z": 1, "Source/E_1": "B_z", "Source/E_2": "B_z"}
    for more in ({}, {"Scheme/Tableau": "imex3", "Source/Stiff": "true"}):
        settings = {**identical((0.7, 0.3), B_z=1), **PERIODIC, **sources, **more}
        settings |= {"Time/End": 0.5, "Output/Probes": 0.3}
        last = run(None, settings).last()
        assert [last["B_z"][0], last["p_1"][0], last["p_2"][0]] == pytest.approx([1.5, 0.7, 0.3], rel=1e-9)


def test_sound_with_hot_electrons_keeps_its_amplitude(run):
    settings = {
        **identical((0.5, 0.5), "1 + s", "1 + 5/3*s", "c*s"),
        **PERIODIC,
        **NO_LIMITER,
        "Definitions": "c = sqrt(5/3*2); s = 1e-6*sin(2*pi*(x - c*t))",
        "Equations/Electron pressure fraction": 1,
        "Time/End": 2,
        "Output/Maxima": "amplitude = abs(rho_1 + rho_2 - 1)",
    }
    assert run(None, settings).history["amplitude"] == pytest.approx(1e-6, rel=0.02)


def test_a_trace_ion_does_not_set_the_step(run):
    wave = {"v_x": "1e-4*sin(2*pi*x)", "B_z": 1}
    trace = run(None, {**identical((1 - 1e-6, 1e-6), **wave), **PERIODIC, "Time/End": 0.5, "Time/Maximum steps": 500})
    assert trace.summary["status"] == "finished" and trace.summary["steps"] < 400


def test_ions_gyrate_as_positive_charges_do(run):
    # The Lorentz force r_k (v_k - V) x B turns the drift w = v_1 - v_2 by dw/dt = (r_1 chi_2 + r_2 chi_1) w x B.
    r, rho, B_z = np.array([1, 0.5]), np.array([1, 0.8]), 2
    chi = r * rho / (r @ rho)
    angle = (r @ chi[::-1]) * B_z
    settings = {
        **box([2, 2]),
        **flow("ions", B=("0", "0", B_z)),
        "Initial condition/v_x_1": 0.1,
        "Time/End": 1,
        "Output/Probes": "0.3, 0.3",
    }
    last = run(None, settings).last()
    drift = [last[f"v_{axis}_1"][0] - last[f"v_{axis}_2"][0] for axis in "xy"]
    assert drift == pytest.approx([0.1 * np.cos(angle), -0.1 * np.sin(angle)], abs=1e-6)


def test_the_manufactured_solution_converges_in_every_variable(run):
    folder = run(case("multi_ion/manufactured"), {"Time/End": 0.25}, options=["--convergence", 3]).folder
    orders = [values[-1] for name, values in table(folder / "convergence.csv").items() if name.endswith("l2_order")]
    assert len(orders) == 14 and min(orders) > 3.6


@pytest.mark.long
def test_a_number_of_ions_that_is_not_built_in_is_compiled(run):
    """Splitting an ion into identical ones changes nothing."""
    wave = {"rho": "1 + 0.2*sin(2*pi*x)", "v_x": "0.3*cos(2*pi*x)", "B_x": 0.5, "B_z": "1 + 0.3*sin(2*pi*x)"}
    shared = {**PERIODIC, **NO_LIMITER, "Time/End": 0.05, "Output/Probes": 0.3}
    one, two = (run(None, {**identical(shares, **wave), **shared}) for shares in ((1,), (0.5, 0.5)))
    assert one.last()["rho_1"] == pytest.approx(2 * two.last()["rho_1"], rel=1e-4)
    assert one.history["total_E"] == pytest.approx(two.history["total_E"][0], rel=1e-9)
