"""Writes a `meshes.Grid` as other programs do."""

from meshes import CORNERS, SIDES

# Abaqus' numbers of the faces of a cell that is not turned, in the order of SIDES.
FACES = {2: (4, 2, 1, 3), 3: (6, 4, 3, 5, 1, 2)}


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


def hohqmesh(grid, curved=False):
    mesh = Numbered(grid)
    lines = mesh.abaqus("CPS4" if mesh.dim == 2 else "C3D8")
    lines += ["** ***** HOHQMesh boundary information ***** **", "** mesh polynomial degree = 1"]
    for cell in mesh.cells:
        lines += ["** " + " ".join(map(str, cell)), "** " + " ".join([str(int(curved))] + ["0"] * (2 * mesh.dim - 1))]
        lines += ["** 0 0 0"] * (2**mesh.dim // 2 * curved)
    names = ([side if mesh.touches(cell, side) else "---" for side in mesh.sides] for cell in mesh.cells)
    return lines + ["** " + " ".join(of_cell) for of_cell in names]


def ucd(grid):
    """A side's number is its place in SIDES. As in deal.II, the faces of boundary 0 are not listed."""
    mesh = Numbered(grid)
    cell, face = ("quad", "line") if mesh.dim == 2 else ("hex", "quad")
    elements = [(0, cell, nodes) for nodes in mesh.cells]
    elements += [(SIDES.index(side), face, nodes) for side in list(mesh.sides)[1:] for nodes in mesh.sides[side]]
    lines = ["# a comment", row(len(mesh.points), len(elements), 0, 0, 0)]
    lines += [row(tag, *point) for tag, point in mesh.points.items()]
    lines += [row(number, material, kind, *nodes) for number, (material, kind, nodes) in enumerate(elements, 1)]
    return [line.replace(",", "") for line in lines]


def write(path, lines):
    path.write_text("\n".join(lines) + "\n")
    return path
