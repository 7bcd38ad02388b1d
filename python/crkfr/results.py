"""The folder of a run."""

import csv
import json
from functools import cached_property
from pathlib import Path
from typing import Any, Union
from xml.etree import ElementTree

import numpy as np

from .checkpoint import Checkpoint
from .common import Array, Columns, Error, PathLike
from .frame import Frame
from .vtu import read_frame
from .wall_units import in_wall_units


def read_table(path: Path) -> Columns:
    """A run that is still going may not have finished its last row."""
    try:
        names, *rows = csv.reader(path.read_text(encoding="utf-8").split("\n")[:-1])
        values = np.array([[float(cell or "nan") for cell in row] for row in rows]).reshape(-1, len(names))
    except (OSError, ValueError) as error:
        raise Error(f"Cannot read the table '{path}': {error}") from error
    return dict(zip(names, values.T))


class Results:
    """The folder of a run, as `load` and `run` give it. Each file is read when it is first asked for."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder

    @cached_property
    def summary(self) -> dict[str, Any]:
        """The content of summary.json."""
        try:
            return dict(json.loads((self.folder / "summary.json").read_text(encoding="utf-8")))
        except (OSError, ValueError) as error:
            raise Error(f"The run in '{self.folder}' has no summary, which it writes as it ends: {error}") from error

    @cached_property
    def history(self) -> Columns:
        """The table history.csv."""
        return read_table(self.folder / "history.csv")

    @cached_property
    def forces(self) -> Columns:
        """The table forces.csv. It is empty if the run has none, as are the next five."""
        return self._table("forces")

    @cached_property
    def probes(self) -> Columns:
        """The table probes.csv."""
        return self._table("probes")

    @cached_property
    def line(self) -> Columns:
        """The table line.csv."""
        return self._table("line")

    @cached_property
    def surface(self) -> Columns:
        """The table surface.csv."""
        return self._table("surface")

    @cached_property
    def profiles(self) -> Columns:
        """The table profiles.csv."""
        return self._table("profiles")

    @cached_property
    def surface_means(self) -> Columns:
        """The table surface_means.csv."""
        return self._table("surface_means")

    def wall_units(self) -> Columns:
        """The profiles' mean velocities and stresses over `u_tau` and its square, with `y_plus`. Each row has the units
        of the nearest wall, whose row in `surface_means` is in the column `wall`."""
        return in_wall_units(self.profiles, self.surface_means)

    @property
    def times(self) -> Array:
        """The times of the frames."""
        return np.array([time for time, _ in self._frames])

    def frame(self, index: int = -1) -> Frame:
        """The frame of this number, counted from 0. The default is the last."""
        if not self._frames:
            raise Error(f"The run in '{self.folder}' has no frames. It needs Output/VTU = true.")
        time, path = self._frames[index]
        return read_frame(path, time)

    def checkpoint(self) -> Checkpoint:
        """The latest checkpoint."""
        return Checkpoint(self.folder / "checkpoint.crkfr")

    def _table(self, name: str) -> Columns:
        path = self.folder / f"{name}.csv"
        return read_table(path) if path.exists() else {}

    @cached_property
    def _frames(self) -> list[tuple[float, Path]]:
        path = self.folder / "solution.pvd"
        try:
            entries = ElementTree.parse(path).iter("DataSet") if path.exists() else ()
        except ElementTree.ParseError as error:
            raise Error(f"Cannot read '{path}': {error}") from error
        return [(float(entry.attrib["timestep"]), self.folder / entry.attrib["file"]) for entry in entries]


def load(path: PathLike) -> Union[Results, Checkpoint]:
    """Gives the `Results` in a folder, or the `Checkpoint` in a file."""
    place = Path(path)
    if place.is_file():
        return Checkpoint(place)
    if not any((place / name).exists() for name in ("history.csv", "solution.pvd", "checkpoint.crkfr")):
        raise Error(f"'{place}' is neither a checkpoint nor a folder with the results of a run.")
    return Results(place)
