"""Meshes that are spread over many ranks, of which none has all."""

import random

import pytest
from harness import box, difference, flow
from meshes import Grid, symmetries
from test_geometry import on_box, walled
from test_local_steps import DEEP, SMOOTH, VISCOUS, levels


def shuffled(tmp_path, cells):
    generator = random.Random(5)
    return Grid(cells, lambda cell: generator.choice(symmetries(len(cells)))).write(tmp_path / "box.msh", seed=6)


def test_a_viscous_adaptive_run_with_local_steps_is_the_same_on_16_ranks(run):
    settings = {**flow("euler", **SMOOTH), **DEEP, **VISCOUS, "Time/End": 0.03}
    one, many = run(None, settings), run(None, settings, 16)
    assert levels(one) == levels(many) and len(levels(one)) > 2
    assert one.summary["cells"] == many.summary["cells"] > 16 * 16
    assert difference(one.probes, many.probes) < 1e-12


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


def test_a_file_of_more_trees_than_are_sent_at_once_arrives_whole(run, tmp_path):
    cells = (131, 127)
    settings = {**walled(2), "Scheme/Degree": 1, "Time/End": 0.002}
    from_file = run(None, {**settings, "Mesh/File": Grid(cells).write(tmp_path / "box.msh")}, 3)
    assert difference(from_file.last(), on_box(run, cells, settings)) < 1e-10


def test_the_ranks_get_compact_pieces_of_a_shuffled_file_and_an_odd_box(run, tmp_path):
    settings = {**walled(2), "Time/Maximum steps": 1}
    quarters = run(None, {**box((32, 32), False), **settings}, 4).summary["bytes_sent"]
    assert run(None, {**settings, "Mesh/File": shuffled(tmp_path, (32, 32))}, 4).summary["bytes_sent"] == quarters
    assert run(None, {**box((31, 31), False), **settings}, 4).summary["bytes_sent"] < 1.6 * quarters


def test_a_box_that_is_too_large_gets_advice_that_can_help(run):
    settings = {**flow("euler"), **box((3001, 3001, 3001)), "Time/End": 1}
    run(None, settings, code=2).says("Mesh/Cells", "more machines")
