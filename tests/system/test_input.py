"""Imperfect input, and the command line."""

import re
import subprocess

import pytest
from harness import PROGRAM, REFERENCE, ROOT, case, difference, table

CLEAN = (REFERENCE / "euler-kg.prm").read_text()


def ask(*options):
    return subprocess.run([PROGRAM, *options], capture_output=True, text=True, check=True).stdout


@pytest.mark.parametrize(
    "data",
    [
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n").encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        ("# Ram\xedrez\n" + CLEAN.replace(" = ", "\xa0=\xa0")).encode("latin-1"),
        CLEAN.replace(" ", "\t").strip().encode(),
        CLEAN.replace("-", "\u2212").replace("set ", "set\u00a0").encode(),
        re.sub(r"(?m)^[^=\n]*|= (euler|wall|kennedy gruber|false)", lambda match: match[0].upper(), CLEAN).encode(),
        CLEAN.replace("0.3*", "3d-1*").replace("End = 0.4", "End = 4.D-1").encode(),
    ],
    ids=[
        "byte-order mark",
        "UTF-16 and CRLF",
        "UTF-16 unmarked",
        "Latin-1",
        "tabs",
        "typographic",
        "upper case",
        "Fortran",
    ],
)
def test_a_file_as_people_save_it(run, tmp_path, data):
    (tmp_path / "case.prm").write_bytes(data)
    assert difference(run(tmp_path / "case.prm").last(), table(REFERENCE / "euler-kg.csv")) < 1e-10


def test_an_include_is_relative_to_its_file(run, tmp_path):
    (tmp_path / "parts").mkdir()
    (tmp_path / "case.prm").write_text("include parts/first.prm\n")
    (tmp_path / "parts/first.prm").write_text("include the rest.prm\n")
    (tmp_path / "parts/the rest.prm").write_text(CLEAN)
    assert difference(run(tmp_path / "case.prm", ranks=2).last(), table(REFERENCE / "euler-kg.csv")) < 1e-10


# The text that is replaced, its replacement, and what the message must hold beside the file and line.
ON_BOTH_RANK_COUNTS = [
    ("set Degree = 3", "set Degre = 3", ["Degre", "'Degree'"]),
    ("set v_x = 0.1 +", "set v_x = 0.1 + * ", ["v_x", "formula"]),
    ("set p = 1 +", "set p = (x > 0.8 && y > 0.8 ? -1 : 1) +", ["Initial condition/p", "positive", "point ("]),
]
MISTAKES = [
    ("set Cells", "set Cels", ["'Cells'"]),
    ("set Periodic", "set Periodc", ["'Periodic'"]),
    ("subsection Limiter", "subsection Limitter", ["'Limiter'"]),
    ("subsection Boundary top", "subsection Boundary tpo", ["'top'"]),
    ("= kennedy gruber", "= kenedy gruber", ["'kennedy gruber'"]),
    ("set Degree = 3", "set volume  flux = central", ["twice"]),
    ("End = 0.4", "End = 0,4", ["decimal comma"]),
    ("End = 0.4", "End = nan", ["nan", "finite"]),
    ("End = 0.4", "End = {0.4}", ["braces"]),
    ("Degree = 3", "Degree = 8", ["1 to 7"]),
    ("Degree = 3", "Degree = 2.5", ["whole"]),
    ("Upper corner = 1, 1", "Upper corner = 1,5, 1", ["decimal comma"]),
    ("subsection Output", "subsection Outer\nsubsection Output", ["not closed"]),
    ("subsection Time", "include bad.prm\nsubsection Time", ["cycle"]),
    ("set v_x = 0.1", "set v_x = Pi", ["'Pi'", "'pi'"]),
    ("set v_x = 0.1", "set v_x = sinn(x)", ["'sinn'", "'sin'"]),
    ("set v_x = 0.1", "set v_x = sqrt(y)", ["not finite", "point ("]),
    ("set Probes = -0.74", "set Probes = -1.74", ["outside", "-1.74"]),
    ("set System = euler", "set Cleaning factor = 0.1\n set System = euler", ["Cleaning factor", "ignore"]),
    ("set rho =", "set v_z = 1\n set rho =", ["v_z", "ignore"]),
    ("set v_x = 0.1", "set v_x = " + "(" * 200 + "1" + ")" * 200, ["limit"]),
    ("set v_x = 0.1", "set v_x = " + "1 + " * 5000 + "1", ["limit"]),
    ("Cells = 5, 4", "Cells = 1000000, 1000000", ["memory"]),
]


@pytest.mark.parametrize(
    "old, new, words, ranks",
    [(*mistake, ranks) for mistake in ON_BOTH_RANK_COUNTS for ranks in (1, 2)]
    + [(*mistake, 1) for mistake in MISTAKES],
    ids=lambda value: str(value)[:25],
)
def test_a_mistake_is_named_with_its_line(run, tmp_path, old, new, words, ranks):
    (tmp_path / "bad.prm").write_text(CLEAN.replace(old, new, 1))
    line = CLEAN[: CLEAN.index(old)].count("\n") + 1
    result = run(tmp_path / "bad.prm", ranks=ranks, code=2)
    result.says(f"bad.prm, line {line}", *words)
    assert not result.folder.exists()


@pytest.mark.parametrize("ranks", [1, 2])
def test_what_is_missing_is_named(run, tmp_path, ranks):
    run(tmp_path / "absent.prm", ranks=ranks, code=2).says("absent.prm", "No such file")
    run(REFERENCE / "euler-kg.prm", {"Mesh/Periodic": "none"}, ranks, code=2).says("'left'", "no condition")


@pytest.mark.parametrize(
    "name, settings, words",
    [
        ("mhd-ec", {"Scheme/Volume flux": "kennedy gruber"}, ["'entropy conservative' and 'central'"]),
        ("ion-ec", {"Equations/Gamma": "2, 2, 2, 2, 2, 2, 2"}, ["Charge to mass", "7 are"]),
        ("shear-ec", {"Initial condition/P_xy": 5}, ["not admissible", "eigenvalue"]),
        ("shear-ec", {"Boundary top/Type": "state", "Boundary top/P_xy": 5}, ["'top'", "not admissible"]),
        ("euler-kg", {"Boundary left/Type": "wall"}, ["left", "periodic"]),
        ("euler-kg", {"Boundary top/v_x": 1}, ["v_x", "ignored"]),
        ("euler-kg", {"Mesh/Mapping": "x; y + sin(pi*y)"}, ["Mapping", "Jacobian"]),
        ("euler-kg", {"Mesh/Mapping": "x; y + 0.1*x*y"}, ["Mapping", "periodic"]),
        ("euler-kg", {"Source/E": "sqrt(1 - rho)"}, ["Source/E", "not finite"]),
        ("euler-boundaries", {"Boundary left/p": "0.1 - t"}, ["Boundary left/p", "positive", "t = 0.1"]),
    ],
)
def test_a_problem_that_cannot_be_solved_is_refused(run, name, settings, words):
    run(REFERENCE / f"{name}.prm", settings, ranks=2, code=2).says(*words)


def test_endless_input_is_refused(run, tmp_path):
    run("/dev/zero", code=2).says("limit")
    for depth in range(40):
        (tmp_path / f"{depth}.prm").write_text(f"include {depth + 1}.prm\n")
    run(tmp_path / "0.prm", code=2).says("nested includes")


def test_bad_options_are_refused(run):
    run(case("euler/sod"), options=["--resum"], code=2).says("'--resume'")
    run(case("euler/sod"), options=["--resume", "--overwrite"], code=2).says("--overwrite")
    run(case("euler/sod"), options=["--convergence", 2], code=2).says("Exact")


@pytest.mark.parametrize(
    "system", ["euler", "mhd", "multi-ion mhd", "shear shallow water", "gas mixture", "two phases"]
)
def test_the_printed_parameters_run(run, tmp_path, system):
    (tmp_path / "example.prm").write_text(ask("--parameters", system))
    assert run(tmp_path / "example.prm").summary["status"] == "finished"


def test_a_check_writes_nothing(run):
    result = run(case("euler/forward_step"), options=["--check"])
    assert "valid" in result.out and not result.folder.exists()


def test_the_parameter_reference_is_current():
    assert (ROOT / "doc/parameters.md").read_text() == ask(
        "--reference"
    ), "Run: build/crkfr --reference > doc/parameters.md"


def test_a_strip_takes_one_entry_and_no_decimal_comma(run):
    settings = {"Equations/Gravity": -9.81, "Output/Probes": 0.25, "Time/End": 0.01}
    assert run(case("euler/sod"), settings).last()["v_x"][0] == pytest.approx(-0.0981, rel=1e-10)
    for key, value in (("Equations/Gravity", "-9,81"), ("Output/Probes", "0,5")):
        run(case("euler/sod"), {key: value}, code=2).says(key, "decimal comma")


def test_a_cell_that_refining_would_tangle_is_refused(run):
    settings = {"Mesh/Cells": "1, 2", "Mesh/Mapping": "x^3 - 0.04*x; y", "Output/Probes": "none", "Time/End": 0}
    run(REFERENCE / "euler-ec.prm", settings)
    run(REFERENCE / "euler-ec.prm", {**settings, "Adaptation/Levels": 1, "Adaptation/Region": "t - 1"}, code=2).says(
        "Jacobian"
    )
