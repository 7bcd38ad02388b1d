"""Periodic sides that differ by a rotation."""

import numpy as np
import pytest
from harness import difference, flow
from meshes import Grid, gmsh

# Radial and azimuthal parts that repeat after a quarter turn.
DEFINITIONS = (
    "r = sqrt(x^2 + y^2); a = 4*atan2(y, x); c = x/r; s = y/r; out = 0.2*sin(a + 3*r); round = 0.4 + 0.1*cos(a)"
)
# Each chord is a line of its own, since Gmsh spaces the nodes of a circle only to 1e-9.
QUARTER = """For k In {0:4}
      Point(1 + k) = {Cos(k*Pi/8), Sin(k*Pi/8), 0}; Point(6 + k) = {2*Cos(k*Pi/8), 2*Sin(k*Pi/8), 0};
    EndFor
    For k In {0:3}
      Line(3 + k) = {1 + k, 2 + k}; Line(7 + k) = {6 + k, 7 + k};
    EndFor
    Line(1) = {1, 6}; Line(2) = {5, 10}; Curve Loop(1) = {1, 7:10, -2, -6, -5, -4, -3}; Plane Surface(1) = {1};
    Transfinite Curve{1, 2} = 4; Transfinite Curve{3:10} = 2;
    Transfinite Surface{1} = {1, 6, 10, 5}; Recombine Surface{1};"""


def swirl(system, **more):
    state = flow(
        system,
        "1 + 0.3*sin(a + r) + (r > 1.4)",
        ("out*c - round*s", "out*s + round*c"),
        "1 + 0.2*cos(a - 2*r)",
        ("-0.3*s*(1 + out)", "0.3*c*(1 + out)", "0.1*cos(a)"),
    )
    if system == "shear":
        stress = {"P_xx": "1 + 0.3*c^2", "P_xy": "0.3*c*s", "P_yy": "1 + 0.3*s^2"}
        state.update({f"Initial condition/{name}": value for name, value in stress.items()})
    probes = "1.2, 0.02; 0.03, 1.8; 1.1, 1.2"
    return {"Definitions": DEFINITIONS, **state, "Time/End": 0.15, "Output/Probes": probes, **more}


def annulus(quarters):
    return {
        "Mesh/Lower corner": "1, 0",
        "Mesh/Upper corner": f"2, {quarters}*pi/2",
        "Mesh/Cells": f"3, {4 * quarters}",
        "Mesh/Mapping": "x*cos(y); x*sin(y)",
        "Mesh/Periodic": "y",
        "Boundary left/Type": "wall",
        "Boundary right/Type": "wall",
    }


HANGING = {"Adaptation/Levels": 1, "Adaptation/Region": "sin(a)*(r > 1.3)"}


@pytest.mark.parametrize(
    "system, more",
    [
        ("euler", {}),
        ("mhd", {**HANGING, "Equations/Viscosity": 0.01, "Equations/Resistivity": 0.01}),
        ("ions", {}),
        ("shear", HANGING),
    ],
    ids=["euler", "mhd", "ions", "shear"],
)
def test_a_quarter_gives_the_answer_of_the_whole_annulus(run, system, more):
    quarter, whole = (run(None, {**swirl(system, **more), **annulus(n)}, ranks) for n, ranks in ((1, 3), (4, 1)))
    assert difference(quarter.last(), whole.last()) < 1e-10


@pytest.mark.parametrize("link", ["partner", "msh41", "msh22"])
def test_a_file_does_too(run, tmp_path, link):
    names = """Physical Curve("start") = 1; Physical Curve("end") = 2; Physical Curve("walls") = {3:10};
        Physical Surface(1) = Surface{:};"""
    periodic = "" if link == "partner" else "Periodic Curve{2} = {1} Rotate{{0, 0, 1}, {0, 0, 0}, Pi/2};"
    mesh = gmsh(tmp_path, QUARTER + names + periodic, "-format", link.replace("partner", "msh41"))
    pair = {"Boundary start/Type": "periodic", "Boundary start/Partner": "end"} if link == "partner" else {}
    settings = swirl("mhd", **HANGING, **{"Output/Probes": "1.2, 0.02; 0.03, 1.8; 1.1, 1.1"})
    result = run(None, {**settings, **pair, "Mesh/File": mesh, "Boundary walls/Type": "wall"}, ranks=3)
    # The straight cells of the whole ring.
    corner = "floor(y*8/pi + 1e-9)*pi/8"
    share = f"(y - {corner})*8/pi"
    mapping = "; ".join(f"x*((1 - {share})*{f}({corner}) + {share}*{f}({corner} + pi/8))" for f in ("cos", "sin"))
    assert difference(result.last(), run(None, {**settings, **annulus(4), "Mesh/Mapping": mapping}).last()) < 1e-10


def test_partners_in_3d_find_their_turn(run, tmp_path):
    """A flat, square side fits its partner in four ways. With any other, a stream along the axis would not stay."""
    geometry = """SetFactory("OpenCASCADE"); Rectangle(1) = {0, 1, 0, 1, 1};
        Transfinite Curve{:} = 3; Transfinite Surface{1}; Recombine Surface{1};
        new[] = Extrude{{1, 0, 0}, {0, 0, 0}, Pi/3}{Surface{1}; Layers{2}; Recombine;};
        Physical Surface("start") = 1; Physical Surface("end") = new[0]; Physical Surface("rest") = new[{2:5}];
        Physical Volume(1) = 1;"""
    settings = {**flow("euler", v=("0.5", "0")), "Initial condition/Exact": "true", "Time/End": 0.3}
    sides = {"Boundary start/Type": "periodic", "Boundary start/Partner": "end", "Boundary rest/Type": "state"}
    assert run(None, {**settings, **sides, "Mesh/File": gmsh(tmp_path, geometry)}, ranks=2).largest_error() < 1e-11


def sector(tmp_path, cells, angle, frame=np.eye(3), length=1.5):
    """Its sides are the hub and the casing, the two cuts, and the ends. The last row of `frame` is its axis."""
    grid = Grid(cells)
    for node, (x, y, z) in grid.nodes.items():
        radius, turn = 1.5 + x / 2, angle * (y + 1) / 2
        grid.nodes[node] = np.array([radius * np.cos(turn), radius * np.sin(turn), length * z / 2]) @ frame
    return grid.write(tmp_path / "sector.msh")


@pytest.mark.parametrize("axis", [(1, 0, 0), (0, 1, 0), (0, 0, 1), (0.6, 0, 0.8)])
@pytest.mark.parametrize("length", [1, 1.5], ids=["square", "oblong"])
def test_half_a_duct_turns_about_its_own_axis(run, tmp_path, axis, length):
    across = np.cross(axis, (0, 0, 1) if axis[1] else (0, 1, 0))
    mesh = sector(tmp_path, (1, 6, 1), np.pi, np.array([across, np.cross(axis, across), axis]), length)
    kinds = {"left": "wall", "right": "wall", "bottom": "periodic", "back": "state", "front": "state"}
    settings = {f"Boundary {side}/Type": kind for side, kind in kinds.items()}
    settings.update({**flow("euler", v=0.3 * np.array(axis)), "Initial condition/Exact": "true", "Time/End": 0.1})
    assert run(None, {**settings, "Boundary bottom/Partner": "top", "Mesh/File": mesh}).largest_error() < 1e-13


def test_two_turns_that_fit_equally_are_refused(run, tmp_path):
    """A square duct that twists by 45° has the same ends as one that twists the other way."""
    grid = Grid((1, 1, 3))
    for node, (x, y, z) in grid.nodes.items():
        turned = (x + 1j * y) * np.exp(1j * np.pi / 8 * z)
        grid.nodes[node] = [turned.real, turned.imag, z]
    settings = {f"Boundary {side}/Type": "wall" for side in ("left", "right", "bottom", "top")}
    settings.update({"Boundary back/Type": "periodic", "Boundary back/Partner": "front", "Time/End": 0.1})
    mesh = grid.write(tmp_path / "duct.msh")
    run(None, {**flow("euler"), **settings, "Mesh/File": mesh}, code=2).says("two rotations")


@pytest.mark.parametrize("n_sides", [5, 6, 7])
@pytest.mark.parametrize("split", ["false", "true"])
def test_a_coarse_cylinder_may_turn_but_not_blow(run, tmp_path, n_sides, split):
    grid = Grid((1, n_sides))
    for i, j in grid.nodes:
        grid.nodes[i, j] = [(1 + i) * np.cos(2 * np.pi * j / n_sides), (1 + i) * np.sin(2 * np.pi * j / n_sides), 0]
    grid.elements = [
        (kind, name, [(i, j % n_sides) for i, j in nodes])
        for kind, name, nodes in grid.elements
        if name not in ("bottom", "top")
    ]
    settings = {**flow("euler", p=10), "Equations/Viscosity": 0.05, "Mesh/File": grid.write(tmp_path / "ring.msh")}
    settings.update({"Boundary left/Type": "no slip", "Boundary right/Type": "no slip", "Mesh/Split": split})
    settings.update({"Time/End": 0.1, "Output/Probes": "1.01, 0.02"})
    result = run(None, {**settings, "Boundary left/v_x": "-y", "Boundary left/v_y": "x"})
    assert result.drift(["rho"]) < 1e-13 and result.last()["v_y"][0] > 0.01
    run(None, {**settings, "Boundary left/v_x": "x", "Boundary left/v_y": "y"}, code=2).says("not along the wall")
