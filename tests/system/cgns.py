"""Writes CGNS files through the middle level of the CGNS library, as mesh generators do."""

import ctypes
import ctypes.util
import itertools

import numpy as np
from meshes import SIDES

LIBRARY = ctypes.CDLL(ctypes.util.find_library("cgns"))
# The standard's number of each node, from 0, with the first direction running fastest. A simplex has the nodes whose
# indices sum to at most its order. SU2's converter (fem_cgns_elements.cpp) numbers them in the same way.
NUMBERING = {
    ("TRI", 1): "0 1 2",
    ("TRI", 2): "0 3 1 5 4 2",
    ("TRI", 3): "0 3 4 1 8 9 5 7 6 2",
    ("TRI", 4): "0 3 4 5 1 11 12 13 6 10 14 7 9 8 2",
    ("QUAD", 1): "0 1 3 2",
    ("QUAD", 2): "0 4 1 7 8 5 3 6 2",
    ("QUAD", 3): "0 4 5 1 11 12 13 6 10 15 14 7 3 9 8 2",
    ("QUAD", 4): "0 4 5 6 1 15 16 17 18 7 14 23 24 19 8 13 22 21 20 9 3 12 11 10 2",
    ("TETRA", 2): "0 4 1 6 5 2 7 8 9 3",
    ("TETRA", 3): "0 4 5 1 9 16 6 8 7 2 10 17 12 19 18 14 11 13 15 3",
    ("TETRA", 4): "0 4 5 6 1 12 22 23 7 11 24 8 10 9 2 13 25 26 16 32 34 28 31 29 19 14 27 17 33 30 20 15 18 21 3",
    ("PENTA", 2): "0 6 1 8 7 2 9 15 10 17 16 11 3 12 4 14 13 5",
    (
        "PENTA",
        3,
    ): """0 6 7 1 11 24 8 10 9 2 12 25 26 14 34 38 29 33 30 16 13 28 27 15 35 39 32 36 31 17
        3 18 19 4 23 37 20 22 21 5""",
    (
        "PENTA",
        4,
    ): """0 6 7 8 1 14 33 34 9 13 35 10 12 11 2 15 36 37 38 18 56 66 67 45 55 68 46 54 47 21
        16 43 44 39 19 57 69 70 52 62 71 53 61 48 22 17 42 41 40 20 58 72 73 51 59 74 50 60 49 23
        3 24 25 26 4 32 63 64 27 31 65 28 30 29 5""",
    ("HEXA", 1): "0 1 3 2 4 5 7 6",
    ("HEXA", 2): "0 8 1 11 20 9 3 10 2 12 21 13 24 26 22 15 23 14 4 16 5 19 25 17 7 18 6",
    (
        "HEXA",
        3,
    ): """0 8 9 1 15 32 33 10 14 35 34 11 3 13 12 2 16 36 37 18 49 56 57 40 48 59 58 41 22 45 44 20
        17 39 38 19 50 60 61 43 51 63 62 42 23 46 47 21 4 24 25 5 31 52 53 26 30 55 54 27 7 29 28 6""",
    (
        "HEXA",
        4,
    ): """0 8 9 10 1 19 44 45 46 11 18 51 52 47 12 17 50 49 48 13 3 16 15 14 2
        20 53 54 55 23 82 98 99 100 62 81 105 106 101 63 80 104 103 102 64 29 73 72 71 26
        21 60 61 56 24 83 107 108 109 69 88 114 115 110 70 87 113 112 111 65 30 74 79 78 27
        22 59 58 57 25 84 116 117 118 68 85 123 124 119 67 86 122 121 120 66 31 75 76 77 28
        4 32 33 34 5 43 89 90 91 35 42 96 97 92 36 41 95 94 93 37 7 40 39 38 6""",
}
# The dimension, and how many directions form a simplex.
SHAPES = {"TRI": (2, 2), "QUAD": (2, 1), "TETRA": (3, 3), "PENTA": (3, 2), "HEXA": (3, 1)}


def lattice(extents):
    return [index[::-1] for index in itertools.product(*map(range, extents[::-1]))]


def node_indices(shape, order):
    """In the standard's order."""
    dim, simplex = SHAPES[shape]
    indices = [index for index in lattice([order + 1] * dim) if sum(index[:simplex]) <= order]
    return np.array(indices)[np.argsort([int(word) for word in NUMBERING[shape, order].split()])]


def constant(kind, name):
    """The library's value of a name, as in constant("GridLocation", "Vertex")."""
    name_of = getattr(LIBRARY, f"cg_{kind}Name")
    name_of.restype = ctypes.c_char_p
    return next(value for value in range(100) if name_of(value).decode() == name)


def call(function, *arguments):
    def converted(value):
        if isinstance(value, np.ndarray):
            return value.ctypes.data_as(ctypes.c_void_p)
        return value.encode() if isinstance(value, str) else ctypes.c_long(value)

    LIBRARY.cg_get_error.restype = ctypes.c_char_p
    assert getattr(LIBRARY, f"cg_{function}")(*map(converted, arguments)) == 0, LIBRARY.cg_get_error()


def make(function, *arguments):
    """Returns the number that the library gives to what it writes."""
    number = np.zeros(1, np.intc)
    call(function, *arguments, number)
    return int(number[0])


class File:
    def __init__(self, path, dim, storage="HDF5"):
        call("set_file_type", {"ADF": 1, "HDF5": 2}[storage])
        self.path, self.dim, self.handle = path, dim, make("open", str(path), 1)
        self.size_type = f"int{make('precision', self.handle)}"
        self.base = (self.handle, make("base_write", self.handle, "Base", dim, dim))

    def __enter__(self):
        return self

    def __exit__(self, *_):
        call("close", self.handle)

    def sizes(self, values):
        return np.array(values, self.size_type).ravel()

    def write_at(self, path, function, *arguments):
        call("gopath", self.handle, f"/Base/{path}")
        call(function, *arguments)


class Zone:
    """`size` is a block's numbers of vertices, or the number of cells."""

    def __init__(self, file, name, points, size, real="float64"):
        self.file, self.name, self.n_elements, is_block = file, name, 0, np.ndim(size) > 0
        self.kind = constant("ZoneType", "Structured" if is_block else "Unstructured")
        counts = [size, np.subtract(size, 1), [0] * len(size)] if is_block else [len(points), size, 0]
        self.ids = (*file.base, make("zone_write", *file.base, name, file.sizes(counts), self.kind))
        data_type = constant("DataType", "RealDouble" if real == "float64" else "RealSingle")
        for axis, values in zip("XYZ"[: file.dim], np.transpose(points)):
            make("coord_write", *self.ids, data_type, f"Coordinate{axis}", np.ascontiguousarray(values, real))

    def section(self, name, kind, elements):
        """In a MIXED one, each element is its type and its nodes. Returns their numbers."""
        first, self.n_elements = self.n_elements + 1, self.n_elements + len(elements)
        if kind == "MIXED":
            elements = [[constant("ElementType", own), *nodes] for own, nodes in elements]
        start = (*self.ids, name, constant("ElementType", kind), first, self.n_elements, 0)
        nodes = self.file.sizes(np.concatenate(elements))
        if kind in ("MIXED", "NGON_n", "NFACE_n"):
            make("poly_section_write", *start, nodes, self.file.sizes(np.cumsum([0, *map(len, elements)])))
        else:
            make("section_write", *start, nodes)
        return list(range(first, self.n_elements + 1))

    def condition(self, name, kind, points, location="Vertex", family=None):
        types = constant("BCType", "FamilySpecified" if family else "BCWall"), constant("PointSetType", kind)
        number = make("boco_write", *self.ids, name, *types, len(points), self.file.sizes(points))
        if location != "Vertex":
            call("boco_gridlocation_write", *self.ids, number, constant("GridLocation", location))
        if family:
            self.file.write_at(f"{self.name}/ZoneBC/{name}", "famname_write", family)

    def join_ranges(self, name, donor, own, theirs, transform, periodic=False):
        ranges = self.file.sizes(own), self.file.sizes(theirs)
        number = make("1to1_write", *self.ids, name, donor.name, *ranges, np.array(transform, np.intc))
        if periodic:
            call("1to1_periodic_write", *self.ids, number, *[np.zeros(3, "float32")] * 3)

    def join_lists(self, name, donor, own, theirs, location="Vertex", periodic=False, kind="Abutting1to1"):
        how = constant("GridLocation", location), constant("GridConnectivityType", kind)
        first = constant("PointSetType", "PointList"), len(own), self.file.sizes(own)
        integer = constant("DataType", "Integer" if self.file.size_type == "int32" else "LongInteger")
        second = constant("PointSetType", "PointListDonor"), integer, len(theirs), self.file.sizes(theirs)
        number = make("conn_write", *self.ids, name, *how, *first, donor.name, donor.kind, *second)
        if periodic:
            call("conn_periodic_write", *self.ids, number, *[np.zeros(3, "float32")] * 3)


class Elements(Zone):
    """The cells from `lower` to `upper` of the box [-1, 1]^dim, with a section of faces for each side but one
    that it is `without`."""

    def __init__(
        self, file, name, cells, lower, upper, order=1, mapping=None, mixed=False, sections="faces {}", without=None
    ):
        dim, own = len(cells), np.subtract(upper, lower)
        indices = lattice(order * own + 1)
        points = 2 * (np.array(indices) / order + lower) / cells - 1
        super().__init__(file, name, mapping(points) if mapping else points, int(np.prod(own)))
        numbers = {index: number for number, index in enumerate(indices, 1)}
        shape = "QUAD" if dim == 2 else "HEXA"
        kind, steps = f"{shape}_{(order + 1) ** dim}", node_indices(shape, order)
        elements = [[numbers[tuple(order * np.array(cell) + step)] for step in steps] for cell in lattice(own)]
        self.section("cells", "MIXED" if mixed else kind, [(kind, nodes) for nodes in elements] if mixed else elements)
        self.vertices, self.faces = {}, {}
        kind = f"BAR_{order + 1}" if dim == 2 else f"QUAD_{(order + 1) ** 2}"
        steps = np.array([[0], [order], *([i] for i in range(1, order))]) if dim == 2 else node_indices("QUAD", order)
        for side, (d, end) in zip(SIDES, itertools.product(range(dim), (0, 1))):
            faces = [
                [numbers[tuple(np.insert(order * np.array(face) + step, d, end * order * own[d]))] for step in steps]
                for face in lattice(np.delete(own, d))
            ]
            self.vertices[side] = sorted(set(np.ravel(faces)))
            listed = [(kind, nodes) for nodes in faces] if mixed else faces
            if side != without:
                self.faces[side] = self.section(sections.format(side), "MIXED" if mixed else kind, listed)


class Block(Zone):
    """The same as a block, whose direction k runs along the box's `axes[k]`, which counts from 1 and has a sign."""

    def __init__(self, file, name, cells, lower, upper, axes, mapping=None, real="float64"):
        self.lower, self.upper, self.axes = lower, upper, axes
        size = [upper[abs(axis) - 1] - lower[abs(axis) - 1] + 1 for axis in axes]
        in_box = {self.own(index): index for index in np.add(lattice(np.subtract(upper, lower) + 1), lower)}
        points = 2 * np.array([in_box[tuple(np.add(index, 1))] for index in lattice(size)]) / cells - 1
        super().__init__(file, name, mapping(points) if mapping else points, size, real)

    def own(self, index):
        return tuple(
            1 + (index[a - 1] - self.lower[a - 1] if a > 0 else self.upper[-a - 1] - index[-a - 1]) for a in self.axes
        )

    def side(self, name):
        d, end = divmod(SIDES.index(name), 2)
        ends = np.array([self.lower, self.upper])
        ends[:, d] = ends[end, d]
        return [self.own(index) for index in ends]

    def join(self, side, donor, periodic=False):
        along = [abs(axis) for axis in donor.axes]
        places = [along.index(abs(axis)) for axis in self.axes]
        transform = [(k + 1) * np.sign(axis * donor.axes[k]) for axis, k in zip(self.axes, places)]
        opposite = donor.side(SIDES[SIDES.index(side) ^ 1])
        self.join_ranges(f"join {side}", donor, self.side(side), opposite, transform, periodic)


def two_zones(path, cells, by="faces", storage="HDF5", periodic=False, **options):
    """The box in two unstructured halves. Its sides are named and its halves joined by faces or by vertices."""
    dim, middle = len(cells), cells[0] // 2
    with File(path, dim, storage) as file:
        west = Elements(file, "west", cells, [0] * dim, [middle, *cells[1:]], **options)
        east = Elements(file, "east", cells, [middle] + [0] * (dim - 1), cells, **options)
        location = "Vertex" if by == "vertices" else "EdgeCenter" if dim == 2 else "FaceCenter"
        lists = {zone: getattr(zone, by) for zone in (west, east)}
        joined = "Vertex" if by == "vertices" else "FaceCenter"
        west.join_lists("middle", east, lists[west]["right"], lists[east]["left"], joined)
        if periodic:
            west.join_lists("round", east, lists[west]["left"], lists[east]["right"], joined, periodic=True)
        for zone, outer in ((west, "left"), (east, "right")):
            for side in [outer] * (not periodic) + SIDES[2 : 2 * dim]:
                members = lists[zone][side]
                if zone is west:
                    zone.condition(f"patch {side}", "PointList", members, location, family=side)
                elif by == "faces":
                    zone.condition(side, "PointRange", [members[0], members[-1]], location)
                else:
                    zone.condition(side, "PointList", members)
    return path


def two_blocks(path, cells, periodic=False, storage="HDF5", **options):
    """The box in two blocks, of which the second is turned and mirrored."""
    dim, middle = len(cells), cells[0] // 2
    with File(path, dim, storage) as file:
        west = Block(file, "west", cells, [0] * dim, [middle, *cells[1:]], [1, 2, 3][:dim], **options)
        axes = [-2, -1] if dim == 2 else [3, -1, 2]
        east = Block(file, "east", cells, [middle] + [0] * (dim - 1), cells, axes, **options)
        west.join("right", east)
        east.join("left", west)
        for block, other, outer in ((west, east, "left"), (east, west, "right")):
            for side in [outer] + SIDES[2 : 2 * dim]:
                if periodic:
                    block.join(side, other if side == outer else block, periodic=True)
                elif block is west and side == "top" and dim == 3:
                    first, last = block.side(side)
                    last = np.subtract(last, [1, 0, 1])
                    block.condition(side, "PointRange", [first, last], "JFaceCenter")
                else:
                    block.condition(f"patch {side}", "PointRange", np.sort(block.side(side), axis=0), family=side)
    return path
