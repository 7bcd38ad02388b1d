"""Starts crkfr for the other scripts."""

import json
import os
import subprocess
import sys
from pathlib import Path
from typing import Any, Mapping, Sequence

ROOT = Path(__file__).resolve().parents[2]
PROGRAM = os.environ.get("CRKFR_PROGRAM", str(ROOT / "build" / "crkfr"))
RANKS = int(os.environ.get("CRKFR_RANKS", "1"))
INADMISSIBLE = 3

Settings = Mapping[str, object]
Summary = dict[str, Any]


def case_path(name: str) -> Path:
    return ROOT / "parameters" / f"{name}.prm"


def launcher() -> list[str]:
    """The words before the number of ranks, as the build found them."""
    file = Path(PROGRAM).with_name("launcher")
    return file.read_text().splitlines() if file.exists() else ["mpiexec", "-n"]


def launch(
    case: Path, settings: Settings, folder: Path, ranks: int = 1, options: Sequence[str] = (), program: str = PROGRAM
) -> None:
    """Runs a case. A solution that becomes inadmissible is a result; other errors end the script."""
    command = [program, str(case), "--output", str(folder), "--overwrite", *options]
    for key, value in settings.items():
        command += ["--set", f"{key}={value}"]
    if ranks > 1:
        command = [*launcher(), str(ranks), *command]
    result = subprocess.run(command, capture_output=True, text=True, stdin=subprocess.DEVNULL)
    if result.returncode not in (0, INADMISSIBLE):
        sys.exit(f"{case.name} exited with {result.returncode}:\n{result.stderr}")


def read_summary(folder: Path) -> Summary:
    summary: Summary = json.loads((folder / "summary.json").read_text())
    return summary


def run(case: Path, settings: Settings, folder: Path, ranks: int = 1, program: str = PROGRAM) -> Summary:
    launch(case, settings, folder, ranks, program=program)
    return read_summary(folder)
