"""The header of a JPEG 2000 picture (ISO/IEC 15444-1). OpenImageIO decodes all of it to tell its size."""

import struct
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

import numpy as np
import OpenImageIO as oiio

from regamut.errors import InputError
from regamut.media.picture import ImageSpec, with_channels

_START = b"\xff\x4f\xff\x51"  # the markers SOC and SIZ
_CHANNELS = {1: ("Y",), 3: ("R", "G", "B"), 4: ("R", "G", "B", "A")}
_CINEMA_PROFILES = range(3, 8)  # 2K, 4K, their scalable forms, and long-term storage
_SRGB, _GREY = 16, 17
_MOST_BOXES, _MOST_BOX_BYTES = 256, 1 << 22


def read_spec(path: Path) -> ImageSpec:
    with path.open("rb") as file:
        try:
            colour = b"" if file.read(4) == _START else _read_up_to_codestream(file)
            profile, right, bottom, left, top, count = struct.unpack(">2xH4I16xH", file.read(38))
            components = list(struct.iter_unpack("BBB", file.read(3 * count)))
            precision = components[0][0]
        except (struct.error, IndexError) as error:
            raise InputError(f"{path} is cut short, damaged or not JPEG 2000; copy it again") from error
    enumerated = int.from_bytes(colour[3:7]) if colour[:1] == b"\1" else None
    if any(steps != [1, 1] for _, *steps in components) or enumerated not in (None, _SRGB, _GREY):
        raise InputError(f"{path} holds YCbCr or another model than RGB and X'Y'Z'; convert it to RGB first")
    if count not in _CHANNELS or precision > 15 or any(each[0] != precision for each in components):
        raise InputError(f"{path} must hold 1, 3 or 4 unsigned components of one depth, at most 16 bits")
    if not (left < right < 1 << 31 and top < bottom < 1 << 31):
        raise InputError(f"{path} is damaged: it has no size; copy it again")
    spec = oiio.ImageSpec(right - left, bottom - top, count, "uint16" if precision > 7 else "uint8")
    spec = with_channels(spec, _CHANNELS[count])
    spec["oiio:BitsPerSample"], spec["oiio:UnassociatedAlpha"] = precision + 1, 1
    if profile in _CINEMA_PROFILES:
        spec["jpeg2000:space"], spec["jpeg2000:evidence"] = "dcdm", "its digital cinema profile"
    elif enumerated:
        spec["jpeg2000:space"], spec["jpeg2000:evidence"] = "srgb", "its colour box"
    elif icc := colour[3:]:
        spec.attribute("ICCProfile", oiio.TypeDesc(f"uint8[{len(icc)}]"), np.frombuffer(icc, np.uint8))
    return spec


def _read_up_to_codestream(file: BinaryIO) -> bytes:
    """Returns the first colour box."""
    colour = b""
    for name, size in _boxes(file):
        if name == b"colr" and not colour:
            colour = file.read(min(size, _MOST_BOX_BYTES))
        elif name == b"jp2c" and file.read(4) == _START:
            return colour
    raise struct.error


def _boxes(file: BinaryIO) -> Iterator[tuple[bytes, int]]:
    """With the file at the start of each one's content. Those inside the header box count too."""
    place, end = 0, file.seek(0, 2)
    for _ in range(_MOST_BOXES):
        file.seek(min(place, end))
        size, name = struct.unpack(">I4s", file.read(8))
        content = struct.unpack(">Q", file.read(8))[0] - 16 if size == 1 else size - 8
        place = file.tell() + (0 if name == b"jp2h" else max(content, 0))
        yield name, max(content, 0)
