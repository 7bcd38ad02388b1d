"""Shallow water with shores: lakes at rest, and the exact solutions of Ritter, Thacker and Synolakis."""

import numpy as np
import pytest
from harness import SHARP, WARP_2D, box, case, difference, long

import crkfr

WATER = {"Equations/System": "shallow water"}
BOTTOMS = {
    "hill": "0.6*exp(-8*(x^2 + y^2))",
    "island": "1.3*exp(-8*(x^2 + y^2))",
    "cliffs": "x + 0.3*y < -0.13 ? 0.1 : y < 0 ? 0.6 : 1.4",
}
MOVING = {"Adaptation/Levels": 2, "Adaptation/Region": "0.4 - abs(x + 1 - 4*t)", "Adaptation/Interval": 10}
EVERYTHING = {**MOVING, "Mesh/Mapping": WARP_2D, "Time/Local steps": "true"}
STIRRING = {"Output/Maxima": "flow = h*sqrt(v_x^2 + v_y^2); wave = (h > 1e-9)*abs(h + b - 1)"}


def strip(lower, upper, cells, end):
    mesh = {"Mesh/Lower corner": lower, "Mesh/Upper corner": upper, "Mesh/Cells": cells, "Time/End": end}
    walls = {f"Boundary {side}/Type": "wall" for side in ("left", "right")}
    return {**WATER, **mesh, **walls, "Output/Line": f"{lower}; {upper}", "Output/Line points": 4000}


def lake(bottom):
    return {**WATER, **box((8, 8), False), "Given/b": BOTTOMS[bottom], "Initial condition/h": "max(1 - b, 0)"}


@pytest.mark.parametrize(
    "more, ranks", [({}, 1), long(MOVING, 1), (EVERYTHING, 2)], ids=["box", "moving", "everything"]
)
@pytest.mark.parametrize("bottom", BOTTOMS)
def test_a_lake_stays_at_rest_and_keeps_its_water(run, bottom, more, ranks):
    result = run(None, {**lake(bottom), **more, **STIRRING, "Time/End": 0.5}, ranks)
    assert max(result.history["flow"].max(), result.history["wave"].max()) < 1e-11 and result.drift(["h"]) < 1e-12


def test_a_lake_as_formulas_rests_beside_hanging_faces(run):
    settings = {"Adaptation/Levels": 1, "Adaptation/Region": "0.9 - x", "Initial condition/h": "1 - b"}
    history = run(case("formulas/shallow_water"), {**settings, **STIRRING, "Mesh/Cells": "16, 8"}).history
    assert max(history["flow"].max(), history["wave"].max()) < 1e-12


def test_a_shore_as_formulas_points_to_the_built_in_system(run):
    run(case("formulas/shallow_water"), {"Initial condition/h": "max(0.5 - b, 1e-6)"}, code=3).says("'shallow water'")


def test_a_shore_needs_the_subgrid(run):
    run(None, {**lake("island"), **SHARP, "Time/End": 0.1}, code=3).says("subgrid")


def test_a_dam_breaks_onto_dry_land(run):
    def error(cells):
        result = run(None, {**strip(-10, 10, cells, 1), "Initial condition/h": "x < 0"})
        line, wave = result.last("line"), 9.81**0.5
        assert result.drift(["h"]) < 1e-12 and line["h"].min() >= 0 and line["v_x"].max() < 2.2 * wave
        return np.mean(np.abs(line["h"] - np.clip(2 * wave - line["x"], 0, 3 * wave) ** 2 / (9 * 9.81)))

    coarse, fine = error(50), error(200)
    assert fine < 4e-4 and np.log2(coarse / fine) / 2 > 0.9


@pytest.mark.long
@pytest.mark.parametrize("more", [{}, {"Adaptation/Levels": 1, "Time/Local steps": "true"}], ids=["plain", "adaptive"])
def test_thackers_plane_circles_in_its_bowl(run, more):
    start = {"h": "max(0.1*(x*cos(w*t) + y*sin(w*t)) - 0.025 - b, 0)", "v_x": "-w*sin(w*t)/2", "v_y": "w*cos(w*t)/2"}
    settings = {**WATER, **box((12, 12), False), "Mesh/Lower corner": "-2, -2", "Mesh/Upper corner": "2, 2", **more}
    settings.update({"Definitions": "w = sqrt(0.2*9.81)", "Given/b": "0.1*(x^2 + y^2 - 1)", "Time/End": "6*pi/w"})
    settings.update({f"Initial condition/{name}": value for name, value in {**start, "Exact": "true"}.items()})
    coarse = run(None, settings)
    assert coarse.drift(["h"]) < 1e-12 and coarse.history["min_rho"].min() >= 0
    assert coarse.summary["errors"]["h"]["l1"] < 7e-4
    if more:
        return
    fine = run(None, {**settings, "Mesh/Halvings": 1})
    assert np.log2(coarse.summary["errors"]["h"]["l1"] / fine.summary["errors"]["h"]["l1"]) > 1.3
    # The water's own waves allow steps of 0.0095.
    assert fine.history["dt"][2:-1].min() > 0.0095 / 2


def test_a_solitary_wave_runs_up_as_synolakis_says(run):
    wave = "k = sqrt(0.75*0.0185); crest = 0.0185/cosh(k*(x - 19.85) - acosh(sqrt(20)))^2"
    settings = {**strip(-5, 95, 300, 70), "Definitions": wave, "Equations/Gravitational acceleration": 1}
    settings.update({"Given/b": "max(-x/19.85, -1)", "Initial condition/h": "max(crest - b, 0)"})
    settings.update({"Initial condition/v_x": "-crest", "Output/Maxima": "reach = h > 1e-4 ? h + b : 0"})
    assert run(None, settings).history["reach"].max() == pytest.approx(2.831 * 19.85**0.5 * 0.0185**1.25, rel=0.03)


def test_rain_on_a_dry_slope_runs_off_at_mannings_depth(run):
    settings = {**strip(0, 100, 20, 3000), "Boundary right/Type": "outflow", "Given/b": "-0.01*x", "Source/h": 1e-5}
    line = run(None, {**settings, "Equations/Manning coefficient": 0.03}).last("line")
    x, h, v = (line[name][1000:3000] for name in ("x", "h", "v_x"))
    assert h * v == pytest.approx(1e-5 * x, rel=0.02) and h == pytest.approx((1e-5 * x * 0.03 / 0.1) ** 0.6, rel=0.02)


@pytest.mark.parametrize("film", [0, 1e-8])
def test_a_shower_is_seen_after_a_dry_spell(run, film):
    shower = {"Source/h": "600 < t < 1500 ? 1e-5 : 0", "Initial condition/h": film, "Output/Probes": 500}
    assert run(None, {**strip(0, 1000, 4, 3600), **shower}).last()["h"] == pytest.approx(9e-3, rel=5e-3)


@pytest.mark.parametrize("degree", [2, 3])
def test_wet_flow_over_a_moving_bottom_has_full_order(run, degree):
    phase = "pi*(x + y - t)"
    force = f"9.81*h*0.3*pi*cos({phase})"
    start = {"h": f"1 + 0.2*sin({phase})", "v_x": 0.7, "v_y": 0.3, "Exact": "true"}
    settings = {**WATER, **box((8, 8)), "Given/b": f"0.1*sin({phase})", "Source/m_x": force, "Source/m_y": force}
    settings.update({f"Initial condition/{name}": value for name, value in start.items()})
    assert run.orders(None, {**settings, "Scheme/Degree": degree, "Time/End": 0.3}, "h")[0] > degree + 0.6


def test_a_bottom_that_jumps_up_lifts_the_water(run):
    settings = {**strip(-10, 10, 40, 1), "Given/b": "(t > 0.1)*0.01*(abs(x) < 1.2)", "Initial condition/h": 1}
    result = run(None, {**settings, "Output/Probes": "0; 2.8"})
    # It parts into two waves of half the height.
    probes = result.last()
    assert probes["h"] + probes["b"] == pytest.approx([1, 1.005], abs=5e-4) and result.drift(["h"]) < 1e-12


def test_a_flood_resumes_to_the_bit_and_python_reads_it(run):
    settings = {**lake("island"), **EVERYTHING, "Initial condition/h": "max(1 + 0.2*(x < -0.7) - b, 0)"}
    settings.update({"Equations/Manning coefficient": 0.02, "Time/End": 0.2, "Checkpoint/Interval": 1})
    settings["Output/Probes"] = "-0.17, 0.03; 0.5, 0.5"
    part, whole = run(None, {**settings, "Time/Maximum steps": 30}), run(None, settings)
    assert difference(run(None, settings, options=["--resume"], folder=part.folder).last(), whole.last()) < 1e-12
    saved = crkfr.load(whole.folder / "checkpoint.crkfr").sample([[-0.17, 0.03], [0.5, 0.5]])
    assert saved["h"] == pytest.approx(whole.last()["h"], abs=1e-10) and whole.drift(["h"]) < 1e-12


def test_the_level_stays_after_a_wave_has_left(run):
    pond = {"Initial condition/h": "1 + 0.01*exp(-((x - 40)/5)^2)", "Boundary left/Type": "outflow"}
    assert run(None, {**strip(0, 100, 50, 1000), **pond}).last("line")["h"] == pytest.approx(1, abs=1e-5)


@pytest.mark.parametrize("depth, slope", [(2, 1e-3), (0.02, 1e-2)], ids=["river", "film"])
def test_an_outflow_passes_water_at_its_normal_depth(run, depth, slope):
    river = {"Given/b": f"-{slope}*x", "Equations/Manning coefficient": 0.03, "Initial condition/h": depth}
    river.update({"Initial condition/v_x": depth ** (2 / 3) * slope**0.5 / 0.03, "Boundary left/Type": "state"})
    result = run(None, {**strip(0, 10000, 20, 20000), **river, "Boundary right/Type": "outflow"})
    assert result.last("line")["h"] == pytest.approx(depth, rel=1e-9)


@pytest.mark.parametrize("depth", [20, 0.9], ids=["deep", "shallow"])
def test_a_sea_over_a_falling_bed_rests_at_an_outflow(run, depth):
    sea = {"Given/b": f"-{depth} - 0.01*x", "Initial condition/h": "max(-b, 0)", "Boundary right/Type": "outflow"}
    assert np.abs(run(None, {**strip(-100, 900, 2, 2000), **sea}).last("line")["v_x"]).max() < 1e-10


@pytest.mark.parametrize("sink", ["-1e-4", "h > 0 ? -1e-4 : 0"])
def test_a_sink_takes_no_more_than_there_is(run, sink):
    pool = {"Given/b": "0.01*x", "Initial condition/h": "max(0.5 - b, 0)", "Source/h": sink}
    line = run(None, {**strip(0, 100, 10, 2000), **pool}).last("line")
    assert line["h"].min() == 0 and line["h"][400] == pytest.approx(0.2, abs=1e-3)


def test_a_short_shower_is_seen_in_a_long_run(run):
    shower = {"Source/h": "40000 < t < 40060 ? 1e-4 : 0", "Initial condition/h": 0, "Output/Probes": 500}
    assert run(None, {**strip(0, 1000, 4, 864000), **shower}).last()["h"] == pytest.approx(6e-3, rel=0.02)
