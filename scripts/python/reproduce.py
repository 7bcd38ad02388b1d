"""Runs the experiments of the article by Babbar, Chen and Ranocha, and draws its figures."""

import argparse
import json
import tempfile
from dataclasses import dataclass, field
from pathlib import Path
from typing import Callable

import matplotlib.pyplot as plt
import runs
from crkfr import Results, plotting
from crkfr.results import read_table

EC, KG, CENTRAL = "entropy conservative", "kennedy gruber", "central"


@dataclass
class Experiment:
    case: str
    flux: str
    settings: dict[str, object] = field(default_factory=dict)
    n_meshes: int = 0  # of a convergence study
    share: float = 1  # of the simulated time that it is expected to survive

    def folder(self, output: Path) -> Path:
        words = [*self.case.split("/"), *self.flux.split()]
        return output / "_".join(words + [f"degree_{self.settings['Scheme/Degree']}"] if self.n_meshes else words)

    def all_settings(self) -> dict[str, object]:
        return {"Scheme/Volume flux": self.flux, **self.settings}

    def stamp(self) -> str:
        return json.dumps([runs.case_path(self.case).read_text(), self.all_settings(), self.n_meshes])

    def is_done(self, output: Path) -> bool:
        done = self.folder(output) / "done"
        return done.exists() and done.read_text() == self.stamp()

    def run(self, output: Path, ranks: int) -> None:
        options = ["--convergence", str(self.n_meshes)] if self.n_meshes else []
        runs.launch(runs.case_path(self.case), self.all_settings(), self.folder(output), ranks, options)
        (self.folder(output) / "done").write_text(self.stamp())

    def estimate_seconds(self, ranks: int) -> float:
        """From a few steps on the first mesh. Each finer one costs eight times as much."""
        with tempfile.TemporaryDirectory() as folder:
            settings = {**self.all_settings(), "Time/Maximum steps": 5, "Output/VTU": "false"}
            trial = runs.run(runs.case_path(self.case), settings, Path(folder), ranks)
        seconds = trial["stepping_seconds"] * float(str(self.settings["Time/End"])) / trial["time"]
        return float(seconds * self.share * sum(8**k for k in range(max(self.n_meshes, 1))))


@dataclass
class Figure:
    experiments: list[Experiment]
    draw: Callable[[list[Experiment], Path, Path], None]


def draw_convergence(variable: str) -> Callable[[list[Experiment], Path, Path], None]:
    def draw(experiments: list[Experiment], output: Path, target: Path) -> None:
        figure, axes = plt.subplots(figsize=(7, 5))
        for experiment in experiments:
            table = read_table(experiment.folder(output) / "convergence.csv")
            degree = int(str(experiment.settings["Scheme/Degree"]))
            label = f"N = {degree}, {experiment.flux}: order {table[f'{variable}_l2_order'][-1]:.2f}"
            style = {EC: "o-", KG: "s--", CENTRAL: "^:"}[experiment.flux]
            axes.loglog(
                table["cells"] ** 0.5, table[f"{variable}_l2"], style, color=f"C{degree - 1}", label=label, mfc="none"
            )
        axes.set_xscale("log", base=2)
        axes.xaxis.set_major_formatter("{x:.0f}")
        axes.set(xlabel="cells per direction", ylabel=f"L2 error of {variable}")
        axes.legend(fontsize=8, loc="upper center", bbox_to_anchor=(0.5, -0.12), ncols=2)
        plotting.save(figure, target.with_suffix(".png"))

    return draw


def draw_frames(variable: str, times: list[float], width: float) -> Callable[[list[Experiment], Path, Path], None]:
    def draw(experiments: list[Experiment], output: Path, target: Path) -> None:
        results = Results(experiments[0].folder(output))
        figure, row = plt.subplots(1, len(times), figsize=(width * len(times), 4), layout="constrained")
        for axes, wanted in zip(row, times):
            results.frame(int(abs(results.times - wanted).argmin())).plot(variable, axes)
        plotting.save(figure, target.with_suffix(".jpg"))

    return draw


# The flux with which each case fails in the article, and when.
REPORTED = {"euler/kelvin_helmholtz": 4.0, "euler/richtmyer_meshkov": 8.7, "multi_ion/kelvin_helmholtz": 5.0}


def write_survival(experiments: list[Experiment], output: Path, target: Path) -> None:
    lines = ["| case | flux | the authors | crkfr |", "|---|---|---|---|"]
    for experiment in experiments:
        summary = runs.read_summary(experiment.folder(output))
        ours = f"{'fails at' if summary['status'] == 'failed' else 'reaches'} t = {summary['time']:.3g}"
        theirs = "survives" if experiment.flux != CENTRAL else f"fails near t = {REPORTED.get(experiment.case, 0):g}"
        theirs = theirs if experiment.case in REPORTED else "no time given"
        lines.append(f"| `{experiment.case}` | {experiment.flux} | {theirs} | {ours} |")
    target.with_suffix(".md").write_text("\n".join(lines) + "\n")
    print("\n".join(lines))


def figures(quick: bool) -> dict[str, Figure]:
    def study(case: str, fluxes: list[str], cells: list[int], end: float) -> list[Experiment]:
        common = {"Time/End": 0.05 if quick else end, "Output/VTU": "false"}
        return [
            Experiment(case, flux, {**common, "Mesh/Cells": f"{n}, {n}", "Scheme/Degree": degree}, 2 if quick else 3)
            for degree, n in enumerate([4, 4, 4] if quick else cells, start=1)
            for flux in (fluxes[:1] if quick else fluxes)
        ]

    def instability(case: str, fluxes: list[str], end: float) -> list[Experiment]:
        settings: dict[str, object] = {"Time/End": 0.05, "Mesh/Cells": "8, 8"} if quick else {"Time/End": end}
        return [Experiment(case, flux, settings, share=0.3 if flux == CENTRAL else 1) for flux in fluxes]

    euler = instability("euler/kelvin_helmholtz", [EC, KG, CENTRAL], 15)
    shock = instability("euler/richtmyer_meshkov", [EC, KG, CENTRAL], 30)
    ions = instability("multi_ion/kelvin_helmholtz", [EC, CENTRAL], 20)
    mhd = instability("mhd/kelvin_helmholtz", [EC, CENTRAL], 20)
    return {
        "vortex": Figure(
            study("euler/vortex", [EC, KG, CENTRAL], [64, 32, 32], 40 * 2**0.5), draw_convergence("rho")
        ),
        "manufactured": Figure(
            study("multi_ion/manufactured", [EC, CENTRAL], [16, 8, 8], 1), draw_convergence("rho_1")
        ),
        "kelvin_helmholtz": Figure(euler[:1], draw_frames("rho", [0, 3, 15], 4.6)),
        "richtmyer_meshkov": Figure(shock[:1], draw_frames("rho", [0, 6, 15, 30], 2.1)),
        "two_ions": Figure(ions[:1], draw_frames("rho_1", [5, 8, 12, 20], 4.6)),
        "survival": Figure(euler + shock + ions + mhd, write_survival),
    }


def main() -> None:
    parser = argparse.ArgumentParser(prog="reproduce", description=__doc__)
    parser.add_argument(
        "names", nargs="*", metavar="FIGURE", help=f"any of {', '.join(figures(False))}; all by default"
    )
    parser.add_argument("--quick", action="store_true", help="tiny meshes and short times, to try the script")
    parser.add_argument("--output", type=Path, help="the folder of runs and figures; output/reproduce by default")
    arguments = parser.parse_args()
    known = figures(arguments.quick)
    if unknown := set(arguments.names) - set(known):
        parser.error(f"there is no figure {', '.join(unknown)}. The figures are {', '.join(known)}.")
    chosen = {name: known[name] for name in arguments.names or known}
    output = arguments.output or Path("output") / ("reproduce_quick" if arguments.quick else "reproduce")
    ranks = 1 if arguments.quick else runs.RANKS

    needed = {experiment.folder(output): experiment for figure in chosen.values() for experiment in figure.experiments}
    pending = [experiment for experiment in needed.values() if not experiment.is_done(output)]
    seconds = [1.0 if arguments.quick else experiment.estimate_seconds(ranks) for experiment in pending]
    print(f"{len(pending)} of {len(needed)} runs are still to do, which takes about {sum(seconds) / 60:.1f} min.")
    for number, experiment in enumerate(pending):
        print(f"Running {experiment.folder(output)}; about {sum(seconds[number:]) / 60:.1f} min are left.", flush=True)
        experiment.run(output, ranks)
    for name, figure in chosen.items():
        figure.draw(figure.experiments, output, output / name)


if __name__ == "__main__":
    main()
