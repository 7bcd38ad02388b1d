"""Runs clang-tidy on the translation units that a change can affect."""

import argparse
import functools
import hashlib
import json
import os
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
# An empty file for each unit that has passed, named by the hash of all that the verdict depends on.
PASSED = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "crkfr/lint"
AFFECTS_ALL = re.compile(r"\.clang-tidy|CMakeLists\.txt|\.cmake$|^scripts/(lint|python/tidy\.py)$")


@functools.cache
def includes(file: Path) -> list[Path]:
    names = re.findall(r'(?m)^\s*#\s*include\s*["<](.+?)[">]', file.read_text())
    places = [(folder / name).resolve() for name in names for folder in (file.parent, ROOT / "include")]
    return [place for place in places if place.is_file()]


def dependencies(unit: Path) -> set[Path]:
    """The unit and the project's headers that it includes, under any condition."""
    found, waiting = {unit}, [unit]
    while waiting:
        new = set(includes(waiting.pop())) - found
        found |= new
        waiting += new
    return found


def git(*words: str) -> list[str] | None:
    process = subprocess.run(["git", "-C", ROOT, *words], capture_output=True, text=True)
    return process.stdout.splitlines() if process.returncode == 0 else None


def changed_since(base: str) -> set[Path] | None:
    """None if everything may be affected."""
    changed = git("diff", "--name-only", "--end-of-options", base, "--")
    if changed is None or any(AFFECTS_ALL.search(name) for name in changed):
        return None
    return {ROOT / name for name in changed + (git("ls-files", "--others", "--exclude-standard") or [])}


class Linter:
    def __init__(self, build: Path) -> None:
        self.build = build
        entries = json.loads((build / "compile_commands.json").read_text())
        self.commands = {Path(entry["file"]): entry["command"].replace(str(ROOT), "") for entry in entries}
        version = subprocess.run(["clang-tidy", "--version"], capture_output=True, check=True).stdout
        self.setting = version + (ROOT / ".clang-tidy").read_bytes()

    def stamp(self, unit: Path) -> Path:
        digest = hashlib.sha256(self.setting + self.commands.get(unit, "").encode())
        for file in sorted(dependencies(unit)):
            digest.update(file.read_bytes())
        return PASSED / digest.hexdigest()

    def check(self, unit: Path) -> bool:
        stamp = self.stamp(unit)
        process = subprocess.run(["clang-tidy", "--quiet", "-p", self.build, unit], capture_output=True, text=True)
        if process.returncode != 0:
            print(process.stdout + process.stderr, flush=True)
            return False
        PASSED.mkdir(parents=True, exist_ok=True)
        stamp.touch()
        return True


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--build", type=Path, required=True, help="a folder with compile_commands.json")
    parser.add_argument("--jobs", type=int, default=1)
    parser.add_argument("--base", default=os.environ.get("CRKFR_BASE"), help="a commit that has passed")
    parser.add_argument("files", nargs="*", type=Path)
    arguments = parser.parse_args()

    everything = [unit for folder in ("source", "tests", "examples") for unit in sorted((ROOT / folder).rglob("*.cc"))]
    units = [file.resolve() for file in arguments.files] or everything
    changed = changed_since(arguments.base) if arguments.base else None
    linter = Linter(arguments.build)
    affected = [unit for unit in units if changed is None or dependencies(unit) & changed]
    due = [unit for unit in affected if not linter.stamp(unit).exists()]
    print(f"clang-tidy: {len(due)} of {len(units)} files", flush=True)
    with ThreadPoolExecutor(arguments.jobs) as pool:
        return 0 if all(list(pool.map(linter.check, due))) else 1


if __name__ == "__main__":
    sys.exit(main())
