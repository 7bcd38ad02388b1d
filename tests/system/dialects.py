"""Writes a `meshes.Grid` as other programs do."""

import itertools

import numpy as np
from meshes import CORNERS, SIDES, Grid

# Abaqus' numbers of the faces of a cell that is not turned, in the order of SIDES.
FACES = {2: (4, 2, 1, 3), 3: (6, 4, 3, 5, 1, 2)}
HOHQMESH_SIDES = {2: ("bottom", "right", "top", "left"), 3: ("bottom", "top", "back", "right", "front", "left")}


class Numbered:
    def __init__(self, grid, first=1):
        self.dim = grid.dim
        self.tags = {node: number for number, node in enumerate(grid.nodes, first)}
        self.points = {self.tags[node]: point for node, point in grid.nodes.items()}
        elements = [(name, [self.tags[node] for node in nodes]) for _, name, nodes in grid.elements]
        self.cells = [nodes for name, nodes in elements if name == "gas"]
        self.sides = {side: [nodes for name, nodes in elements if name == side] for side in SIDES[: 2 * self.dim]}

    def touches(self, cell, side):
        d, upper = divmod(SIDES.index(side), 2)
        face = {node for node, corner in zip(cell, CORNERS) if corner[d] == upper}
        return any(face == set(nodes) for nodes in self.sides[side])

    def abaqus(self, element_type):
        return (
            ["*Heading", " a mesh, 1", "** a comment", "*NODE, NSET=ALLNODES"]
            + [row(tag, *point) for tag, point in self.points.items()]
            + [f"*Element, type={element_type}, ELSET=EB1"]
            + [row(number, *cell) for number, cell in enumerate(self.cells, 1)]
        )


def row(*values):
    return ", ".join(map(str, values))


def surfaces(grid):
    """Side sets, as from Cubit."""
    mesh = Numbered(grid, first=101)
    lines = mesh.abaqus("S4R" if mesh.dim == 2 else "C3D8R")
    for side, face in zip(mesh.sides, FACES[mesh.dim]):
        members = [number for number, cell in enumerate(mesh.cells, 1) if mesh.touches(cell, side)]
        label = f"{'E' if mesh.dim == 2 else 'S'}{face}"
        lines += [f"*ELSET, ELSET={side}_{label}", row(*members) + ",", f"*SURFACE, NAME={side}"]
        lines.append(f"{side}_{label}, {label}")
    return lines


def node_sets(grid):
    mesh = Numbered(grid)
    lines = mesh.abaqus("CPS4" if mesh.dim == 2 else "C3D8") + ["*NSET, NSET=everything, GENERATE"]
    lines.append(row(1, len(mesh.points), 1))
    for side, faces in mesh.sides.items():
        lines += [f"*NSET,NSET={side}", *(row(*nodes) for nodes in faces)]
    return lines


def hohqmesh_sides(mesh, cell, degree, mapping, topography):
    """A cell's flags, and the points of those sides that the mapping bends. Over a topography, HOHQMesh gives only the
    bottom and the sides of the lowest layer."""
    first, last = (np.array(mesh.points[cell[c]]) for c in (0, 2 if mesh.dim == 2 else 6))
    nodes = (1 - np.cos(np.pi * np.arange(degree + 1) / degree)) / 2
    flags, lines = [], []
    for side in HOHQMESH_SIDES[mesh.dim]:
        d, end = divmod(SIDES.index(side), 2)
        inside = np.array([np.insert(at[::-1], d, end) for at in itertools.product(nodes, repeat=mesh.dim - 1)])
        points = mapping(first + np.pad(inside, ((0, 0), (0, 3 - mesh.dim))) * (last - first))
        weights = np.prod(1 - np.abs(inside[:, None] - np.array(CORNERS)[: 2**mesh.dim, : mesh.dim]), axis=2)
        flags.append(int(np.max(np.abs(points - weights @ mapping(np.array([mesh.points[n] for n in cell])))) > 1e-12))
        if topography:
            flags[-1] = int(first[2] == -1 and side != "front")
        lines += ["".join(f"{x:18.13f}" for x in point) for point in points] * flags[-1]
    return [" ".join(map(str, cell)), " ".join(map(str, flags))] + lines


def hohqmesh_names(mesh, cell, sides):
    return " ".join(side if mesh.touches(cell, side) else "---" for side in sides)


def hohqmesh(grid, degree=1, mapping=np.array, topography=False):
    mesh = Numbered(grid)
    comments = ["***** HOHQMesh boundary information ***** **", f"mesh polynomial degree = {degree}"]
    comments += [line for cell in mesh.cells for line in hohqmesh_sides(mesh, cell, degree, mapping, topography)]
    comments += [hohqmesh_names(mesh, cell, mesh.sides) for cell in mesh.cells]
    mesh.points = dict(zip(mesh.points, mapping(np.array(list(mesh.points.values())))))
    return mesh.abaqus("CPS4" if mesh.dim == 2 else "C3D8") + ["** " + line for line in comments]


def ism(grid, degree=1, mapping=np.array, topography=False):
    """HOHQMesh's own format: in 2D its second version, which also lists edges."""
    mesh = Numbered(grid)
    edges = sorted({tuple(sorted((cell[c - 1], cell[c]))) for cell in mesh.cells for c in range(4)}) * (mesh.dim == 2)
    counts = [len(mesh.points), *[len(edges)] * (mesh.dim == 2), len(mesh.cells), degree]
    rows = [counts, *mapping(np.array(list(mesh.points.values()))), *((*edge, 1, 0, 1, 0) for edge in edges)]
    lines = [" ISM-V2"] * (mesh.dim == 2) + [" ".join(map(str, values)) for values in rows]
    for cell in mesh.cells:
        lines += hohqmesh_sides(mesh, cell, degree, mapping, topography)
        lines.append(hohqmesh_names(mesh, cell, HOHQMESH_SIDES[mesh.dim]))
    return lines


def su2(grid):
    mesh = Numbered(grid, first=0)
    cell, face = (9, 3) if mesh.dim == 2 else (12, 9)
    lines = ["% a comment", f"NDIME= {mesh.dim}", f"NELEM= {len(mesh.cells)}"]
    lines += [row(cell, *nodes, number) for number, nodes in enumerate(mesh.cells)] + [f"NPOIN={len(mesh.points)}"]
    lines += [row(*point[: mesh.dim], tag) for tag, point in mesh.points.items()] + [f"NMARK= {len(mesh.sides)}"]
    for side, faces in mesh.sides.items():
        lines += [f"MARKER_TAG= {side}", f"MARKER_ELEMS= {len(faces)}", *(row(face, *nodes) for nodes in faces)]
    lines += ["NPERIODIC= 1", "PERIODIC_INDEX= 0", *["0 0 0"] * 3, "FFD_NBOX= 1", "FFD_CORNER_POINTS= 1", "0 0"]
    return [line.replace(", ", "\t") for line in lines]


def su2_with_halos(cells, mapping=np.array):
    """The box, periodic along x, as SU2_MSH leaves it: its first layer of cells comes again beyond the right side, and
    the points of that copy come last."""
    dim, n = len(cells), cells[0]
    grid = Grid((n + 1, *cells[1:]))
    points = np.array(list(grid.nodes.values()))
    points[:, 0] = (points[:, 0] + 1) * (n + 1) / n - 1
    grid.nodes = dict(zip(grid.nodes, mapping(points)))
    grid.elements = [
        (kind, name, [(n, *node[1:]) if name == "right" else node for node in nodes])
        for kind, name, nodes in grid.elements
    ]
    layer, total = len(points) // (n + 2), len(points)
    text = "\n".join(su2(grid)).replace(f"NPOIN={total}", f"NPOIN= {total} {n * layer}")
    lines = text[: text.index("\nNPERIODIC")].replace(f"NMARK= {2 * dim}", f"NMARK= {2 * dim + 2}").split("\n")
    for rank, first in ((1, 0), (-1, n * layer)):
        lines += ["MARKER_TAG= SEND_RECEIVE", f"MARKER_ELEMS= {2 * layer}", f"SEND_TO= {rank}"]
        lines += [f"1 {first + (k + layer) % (2 * layer)} 1" for k in range(2 * layer)]
    return lines + ["NPERIODIC= 2", "PERIODIC_INDEX= 0", *["0 0 0"] * 3, "PERIODIC_INDEX= 1", *["0 0 0"] * 2, "2 0 0"]


def ucd(grid):
    """A side's number is its place in SIDES. As in deal.II, the faces of boundary 0 are not listed."""
    mesh = Numbered(grid)
    cell, face = ("quad", "line") if mesh.dim == 2 else ("hex", "quad")
    elements = [(0, cell, nodes) for nodes in mesh.cells]
    elements += [(SIDES.index(side), face, nodes) for side in list(mesh.sides)[1:] for nodes in mesh.sides[side]]
    elements += [(7, face, [mesh.tags[node] for node in nodes]) for _, name, nodes in grid.elements if name == "inner"]
    lines = ["# a comment", row(len(mesh.points), len(elements), 0, 0, 0)]
    lines += [row(tag, *point) for tag, point in mesh.points.items()]
    lines += [row(number, material, kind, *nodes) for number, (material, kind, nodes) in enumerate(elements, 1)]
    return [line.replace(",", "") for line in lines]


def write(path, lines):
    path.write_text("\n".join(lines) + "\n")
    return path
