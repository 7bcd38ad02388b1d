"""T in formulas and states, tables in coefficients, and definitions from the command line."""

import numpy as np
import pytest
from harness import box, difference

R = 287.0
PROBES = {"Output/Probes": "0.11, 0.23; -0.62, 0.71"}
# Air in SI units.
AIR = {"rho": "1.2*(1 + 0.1*sin(pi*x))", "p": "1e5*(1 + 0.05*cos(pi*y))"}
AIR["T"] = f"{AIR['p']}/({R}*{AIR['rho']})"


def gas(system="euler", cells=(2, 2), periodic=True):
    return {"Equations/System": system, "Equations/Gas constant": R, **box(cells, periodic), **PROBES}


def state(section, **formulas):
    return {f"{section}/{name}": formula for name, formula in formulas.items()}


def relative_difference(a, b):
    return max(np.max(np.abs(a[name] - b[name])) / max(np.max(np.abs(b[name])), 1) for name in b)


def temperature(rows):
    return rows["p"] / (R * rows["rho"])


@pytest.mark.parametrize("system, stiff", [("euler", False), ("mhd", True)])
def test_a_source_in_T_cools_a_gas_exponentially(run, system, stiff):
    # E = rho R T/(gamma - 1), so the rate is 100 per second.
    settings = {**gas(system), "Equations/Gamma": 1.4, **state("Initial condition", rho=1.2, T=600), "Time/End": 0.01}
    settings.update({"Definitions": "excess = T - 300", "Source/E": f"-100*rho*{R}/0.4*excess"})
    if stiff:
        settings.update({"Source/Stiff": "true", "Scheme/Tableau": "imex3", "Initial condition/B_x": 100})
    assert temperature(run(None, settings, 2).last()) == pytest.approx(300 + 300 / np.e, rel=1e-6)


def test_a_definition_called_T_keeps_its_meaning(run):
    settings = {**gas(), "Definitions": "T = 0.5", "Source/rho": "1/T", "Disturbance/rho": "T", "Time/End": 1e-3}
    assert run(None, {**settings, **state("Initial condition", rho=1, p=1)}).last()["rho"] == pytest.approx(1.502)
    assert run(None, {**settings, **state("Initial condition", rho=1, T="T")}).last()["p"] == pytest.approx(R / 2)


@pytest.mark.parametrize("system, pair", [("euler", ("p", "T")), ("mhd", ("rho", "T"))])
def test_any_two_of_rho_p_and_T_give_the_same_run_in_every_section(run, system, pair):
    def settings(names):
        result = {**gas(system, (3, 3), False), "Boundary left/Type": "state", "Boundary top/Type": "state"}
        result.update({"Sponge/Strength": "500*x^2", "Time/End": 1e-3, "Initial condition/Exact": "true"})
        factors = {"Initial condition": (1, 1), "Boundary left": (1.1, "(1 + 50*t)"), "Sponge": (0.9, 1.2)}
        for section, (denser, warmer) in factors.items():
            scale = {"rho": denser, "T": warmer, "p": f"{denser}*{warmer}"}
            result.update({f"{section}/{name}": f"{scale[name]}*{AIR[name]}" for name in names})
        return result

    expected, result = run(None, settings(("rho", "p"))), run(None, settings(pair), 2)
    assert relative_difference(result.last(), expected.last()) < 1e-11
    assert result.largest_error() == pytest.approx(expected.largest_error(), rel=1e-10)
    assert difference(run(result.folder / "parameters.prm", ranks=2).last(), result.last()) == 0


@pytest.mark.parametrize(
    "initial, inflow, rho, p",
    [
        ({"p": 4 * R, "T": 2}, {"p": 4 * R, "T": 4}, 1, 4 * R),
        ({"rho": 2, "p": 4 * R}, {"T": 4}, 1, 4 * R),
        ({"p": 4 * R, "T": 2}, {"rho": 1}, 1, 4 * R),
        ({"rho": 2, "T": 2}, {"p": 6 * R}, 3, 6 * R),
        ({"rho": 2, "T": 2}, {"T": 3}, 2, 6 * R),
    ],
)
def test_an_inflow_takes_what_it_lacks_from_the_initial_condition(run, initial, inflow, rho, p):
    settings = {**gas(), "Mesh/Periodic": "y", "Boundary left/Type": "state", "Boundary right/Type": "outflow"}
    settings.update({**state("Initial condition", v_x=200, **initial), **state("Boundary left", **inflow)})
    rows = run(None, {**settings, "Time/End": 0.1}).last()
    assert rows["rho"] == pytest.approx(rho) and rows["p"] == pytest.approx(p)


@pytest.mark.parametrize(
    "added, rho, T",
    [
        ({"T": "T/3"}, 0.75, 400),
        ({"T": 100, "rho": 1}, 2, 400),
        ({"T": 100, "p": "p"}, 1.5, 400),
        ({"p": f"{R}*T"}, 1, 600),
    ],
)
def test_a_disturbance_of_the_temperature(run, added, rho, T):
    settings = {**gas(), **state("Initial condition", rho=1, T=300), **state("Disturbance", **added), "Time/End": 0}
    rows = run(None, settings).last()
    assert rows["rho"] == pytest.approx(rho, rel=1e-13) and temperature(rows) == pytest.approx(T, rel=1e-13)


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"Initial condition/rho": 1}, ["Initial condition/T", "any two"]),
        ({"Initial condition/p": ""}, ["required", "two of rho, p and T"]),
        ({"Initial condition/T": "300*x"}, ["Initial condition/T", "must be positive"]),
        ({"Equilibrium/T": 300}, ["Equilibrium", "two of rho, p and T"]),
        (state("Equilibrium", p=1e5, T="300 + t"), ["Equilibrium/T", "depend on t"]),
        (state("Disturbance", rho=1, p=1, T=1), ["Disturbance/T", "any two"]),
        (state("Disturbance", T=-400), ["not admissible"]),
        (state("Sponge", Strength=1, T="300 - 1e6*t"), ["Sponge/T", "must be positive"]),
    ],
)
def test_a_bad_temperature_is_refused(run, settings, words):
    run(None, {**gas(), **state("Initial condition", p=1e5, T=300), "Time/End": 1e-3, **settings}, code=2).says(*words)


@pytest.fixture
def shear_wave(tmp_path):
    (tmp_path / "mu.csv").write_text("T,mu\n1000,10\n1500,15\n3000,30\n")
    settings = {**gas(cells=(6, 1)), "Table mu/File": tmp_path / "mu.csv", "Equations/Viscosity": "mu(T)"}
    return {**settings, **state("Initial condition", rho=1, T=2000, v_y="1e-3*sin(pi*x)"), "Time/End": 2e-3}


def test_a_viscosity_from_a_table_damps_a_wave_at_its_rate(run, shear_wave):
    rows = run(None, shear_wave, 2).last()
    assert rows["v_y"] == pytest.approx(1e-3 * np.sin(np.pi * rows["x"]) * np.exp(-20 * np.pi**2 * 2e-3), abs=2e-6)
    for law in ("0.01*T", "T < 4000 ? mu(T) : mu(T + 9999)", "mu(2000)"):
        assert run(None, {**shear_wave, "Equations/Viscosity": law}).last()["v_y"] == pytest.approx(rows["v_y"], 1e-8)


@pytest.mark.parametrize("law", ["mu(T)", "max(1, mu(T))"])
def test_a_temperature_beyond_the_table_is_refused(run, shear_wave, law):
    settings = {**shear_wave, "Initial condition/T": 900, "Equations/Viscosity": law}
    run(None, settings, 2, code=2).says("Viscosity", "T = 900", "Table mu/Outside")


def test_a_resume_notices_another_table(run, shear_wave, tmp_path):
    settings = {**shear_wave, "Checkpoint/Interval": 1}
    folder = run(None, {**settings, "Time/Maximum steps": 2}).folder
    run(None, settings, options=["--resume"], folder=folder)
    (tmp_path / "mu.csv").write_text("T,mu\n1000,10\n1500,16\n3000,30\n")
    run(None, settings, options=["--resume"], code=2, folder=folder).says("Table mu/File", "changed")


def test_tables_may_have_the_names_of_variables(run, tmp_path):
    (tmp_path / "f.csv").write_text("x,f\n-1,1\n1,3\n")
    settings = {**gas(), **{f"Table {name}/File": tmp_path / "f.csv" for name in ("p", "rho", "T")}, "Time/End": 0}
    settings.update({**state("Initial condition", rho="rho(x)", T="T(0)"), "Disturbance/v_x": "p(0)"})
    rows = run(None, settings).last()
    assert rows["p"] == pytest.approx(2 * R * (2 + rows["x"]), rel=1e-3) and rows["v_x"] == pytest.approx(2)


def test_one_definition_is_replaced_and_the_later_ones_follow(run):
    settings = {**gas(), "Definitions": "a = 1; A = 5; b = 2*a + A", **state("Initial condition", rho="b", p=1)}
    settings["Time/End"] = 0
    result = run(None, {**settings, "definitions / a": "max(3, 2) == 3 ? 4 : 0"}, 2)
    assert result.last()["rho"] == pytest.approx(13)
    assert run(result.folder / "parameters.prm").last()["rho"] == pytest.approx(13)
    run(None, {**settings, "Definitions/B": 1}, 2, code=2).says("Definitions/B", "no such", "'b'")
    run(None, {**settings, "Definitions/a": "1; c = 2"}, code=2).says("one formula")
    run(None, {**settings, "Definitions/a": "b"}, code=2).says("command line", "before it is defined")
    run(None, {"Definitions/a": 1}, code=2).says("has none")
