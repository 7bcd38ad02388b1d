import numpy as np
import pytest
from harness import NO_LIMITER, SHARP, SYSTEMS, WARP_2D, box, case, difference, flow

GUARD = {"Scheme/Entropy guard": "true", "Output/History interval": 1}
ROUNDING = 1e-13


def largest_rise(result):
    """Adaptation's transfer is not guarded, so steps after which the mesh has changed do not count."""
    history = result.history
    return np.diff(history["entropy"])[np.diff(history["cells"]) == 0].max() / max(1, np.abs(history["entropy"]).max())


@pytest.mark.parametrize("ranks", [1, 3])
def test_the_density_wave_gains_entropy_only_without_the_guard(run, ranks):
    settings = {"Time/End": 0.3, "Output/Interval": 0.1, "Output/Probes": "0.1, 0.2"}
    assert largest_rise(run(case("euler/density_wave"), {**settings, "Scheme/Entropy guard": "false"})) > 100 * ROUNDING
    result = run(case("euler/density_wave"), settings, ranks)
    assert largest_rise(result) < ROUNDING
    assert 0.99 < result.history["theta"].min() < 1
    assert result.drift() < 1e-12
    assert list(result.probes["t"]) == [0, 0.1, 0.2, 0.3]


@pytest.mark.parametrize("name, end", [("euler/kelvin_helmholtz", 3), ("multi_ion/kelvin_helmholtz", 4)])
def test_kelvin_helmholtz_gains_no_entropy(run, name, end):
    assert largest_rise(run(case(name), {**GUARD, "Mesh/Cells": "12, 16", "Time/End": end})) < ROUNDING


@pytest.mark.parametrize("system", SYSTEMS)
def test_every_system_on_a_curved_mesh_with_hanging_faces(run, system):
    settings = {
        **box([6, 6]),
        **flow(system, "1 + 0.1*sin(pi*x)", ("1 + 0.1*sin(pi*y)", "0.5")),
        **NO_LIMITER,
        **GUARD,
        "Scheme/Degree": 5,
        "Mesh/Mapping": WARP_2D,
        "Adaptation/Levels": 1,
        "Adaptation/Region": "0.3 - x^2 - y^2",
        "Scheme/Tableau": "rk2",
        "Time/End": 0.03,
    }
    result = run(None, settings, ranks=2)
    assert largest_rise(result) < ROUNDING and result.history["theta"].min() < 1


@pytest.mark.parametrize(
    "name, variable, settings, order",
    [
        ("euler/density_wave", "rho", {"Time/End": 0.2, "Mesh/Cells": "8, 8", "Scheme/Degree": 5}, 1.9),
        ("euler/density_wave", "rho", {"Time/End": 0.2, "Scheme/Tableau": "rk4"}, 3.7),
        ("multi_ion/manufactured", "rho_1", {"Time/End": 0.1, "Mesh/Cells": "12, 12"}, 3.7),
        ("shear_shallow_water/rotation", "E_xx", {}, 3.9),
    ],
    ids=["rk2", "rk4", "source", "open boundaries"],
)
def test_the_order_is_kept(run, name, variable, settings, order):
    assert run.orders(case(name), {**GUARD, **settings}, variable)[-1] >= order


def test_a_step_that_needs_no_relaxation_is_unchanged(run):
    plain, guarded = (run(case("euler/sod"), {**SHARP, "Scheme/Entropy guard": on}) for on in ("false", "true"))
    assert guarded.history["theta"].min() == 1
    assert difference(plain.last("line"), guarded.last("line")) == 0


def test_a_fast_uniform_stream_is_left_alone(run):
    result = run(
        None, {**box([3, 3]), **flow("euler", v=("800", "300")), **GUARD, "Mesh/Mapping": WARP_2D, "Time/End": 0.003}
    )
    assert result.summary["rejected_steps"] == 0


def test_the_guard_needs_its_flux(run):
    run(case("euler/density_wave"), {"Scheme/Volume flux": "central"}, code=2).says(
        "Entropy guard", "entropy conservative"
    )
