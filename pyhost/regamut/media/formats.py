"""The picture formats, and the depths and kind of alpha that each can store."""

import os
from dataclasses import dataclass
from enum import Enum
from pathlib import Path
from typing import Any

import numpy as np

from regamut.colour.spaces import Space, parse_space
from regamut.errors import InputError


class Alpha(Enum):
    STRAIGHT = "straight"
    PREMULTIPLIED = "premultiplied"
    UNSTATED = "unstated"  # colour is mapped as it stands, and never multiplied or divided


@dataclass(frozen=True)
class Depth:
    name: str
    bits: int
    stored_as: str  # OpenImageIO's name for the type in the file
    dtype: np.dtype[Any]  # in memory, where the top code of any integer depth is the type's largest

    @property
    def is_float(self) -> bool:
        return not self.name.isdigit()

    @property
    def has_legal_range(self) -> bool:
        return self.dtype.kind == "u"

    def __str__(self) -> str:
        return self.name if self.is_float else f"{self.name}-bit"


DEPTHS = {
    depth.name: depth
    for depth in (
        Depth("8", 8, "uint8", np.dtype(np.uint8)),
        Depth("10", 10, "uint16", np.dtype(np.uint16)),
        Depth("12", 12, "uint16", np.dtype(np.uint16)),
        Depth("16", 16, "uint16", np.dtype(np.uint16)),
        Depth("32", 32, "uint", np.dtype(np.float32)),
        Depth("half", 11, "half", np.dtype(np.float16)),
        Depth("float", 24, "float", np.dtype(np.float32)),
    )
}


@dataclass(frozen=True)
class StillFormat:
    label: str
    plugin: str  # OpenImageIO's name
    suffixes: tuple[str, ...]
    depths: tuple[str, ...]
    alphas: tuple[Alpha, ...]  # what it can store; any other kind is converted to the first

    def __str__(self) -> str:
        return self.label


EXR = StillFormat("EXR", "openexr", (".exr", ".sxr"), ("half", "float"), (Alpha.PREMULTIPLIED,))
DPX = StillFormat("DPX", "dpx", (".dpx",), ("8", "10", "12", "16", "float"), tuple(Alpha))
TIFF = StillFormat("TIFF", "tiff", (".tif", ".tiff"), tuple(DEPTHS), tuple(Alpha))
PNG = StillFormat("PNG", "png", (".png",), ("8", "16"), (Alpha.STRAIGHT,))
JPEG = StillFormat("JPEG", "jpeg", (".jpg", ".jpeg"), ("8",), ())
STILL_FORMATS = (EXR, DPX, TIFF, PNG, JPEG)
# Read, and not written.
JPEG_2000 = StillFormat("JPEG 2000", "jpeg2000", (".j2c", ".j2k", ".jpc", ".jp2", ".jph"), (), ())

VIDEO_SUFFIXES = (
    *(".mov", ".mp4", ".m4v", ".mkv", ".mxf", ".webm", ".avi"),
    *(".mpg", ".mpeg", ".ts", ".mts", ".m2ts", ".y4m", ".ogv", ".nut"),
)


def is_video(path: Path) -> bool:
    return path.suffix.lower() in VIDEO_SUFFIXES


def utf8_name(path: Path) -> str:
    """For OpenImageIO, which opens a name's UTF-8 bytes whatever the locale, and takes no others."""
    try:
        return os.fsencode(path).decode()
    except UnicodeError as error:
        shown = str(path).encode(errors="replace").decode()
        raise InputError(f"the name {shown} is not valid UTF-8; rename the file or its folder") from error


def still_format(path: Path) -> StillFormat:
    """Of a picture that is to be written."""
    utf8_name(path)
    for candidate in STILL_FORMATS:
        if path.suffix.lower() in candidate.suffixes:
            return candidate
    unwritten = path.suffix.lower() in JPEG_2000.suffixes
    cause = "JPEG 2000 is only read, so regamut cannot write" if unwritten else "cannot tell the format of"
    raise InputError(f"{cause} {path}; end a picture's name in .exr, .dpx, .tif, .png or .jpg")


def default_curve(kind: StillFormat | None) -> str | None:
    """The curve of a space that was named without one, where the format decides it."""
    return "linear" if kind is EXR else None


def output_space(given: str | Space, output: Path) -> Space:
    """A space as it is meant for a file of that name."""
    return parse_space(given, None if is_video(output) else default_curve(still_format(output)))


def depth_of_bits(bits: int) -> Depth:
    """The smallest integer depth that holds so many bits."""
    return next(depth for depth in DEPTHS.values() if depth.bits >= min(bits, 32))


def named_depth(name: str | int, choices: tuple[str, ...], owner: object) -> Depth:
    key = str(name).strip().lower()
    if key not in choices:
        raise InputError(f"{owner} cannot be written at depth {name}; choose {', '.join(choices)}")
    return DEPTHS[key]


def nearest_depth(source: Depth, choices: tuple[str, ...]) -> Depth:
    """The source's depth, else the smallest that holds it, else the largest. Floats count as 16-bit."""
    if source.name in choices:
        return source
    depths = [DEPTHS[name] for name in choices]
    depths = [depth for depth in depths if not depth.is_float] or depths
    bits = 16 if source.is_float else source.bits
    return next((depth for depth in depths if depth.bits >= bits), depths[-1])
