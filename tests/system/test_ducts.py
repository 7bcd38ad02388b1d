"""Inlets, outlets, sponges and steady runs."""

import numpy as np
import pytest
from harness import box, case, flow, long


def channel(mach, degree=3, cells=(4, 1)):
    """The pressures and the temperature that give this Mach number, with the state 1, 1 inside."""
    heating = 1 + 0.2 * mach**2
    return {
        **box(cells, False),
        **flow("euler"),
        "Scheme/Degree": degree,
        "Boundary left/Type": "total inlet",
        "Boundary left/Total pressure": heating**3.5,
        "Boundary left/Total temperature": heating,
        "Boundary right/Type": "pressure outlet",
        "Boundary right/p": 1,
        "Output/Probes": "0.1, 0.1",
        "Output/History interval": 100,
    }


@pytest.mark.parametrize("mach, viscosity", [(0.2, 0), (0.5, 0.01), (0.8, 0)])
def test_a_channel_reaches_the_mach_number_of_its_pressures(run, mach, viscosity):
    ending = {"Time/End": 1e4, "Time/Steady tolerance": 1e-7, "Equations/Viscosity": viscosity}
    result = run(None, {**channel(mach), **ending}, ranks=2)
    gas, residual = result.last(), result.history["residual"]
    assert gas["v_x"][0] / np.sqrt(1.4 * gas["p"][0] / gas["rho"][0]) == pytest.approx(mach, abs=1e-5)
    assert result.summary["status"] == "steady" and residual[-1] <= 1e-7 * residual.max()
    # With viscosity it goes on until no slow diffusion can hide under the residual.
    assert viscosity or residual[-2] > 1e-7 * residual.max()


@pytest.mark.parametrize("mach", [0.005, 0.1, 0.8])
@pytest.mark.parametrize("degree", range(1, 8))
def test_a_small_disturbance_is_small_after_50_crossings(run, degree, mach):
    noise = "(t == 0)*1e-6*sin({}*x + 23*y + 11*x*y)".format
    stream = flow("euler", f"1 + {noise(31)}", (f"{mach}*sqrt(1.4) + {noise(47)}", noise(59)), f"1 + {noise(73)}")
    settings = {**channel(mach, degree, (3, 3)), **stream, "Initial condition/Exact": "true", "Time/End": 100}
    assert run(None, settings).largest_error() < 1e-5


@pytest.mark.parametrize("mach", [0.005, 0.05])
@pytest.mark.parametrize("degree", [2, 4, 6])
def test_sound_does_not_grow_in_a_slow_duct(run, degree, mach):
    stream = flow("euler", v=(f"{mach}*sqrt(1.4)", "0"), p="1 + (t == 0)*1e-6*sin(73*x)")
    settings = {**channel(mach, degree, (3, 1)), **stream, "Mesh/Upper corner": "1, 100", "Time/End": 200}
    assert run(None, {**settings, "Initial condition/Exact": "true"}).largest_error() < 1e-5


def test_a_flow_that_reverses_stays_bounded(run):
    swirl = flow("euler", v=("0.3*sin(pi*y)", "0.2*sin(pi*x)*cos(pi*y/2)"))
    history = run(None, {**channel(0.3, 3, (4, 4)), **swirl, "Boundary right/p": 1.3, "Time/End": 150}).history
    # The outlet is now the reservoir, and the speed at most that of an expansion from it.
    assert history["total_m_x"][-1] < 0 and history["min_p"].min() > 0.5
    assert history["kinetic_energy"].max() < 4 * 1.5 * (1.3 - 1.065)


@pytest.mark.parametrize("cells, pressure, wanted", [(40, 1.2, (1.130, 1.1877)), long(160, 1.5, (1.289, 1.4354))])
def test_gas_that_comes_back_through_an_outlet_has_a_bounded_entropy(run, cells, pressure, wanted):
    """The wanted state lies behind a shock, and has the outlet's pressure as its total one."""
    tube = {"Mesh/Lower corner": 0, "Mesh/Upper corner": 1, "Mesh/Cells": cells, "Output/Probes": 0.9, "Time/End": 0.7}
    ends = {"Boundary left/Type": "wall", "Boundary right/Type": "pressure outlet", "Boundary right/p": pressure}
    gas = run(None, {**tube, **ends, **flow("euler")}).last()
    assert (gas["rho"][0], gas["p"][0]) == pytest.approx(wanted, rel=0.01)


def test_an_inlet_gives_its_direction(run):
    slanted = {key: value for key, value in channel(0.4).items() if "top" not in key and "bottom" not in key}
    settings = {**slanted, "Mesh/Periodic": "y", "Boundary left/Direction": "2, 1", "Time/End": 300}
    gas = run(None, settings).last()
    assert [gas["v_x"][0], gas["v_y"][0]] == pytest.approx(0.4 * np.sqrt(1.4 / 5) * np.array([2, 1]), abs=1e-5)


def test_the_nozzle_follows_the_theory_of_slender_ducts(run):
    def root(function, low, high):
        for _ in range(60):
            middle = (low + high) / 2
            low, high = (middle, high) if function(middle) * function(low) > 0 else (low, middle)
        return low

    def area(mach):
        return ((1 + 0.2 * mach**2) / 1.2) ** 3 / mach

    # The exit is twice the throat, and the shock's loss of total pressure makes up the rest.
    exit_mach = root(lambda m: area(m) / (1 + 0.2 * m**2) ** 3.5 - 2 * 0.75, 0.01, 1)
    loss = 0.75 * (1 + 0.2 * exit_mach**2) ** 3.5
    shock = root(lambda m: (6 * m**2 / (m**2 + 5)) ** 3.5 * (6 / (7 * m**2 - 1)) ** 2.5 - loss, 1, 3)
    line = run(case("euler/nozzle"), {"Time/End": 25}).last("line")
    assert line["x"][np.argmax(np.diff(line["p"]))] == pytest.approx(np.arccos(3 - 2 * area(shock)) / np.pi, abs=0.02)
    assert 2 * (line["rho"] * line["v_x"])[0] == pytest.approx(np.sqrt(1.4) / 1.2**3, rel=5e-3)


def overexpanded(share, shock_at=2):
    """Mach 2 with ρ = 1.4 and p = 1. The outlet has a share of 4.5, the pressure behind a standing shock."""
    sides = [f"x < {shock_at} ? {ahead} : {behind}" for ahead, behind in ((1.4, "1.4*8/3"), (2, 0.75), (1, 4.5))]
    return {
        **{"Mesh/Lower corner": 0, "Mesh/Upper corner": 1, "Mesh/Cells": 16, "Output/Line": "0; 1"},
        **flow("euler", sides[0], (sides[1], "0"), sides[2]),
        "Boundary left/Type": "state",
        "Boundary right/Type": "pressure outlet",
        "Boundary right/p": 4.5 * share,
    }


OUTLETS = [{}, {"Scheme/Face flux": "rusanov"}, {"Boundary right/Relaxation time": 0.02}]


@pytest.mark.parametrize("more", OUTLETS, ids=["plain", "rusanov", "relaxed"])
@pytest.mark.parametrize("share, end", [(1.1, 5), (2, 0.6)])
def test_a_high_back_pressure_drives_a_shock_into_supersonic_flow(run, more, share, end):
    line = run(None, {**overexpanded(share), **more, "Time/End": end}).last("line")
    speed = np.sqrt(1 + 6 / 7 * (4.5 * share - 1)) - 2
    assert line["x"][np.argmax(line["p"] > 3)] == pytest.approx(1 - speed * end, abs=0.05)
    assert line["p"][-1] == pytest.approx(4.5 * share, rel=0.02)


@pytest.mark.parametrize("more", OUTLETS, ids=["plain", "rusanov", "relaxed"])
@pytest.mark.parametrize("share, shock_at", [(0.01, 2), (0.99, 2), (0.93, 0.875)])
def test_a_lower_back_pressure_leaves_the_flow_supersonic(run, more, share, shock_at):
    line = run(None, {**overexpanded(share, shock_at), **more, "Time/End": 5}).last("line")
    assert line["p"] == pytest.approx(1, abs=1e-10)


def test_a_steady_nozzle_that_starts_supersonic_finds_its_shock(run):
    """Quasi-1D theory has the shock at x = 2.477, and Mach 0.347 at the exit."""
    nozzle = {
        **channel(0, cells=(40, 1)),
        **flow("euler", "0.2", ("2", "0"), "0.2"),
        **{"Mesh/Lower corner": "0, 0", "Mesh/Upper corner": "3, 1", "Output/Probes": "3, 0.02"},
        "Mesh/Mapping": "x; 0.05*y*(1 + (x < 1.5 ? 2.2 : 0.6)*(x - 1.5)^2)",
        **{"Boundary right/p": 0.7, "Time/Steady": "true", "Output/Line": "0, 0.02; 3, 0.02"},
        **{"Output/Line points": 301, "Output/Fields": "mach"},
    }
    line = run(None, nozzle).last("line")
    assert line["x"][np.argmax(np.diff(line["p"]))] == pytest.approx(2.477, abs=0.04)
    assert line["mach"][-1] == pytest.approx(0.347, abs=0.01)


@pytest.mark.parametrize("system", ["euler", "mhd", "ions", "shear"])
def test_a_sponge_relaxes_at_its_rate(run, system):
    name = {"ions": "rho_1", "shear": "h"}.get(system, "rho")
    settings = {**box((2, 2)), **flow(system), "Sponge/Strength": 2, f"Sponge/{name}": 2, "Time/End": 0.5}
    assert run(None, settings).history[f"total_{name}"][-1] / 4 == pytest.approx(2 - np.exp(-1), rel=1e-5)
    stiff = run(None, {**settings, "Sponge/Strength": 1e4, "Time/End": 0.01})
    assert stiff.history[f"total_{name}"][-1] == pytest.approx(8, rel=1e-12) and stiff.summary["rejected_steps"] == 0


def reflection(run, settings):
    """The largest change of the pressure upstream, against a domain so long that nothing comes back."""
    vortex = "0.1*exp(-20*(x^2 + y^2))"
    duct = {
        **flow("euler", v=(f"0.5 - 6*y*{vortex}", f"6*x*{vortex}"), p=f"1 - 0.45*({vortex})^2"),
        "Mesh/Lower corner": "-2, -1",
        "Mesh/Periodic": "y",
        "Boundary left/Type": "state",
        "Boundary right/Type": "state",
        "Time/End": 12,
        "Output/Interval": 0.1,
        "Output/Probes": "0.5, 0.2; 0.2, 0.6; -0.3, -0.4",
    }
    endless = run(None, {**duct, "Mesh/Upper corner": "12, 1", "Mesh/Cells": "56, 8"}).probes
    for changes in settings:
        probes = run(None, {**duct, "Mesh/Upper corner": "3, 1", "Mesh/Cells": "20, 8", **changes}).probes
        yield np.max(np.abs(probes["p"] - endless["p"]))


def test_a_vortex_reflects_far_less_through_a_sponge(run):
    bare, with_sponge = reflection(run, [{}, {"Sponge/Strength": "4*max(0, (x - 1)/2)^2"}])
    print(bare, with_sponge)
    assert with_sponge < 0.1 * bare


@pytest.mark.parametrize(
    "changes, words",
    [
        ({"Boundary left/Total pressure": 0}, ["Total pressure", "positive"]),
        ({"Boundary left/Total temperature": ""}, ["Total temperature", "required"]),
        ({"Boundary left/Direction": "-1, 0.3"}, ["Direction", "'left'", "outwards"]),
        ({"Boundary left/Direction": "1"}, ["Direction", "2 are"]),
        ({"Boundary left/Direction": "1, 0, 1"}, ["Direction", "2 are"]),
        ({"Boundary right/p": "1 - 10*t"}, ["Boundary right/p", "positive"]),
        ({"Equations/System": "mhd"}, ["Type", "'euler'"]),
        ({"Sponge/Strength": "x"}, ["Sponge/Strength", "negative"]),
        ({"Sponge/Strength": "t"}, ["Sponge/Strength", "on t"]),
    ],
)
def test_bad_input_is_refused(run, changes, words):
    run(None, {**channel(0.3), "Time/End": 1, **changes}, ranks=2, code=2).says(*words)
