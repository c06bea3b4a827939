""".cube, in Adobe's dialect and Resolve's. Red changes fastest."""

from collections.abc import Iterator

import numpy as np

from regamut.luts import steps
from regamut.luts.formats.header import LutHeader
from regamut.luts.formats.scanner import Scanner
from regamut.luts.table import Table, format_rows
from regamut.pixels import Floats

_SIZES = {"LUT_1D_SIZE": 1, "LUT_3D_SIZE": 3}
_NUMBER_COUNTS = {"DOMAIN_MIN": 3, "DOMAIN_MAX": 3, "LUT_1D_INPUT_RANGE": 2, "LUT_3D_INPUT_RANGE": 2}
_FLAGS = ("LUT_IN_VIDEO_RANGE", "LUT_OUT_VIDEO_RANGE")
_SHAPER_SIZE = 65536  # the format's largest: its inputs are evenly spaced, and shadows need them all


def read(scanner: Scanner) -> list[steps.Step]:
    stated: dict[str, Floats] = {}
    parts = []
    while scanner.peek():
        if not scanner.at_numbers():
            _read_keyword(scanner, stated)
        elif stated.keys() & _SIZES:
            parts.append(scanner.rows(3))
        else:
            scanner.words()
            raise scanner.error("numbers come before LUT_3D_SIZE or LUT_1D_SIZE; add the size above them")
    length, size = (int(stated[name][0]) if name in stated else 0 for name in _SIZES)
    if not length and not size:
        raise scanner.error("there is no LUT_3D_SIZE or LUT_1D_SIZE; this is not a .cube file")
    rows = scanner.join_rows(parts, length + size**3)

    first, second = stated.get("LUT_1D_INPUT_RANGE"), stated.get("LUT_3D_INPUT_RANGE")
    if not (length and size):
        # Some writers name the other kind of table in the range's keyword.
        own, other = (first, second) if length else (second, first)
        first, second = other if own is None else own, None
    domain = _domain(stated) if first is None else first
    result = [steps.from_domain(*domain)]
    if length:
        result.append(steps.curves(rows[:length]))
    if second is not None:
        result.append(steps.from_domain(*second))
    if size:
        result.append(steps.Cube.red_fastest(rows[length:], (size,) * 3))
    legal_in, legal_out = (flag in stated for flag in _FLAGS)
    return [steps.to_legal()] * legal_in + result + [steps.from_legal()] * legal_out


def _read_keyword(scanner: Scanner, stated: dict[str, Floats]) -> None:
    keyword, *words = scanner.words()
    if keyword in _SIZES:
        value: Floats = np.array(scanner.sizes(words, 1, dimensions=_SIZES[keyword]), np.float64)
    elif keyword in _NUMBER_COUNTS:
        value = scanner.numbers(words, _NUMBER_COUNTS[keyword])
    elif keyword in _FLAGS:
        value = scanner.numbers(words, 0)
    elif keyword.startswith(("DOMAIN_", *_SIZES, *_NUMBER_COUNTS, *_FLAGS)):
        raise scanner.error(f"unknown keyword {keyword[:40]!r}; check its spelling and the space after it")
    else:
        if not keyword.startswith(("TITLE", "BMD_TITLE")):
            scanner.pass_over()
        return
    if not np.array_equal(stated.setdefault(keyword, value), value):
        raise scanner.error(f"{keyword} is given twice, with different values")
    # One end of a domain can be judged only when the other is known to be missing or has been read.
    other_end_follows = scanner.peek()[:1] in (["DOMAIN_MIN"], ["DOMAIN_MAX"])
    if keyword.endswith("INPUT_RANGE"):
        scanner.check_rising(value)
    elif keyword.startswith("DOMAIN_") and not other_end_follows:
        scanner.check_rising(_domain(stated))


def _domain(stated: dict[str, Floats]) -> Floats:
    return np.array([stated.get("DOMAIN_MIN", np.zeros(3)), stated.get("DOMAIN_MAX", np.ones(3))])


def write(table: Table, header: LutHeader) -> Iterator[str]:
    """With no shaper and in full range, only what the two dialects share."""
    lattice = table.lattice
    yield header.comments(lattice.legal)
    if lattice.linear_top is None:
        yield f"TITLE {header.quoted_title}\n"
        # Above the size, where FFmpeg passes over them.
        yield "".join(f"{flag}\n" for flag in _FLAGS) * lattice.legal
        yield f"LUT_3D_SIZE {lattice.size}\n"
    else:
        # OpenColorIO refuses a title in this dialect. The last keyword makes FFmpeg refuse the file,
        # where it would otherwise take the shaper for the cube.
        yield f"LUT_1D_SIZE {_SHAPER_SIZE}\nLUT_1D_INPUT_RANGE 0.0 {lattice.linear_top:.9f}\n"
        yield f"LUT_3D_SIZE {lattice.size}\nLUT_3D_INPUT_RANGE 0.0 1.0\n"
        shaper = lattice.position(np.linspace(0, lattice.linear_top, _SHAPER_SIZE))
        yield from format_rows(np.repeat(shaper[:, None], 3, 1), "%.7f %.7f %.7f")
    yield from format_rows(table.red_fastest, table.row_format)
