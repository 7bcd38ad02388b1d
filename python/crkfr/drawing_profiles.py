"""The pictures of profiles.csv. A band reaches two standard errors to each side."""

import matplotlib.pyplot as plt
import numpy as np

from . import plotting
from .common import Array, Columns
from .results import Results
from .wall_units import reichardt


def draw_with_band(axes: plotting.Axes, x: Array, values: Array, errors: Array, **style: object) -> None:
    (line,) = axes.plot(x, values, linewidth=1, **style)
    axes.fill_between(x, values - 2 * errors, values + 2 * errors, color=line.get_color(), alpha=0.25, linewidth=0)


def by_wall(table: Columns) -> list[Columns]:
    """A logarithmic axis has no room for the wall itself."""
    off_wall = table["y_plus"] > 1e-6 * table["y_plus"].max()
    rows = (off_wall & (table["wall"] == wall) for wall in np.unique(table["wall"]))
    return [{name: values[own] for name, values in table.items()} for own in rows]


def draw_law_of_the_wall(table: Columns, axes: plotting.Axes) -> None:
    """Of the velocity's largest component."""
    _, name = max((float(np.abs(values).max()), name) for name, values in table.items() if name.startswith("mean_"))
    for own in by_wall(table):
        draw_with_band(axes, own["y_plus"], np.abs(own[name]), own[f"error_{name}"], color="C0", marker=".")
    y_plus = np.geomspace(axes.dataLim.x0, axes.dataLim.x1, 200)
    axes.plot(y_plus, reichardt(y_plus), "k--", linewidth=0.8, label="Reichardt's law")
    axes.set(xscale="log", xlabel="$y^+$", title=f"{name} over $u_\\tau$")
    axes.legend()


def draw_stresses(table: Columns, axes: plotting.Axes) -> None:
    names = [name for name in table if name.startswith(("reynolds_", "favre_"))]
    for i, own in enumerate(by_wall(table)):
        for number, name in enumerate(names):
            # A shear stress has the opposite sign on the opposite wall.
            style = {"color": f"C{number}", "label": None if i else plotting.as_text(name)}
            draw_with_band(axes, own["y_plus"], np.abs(own[name]), own[f"error_{name}"], **style)
    axes.set(xlabel="$y^+$", title="size of the stresses over $u_\\tau^2$")
    if names:
        axes.legend()


def draw_profiles(results: Results) -> None:
    """Nothing is drawn unless one coordinate is left."""
    table, walls = results.profiles, results.surface_means
    across = [axis for axis in "xyz" if axis in table]
    if len(across) != 1:
        return
    figure, by_name = plotting.panels([name for name in table if f"error_{name}" in table], across[0])
    for name, axes in by_name.items():
        draw_with_band(axes, table[across[0]], table[name], table[f"error_{name}"])
    plotting.save(figure, results.folder / "profiles.png")

    has_friction = bool(walls) and np.all(walls["viscosity"] * walls["u_tau"] > 0)
    if has_friction and any(f"mean_v_{axis}" in table for axis in "xyz"):
        figure, (left, right) = plt.subplots(1, 2, figsize=(10, 3.8), layout="constrained")
        scaled = results.wall_units()
        draw_law_of_the_wall(scaled, left)
        draw_stresses(scaled, right)
        plotting.save(figure, results.folder / "wall_units.png")
        for u_tau, error in zip(walls["u_tau"][:4], walls["error_u_tau"]):
            print(f"u_tau = {u_tau:.4g} with a standard error of {error:.1g}")
