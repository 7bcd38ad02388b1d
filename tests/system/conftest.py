import itertools

import pytest

pytest.register_assert_rewrite("harness")

from harness import Runner  # noqa: E402


def pytest_configure(config):
    config.addinivalue_line("markers", "long: only scripts/test --all runs it")
    config.addinivalue_line("markers", "all_quick: none of its parameters is long")


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """Of a test with parameters only the first case is quick, unless the test says which are."""
    for _, group in itertools.groupby(items, lambda item: item.function):
        cases = list(group)
        if not any(case.get_closest_marker(name) for case in cases for name in ("long", "all_quick")):
            for case in cases[1:]:
                case.add_marker(pytest.mark.long)


@pytest.fixture
def run(tmp_path):
    return Runner(tmp_path)
