"""Mixtures from a mechanism's file. The reference values, also those of data/mechanisms/rates_*.csv, are what
Cantera 3.2 computes from the same files."""

import numpy as np
import pytest
from harness import DATA, ROOT, case, long, table

import crkfr

SHIPPED = ROOT / "parameters/gas_mixture/mechanisms"
FILES = {
    "hydrogen": SHIPPED / "hydrogen.yaml",
    "air": SHIPPED / "air.yaml",
    "every_kind": DATA / "mechanisms/every_kind.yaml",
}
IN_AIR = "H2:2, O2:1, N2:3.76"


def gas(length, cells=8, name="hydrogen", sides=None, **state):
    ends = {f"Boundary {side}/Type": kind for side, kind in zip(("left", "right"), sides or ())}
    return {
        "Equations/System": "gas mixture",
        "Equations/Mechanism": FILES[name],
        **{"Mesh/Lower corner": 0, "Mesh/Upper corner": length, "Mesh/Cells": cells},
        **(ends or {"Mesh/Periodic": "x"}),
        **{f"Initial condition/{key}": value for key, value in {"Composition": IN_AIR, "p": 101325, **state}.items()},
    }


def largest_drift(history):
    totals = [values for name, values in history.items() if name.startswith("total_element") or name == "total_E"]
    return max(np.ptp(values) / abs(values[0]) for values in totals if values[0])


@pytest.mark.parametrize("name", ["hydrogen", long("air"), "every_kind"])
def test_the_rates_are_canteras(run, name):
    wanted = table(DATA / f"mechanisms/rates_{name}.csv")
    species = [column[11:] for column in wanted if column.startswith("production_")]
    moles = ", ".join(f"{each}:1.1 + sin({7 + 3 * k}*x)" for k, each in enumerate(species))
    settings = {
        **gas(1, 512, name, ("wall",) * 2, Composition=moles, T="1650 + 1350*sin(20*x)", p="1e5*10^(2*sin(31*x))"),
        "Limiter/Shock capturing": "none",
        "Time/End": 0,
        "Output/Probes": "; ".join(map(str, wanted.pop("x"))),
        "Output/Fields": "; ".join(wanted),
    }
    found = run(None, settings).last()
    for column, values in wanted.items():
        assert found[column] == pytest.approx(values, rel=1e-10, abs=1e-100), column


@pytest.mark.parametrize("T, delay, end, final", [(1200, 43.493e-6, 2e-4, 2943.77), (1000, 216.52e-6, 1e-3, 2904.70)])
def test_an_ignition_has_its_time_and_its_temperature_in_any_steps(run, T, delay, end, final):
    rows = {"Output/Probes": 0, "Output/Probe rows": "history", "Output/History interval": 1}
    result = run(None, {**gas(60 * end, T=T), **rows, "Time/End": end})
    probes = result.probes
    heating = slice(np.argmax(probes["T"] > T + 400) + 1)
    assert np.interp(T + 400, probes["T"][heating], probes["t"][heating]) == pytest.approx(delay, rel=1e-3)
    assert probes["T"][-1] == pytest.approx(final, abs=0.5) and largest_drift(result.history) < 1e-12
    assert min(values.min() for name, values in probes.items() if name.startswith("Y_")) >= 0

    def after_one_step(time):
        leap = run(None, {**gas(1e4, T=T), **rows, "Time/End": time})
        assert leap.summary["steps"] == 1
        return leap.last()["T"][0]

    assert after_one_step(0.99 * delay) < T + 400 < after_one_step(1.01 * delay)
    assert after_one_step(end) == pytest.approx(final, abs=0.5)


def test_an_ignition_front_on_wide_cells_leaves_no_gas_behind(run):
    """It outruns the sound, so each point burns by itself. By this time all has, up to x = 18."""
    settings = gas(20, 10, sides=("wall", "wall"), T="1200 - 10*x", p=1e5)
    line = run(None, {**settings, "Time/End": 1.7e-4, "Output/Line": "0; 16.5"}).last("line")
    assert line["T"].min() > 2500


def detonation(length, cells):
    """From the Chapman–Jouguet state, whose front runs at 1615.8 m/s."""
    burnt = {"H2": 0.0325, "O2": 0.01146, "AR": 0.75019, "H": 0.01444, "O": 0.00568, "OH": 0.02224, "H2O": 0.1635}
    fresh = {"H2": 0.2, "O2": 0.1, "AR": 0.7}
    state = {"T": "burnt ? 2798.3 : 298", "p": "burnt ? 104710 : 6670", "v_x": "burnt ? 714 : 0"}
    moles = ", ".join(f"{name}:burnt ? {share} : {fresh.get(name, 0)}" for name, share in burnt.items())
    return {
        "Definitions": f"burnt = x < {length / 10}",
        **gas(length, cells, sides=("state", "outflow"), Composition=moles, **state),
        "Time/End": 5e-4 * length,
        "Output/Integrals": "shocked = p > 13000; volume = 1",
    }


def speed_of_front(history, length):
    late = history["t"] > 0.4 * history["t"][-1]
    return np.polyfit(history["t"][late], length * (history["shocked"] / history["volume"])[late], 1)[0]


@pytest.mark.parametrize(
    "length, cells, more",
    [(300, 40, {}), long(30, 100, {}), long(30, 25, {"Adaptation/Levels": 2, "Time/Local steps": "true"})],
)
def test_a_detonation_has_its_speed_on_coarse_cells(run, length, cells, more):
    history = run(None, {**detonation(length, cells), **more, "Output/History interval": 1}).history
    assert speed_of_front(history, length) == pytest.approx(1615.8, rel=0.01)


@pytest.mark.parametrize("cells", [60, long(150), long(400)])
def test_so_has_one_whose_reaction_is_a_users_source(run, cells):
    settings = {"Mesh/Cells": cells, "Time/End": 3, "Output/Integrals": "shocked = p > 3; volume = 1"}
    assert speed_of_front(run(case("euler/detonation"), settings).history, 30) == pytest.approx(7.125, rel=0.01)


@pytest.mark.long
def test_a_detonation_is_the_same_on_two_ranks_and_resumed(run):
    settings = {**detonation(30, 70), "Output/Probes": "5; 10; 12", "Time/End": 7e-3, "Checkpoint/Interval": 1}
    whole, part = run(None, settings), run(None, {**settings, "Time/Maximum steps": 100}, ranks=2)
    resumed = run(None, settings, ranks=2, folder=part.folder, options=["--resume"])
    assert resumed.last()["T"] == pytest.approx(whole.last()["T"], rel=1e-6) and whole.last()["T"][0] > 2000


@pytest.mark.long
def test_the_flame_has_its_speed(run):
    settings = {"Output/Integrals": "volume = 1"}
    result = run(case("gas_mixture/flame"), settings)
    history, late = result.history, result.history["t"] > 3e-4
    fresh = 0.005 * history["total_rho_H2"] / history["volume"] / result.last("line")["rho_H2"][0]
    assert -np.polyfit(history["t"][late], fresh[late], 1)[0] == pytest.approx(2.293, rel=0.03)


@pytest.mark.long
def test_a_flame_on_coarse_cells_ends_with_what_it_needs(run):
    run(case("gas_mixture/flame"), {"Mesh/Cells": 8}, code=3).says("the flame is not resolved", "it needs about")


def test_a_trace_of_hydrogen_diffuses_at_canteras_rate(run):
    settings = {
        **gas(1e-4, Composition="H2:1e-6*(1 + 0.5*cos(2e4*pi*x)), N2:1", T=600, p=1e5),
        **{"Equations/Transport": "mixture averaged", "Time/End": 5e-7, "Output/Probes": "0; 5e-5"},
    }
    first, middle, *_, crest, trough = run(None, settings).probes["Y_H2"]
    assert np.log((first - middle) / (crest - trough)) / (5e-7 * (2e4 * np.pi) ** 2) == pytest.approx(2.536e-4, 0.01)


@pytest.mark.parametrize("how", [{"Time/End": 3e-4}, long({"Time/Steady": "true"})])
def test_a_supersonic_stream_ignites_where_it_should(run, how):
    """The reference integrates Cantera's rates along the duct, with the fluxes of mass, momentum and energy fixed."""
    settings = gas(0.3, 120, sides=("state", "outflow"), T=1200, v_x=3000)
    found = run(None, {**settings, **how, "Output/Probes": "0.1; 0.15; 0.2; 0.29"}).last()["T"]
    assert found == pytest.approx([1203.59, 2513.4, 2944.75, 2965.33], rel=3e-3)


@pytest.mark.parametrize("mesh", [{}, long({"Adaptation/Levels": 2}), long({"Scheme/Degree": 5})])
def test_so_it_does_where_radicals_grow_fiftyfold_in_a_cell(run, mesh):
    settings = gas(0.3, sides=("state", "outflow"), T=1100, p=1e5, v_x=2500, Composition="H2:1, O2:1, N2:3.76")
    line = run(None, {**settings, **mesh, "Time/End": 6e-4, "Output/Line": "0; 0.3"}).last("line")
    assert line["x"][np.argmax(line["T"] > 1400)] == pytest.approx(0.2065, rel=0.02)


def test_inlets_and_outlets_carry_a_given_composition(run):
    """A reservoir of argon flushes out nitrogen, and then has an ideal gas's isentropic flow."""
    settings = {
        **gas(1, sides=("total inlet", "pressure outlet"), Composition="N2:1", T=300, p=1e5),
        **{"Boundary left/Total pressure": 1.3e5, "Boundary left/Total temperature": 600},
        **{"Boundary left/Composition": "AR:1", "Boundary right/p": 1e5, "Time/End": 0.1, "Output/Probes": 0.7},
    }
    last, T = run(None, settings).last(), 600 / 1.3**0.4
    assert (last["Y_AR"], last["T"]) == (pytest.approx(1, abs=1e-6), pytest.approx(T, rel=1e-5))
    assert last["v_x"] == pytest.approx(np.sqrt(5 * 8314.46 / 39.95 * (600 - T)), rel=1e-4)


@pytest.mark.long
def test_the_sphere_has_its_shock_near_and_shows_no_negative_temperature(run):
    """A perfect gas has it at 0.135 of the radius, and Lobb measured about 0.085."""
    result = run(case("gas_mixture/sphere"), {"Output/Line points": 5000, "Output/VTU": "true"})
    line = result.last("line")
    assert 0.07 < -line["x"][np.argmax(line["p"] > 1e5)] / 0.00635 - 1 < 0.1
    assert crkfr.load(result.folder).frame(-1).subcells.values["T"].min() > 0


def test_a_fault_of_the_file_is_named_with_its_line(run, tmp_path):
    text = FILES["hydrogen"].read_text()
    (tmp_path / "gas.yaml").write_text(text.replace("thermo: ideal-gas", "thermo: Redlich-Kwong"))
    line = text[: text.index("thermo: ideal-gas")].count("\n") + 1
    settings = {**gas(1, T=300), "Time/End": 0, "Equations/Mechanism": tmp_path / "gas.yaml"}
    run(None, settings, ranks=2, code=2).says("Redlich-Kwong", "gas.yaml", str(line))
