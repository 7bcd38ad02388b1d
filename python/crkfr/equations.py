"""Between a system's conserved and primitive variables, by the formulas that its results carry."""

from typing import Any

import numpy as np

from . import older_files
from .common import Array, Columns, Error

OPERATIONS = {
    name: getattr(np, name)
    for name in """add subtract multiply divide power negative positive absolute sqrt cbrt exp log log10 maximum minimum
    sin cos tan arcsin arccos arctan arctan2 sinh cosh tanh arcsinh arccosh arctanh where
    less less_equal equal not_equal greater greater_equal logical_and logical_or logical_not""".split()
}


def evaluate(recipe: dict[str, Any], inputs: list[Array]) -> list[Array]:
    """The inputs that are missing are those of the working variables, which are 0."""
    values: list[Any] = [*inputs, *[np.zeros_like(inputs[0])] * (len(recipe["results"]) - len(inputs))]
    try:
        with np.errstate(all="ignore"):
            for name, *operands in recipe["operations"]:
                if name == "constant":
                    values.append(np.float64(operands[0]))
                else:
                    values.append(OPERATIONS[name](*(values[i] for i in operands)))
        return [values[i] + np.zeros_like(inputs[0]) for i in recipe["results"]]
    except (LookupError, TypeError, ValueError) as error:
        raise Error(f"The formulas between the variables are damaged: {error}") from error


class Equations:
    """If the results carry no formulas, frames and checkpoints give what they hold."""

    def __init__(self, header: dict[str, Any]) -> None:
        self.fixed = {entry["name"]: entry for entry in header.get("fixed", [])}
        self.primitive_names: list[str] = header.get("primitive", [])
        self.recipes = header.get("conversions")
        self.older = None if "conversions" in header else older_files.System(self.fixed)

    def numbers(self, name: str) -> list[float]:
        return list(self.fixed.get(name, {}).get("numbers", []))

    def to_conserved(self, values: Columns) -> Columns:
        """The result is for `to_primitive`, and has the working variables too."""
        if not self.recipes:
            return self.older.to_conserved(values) if self.older else values
        columns = evaluate(self.recipes["to_conserved"], [values[name] for name in self.primitive_names])
        return {f"u_{i}": column for i, column in enumerate(columns)}

    def to_primitive(self, values: Columns) -> Columns:
        """Takes the conserved variables in their order, with or without the working ones."""
        if not self.recipes:
            return self.older.to_primitive(values) if self.older else values
        columns = list(values.values())
        if len(columns) < len(self.recipes["complete"]["results"]):
            columns = evaluate(self.recipes["complete"], columns)
        return dict(zip(self.primitive_names, evaluate(self.recipes["to_primitive"], columns)))
