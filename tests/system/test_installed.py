"""An installed copy, and users' programs that are built against it."""

import re
import shutil
import sys

import numpy as np
import pytest
from harness import PROGRAM, ROOT, box, case, flow
from test_scripts import call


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
    compiler = re.search(r"CMAKE_CXX_COMPILER:\w+=(.*)", (PROGRAM.parent / "CMakeCache.txt").read_text())[1]
    options = ["-G", "Ninja", f"-DCMAKE_PREFIX_PATH={prefix}", f"-DCMAKE_CXX_COMPILER={compiler}"]
    call("cmake", "-S", project, "-B", project / "build", *options)
    call("cmake", "--build", project / "build")
    return project


def test_it_runs_with_its_own_library(run, prefix):
    run(prefix / "share/crkfr/parameters/euler/cylinder.prm", {"Time/Maximum steps": 2}, program=prefix / "bin/crkfr")
    assert str(prefix) in call("ldd", prefix / "bin/crkfr")


def test_the_python_package_comes_with_it_and_with_pip(run, prefix, tmp_path):
    folder = run(case("euler/sod"), {"Output/VTU": "true", "Time/End": 0.01}).folder
    call(sys.executable, prefix / "bin/crkfr-plot", folder, "--field", "rho")
    source, target = shutil.copytree(ROOT / "python", tmp_path / "source"), tmp_path / "packages"
    offline = ["--no-index", "--no-deps", "--no-build-isolation"]
    call(sys.executable, "-m", "pip", "install", *offline, "--target", target, source)
    call("env", f"PYTHONPATH={target}", target / "bin/crkfr-plot", folder, "--field", "p")
    assert all(path.exists() for path in (folder / "rho.png", folder / "p.png", target / "crkfr/py.typed"))


def test_the_headers_that_have_moved_lead_to_their_new_places(prefix):
    moved = [path for path in (prefix / "include").rglob("*.h") if not (ROOT / path.relative_to(prefix)).exists()]
    assert prefix / "include/crkfr/scheme/system_physics.h" in moved
    assert all((prefix / "include" / re.search('"(.*)"', path.read_text())[1]).exists() for path in moved)


def test_a_system_of_ones_own(run, prefix, tmp_path):
    project = build(prefix, "shallow_water", tmp_path)
    call(project / "build/check")
    program, lake = project / "build/shallow_water", project / "lake.prm"
    errors = run(lake, ranks=2, program=program).summary["errors"]
    assert errors["m_x"]["linf"] < 1e-12 and errors["m_y"]["linf"] < 1e-12

    waves = {
        "Definitions": "splash = 0.05; hill = 0.8*exp(-20*((x - 0.2)^2 + y^2))",
        "Adaptation/Levels": 1,
        "Checkpoint/Interval": 1,
    }
    folder = run(lake, {**waves, "Time/End": 0.1}, program=program).folder
    result = run(lake, {**waves, "Time/End": 0.2}, 2, ["--resume"], folder=folder, program=program)
    assert result.drift(["h", "b"]) < 1e-12 and result.history["kinetic_energy"][-1] > 1e-5


def test_deal_finds_the_errors_of_the_summary(run, prefix, tmp_path):
    project = build(prefix, "deal_frames", tmp_path, ROOT / "tests/programs/deal_errors.cc")
    program = project / "build/deal_frames"
    # The summary interpolates the Jacobian, which is exact for this mapping.
    settings = {
        **{key: value.replace("wall", "state") for key, value in box((6, 4), False).items()},
        **flow("euler", "1 + 0.5*sin(pi*(x + y - 2*t))", ("1", "1")),
        "Initial condition/Exact": "true",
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
    project = build(prefix, "suction", tmp_path)
    program, tube = project / "build/suction", project / "tube.prm"
    rows = run(tube, ranks=2, program=program).last()
    # Behind a rarefaction, the speed of sound has fallen by (γ - 1)/2 times the velocity.
    assert np.allclose([rows["v_x"][0], rows["p"][0]], [0.2, (1 - 0.2 * 0.2) ** 7], atol=1e-4)
    run(tube, {"Boundary right/Sped": 1}, program=program, code=2).says("'Speed'")
    assert "With 'suction'" in call(program, "--reference")
