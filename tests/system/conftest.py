import pytest

pytest.register_assert_rewrite("harness")

from harness import Runner  # noqa: E402


@pytest.fixture
def run(tmp_path):
    return Runner(tmp_path)
