"""Renders a field of a 2D run with ParaView, at several times side by side. It needs a display, or xvfb-run."""

import argparse
from pathlib import Path

from paraview import simple


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("collection", type=Path, help="a solution.pvd")
    parser.add_argument("picture", type=Path)
    parser.add_argument("times", type=float, nargs="+")
    parser.add_argument("--field", default="rho")
    arguments = parser.parse_args()

    reader = simple.PVDReader(FileName=str(arguments.collection))
    reader.UpdatePipeline()
    left, right, bottom, top = reader.GetDataInformation().GetBounds()[:4]
    spacing, count, pixels = 1.02 * (right - left), len(arguments.times), 400
    view = simple.CreateRenderView(OrientationAxesVisibility=0, UseColorPaletteForBackground=0, Background=[1, 1, 1])
    for number, time in enumerate(arguments.times):
        shown = simple.Show(simple.ForceTime(Input=reader, ForcedTime=time), view)
        shown.Position = [number * spacing, 0, 0]
        shown.NonlinearSubdivisionLevel = 1
        shown.Ambient, shown.Diffuse = 1, 0
        simple.ColorBy(shown, ("POINTS", arguments.field))
    colours = simple.GetColorTransferFunction(arguments.field)
    colours.ApplyPreset("Viridis (matplotlib)")
    low, high = reader.PointData[arguments.field].GetRange()
    colours.RescaleTransferFunction(0.8 * low, 1.15 * high)

    view.ViewSize = [round(pixels * count * spacing / (top - bottom)), pixels]
    simple.Render(view)
    centre = [(left + right + (count - 1) * spacing) / 2, (bottom + top) / 2]
    view.CameraParallelProjection, view.CameraParallelScale = 1, (top - bottom) / 2
    view.CameraFocalPoint, view.CameraPosition = [*centre, 0], [*centre, 10 * spacing]
    simple.SaveScreenshot(str(arguments.picture), view)


if __name__ == "__main__":
    main()
