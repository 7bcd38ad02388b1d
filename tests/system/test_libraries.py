"""What crkfr passes to deal.II, and gets from it."""

import subprocess

import pytest
from harness import MPIRUN, PROGRAM, case

PROGRAMS = PROGRAM.parent / "tests"


@pytest.mark.parametrize("length", [0, 1000, 1001, 4500])
def test_a_long_message_arrives_in_several_rounds(length):
    subprocess.run([*MPIRUN, "3", PROGRAMS / "exchange", str(length), "1000"], check=True, timeout=120)


@pytest.mark.parametrize("name", ["euler/double_mach", "euler/cylinder", "multi_ion/slow_down", "mhd/rotor"])
def test_parameter_handler_reads_the_parameters_that_a_run_saves(run, name):
    saved = run(case(name), {"Time/End": 0}).folder / "parameters.prm"
    section, settings = "", {}
    for word, _, rest in (line.strip().partition(" ") for line in saved.read_text().splitlines()):
        section = {"subsection": rest, "end": ""}.get(word, section)
        if word == "set":
            key, value = rest.split("=", 1)
            settings[section, key.strip()] = value.strip()
    names = [name for pair in settings for name in pair]
    values = subprocess.check_output([PROGRAMS / "parameter_handler", saved, *names], text=True)
    assert len(settings) > 30 and values.splitlines() == list(settings.values())
