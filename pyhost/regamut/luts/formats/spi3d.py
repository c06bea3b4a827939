""".spi3d: each row names its node, so the rows may come in any order."""

import math
from collections.abc import Iterator

import numpy as np

from regamut.luts import steps
from regamut.luts.formats.header import LutHeader
from regamut.luts.formats.scanner import Scanner
from regamut.luts.table import Table, format_rows


def read(scanner: Scanner) -> list[steps.Step]:
    if scanner.words("SPILUT")[0] != "SPILUT":
        raise scanner.error("a .spi3d file must begin with SPILUT")
    if (scanner.numbers(scanner.words("3 3"), 2) != 3).any():
        raise scanner.error("expected 3 3, for three channels in and out")
    shape = scanner.sizes(scanner.words("the table's size"), 3, dimensions=3)
    rows = scanner.last_rows(6, math.prod(shape))
    nodes = rows[:, :3]
    outside = ((nodes < 0) | (nodes >= shape) | (nodes % 1 != 0)).any(axis=1)
    if outside.any():
        raise scanner.row_error(int(outside.argmax()), "the first three numbers name no node of the table")
    flat = np.ravel_multi_index(tuple(nodes.T.astype(np.intp)), shape)
    order = np.argsort(flat, kind="stable")
    repeats = order[1:][np.diff(flat[order]) == 0]
    if len(repeats):
        raise scanner.row_error(int(repeats.min()), "this node has been given before, and another is missing")
    return [steps.Cube(rows[order, 3:].reshape(*shape, 3))]


def write(table: Table, header: LutHeader) -> Iterator[str]:
    size = table.lattice.size
    yield f"SPILUT 1.0\n3 3\n{size} {size} {size}\n"
    nodes = np.indices((size,) * 3).reshape(3, -1).T
    yield from format_rows(np.hstack([nodes, table.values.reshape(-1, 3)]), f"%d %d %d {table.row_format}")
    # Last, because readers count on the first three lines.
    yield header.comments(table.lattice.legal)
