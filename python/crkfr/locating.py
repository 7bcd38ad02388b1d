"""Finds the cells that hold points, in time that grows with the number of points and of cells, not their product."""

import itertools
from typing import Iterator

import numpy as np

from . import polynomials
from .common import Array

CHUNK = 1 << 15


class Bins:
    """A sparse grid over cells of about one size. Graded and adaptive meshes have one for each size."""

    def __init__(self, cells: Array, low: Array, high: Array) -> None:
        self.origin = low.min(axis=0)
        self.width = np.maximum((high - low).max(axis=0) / 2, (high.max(axis=0) - self.origin) / 2**20)
        first, last = self.index(low), self.index(high)
        self.extents = last.max(axis=0) + 1
        keys, members = [], []
        for offset in itertools.product(range(int((last - first).max()) + 1), repeat=low.shape[1]):
            covers = np.all(first + offset <= last, axis=1)
            keys.append(self.key(first[covers] + offset))
            members.append(cells[covers])
        order = np.argsort(np.concatenate(keys), kind="stable")
        self.keys, self.members = np.concatenate(keys)[order], np.concatenate(members)[order]

    def index(self, points: Array) -> Array:
        index: Array = np.floor(np.clip((points - self.origin) / self.width, -1, 2**21)).astype(np.int64)
        return index

    def key(self, index: Array) -> Array:
        key: Array = index @ np.cumprod(np.concatenate([[1], self.extents[:-1]]))
        return key

    def pairs(self, points: Array) -> tuple[Array, Array]:
        """The numbers of points, and of cells that may hold them."""
        index = self.index(points)
        inside = np.flatnonzero(np.all((index >= 0) & (index < self.extents), axis=1))
        keys = self.key(index[inside])
        starts = np.searchsorted(self.keys, keys)
        counts = np.searchsorted(self.keys, keys, side="right") - starts
        places = np.arange(counts.sum()) + np.repeat(starts - np.cumsum(counts) + counts, counts)
        return np.repeat(inside, counts), self.members[places]


class Locator:
    def __init__(self, points: Array, nodes: Array, rounding: float) -> None:
        """`points` are by cell, node and direction, and have the relative error `rounding`."""
        self.points, self.nodes, dim = points, nodes, points.shape[2]
        middle = np.full((1, dim), 0.5)
        self.centres = np.einsum("n,cnx->cx", polynomials.weights(nodes, middle)[0], points)
        slopes = np.concatenate([polynomials.weights(nodes, middle, d) for d in range(dim)])
        tangents = np.matmul(slopes, points)
        self.inverses = np.linalg.inv(tangents)
        grid = np.array(list(itertools.product(nodes, repeat=dim)))[:, ::-1]
        # In reference coordinates: how far each cell is from a parallelepiped, and how well a place is known.
        self.bend = np.abs(np.matmul(points - self.centres[:, None], self.inverses) + 0.5 - grid).max(axis=(1, 2))
        self.noise = rounding * np.abs(points).max(axis=(1, 2)) * np.abs(self.inverses).max(axis=(1, 2))
        self.is_affine = self.bend <= 8 * self.noise
        # A curved boundary lies a little beside the true one.
        self.slack = np.where(self.is_affine, 0, 1e-3) + 1e-9 + 8 * self.noise
        low, high = points.min(axis=1), points.max(axis=1)
        room = (high - low) * (np.minimum(self.bend, 0.1) + 2 * self.slack)[:, None]
        self.low, self.high = low - room, high + room
        sizes = np.floor(np.log2((high - low).max(axis=1)) + 0.3)
        groups = [np.flatnonzero(sizes == size) for size in np.unique(sizes)]
        self.bins = [Bins(cells, self.low[cells], self.high[cells]) for cells in groups]

    def locate(self, points: Array) -> Iterator[tuple[Array, Array, Array]]:
        """In chunks: the numbers of the points that are in the mesh, their cells and their reference coordinates."""
        for start in range(0, len(points), CHUNK):
            chunk = points[start : start + CHUNK]
            which, cells = (np.concatenate(part) for part in zip(*(bins.pairs(chunk) for bins in self.bins)))
            near = np.all((chunk[which] >= self.low[cells]) & (chunk[which] <= self.high[cells]), axis=1)
            which, cells = which[near], cells[near]
            reference = 0.5 + np.einsum("px,pxd->pd", chunk[which] - self.centres[cells], self.inverses[cells])
            near = excess_of(reference) <= 1.5 * self.bend[cells] + self.slack[cells]
            which, cells, reference = which[near], cells[near], reference[near]
            self.refine(chunk[which], cells, reference)
            # Of the cells that share a face, the first has the point.
            excess = excess_of(reference)
            order = np.lexsort((cells, np.maximum(excess, 1e-9), which))
            order = order[excess[order] <= self.slack[cells[order]]]
            order = order[np.diff(which[order], prepend=-1) > 0]
            if len(order) > 0:
                yield start + which[order], cells[order], np.clip(reference[order], -1e-9, 1 + 1e-9)

    def refine(self, points: Array, cells: Array, reference: Array) -> None:
        """Newton's method in the curved cells. Where it fails, the reference coordinates become infinite."""
        active = np.flatnonzero(~self.is_affine[cells])
        for _ in range(20):
            if len(active) == 0:
                return
            place, tangents = place_and_tangents(self.points[cells[active]], self.nodes, reference[active])
            step = solve(tangents, points[active] - place)
            reference[active] = np.clip(reference[active] + step, -0.3, 1.3)
            # The error after a step is about its square.
            size = np.abs(step).max(axis=1)
            is_lost = (excess_of(reference[active]) > 0.01 + size) | ~np.isfinite(size)
            reference[active[is_lost]] = np.inf
            active = active[(size > 1e-7 + self.noise[cells[active]]) & ~is_lost]
        reference[active] = np.inf


def excess_of(reference: Array) -> Array:
    """How far outside the reference cell."""
    excess: Array = np.abs(reference - 0.5).max(axis=1, initial=0) - 0.5
    return excess


def place_and_tangents(points: Array, nodes: Array, reference: Array) -> tuple[Array, Array]:
    """Sums over one direction after the other, and carries along the derivatives by those that are done."""
    count, dim = reference.shape
    derivative = polynomials.derivative_matrix(nodes)
    parts = [points]
    for d in reversed(range(dim)):
        values = polynomials.basis(nodes, reference[:, d])
        parts = [part.reshape(count, len(nodes), -1) for part in parts]
        slope = np.einsum("pn,pnr->pr", values @ derivative, parts[0])
        parts = [np.einsum("pn,pnr->pr", values, part) for part in parts]
        parts.insert(1, slope)
    return parts[0], np.stack(parts[1:], axis=1)


def solve(tangents: Array, gap: Array) -> Array:
    """The step along the tangents that covers the gap, by Cramer's rule."""
    if gap.shape[1] == 2:
        normals = tangents[:, ::-1, ::-1] * np.array([[1, -1], [-1, 1]])
    else:
        normals = np.cross(np.roll(tangents, -1, axis=1), np.roll(tangents, -2, axis=1))
    with np.errstate(divide="ignore", invalid="ignore"):
        step: Array = np.einsum("pdx,px->pd", normals, gap) / np.einsum("pdx,pdx->pd", normals, tangents)
    return step
