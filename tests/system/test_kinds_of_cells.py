"""Cells with constant metric terms, and the Euler equations' kernels for each degree and kind of cell."""

import numpy as np
import pytest
from harness import NO_LIMITER, WARP_2D, WARP_3D, box, difference, flow
from test_geometry import WAVY

PROBES = {2: "-0.3, -0.4; 0.41, 0.13", 3: "-0.3, -0.4, 0.2; 0.41, 0.13, -0.5"}
SHEAR = {2: "x + 0.3*y; y - 0.1*x", 3: "x + 0.3*y; y - 0.2*z; z + 0.1*x"}
# Straight for x < 0, and curved beyond.
HALF_CURVED = "x + 0.2*y; y + 0.2*max(x, 0)^2*sin(pi*y)"


def viscous_flow(system, cells):
    state = {**WAVY, "v": WAVY["v"][: len(cells)]}
    more = {"Equations/Viscosity": 1e-3, "Time/End": 0.03, "Output/Probes": PROBES[len(cells)]}
    return {**box(cells, False), **flow(system, **state), **more}


@pytest.mark.parametrize("system", ["euler", "mhd"])
@pytest.mark.parametrize("cells", [(5, 4), (3, 3, 2)])
def test_a_parallelepiped_gives_what_a_barely_curved_cell_gives(run, system, cells):
    settings = {**viscous_flow(system, cells), "Adaptation/Levels": 1, "Adaptation/Region": "x - y"}
    settings = {key: value.replace("wall", "state") if "Type" in key else value for key, value in settings.items()}
    shear = SHEAR[len(cells)]
    straight, bent = (
        run(None, {**settings, "Mesh/Mapping": mapping}).last() for mapping in (shear, shear + " + 1e-10*sin(5*x + y)")
    )
    assert 0 < difference(straight, bent) < 1e-9


def test_a_mesh_of_both_kinds_keeps_a_stream_and_its_digits_on_any_ranks(run):
    mesh = {**box((10, 7), False), "Mesh/Mapping": HALF_CURVED, "Time/End": 1}
    mesh = {key: value.replace("wall", "state") if "Type" in key else value for key, value in mesh.items()}
    stream = {**mesh, **flow("euler", v=("0.4", "-0.3")), "Initial condition/Exact": "true"}
    assert run(None, stream, 2).largest_error() < 1e-12
    waves = {**viscous_flow("euler", (10, 7)), **mesh, "Time/End": 0.2}
    assert difference(run(None, waves).last(), run(None, waves, 3).last()) == 0


@pytest.mark.long
@pytest.mark.parametrize("flux", ["kennedy gruber", "entropy conservative"])
@pytest.mark.parametrize("dim", [2, 3])
@pytest.mark.parametrize("kind", ["box", "parallelepipeds", "curved"])
def test_the_error_falls_with_each_degree(run, flux, dim, kind):
    wave = flow("euler", "1 + 0.1*sin(pi*(x + y - 0.5*t))", ("0.3", "0.2", "0.1")[:dim])
    mapping = {"box": "none", "parallelepipeds": "x + 0.3*y; y; z + 0.1*x"[: 12 if dim == 2 else None]}
    mesh = {**box((4,) * dim, False), "Mesh/Mapping": mapping.get(kind, WARP_2D if dim == 2 else WARP_3D)}
    mesh = {key: value.replace("wall", "state") for key, value in mesh.items()}
    settings = {**mesh, **wave, **NO_LIMITER, "Initial condition/Exact": "true", "Scheme/Volume flux": flux}
    results = [run(None, {**settings, "Scheme/Degree": n, "Time/End": 0.03}) for n in range(1, 8)]
    errors = np.array([result.summary["errors"]["rho"]["l2"] for result in results])
    assert np.all(errors[1:] < errors[:-1] / 2) and errors[-1] < 1e-5
