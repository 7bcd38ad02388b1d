"""The second program, whose lanes hold floats."""

import numpy as np
import pytest
from harness import PROGRAM, REFERENCE, WARP_2D, box, case, difference, flow, table
from test_local_steps import DEEP, SMOOTH, VISCOUS, levels

SINGLE = PROGRAM.with_name("crkfr-single")
# Unless the user asks for this program, the tests build it for two dimensions alone.
HAS_3D = "CRKFR_SINGLE:BOOL=ON" in PROGRAM.with_name("CMakeCache.txt").read_text()
IN_3D = pytest.mark.skipif(not HAS_3D, reason="needs -DCRKFR_SINGLE=ON")
TINY_CUBE = {**box((2, 2, 2)), "Mesh/Mapping": "1e-7*x; 1e-7*y; 1e-7*z"}
SLOW_SOUND = {"Initial condition/rho": 1e6, "Initial condition/p": 1e-6}


@pytest.mark.parametrize(
    "name", [pytest.param(f.stem, marks=[IN_3D] * ("3d" in f.stem)) for f in sorted(REFERENCE.glob("*.prm"))]
)
def test_the_reference_cases_match_to_five_digits(run, name):
    result = run(REFERENCE / f"{name}.prm", program=SINGLE)
    expected = table(REFERENCE / f"{name}.csv")
    size = max(1, *(np.abs(column).max() for column in expected.values()))
    assert result.summary["precision"] == "single" and 1e-9 < difference(result.last(), expected) < 2e-5 * size


@pytest.mark.long
def test_it_adapts_and_takes_local_steps_on_several_ranks(run):
    settings = {**flow("euler", **SMOOTH), **DEEP, **VISCOUS}
    single, double = run(None, settings, 3, program=SINGLE), run(None, settings)
    assert len(levels(single)) > 2 and single.drift() < 1e-6
    assert difference(single.last(), double.last()) < 1e-4


@pytest.mark.parametrize("name", ["euler/sod", "euler/lax", "euler/double_rarefaction", "mhd/brio_wu"])
def test_a_shock_tube_stays_admissible_and_close_to_double_precision(run, name):
    single, double = (run(case(name), program=program).last("history") for program in (SINGLE, PROGRAM))
    for column in ("total_rho", "total_E", "kinetic_energy"):
        assert single[column] == pytest.approx(double[column], rel=1e-3)


def test_time_and_totals_are_double(run):
    settings = {**box((100, 100)), **flow("euler", "0.5", ("0.25", "0")), "Time/End": 0.0123456789012}
    history = run(None, {**settings, "Output/Integrals": "mass = rho"}, program=SINGLE).history
    assert history["t"][-1] == 0.0123456789012
    # A sum in floats would be off by 1e-5 here. What is left is the rounding of the weights.
    assert abs(history["total_rho"][0] - 2) < 4e-7 and abs(history["mass"][0] - history["total_rho"][0]) < 1e-12


@pytest.mark.long
def test_a_table_serves_up_to_its_last_time(run, tmp_path):
    (tmp_path / "pulse.csv").write_text("0, 0\n0.1, 1\n")
    source = {"Table pulse/File": tmp_path / "pulse.csv", "Source/rho": "pulse(t)*(1 + x)", "Time/End": 0.1}
    history = run(None, {**box((4, 4)), **flow("euler"), **source}, program=SINGLE).history
    assert history["total_rho"][-1] == pytest.approx(4 * 1.05, rel=1e-6)


@pytest.mark.long
def test_rounding_does_not_pass_for_a_feature(run):
    wave = {**box((8, 8)), **flow("euler", "1 + 0.5*exp(-200*(x^2 + y^2))", ("1", "0.5")), "Time/End": 0.1}
    settings = {**wave, "Scheme/Degree": 7, "Adaptation/Levels": 2}
    single, double = (run(None, settings, program=program).summary["cells"] for program in (SINGLE, PROGRAM))
    assert 64 < single <= double


def test_either_program_resumes_the_other(run):
    settings = {**box((6, 5)), "Mesh/Mapping": WARP_2D, **flow("euler", **SMOOTH), "Checkpoint/Interval": 1}
    settings["Output/Probes"] = "0.1, 0.2"
    folder = run(None, {**settings, "Time/End": 0.1}, program=SINGLE).folder
    run(None, {**settings, "Time/End": 0.2}, options=["--resume"], folder=folder)
    last = run(None, {**settings, "Time/End": 0.3}, 2, ["--resume"], folder=folder, program=SINGLE).last()
    assert difference(last, run(None, {**settings, "Time/End": 0.3, "Output/Interval": 0.1}).last()) < 1e-5


@pytest.mark.parametrize(
    "change, word",
    [
        ({"Initial condition/rho": 1e-24}, "density"),
        ({"Initial condition/p": 1e12}, "pressure"),
        ({"Mesh/Upper corner": "1e20, 1e20"}, "cell"),
        ({"Mesh/Lower corner": "1e6, 0", "Mesh/Upper corner": "1e6 + 1, 1"}, "coordinates"),
        ({"Scheme/Entropy guard": "true"}, "Entropy guard"),
        pytest.param({**TINY_CUBE, **SLOW_SOUND}, "speed of sound", marks=IN_3D),
    ],
)
def test_what_floats_cannot_hold_is_refused(run, change, word):
    settings = {**box((4, 4)), **flow("euler"), "Time/End": 1, "Time/Maximum steps": 1, **change}
    run(None, settings, 2, code=2, program=SINGLE).says("single precision", word)
    run(None, settings)
