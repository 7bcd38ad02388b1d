"""Writes Gmsh files as a converter or a person might."""

import itertools
import random
import subprocess

import numpy as np

CORNERS = [(0, 0, 0), (1, 0, 0), (1, 1, 0), (0, 1, 0), (0, 0, 1), (1, 0, 1), (1, 1, 1), (0, 1, 1)]
SIDES = ["left", "right", "bottom", "top", "back", "front"]
LINE, TRIANGLE, QUADRILATERAL, TETRAHEDRON, HEXAHEDRON, POINT = 1, 2, 3, 4, 5, 15


def symmetries(dim):
    """All ways to turn and mirror a cell."""
    return list(itertools.product(itertools.permutations(range(dim)), itertools.product((0, 1), repeat=dim)))


class Grid:
    """The box [-1, 1]^dim. Its elements are (type, group or None, nodes), and nodes are grid indices."""

    def __init__(self, cells, turn=None):
        self.dim = dim = len(cells)
        self.nodes = {
            index: [2 * i / n - 1 for i, n in zip(index, cells)] + [0] * (3 - dim)
            for index in itertools.product(*(range(n + 1) for n in cells))
        }
        self.elements = []
        for cell in itertools.product(*map(range, cells)):
            axes, flips = turn(cell) if turn else symmetries(dim)[0]
            nodes = [
                tuple(cell[d] + (corner[axes[d]] ^ flips[d]) for d in range(dim)) for corner in CORNERS[: 2**dim]
            ]
            self.elements.append((QUADRILATERAL if dim == 2 else HEXAHEDRON, "gas", nodes))
            for d, side in itertools.product(range(dim), (0, 1)):
                if cell[d] == side * (cells[d] - 1):
                    face = [
                        tuple(np.add(cell, corner[:d] + (side,) + corner[d : dim - 1]))
                        for corner in CORNERS[: 2 ** (dim - 1)]
                    ]
                    self.elements.append((LINE if dim == 2 else QUADRILATERAL, SIDES[2 * d + side], face))

    def write(self, path, seed=None):
        """In format 2.2, with all elements in one entity. A seed shuffles the numbering."""
        generator = random.Random(seed)
        numbers = (
            list(range(1, len(self.nodes) + 1))
            if seed is None
            else generator.sample(range(1, 10**5), len(self.nodes))
        )
        tags = dict(zip(self.nodes, numbers))
        elements = self.elements if seed is None else generator.sample(self.elements, len(self.elements))
        dims = {POINT: 0, LINE: 1, TRIANGLE: 2, QUADRILATERAL: 2, TETRAHEDRON: 3, HEXAHEDRON: 3}
        groups = sorted({(dims[kind], name) for kind, name, _ in elements if name})
        sections = {
            "PhysicalNames": [f'{dim} {number} "{name}"' for number, (dim, name) in enumerate(groups, 1)],
            "Nodes": [" ".join(map(str, [tags[node], *point])) for node, point in self.nodes.items()],
            "Elements": [
                " ".join(
                    map(
                        str,
                        [
                            number,
                            kind,
                            2,
                            groups.index((dims[kind], name)) + 1 if name else 0,
                            1,
                            *map(tags.get, nodes),
                        ],
                    )
                )
                for number, (kind, name, nodes) in enumerate(elements, 1)
            ],
        }
        path.write_text(
            "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
            + "".join(
                f"${name}\n{len(lines)}\n" + "\n".join(lines) + f"\n$End{name}\n" for name, lines in sections.items()
            )
        )
        return path


def gmsh(folder, geometry, *options, name="mesh"):
    (folder / f"{name}.geo").write_text(geometry + "\n")
    subprocess.run(["gmsh", "-3", f"{name}.geo", *map(str, options)], cwd=folder, check=True, capture_output=True)
    return folder / f"{name}.msh"
