"""Shock capturing, by the subgrid and by the sharp scheme: its errors, the layers that it spares, and its keys.

data/fine_*.csv have densities from other codes. The explosion is from 12,000 rings, and Orszag-Tang from Athena++ on
1024^2 cells. Shu-Osher and the two blasts are from MUSCL-Hancock with HLLC on 8000 cells, as means of four.
"""

import numpy as np
import pytest
import riemann
from harness import DATA, SHARP, SYSTEMS, WARP_2D, WARP_3D, box, case, difference, flow, long, table

import crkfr

FIRST_ORDER = {"Limiter/Shock capturing": "first order"}
WALL = {"Type": "no slip", "Temperature": 1}
BLAST = {"rho": "x^2 + y^2 < 0.16 ? 1 : 0.2", "p": "x^2 + y^2 < 0.16 ? 10 : 0.1", "v": ("0.3", "0.1")}


def percent_off(density, exact):
    return 100 * np.sum(np.abs(density - exact)) / np.sum(exact)


@pytest.mark.parametrize(
    "name, scheme, most",
    [
        ("euler/explosion", {}, 0.95),
        long("mhd/orszag_tang", {}, 0.95),
        long("euler/explosion", SHARP, 1.7),
        long("mhd/orszag_tang", SHARP, 1.8),
    ],
)
def test_plane_flows_are_close_to_fine_solutions(run, name, scheme, most):
    fine = table(DATA / f"fine_{name.split('/')[1]}.csv")
    probes = ";".join(f"{x},{y}" for x, y in zip(fine["x"], fine["y"]))
    result = run(case(name), {"Output/Probes": probes, "Output/Interval": 0, **scheme})
    assert percent_off(result.last()["rho"], fine["rho"]) < most and result.summary["rejected_steps"] == 0


def line_of_tube(run, name, settings=None):
    return run(case(f"euler/{name}"), {"Mesh/Cells": 100, "Output/Line points": 4000, **(settings or {})}).last("line")


RIEMANN = {"sod": ((1, 0, 1), (0.125, 0, 0.1)), "lax": ((0.445, 0.698, 3.528), (0.5, 0, 0.571))}


def right_density(name, line):
    if name in RIEMANN:
        return riemann.density((line["x"] - 0.5) / line["t"], *RIEMANN[name])
    fine = table(DATA / f"fine_{name}.csv")
    return np.interp(line["x"], fine["x"], fine["rho"])


def error_of_tube(run, name, settings=None):
    line = line_of_tube(run, name, settings)
    return percent_off(line["rho"], right_density(name, line))


@pytest.mark.parametrize("name, most", [("sod", 0.18), ("two_blasts", 7), ("lax", 0.82), ("shu_osher", 0.75)])
def test_a_tube_is_sharp(run, name, most):
    assert error_of_tube(run, name) < most


@pytest.mark.parametrize("name", ["lax", "shu_osher"])
def test_the_sharp_scheme_has_a_quarter_less_error_than_first_order(run, name):
    assert error_of_tube(run, name, SHARP) < 3 / 4 * error_of_tube(run, name, FIRST_ORDER)


@pytest.mark.parametrize("name, most", [("sod", 1.05), ("lax", 1.15)])
def test_a_tube_hardly_overshoots(run, name, most):
    line = line_of_tube(run, name)
    exact = right_density(name, line)
    assert np.sum(np.abs(np.diff(line["rho"]))) < most * np.sum(np.abs(np.diff(exact)))


def test_a_supersonic_plate_has_the_heat_and_shear_of_the_similarity_solution(run):
    wall = run(case("euler/supersonic_plate")).last("surface")
    order = np.argsort(wall["x"])
    found = [np.interp(0.05, wall["x"][order], wall[name][order]) for name in ("heat", "shear_x")]
    assert found == pytest.approx([2670, 7.51], rel=0.05)


@pytest.mark.parametrize("cells", [3, 4])
def test_hot_couette_flow_is_left_alone(run, cells):
    speed = 6 * 1.4**0.5
    hot = flow("euler", rho=f"1/(1 + 0.72*{speed}^2/7*y*(1 - y))", v=(f"{speed}*y", "0"))
    channel = {"Mesh/Lower corner": "0, 0", "Mesh/Upper corner": "1, 1", "Mesh/Cells": f"1, {cells}"}
    walls = {f"Boundary {side}/{key}": value for side in ("bottom", "top") for key, value in WALL.items()}
    settings = {"Equations/Viscosity": 0.005, "Boundary top/v_x": speed, "Time/End": 20}
    result = run(None, {**hot, **channel, **walls, **settings, "Mesh/Periodic": "x", "Output/Forces": "bottom"})
    forces = result.last("forces")
    assert [forces["F_x"][0], forces["heat"][0]] == pytest.approx([0.005 * speed, 0.005 * speed**2 / 2], rel=1e-9)
    assert result.history["max_alpha"].max() == 0


@pytest.mark.parametrize("system", ["euler", "mhd"])
def test_a_slanted_shear_layer_is_left_alone_but_a_slow_contact_is_not(run, system):
    def alpha(v, scheme):
        state = flow(system, "exp(1.5*sin(pi*(x - y)))", v, B=("0.1", "0.1", "0"))
        return run(None, {**box((12, 12)), **state, **scheme, "Time/End": 0.05}).history["max_alpha"].max()

    along, across = ("1 + 0.5*sin(pi*(x - y))",) * 2, ("0.01", "-0.01")
    assert alpha(along, {}) == 0 and alpha(along, FIRST_ORDER) > 0.1 and alpha(across, {}) > 0.1


def fay_riddell():
    """The heat at the nose of euler/blunt_body. The 0.57 is a cylinder's, and 46.815 is Rayleigh's pitot ratio."""

    def rho_mu(p, T):
        return p / (287 * T) * 1.458e-6 * T**1.5 / (T + 110.4)

    p, T = 510 * 46.815, 220 * 8.2
    stretching = (2 * (p - 510) * 287 * T / p) ** 0.5 / 0.01
    return 0.57 * 0.72**-0.6 * rho_mu(p, T) ** 0.4 * rho_mu(p, 300) ** 0.1 * stretching**0.5 * 1004.5 * (T - 300)


@pytest.mark.long
@pytest.mark.parametrize("cells", ["24, 16", "25, 16"], ids=["a face on the axis", "a cell on the axis"])
def test_a_blunt_bodys_heat_falls_from_fay_and_riddells(run, cells):
    wall = run(case("euler/blunt_body"), {"Mesh/Cells": cells}).last("surface")
    order = np.argsort(wall["y"])
    angles = np.degrees(np.arctan2(wall["y"], -wall["x"]))[order]
    for side in (-1, 1):
        heat = np.interp(side * np.arange(0, 85, 2.5), angles, wall["heat"][order])
        assert heat[0] == pytest.approx(fay_riddell(), rel=0.07) and np.all(np.diff(heat) < 0)


@pytest.mark.long
@pytest.mark.parametrize("cells, cap", [("25, 16", 0.5), ("18, 11", 0.5), ("18, 11", 1), ("30, 18", 1)])
def test_the_steady_solver_finds_a_noses_heat_or_says_that_it_has_not(run, cells, cap):
    steady = {"Mesh/Cells": cells, "Limiter/Maximum blending": cap, "Time/Steady": "true"}
    result = run(case("euler/blunt_body"), steady, code=None)
    wall = result.last("surface")
    is_right = wall["heat"][np.argmin(wall["x"])] == pytest.approx(fay_riddell(), rel=0.07)
    assert result.summary["status"] == ("steady" if is_right else "unresolved")


@pytest.mark.parametrize("degree", [1, 3])
def test_quirks_shock_stays_plane(run, degree):
    narrow = {"Mesh/Cells": "200, 6", "Mesh/Lower corner": "0, -3", "Mesh/Upper corner": "200, 3"}
    result = run(case("euler/quirk_duct"), {**narrow, "Scheme/Degree": degree, "Output/Maxima": "across = abs(v_y)"})
    # The zigzag's slope of 2e-3, times the speed of 4.86, would be 1e-2.
    assert result.history["across"].max() < 2e-3


@pytest.mark.long
@pytest.mark.parametrize("degree, cells", [(1, "160, 20"), (2, "160, 10")])
def test_a_bow_shock_at_mach_20_grows_no_carbuncle_on_cells_that_are_short_along_it(run, degree, cells):
    mesh = {"Mesh/Lower corner": "-pi/2, 0", "Mesh/Upper corner": "pi/2, 1", "Mesh/Cells": cells}
    mesh["Mesh/Mapping"] = "-(1 + 0.7*y)*cos(x); (1 + 1.6*y)*sin(x)"
    types = {"bottom": "wall", "top": "state", "left": "outflow", "right": "outflow"}
    sides = {f"Boundary {side}/Type": kind for side, kind in types.items()}
    settings = {"Scheme/Degree": degree, "Time/End": 1, "Time/Local steps": "true", "Output/Probes": "-1.001, 0"}
    result = run(None, {**mesh, **sides, **flow("euler", "1.4", ("20", "0")), **settings})
    # Rayleigh's pitot pressure. A carbuncle takes a third of it away.
    assert result.last()["p"][0] == pytest.approx(515.5, rel=0.02)


@pytest.mark.parametrize("degree", range(2, 6))
@pytest.mark.parametrize("system", ["euler", "mhd"])
def test_smooth_flow_keeps_its_order_with_the_defaults(run, system, degree):
    phase = "pi*(x + y - 1.5*t)"
    if system == "euler":
        wave, variable = flow("euler", f"1 + 0.5*sin({phase})", ("1", "0.5")), "rho"
    else:
        across = (f"0.1*sin({phase})/sqrt(2)", f"-0.1*sin({phase})/sqrt(2)", f"0.1*cos({phase})")
        field = [f"{uniform} - ({part})" for uniform, part in zip((0.75, 0.75, 0), across)]
        wave, variable = flow("mhd", v=across, p="0.1", B=field), "B_z"
    cells = 16 if degree < 4 else 8
    settings = {"Initial condition/Exact": "true", "Scheme/Degree": degree, "Time/End": 0.5}
    # The time's error is of order 4.
    settings["Time/CFL"] = 0.9 if degree < 4 else 0.1
    (order,) = run.orders(None, {**box((cells, cells)), **wave, **settings}, variable)
    # A higher one would mean that the coarse mesh blends.
    assert order == pytest.approx(degree + 1, abs=0.3)


FEATURES = {
    "curved and hanging": {"Mesh/Mapping": WARP_2D, "Adaptation/Levels": 2},
    "local steps": {"Mesh/Mapping": WARP_2D, "Adaptation/Levels": 2, "Time/Local steps": "true"},
    "rkfr": {"Scheme/Method": "rkfr"},
    "guard": {"Scheme/Entropy guard": "true"},
    "imex": {"Scheme/Tableau": "imex3"},
}


@pytest.mark.parametrize("feature", FEATURES)
@pytest.mark.parametrize("system", SYSTEMS)
def test_a_blast_keeps_its_totals_with_each_feature(run, system, feature):
    state = flow(system, **BLAST)
    result = run(None, {**box((8, 8)), **state, **FEATURES[feature], "Time/End": 0.06})
    totals = {"euler": None, "mhd": ["rho"], "ions": ["rho_1", "rho_2"], "shear": ["h", "m_x", "m_y"]}[system]
    blends = feature in ("rkfr", "guard")
    assert result.drift(totals) < 1e-12 and result.history["max_alpha"].max() == (0.5 if blends else 1)
    if feature == "guard":
        assert np.diff(result.history["entropy"]).max() < 0


@pytest.mark.parametrize("cells, mapping", [((9, 7), WARP_2D), ((4, 3, 5), WARP_3D)], ids=["2D", "3D"])
@pytest.mark.parametrize("system", ["euler", "mhd"])
def test_the_ranks_and_so_the_batches_do_not_matter(run, system, cells, mapping):
    probes = "; ".join(", ".join([str(x)] * len(cells)) for x in (-0.4, 0.1, 0.3, 0.45))
    settings = {**box(cells), **flow(system, **BLAST), "Mesh/Mapping": mapping, "Output/Probes": probes}
    one, three = (run(None, {**settings, "Time/End": 0.02}, ranks).last() for ranks in (1, 3))
    assert difference(one, three) < 1e-9


@pytest.mark.parametrize("system", ["euler", "mhd"])
def test_a_drifting_contact_disturbs_neither_pressure_nor_velocity(run, system):
    state = flow(system, "x^2 + y^2 < 0.2 ? 4 : 1", ("0.5", "-0.3"))
    settings = {"Output/Maxima": "off = abs(p - 1) + abs(v_x - 0.5) + abs(v_y + 0.3)", "Time/End": 0.5}
    history = run(None, {**box((10, 10)), **state, **settings}).history
    assert history["off"].max() < 1e-11 and history["captured"][-1] > 0


def test_the_units_do_not_matter(run):
    def density(rho, speed, length):
        state = {"rho": f"{rho}*(x < 0.1*{length} ? 1 : 0.125)", "p": f"{rho * speed**2}*(x < 0.1*{length} ? 1 : 0.1)"}
        field = [f"{rho**0.5 * speed}*{value}" for value in (0.75, f"(x < 0.1*{length} ? 1 : -1)", 0)]
        mesh = {"Mesh/Lower corner": -length, "Mesh/Upper corner": length, "Output/Line": f"{-length}; {length}"}
        settings = {**box([31], False), **mesh, **flow("mhd", **state, B=field), "Time/End": 0.15 * length / speed}
        return run(None, settings).last("line")["rho"] / rho

    # Powers of two, so that rounding agrees too.
    assert density(2.0**-80, 2.0**20, 2.0**60) == pytest.approx(density(1, 1, 1), rel=1e-9)


TUBE = {"Mesh/Cells": 40}


def test_typing_the_default_cap_changes_nothing(run):
    cap = {"Limiter/Maximum blending": 0.5}
    default, capped, first = (run(case("euler/sod"), {**TUBE, **keys}) for keys in ({}, cap, FIRST_ORDER))
    assert difference(capped.last("line"), default.last("line")) == 0
    assert difference(first.last("line"), default.last("line")) > 0.01
    assert "subgrid shock capturing" in default.out and "contact face flux" in default.out
    assert "first order shock capturing" in first.out and "rusanov face" in first.out
    again = run(default.folder / "parameters.prm")
    assert difference(again.last("line"), default.last("line")) == 0


def alpha_along_x(result, x):
    return crkfr.load(result.folder).frame(-1).sample(np.array([[point, 0] for point in x]))["alpha"]


@pytest.mark.parametrize("scheme", [SHARP, FIRST_ORDER])
def test_the_cap_may_be_a_formula(run, scheme):
    state = flow("euler", "abs(x) < 0.58 ? 1 : 0.5", p="abs(x) < 0.58 ? 1 : 0.4")
    settings = {**box([40]), **state, **scheme, "Time/End": 0.004, "Output/VTU": "true"}
    result = run(None, {**settings, "Limiter/Maximum blending": "x < 0 ? 0.1 : x < 0.6 ? 0.7 : 0"})
    centres = np.linspace(-0.975, 0.975, 40)
    alpha = alpha_along_x(result, centres)
    assert [alpha[part].max() for part in (centres < 0, centres > 0, centres > 0.6)] == pytest.approx([0.1, 0.7, 0])


def test_no_cell_is_captured_for_its_roughness_where_the_cap_is_0(run):
    state = flow("euler", "abs(x) < 0.58 ? 1 : 0.8", p="abs(x) < 0.58 ? 1 : 0.7")
    settings = {"Time/End": 0.004, "Output/VTU": "true", "Limiter/Maximum blending": "x < 0 ? 0 : 0.1"}
    assert alpha_along_x(run(None, {**box([40]), **state, **settings}), [-0.58, 0.58]) == pytest.approx([0, 1])


@pytest.mark.parametrize("ranks", [1, 3])
@pytest.mark.parametrize(
    "formula, words",
    [("2*x", "from 0 to 1"), ("x - 0.9", "from 0 to 1"), ("x*t", "not on t"), ("sqrt(x - 0.5)", "not finite")],
)
def test_a_bad_cap_is_refused(run, formula, words, ranks):
    run(case("euler/sod"), {"Limiter/Maximum blending": formula}, ranks, code=2).says("Maximum blending", words)


@pytest.mark.parametrize("levels", [0, 1])
def test_frames_show_the_blending_that_was_applied(run, levels):
    adaptive = {"Adaptation/Levels": levels, "Adaptation/Interval": 1} if levels else {}
    state = flow("euler", "abs(x) < 0.52 ? 1 : 0.125", p="abs(x) < 0.52 ? 1 : 0.1")
    result = run(None, {**box([40]), **state, **adaptive, **SHARP, "Time/End": 1e-4, "Output/VTU": "true"})
    # The jump's cell is rough. Its neighbours are not, and take half of its share.
    width = 0.05 / 2**levels
    alpha = alpha_along_x(result, 0.5 + width * (np.arange(-2, 3) + 0.5))
    assert alpha == pytest.approx([0, 0.25, 0.5, 0.25, 0])
