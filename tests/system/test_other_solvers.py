"""Errors that other solvers of the same kind give on the same case."""

import pytest
from harness import NO_LIMITER

# From Trixi.jl's tests of examples/tree_2d_dgsem/elixir_euler_source_terms.jl.
TRIXI_L2_ERRORS = {"rho": 9.3212e-7, "m_x": 1.4181e-6, "m_y": 1.4181e-6, "E": 4.8246e-6}


def test_rkfr_with_the_central_flux_has_the_errors_of_trixi(run):
    # The solution has v = (1, 1) and E = rho^2. Along x and y alike, rho and p have these slopes.
    settings = {
        "Definitions": "phase = pi*(x + y - t); density = 2 + 0.1*sin(phase); "
        "rho_slope = 0.1*pi*cos(phase); p_slope = 0.4*(2*density - 1)*rho_slope",
        "Equations/System": "euler",
        "Mesh/Lower corner": "0, 0",
        "Mesh/Upper corner": "2, 2",
        "Mesh/Cells": "16, 16",
        "Mesh/Periodic": "x, y",
        "Initial condition/Exact": "true",
        "Initial condition/rho": "density",
        "Initial condition/v_x": 1,
        "Initial condition/v_y": 1,
        "Initial condition/p": "0.4*(density^2 - density)",
        "Source/rho": "rho_slope",
        "Source/m_x": "rho_slope + p_slope",
        "Source/m_y": "rho_slope + p_slope",
        "Source/E": "2*density*rho_slope + 2*p_slope",
        "Scheme/Degree": 3,
        "Scheme/Method": "rkfr",
        "Scheme/Volume flux": "central",
        **NO_LIMITER,
        "Time/End": 2,
    }
    errors = run(None, settings).summary["errors"]
    # Trixi.jl has another Runge-Kutta method, and another quadrature for the norm.
    assert {name: norms["l2"] for name, norms in errors.items()} == pytest.approx(TRIXI_L2_ERRORS, rel=1e-3)
