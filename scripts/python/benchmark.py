"""Measures speed and memory. Times vary from run to run, so each figure is a ratio of the best of
several alternating runs. Run it on a quiet machine."""

import argparse
import itertools
import os
import re
import shlex
import subprocess
import tempfile
import time
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Callable, Iterable, Iterator, Optional

import adaptation_study
import density_wave
import flops
import large_meshes
import runs
import shock_errors
import system_waves
from crkfr import Results
from runs import Settings, Summary

KELVIN_HELMHOLTZ, IONS, VORTEX = "euler/kelvin_helmholtz", "multi_ion/kelvin_helmholtz", "euler/vortex"
FLUXES = {"kg": "kennedy gruber", "ec": "entropy conservative", "central": "central"}
NO_LIMITER = {"Limiter/Shock capturing": "first order", "Limiter/Maximum blending": 0, "Limiter/Positivity": "false"}
LIMITER = {"Limiter/Shock capturing": "subgrid", "Limiter/Maximum blending": 0.5, "Limiter/Positivity": "true"}
WARP = "x + 0.05*sin(pi*x)*sin(pi*y); y + 0.05*sin(pi*x)*sin(pi*y)"

CORES = sorted(os.sched_getaffinity(0))

Measurement = Callable[[], float]


@contextmanager
def running_on(cores: Iterable[int]) -> Iterator[None]:
    before = os.sched_getaffinity(0)
    os.sched_setaffinity(0, cores)
    try:
        yield
    finally:
        os.sched_setaffinity(0, before)


def square(n: int, steps: int) -> dict[str, object]:
    return {"Mesh/Cells": f"{n}, {n}", "Time/Maximum steps": steps}


KENNEDY_GRUBER = {"Scheme/Volume flux": FLUXES["kg"]}
BASELINE_CASES: dict[str, tuple[str, Settings]] = {
    "2D, Kennedy-Gruber": (KELVIN_HELMHOLTZ, {**square(64, 100), **KENNEDY_GRUBER}),
    "2D, entropy conservative": (KELVIN_HELMHOLTZ, square(64, 60)),
    "2D, curved": (KELVIN_HELMHOLTZ, {**square(64, 60), "Mesh/Mapping": WARP}),
    "3D": ("euler/taylor_green", {"Mesh/Cells": "12, 12, 12", "Time/Maximum steps": 20}),
    "MHD, smooth": ("mhd/alfven_wave", square(64, 60)),
    "two ions between walls": (IONS, {"Time/Maximum steps": 8}),
    "Richtmyer-Meshkov, between walls": ("euler/richtmyer_meshkov", {"Time/Maximum steps": 80}),
    "double Mach reflection, with shocks and open sides": ("euler/double_mach", {"Time/Maximum steps": 60}),
    "adaptive": (KELVIN_HELMHOLTZ, {**square(16, 40), "Adaptation/Levels": 3}),
}


@contextmanager
def without_local_steps(case: str) -> Iterator[str]:
    """A copy of a case that a build without that key can read too."""
    original = runs.case_path(case)
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "meshes").symlink_to(original.with_name("meshes"))
        (folder / original.name).write_text(original.read_text().replace("set Local steps = true", ""))
        yield str(folder / original.stem)


def report(label: str, value: float, detail: str = "") -> None:
    print(f"  {label:<58}{value:>9.3g}   {detail}", flush=True)


class Benchmark:
    def __init__(self, folder: Path, repeats: int, other: Optional[str]) -> None:
        self.folder, self.repeats, self.other = folder, repeats, other

    def run(self, case: str, settings: Settings, ranks: int = 1, program: str = runs.PROGRAM) -> Summary:
        settings = {"Output/VTU": "false", "Output/Interval": 0, **settings}
        with running_on(CORES if ranks > 1 else os.sched_getaffinity(0)):
            return runs.run(runs.case_path(case), settings, self.folder, ranks, program)

    def cost(self, case: str, settings: Settings, ranks: int = 1, key: str = "ns_per_node_step") -> Measurement:
        return lambda: float(self.run(case, settings, ranks)[key])

    def best(self, *measurements: Measurement) -> list[float]:
        """Cores differ in speed, and the system may favour one program. So each round stays on one core."""
        rounds = []
        for number in range(self.repeats):
            with running_on([CORES[number % len(CORES)]]):
                rounds.append([measure() for measure in measurements])
        return [min(column) for column in zip(*rounds)]

    def ratio(self, label: str, top: Measurement, bottom: Measurement, unit: str = "ns") -> None:
        a, b = self.best(top, bottom)
        report(label, a / b, f"{a:.3g} over {b:.3g} {unit}")

    def seconds_side_by_side(self, case: str, settings: Settings) -> float:
        twins = [Benchmark(self.folder / name, 1, None).cost(case, settings, 1, "stepping_seconds") for name in "ab"]
        with running_on(CORES), ThreadPoolExecutor(2) as pool:
            return max(future.result() for future in [pool.submit(twin) for twin in twins])

    def other_cost(self, *arguments: object) -> Measurement:
        def measure() -> float:
            command = [*shlex.split(str(self.other)), *map(str, arguments)]
            found = re.search(r"ns_per_node_step=(\S+)", subprocess.run(command, capture_output=True, text=True).stdout)
            if not found:
                raise SystemExit(f"{shlex.join(command)} printed no ns_per_node_step=")
            return float(found[1])

        return measure

    def fluxes(self) -> None:
        """ns per node and step on one core, or its ratio to the other program's"""
        rows = [(KELVIN_HELMHOLTZ, "khi", flux, (64, 64), 0.1, 0.008) for flux in FLUXES]
        for case, name, flux, cells, end, blending in [*rows, (IONS, "ion-khi", "ec", (64, 128), 0.015, 0)]:
            ours = self.cost(case, {"Scheme/Volume flux": FLUXES[flux], "Time/End": end})
            if self.other:
                self.ratio(f"{case}, {FLUXES[flux]}", ours, self.other_cost(name, flux, *cells, end, blending))
            else:
                report(f"{case}, {FLUXES[flux]}", self.best(ours)[0], "ns")

    def cost_of(self, program: Optional[str], case: str, settings: Settings) -> Measurement:
        if not program:
            raise SystemExit("This part needs another build's crkfr as PROGRAM.")
        return lambda: float(self.run(case, settings, 1, str(program))["ns_per_node_step"])

    def baseline(self) -> None:
        """time per node and step over that of PROGRAM, which here is another build of crkfr"""
        for label, (case, settings) in BASELINE_CASES.items():
            with without_local_steps(case) as copy:
                self.ratio(label, self.cost(copy, settings), self.cost_of(self.other, copy, settings))

    def shocks(self) -> None:
        """a step with the defaults, over PROGRAM's if that is another build of crkfr, else over a first-order one"""
        wave = {"Initial condition/rho": "1 + 0.2*sin(pi*(x + y))", "Initial condition/p": 1}
        cases: dict[str, tuple[str, Settings]] = {
            "the explosion": ("euler/explosion", {}),
            "Orszag-Tang": ("mhd/orszag_tang", {}),
            "a smooth wave of gas": ("euler/explosion", {**wave, "Initial condition/v_x": 1}),
            "Orszag-Tang while it is smooth": ("mhd/orszag_tang", {"Time/End": 0.03}),
        }
        for label, (case, settings) in cases.items():
            first_order = self.cost(case, {**settings, "Limiter/Shock capturing": "first order"})
            other = self.cost_of(self.other, case, settings) if self.other else first_order
            self.ratio(label, self.cost(case, settings), other)

    def errors(self) -> None:
        """flows with shocks: the time of PROGRAM, another crkfr, on 64^2 cells over ours on fewer, and the errors"""
        for case, choices in shock_errors.CHOICES.items():
            probes = shock_errors.probes(case)

            def seconds(program: Optional[str], settings: Settings, found: list[float]) -> float:
                summary = self.run(case, {**probes, **settings}, 1, str(program))
                found.append(shock_errors.percent_off(case, self.folder))
                return float(summary["stepping_seconds"])

            errors: list[float] = []
            ours = (partial(seconds, runs.PROGRAM, settings, errors) for settings in choices.values())
            other, *times = self.best(partial(seconds, self.other, {}, errors), *ours)
            for label, taken, error in zip(choices, times, errors[1:]):
                detail = f"{other:.3g} over {taken:.3g} s; the errors are {errors[0]:.2f}% and {error:.2f}%"
                report(f"{case}, {label}", other / taken, detail)

    def systems(self) -> None:
        """other systems over a gas, and Euler from formulas over the built-in system"""
        with tempfile.NamedTemporaryFile(suffix=".prm") as file:
            empty = file.name.removesuffix(".prm")
            for label, wave in system_waves.OTHERS.items():
                self.ratio(label, self.cost(empty, wave), self.cost(empty, system_waves.GAS))
            for label, temperature in (("cold", 300), ("igniting", 1200)):
                reacting, inert = (system_waves.hydrogen_in_air(temperature, reacts) for reacts in (True, False))
                self.ratio(f"{label} hydrogen over inert", self.cost(empty, reacting), self.cost(empty, inert))
        for label, mapping in (("formulas, box", "none"), ("formulas, curved", WARP)):
            settings: Settings = {"Mesh/Mapping": mapping, "Limiter/Shock capturing": "first order"}
            self.ratio(label, self.cost("formulas/euler", settings), self.cost("euler/explosion", settings))

    def speed_up(self, slow: Optional[str], fast: str, rows: Iterable[tuple[int, str, int]]) -> None:
        for (dim, kind, degree), flux in itertools.product(rows, ("kg", "ec")):
            wave = density_wave.CASE, density_wave.settings(dim, kind, FLUXES[flux], degree)
            label = f"{dim}D {kind}, degree {degree}, {FLUXES[flux]}"
            self.ratio(label, self.cost_of(slow, *wave), self.cost_of(fast, *wave))

    def kernels(self) -> None:
        """the speed-up over PROGRAM, which here is another build of crkfr, on a density wave"""
        self.speed_up(self.other, runs.PROGRAM, itertools.product((2, 3), ("box", "curved"), [3]))
        self.speed_up(self.other, runs.PROGRAM, itertools.product([3], ("viscous box", "viscous curved"), [3]))

    def degrees(self) -> None:
        """the same on parallelograms and parallelepipeds, and at other degrees"""
        self.speed_up(self.other, runs.PROGRAM, itertools.product((2, 3), ["sheared"], [3]))
        self.speed_up(self.other, runs.PROGRAM, itertools.product((2, 3), ["box"], (2, 4, 5, 7)))

    def single(self) -> None:
        """the speed-up of crkfr-single over crkfr, on a density wave"""
        self.speed_up(runs.PROGRAM, f"{runs.PROGRAM}-single", itertools.product((2, 3), ("box", "curved"), [3]))

    def features(self) -> None:
        """what a feature costs, per node and step"""
        base = square(64, 60)
        plain = self.cost(KELVIN_HELMHOLTZ, base)
        self.ratio(
            "default limiters over none, on the vortex", self.cost(VORTEX, {**base, **LIMITER}), self.cost(VORTEX, base)
        )
        self.ratio("entropy guard", self.cost(KELVIN_HELMHOLTZ, {**base, "Scheme/Entropy guard": "true"}), plain)
        self.ratio("gravity", self.cost(KELVIN_HELMHOLTZ, {**base, "Equations/Gravity": "0, -0.01"}), plain)
        self.ratio("curved over Cartesian", self.cost(KELVIN_HELMHOLTZ, {**base, "Mesh/Mapping": WARP}), plain)
        cube = {"Mesh/Cells": "12, 12, 12", "Time/Maximum steps": 20}
        self.ratio(
            "3D over 2D, no limiter",
            self.cost("euler/taylor_green", cube),
            self.cost(KELVIN_HELMHOLTZ, {**base, **NO_LIMITER}),
        )
        self.ratio("RKFR over cRKFR", self.cost(KELVIN_HELMHOLTZ, {**base, "Scheme/Method": "rkfr"}), plain)

    def viscosity(self) -> None:
        """a viscous step over an inviscid one, with the Kennedy-Gruber flux"""
        cube = {"Mesh/Cells": "12, 12, 12", "Time/Maximum steps": 20}
        meshes: list[tuple[str, str, Settings]] = [
            ("2D", KELVIN_HELMHOLTZ, {**square(64, 100), **NO_LIMITER}),
            ("2D, default limiters", KELVIN_HELMHOLTZ, {**square(64, 100), **LIMITER}),
            ("2D, curved", KELVIN_HELMHOLTZ, {**square(64, 60), **NO_LIMITER, "Mesh/Mapping": WARP}),
            ("3D", "euler/taylor_green", cube),
            ("3D, default limiters", "euler/taylor_green", {**cube, **LIMITER}),
        ]
        for label, case, base in meshes:
            inviscid = {**base, **KENNEDY_GRUBER}
            self.ratio(label, self.cost(case, {**inviscid, "Equations/Viscosity": 1e-4}), self.cost(case, inviscid))
        viscous: Settings = {**square(64, 60), **KENNEDY_GRUBER, **LIMITER, "Equations/Viscosity": 1e-4}
        viscous = {**viscous, "Scheme/Face flux": "rusanov"}
        changes: dict[str, Settings] = {
            "Sutherland's law over a constant": {"Equations/Viscosity": "1e-4*T^1.5*1.4/(T + 0.4)"},
            "a power of T over a constant": {"Equations/Viscosity": "1e-4*T^0.7"},
            "a law in the density over a constant": {"Equations/Viscosity": "1e-4*(1 + 0.1*rho)"},
            "the contact flux over Rusanov's": {"Scheme/Face flux": "contact"},
        }
        for label, change in changes.items():
            self.ratio(label, self.cost(KELVIN_HELMHOLTZ, {**viscous, **change}), self.cost(KELVIN_HELMHOLTZ, viscous))
        report("bytes per added node in 2D", self.bytes_per_node(viscous))

    def turbulence(self) -> None:
        """a step with an eddy viscosity, or with a bulk velocity, over a viscous one"""
        case = "euler/taylor_green_viscous"
        box: Settings = {"Mesh/Cells": "12, 12, 12", "Time/Maximum steps": 40, "Output/Integrals": "none", **LIMITER}
        curved: Settings = {**box, "Mesh/Mapping": "x + 0.1*sin(y); y + 0.1*sin(z); z + 0.1*sin(x)"}
        for (label, base), model in itertools.product((("box", box), ("curved", curved)), ("vreman", "wale")):
            self.ratio(f"{model}, {label}", self.cost(case, {**base, "Turbulence/Model": model}), self.cost(case, base))
        held: Settings = {**box, "Turbulence/Bulk velocity": "1, 0, 0"}
        self.ratio("a bulk velocity", self.cost(case, held), self.cost(case, box))

    def bodies(self) -> None:
        """what forces, a sponge and an equilibrium cost, per node and step"""
        case = "euler/richtmyer_meshkov"
        base: Settings = {"Time/Maximum steps": 100, **LIMITER}
        changes: dict[str, Settings] = {
            "forces on all four walls, every ten steps": {"Output/Forces": "left, right, bottom, top"},
            "a sponge on the right quarter": {"Sponge/Strength": "max(0, x - 10)"},
            "a sponge on the top quarter, which is in every batch": {"Sponge/Strength": "max(0, y - 30)"},
            "an equilibrium": {"Equilibrium/rho": 1, "Equilibrium/p": 1},
        }
        for label, change in changes.items():
            self.ratio(label, self.cost(case, {**base, **change}), self.cost(case, base))

    def analysis(self) -> None:
        """what integrals and averages cost, and how From and Python grow with the size"""
        base: Settings = {**square(64, 200), **KENNEDY_GRUBER}
        changes: dict[str, Settings] = {
            "three integrals every ten steps": {"Output/Integrals": "enstrophy; dilatation = div_v^2; heat = rho*T"},
            "six averages every ten steps": {"Output/Averages": "v_x; v_y; p; a = v_x^2; b = v_x*v_y; c = v_y^2"},
        }
        plain = self.cost(KELVIN_HELMHOLTZ, base)
        for label, change in changes.items():
            self.ratio(label, self.cost(KELVIN_HELMHOLTZ, {**base, **change}), plain)
        for label, mapping in (("box", "none"), ("curved", WARP)):
            small, large = (self.reading_costs(n, mapping) for n in (80, 256))
            for what, cost in large.items():
                report(f"{label}, a million nodes: {what}", cost, f"{cost / small[what]:.3g} times that of a tenth")

    def reading_costs(self, n: int, mapping: str) -> dict[str, float]:
        old = self.folder / "old"
        saved = {**square(n, 0), "Mesh/Mapping": mapping, "Checkpoint/Interval": 1}
        runs.run(runs.case_path(KELVIN_HELMHOLTZ), saved, old)
        start = time.perf_counter()
        Results(old).frame().grid(4 * n)
        costs = {"Python loads and resamples, in s": time.perf_counter() - start}
        tracemalloc.start()
        Results(old).frame().grid(4 * n)
        costs["Python's memory, in MB"] = tracemalloc.get_traced_memory()[1] / 1e6
        tracemalloc.stop()
        summary = self.run(KELVIN_HELMHOLTZ, {**square(n + 2, 0), "Initial condition/From": old})
        least = self.run(KELVIN_HELMHOLTZ, square(2, 0))
        costs["From another mesh, in s"] = summary["seconds"]["set_up"] - least["seconds"]["set_up"]
        costs["its memory, in MB"] = (summary["peak_memory_bytes"] - least["peak_memory_bytes"]) / 1e6
        return costs

    def bytes_per_node(self, settings: Settings) -> float:
        small, large = (self.run(KELVIN_HELMHOLTZ, {**settings, **square(n, 2)}) for n in (10, 250))
        return float((large["peak_memory_bytes"] - small["peak_memory_bytes"]) / (large["nodes"] - small["nodes"]))

    def formulas(self) -> None:
        """what formulas in t cost, per node and step"""
        base = square(64, 40)
        plain = self.cost(KELVIN_HELMHOLTZ, base)
        sides = {"Mesh/Periodic": "x", "Boundary bottom/Type": "state", "Boundary top/Type": "state"}
        pulsing = {**sides, **{f"Boundary {side}/v_y": "0.1*sin(2*pi*x - t)" for side in ("bottom", "top")}}
        self.ratio("two state boundaries in x and t", self.cost(KELVIN_HELMHOLTZ, {**base, **pulsing}), plain)
        for formula in ("0.01*sin(t)", "0.01*sin(2*pi*x - t)", "-0.01*rho*(1 + t)"):
            self.ratio(f"the source {formula}", self.cost(KELVIN_HELMHOLTZ, {**base, "Source/m_y": formula}), plain)

    def tracers(self) -> None:
        """what a tracer costs, per node and step"""
        base = {**square(64, 200), **LIMITER}
        for label, dye in (("smooth", "0.5 + 0.4*sin(pi*x)"), ("jumping between its bounds", "abs(y) < 0.5 ? 1 : 0")):
            dyed: Settings = {**base, "Equations/Tracers": "dye", "Initial condition/dye": dye}
            self.ratio(f"one, {label}", self.cost(KELVIN_HELMHOLTZ, dyed), self.cost(KELVIN_HELMHOLTZ, base))

    def axisymmetry(self) -> None:
        """a body of revolution over a plane, per node and step"""
        turning: Settings = {**square(48, 100), "Time/Steady": "false", "Time/End": 1}
        for label, case, axes in (
            ("box", "euler/sedov_sphere", ["bottom"]),
            ("MHD", "mhd/z_pinch", ["bottom"]),
            ("viscous, curved", "euler/sphere", ["left", "right"]),
        ):
            walls: Settings = {f"Boundary {side}/Type": "wall" for side in axes}
            plane = self.cost(case, {**turning, **walls, "Mesh/Axisymmetric": "false"})
            self.ratio(label, self.cost(case, turning), plane)

    def steady(self) -> None:
        """seconds until the residual has fallen by 1e-8, with local steps over those of the steady solver"""
        marching: Settings = {"Time/End": 1e5, "Time/Steady tolerance": 1e-8, "Time/Local steps": "true"}
        unpushed: Settings = {"Equations/Viscosity": 1 / 20, "Initial condition/v_y": 0}
        cases: dict[str, Settings] = {"euler/bump": {}, "euler/flat_plate": {}, "euler/cylinder_viscous": unpushed}
        for case, changes in cases.items():
            newton = self.cost(case, {**changes, "Time/Steady": "true"}, 1, "stepping_seconds")
            self.ratio(case, self.cost(case, {**changes, **marching}, 1, "stepping_seconds"), newton, "s")

    def scaling(self) -> None:
        """larger meshes and more ranks"""
        large = square(320, 40)
        self.ratio(
            "time per node, 320^2 over 100^2 cells",
            self.cost(KELVIN_HELMHOLTZ, large),
            self.cost(KELVIN_HELMHOLTZ, square(100, 400)),
        )
        one, two = (self.cost(KELVIN_HELMHOLTZ, large, ranks, "stepping_seconds") for ranks in (1, 2))
        alone, shared, apart = self.best(one, two, lambda: self.seconds_side_by_side(KELVIN_HELMHOLTZ, large))
        report("speed-up of two ranks, 320^2 cells", alone / shared, f"{alone:.3g} over {shared:.3g} s")
        report("the machine's own, from two separate runs at once", 2 * alone / apart)

    def overheads(self) -> None:
        """memory, writing and start-up, at a million nodes"""
        for label, vtu in (("stepping", "false"), ("writing", "true")):
            report(f"bytes per added node while {label}", self.bytes_per_node({**LIMITER, "Output/VTU": vtu}))
        results = [self.run(KELVIN_HELMHOLTZ, {**square(250, 10), "Output/VTU": "true"}) for _ in range(self.repeats)]
        step = min(result["stepping_seconds"] / result["steps"] for result in results)
        report("steps per VTU frame", min(result["seconds"]["output"] for result in results) / 2 / step)
        report("steps per start-up", min(result["seconds"]["set_up"] for result in results) / step)

    def compiling(self) -> None:
        """seconds that all cores compile for a run, when the cache has only what the rows above left"""
        rows: list[tuple[str, str, list[str]]] = [
            ("a gas", "euler/explosion", []),
            ("the same at another degree", "euler/explosion", ["--set", "Scheme/Degree=4"]),
            ("a viscous gas in 3D", "euler/taylor_green_viscous", []),
            ("MHD", "mhd/orszag_tang", []),
            ("two ions", IONS, []),
        ]
        environment = {**os.environ, "CRKFR_CACHE": str(self.folder / "cache")}
        for label, case, options in rows:
            command, times = [runs.PROGRAM, str(runs.case_path(case)), "--check", *options], [time.perf_counter()]
            for _ in range(2):
                subprocess.run(command, env=environment, check=True, capture_output=True)
                times.append(time.perf_counter())
            report(label, (times[1] - times[0]) - (times[2] - times[1]), "s")

    def adaptation(self) -> None:
        """three levels against uniform meshes"""
        cases: dict[str, Settings] = {
            "euler/kelvin_helmholtz_adaptive": {"Time/End": 0.1},
            "euler/sedov": {"Mesh/Cells": "16, 16", "Adaptation/Levels": 3, "Time/End": 0.05},
        }
        for case, changes in cases.items():
            settings: Settings = {**changes, "Time/Local steps": "false"}
            summary = self.run(case, settings)
            n = round((summary["node_steps"] / summary["steps"] / 16) ** 0.5)
            uniform: Settings = {**settings, **square(n, summary["steps"]), "Adaptation/Levels": 0}
            self.ratio(f"time per node, {case}", self.cost(case, settings), self.cost(case, uniform))
        base: Settings = {**LIMITER, "Mesh/Cells": "16, 16", "Time/End": 1}
        pair: list[Settings] = [{**base, key: 3} for key in ("Adaptation/Levels", "Mesh/Halvings")]
        errors = [self.run(VORTEX, settings)["errors"]["rho"]["l2"] for settings in pair]
        report("vortex: L2 error over the fine mesh's", errors[0] / errors[1], f"{errors[0]:.3g} over {errors[1]:.3g}")
        adaptive, fine = (self.cost(VORTEX, settings, 1, "stepping_seconds") for settings in pair)
        self.ratio("vortex: wall time over the fine mesh's", adaptive, fine, "s")

    def thresholds(self) -> None:
        """adaptation with local steps over the uniform fine mesh, from one run each; this takes half an hour"""
        for name in adaptation_study.CASES:
            adaptation_study.measure(name, self.folder, report)

    def local_steps(self) -> None:
        """wall time of one step for all over local steps"""
        grading = "x - 0.94*sin(pi*x)/pi; y"
        graded: Settings = {**NO_LIMITER, "Mesh/Cells": "96, 48", "Mesh/Mapping": grading, "Time/End": 0.03}
        cases: dict[str, Settings] = {
            "euler/cylinder_viscous": {"Time/End": 8},
            "euler/naca": {"Time/End": 1},
            KELVIN_HELMHOLTZ: graded,
        }
        for case, settings in cases.items():
            pair: list[Settings] = [{**settings, "Time/Local steps": local} for local in ("false", "true")]
            plain, local = (self.run(case, choice)["node_steps"] for choice in pair)
            a, b = self.best(*(self.cost(case, choice, 1, "stepping_seconds") for choice in pair))
            label = "a graded box" if settings is graded else case
            report(label, a / b, f"{a:.3g} over {b:.3g} s; the count of steps promises {plain / local:.3g}")
            one, two = (self.cost(case, pair[1], ranks, "stepping_seconds") for ranks in (1, 2))
            self.ratio("  with local steps, one rank over two", one, two, "s")

    def methods(self) -> None:
        """RKFR at CFL 1.25 over cRKFR at 0.9, on the vortex"""
        for cells in (32, 64):
            pair = [
                {"Mesh/Cells": f"{cells}, {cells}", "Time/End": 4, "Scheme/Method": method, "Time/CFL": cfl}
                for method, cfl in (("rkfr", 1.25), ("crkfr", 0.9))
            ]
            baseline, compact = (self.run(VORTEX, settings, 2) for settings in pair)
            error = baseline["errors"]["rho"]["l2"] / compact["errors"]["rho"]["l2"]
            a, b = self.best(*(self.cost(VORTEX, settings, 1, "stepping_seconds") for settings in pair))
            # The error falls as h^4 and the time grows as h^-3.
            report(
                f"{cells}^2 cells: time to the same error",
                a / b * error**0.75,
                f"time {a / b:.3g}, error {error:.3g}",
            )
        for key in ("messages_sent", "bytes_sent"):
            report(
                key.replace("_", " ") + " on two ranks",
                baseline[key] / compact[key],
                f"{baseline[key]} over {compact[key]}",
            )

    def profile(self) -> None:
        """per cent of the time loop"""
        for case, steps in ((KELVIN_HELMHOLTZ, 200), (IONS, 35)):
            summary = self.run(case, {"Time/Maximum steps": steps})
            for phase in ("predictor", "corrector", "control"):
                report(f"{case}, {phase}", 100 * summary["seconds"][phase] / summary["stepping_seconds"])

    def peak(self) -> None:
        """per cent of the core's measured peak, on the Kelvin-Helmholtz case"""
        counted = flops.countable_program()
        command = [counted, str(runs.case_path(KELVIN_HELMHOLTZ)), "--output", str(self.folder), "--set"]
        short, long = (flops.count_flops([*command, f"Time/Maximum steps={n}"], self.folder) for n in (1, 3))
        per_node_step = (long - short) / (2 * 64 * 64 * 16)
        program = flops.build_peak_program(self.folder)
        ours, peak = self.best(self.cost(KELVIN_HELMHOLTZ, square(64, 60)), lambda: flops.peak_ns_per_flop(program))
        detail = f"{per_node_step / ours:.1f} of {1 / peak:.1f} GFlop/s"
        report(f"{per_node_step:.0f} operations per node and step", 100 * per_node_step / ours * peak, detail)

    def large(self) -> None:
        """memory without the libraries', and start-up, of 3D meshes on 1 to 8 ranks; this needs 6 GB"""
        large_meshes.measure(self.folder, report)
        large_meshes.measure_reader(self.folder, report)


PARTS = """fluxes features shocks systems viscosity turbulence bodies analysis formulas tracers axisymmetry steady
    scaling overheads compiling adaptation local_steps methods profile large peak""".split()
PARTS_ON_REQUEST = ["baseline", "kernels", "degrees", "errors", "single", "thresholds"]


def main() -> None:
    parser = argparse.ArgumentParser(prog="benchmark", description=__doc__)
    parser.add_argument(
        "other",
        nargs="?",
        metavar="PROGRAM",
        help="a program to alternate with. It is called as "
        "PROGRAM khi|ion-khi kg|ec|central CELLS_X CELLS_Y END_TIME "
        "MAXIMUM_BLENDING, and prints ns_per_node_step=NUMBER. For 'baseline', 'kernels', 'degrees', 'errors' and "
        "'shocks' it is another crkfr",
    )
    parser.add_argument("--parts", nargs="+", choices=[*PARTS, "all", *PARTS_ON_REQUEST], default=["fluxes"])
    parser.add_argument("--repeats", type=int, default=6, help="the runs of which the best counts")
    arguments = parser.parse_args()
    processor = re.search(r"model name\s*: (.*)", Path("/proc/cpuinfo").read_text())
    version = subprocess.check_output([runs.PROGRAM, "--version"], text=True).strip()
    print(f"{processor[1] if processor else os.uname().machine}, {version}")
    with tempfile.TemporaryDirectory() as folder:
        benchmark = Benchmark(Path(folder), arguments.repeats, arguments.other)
        for name in PARTS if "all" in arguments.parts else arguments.parts:
            part = getattr(benchmark, name)
            print(f"{name}: {part.__doc__}")
            part()


if __name__ == "__main__":
    main()
