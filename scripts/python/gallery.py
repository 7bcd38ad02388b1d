"""Runs the cases in parameters/ and draws a picture of each."""

import argparse
import re
import runpy
from pathlib import Path

import matplotlib.pyplot as plt
import runs
from crkfr import Results, plotting

# What is drawn, where that is not the field rho. A strip is drawn along its line.
FIELDS = {
    "euler/cavity": "v",
    "euler/couette": "v_x",
    "euler/cylinder_viscous": "v",
    "euler/flat_plate": "v",
    "euler/naca": "v",
    "euler/taylor_green": "v",
    "euler/warm_bubble": "theta",
    "mhd/alfven_wave": "B_z",
    "mhd/blast": "p",
    "mhd/decaying_alfven_wave": "B_y",
    "mhd/hartmann": "v_x",
    "mhd/kelvin_helmholtz": "v",
    "shear_shallow_water/rotation": "v",
}
CHANNELS = {"euler/couette", "mhd/hartmann"}
HISTORIES = {
    "euler/taylor_green_viscous": "kinetic_energy",
    "multi_ion/slow_down": "total_m_x_1",
}
# The place of the jump, and the density, velocity and pressure on each side.
TUBES = {
    "euler/sod": (0.5, (1, 0, 1), (0.125, 0, 0.1)),
    "euler/lax": (0.5, (0.445, 0.698, 3.528), (0.5, 0, 0.571)),
    "euler/double_rarefaction": (0.5, (1, -2, 0.4), (1, 2, 0.4)),
    "euler/vacuum": (0, (7, -1, 0.2), (7, 1, 0.2)),
    "euler/leblanc": (0, (2, 0, 1e9), (0.001, 0, 1)),
}
WINDOWS = {
    "euler/cylinder_viscous": (-2, 12, -4, 4),
    "euler/flat_plate": (-0.1, 1, 0, 0.25),
    "euler/naca": (-0.3, 2, -0.6, 0.6),
}
LOGARITHMIC = {"euler/jet", "euler/leblanc"}
FIRST_FIELDS = {"multi_ion": "rho_1", "shear_shallow_water": "h"}


def is_strip(case: str) -> bool:
    return re.search(r"set Cells = \d+$", runs.case_path(case).read_text(), re.MULTILINE) is not None


def draw_line(case: str, results: Results, name: str, axes: plotting.Axes) -> None:
    line, across = plotting.last_line(results.line), "y" if case in CHANNELS else "x"
    time = line["t"][0]
    axes.plot(line[across], line[name], label="crkfr")
    axes.set(xlabel=across, title=f"{name} at t = {time:g}", yscale="log" if case in LOGARITHMIC else "linear")
    if case in TUBES:
        jump, left, right = TUBES[case]
        density = runpy.run_path(str(runs.ROOT / "tests/system/riemann.py"))["density"]
        axes.plot(line["x"], density((line["x"] - jump) / time, left, right), "k--", linewidth=0.8, label="exact")
        axes.legend()


def draw(case: str, folder: Path, target: Path) -> None:
    name, results = FIELDS.get(case, FIRST_FIELDS.get(case.split("/")[0], "rho")), Results(folder)
    is_large = case.endswith("adaptive") or case == "euler/cylinder"
    figure, axes = plt.subplots(figsize=(7, 6) if is_large else (5.5, 4))
    if case in HISTORIES:
        axes.plot(results.history["t"], results.history[HISTORIES[case]])
        axes.set(xlabel="t", title=HISTORIES[case])
    elif case in CHANNELS or is_strip(case) or case == "euler/nozzle":
        draw_line(case, results, name, axes)
    else:
        frame = results.frame(1 if case == "euler/taylor_green" else -1)
        frame.plot(name, axes, mesh=case.endswith("adaptive"), logarithm=case in LOGARITHMIC)
        if case in WINDOWS:
            axes.axis(WINDOWS[case])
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


if __name__ == "__main__":
    main()
