"""Between the conserved and the primitive variables of the systems that crkfr ships."""

from typing import Any, Iterator

from .common import Array, Columns

GASES = ("euler", "mhd", "multi-ion mhd")
SHALLOW_WATER = "shear shallow water"
STRESS_COMPONENTS = (("x", "x"), ("x", "y"), ("y", "y"))


class Equations:
    """For any other system it knows no conversion, and frames and checkpoints give what they hold."""

    def __init__(self, header: dict[str, Any]) -> None:
        self.fixed = {entry["name"]: entry for entry in header.get("fixed", [])}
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
