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


def test_an_explicit_tableau_suggests_imex(run):
    run(SLOW_DOWN, {"Definitions": "C = 0.40794e6", "Scheme/Tableau": "rk4"}, ranks=2, code=3).says("stiff", "imex")


@pytest.mark.parametrize(
    "tableau, rate", [("rk4", "186.84"), ("rk2", "350"), ("rk4", "200*min(1, 10*t)")], ids=["rk4", "rk2", "late"]
)
def test_a_source_just_beyond_stability_does_not_end_well(run, tableau, rate):
    """The flow would speed up until the step is at the limit, and never come to rest."""
    mesh = {**box([4, 4]), "Mesh/Lower corner": "0, 0", "Time/End": 2, "Scheme/Tableau": tableau}
    run(None, {**mesh, **flow("euler", v=("0.01", "0")), "Source/m_x": f"-{rate}*rho*v_x"}, code=3).says("stiff")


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


def test_with_an_imex_tableau_a_stiff_source_must_be_marked(run):
    run(None, {**DRAG, "Scheme/Tableau": "imex2"}, code=3).says("stiff", "Source/Stiff = true")


def test_newtons_failure_is_bounded(run):
    # This heating runs away within any step, so that no stage has a solution.
    settings = {**DRAG, "Source/m_x": 0, "Source/E": "t > 0 ? 1e30*p^2 : 0", "Source/Stiff": "true"}
    result = run(None, {**settings, "Scheme/Tableau": "imex2"}, code=3)
    result.says("Newton")
    assert 20 < result.summary["rejected_steps"] < 2000


def uniform_gas(tableau, rho="1", p="1", length="1"):
    return {
        **flow("euler", rho, p=p),
        "Equations/Gamma": "5/3",
        "Mesh/Lower corner": 0,
        "Mesh/Upper corner": length,
        "Mesh/Cells": 8,
        "Mesh/Periodic": "x",
        "Source/Stiff": "true",
        "Scheme/Tableau": tableau,
        "Time/Maximum steps": 300,
        "Output/Probes": f"0.3*{length}",
    }


def relaxation(tableau, units):
    return {
        **uniform_gas(tableau, "rho0", "p0", "L"),
        "Definitions": "rho0 = {}; p0 = {}; L = {}; c = sqrt(p0/rho0); tau = 1e-4*L/c".format(*units),
        "Source/rho": "-(rho^3/rho0^2 - rho0/8)/tau",
        "Source/m_x": "-rho*(v_x - c/10)*(1 + (v_x/c)^2)/tau",
        "Source/E": "-1.5*(p - p0/2)/tau",
        "Output/Fields": "a = rho/rho0; b = v_x/c; d = p/p0",
    }


UNITS = [(1, 1, 1), (1e-24, 1e-10, 1e18), (1e3, 1e11, 1e-6), (1e10, 1e-12, 1)]


@pytest.mark.parametrize("tableau", ["imex2", "imex3"])
def test_a_stiff_source_gives_the_same_in_any_units(run, tableau):
    for end, expected in (("5*tau", None), ("0.3*L/c", [0.5, 0.1, 0.5])):
        for units in UNITS:
            last = run(None, {**relaxation(tableau, units), "Time/End": end}).last()
            shares = [last[name][0] for name in "abd"]
            expected = expected or shares
            assert shares == pytest.approx(expected, rel=1e-8)


def test_the_warning_about_stiffness_is_the_same_in_any_units(run):
    explicit = {"Source/Stiff": "false", "Time/End": "L/c"}
    messages = [run(None, {**relaxation("rk4", units), **explicit}, code=3).err for units in UNITS]
    assert "times faster" in messages[0] and len(set(messages)) == 1


@pytest.mark.parametrize("tableau", ["imex2", "imex3"])
@pytest.mark.parametrize(
    "cooling",
    [
        "p > 0.1 ? (p - 0.1)/1e-5 : 0",
        "max(p - 0.1, 0)/5e-3",
        "p > 0.1 ? sqrt(p)/1e-3 : 0",
        "p > 0.1 ? 5 : 0",
        "p > 0.1 ? 1e3*p^-0.7 : 0",
    ],
)
def test_cooling_ends_at_its_floor(run, tableau, cooling):
    result = run(None, {**uniform_gas(tableau), "Source/E": f"-({cooling})", "Time/End": 0.5})
    assert result.summary["status"] == "finished" and result.summary["rejected_steps"] == 0
    assert result.last()["p"][0] == pytest.approx(0.1, rel=1e-7)


@pytest.mark.parametrize("tableau", ["imex2", "imex3"])
def test_a_flow_along_a_floor_does_not_stall(run, tableau):
    settings = {
        **uniform_gas(tableau),
        "Initial condition/v_x": "0.2*sin(2*pi*x)",
        "Source/E": "p > 0.1 ? -sqrt(p)/1e-3 : 0",
        "Time/End": 0.2,
        "Output/Maxima": "p",
    }
    result = run(None, settings)
    assert result.summary["status"] == "finished" and result.summary["rejected_steps"] == 0
    assert result.history["max_p"][-1] == pytest.approx(0.1, rel=0.01)


def test_a_switch_in_one_variable_does_not_hold_up_another(run):
    sources = {"Source/E": "p > 0.1 ? -100 : 1", "Source/m_y": "-1e6*rho*(v_y - 0.01*t)", "Time/End": 0.5}
    last = run(None, {**uniform_gas("imex3"), **sources}).last()
    assert [last["p"][0], last["v_y"][0]] == pytest.approx([0.1, 0.005], rel=1e-5)


def test_coulomb_friction_stops_the_gas(run):
    settings = {**DRAG, "Source/m_x": "-1e9*sign(v_x)", "Source/Stiff": "true", "Scheme/Tableau": "imex2"}
    assert abs(run(None, settings).last()["v_x"][0]) < 1e-8
