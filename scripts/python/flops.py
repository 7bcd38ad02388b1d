"""Counts the floating-point operations of a run, and measures the most that a core can do. Needs valgrind."""

import re
import subprocess
from collections import Counter
from pathlib import Path
from typing import Sequence

import runs

# Twelve independent chains of fused multiply-adds keep all units of a core busy.
PEAK_PROGRAM = """
#include <chrono>
#include <cstdio>
#include <xsimd/xsimd.hpp>
int main(int count, char **) {
  using Simd = xsimd::batch<double>;
  Simd sums[12], factor(1 - 1e-9 * count);
  for (int k = 0; k < 12; ++k) sums[k] = Simd(double(k + count));
  const auto start = std::chrono::steady_clock::now();
  for (long i = 0; i < 50000000; ++i) _Pragma("GCC unroll 12") for (Simd &sum : sums) sum = fma(sum, factor, factor);
  const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
  for (const Simd &sum : sums) factor += sum;
  std::printf("%g %g", 1e9 * seconds / (5e7 * 24 * Simd::size), hadd(factor));
}
"""


def build_peak_program(folder: Path) -> Path:
    program = folder / "peak"
    command = ["c++", "-O2", "-march=native", "-x", "c++", "-", "-o", str(program)]
    subprocess.run(command, input=PEAK_PROGRAM, text=True, check=True)
    return program


def peak_ns_per_flop(program: Path) -> float:
    return float(subprocess.check_output([program], text=True).split()[0])


def countable_program() -> str:
    """valgrind does not know AVX-512. The package's AVX2 build does the same operations."""
    if "8 SIMD lanes" not in subprocess.check_output([runs.PROGRAM, "--version"], text=True):
        return runs.PROGRAM
    portable = runs.ROOT / "build/package/crkfr"
    if not portable.exists():
        raise SystemExit("To count operations on a machine with AVX-512, run scripts/package first.")
    return str(portable)


def flops_by_address(binary: str) -> dict[int, int]:
    """For the packed additions, subtractions, multiplications, divisions, roots and fused operations."""
    listing = subprocess.check_output(["objdump", "-d", "--no-show-raw-insn", binary], text=True)
    found = re.findall(r"(?m)^ *([0-9a-f]+):\s+v?(add|sub|mul|div|sqrt|fn?m\w+)pd (.*)", listing)
    return {
        int(address, 16): (2 if name.startswith("f") else 1) * (4 if "ymm" in operands else 2)
        for address, name, operands in found
    }


def count_flops(command: Sequence[str], folder: Path) -> int:
    """Those executed in the program and its own library."""
    profile = folder / "callgrind.out"
    options = ["--dump-instr=yes", "--dump-line=no", "--compress-pos=no", "--compress-strings=no"]
    valgrind = ["valgrind", "--tool=callgrind", f"--callgrind-out-file={profile}", *options]
    subprocess.run([*valgrind, *command], check=True, capture_output=True)
    executed: dict[str, Counter[int]] = {}
    current: Counter[int] = Counter()
    lines = iter(profile.read_text().splitlines())
    for line in lines:
        if line.startswith("ob="):
            current = executed.setdefault(line[3:], Counter())
        elif line.startswith("calls="):
            next(lines)  # the cost of the callee, which has its own lines
        elif line.startswith("0x"):
            address, count = line.split()
            current[int(address, 16)] += int(count)
    own = [binary for binary in executed if "crkfr" in Path(binary).name]
    return sum(flops * executed[binary][at] for binary in own for at, flops in flops_by_address(binary).items())
