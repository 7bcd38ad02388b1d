"""A gas whose pressure and energy are formulas or tables."""

import re

import numpy as np
import pytest
from harness import ROOT, box, case, difference, long

R = 287
HOT_AIR = {
    "Equations/System": "real gas",
    "Equations/Pressure": "287*rho*T",
    "Equations/Internal energy": "287*(2.5*T + 3056/(exp(3056/T) - 1))",
}
TUBE = case("real_gas/dense_tube")


def changed(name, folder, equations):
    """A shipped case of Euler, with another gas."""
    text = re.sub(r".*set (Gamma|Gas constant) =.*\n", "", case(name).read_text())
    text = text.replace("set System = euler", "\n".join(f"set {key[10:]} = {v}" for key, v in equations.items()))
    (folder / "case.prm").write_text(text.replace("= meshes/", f"= {ROOT}/parameters/euler/meshes/"))
    return folder / "case.prm"


def root(function, low, high):
    """Of a function that rises."""
    for _ in range(60):
        middle = (low + high) / 2
        is_below = function(middle) < 0
        low, high = np.where(is_below, middle, low), np.where(is_below, high, middle)
    return middle


def nitrogen(rho, T):
    """The pressure, the energy and the entropy of Peng and Robinson's equation."""
    r, Tc, pc, omega = 296.8, 126.19, 3.3958e6, 0.0372
    a, b, kappa = (
        0.45724 * r**2 * Tc**2 / pc,
        0.0778 * r * Tc / pc,
        0.37464 + 1.54226 * omega - 0.26992 * omega**2,
    )
    alpha = (1 + kappa * (1 - np.sqrt(T / Tc))) ** 2
    slope = -kappa * np.sqrt(alpha / (T * Tc))
    work = a / (8**0.5 * b) * np.log((1 + (1 + 2**0.5) * b * rho) / (1 + (1 - 2**0.5) * b * rho))
    p = rho * r * T / (1 - b * rho) - a * alpha * rho**2 / (1 + 2 * b * rho - (b * rho) ** 2)
    return p, 2.5 * r * T + (T * slope - alpha) * work, r * (2.5 * np.log(T) + np.log(1 / rho - b)) + slope * work


def temperature(rho, which, value):
    return root(lambda T: nitrogen(rho, T)[which] - value, 40.0, 2000.0)


def exact_tube(speeds):
    """The density at x/t, from the isentrope on the left and the Hugoniot curve on the right."""
    rho = np.linspace(800, 450, 4000)
    p = nitrogen(rho, temperature(rho, 2, nitrogen(800, temperature(800, 0, 60e6))[2]))[0]
    rho, p = rho[p > 6.1e6], p[p > 6.1e6]
    c = np.sqrt(np.gradient(p, rho, edge_order=2))
    v = np.concatenate([[0], np.cumsum(-np.diff(rho) * (c[1:] / rho[1:] + c[:-1] / rho[:-1]) / 2)])
    ahead = nitrogen(80, temperature(80, 0, 6e6))[1]
    shocked = root(
        lambda r: ahead + (p + 6e6) / 2 * (1 / 80 - 1 / r) - nitrogen(r, temperature(r, 0, p))[1], 80.0, 400.0
    )
    star = np.argmin(np.abs(v - np.sqrt((p - 6e6) * (1 / 80 - 1 / shocked))))
    left = np.interp(speeds, (v - c)[:star], rho[:star])
    return np.where(speeds < v[star], left, np.where(speeds < v[star] / (1 - 80 / shocked[star]), shocked[star], 80))


def error_of_tube(result):
    line = result.last("line")
    return np.mean(np.abs(line["rho"] - exact_tube((line["x"] - 0.5) / line["t"]))) / np.mean(line["rho"])


def tabulated(folder, lowest_temperature=80):
    rho, T = np.meshgrid(np.geomspace(40, 900, 90), np.geomspace(lowest_temperature, 500, 70))
    columns = np.column_stack([values.ravel() for values in (rho, T, *nitrogen(rho, T)[:2])])
    np.savetxt(folder / "n2.csv", columns, delimiter=",", header="rho,T,p,e", comments="")
    return {
        **{f"Table {name}_of/File": folder / "n2.csv" for name in "pe"},
        **{f"Table {name}_of/Columns": f"rho, T, {name}" for name in "pe"},
        "Equations/Pressure": "p_of(rho, T)",
        "Equations/Internal energy": "e_of(rho, T)",
    }


@pytest.mark.parametrize("name", ["sod", long("explosion"), long("nozzle"), long("sedov_sphere")])
def test_an_ideal_gas_so_written_is_eulers(run, tmp_path, name):
    ideal = {"Equations/System": "real gas", "Equations/Pressure": "rho*T", "Equations/Internal energy": "T/0.4"}
    settings = {"Time/Maximum steps": 200, "Output/Line": "0.01, 0.001; 0.9, 0.001"}
    real, euler = (run(prm, settings) for prm in (changed(f"euler/{name}", tmp_path, ideal), case(f"euler/{name}")))
    assert difference(*({key: r.last("line")[key] for key in ("rho", "v_x", "p")} for r in (real, euler))) < 1e-10


def test_the_dense_tube_has_its_exact_solution(run):
    result = run(TUBE)
    assert error_of_tube(result) < 3e-3 and result.drift(["rho", "E"]) < 1e-12


@pytest.mark.long
def test_tables_give_what_their_formulas_do(run, tmp_path):
    tables, formulas = (run(TUBE, settings).last("line") for settings in (tabulated(tmp_path), {}))
    assert np.mean(np.abs(tables["rho"] / formulas["rho"] - 1)) < 1e-4


@pytest.mark.long
def test_a_state_that_leaves_a_table_ends_the_run(run, tmp_path):
    run(TUBE, tabulated(tmp_path, lowest_temperature=145), code=3).says("outside the table", "rho = ", "T = ", "(0.")


@pytest.mark.parametrize("degree", [3, long(2), long(4)])
def test_a_wave_of_dense_gas_converges_at_the_full_order(run, tmp_path, degree):
    (tmp_path / "gas.prm").write_text(TUBE.read_text().split("subsection Mesh")[0])
    wave = {"rho": "400 + 100*sin(pi*(x + y - 150*t))", "v_x": 100, "v_y": 50, "p": 2e7, "Exact": "true"}
    settings = {**box([12, 12]), **{f"Initial condition/{key}": value for key, value in wave.items()}}
    orders = run.orders(tmp_path / "gas.prm", {**settings, "Time/End": 5e-3, "Scheme/Degree": degree}, "rho")
    assert orders[-1] > degree + 0.7


@pytest.mark.long
def test_a_transcritical_front_keeps_its_pressure(run, tmp_path):
    """Nitrogen at 5 MPa, from 100 K to 300 K: 14 times as dense on one side. The front spans four cells."""
    (tmp_path / "gas.prm").write_text(TUBE.read_text().split("subsection Mesh")[0])
    front = {"rho": "56.9 + 736*(1 + tanh(cos(pi*x)/0.1))/2", "v_x": 100, "p": 5e6}
    settings = {**box([120]), **{f"Initial condition/{key}": value for key, value in front.items()}}
    line = run(tmp_path / "gas.prm", {**settings, "Time/End": 0.02, "Output/Line": "-1; 1"}).last("line")
    assert np.max(np.abs(line["p"] / 5e6 - 1)) < 0.01


@pytest.mark.long
def test_a_nozzle_of_hot_air_passes_the_isentropic_flow(run, tmp_path):
    """Over an ideal gas's, so that the throat's shape drops out."""
    T = np.linspace(2000, 2500, 5001)
    enthalpy = R * (3.5 * T + 3056 / np.expm1(3056 / T))
    entropy = 3.5 * np.log(T) + 3056 / T / np.expm1(3056 / T) - np.log(-np.expm1(-3056 / T))
    choked = np.max(np.exp(entropy - entropy[-1]) / (R * T) * np.sqrt(2 * (enthalpy[-1] - enthalpy)))
    exact = choked / (np.sqrt(1.4 / (R * 2500)) / 1.2**3)
    settings = {
        "Initial condition/rho": "(0.875 - 0.125*x)/(287*2500)",
        "Boundary inlet/Total temperature": 2500,
        "Time/End": 0.05,
        "Output/Integrals": "flow = rho*v_x*(x < -0.2)",
    }
    hot = run(changed("euler/nozzle", tmp_path, HOT_AIR), settings)
    ideal = run(case("euler/nozzle"), {**settings, "Equations/Gas constant": R})
    assert exact < 0.98 and hot.history["flow"][-1] / ideal.history["flow"][-1] == pytest.approx(exact, rel=1e-3)


def test_formulas_that_disagree_are_refused(run):
    run(TUBE, {"Equations/Internal energy": "2.5*R*T"}, code=2).says("do not agree", "rho = 800")


def test_a_start_between_the_phases_is_refused(run):
    run(TUBE, {"Initial condition/rho": 300, "Initial condition/p": 2e6}, code=2).says("not stable", "rho = 300")


def test_a_gas_that_expands_into_two_phases_ends_the_run(run):
    apart = {"Initial condition/rho": 300, "Initial condition/p": 4e6, "Initial condition/v_x": "x < 0.5 ? -60 : 60"}
    run(TUBE, apart, code=3).says("not stable", "rho = ", "T = ")
