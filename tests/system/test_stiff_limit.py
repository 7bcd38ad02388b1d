"""Jin and Xin's relaxation system. With a very stiff source it is u_t + u_x/2 = 0, though its waves run at ±2."""

import numpy as np
import pytest
from harness import NO_LIMITER, box, quick_only

TABLEAUX = ["imex2", "imex3"]


def relaxation(tableau, u, cells, time=1e-6):
    return {
        **box((cells,)),
        "Equations/System": "formulas",
        "System/Conserved": "u, w",
        "System/Flux": "u = w*n_x; w = 4*u*n_x",
        "System/Wave speed": "2*abs(n_x)",
        "Source/w": f"(u/2 - w)/{time}",
        "Source/Stiff": "true",
        "Scheme/Tableau": tableau,
        "Initial condition/u": u,
        "Initial condition/w": f"({u})/2",
        "Output/Maxima": "size = abs(u)",
    }


@pytest.mark.all_quick
@pytest.mark.parametrize("capturing", ["sharp", "first order"])
@pytest.mark.parametrize("tableau", TABLEAUX)
def test_a_square_pulse_drifts(run, tableau, capturing):
    settings = {**relaxation(tableau, "abs(x) < 0.5", 64), "Limiter/Shock capturing": capturing, "Time/End": 1}
    result = run(None, {**settings, "Output/Probes": "-0.5; -0.15; 0.15; 0.5; 0.85; -0.85"})
    assert result.last()["u"] == pytest.approx([0, 0, 1, 1, 1, 0], abs=0.02)
    assert result.history["size"].max() < 1.1


@pytest.mark.parametrize("time", [1e-2, 1e-8])
@pytest.mark.parametrize("tableau, degree", quick_only([("imex2", 1), ("imex3", 3)], TABLEAUX, range(1, 8)))
def test_no_mode_grows_at_the_default_step(run, tableau, degree, time):
    settings = {**relaxation(tableau, "sin(1000*x^2)", 12, time), **NO_LIMITER, "Scheme/Degree": degree}
    sizes = run(None, {**settings, "Time/End": 1e6, "Time/Maximum steps": 20000}).history["size"]
    # Modes that are hardly damped beat, so the largest value swings. A growth of 1e-4 a step would make a factor of 3.
    _, early, _, _, late = (part.max() for part in np.array_split(sizes, 5))
    assert late < 1.2 * early and late < 2
