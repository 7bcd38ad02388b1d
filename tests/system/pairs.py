"""Sets of features that together hold every allowed pair, and a tiny case for any such set."""

import itertools
import random
import re
import tempfile
from pathlib import Path

import numpy as np
from harness import ROOT
from meshes import SIDES

ROWS = [row.split("|")[1:4] for row in re.findall(r"(?m)^\| (?!feature ).*", (ROOT / "doc/features.md").read_text())]
ROWS = [[cell.strip() for cell in row] for row in ROWS]
NAMES = list(dict.fromkeys(row[0] for row in ROWS))
LACKING = {name: lacking.split(", ") for name, _, lacking in ROWS[: len(NAMES)]}
REFUSED = {frozenset(row[:2]) for row in ROWS[len(NAMES) :]}
SYSTEMS = [
    "euler",
    "mhd",
    "multi-ion mhd",
    "shear shallow water",
    "gas mixture",
    "two phases",
    "real gas",
    "shallow water",
    "formulas",
]
# They are choices of one key.
MODELS = {"spalart allmaras", "eddy viscosity"}
WALLS = ["wall", "no slip", "wall model"]
# What a feature needs in order to do anything. A sponge makes the steady state unique.
BRINGS = {
    "no slip": "viscosity",
    "wall model": "viscosity",
    "spalart allmaras": "viscosity",
    "profiles": "averages",
    "formulas in t": "source",
    "steady": "sponge",
    "local steps": "curved cells",
}
FOLDER = tempfile.TemporaryDirectory()
# Two forms of a gas with R = 1 and gamma = 1.4, which are in balance at 4 : 1.
ISOMERS = """
elements: [{symbol: Q, atomic-weight: 8314.46261815324}]
phases: [{name: gas, thermo: ideal-gas, elements: [Q], species: [A, B], kinetics: gas}]
species:
  - {name: A, composition: {Q: 1}, thermo: &thermo {model: constant-cp, T0: 1, h0: 29100.61916353634,
                                                    cp0: 29100.61916353634}}
  - {name: B, composition: {Q: 1}, thermo: *thermo}
reactions:
  - {equation: A => B, rate-constant: {A: %r, b: 0, Ea: 0}}
  - {equation: B => A, rate-constant: {A: %r, b: 0, Ea: 0}}
"""


def completed(features):
    return {*features, *(BRINGS[name] for name in features if name in BRINGS)}


def is_allowed(system, features):
    features = completed(features)
    return (
        not any(system in LACKING[name] for name in features)
        and not any(pair <= features for pair in REFUSED)
        and len(features & {"axis", *WALLS}) <= 2
        and len(features & {"far field", "outflow", "inlets and outlets", "synthetic eddies"})
        <= 2 + ("far field" not in features)
        and not MODELS <= features
    )


def pairs_in(system, features):
    return {frozenset(pair) for pair in itertools.combinations([system, *completed(features)], 2)}


def covering_sets(seed=1):
    """Greedily, with the first systems first: they take least time to compile."""
    generator, sets, done = random.Random(seed), [], set()
    for system in SYSTEMS:
        for start in itertools.combinations_with_replacement(NAMES, 2):
            if not is_allowed(system, start) or pairs_in(system, start) <= done:
                continue
            features = completed(start)
            for name in generator.sample(NAMES, len(NAMES)):
                more = completed({*features, name})
                if is_allowed(system, more) and pairs_in(system, more) - pairs_in(system, features) - done:
                    features = more
            done |= pairs_in(system, features)
            sets.append((system, sorted(features)))
    return sets


def with_each_feature(sets):
    """A few of them that have all their features between them."""
    chosen, left = [], {name for _, features in sets for name in features}
    while left:
        chosen.append(max(sets, key=lambda entry: len(left & set(entry[1]))))
        left -= set(chosen[-1][1])
    return chosen


class Case:
    """A stream along X with a bump in it, in 0 < X < 2 and 0 < Y, Z < 1. The program sees it turned and scaled."""

    SPEED = 0.25
    PROBES = [(0.83, 0.41, 0.3), (1.61, 0.87, 0.6), (0.12, 0.07, 0.9)]

    def __init__(self, system, features, bump=1, turned=False, units=(1, 1, 1)):
        self.system, self.on, self.bump = system, set(features), bump
        self.dim = 3 if "three dimensions" in self.on else 2
        self.length, self.speed, self.density = units
        # For each of X, Y and Z: the program's axis, and the sign.
        self.axes = [(0, 1), (1, 1), (2, 1)]
        if turned:
            self.axes = [(0, -1), (1, 1), (2, -1)] if "axis" in self.on else [(1, 1), (0, -1), (2, 1)]
        self.is_open = bool(self.on & {"outflow", "inlets and outlets", "synthetic eddies", "far field"})

    def in_order(self, entries):
        return [entry for _, entry in sorted(zip(self.axes, entries[: self.dim]))]

    def vector(self, entries, unit, separator=", "):
        return separator.join(self.in_order([f"{sign}*{unit}*({e})" for (_, sign), e in zip(self.axes, entries)]))

    def component(self, name, d, value, suffix=""):
        axis, sign = self.axes[d]
        return {f"{name}_{'xyz'[axis]}{suffix}": f"{sign}*({value})"}

    def side(self, d, end):
        axis, sign = self.axes[d]
        return f"Boundary {SIDES[2 * axis + (end if sign > 0 else 1 - end)]}"

    def species(self):
        return "AB" if "reactions" in self.on else "12"

    def mechanism(self):
        rate = self.speed / self.length
        path = Path(FOLDER.name) / f"{rate}.yaml"
        path.write_text(ISOMERS % (rate, 4 * rate))
        return path

    def state(self, bump):
        rho, p = f"D*(1 + 0.3*{bump})", f"D*V^2*(1 + 0.5*{bump})"
        along, field = f"V*{self.SPEED}", self.component("B", 0, "0.3*sqrt(D)*V")
        gas = {**self.component("v", 0, along), **self.component("v", 1, f"0.1*V*{bump}*Y*(1 - Y)")}
        if "axis" in self.on:
            gas.update(self.component("v", 2, f"0.2*V*{bump}*Y"))
        if "tracers" in self.on:
            gas["dye"] = f"0.9*{bump}"
        if "spalart allmaras" in self.on:
            gas["nu_tilde"] = f"0.02*V*L*{bump}"
        ions = {f"{name}_{k}": value for k in (1, 2) for name, value in {**gas, "rho": rho, "p": p}.items()}
        first, second = self.species()
        return {
            "euler": {**gas, "rho": rho, "p": p},
            "real gas": {**gas, "rho": rho, "p": p},
            "mhd": {**gas, "rho": rho, "p": p, **field},
            "multi-ion mhd": {**ions, "rho_2": "0.5*D", **field},
            "shear shallow water": {**gas, "h": rho, "P_xx": "0.1*V^2", "P_yy": "0.1*V^2"},
            "shallow water": {**gas, "h": rho},
            "gas mixture": {**gas, f"rho_{first}": "0.8*D", f"rho_{second}": f"D*(0.2 + 0.3*{bump})", "p": p},
            "two phases": {**gas, "rho_1": "3*D", "rho_2": "D", "phi": f"0.2 + 0.3*{bump}", "p": p},
            "formulas": {"u": f"V*(1 + 0.3*{bump})"},
        }[self.system]

    def equations(self):
        moves = "formulas in t" in self.on and not self.on & {"rkfr", "entropy guard"}
        along = "(a_x*n_x + a_y*n_y)"
        return {
            "multi-ion mhd": {"Equations/Gamma": "5/3, 1.4", "Equations/Charge to mass": "1/L/sqrt(D), 0.5/L/sqrt(D)"},
            "shear shallow water": {"Equations/Gravitational acceleration": "V^2/D"},
            "shallow water": {
                "Equations/Gravitational acceleration": "V^2/D",
                "Given/b": "0" if "equilibrium" in self.on else "0.2*D*bump" + moves * "*cos(5*s)",
            },
            "gas mixture": (
                {} if "reactions" in self.on else {"Equations/Gamma": "1.4, 5/3", "Equations/Gas constants": "1, 2"}
            ),
            "real gas": {"Equations/Pressure": "rho*T", "Equations/Internal energy": "2*T + T^2/(4*V^2)"},
            "two phases": {"Equations/Gamma": "2, 1.4", "Equations/Stiffness": "D*V^2, 0"},
            "formulas": {
                "System/Conserved": "u",
                "System/Flux": f"u = u^2/2*{along}",
                "System/Wave speed": f"abs(u*{along})",
                "System/Diffusive flux": "u = 2e-3*V*L*dot(grad(u), n)",
            },
        }.get(self.system, {})

    def definitions(self):
        axis, sign = self.axes[0]
        places = [f"{name} = {sign}*{'xyz'[axis]}/L" for name, (axis, sign) in zip("XYZ", self.axes)]
        units = [f"L = {self.length}", f"V = {self.speed}", f"D = {self.density}"]
        direction = [f"a_{name} = {sign * (axis == d)}" for d, name in enumerate("xy")]
        bump = f"bump = {self.bump}*exp(-8*((X - 0.9)^2 + (Y - 0.45)^2))*(1 + 0.1*sin(2*pi*Z + 1))/1.1"
        return "; ".join([*units, *direction, *places, "s = t*V/L", bump])

    def mesh(self):
        ends = self.in_order([sorted([0, sign * size * self.length]) for (_, sign), size in zip(self.axes, (2, 1, 1))])
        is_closed = [not self.is_open, not self.on & {"axis", *WALLS}, True]
        periodic = [name for name, closed in zip("xyz", self.in_order(is_closed)) if closed]
        settings = {
            "Mesh/Lower corner": ", ".join(str(end[0]) for end in ends),
            "Mesh/Upper corner": ", ".join(str(end[1]) for end in ends),
            "Mesh/Cells": ", ".join(self.in_order(["6", "3"] if self.dim == 2 else ["4", "2", "1"])),
            "Mesh/Periodic": ", ".join(periodic) or "none",
        }
        if "curved cells" in self.on:
            grading = 0.05 if "local steps" not in self.on else 0.28 if self.dim == 2 else 0.24
            bend = 0 if "profiles" in self.on else 0.04
            moved = [f"X - {grading}*sin(pi*X)", f"Y + {bend}*sin(pi*X)*sin(pi*Y) + 0.02*sin(2*pi*Y)", "Z"]
            settings["Mesh/Mapping"] = self.vector(moved, "L", "; ")
        return settings

    def boundaries(self):
        walls = [name for name in WALLS if name in self.on] or ["wall"] * ("axis" in self.on)
        sliding = self.component("v", 0, f"V*{self.SPEED}")
        sides = {
            self.side(1, end): {"Type": kind, **(sliding if kind != "wall" else {})}
            for end, kind in zip([1] if "axis" in self.on else [1, 0], walls * 2)
        }
        if self.is_open:
            sides.update({self.side(0, 0): self.inflow(), self.side(0, 1): self.exit()})
        return {f"{side}/{key}": value for side, keys in sides.items() for key, value in keys.items()}

    def stream(self):
        """Without the bump's tail, which an equilibrium would not suit."""
        return {"Type": "state", **self.state(0)}

    def reservoir(self):
        """The stream's total temperature and pressure."""
        head = self.SPEED**2 / 2
        if self.system == "real gas":
            heated = np.sqrt(49 + 4 * head) - 6
            return heated, heated**3 * np.exp((heated - 1) / 2)
        R, c_p = (1.2, 3.8) if self.system == "gas mixture" and "reactions" not in self.on else (1, 3.5)
        return 1 / R + head / c_p, (1 + R * head / c_p) ** (c_p / R)

    def inflow(self):
        temperature, pressure = self.reservoir()
        keys = self.stream()
        if {"far field", "outflow"} <= self.on:
            keys["Type"] = "far field"
        if "inlets and outlets" in self.on:
            keys = {"Type": "total inlet", "Total pressure": f"D*V^2*{pressure}"}
            if "synthetic eddies" in self.on:
                keys = {"Type": "mass flow inlet", "Mass flow": f"D*V*L^{self.dim - 1}*{self.SPEED}"}
            keys["Total temperature"] = f"V^2*{temperature}"
            if self.system == "gas mixture":
                keys.update({f"Y_{name}": share for name, share in zip(self.species(), (0.8, 0.2))})
            keys.update({"nu_tilde": 0} if "spalart allmaras" in self.on else {})
        if "synthetic eddies" in self.on:
            keys.update({"Eddy stresses": "1e-4*V^2, 1e-4*V^2, 1e-4*V^2, 0, 0, 0", "Eddy length": "3*L"})
        return keys

    def exit(self):
        if "outflow" in self.on:
            return {"Type": "outflow"}
        if "far field" in self.on:
            return {**self.stream(), "Type": "far field"}
        return {"Type": "pressure outlet", "p": "D*V^2"} if "inlets and outlets" in self.on else self.stream()

    def source(self):
        """It vanishes in the stream."""
        rate = "V/L*(1 + 0.5*sin(5*s))" if "formulas in t" in self.on else "V/L"
        if self.system == "formulas":
            return {"Source/u": f"{rate}*(V - u)"}
        suffix, (axis, sign) = "_1" if self.system == "multi-ion mhd" else "", self.axes[0]
        along = "xyz"[axis] + suffix
        return {f"Source/m_{along}": f"{rate}*D*({sign}*V*{self.SPEED} - v_{along})"}

    def of_features(self):
        front = "0.7" if "steady" in self.on else "0.7 + 2*s"
        band = f"0.21 - abs(X - ({front}))"
        return {
            "axis": {"Mesh/Axisymmetric": "true"},
            "adaptation": {"Adaptation/Levels": 1, "Adaptation/Region": band, "Adaptation/Interval": 4},
            "local steps": {"Time/Local steps": "true"},
            "steady": {"Time/Steady": "true"},
            "rkfr": {"Scheme/Method": "rkfr"},
            "imex": {"Scheme/Tableau": "imex3", **({"Source/Stiff": "true"} if "source" in self.on else {})},
            "other flux": {"Scheme/Volume flux": "central"},
            "entropy guard": {"Scheme/Entropy guard": "true"},
            "first order": {"Limiter/Shock capturing": "first order"},
            "viscosity": {"Equations/Viscosity": "2e-3*D*V*L" + ("*(T/V^2)^0.7" if self.system == "euler" else "")},
            "reactions": {"Equations/Mechanism": self.mechanism()},
            "tracers": {"Equations/Tracers": "dye"},
            "spalart allmaras": {"Turbulence/Model": "spalart allmaras"},
            "eddy viscosity": {"Turbulence/Model": "vreman"},
            "bulk velocity": {"Turbulence/Bulk velocity": self.vector([self.SPEED, 0, 0], "V")},
            "source": self.source(),
            "sponge": {"Sponge/Strength": "V/L*(2 + sin(pi*X))"},
            "equilibrium": {f"Equilibrium/{name}": value for name, value in self.state(0).items()},
            "averages": {"Output/Averages": self.scalars()[0]},
            "profiles": {"Output/Average along": "xyz"[self.axes[0][0]]},
            # These are in the mesh, the boundaries and the program.
            **dict.fromkeys(["three dimensions", "curved cells", "single precision", "formulas in t", *WALLS], {}),
            **dict.fromkeys(["outflow", "inlets and outlets", "far field", "synthetic eddies"], {}),
        }

    def settings(self):
        features = self.of_features()
        return {
            "Definitions": self.definitions(),
            "Equations/System": self.system,
            **self.equations(),
            **self.mesh(),
            **self.boundaries(),
            **{f"Initial condition/{name}": value for name, value in self.state("bump").items()},
            **{key: value for name in sorted(self.on) for key, value in features[name].items()},
            "Scheme/Degree": 5 - self.dim,
            "Time/End": "0.3*L/V",
            "Checkpoint/Interval": "1e3*L/V",
            "Output/Probes": "; ".join(self.vector(point, "L") for point in self.PROBES),
        }

    def scalars(self):
        return [name for name in self.state(0) if name[:2] not in ("v_", "B_", "P_")]

    def findings(self, result):
        """At the probes, in the case's own frame and units."""
        last, suffix = result.last(), "_1" if self.system == "multi-ion mhd" else ""
        units = {"rho": self.density, "h": self.density, "p": self.density * self.speed**2, "u": self.speed}
        units["nu"] = self.speed * self.length
        values = [last[name] / units.get(name.split("_")[0], 1) for name in self.scalars()]
        for axis, sign in self.axes:
            values.append(sign * last.get(f"v_{'xyz'[axis]}{suffix}", np.zeros(len(self.PROBES))) / self.speed)
        return np.array(values)
