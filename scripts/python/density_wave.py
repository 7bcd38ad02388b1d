"""The case on which the kernels are timed: a density wave with no limiter."""

from runs import Settings

CASE = "euler/density_wave"


def settings(dim: int, kind: str, flux: str, degree: int = 3) -> Settings:
    """`kind` is box, sheared or curved, perhaps after "viscous ". The run takes about a quarter of a second."""
    axes = "xyz"[:dim]
    bump = "0.05*" + "*".join(f"sin(pi*{axis})" for axis in axes)
    mappings = {
        "box": "none",
        "sheared": "; ".join(["x + 0.2*y", *axes[1:]]),
        "curved": "; ".join(f"{axis} + {bump}" for axis in axes),
    }
    cells = 32 if dim == 2 else 8
    return {
        "Mesh/Lower corner": ", ".join(["-1"] * dim),
        "Mesh/Upper corner": ", ".join(["1"] * dim),
        "Mesh/Cells": ", ".join([str(cells)] * dim),
        "Mesh/Periodic": ", ".join(axes),
        "Mesh/Mapping": mappings[kind.removeprefix("viscous ")],
        "Equations/Viscosity": 1e-3 if kind.startswith("viscous ") else 0,
        "Initial condition/Exact": "false",
        "Initial condition/rho": f"1 + 0.3*sin(pi*({' + '.join(axes)}))",
        **{f"Initial condition/v_{axis}": 1 for axis in axes},
        "Scheme/Degree": degree,
        "Scheme/Volume flux": flux,
        "Scheme/Tableau": "rk4",
        "Scheme/Entropy guard": "false",
        "Output/History interval": 1000,
        "Time/End": 1000,
        "Time/Maximum steps": max(10, 8_000_000 // (dim * (cells * (degree + 1)) ** dim)),
    }
