"""The directions in which a domain can carry a bulk velocity."""

import numpy as np
import pytest
from harness import box, flow

GAS = {**flow("euler", p="10"), "Time/End": 0.05}
WALLS = {f"Boundary {side}/Type": "wall" for side in ("bottom", "top")}
CHANNEL = {**box((4, 4)), **GAS, **WALLS, "Mesh/Periodic": "x"}
SLANTED = {**CHANNEL, "Mesh/Mapping": "x; y + 0.5*x + 0.1*sin(pi*x)"}
DUCT = {**CHANNEL, "Mesh/Periodic": "none", "Boundary left/Type": "state", "Boundary right/Type": "state"}
SECTOR = {
    **GAS,
    "Mesh/Lower corner": "1, 0, 0",
    "Mesh/Upper corner": "2, pi/2, 1",
    "Mesh/Cells": "1, 3, 2",
    "Mesh/Mapping": "x*cos(y); x*sin(y); z",
    "Mesh/Periodic": "y, z",
    "Boundary left/Type": "wall",
    "Boundary right/Type": "wall",
}


@pytest.mark.parametrize(
    "settings, velocity, words",
    [
        (CHANNEL, "0, 1", "(0, 1)"),
        (CHANNEL, "1, 0.01", "walls: 1, 0"),
        (SLANTED, "1, 0", "walls: 0.8, 0.4"),
        ({**box((2, 2), False), **GAS}, "1, 0", "(1, 0)"),
        ({**CHANNEL, "Boundary top/Type": "state"}, "1, 1", "(0, 1)"),
        (DUCT, "0, 1", "(0, 1)"),
        (SECTOR, "-1, 1, 1", "walls: 0, 0, 1"),
    ],
    ids=["across", "nearly along", "slanted", "closed", "open above", "duct", "sector"],
)
def test_a_velocity_through_walls_is_refused(run, settings, velocity, words):
    result = run(None, {**settings, "Turbulence/Bulk velocity": velocity}, 1 + (settings is SLANTED), ["--check"], 2)
    result.says("Bulk velocity", "cannot carry", words)


@pytest.mark.parametrize(
    "settings, velocity, ranks",
    [
        ({**SLANTED, "Adaptation/Levels": 1, "Adaptation/Region": "x"}, (0.4, 0.2), 3),
        ({**box((1, 3)), **GAS}, (0.3, -0.2), 1),
        (DUCT, (0.3, 0), 1),
        (SECTOR, (0, 0, 0.3), 1),
    ],
    ids=["slanted", "periodic", "duct", "sector"],
)
def test_a_velocity_along_a_passage_is_held(run, settings, velocity, ranks):
    history = run(None, {**settings, "Turbulence/Bulk velocity": ", ".join(map(str, velocity))}, ranks).history
    along = sum(history[f"total_m_{axis}"] * part for axis, part in zip("xyz", velocity)) / history["total_rho"]
    assert along == pytest.approx(np.dot(velocity, velocity), rel=1e-6)


def test_periodic_sides_with_a_wall_between_them_carry_nothing(run, tmp_path):
    # Two unit squares, whose outer sides are partners.
    points = "".join(f"{x} {y}\n" for x in range(4) for y in range(2))
    edges = {"left": ["0 1"], "right": ["6 7"], "walls": ["0 2", "1 3", "2 3", "4 5", "4 6", "5 7"]}
    markers = "".join(
        f"MARKER_TAG= {name}\nMARKER_ELEMS= {len(lines)}\n" + "".join(f"3 {line}\n" for line in lines)
        for name, lines in edges.items()
    )
    mesh = tmp_path / "blocked.su2"
    mesh.write_text(f"NDIME= 2\nNELEM= 2\n9 0 2 3 1\n9 4 6 7 5\nNPOIN= 8\n{points}NMARK= 3\n{markers}")
    sides = {"Boundary left/Type": "periodic", "Boundary left/Partner": "right", "Boundary walls/Type": "wall"}
    settings = {**GAS, **sides, "Mesh/File": mesh, "Turbulence/Bulk velocity": "1, 0"}
    run(None, settings, 2, ["--check"], 2).says("cannot carry")


def test_the_force_lets_the_gas_settle_across_the_channel(run):
    # Between slip walls, a uniform stream changes nothing across it.
    falling = {**CHANNEL, "Equations/Gravity": "0, -1", "Initial condition/v_x": 0.1, "Time/End": 0.3}
    free, held = run(None, falling).history, run(None, {**falling, "Turbulence/Bulk velocity": "0.1, 0"}).history
    assert free["total_m_y"][-1] < -0.1 and held["total_m_y"] == pytest.approx(free["total_m_y"], abs=1e-12)
