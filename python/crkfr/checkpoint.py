"""Reads checkpoints, which hold the solution in double precision."""

import json
import struct
import zlib
from pathlib import Path
from typing import Any

import numpy as np

from . import polynomials
from .common import Array, Columns, Error
from .equations import Equations
from .frame import Frame

NEWEST_VERSION = 2


class Checkpoint(Frame):
    """A frame that also answers as a run with this one frame does."""

    def __init__(self, path: Path) -> None:
        try:
            header, keys, records = read_records(path.read_bytes())
            equations = Equations(header)
            points, state, averages = unpack(header, equations, keys, records)
        except (OSError, ValueError, LookupError, struct.error) as error:
            raise Error(f"Cannot read the checkpoint '{path}': {error}") from error
        super().__init__(header["progress"]["time"], points, state, averages, equations, float(np.finfo(float).eps))
        self.summary: dict[str, Any] = {**header["progress"], "cells": header["cells"]}
        self.times: Array = np.array([self.time])

    def frame(self, index: int = -1) -> Frame:
        return [self][index]


def read_records(data: bytes) -> tuple[dict[str, Any], Array, Array]:
    """The header, and each cell's key and numbers."""
    mark, version, checksum, length = struct.unpack_from("<8sIIQ", data.ljust(24) if len(data) < 24 else data)
    if mark != b"CRKFRCHK":
        raise ValueError("it is not a checkpoint")
    text = data[24 : 24 + length]
    if zlib.crc32(data[8:12] + text) != checksum:
        raise ValueError("it is cut off, or its header is damaged")
    if version > NEWEST_VERSION:
        raise ValueError(f"its format version {version} needs a newer package")
    header = json.loads(text)
    extras = header["extras"] if version > 1 else {"step_level": False, "points": False, "averages": []}
    header["extras"] = extras
    n_nodes = (header.get("degree", 0) + 1) ** header.get("dimension", 0)
    per_node = (header["dimension"] if extras["points"] else 0) + 2 * len(extras["averages"])
    size = 24 + 8 * (header["values_per_cell"] + extras["step_level"] + n_nodes * per_node)
    body = memoryview(data)[24 + length :]
    if len(body) != size * header["cells"]:
        raise ValueError("it is cut off, or has the wrong length")
    for index in range(header["cells"]):
        record = body[index * size : (index + 1) * size]
        start = zlib.crc32(record[:20], zlib.crc32(struct.pack("<IQ", checksum, index)))
        if zlib.crc32(record[24:], start).to_bytes(4, "little") != record[20:24]:
            raise ValueError(f"cell {index} fails its checksum")
    records = np.frombuffer(body, np.dtype([("key", "<i4", 6), ("values", "<f8", (size - 24) // 8)]))
    return header, records["key"], records["values"]


def box_points(equations: Equations, keys: Array, nodes: Array) -> Array:
    lower, upper, cells = (equations.numbers(f"Mesh/{key}") for key in ("Lower corner", "Upper corner", "Cells"))
    if not cells or equations.numbers("Mesh/Mapping"):
        raise ValueError(
            "format version 1 does not hold a curved mesh. Run its case once with --resume "
            "--set 'Time/Maximum steps=0', which writes it anew"
        )
    counts = [int(count) << int(sum(equations.numbers("Mesh/Halvings"))) for count in cells]
    if len(counts) == 1:
        lower, upper, counts = [*lower, 0], [*upper, (upper[0] - lower[0]) / counts[0]], [*counts, 1]
    trees = np.array(counts) // min(count & -count for count in counts)
    dim, per_tree = len(trees), 2.0 ** keys[:, 1:2]
    starts = np.stack(np.unravel_index(keys[:, 0], trees[::-1])[::-1], axis=1) * per_tree + keys[:, 2 : 2 + dim]
    grid = np.stack(np.meshgrid(*[nodes] * dim, indexing="ij")[::-1], axis=-1).reshape(-1, dim)
    points: Array = lower + np.subtract(upper, lower) * ((starts[:, None] + grid) / (trees * per_tree)[:, None])
    return points


def unpack(header: dict[str, Any], equations: Equations, keys: Array, records: Array) -> tuple[Array, Columns, Columns]:
    extras, n_cells = header["extras"], len(keys)
    nodes = polynomials.gauss_lobatto(int(equations.numbers("Scheme/Degree")[0]) + 1)
    state, rest = np.split(records, [header["values_per_cell"]], axis=1)
    rest = rest[:, int(extras["step_level"]) :]
    if extras["points"]:
        stored, rest = np.split(rest, [header["dimension"] * len(nodes) ** header["dimension"]], axis=1)
        points = stored.reshape(n_cells, -1, header["dimension"])
    else:
        points = box_points(equations, keys, nodes)
    n_nodes, dim = points.shape[1:]
    columns = np.moveaxis(state.reshape(n_cells, n_nodes, -1), 2, 0)
    names = header.get("variables") or equations.conserved_names(dim)
    if "variables" not in header and not equations.is_known:
        names = [f"u_{i}" for i in range(len(columns))]
    values = equations.to_primitive(dict(zip(names, columns)))

    names = [text.split(" = ")[0] for text in extras["averages"]]
    if not names:
        return points, values, {}
    sums, latest = np.split(np.moveaxis(rest.reshape(n_cells, n_nodes, -1), 2, 0), 2)
    length = header["averaged"]["end"] - header["averaged"]["start"]
    return points, values, dict(zip(names, sums / length if length > 0 else latest))
