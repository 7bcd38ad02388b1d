"""Draws the results in a folder: the history, residual, line, forces, surface and profiles, and any field."""

import argparse
import sys
from pathlib import Path

from .common import Error, needing_matplotlib


def plane(text: str) -> tuple[str, float]:
    normal, _, place = text.replace(" ", "").partition("=")
    if normal not in ("x", "y", "z"):
        raise ValueError(text)
    return normal, float(place)


def main() -> None:
    parser = argparse.ArgumentParser(prog="plot", description=__doc__)
    parser.add_argument("folder", type=Path, help="the results of a run, or a checkpoint")
    parser.add_argument("--field", help="also draw this field, such as rho or v_x; a vector gives its length")
    parser.add_argument("--frame", type=int, default=-1, help="the number of the frame, from 0; the last if none")
    parser.add_argument("--animate", action="store_true", help="draw all frames, as a GIF")
    parser.add_argument("--slice", type=plane, metavar="z=0.5", help="the plane in 3D; the middle one in z if none")
    parser.add_argument("--mesh", action="store_true", help="draw the cells over a 2D field")
    parser.add_argument("--log", action="store_true", help="draw the field's logarithm")
    parser.add_argument("--range", nargs=2, type=float, metavar=("LOW", "HIGH"), help="of the colours")
    parser.add_argument(
        "--window", nargs=2, type=float, metavar=("FROM", "TO"), help="the times of the forces; the second half if none"
    )
    arguments = parser.parse_args()
    try:
        with needing_matplotlib():
            from .drawing import draw
        draw(arguments)
    except (Error, OSError) as error:
        sys.exit(f"Error: {error}")
