"""polar.py COORDINATES ANGLE...: the lift and drag of an aerofoil at Re = 6e6 and Mach 0.15."""

import subprocess
import sys
from pathlib import Path

import numpy as np

import crkfr

cases = Path(__file__).resolve().parents[2] / "parameters" / "euler"
xs, ys = np.loadtxt(sys.argv[1], skiprows=1).T
outline = f"xs[] = {{{', '.join(map(str, xs))}}};\nys[] = {{{', '.join(map(str, ys))}}};\n"
Path("outline.geo").write_text(outline)
subprocess.run(["gmsh", "-2", "outline.geo", cases / "meshes" / "aerofoil.geo", "-o", "aerofoil.msh"], check=True)

settings: dict[str, object] = {"Mesh/File": Path("aerofoil.msh").resolve(), "Checkpoint/Interval": 1000}
for degrees in map(float, sys.argv[2:]):
    settings["Definitions"] = f"mach = 0.15; angle = {degrees}*pi/180; p0 = 1/(1.4*mach^2)"
    results = crkfr.run(cases / "turbulent_naca.prm", settings, ranks=2)
    settings["Initial condition/From"] = results.folder.resolve()
    print(degrees, *(f"{name} = {results.forces[name][-1]:.5f}" for name in ("C_L", "C_D", "C_M")))
