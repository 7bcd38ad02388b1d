import pytest

pytest.register_assert_rewrite("harness")

from harness import Runner  # noqa: E402


def pytest_configure(config):
    config.addinivalue_line("markers", "long: only scripts/test --all runs it")


@pytest.fixture
def run(tmp_path):
    return Runner(tmp_path)
