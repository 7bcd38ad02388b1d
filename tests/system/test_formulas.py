"""Systems as formulas: the shipped ones against exact solutions, and the features that they must share."""

import numpy as np
import pytest
from harness import WARP_2D, box, case, difference, flow

import crkfr


@pytest.mark.parametrize(
    "mesh, ranks",
    [({}, 1), ({"Mesh/Mapping": WARP_2D, "Adaptation/Levels": 1, "Adaptation/Region": "x + y"}, 3)],
    ids=["box", "curved and hanging"],
)
def test_euler_from_formulas_is_the_built_in_one(run, mesh, ranks):
    state = flow("euler", "1 + 0.3*sin(pi*x)", ("0.3", "0.2*cos(pi*x)"), "x^2 + y^2 < 0.2 ? 3 : 1")
    settings = {**box((7, 6), False), **state, **mesh, "Limiter/Shock capturing": "first order", "Time/End": 0.1}
    settings["Mesh/Periodic"] = "none"
    settings["Output/Probes"] = "0.1, 0.2; -0.55, 0.3; 0.9, -0.9"
    own = run(case("formulas/euler"), {**settings, "Equations/System": "formulas"}, ranks)
    built_in = run(None, settings)
    assert difference(own.last(), built_in.last()) < 1e-12 and own.history["max_alpha"].max() > 0.1
    assert own.history["entropy"] == pytest.approx(built_in.history["entropy"], rel=1e-12)
    assert "conserves the entropy" in own.out and own.err == ""


@pytest.mark.long
@pytest.mark.parametrize(
    "name, cells, variable",
    [
        ("varying_advection", "16", "u"),
        ("maxwell", "8, 8", "E_z"),
        ("ten_moments", "16, 16", "rho"),
        ("baer_nunziato", "24", "r1"),
    ],
)
def test_a_smooth_case_converges_at_its_order(run, name, cells, variable):
    assert run.orders(case(f"formulas/{name}"), {"Mesh/Cells": cells, "Time/End": 0.3}, variable)[0] > 3.7


@pytest.mark.long
@pytest.mark.parametrize("scheme", ["sharp", "first order"])
def test_baer_and_nunziatos_drifting_jump_disturbs_nothing(run, scheme):
    off = "off = abs(p1 - 1) + abs(p2 - 1) + abs(v1_x - 1) + abs(v2_x - 1)"
    jump = {"Definitions/s": "abs(x) < 0.4 ? 1 : -1", "Initial condition/Exact": "false", "Output/Maxima": off}
    history = run(case("formulas/baer_nunziato"), {**jump, "Limiter/Shock capturing": scheme}).history
    assert history["off"].max() < 1e-10 and history["max_alpha"].max() > 0.1


def test_burgers_shock_is_where_the_characteristics_put_it(run):
    line = run(case("formulas/burgers")).last("line")
    # In the frame of the mean flow the shock stands at x = 1, and u is odd.
    x, feet = (line["x"] - 0.35 + 1) % 2 - 1, np.linspace(0, 1, 100001)
    reached = feet + 0.7 * np.sin(np.pi * feet)
    before = feet < feet[np.argmax(reached > 1)]
    exact = 0.5 + np.sign(x) * np.interp(np.abs(x), reached[before], np.sin(np.pi * feet[before]))
    assert np.mean(np.abs(line["u"] - exact)) < 5e-3 and np.abs(line["u"] - exact)[np.abs(x) < 0.9].max() < 1e-4


def test_a_shock_runs_into_a_variable_that_is_exactly_zero(run):
    ends = {"Mesh/Periodic": "none", "Boundary left/Type": "state", "Boundary left/u": 1}
    settings = {**ends, "Boundary right/Type": "outflow", "Initial condition/u": 0, "Time/End": 2}
    line = run(case("formulas/burgers"), settings).last("line")
    assert np.mean(np.abs(line["u"] - (line["x"] < 0))) < 5e-3


@pytest.mark.long
def test_sound_is_reflected_and_passed_on_by_the_impedances(run):
    def error(cells):
        line = run(case("formulas/acoustics"), {"Mesh/Cells": cells}).last("line")
        x = line["x"]
        exact = np.where(x < 0, 0.5 * np.exp(-200 * (x + 0.5) ** 2), 1.5 * np.exp(-200 * (2 * x - 0.5) ** 2))
        return np.abs(line["p"] - exact).max()

    assert error(200) < min(error(100) / 2**3.5, 1e-3)


@pytest.mark.long
def test_the_isothermal_tube_has_its_exact_solution(run):
    middle = np.linspace(0.1, 1, 900001)
    # Behind the fan v = -ln(rho), and behind the shock v = (rho - 0.1)/sqrt(0.1 rho).
    rho = middle[np.argmin(np.abs(np.log(middle) + (middle - 0.1) / np.sqrt(0.1 * middle)))]

    def error(cells):
        line = run(case("formulas/isothermal"), {"Mesh/Cells": cells}).last("line")
        speeds = line["x"] / 0.4
        exact = np.where(speeds < np.sqrt(rho / 0.1), np.clip(np.exp(-1 - speeds), rho, 1), 0.1)
        return np.mean(np.abs(line["rho"] - exact)) / np.mean(exact)

    # With no contact, the order is nearly 1.
    assert error(400) < min(error(100) / 3, 0.002)


LAKE = {"Mesh/Cells": "16, 8", "Output/Maxima": "speed = abs(v_x) + abs(v_y)"}


@pytest.mark.parametrize("mesh", [{}, {"Mesh/Mapping": "x + 0.05*sin(pi*x)*sin(pi*y); y"}], ids=["box", "curved"])
def test_a_lake_stays_at_rest(run, mesh):
    result = run(case("formulas/shallow_water"), {**LAKE, **mesh, "Definitions/height": 0})
    assert result.history["speed"].max() < 1e-12 and result.err == ""


def test_a_system_adapts_takes_local_steps_resumes_and_reaches_python(run):
    settings = {**LAKE, "Definitions/height": 0.5, "Adaptation/Levels": 2, "Time/Local steps": "true"}
    settings.update({"Output/Probes": "0.4, 0.4", "Output/Interval": 0.05, "Checkpoint/Interval": 1e9})
    settings["Adaptation/Interval"] = 4
    prm = case("formulas/shallow_water")
    whole = run(prm, {**settings, "Time/End": 0.1, "Output/VTU": "true"})
    half = run(prm, {**settings, "Time/End": 0.05})
    run(prm, {**settings, "Definitions/g": 1}, options=["--resume"], folder=half.folder, code=2).says("Definitions/g")
    resumed = run(prm, {**settings, "Time/End": 0.1}, options=["--resume"], folder=half.folder)
    assert difference(whole.last(), resumed.last()) < 1e-12
    assert whole.drift(["h"]) < 1e-12 and whole.summary["adaptations"] > 0
    for source in (crkfr.load(whole.folder).frame(-1), crkfr.load(whole.folder / "checkpoint.crkfr")):
        assert source.sample([[0.4, 0.4]])["v_x"] == pytest.approx(whole.last()["v_x"], rel=1e-4)


@pytest.mark.long
def test_the_entropy_guard_holds_and_asks_for_what_it_lacks(run):
    guard = {"Scheme/Entropy guard": "true", "Scheme/Tableau": "rk2", "Output/History interval": 1}
    assert np.diff(run(case("formulas/maxwell"), {**guard, "Time/End": 0.1}).history["entropy"]).max() < 1e-12
    run(case("formulas/isothermal"), guard, code=2).says("Entropy flux", "open")


def test_a_run_that_blows_up_does_not_end_well_although_nothing_must_be_positive(run):
    run(case("formulas/maxwell"), {"Time/CFL": 4, "Time/End": 1000, "Mesh/Cells": "4, 4"}, code=3).says("not finite")


def test_the_default_indicator_does_not_mind_the_units(run):
    def solution(scale):
        wave = {"Initial condition/u": f"{scale}*(0.5 + sin(pi*x))", "Time/End": 0.7 / scale}
        return run(case("formulas/burgers"), wave).last("line")["u"] / scale

    assert solution(2.0**-40) == pytest.approx(solution(1), abs=1e-9)


@pytest.mark.long
def test_every_function_compiles_and_a_variable_may_be_called_alpha(run):
    one = (
        "(sin(a)^2 + cos(a)^2)*(cosh(a)^2 - sinh(a)^2)*tanh(a)*cosh(a)/sinh(a)*atan(tan(a))/asin(sin(a))*acos(cos(a))/a"
        "*exp(ln(a))/sqrt(a^2)*10^log10(a)/2^log2(a)*a^a/exp(a*log(a))*sign(a)*abs(a)/max(a, 0, -a)*min(1, 2*a + 1)"
        "*(a > 0 && a <= 2 || a == 7 ? 1 : 5)*avg(a, a)/a*(a != 9)*(a >= 0)*norm(vector(a, 0, 0))/a"
    )
    system = {"Conserved": "q", "Primitive": "alpha", "To primitive": f"a = q; alpha = q*{one}"}
    system.update({"To conserved": "q = alpha", "Flux": "q = alpha*dot(cross(vector(0, 1, 0), vector(0, 0, 1)), n)"})
    settings = {f"System/{key}": value for key, value in {**system, "Wave speed": "1", "Entropy": "alpha^2"}.items()}
    settings.update({"Initial condition/alpha": "1 + 0.2*sin(pi*(x - t))", "Initial condition/Exact": "true"})
    settings.update({"Equations/System": "formulas", "Time/End": 0.2, "Output/VTU": "true"})
    result = run(None, {**box((8, 2, 2)), **settings})
    frame = crkfr.load(result.folder).frame(-1)
    assert result.largest_error() < 1e-4 and {"alpha", "cell_alpha"} <= set(frame.names)
