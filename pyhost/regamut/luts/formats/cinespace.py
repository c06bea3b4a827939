""".csp: a shaper of freely placed points for each channel, then a table with red changing fastest."""

import math
from collections.abc import Iterator

import numpy as np

from regamut.luts import steps
from regamut.luts.formats.header import LutHeader
from regamut.luts.formats.scanner import Scanner
from regamut.luts.table import Table, format_rows
from regamut.pixels import Floats

_SHAPER_POINTS = 1024
_RESAMPLED_POINTS = 65536


def read(scanner: Scanner) -> list[steps.Step]:
    if scanner.words("CSPLUTV100") != ["CSPLUTV100"]:
        raise scanner.error("a .csp file must begin with CSPLUTV100")
    kind = scanner.words("1D or 3D")
    if kind not in (["1D"], ["3D"]):
        raise scanner.error("expected 1D or 3D")
    if scanner.peek() == ["BEGIN", "METADATA"]:
        while scanner.words("END METADATA") != ["END", "METADATA"]:
            pass
    shapers = [_read_shaper(scanner) for _ in range(3)]
    dimensions = 3 if kind == ["3D"] else 1
    shape = scanner.sizes(scanner.words("the table's size"), dimensions, dimensions=dimensions)
    rows = scanner.last_rows(3, math.prod(shape))
    table = steps.Cube.red_fastest(rows, shape) if dimensions == 3 else steps.curves(rows)
    return [*_shaper_steps(shapers), table]


def _read_shaper(scanner: Scanner) -> tuple[Floats, Floats]:
    words = scanner.words("a shaper's size")
    if words in (["0"], ["1"]):
        return np.array([0.0, 1.0]), np.array([0.0, 1.0])
    (count,) = scanner.sizes(words, 1, dimensions=1)
    inputs = _read_list(scanner, count)
    scanner.check_rising(inputs)
    return inputs, _read_list(scanner, count)


def _read_list(scanner: Scanner, count: int) -> Floats:
    return scanner.numbers(scanner.words("a shaper's points"), count)


def _shaper_steps(shapers: list[tuple[Floats, Floats]]) -> list[steps.Step]:
    domain = steps.from_domain([x[0] for x, _ in shapers], [x[-1] for x, _ in shapers])
    if all(np.array_equal(y, [0, 1]) for _, y in shapers):
        return [domain]
    return [domain, steps.curves(np.stack([_resampled(x, y) for x, y in shapers], axis=1))]


def _resampled(x: Floats, y: Floats) -> Floats:
    """cineSpace joins the points with cubics through central slopes, and with a parabola at each end."""
    from scipy.interpolate import CubicHermiteSpline

    slopes = np.gradient(y) / np.gradient(x)
    if len(x) > 2:
        slopes[[0, -1]] = 2 * slopes[[0, -1]] - slopes[[1, -2]]
    return np.asarray(CubicHermiteSpline(x, y, slopes)(np.linspace(x[0], x[-1], _RESAMPLED_POINTS)))


def write(table: Table, header: LutHeader) -> Iterator[str]:
    lattice = table.lattice
    yield f"CSPLUTV100\n3D\n\nBEGIN METADATA\n{header.comments(lattice.legal)}END METADATA\n\n"
    if lattice.linear_top is None:
        yield "2\n0.0 1.0\n0.0 1.0\n" * 3
    else:
        positions = np.linspace(0, 1, _SHAPER_POINTS)
        lists = (" ".join(f"{n:.12f}" for n in points) for points in (lattice.signal(positions), positions))
        yield "\n".join([str(_SHAPER_POINTS), *lists, ""]) * 3
    yield f"\n{lattice.size} {lattice.size} {lattice.size}\n"
    yield from format_rows(table.red_fastest, table.row_format)
