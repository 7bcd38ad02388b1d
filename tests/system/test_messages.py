"""What a step hands to MPI, counted outside the program."""

import os
import re

import numpy as np
import pytest
from harness import PROGRAM, WARP_2D, box, flow

COUNTER = PROGRAM.parent / "tests/libmessage_counter.so"
SHOCK = {**box((8, 8)), **flow("euler", p="x^2 + y^2 < 0.2 ? 2 : 1"), "Time/End": 99, "Output/History interval": 1000}
HANGING = {"Adaptation/Levels": 1, "Adaptation/Region": "x - y", "Adaptation/Interval": 1000}


def per_step(run, settings):
    """The messages and the collective calls of each of two ranks. A shorter run takes out the start and the end."""
    counts = []
    for steps in (5, 905):
        environment = {**os.environ, "LD_PRELOAD": str(COUNTER)}
        result = run(None, {**settings, "Time/Maximum steps": steps}, 2, env=environment)
        assert result.summary["steps"] == steps and result.summary["rejected_steps"] == 0
        counts.append(np.array(re.findall(r"counted (\d+) messages and (\d+)", result.err), dtype=int).sum(axis=0))
    return list((counts[1] - counts[0]) / (2 * 900))


@pytest.mark.parametrize(
    "settings, exchanges",
    [
        (SHOCK, 1),
        ({**SHOCK, **HANGING, "Mesh/Mapping": WARP_2D, "Equations/Viscosity": 1e-3, "Source/E": "sin(t)"}, 1),
        ({**SHOCK, **flow("ions", p="x^2 + y^2 < 0.2 ? 2 : 1"), "Scheme/Tableau": "imex3"}, 1),
        ({**SHOCK, "Scheme/Method": "rkfr"}, 4),
    ],
    ids=["plain", "viscous", "stiff", "rkfr"],
)
def test_a_step_has_one_exchange_and_one_reduction(run, settings, exchanges):
    if "Initial condition/rho_1" in settings:
        settings = {key: value for key, value in settings.items() if not re.search(r"/(rho|p|v_.)$", key)}
    # As a run ends, it may look at whether local steps would pay, which takes up to twenty calls.
    assert per_step(run, settings) == pytest.approx([exchanges, 1], abs=20 / 900)
