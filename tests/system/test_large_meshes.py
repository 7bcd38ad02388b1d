"""Meshes that are spread over many ranks, of which none has all."""

import random

import pytest
from harness import box, difference, flow
from meshes import Grid, symmetries
from test_geometry import on_box, walled
from test_local_steps import DEEP, LOCAL, SMOOTH, VISCOUS, graded, levels

# With more than 10,000 trees, a mesh is on p4est only if it may adapt.
ON_P4EST = {"Adaptation/Levels": 1, "Adaptation/Region": "-1"}
MANY_TREES = (101, 103)


def shuffled(tmp_path, cells):
    generator = random.Random(5)
    return Grid(cells, lambda cell: generator.choice(symmetries(len(cells)))).write(tmp_path / "box.msh", seed=6)


@pytest.mark.long
def test_a_viscous_adaptive_run_with_local_steps_is_the_same_on_16_ranks(run):
    settings = {**flow("euler", **SMOOTH), **DEEP, **VISCOUS, "Time/End": 0.03}
    one, many = run(None, settings), run(None, settings, 16)
    assert levels(one) == levels(many) and len(levels(one)) > 2
    assert one.summary["cells"] == many.summary["cells"] > 16 * 16
    assert difference(one.probes, many.probes) < 1e-12


@pytest.mark.long
@pytest.mark.parametrize(
    "cells, more",
    [
        ((7, 5, 3), {}),
        ((3, 1), {}),
        ((3, 3), {"Mesh/Halvings": 2}),
        ((7, 5), {"Adaptation/Levels": 2, "Adaptation/Region": "0.4 - abs(x + 0.5 - 20*t)", "Adaptation/Interval": 2}),
    ],
    ids=["odd", "fewer cells than ranks", "trees on several ranks", "trees that move"],
)
def test_a_file_and_a_box_on_seven_ranks_give_the_answer_of_one(run, tmp_path, cells, more):
    settings = {**walled(len(cells)), **more}
    expected = on_box(run, cells, settings)
    assert difference(run(None, {**settings, "Mesh/File": shuffled(tmp_path, cells)}, 7).last(), expected) < 1e-10
    assert difference(run(None, {**box(cells, False), **settings}, 7).last(), expected) < 1e-12


@pytest.mark.long
def test_a_file_of_more_trees_than_are_sent_at_once_arrives_whole(run, tmp_path):
    cells = (131, 127)
    settings = {**walled(2), "Scheme/Degree": 1, "Time/End": 0.002}
    from_file = run(None, {**settings, "Mesh/File": Grid(cells).write(tmp_path / "box.msh")}, 3)
    assert difference(from_file.last(), on_box(run, cells, settings)) < 1e-10


def few_steps(dim):
    probes = "; ".join(", ".join([str(x), str(y), "0.3"][:dim]) for x in (-0.999, 0.001, 0.6) for y in (-0.3, 0.002))
    return {**flow("euler", **SMOOTH), "Scheme/Degree": 1, "Time/End": 0.004, "Output/Probes": probes}


@pytest.mark.parametrize(
    "mesh",
    [box((202, 206)), box((23, 21, 21)), {**graded(*MANY_TREES), **LOCAL}],
    ids=["halved trees on several ranks", "3D", "local steps"],
)
def test_the_fully_distributed_triangulation_gives_the_answer_of_p4est(run, mesh):
    settings = {**few_steps(len(mesh["Mesh/Cells"].split(","))), **mesh, "Output/History interval": 1}
    expected, spread = run(None, {**settings, **ON_P4EST}), run(None, settings, 3)
    assert spread.summary["cells"] == expected.summary["cells"]
    assert difference(spread.last(), expected.last()) < 1e-12
    assert spread.drift() < 1e-12


@pytest.mark.long
def test_a_shuffled_file_of_turned_hexahedra_is_fully_distributed(run, tmp_path):
    cells = (23, 21, 21)
    settings = {**walled(3), "Scheme/Degree": 1, "Time/End": 0.01}
    from_file = run(None, {**settings, "Mesh/File": shuffled(tmp_path, cells)}, 3)
    assert difference(from_file.last(), on_box(run, cells, {**settings, **ON_P4EST})) < 1e-10


def test_many_trees_move_to_p4est_for_the_refined_cells_of_a_checkpoint(run):
    settings = {**few_steps(2), **box(MANY_TREES), "Checkpoint/Interval": 1}
    refined = {**settings, "Adaptation/Levels": 1, "Adaptation/Region": "0.1 - abs(x)"}
    later = {"Time/End": 0.008}
    expected = run(None, {**refined, **later}, options=["--resume"], folder=run(None, refined).folder)
    resumed = run(None, {**settings, **later}, 2, ["--resume"], folder=run(None, refined).folder)
    assert resumed.summary["cells"] == expected.summary["cells"] > MANY_TREES[0] * MANY_TREES[1]
    assert difference(resumed.last(), expected.last()) < 1e-12


def bytes_sent(run, mesh):
    return run(None, {**mesh, **walled(2), "Time/Maximum steps": 1}, 4).summary["bytes_sent"]


@pytest.mark.long
def test_p4est_cuts_a_shuffled_file_into_quarters(run, tmp_path):
    assert bytes_sent(run, {"Mesh/File": shuffled(tmp_path, (32, 32))}) == bytes_sent(run, box((32, 32), False))


@pytest.mark.long
def test_the_ranks_get_compact_pieces_of_a_large_shuffled_file_and_a_large_odd_box(run, tmp_path):
    quarters = bytes_sent(run, box((128, 128), False))
    assert bytes_sent(run, {"Mesh/File": shuffled(tmp_path, (128, 128))}) == quarters
    assert bytes_sent(run, box((127, 127), False)) < 1.6 * quarters


def test_a_box_that_is_too_large_gets_advice_that_can_help(run):
    settings = {**flow("euler"), **box((3001, 3001, 3001)), "Time/End": 1}
    run(None, settings, code=2).says("Mesh/Cells", "more machines")
