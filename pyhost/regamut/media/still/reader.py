"""Reading a picture file through OpenImageIO, with no conversion of colour or alpha."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

import numpy as np
import OpenImageIO as oiio

from regamut.errors import InputError, OversizeError
from regamut.files.atomic import check_readable
from regamut.media.formats import (
    DPX,
    EXR,
    JPEG,
    JPEG_2000,
    PNG,
    STILL_FORMATS,
    StillFormat,
    utf8_name,
)
from regamut.media.picture import ImageSpec, Part, Picture
from regamut.media.still import dpx, jpeg2000
from regamut.media.still.coding import ycbcr_to_rgb
from regamut.media.still.header import StillHeader, grey_as_rgb, header_of
from regamut.media.still.layers import is_grey, rgb_layers
from regamut.media.still.levels import from_legal
from regamut.options import ReadOptions
from regamut.pixels import Pixels

_AS_STATED = ReadOptions()
_TRAILERS = {PNG: b"IEND\xaeB`\x82", JPEG: b"\xff\xd9", JPEG_2000: b"\xff\xd9"}


def read_header(path: Path, options: ReadOptions = _AS_STATED) -> StillHeader:
    if path.suffix.lower() in JPEG_2000.suffixes:
        check_readable(path)
        return header_of(path, JPEG_2000, [jpeg2000.read_spec(path)], options)
    with open_picture(path) as file:
        return _header(path, file, options)


def read_picture(path: Path, options: ReadOptions = _AS_STATED) -> Picture:
    """As RGB in full range."""
    known = read_header(path, options) if path.suffix.lower() in JPEG_2000.suffixes else None
    with open_picture(path) as file:
        header = known or _header(path, file, options)
        if header.format in (PNG, JPEG_2000) and not has_trailer(path, header.format, slack=1 << 16):
            raise _damaged(path, "the file is cut short")
        parts = list(_read_parts(file, header))
    warnings = sorted({warning for part in parts for warning in _warnings(part)})
    picture = Picture(parts, header.depth, header.alpha, header.format, header.dpx_header, warnings)
    return from_legal(picture) if header.coding.legal and not header.coding.matrix else picture


def has_trailer(path: Path, kind: StillFormat, slack: int = 0) -> bool:
    """Whether the file ends as its format must, with at most `slack` bytes after that."""
    trailer = _TRAILERS.get(kind, b"")
    with path.open("rb") as file:
        file.seek(max(0, file.seek(0, 2) - len(trailer) - slack))
        return trailer in file.read()


@contextmanager
def open_picture(path: Path, *, raw_colour: bool = False) -> Iterator[Any]:
    name = utf8_name(path)
    check_readable(path)
    config = oiio.ImageSpec()
    config["oiio:UnassociatedAlpha"], config["oiio:RawColor"] = 1, int(raw_colour)
    file = oiio.ImageInput.open(name, config)
    if file is None:
        cause = oiio.geterror()
        if "ubsampled" in cause:
            raise InputError(
                f"{path} holds subsampled luminance and chroma, not RGB; convert it to RGB first"
            )
        if "limits:" in cause:
            raise OversizeError(f"{path} is too large to read: {cause.splitlines()[0]}")
        raise _damaged(path, cause)
    try:
        yield file
    finally:
        file.geterror()
        file.close()


def _header(path: Path, file: Any, options: ReadOptions) -> StillHeader:
    kind = next((kind for kind in STILL_FORMATS if kind.plugin == file.format_name()), None)
    if kind is None:
        raise InputError(
            f"{path} is a {file.format_name()} file; "
            "regamut reads EXR, DPX, TIFF, PNG, JPEG, and JPEG 2000 that is named .j2c or .jp2"
        )
    return header_of(path, kind, _specs(file), options)


def _specs(file: Any) -> Iterator[ImageSpec]:
    number = 0
    while file.seek_subimage(number, 0):
        yield file.spec()
        number += 1
    file.geterror()


def _read_parts(file: Any, header: StillHeader) -> Iterator[Part]:
    for number, (spec, layers) in enumerate(zip(header.specs, header.layers, strict=True)):
        level = 0
        while file.seek_subimage(number, level):
            level_spec = file.spec() if level else spec
            if header.coding.matrix and not number:
                pixels = _read_ycbcr(header)
            else:
                pixels = _read_pixels(file, header, level_spec, number, level)
            if layers and is_grey(spec):
                pixels = pixels[..., [0, 0, *range(spec.nchannels)]]
            yield Part(grey_as_rgb(level_spec) if layers else level_spec, pixels, layers, level)
            level += 1
        file.geterror()  # Some readers complain when asked for a level beyond the last.


def _read_ycbcr(header: StillHeader) -> Pixels:
    """OpenImageIO's own conversion knows no range, and exchanges Cb and Cr in 4:4:4."""
    with open_picture(header.path, raw_colour=True) as file:
        spec = file.spec()
        stored = _read_pixels(file, header, spec, 0, 0)
    return ycbcr_to_rgb(stored, spec.channelnames[0] == "CbCr", header.depth.bits, header.coding)


def _read_pixels(file: Any, header: StillHeader, spec: ImageSpec, number: int, level: int) -> Pixels:
    native = str(spec.format) in ("uint8", "uint16", "half") or (
        header.format is EXR and str(spec.format) == "uint"
    )
    stored = spec.format if native and not spec.channelformats else oiio.FLOAT
    if file.spec().nchannels != spec.nchannels:
        raise InputError(f"{header.path} holds a palette; convert it to RGB first")
    pixels = file.read_image(number, level, 0, spec.nchannels, stored)
    # A JPEG that is cut short is filled with grey, and only the message tells.
    if (cause := file.geterror()) or pixels is None:
        raise _damaged(header.path, cause)
    filled = header.format is DPX and spec.get_string_attribute("dpx:Packing").startswith("Filled")
    if filled and spec.nchannels == 1 and header.depth.bits == 10 and not number:
        return dpx.read_grey_10_bit(header.path)
    if filled and header.depth.bits == 12:
        pixels = pixels & 0xFFF0 | pixels >> 12  # OpenImageIO leaves the padding in the low bits.
    return np.asarray(pixels).reshape(spec.height, spec.width, spec.nchannels)


def _warnings(part: Part) -> Iterator[str]:
    for index, stored in enumerate(part.spec.channelformats):
        # Beside other types, integers pass through a float, scaled to 0..1.
        if str(stored) == "uint" and part.pixels[..., index].max() >= 2.0**-8:
            yield f"the integer channel {part.spec.channelnames[index]} keeps only 24 bits of each value"
    for prefix, layer in rgb_layers(part.spec).items():
        if layer not in part.layers:
            name = prefix or part.spec.get_string_attribute("name")
            yield f"the layer {name} is not the main picture, so its values are not mapped"


def _damaged(path: Path, cause: str) -> InputError:
    detail = next(iter(cause.splitlines()), "no cause given")[:200]
    return InputError(f"{path} is cut short, damaged or not a picture ({detail}); copy or render it again")
