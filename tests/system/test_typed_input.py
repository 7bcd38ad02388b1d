"""Input as people type it, and what is checked before a run."""

import shutil
import subprocess

import pytest
from harness import PROGRAM, REFERENCE, case, difference, table

CLEAN_FILE = REFERENCE / "euler-kg.prm"
CLEAN = CLEAN_FILE.read_text()


@pytest.mark.parametrize(
    "changes",
    [
        {"= euler": '= "euler"', "= kennedy gruber": "= \u201ckennedy gruber\u201d", "End = 0.4": "End = '0.4'"},
        {"Cells = 5, 4": "Cells = 5 4", "corner = -1, -1": "corner = -1 -1", "corner = 1, 1": "corner = 2 - 1  1"},
        {"End = 0.4": "End = 0.4;", "= euler": '= "euler" ;', "Cells = 5, 4": "Cells = 5, 4;"},
        {"= false": "= off"},
        {"= false": "= 0"},
    ],
    ids=["quotes", "spaces", "semicolons", "off", "0"],
)
def test_another_spelling_gives_the_same_answer(run, tmp_path, changes):
    text = CLEAN
    for old, new in changes.items():
        assert old in text
        text = text.replace(old, new)
    (tmp_path / "case.prm").write_text(text)
    assert difference(run(tmp_path / "case.prm").last(), table(REFERENCE / "euler-kg.csv")) < 1e-10


@pytest.mark.parametrize("word", ["on", "1", "T", "Yes"])
def test_a_flag_is_true(run, word):
    assert "positivity on" in run(CLEAN_FILE, {"Limiter/Positivity": word}, options=["--check"]).out


def test_a_chain_is_an_interval(run):
    settings = {"Initial condition/p": "0.4 < x < 0.8 ? 1 : 0.1", "Time/End": 0, "Output/Probes": "0.2; 0.6; 0.9"}
    assert run(case("euler/sod"), settings).last()["p"] == pytest.approx([0.1, 1, 0.1])


@pytest.mark.parametrize(
    "key, value, words",
    [
        ("Output/Colours", "1", ["The keys here", "'Probes'"]),
        ("Initial condition/u", "1", ["The keys here", "'v_x'"]),
        ("Limiter/Minimum blending", "0", ["The keys here"]),
        ("Solver/Degree", "1", ["The subsections", "'Scheme'"]),
        ("Boundary top/Type", "inflow", ["The choices"]),
        ("Limiter/Positivity", "nn", ["'true' or 'false'"]),
        ("Initial condition/p", "q", ["The known ones", "'pi'"]),
    ],
)
def test_a_far_or_opposite_name_is_not_suggested(run, key, value, words):
    result = run(CLEAN_FILE, {key: value}, code=2)
    result.says(*words)
    assert "Did you mean" not in result.err


def test_a_key_overrides_an_included_one(run, tmp_path):
    (tmp_path / "base.prm").write_text(CLEAN.replace("End = 0.4", "End = 7"))
    end = "subsection Time\nset End = 0.4\nend\n"
    (tmp_path / "case.prm").write_text("include base.prm\n" + end)
    result = run(tmp_path / "case.prm")
    assert result.summary["time"] == 0.4 and result.err == ""
    (tmp_path / "case.prm").write_text(end + "include base.prm\n")
    assert "no effect" in run(tmp_path / "case.prm", options=["--check"]).err
    (tmp_path / "case.prm").write_text(end + "include base.prm\n" + end)
    run(tmp_path / "case.prm", code=2).says("twice")


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize(
    "key, value, words",
    [
        ("Time/CFL", 1e-300, ["e+30"]),
        ("Time/CFL", 1e-8, ["e+09"]),
        ("Output/Interval", 1e-6, ["400000 frames"]),
        ("Output/Interval", 1e-12, ["4e+11 frames"]),
    ],
)
def test_an_absurd_amount_of_work_is_refused_with_its_estimate(run, key, value, words, ranks):
    result = run(CLEAN_FILE, {key: value}, ranks, code=2)
    result.says(key, *words)
    assert not result.folder.exists()


@pytest.mark.parametrize(
    "key, value",
    [("Time/" + "x" * 50000, 1), ("y" * 50000 + "/End", 1), ("Mesh/File", "z" * 50000), ("Time/End", "w" * 5000)],
    ids=["key", "section", "path", "formula"],
)
def test_a_message_cuts_long_text_short(run, key, value):
    assert len(run(CLEAN_FILE, {key: value}, code=2).err) < 1000


@pytest.mark.parametrize(
    "prm, settings",
    [
        ("euler-kg", {"Source/Stiff": "true"}),
        ("euler-kg", {"Mesh/Split": "true"}),
        ("euler-kg", {"Sponge/rho": 2}),
        ("euler-kg", {"Output/Reference speed": 2}),
        ("euler-kg", {"Output/Line points": 10}),
        ("euler-kg", {"Adaptation/Region": "x"}),
        ("euler-kg", {"Adaptation/Levels": 1, "Adaptation/Region": "x", "Adaptation/Quantity": "rho"}),
        ("euler-kg", {"Adaptation/Levels": 1, "Adaptation/Region": "x", "Adaptation/Refine threshold": 0.1}),
        ("ion-ec", {"Equations/Molar masses": "1, 2"}),
    ],
)
def test_a_key_without_effect_gets_one_warning(run, prm, settings):
    warnings = run(REFERENCE / f"{prm}.prm", settings, ranks=2, options=["--check"]).err
    assert warnings.count("no effect") == 1 and f"{list(settings)[-1]} has no effect" in warnings


def test_the_saved_parameters_give_no_warning(run):
    assert run(run(CLEAN_FILE).folder / "parameters.prm", options=["--check"]).err == ""


def test_a_check_sees_what_the_run_would_find_in_its_folder(run, tmp_path):
    def contents():
        return {path: (path.stat().st_mtime_ns, path.read_bytes()) for path in folder.iterdir()}

    (tmp_path / "file").touch()
    run(CLEAN_FILE, options=["--check"], folder=tmp_path / "file/results", code=4).says("not a folder")
    folder = run(CLEAN_FILE, {"Checkpoint/Interval": 1}).folder
    before = contents()
    run(CLEAN_FILE, options=["--check"], folder=folder, code=2).says("--resume")
    run(CLEAN_FILE, options=["--check", "--overwrite"], folder=folder)
    assert "Resuming" in run(CLEAN_FILE, ranks=2, options=["--check", "--resume"], folder=folder).out
    run(CLEAN_FILE, {"Scheme/Degree": 2}, options=["--check", "--resume"], folder=folder, code=2).says("Degree")
    assert contents() == before
    (folder / "checkpoint.crkfr").write_bytes(before[folder / "checkpoint.crkfr"][1][:-9])
    run(CLEAN_FILE, options=["--check", "--resume"], folder=folder, code=2).says("damaged")


def test_cases_of_one_name_keep_their_results(tmp_path):
    def start(*words):
        return subprocess.run([PROGRAM, *words], cwd=tmp_path, capture_output=True, text=True)

    for name in "ab":
        (tmp_path / name).mkdir()
        shutil.copy(CLEAN_FILE, tmp_path / name / "case.prm")
    assert start("a/case.prm").returncode == 0
    assert start("b/../a/case.prm").stderr == ""
    refused = start("b/case.prm")
    assert refused.returncode == 2 and "a/case.prm" in refused.stderr and "--overwrite" in refused.stderr
    assert "a/case.prm" in start("b/case.prm", "--output", "output/case").stderr
    assert start("a/case.prm", "--overwrite").returncode == 0


def test_a_folder_keeps_its_quotes_and_semicolon(run, tmp_path):
    result = run(CLEAN_FILE, {"Time/End": 0}, folder=tmp_path / "'a';")
    (result.folder / "summary.json").unlink()
    subprocess.run([PROGRAM, result.folder / "parameters.prm"], check=True, capture_output=True)
    assert result.summary["status"] == "finished"
