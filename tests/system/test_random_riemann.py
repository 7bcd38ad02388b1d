"""Seeded Riemann problems with ratios up to 1e6, on the default scheme and limiters."""

import random

import pytest
from harness import box, flow

STEPS = 200


def random_case(system, dim, seed):
    """Two states in 1D and four in 2D, with the jumps on faces for the odd seeds."""
    generator = random.Random(f"{system} {dim} {seed}")
    jump = 0 if seed % 2 else generator.uniform(0.01, 0.09)
    states = []
    for _ in range(2 * dim):
        rho, p = (10 ** generator.uniform(-3, 3) for _ in range(2))
        velocity = [generator.uniform(-3, 3) * (p / rho) ** 0.5 for _ in range(2)]
        states.append([rho, p, *velocity, *(generator.uniform(-2, 2) * p**0.5 for _ in range(2))])

    def by_place(values):
        pairs = [f"(x < {jump} ? {a} : {b})" for a, b in zip(values[::2], values[1::2])]
        return pairs[0] if dim == 1 else f"(y < {jump} ? {pairs[0]} : {pairs[1]})"

    rho, p, v_x, v_y, B_y, B_z = (by_place(values) for values in zip(*states))
    uniform = [generator.uniform(-2, 2) * min(state[1] for state in states) ** 0.5 for _ in range(2)]
    field = (uniform[0], B_y if dim == 1 else uniform[1], B_z)
    mesh = box([20] if dim == 1 else [8, 8], False)
    return {**mesh, **flow(system, rho, (v_x, v_y), p, field), "Scheme/Degree": 1 + seed % 5}


@pytest.mark.parametrize("seed", range(50))
@pytest.mark.parametrize("dim", [1, 2])
@pytest.mark.parametrize("system", ["euler", "mhd"])
def test_it_ends_admissible_and_seldom_repeats_a_step(run, system, dim, seed):
    settings = {**random_case(system, dim, seed), "Time/End": 1e9, "Time/Maximum steps": STEPS}
    result = run(None, settings)
    assert result.summary["steps"] == STEPS
    assert result.history["min_rho"].min() > 0 and result.history["min_p"].min() > 0
    if (repeated := result.summary["rejected_steps"]) > 0.01 * STEPS:
        assert repeated <= run(None, {**settings, "Limiter/Shock capturing": "first order"}).summary["rejected_steps"]
