"""The formats, by extension."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

from regamut.errors import InputError
from regamut.luts.formats import autodesk, cinespace, clf, cube, spi3d
from regamut.luts.formats.header import LutHeader
from regamut.luts.formats.scanner import Scanner
from regamut.luts.steps import Step
from regamut.luts.table import Table


@dataclass(frozen=True)
class Format:
    read: Callable[[Scanner], list[Step]]
    write: Callable[[Table, LutHeader], Iterator[str]]
    has_shaper: bool = True
    has_floats: bool = True
    states_range: bool = False  # with keywords of its own
    usual_size: int = 33
    smallest_size: int = 2


FORMATS = {
    ".cube": Format(cube.read, cube.write, states_range=True),
    # With three points, the line that lists the nodes would pass for a row.
    ".3dl": Format(
        autodesk.read,
        autodesk.write,
        has_shaper=False,
        has_floats=False,
        usual_size=autodesk.FFMPEG_SIZE,
        smallest_size=4,
    ),
    ".csp": Format(cinespace.read, cinespace.write),
    ".spi3d": Format(spi3d.read, spi3d.write, has_shaper=False),
    ".clf": Format(clf.read, clf.write),
}


def find_format(path: Path) -> Format:
    if path.suffix.lower() not in FORMATS:
        raise InputError(f"{path} is not named as a LUT; its extension must be one of {', '.join(FORMATS)}")
    return FORMATS[path.suffix.lower()]
