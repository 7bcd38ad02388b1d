"""Pictures of fields and tables, with matplotlib."""

from pathlib import Path
from typing import Any, Optional, Sequence

import matplotlib.pyplot as plt
import numpy as np
from matplotlib.collections import LineCollection

from . import polynomials
from .common import Array, Columns, Error
from .frame import Frame

Axes = Any
Limits = Optional[Sequence[float]]
SLICE_POINTS = 500


def draw_field(
    frame: Frame,
    name: str,
    axes: Axes = None,
    mesh: bool = False,
    logarithm: bool = False,
    limits: Limits = None,
    plane: Optional[tuple[str, float]] = None,
) -> Axes:
    """In 3D it draws a `plane` such as ("z", 0.5), by default the middle one in z. `mesh` draws the cells in 2D."""
    frame.pick(name)
    axes = axes or plt.subplots(figsize=(7, 6))[1]
    title = f"{'log10 ' if logarithm else ''}{name} at t = {frame.time:g}"
    if frame.is_strip:
        values = frame.grid(2000)
        axes.plot(values["x"], frame.pick(name, values))
        axes.set(xlabel="x", yscale="log" if logarithm else "linear", ylim=limits)
        title = f"{name} at t = {frame.time:g}"
    elif frame.dim == 2:
        draw_values(axes, frame, name, logarithm, mesh, limits)
    else:
        title += ", " + draw_slice(axes, frame, name, logarithm, limits, plane)
    axes.set_title(as_text(title))
    return axes


def as_text(text: str) -> str:
    """Or matplotlib would take a user's $ for the start of a formula."""
    return text.replace("$", r"\$")


def scaled(values: Array, logarithm: bool) -> Array:
    if not logarithm:
        return values
    if not np.any(values > 0):
        raise Error("The field is nowhere positive, so it has no logarithm.")
    logarithms: Array = np.log10(np.maximum(values, np.min(values[values > 0])))
    return logarithms


def colour_limits(values: Array, limits: Limits = None) -> dict[str, float]:
    """A few overshoots should not take the colours from the rest."""
    finite = values[np.isfinite(values)]
    low, high = limits or (np.percentile(finite, [0.05, 99.95]) if finite.size else (0, 1))
    return {"vmin": low, "vmax": high}


def finish(axes: Axes, picture: Any) -> None:
    axes.set_aspect("equal")
    axes.margins(0)
    # The short side of a narrow picture has room for fewer labels.
    lengths = np.abs(axes.dataLim.size)
    for axis, length in zip("xy", lengths):
        axes.locator_params(axis=axis, nbins=max(2, int(np.ceil(5 * length / lengths.max()))))
    axes.figure.colorbar(picture, cax=axes.inset_axes([1.03, 0, 0.04, 1]))


def grids_of(frame: Frame, name: str, logarithm: bool) -> list[Array]:
    """x, y and the value by cell, row and column. Few cells get more points, to show their polynomials."""
    n = max(frame.degree + 1, min(3 * frame.degree, round(400 / len(frame.points) ** 0.5)))
    both = np.concatenate([frame.points, scaled(frame.pick(name), logarithm)[..., None]], axis=2)
    fine = polynomials.regrid(both, 2, polynomials.gauss_lobatto(frame.degree + 1), np.linspace(0, 1, n))
    captured, m = frame.subcells, 2 * frame.degree + 2
    if not captured or not all(part in captured.values for part in frame.components(name) or [name]):
        return [fine.reshape(-1, n, n, 3)]
    values = scaled(frame.pick(name, captured.values), logarithm)
    subcells = np.concatenate([captured.points, values[..., None]], axis=2)
    return [np.delete(fine, captured.cells, axis=0).reshape(-1, n, n, 3), subcells.reshape(-1, m, m, 3)]


def draw_values(axes: Axes, frame: Frame, name: str, logarithm: bool, mesh: bool, limits: Limits) -> None:
    """Of a 2D frame."""
    grids, triangles, first = grids_of(frame, name, logarithm), [], 0
    for grid in grids:
        index = first + np.arange(grid.size // 3).reshape(grid.shape[:3])
        a, b, c, d = (index[:, :-1, :-1], index[:, :-1, 1:], index[:, 1:, 1:], index[:, 1:, :-1])
        triangles += [np.stack(corners, axis=-1).reshape(-1, 3) for corners in ((a, b, c), (a, c, d))]
        first += index.size
    x, y, colours = np.concatenate([grid.reshape(-1, 3) for grid in grids]).T
    options = colour_limits(scaled(frame.pick(name), logarithm), limits)
    picture = axes.tripcolor(x, y, np.concatenate(triangles), colours, shading="gouraud", **options)
    for points in (grid[..., :2] for grid in grids if mesh):
        edges = np.concatenate([points[:, 0], points[:, -1], points[:, :, 0], points[:, :, -1]])
        axes.add_collection(LineCollection(edges, colors="white", linewidths=0.2))
    finish(axes, picture)


def draw_slice(
    axes: Axes, frame: Frame, name: str, logarithm: bool, limits: Limits, plane: Optional[tuple[str, float]]
) -> str:
    lower, upper = (corner.copy() for corner in frame.bounds)
    normal, place = plane or ("z", (lower[2] + upper[2]) / 2)
    d = "xyz".index(normal)
    lower[d] = upper[d] = place
    values = frame.grid([1 if e == d else SLICE_POINTS for e in range(3)], lower, upper)
    field = frame.pick(name, values).squeeze(d)
    if np.isnan(field).all():
        raise Error(f"The plane {normal} = {place:g} misses the mesh.")
    field = scaled(field, logarithm)
    across, up = (e for e in range(3) if e != d)
    extent = (lower[across], upper[across], lower[up], upper[up])
    finish(axes, axes.imshow(field.T, origin="lower", extent=extent, **colour_limits(field, limits)))
    axes.set(xlabel="xyz"[across], ylabel="xyz"[up])
    return f"{normal} = {round(place, 6) + 0:g}"


def last_line(table: Columns) -> Columns:
    """The last frame of line.csv. Its column s is the coordinate that changes most."""
    last = {name: column[table["t"] == table["t"][-1]] for name, column in table.items()}
    return {**last, "s": max((last[axis] for axis in "xyz" if axis in last), key=lambda x: float(np.ptp(x)))}


def panels(names: Sequence[str], label: str) -> tuple[Any, dict[str, Axes]]:
    """A figure with titled axes for each name, three in a row."""
    n_rows = (len(names) + 2) // 3
    figure, grid = plt.subplots(n_rows, 3, figsize=(12, 2.6 * n_rows), layout="constrained")
    for axes, name in zip(grid.flat, names):
        axes.set(xlabel=label, title=as_text(name))
    for axes in grid.flat[len(names) :]:
        axes.remove()
    return figure, dict(zip(names, grid.flat))


def draw_columns(path: Path, x: Array, label: str, columns: Columns, title: str) -> None:
    figure, by_name = panels(list(columns), label)
    for name, axes in by_name.items():
        axes.plot(x, columns[name], linewidth=1)
    figure.suptitle(title)
    save(figure, path)


def save(figure: Any, path: Path, dpi: int = 100) -> None:
    figure.savefig(path, dpi=dpi, bbox_inches="tight")
    plt.close(figure)
    print(f"Wrote {path}")
