"""A run's code is compiled once, in parts, and kept safely."""

import os
import re
import shutil
import signal
import subprocess
import tempfile
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from harness import PROGRAM, ROOT, box, case, command, difference, flow

ADVECTION = case("formulas/varying_advection")
NO_COMPILER = {**os.environ, "CRKFR_CXX": "/no/such/compiler"}


def compiler(folder, line):
    """An environment whose compiler first runs this line. The source is "$1"."""
    script = folder / "compiler"
    script.write_text(f'#!/bin/sh\ncd {folder}\n{line}\nexec c++ "$@"\n')
    script.chmod(0o700)
    return {**os.environ, "CRKFR_CXX": str(script)}


def parts_in(text):
    return sorted(re.findall(r"make_part<(\w+)", text))


@pytest.fixture(scope="module")
def filled_cache(tmp_path_factory):
    """Two jobs start together on an empty cache."""
    folder = tmp_path_factory.mktemp("cache")
    environment = {**compiler(folder, 'cat "$1" >> seen'), "CRKFR_CACHE": str(folder / "new")}

    def check(ranks):
        words = command(ADVECTION, ranks=ranks, options=["--check"])
        return subprocess.run(words, env=environment, capture_output=True, text=True)

    with ThreadPoolExecutor(2) as pool:
        results = list(pool.map(check, [1, 2]))
    assert all(result.returncode == 0 for result in results), results
    assert "Compiling the system" in results[0].stdout
    return folder / "new"


@pytest.fixture
def cache(filled_cache, tmp_path):
    return shutil.copytree(filled_cache, tmp_path / "cache")


def test_parallel_jobs_compile_each_part_once(filled_cache):
    parts = parts_in((filled_cache.parent / "seen").read_text())
    assert len(parts) == len(set(parts)) == len(list(filled_cache.glob("*.system"))) >= 4


def test_a_new_degree_compiles_one_part(run, cache, tmp_path):
    environment = {**compiler(tmp_path, 'cat "$1" >> seen'), "CRKFR_CACHE": str(cache)}
    run(ADVECTION, {"Scheme/Degree": 1}, options=["--check"], env=environment)
    assert parts_in((tmp_path / "seen").read_text()) == ["SystemVolume"]


def test_a_checked_case_runs_with_no_compiler_even_from_a_read_only_cache(run, cache):
    cache.chmod(0o500)
    result = run(ADVECTION, {"System/Given": "a = 2"}, ranks=2, env={**NO_COMPILER, "CRKFR_CACHE": str(cache)})
    assert "Compiling" not in result.out and result.err == ""


@pytest.mark.all_quick
@pytest.mark.parametrize("harm", ["a flipped bit", "cut short", "a shared folder", "a shared file"])
def test_a_cache_that_cannot_be_trusted_is_not_loaded(run, cache, harm):
    file = min(cache.glob("*.system"))
    data = bytearray(file.read_bytes())
    data[len(data) // 2] ^= harm == "a flipped bit"
    file.write_bytes(data[:1000] if harm == "cut short" else data)
    cache.chmod(0o777 if harm == "a shared folder" else 0o700)
    file.chmod(0o666 if harm == "a shared file" else 0o600)
    environment = {**NO_COMPILER, "CRKFR_CACHE": str(cache)}
    run(ADVECTION, ranks=2, code=2, env=environment).says("/no/such/compiler", "cannot be started", "--check")


def test_without_a_cache_the_run_goes_on_and_no_text_of_the_users_reaches_the_compiler(run, tmp_path):
    names = {"Conserved": "secret", "Given": "covert = 1", "Flux": "secret = 0", "Wave speed": "abs(covert*n_x)"}
    names["Product"] = "secret = covert*mean(secret)*n_x"
    (tmp_path / "private.prm").write_text(ADVECTION.read_text().replace("set u = sin", "set secret = sin"))
    settings = {**{f"System/{key}": value for key, value in names.items()}, "Source/secret": "-0.4321*secret"}
    environment = {**compiler(tmp_path, 'echo "$@" | cat - "$1" >> seen'), "CRKFR_CACHE": "/proc/nowhere"}
    assert "is not kept" in run(tmp_path / "private.prm", settings, env=environment).err
    seen = (tmp_path / "seen").read_text()
    assert "CompiledSystem" in seen and "results[node]" in seen
    assert [word for word in ("secret", "covert", "private.prm", "4321") if word in seen] == []


@pytest.fixture
def moved_program(tmp_path):
    """The program with its library and headers, laid out as after installing."""
    library = re.search(r"CMAKE_INSTALL_LIBDIR:PATH=(.*)", (PROGRAM.parent / "CMakeCache.txt").read_text())[1]
    (tmp_path / library).mkdir(parents=True)
    for file in PROGRAM.parent.glob("libcrkfr.so*"):
        shutil.copy(file, tmp_path / library)
    shutil.copytree(ROOT / "include", tmp_path / "include")
    return {**NO_COMPILER, "LD_LIBRARY_PATH": str(tmp_path / library), "CRKFR_CACHE": str(tmp_path / "empty")}


def test_headers_that_are_not_the_programs_are_refused(run, moved_program, tmp_path):
    run(ADVECTION, code=2, env=moved_program).says("/no/such/compiler")
    with open(tmp_path / "include/crkfr/kernels/trace.h", "a") as header:
        header.write("// newer\n")
    run(ADVECTION, code=2, env=moved_program).says("not those that this program was built from")


def test_what_a_package_brings_needs_no_compiler(run, moved_program, filled_cache):
    shutil.copytree(filled_cache, Path(moved_program["LD_LIBRARY_PATH"]) / "crkfr-systems")
    assert "Compiling" not in run(ADVECTION, env=moved_program).out


def test_a_compiler_of_several_words_and_a_folder_in_cpath_are_kept(tmp_path):
    # CMake refuses a folder of headers inside the project.
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "xsimd").symlink_to("/usr/include/xsimd")
        words = ["cmake", "-S", ROOT, "-B", tmp_path, f"-DXSIMD_INCLUDE_DIR={folder}"]
        subprocess.run(words, env={**os.environ, "CXX": "env c++", "CPATH": folder}, check=True, capture_output=True)
    noted = (tmp_path / "generated/built_with.h").read_text()
    assert "env\nc++" in noted and f"-isystem\n{folder}" in noted


def wait_until(condition):
    deadline = time.monotonic() + 60
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


def is_running(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().split()[2] != "Z"
    except OSError:
        return False


@pytest.mark.all_quick
@pytest.mark.parametrize("number, code", [(signal.SIGINT, 5), (signal.SIGKILL, -9)])
def test_a_signal_ends_the_compilers(tmp_path, number, code):
    (tmp_path / "scratch").mkdir()
    environment = compiler(tmp_path, "sleep 600 & echo $! >> started; wait")
    environment.update(CRKFR_CACHE=str(tmp_path / "cache"), TMPDIR=str(tmp_path / "scratch"))
    process = subprocess.Popen(command(ADVECTION, folder=tmp_path / "run"), env=environment, stdout=subprocess.DEVNULL)
    wait_until(lambda: (tmp_path / "started").exists())
    process.send_signal(number)
    assert process.wait(60) == code
    wait_until(lambda: not any(map(is_running, (tmp_path / "started").read_text().split())))
    wait_until(lambda: not list((tmp_path / "scratch").glob("crkfr-*")))


GAS = {**box((3, 2)), **flow("euler", "1 + 0.2*sin(pi*x)", ("0.3", "0.1*sin(pi*x)")), "Time/End": 0.2}
GAS["Output/Probes"] = "0.1, 0.2; -0.6, 0.5"


def test_other_numbers_in_a_law_or_a_source_compile_nothing(run):
    def settings(a, b):
        return {**GAS, "Equations/Viscosity": f"{a}*T^{b}/(T + {a})", "Source/E": f"-{a}*p^{b}*cos({b}*t)"}

    first = run(None, settings(0.01, 0.7))
    assert difference(run(None, settings(0.3, 0.3), env=NO_COMPILER).last(), first.last()) > 1e-3


def test_a_compiled_source_has_the_values_of_its_functions(run):
    """Uniform gas, which nothing moves but the source. So one step of Euler's method shows the formula's value."""
    logarithms = np.log(6) + np.log10(3) + np.log2(3)
    terms = {
        "rho^0.7 + (-rho)^-2 + log(rho) + ln(p) + log10(p) + log2(p)": 2**0.7 + 0.25 + logarithms,
        "min(rho, p)/4 + max(rho, p) + (rho < p) + (rho == 2 && p != 2 ? 5 : 7) + sign(-p)": 0.5 + 3 + 1 + 5 - 1,
        "atan2(rho, p) + floor(p/rho) + mod(p, rho) + tanh(p) + p^1.5": np.arctan2(2, 3) + 2 + np.tanh(3) + 3**1.5,
    }
    sources = dict(zip(["Source/m_x", "Source/m_y", "Source/E"], terms))
    history = run(None, {**box((1, 1)), **flow("euler", "2", p="3"), **sources, "Time/End": 1e-9}).history
    rates = [np.diff(history[f"total_{name}"])[0] / 4e-9 for name in ("m_x", "m_y", "E")]
    assert rates == pytest.approx(list(terms.values()), rel=1e-5)
