"""Curved cells in Abaqus' and HOHQMesh's files."""

import re
import subprocess

import dialects
import numpy as np
import pytest
from harness import NO_LIMITER, difference, flow, table
from meshes import SIDES, Grid, gmsh
from test_geometry import on_box
from test_mesh_files import SIMPLICES, STREAM, gas, partners

BENT = {**flow("euler", v=("0.3*sin(x + 2*y)", "0.2*cos(3*z - x)"), p="1 + 0.3*cos(x + y - 2*z)"), "Time/End": 0.005}
# The supersonic vortex of Aftosmis, Gaitonde and Tavares (1995), between the circles of radius 1 and 1.384.
VORTEX = {
    "Definitions": "r2 = x^2 + y^2; density = (1 + 0.2*2.25^2*(1 - 1/r2))^2.5",
    **flow("euler", "density", ("-2.25*y/r2", "2.25*x/r2"), "density^1.4/1.4"),
    **{f"Boundary {side}/Type": "state" for side in SIDES[:4]},
    **NO_LIMITER,
    "Initial condition/Exact": "true",
    "Time/End": 0.5,
}


def annulus(points):
    radius, angle = 1 + 0.192 * (points[:, 0] + 1), np.pi / 4 * (points[:, 1] + 1)
    return np.transpose([radius * np.cos(angle), radius * np.sin(angle), *points.T[2:]])


def bend(points):
    """A quadratic map, which all elements of order 2 or more hold exactly."""
    x, y, z = np.pad(points, ((0, 0), (0, 3 - points.shape[1]))).T
    return np.transpose([x + 0.1 * x**2 + 0.05 * y**2 + 0.04 * y * z, y + 0.03 * z**2, z])[:, : points.shape[1]]


def bent_box(run, cells):
    """Settings for a file of the bent box, and the answer from Mesh/Mapping."""
    mapping = ["x + 0.1*x^2 + 0.05*y^2 + 0.04*y*z", "y + 0.03*z^2", "z"][: len(cells)]
    return gas(len(cells)), on_box(run, cells, {**gas(len(cells)), "Mesh/Mapping": "; ".join(mapping)})


@pytest.mark.parametrize("cells, degree", [((4, 3), 2), ((4, 3), 13), ((2, 3, 2), 5)])
@pytest.mark.parametrize("dialect", [dialects.hohqmesh, dialects.ism])
def test_hohqmesh_gives_the_answer_of_the_mapped_box(run, tmp_path, dialect, cells, degree):
    settings, expected = bent_box(run, cells)
    mesh = dialects.write(tmp_path / "bent.inp", dialect(Grid(cells), degree, bend))
    assert difference(run(None, {**settings, "Mesh/File": mesh}).last(), expected) < 1e-10


def test_a_vortex_on_hohqmeshs_annulus_has_fourth_order(run, tmp_path):
    mesh = dialects.write(tmp_path / "annulus.inp", dialects.hohqmesh(Grid((3, 6)), 6, annulus))
    result = run(None, {**VORTEX, "Mesh/File": mesh, "Mesh/Halvings": 1}, ranks=2, options=["--convergence", 2])
    assert table(result.folder / "convergence.csv")["rho_l2_order"][1] > 3.8


def test_between_hohqmeshs_walls_the_vortex_has_the_error_of_true_circles(run, tmp_path):
    mesh = dialects.write(tmp_path / "annulus.inp", dialects.hohqmesh(Grid((3, 6)), 6, annulus))
    settings = {**VORTEX, "Boundary left/Type": "wall", "Boundary right/Type": "wall", "Mesh/Halvings": 1}
    circles = {"Mesh/Lower corner": "1, 0", "Mesh/Upper corner": "1.384, pi/2", "Mesh/Mapping": "x*cos(y); x*sin(y)"}
    expected = run(None, {**settings, **circles, "Mesh/Cells": "3, 6"}).largest_error()
    assert run(None, {**settings, "Mesh/File": mesh}).largest_error() == pytest.approx(expected, rel=1e-4)


def test_hohqmeshs_large_numbers_may_touch(run, tmp_path):
    lines = dialects.hohqmesh(Grid((1, 2)), 4, lambda points: -500 * annulus(points))
    assert any(re.search(r"\d-\d", line) for line in lines)
    settings = {**VORTEX, **flow("euler"), "Mesh/File": dialects.write(tmp_path / "mm.inp", lines), "Time/End": 0}
    history = run(None, {**settings, "Mesh/Scale": 0.002, "Scheme/Degree": 4}).history
    assert history["total_rho"][0] == pytest.approx(np.pi / 4 * (1.384**2 - 1), abs=1e-4)


def bump(points):
    """It bends only the bottom of the first of three columns of two rows."""
    x, y = points[:, 0], points[:, 1]
    return points + np.outer(np.maximum((x + 1) * (-1 / 3 - x), 0) * np.maximum(-y, 0), [0, 1, 0])


def test_a_straight_cell_is_the_partner_of_a_curved_one(run, tmp_path):
    mesh = dialects.write(tmp_path / "bump.inp", dialects.hohqmesh(Grid((3, 2)), 3, bump))
    settings = {**STREAM, **partners(1), "Boundary bottom/Type": "state", "Boundary top/Type": "state"}
    result = run(None, {**settings, "Mesh/File": mesh})
    assert result.largest_error() < 1e-11
    assert result.history["total_rho"][0] == pytest.approx(4 - (2 / 3) ** 3 / 6, rel=1e-12)
    run(None, {**STREAM, **partners(2), "Mesh/File": mesh}, code=2).says("do not match")


def test_a_curve_that_does_not_fit_is_refused(run, tmp_path):
    lines = dialects.hohqmesh(Grid((2, 1)), 2, bend)
    flags = lines.index("** 1 1 1 1")
    reversed_side = lines[: flags + 1] + lines[flags + 3 : flags : -1] + lines[flags + 4 :]
    other_curve = lines[: flags + 5] + ["** 0.5 0 0"] + lines[flags + 6 :]
    for spoilt, words in ((reversed_side, "misses its corner"), (other_curve, "bend it differently")):
        mesh = dialects.write(tmp_path / "bad.inp", spoilt)
        run(None, {**gas(2), "Mesh/File": mesh}, code=2).says("element 1", words)


def test_a_curve_that_one_cell_gives_holds_for_its_neighbour(run, tmp_path):
    lines = dialects.hohqmesh(Grid((2, 1)), 2, bend)
    flags = lines.index("** 1 1 1 1")
    on_one_side = lines[:flags] + ["** 1 0 1 1"] + lines[flags + 1 : flags + 4] + lines[flags + 7 :]
    settings, expected = bent_box(run, (2, 1))
    mesh = dialects.write(tmp_path / "bent.inp", on_one_side)
    assert difference(run(None, {**settings, "Mesh/File": mesh}).last(), expected) < 1e-10


@pytest.mark.parametrize("dialect", [dialects.hohqmesh, dialects.ism])
def test_a_hill_higher_than_a_layer_fades_towards_the_top(run, tmp_path, dialect):
    def over_hill(points):
        x, y, z = points.T
        return np.transpose([x, y, z + (1 - z) / 2 * 0.6 * (1 - x**2) * (2 + y - y**2)])

    settings = {**gas(3), "Output/Probes": "0.1, 0.2, 0.8; -0.9, -0.3, -0.2", "Time/Maximum steps": 3}
    mesh = dialects.write(tmp_path / "hill.inp", dialect(Grid((1, 2, 5)), 2, over_hill, topography=True))
    result = run(None, {**settings, "Mesh/File": mesh})
    mapping = {"Mesh/Mapping": "x; y; z + (1 - z)/2*0.6*(1 - x^2)*(2 + y - y^2)"}
    assert difference(result.last(), on_box(run, (1, 2, 5), {**settings, **mapping})) < 1e-10


@pytest.mark.parametrize("cells, width", [((2, 3), 2), ((2, 1, 2), 6), ((2, 1, 2), 4), ((2, 1, 2), 2)])
def test_fortran_may_wrap_the_lists_of_an_ism_file(run, tmp_path, cells, width):
    lines = [line.split() for line in dialects.ism(Grid(cells), 2, bend)]
    start = 4 - len(cells)
    parts = lines[:start] + [words[i : i + width] for words in lines[start:] for i in range(0, len(words), width)]
    settings, expected = bent_box(run, cells)
    mesh = dialects.write(tmp_path / "wrapped.mesh", [" ".join(words) for words in parts])
    assert difference(run(None, {**settings, "Mesh/File": mesh}).last(), expected) < 1e-10


RING = """Point(1) = {1, 0, 0}; Point(2) = {2, 0, 0}; Line(1) = {1, 2}; Transfinite Curve{1} = 3;
    Extrude{{0, 0, 1}, {0, 0, 0}, Pi/2}{Curve{1}; Layers{2}; Recombine;}"""
SHAPES = {
    **{name: f'SetFactory("OpenCASCADE"); {SIMPLICES[name]}' for name in ("triangles", "tetrahedra", "prisms")},
    "quadrilaterals": RING + 'Physical Curve("rim") = Curve{:}; Physical Surface(9) = Surface{:};',
    "hexahedra": RING
    + """Extrude{{1, 0, 0}, {0, -2, 0}, 0.4}{Surface{:}; Layers{1}; Recombine;}
    Physical Surface("rim") = Surface{:}; Physical Volume(9) = Volume{:};""",
}


@pytest.mark.parametrize("incomplete", [0, 1])
@pytest.mark.parametrize("name", SHAPES)
def test_gmsh_exports_the_same_curved_cells_for_abaqus(run, tmp_path, name, incomplete):
    geometry = f"{SHAPES[name]} Mesh.MeshSizeMin = 1; Mesh.MeshSizeMax = 1; Mesh.SecondOrderIncomplete = {incomplete};"
    settings = {**BENT, "Mesh/Split": "true", "Boundary rim/Type": "wall"}
    expected = run(None, {**settings, "Mesh/File": gmsh(tmp_path, geometry, "-order", 2)}).history
    gmsh(tmp_path, geometry, "-order", 2, "-format", "inp")
    assert difference(run(None, {**settings, "Mesh/File": tmp_path / "mesh.inp"}).history, expected) < 1e-10


def test_two_cells_of_eight_nodes_have_the_area_under_their_parabolas(run, tmp_path):
    polar = [(r, k * np.pi / 8) for k in range(5) for r in (1, 1.5, 2)]
    lines = ["*NODE", *(dialects.row(n, r * np.cos(a), r * np.sin(a)) for n, (r, a) in enumerate(polar, 1))]
    lines += ["*ELEMENT, TYPE=CPS8", "1, 1, 3, 9, 7, 2, 6, 8, 4", "2, 7, 9, 15, 13, 8, 12, 14, 10"]
    settings = {**flow("euler"), "Boundary 0/Type": "wall", "Mesh/File": dialects.write(tmp_path / "ring.inp", lines)}
    # A triangle, and by Archimedes two thirds of the chord times the height.
    sector = np.sin(np.pi / 4) / 2 + 2 / 3 * 2 * np.sin(np.pi / 8) * (1 - np.cos(np.pi / 8))
    assert run(None, {**settings, "Time/End": 0}).history["total_rho"][0] == pytest.approx(6 * sector, rel=1e-13)


def volume_by_gmsh(folder):
    script = 'Merge "mesh.msh"; Plugin(MeshVolume).Dimension = 3; Plugin(MeshVolume).Run; Save View[0] "volume.pos";'
    (folder / "volume.geo").write_text(script + "\n")
    # Its exit code tells of a table that it lacks for these prisms, and does not need.
    subprocess.run(["gmsh", "volume.geo", "-parse_and_exit"], cwd=folder, capture_output=True)
    return float(re.search(r"\)\{(.*)\}", (folder / "volume.pos").read_text())[1])


@pytest.mark.parametrize("order", [3, 4])
def test_gmshs_prisms_of_high_order_are_read(run, tmp_path, order):
    geometry = f"{SHAPES['prisms']} Mesh.MeshSizeMin = 1; Mesh.MeshSizeMax = 1;"
    settings = {**STREAM, "Mesh/Split": "true", "Boundary rim/Type": "state", "Time/Maximum steps": 2}
    result = run(None, {**settings, "Mesh/File": gmsh(tmp_path, geometry, "-order", order), "Scheme/Degree": 4})
    assert result.largest_error() < 1e-11
    assert result.history["total_rho"][0] == pytest.approx(volume_by_gmsh(tmp_path), rel=1e-12)
    gmsh(tmp_path, geometry, "-order", order, "-format", "inp")
    run(None, {**settings, "Mesh/File": tmp_path / "mesh.inp"}, code=2).says("order is above 2")
