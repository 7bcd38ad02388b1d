"""Starts the program, for parameter studies."""

import itertools
import os
import shutil
import subprocess
from pathlib import Path
from typing import Iterable, Mapping, Optional, Sequence

from .common import Error, PathLike
from .results import Results


class RunFailed(Error):
    """An `Error` with the program's own message, its exit `code`, and the `results` that it has written."""

    def __init__(self, message: str, code: int, results: Results) -> None:
        super().__init__(message)
        self.code, self.results = code, results


def find_program() -> Path:
    """CRKFR_PROGRAM, or the build of the checkout that holds this package, or the one on the PATH."""
    built = Path(__file__).resolve().parents[2] / "build" / "crkfr"
    found = os.environ.get("CRKFR_PROGRAM") or (str(built) if built.is_file() else shutil.which("crkfr"))
    if not found:
        raise Error("The program crkfr is not on the PATH. Set CRKFR_PROGRAM, or pass it as `program`.")
    return Path(found)


def as_text(value: object) -> str:
    """A sequence is a list, and a sequence of them a list of points."""
    if isinstance(value, bool):
        return str(value).lower()
    if isinstance(value, str) or not isinstance(value, Iterable):
        return str(value)
    entries = list(value)
    is_nested = any(isinstance(entry, Iterable) and not isinstance(entry, str) for entry in entries)
    return ("; " if is_nested else ", ").join(as_text(entry) for entry in entries)


def new_folder(name: str) -> Path:
    """Results are read when they are asked for, so a later run must not take the place of an earlier one."""
    for number in itertools.count(1):
        try:
            (folder := Path("output") / f"{name}_{number}").mkdir(parents=True)
            break
        except FileExistsError:
            continue
    return folder


def run(
    case: PathLike,
    settings: Optional[Mapping[str, object]] = None,
    output: Optional[PathLike] = None,
    ranks: int = 1,
    options: Sequence[str] = (),
    program: Optional[PathLike] = None,
) -> Results:
    """Runs a parameter file with settings such as {"Scheme/Degree": 4}. It gives the `Results`, or raises
    `RunFailed` unless the program exits with 0.

    Without `output` or Output/Directory, each call has a new folder in output/. `options` go on the command line. The
    `program` is by default CRKFR_PROGRAM, the checkout's build, or the one on the PATH.
    """
    texts = {key: as_text(value) for key, value in (settings or {}).items()}
    chosen = output or texts.get("Output/Directory")
    folder = Path(chosen or new_folder(Path(case).stem)).absolute()
    binary = Path(program) if program else find_program()
    command = [str(binary), str(Path(case).absolute()), "--output", str(folder), *options]
    for key, text in texts.items():
        command += ["--set", f"{key}={text}"]
    if ranks > 1:
        launcher = binary.with_name("launcher")
        words = launcher.read_text().splitlines() if launcher.is_file() else ["mpiexec", "-n"]
        command = [*words, str(ranks), *command]
    try:
        process = subprocess.run(command, capture_output=True, text=True, errors="replace", stdin=subprocess.DEVNULL)
    except OSError as error:
        raise Error(f"Cannot start {command[0]}: {error}") from error
    if process.returncode != 0:
        raise RunFailed(process.stderr.strip(), process.returncode, Results(folder))
    return Results(folder)
