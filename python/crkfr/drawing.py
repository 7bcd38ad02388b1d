"""The pictures that the command line asks for."""

import argparse
import re
from pathlib import Path
from typing import Any, Optional

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.animation import PillowWriter

from . import plotting
from .checkpoint import Checkpoint
from .common import Array, Columns, Error
from .drawing_profiles import draw_profiles
from .results import Results, load
from .signals import oscillation


def print_oscillations(times: Array, columns: Columns, start: float, end: float) -> None:
    print(f"From t = {start:g} to {end:g}:\n  {'':<24}{'mean':>13}{'amplitude':>13}{'frequency':>13}")
    for name, values in columns.items():
        mean, amplitude, frequency = oscillation(times, values)
        print(f"  {name:<24}{mean:>13.6g}{amplitude:>13.4g}{f'{frequency:.5g}' if frequency else 'none':>13}")


def draw_forces(results: Results, window: Optional[list[float]]) -> None:
    table = results.forces
    start, end = window or (table["t"][-1] / 2, table["t"][-1])
    inside = (table["t"] >= start) & (table["t"] <= end)
    if not inside.any():
        raise Error(f"forces.csv has no row between t = {start:g} and {end:g}.")
    columns = {name: values[inside] for name, values in table.items() if name not in ("t", "step")}
    # A steady search counts its iterations as its time, and only the last is a solution.
    if not window and table["t"][-1] > 0 and np.array_equal(table["t"], table["step"]):
        print("After the last iteration:")
        for name, values in columns.items():
            print(f"  {name:<24}{values[-1]:>13.6g}")
    else:
        print_oscillations(table["t"][inside], columns, start, end)
    totals = {name: values for name, values in columns.items() if " on " not in name}
    plotting.draw_columns(results.folder / "forces.png", table["t"][inside], "t", totals, "Forces")


def draw_surface(results: Results) -> None:
    """Over x, at the last frame. C_p has its axis upside down, as is the custom."""
    table = results.surface
    last = table["t"] == table["t"][-1]
    names = ["C_p", "C_f", "y_plus"] if "C_p" in table else ["p", "shear_x", "heat"]
    figure, row = plt.subplots(1, 3, figsize=(12, 3.4), layout="constrained")
    for axes, name in zip(row, names):
        for boundary in np.unique(table["boundary"]):
            own = last & (table["boundary"] == boundary)
            axes.plot(table["x"][own], table[name][own], "." if "z" in table else "-", linewidth=1, markersize=2)
        axes.set(xlabel="x", title=name)
        if name == "C_p":
            axes.invert_yaxis()
    plotting.save(figure, results.folder / "surface.png")


def draw_residual(results: Results) -> None:
    figure, axes = plt.subplots(figsize=(6, 4))
    axes.semilogy(results.history["step"], results.history["residual"], linewidth=1)
    axes.set(xlabel="step", title="residual")
    plotting.save(figure, results.folder / "residual.png")


def draw_tables(results: Results, window: Optional[list[float]]) -> None:
    columns = {name: values for name, values in results.history.items() if name not in ("t", "step")}
    plotting.draw_columns(results.folder / "history.png", results.history["t"], "t", columns, "History")
    if np.any(results.history.get("residual", np.zeros(1)) > 0):
        draw_residual(results)
    if len(results.surface.get("t", ())) > 0:
        draw_surface(results)
    if len(results.line.get("t", ())) > 0:
        line = plotting.last_line(results.line)
        columns = {name: values for name, values in line.items() if name not in ("t", "x", "y", "z", "s")}
        plotting.draw_columns(results.folder / "line.png", line["s"], "position", columns, f"t = {line['t'][0]:g}")
    if len(results.forces.get("t", ())) > 0:
        draw_forces(results, window)
    draw_profiles(results)


def animate(results: Results, name: str, path: Path, options: dict[str, Any]) -> None:
    """All frames share their colours."""
    numbers = range(max(len(results.times), 1))
    if not options["limits"]:
        logarithm = options["logarithm"] and not results.frame(0).is_strip
        fields = (plotting.scaled(results.frame(i).pick(name), logarithm) for i in numbers)
        ranges = np.array([list(plotting.colour_limits(field).values()) for field in fields])
        options = {**options, "limits": (ranges.min(), ranges.max())}
    figure, writer = plt.figure(figsize=(7, 6)), PillowWriter(fps=8)
    with writer.saving(figure, path, dpi=90):
        for number in numbers:
            figure.clear()
            results.frame(number).plot(name, figure.add_axes([0.1, 0.1, 0.72, 0.82]), **options)
            writer.grab_frame()
    print(f"Wrote {path}")


def draw(arguments: argparse.Namespace) -> None:
    plt.switch_backend("Agg")
    results, name = load(arguments.folder), arguments.field
    if isinstance(results, Results):
        draw_tables(results, arguments.window)
    if not name and (arguments.animate or isinstance(results, Checkpoint)):
        raise Error("Name what to draw with --field.")
    if not name:
        return
    options = {"mesh": arguments.mesh, "logarithm": arguments.log, "limits": arguments.range, "plane": arguments.slice}
    folder = results.folder if isinstance(results, Results) else arguments.folder.parent
    stem = re.sub(r"[^\w-]", "_", name)
    count = len(results.times)
    if arguments.animate and isinstance(results, Results):
        animate(results, name, folder / f"{stem}.gif", options)
    elif count > 0 and not -count <= arguments.frame < count:
        raise Error(f"There is no frame {arguments.frame}. The last is {count - 1}.")
    else:
        plotting.save(results.frame(arguments.frame).plot(name, **options).figure, folder / f"{stem}.png")
