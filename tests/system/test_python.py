"""The Python package, against the program's own probes and totals."""

import os
import subprocess
import sys
from xml.etree import ElementTree

import matplotlib.pyplot as plt
import numpy as np
import pytest
from harness import DATA, PROGRAM, ROOT, WARP_2D, WARP_3D, box, case, flow
from paraview import simple
from test_scripts import call

import crkfr

DOUBLE = {"Output/VTU": "true", "Output/Precision": "double", "Checkpoint/Interval": 1, "Time/End": 0.05}
ADAPTIVE = {"Adaptation/Levels": 1, "Adaptation/Region": "x"}
SMOOTH = {"rho": "1 + 0.3*sin(pi*x)*cos(pi*y)", "v": ("0.3*sin(pi*y)", "-0.2"), "p": "1 + 0.2*cos(pi*x)"}


def with_probes(dim):
    points = np.random.default_rng(1).uniform(-0.9, 0.9, (60, dim))
    return points, {"Output/Probes": ";".join(",".join(map(repr, point.tolist())) for point in points)}


@pytest.mark.parametrize(
    "system, mesh",
    [
        ("euler", {**box((5, 4)), "Mesh/Mapping": WARP_2D}),
        ("mhd", {**box((3, 3, 2)), "Mesh/Mapping": WARP_3D, "Scheme/Degree": 2}),
        ("ions", {**box((6, 4)), "Scheme/Degree": 1}),
        ("shear", {**box((3, 4)), "Mesh/Mapping": WARP_2D, "Scheme/Degree": 5}),
        ("euler", box((4, 2, 6))),
    ],
)
def test_samples_of_frames_and_checkpoints_equal_the_probes(run, system, mesh):
    points, probes = with_probes(mesh["Mesh/Cells"].count(",") + 1)
    derived = {"Output/Fields": "vorticity_2" if system == "ions" else "vorticity", "Output/Averages": "E = x*t"}
    # These are polynomials. test_subgrid.py does the same for captured cells.
    derived["Limiter/Shock capturing"] = "sharp"
    result = run(None, {**mesh, **ADAPTIVE, **flow(system, **SMOOTH), **DOUBLE, **probes, **derived}, 2)
    results, expected = crkfr.load(result.folder), result.last()
    assert list(results.times) == [0, 0.05] and results.summary == result.summary and results.forces == {}
    assert all(np.array_equal(results.history[name], column) for name, column in result.history.items())
    frame = results.frame(-1).sample(points)
    saved = crkfr.load(result.folder / "checkpoint.crkfr").frame(0).sample(points)
    for name in set(expected) - set("txyz"):
        assert np.max(np.abs(frame[name] - expected[name])) < 1e-12, name
        assert "vorticity" in name or np.max(np.abs(saved[name] - expected[name])) < 1e-12, name
    assert np.isnan(results.frame(0).sample(points + 5)["level"]).all()


def test_a_stretched_mesh_about_a_body_in_single_precision(run):
    wake = {"Output/Line": "0.3, 0.061; 15, 0.0001", "Output/VTU": "true", "Time/End": 0.02}
    result = run(case("euler/naca"), wake, 2)
    line = result.last("line")
    values = crkfr.load(result.folder).frame(1).sample(np.c_[line["x"], line["y"]])
    assert np.max(np.abs(values["v_x"] - line["v_x"])) < 1e-4


def test_the_spectrum_sums_to_the_kinetic_energy(run):
    results = crkfr.load(run(case("euler/taylor_green"), {**DOUBLE, "Time/End": 0.2}).folder)
    k, energy = results.frame(0).spectrum()
    assert k[np.argmax(energy)] == pytest.approx(2) and energy.max() == pytest.approx(0.125, rel=1e-4)
    total = results.history["kinetic_energy"][-1] / (2 * np.pi) ** 3
    assert results.frame(1).spectrum()[1].sum() == pytest.approx(total, rel=1e-4)


def test_a_grid_has_x_first_and_a_strip_has_x_alone(run):
    linear = {**box((3, 2), False), **flow("euler", "4 + x + 2*y"), **DOUBLE, "Time/End": 0}
    grid = crkfr.load(run(None, linear).folder).frame(0).grid((4, 2))
    assert grid["rho"] == pytest.approx(4 + np.add.outer([-0.75, -0.25, 0.25, 0.75], [-1, 1]))
    results = crkfr.load(run(case("euler/sod"), {**DOUBLE, "Time/End": 0}).folder)
    for frame in (results.frame(0), results.checkpoint()):
        assert frame.grid(2)["rho"] == pytest.approx([1, 0.125]) and frame.sample([0.7])["p"] == pytest.approx(0.1)


def test_bad_files_say_why(run, tmp_path):
    folder = run(case("euler/sod"), {**DOUBLE, "Time/End": 0}).folder
    for name, action in (("checkpoint.crkfr", "checkpoint"), ("solution_00000.0000.vtu", "frame")):
        (folder / name).write_bytes((folder / name).read_bytes()[:-50])
        with pytest.raises(crkfr.Error, match="Cannot read"):
            getattr(crkfr.load(folder), action)()
    with pytest.raises(crkfr.Error, match="neither"):
        crkfr.load(tmp_path / "none")
    with pytest.raises(crkfr.Error, match="--resume"):
        crkfr.load(DATA / "checkpoint_v1/checkpoint.crkfr")


def test_a_parameter_study(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    settings = {"Time/End": 0.1, "Output/VTU": False, "Output/Probes": [(0, 0), (1, 1)]}
    meshes = [{**settings, "Mesh/Cells": (n, n)} for n in (4, 8)]
    studies = [crkfr.run(case("euler/vortex"), mesh, ranks=2, program=PROGRAM) for mesh in meshes]
    assert [study.summary["cells"] for study in studies] == [16, 64] and len(studies[0].probes["t"]) == 4
    with pytest.raises(crkfr.RunFailed, match="'Degree'") as failure:
        crkfr.run(case("euler/vortex"), {"Scheme/Degre": 2}, program=PROGRAM)
    assert failure.value.code == 2


def test_paraview_opens_shared_pieces_in_double_precision_with_odd_names(run):
    name = 'a<b> & "c", \u03c1'
    output = {"Output/Fields": f"{name} = 1/3; vorticity", "Output/Files per frame": 2, "Output/Probes": "0, 0, 0"}
    result = run(None, {**box((4, 4, 4), False), **flow("euler", v=("y", "0")), **DOUBLE, **output}, 3)
    pieces = list(result.folder.glob("solution_00000.*.vtu"))
    assert [len(ElementTree.parse(piece).findall(".//Piece")) for piece in pieces] == [1, 1]
    reader = simple.PVDReader(FileName=str(result.folder / "solution.pvd"))
    reader.UpdatePipeline(0)
    assert reader.GetDataInformation().GetNumberOfCells() == 64 and result.last()[name] == pytest.approx(1 / 3)
    assert reader.PointData[name].GetRange() == pytest.approx((1 / 3, 1 / 3), abs=1e-15)
    assert reader.PointData["vorticity"].GetRange(2) == pytest.approx((-1, -1), abs=1e-12)


@pytest.mark.long
def test_the_plot_draws_a_component_a_slice_and_an_animation(run):
    frames = {"Output/VTU": "true", "Time/End": 0.02, "Output/Interval": 0.01}
    flat, cube = (run(None, {**box(cells), **flow("mhd", **SMOOTH), **frames}).folder for cells in ((3, 3), (2, 2, 2)))
    call(ROOT / "scripts/plot", flat, "--field", "v_x", "--animate", "--mesh")
    call(ROOT / "scripts/plot", cube, "--field", "B", "--slice", "y=0.3", "--frame", 1)
    assert (flat / "v_x.gif").read_bytes().count(b"\x21\xf9\x04") >= 3 and (cube / "B.png").stat().st_size > 10000


@pytest.mark.parametrize("corner", ["0.2, 8", "8, -0.5"])
def test_the_labels_of_a_narrow_picture_do_not_collide(run, corner):
    plt.switch_backend("Agg")
    settings = {**box((2, 2)), **flow("euler", **SMOOTH), **DOUBLE, "Mesh/Upper corner": corner}
    axes = crkfr.load(run(None, settings).folder).frame().plot("rho")
    axes.figure.canvas.draw()
    for labels in (axes.get_xticklabels(), axes.get_yticklabels()):
        boxes = [label.get_window_extent() for label in labels]
        assert not any(a.overlaps(b) for a, b in zip(boxes, boxes[1:]))
    plt.close(axes.figure)


def test_a_missing_matplotlib_gives_a_message(run, tmp_path):
    folder = run(None, {**box((2, 2)), **flow("euler"), **DOUBLE}).folder
    (tmp_path / "matplotlib.py").write_text("raise ModuleNotFoundError('No module named matplotlib')")

    def python(*words):
        environment = {**os.environ, "PYTHONPATH": f"{tmp_path}:{ROOT / 'python'}"}
        return subprocess.run([sys.executable, "-B", *words], env=environment, capture_output=True, text=True)

    failed = python("-m", "crkfr", folder)
    assert failed.returncode == 1 and failed.stderr.startswith("Error: Pictures need matplotlib")
    assert "--field" in python("-m", "crkfr", "--help").stdout
    script = "import crkfr, sys\ntry: crkfr.load(sys.argv[1]).frame().plot('p')\nexcept crkfr.Error as e: print(e)"
    assert "pip install matplotlib" in python("-c", script, folder).stdout
