"""Runs the cases in parameters/ and draws a picture of each."""

import argparse
import re
import runpy
from pathlib import Path

import bubble_speeds
import matplotlib.pyplot as plt
import numpy as np
import runs
from crkfr import Results, drawing_profiles, plotting
from crkfr.frame import Frame

# What is drawn, where that is not the field rho. A strip is drawn along its line.
FIELDS = {
    "euler/bell": "mach",
    "euler/blunt_body": "p",
    "euler/cavity": "v",
    "euler/cone": "p",
    "euler/couette": "v_x",
    "euler/cylinder_viscous": "vorticity",
    "euler/detonation": "p",
    "euler/flat_plate": "v",
    "euler/naca": "v",
    "euler/pipe": "v_x",
    "euler/sphere": "v",
    "euler/taylor_green": "v",
    "euler/transonic": "p",
    "euler/turbulent_bump": "eddy_viscosity",
    "euler/turbulent_naca": "v",
    "euler/turbulent_plate": "eddy_viscosity",
    "euler/warm_bubble": "theta",
    "formulas/acoustics": "p",
    "formulas/baer_nunziato": "phi",
    "formulas/burgers": "u",
    "formulas/maxwell": "E_z",
    "formulas/shallow_water": "surface",
    "formulas/varying_advection": "u",
    "gas_mixture/detonation": "soot",
    "gas_mixture/flame": "T",
    "gas_mixture/sphere": "T",
    "mhd/alfven_wave": "B_z",
    "mhd/blast": "p",
    "mhd/decaying_alfven_wave": "B_y",
    "mhd/hartmann": "v_x",
    "mhd/kelvin_helmholtz": "v",
    "shallow_water/coast": "v",
    "shear_shallow_water/rotation": "v",
}
CHANNELS = {"euler/couette", "euler/pipe", "mhd/hartmann"}
HISTORIES = {
    "euler/taylor_green_viscous": "kinetic_energy",
    "multi_ion/slow_down": "total_m_x_1",
}
# The place of the jump, and the density, velocity and pressure on each side, with any gamma and stiffness.
TUBES = {
    "euler/sod": (0.5, (1, 0, 1), (0.125, 0, 0.1)),
    "euler/lax": (0.5, (0.445, 0.698, 3.528), (0.5, 0, 0.571)),
    "euler/double_rarefaction": (0.5, (1, -2, 0.4), (1, 2, 0.4)),
    "euler/vacuum": (0, (7, -1, 0.2), (7, 1, 0.2)),
    "euler/leblanc": (0, (2, 0, 1e9), (0.001, 0, 1)),
    "gas_mixture/helium_tube": (0.5, (1e6 / (2077 * 293), 0, 1e6, 5 / 3), (1e5 / (287 * 293), 0, 1e5)),
    "two_phases/water_air": (0.7, (1000, 0, 1e9, 4.4, 6e8), (50, 0, 1e5)),
}
WINDOWS = {
    "euler/blunt_body": (-0.04, 0.02, -0.03, 0.03),
    "euler/quirk_duct": (165, 195, -5, 5),
    "euler/cylinder_viscous": (-1.5, 8.5, -2.5, 2.5),
    "euler/flat_plate": (-0.1, 1, 0, 0.25),
    "euler/naca": (-0.3, 2, -0.6, 0.6),
    "euler/sphere": (-1.5, 3.5, 0, 2),
    "euler/transonic": (-0.5, 1.5, -0.7, 1),
    "euler/turbulent_bump": (0.6, 1.5, 0, 0.12),
    "euler/turbulent_naca": (-0.3, 1.6, -0.5, 0.7),
    "euler/turbulent_plate": (0, 2, 0, 0.05),
    "two_phases/shock_bubble": (0, 0.11, 0, 0.0445),
}
# The colours' range, for a field whose sign matters.
SIGNED = {"euler/cylinder_viscous": (-3, 3)}
# The frame of a 3D case whose box is drawn.
BOXES = {"euler/taylor_green": 2}
# Where that is not the last.
FRAMES = {"shallow_water/coast": 48}
LARGE = {"euler/cylinder", "euler/cylinder_viscous", "euler/taylor_green"}
STRETCHED = {"euler/turbulent_bump", "euler/turbulent_plate"}
LOGARITHMIC = {"euler/jet", "euler/leblanc", "mhd/z_pinch"}
FIRST_FIELDS = {"multi_ion": "rho_1", "shear_shallow_water": "h"}


def is_strip(case: str) -> bool:
    return re.search(r"set Cells = \d+$", runs.case_path(case).read_text(), re.MULTILINE) is not None


def draw_line(case: str, results: Results, name: str, axes: plotting.Axes) -> None:
    line, across = plotting.last_line(results.line), "y" if case in CHANNELS else "x"
    time = line["t"][0]
    axes.plot(line[across], line[name], label="crkfr")
    axes.set(xlabel=across, title=f"{name} at t = {time:g}", yscale="log" if case in LOGARITHMIC else "linear")
    axes.locator_params(axis="x", nbins=5)
    if case in TUBES:
        jump, left, right = TUBES[case]
        density = runpy.run_path(str(runs.ROOT / "tests/system/riemann.py"))["density"]
        axes.plot(line["x"], density((line["x"] - jump) / time, left, right), "k--", linewidth=0.8, label="exact")
        axes.legend()


def draw_box(frame: Frame, name: str, axes: plotting.Axes) -> None:
    """The field on the three sides that face the viewer."""
    lower, upper = frame.bounds
    sides = []
    for normal in range(3):
        corner = np.where(np.arange(3) == normal, upper, lower)
        grid = frame.grid([1 if d == normal else 160 for d in range(3)], corner, upper)
        sides.append({key: values.squeeze(normal) for key, values in grid.items()})
    colours = plt.cm.ScalarMappable(plt.Normalize(0, max(frame.pick(name, side).max() for side in sides)))
    for side in sides:
        shades = colours.to_rgba(frame.pick(name, side))
        points = (side[axis] for axis in "xyz")
        axes.plot_surface(*points, facecolors=shades, rstride=1, cstride=1, shade=False, antialiased=False)
    axes.set(xlabel="x", ylabel="y", zlabel="z", title=f"{name} at t = {frame.time:g}")
    axes.set_box_aspect(upper - lower, zoom=0.85)
    axes.view_init(elev=25, azim=35)
    axes.locator_params(nbins=4)
    axes.figure.colorbar(colours, ax=axes, shrink=0.7)


def draw(case: str, folder: Path, target: Path) -> None:
    name, results = FIELDS.get(case, FIRST_FIELDS.get(case.split("/")[0], "rho")), Results(folder)
    is_large = case.endswith("adaptive") or case in LARGE
    figure = plt.figure(figsize=(7, 6) if is_large else (5.5, 4))
    axes = figure.add_subplot(projection="3d" if case in BOXES else None)
    if case in HISTORIES:
        axes.plot(results.history["t"], results.history[HISTORIES[case]])
        axes.set(xlabel="t", title=HISTORIES[case])
    elif results.profiles:
        drawing_profiles.draw_law_of_the_wall(results.wall_units(), axes)
    elif case in CHANNELS or is_strip(case) or case == "euler/nozzle":
        draw_line(case, results, name, axes)
    elif case in BOXES:
        draw_box(results.frame(BOXES[case]), name, axes)
    else:
        options = {"mesh": case.endswith("adaptive"), "logarithm": case in LOGARITHMIC, "limits": SIGNED.get(case)}
        with plt.rc_context({"image.cmap": "RdBu_r" if case in SIGNED else "viridis"}):
            results.frame(FRAMES.get(case, -1)).plot(name, axes, **options)
        if case in WINDOWS:
            axes.axis(WINDOWS[case])
        if case in STRETCHED:
            axes.set_aspect("auto")
    plotting.save(figure, target, dpi=130 if is_large else 90)


def main() -> None:
    cases = sorted(f"{path.parent.name}/{path.stem}" for path in (runs.ROOT / "parameters").glob("*/*.prm"))
    parser = argparse.ArgumentParser(prog="gallery", description=__doc__)
    parser.add_argument("cases", nargs="*", default=cases, metavar="CASE", help="such as euler/sod; all by default")
    parser.add_argument(
        "--output", type=Path, default=Path("output/gallery"), help="finished runs here are not repeated"
    )
    arguments = parser.parse_args()
    for case in arguments.cases:
        folder = arguments.output / case.replace("/", "_")
        if not (folder / "summary.json").exists():
            runs.launch(runs.case_path(case), {}, folder, runs.RANKS)
        draw(case, folder, folder.with_suffix(".jpg"))
        if case == "two_phases/shock_bubble":
            bubble_speeds.report(Results(folder))


if __name__ == "__main__":
    main()
