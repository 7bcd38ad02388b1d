"""Captured cells. Their values are linear between the subcells' centres, on a grid of those and of the faces."""

from dataclasses import dataclass

import numpy as np

from . import polynomials
from .common import Array, Columns


@dataclass
class Subcells:
    """The numbers of the captured `cells`, and their `points` and `values` by cell and point of that grid."""

    cells: Array
    points: Array
    values: Columns


def places(degree: int) -> Array:
    """The grid's reference coordinates."""
    grid: Array = np.clip((np.arange(2 * degree + 2) - 0.5) / (2 * degree), 0, 1)
    return grid


def hats(degree: int, x: Array) -> Array:
    """The weights of a line's values, by point and place."""
    return np.stack([np.interp(x, places(degree), unit) for unit in np.eye(2 * degree + 2)], axis=-1)


def evaluate(values: Array, rows: Array, degree: int, reference: Array) -> Array:
    """Takes values by cell, place and column, and for each point the row of its cell."""
    grid, dim = places(degree), reference.shape[1]
    x = np.clip(reference, 0, 1)
    lower = (2 * degree * x + 0.5).astype(int)
    shares = (x - grid[lower]) / np.diff(grid)[lower]
    found: Array = np.zeros((len(rows), values.shape[2]))
    for corner in np.ndindex(*[2] * dim):
        weights = np.where(corner, shares, 1 - shares).prod(axis=1)
        found += weights[:, None] * values[rows, (lower + corner) @ len(grid) ** np.arange(dim)]
    return found


def with_faces(means: Array, dim: int, degree: int, is_positive: bool, is_flat: bool) -> Array:
    """From values by cell and subcell. Where a line levels off towards a face, it does so further."""
    values = means.reshape(len(means), *[2 * degree] * dim)

    def to_face(line: Array) -> Array:
        last, before = line[:1] - line[1:2], line[1:2] - line[2:3]
        ratio = np.divide(last, before, out=np.zeros_like(last), where=last * before > 0)
        slope = last * np.minimum(ratio, 4 / np.maximum(ratio, 4))
        rise: Array = 0.5 * (np.maximum(slope, -0.6 * np.abs(line[:1])) if is_positive else slope)
        return rise

    padded = np.pad(values, [(0, 0)] + [(1, 1)] * dim, mode="edge")
    shown = padded.copy()
    for axis in range(1, dim + 1 if degree > 1 and not is_flat else 1):
        lines, sums = np.moveaxis(padded, axis, 0), np.moveaxis(shown, axis, 0)
        sums[:1] += to_face(lines[1:])
        sums[-1:] += to_face(lines[-2::-1])
    return shown.reshape(len(means), -1)


def points_at_nodes(points: Array, degree: int) -> Array:
    """A cell's shape is a polynomial, of which the grid has more than enough values."""
    fit = np.linalg.pinv(polynomials.basis(polynomials.gauss_lobatto(degree + 1), places(degree)))
    return points[:, :1] + polynomials.apply(fit, points - points[:, :1], points.shape[2])
