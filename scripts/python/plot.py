#!/usr/bin/python3
"""Draws the results in a folder: history.png, line.png and forces.png if they have data, and a field of a 2D run."""

import argparse
import csv
import sys
from pathlib import Path
from typing import Any, Optional
from xml.etree import ElementTree

import matplotlib
import numpy as np

matplotlib.use("Agg")
import matplotlib.pyplot as plt  # noqa: E402
from matplotlib.collections import LineCollection  # noqa: E402

Array = Any
Axes = Any


def read_table(path: Path) -> dict[str, Array]:
    with path.open(newline="") as file:
        names, *rows = csv.reader(file)
    values = np.array([[float(cell or "nan") for cell in row] for row in rows]).reshape(-1, len(names))
    return dict(zip(names, values.T))


def frames(folder: Path) -> dict[float, Path]:
    entries = ElementTree.parse(folder / "solution.pvd").iter("DataSet")
    return {float(entry.attrib["timestep"]): folder / entry.attrib["file"] for entry in entries}


def read_field(frame: Path, name: str) -> tuple[Array, Array]:
    """The points and values of a 2D frame, by cell, row and column. A vector gives its length."""
    from vtkmodules.util.numpy_support import vtk_to_numpy
    from vtkmodules.vtkIOXML import vtkXMLPUnstructuredGridReader

    reader = vtkXMLPUnstructuredGridReader()
    reader.SetFileName(str(frame))
    reader.Update()
    grid = reader.GetOutput()
    data = grid.GetPointData()
    if grid.GetCell(0).GetCellDimension() != 2:
        sys.exit("Only 2D fields are drawn here. Open solution.pvd in ParaView.")
    if not data.HasArray(name):
        known = ", ".join(data.GetArrayName(i) for i in range(data.GetNumberOfArrays()))
        sys.exit(f"There is no field '{name}'. The fields are {known}.")
    values = vtk_to_numpy(data.GetArray(name))
    if values.ndim == 2:
        values = np.linalg.norm(values, axis=1)
    n = round((len(values) / grid.GetNumberOfCells()) ** 0.5)
    return vtk_to_numpy(grid.GetPoints().GetData()).reshape(-1, n, n, 3)[..., :2], values.reshape(-1, n, n)


def draw_field(axes: Axes, frame: Path, name: str, mesh: bool = False, logarithm: bool = False) -> None:
    points, values = read_field(frame, name)
    if logarithm:
        values = np.log10(np.maximum(values, np.min(values[values > 0])))
    draw_values(axes, points, values, mesh)


def draw_values(axes: Axes, points: Array, values: Array, mesh: bool = False) -> None:
    index = np.arange(values.size).reshape(values.shape)
    a, b, c, d = (index[:, :-1, :-1], index[:, :-1, 1:], index[:, 1:, 1:], index[:, 1:, :-1])
    triangles = np.concatenate([np.stack(corners, axis=-1).reshape(-1, 3) for corners in ((a, b, c), (a, c, d))])
    # A few overshoots should not take the colours from the rest.
    low, high = np.percentile(values, [0.05, 99.95])
    picture = axes.tripcolor(
        *points.reshape(-1, 2).T, triangles, values.ravel(), shading="gouraud", vmin=low, vmax=high
    )
    if mesh:
        edges = np.concatenate([points[:, 0], points[:, -1], points[:, :, 0], points[:, :, -1]])
        axes.add_collection(LineCollection(edges, colors="white", linewidths=0.2))
    axes.set_aspect("equal")
    axes.margins(0)
    axes.figure.colorbar(picture, cax=axes.inset_axes([1.03, 0, 0.04, 1]))


def last_line(folder: Path) -> dict[str, Array]:
    """The last frame of line.csv. Its column s is the coordinate that changes most."""
    table = read_table(folder / "line.csv")
    table = {name: column[table["t"] == table["t"][-1]] for name, column in table.items()}
    table["s"] = max((table[axis] for axis in "xyz" if axis in table), key=np.ptp)
    return table


def draw_columns(path: Path, x: Array, label: str, columns: dict[str, Array], title: str) -> None:
    n_rows = (len(columns) + 2) // 3
    figure, grid = plt.subplots(n_rows, 3, figsize=(12, 2.6 * n_rows), layout="constrained")
    for axes, (name, values) in zip(grid.flat, columns.items()):
        axes.plot(x, values, linewidth=1)
        axes.set(xlabel=label, title=name)
    for axes in grid.flat[len(columns) :]:
        axes.remove()
    figure.suptitle(title)
    save(figure, path)


def save(figure: Any, path: Path, dpi: int = 100) -> None:
    figure.savefig(path, dpi=dpi, bbox_inches="tight")
    plt.close(figure)
    print(f"Wrote {path}")


def oscillation(t: Array, values: Array) -> tuple[float, float, Optional[float]]:
    """The mean, half the range, and the frequency. With two periods or more, they are taken over whole ones."""
    middle, amplitude = (values.max() + values.min()) / 2, float(np.ptp(values)) / 2
    # A rise counts once the signal has come from well below, so that ripples do not.
    outside = np.flatnonzero(np.abs(values - middle) > 0.3 * amplitude)
    rises = outside[1:][(values[outside[:-1]] < middle) & (values[outside[1:]] > middle)]
    level, frequency, start, end = middle + 0.3 * amplitude, None, t[0], t[-1]
    if len(rises) > 2 and amplitude > 1e-9 * abs(middle):
        start, end = (np.interp(level, values[i - 1 : i + 1], t[i - 1 : i + 1]) for i in rises[[0, -1]])
        frequency = (len(rises) - 1) / (end - start)
    return float(np.mean(np.interp(np.linspace(start, end, 20001), t, values))), amplitude, frequency


def draw_forces(folder: Path, window: Optional[list[float]]) -> None:
    table = read_table(folder / "forces.csv")
    start, end = window or (table["t"][-1] / 2, table["t"][-1])
    inside = (table["t"] >= start) & (table["t"] <= end)
    if not inside.any():
        sys.exit(f"Error: forces.csv has no row between t = {start:g} and {end:g}.")
    columns = {name: values[inside] for name, values in table.items() if name not in ("t", "step")}
    print(f"From t = {start:g} to {end:g}:\n  {'':<24}{'mean':>13}{'amplitude':>13}{'frequency':>13}")
    for name, values in columns.items():
        mean, amplitude, frequency = oscillation(table["t"][inside], values)
        print(f"  {name:<24}{mean:>13.6g}{amplitude:>13.4g}{f'{frequency:.5g}' if frequency else 'none':>13}")
    totals = {name: values for name, values in columns.items() if " on " not in name}
    draw_columns(folder / "forces.png", table["t"][inside], "t", totals, "Forces")


def draw_all(folder: Path, field: Optional[str], mesh: bool, window: Optional[list[float]]) -> None:
    history = read_table(folder / "history.csv")
    columns = {name: values for name, values in history.items() if name not in ("t", "step")}
    draw_columns(folder / "history.png", history["t"], "t", columns, "History")
    if (folder / "line.csv").exists():
        line = last_line(folder)
        columns = {name: values for name, values in line.items() if name not in ("t", "x", "y", "z", "s")}
        draw_columns(folder / "line.png", line["s"], "position", columns, f"t = {line['t'][0]:g}")
    if (folder / "forces.csv").exists():
        draw_forces(folder, window)
    if field:
        time, frame = max(frames(folder).items())
        figure, axes = plt.subplots(figsize=(8, 8))
        draw_field(axes, frame, field, mesh)
        axes.set_title(f"{field} at t = {time:g}")
        save(figure, folder / f"{field}.png")


def main() -> None:
    parser = argparse.ArgumentParser(prog="plot", description=__doc__)
    parser.add_argument("folder", type=Path, help="the results of a run")
    parser.add_argument("--field", help="also draw this field of the last frame, such as rho")
    parser.add_argument("--mesh", action="store_true", help="draw the cells over the field")
    parser.add_argument(
        "--window", nargs=2, type=float, metavar=("FROM", "TO"), help="the times of the forces; the second half if none"
    )
    arguments = parser.parse_args()
    try:
        draw_all(arguments.folder, arguments.field, arguments.mesh, arguments.window)
    except OSError as error:
        sys.exit(f"Error: {error}")


if __name__ == "__main__":
    main()
