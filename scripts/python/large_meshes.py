"""Memory per rank and start-up time for large 3D meshes, from a file and as a box with odd numbers of cells."""

import os
import subprocess
from pathlib import Path
from typing import Callable

import runs
from runs import Settings, Summary

CASE = runs.case_path("euler/taylor_green")
RANKS = (1, 2, 4, 8)
TINY = (3, 3, 3)
CELLS = ((27, 27, 27), (59, 59, 57))
GEOMETRY = """
Point(1) = {{0, 0, 0}};
Extrude {{1, 0, 0}} {{ Point{{1}}; Layers{{{0}}}; }}
Extrude {{0, 1, 0}} {{ Curve{{1}}; Layers{{{1}}}; Recombine; }}
Extrude {{{{0, 0, 1}}, {{0, 0, 1}}, {{0, 0, 0}}, Pi/4}} {{ Surface{{5}}; Layers{{{2}}}; Recombine; }}
Physical Surface("wall") = Surface{{:}};
Physical Volume("gas") = Volume{{:}};
"""


def twisted_block(cells: tuple[int, int, int], folder: Path) -> Settings:
    """No cell of it is a parallelepiped."""
    geometry = folder / "block.geo"
    geometry.write_text(GEOMETRY.format(*cells))
    subprocess.run(["gmsh", "-3", "-bin", str(geometry)], check=True, capture_output=True)
    no_box = {f"Mesh/{key}": "" for key in ("Lower corner", "Upper corner", "Cells", "Periodic")}
    return {**no_box, "Mesh/File": geometry.with_suffix(".msh"), "Boundary wall/Type": "wall"}


def odd_box(cells: tuple[int, int, int], folder: Path) -> Settings:
    return {"Mesh/Cells": ", ".join(map(str, cells))}


def take_a_step(mesh: Settings, ranks: int, folder: Path) -> Summary:
    """The ranks may outnumber the cores, so those that wait give way."""
    os.environ["OMPI_MCA_mpi_yield_when_idle"] = "1"
    return runs.run(CASE, {**mesh, "Output/VTU": "false", "Time/End": 1e-6}, folder / "run", ranks)


def measure(folder: Path, report: Callable[[str, float, str], None]) -> None:
    """The libraries' memory is that of the same run on 27 cells."""
    for label, make in (("file", twisted_block), ("box", odd_box)):
        libraries = {ranks: take_a_step(make(TINY, folder), ranks, folder)["final_memory_bytes"] for ranks in RANKS}
        for cells in CELLS:
            mesh, alone = make(cells, folder), 0.0
            for ranks in RANKS:
                summary = take_a_step(mesh, ranks, folder)
                held, peak = ((summary[f"{key}_memory_bytes"] - libraries[ranks]) / 1e6 for key in ("final", "peak"))
                alone = alone or held
                start = summary["seconds"]["set_up"]
                detail = f"{held / alone:.3f} of one rank's; peak {peak:.0f} MB; start-up {start:.1f} s"
                report(f"{label}, {summary['cells']} cells, {ranks} ranks: MB per rank", held, detail)


def measure_reader(folder: Path, report: Callable[[str, float, str], None]) -> None:
    """At degree 1 on many ranks the solution is small, so that reading the file sets the peak."""
    tiny, large = (
        take_a_step({**twisted_block(cells, folder), "Scheme/Degree": 1}, RANKS[-1], folder)
        for cells in (TINY, CELLS[-1])
    )
    need = large["peak_memory_bytes"] - tiny["peak_memory_bytes"]
    report("the reading rank's peak, in bytes per cell of the file", need / large["cells"], f"{need / 1e6:.0f} MB")
