"""Runs the program as a user would, and reads its results."""

import csv
import itertools
import json
import os
import re
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np
import pytest

ROOT = Path(__file__).resolve().parents[2]
sys.path.insert(0, str(ROOT / "python"))
DATA, REFERENCE = ROOT / "tests/data", ROOT / "tests/reference"
PROGRAM = Path(os.environ.get("CRKFR_PROGRAM", ROOT / "build/crkfr"))
# Open MPI removes its temporary folder as it ends, even while a test beside this one starts.
MPI_FOLDER = tempfile.TemporaryDirectory()
os.environ.update(
    CRKFR_CACHE=str(PROGRAM.parent / "tests/cache"),
    OMPI_MCA_orte_tmpdir_base=MPI_FOLDER.name,
    PRTE_MCA_prte_tmpdir_base=MPI_FOLDER.name,
    OMPI_ALLOW_RUN_AS_ROOT="1",
    OMPI_ALLOW_RUN_AS_ROOT_CONFIRM="1",
    OMPI_MCA_pml="ob1",
    OMPI_MCA_btl="self,vader",
    OMPI_MCA_mpi_yield_when_idle="1",
    OMPI_MCA_odls_base_sigkill_timeout="0",
)
MPIRUN = PROGRAM.with_name("launcher").read_text().splitlines()

NO_LIMITER = {"Limiter/Shock capturing": "first order", "Limiter/Maximum blending": 0, "Limiter/Positivity": "false"}
SHARP = {"Limiter/Shock capturing": "sharp"}
WARP_2D = "x + 0.07*sin(pi*x)*sin(pi*y); y - 0.06*sin(pi*x)*sin(2*pi*y) + 0.04*sin(pi*x)"
WARP_3D = "x + 0.05*sin(pi*y)*cos(pi*z); y + 0.05*sin(pi*x)*sin(pi*z); z + 0.04*sin(pi*(x + y))"
SYSTEMS = {
    "euler": {"Equations/System": "euler"},
    "mhd": {"Equations/System": "mhd"},
    "ions": {
        "Equations/System": "multi-ion mhd",
        "Equations/Gamma": "5/3, 1.4",
        "Equations/Charge to mass": "1, 0.5",
        "Equations/Electron pressure fraction": 0.2,
    },
    "shear": {"Equations/System": "shear shallow water"},
}


def long(*values):
    """Parameters of a test that only `scripts/test --all` runs."""
    return pytest.param(*values, marks=pytest.mark.long)


def quick_only(quick, *choices):
    """Every combination of the choices. All but the quick ones are long."""
    return [values if values in quick else long(*values) for values in itertools.product(*choices)]


def case(name):
    return ROOT / "parameters" / f"{name}.prm"


def code_when_cut_off(prm):
    """A run in time may end at any step, but a steady search has then found nothing."""
    return 3 if "set Steady = true" in prm.read_text() else 0


def box(cells, periodic=True):
    dim = len(cells)
    settings = {
        "Mesh/Lower corner": ", ".join(["-1"] * dim),
        "Mesh/Upper corner": ", ".join(["1"] * dim),
        "Mesh/Cells": ", ".join(map(str, cells)),
    }
    if periodic:
        return {**settings, "Mesh/Periodic": ", ".join("xyz"[:dim])}
    return {
        **settings,
        **{f"Boundary {side}/Type": "wall" for side in ("left", "right", "bottom", "top", "back", "front")[: 2 * dim]},
    }


def flow(system, rho="1", v=("0", "0"), p="1", B=("0.3", "-0.2", "0.1"), second_ion=0.8):
    """A state of any system, in the terms of a gas. The second ion's variables are a multiple of the first's."""
    gas = {"rho": rho, "p": p, **{f"v_{axis}": value for axis, value in zip("xyz", v)}}
    field = {f"B_{axis}": value for axis, value in zip("xyz", B)}
    state = {
        "euler": gas,
        "mhd": {**gas, **field},
        "ions": {
            **{
                f"{name}_{k}": f"{factor}*({value})"
                for name, value in gas.items()
                for k, factor in ((1, 1), (2, second_ion))
            },
            **field,
        },
        "shear": {
            "h": rho,
            "v_x": v[0],
            "v_y": v[1],
            "P_xx": f"({p})/({rho})",
            "P_yy": f"0.5*({p})/({rho})",
            "P_xy": f"0.1*({p})/({rho})",
        },
    }[system]
    return {**SYSTEMS[system], **{f"Initial condition/{name}": value for name, value in state.items()}}


def command(prm, settings=None, folder=None, ranks=1, options=(), program=PROGRAM):
    words = [
        *(MPIRUN + [ranks] if ranks > 1 else []),
        program,
        prm,
        *options,
        *(["--output", folder] if folder else []),
    ]
    for key, value in (settings or {}).items():
        words += ["--set", f"{key}={value}"]
    return [str(word) for word in words]


def table(path):
    with open(path, newline="") as file:
        names, *rows = csv.reader(file)
    return dict(zip(names, np.array([[float(cell or "nan") for cell in row] for row in rows]).T))


def difference(a, b):
    """The largest between two tables."""
    assert list(a) == list(b)
    assert all(a[name].shape == b[name].shape for name in a)
    return np.max([np.max(np.abs(a[name] - b[name])) for name in a])


class Result:
    def __init__(self, process, folder):
        self.code, self.out, self.err, self.folder = process.returncode, process.stdout, process.stderr, folder

    summary = property(lambda self: json.loads((self.folder / "summary.json").read_text()))
    history = property(lambda self: table(self.folder / "history.csv"))
    probes = property(lambda self: table(self.folder / "probes.csv"))

    def last(self, name="probes"):
        rows = table(self.folder / f"{name}.csv")
        return {column: values[rows["t"] == rows["t"][-1]] for column, values in rows.items()}

    def drift(self, names=None):
        """The largest change of the totals, relative to their size or to 1."""
        history = self.history
        totals = (
            [history[f"total_{name}"] for name in names]
            if names
            else [history[name] for name in history if name.startswith("total_")]
        )
        return np.max([np.ptp(total) / max(1, abs(total[0])) for total in totals])

    def largest_error(self):
        return np.max([norms["linf"] for norms in self.summary["errors"].values()])

    def says(self, *words):
        assert len(re.findall("(?m)^Error:", self.err)) == 1, self.err
        assert all(word in self.err for word in words), self.err


class Runner:
    def __init__(self, folder):
        self.folder, self.count = folder, itertools.count()

    def __call__(self, prm=None, settings=None, ranks=1, options=(), code=0, folder=None, program=PROGRAM, **popen):
        """Without a file, the settings are the whole case. Frames have no VTU files unless asked."""
        folder = folder or self.folder / f"run{next(self.count)}"
        words = command(prm or os.devnull, {"Output/VTU": "false", **(settings or {})}, folder, ranks, options, program)
        result = Result(
            subprocess.run(words, capture_output=True, text=True, errors="replace", timeout=1500, **popen), folder
        )
        assert code is None or result.code == code, result.out + result.err
        return result

    def orders(self, prm, settings, variable, n_meshes=2):
        result = self(prm, settings, options=["--convergence", n_meshes])
        return table(result.folder / "convergence.csv")[f"{variable}_l2_order"][1:]
