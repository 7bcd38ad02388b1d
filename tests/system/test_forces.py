"""The loads on boundaries."""

import shutil

import numpy as np
import pytest
from harness import ROOT, WARP_2D, WARP_3D, box, case, difference, flow, table
from test_scripts import call
from meshes import SIDES
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy


@pytest.mark.parametrize("dim, method", [(2, "crkfr"), (2, "rkfr"), (3, "crkfr")])
def test_the_forces_balance_the_momentum(run, dim, method):
    settings = {
        **{key: value.replace("wall", "no slip") for key, value in box((3,) * dim, False).items()},
        **flow("euler", v=("0.3", "0.1*x"), p="1 + 2*exp(-10*((x - 0.4)^2 + y^2))"),
        "Mesh/Mapping": WARP_2D if dim == 2 else WARP_3D,
        "Equations/Viscosity": 0.01,
        "Boundary top/Temperature": 2,
        "Scheme/Method": method,
        "Adaptation/Levels": 1,
        "Adaptation/Interval": 2,
        "Adaptation/Region": "x - 20*t",
        "Output/Forces": ", ".join(SIDES[: 2 * dim]),
        "Output/History interval": 1,
        "Time/End": 0.05,
    }
    result = run(None, settings, ranks=2)
    history, forces = result.history, table(result.folder / "forces.csv")
    for total, load in [("total_E", "heat"), *((f"total_m_{axis}", f"F_{axis}") for axis in "xyz"[:dim])]:
        assert np.diff(history[total]) == pytest.approx(-(forces[load] * history["dt"])[1:], abs=1e-12)
    assert forces["F_x"] == pytest.approx(sum(forces[f"F_x on {side}"] for side in SIDES[: 2 * dim]), abs=1e-12)


def test_the_loads_of_couette_flow_are_exact(run):
    keys = {"Forces": "top bottom", "Moment centre": "0, 0.25", "Reference speed": 0.5, "Drag direction": "-1, 0"}
    keys["Reference pressure"] = 0.25
    result = run(case("euler/couette"), {"Output/VTU": "true", **{f"Output/{k}": v for k, v in keys.items()}}, ranks=2)
    forces, stress = table(result.folder / "forces.csv"), 0.05 * 0.5
    exact = {
        "F_x on top": -stress,
        "viscous_F_x on bottom": stress,
        "F_y on top": 1,
        "heat on top": stress * 0.5,
        "heat on bottom": 0,
        "M_z": stress,
        "C_D on top": stress / 0.125,
        "C_L on top": -0.75 / 0.125,
    }
    for name, value in exact.items():
        assert forces[name] == pytest.approx(value, abs=1e-10), name
    curves = result.last("surface")
    top = curves["boundary"] == 0
    assert curves["s"][top] == pytest.approx(1 - curves["x"][top]) and np.all(np.diff(curves["s"][top]) >= 0)
    assert curves["shear_x"][top] == pytest.approx(-stress) and curves["p"] == pytest.approx(1)
    surface = servermanager.Fetch(simple.PVDReader(FileName=str(result.folder / "surface.pvd")))
    shear, y = vtk_to_numpy(surface.GetPointData().GetArray("shear")), vtk_to_numpy(surface.GetPoints().GetData())[:, 1]
    assert shear[:, 0] == pytest.approx(stress * (1 - 2 * y), rel=1e-6)


def test_a_closed_curve_comes_in_order_on_any_number_of_ranks(run):
    one, three = (run(case("euler/cylinder_viscous"), {"Time/Maximum steps": 3}, ranks) for ranks in (1, 3))
    curve = one.last("surface")
    assert np.max(np.hypot(np.diff(curve["x"]), np.diff(curve["y"]))) < 0.1
    assert curve["s"][-1] == pytest.approx(np.pi, rel=2e-3) and difference(curve, three.last("surface")) < 1e-10


def test_a_resumed_run_has_the_forces_of_an_unbroken_one(run):
    prm, settings = case("euler/cylinder_viscous"), {"Output/History interval": 5, "Checkpoint/Interval": 9}
    folder = run(prm, {**settings, "Time/Maximum steps": 10}).folder
    old = (folder / "history.csv").read_text().splitlines()
    # As the first release wrote it.
    (folder / "history.csv").write_text("".join(line.rsplit(",", 1)[0] + "\n" for line in old))
    resumed = run(prm, {**settings, "Time/Maximum steps": 20}, 2, ["--resume"], folder=folder)
    unbroken = run(prm, {**settings, "Time/Maximum steps": 20})
    assert difference(table(folder / "forces.csv"), table(unbroken.folder / "forces.csv")) < 1e-10
    assert list(resumed.history["step"]) == [0, 5, 10, 15, 20]


def test_a_users_own_file_of_forces_is_kept(run, tmp_path):
    (tmp_path / "forces.csv").write_text("mine\n")
    run(case("euler/couette"), {"Time/End": 0}, folder=tmp_path)
    run(case("euler/couette"), {"Output/Forces": "top"}, folder=tmp_path, code=2).says("forces.csv")
    assert (tmp_path / "forces.csv").read_text() == "mine\n"
    run(case("euler/couette"), {"Output/Forces": "top, botom"}, ranks=2, code=2).says("Forces", "'bottom'?")


def test_the_plot_finds_a_mean_and_a_frequency(run, tmp_path):
    shutil.copy(run(case("euler/couette"), {"Time/End": 0.1}).folder / "history.csv", tmp_path)
    t = np.linspace(0, 50, 3000)
    signal = 1.3 + 0.2 * np.sin(2 * np.pi * 0.165 * t) + 0.002 * np.sin(40 * t)
    np.savetxt(tmp_path / "forces.csv", np.c_[t, t, signal], delimiter=",", header="t,step,C_L", comments="")
    words = [ROOT / "scripts/plot", tmp_path, "--window", "10", "50"]
    row = call(*words).split("C_L")[1].split()[:3]
    assert list(map(float, row)) == pytest.approx([1.3, 0.202, 0.165], abs=5e-4) and (tmp_path / "forces.png").exists()


def test_couette_flow_has_its_coefficients(run):
    """Its stress is 0.06, and the dynamic pressure is 1."""
    references = {"speed": 2, "density": 0.5, "pressure": 0.4, "area": 3}
    settings = {f"Output/Reference {name}": value for name, value in references.items()}
    state = flow("euler", "2", ("3*(y + 1)", "0"))
    walls = {
        **box((2, 2), False),
        "Equations/Viscosity": 0.02,
        "Boundary left/Type": "state",
        "Boundary right/Type": "state",
    }
    walls.update({"Boundary bottom/Type": "no slip", "Boundary top/Type": "state", "Output/Forces": "bottom"})
    result = run(None, {**walls, **state, **settings, "Output/Moment centre": "-1, -1", "Time/End": 0})
    surface, first_node = result.last("surface"), 0.5 - 0.05**0.5
    assert surface["C_p"] == pytest.approx(0.6, rel=1e-5) and surface["C_f"] == pytest.approx(0.06, rel=1e-3)
    assert surface["y_plus"] == pytest.approx(first_node * (2 * 0.06) ** 0.5 / 0.02, rel=1e-3)
    assert result.last("forces")["C_M"] == pytest.approx(-0.6 * 2 / 9, rel=1e-5) and result.err == ""


def test_a_forgotten_reference_density_is_refused(run):
    air = {**box((2, 2), False), **flow("euler", "1.2"), "Output/Forces": "top", "Time/End": 0}
    air.update({"Output/Reference speed": 1, "Output/Reference pressure": 1})
    run(None, air, code=2).says("Reference density", "1.2")
    assert run(None, {**air, "Output/Reference density": 1}).err == ""


def test_a_run_whose_density_has_changed_resumes(run):
    filled = {**box((2, 2), False), **flow("euler"), "Source/rho": 1, "Checkpoint/Interval": 1, "Time/End": 0.1}
    filled.update({"Output/Forces": "top", "Output/Reference speed": 1, "Output/Reference pressure": 1})
    resumed = run(None, {**filled, "Time/End": 0.2}, options=["--resume"], folder=run(None, filled).folder)
    assert resumed.history["min_rho"][-1] == pytest.approx(1.2)


def around(angle, cells, depth=()):
    """A gas at rest about a circle of radius 1, or a part of one, on its side `left`."""
    return {
        **flow("euler", p="3"),
        "Mesh/Lower corner": "1, 0" + ", 0" * len(depth),
        "Mesh/Upper corner": ", ".join(["2", angle, *depth]),
        "Mesh/Cells": cells,
        "Mesh/Mapping": "x*cos(y); x*sin(y)" + "; z" * len(depth),
        "Boundary left/Type": "wall",
        "Boundary right/Type": "wall",
        "Output/Forces": "left",
        "Output/Reference speed": 2,
        "Time/End": 0,
    }


SYMMETRY = {"Boundary bottom/Type": "wall", "Boundary top/Type": "wall"}
HALF = {**around("pi", "1, 8"), **SYMMETRY}
REVOLVED = {"Mesh/Axisymmetric": "true"}


@pytest.mark.parametrize(
    "settings, ranks",
    [
        ({**around("2*pi", "1, 7"), "Mesh/Periodic": "y", "Adaptation/Levels": 1, "Adaptation/Region": "x - y"}, 2),
        ({**around("2*pi", "1, 5, 2", ["1"]), "Mesh/Periodic": "y, z"}, 1),
        pytest.param({**around("pi", "1, 5"), **REVOLVED}, 1, marks=pytest.mark.long),
    ],
    ids=["cylinder", "periodic span", "sphere"],
)
def test_a_closed_body_needs_no_reference_pressure(run, settings, ranks):
    forces = run(None, settings, ranks).last("forces")
    assert abs(forces["C_D"]) < 1e-10 and abs(forces["C_L"]) < 1e-10


@pytest.mark.parametrize(
    "settings, force, coefficient, area",
    [
        (HALF, "F_y", "C_L", 2),
        pytest.param(
            {**around("pi/2", "1, 4"), **REVOLVED, "Boundary top/Type": "wall"},
            *("F_x", "C_D", np.pi),
            marks=pytest.mark.long,
        ),
        ({**around("pi", "1, 8, 1", ["3"]), **SYMMETRY, "Mesh/Periodic": "z"}, "F_y", "C_L", 6),
        ({**HALF, "Output/Forces": "left, right, top, bottom"}, "F_y on left", "C_L on left", 2),
    ],
    ids=["half body", "hemisphere", "half span", "part of a closed surface"],
)
def test_an_open_surface_needs_the_reference_pressure_and_takes_it_off(run, settings, force, coefficient, area):
    run(None, settings, 2, ["--check"], 2).says("'left' is not closed", "Output/Reference pressure")
    forces = run(None, {**settings, "Output/Reference pressure": 2}).last("forces")
    assert forces[force] == pytest.approx(-3 * area) and forces[coefficient] == pytest.approx(-(3 - 2) * area / 2)


def test_a_wall_at_the_reference_pressure_has_no_coefficient_of_moment(run):
    settings = {**box((2, 2, 2), False), **flow("euler", p="3"), "Output/Forces": "top", "Time/End": 0}
    references = {"Output/Reference speed": 1, "Output/Reference pressure": 3, "Output/Moment centre": "1, 0, 2"}
    forces = run(None, {**settings, **references}).last("forces")
    assert (forces["M_x"], forces["M_z"]) == pytest.approx((24, -12))
    assert max(abs(forces[name]) for name in forces if name.startswith("C_")) < 1e-10


def test_the_surface_has_a_table_in_three_dimensions(run):
    surface = run(None, {**box((2, 3, 2), False), **flow("euler", p="2"), "Output/Forces": "top", "Time/End": 0}).last(
        "surface"
    )
    assert surface["area"].sum() == pytest.approx(4) and surface["p"] == pytest.approx(2) and np.ptp(surface["z"]) > 1.9


@pytest.mark.long
def test_the_plot_of_a_steady_search_gives_its_last_forces(run):
    result = run(case("euler/flat_plate"), {"Time/Steady": "true"})
    printed = dict(line.split() for line in call(ROOT / "scripts/plot", result.folder).splitlines() if "F_x  " in line)
    assert float(printed["F_x"]) == pytest.approx(table(result.folder / "forces.csv")["F_x"][-1], rel=1e-5)
