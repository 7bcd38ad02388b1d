"""Periodic sides in files with thin cells, few digits, one row of faces, or halos."""

import cgns
import dialects
import numpy as np
import pytest
from harness import NO_LIMITER, difference, flow
from meshes import SIDES, Grid
from test_mesh_files import gas, partners

# A flow that differs from face to face, and that turns into itself about the z axis after 30°.
SWIRL = {
    "Definitions": "r = sqrt(x^2 + y^2); a = 12*atan2(y, x)",
    **flow("euler", "1 + 0.2*sin(a + 3*r + z)", ("-0.3*y", "0.3*x"), "1 + 0.2*cos(a - 2*r + 2*z)"),
    **NO_LIMITER,
    "Scheme/Degree": 2,
    "Time/End": 1,
    "Time/Maximum steps": 3,
}


def sector(angle=np.pi / 6, radius=lambda y: 1.5 + y / 2, start=0.3):
    """The box's left and right sides become the cuts."""

    def mapping(points):
        r, turn = radius(points[:, 1]), angle * (1 - points[:, 0]) / 2 + start
        return np.transpose([r * np.cos(turn), r * np.sin(turn), *points.T[2:]])

    return mapping


def wall_layer(first, n_cells):
    """From y in [-1, 1] to heights in [0, 1] that grow by a constant factor."""
    return lambda y: np.where(y < 1e-9 - 1, 0, first ** ((1 - y) / 2 * n_cells / (n_cells - 1)))


def walls(sides):
    return {f"Boundary {side}/Type": "wall" for side in sides}


def one_zone(path, cells, mapping, connect=lambda zone: None, named=SIDES):
    with cgns.File(path, len(cells)) as file:
        zone = cgns.Elements(file, "all", cells, [0] * len(cells), cells, mapping=mapping)
        connect(zone)
        for side in named:
            zone.condition(side, "PointList", zone.faces[side], "FaceCenter")
    return path


def by_vertices(zone):
    zone.join_lists("side", zone, zone.vertices["left"], zone.vertices["right"], periodic=True)


def by_faces(zone):
    zone.join_lists("side", zone, zone.faces["left"], zone.faces["right"], "FaceCenter", periodic=True)


def with_an_edge(zone):
    zone.join_lists("edge", zone, zone.vertices["left"][:4], zone.vertices["right"][:4], periodic=True)
    by_vertices(zone)


@pytest.mark.parametrize(
    "connect, cells, angle",
    [
        (by_faces, (2, 3, 1), np.pi / 6),
        (by_faces, (2, 1, 3), np.pi / 6),
        (by_faces, (2, 1, 1), np.pi / 6),
        (by_faces, (6, 1, 1), np.pi),
        (by_faces, (6, 1, 2), np.pi),
        (with_an_edge, (2, 3, 2), np.pi / 6),
    ],
)
def test_a_connection_along_one_line_finds_its_turn(run, tmp_path, connect, cells, angle):
    settings = {**SWIRL, **walls(SIDES[2:]), "Output/Probes": "1.3, 0.02, 0.3; 1.7, 0.05, -0.6"}
    linked = one_zone(tmp_path / "linked.cgns", cells, sector(angle, start=0), connect, SIDES[2:])
    named = one_zone(tmp_path / "named.cgns", cells, sector(angle, start=0))
    expected = run(None, {**settings, **partners(1), "Mesh/File": named}).last()
    assert difference(run(None, {**settings, "Mesh/File": linked}).last(), expected) < 1e-12


def periodic_block(path, cells, mapping, real="float64", linked=True):
    with cgns.File(path, len(cells)) as file:
        block = cgns.Block(file, "all", cells, [0] * len(cells), cells, [1, 2, 3][: len(cells)], mapping, real)
        for side in SIDES[: 2 * len(cells)]:
            if linked and side in SIDES[:2]:
                block.join(side, block, periodic=True)
            else:
                block.condition(side, "PointRange", block.side(side))
    return path


@pytest.mark.parametrize("linked", [True, False], ids=["connection", "partner"])
@pytest.mark.parametrize("cells", [(2, 8), (2, 8, 6)])
def test_floats_with_small_wall_cells_give_the_answer_of_doubles(run, tmp_path, cells, linked):
    def mapping(points):
        points = sector(radius=lambda y: 1 + wall_layer(2e-4, 8)(y))(points)
        points[:, 2:] = 1 - wall_layer(2e-4, 6)(points[:, 2:])
        return points

    settings = {**SWIRL, **walls(SIDES[2 : 2 * len(cells)]), **({} if linked else partners(1))}
    settings["Output/Probes"] = "1.3, 0.403" + ", 0.3" * (len(cells) - 2)
    single, double = (
        run(None, {**settings, "Mesh/File": periodic_block(tmp_path / f"{real}.cgns", cells, mapping, real, linked)})
        for real in ("float32", "float64")
    )
    assert difference(single.last(), double.last()) < 1e-6
    assert single.drift(["rho"]) < 1e-13


def test_six_digits_are_enough_for_partners_but_hide_no_real_gap(run, tmp_path):
    grid = Grid((2, 6))
    points = sector(radius=lambda y: 1 + wall_layer(1e-3, 6)(y))(np.array(list(grid.nodes.values())))
    settings = {**SWIRL, **walls(SIDES[2:4]), **partners(1), "Output/Probes": "1.3, 0.403"}

    def on(points, code=0):
        grid.nodes = dict(zip(grid.nodes, points))
        return run(None, {**settings, "Mesh/File": dialects.write(tmp_path / "a.su2", dialects.su2(grid))}, code=code)

    assert difference(on([[float(f"{x:g}") for x in point] for point in points]).last(), on(points).last()) < 1e-4
    points[1, 0] += 5e-6
    on(points, code=2).says("do not match")


@pytest.mark.parametrize("linked", [True, False], ids=["connection", "partner"])
@pytest.mark.parametrize("real", ["float32", "float64"])
def test_thin_cells_keep_their_own_partners(run, tmp_path, real, linked):
    def mapping(points):
        return np.transpose([points[:, 0], wall_layer(1e-7, 16)(points[:, 1]), points[:, 2]])

    settings = {**flow("euler", "2 - log(y + 1e-8)", ("1", "0")), **NO_LIMITER, "Time/End": 1, "Time/Maximum steps": 3}
    settings.update({**walls(SIDES[2:]), "Scheme/Degree": 1, "Output/Probes": "-0.99, 2e-7, 0.3; 0.99, 5e-8, 0.3"})
    mesh = periodic_block(tmp_path / "thin.cgns", (2, 16, 1), mapping, real, linked)
    result = run(None, {**settings, **({} if linked else partners(1)), "Mesh/File": mesh})
    corners = {"Mesh/Lower corner": "-1, -1, -1", "Mesh/Upper corner": "1, 1, 1", "Mesh/Cells": "2, 16, 1"}
    layers = {"Mesh/Mapping": "x; y < -0.99 ? 0 : 1e-7^((1 - y)*8/15); z", "Mesh/Periodic": "x"}
    assert difference(result.last(), run(None, {**settings, **corners, **layers}).last()) < 1e-5


def test_the_two_sides_of_a_thin_layer_are_no_crack(run, tmp_path):
    mesh = one_zone(tmp_path / "film.cgns", (2, 2, 1), lambda points: points * [1, 1, 1e-6], named=SIDES[:1])
    settings = {**flow("euler"), **walls(["left", "0"]), "Time/End": 0, "Mesh/File": mesh}
    assert run(None, settings).history["total_rho"][0] == pytest.approx(8e-6, rel=1e-12)


@pytest.mark.parametrize("cells", [(5, 4), (2, 3), (3, 2, 2)])
def test_su2s_halos_give_the_answer_of_partners(run, tmp_path, cells):
    settings = {key: value for key, value in gas(len(cells)).items() if "left" not in key and "right" not in key}
    plain = dialects.write(tmp_path / "plain.su2", dialects.su2(Grid(cells)))
    mesh = dialects.write(tmp_path / "halos.su2", dialects.su2_with_halos(cells))
    expected = run(None, {**settings, **partners(1), "Mesh/File": plain}).last()
    assert difference(run(None, {**settings, "Mesh/File": mesh}).last(), expected) < 1e-12


def test_su2s_halos_may_turn_and_be_split(run, tmp_path):
    grid = Grid((3, 2))
    grid.nodes = dict(zip(grid.nodes, sector()(np.array(list(grid.nodes.values())))))
    settings = {**SWIRL, **walls(SIDES[2:4]), "Mesh/Split": "true", "Output/Probes": "1.3, 0.41"}
    plain = dialects.write(tmp_path / "plain.su2", dialects.su2(grid))
    mesh = dialects.write(tmp_path / "halos.su2", dialects.su2_with_halos((3, 2), sector()))
    expected = run(None, {**settings, **partners(1), "Mesh/File": plain}).last()
    assert difference(run(None, {**settings, "Mesh/File": mesh}, ranks=2).last(), expected) < 1e-12


@pytest.mark.parametrize(
    "old, new, words",
    [
        ("SEND_TO= 1", "SEND_TO= 2", ["one rank's part"]),
        ("SEND_TO= -1", "SEND_TO= 1", ["copies", "SEND_RECEIVE"]),
        ("SEND_TO= 1\n1 3 1", "SEND_TO= 1\n1 4 1", ["periodic index 1", "not shifted or turned"]),
        ("SEND_TO= 1\n1 3 1", "SEND_TO= 1\n1 99 1", ["point 99"]),
    ],
)
def test_halos_that_are_no_periodic_copies_are_refused(run, tmp_path, old, new, words):
    text = "\n".join(dialects.su2_with_halos((3, 2)))
    mesh = dialects.write(tmp_path / "bad.su2", [text.replace(old, new)])
    run(None, {**gas(2), "Mesh/File": mesh}, code=2).says(*words)
