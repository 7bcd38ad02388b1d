"""The article's result on robustness, on its smallest case."""

import json

import pytest
from harness import case


@pytest.mark.long
@pytest.mark.parametrize("flux", ["entropy conservative", "kennedy gruber"])
def test_richtmyer_meshkov_survives(run, flux):
    assert run(case("euler/richtmyer_meshkov"), {"Scheme/Volume flux": flux}).summary["time"] == 30


def test_the_central_flux_fails_and_leaves_its_last_good_state(run):
    result = run(case("euler/richtmyer_meshkov"), {"Scheme/Volume flux": "central", "Output/VTU": "true"}, code=3)
    result.says("t = 8.7", "at (")
    assert "density" in result.err or "pressure" in result.err
    summary = result.summary
    assert summary["status"] == "failed" and summary["time"] == pytest.approx(8.74, abs=0.02)
    assert json.dumps(summary["time"]) in (result.folder / "solution.pvd").read_text()
    assert result.history["t"][-1] == summary["time"] and result.history["min_p"][-1] > 0
