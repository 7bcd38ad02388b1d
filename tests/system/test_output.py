"""The result files, as ParaView and users' scripts see them."""

import os
import pty
import subprocess
from xml.etree import ElementTree

import numpy as np
import pytest
from harness import REFERENCE, SHARP, WARP_3D, box, case, command, difference, flow
from paraview import servermanager, simple
from vtkmodules.util.numpy_support import vtk_to_numpy

VTU = {"Output/VTU": "true"}


def test_paraview_integrates_the_mass_of_the_history(run):
    settings = {**VTU, "Adaptation/Levels": 1, "Adaptation/Region": "x", "Time/End": 0.2, "Output/Interval": 0.1}
    result = run(case("euler/kelvin_helmholtz"), settings, ranks=2)
    reader = simple.PVDReader(FileName=str(result.folder / "solution.pvd"))
    assert list(reader.TimestepValues) == [0, 0.1, 0.2]
    integrals = simple.IntegrateVariables(Input=reader)
    integrals.UpdatePipeline(0.2)
    assert sorted(reader.PointData.keys()) == ["alpha", "level", "p", "rho", "v"]
    assert reader.PointData["level"].GetRange() == (0, 1)
    assert reader.GetDataInformation().GetNumberOfCells() == result.summary["cells"]
    # ParaView integrates linear pieces of 32-bit values, so it needs a mesh that resolves the flow.
    mass = servermanager.Fetch(integrals).GetPointData().GetArray("rho").GetValue(0)
    assert mass == pytest.approx(result.history["total_rho"][-1], rel=1e-5)


def test_a_frame_holds_the_whole_mass_on_a_coarse_mesh(run):
    settings = {**VTU, **SHARP, "Adaptation/Levels": 1, "Adaptation/Region": "x", "Time/End": 0.2}
    result = run(case("euler/kelvin_helmholtz_adaptive"), settings, ranks=2)
    reader = simple.PVDReader(FileName=str(result.folder / "solution.pvd"))
    reader.UpdatePipeline(0.2)
    grid = servermanager.Fetch(reader)
    areas = np.ptp(vtk_to_numpy(grid.GetPoints().GetData()).reshape(-1, 16, 3)[:, :, :2], axis=1).prod(axis=1)
    rho, weights = vtk_to_numpy(grid.GetPointData().GetArray("rho")).reshape(-1, 4, 4), np.array([1, 3, 3, 1]) / 8
    assert areas @ (rho @ weights @ weights) == pytest.approx(result.history["total_rho"][-1], rel=1e-7)


@pytest.mark.long
def test_a_probe_in_paraview_agrees_on_a_curved_3d_mesh(run):
    # ParaView finds a point by straight pieces of the cell, which is exact only at the cell's own points.
    names = {"sin": np.sin, "cos": np.cos, "pi": np.pi}
    places = [
        eval(WARP_3D.replace(";", ","), {**names, **dict(zip("xyz", np.array(grid) / 12))})
        for grid in ((1, -2, 8), (-7, -5, -1))
    ]
    settings = {
        **VTU,
        "Mesh/Mapping": WARP_3D,
        "Mesh/Cells": "8, 8, 8",
        "Time/End": 0.01,
        "Output/Probes": "; ".join(", ".join(map(str, place)) for place in places),
    }
    result = run(REFERENCE / "3d-mhd.prm", settings, ranks=2)
    reader, probes = simple.PVDReader(FileName=str(result.folder / "solution.pvd")), result.last()
    for i in range(2):
        probe = simple.ProbeLocation(Input=reader)
        probe.ProbeType.Center = [probes[axis][i] for axis in "xyz"]
        probe.UpdatePipeline(0.01)
        data = servermanager.Fetch(probe).GetPointData()
        seen = [data.GetArray("rho").GetValue(0), *data.GetArray("B").GetTuple(0), data.GetArray("psi").GetValue(0)]
        assert seen == pytest.approx([probes[name][i] for name in ("rho", "B_x", "B_y", "B_z", "psi")], abs=1e-4)


def test_ranks_without_cells_leave_a_frame_that_opens(run):
    result = run(REFERENCE / "ion-ec.prm", {**VTU, "Mesh/Cells": "1, 1", "Time/End": 0}, ranks=3)
    reader = simple.PVDReader(FileName=str(result.folder / "solution.pvd"))
    reader.UpdatePipeline()
    assert reader.GetDataInformation().GetNumberOfCells() == 1
    assert {"B", "psi", "rho_1", "v_2", "p_2"} < set(reader.PointData.keys())


def test_a_run_replaces_earlier_results_and_nothing_else(run, tmp_path):
    folder = tmp_path / "a \"b\" <c> & d, 'e' #f $(g)"
    first = run(REFERENCE / "euler-ec.prm", {**VTU, "Output/Interval": 0.05}, ranks=2, folder=folder).last()
    own = ["notes.txt", "solution_mine.vtu", "history.csv.bak"]
    for name in own:
        (folder / name).write_text("mine")
    # The saved parameters repeat the run, in the same folder.
    subprocess.run(command(folder / "parameters.prm"), check=True, capture_output=True, cwd=tmp_path)
    assert len(list(tmp_path.iterdir())) == 1 and not list(folder.glob("*.0001.vtu"))
    assert difference(run(folder / "parameters.prm").last(), first) < 1e-13
    run(case("euler/vortex"), {"Time/End": 0}, folder=folder)
    assert sorted(os.listdir(folder)) == sorted(
        own + [".lock", "history.csv", "log.txt", "parameters.prm", "summary.json"]
    )


def test_the_summary_adds_up(run):
    result = run(case("euler/vortex"), {"Time/Maximum steps": 7}, ranks=2)
    summary = result.summary
    assert (summary["status"], summary["nodes"], summary["node_steps"]) == (
        "maximum steps",
        32 * 32 * 16,
        7 * 32 * 32 * 16,
    )
    assert summary["ns_per_node_step"] == pytest.approx(2e9 * summary["stepping_seconds"] / summary["node_steps"])
    assert list(result.history["step"]) == [0, 7]
    assert (result.folder / "log.txt").read_text() == result.out


def test_the_errors_are_means_over_the_domain(run):
    # At rest the solution stays, while the formula drifts by t x on [-10, 10].
    settings = {
        **{
            f"Initial condition/{name}": value for name, value in {"rho": "1 + t*x", "v_x": 0, "v_y": 0, "p": 1}.items()
        },
        "Time/End": 0.01,
    }
    errors = run(case("euler/vortex"), settings).summary["errors"]["rho"]
    assert [errors["l1"], errors["l2"]] == pytest.approx([0.05, 0.1 / np.sqrt(3)], rel=1e-10)


def test_only_a_terminal_gets_terminal_codes(tmp_path):
    reader, terminal = pty.openpty()
    process = subprocess.Popen(
        command(case("euler/vortex"), {"Time/End": 1e6, "Checkpoint/Wall time": 3}, tmp_path), stdout=terminal
    )
    assert process.wait(60) == 5
    shown, log = os.read(reader, 1 << 16).decode(), (tmp_path / "log.txt").read_text()
    assert "\r\033[K" in shown and "left" in shown
    assert "\033" not in log and "\r" not in log


@pytest.mark.parametrize("name", ["parameters.prm", "line.csv", "log.txt"])
def test_a_file_that_no_run_wrote_is_not_replaced(run, tmp_path, name):
    (tmp_path / name).write_text("mine")
    run(REFERENCE / "euler-ec.prm", folder=tmp_path, code=2).says(name)
    assert (tmp_path / name).read_text() == "mine"


def test_a_line_far_from_the_origin_has_all_its_points(run):
    far = {"Mesh/Lower corner": "5e5, 4e6", "Mesh/Upper corner": "5e5 + 1, 4e6 + 1", "Mesh/Cells": "40, 40"}
    line = {"Output/Line": "5e5, 4e6; 5e5 + 1, 4e6 + 0.98", "Output/Probes": "none", "Time/End": 0}
    assert len(run(REFERENCE / "euler-ec.prm", {**far, **line}).last("line")["x"]) == 1000


def test_an_exact_solution_that_is_not_finite_gives_no_errors(run):
    result = run(case("euler/density_wave"), {"Initial condition/rho": "1 + sqrt(0.01 - t)", "Time/End": 0.02})
    assert "errors" not in result.summary and "not finite" in result.err


def test_a_run_without_mpirun_shares_no_temporary_folder_with_others(run, tmp_path):
    (tmp_path / "file").touch()
    impossible = {**os.environ, "OMPI_MCA_orte_tmpdir_base": str(tmp_path / "file/folder")}
    assert run(REFERENCE / "euler-ec.prm", env=impossible).summary["status"] == "finished"


@pytest.mark.parametrize("origin, kind", [(0, np.float32), (4e6, np.float64)])
def test_a_frame_far_from_the_origin_keeps_its_points_apart(run, origin, kind):
    corners = {"Mesh/Lower corner": f"{origin}, {origin}", "Mesh/Upper corner": f"{origin} + 1, {origin} + 1"}
    settings = {**box((16, 16)), **flow("euler", f"2 + x - {origin}"), **corners, "Time/End": 0, "Output/VTU": "true"}
    settings["Limiter/Shock capturing"] = "none"
    grid = servermanager.Fetch(simple.PVDReader(FileName=str(run(None, settings, ranks=2).folder / "solution.pvd")))
    x = vtk_to_numpy(grid.GetPoints().GetData())[:, 0]
    assert x.dtype == kind and len(np.unique(np.round(x - origin, 6))) == 49
    assert vtk_to_numpy(grid.GetPointData().GetArray("rho")) == pytest.approx(2 + x - origin, abs=1e-6)


def test_a_frame_does_not_write_the_lists_of_earlier_ones_again(run, tmp_path):
    settings = {**box((2, 2), False), **flow("euler"), "Scheme/Degree": 1, "Output/VTU": "true", "Output/Forces": "top"}

    def bytes_written(n_frames):
        """The shell's count includes that of the children that it has waited for."""
        folder = tmp_path / str(n_frames)
        words = command(os.devnull, {**settings, "Output/Interval": 0.125, "Time/End": n_frames / 8}, folder)
        shell = ["sh", "-c", '"$@" > /dev/null && grep wchar /proc/$$/io', "sh"]
        count = int(subprocess.run(shell + words, capture_output=True, check=True).stdout.split()[1])
        for name in ("solution.pvd", "surface.pvd"):
            times = [float(entry.get("timestep")) for entry in ElementTree.parse(folder / name).iter("DataSet")]
            assert times == [number / 8 for number in range(n_frames + 1)]
        return count

    few, some, many = (bytes_written(n_frames) for n_frames in (100, 200, 300))
    assert many - some == pytest.approx(some - few, rel=0.05)
