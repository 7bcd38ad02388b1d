"""Reads the frames that crkfr writes for ParaView."""

import base64
import json
import re
import zlib
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from . import polynomials, subcells
from .common import Array, Columns, Error
from .equations import Equations
from .frame import Frame, component_name

TYPES = {"Float32": "<f4", "Float64": "<f8", "Int32": "<i4", "UInt8": "u1"}
HEXAHEDRA, LAGRANGE_CELLS = (11, 12, 72), (70, 72)


def decode(element: ElementTree.Element) -> Array:
    """The header, with each block's size, and the blocks are each in base 64."""
    text = (element.text or "").strip()
    n_blocks = int.from_bytes(base64.b64decode(text[:8])[:4], "little")
    header_length = -(-4 * (3 + n_blocks) // 3) * 4
    sizes = np.frombuffer(base64.b64decode(text[:header_length]), "<u4")[3:]
    body, ends = base64.b64decode(text[header_length:]), np.cumsum(sizes)
    data = b"".join(zlib.decompress(body[end - size : end]) for end, size in zip(ends.tolist(), sizes.tolist()))
    return np.frombuffer(data, TYPES[element.attrib["type"]]).reshape(-1, int(element.get("NumberOfComponents", 1)))


def read_piece(path: Path, degree: int) -> tuple[Columns, Columns]:
    """The polynomials and the captured cells. Each has arrays by cell, point and component, and the points as ''."""
    root = ElementTree.parse(path).getroot()
    kinds = decode(root.findall(".//Cells/DataArray[@Name='types']")[0])
    dim = 3 if kinds[0, 0] in HEXAHEDRA else 2
    arrays = {element.attrib["Name"]: decode(element) for element in root.iterfind(".//PointData/DataArray")}
    arrays[""] = decode(root.findall(".//Points/DataArray")[0])[:, :dim]
    # A file that does not give its degree has no captured cells.
    n_nodes = (degree + 1) ** dim if degree else len(arrays[""]) // len(kinds)
    end = n_nodes * (np.count_nonzero(np.isin(kinds, LAGRANGE_CELLS)) if degree else len(kinds))
    return (
        {name: values[:end].reshape(-1, n_nodes, values.shape[1]) for name, values in arrays.items()},
        {name: values[end:].reshape(-1, (2 * degree + 2) ** dim, values.shape[1]) for name, values in arrays.items()},
    )


def split_vectors(arrays: Columns, primitives: list[str]) -> Columns:
    """A velocity in 2D has a third component in the file alone."""
    columns = {}
    for name, values in arrays.items():
        parts = [component_name(name, axis) for axis in "xyz"] if values.shape[2] > 1 else [name]
        if parts[0] in primitives:
            parts = [part for part in parts if part in primitives]
        columns.update({part: values[..., i] for i, part in enumerate(parts)})
    return columns


def read_frame(path: Path, time: float) -> Frame:
    try:
        text = path.read_text(encoding="utf-8")
        comment = re.search(r"<!-- crkfr (.*) -->", text)
        header: dict[str, Any] = json.loads(comment[1]) if comment else {}
        sources = [piece.attrib["Source"] for piece in ElementTree.fromstring(text).iter("Piece")]
        pieces = [read_piece(path.parent / source, header.get("degree", 0)) for source in sources]
    except (OSError, ValueError, LookupError, zlib.error, ElementTree.ParseError) as error:
        raise Error(f"Cannot read the frame '{path}': {error}") from error
    rounding = float(np.finfo(pieces[0][0][""].dtype).eps)
    smooth, rough = (
        {name: np.concatenate([part[name] for part in parts]).astype(float) for name in parts[0]}
        for parts in zip(*pieces)
    )
    dim = smooth[""].shape[2]
    n = round(smooth[""].shape[1] ** (1 / dim))
    nodes, primitives = polynomials.gauss_lobatto(n), header.get("primitive", [])

    def at_nodes(matrix: Array, values: Array) -> Array:
        # From each cell's first value, so that a constant stays exact.
        return values[:, :1] + polynomials.apply(matrix, values - values[:, :1], dim)

    nodal = {name: at_nodes(polynomials.basis(np.linspace(0, 1, n), nodes), values) for name, values in smooth.items()}
    points, shown_points, captured = nodal.pop(""), rough.pop(""), None
    if len(shown_points) > 0:
        cells = len(points) + np.arange(len(shown_points))
        captured = subcells.Subcells(cells, shown_points, split_vectors(rough, primitives))
        points = np.concatenate([points, subcells.points_at_nodes(shown_points, n - 1)])
        hats = subcells.hats(n - 1, nodes)
        nodal = {name: np.concatenate([nodal[name], at_nodes(hats, values)]) for name, values in rough.items()}
    others = split_vectors(nodal, primitives)
    state = {name: others.pop(name) for name in primitives}
    return Frame(time, points, state, others, Equations(header), rounding, captured)
