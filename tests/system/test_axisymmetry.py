"""Bodies of revolution."""

import numpy as np
import pytest
import revolved
from harness import NO_LIMITER, box, case, difference, flow, table

import crkfr

TUBE = {"Mesh/Lower corner": "-1, 0", "Mesh/Upper corner": "1, 1", "Mesh/Cells": "8, 4", "Mesh/Axisymmetric": "true"}
ENDLESS = {**TUBE, "Mesh/Periodic": "x", "Boundary top/Type": "wall"}
CLOSED = {**TUBE, **{f"Boundary {side}/Type": "wall" for side in ("left", "right", "top")}}
# Its lines meet the axis aslant.
WARPED = {"Mesh/Mapping": "x + 0.1*sin(pi*x)*sin(pi*y); y*(1 + 0.1*sin(pi*x)*(1 - y))"}
HANGING = {"Adaptation/Levels": 1, "Adaptation/Region": "x + y - 0.5"}
WALL = {"Type": "no slip", "Temperature": 100}
SPIN = {"Output/Integrals": "spin = rho*v_z*y", "Output/History interval": 1}


@pytest.mark.parametrize(
    "physics, mesh",
    [({}, {}), ({}, WARPED), ({"viscosity": 0.01}, WARPED), ({"magnetic": True}, {})],
    ids=["box", "curved", "viscous", "mhd"],
)
def test_a_manufactured_solution_converges_as_well_with_the_axis_as_without(run, physics, mesh):
    """Gauss and Lobatto's nodes approach the order 4 from below, in a plane too."""
    settings = {**ENDLESS, **mesh, **revolved.settings(**physics), **NO_LIMITER, "Boundary top/Type": "state"}
    settings.update({"Mesh/Cells": "16, 8", "Time/End": 0.3})
    ring = {"Mesh/Lower corner": "-1, 0.125", "Mesh/Cells": "16, 7", "Boundary bottom/Type": "state"}
    whole, hollow = (
        table(run(None, {**settings, **more}, options=["--convergence", 2]).folder / "convergence.csv")
        for more in ({}, ring)
    )
    for name in ("rho", "m_y", "m_z", "E"):
        assert whole[f"{name}_l2_order"][1] > max(3.3, hollow[f"{name}_l2_order"][1] - 0.1)
        assert whole[f"{name}_l2"][1] < 1.2 * hollow[f"{name}_l2"][1] and whole[f"{name}_linf"][1] < 1e-4


@pytest.mark.parametrize("mesh, speed", [({}, 0.7), (WARPED, 0.7), (HANGING, 0.7), ({**WARPED, **HANGING}, 0)])
@pytest.mark.parametrize("system", ["euler", "mhd"])
def test_a_uniform_state_stays(run, system, mesh, speed):
    state = {
        **flow(system, v=(speed, 0), B=(0.5 * speed, 0, 0)),
        "Initial condition/Exact": "true",
        "Equations/Viscosity": 0.01,
    }
    assert run(None, {**ENDLESS, **mesh, **state, "Time/End": 0.5}).largest_error() < 1e-12


@pytest.mark.parametrize(
    "more, ranks",
    [
        (WARPED, 1),
        ({"Adaptation/Levels": 2, "Time/Local steps": "true"}, 2),
        ({"Equations/Viscosity": 0.01, "Scheme/Method": "rkfr"}, 1),
    ],
    ids=["curved", "adaptive", "viscous"],
)
def test_a_swirling_blast_keeps_its_mass_energy_and_angular_momentum(run, more, ranks):
    blast = flow("euler", "1 + 0.3*x", ("0", "0", "y*(1 + sin(3*x))"), "(x - 0.1)^2 + (y - 0.2)^2 < 0.1 ? 20 : 1")
    result = run(None, {**CLOSED, **blast, **SPIN, **more, "Time/End": 0.5}, ranks)
    history = result.history
    assert result.drift(["rho", "E"]) < 1e-12 and np.ptp(history["spin"]) < 1e-12 * history["spin"][0]
    assert history["total_rho"][0] == pytest.approx(2 * np.pi, rel=1e-7) and history["max_alpha"].max() > 0.1


def test_a_source_of_swirl_has_its_torque(run):
    history = run(None, {**CLOSED, **flow("euler"), **SPIN, "Source/m_z": "y", "Time/End": 0.5}).history
    assert history["spin"][-1] == pytest.approx(0.5 * np.pi, rel=1e-12)


def test_sedovs_blast_is_round(run):
    result = run(case("euler/sedov_sphere"), {"Mesh/Cells": "24, 24", "Output/VTU": "true"})
    radii, angles = np.linspace(0.5, 1.15, 651), np.radians([0, 2, 10, 45, 90])
    points = radii[None, :, None] * np.stack([np.cos(angles), np.sin(angles)], axis=-1)[:, None, :]
    density = crkfr.load(result.folder).frame(-1).sample(points)["rho"]
    fronts = np.array([radii[line > 2].max() for line in density])
    assert np.abs(fronts - 1).max() < 0.025 and np.ptp(fronts) < 0.02


def taylor_maccoll(mach, half_angle):
    """The pressure on a cone, over the stream's."""

    def behind(shock):
        normal = (mach * np.sin(shock)) ** 2
        speed = mach * (0.2 / (1 + 0.2 * mach**2)) ** 0.5
        v = np.array([speed * np.cos(shock), -speed * np.sin(shock) * (0.4 * normal + 2) / (2.4 * normal)])
        start = 1 - v @ v

        def slope(angle, v):
            sound = 0.2 * (1 - v @ v)
            return np.array(
                [v[1], (v[1] ** 2 * v[0] - sound * (2 * v[0] + v[1] / np.tan(angle))) / (sound - v[1] ** 2)]
            )

        step = (half_angle - shock) / 200
        for angle in shock + step * np.arange(200):
            v = v + step * slope(angle + step / 2, v + step / 2 * slope(angle, v))
        return v[1], (1 + 7 / 6 * (normal - 1)) * ((1 - v @ v) / start) ** 3.5

    low, high = np.radians([33, 50])
    for _ in range(30):
        low, high = ((low + high) / 2, high) if behind((low + high) / 2)[0] < 0 else (low, (low + high) / 2)
    return behind(low)[1]


def test_the_cone_has_taylor_and_maccolls_pressure(run):
    result = run(case("euler/cone"))
    surface, pressure = result.last("surface"), taylor_maccoll(2, np.radians(20))
    assert surface["p"][surface["x"] > 0.4] == pytest.approx(pressure, rel=0.01)
    assert result.last("forces")["F_x"] == pytest.approx(pressure * np.pi * np.tan(np.radians(20)) ** 2, rel=3e-3)


@pytest.mark.long
def test_the_sphere_has_its_drag(run):
    forces = run(case("euler/sphere")).last("forces")
    assert forces["C_D"] == pytest.approx(1.09, rel=0.02) and forces["F_y"] == 0


def test_a_pipe_has_the_parabola_and_turns_as_a_solid(run):
    line = run(case("euler/pipe")).last("line")
    assert line["v_x"] == pytest.approx(1 - line["y"] ** 2, abs=1e-3)
    turning = run(
        case("euler/pipe"), {"Equations/Gravity": "0, 0", "Boundary top/v_z": 1, "Output/Fields": "vorticity_x"}
    )
    line = turning.last("line")
    assert line["v_z"] == pytest.approx(line["y"], abs=1e-6) and line["vorticity_x"] == pytest.approx(2, abs=1e-4)


def test_the_torque_between_cylinders(run):
    ring = {
        **ENDLESS,
        "Mesh/Lower corner": "0, 1",
        "Mesh/Upper corner": "1, 2",
        "Mesh/Cells": "1, 8",
        "Output/Forces": "bottom",
    }
    for side, speed in (("bottom", 0), ("top", 2)):
        ring.update(
            {
                f"Boundary {side}/{key}": value
                for key, value in {"Type": "no slip", "v_z": speed, "Temperature": 100}.items()
            }
        )
    forces = run(None, {**ring, **flow("euler", p="100"), "Equations/Viscosity": 0.1, "Time/Steady": "true"}).last(
        "forces"
    )
    assert forces["M_x"] == pytest.approx(4 * np.pi * 0.1 * 4 / 3, rel=1e-5)


@pytest.mark.long
def test_the_z_pinch_rests_until_it_is_seeded(run):
    at_rest = {
        "Disturbance/v_y": 0,
        "Initial condition/Exact": "true",
        "Mesh/Cells": "2, 32",
        "Time/End": 1,
        **NO_LIMITER,
    }
    assert run.orders(case("mhd/z_pinch"), at_rest, "E")[0] > 3.6
    energy = run(case("mhd/z_pinch"), {"Mesh/Cells": "8, 16", "Time/End": 15}).history["kinetic_energy"]
    assert energy[-1] > 100 * energy[0]


@pytest.mark.long
def test_a_system_of_formulas_gets_its_hoop_force(run):
    blast = {**CLOSED, **flow("euler", "1", ("0", "0", "y"), "1 + exp(-10*(x^2 + y^2))"), **NO_LIMITER, "Time/End": 0.3}
    blast.update({"Output/Probes": "0.1, 0; -0.3, 0.4", "Mesh/Periodic": "none"})
    own = run(case("formulas/euler"), {**blast, "Equations/System": "formulas", "Boundary bottom/Type": "wall"})
    assert difference(own.last(), run(None, blast).last()) < 1e-12


@pytest.mark.long
def test_a_drop_drifts_along_the_axis(run):
    phases = {
        "Equations/System": "two phases",
        "Equations/Gamma": "5/3, 1.4",
        "Output/Maxima": "off = abs(p - 1) + abs(v_x - 1)",
    }
    state = {"rho_1": 0.2, "rho_2": 1, "v_x": 1, "p": 1, "phi": "x^2 + y^2 < 0.2 ? 1 : 0"}
    result = run(
        None,
        {**ENDLESS, **phases, **{f"Initial condition/{key}": value for key, value in state.items()}, "Time/End": 0.5},
    )
    assert result.history["off"].max() < 1e-10 and result.drift(["phi_rho_1", "phi_rho_2"]) < 1e-12


@pytest.mark.all_quick
@pytest.mark.parametrize(
    "drive",
    [{"Type": "mass flow inlet", "Mass flow": 0.2 * np.pi}, {"Type": "total inlet", "Total pressure": 1.03}],
    ids=["mass", "total"],
)
def test_an_inlet_brings_swirl(run, drive):
    inlet = {**drive, "Total temperature": 1, "Direction": "1; 0; 0.5*y"}
    pipe = {**CLOSED, **flow("euler", v=("0.2", "0")), "Boundary right/Type": "pressure outlet", "Boundary right/p": 1}
    pipe.update({f"Boundary left/{key}": value for key, value in inlet.items()})
    pipe.update({"Output/Probes": "-1, 0.3; -1, 0.8", "Output/Integrals": "flow = rho*v_x/2", "Time/Steady": "true"})
    result = run(None, pipe)
    gas = result.last()
    heating = 1 + (gas["v_x"] ** 2 + gas["v_y"] ** 2 + gas["v_z"] ** 2) * gas["rho"] / (7 * gas["p"])
    assert gas["v_z"] / gas["v_x"] == pytest.approx([0.15, 0.4], rel=1e-3)
    assert heating * gas["p"] / gas["rho"] == pytest.approx(1, rel=1e-5)
    if "Mass flow" in drive:
        assert result.history["flow"][-1] == pytest.approx(0.2 * np.pi, rel=1e-4)
    else:
        assert gas["p"] * heating**3.5 == pytest.approx(1.03, rel=1e-4)


PULSE = {
    **CLOSED,
    **flow("euler", p="1 + 0.3*exp(-10*(x^2 + y^2))"),
    "Boundary bottom/Type": "wall",
    "Output/Probes": "0.45, 0.04; 0.04, 0.45",
    "Time/End": 0.3,
}


def tube_file(path, gap):
    """The cells of TUBE in SU2's format. The axis wavers by the gap."""
    nodes = [f"{i / 4 - 1} {j / 4 if j else gap * np.cos(i)}" for j in range(5) for i in range(9)]
    cells = [f"9 {n} {n + 1} {n + 10} {n + 9}" for n in range(36) if n % 9 < 8]
    lines = ["NDIME= 2", "NELEM= 32", *cells, "NPOIN= 45", *nodes, "NMARK= 4"]
    for name, first, step, count in (("bottom", 0, 1, 8), ("top", 36, 1, 8), ("left", 0, 9, 4), ("right", 8, 9, 4)):
        lines += [f"MARKER_TAG= {name}", f"MARKER_ELEMS= {count}"]
        lines += [f"3 {n} {n + step}" for n in range(first, first + step * count, step)]
    path.write_text("\n".join(lines) + "\n")
    return path


@pytest.mark.all_quick
@pytest.mark.parametrize("gap", [1e-6, -1e-9])
@pytest.mark.parametrize("kind", ["box", "mapping", "file"])
def test_an_axis_that_is_just_off_is_the_axis(run, tmp_path, kind, gap):
    settings = {**PULSE, "Boundary bottom/Type": "wall", "Equations/Viscosity": 0.01}
    mesh = {"box": {"Mesh/Lower corner": f"-1, {gap}"}, "mapping": {"Mesh/Mapping": f"x; y + {gap}*cos(3*x)"}}.get(kind)
    if kind == "file":
        mesh = {"Mesh/File": tube_file(tmp_path / "tube.su2", gap)}
        mesh.update({f"Mesh/{key}": "none" for key in ("Lower corner", "Upper corner", "Cells")})
    assert difference(run(None, {**settings, **mesh}).last(), run(None, settings).last()) < 1e-6


@pytest.mark.parametrize(
    "degree, more",
    [(3, {}), (3, {**HANGING, "Time/Local steps": "true"})]
    + [pytest.param(degree, {}, marks=pytest.mark.long) for degree in (1, 2, 5, 7)],
)
def test_sound_hardly_feels_a_thin_wire(run, degree, more):
    """The wire's radius is a tenth of the width of the subcells on it."""
    rows = 12 // degree + 1
    settings = {**PULSE, **NO_LIMITER, **more, "Scheme/Degree": degree, "Mesh/Cells": f"{2 * rows}, {rows}"}
    wire = {"Mesh/Lower corner": f"-1, {0.1 / (rows * degree * (degree + 1))}"}
    assert run(None, {**settings, **wire}).last()["p"] == pytest.approx(run(None, settings).last()["p"], abs=2e-3)


def test_a_stream_hardly_feels_a_slender_cone(run):
    """At its tip the nodes are as light as on a wire. Slender-body theory has the pressure 1.0023."""
    cone = {**TUBE, **flow("euler", "1.4", ("2", "0")), "Mesh/Mapping": "x; y + 0.01*max(x, 0)*(1 - y)", **NO_LIMITER}
    ends = {"left": "state", "top": "state", "right": "state", "bottom": "wall"}
    cone.update({f"Boundary {side}/Type": kind for side, kind in ends.items()})
    result = run(None, {**cone, "Time/End": 1, "Output/Maxima": "off = abs(p - 1)"})
    assert result.history["off"].max() < 0.05 and result.summary["rejected_steps"] == 0


def drawn_wire(radius):
    """A wire is drawn through a pipe of radius 1."""
    walls = {f"Boundary {side}/{key}": value for side in ("bottom", "top") for key, value in WALL.items()}
    settings = {**ENDLESS, **flow("euler", p="100"), **walls, "Boundary bottom/v_x": 0.1, "Equations/Viscosity": 1}
    settings.update({"Mesh/Lower corner": f"-1, {radius}", "Mesh/Cells": "1, 8"})
    return {**settings, "Time/Steady": "true", "Output/Forces": "bottom"}


def test_the_thinnest_wire_that_is_not_refused_has_its_drag(run):
    assert run(None, drawn_wire(0.011)).last("forces")["F_x"] == pytest.approx(0.4 * np.pi / np.log(0.011), rel=0.01)


def test_a_wire_that_would_be_taken_for_the_axis_is_refused(run):
    wire = {"Mesh/Lower corner": "-1, 1e-6", "Boundary bottom/Type": "no slip", "Equations/Viscosity": 0.01}
    run(None, {**PULSE, **wire}, 2, code=2).says("'bottom'", "no area", "wire")


def test_a_tiny_wire_with_cells_to_match_is_no_axis(run):
    graded = {"Mesh/Mapping": "x; 1e-5^(1 - y)", "Initial condition/v_x": "0.1*log(y)/log(1e-5)"}
    result = run(None, {**drawn_wire(0), **graded, "Time/Steady": "false", "Time/End": 1, "Time/Maximum steps": 200})
    assert result.last("forces")["F_x"] == pytest.approx(0.4 * np.pi / np.log(1e-5), rel=0.02)


@pytest.mark.parametrize("ranks", [1, 2])
def test_a_wire_that_is_too_thin_for_its_cells_is_refused(run, ranks):
    run(None, drawn_wire(3e-3), ranks, code=2).says("'bottom'", "friction", "at most 0.036 thick")
    run(None, {**PULSE, "Mesh/Lower corner": "-1, 1e-4"}, ranks, code=2).says("'bottom'", "step", "y = 0")


@pytest.mark.parametrize(
    "settings, words",
    [
        ({"Mesh/Lower corner": "-1, -0.1", "Boundary bottom/Type": "wall"}, ["crosses the axis"]),
        ({"Mesh/Lower corner": "-1, 0.1"}, ["'bottom' has no condition"]),
        ({"Scheme/Entropy guard": "true"}, ["Entropy guard", "Axisymmetric"]),
        ({"Mesh/Lower corner": "0, 0, 0", "Mesh/Upper corner": "1, 1, 1", "Mesh/Cells": "2, 2, 2"}, ["two dimensions"]),
        ({"Equations/System": "shear shallow water"}, ["Axisymmetric", "'shear shallow water'"]),
    ],
)
@pytest.mark.parametrize("ranks", [1, 2])
def test_what_cannot_turn_is_refused(run, settings, words, ranks):
    run(None, {**ENDLESS, **flow("euler"), "Time/End": 0.1, **settings}, ranks, code=2).says(*words)


def test_the_radius_cannot_be_periodic(run):
    run(None, {**TUBE, **flow("euler"), "Time/End": 0.1, "Mesh/Periodic": "x, y"}, code=2).says("periodic only along x")


def test_a_pipe_of_one_row_has_the_shock_tube_of_a_plane(run):
    tube = {
        **CLOSED,
        **flow("euler", p="x < 0 ? 2 : 1"),
        "Mesh/Cells": "16, 1",
        "Time/End": 0.3,
        "Output/Probes": "0.1, 0.4",
    }
    plane = run(None, {**tube, "Mesh/Axisymmetric": "false", "Boundary bottom/Type": "wall"}).last()
    assert run(None, tube).last()["p"] == pytest.approx(plane["p"], rel=1e-4)


def test_a_body_of_revolution_is_no_start_for_a_run_in_three_dimensions(run):
    folder = run(None, {**CLOSED, **flow("euler"), "Time/End": 0.01, "Checkpoint/Interval": 1}).folder
    later = {**box((2, 2, 2)), **flow("euler"), "Time/End": 0.01, "Initial condition/From": folder}
    run(None, later, code=2).says("body of revolution")
