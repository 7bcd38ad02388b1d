"""Profiles, stresses, surface means and their standard errors."""

import subprocess

import numpy as np
import pytest
from harness import NO_LIMITER, ROOT, WARP_2D, box, case, difference, flow, table

import crkfr

# v_y and the density drift along x, which a plane's mean does not see.
WAVE = {
    **box((12, 2, 2)),
    **flow("euler", "1 + 0.5*sin(pi*x)", ("1", "0.2 + 0.3*sin(pi*x)", "0.4*cos(pi*x)")),
    **NO_LIMITER,
    "Time/End": 0.5,
    "Output/Averages": "reynolds_stress; favre_stress; shape = y^2 + x^2*t",
    "Output/Average along": "x, z",
}
SHAKEN = {
    **box((2, 4)),
    **flow("euler"),
    "Mesh/Periodic": "x",
    "Equations/Viscosity": 0.05,
    "Boundary bottom/Type": "no slip",
    "Boundary top/Type": "no slip",
    "Boundary top/v_x": "0.1 + 0.1*sin(7*t)",
    "Output/Averages": "v_x; reynolds_xx",
    "Output/Average from": 0.5,
    "Output/Average along": "x",
    "Output/Forces": "bottom, top",
    "Output/Interval": 1,
    "Checkpoint/Interval": 1,
    "Time/End": 3,
}


def profiles(result):
    return table(result.folder / "profiles.csv")


def surface_means(result):
    return table(result.folder / "surface_means.csv")


@pytest.mark.parametrize(
    "mapping, ranks", [("none", 1), ("x + 0.1*sin(pi*x); y + 0.1*sin(pi*y); z + 0.2*sin(pi*y)", 3)]
)
def test_stresses_of_a_drifting_wave(run, mapping, ranks):
    found = profiles(run(None, {**WAVE, "Mesh/Mapping": mapping}, ranks))
    assert list(found)[:2] == ["y", "shape"] and len(found["y"]) == 7 and np.all(np.diff(found["y"]) > 0)
    assert found["shape"] == pytest.approx(found["y"] ** 2 + 0.25 / 3, abs=1e-6)
    exact = {"reynolds_yy": 0.045, "reynolds_zz": 0.08, "favre_yy": 0.045 - 0.075**2, "favre_zz": 0.08}
    for name in (f"{kind}_{pair}" for kind in ("reynolds", "favre") for pair in ("xx", "yy", "zz", "xy", "xz", "yz")):
        assert found[name] == pytest.approx(exact.get(name, 0), abs=2e-5)


def test_an_extruded_mesh_keeps_two_coordinates(run):
    extruded = {"Mesh/Mapping": WARP_2D + "; z", "Output/Average along": "z", "Output/Averages": "a = x*y + z^2"}
    found = profiles(run(None, {**WAVE, **extruded, "Mesh/Cells": "3, 2, 2"}, 2))
    assert list(found) == ["x", "y", "a", "error_a"] and len(found["a"]) == 10 * 7
    assert found["a"] == pytest.approx(found["x"] * found["y"] + 1 / 3, abs=1e-12)


def test_the_standard_error_is_that_of_independent_draws(run):
    # Each row of nodes draws a new number, of variance 1/3, in each unit of time.
    draws = {
        "Output/Averages": "a = noise(y, floor(t))",
        "Output/Fields": "twice = 2*a + 1",
        "Output/Average along": "x",
    }
    found = profiles(
        run(None, {**box((1, 40)), **flow("euler", p="1e-3"), **draws, "Time/End": 300, "Output/Average interval": 1})
    )
    expected = np.sqrt(1 / 3 / 300)
    assert np.sqrt(np.mean(found["error_a"] ** 2)) == pytest.approx(expected, rel=0.1)
    assert found["a"].std() == pytest.approx(expected, rel=0.2)
    assert found["error_twice"] == pytest.approx(2 * found["error_a"], rel=1e-9)


@pytest.mark.parametrize(
    "more", [{}, {"Output/Average along": "none", "Adaptation/Levels": 1, "Adaptation/Region": "sin(4*t) > 0 ? 1 : 0"}]
)
def test_the_mean_stress_is_the_mean_force(run, more):
    result = run(None, {**SHAKEN, "Output/Average interval": 1, "Output/History interval": 1, **more})
    means, forces = surface_means(result), table(result.folder / "forces.csv")
    late = forces["t"] >= 0.5
    force = np.trapz(forces["F_x on top"][late], forces["t"][late]) / 2.5
    assert means["shear_x"][means["boundary"] == 1] == pytest.approx(force / 2, rel=1e-2 if more else 1e-12)
    assert means["viscosity"] == pytest.approx(0.05) and np.all(means["error_shear_x"] > 0)


def test_all_survive_a_restart_on_other_ranks(run):
    first = run(None, {**SHAKEN, "Time/End": 2, "Output/Average interval": 1})
    again = {**SHAKEN, "Output/Average interval": 1}
    whole, second = run(None, again), run(None, again, 2, folder=first.folder, options=["--resume"])
    assert difference(profiles(second), profiles(whole)) < 1e-12
    assert difference(surface_means(second), surface_means(whole)) < 1e-12 and "begin" not in second.err


SHORT = {**SHAKEN, "Output/Average from": 0.1, "Time/End": 0.3}


def contents(folder):
    return {path.name: path.read_bytes() for path in folder.iterdir()}


@pytest.mark.parametrize(
    "before, after, cure",
    [
        ({}, {"Output/Forces": "none", "Output/Average along": "none"}, "top and Output/Average along = x"),
        ({}, {"Output/Forces": "top, bottom"}, "Forces = bottom, top"),
        ({"Output/Average along": "none"}, {"Output/Average along": "x"}, "along = none"),
        ({"Output/Forces": "none"}, {"Output/Average along": "none"}, "along = x"),
        ({"Output/Forces": "none"}, {"Output/Average along": "x, y"}, "along = x"),
    ],
)
def test_a_resume_that_would_drop_sums_is_refused_and_touches_nothing(run, before, after, cure):
    folder = run(None, {**SHORT, **before}).folder
    saved = contents(folder)
    run(None, {**SHORT, **before, **after, "Time/End": 0.6}, 1 + (not before), ["--resume"], 2, folder).says(cure)
    assert contents(folder) == saved


def test_averages_that_begin_anew_leave_the_old_tables(run):
    first = run(None, SHORT)
    folder, saved, step = first.folder, contents(first.folder), first.summary["steps"]
    later = {**SHORT, "Output/Average from": 0.5}
    paused = {**later, "Output/Forces": "none", "Output/Average along": "none", "Time/End": 0.4}
    run(None, paused, options=["--resume"], folder=folder)
    assert all(contents(folder)[name] == saved[name] for name in ("profiles.csv", "surface_means.csv", "forces.csv"))
    second = run(None, {**later, "Time/End": 0.7}, 2, ["--resume"], folder=folder)
    assert np.all(surface_means(second)["averaged_from"] == 0.5)
    assert contents(folder)["profiles.csv"] != saved["profiles.csv"]
    for stem in ("profiles", "surface_means"):
        assert contents(folder)[f"{stem}_until_{step:05}.csv"] == saved[f"{stem}.csv"]
    run(None, paused, options=["--overwrite"], folder=folder)
    assert not [*folder.glob("profiles*"), *folder.glob("surface*")]


def test_a_resume_may_add_surfaces_and_profiles_but_replaces_no_other_file(run):
    folder = run(None, {**SHORT, "Output/Forces": "none", "Output/Average along": "none"}).folder
    settings = {**SHORT, "Time/End": 0.6, "Output/Average interval": 1}
    for name in ("profiles.csv", "surface_means.csv", "forces.csv"):
        (folder / name).write_text("mine\n")
        run(None, settings, options=["--resume"], code=2, folder=folder).says(name, "Move that file")
        assert (folder / name).read_text() == "mine\n"
        (folder / name).unlink()
    result = run(None, settings, options=["--resume"], folder=folder)
    assert surface_means(result)["averaged_from"] == pytest.approx(0.3, abs=0.03)


def test_forces_that_are_left_out_stay_up_to_the_checkpoint(run):
    plain = {**SHORT, "Output/Averages": "none", "Output/Average along": "none", "Output/VTU": "true"}
    folder = run(None, {**plain, "Checkpoint/Wall time": 1e-9}, code=5).folder
    run(None, {**plain, "Output/Forces": "none"}, options=["--resume"], folder=folder)
    assert all(set(table(folder / name)["t"]) == {0} for name in ("forces.csv", "surface.csv"))
    assert (folder / "surface.pvd").read_text().count("<DataSet") == len(list(folder.glob("surface_*.vtu"))) == 1


def test_couette_flow_in_wall_units_is_linear(run):
    steady = {"Boundary top/v_x": 0.05, "Boundary bottom/v_x": 0, "Initial condition/v_x": "0.025*(1 + y)"}
    result = run(None, {**SHAKEN, **steady, "Output/Forces": "bottom"})
    units = crkfr.load(result.folder).wall_units()
    assert units["mean_v_x"] == pytest.approx(units["y_plus"], abs=1e-4)
    assert units["y_plus"].max() == pytest.approx(2 * np.sqrt(0.025 / 0.05), rel=1e-3)
    subprocess.run([ROOT / "scripts/plot", result.folder], check=True)
    assert (result.folder / "wall_units.png").exists() and (result.folder / "profiles.png").exists()


def test_a_users_file_is_not_replaced_and_an_old_profile_does_not_stay(run):
    settings = {**SHAKEN, "Checkpoint/Interval": "none"}
    result = run(None, settings)
    run(None, {**settings, "Output/Average along": "none"}, folder=result.folder)
    assert not (result.folder / "profiles.csv").exists()
    (result.folder / "profiles.csv").write_text("y,u,error_u\n0,1,0.1\n")
    run(None, {**settings, "Output/Average along": "none"}, folder=result.folder)
    run(None, settings, folder=result.folder, code=2).says("profiles.csv")


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize(
    "changes, words",
    [
        ({"Mesh/Mapping": WARP_2D, "Boundary top/v_x": 0}, "do not run along"),
        ({"Output/Averages": "none"}, "nothing to average"),
        ({"Output/Average along": "z"}, "no direction z"),
        ({"Adaptation/Levels": 1}, "Adaptation/Levels"),
    ],
)
def test_what_has_no_profile_is_refused(run, changes, words, ranks):
    run(None, {**SHAKEN, **changes}, ranks, code=2).says("Average along", words)


@pytest.mark.long
def test_the_shipped_channel_starts_with_its_bulk_velocity(run):
    history = run(case("euler/channel"), {"Time/Maximum steps": 5, "Output/History interval": 1}).history
    assert history["total_m_x"] / history["total_rho"] == pytest.approx(1, abs=1e-6)
