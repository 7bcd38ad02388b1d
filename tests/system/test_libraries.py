"""What crkfr passes to deal.II, and gets from it."""

import subprocess

import pytest
from harness import MPIRUN, PROGRAM

PROGRAMS = PROGRAM.parent / "tests"


@pytest.mark.parametrize("length", [0, 1000, 1001, 4500])
def test_a_long_message_arrives_in_several_rounds(length):
    subprocess.run([*MPIRUN, "3", PROGRAMS / "exchange", str(length), "1000"], check=True, timeout=120)
