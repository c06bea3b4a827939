"""A picture in memory, with everything that its file held."""

import re
from dataclasses import dataclass, field, replace
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np
import OpenImageIO as oiio

from regamut.limits import check_picture_size
from regamut.media.formats import EXR, Alpha, Depth, StillFormat
from regamut.media.orientation import turned
from regamut.media.timecode import Timecode, exact_rate
from regamut.pixels import Pixels

ImageSpec: TypeAlias = Any  # OpenImageIO's: windows, channels and metadata
Layer: TypeAlias = tuple[int, ...]  # the channel numbers of R, G, B and perhaps alpha


@dataclass
class Part:
    """An EXR part, a TIFF page, or one smaller MIP level of either."""

    spec: ImageSpec
    pixels: Pixels
    layers: list[Layer]  # what is to be mapped; the other channels are data
    level: int = 0

    def colour(self, layer: Layer) -> Pixels:
        """A view where the channels are neighbours, else a copy."""
        first, end = layer[0], layer[0] + len(layer)
        return self.pixels[..., first:end] if layer == tuple(range(first, end)) else self.pixels[..., layer]


@dataclass
class Picture:
    parts: list[Part]
    depth: Depth
    alpha: Alpha = Alpha.STRAIGHT
    format: StillFormat | None = None
    dpx_header: bytes = b""
    warnings: list[str] = field(default_factory=list)
    timecode_pairs: bool = True  # whether its timecode bits count pairs of frames, above 30 a second
    claims_legal: bool = False  # for the header that is written

    @classmethod
    def of_pixels(cls, pixels: Pixels, depth: Depth, alpha: Alpha = Alpha.STRAIGHT) -> "Picture":
        height, width, channels = pixels.shape
        spec = oiio.ImageSpec(width, height, channels, depth.stored_as)
        return cls([Part(spec, pixels, [tuple(range(channels))])], depth, alpha)

    @property
    def main(self) -> Part:
        return next(part for part in self.parts if part.layers)

    def main_layer_only(self, holder: object, *, keep_alpha: bool = True) -> "Picture":
        """For a format or codec that holds one layer. What is left out is added to the warnings."""
        main = self.main
        layer = main.layers[0] if keep_alpha else main.layers[0][:3]
        lost = [name for index, name in enumerate(main.spec.channelnames) if index not in layer]
        warnings = list(self.warnings)
        if lost:
            warnings.append(f"{holder} output leaves out the channels {', '.join(lost)}")
        if len(self.parts) > 1:
            warnings.append(f"{holder} output leaves out {len(self.parts) - 1} further parts or levels")
        spec = with_channels(main.spec, ("R", "G", "B", "A")[: len(layer)])
        return replace(
            self, parts=[Part(spec, main.colour(layer), [tuple(range(len(layer)))])], warnings=warnings
        )

    def upright(self) -> "Picture":
        """With rows and columns exchanged in the pixels, if the orientation asks a viewer to do that."""
        spec = self.main.spec.copy()
        if (orientation := spec.get_int_attribute("Orientation")) not in range(5, 9):
            return self
        pixels = turned(self.main.pixels, orientation)
        spec["Orientation"], spec["PixelAspectRatio"] = 1, 1 / pixel_aspect_of(spec)
        warning = "programs disagree on a DPX that is marked as turned, so its pixels are turned instead"
        return self._with_pixels(spec, pixels, warning)

    def framed(self, holder: object) -> "Picture":
        """For another format or a codec: without windows, and an EXR as its display window shows it."""
        spec = self.main.spec.copy()
        if spec.roi == spec.roi_full:
            return self
        if self.format is EXR:
            pixels = in_display_window(self.main.pixels, spec)
            warning = f"{holder} has no data window, so the picture is cut or padded to its display window"
        else:  # A DPX or TIFF only records where it was taken from.
            pixels, warning = self.main.pixels, f"{holder} output leaves out the original's size and offset"
        return self._with_pixels(spec, pixels, warning)

    def _with_pixels(self, spec: ImageSpec, pixels: Pixels, warning: str) -> "Picture":
        spec.x = spec.y = spec.full_x = spec.full_y = 0
        spec.height, spec.width = spec.full_height, spec.full_width = pixels.shape[:2]
        return replace(self, parts=[Part(spec, pixels, self.main.layers)], warnings=[*self.warnings, warning])


def with_channels(spec: ImageSpec, names: tuple[str, ...], formats: tuple[Any, ...] = ()) -> ImageSpec:
    spec = spec.copy()
    spec.nchannels, spec.channelnames, spec.channelformats = len(names), names, formats
    spec.alpha_channel = names.index("A") if "A" in names else -1
    spec.z_channel = names.index("Z") if "Z" in names else -1
    return spec


def erase_attributes(spec: ImageSpec, pattern: str) -> None:
    """OpenImageIO's own method takes only basic regular expressions, which have no alternatives."""
    for name in [attribute.name for attribute in spec.extra_attribs]:
        if re.fullmatch(pattern, name, re.IGNORECASE):
            spec.extra_attribs.remove(name)


def in_display_window(pixels: Pixels, spec: ImageSpec) -> Pixels:
    if spec.roi == spec.roi_full:
        return pixels
    check_picture_size(spec.full_width, spec.full_height, "the display window")
    framed = np.zeros((spec.full_height, spec.full_width, pixels.shape[2]), pixels.dtype)
    x, y = spec.x - spec.full_x, spec.y - spec.full_y
    inside = framed[max(y, 0) : max(y + spec.height, 0), max(x, 0) : max(x + spec.width, 0)]
    inside[...] = pixels[max(-y, 0) :, max(-x, 0) :][: inside.shape[0], : inside.shape[1]]
    return framed


def pixel_aspect_of(spec: ImageSpec) -> float:
    aspect = float(spec.get_float_attribute("PixelAspectRatio", 1.0))
    return aspect if 0.01 <= aspect <= 100 else 1.0


def rate_of(spec: ImageSpec) -> Fraction | None:
    names = ("FramesPerSecond", "dpx:TemporalFrameRate", "dpx:FrameRate")
    return next(filter(None, (exact_rate(spec.get_float_attribute(name, 0.0)) for name in names)), None)


def timecode_of(spec: ImageSpec, pairs: bool = True) -> Timecode | None:
    bits = spec.getattribute("smpte:TimeCode")
    if isinstance(bits, tuple):
        return Timecode.from_bits(bits[0], rate_of(spec), pairs)
    return Timecode.parse(spec.get_string_attribute("timecode"))


def set_timing(spec: ImageSpec, rate: Fraction | None, timecode: Timecode | None) -> None:
    if rate:
        spec.attribute("FramesPerSecond", oiio.TypeRational, (rate.numerator, rate.denominator))
    if timecode is None:
        erase_attributes(spec, "smpte:TimeCode")  # Its bits are no time of day.
    elif "smpte:TimeCode" not in spec:  # One that is there keeps its user bits.
        spec.attribute("smpte:TimeCode", oiio.TypeTimeCode, (timecode.to_bits(rate), 0))
