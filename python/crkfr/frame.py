"""The solution at one time, as a polynomial in each cell."""

from functools import cached_property
from typing import Any, Optional, Sequence, Union

import numpy as np
from numpy.typing import ArrayLike

from . import polynomials, subcells
from .common import Array, Columns, Error, needing_matplotlib
from .equations import Equations
from .locating import Locator

Shape = Union[int, Sequence[int]]


class Frame:
    """The solution at one `time`, in `dim` dimensions, with polynomials of a `degree`. The array `points` and the
    table `values` are by cell and Gauss-Lobatto node. If cells are captured, `subcells` has them in full."""

    def __init__(
        self,
        time: float,
        points: Array,
        state: Columns,
        others: Columns,
        equations: Equations,
        rounding: float,
        captured: Optional[subcells.Subcells] = None,
    ) -> None:
        """`rounding` is the points' error."""
        self.time, self.points, self.values = time, points, {**state, **others}
        self._state, self._others, self.subcells = state, others, captured
        self.dim: int = points.shape[2]
        self.degree: int = round(points.shape[1] ** (1 / self.dim)) - 1
        self.is_strip = len(equations.numbers("Mesh/Cells")) == 1
        self._equations, self._rounding = equations, rounding

    @property
    def names(self) -> list[str]:
        """The variables, fields and averages that it has."""
        return list(self.values)

    @cached_property
    def bounds(self) -> tuple[Array, Array]:
        """The lower and the upper corner of the box about the mesh."""
        return self.points.min(axis=(0, 1)), self.points.max(axis=(0, 1))

    @cached_property
    def _locator(self) -> Locator:
        return Locator(self.points, polynomials.gauss_lobatto(self.degree + 1), self._rounding)

    @cached_property
    def _conserved(self) -> tuple[list[str], Array]:
        """The scheme's polynomials are those of the conserved variables."""
        columns = self._equations.to_conserved(self._state)
        return list(columns), np.stack([*columns.values(), *self._others.values()], axis=-1)

    def sample(self, points: ArrayLike) -> Columns:
        """The table of all values at points, whose last axis holds their coordinates. They come from the cells'
        polynomials or subcells, and are NaN outside the mesh."""
        places = np.asarray(points, dtype=float)
        if self.is_strip:
            x = places[..., 0] if places.ndim > 1 else places
            places = np.stack([x, np.full_like(x, self.bounds[1][1] / 3)], axis=-1)
        if places.shape[-1:] != (self.dim,) or not np.all(np.isfinite(places)):
            raise Error(f"Each point needs {self.dim} finite coordinates. The array has the shape {places.shape}.")
        names, nodal = self._conserved
        flat = places.reshape(-1, self.dim)
        found = np.full((nodal.shape[2], len(flat)), np.nan)
        located = list(self._locator.locate(flat))
        for which, cells, reference in located:
            by_node = polynomials.weights(self._locator.nodes, reference)
            found[:, which] = polynomials.evaluate(nodal[cells], by_node).T
        columns = self._equations.to_primitive(dict(zip(names, found)))
        columns.update(zip(self._others, found[len(names) :]))
        if self.subcells:
            self._sample_subcells(self.subcells, located, columns)
        return {name: columns[name].reshape(places.shape[:-1]) for name in self.values}

    def _sample_subcells(self, captured: subcells.Subcells, located: list[Any], columns: Columns) -> None:
        rows = np.full(len(self.points), -1)
        rows[captured.cells] = np.arange(len(captured.cells))
        values = np.stack(list(captured.values.values()), axis=-1)
        for name in captured.values:
            columns[name] = np.array(columns[name])
        for which, cells, reference in located:
            inside = rows[cells] >= 0
            found = subcells.evaluate(values, rows[cells[inside]], self.degree, reference[inside])
            for name, column in zip(captured.values, found.T):
                columns[name][which[inside]] = column

    def grid(self, shape: Shape, lower: Optional[ArrayLike] = None, upper: Optional[ArrayLike] = None) -> Columns:
        """The same, and x, y and z, at the centres of a grid over the mesh or a box. The first index runs along x."""
        n_directions = 1 if self.is_strip else self.dim
        counts = np.full(n_directions, shape) if np.ndim(shape) == 0 else np.asarray(shape)
        if counts.shape != (n_directions,) or np.any(counts < 1):
            raise Error(f"The grid needs {n_directions} positive numbers of points, not {shape}.")
        low, high = (np.ravel(own if box is None else box) for box, own in zip((lower, upper), self.bounds))
        lines = [a + (b - a) * (np.arange(n) + 0.5) / n for a, b, n in zip(low, high, counts)]
        coordinates = np.meshgrid(*lines, indexing="ij")
        points = coordinates[0] if self.is_strip else np.stack(coordinates, axis=-1)
        return {**dict(zip("xyz", coordinates)), **self.sample(points)}

    def spectrum(self, shape: Optional[Shape] = None, vector: str = "v") -> tuple[Array, Array]:
        """The wavenumbers of a periodic box, and the energy in the shell about each.

        The energies sum to the mean of ½ρ|v|², or of ½|B|² for another vector. The grid has as many points
        as the finest cells would have nodes, unless `shape` is given.
        """
        lengths = (self.bounds[1] - self.bounds[0])[: 1 if self.is_strip else self.dim]
        if shape is None:
            widths = np.ptp(self.points, axis=1).min(axis=0)[: len(lengths)]
            shape = [round(count) * (self.degree + 1) for count in lengths / widths]
        values = self.grid(shape)
        parts = [values[name] for name in self.components(vector)]
        if not parts or np.isnan(parts[0]).any():
            raise Error("The mesh does not fill its box." if parts else f"There is no vector '{vector}'.")
        density = density_of(values, vector[1:]) if vector.split("_")[0] == "v" else 1.0
        energy = sum(np.abs(np.fft.fftn(np.sqrt(density) * part) / part.size) ** 2 for part in parts) / 2
        lines = [np.fft.fftfreq(n, 1 / n) * lengths.max() / length for n, length in zip(parts[0].shape, lengths)]
        shells = np.rint(np.sqrt(sum(k**2 for k in np.meshgrid(*lines, indexing="ij", sparse=True)))).astype(int)
        sums = np.bincount(shells.ravel(), np.ravel(energy))
        return 2 * np.pi / lengths.max() * np.arange(len(sums)), sums

    def components(self, vector: str) -> list[str]:
        """The names of a vector's components."""
        return [name for axis in "xyz" if (name := component_name(vector, axis)) in self.values]

    def pick(self, name: str, values: Optional[Columns] = None) -> Array:
        """One column of `values`, by default of the frame's own. The name of a vector gives its length."""
        values = self.values if values is None else values
        if name in values:
            return values[name]
        if not self.components(name):
            raise Error(f"There is no field '{name}'. The fields are {', '.join(self.names)}.")
        length: Array = np.sqrt(sum(values[part] ** 2 for part in self.components(name)))
        return length

    def plot(self, name: str, axes: Any = None, **options: Any) -> Any:
        """Draws a field with matplotlib, and returns the axes. The options are `mesh=True`, `logarithm=True`,
        `limits=(low, high)` and, for the slice in 3D, `plane=("y", 0.5)`."""
        with needing_matplotlib():
            from . import plotting

        return plotting.draw_field(self, name, axes, **options)


def density_of(values: Columns, suffix: str) -> Any:
    """Of the fluid whose velocity has this suffix. It is 1 for a system that has none."""
    for name in ("rho" + suffix, "h"):
        if name in values:
            return values[name]
    if "phi" in values and "rho_2" in values:
        return values["phi"] * values["rho_1"] + (1 - values["phi"]) * values["rho_2"]
    species = [column for name, column in values.items() if name.startswith("rho_") and name[4:].isdigit()]
    return sum(species) if species else 1.0


def component_name(vector: str, axis: str) -> str:
    """An ion's number comes last: the vector v_2 has v_x_2."""
    stem, _, number = vector.rpartition("_")
    return f"{stem}_{axis}_{number}" if stem and number.isdigit() else f"{vector}_{axis}"
