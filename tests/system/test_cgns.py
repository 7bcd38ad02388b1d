"""CGNS files, which the CGNS library writes for these tests."""

import cgns
import numpy as np
import pytest
from harness import NO_LIMITER, box, difference, flow
from meshes import SIDES
from test_curved_files import BENT, VORTEX, annulus, bend, bent_box
from test_geometry import on_box
from test_mesh_files import STREAM, gas
from test_rotations import swirl


@pytest.mark.parametrize("cells", [(5, 4), (4, 3, 2)])
@pytest.mark.parametrize(
    "write, options",
    [
        (cgns.two_zones, {}),
        (cgns.two_zones, {"by": "vertices", "mixed": True, "storage": "ADF"}),
        (cgns.two_blocks, {}),
    ],
    ids=["faces", "vertices", "blocks"],
)
def test_two_zones_give_the_answer_of_the_box(run, tmp_path, write, options, cells):
    settings = gas(len(cells))
    result = run(None, {**settings, "Mesh/File": write(tmp_path / "box.cgns", cells, **options)}, ranks=2)
    assert difference(result.last(), on_box(run, cells, settings)) < 1e-10


def test_without_conditions_the_sections_name_the_sides(run, tmp_path):
    with cgns.File(tmp_path / "box.cgns", 2) as file:
        cgns.Elements(file, "all", (5, 4), (0, 0), (5, 4), sections="{}")
    assert difference(run(None, {**gas(2), "Mesh/File": file.path}).last(), on_box(run, (5, 4), gas(2))) < 1e-10


@pytest.mark.parametrize("cells", [(5, 4), (4, 3, 3)])
def test_periodic_blocks_in_millimetres_give_the_answer_of_the_box(run, tmp_path, cells):
    mesh = cgns.two_blocks(tmp_path / "box.cgns", cells, periodic=True, mapping=lambda points: 1000 * points)
    settings = {key: value for key, value in gas(len(cells)).items() if not key.startswith("Boundary")}
    result = run(None, {**settings, "Mesh/File": mesh, "Mesh/Scale": 0.001})
    assert difference(result.last(), run(None, {**settings, **box(cells)}).last()) < 1e-10


@pytest.mark.parametrize("by", ["faces", "vertices"])
def test_a_periodic_connection_may_turn(run, tmp_path, by):
    def quarter(points):
        radius, angle = 1.5 + points[:, 1] / 2, np.pi / 4 * (1 - points[:, 0])
        return np.transpose([radius * np.cos(angle), radius * np.sin(angle)])

    settings = {**swirl("euler"), "Boundary bottom/Type": "wall", "Boundary top/Type": "wall", "Time/End": 0.05}
    linked, named = (
        cgns.two_zones(tmp_path / f"{periodic}.cgns", (4, 3), by, periodic=periodic, order=3, mapping=quarter)
        for periodic in (True, False)
    )
    pair = {"Boundary left/Type": "periodic", "Boundary left/Partner": "right", "Mesh/File": named}
    expected = run(None, {**settings, **pair}).last()
    assert difference(run(None, {**settings, "Mesh/File": linked}).last(), expected) < 1e-10


def test_blocks_in_single_precision_are_joined(run, tmp_path):
    mesh = cgns.two_blocks(tmp_path / "box.cgns", (5, 3), periodic=True, mapping=lambda x: x + 0.1, real="float32")
    assert run(None, {**STREAM, "Mesh/File": mesh}).largest_error() < 1e-12


def test_faces_in_one_place_without_a_connection_are_a_thin_wall(run, tmp_path):
    with cgns.File(tmp_path / "plate.cgns", 2) as file:
        for name, lower, upper in (("west", (0, 0), (2, 2)), ("east", (2, 0), (4, 2))):
            block = cgns.Block(file, name, (4, 2), lower, upper, (1, 2))
            for side in SIDES[:4]:
                block.condition(side, "PointRange", block.side(side), family="walls")
    settings = {**flow("euler", p="1 + (x < -0.5)"), "Boundary walls/Type": "wall", "Time/End": 0.6}
    settings["Output/Probes"] = "-0.1, 0; 0.1, 0"
    pressures = run(None, {**settings, "Mesh/File": file.path}).last()["p"]
    assert pressures[0] > 1.1 and pressures[1] == pytest.approx(1, abs=1e-12)


def one_element(path, shape, order, kind):
    dim = cgns.SHAPES[shape][0]
    points = (cgns.node_indices(shape, order) / order)[: int(kind.rpartition("_")[2])]
    with cgns.File(path, dim) as file:
        cgns.Zone(file, "zone", bend(2 * points - 1), 1).section("cell", kind, [np.arange(len(points)) + 1])
    return path


@pytest.mark.parametrize(
    "shape, volume, kinds",
    [
        ("QUAD", 4, {"9": 2, "8": 2, "12": 3, "16": 3, "P4_16": 4, "25": 4}),
        ("HEXA", 8, {"27": 2, "20": 2, "32": 3, "56": 3, "64": 3, "44": 4, "98": 4, "125": 4}),
        ("TRI", 2 * (1 - 0.2 / 3), {"6": 2, "10": 3, "15": 4}),
        ("TETRA", 4 / 3 * (1 - 0.2 / 2), {"10": 2, "20": 3, "35": 4}),
        ("PENTA", 4 * (1 - 0.2 / 3), {"18": 2, "15": 2, "40": 3, "75": 4}),
    ],
)
def test_every_curved_type_has_the_shape_of_a_quadratic_map(run, tmp_path, shape, volume, kinds):
    """The map's Jacobian is 1 + 0.2 x. A node out of its place would change the flow."""
    settings = {**BENT, "Mesh/Split": "true", "Boundary 0/Type": "wall"}
    histories = [
        run(None, {**settings, "Mesh/File": one_element(tmp_path / "a.cgns", shape, order, f"{shape}_{kind}")}).history
        for kind, order in kinds.items()
    ]
    assert histories[0]["total_rho"][0] == pytest.approx(volume, rel=1e-12)
    assert max(difference(histories[0], other) for other in histories[1:]) < 1e-11


@pytest.mark.parametrize("cells", [(4, 3), (2, 2, 2)])
def test_curved_zones_give_the_answer_of_the_mapped_box(run, tmp_path, cells):
    mesh = cgns.two_zones(tmp_path / "bent.cgns", cells, order=2, mapping=bend, mixed=True)
    settings, expected = bent_box(run, cells)
    assert difference(run(None, {**settings, "Mesh/File": mesh}).last(), expected) < 1e-10


def order_between(run, settings, meshes):
    errors = [run(None, {**settings, "Mesh/File": mesh}, ranks=2).summary["errors"]["rho"]["l2"] for mesh in meshes]
    return np.log2(errors[0] / errors[1])


def test_a_vortex_on_curved_zones_has_fourth_order(run, tmp_path):
    meshes = [cgns.two_zones(tmp_path / f"{n}.cgns", (n, 2 * n), order=4, mapping=annulus) for n in (6, 12)]
    assert order_between(run, VORTEX, meshes) > 3.8


def test_a_wave_through_warped_blocks_has_fourth_order(run, tmp_path):
    def warp(points):
        return points + 0.1 * np.sin(np.pi * points[:, ::-1])

    meshes = [cgns.two_blocks(tmp_path / f"{n}.cgns", (n, n), periodic=True, mapping=warp) for n in (12, 24)]
    wave = {"Initial condition/rho": "1 + 0.5*sin(pi*(x + y - 0.5*t))", "Time/End": 0.5}
    assert order_between(run, {**STREAM, **NO_LIMITER, **wave}, meshes) > 3.8


def square(path, add):
    """From (0, 0) to (2, 2), with no name at the bottom."""
    with cgns.File(path, 2) as file:
        block = cgns.Block(file, "block", (2, 2), (0, 0), (2, 2), (1, 2), lambda points: points + 1)
        for side in SIDES[:2] + SIDES[3:4]:
            block.condition(side, "PointRange", block.side(side), family="walls")
        add(file, block)
    return {**flow("euler"), "Boundary walls/Type": "wall", "Mesh/File": path, "Time/End": 0}


@pytest.mark.parametrize("name", ["Parent inlet", "InwardNormalList", "Transform"])
def test_a_condition_may_have_a_name_that_the_standard_uses(run, tmp_path, name):
    def add(file, block):
        block.condition(name, "PointRange", block.side("bottom"), family="inlet")

    result = run(None, {**square(tmp_path / "a.cgns", add), "Boundary inlet/Type": "state"})
    assert result.history["total_rho"][0] == pytest.approx(4)


def test_a_link_is_passed_over_if_it_leads_to_no_part_of_the_mesh(run, tmp_path):
    def linking(name, file_name, target):
        def add(file, block):
            file.write_at("block", "link_write", name, file_name, f"/Base/block/{target}")

        return {**square(tmp_path / "a.cgns", add), "Boundary 0/Type": "wall"}

    square(tmp_path / "flow.cgns", lambda file, block: cgns.make("sol_write", *block.ids, "Step 7", 2))
    for link in (("FlowSolution#1", "absent.cgns", "Step 7"), ("Step 7", "flow.cgns", "Step 7")):
        assert run(None, linking(*link)).history["total_rho"][0] == pytest.approx(4)
    run(None, linking("Step 7", "absent.cgns", "Step 7"), code=2).says("absent.cgns", "not found")
    run(None, linking("Solution", "flow.cgns", "GridCoordinates"), code=2).says("part of the mesh", "flow.cgns")


def test_a_body_of_revolution_about_x_is_read_as_one(run, tmp_path):
    def about(point, axis):
        def add(file, block):
            cgns.call("axisym_write", *file.base, np.array(point, "float32"), np.array(axis, "float32"))

        return {**square(tmp_path / "a.cgns", add), "Mesh/Axisymmetric": "true", "Scheme/Degree": 3}

    assert run(None, about((5, 0), (-2, 0))).history["total_rho"][0] == pytest.approx(8 * np.pi, rel=1e-12)
    run(None, {**about((0, 0), (1, 0)), "Mesh/Axisymmetric": "false"}, 2, code=2).says("Axisymmetric", "to true")
    run(None, about((0, 0), (0, 1)), code=2).says("another line than the x axis")
    run(None, about((0, -1), (1, 0)), code=2).says("another line than the x axis")


def second_base(file, zone):
    file.base = (file.handle, cgns.make("base_write", file.handle, "Other", 2, 2))
    cgns.Block(file, "block", (1, 1), (0, 0), (1, 1), (1, 2))


@pytest.mark.parametrize(
    "spoil, words",
    [
        (lambda file, zone: zone.section("polygons", "NGON_n", [[1, 2, 5]]), ["polygons", "NGON_n"]),
        (lambda file, zone: zone.section("tips", "PYRA_5", [[1, 2, 3, 4, 5]]), ["tips", "Pyramids"]),
        (lambda file, zone: zone.section("far", "QUAD_4", [[1, 2, 5, 99]]), ["far", "index 99"]),
        (lambda file, zone: zone.section("diagonal", "BAR_2", [[1, 5]]), ["'diagonal'", "no face of any cell"]),
        (lambda file, zone: zone.condition("door", "PointList", [99], "EdgeCenter"), ["door", "element 99"]),
        (lambda file, zone: zone.condition("door", "PointList", [1, 2]), ["'door'", "no condition"]),
        (lambda file, zone: zone.join_lists("seam", zone, [1], [2]), ["seam", "lies elsewhere"]),
        (lambda file, zone: zone.join_lists("seam", zone, [1], [1], kind="Overset"), ["seam", "'Overset'"]),
        (lambda file, zone: cgns.make("rigid_motion_write", *zone.ids, "swing", 2), ["swing", "RigidGridMotion_t"]),
        (lambda file, zone: file.write_at("all", "link_write", "Grid", "grid.cgns", "/Base"), ["Grid", "another file"]),
        (second_base, ["several bases"]),
    ],
)
def test_what_is_not_read_is_refused_by_name(run, tmp_path, spoil, words):
    with cgns.File(tmp_path / "bad.cgns", 2) as file:
        zone = cgns.Elements(file, "all", (2, 2), (0, 0), (2, 2))
        zone.condition("walls", "PointList", zone.faces["top"], "EdgeCenter")
        spoil(file, zone)
    settings = {**STREAM, "Mesh/File": file.path, "Boundary walls/Type": "wall", "Boundary 0/Type": "wall"}
    run(None, settings, code=2).says(*words)


@pytest.mark.parametrize("storage", ["HDF5", "ADF"])
def test_a_cut_off_file_is_refused(run, tmp_path, storage):
    mesh = cgns.two_blocks(tmp_path / "cut.cgns", (4, 4), storage=storage)
    mesh.write_bytes(mesh.read_bytes()[: mesh.stat().st_size // 2])
    run(None, {**gas(2), "Mesh/File": mesh}, ranks=2, code=2).says("cut.cgns", "damaged")


def test_a_file_of_a_later_version_is_read(run, tmp_path):
    mesh = cgns.two_blocks(tmp_path / "box.cgns", (5, 4), storage="ADF")
    with cgns.File(tmp_path / "empty.cgns", 2) as file:
        version = np.zeros(1, "float32")
        cgns.call("version", file.handle, version)
    assert mesh.read_bytes().count(version.tobytes()) == 1
    mesh.write_bytes(mesh.read_bytes().replace(version.tobytes(), (version + 1).tobytes()))
    assert difference(run(None, {**gas(2), "Mesh/File": mesh}).last(), on_box(run, (5, 4), gas(2))) < 1e-10
    run(None, {**gas(2), "Mesh/File": file.path}, code=2).says("no CGNS base with a zone")
