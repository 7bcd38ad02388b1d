"""Curved cells and Gmsh meshes."""

import random

import bow_shock
import numpy as np
import pytest
from harness import DATA, REFERENCE, ROOT, WARP_2D, box, case, code_when_cut_off, difference, flow, table
from meshes import LINE, POINT, QUADRILATERAL, SIDES, TETRAHEDRON, TRIANGLE, Grid, gmsh, symmetries

WAVY = {
    "rho": "1 + 0.3*sin(2*x - y + z + 1)",
    "v": ("0.3*sin(x + 2*y)", "0.2*cos(3*z - x)", "0.1*sin(y)"),
    "p": "1 + 0.3*cos(x + y - 2*z)",
}


def walled(dim):
    probes = ["-0.74, -0.42, -0.18", "0.14, -0.06, 0.66", "0.94, 0.94, -0.94", "-0.08, 0.42, -0.46"]
    return {
        **flow("mhd", **WAVY),
        **{f"Boundary {side}/Type": "wall" for side in SIDES[: 2 * dim]},
        "Boundary left/Type": "state",
        "Boundary top/Type": "outflow",
        "Time/End": 0.05,
        "Output/Probes": "; ".join(", ".join(p.split(", ")[:dim]) for p in probes),
    }


def on_box(run, cells, settings):
    return run(
        None, {**{key: value for key, value in box(cells, False).items() if key.startswith("Mesh")}, **settings}
    ).last()


@pytest.mark.parametrize("name", ["euler-boundaries", "euler-kg", "mhd-ec", "ion-central", "shear-ec", "3d-euler"])
def test_the_curved_kernels_match_the_reference(run, name):
    result = run(REFERENCE / f"{name}.prm", {"Mesh/Mapping": "x; y; z" if name.startswith("3d") else "x; y"})
    assert difference(result.last(), table(REFERENCE / f"{name}.csv")) < 1e-10


@pytest.mark.long
def test_the_order_on_a_warped_mesh(run):
    assert (
        run.orders(
            case("multi_ion/manufactured"), {"Mesh/Mapping": WARP_2D, "Mesh/Cells": "12, 12", "Time/End": 0.1}, "rho_1"
        )[-1]
        >= 3.7
    )


@pytest.mark.all_quick
@pytest.mark.parametrize("cells", [(5, 4), (3, 3, 2)])
@pytest.mark.parametrize("levels", [0, 2])
def test_a_shuffled_box_gives_the_answer_of_the_box(run, tmp_path, cells, levels):
    generator = random.Random(3)
    mesh = Grid(cells, lambda cell: generator.choice(symmetries(len(cells)))).write(tmp_path / "box.msh", seed=4)
    settings = {
        **walled(len(cells)),
        "Scheme/Degree": 2,
        "Adaptation/Levels": levels,
        "Adaptation/Interval": 2,
        "Adaptation/Region": "0.3 - (x - 9*t)^2 - (y - 0.1)^2 - (z - 0.4)^2",
    }
    assert difference(run(None, {**settings, "Mesh/File": mesh}, ranks=3).last(), on_box(run, cells, settings)) < 1e-10


@pytest.mark.long
@pytest.mark.parametrize(
    "region",
    ["-1", "sin(97*pi*(x + 1)/2)", "-sin(97*pi*(x + 1)/2)"],
    ids=["conforming", "plain refined", "turned refined"],
)
def test_all_orientations_of_a_3d_face(run, tmp_path, region):
    # Plain cells alternate with turned ones. Between them, these have every way to turn a cell.
    mesh = Grid((97, 1, 1), lambda cell: symmetries(3)[cell[0] // 2 if cell[0] % 2 else 0]).write(tmp_path / "row.msh")
    settings = {
        **walled(3),
        "Scheme/Degree": 2,
        "Time/End": 0.01,
        "Output/Line": "-0.999, 0.3, -0.6; 0.999, -0.7, 0.45",
        "Adaptation/Levels": 1,
        "Adaptation/Region": region,
    }
    turned = run(None, {**settings, "Mesh/File": mesh}, ranks=2).last("line")
    plain = run(None, {**box((97, 1, 1), False), **settings}).last("line")
    assert difference(turned, plain) < 1e-10


PERIODIC = {
    "mhd-central": """
Point(1) = {-1, -1, 0}; Point(2) = {1, -1, 0}; Point(3) = {1, 1, 0}; Point(4) = {-1, 1, 0};
Line(1) = {1, 2}; Line(2) = {2, 3}; Line(3) = {3, 4}; Line(4) = {4, 1};
Curve Loop(1) = {1:4}; Plane Surface(1) = {1};
Transfinite Curve{1, 3} = 6; Transfinite Curve{2, 4} = 5; Transfinite Surface{1}; Recombine Surface{1};
Periodic Curve{2} = {-4} Translate{2, 0, 0}; Periodic Curve{3} = {-1} Translate{0, 2, 0};
Physical Surface(1) = {1}; Physical Curve(2) = {1:4};
""",
    "3d-mhd": """
SetFactory("OpenCASCADE"); Box(1) = {-1, -1, -1, 2, 2, 2};
Transfinite Curve{:} = 4; Transfinite Curve{2, 4, 6, 8} = 3;
Transfinite Surface{:}; Recombine Surface{:}; Transfinite Volume{1};
Periodic Surface{2} = {1} Translate{2, 0, 0};
Periodic Surface{4} = {3} Translate{0, 2, 0};
Periodic Surface{6} = {5} Translate{0, 0, 2};
Physical Surface("sides") = {1:6}; Physical Volume("gas") = {1};
""",
}


@pytest.mark.parametrize(
    "name, options",
    [
        ("mhd-central", ["-order", 1]),
        ("mhd-central", ["-order", 4, "-bin"]),
        ("mhd-central", ["-order", 2, "-format", "msh22"]),
        ("mhd-central", ["-format", "msh22"]),
        ("mhd-central", ["-order", 3, "-format", "msh22", "-bin"]),
        ("3d-mhd", ["-order", 2, "-format", "msh22"]),
        ("3d-mhd", ["-order", 4, "-bin"]),
    ],
)
def test_a_periodic_mesh_gives_the_answer_of_the_periodic_box(run, tmp_path, name, options):
    no_box = {f"Mesh/{key}": "" for key in ("Lower corner", "Upper corner", "Cells", "Periodic")}
    result = run(REFERENCE / f"{name}.prm", {**no_box, "Mesh/File": gmsh(tmp_path, PERIODIC[name], *options)}, ranks=2)
    assert difference(result.last(), table(REFERENCE / f"{name}.csv")) < 1e-10


def test_a_second_order_circle_has_its_area_to_fourth_order(run, tmp_path):
    def area_error(n, settings):
        mesh = gmsh(tmp_path, (DATA / "ring.geo").read_text().replace("{1:8} = 3", f"{{1:8}} = {n + 1}"))
        history = run(
            DATA / "ring.prm", {"Mesh/File": mesh, "Initial condition/rho": 1, "Time/End": 0, **settings}
        ).history
        return abs(history["total_rho"][0] - (4 - 0.18 * np.pi))

    assert np.log2(area_error(2, {}) / area_error(4, {})) > 3.9
    assert area_error(2, {"Adaptation/Levels": 2, "Adaptation/Region": "x"}) == pytest.approx(
        area_error(2, {}), rel=1e-9
    )


@pytest.mark.long
def test_the_steady_bow_shock_stands_where_finite_volumes_put_it(run):
    line = run(case("euler/cylinder"), {"Mesh/Halvings": 1}).last("line")
    # Halfway up the jump in pressure of a normal shock at Mach 3.
    stand_off = -1 - line["x"][np.argmax(line["p"] > (1 + 31 / 3) / 2)]
    independent = bow_shock.stand_off(30)
    assert stand_off == pytest.approx(independent, rel=0.02)
    # Billig's correlation is a fit to experiments. The Euler equations put the shock farther out.
    assert independent > 1.05 * 0.386 * np.exp(4.67 / 9)


@pytest.mark.parametrize(
    "geometry",
    [mesh.with_suffix(".geo") for mesh in sorted((ROOT / "parameters").glob("*/meshes/*.msh"))],
    ids=lambda path: path.stem,
)
def test_the_shipped_meshes_come_from_their_sources(run, tmp_path, geometry):
    prm, settings = geometry.parents[1] / f"{geometry.stem}.prm", {"Mesh/Halvings": 0, "Time/Maximum steps": 5}
    code = code_when_cut_off(prm)
    fresh = run(prm, {**settings, "Mesh/File": gmsh(tmp_path, geometry.read_text())}, code=code)
    assert difference(fresh.history, run(prm, settings, code=code).history) < 1e-6


def test_an_untidy_mesh_gives_the_clean_answer(run, tmp_path):
    grid, name = Grid((5, 4)), "inlet:3 (a/b), <&> #1"
    grid.nodes["unused"] = [5, 5, 1]
    grid.elements = [(kind, name if group == "left" else group, nodes) for kind, group, nodes in grid.elements]
    grid.elements += [
        (POINT, "a point", [(1, 1)]),
        (LINE, "inner line", [(1, 1), (2, 1)]),
        (LINE, "also", [(0, 0), (1, 0)]),
        (QUADRILATERAL, "second group", grid.elements[0][2]),
    ]
    mesh = grid.write(tmp_path / "a 'b' & c.msh", seed=1)
    mesh.write_bytes(mesh.read_bytes().replace(b"\n", b"\r\n"))
    settings = {key.replace("left", name): value for key, value in walled(2).items()}
    result = run(None, {**settings, "Mesh/File": mesh})
    assert difference(result.last(), on_box(run, (5, 4), walled(2))) < 1e-10
    assert difference(run(result.folder / "parameters.prm").last(), result.last()) == 0
    for ambiguous in ("also", "inner line"):
        run(None, {**settings, "Mesh/File": mesh, f"Boundary {ambiguous}/Type": "outflow"}, code=2).says(
            ambiguous, "element"
        )


def add(*element):
    return lambda grid: grid.elements.append(element)


@pytest.mark.parametrize(
    "dim, spoil, words",
    [
        (2, add(TRIANGLE, "gas", [(0, 0), (1, 0), (0, 1)]), ["element 22", "triangle", "Recombine"]),
        (3, add(TETRAHEDRON, "gas", [(0, 0, 0), (1, 0, 0), (0, 1, 0), (0, 0, 1)]), ["element", "tetrahedron", "Gmsh"]),
        (2, lambda grid: grid.nodes.update({(1, 1): [0.9, 0.9, 0]}), ["element", "tangled", "Gmsh"]),
        (2, lambda grid: grid.nodes.update({(1, 1): [-0.3, -0.3, 0.5]}), ["element", "plane"]),
        (2, lambda grid: grid.elements.pop(1), ["element 1 ", "no name", "Physical Curve"]),
        (2, lambda grid: grid.elements.__setitem__(1, (LINE, "door", grid.elements[1][2])), ["'door'", "no condition"]),
    ],
    ids=["triangle", "tetrahedron", "tangled", "not flat", "no name", "no condition"],
)
def test_a_faulty_mesh_is_refused(run, tmp_path, dim, spoil, words):
    grid = Grid((3,) * dim)
    spoil(grid)
    run(None, {**walled(dim), "Mesh/File": grid.write(tmp_path / "bad.msh")}, ranks=2, code=2).says(*words)


@pytest.mark.parametrize("name", ["ring_41.msh", "ring_22.msh", "ring_binary.msh"])
def test_a_cut_off_mesh_is_refused(run, tmp_path, name):
    whole = (DATA / name).read_bytes()
    run(DATA / "ring.prm", {"Mesh/File": DATA / name})
    for length in (len(whole) // 2, len(whole) - 5):
        (tmp_path / "cut.msh").write_bytes(whole[:length])
        run(DATA / "ring.prm", {"Mesh/File": tmp_path / "cut.msh"}, code=2).says("cut.msh", "cut off")


def test_reading_a_mesh_runs_no_script(run, tmp_path):
    script = f'Printf("ran") > "{tmp_path}/witness";\n'
    (tmp_path / "a.msh").write_bytes((DATA / "ring_41.msh").read_bytes())
    for name in ("a.msh.opt", "script.msh"):
        (tmp_path / name).write_text(script)
    run(DATA / "ring.prm", {"Mesh/File": tmp_path / "a.msh"})
    run(DATA / "ring.prm", {"Mesh/File": tmp_path / "script.msh"}, code=2).says("not a Gmsh mesh")
    assert not (tmp_path / "witness").exists()


@pytest.mark.parametrize("version", ["msh22", "msh41"])
def test_a_partitioned_mesh_keeps_its_names(run, tmp_path, version):
    prm, settings = case("euler/forward_step"), {"Mesh/Halvings": 0, "Adaptation/Levels": 0, "Time/Maximum steps": 3}
    mesh = gmsh(tmp_path, (prm.parent / "meshes/forward_step.geo").read_text(), "-part", 2, "-format", version)
    assert difference(run(prm, {**settings, "Mesh/File": mesh}).history, run(prm, settings).history) < 1e-10
