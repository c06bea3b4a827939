"""Reading a LUT file of any format."""

import warnings
from contextlib import suppress
from pathlib import Path

import PyOpenColorIO as ocio

from regamut.errors import InputError, OversizeError
from regamut.files.text import decode_text, read_text
from regamut.limits import MAX_LUT_BYTES, MAX_TEXT_BYTES
from regamut.luts import steps
from regamut.luts.formats.header import states_legal_range
from regamut.luts.formats.registry import Format, find_format
from regamut.luts.formats.scanner import Scanner
from regamut.luts.lut import Lut

_HEAD_BYTES = 1 << 16


def read_lut(path: str | Path) -> Lut:
    """Tables are interpolated by tetrahedra, unless a CLF file states another way."""
    path = Path(path)
    format_ = find_format(path)
    large = path.is_file() and path.stat().st_size > MAX_TEXT_BYTES
    if large:
        _check_head(path, format_)
    text = read_text(path, MAX_LUT_BYTES if large else MAX_TEXT_BYTES)
    if not text or text.isspace():
        raise InputError(f"{path} is empty; export or copy the LUT again")
    try:
        found = format_.read(Scanner(text, path))
        if not format_.states_range and states_legal_range(text):
            found = [steps.to_legal(), *found, steps.from_legal()]
        return Lut(found)
    except ocio.Exception as error:
        raise InputError(f"{path} cannot be applied: {str(error).strip()[:200]}") from error


def _check_head(path: Path, format_: Format) -> None:
    """Refuse a file that is not text or declares too many points, before all of it is in memory."""
    with suppress(OSError), path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
        if not head.strip(b"\0"):
            raise InputError(f"{path} is not a text file")
        try:
            with warnings.catch_warnings(action="ignore"):
                format_.read(Scanner(decode_text(head, path), path))
        except OversizeError:
            raise
        except InputError:
            pass  # the head alone is bound to be incomplete
