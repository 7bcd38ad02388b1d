"""Mistakes in a system of formulas are reported in the user's terms."""

import os
import subprocess

import pytest
from harness import ROOT, case

LAKE = case("formulas/shallow_water")
NO_COMPILER = {**os.environ, "CRKFR_CXX": "/no/such/compiler"}
FLUX = "h = dot(m, n); m = m*dot(v, n) + g*h^2/2*n"


@pytest.mark.parametrize(
    "key, value, words",
    [
        ("Conserved", "h vector m", ["Commas"]),
        ("Conserved", "h, vector m, H", ["'H'", "twice"]),
        ("Conserved", "h, vector n", ["'n_x'", "meaning already"]),
        ("Conserved", 'h, vector m"); system("x', ["not a name"]),
        ("Primitive", "h, v", ["same shape as 'm'"]),
        ("To primitive", "none", ["formula for 'v_x'"]),
        ("Given", "b = t", ["cannot depend on t"]),
        ("Flux", FLUX.replace("h = dot", "hh = dot"), ["hh", "no variable"]),
        ("Flux", FLUX.replace("m = m*", "v = m*"), ["conserved variables"]),
        ("Flux", FLUX.replace("/2*n", "/2"), ["scalar and a vector"]),
        ("Flux", FLUX.replace("dot(m, n)", "m*n"), ["two vectors"]),
        ("Flux", FLUX.replace("dot(m, n)", "m"), ["is a vector"]),
        ("Flux", FLUX.replace("h^2", "mean(h)^2"), ["other node"]),
        ("Flux", FLUX.replace("h^2", "erf(h)"), ["'erf'", "cannot be used"]),
        ("Flux", FLUX.replace("g*", "x*"), ["System/Given"]),
        ("Flux", FLUX.replace("g*", "G*"), ["'G'", "unknown"]),
        ("Flux", FLUX.replace("dot(v", "dott(v"), ["nearest is 'dot'"]),
        ("Flux", FLUX + "; m_x = 0", ["set twice"]),
        ("Product", "m = g*h*b*n", ["do nothing"]),
        ("Given", "b = 0; v = 1", ["meaning already"]),
        ("Wave speed", "sqrt(g*h", ["')'"]),
        ("Wave speed", "sqrt(v)", ["needs a scalar"]),
        ("Positive", "h*n_x", ["the normal"]),
        ("Wave sped", "1", ["Did you mean 'Wave speed'"]),
    ],
)
def test_a_mistake_in_the_text_needs_no_compiler(run, key, value, words):
    run(LAKE, {f"System/{key}": value}, code=2, env=NO_COMPILER).says(f"System/{key}", *words)


def test_a_mistake_is_reported_at_its_line(run, tmp_path):
    lines = LAKE.read_text().replace("sqrt(g*h)", "sqrt(g*depth)").splitlines()
    (tmp_path / "lake.prm").write_text("\n".join(lines))
    number = 1 + next(i for i, line in enumerate(lines) if "depth" in line)
    run(tmp_path / "lake.prm", ranks=3, code=2).says(f"line {number}", "'depth'")


def test_a_misspelt_variable_gets_the_names_of_the_system(run):
    run(LAKE, {"Initial condition/vx": 1}, code=2, env=NO_COMPILER).says("vx", "v_x")


@pytest.fixture(scope="module")
def faulty(tmp_path_factory):
    """The lake, with a switch for each fault. Since these are definitions, all share one library."""
    text = LAKE.read_text().replace("g = 9.81;", "g = 9.81; A = 0; B = 0; C = 0; D = 0; F = 0; J = 0; K = 0;")
    for right, wrong in {
        "m = h*v": "m = h*v*(1 + A)",
        "g*h*other(h)/2*n": "g*h*(other(h) + B*(h - other(h)))/2*n*(1 + C) + J*(h - other(h))^2*n",
        "sqrt(g*h)": "sqrt(g*h)*(1 - D)",
        "h = dot(m, n);": "h = dot(m, n) + F*h;",
    }.items():
        assert right in text
        text = text.replace(right, wrong)
    prm = tmp_path_factory.mktemp("faulty") / "lake.prm"
    prm.write_text(text.replace("64, 32", "8, 4"))
    return prm


@pytest.mark.parametrize("ranks", [1, 2])
@pytest.mark.parametrize(
    "switch, value, words",
    [
        ("A", 1e-6, ["To conserved, m_x", "does not undo"]),
        ("B", 1e-6, ["Two-point flux, m_x", "not symmetric"]),
        ("C", 1e-6, ["Two-point flux, m_x", "not consistent"]),
        ("D", 0.05, ["Wave speed", "fastest wave"]),
        ("F", 1, ["Flux, h", "not linear in the normal"]),
    ],
)
def test_wrong_mathematics_is_refused_although_the_lake_is_at_rest(run, faulty, switch, value, words, ranks):
    run(faulty, {f"Definitions/{switch}": value}, ranks, ["--check"], code=2).says(*words)


@pytest.mark.long
def test_a_flux_that_does_not_conserve_the_entropy_is_told(run, faulty):
    assert run(faulty, options=["--check"]).err == ""
    assert "does not conserve the Entropy" in run(faulty, {"Definitions/J": 1e-3}, options=["--check"]).err
    run(faulty, {"Definitions/J": 1e-3, "Scheme/Entropy guard": "true"}, code=2).says("Two-point flux", "guard")


@pytest.mark.long
def test_a_system_that_is_not_hyperbolic_is_refused(run):
    settings = {"System/Given": "rho = 1; stiffness = -1", "System/Wave speed": "sqrt(abs(stiffness)/rho)"}
    run(case("formulas/acoustics"), settings, code=2).says("Flux", "not hyperbolic")


@pytest.mark.long
def test_what_a_system_cannot_do_is_refused_by_name(run):
    walls = {"Mesh/Periodic": "x", "Boundary bottom/Type": "wall", "Boundary top/Type": "wall"}
    run(case("formulas/maxwell"), walls, ranks=2, code=2).says("System/Flux", "does not stop", "the boundary")
    run(case("formulas/acoustics"), {"Output/Forces": "left"}, code=2).says("Output/Forces", "System/Velocity")


def test_a_flux_that_is_fastest_inside_a_jump_is_refused(run):
    system = {"Flux": "d = u^2 + (1 - u)^2; u = u^2/d*n_x", "Wave speed": "abs(2*u*(1 - u)/d^2*n_x)"}
    settings = {f"System/{key}": value for key, value in {**system, "Two-point flux": "", "Entropy": ""}.items()}
    settings["Initial condition/u"] = "x < 0"
    run(case("formulas/burgers"), settings, ranks=2, code=2).says("Wave speed", "between those states")


@pytest.mark.long
def test_the_header_for_people_compiles(run, tmp_path):
    header = run(LAKE, options=["--header"], env=NO_COMPILER).out
    assert '{Field::velocity, "v", "m", 2}' in header and "9.81,  // g" in header
    (tmp_path / "lake.h").write_text(header)
    main = '#include "lake.h"\n#include <crkfr/crkfr.h>\nauto entry = crkfr::entry_for<crkfr::MySystem>();\n'
    (tmp_path / "main.cc").write_text(main)
    folders = [f"-I{ROOT}/include", "-isystem", "/usr/include/trilinos"]
    subprocess.run(["c++", "-std=c++17", "-fsyntax-only", *folders, tmp_path / "main.cc"], check=True)
    run(case("euler/sod"), options=["--header"], code=2).says("System = formulas")
