"""An installed copy, and users' programs that are built against it."""

import os
import re
import shutil
import sys

import numpy as np
import pytest
from harness import PROGRAM, ROOT, SHARP, box, case, flow, table
from test_manual import commands
from test_scripts import call

import crkfr

COMPILER = re.search(r"CMAKE_CXX_COMPILER:\w+=(.*)", (PROGRAM.parent / "CMakeCache.txt").read_text())[1]
pytestmark = pytest.mark.long
TOOLS = {"CXX": COMPILER, "CMAKE_GENERATOR": "Ninja"}


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    folder = tmp_path_factory.mktemp("prefix")
    call("cmake", "--install", PROGRAM.parent, "--prefix", folder)
    return folder


def build(prefix, name, folder, more_source=None):
    project = shutil.copytree(prefix / "share/crkfr/examples" / name, folder / "project")
    if more_source:
        with open(project / "CMakeLists.txt", "a") as file:
            file.write(f'target_sources({name} PRIVATE "{more_source}")\n')
    call("cmake", "-S", project, "-B", project / "build", f"-DCMAKE_PREFIX_PATH={prefix}", **TOOLS)
    call("cmake", "--build", project / "build")
    return project


def build_as_the_manual_says(prefix, word, home):
    (home / ".local").symlink_to(prefix)
    call("bash", "-ec", commands(word), cwd=ROOT, HOME=home, **TOOLS)
    return home / "mine"


def test_it_runs_with_its_own_library(run, prefix):
    run(prefix / "share/crkfr/parameters/euler/cylinder.prm", {"Time/Maximum steps": 2}, program=prefix / "bin/crkfr")
    assert str(prefix) in call("ldd", prefix / "bin/crkfr")


def test_it_compiles_a_system_of_formulas_from_its_own_headers(run, prefix, tmp_path):
    spy = tmp_path / "spy"
    spy.write_text(f'#!/bin/sh\necho "$@" > {tmp_path}/words\nexec c++ "$@"\n')
    spy.chmod(0o700)
    environment = {**os.environ, "CRKFR_CXX": str(spy), "CRKFR_CACHE": str(tmp_path / "cache")}
    prm = prefix / "share/crkfr/parameters/formulas/varying_advection.prm"
    assert run(prm, program=prefix / "bin/crkfr", env=environment).largest_error() < 1e-3
    assert str(prefix / "include") in (tmp_path / "words").read_text()


def test_the_python_package_comes_with_it_and_with_pip(run, prefix, tmp_path):
    folder = run(case("euler/sod"), {"Output/VTU": "true", "Time/End": 0.01}).folder
    call(sys.executable, prefix / "bin/crkfr-plot", folder, "--field", "rho")
    source, target = shutil.copytree(ROOT / "python", tmp_path / "source"), tmp_path / "packages"
    offline = ["--no-index", "--no-deps", "--no-build-isolation"]
    call(sys.executable, "-m", "pip", "install", *offline, "--target", target, source)
    call("env", f"PYTHONPATH={target}", target / "bin/crkfr-plot", folder, "--field", "p")
    assert all(path.exists() for path in (folder / "rho.png", folder / "p.png", target / "crkfr/py.typed"))


def test_a_system_of_ones_own(run, prefix, tmp_path):
    project = build_as_the_manual_says(prefix, "system", tmp_path)
    program, lake = project / "build/shallow_water", project / "lake.prm"
    errors = run(lake, ranks=2, program=program).summary["errors"]
    assert errors["m_x"]["linf"] < 1e-12 and errors["m_y"]["linf"] < 1e-12

    waves = {
        "Definitions": "splash = 0.05; hill = 0.8*exp(-20*((x - 0.2)^2 + y^2))",
        # The subgrid would shift the bottom to each cell's true mean.
        **SHARP,
        "Adaptation/Levels": 1,
        "Checkpoint/Interval": 1,
    }
    folder = run(lake, {**waves, "Time/End": 0.1}, program=program).folder
    result = run(lake, {**waves, "Time/End": 0.2}, 2, ["--resume"], folder=folder, program=program)
    assert result.drift(["h"]) < 1e-12 and result.history["kinetic_energy"][-1] > 1e-5

    # The bottom is a given field: exact at the nodes of any mesh, and in no total and in no message but the first.
    assert "total_b" not in result.history and result.summary["adaptations"] > 0
    saved = crkfr.load(folder).checkpoint()
    x, y = np.moveaxis(saved.points, 2, 0)
    assert saved.names == ["h", "v_x", "v_y", "b"]
    assert np.max(np.abs(saved.values["b"] - 0.8 * np.exp(-20 * ((x - 0.2) ** 2 + y**2)))) < 1e-12
    sent = [run(lake, {"Time/Maximum steps": n}, 2, program=program).summary for n in (1, 2)]
    lanes, nodes = sent[0]["simd_lanes"], 4
    per_step = sent[1]["bytes_sent"] - sent[0]["bytes_sent"]
    assert per_step > 0 and per_step % (8 * lanes * (1 + nodes * (3 * 3 + 1))) == 0

    # Python knows nothing of this system, and yet samples it as the program does.
    probes = {"Output/Probes": "-0.55, 0.13; 0.21, 0.02", "Output/VTU": "true", "Output/Precision": "double"}
    result = run(lake, {**waves, **probes, "Time/End": 0.05}, program=program)
    results, expected = crkfr.load(result.folder), result.last()
    for frame in (results.frame(), results.checkpoint()):
        values = frame.sample(np.c_[expected["x"], expected["y"]])
        assert all(values[name] == pytest.approx(expected[name], abs=1e-13) for name in ("h", "v_x", "v_y", "b"))


def test_a_source_and_an_observer_of_ones_own(run, prefix, tmp_path):
    project = build(prefix, "porous_plug", tmp_path)
    program, plug = project / "build/porous_plug", project / "plug.prm"
    assert run(plug, program=program).summary["status"] == "arrived"

    # Under a uniform drag k, the speed falls as exp(-k t), and the distance is 0.3 (1 - exp(-k t))/k.
    uniform = {"Drag/Rate": 0.5, "Mesh/Cells": "6, 6", "Checkpoint/Interval": 9, "Adaptation/Levels": 1}
    uniform["Adaptation/Region"] = "x - sin(t)"
    folder = run(plug, {**uniform, "Time/End": 1}, program=program).folder
    result = run(plug, uniform, 2, ["--resume"], folder=folder, program=program)
    rows = table(folder / "odometer.csv")
    assert list(rows["step"]) == list(result.history["step"])
    assert rows["speed"] == pytest.approx(0.3 * np.exp(-rows["t"] / 2), rel=1e-8)
    assert result.summary["status"] == "arrived" and rows["distance"][-1] == pytest.approx(0.5, rel=1e-8)
    assert result.summary["time"] == pytest.approx(2 * np.log(6), rel=1e-4) and result.drift(["rho", "E"]) < 1e-12

    solid = {"Drag/Rate": 1e8, "Time/End": 0.1}
    run(plug, solid, program=program, code=3).says("stiff")
    assert run(plug, {**solid, "Scheme/Tableau": "imex2"}, program=program).history["kinetic_energy"][-1] < 1e-20
    run(plug, {"Odometer/Gaol": 1}, program=program, code=2).says("'Goal'")


def test_deal_finds_the_errors_of_the_summary(run, prefix, tmp_path):
    project = build(prefix, "deal_frames", tmp_path, ROOT / "tests/programs/deal_errors.cc")
    program = project / "build/deal_frames"
    # The summary interpolates the Jacobian, which is exact for this mapping.
    settings = {
        **{key: value.replace("wall", "state") for key, value in box((6, 4), False).items()},
        **flow("euler", "1 + 0.5*sin(pi*(x + y - 2*t))", ("1", "1")),
        "Initial condition/Exact": "true",
        # deal.II sees only a polynomial of a captured cell.
        **SHARP,
        "Mesh/Mapping": "x + 0.1*y^2; y + 0.15*x^2",
        "Adaptation/Levels": 2,
        "Adaptation/Region": "0.3 - (x - t)^2 - y^2",
        "Time/End": 0.2,
    }
    result = run(None, settings, ranks=2, program=program)
    *norms, change, stray_vertex = map(float, re.findall(r"errors (.*)", result.out)[-1].split())
    assert norms == pytest.approx(list(result.summary["errors"]["rho"].values()), rel=1e-9)
    assert abs(change) < 1e-13 and stray_vertex < 1e-13 and result.summary["cells"] > 24

    # A rigid rotation has the vorticity 2.
    rigid = run(None, {**settings, **flow("euler", v=("-y", "x")), "Time/End": 0}, ranks=2, program=program)
    assert float(re.search(r"enstrophy at t = 0: (.*)", rigid.out)[1]) == pytest.approx(2 * 4, rel=1e-9)
    assert 'Name="vorticity"' in (rigid.folder / "vorticity_00000.pvtu").read_text()


def test_a_boundary_of_ones_own(run, prefix, tmp_path):
    project = build_as_the_manual_says(prefix, "boundary", tmp_path)
    program, tube = project / "build/suction", project / "tube.prm"
    rows = run(tube, ranks=2, program=program).last()
    # Behind a rarefaction, the speed of sound has fallen by (γ - 1)/2 times the velocity.
    assert np.allclose([rows["v_x"][0], rows["p"][0]], [0.2, (1 - 0.2 * 0.2) ** 7], atol=1e-4)
    run(tube, {"Boundary right/Sped": 1}, program=program, code=2).says("'Speed'")
    assert "With 'suction'" in call(program, "--reference")
