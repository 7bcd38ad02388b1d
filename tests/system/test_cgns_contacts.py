"""Faces of CGNS files that lie in one place: joints without a connection, and thin walls."""

import cgns
import numpy as np
import pytest
from harness import difference, flow
from meshes import SIDES
from test_curved_files import bend
from test_geometry import on_box
from test_mesh_files import STREAM, gas


def touching(path, cells, **options):
    with cgns.File(path, len(cells)) as file:
        dim, middle = len(cells), cells[0] // 2
        cgns.Elements(file, "west", cells, [0] * dim, [middle, *cells[1:]], sections="{}", without="right", **options)
        lower = [middle] + [0] * (dim - 1)
        cgns.Elements(file, "east", cells, lower, cells, sections="{}", without="left", **options)
    return path


@pytest.mark.parametrize("cells", [(5, 4), (4, 3, 2)])
def test_zones_that_touch_without_a_name_are_joined(run, tmp_path, cells):
    result = run(None, {**gas(len(cells)), "Mesh/File": touching(tmp_path / "box.cgns", cells)})
    assert difference(result.last(), on_box(run, cells, gas(len(cells)))) < 1e-10


def test_curved_zones_that_are_rounded_differently_hold_a_stream(run, tmp_path):
    kinds = iter(["float32", "float64"])
    mesh = touching(tmp_path / "box.cgns", (2, 2, 2), order=2, mapping=lambda x: (bend(x) + 30).astype(next(kinds)))
    settings = {**STREAM, **{f"Boundary {side}/Type": "state" for side in SIDES}, "Mesh/File": mesh}
    assert run(None, settings).largest_error() < 1e-11


def test_a_block_closes_on_itself(run, tmp_path):
    def ring(points):
        return (2 + points[:, 1:]) * np.transpose([np.cos(np.pi * points[:, 0]), np.sin(np.pi * points[:, 0])])

    with cgns.File(tmp_path / "ring.cgns", 2) as file:
        block = cgns.Block(file, "ring", (8, 2), (0, 0), (8, 2), (1, 2), ring, "float32")
        for side in ("bottom", "top"):
            block.condition(side, "PointRange", block.side(side), family="rim")
    assert run(None, {**STREAM, "Boundary rim/Type": "state", "Mesh/File": file.path}).largest_error() < 1e-12


def plate_in_blocks(path, n=1):
    """The middle third of the line x = 0, in n cells."""
    cells, edge = (4 * n, 3 * n), 2 * n + 1
    with cgns.File(path, 2) as file:
        west = cgns.Block(file, "west", cells, (0, 0), (2 * n, 3 * n), (1, 2))
        east = cgns.Block(file, "east", cells, (2 * n, 0), cells, (1, 2))
        for j in (1, 2 * n + 1):
            west.join_ranges(f"join {j}", east, [(edge, j), (edge, j + n)], [(1, j), (1, j + n)], (1, 2))
        west.condition("front", "PointRange", [(edge, n + 1), (edge, 2 * n + 1)])
        east.condition("rear", "PointRange", [(1, n + 1), (1, 2 * n + 1)])
    return path


def plate_in_elements(path, by, labelled=slice(1, 2)):
    with cgns.File(path, 2) as file:
        west = cgns.Elements(file, "west", (4, 3), (0, 0), (2, 3))
        east = cgns.Elements(file, "east", (4, 3), (2, 0), (4, 3))
        if by == "faces":
            west.join_lists("join", east, west.faces["right"][::2], east.faces["left"][::2], "FaceCenter")
        else:
            west.join_lists("join", east, west.vertices["right"], east.vertices["left"])
        west.condition("front", "PointList", west.faces["right"][labelled], "EdgeCenter")
        east.condition("rear", "PointList", east.faces["left"][labelled], "EdgeCenter")
    return path


PAST_PLATE = {
    **flow("euler", v=("0.3", "0.1")),
    "Boundary 0/Type": "state",
    "Time/End": 0.05,
    "Output/Probes": "-0.02, 0.1; 0.02, 0.1; 0.02, 0.8",
}


@pytest.mark.parametrize("more", [{"Mesh/Split": "true"}, {"Mesh/Halvings": 1}])
@pytest.mark.parametrize("by", ["ranges", "faces", "vertices"])
def test_a_plate_one_cell_long_is_a_wall_with_two_sides(run, tmp_path, by, more):
    mesh = plate_in_blocks(tmp_path / "a.cgns") if by == "ranges" else plate_in_elements(tmp_path / "a.cgns", by)
    settings = {**PAST_PLATE, "Boundary front/Type": "wall", "Boundary rear/Type": "state"}
    result = run(None, {**settings, **more, "Mesh/File": mesh}).last()
    # The wall stops the stream with a shock of the strength 1.41, and its back goes on supplying it.
    assert result["p"] == pytest.approx([1.413, 1, 1], abs=0.08)
    in_two_cells = plate_in_blocks(tmp_path / "b.cgns", 2)
    assert difference(result, run(None, {**settings, "Mesh/File": in_two_cells}).last()) < 1e-11


def test_a_short_plate_is_not_dropped_for_want_of_a_condition(run, tmp_path):
    run(None, {**PAST_PLATE, "Mesh/File": plate_in_blocks(tmp_path / "a.cgns")}, code=2).says("'front'", "no condition")


def test_a_name_on_a_whole_connection_makes_no_wall(run, tmp_path):
    mesh = plate_in_elements(tmp_path / "a.cgns", "vertices", slice(None))
    assert run(None, {**PAST_PLATE, "Mesh/File": mesh}).last()["p"] == pytest.approx(1, abs=1e-12)


def test_what_a_connection_leaves_out_is_not_joined(run, tmp_path):
    with cgns.File(tmp_path / "a.cgns", 2) as file:
        west = cgns.Block(file, "west", (4, 3), (0, 0), (2, 3), (1, 2))
        east = cgns.Block(file, "east", (4, 3), (2, 0), (4, 3), (1, 2))
        west.join_ranges("join", east, [(3, 1), (3, 2)], [(1, 1), (1, 2)], (1, 2))
    run(None, {**PAST_PLATE, "Mesh/File": file.path}, code=2).says("touches another", "thin wall")


def test_vertices_that_may_or_may_not_mean_a_wall_are_refused(run, tmp_path):
    with cgns.File(tmp_path / "a.cgns", 2) as file:
        west = cgns.Elements(file, "west", (4, 3), (0, 0), (2, 3), without="right")
        cgns.Elements(file, "east", (4, 3), (2, 0), (4, 3), without="left")
        west.condition("walls", "PointList", west.vertices["right"][:2])
    run(None, {**PAST_PLATE, "Boundary walls/Type": "wall", "Mesh/File": file.path}, code=2).says("leaves open")
