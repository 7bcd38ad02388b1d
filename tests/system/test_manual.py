"""The manual's links, commands and parameter files. The words after a block's ``` say how it is tried."""

import re
import shutil
import sys

import pytest
from harness import PROGRAM, ROOT, case
from test_scripts import ENVIRONMENT, call

PAGES = [ROOT / "README.md", *sorted((ROOT / "doc").glob("*.md"))]
BLOCK = r"(?ms)^```([^\n]*)\n(.*?)^```"
# These tests each run the block that is marked `sh` and their word. scripts/debian runs that of the package.
TESTED_APART = {"cmake", "pip", "queue", "benchmark", "system", "boundary", "package"}


def commands(word):
    (body,) = [body for page in PAGES for kind, body in re.findall(BLOCK, page.read_text()) if kind == f"sh {word}"]
    return body


def checkout(folder):
    """As far as the manual's commands need one."""
    for name in ("scripts", "parameters", "examples"):
        (folder / name).symlink_to(ROOT / name)
    (folder / "build").symlink_to(PROGRAM.parent)
    return folder


def anchors(page):
    titles = re.findall(r"(?m)^#+ (.*)", re.sub(BLOCK, "", page.read_text()))
    return [re.sub(r"[^\w\- ]", "", title.lower()).replace(" ", "-") for title in titles]


@pytest.mark.all_quick
@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_links_lead_somewhere(page):
    for path, anchor in re.findall(r'(?:\]\(|src=")(?!http)([^)#"]*)#?([^)"]*)', re.sub(BLOCK, "", page.read_text())):
        target = page.parent / path if path else page
        assert target.exists() and (not anchor or anchor in anchors(target)), (path, anchor)


def run_briefly(body, folder):
    for line in re.findall(r"(?m)^[^#\n]+", body):
        assert line.startswith(("scripts/run ", "scripts/plot ", "scripts/test ")), line
        if "/test " not in line:
            call("bash", "-ec", line + (" --set 'Time/Maximum steps=2'" if "/run " in line else ""), cwd=folder)


def try_block(words, body, folder):
    if words == ["sh"]:
        run_briefly(body, folder)
    elif words == ["sh", "quick"]:
        call("bash", "-ec", body, cwd=folder)
    elif words == ["python", "quick"]:
        call(sys.executable, "-c", body, cwd=folder, PYTHONPATH=ROOT / "python", MPLBACKEND="Agg")
    elif words[1:2] == ["from"]:
        lines = [line.strip() for line in (ROOT / words[2]).read_text().splitlines()]
        assert [line for line in body.splitlines() if line.split("//")[0].strip() not in lines] == []
    elif words[0] == "prm":
        name, start = ("part.prm", f"include {case(words[2])}\n") if words[1] == "after" else (words[1], "")
        (folder / name).write_text(start + body)
        call(PROGRAM, name, "--check", cwd=folder)
    else:
        assert words == ["cpp"] or body.startswith("[mpirun") or (words[0] == "sh" and words[1] in TESTED_APART), words


@pytest.mark.parametrize("page", PAGES, ids=lambda path: path.name)
def test_the_blocks_of_a_page_work(page, tmp_path):
    checkout(tmp_path)
    for kind, body in re.findall(BLOCK, page.read_text()):
        try_block(kind.split(), body, tmp_path)


@pytest.mark.long
def test_cmake_configures_and_installs(tmp_path):
    """A second build would take minutes, so all but the first command act on this one."""
    cache = (PROGRAM.parent / "CMakeCache.txt").read_text()
    first, *rest = commands("cmake").splitlines()
    first = first.replace("/path/to/deal.II", re.search(r"deal.II_DIR:PATH=(.*)", cache)[1])
    (tmp_path / "new").mkdir()
    call("bash", "-ec", first.replace("-S .", f"-S '{ROOT}'"), cwd=tmp_path / "new")
    call("flock", PROGRAM.parent, "bash", "-ec", "\n".join(rest), cwd=checkout(tmp_path), HOME=tmp_path)
    assert "crkfr" in call(tmp_path / ".local/bin/crkfr", "--version")


@pytest.mark.long
def test_each_way_gives_the_python_package(tmp_path):
    shutil.copytree(ROOT / "python", tmp_path / "python")
    call("bash", "-ec", "git init -q; git add .; git -c user.name=test -c user.email= commit -qm All", cwd=tmp_path)
    offline = {"PIP_NO_INDEX": 1, "PIP_NO_DEPS": 1, "PIP_NO_BUILD_ISOLATION": 0}
    for number, line in enumerate(commands("pip").replace("URL", f"file://localhost{tmp_path}", 1).splitlines()):
        target = tmp_path / f"packages_{number}"
        line = line.replace("pip ", f"{sys.executable} -m pip ", 1)
        words = f"{line}\n{sys.executable} -c 'import crkfr; print(crkfr.__file__)'"
        assert str(tmp_path) in call(
            "bash", "-ec", words, cwd=tmp_path, PIP_TARGET=target, PYTHONPATH=target, **offline
        )


def test_the_queue_script_submits_itself_until_the_run_has_finished(tmp_path):
    tools = {"srun": 'exec "$@"', "sbatch": 'echo "$@" >> submitted', "crkfr": f'exec "{PROGRAM}" "$@"'}
    for name, line in tools.items():
        (tmp_path / name).write_text(f"#!/bin/sh\n{line}\n")
        (tmp_path / name).chmod(0o755)
    shutil.copy(case("euler/sod"), tmp_path / "case.prm")
    for script in (commands("queue").replace("23.5*3600", "1e-9"), commands("queue")):
        (tmp_path / "job").write_text(script)
        call("bash", "job", cwd=tmp_path, PATH=f"{tmp_path}:{ENVIRONMENT['PATH']}")
        assert (tmp_path / "submitted").read_text() == "job\n"
    assert '"finished"' in (tmp_path / "output/case/summary.json").read_text()


@pytest.mark.long
def test_the_benchmark_gives_its_figures():
    for line in re.findall(r"(?m)^[^#\n]+", commands("benchmark").replace("OTHER", str(PROGRAM.parent))):
        printed = call("bash", "-ec", f"{line} --repeats 1", cwd=ROOT, CRKFR_PROGRAM=PROGRAM)
        assert len(re.findall(r"(?m)^  \S.* [\d.]+   ", printed)) >= 4


def test_the_python_reference_is_that_of_the_docstrings():
    printed = call("env", f"PYTHONPATH={ROOT / 'python'}", sys.executable, ROOT / "scripts/python/python_reference.py")
    assert (ROOT / "doc/python.md").read_text() == printed, "See doc/contributing.md"


def test_the_gallery_has_every_case():
    gallery = (ROOT / "doc/gallery.md").read_text()
    assert [prm for prm in ROOT.glob("parameters/*/*.prm") if str(prm.relative_to(ROOT)) not in gallery] == []
