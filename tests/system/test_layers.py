"""The folders of the source use each other in the order that the manual gives."""

import re

from harness import ROOT

FOLDERS = re.findall(r"(?m)^\| `(\w+)` \|", (ROOT / "doc/architecture.md").read_text().split("\n## ")[0])
FILES = {
    path: path.relative_to(top).parts[0]
    for top in (ROOT / "include/crkfr", ROOT / "source")
    for path in top.glob("*/**/*")
    if path.suffix in (".h", ".cc")
}


def test_the_manual_lists_each_folder_once():
    assert sorted(FOLDERS) == sorted(set(FILES.values()))


def test_each_folder_uses_only_those_above_it():
    upwards = [
        f"{path.relative_to(ROOT)} includes from {used}"
        for path, folder in FILES.items()
        for used in re.findall(r'#include ["<]crkfr/(\w+)/', path.read_text())
        if FOLDERS.index(used) > FOLDERS.index(folder)
    ]
    assert len(FILES) > 100 and upwards == []


def test_the_physics_needs_no_deal():
    physics = [path for path, folder in FILES.items() if folder in ("equations", "kernels")]
    assert physics and not [path for path in physics if "<deal.II/" in path.read_text()]


def test_nothing_outside_the_equations_names_a_system():
    names = re.compile(r"crkfr/equations/(euler|mhd|multi_ion|shear_shallow_water|gas_mixture|real_gas|two_phases)\.h")
    assert not [path for path, folder in FILES.items() if folder != "equations" and names.search(path.read_text())]
