"""The scripts."""

import json
import os
import shutil
import signal
import subprocess
import time

import pytest
from harness import PROGRAM, ROOT, case

# The program is built already, and other tests are using it.
ENVIRONMENT = {**os.environ, "CRKFR_BUILD": str(PROGRAM.parent), "CRKFR_NO_INSTALL": "1"}
ENVIRONMENT["PYTHONDONTWRITEBYTECODE"] = "1"


def call(*words, cwd=None, **variables):
    environment = {**ENVIRONMENT, **{name: str(value) for name, value in variables.items()}}
    process = subprocess.run(list(map(str, words)), cwd=cwd, env=environment, capture_output=True, text=True)
    assert process.returncode == 0, process.stdout + process.stderr
    return process.stdout


def test_run_works_from_any_folder_and_spares_ranks(tmp_path):
    shutil.copy(case("euler/sod"), tmp_path / "my 'tube' & more.prm")
    call(ROOT / "scripts/run", "my 'tube' & more.prm", "--set", "Time/End=0.01", cwd=tmp_path)
    folder = tmp_path / "output/my 'tube' & more"
    assert json.loads((folder / "summary.json").read_text())["ranks"] == 1
    call(ROOT / "scripts/plot", folder)
    assert (folder / "line.png").stat().st_size > 10000 and (folder / "history.png").exists()


@pytest.mark.parametrize("script", [p for p in (ROOT / "scripts").iterdir() if p.is_file() and p.suffix == ""])
def test_help_installs_and_builds_nothing(script, tmp_path):
    for tool in ("apt-get", "dpkg-query", "cmake"):
        (tmp_path / tool).write_text(f"#!/bin/sh\ntouch {tmp_path}/called\n")
        (tmp_path / tool).chmod(0o755)
    environment = {"PATH": f"{tmp_path}:{os.environ['PATH']}", "CRKFR_BUILD": str(tmp_path / "build")}
    result = subprocess.run([script, "--help"], env=environment, capture_output=True, text=True)
    assert result.returncode == 0 and script.name in result.stdout
    assert not (tmp_path / "called").exists() and not (tmp_path / "build").exists()


def test_run_turns_an_interrupt_into_a_checkpoint(tmp_path):
    process = subprocess.Popen(
        [ROOT / "scripts/run", case("euler/kelvin_helmholtz"), "--output", tmp_path],
        env={**ENVIRONMENT, "CRKFR_RANKS": "2"},
        start_new_session=True,
        stdout=subprocess.DEVNULL,
    )
    while not (tmp_path / "solution.pvd").exists():
        assert process.poll() is None
        time.sleep(0.05)
    os.killpg(process.pid, signal.SIGINT)
    assert process.wait(60) == 5 and (tmp_path / "checkpoint.crkfr").exists()


@pytest.mark.long
def test_reproduce_draws_every_figure_and_repeats_no_run(tmp_path):
    call(ROOT / "scripts/reproduce", "--quick", "--output", tmp_path)
    assert len([*tmp_path.glob("*.png"), *tmp_path.glob("*.jpg")]) == 5
    assert (tmp_path / "survival.md").read_text().count("reaches") == 10
    assert "Running" not in call(ROOT / "scripts/reproduce", "--quick", "--output", tmp_path, "vortex")


@pytest.mark.skipif(os.uname().machine != "x86_64", reason="the check is for x86-64")
@pytest.mark.parametrize("processor", ["core2duo", "Nehalem", "SandyBridge"])
def test_an_old_processor_is_refused_by_name(processor, tmp_path):
    if "2 SIMD lanes" in call(PROGRAM, "--version"):
        pytest.skip("this build may run on old processors")
    words = ["qemu-x86_64", "-cpu", processor, PROGRAM, "--version"]
    result = subprocess.run(words, capture_output=True, text=True, cwd=tmp_path)
    assert result.returncode == 1 and "needs a processor with avx" in result.stderr
