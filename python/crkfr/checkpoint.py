"""Reads checkpoints, which hold the solution in double precision."""

import json
import struct
import zlib
from pathlib import Path
from typing import Any, Optional

import numpy as np

from . import older_files, polynomials, subcells
from .common import Array, Columns, Error
from .equations import Equations
from .frame import Frame

NEWEST_VERSION = 4


class Checkpoint(Frame):
    """A `Frame` in double precision, with the primitive variables and the averages up to their latest sample, but no
    `Fields`. It also has `summary`, `times` and `frame`, as a run with this one frame would."""

    def __init__(self, path: Path) -> None:
        try:
            header, (keys, records), (captured_keys, means) = read_records(path.read_bytes())
            equations = Equations(header)
            points, state, averages = unpack(header, equations, keys, records)
            captured = unpack_subcells(header, equations, points, places_among(keys, captured_keys), means)
        except (OSError, ValueError, LookupError, struct.error) as error:
            raise Error(f"Cannot read the checkpoint '{path}': {error}") from error
        rounding = float(np.finfo(float).eps)
        super().__init__(header["progress"]["time"], points, state, averages, equations, rounding, captured)
        self.summary: dict[str, Any] = {**header["progress"], "cells": header["cells"]}
        self.times: Array = np.array([self.time])

    def frame(self, index: int = -1) -> Frame:
        """The checkpoint itself."""
        return [self][index]


def part_sizes(header: dict[str, Any]) -> dict[str, int]:
    """The numbers in each part of a record."""
    extras, dim = header["extras"], header.get("dimension", 0)
    n_nodes = (header.get("degree", 0) + 1) ** dim
    return {
        "state": header["values_per_cell"],
        "step_level": int(extras["step_level"]),
        "load": int(extras.get("load", False)),
        "points": extras["points"] * dim * n_nodes,
        "corners": extras["corners"] * dim * 2,
        **{f"carried {name}": width * n_nodes for name, width in sorted(extras["carried"].items())},
    }


def read_records(data: bytes) -> tuple[dict[str, Any], tuple[Array, Array], tuple[Array, Array]]:
    """The header, and the keys and numbers of all cells and of the captured cells' subcells."""
    mark, version, checksum, length = struct.unpack_from("<8sIIQ", data.ljust(24) if len(data) < 24 else data)
    if mark != b"CRKFRCHK":
        raise ValueError("it is not a checkpoint")
    text = data[24 : 24 + length]
    if zlib.crc32(data[8:12] + text) != checksum:
        raise ValueError("it is cut off, or its header is damaged")
    if version > NEWEST_VERSION:
        raise ValueError(f"its format version {version} needs a newer package")
    header = json.loads(text)
    if version < 3:
        older_files.migrate(header, version)
    n_cells, n_captured = header["cells"], header.get("captured", 0)
    size = sum(part_sizes(header).values())
    subcell_size = len(header["variables"]) * (2 * header["degree"]) ** header["dimension"] if n_captured else 0
    body, end = memoryview(data)[24 + length :], n_cells * (24 + 8 * size)
    if len(body) != end + n_captured * (24 + 8 * subcell_size):
        raise ValueError("it is cut off, or has the wrong length")
    return header, checked(body[:end], size, checksum, 0), checked(body[end:], subcell_size, checksum, n_cells)


def checked(body: memoryview, n_values: int, header_checksum: int, first_index: int) -> tuple[Array, Array]:
    size = 24 + 8 * n_values
    for index, offset in enumerate(range(0, len(body), size), first_index):
        record = body[offset : offset + size]
        start = zlib.crc32(record[:20], zlib.crc32(struct.pack("<IQ", header_checksum, index)))
        if zlib.crc32(record[24:], start).to_bytes(4, "little") != record[20:24]:
            raise ValueError(f"cell {index} fails its checksum")
    records = np.frombuffer(body, np.dtype([("key", "<i4", 6), ("values", "<f8", (n_values,))]))
    return records["key"], records["values"]


def places_among(keys: Array, some: Array) -> Array:
    places = {tuple(key): place for place, key in enumerate(keys[:, :5].tolist())} if len(some) else {}
    return np.array([places[tuple(key)] for key in some[:, :5].tolist()], dtype=int)


def unpack_subcells(
    header: dict[str, Any], equations: Equations, points: Array, cells: Array, means: Array
) -> Optional[subcells.Subcells]:
    if len(cells) == 0:
        return None
    dim, degree, names = header["dimension"], header["degree"], header["variables"]
    columns = np.moveaxis(means.reshape(len(cells), -1, len(names)), 2, 0)
    values = {
        name: subcells.with_faces(column, dim, degree, name in header["positive"], name in header["flat"])
        for name, column in equations.to_primitive(dict(zip(names, columns))).items()
    }
    shown = polynomials.regrid(points[cells], dim, polynomials.gauss_lobatto(degree + 1), subcells.places(degree))
    return subcells.Subcells(cells, shown, values)


def points_of(header: dict[str, Any], equations: Equations, keys: Array, parts: Columns) -> Array:
    nodes = polynomials.gauss_lobatto(int(equations.numbers("Scheme/Degree")[0]) + 1)
    if header["extras"]["points"]:
        return parts["points"].reshape(len(keys), -1, header["dimension"])
    if equations.older:
        return older_files.box_points(equations.older, keys, nodes)
    lower, upper = np.split(parts["corners"][:, None], 2, axis=2)
    dim = header["dimension"]
    grid = np.stack(np.meshgrid(*[nodes] * dim, indexing="ij")[::-1], axis=-1).reshape(-1, dim)
    points: Array = (1 - grid) * lower + grid * upper
    return points


def unpack(header: dict[str, Any], equations: Equations, keys: Array, records: Array) -> tuple[Array, Columns, Columns]:
    sizes = part_sizes(header)
    parts = dict(zip(sizes, np.split(records, np.cumsum(list(sizes.values()))[:-1], axis=1)))
    points = points_of(header, equations, keys, parts)

    def columns_of(part: str) -> Array:
        return np.moveaxis(parts[part].reshape(*points.shape[:2], -1), 2, 0)

    columns = columns_of("state")
    names = header.get("variables", [f"u_{i}" for i in range(len(columns))])
    if "variables" not in header and equations.older and equations.older.is_known:
        names = equations.older.conserved_names(points.shape[2])
    values = equations.to_primitive(dict(zip(names, columns)))

    if "carried averages" not in parts:
        return points, values, {}
    averages = header["observers"]["averages"]
    sums, latest = np.split(columns_of("carried averages"), 2)
    length = averages["end"] - averages["start"]
    names = [text.split(" = ")[0] for text in averages["formulas"]]
    return points, values, dict(zip(names, sums / length if length > 0 else latest))
