"""Eddies at an inflow, as the nodes on that boundary see them."""

import numpy as np
import pytest
from harness import NO_LIMITER, box, difference, flow, long, table

STRESSES = {"xx": 4e-4, "yy": 2e-4, "zz": 1e-4, "xy": -1.5e-4, "xz": 0.5e-4, "yz": 0}

SMALL_EDDIES = {"Mesh/Cells": "8, 16", "Mesh/Upper corner": "0, 1", "Boundary left/Eddy length": 0.15}


def duct(mach, kind="state", dim=2):
    p, heating = 1 / (1.4 * mach**2), 1 + 0.2 * mach**2
    drive = {
        "state": {},
        "mass flow inlet": {"Mass flow": 2 * (dim - 1), "Total temperature": p * heating},
        "total inlet": {"Total pressure": p * heating**3.5, "Total temperature": p * heating},
    }[kind]
    inlet = {"Type": kind, "Eddy stresses": ", ".join(map(str, STRESSES.values())), "Eddy length": 0.5, **drive}
    return {
        **box((6,) * dim),
        **flow("euler", "1", ("1", "0"), str(p)),
        **NO_LIMITER,
        "Mesh/Periodic": "y" if dim == 2 else "y, z",
        **{f"Boundary left/{key}": value for key, value in inlet.items()},
        "Boundary right/Type": "state",
        "Scheme/Face flux": "contact",
    }


def at_inlet(run, settings, along, end):
    averaged = {"Output/Averages": "reynolds_stress", "Output/Average along": along, "Output/Average from": 2}
    result = run(None, {**settings, **averaged, "Time/End": end, "Output/History interval": 1000})
    return table(result.folder / "profiles.csv")


IN_A_DUCT = {
    **{f"Boundary {side}/Type": "wall" for side in ("bottom", "top")},
    **{"Mesh/Periodic": "none", "Boundary right/Type": "pressure outlet", "Boundary right/p": 1 / (1.4 * 0.3**2)},
}


@pytest.mark.parametrize(
    "mach, kind, dim, end, more",
    [
        (0.35, "state", 2, 30, SMALL_EDDIES),
        (0.35, "mass flow inlet", 2, 30, SMALL_EDDIES),
        (0.35, "mass flow inlet", 2, 30, {**SMALL_EDDIES, "Scheme/Face flux": "rusanov"}),
        long(2, "state", 3, 60, {}),
        long(0.1, "state", 2, 60, SMALL_EDDIES),
        long(0.3, "mass flow inlet", 2, 60, {**SMALL_EDDIES, **IN_A_DUCT}),
    ],
)
def test_the_gas_has_the_given_stresses(run, mach, kind, dim, end, more):
    profiles = at_inlet(run, {**duct(mach, kind, dim), **more}, "y" if dim == 2 else "y, z", end)
    assert profiles["mean_v_x"][0] == pytest.approx(1, abs=0.01)
    for name, stress in STRESSES.items():
        if f"reynolds_{name}" in profiles:
            size = abs(stress) if dim == 2 else np.sqrt(STRESSES[2 * name[0]] * STRESSES[2 * name[1]])
            assert profiles[f"reynolds_{name}"][0] == pytest.approx(stress, abs=0.1 * size)


@pytest.mark.parametrize("mach", [0.3, 0.38])
def test_eddies_as_large_as_the_duct_do_not_make_it_ring(run, mach):
    profiles = at_inlet(run, duct(mach), "y", 300)
    assert profiles["reynolds_xx"][0] == pytest.approx(STRESSES["xx"], rel=0.1)
    # Within a radius the pressure shares out the energy anew.
    energy = (profiles["reynolds_xx"] + profiles["reynolds_yy"])[profiles["x"] > -0.5]
    assert energy.max() < 1.1 * (STRESSES["xx"] + STRESSES["yy"])
    assert profiles["mean_v_x"] == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize(
    "settings, words",
    [
        (duct(0.3, "total inlet"), ["'total inlet'", "'mass flow inlet'"]),
        (duct(0.6), ["'left'", "t = 0,", "Mach 0.4"]),
        (duct(0.6, "mass flow inlet"), ["'left'", "t = 0,", "Mach 0.4"]),
        ({**duct(0.3), "Boundary left/v_x": "1 + min(t, 1)"}, ["'left'", "Eddy stresses"]),
        ({**duct(0.1), "Boundary left/Eddy length": 0.1}, ["'left'", "too small", "at least 2.7"]),
    ],
    ids=["total", "fast", "fast mass", "faster later", "coarse"],
)
@pytest.mark.parametrize("ranks", [1, 2])
def test_an_inflow_that_would_miss_the_stresses_is_refused(run, settings, words, ranks):
    run(None, {**settings, "Time/End": 5}, ranks, code=2).says(*words)


@pytest.mark.long
def test_stresses_and_sizes_may_vary_and_eddies_last_as_long_as_they_take_to_pass(run):
    varying = {
        "Boundary left/Eddy stresses": "1e-4*(1 - y^2), 0, 0, 0, 0, 0",
        "Boundary left/Eddy length": "0.6 + 0.2*y",
    }
    sampled = {
        "Output/Probes": "-1, -0.5; -1, 0.8",
        "Output/Probe rows": "history",
        "Output/History interval": 4,
        "Time/End": 1500,
    }
    probes = run(None, {**duct(2), **varying, **sampled}).probes
    signals = probes["v_x"].reshape(-1, 2) - 1
    assert signals.var(axis=0) == pytest.approx([0.75e-4, 0.36e-4], rel=0.1)
    # A half wave of radius σ has the integral time 8 σ/(π² U).
    own, dt = signals[:, 0], np.diff(probes["t"][::2]).mean()
    correlation = [np.mean(own[lag:] * own[: len(own) - lag]) / own.var() for lag in range(int(1 / dt))]
    assert np.trapz(correlation, dx=dt) == pytest.approx(8 * 0.5 / np.pi**2, rel=0.15)


@pytest.mark.parametrize("kind", ["state", "mass flow inlet"])
def test_they_follow_from_the_seed_and_the_time_alone(run, kind):
    settings = {
        **duct(0.3, kind),
        "Output/Probes": "-1, 0.1; -0.5, 0.4",
        "Output/Interval": 1,
        "Checkpoint/Interval": 1,
    }
    whole = run(None, {**settings, "Time/End": 2})
    first = run(None, {**settings, "Time/End": 1}, 3)
    second = run(None, {**settings, "Time/End": 2}, 2, folder=first.folder, options=["--resume"])
    assert difference(second.last(), whole.last()) < 1e-11
    assert difference(run(None, {**settings, "Time/End": 2, "Boundary left/Eddy seed": 1}).last(), whole.last()) > 1e-3


def test_an_equilibrium_leaves_the_eddies_as_they_are(run):
    settings = {**duct(0.3), "Output/Probes": "-1, 0.1; -0.5, 0.4", "Time/End": 1}
    held = {"Equilibrium/rho": 1, "Equilibrium/v_x": 1, "Equilibrium/p": settings["Initial condition/p"]}
    assert difference(run(None, {**settings, **held}).last(), run(None, settings).last()) < 1e-11


@pytest.mark.parametrize(
    "changes, words",
    [
        ({"Boundary left/Eddy stresses": "1e-4, 1e-4, 0, 2e-4, 0, 0"}, ["Eddy stresses", "positive semi-definite"]),
        ({"Boundary left/Eddy stresses": "1e-4, 1e-4"}, ["Eddy stresses", "6"]),
        ({"Boundary left/Eddy length": "none"}, ["Eddy length", "needed"]),
        ({"Boundary left/Eddy length": "y"}, ["Eddy length", "positive"]),
        ({"Initial condition/v_x": 0}, ["Eddy speed", "needed"]),
        ({"Time/Steady": "true"}, ["Steady", "Eddy stresses"]),
    ],
)
@pytest.mark.parametrize("ranks", [1, 2])
def test_bad_eddies_are_refused(run, changes, words, ranks):
    run(None, {**duct(0.3), "Time/End": 1, **changes}, ranks, code=2).says(*words)
