"""Local time steps, against one step for all and against what must hold exactly."""

import shutil

import numpy as np
import pytest
from harness import DATA, NO_LIMITER, WARP_3D, box, case, difference, flow, table

LOCAL = {"Time/Local steps": "true"}
# The cells at x = 0 are a thirtieth as wide as those at the ends.
GRADING = "x - 0.94*sin(pi*x)/pi"
SMALL_BOX = {"Mesh/Cells": "10, 10"}
VISCOUS = {"Equations/Viscosity": 2e-4}
SMOOTH = {"rho": "1 + 0.3*sin(pi*x)*cos(pi*y)", "v": ("0.3 + 0.1*sin(pi*y)", "-0.2"), "p": "1 + 0.2*cos(pi*x)"}


def levels(result):
    """The cells on each. If there are several, the run must have taken cycles, and fewer steps in some cells."""
    summary, local = result.summary, result.summary["local_steps"]
    if len(local["cells_per_level"]) > 1:
        assert local["short_steps"] >= 2 * summary["steps"] - 1
        assert summary["node_steps"] < local["short_steps"] * result.history["cells"].max() * (
            summary["nodes"] / summary["cells"]
        )
    return local["cells_per_level"]


def graded(cells, across=4):
    return {**box((cells, across)), "Mesh/Mapping": f"{GRADING}; y"}


# Small cells in a corner of the grading, and hanging faces across it.
DEEP = {
    **box((16, 16)),
    "Mesh/Mapping": f"{GRADING} + 0.01*sin(pi*y); y - 0.94*sin(pi*y)/pi",
    "Adaptation/Levels": 1,
    "Adaptation/Region": "0.3 - sqrt((x - 0.1 - 2*t)^2 + y^2)",
    "Scheme/Degree": 2,
    "Time/End": 0.08,
    "Output/History interval": 1,
    "Output/Probes": "0.01, 0.02; 0.3, -0.2; -0.7, 0.6; 0, 0; 0, 0.5",
    **LOCAL,
}


@pytest.mark.long
@pytest.mark.parametrize(
    "system, more, conserved",
    [
        ("euler", VISCOUS, None),
        ("mhd", {}, ["rho"]),
        ("ions", {}, ["rho_1", "rho_2"]),
        ("shear", {}, ["h", "m_x", "m_y"]),
    ],
    ids=["euler", "mhd", "ions", "shear"],
)
def test_totals_hold_and_a_stream_stays_uniform_on_any_ranks(run, system, more, conserved):
    uniform = {**flow(system, v=("0.5", "-0.3"), second_ion=1), "Initial condition/Exact": "true"}
    stream = run(None, {**DEEP, **uniform, **more}, 3)
    assert len(levels(stream)) >= 4 and stream.largest_error() < 1e-11

    bump = {**SMOOTH, "p": "1 + 2*(x^2 + y^2 < 0.01)"}
    one, three = (run(None, {**DEEP, **flow(system, **bump), **more}, ranks) for ranks in (1, 3))
    assert len(levels(three)) >= 4 and three.summary["adaptations"] > 0 and three.history["max_alpha"].max() > 0
    assert three.drift(conserved) < 1e-12
    assert levels(one) == levels(three) and difference(one.last(), three.last()) < 1e-10


@pytest.mark.long
def test_the_mesh_behind_a_shock_is_the_same_on_any_ranks(run):
    mesh = {"Mesh/Cells": "6, 6", "Adaptation/Levels": 3, "Adaptation/Buffer": 1, "Adaptation/Interval": 8}
    settings = {**mesh, "Adaptation/Refine threshold": 0.03, "Scheme/Degree": 2, "Time/End": 0.6, **LOCAL}
    # Behind a strong blast, no cell would be merged.
    settings["Initial condition/p"] = "x^2 + y^2 < 0.04 ? 3 : 1"
    one, three = (run(case("euler/sedov"), {**settings, "Output/History interval": 1}, n).history for n in (1, 3))
    assert np.any(np.diff(one["cells"]) < 0) and list(one["cells"]) == list(three["cells"])


@pytest.mark.long
def test_hanging_faces_in_3d(run):
    mesh = {**box((8, 8, 8)), "Mesh/Mapping": WARP_3D, "Adaptation/Levels": 2, "Scheme/Degree": 2}
    mesh["Adaptation/Region"] = "0.16 - sqrt((x - 0.2)^2 + (y - 0.2)^2 + (z - 0.2)^2)"
    settings = {**mesh, **flow("euler", **SMOOTH), **VISCOUS, "Time/End": 0.1, "Output/Probes": "0.2, 0.3, 0.1"}
    local, plain = run(None, {**settings, **LOCAL}, 3), run(None, settings, 2)
    assert len(levels(local)) >= 2 and local.drift() < 1e-12 and difference(local.last(), plain.last()) < 1e-3


WAVE = {**flow("euler", "1 + 0.3*sin(pi*(x - 0.7*t))", ("0.7", "0")), "Initial condition/Exact": "true"}
SHEAR_WAVE = {**flow("euler", v=("0.5", "1e-4*exp(-2e-3*pi^2*t)*sin(pi*(x - 0.5*t))")), "Equations/Viscosity": 2e-3}


def alfven_wave(diffusivity):
    a, phase = f"0.1*exp(-pi^2*{diffusivity}*t)", "pi*(x + t)"
    across = (f"{a}*sin({phase})", f"{a}*cos({phase})")
    state = flow("mhd", v=("0", *across), p=f"0.1 + 0.4*(0.01 - ({a})^2)", B=("1", *across))
    return {**state, "Equations/Viscosity": diffusivity, "Equations/Resistivity": diffusivity}


@pytest.mark.parametrize(
    "problem, variable",
    [(WAVE, "rho"), (SHEAR_WAVE, "m_y"), (alfven_wave(0), "B_y"), (alfven_wave(2e-3), "B_y")],
    ids=["euler", "viscous euler", "mhd", "viscous mhd"],
)
def test_a_graded_box_has_the_error_of_one_step_for_all(run, problem, variable):
    settings = {**graded(24), **problem, **NO_LIMITER, "Initial condition/Exact": "true", "Time/End": 1}
    local, plain = run(None, {**settings, **LOCAL}), run(None, settings)
    errors = [result.summary["errors"][variable]["l2"] for result in (local, plain)]
    assert len(levels(local)) >= 4 and errors[0] == pytest.approx(errors[1], rel=0.2)
    saved = 1 - local.summary["node_steps"] / plain.summary["node_steps"]
    assert saved > 0.5 and local.summary["local_steps"]["work_saved"] == pytest.approx(saved, abs=0.02)
    assert "would save" in plain.out and "would save" not in local.out and "cells per level" in local.out


def test_sources_and_boundaries_see_each_levels_own_time(run):
    state = flow("euler", "1 + 0.2*sin(x - t) + 0.1*sin(3*t)", ("1", "0"))
    growth = "0.3*cos(3*t)"
    source = {"Source/rho": growth, "Source/m_x": growth, "Source/E": f"{growth}/2"}
    sides = {"Mesh/Periodic": "y", "Boundary left/Type": "state", "Boundary right/Type": "state"}
    settings = {**graded(16), **state, **source, **sides, "Initial condition/Exact": "true", "Time/End": 1}
    local, plain = run(None, {**settings, **LOCAL}, 2), run(None, settings)
    assert len(levels(local)) >= 3 and local.largest_error() < 1.5 * plain.largest_error() < 1e-3


def test_with_one_level_the_result_is_the_usual_one(run):
    settings = {**box((6, 6)), **flow("mhd", **SMOOTH), **VISCOUS, "Time/End": 0.3, "Output/Probes": "0.1, 0.2"}
    local, plain = run(None, {**settings, **LOCAL}), run(None, settings)
    assert levels(local) == [36] and difference(local.history, plain.history) < 1e-13
    assert "would save" not in plain.out


@pytest.mark.long
def test_a_strong_shock_runs_from_small_cells_into_large_ones_and_back(run):
    tube = {**graded(120, 1), "Mesh/Periodic": "y", "Boundary left/Type": "wall", "Boundary right/Type": "wall"}
    settings = {**tube, **flow("euler", p="0.01 + 1000*(abs(x) < 0.02)"), "Time/End": 0.4, "Output/Line": "-1, 0; 1, 0"}
    local, plain = run(None, {**settings, **LOCAL}), run(None, settings)
    summary = local.summary
    assert summary["rejected_steps"] < 0.02 * summary["steps"] and summary["local_steps"]["work_saved"] > 0.5
    assert local.drift(["rho", "E"]) < 1e-12
    a, b = local.last("line")["p"], plain.last("line")["p"]
    assert np.mean(np.abs(a - b)) < 0.03 * np.mean(b)


@pytest.mark.parametrize(
    "name, mesh, end",
    [("sedov", SMALL_BOX, 0.1), ("jet", SMALL_BOX, 4e-4), ("double_mach", {"Mesh/Halvings": 0}, 0.05)],
)
def test_shock_cases_survive_and_repeat_few_cycles(run, name, mesh, end):
    summary = run(case(f"euler/{name}"), {**mesh, "Adaptation/Levels": 2, "Time/End": end, **LOCAL}).summary
    assert summary["local_steps"]["short_steps"] > 1.5 * summary["steps"]
    assert summary["local_steps"]["work_saved"] > 0.05
    assert summary["status"] == "finished" and summary["rejected_steps"] <= 0.02 * summary["steps"]


def test_an_equilibrium_holds_and_forces_balance(run):
    air = {"rho": "exp(-y)", "p": "exp(-y)"}
    mesh = {**box((12, 12), periodic=False), "Mesh/Mapping": f"{GRADING}; y - 0.9*sin(pi*y)/pi", **LOCAL}
    resting = {**flow("euler", **air), "Equations/Gravity": "0, -1", **{f"Equilibrium/{k}": v for k, v in air.items()}}
    result = run(None, {**mesh, **resting, "Time/End": 1}, 2)
    assert len(levels(result)) >= 3 and result.history["kinetic_energy"].max() < 1e-22

    output = {"Output/Forces": "left, right, bottom, top", "Output/History interval": 1, "Time/End": 0.5}
    result = run(None, {**mesh, **flow("euler", **SMOOTH), **VISCOUS, **output}, 2)
    impulse = np.sum((table(result.folder / "forces.csv")["F_x"] * result.history["dt"])[1:])
    assert np.diff(result.history["total_m_x"][[0, -1]])[0] == pytest.approx(-impulse, abs=1e-12)


def test_a_sponge_in_the_large_cells_shortens_their_steps(run):
    sponge = {"Sponge/Strength": "300*(abs(x) > 0.7)", "Sponge/rho": 1, "Time/End": 0.3, "Output/Probes": "0.9, 0"}
    result = run(None, {**graded(24), **flow("euler", rho="1.1"), **sponge, **LOCAL})
    assert result.last()["rho"][0] == pytest.approx(1, abs=1e-3) and result.summary["rejected_steps"] == 0
    assert len(levels(result)) > 1


def test_a_resumed_run_gives_the_unbroken_result(run, tmp_path):
    settings = {**DEEP, **flow("euler", **{**SMOOTH, "p": "1 + 2*(x^2 + y^2 < 0.01)"}), "Checkpoint/Interval": 1}
    unbroken = run(None, settings, 2)
    for number, steps in enumerate((3, 6, 7, 10)):
        run(None, {**settings, "Time/Maximum steps": steps}, 1 + number % 3, ["--resume"], folder=tmp_path / "parts")
    resumed = run(None, settings, 2, ["--resume"], folder=tmp_path / "parts")
    assert len(levels(resumed)) >= 3 and unbroken.summary["steps"] > 10
    assert difference(resumed.last(), unbroken.last()) < 1e-11
    assert all(resumed.summary[key] == unbroken.summary[key] for key in ("steps", "node_steps", "face_exchanges"))


@pytest.mark.parametrize("version", [2, 3])
@pytest.mark.parametrize("local", ["true", "false"])
def test_format_versions_2_and_3_open(run, tmp_path, local, version):
    folder = DATA / f"checkpoint_v{version}"
    shutil.copy(folder / "checkpoint.crkfr", tmp_path)
    probes = {name: column[-2:] for name, column in table(folder / "probes.csv").items()}
    settings = {"Time/End": float(probes["t"][0]) + 1e-15, "Time/Local steps": local}
    assert difference(run(folder / "case.prm", settings, 2, ["--resume"], folder=tmp_path).last(), probes) < 1e-13


def test_frequent_frames_do_not_multiply_the_work(run):
    settings = {**graded(24), **WAVE, "Time/End": 0.05, "Output/Interval": 0.001}
    assert run(None, {**settings, **LOCAL}).summary["node_steps"] <= run(None, settings).summary["node_steps"]


@pytest.mark.parametrize(
    "key, value, word",
    [("Method", "rkfr", "crkfr"), ("Entropy guard", "true", "entropy guard")],
)
def test_what_cannot_have_local_steps_is_refused(run, key, value, word):
    run(None, {**graded(8), **WAVE, "Time/End": 1, **LOCAL, f"Scheme/{key}": value}, code=2).says("Local steps", word)


@pytest.mark.parametrize("tableau, order", [("rk2", 2), ("rk3", 3), ("imex2", 2), ("imex3", 3)])
def test_other_tableaux_keep_their_order(run, tableau, order):
    """A stiff source holds the momentum across the wave at 0."""
    stiff = {"Source/Stiff": "true", "Source/m_y": "-1e6*rho*v_y"} if "imex" in tableau else {}
    wave = {**flow("euler", "1 + 0.5*sin(pi*(x - t))", ("1", "0")), "Initial condition/Exact": "true", **NO_LIMITER}
    settings = {**wave, **stiff, **LOCAL, "Scheme/Tableau": tableau, "Scheme/Degree": order - 1, "Time/End": 2}
    coarse, fine = (run(None, {**graded(cells, 1), **settings}) for cells in (48, 96))
    assert len(levels(fine)) >= 3 and fine.drift(["rho", "m_x", "E"]) < 1e-12
    errors = [result.summary["errors"]["rho"]["l2"] for result in (coarse, fine)]
    assert np.log2(errors[0] / errors[1]) > order - 0.2
    for_all = run(None, {**graded(96, 1), **settings, "Time/Local steps": "false"})
    assert errors[1] < 3 * for_all.summary["errors"]["rho"]["l2"]


PULSE = "exp(-((t - 0.15)/5e-4)^2)/(5e-4*sqrt(pi))"
WIDENING = {
    **box((32, 2), False),
    **flow("euler"),
    "Mesh/Mapping": "(exp(3*x + 3) - 1)/(exp(6) - 1); y/2",
    "Time/End": 0.2,
    **LOCAL,
}


@pytest.mark.parametrize("shape", ["1.5", "3*x"])
def test_a_short_pulse_of_a_source_is_not_missed(run, shape):
    result = run(None, {**WIDENING, "Source/E": f"{shape}*{PULSE}"}, 2)
    assert result.history["total_E"][-1] == pytest.approx(4, abs=1e-3)
    assert result.summary["node_steps"] < run(None, WIDENING).summary["node_steps"] * 3


def test_a_short_pulse_at_a_boundary_is_not_missed(run):
    settings = {**WIDENING, "Boundary right/Type": "state", "Boundary right/p": f"1 + 1e-6*{PULSE}"}
    gains = [
        np.diff(run(None, {**settings, "Time/Local steps": local}).history["total_E"][[0, -1]])[0]
        for local in ("true", "false")
    ]
    assert gains[0] == pytest.approx(gains[1], rel=0.01)


def test_a_smooth_source_leaves_the_cycles_as_long(run):
    plain, driven = (run(None, {**WIDENING, **more}) for more in ({}, {"Source/E": "1e-6*sin(20*t + x)"}))
    assert driven.summary["steps"] == plain.summary["steps"]
