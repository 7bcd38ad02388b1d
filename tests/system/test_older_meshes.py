"""Checkpoints of format version 2 on mesh files that were read differently then."""

import shutil

import pytest
from harness import DATA, difference, table


@pytest.mark.parametrize(
    "name, tolerance",
    # A side of the Abaqus meshes bulges by 0.003, which their checkpoints' program did not see.
    [("turned_ucd", 1e-13), ("curved_abaqus", 3e-3), ("split_abaqus", 3e-3)],
)
def test_the_run_goes_on(run, tmp_path, name, tolerance):
    folder = DATA / "checkpoint_v2_files" / name
    shutil.copy(folder / "checkpoint.crkfr", tmp_path)
    settings = {"Time/Maximum steps": 4, "Limiter/Shock capturing": "first order"}
    result = run(folder / "case.prm", settings, options=["--resume"], folder=tmp_path)
    assert difference(result.last(), table(folder / "probes.csv")) < tolerance
    if "abaqus" in name:
        assert "ignored the curves" in result.err
