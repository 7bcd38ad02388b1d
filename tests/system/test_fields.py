"""Derived fields, integrals, extremes and time averages."""

import numpy as np
import pytest
from harness import WARP_2D, box, case, difference, flow, table

SWIRL = ("sin(pi*x)*cos(pi*y)", "-cos(pi*x)*sin(pi*y) + 0.5*sin(pi*y)")
VORTICITY = "2*pi*sin(pi*x)*sin(pi*y)"
START = {"Time/End": 0}


def test_vorticity_and_enstrophy_converge_on_a_curved_mesh(run):
    output = {"Output/Integrals": f"enstrophy; square = (vorticity - {VORTICITY})^2"}
    settings = {**flow("euler", v=SWIRL), "Mesh/Mapping": WARP_2D, **START, **output}
    coarse, fine = (run(None, {**box((n, n)), **settings}, 2).history for n in (12, 24))
    assert np.log2(coarse["square"] / fine["square"]) / 2 > 2.95
    assert np.log2(abs(coarse["enstrophy"] - 2 * np.pi**2) / abs(fine["enstrophy"] - 2 * np.pi**2)) > 3


def test_taylor_green_starts_with_its_enstrophy(run):
    history = run(case("euler/taylor_green"), {**START, "Output/Integrals": "enstrophy"}).history
    assert history["enstrophy"] / (2 * np.pi) ** 3 == pytest.approx(0.375, rel=1e-4)


@pytest.mark.parametrize("mapping", ["none", "x + 0.3*y - 0.1*z; y + 0.2*z; z - 0.4*x"])
def test_the_ready_names_of_linear_fields(run, mapping):
    gradient, current = np.array([[0.1, 0.2, 0.3], [-0.4, 0.5, 0.6], [0.7, -0.8, 0.9]]), [-2, -3, -1]
    v = [f"{a}*x + {b}*y + {c}*z" for a, b, c in gradient]
    state = flow("mhd", "2 + 0.3*x - 0.4*z", v, "3", ("y + 0.5*x", "2*z", "3*x"))
    fields = "vorticity, mach, T, schlieren; q_criterion; div_v; div_B; current; twice = 2*size; size = vorticity"
    output = {"Output/Fields": fields, "Output/Probes": "0.1, 0.2, 0.3", "Equations/Gas constant": 2}
    row = run(None, {**box((2, 2, 2), False), "Mesh/Mapping": mapping, **state, **START, **output}).last()
    strain, rotation = (gradient + gradient.T) / 2, (gradient - gradient.T) / 2
    curl = 2 * rotation[[2, 0, 1], [1, 2, 0]]
    expected = {
        **{f"vorticity_{axis}": value for axis, value in zip("xyz", curl)},
        **{f"current_{axis}": value for axis, value in zip("xyz", current)},
        "mach": np.sqrt((row["v_x"] ** 2 + row["v_y"] ** 2 + row["v_z"] ** 2) * row["rho"] / (1.4 * row["p"])),
        "T": row["p"] / (2 * row["rho"]),
        "schlieren": 0.5,
        "q_criterion": (np.sum(rotation**2) - np.sum(strain**2)) / 2,
        "div_v": 1.5,
        "div_B": 0.5,
        "twice": 2 * np.linalg.norm(curl),
    }
    assert max(np.max(np.abs(row[name] - value)) for name, value in expected.items()) < 1e-12


@pytest.mark.parametrize("system, name", [("ions", "vorticity_2"), ("shear", "vorticity")])
def test_other_systems_have_the_names_that_their_fields_allow(run, system, name):
    state = {**box((2, 2), False), **flow(system, v=("-y", "x"), second_ion=1), **START}
    history = run(None, {**state, "Output/Minima": name, "Output/Maxima": "far = x + t"}).history
    assert (history[f"min_{name}"][0], history["far"][0]) == pytest.approx((2, 1), abs=1e-12)
    run(None, {**state, "Output/Fields": "T"}, code=2).says("Fields", "'T' is unknown")


WAVE = {**box((8, 8)), **flow("euler", "1 + 0.2*sin(pi*(x + y - 2*t))", ("1", "1")), "Scheme/Degree": 6}
AVERAGED = {
    "Output/Averages": "rho; square = rho^2",
    "Output/Fields": "variance = square - mean_rho^2",
    "Output/Average from": 0.1,
    "Output/Average interval": 1,
    "Output/Probes": "0.1, 0.2; -0.6, 0.7",
    "Time/End": 1.1,
    "Checkpoint/Interval": 10,
}


@pytest.mark.parametrize("local", ["false", "true"])
def test_the_average_of_a_wave_is_its_mean_through_adaptation_and_a_resume(run, tmp_path, local):
    moving = {"Adaptation/Levels": 1, "Adaptation/Region": "0.3 - abs(x - t + 0.5) - abs(y)", "Time/Local steps": local}
    settings = {**WAVE, **AVERAGED, **moving}
    run(None, {**settings, "Time/Maximum steps": 301}, 2, folder=tmp_path)
    result = run(None, settings, 1, ["--resume"], folder=tmp_path)
    row = result.last()
    assert result.summary["adaptations"] > 0 and "after step 301" in result.out
    assert np.max(np.abs(row["mean_rho"] - 1)) < 1e-6 and np.max(np.abs(row["variance"] - 0.02)) < 1e-6


def test_a_resume_changes_no_average_and_loses_none(run, tmp_path):
    settings = {**WAVE, **AVERAGED, "Scheme/Degree": 2, "Output/Average interval": 7, "Definitions": "k = 2"}
    settings["Output/Averages"] = "rho; square = rho^k"
    run(None, {**settings, "Time/Maximum steps": 31}, folder=tmp_path)
    run(None, {**settings, "Definitions": "k = 3"}, 2, ["--resume"], 2, tmp_path).says("Average from")
    assert difference(run(None, settings, 3, ["--resume"], folder=tmp_path).last(), run(None, settings).last()) < 1e-12


def test_a_resume_with_other_columns_keeps_the_old_rows(run, tmp_path):
    settings = {**WAVE, "Scheme/Degree": 1, "Time/End": 1, "Checkpoint/Interval": 10}
    first = run(None, {**settings, "Output/Integrals": 'a, "b" = 1', "Time/Maximum steps": 20}, folder=tmp_path).history
    both = run(None, {**settings, "Output/Integrals": "c = 2"}, 2, ["--resume"], folder=tmp_path).history
    n = len(first["t"])
    assert difference(first, {name: both[name][:n] for name in first}) == 0
    assert np.isnan(both["c"][:n]).all() and np.isnan(both['a, "b"'][n:]).all() and np.allclose(both["c"][n:], 8)


def test_probes_can_follow_the_history(run, tmp_path):
    signal = {"Output/Probes": "0.1, 0.2", "Output/Probe rows": "history", "Output/History interval": 3}
    settings = {**WAVE, **signal, "Time/End": 0.05, "Checkpoint/Interval": 0.01}
    run(None, {**settings, "Time/Maximum steps": 6}, folder=tmp_path)
    result = run(None, settings, 2, ["--resume"], folder=tmp_path)
    probes = table(tmp_path / "probes.csv")
    assert list(probes["t"]) == list(result.history["t"])
    assert np.max(np.abs(probes["rho"] - 1 - 0.2 * np.sin(np.pi * (0.3 - 2 * probes["t"])))) < 1e-6


@pytest.mark.parametrize(
    "key, value, word",
    [
        ("Fields", "rho = 2*p", "taken"),
        ("Fields", "v = 1", "taken"),
        ("Fields", "a = 1; a = 2", "taken"),
        ("Fields", "a = b; b = a", "by itself"),
        ("Fields", "vorticty", "'vorticity'?"),
        ("Fields", "-a = 1", "begin"),
        ("Fields", "2*rho", "name = formula"),
        ("Integrals", "entropy = p", "taken"),
        ("Minima", "p", "taken"),
        ("Averages", "dx_p = 1", "taken"),
    ],
)
def test_bad_names_are_refused(run, key, value, word):
    run(None, {**WAVE, **START, f"Output/{key}": value}, code=2).says(key, word)


def formulas(**system):
    keys = {"Flux": "u = u*n_x", "Wave speed": "abs(n_x)", "Conserved": "u", **system}
    return {"Equations/System": "formulas", **{f"System/{key}": value for key, value in keys.items()}}


GAS = flow("euler")
MIXTURE = {"Equations/System": "gas mixture", "Equations/Gamma": "1.4, 1.6", "Equations/Gas constants": "1, 2"}
MIXTURE.update({f"Initial condition/{name}": 1 for name in ("rho_1", "rho_2", "p")})


@pytest.mark.parametrize(
    "settings, words",
    [
        (
            {**GAS, "Turbulence/Bulk velocity": "1, 0, 0", "Output/Integrals": "driving_force = p"},
            ["Output/Integrals", "'driving_force'", "history.csv"],
        ),
        ({**MIXTURE, "Output/Maxima": "total_rho = p"}, ["Output/Maxima", "'total_rho'"]),
        (
            {**GAS, "Output/Averages": "a = p; error_a = rho", "Output/Average along": "x"},
            ["Output/Averages", "'error_a'", "profiles.csv"],
        ),
        (
            {**GAS, "Output/Averages": "p", "Output/Fields": "error_mean_p = 2*mean_p", "Output/Average along": "x"},
            ["Output/Fields", "'error_mean_p'"],
        ),
        ({**GAS, "Output/Averages": "vorticity; mean_vorticity_x = p"}, ["Output/Averages", "'mean_vorticity_x'"]),
        ({**GAS, "Output/Averages": "t = p"}, ["Output/Averages", "'t'"]),
        ({**GAS, "Equations/Tracers": "eddy_viscosity", "Turbulence/Model": "vreman"}, ["Tracers", "frames"]),
        ({**GAS, "Equations/Tracers": "alpha", "Output/Fields": "cell_alpha = 1"}, ["Output/Fields", "frames"]),
        (formulas(Conserved="u, level, cell_level"), ["System/Conserved", "'cell_level'"]),
    ],
)
def test_no_two_results_share_a_name(run, settings, words):
    run(None, {**box((2, 2, 2)), **START, **settings}, options=["--check"], code=2).says("is taken", *words)
