"""Starting from another run's checkpoint."""

import re
import shutil

import numpy as np
import pytest
from harness import DATA, WARP_2D, box, case, difference, flow, table

PROBES = {"Output/Probes": "0.11, 0.23; -0.62, 0.71; 0.73, -0.78"}
WAVE = flow("euler", "1 + 0.3*sin(pi*x)*cos(pi*y)", ("0.3*sin(pi*y)", "0.1"), "1 + 0.1*cos(pi*x)")
SAVED = {"Time/End": 0.05, "Checkpoint/Interval": 1}
PATCH = {"Adaptation/Levels": 1, "Adaptation/Region": "x"}


def start(old, **more):
    return {"Equations/System": "euler", "Initial condition/From": old.folder, "Time/End": 0, **PROBES, **more}


def state(rows):
    return {name: values for name, values in rows.items() if name != "t"}


def totals(result, row):
    return {name: values[row] for name, values in result.history.items() if name.startswith("total_")}


@pytest.mark.parametrize(
    "before, after",
    [
        ({"Scheme/Degree": 2}, {"Scheme/Degree": 5}),
        ({}, {"Mesh/Halvings": 2}),
        ({}, {"Mesh/Cells": "12, 8"}),
        (PATCH, {**PATCH, "Adaptation/Levels": 2, "Scheme/Degree": 4}),
        ({"Mesh/Mapping": WARP_2D}, {"Mesh/Mapping": WARP_2D, **PATCH}),
        ({"Mesh/Mapping": "x*(1 + 0.1*y); y", "Mesh/Periodic": "none", **box((6, 4), False)}, None),
    ],
    ids=["degree", "halvings", "cells", "adaptive", "curved", "trapezoids"],
)
def test_a_finer_start_keeps_probes_and_totals(run, before, after):
    # Walls would have cells captured, and no polynomial holds those exactly.
    old = run(None, {**box((6, 4)), **WAVE, **PROBES, **SAVED, **before, "Limiter/Shock capturing": "sharp"}, 2)
    after = after or {**before, "Scheme/Degree": 4, "Mesh/Halvings": 1}
    new = run(None, {**box((6, 4)), **start(old, **after)}, 3)
    assert difference(totals(old, -1), totals(new, 0)) < 1e-12 and new.last()["t"][0] == 0
    # The children of a curved cell sum J u with another rule, and a constant makes up for that.
    is_curved = before.get("Mesh/Mapping") == WARP_2D
    assert difference(state(old.last()), state(new.last())) < (1e-5 if is_curved else 1e-12)


def test_a_coarser_start_keeps_the_totals_of_a_blast_and_is_admissible(run):
    blast = {**box((8, 8)), "Mesh/Mapping": WARP_2D, **flow("euler", p="1e-5 + (x^2 + y^2 < 0.05)")}
    old = run(None, {**blast, **PATCH, **SAVED})
    new = run(None, {**box((4, 4)), "Mesh/Mapping": WARP_2D, **start(old), "Scheme/Degree": 2, "Time/End": 0.05}, 2)
    assert difference(totals(old, -1), totals(new, 0)) < 1e-12
    inner = {"Mesh/Lower corner": "-0.8, -0.8", "Mesh/Upper corner": "0.8, 0.8"}
    unrelated = run(None, {**box((13, 11)), **start(old), **inner})
    assert unrelated.history["min_p"][0] > 0


@pytest.mark.long
def test_a_start_on_an_unrelated_mesh_converges_on_any_ranks(run):
    errors = []
    for n in (8, 16):
        warped = {**box((n, n)), "Mesh/Mapping": "x + 0.1*sin(pi*x)*sin(pi*y); y"}
        old = run(None, {**warped, **WAVE, **SAVED, "Time/End": 0}, 2)
        settings = {**box((3 * n - 1, 2 * n + 1)), **start(old), **WAVE, "Initial condition/Exact": "true"}
        one, three = run(None, settings), run(None, settings, 3)
        assert difference(one.last(), three.last()) < 1e-14
        errors.append(three.summary["errors"]["rho"]["l2"])
    assert np.log2(errors[0] / errors[1]) > 3.5


def test_two_meshes_of_a_curved_boundary_cover_each_other(run):
    ring = {"Mesh/Lower corner": "1, 0", "Mesh/Upper corner": "2, 2*pi", "Mesh/Mapping": "x*cos(y); x*sin(y)"}
    ring.update({"Mesh/Periodic": "y", "Boundary left/Type": "wall", "Boundary right/Type": "wall"})
    probes = {"Output/Probes": "1.01, 0.2; -1.4, 1.4"}
    old = run(None, {**ring, "Mesh/Cells": "2, 9", **flow("euler", "3 + x"), **SAVED, "Time/End": 0, **probes})
    assert difference(run(None, {**ring, "Mesh/Cells": "3, 14", **start(old, **probes)}, 2).last(), old.last()) < 1e-3


def polygon_ring(sides):
    """An annulus, whose cells of degree 1 have straight faces."""
    ring = {"Mesh/Lower corner": "1, 0", "Mesh/Upper corner": "2, 2*pi", "Mesh/Mapping": "x*cos(y); x*sin(y)"}
    walls = {"Mesh/Periodic": "y", "Boundary left/Type": "wall", "Boundary right/Type": "wall"}
    return {**ring, **walls, "Mesh/Cells": f"{sides // 6}, {sides}", "Scheme/Degree": 1, "Output/Probes": "1.5, 0.1"}


@pytest.mark.parametrize("before, after, degree", [(12, 25, 1), (6, 60, 3), (60, 6, 1)])
def test_nodes_between_a_straight_face_and_its_wall_take_the_nearest_value(run, before, after, degree):
    old = run(None, {**polygon_ring(before), **flow("euler", "2"), **SAVED})
    settings = {**start(old), **polygon_ring(after), **flow("euler", "1"), "Scheme/Degree": degree}
    one, three = run(None, settings), run(None, settings, 3)
    assert three.history["min_rho"][0] == pytest.approx(2, abs=1e-12) and not three.err
    assert re.findall(".*just outside.*", one.out) == re.findall(".*just outside.*", three.out)
    wider = run(None, {**settings, "Mesh/Upper corner": "4, 2*pi"}, 2)
    assert wider.history["min_rho"][0] == pytest.approx(1) and "nodes lie outside" in wider.err


@pytest.mark.parametrize(
    "before, after",
    [
        ({}, {"Mesh/Halvings": 1}),
        ({}, {"Scheme/Degree": 3}),
        ({"Scheme/Degree": 3}, {}),
        ({"Mesh/Halvings": 1}, {}),
        (PATCH, {**PATCH, "Mesh/Halvings": 2, "Scheme/Degree": 2}),
    ],
    ids=["halved", "higher", "lower", "merged", "adaptive"],
)
def test_a_uniform_gas_stays_so_where_the_cells_follow_the_wall_otherwise(run, before, after):
    ring = {**polygon_ring(12), "Output/Maxima": "rho; p"}
    old = run(None, {**ring, **flow("euler", "2", p="3"), **SAVED, **before})
    first = run(None, {**start(old), **ring, **after}, 1 + (before == PATCH)).history
    extremes = [first[name][0] for name in ("min_rho", "max_rho", "min_p", "max_p")]
    assert extremes == pytest.approx([2, 2, 3, 3], abs=1e-12)


def test_keeping_the_totals_of_a_warped_box_leaves_a_uniform_region_alone(run):
    warped = {**box((6, 6)), "Mesh/Mapping": WARP_2D, "Scheme/Degree": 1, "Output/Probes": "-0.8, -0.7"}
    old = run(None, {**warped, **flow("euler", "2 + max(0, x + y)"), **SAVED, "Time/End": 0})
    new = run(None, {**start(old), **warped, "Mesh/Halvings": 1, "Scheme/Degree": 2}, 2)
    assert difference(totals(old, -1), totals(new, 0)) < 1e-12 and new.last()["rho"] == pytest.approx(2, abs=1e-13)


def test_a_2d_run_starts_a_3d_one_with_a_disturbance(run):
    old = run(None, {**box((4, 4)), **WAVE, **PROBES, **SAVED})
    probes = PROBES["Output/Probes"].replace(";", ", 0.3;") + ", 0.3"
    settings = {**box((4, 4, 2)), **start(old), "Output/Probes": probes}
    flat, new = old.last(), run(None, settings, 2).last()
    assert max(np.max(np.abs(flat[name] - new[name])) for name in ("rho", "v_x", "p")) < 1e-12
    disturbed = run(None, {**settings, "Disturbance/v_z": "0.1*z", "Disturbance/p": "p"}).last()
    assert disturbed["v_z"] == pytest.approx(0.03, abs=1e-12)
    assert disturbed["p"] == pytest.approx(2 * flat["p"], rel=1e-3)


def test_points_outside_take_the_formulas_or_are_refused(run):
    old = run(None, {**box((4, 4)), **flow("euler", "2"), **SAVED})
    wider = {**box((6, 4)), "Mesh/Upper corner": "2, 1", **start(old), "Output/Probes": "0.9, 0; 1.7, 0"}
    run(None, wider, 3, code=2).says("From", "the point (1.", "outside")
    result = run(None, {**wider, **flow("euler", "5")}, 2)
    # Of the eight new cells' 16 nodes each, one column lies on the old side.
    assert result.last()["rho"] == pytest.approx([2, 5]) and f"{8 * 16 - 4 * 4} nodes lie outside" in result.err


def test_format_version_1_serves_on_its_mesh_and_after_a_resume_on_any(run, tmp_path):
    folder = DATA / "checkpoint_v1"
    source = {"Initial condition/From": folder / "checkpoint.crkfr", "Time/End": 0}
    same = run(folder / "case.prm", source, 2)
    assert difference(state(same.last()), state(table(folder / "probes.csv"))) < 1e-12
    other = {**source, "Mesh/Cells": "21, 15", "Mesh/Mapping": "none"}
    run(folder / "case.prm", other, code=2).says("version 1", "--resume")
    shutil.copy(folder / "checkpoint.crkfr", tmp_path)
    run(folder / "case.prm", {"Time/Maximum steps": 0}, options=["--resume"], folder=tmp_path)
    migrated = run(folder / "case.prm", {**other, "Initial condition/From": tmp_path})
    assert difference(migrated.last(), same.last()) < 0.02


def test_what_cannot_serve_is_refused_and_nothing_is_lost(run, tmp_path):
    old = run(None, {**box((2, 2)), **WAVE, **SAVED})
    settings, saved = {**box((2, 2)), **start(old)}, (old.folder / "checkpoint.crkfr").read_bytes()
    run(None, settings, 2, ["--overwrite"], 2, old.folder).says("remove the checkpoint")
    assert (old.folder / "checkpoint.crkfr").read_bytes() == saved
    run(None, {**settings, "Equations/System": "mhd"}, code=2).says("From", "'euler'")
    run(None, {**settings, "Initial condition/From": tmp_path / "none"}, 2, code=2).says("From", "missing")
    (tmp_path / "cut").write_bytes(saved[:-9])
    run(None, {**settings, "Initial condition/From": tmp_path / "cut"}, 2, code=2).says("From", "cut off")
    run(None, {**box((2, 2), False), **start(old), "Boundary top/Type": "state"}, code=2).says("top", "needs a formula")
    cube = run(case("euler/taylor_green"), {"Mesh/Cells": "2, 2, 2", **SAVED})
    run(None, {**settings, "Initial condition/From": cube.folder}, code=2).says("3D")
