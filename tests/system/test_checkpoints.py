"""Killed jobs and full disks."""

import os
import random
import re
import resource
import shutil
import signal
import subprocess
import time

import pytest
from harness import DATA, SHARP, Runner, box, case, command, difference, flow, table

CASE = DATA / "checkpoint_v1/case.prm"
# Adaptive and curved, with frames and checkpoints at every few steps.
BUSY = {
    "Adaptation/Region": "",
    "Adaptation/Levels": 2,
    "Time/End": 1.2,
    "Output/Interval": 0.05,
    "Output/VTU": "true",
    "Checkpoint/Interval": 0.004,
}
ENDLESS = {"Time/End": 1e7, "Checkpoint/Interval": "none"}


def frames(folder):
    listed = re.findall(r'timestep="(.*?)".*file="(.*?)"', (folder / "solution.pvd").read_text())
    assert sorted(path.name for path in folder.glob("*.pvtu")) == [name for _, name in listed]
    return listed


def assert_same_results(folder, other):
    for name in ("history.csv", "probes.csv"):
        assert difference(table(folder / name), table(other / name)) < 1e-10
    assert frames(folder) == frames(other)


def wait_for(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.0005)


def start(folder, settings, ranks=1, options=()):
    return subprocess.Popen(
        command(CASE, settings, folder, ranks, options), stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )


@pytest.fixture(scope="module")
def unbroken(tmp_path_factory):
    return Runner(tmp_path_factory.mktemp("unbroken"))(CASE, BUSY)


@pytest.mark.parametrize("first, second", [(1, 3), (3, 2)])
def test_a_run_resumes_on_other_ranks_with_a_later_end(run, unbroken, first, second):
    folder = run(CASE, {**BUSY, "Time/End": 0.5}, first).folder
    result = run(CASE, BUSY, second, ["--resume"], folder=folder)
    assert_same_results(folder, unbroken.folder)
    for name in ("steps", "face_exchanges", "node_steps", "cells"):
        assert result.summary[name] == unbroken.summary[name]
    run(CASE, BUSY, options=["--resume"], folder=folder)
    assert_same_results(folder, unbroken.folder)


@pytest.mark.parametrize(
    "prm, settings",
    [
        (DATA / "ring.prm", {"Mesh/File": DATA / "ring_41.msh", "Adaptation/Levels": 1}),
        (DATA.parent / "reference/3d-ion.prm", {"Scheme/Method": "rkfr"}),
    ],
    ids=["gmsh", "3D ions"],
)
def test_other_meshes_resume(run, prm, settings):
    folder = run(prm, {**settings, "Time/Maximum steps": 3, "Checkpoint/Interval": 1}, ranks=2).folder
    assert difference(run(prm, settings, options=["--resume"], folder=folder).last(), run(prm, settings).last()) < 1e-10


def test_format_version_1_opens(run, tmp_path):
    shutil.copy(CASE.with_name("checkpoint.crkfr"), tmp_path)
    # The probes of the program that wrote the checkpoint. A step of a few roundings gives a new frame.
    probes = table(CASE.with_name("probes.csv"))
    result = run(CASE, {**SHARP, "Time/End": float(probes["t"][0]) + 1e-15}, 2, ["--resume"], folder=tmp_path)
    assert "after step 4" in result.out and difference(result.last(), probes) < 1e-13
    assert run(CASE, options=["--resume"], folder=tmp_path).summary["status"] == "finished"


@pytest.mark.long
def test_twenty_kills_lose_nothing(run, unbroken, tmp_path):
    generator, folder, during_a_write = random.Random(7), tmp_path / "killed", 0
    partial = folder / "checkpoint.crkfr.partial"
    for kill in range(20):
        log_size = (folder / "log.txt").stat().st_size if (folder / "log.txt").exists() else 0
        process = start(folder, BUSY, options=["--resume"])
        if kill > 0:
            wait_for(lambda: (folder / "log.txt").exists() and (folder / "log.txt").stat().st_size != log_size)
        time.sleep(generator.uniform(0, 0.01))
        if kill % 2:
            wait_for(lambda: partial.exists() or process.poll() is not None)
        process.kill()
        assert process.wait() in (-signal.SIGKILL, 0)
        during_a_write += partial.exists()
    assert during_a_write > 0
    run(CASE, BUSY, options=["--resume"], folder=folder)
    assert_same_results(folder, unbroken.folder)


@pytest.mark.parametrize(
    "spoil",
    [
        lambda data: data[: len(data) // 2],
        lambda data: b"",
        lambda data: data[:60] + b"?" + data[61:],
        lambda data: data[:-9] + bytes([data[-9] ^ 1]) + data[-8:],
    ],
    ids=["cut", "empty", "header", "value"],
)
def test_a_damaged_checkpoint_gives_way_to_the_one_before(run, unbroken, tmp_path, spoil):
    folder = shutil.copytree(unbroken.folder, tmp_path / "copy")

    def damage(name):
        (folder / name).write_bytes(spoil((folder / name).read_bytes()))

    damage("checkpoint.crkfr")
    assert run(CASE, BUSY, 2, ["--resume"], folder=folder).err.count("Warning") == 1
    assert_same_results(folder, unbroken.folder)
    damage("checkpoint.crkfr")
    damage("checkpoint.previous.crkfr")
    run(CASE, BUSY, 1, ["--resume"], 2, folder).says("damaged")


@pytest.mark.parametrize(
    "key, value",
    [
        ("Mesh/Cells", "6, 4"),
        ("Mesh/Mapping", "x; y + bend"),
        ("Mesh/Mapping", "x + bend; y - bend + max(0, 0.003 - (x - 0.4)^2 - y^2)"),
        ("Scheme/Degree", 3),
        ("Equations/System", "mhd"),
        ("Equations/Gamma", "5/3"),
    ],
)
def test_another_problem_is_refused_by_name(run, unbroken, key, value):
    run(CASE, {**BUSY, key: value}, options=["--resume"], code=2, folder=unbroken.folder).says(key)


def test_a_checkpoint_is_not_lost_by_accident(run):
    folder = run(CASE).folder
    run(CASE, folder=folder, code=2).says("--resume", "--overwrite")
    run(CASE, {"Checkpoint/Interval": "none"}, options=["--overwrite"], folder=folder)
    run(CASE, options=["--resume"], folder=folder, code=2).says("no checkpoint")


def assert_stopped_and_resumable(run, folder):
    history = table(folder / "history.csv")
    assert table(folder / "probes.csv")["t"][-1] == history["t"][-1]
    settings = {**ENDLESS, "Time/Maximum steps": int(history["step"][-1]) + 3}
    resumed, unbroken = run(CASE, settings, options=["--resume"], folder=folder), run(CASE, settings)
    assert difference(resumed.history, unbroken.history) < 1e-10 and difference(resumed.probes, unbroken.probes) < 1e-10


@pytest.mark.parametrize(
    "number, ranks, target",
    [(number, 1, "process") for number in (signal.SIGTERM, signal.SIGINT, signal.SIGUSR1)]
    + [(signal.SIGUSR1, 2, "process"), (signal.SIGTERM, 2, "one rank"), (signal.SIGINT, 2, "one rank")],
)
def test_a_signal_writes_a_checkpoint(run, tmp_path, number, ranks, target):
    folder = tmp_path / "stopped"
    process = start(folder, ENDLESS, ranks)
    wait_for((folder / "solution.pvd").exists)
    children = open(f"/proc/{process.pid}/task/{process.pid}/children").read().split()
    os.kill(process.pid if target == "process" else int(children[-1]), number)
    assert process.wait(60) == 5
    assert_stopped_and_resumable(run, folder)


def test_the_wall_time_limit_writes_a_checkpoint(run):
    result = run(CASE, {**ENDLESS, "Checkpoint/Wall time": 0.3}, ranks=2, code=5)
    assert result.summary["status"] == "stopped"
    assert_stopped_and_resumable(run, result.folder)
    steps = result.summary["steps"]
    again = run(CASE, {**ENDLESS, "Time/Maximum steps": steps}, options=["--resume"], folder=result.folder)
    assert f"after step {steps}." in again.out


@pytest.mark.parametrize("rows, interval", [("frames", 1), ("history", 1), ("history", 10)])
def test_a_stop_writes_a_frame_which_resuming_replaces(run, rows, interval):
    settings = {**box((3, 2), False), **flow("euler", p="2 + x"), "Time/End": 0.2, "Output/Interval": 0.1}
    wanted = {"VTU": "true", "Forces": "top", "Line": "0, 0; 1, 1", "Line points": 3, "Probes": "0.1, 0.2"}
    wanted.update({"Averages": "p", "Probe rows": rows, "History interval": interval})
    settings.update({f"Output/{key}": value for key, value in wanted.items()})
    tables = ["history.csv", "probes.csv", "line.csv", "forces.csv", "surface.csv"]
    folder = None
    # No time at all is left, so each run takes one step.
    for ranks in (2, 1):
        stopped = run(None, {**settings, "Checkpoint/Wall time": 1e-9}, ranks, ["--resume"], 5, folder)
        folder, now = stopped.folder, stopped.summary["time"]
        assert [float(time) for time, _ in frames(folder)] == [0, now]
        assert all(table(folder / name)["t"][-1] == now for name in tables)
    run(None, settings, 2, ["--resume"], folder=folder)
    unbroken = run(None, settings, 2).folder
    assert all(difference(table(folder / name), table(unbroken / name)) < 1e-10 for name in tables)
    assert frames(folder) == frames(unbroken)
    assert (folder / "surface.pvd").read_text() == (unbroken / "surface.pvd").read_text()
    assert {path.name for path in folder.glob("*.vtu")} == {path.name for path in unbroken.glob("*.vtu")}


def test_two_runs_cannot_share_a_folder(run, tmp_path):
    process = start(tmp_path, ENDLESS)
    try:
        wait_for((tmp_path / "solution.pvd").exists)
        run(CASE, folder=tmp_path, code=4).says("in use")
        assert process.poll() is None
    finally:
        process.kill()


@pytest.mark.parametrize("vtu", ["true", "false"])
def test_a_failed_write_leaves_earlier_results_whole(run, vtu):
    settings = {
        "Mesh/Cells": "128, 128",
        "Checkpoint/Interval": 1,
        "Output/VTU": vtu,
        "Initial condition/v_y": "sin(99*x*y)/9",
    }
    folder = run(case("euler/vortex"), {**settings, "Time/Maximum steps": 1}).folder
    before = {path: path.read_bytes() for pattern in ("*.vtu", "*.crkfr") for path in folder.glob(pattern)}

    def fill_the_disk():
        resource.setrlimit(resource.RLIMIT_FSIZE, (1 << 20, 1 << 20))

    # MPI's own start-up files must not be what hits the limit.
    environment = {**os.environ, "PMIX_MCA_gds": "hash"}
    run(
        case("euler/vortex"),
        {**settings, "Time/Maximum steps": 2},
        options=["--resume"],
        code=4,
        folder=folder,
        preexec_fn=fill_the_disk,
        env=environment,
    ).says("Cannot write")
    assert {
        path: path.read_bytes() for pattern in ("*.vtu", "*.crkfr", "*.partial") for path in folder.glob(pattern)
    } == before
    assert (
        run(case("euler/vortex"), {**settings, "Time/Maximum steps": 2}, options=["--resume"], folder=folder).summary[
            "steps"
        ]
        == 2
    )


def test_a_read_only_folder_is_left_as_it_is(run):
    folder = run(CASE).folder
    before = {path: path.read_bytes() for path in folder.iterdir()}
    folder.chmod(0o555)
    # Root heeds permissions once it has dropped its capabilities.
    prefix = ["setpriv", "--bounding-set=-all", "--inh-caps=-all"] if os.getuid() == 0 else []
    process = subprocess.run(prefix + command(CASE, {}, folder, 2, ["--overwrite"]), capture_output=True, text=True)
    folder.chmod(0o755)
    assert process.returncode == 4 and process.stderr.count("Permission denied") == 1
    assert {path: path.read_bytes() for path in folder.iterdir()} == before
