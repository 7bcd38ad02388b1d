"""Profiles between walls, in the units that the walls' mean friction sets."""

import numpy as np

from .common import Array, Columns, Error


def reichardt(y_plus: Array) -> Array:
    """The law of the wall, from the viscous layer to the logarithmic one (Reichardt, 1951)."""
    buffer = 1 - np.exp(-y_plus / 11) - y_plus / 11 * np.exp(-y_plus / 3)
    return np.asarray(np.log1p(0.41 * y_plus) / 0.41 + 7.8 * buffer)


def power_of_speed(name: str) -> int:
    """0 for a column that is neither a mean velocity nor a stress."""
    plain = name.removeprefix("error_")
    return 1 if plain in ("mean_v_x", "mean_v_y", "mean_v_z") else 2 if plain.startswith(("reynolds_", "favre_")) else 0


def in_wall_units(profiles: Columns, walls: Columns) -> Columns:
    across = [axis for axis in "xyz" if axis in profiles]
    if len(across) != 1 or not walls:
        raise Error(
            "Wall units need a frame after Output/Average from, one coordinate that is not in Output/Average along, "
            "and the walls in Output/Forces."
        )
    if not np.all(walls["viscosity"] * walls["u_tau"] > 0):
        raise Error("Wall units need friction on all boundaries in Output/Forces.")
    # Where there are several walls, each point has the units of the nearest.
    distances = np.abs(profiles[across[0]][:, None] - walls[across[0]])
    nearest = distances.argmin(axis=1)
    u_tau, nu = walls["u_tau"][nearest], (walls["viscosity"] / walls["rho"])[nearest]
    scaled = {name: values / u_tau ** power_of_speed(name) for name, values in profiles.items() if power_of_speed(name)}
    return {"y_plus": distances.min(axis=1) * u_tau / nu, "wall": nearest.astype(float), **scaled}
