"""Runs the cases in parameters/ and draws a picture of each."""

import argparse
import re
from pathlib import Path

import matplotlib.pyplot as plt
import plot
import runs

# What is drawn, where that is not the field rho. A strip is drawn along its line.
FIELDS = {
    "euler/cavity": "v",
    "euler/couette": "v_x",
    "euler/cylinder_viscous": "v",
    "euler/flat_plate": "v",
    "euler/naca": "v",
    "euler/warm_bubble": "potential temperature",
    "mhd/blast": "p",
    "mhd/decaying_alfven_wave": "B_y",
    "mhd/hartmann": "v_x",
    "mhd/kelvin_helmholtz": "v",
    "shear_shallow_water/rotation": "v",
}
CHANNELS = {"euler/couette", "mhd/hartmann"}
HISTORIES = {
    "euler/taylor_green": "kinetic_energy",
    "euler/taylor_green_viscous": "kinetic_energy",
    "multi_ion/slow_down": "total_m_x_1",
    "mhd/alfven_wave": "div_B_l2",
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


def draw(case: str, folder: Path, target: Path) -> None:
    name = FIELDS.get(case, FIRST_FIELDS.get(case.split("/")[0], "rho"))
    figure, axes = plt.subplots(figsize=(7, 6) if case.endswith("adaptive") else (5.5, 4))
    if case in HISTORIES:
        history = plot.read_table(folder / "history.csv")
        axes.plot(history["t"], history[HISTORIES[case]])
        axes.set(xlabel="t", title=HISTORIES[case])
    elif case in CHANNELS:
        line = plot.last_line(folder)
        axes.plot(line["y"], line[name])
        axes.set(xlabel="y", title=f"{name} at t = {line['t'][0]:g}")
    elif is_strip(case) or case == "euler/nozzle":
        line = plot.last_line(folder)
        axes.plot(line["s"], line[name])
        axes.set(xlabel="x", title=f"{name} at t = {line['t'][0]:g}", yscale="log" if case in LOGARITHMIC else "linear")
    else:
        time, frame = max(plot.frames(folder).items())
        if name == "potential temperature":
            (points, p), (_, rho) = plot.read_field(frame, "p"), plot.read_field(frame, "rho")
            plot.draw_values(axes, points, p / (287 * rho) * (1e5 / p) ** (1 / 3.5))
        else:
            plot.draw_field(axes, frame, name, mesh=case.endswith("adaptive"), logarithm=case in LOGARITHMIC)
        if case in WINDOWS:
            axes.axis(WINDOWS[case])
        axes.set_title(f"{'log10 ' if case in LOGARITHMIC else ''}{name} at t = {time:g}")
    plot.save(figure, target, dpi=130 if case.endswith("adaptive") else 90)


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
