""".3dl, as Flame and Lustre have it: whole numbers, blue changing fastest."""

from collections.abc import Iterator

import numpy as np

from regamut.errors import InputError, OversizeError
from regamut.limits import MAX_LUT_1D_SIZE, MAX_LUT_SIZE
from regamut.luts import steps
from regamut.luts.formats.header import LutHeader
from regamut.luts.formats.scanner import Scanner
from regamut.luts.table import Table, format_rows
from regamut.pixels import Floats

FFMPEG_SIZE = 17  # FFmpeg reads every .3dl as 17 points of 12 bits
_TOP_CODE = 4095
_KEYWORDS = ("3DMESH", "LUT8", "GAMMA")


def read(scanner: Scanner) -> list[steps.Step]:
    size = top = None
    shaper: Floats | None = None
    parts: list[Floats] = []
    while words := scanner.peek():
        if not scanner.at_numbers():
            if scanner.words()[0] == "MESH":
                size, top = _read_mesh(scanner, words[1:])
            elif words[0] not in _KEYWORDS:
                scanner.pass_over()
        elif len(words) != 3 and shaper is None and not parts:
            shaper = scanner.numbers(scanner.words(), min(max(len(words), 2), MAX_LUT_1D_SIZE), whole=True)
        else:
            parts.append(scanner.rows(3, whole=True))

    count = sum(map(len, parts))
    if not count:
        raise scanner.error("there are no rows of whole numbers; export the LUT again")
    if size is None:
        size = max(2, round(count ** (1 / 3)))
        if size**3 != count and shaper is not None and len(shaper) <= MAX_LUT_SIZE:
            size = len(shaper)
        if size > MAX_LUT_SIZE:
            raise scanner.row_error(MAX_LUT_SIZE**3, f"a 3D LUT may have {MAX_LUT_SIZE} points a side")
    rows = scanner.join_rows(parts, size**3)
    if top is None or rows.max() > 2 * top:
        top = _likely_top(float(rows.max()))
        if rows.max() < 128:
            raise scanner.row_error(0, "the values are too small to show their bit depth; add a Mesh line")
    cube = steps.Cube(rows.reshape(size, size, size, 3) / np.float32(top))
    return [*([] if shaper is None else _shaper_steps(shaper)), cube]


def _read_mesh(scanner: Scanner, words: list[str]) -> tuple[int, int]:
    """The points a side, and the top output code."""
    input_bits, output_bits = map(int, scanner.numbers(words, 2, whole=True))
    if input_bits < 0 or not 8 <= output_bits <= 24:
        raise scanner.error("Mesh must give the input bits and 8 to 24 output bits, as in 'Mesh 4 12'")
    if input_bits > 16 or 2**input_bits + 1 > MAX_LUT_SIZE:
        raise scanner.error(f"this Mesh has more than the limit of {MAX_LUT_SIZE} points", OversizeError)
    return 2**input_bits + 1, 2**output_bits - 1


def _likely_top(largest: float) -> int:
    """The top code of the least bit depth that `largest` exceeds by under a stop: OpenColorIO's rule."""
    return next((top for top in (255, 1023, 4095) if largest <= 2 * top + 1), 65535)


def _shaper_steps(codes: Floats) -> list[steps.Step]:
    top = _likely_top(float(codes.max()))
    # Lines such as 0 64 128 … 1023 only list the nodes.
    if np.abs(codes - np.linspace(0, top, len(codes))).max() < 2:
        return []
    return [steps.curves(np.repeat(codes[:, None] / top, 3, 1))]


def write(table: Table, header: LutHeader) -> Iterator[str]:
    """Without Lustre's Mesh lines, which FFmpeg would take for numbers."""
    codes = np.rint(table.values.reshape(-1, 3) * _TOP_CODE)
    if _likely_top(float(codes.max())) != _TOP_CODE:
        raise InputError(
            "this LUT stays below half of the signal's range, so readers of a .3dl would take it for "
            "10 bits; write a .cube instead"
        )
    yield header.comments(table.lattice.legal)
    nodes = np.minimum(np.rint(np.linspace(0, 1024, table.lattice.size)), 1023)
    yield " ".join(str(int(node)) for node in nodes) + "\n"
    yield from format_rows(codes, "%d %d %d")
