"""Reads the frames that crkfr writes for ParaView."""

import base64
import json
import re
import zlib
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np

from . import polynomials
from .common import Array, Columns, Error
from .equations import Equations
from .frame import Frame, component_name

TYPES = {"Float32": "<f4", "Float64": "<f8", "Int32": "<i4", "UInt8": "u1"}
HEXAHEDRA = (11, 12, 72)


def decode(element: ElementTree.Element) -> Array:
    """The header, with each block's size, and the blocks are each in base 64."""
    text = (element.text or "").strip()
    n_blocks = int.from_bytes(base64.b64decode(text[:8])[:4], "little")
    header_length = -(-4 * (3 + n_blocks) // 3) * 4
    sizes = np.frombuffer(base64.b64decode(text[:header_length]), "<u4")[3:]
    body, ends = base64.b64decode(text[header_length:]), np.cumsum(sizes)
    data = b"".join(zlib.decompress(body[end - size : end]) for end, size in zip(ends.tolist(), sizes.tolist()))
    return np.frombuffer(data, TYPES[element.attrib["type"]]).reshape(-1, int(element.get("NumberOfComponents", 1)))


def read_piece(path: Path) -> tuple[Array, Columns]:
    """The points and the arrays, by cell, point and component."""
    root = ElementTree.parse(path).getroot()
    kinds = decode(root.findall(".//Cells/DataArray[@Name='types']")[0])
    dim = 3 if kinds[0, 0] in HEXAHEDRA else 2

    def by_cell(element: ElementTree.Element) -> Array:
        values = decode(element)
        return values.reshape(len(kinds), -1, values.shape[1])

    arrays = {element.attrib["Name"]: by_cell(element) for element in root.iterfind(".//PointData/DataArray")}
    return by_cell(root.findall(".//Points/DataArray")[0])[..., :dim], arrays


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
        points, arrays = zip(*(read_piece(path.parent / source) for source in sources))
    except (OSError, ValueError, LookupError, zlib.error, ElementTree.ParseError) as error:
        raise Error(f"Cannot read the frame '{path}': {error}") from error
    dim, rounding = points[0].shape[2], float(np.finfo(points[0].dtype).eps)
    n = round(points[0].shape[1] ** (1 / dim))

    def at_nodes(parts: list[Array]) -> Array:
        values = np.concatenate(parts).astype(float)
        first = values[:, :1]
        # From each cell's first value, so that a constant stays exact.
        return first + polynomials.regrid(values - first, dim, np.linspace(0, 1, n), polynomials.gauss_lobatto(n))

    nodal = {name: at_nodes([piece[name] for piece in arrays]) for name in arrays[0]}
    primitives = header.get("primitive", [])
    others = split_vectors(nodal, primitives)
    state = {name: others.pop(name) for name in primitives}
    return Frame(time, at_nodes(list(points)), state, others, Equations(header), rounding)
