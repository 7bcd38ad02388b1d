"""Every pair of features either works, or is refused as doc/features.md says."""

import itertools
import subprocess

import numpy as np
import pairs
import pytest
from harness import PROGRAM, ROOT, long

SETS = pairs.covering_sets()
FEW = pairs.with_each_feature([entry for entry in SETS if entry[0] == "euler"])
QUICK = [entry for entry in FEW if "steady" not in entry[1]]


def program_for(features):
    return PROGRAM.with_name("crkfr-single") if "single precision" in features else PROGRAM


def name_of(value):
    return value if isinstance(value, str) else "+".join(value)


def test_the_page_is_the_programs():
    assert (ROOT / "doc/features.md").read_text() == subprocess.check_output([PROGRAM, "--features"], text=True)


def test_the_sets_hold_every_allowed_pair():
    covered = set().union(*(pairs.pairs_in(*entry) for entry in SETS))
    for system, pair in itertools.product(pairs.SYSTEMS, itertools.combinations(pairs.NAMES, 2)):
        if (
            set(pair) != pairs.MODELS
            and not pairs.REFUSED & {frozenset(pair)}
            and not any(system in pairs.LACKING[name] for name in pair)
        ):
            assert {frozenset(pair), frozenset([system, pair[0]]), frozenset([system, pair[1]])} <= covered


@pytest.mark.parametrize("pair", sorted(map(sorted, pairs.REFUSED)), ids=name_of)
def test_a_pair_is_refused(run, pair):
    features = pairs.completed(pair)
    system = "gas mixture" if "reactions" in pair else "euler"
    result = run(None, pairs.Case(system, features).settings(), code=2, program=program_for(features))
    if "reactions" in pair and "rkfr" not in pair:
        result.says("cannot have")  # The mechanism's heat capacities are in the way first.
    else:
        result.says("two dimensions" if "three dimensions" in pair else "cannot be used with")


@pytest.mark.parametrize("name", [name for name in pairs.NAMES if pairs.LACKING[name] != [""]])
def test_a_system_that_lacks_a_feature_refuses_it(run, name):
    for system in pairs.LACKING[name]:
        run(None, pairs.Case(system, pairs.completed([name])).settings(), code=2, program=program_for([name])).says()


@pytest.mark.parametrize("system, features", [entry if entry in QUICK else long(*entry) for entry in SETS], ids=name_of)
def test_features_work_together(run, system, features):
    program, is_single, is_steady = program_for(features), "single precision" in features, "steady" in features
    tolerance, is_stirred = 2e-4 if is_single else 1e-5 if is_steady else 1e-9, "synthetic eddies" in features
    case = pairs.Case(system, features)
    whole = run(None, case.settings(), program=program)

    def change(other, ranks=1, **keys):
        result = run(None, other.settings(), ranks, program=program, **keys)
        return np.max(np.abs(other.findings(result) - case.findings(whole)))

    if not is_stirred:
        stream = {**pairs.Case(system, features, bump=0).settings(), "Initial condition/Exact": "true"}
        assert run(None, stream, program=program).largest_error() < tolerance / 10
        assert change(pairs.Case(system, features, turned=True)) < tolerance
    if not case.is_open and "sponge" not in features and not (system == "formulas" and "source" in features):
        masses = [name[6:] for name in whole.history if name.startswith(("total_rho", "total_h", "total_u"))]
        masses = [name for name in masses if name != "rho_nu_tilde"]
        masses = ["element_Q"] if "reactions" in features else masses
        assert whole.drift(masses) < (1e-5 if is_single else 1e-12)
    assert change(case, ranks=3) < tolerance
    assert change(pairs.Case(system, features, units=(2**-3, 2**5, 2**-4))) < tolerance
    part = run(None, {**case.settings(), "Time/Maximum steps": 2}, code=3 if is_steady else 0, program=program)
    assert change(case, folder=part.folder, options=["--resume"]) < tolerance


@pytest.mark.long
@pytest.mark.parametrize("system, features", FEW, ids=name_of)
def test_each_feature_runs_and_resumes_on_several_ranks(run, system, features):
    """scripts/fuzz runs this under the sanitizers. That build is in double precision."""
    settings, is_steady = {**pairs.Case(system, features).settings(), "Output/VTU": "true"}, "steady" in features
    part = run(None, {**settings, "Time/Maximum steps": 2}, 2, code=3 if is_steady else 0)
    result = run(None, settings, 2, ["--resume"], folder=part.folder)
    assert result.summary["status"] == ("steady" if is_steady else "finished") and result.summary["steps"] > 2
