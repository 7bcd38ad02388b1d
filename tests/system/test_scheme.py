"""Conservation, accuracy and stability on uniform meshes."""

import numpy as np
import pytest
from harness import NO_LIMITER, REFERENCE, ROOT, SHARP, SYSTEMS, box, case, code_when_cut_off, difference, flow, table

BLAST = {"rho": "1 + 0.5*sin(pi*x)", "v": ("0.5", "-0.3"), "p": "x^2 + y^2 < 0.1 ? 100 : 1e-3"}


@pytest.mark.parametrize(
    "prm", sorted((ROOT / "parameters").glob("*/*.prm")), ids=lambda path: f"{path.parent.name}/{path.stem}"
)
def test_every_case_runs(run, prm):
    assert run(prm, {"Time/Maximum steps": 3}, code=code_when_cut_off(prm)).summary["steps"] == 3


@pytest.mark.parametrize("method", ["crkfr", "rkfr"])
def test_totals_hold_while_the_limiters_work(run, method):
    settings = {**box([9, 7]), **flow("euler", **BLAST), "Time/End": 0.1, "Scheme/Method": method, **SHARP}
    result = run(None, settings, ranks=2)
    assert result.drift() < 1e-12
    assert result.history["max_alpha"].max() == 0.5
    run(None, {**settings, "Limiter/Positivity": "false"}, code=3)


def test_a_rejected_step_costs_one_exchange(run):
    summary = run(case("euler/sod"), {"Time/CFL": 30, "Time/Maximum steps": 10}).summary
    assert summary["rejected_steps"] > 0
    assert summary["face_exchanges"] == summary["steps"] + summary["rejected_steps"]


@pytest.mark.parametrize("system", SYSTEMS)
@pytest.mark.parametrize("tableau, stages", [("rk2", 2), ("rk3", 3)])
def test_rkfr_exchanges_once_a_stage_and_agrees_with_crkfr(run, system, tableau, stages):
    settings = {
        **box([6, 6]),
        **flow(system, "1 + 0.1*sin(pi*x)", ("0.3", "0.1*sin(pi*y)")),
        "Time/End": 0.1,
        "Time/CFL": 0.4,
        "Scheme/Tableau": tableau,
        "Output/Probes": "0.1, 0.2; -0.6, 0.9",
    }
    baseline = run(None, {**settings, "Scheme/Method": "rkfr"})
    assert baseline.summary["face_exchanges"] == stages * baseline.summary["steps"]
    assert difference(baseline.last(), run(None, settings).last()) < 1e-4


@pytest.mark.parametrize("cells, ranks", [((1, 1), 1), ((1, 1), 3), ((2, 1), 3), ((2, 2), 2), ((1, 3), 2), ((3, 3), 1)])
def test_tiny_meshes_equal_a_tiling_of_themselves(run, cells, ranks):
    state = flow("euler", "1 + 0.3*sin(pi*(x - y) + 1)", ("0.4", "0.2*sin(pi*x)"), "1 + 0.2*cos(pi*y)")
    settings = {**box(cells), **state, "Time/End": 0.3, "Output/Probes": "0.13, 0.27; -0.6, 0.9"}
    tiled = {**settings, "Mesh/Upper corner": "7, 7", "Mesh/Cells": f"{4 * cells[0]}, {4 * cells[1]}"}
    assert difference(run(None, settings, ranks).last(), run(None, tiled).last()) < 1e-12


def test_the_order_on_the_vortex(run):
    # With Rusanov's flux the vortex has only the order N + ½ that theory guarantees.
    assert run.orders(case("euler/vortex"), {"Time/End": 1}, "rho")[-1] >= 3.4


@pytest.mark.parametrize("degree", [1, 2, 3])
def test_the_orders_with_a_product(run, degree):
    settings = {"Mesh/Cells": "16, 16", "Scheme/Degree": degree, "Time/End": 0.25}
    assert run.orders(case("multi_ion/manufactured"), settings, "rho_1")[-1] >= degree + 0.7
    assert run.orders(case("mhd/alfven_wave"), settings, "B_z")[-1] >= degree + 0.7


@pytest.mark.long
def test_each_degree_is_better_than_the_last(run):
    settings = {
        "Mesh/Cells": "4, 4",
        "Time/End": 0.2,
        "Scheme/Tableau": "rk4",
        "Time/CFL": 0.3,
        "Scheme/Entropy guard": "false",
    }
    errors = np.array(
        [
            run(case("euler/density_wave"), {**settings, "Scheme/Degree": degree}).largest_error()
            for degree in range(1, 8)
        ]
    )
    assert np.all(errors[1:] < errors[:-1] / 2.5)


def test_mhd_without_a_field_is_euler(run):
    # Without cleaning, whose speed would enter the dissipation.
    euler = table(REFERENCE / "euler-ec.csv")
    mhd = run(REFERENCE / "euler-ec.prm", {"Equations/System": "mhd", "Equations/Cleaning factor": 0}).last()
    assert difference({name: mhd[name] for name in euler}, euler) < 1e-12


@pytest.mark.parametrize("system", ["mhd", "ions"])
def test_a_magnetised_stream_at_mach_10_stays_bounded(run, system):
    ripple = "1e-3*sin(3*pi*x)*sin(2*pi*y)"
    state = flow(system, f"1 + {ripple}", ("10*sqrt(1.4)", ripple), "1", (f"0.3 + {ripple}", "0.2", "0.1"))
    history = run(None, {**box([8, 8]), **state, **NO_LIMITER, "Time/End": 2}).history
    assert history["step"][-1] > 700
    assert history["min_p"].min() > 0.95 * history["min_p"][0]
    assert history["div_B_max"][-1] < 2 * history["div_B_max"][0]


def test_the_history_holds_known_integrals(run):
    state = flow("mhd", "2", ("3", "0"), "5", ("x", "2*y", "7"))
    row = {
        name: column[0] for name, column in run(None, {**box([3, 2], False), **state, "Time/End": 0}).history.items()
    }
    expected = {
        "total_rho": 8,
        "total_m_x": 24,
        "kinetic_energy": 36,
        "min_rho": 2,
        "min_p": 5,
        "div_B_l2": 3,
        "div_B_max": 3,
        "entropy": -8 * (np.log(5) - 1.4 * np.log(2)) / 0.4,
        "cells": 6,
    }
    assert {name: row[name] for name in expected} == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("system, suffix", [("euler", ""), ("mhd", ""), ("ions", "_2")])
def test_gravity_gives_a_free_fall(run, system, suffix):
    settings = {
        **box([2, 2]),
        **flow(system),
        "Equations/Gravity": "0.5, -2",
        "Time/End": 0.3,
        "Output/Probes": "0.2, 0.2",
    }
    result = run(None, settings)
    assert [result.last()[f"v_{axis}{suffix}"][0] for axis in "xy"] == pytest.approx([0.15, -0.6], abs=1e-13)
    assert np.ptp(result.probes[f"p{suffix}"]) < 1e-13


def test_blending_leaves_a_source_whole(run):
    settings = {**box([7, 7]), **flow("euler", **BLAST), "Source/rho": "2 + sin(pi*x)", "Time/End": 0.05, **SHARP}
    mass = run(None, settings).history["total_rho"]
    assert mass[-1] - mass[0] == pytest.approx(2 * 4 * 0.05, abs=1e-12)


def test_the_shear_rotation(run):
    assert run.orders(case("shear_shallow_water/rotation"), {}, "E_xx")[-1] >= 3.9


def dam_break_depth(speed, g=9.81, left=0.02, right=0.01, stress=1e-4):
    """The exact depth at x/t: a fan, a contact, and a shock that conserves mass, momentum and the total energy."""
    fan_h = np.linspace(left, right, 100001)
    fan_stress = stress * (fan_h / left) ** 2
    c = np.sqrt(g * fan_h + 3 * fan_stress)
    fan_v = np.cumsum(c / fan_h) * (fan_h[0] - fan_h[1])
    h, ahead = np.linspace(1.001 * right, 1.8 * right, 100001), g * right**2 / 2 + right * stress
    # Hugoniot's relation, with the inner energy (P + gh)/2 and the pressure gh^2/2 + hP, is linear in P.
    squeeze = 1 / right - 1 / h
    pressure = g * h**2 / 2 + h * (stress + g * (right - h) + (ahead + g * h**2 / 2) * squeeze) / (1 - h * squeeze)
    v = np.sqrt((pressure - ahead) * squeeze)
    fan_pressure = np.interp(v, fan_v, g * fan_h**2 / 2 + fan_h * fan_stress)
    k = np.argmin(np.abs(pressure - fan_pressure))
    behind = np.where(speed < h[k] * v[k] / (h[k] - right), h[k], right)
    return np.where(speed < v[k], np.interp(speed, (fan_v - c)[fan_v < v[k]], fan_h[fan_v < v[k]]), behind)


def test_the_dam_break(run):
    line = run(case("shear_shallow_water/dam_break")).last("line")
    plateau = (line["x"] > 0.42) & (line["x"] < 0.54)
    assert line["h"][plateau] == pytest.approx(0.0146, rel=0.01)
    assert line["v_x"][plateau] == pytest.approx(0.130, rel=0.02)

    speed = (line["x"] - 0.5) / 0.5
    exact = dam_break_depth(speed)
    behind = (line["x"] > 0.6) & (line["x"] < 0.69)
    assert line["h"][plateau] == pytest.approx(exact[plateau], rel=0.004)
    assert line["h"][behind] == pytest.approx(exact[behind], rel=0.003)
    assert speed[line["h"] > 0.012][-1] == pytest.approx(speed[exact > 0.012][-1], rel=0.006)
    # A smooth wave carries P_xx/h^2 and P_yy unchanged.
    fan = (speed > -0.42) & (speed < -0.27)
    assert line["P_xx"][fan] / line["h"][fan] ** 2 == pytest.approx(1e-4 / 0.02**2, rel=0.02)
    assert line["P_yy"][fan] == pytest.approx(1e-4, rel=1e-3) and np.ptp(line["h"][fan]) > 0.003


@pytest.mark.long
def test_a_dam_at_an_angle_has_the_exact_shock(run):
    across = "0.8*x + 0.6*y"
    settings = {**box((60, 60), False), **flow("shear"), "Time/End": 1, "Output/Line": "0, 0; 0.4, 0.3"}
    state = {"h": f"{across} < 0 ? 0.02 : 0.01", "P_xx": 1e-4, "P_xy": 0, "P_yy": 1e-4}
    line = run(None, {**settings, **{f"Initial condition/{key}": value for key, value in state.items()}}).last("line")
    speed = np.hypot(line["x"], line["y"])
    behind, exact = (speed > 0.25) & (speed < 0.38), dam_break_depth(speed)
    stress = 0.64 * line["P_xx"] + 0.96 * line["P_xy"] + 0.36 * line["P_yy"]
    assert line["h"][behind].mean() == pytest.approx(0.0141772, rel=0.003)
    assert stress[behind].mean() == pytest.approx(4.55e-3, rel=0.1)
    assert speed[line["h"] > 0.012][-1] == pytest.approx(speed[exact > 0.012][-1], rel=0.01)
