"""Viscosity, heat conduction, resistivity, and walls that hold the gas."""

import manufactured
import numpy as np
import pytest
from harness import NO_LIMITER, PROGRAM, REFERENCE, WARP_2D, WARP_3D, box, case, difference, flow, table
from meshes import SIDES, gmsh

PATCH = {"Adaptation/Levels": 1, "Adaptation/Region": "(abs(x) < 0.5)*(abs(y) < 0.5)"}
SWIRL = ("1 + 0.3*sin(pi*(x + y))", ("0.3*sin(pi*y)", "0.2*cos(pi*x)"), "1 + 0.2*cos(pi*(x - y))")


@pytest.mark.parametrize("name", ["viscous-3d", "viscous-mhd", "viscous-open", "viscous-walls", "contact"])
def test_the_curved_kernels_match_the_reference(run, name):
    result = run(REFERENCE / f"{name}.prm", {"Mesh/Mapping": "x; y; z" if "3d" in name else "x; y"})
    assert difference(result.last(), table(REFERENCE / f"{name}.csv")) < 1e-10


@pytest.mark.parametrize(
    "varying, changes, order",
    [
        (False, {}, 3.6),
        (True, {}, 3.6),
        (False, {"Scheme/Method": "rkfr"}, 3.6),
        (False, {"Scheme/Tableau": "imex3", "Source/Stiff": "true"}, 3.6),
        (False, {"Scheme/Face flux": "contact"}, 3.6),
        (False, {**PATCH, "Mesh/Mapping": WARP_2D, "Mesh/Cells": "16, 16"}, 3.5),
    ],
    ids=["box", "law", "rkfr", "imex", "contact", "warped patch"],
)
def test_the_order_on_a_manufactured_solution(run, varying, changes, order):
    settings = {**box((8, 8)), **manufactured.settings(varying), "Time/End": 0.2, **changes}
    assert run.orders(None, settings, "E")[0] >= order


@pytest.mark.parametrize("name, variable", [("euler/viscous_shock", "rho"), ("mhd/decaying_alfven_wave", "B_y")])
def test_an_exact_solution_is_approached(run, name, variable):
    assert run.orders(case(name), {}, variable)[0] > 3.9


@pytest.mark.parametrize(
    "changes",
    [
        {},
        {"Mesh/Mapping": "x + 0.5*y; y"},
        {"Adaptation/Levels": 1, "Adaptation/Region": "(x < 0.5)*(y > 0.3)"},
        {"Mesh/Periodic": "none", "Boundary left/Type": "state", "Boundary right/Type": "outflow"},
    ],
    ids=["box", "sheared", "hanging", "open"],
)
def test_couette_flow_is_steady(run, changes):
    # Only the density is no polynomial, and a hanging face interpolates it.
    bound = 1e-6 if "Adaptation/Levels" in changes else 1e-11
    line = run(case("euler/couette"), {**changes, "Output/Line": "none", "Output/Probes": "0.7, 0.5"}, ranks=2).last()
    assert abs(line["v_x"][0] - 0.25) < bound and abs(line["p"][0] - 1) < bound


def test_hartmann_flow_settles_on_its_profile(run):
    line = run(case("mhd/hartmann")).last("line")
    y, scale = line["y"], 0.05 / np.sinh(10)
    assert np.max(np.abs(line["v_x"] - scale * (np.cosh(10) - np.cosh(10 * y)))) < 1e-4
    assert np.max(np.abs(line["B_x"] - scale * (np.sinh(10 * y) - y * np.sinh(10)))) < 1e-4


def test_the_cavity_is_near_botella_and_peyret(run):
    rows = run(case("euler/cavity"), {"Mesh/Cells": "6, 6"}).last()
    assert [rows["v_x"][0], *rows["v_y"][1:]] == pytest.approx([-0.214, 0.180, -0.254], rel=0.03)


@pytest.mark.long
def test_a_turning_cylinder_drags_the_gas_along(run, tmp_path):
    geometry = """SetFactory("OpenCASCADE"); Disk(1) = {0, 0, 0, 1}; Physical Surface(1) = 1;
        Physical Curve("rim") = 1; Mesh.MeshSizeMin = 0.8; Mesh.MeshSizeMax = 0.8;"""
    rim = {"Type": "no slip", "v_x": "-0.1*y*min(1, t)", "v_y": "0.1*x*min(1, t)", "Temperature": 1}
    settings = {
        **flow("euler"),
        **{f"Boundary rim/{key}": value for key, value in rim.items()},
        "Mesh/File": gmsh(tmp_path, geometry, "-order", 3),
        "Mesh/Split": "true",
        "Equations/Viscosity": 0.2,
        "Time/End": 4,
        "Output/Probes": "0.5, 0",
    }
    assert run(None, settings).last()["v_y"][0] == pytest.approx(0.05, rel=5e-3)


@pytest.mark.parametrize("system, dim", [("euler", 2), ("mhd", 2), ("euler", 3)])
def test_totals_hold_through_adaptation(run, system, dim):
    settings = {
        **box((4, 4, 2)[:dim]),
        **flow(system, *SWIRL),
        "Mesh/Mapping": WARP_2D if dim == 2 else WARP_3D,
        "Equations/Viscosity": "0.01*T^0.7",
        "Adaptation/Levels": 4 - dim,
        "Adaptation/Interval": 3,
        "Adaptation/Region": "0.3 - (x - 20*t)^2 - y^2",
        "Time/Maximum steps": 40,
        "Time/End": 1,
    }
    if system == "mhd":
        # Powell's term is not conservative.
        settings.update({"Equations/Resistivity": 0.01, "Initial condition/B_x": 0, "Initial condition/B_y": 0})
        settings["Initial condition/B_z"] = "0.3*sin(pi*x)"
    result = run(None, settings, ranks=3)
    assert result.drift() < 1e-12 and result.summary["adaptations"] > 0
    assert result.summary["face_exchanges"] == result.summary["steps"] + result.summary["rejected_steps"]
    assert difference(result.history, run(None, settings).history) < 1e-10


def test_adiabatic_walls_keep_mass_and_energy_through_a_blast(run):
    blast = flow("euler", p="(x - 0.6)^2 + y^2 < 0.1 ? 100 : 0.01")
    walls = {f"Boundary {side}/Type": "no slip" for side in SIDES[:4]}
    settings = {**box((8, 8), False), **blast, **walls, **PATCH, "Mesh/Mapping": WARP_2D, "Equations/Viscosity": 1e-3}
    result = run(None, {**settings, "Time/End": 0.2}, ranks=2)
    assert result.drift(["rho", "E"]) < 1e-12 and result.history["max_alpha"].max() > 0.4


def noisy_stream(system, degree):
    noise = "(t == 0)*1e-6*sin({}*x + 7919*y + 3000*x*y)".format
    B = (f"0.3 + {noise(83)}", noise(97), noise(101))
    return {
        **box((3, 3)),
        **flow(system, f"1 + {noise(31)}", (f"0.3 + {noise(47)}", noise(59)), f"1/1.4 + {noise(73)}", B),
        **NO_LIMITER,
        "Scheme/Degree": degree,
        "Initial condition/Exact": "true",
        "Time/End": 1e5,
        "Time/Maximum steps": 1500,
    }


SHAPES = {"square": "", "stretched": "x; y/100", "sheared": "x + y; y", "both": "x + y/100; y/100"}


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("degree", range(1, 8))
def test_noise_does_not_grow_at_any_cell_reynolds_number(run, degree, shape):
    settings = {**noisy_stream("euler", degree), "Mesh/Mapping": SHAPES[shape]}
    height = 2 / 3 / (100 if "100" in SHAPES[shape] else 1)
    for reynolds in (1e4, 30, 0.01):
        assert run(None, {**settings, "Equations/Viscosity": height / reynolds}).largest_error() < 2e-5, reynolds


@pytest.mark.parametrize("mapping", ["", "x + y; y + z; z"])
@pytest.mark.parametrize("degree", [1, 2, 3])
def test_nor_does_it_in_3d(run, degree, mapping):
    """With the usual penalty throughout, all of these but the first blow up."""
    noise = {"Initial condition/v_z": "(t == 0)*1e-6*sin(91*x + 37*y*z + 53*z)"}
    settings = {**noisy_stream("euler", degree), **box((2, 2, 2)), **noise, "Mesh/Mapping": mapping}
    assert run(None, {**settings, "Equations/Viscosity": 100}).largest_error() < 2e-5


@pytest.mark.parametrize("resistivity", [0.05, 0.1, 0.2, 0.4, 1, 60])
@pytest.mark.parametrize("degree", [1, 3])
def test_nor_does_it_where_resistivity_takes_over_from_the_waves(run, degree, resistivity):
    ends = {"Mesh/Periodic": "y", "Boundary left/Type": "state", "Boundary right/Type": "outflow"}
    settings = {**noisy_stream("mhd", degree), "Equations/Resistivity": resistivity, "Time/End": 60}
    for sides in ({}, ends):
        assert run(None, {**settings, **sides, "Time/Maximum steps": 3000}).largest_error() < 2e-5


@pytest.mark.parametrize("system", ["euler", "mhd"])
@pytest.mark.parametrize("degree", range(1, 8))
def test_nor_does_it_at_boundaries_and_hanging_faces(run, degree, system):
    wall = {"Type": "no slip", "v_x": 0.3, "Temperature": 1 / 1.4}
    settings = {
        **noisy_stream(system, degree),
        **{f"Boundary bottom/{key}": value for key, value in wall.items()},
        **{f"Boundary {side}/Type": kind for side, kind in (("left", "state"), ("right", "outflow"), ("top", "wall"))},
        "Mesh/Periodic": "none",
        "Mesh/Mapping": "x + y; y",
        "Equations/Viscosity" if system == "euler" else "Equations/Resistivity": 60,
    }
    settings.setdefault("Equations/Viscosity", 1)
    for mesh in ({}, {"Adaptation/Levels": 1, "Adaptation/Region": "0.1 - x^2 - y^2"}):
        assert run(None, {**settings, **mesh}).largest_error() < 2e-5


@pytest.mark.parametrize("temperature", ["adiabatic", 3, 0.5])
def test_the_entropy_guard_counts_the_heat_of_walls(run, temperature):
    walls = {"Boundary top/Type": "no slip", "Boundary bottom/Type": "no slip", "Boundary top/Temperature": temperature}
    settings = {**box((2, 4)), **flow("euler"), **walls, "Mesh/Periodic": "x", "Equations/Viscosity": 0.05}
    settings.update({"Boundary bottom/v_x": 0.2, "Time/End": 20, "Limiter/Shock capturing": "sharp"})
    guarded = run(None, {**settings, "Scheme/Entropy guard": "true"})
    assert guarded.summary["rejected_steps"] == 0
    assert guarded.history["total_E"][-1] == pytest.approx(run(None, settings).history["total_E"][-1], rel=1e-6)


def test_a_system_of_ones_own_diffuses(run):
    wave = "2 + exp(-0.2*pi^2*t)*sin(pi*(x - t))*sin(pi*y)"
    settings = {**box((8, 8)), **PATCH, "Equations/System": "heat", "Initial condition/u": wave, "Time/End": 0.5}
    sides = {"Mesh/Periodic": "x", "Boundary top/Type": "state", "Boundary bottom/Type": "state"}
    exact = {**settings, **sides, "Initial condition/Exact": "true"}
    result = run(None, exact, 2, program=PROGRAM.parent / "tests/heat")
    assert result.largest_error() < 3e-4


def test_the_console_says_what_sets_the_step(run):
    for viscosity, cause in ((1e-4, "waves"), (1, "diffusion")):
        assert f"set by {cause}" in run(case("euler/couette"), {"Equations/Viscosity": viscosity}, 1, ["--check"]).out


@pytest.mark.parametrize(
    "name, settings, words",
    [
        ("euler/couette", {"Equations/Viscosity": -1}, ["Viscosity", "at least 0"]),
        ("euler/couette", {"Equations/Viscosity": "0.1*(T - 1.01)"}, ["Viscosity", "negative", "T = 1"]),
        ("euler/couette", {"Equations/Viscosity": "0.1*x"}, ["Viscosity", "not on x"]),
        ("euler/couette", {"Equations/Viscosity": 0}, ["Type", "needs Equations/Viscosity"]),
        ("euler/couette", {"Equations/Prandtl number": 0}, ["Prandtl", "above 0"]),
        ("euler/couette", {"Boundary top/v_y": 0.01}, ["'top'", "not along the wall"]),
        ("euler/couette", {"Boundary top/v_y": "t > 0.1"}, ["'top'", "not along the wall", "t = 0.1"]),
        ("euler/couette", {"Boundary top/Temperature": -1}, ["Temperature", "positive"]),
        ("euler/couette", {"Equations/Resistivity": 1}, ["Resistivity", "ignore"]),
        ("mhd/hartmann", {"Equations/Resistivity": -1}, ["Resistivity", "at least 0"]),
        ("mhd/hartmann", {"Equations/Viscosity": 0}, ["needs Equations/Viscosity"]),
        ("multi_ion/slow_down", {"Scheme/Face flux": "contact"}, ["Face flux", "'rusanov'"]),
        ("multi_ion/slow_down", {"Equations/Viscosity": 1}, ["Viscosity", "ignore"]),
    ],
)
def test_bad_input_is_refused(run, name, settings, words):
    run(case(name), settings, ranks=2, code=2).says(*words)


@pytest.mark.parametrize(
    "mesh", [{}, PATCH, {**PATCH, "Mesh/Mapping": "x; y + 0.1*sin(pi*x)"}], ids=["box", "hanging", "curved"]
)
def test_the_contact_flux_holds_a_contact_at_rest(run, mesh):
    contact = {**box((4, 4), False), **flow("euler", "x < 0.5 ? 1 : 0.1"), "Initial condition/Exact": "true", **mesh}
    result = run(None, {**contact, "Scheme/Face flux": "contact", "Time/End": 2})
    assert result.largest_error() < (1e-11 if "Mesh/Mapping" in mesh else 1e-12)
    assert run(None, {**contact, "Scheme/Face flux": "rusanov", "Time/End": 0.1}).largest_error() > 0.1


def test_a_compiled_law_agrees_with_another_form_of_it_and_with_a_table(run, tmp_path):
    wave = {**box((4, 4)), **flow("euler", "1 + 0.5*sin(pi*x)", ("sin(pi*y)", "0")), "Time/End": 0.2}
    T = np.linspace(0.1, 5, 4000)
    np.savetxt(tmp_path / "mu.csv", np.c_[T, 0.02 * T**1.5 / (T + 0.4)], delimiter=",", header="T,mu", comments="")
    tabulated = {"Equations/Viscosity": "mu(T)", "Table mu/File": tmp_path / "mu.csv", "Table mu/Columns": "T, mu"}
    laws = [{"Equations/Viscosity": text} for text in ("0.02*T^1.5/(T + 0.4)", "0.02*T^0.3*T^0.2/(1 + 0.4/T)")]
    plain, other, looked_up = (
        run(None, {**wave, **law, "Output/Probes": "0.1, 0.2"}).last() for law in (*laws, tabulated)
    )
    assert difference(plain, other) < 1e-12 and 0 < difference(plain, looked_up) < 1e-7
