"""Boundary conditions: they are stable, and they keep what they should."""

import random
import re
import subprocess

import numpy as np
import pytest
from harness import NO_LIMITER, PROGRAM, WARP_2D, box, flow
from meshes import SIDES

INNER_WARP = {
    2: "x + 0.07*sin(pi*x)*sin(pi*y); y - 0.06*sin(pi*x)*sin(2*pi*y)",
    3: "x + 0.05*sin(pi*x)*sin(pi*y); y + 0.05*sin(pi*y)*sin(pi*z); z + 0.04*sin(pi*x)*sin(pi*z)",
}


def suitable_kinds(system, face, v, B):
    """The settings of each kind of boundary that leaves a uniform flow as it is."""
    d, magnetic = face // 2, system in ("mhd", "ions")
    kinds = [{"Type": "state"}]
    if v[d] * (1 if face % 2 else -1) >= 0:
        kinds += [{"Type": "outflow"}] * 2
    if v[d] == 0 and (not magnetic or B[d] == 0):
        kinds.append({"Type": "wall"})
    if v[d] == 0 and magnetic and not any(B[:d] + B[d + 1 :]):
        kinds.append({"Type": "wall", "Magnetic field": "normal"})
    return kinds


def no_slip(pick, v):
    return {"Type": "no slip", "v_x": v[0], "v_y": v[1], "Temperature": pick.choice(["adiabatic", 1 / 1.4])}


def disturbed_stream(seed, viscous=False):
    """A uniform stream with a sound speed of about 1, noise of 1e-6 at t = 0, and any mix of boundaries."""
    pick = random.Random(seed)
    system = ("euler", "mhd", "ions", "shear")[seed % (2 if viscous else 4)]
    dim = 3 if seed % 5 == 4 and system in ("euler", "mhd") else 2
    degree = 1 + seed % (7 if dim == 2 else 3)
    mach = pick.choice([0, pick.uniform(0, 1), pick.uniform(0, 1), pick.uniform(1, 3)])
    angle = pick.choice([0, 0, pick.uniform(0, 2 * np.pi)])
    v = [mach * np.cos(angle), mach * np.sin(angle), 0][:dim]
    B = pick.choice([[0.4, 0, 0], [0, 0.4, 0], [0.3, 0, 0.2], [0.3, -0.2, 0.1]])

    def noisy(value):
        phase = " + ".join(f"{pick.uniform(-40, 40)}*{term}" for term in ("x", "y", "z", "x*y"))
        return f"{value} + (t == 0)*1e-6*sin({phase})"

    settings = {
        **{key: value for key, value in box((3,) * dim, False).items() if key.startswith("Mesh")},
        **flow(system, noisy(1), list(map(noisy, v)), noisy(1 / 1.4), list(map(noisy, B)), second_ion=1),
        **pick.choice([{}, NO_LIMITER]),
        **pick.choice([{}, {}, {"Mesh/Mapping": INNER_WARP[dim]}, {"Scheme/Method": "rkfr"}]),
        "Initial condition/Exact": "true",
        "Scheme/Degree": degree,
        "Time/End": 50 * 2 / max(1, mach),
        "Output/History interval": 10**6,
    }
    if system == "shear":
        settings.update({"Initial condition/P_xy": noisy(0), "Equations/Gravitational acceleration": 0.5})
    for face, side in enumerate(SIDES[: 2 * dim]):
        kinds = suitable_kinds(system, face, v, B)
        if viscous:
            kinds += [{**kind, **no_slip(pick, v)} for kind in kinds if kind["Type"] == "wall"] * 2
        kind = pick.choice(kinds)
        settings.update({f"Boundary {side}/{key}": value for key, value in kind.items()})
    if viscous:
        settings["Equations/Viscosity"] = 10 ** pick.uniform(-4, -1.5)
        settings.update({"Equations/Resistivity": 10 ** pick.uniform(-4, -1.5)} if system == "mhd" else {})
    return settings


@pytest.mark.parametrize("seed", range(42))
def test_a_small_disturbance_is_small_after_50_crossings(run, seed):
    assert run(None, disturbed_stream(seed)).largest_error() < 1e-4


@pytest.mark.parametrize("seed", range(100, 114))
def test_it_is_with_diffusion_too(run, seed):
    assert run(None, disturbed_stream(seed, viscous=True)).largest_error() < 1e-4


def sides(kind, names=SIDES[:4]):
    return {f"Boundary {side}/Type": kind for side in names}


@pytest.mark.parametrize(
    "mesh",
    [{}, {"Mesh/Mapping": INNER_WARP[2]}, {"Adaptation/Levels": 1, "Adaptation/Region": "x + y"}],
    ids=["box", "curved", "hanging"],
)
def test_a_subsonic_stream_stays_uniform_before_an_outflow(run, mesh):
    settings = {**box((8, 4), False), **flow("euler", "1.4", ("0.3", "0")), "Initial condition/Exact": "true", **mesh}
    ends = {"Boundary left/Type": "state", "Boundary right/Type": "outflow"}
    assert run(None, {**settings, **ends, "Time/End": 80}).largest_error() < 1e-11


def test_a_pulse_leaves_an_open_box_at_rest(run):
    pulse = "(1 + 0.01*exp(-30*(x^2 + y^2)))"
    settings = {**box((16, 16), False), **flow("euler", f"{pulse}^(1/1.4)", p=pulse), **sides("outflow")}
    result = run(None, {**settings, "Time/End": 5, "Output/Probes": "0, 0"})
    assert result.last()["p"][0] == pytest.approx(1, abs=1e-3)
    assert result.history["total_rho"][-1] == pytest.approx(4, abs=2e-3)


def test_a_supersonic_outflow_takes_nothing_from_outside(run):
    wave = flow("euler", "1 + 0.2*sin(pi*(x - 3*t))", ("3", "0"))
    settings = {**box((8, 1), False), **wave, "Boundary left/Type": "state", "Initial condition/Exact": "true"}
    errors = [
        run(None, {**settings, "Boundary right/Type": kind, "Time/End": 1}).largest_error()
        for kind in ("outflow", "state")
    ]
    assert errors[0] < 1.5 * errors[1]


@pytest.mark.parametrize("system", ["mhd", "ions"])
def test_a_field_passes_through_a_wall_if_asked(run, system):
    settings = {
        **box((4, 16)),
        **flow(system, B=("0", "1", "0")),
        **sides("wall", ("top", "bottom")),
        "Mesh/Periodic": "x",
        "Initial condition/Exact": "true",
        "Time/End": 1,
    }
    normal = {f"Boundary {side}/Magnetic field": "normal" for side in ("top", "bottom")}
    result = run(None, {**settings, **normal}, ranks=2)
    assert result.largest_error() < 1e-12 and result.err == ""
    warned = run(None, settings, ranks=2, options=["--check"]).err
    assert warned.count("Warning") == 2 and "'top'" in warned and "Magnetic field = normal" in warned
    along = {**settings, "Initial condition/B_x": 1, "Initial condition/B_y": "sin(pi*y)"}
    assert run(None, along, options=["--check"]).err == ""
    assert "Magnetic field = tangent" in run(None, {**along, **normal}, options=["--check"]).err


def test_a_normal_wall_is_a_plane_of_symmetry(run):
    even, odd = "cos(pi*y)", "sin(pi*y)"
    state = flow(
        "mhd",
        f"1 + 0.2*{even}*sin(pi*x)",
        (f"0.2*{even}", f"0.1*{odd}*cos(pi*x)", f"0.1*{even}"),
        B=(f"0.3*{odd}", f"1 + 0.2*{even}*cos(pi*x)", f"0.2*{odd}"),
    )
    whole = {**box((4, 6)), **state, "Time/End": 0.5, "Output/Probes": "0.1, 0.05; -0.6, 0.9"}
    half = {**whole, "Mesh/Lower corner": "-1, 0", "Mesh/Cells": "4, 3", "Mesh/Periodic": "x"}
    for side in ("top", "bottom"):
        half.update({f"Boundary {side}/Type": "wall", f"Boundary {side}/Magnetic field": "normal"})
    a, b = run(None, whole).last(), run(None, half).last()
    assert max(np.max(np.abs(a[name] - b[name])) for name in a) < 1e-11


def test_partners_on_a_box_make_it_periodic(run):
    wave = {**box((4, 4)), **flow("euler", "1 + 0.2*sin(pi*x)", ("1", "0.5")), "Time/End": 0.2, "Mesh/Mapping": WARP_2D}
    paired = {**wave, "Mesh/Periodic": "y", "Boundary left/Type": "periodic", "Boundary left/Partner": "right"}
    assert np.array_equal(run(None, paired).history["entropy"], run(None, wave).history["entropy"])
    run(None, {**paired, "Boundary left/Partner": "top"}, code=2).says("Partner", "opposite")


def test_the_manual_offers_a_pressure_outlet_to_the_systems_that_take_it(run):
    reference = subprocess.run([PROGRAM, "--reference"], capture_output=True, text=True).stdout
    assert re.search("With 'pressure outlet'.* For (.*)\\. ", reference)[1] == "'euler', 'gas mixture' and 'real gas'"
    outlet = {"Boundary right/Type": "pressure outlet", "Boundary right/p": 1, "Time/End": 0}
    run(None, {**box((2, 2), False), **flow("mhd"), **outlet}, code=2).says("right", "'euler'")
