"""What the checkpoints of format versions 1 and 2, and the frames beside them, do not say of themselves.

No newer file needs any of this, so it never grows with a new system.
"""

from typing import Any, Iterator

import numpy as np

from .common import Array, Columns

GASES = ("euler", "mhd", "multi-ion mhd")
SHALLOW_WATER = "shear shallow water"
STRESS_COMPONENTS = (("x", "x"), ("x", "y"), ("y", "y"))


class System:
    """For any other system it knows no conversion, and frames and checkpoints give what they hold."""

    def __init__(self, fixed: dict[str, Any]) -> None:
        self.fixed = fixed
        self.system = " ".join(self.text("Equations/System").lower().split())
        self.is_known = self.system in (*GASES, SHALLOW_WATER)

    def text(self, name: str) -> str:
        return str(self.fixed.get(name, {}).get("text", ""))

    def numbers(self, name: str) -> list[float]:
        return list(self.fixed.get(name, {}).get("numbers", []))

    def conserved_names(self, dim: int) -> list[str]:
        if self.system == SHALLOW_WATER:
            return ["h", "m_x", "m_y", "E_xx", "E_xy", "E_yy"]
        momenta = ["m_x", "m_y", "m_z"][: dim if self.system == "euler" else 3]
        gases = [name + suffix for suffix, _ in self.species() for name in ("rho", *momenta, "E")]
        field = ["B_x", "B_y", "B_z"]
        return {"euler": gases, "mhd": [*gases, *field, "psi"]}.get(self.system, [*field, *gases, "psi"])

    def species(self) -> Iterator[tuple[str, float]]:
        """The suffix of each one's variables, and its γ."""
        for k, gamma in enumerate(self.numbers("Equations/Gamma"), 1):
            yield (f"_{k}" if self.system == "multi-ion mhd" else ""), gamma

    def to_conserved(self, values: Columns) -> Columns:
        u = dict(values)
        if self.system == SHALLOW_WATER:
            for a, b in STRESS_COMPONENTS:
                u[f"E_{a}{b}"] = u["h"] * (u.pop(f"P_{a}{b}") + u[f"v_{a}"] * u[f"v_{b}"]) / 2
            u.update({f"m_{a}": u["h"] * u.pop(f"v_{a}") for a in "xy"})
        for k, gamma in self.species() if self.system in GASES else ():
            axes = [a for a in "xyz" if f"v_{a}{k}" in u]
            u.update({f"m_{a}{k}": u[f"rho{k}"] * u.pop(f"v_{a}{k}") for a in axes})
            u[f"E{k}"] = u.pop(f"p{k}") / (gamma - 1) + self.other_energy(u, k)
        return u

    def to_primitive(self, values: Columns) -> Columns:
        w = dict(values)
        if self.system == SHALLOW_WATER:
            w.update({f"v_{a}": w.pop(f"m_{a}") / w["h"] for a in "xy"})
            for a, b in STRESS_COMPONENTS:
                w[f"P_{a}{b}"] = 2 * w.pop(f"E_{a}{b}") / w["h"] - w[f"v_{a}"] * w[f"v_{b}"]
        for k, gamma in self.species() if self.system in GASES else ():
            w[f"p{k}"] = (gamma - 1) * (w.pop(f"E{k}") - self.other_energy(w, k))
            w.update({f"v_{a}{k}": w.pop(f"m_{a}{k}") / w[f"rho{k}"] for a in "xyz" if f"m_{a}{k}" in w})
        return w

    def other_energy(self, u: Columns, k: str) -> Array:
        """The kinetic and the magnetic energy."""
        energy: Array = sum(u[f"m_{a}{k}"] ** 2 for a in "xyz" if f"m_{a}{k}" in u) / (2 * u[f"rho{k}"])
        if self.system != "euler":
            energy = energy + sum(u[name] ** 2 for name in ("B_x", "B_y", "B_z", "psi")) / 2
        return energy


def box_points(equations: System, keys: Array, nodes: Array) -> Array:
    lower, upper, cells = (equations.numbers(f"Mesh/{key}") for key in ("Lower corner", "Upper corner", "Cells"))
    if not cells or equations.numbers("Mesh/Mapping"):
        raise ValueError(
            "format version 1 does not hold a curved mesh. Run its case once with --resume "
            "--set 'Time/Maximum steps=0', which writes it anew"
        )
    counts = [int(count) << int(sum(equations.numbers("Mesh/Halvings"))) for count in cells]
    if len(counts) == 1:
        lower, upper, counts = [*lower, 0], [*upper, (upper[0] - lower[0]) / counts[0]], [*counts, 1]
    trees = np.array(counts) // min(count & -count for count in counts)
    dim, per_tree = len(trees), 2.0 ** keys[:, 1:2]
    starts = np.stack(np.unravel_index(keys[:, 0], trees[::-1])[::-1], axis=1) * per_tree + keys[:, 2 : 2 + dim]
    grid = np.stack(np.meshgrid(*[nodes] * dim, indexing="ij")[::-1], axis=-1).reshape(-1, dim)
    points: Array = lower + np.subtract(upper, lower) * ((starts[:, None] + grid) / (trees * per_tree)[:, None])
    return points


def migrate(header: dict[str, Any], version: int) -> None:
    """Gives a checkpoint's header the keys of the newest version."""
    extras = header["extras"] if version > 1 else {"step_level": False, "points": False, "averages": []}
    carried = {"averages": 2 * len(extras["averages"])} if extras["averages"] else {}
    header["observers"] = {"averages": {**header.get("averaged", {}), "formulas": extras["averages"]}}
    header["extras"] = {**extras, "corners": False, "carried": carried}
