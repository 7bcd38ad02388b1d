"""An explicit source that outruns the step, if only for a while, gives the right result or ends the run."""

import pytest
from harness import box, flow

GAS = {**box([16]), **flow("euler"), "Time/End": 0.5}


def test_steps_follow_a_source_that_turns_stiff_gradually(run):
    result = run(None, {**GAS, "Source/E": "-1200*exp(-((t - 0.3)/0.02)^2)*(T - 1.001)"})
    assert result.history["min_p"][-1] == pytest.approx(1.001, abs=1e-6)


def test_a_source_that_is_suddenly_stiff_for_a_while_ends_the_run(run):
    """A step takes 0.008, and rk4 is stable up to a rate of 2.78 per step."""
    source = {"Source/E": "-1200*(t > 0.3)*(t < 0.36)*(T - 1.001)"}
    run(None, {**GAS, **source}, code=3).says("stiff", "imex")
    for cure in ({"Time/CFL": 0.2}, {"Scheme/Tableau": "imex3", "Source/Stiff": "true"}):
        assert run(None, {**GAS, **source, **cure}).history["min_p"][-1] == pytest.approx(1.001, abs=1e-6)


@pytest.mark.parametrize("rate, heating, speed", [(130, 1e-3, 10), (47, 0, 0), (1e4, 0, 0), (50, 1e-9, 100)])
def test_cooling_stops_at_its_floor(run, rate, heating, speed):
    cooling = {"Source/E": f"(T > 0.5 ? -{rate} : 0) + {heating}", "Initial condition/v_x": speed, "Time/End": 0.05}
    assert run(None, {**GAS, **cooling}).history["min_p"][-1] == pytest.approx(0.5, rel=0.01)
