"""Reading a picture file through OpenImageIO, with no conversion of colour or alpha."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np
import OpenImageIO as oiio

from regamut.errors import InputError, OversizeError
from regamut.files.atomic import check_readable
from regamut.limits import MAX_PICTURE_SAMPLES, check_picture_size
from regamut.media.formats import (
    DEPTHS,
    DPX,
    EXR,
    JPEG,
    PNG,
    STILL_FORMATS,
    Alpha,
    Depth,
    StillFormat,
    depth_of_bits,
    utf8_name,
)
from regamut.media.picture import ImageSpec, Layer, Part, Picture, erase_attributes, with_channels
from regamut.media.still import dpx
from regamut.media.still.layers import is_grey, picture_layers, rgb_layers
from regamut.pixels import Pixels

_NOT_RGB = ("CMYK", "YCbCrK", "color separated", "CIELAB", "ICCLAB", "ITULAB", "LOGL", "LOGLUV", "CFA")
_TRAILERS = {PNG: b"IEND\xaeB`\x82", JPEG: b"\xff\xd9"}


@dataclass(frozen=True)
class StillHeader:
    path: Path
    format: StillFormat
    specs: list[ImageSpec]  # as stored, one for each part
    layers: list[list[Layer]]  # of each part, once grey has become RGB
    dpx_header: bytes

    @property
    def spec(self) -> ImageSpec:
        """Of the part that holds the picture."""
        return self.specs[self._main]

    @property
    def has_alpha(self) -> bool:
        return len(self.layers[self._main][0]) == 4

    @property
    def depth(self) -> Depth:
        stored = self.spec.channelformat(0 if is_grey(self.spec) else self.layers[self._main][0][0])
        if str(stored) in ("uint8", "uint16", "uint"):
            return depth_of_bits(self.spec.get_int_attribute("oiio:BitsPerSample", 8 * stored.size()))
        return DEPTHS["half" if str(stored) == "half" else "float"]

    @property
    def alpha(self) -> Alpha:
        if self.format is DPX:
            return Alpha.UNSTATED
        straight = self.format is PNG or self.spec.get_int_attribute("oiio:UnassociatedAlpha")
        return Alpha.STRAIGHT if straight else Alpha.PREMULTIPLIED

    @property
    def _main(self) -> int:
        return next(number for number, layers in enumerate(self.layers) if layers)


def read_header(path: Path) -> StillHeader:
    with open_picture(path) as file:
        return _header(path, file)


def read_picture(path: Path) -> Picture:
    with open_picture(path) as file:
        header = _header(path, file)
        if header.format is PNG and not has_trailer(path, PNG, slack=1 << 16):
            raise _damaged(path, "the file is cut short")
        picture = Picture([], header.depth, header.alpha, header.format, header.dpx_header)
        for number, (spec, layers) in enumerate(zip(header.specs, header.layers, strict=True)):
            level = 0
            while file.seek_subimage(number, level):
                level_spec = file.spec() if level else spec
                pixels = _read_pixels(file, header, level_spec, number, level)
                if layers and is_grey(spec):
                    pixels = pixels[..., [0, 0, *range(spec.nchannels)]]
                picture.parts.append(
                    Part(_grey_as_rgb(level_spec) if layers else level_spec, pixels, layers, level)
                )
                level += 1
            file.geterror()  # Some readers complain when asked for a level beyond the last.
    picture.warnings = sorted({warning for part in picture.parts for warning in _warnings(part)})
    return picture


def has_trailer(path: Path, kind: StillFormat, slack: int = 0) -> bool:
    """Whether the file ends as its format must, with at most `slack` bytes after that."""
    trailer = _TRAILERS.get(kind, b"")
    with path.open("rb") as file:
        file.seek(max(0, file.seek(0, 2) - len(trailer) - slack))
        return trailer in file.read()


@contextmanager
def open_picture(path: Path) -> Iterator[Any]:
    name = utf8_name(path)
    check_readable(path)
    config = oiio.ImageSpec()
    config["oiio:UnassociatedAlpha"] = 1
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


def _header(path: Path, file: Any) -> StillHeader:
    kind = next((kind for kind in STILL_FORMATS if kind.plugin == file.format_name()), None)
    if kind is None:
        raise InputError(f"{path} is a {file.format_name()} file; regamut reads EXR, DPX, TIFF, PNG and JPEG")
    specs: list[ImageSpec] = []
    samples = 0
    while file.seek_subimage(len(specs), 0):
        specs.append(spec := file.spec())
        samples += spec.width * spec.height * spec.nchannels
        _check_part(path, spec, samples)
    file.geterror()
    any_rgb = any(rgb_layers(spec) for spec in specs)
    as_rgb = specs if any_rgb and kind is EXR else [_grey_as_rgb(spec) for spec in specs]
    layers = picture_layers(as_rgb, every_part=kind is not EXR)
    if not any(layers):
        names = ", ".join(name for spec in specs[:4] for name in spec.channelnames[:8])
        raise InputError(f"{path} holds no RGB or grey picture, only the channels {names}")
    if kind is DPX and specs[0].get_int_attribute("Orientation") > 4:
        raise InputError(f"{path} is stored column by column, which programs read differently; turn it first")
    dpx_header = dpx.read_header(path) if kind is DPX else b""
    if dpx_header and len(dpx_header) < dpx.HEADER_SIZE:
        for spec in specs:
            erase_attributes(spec, dpx.INDUSTRY_ATTRIBUTES)
    return StillHeader(path, kind, specs, layers, dpx_header)


def _check_part(path: Path, spec: ImageSpec, samples: int) -> None:
    try:
        check_picture_size(spec.width, spec.height, path)
    except InputError as error:
        raise OversizeError(str(error)) from error
    if samples > MAX_PICTURE_SAMPLES:
        raise OversizeError(
            f"{path} holds more than {MAX_PICTURE_SAMPLES:,} values in its channels and parts"
        )
    if spec.deep or spec.depth > 1:
        raise InputError(f"{path} holds deep or volume data; flatten it first")
    model = spec.get_string_attribute("tiff:ColorSpace") or spec.get_string_attribute("jpeg:ColorSpace")
    if model in _NOT_RGB:
        raise InputError(f"{path} is {model}, not RGB; convert it to RGB with its profile first")
    codes = spec.getattribute("CICP")
    if isinstance(codes, tuple) and not codes[3]:
        raise InputError(f"{path} is tagged as narrow-range RGB; convert it to full range first")


def _read_pixels(file: Any, header: StillHeader, spec: ImageSpec, number: int, level: int) -> Pixels:
    native = str(spec.format) in ("uint8", "uint16", "half") or (
        header.format is EXR and str(spec.format) == "uint"
    )
    stored = spec.format if native and not spec.channelformats else oiio.FLOAT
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


def _grey_as_rgb(spec: ImageSpec) -> ImageSpec:
    if not is_grey(spec):
        return spec
    formats = tuple(spec.channelformats)
    return with_channels(spec, ("R", "G", "B", *spec.channelnames[1:]), formats[:1] * 2 + formats)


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
