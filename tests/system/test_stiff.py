import numpy as np
import pytest
from harness import box, case, flow

SLOW_DOWN = case("multi_ion/slow_down")
RHO = np.array([0.1, 1])


def slow_down_by_ode(end=0.1, steps=4000):
    """Velocities and temperatures of the two ions, from their own equations by small Runge-Kutta steps."""

    def rate(y):
        v, T = y
        drift = v[::-1] - v
        nu = 0.40794 * RHO[::-1] * (T.mean() * (1 + (2 / (9 * np.pi)) ** (1 / 3) * drift**2 / T.sum())) ** -1.5
        return np.array([nu * drift, nu * (3 * (T[::-1] - T) + drift**2) / 3])

    y, dt = np.array([[0.65509, 0], [4.01705e-3, 4.01705e-3]]), end / steps
    for _ in range(steps):
        k1 = rate(y)
        k2 = rate(y + dt / 2 * k1)
        k3 = rate(y + dt / 2 * k2)
        y = y + dt / 6 * (k1 + 2 * k2 + 2 * k3 + rate(y + dt * k3))
    return y


def state_of(result):
    last = result.last()
    return np.array([[last[f"v_x_{k}"][0] for k in (1, 2)], [last[f"p_{k}"][0] / last[f"rho_{k}"][0] for k in (1, 2)]])


def assert_conserves(result, tolerance=1e-13):
    history = result.history
    for name in ("m_x", "E"):
        total = history[f"total_{name}_1"] + history[f"total_{name}_2"]
        assert np.ptp(total) < tolerance * total[0]


@pytest.mark.parametrize("tableau, order", [("imex2", 2), ("imex3", 3)])
def test_the_slow_down_converges_at_the_order_of_the_tableau(run, tableau, order):
    # The frames set the steps.
    results = [
        run(SLOW_DOWN, {"Scheme/Tableau": tableau, "Mesh/Cells": 1, "Output/Interval": 0.1 / steps})
        for steps in (80, 160)
    ]
    exact = slow_down_by_ode()
    coarse, fine = (np.abs(state_of(result) - exact).max() for result in results)
    assert np.log2(coarse / fine) == pytest.approx(order, abs=0.2)
    assert_conserves(results[1])


@pytest.mark.parametrize("tableau", ["imex2", "imex3"])
def test_very_stiff_collisions_reach_equilibrium_at_the_cfl_step(run, tableau):
    settings = {"Scheme/Tableau": tableau, "Output/Interval": 0}
    result = run(SLOW_DOWN, {**settings, "Definitions": "C = 0.40794e6"}, ranks=2)
    assert result.summary["rejected_steps"] == 0 and result.summary["face_exchanges"] == result.summary["steps"]
    assert result.history["dt"][1] == run(SLOW_DOWN, settings).history["dt"][1]
    v = 0.065509 / 1.1
    T = 4.01705e-3 + (0.1 * 0.65509**2 - 1.1 * v**2) / (3 * 1.1)
    assert state_of(result) == pytest.approx(np.array([[v, v], [T, T]]), rel=1e-9)
    assert_conserves(result, 1e-12)


@pytest.mark.parametrize("tableau", ["imex2", "imex3"])
def test_a_very_fast_gyration_is_stable(run, tableau):
    settings = {
        **box([4, 4]),
        **flow("ions", "1 + 0.1*sin(pi*x)", ("0.3", "0.2*sin(pi*x)")),
        "Equations/Charge to mass": "1e6, 5e5",
        "Scheme/Tableau": tableau,
        "Time/End": 1,
    }
    result = run(None, settings)
    assert result.summary["rejected_steps"] == 0
    assert result.history["kinetic_energy"].max() < 1.2 * result.history["kinetic_energy"][0]
    run(None, {**settings, "Scheme/Tableau": "rk4"}, code=3).says("stiff", "imex")


def test_ions_gyrate_as_positive_charges_do_in_the_reversed_field(run):
    # The Lorentz force r_k (v_k - V) x B turns the drift w = v_1 - v_2 by dw/dt = (r_1 chi_2 + r_2 chi_1) w x B.
    # The system's source has the opposite sign, so the manual says to give -B.
    r, rho, B_z = np.array([1, 0.5]), np.array([1, 0.8]), 2
    chi = r * rho / (r @ rho)
    angle = (r @ chi[::-1]) * B_z
    settings = {
        **box([2, 2]),
        **flow("ions", B=("0", "0", -B_z)),
        "Initial condition/v_x_1": 0.1,
        "Time/End": 1,
        "Output/Probes": "0.3, 0.3",
    }
    last = run(None, settings).last()
    drift = [last[f"v_{axis}_1"][0] - last[f"v_{axis}_2"][0] for axis in "xy"]
    assert drift == pytest.approx([0.1 * np.cos(angle), -0.1 * np.sin(angle)], abs=1e-6)


def test_an_explicit_tableau_suggests_imex(run):
    run(SLOW_DOWN, {"Definitions": "C = 0.40794e6", "Scheme/Tableau": "rk4"}, ranks=2, code=3).says("stiff", "imex")


DRAG = {
    **box([2, 2]),
    **flow("euler", v=("1", "0")),
    "Source/m_x": "-1e8*rho*(v_x - sin(t))",
    "Time/End": 0.5,
    "Output/Probes": "0.3, 0.3",
}


def test_a_formula_source_may_be_stiff(run):
    result = run(None, {**DRAG, "Source/Stiff": "true", "Scheme/Tableau": "imex3"})
    assert result.summary["rejected_steps"] == 0
    assert result.last()["v_x"][0] == pytest.approx(np.sin(0.5), abs=1e-7)
    run(None, DRAG, code=3).says("imex", "Source/Stiff")


def test_newtons_failure_is_bounded(run):
    # With Coulomb friction, a stage that would stop the gas has no solution.
    settings = {**DRAG, "Source/m_x": "-1e9*sign(v_x)", "Source/Stiff": "true", "Scheme/Tableau": "imex2"}
    result = run(None, settings, code=3)
    result.says("Newton")
    assert 20 < result.summary["rejected_steps"] < 2000
