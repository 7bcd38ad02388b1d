"""A heat flux that depends on the wall's temperature."""

import numpy as np
import pytest
from harness import box, flow, long

STEADY = {"Time/Steady": "true"}
LAYER = {
    **box((1, 3), False),
    **flow("euler"),
    "Equations/Viscosity": 0.05,
    "Equations/Conductivity": 0.5,
    "Boundary bottom/Type": "no slip",
    "Boundary bottom/Temperature": 2,
    "Boundary top/Type": "no slip",
    "Output/Forces": "top",
}


@pytest.mark.parametrize(
    "method, emissivity", [(STEADY, 0.1), (STEADY, 1e5), long({"Time/End": 150}, 0.1), ({"Time/End": 150}, 1e5)]
)
def test_a_wall_radiates_what_is_conducted_to_it(run, method, emissivity):
    result = run(None, {**LAYER, **method, "Boundary top/Heat flux": f"{emissivity}*(1 - T^4)"})
    wall = max(root.real for root in np.roots([emissivity, 0, 0, 0.25, -0.5 - emissivity]) if abs(root.imag) < 1e-12)
    assert result.last("forces")["heat"] == pytest.approx(2 * 0.25 * (2 - wall), rel=1e-4)


def test_a_wall_model_refuses_it(run):
    model = {"Boundary top/Type": "wall model", "Boundary top/Heat flux": "1 - T", "Time/End": 1}
    run(None, {**LAYER, **model}, code=2).says("wall model", "Heat flux")
