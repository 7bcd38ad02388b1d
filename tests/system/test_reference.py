"""The values in tests/reference come from a separate, plain implementation of the method."""

import pytest
from harness import REFERENCE, difference, long, table


@pytest.mark.parametrize("ranks", [long(1), 2, long(3)])
@pytest.mark.parametrize("prm", sorted(REFERENCE.glob("*.prm")), ids=lambda path: path.stem)
def test_matches_with_one_exchange_a_step(run, prm, ranks):
    result = run(prm, ranks=ranks)
    assert difference(result.last(), table(prm.with_suffix(".csv"))) < 1e-10
    summary = result.summary
    assert summary["face_exchanges"] == summary["steps"] * (4 if "rkfr" in prm.stem else 1)
