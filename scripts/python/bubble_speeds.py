"""The speeds along the axis in two_phases/shock_bubble, beside those that Haas and Sturtevant measured."""

from typing import Callable

import numpy as np
from crkfr import Results
from crkfr.common import Array, Columns

ARRIVAL = 1.2e-5


def shocked(line: Columns) -> Array:
    return np.asarray(line["x"][line["p"] > 1.1e5])


def helium(line: Columns) -> Array:
    return np.asarray(line["x"][line["phi"] > 0.5])


# Each front with its place, the microseconds after the shock's arrival over which it is fitted, and the measured m/s.
FRONTS: dict[str, tuple[Callable[[Columns], float], tuple[int, int], int]] = {
    "refracted shock": (lambda line: float(shocked(line).max()), (5, 52), 900),
    "upstream face": (lambda line: float(helium(line).min()), (5, 52), 170),
    "downstream face": (lambda line: float(helium(line).max()), (135, 240), 145),
    "jet": (lambda line: float(helium(line).min()), (135, 240), 230),
}


def report(results: Results) -> None:
    table = results.line
    for name, (place, (first, last), measured) in FRONTS.items():
        times = [t for t in np.unique(table["t"]) if first <= 1e6 * (t - ARRIVAL) <= last]
        if len(times) > 1:
            places = [place({key: column[table["t"] == t] for key, column in table.items()}) for t in times]
            print(f"{name}: {np.polyfit(times, places, 1)[0]:.0f} m/s, measured {measured}")
