"""Meshes as people have them: names, periodic pairs, triangles, and other formats."""

import gzip
import lzma
import os
import random
import string

import dialects
import numpy as np
import pytest
from harness import DATA, PROGRAM, REFERENCE, SYSTEMS, difference, flow, table
from meshes import LINE, QUADRILATERAL, SIDES, Grid, gmsh, symmetries
from test_geometry import PERIODIC, on_box, walled

NO_BOX = {f"Mesh/{key}": "" for key in ("Lower corner", "Upper corner", "Cells", "Periodic")}
STREAM = {**flow("euler", v=("0.3", "0.2")), "Initial condition/Exact": "true", "Time/End": 0.1}


def gas(dim):
    unused = ("B_x", "B_y", "B_z", "v_z")[: 6 - dim]
    return {**{key: value for key, value in walled(dim).items() if not key.endswith(unused)}, **SYSTEMS["euler"]}


def renamed(grid, names):
    grid.elements = [(kind, names.get(group, group), nodes) for kind, group, nodes in grid.elements]
    return grid


@pytest.mark.parametrize("version", ["msh22", "msh41"])
def test_a_name_may_hold_every_printable_character(run, tmp_path, version):
    names = [f"a{sign}b" for sign in string.punctuation + " "] + ["_" + string.punctuation + "_", "x" * 300, "\xe9_1"]
    grid = Grid((len(names), 1))
    bottom = iter(range(len(names)))
    grid.elements = [(kind, f"n{next(bottom)}" if group == "bottom" else group, n) for kind, group, n in grid.elements]
    mesh = grid.write(tmp_path / "names.msh")
    if version == "msh41":
        # Gmsh's converter would mix up groups that share one entity.
        points = "".join(f"Point({i + 1}) = {{{i}, 0, 0}};" for i in range(len(names) + 1))
        lines = "".join(f'Line({i + 1}) = {{{i + 1}, {i + 2}}}; Physical Curve("n{i}") = {i + 1};' for i in range(36))
        rest = """Point(99) = {36, 1, 0}; Point(100) = {0, 1, 0}; Line(37) = {37, 99}; Line(38) = {99, 100};
            Line(39) = {100, 1}; Curve Loop(1) = {1:39}; Plane Surface(1) = 1; Physical Surface(99) = 1;
            Physical Curve("right") = 37; Physical Curve("top") = 38; Physical Curve("left") = 39;"""
        mesh = gmsh(tmp_path, points + lines + rest)
    text = mesh.read_text()
    for i, name in enumerate(names):
        text = text.replace(f'"n{i}"', f'"{name}"')
    mesh.write_text(text)
    sections = (name.replace("#", "\\#") for name in [*names, "left", "right", "top"])
    (tmp_path / "case.prm").write_text("".join(f"subsection Boundary {n}\nset Type = state\nend\n" for n in sections))
    result = run(tmp_path / "case.prm", {**STREAM, "Mesh/File": mesh, "Mesh/Split": "true"})
    assert result.largest_error() < 1e-12
    assert run(result.folder / "parameters.prm", {"Boundary a=b/Type": "state"}).largest_error() < 1e-12


def test_comments_may_come_first_and_groups_may_share_a_name(run, tmp_path):
    mesh = Grid((5, 4)).write(tmp_path / "box.msh")
    mesh.write_text("$Comments\nExported\n$EndComments\n\n" + mesh.read_text().replace('"bottom"', '"right"'))
    settings = {key: value for key, value in walled(2).items() if "bottom" not in key}
    assert difference(run(None, {**settings, "Mesh/File": mesh}).last(), on_box(run, (5, 4), walled(2))) < 1e-10
    binary = tmp_path / "binary.msh"
    binary.write_bytes(b"$Comments\nExported\n$EndComments\n" + (DATA / "ring_binary.msh").read_bytes())
    run(DATA / "ring.prm", {"Mesh/File": binary})


@pytest.mark.parametrize("listed", [True, False])
def test_group_0_is_a_boundary(run, tmp_path, listed):
    grid = renamed(Grid((5, 4)), {"top": None})
    grid.elements = [element for element in grid.elements if listed or element[1]]
    settings = {key.replace("top", "0"): value for key, value in walled(2).items()}
    result = run(None, {**settings, "Mesh/File": grid.write(tmp_path / "box.msh")})
    assert difference(result.last(), on_box(run, (5, 4), walled(2))) < 1e-10


def test_a_crack_does_not_pass_for_boundary_0(run, tmp_path):
    grid = Grid((2, 1))
    grid.nodes["twin"] = grid.nodes[1, 0]
    grid.elements = [element for element in grid.elements if element[1] == "gas"]
    grid.elements[0][2][1] = "twin"
    settings = {**STREAM, "Boundary 0/Type": "state", "Mesh/File": grid.write(tmp_path / "crack.msh")}
    run(None, settings, code=2).says("Coherence")


def partners(dim):
    return {
        f"Boundary {SIDES[2 * d + d % 2]}/{key}": value
        for d in range(dim)
        for key, value in (("Type", "periodic"), ("Partner", SIDES[2 * d + 1 - d % 2]))
    }


@pytest.mark.parametrize("name, cells", [("mhd-central", (5, 4)), ("3d-mhd", (3, 2, 3))])
def test_partners_give_the_answer_of_the_periodic_box(run, tmp_path, name, cells):
    settings = {**NO_BOX, **partners(len(cells)), "Mesh/File": Grid(cells).write(tmp_path / "box.msh", seed=2)}
    result = run(REFERENCE / f"{name}.prm", settings, ranks=2)
    assert difference(result.last(), table(REFERENCE / f"{name}.csv")) < 1e-10
    assert difference(run(result.folder / "parameters.prm").last(), result.last()) < 1e-12


@pytest.mark.parametrize(
    "changes, words",
    [
        ({"Boundary left/Partner": "rihgt"}, ["Partner", "'right'"]),
        ({"Boundary left/Partner": "left"}, ["own partner"]),
        ({"Boundary left/Partner": ""}, ["Partner", "required"]),
        ({"Boundary right/Type": "wall"}, ["'right'", "ignored"]),
        ({"Boundary left/Partner": "bottom", "Boundary top/Partner": "right"}, ["3 and 2 faces"]),
        ({}, ["do not match", "largest gap is 0.0"]),
    ],
)
def test_partners_that_do_not_fit_are_refused(run, tmp_path, changes, words):
    grid = Grid((2, 3))
    grid.nodes[2, 1][0] += 0.1125
    settings = {**STREAM, **partners(2), "Mesh/File": grid.write(tmp_path / "box.msh"), **changes}
    run(None, settings, ranks=2, code=2).says(*words)


SIMPLICES = {
    "triangles": 'Disk(1) = {0, 0, 0, 1}; Physical Curve("rim") = 1; Physical Surface(9) = 1;',
    "mixed": """Disk(1) = {0, 0, 0, 1}; Disk(2) = {0, 0, 0, 0.5}; BooleanFragments{Surface{1, 2}; Delete;}{}
        Recombine Surface{2}; Physical Curve("rim") = Abs(CombinedBoundary{Surface{:};});
        Physical Surface(9) = Surface{:};""",
    "tetrahedra": 'Sphere(1) = {0, 0, 0, 1}; Physical Surface("rim") = 1; Physical Volume(9) = 1;',
    "prisms": """Disk(1) = {0, 0, 0, 1}; Extrude{0, 0, 1}{Surface{1}; Layers{2}; Recombine;}
        Physical Surface("rim") = Surface{:}; Physical Volume(9) = 1;""",
}


@pytest.mark.parametrize(
    "name, order, measure",
    [("triangles", 3, np.pi), ("mixed", 2, np.pi), ("tetrahedra", 3, 4 / 3 * np.pi), ("prisms", 2, np.pi)],
)
def test_a_split_mesh_is_curved_holds_a_stream_and_converges(run, tmp_path, name, order, measure):
    geometry = f'SetFactory("OpenCASCADE"); {SIMPLICES[name]} Mesh.MeshSizeMin = 0.7; Mesh.MeshSizeMax = 0.7;'
    settings = {**STREAM, "Mesh/File": gmsh(tmp_path, geometry, "-order", order), "Boundary rim/Type": "state"}
    run(None, settings, code=2).says("Mesh/Split")
    settings["Mesh/Split"] = "true"
    patch = {"Adaptation/Levels": 1, "Adaptation/Region": "x - 0.3", "Time/End": 0.03}
    result = run(None, {**settings, **patch}, ranks=2)
    assert result.largest_error() < 1e-11
    assert result.history["total_rho"][0] == pytest.approx(measure, rel=2e-3)
    wave = {"Initial condition/rho": "1 + 0.5*sin(pi*(x + y - 0.5*t))", "Time/End": 0.05}
    assert run.orders(None, {**settings, **wave}, "rho")[0] > 3.7


@pytest.mark.parametrize("name", PERIODIC)
@pytest.mark.parametrize("order", [1, 2])
def test_a_split_mesh_keeps_its_periodic_links(run, tmp_path, name, order):
    geometry = PERIODIC[name].replace("Recombine Surface", "Smoother Surface").replace("Transfinite Volume{1};", "")
    geometry = geometry.replace("Smoother Surface{1};", "").replace("Smoother Surface{:};", "")
    geometry = geometry.replace("Transfinite Surface{:};", "")
    settings = {**NO_BOX, "Mesh/File": gmsh(tmp_path, geometry, "-order", order), "Mesh/Split": "on"}
    result = run(REFERENCE / f"{name}.prm", {**settings, "Scheme/Degree": 2, "Time/Maximum steps": 10})
    assert result.drift(["rho"]) < 1e-13


def test_a_pyramid_is_refused(run, tmp_path):
    geometry = """SetFactory("OpenCASCADE"); Box(1) = {0, 0, 0, 1, 1, 1}; Transfinite Curve{:} = 3;
        Transfinite Surface{1}; Recombine Surface{1};"""
    run(None, {**STREAM, "Mesh/File": gmsh(tmp_path, geometry), "Mesh/Split": "true"}, code=2).says("pyramid")


@pytest.mark.parametrize("cells", [(5, 4), (3, 3, 2)])
@pytest.mark.parametrize(
    "dialect", [dialects.surfaces, dialects.node_sets, dialects.hohqmesh, dialects.ism, dialects.su2, dialects.ucd]
)
def test_another_format_gives_the_answer_of_the_box(run, tmp_path, dialect, cells):
    settings, generator = gas(len(cells)), random.Random(1)
    can_turn = dialect in (dialects.node_sets, dialects.su2, dialects.ucd)
    grid = Grid(cells, lambda cell: generator.choice(symmetries(len(cells))[: None if can_turn else 1]))
    if dialect is dialects.ucd:
        inner = [(1, 0), (1, 1)] if len(cells) == 2 else [(1, 0, 0), (1, 1, 0), (1, 1, 1), (1, 0, 1)]
        grid.elements.append((LINE if len(cells) == 2 else QUADRILATERAL, "inner", inner))
        for number, side in enumerate(SIDES):
            settings = {key.replace(side, str(number)): value for key, value in settings.items()}
    result = run(None, {**settings, "Mesh/File": dialects.write(tmp_path / "box.inp", dialect(grid))}, ranks=2)
    assert difference(result.last(), on_box(run, cells, gas(len(cells)))) < 1e-10


@pytest.mark.parametrize("name", ["triangles", "tetrahedra", "prisms"])
def test_gmsh_exports_the_same_cells_for_su2(run, tmp_path, name):
    geometry = f'SetFactory("OpenCASCADE"); {SIMPLICES[name]} Mesh.MeshSizeMin = 0.9; Mesh.MeshSizeMax = 0.9;'
    settings = {**STREAM, "Mesh/Split": "true", "Boundary rim/Type": "wall", "Time/Maximum steps": 2}
    expected = run(None, {**settings, "Mesh/File": gmsh(tmp_path, geometry)}).history
    gmsh(tmp_path, geometry, "-format", "su2")
    assert difference(run(None, {**settings, "Mesh/File": tmp_path / "mesh.su2"}).history, expected) < 1e-10


def replacing(old, new):
    return lambda lines: "\n".join(lines).replace(old, new).split("\n")


def adding(*more):
    return lambda lines: lines + list(more)


# Cells count column by column, so 1 to 4 touch the left side, and 17 to 20 the right.
LEFT = "*ELSET, ELSET=left_E4\n1, 2, 3, 4,\n*SURFACE, NAME=left\nleft_E4, E4"
SPELLINGS = {
    "short": "*ELSET, ELS=a, GEN\n1, 4, 1\n*SURFACE, NAM=left\na, S4",
    "blanks": "*EL SET, EL SET = a, GEN ERATE\n1, 4\n* Sur face, NAME=left\na, S 4",
    "continued": "*ELSET,\nELSET=a,\nGENER\n1, 4\n*SURFACE, NAME=left,\nTYPE=ELEMENT\na, S4",
    "short for nodes": "*NSET, NSET=left, GEN\n101, 105, 1",
    "nodes of elements": "*ELEMENT, TYPE=T2D2, ELSET=a\n"
    + "".join(f"{90 + i}, {101 + i}, {102 + i}\n" for i in range(4))
    + "*NSET, NSET=left, ELSET=a",
    "union": "*SURFACE, NAME=a\n1, S4\n2, S4\n*SURFACE, NAME=b\n3, S4\n4, S4\n*SURFACE, NAME=left, COMBINE=UNION\na, b",
    "no label": "*ELSET, ELSET=a\n2, 3\n*SURFACE, NAME=left\n1, S4\na\n4, S4",
    "set grows": "*ELSET, ELSET=a\n1, 2\n*SURFACE, NAME=left\na, S4\n*ELSET, ELSET=a\n3, 4",
    "all nodes": "*NSET, NSET=gas, GENERATE\n101, 130",
    "assembly": "*ELSET, ELSET=a, GENERATE\n1, 20\n*END PART\n*ASSEMBLY, NAME=A\n*INSTANCE, NAME=P-1, PART=P\n"
    "*END INSTANCE\n*ELSET, ELSET=a, INSTANCE=P-1\n1, 2, 3\n*SURFACE, NAME=left\na, S4\nP-1.4, S4\n*END ASSEMBLY",
    "no-break spaces": LEFT.replace(" ", "\xa0"),
    "analysis": LEFT + "\n*SOLID SECTION, ELSET=EB1, MATERIAL=M\n*MATERIAL, NAME=M\n*STEP\n*STATIC\n1, 1\n*END STEP",
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_abaqus_has_many_ways_to_name_a_side(run, tmp_path, spelling):
    """A set of all nodes names nothing, so that the side is boundary 0."""
    lines = replacing(LEFT, "**")(dialects.surfaces(Grid((5, 4)))) + [SPELLINGS[spelling]]
    settings = {**gas(2), "Mesh/File": dialects.write(tmp_path / "box.inp", lines)}
    if spelling == "all nodes":
        settings["Boundary 0/Type"] = settings.pop("Boundary left/Type")
    assert difference(run(None, settings).last(), on_box(run, (5, 4), gas(2))) < 1e-10


@pytest.mark.parametrize("content", ["", " \r\n\n", "\ufeff"])
def test_an_empty_file_is_called_empty(run, tmp_path, content):
    (tmp_path / "none.inp").write_text(content)
    run(None, {**gas(2), "Mesh/File": tmp_path / "none.inp"}, code=2).says("none.inp", "is empty")


@pytest.mark.parametrize(
    "content, words",
    [
        (b"\x89HDF\r\n\x1a\n\0\0nElems\0nUniqueSides\0ElemInfo\0", ["HOPR"]),
        (b"\x89HDF\r\n\x1a\n\0\0", ["HDF5", "another kind than CGNS"]),
        (gzip.compress(b"$MeshFormat\n"), ["gzip", "Unpack"]),
        (lzma.compress(b"$MeshFormat\n"), ["xz", "Unpack"]),
        (b"# vtk DataFile Version 2.0\nbox\nASCII\n", ["VTK"]),
        (b'(0 "grid")\n(2 3)\n(10 (0 1 8 0 3))\n', ["Fluent"]),
        (b"$ a comment\nBEGIN BULK\nGRID    1\n", ["Nastran"]),
    ],
    ids=["hopr", "hdf5", "gzip", "xz", "vtk", "fluent", "nastran"],
)
def test_a_format_that_is_not_read_is_named(run, tmp_path, content, words):
    (tmp_path / "box.msh").write_bytes(content)
    run(None, {**gas(2), "Mesh/File": tmp_path / "box.msh"}, code=2).says("does not read", *words)


def test_a_file_beyond_the_limit_is_refused(run, tmp_path):
    mesh = dialects.write(tmp_path / "huge.su2", dialects.su2(Grid((2, 2))))
    os.truncate(mesh, 2**31 + 1)
    run(None, {**gas(2), "Mesh/File": mesh}, code=2).says("huge.su2", "limit")
    mesh.unlink()


def test_the_scale_multiplies_coordinates_and_periodic_shifts(run, tmp_path):
    mesh = gmsh(tmp_path, PERIODIC["mhd-central"])
    settings = {**STREAM, "Mesh/File": mesh, "Mesh/Scale": 0.25, "Output/Probes": "0.1, 0.2"}
    settings["Initial condition/rho"] = "2 + sin(4*pi*(x + y - 0.5*t))"
    corners = {"Mesh/Lower corner": "-0.25, -0.25", "Mesh/Upper corner": "0.25, 0.25", "Mesh/Periodic": "x, y"}
    as_box = {**settings, **corners, "Mesh/Cells": "5, 4", "Mesh/File": ""}
    result = run(None, {**settings, "Checkpoint/Interval": 1}, ranks=2)
    assert difference(result.last(), run(None, {**as_box, "Mesh/Scale": 1}).last()) < 1e-10
    run(None, as_box, code=2).says("Mesh/Scale", "Mesh/File")
    run(None, {**settings, "Mesh/Scale": 0}, code=2).says("Mesh/Scale")
    run(None, {**settings, "Mesh/Scale": 0.5}, folder=result.folder, options=["--resume"], code=2).says("has changed")


@pytest.mark.parametrize("ranks", [1, 2])
def test_reading_a_mesh_does_not_fork_once_mpi_has_started(run, ranks):
    """The guard ends a process that does, and the launcher's forks pass."""
    guard = {**os.environ, "LD_PRELOAD": str(PROGRAM.parent / "tests/libfork_guard.so")}
    result = run(DATA / "ring.prm", {"Mesh/File": DATA / "ring_41.msh"}, ranks, env=guard)
    assert "fork before MPI" in result.err


@pytest.mark.parametrize(
    "dialect, spoil, words",
    [
        (dialects.node_sets, lambda lines: lines[:4] + lines[5:], ["node 1", "not defined"]),
        (dialects.node_sets, lambda lines: lines[:14] + ["1, 1, 4"], ["cut off"]),
        (dialects.node_sets, lambda lines: lines + ["*INCLUDE, INPUT=more.inp"], ["include", "one file"]),
        (dialects.node_sets, lambda lines: lines + ["*Instance, name=a", "1, 0, 0"], ["instance"]),
        (dialects.node_sets, lambda lines: lines + ["*NSET, NSET=a, GENERATE", "1, 1e14"], ["far more"]),
        (dialects.node_sets, lambda lines: [line.replace("CPS4", "C3D5") for line in lines], ["C3D5", "Pyramids"]),
        (dialects.node_sets, adding("*NODE, INP=more.inp"), ["line 33", "'inp'", "not supported"]),
        (dialects.node_sets, adding("*NODE, SYSTEM=C"), ["system=c", "not supported"]),
        (dialects.node_sets, adding("*ELSET, ELSET=a, RANGE", "1, 4"), ["'range'", "not supported"]),
        (dialects.node_sets, adding("*TIE, NAME=a", "left, right"), ["*tie", "not supported"]),
        (dialects.node_sets, adding("*STEP", "*MODEL CHANGE, REMOVE", "1"), ["*model change"]),
        (dialects.node_sets, adding("*SURFACE, NAME=a, TYPE=SEGMENTS"), ["type=segments"]),
        (dialects.node_sets, adding("*SURFACE, NAME=a, COMBINE=DIFFERENCE"), ["combine=difference"]),
        (dialects.node_sets, adding("*SURFACE, NAME=a, COMBINE=UNION", "b"), ["no surface", "'b'"]),
        (dialects.node_sets, adding("*SURFACE, NAME=a", "1, INTERIOR"), ["INTERIOR", "label of a face"]),
        (dialects.node_sets, adding("*SURFACE, NAME=a", "1, S5"), ["'s5'", "quadrilateral"]),
        (dialects.node_sets, adding("*SURFACE, NAME=a", "9, S1"), ["element 9", "not defined"]),
        (dialects.hohqmesh, lambda lines: lines[:-1], ["cut off"]),
        (dialects.hohqmesh, replacing("** 1 4 5 2", "** 4 5 2 1"), ["element 1", "must repeat"]),
        (dialects.hohqmesh, replacing("degree = 1", "degree = 1000"), ["degree", "1 to 100"]),
        (dialects.ism, lambda lines: lines[:-1], ["cut off"]),
        (dialects.ism, replacing("ISM-V2", "ISM-MM"), ["ISM-MM", "not supported"]),
        (dialects.ism, replacing("1 4 5 2", "1 4 5"), ["corners of a cell", "4 entries"]),
        (dialects.ism, adding("\0"), ["bytes that are no text"]),
        (dialects.su2, lambda lines: lines[:10], ["cut off"]),
        (dialects.su2, replacing("NELEM= 4", "NELEM= 3"), ["line 7", "too small"]),
        (dialects.su2, replacing("NELEM= 4", "NELEM= 1e14"), ["line 8", "NPOIN"]),
        (dialects.su2, replacing("9\t0\t3", "9\t9\t3"), ["point 9", "count from 0"]),
        (dialects.su2, replacing("9\t0\t3", "28\t0\t3"), ["type 28"]),
        (dialects.su2, replacing("3\t0\t1\n", "3\t0\t4\n"), ["'left'", "no face of any cell"]),
        (dialects.su2, replacing("NPOIN=9", "NPOIN=9 7"), ["copies"]),
        (dialects.su2, replacing("% a comment", "NZONE= 2"), ["several zones"]),
        (dialects.su2, adding("SCALE= 2"), ["SCALE", "not supported"]),
        (dialects.ucd, replacing("# a", "% a"), ["line 1", "five counts"]),
        (dialects.ucd, replacing("9 10 0", "9 9 0"), ["more elements"]),
        (dialects.ucd, lambda lines: lines[:-1], ["cut off"]),
        (dialects.ucd, lambda lines: lines[:-1] + [lines[-1][:-2]], ["not a whole"]),
        (dialects.ucd, lambda lines: [line.replace("quad 1", "quad 99") for line in lines], ["node 99", "not defined"]),
    ],
)
def test_a_damaged_file_is_refused(run, tmp_path, dialect, spoil, words):
    mesh = dialects.write(tmp_path / "bad.inp", spoil(dialect(Grid((2, 2)))))
    run(None, {**gas(2), "Mesh/File": mesh}, code=2).says("bad.inp", *words)


@pytest.mark.parametrize("order, degree", [(1, 3), (2, 3), (3, 3), (3, 1)])
def test_a_probe_on_an_arc_takes_the_nearest_point(run, tmp_path, order, degree):
    geometry = """SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 2}; Disk(2) = {0, 0, 0, 1};
        BooleanDifference(3) = {Surface{1}; Delete;}{Surface{2}; Delete;}; Physical Surface(1) = 3;
        Physical Curve("rim") = Curve{:}; Mesh.MeshSizeMin = 0.4; Mesh.MeshSizeMax = 0.4;"""
    points = [(r * np.cos(angle), r * np.sin(angle)) for r in (1, 2) for angle in np.linspace(0, 6, 23)]
    settings = {
        **STREAM,
        "Initial condition/rho": "3 + x",
        "Mesh/File": gmsh(tmp_path, geometry, "-order", order),
        "Mesh/Split": "true",
        "Boundary rim/Type": "state",
        "Scheme/Degree": degree,
        "Time/End": 0,
        "Output/Probes": "; ".join(f"{x}, {y}" for x, y in points),
    }
    rows = run(None, settings, ranks=3).last()
    assert len(rows["x"]) == 46
    assert np.max(np.abs(rows["rho"] - 3 - rows["x"])) < (0.02 if 1 in (order, degree) else 1e-4)
    assert difference(rows, run(None, settings).last()) < 1e-14
    for outside in ("0.9, 0", "0, 2.1"):
        run(None, {**settings, "Output/Probes": outside}, code=2).says("outside")
