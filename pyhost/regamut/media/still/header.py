"""What a picture file's header says: whether it can be read, which channels are the picture, and how."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path

from regamut.errors import InputError, OversizeError
from regamut.limits import MAX_PICTURE_SAMPLES, check_picture_size
from regamut.media.formats import DEPTHS, DPX, EXR, PNG, Alpha, Depth, StillFormat, depth_of_bits
from regamut.media.picture import ImageSpec, Layer, erase_attributes, with_channels
from regamut.media.still import dpx
from regamut.media.still.coding import Coding, coding_of
from regamut.media.still.layers import exr_layers, is_grey, page_layers, rgb_layers
from regamut.media.tags.exr import CHROMATICITIES, INTEROP_ID
from regamut.options import ReadOptions, refuse

_NOT_RGB = ("CMYK", "YCbCrK", "color separated", "CIELAB", "ICCLAB", "ITULAB", "LOGL", "LOGLUV", "CFA")


@dataclass(frozen=True)
class StillHeader:
    path: Path
    format: StillFormat
    specs: list[ImageSpec]  # as stored, one for each part
    layers: list[list[Layer]]  # of each part, once grey has become RGB
    layer_name: str  # where there was a choice
    dpx_header: bytes
    coding: Coding

    @property
    def spec(self) -> ImageSpec:
        """Of the part that holds the picture."""
        return self.specs[self._main]

    @property
    def colour_tags(self) -> ImageSpec:
        """An EXR may state its space in its first part alone."""
        own = self.format is not EXR or INTEROP_ID in self.spec
        first = self.specs[0]
        speaks = first.get_string_attribute(INTEROP_ID) not in ("", "data")
        return first if not own and (speaks or CHROMATICITIES not in self.spec) else self.spec

    @property
    def choices(self) -> list[str]:
        """How the picture differs from the first RGB that OpenImageIO gives."""
        first = [list(rgb_layers(spec).values())[:1] for spec in self.specs[: self._main + 1]]
        is_first = not any(first[:-1]) and first[-1] == self.layers[self._main][:1]
        return list(filter(None, ("" if is_first else self.layer_name, self.coding.matrix)))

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


def header_of(path: Path, kind: StillFormat, parts: Iterable[ImageSpec], options: ReadOptions) -> StillHeader:
    specs, samples = [], 0
    for spec in parts:
        specs.append(spec)
        samples += spec.width * spec.height * spec.nchannels
        _check_part(path, spec, samples)
    if kind is EXR:
        as_rgb = specs if any(map(rgb_layers, specs)) else list(map(grey_as_rgb, specs))
        layers, layer_name = exr_layers(as_rgb, options.layer, path)
    else:
        refuse(f"{kind}, which has no named layers", layer=options.layer)
        layers, layer_name = page_layers(list(map(grey_as_rgb, specs))), ""
    if not any(layers):
        names = ", ".join(name for spec in specs[:4] for name in spec.channelnames[:8])
        raise InputError(f"{path} holds no RGB or grey picture, only the channels {names}")
    if kind is DPX and specs[0].get_int_attribute("Orientation") > 4:
        raise InputError(f"{path} is stored column by column, which programs read differently; turn it first")
    dpx_header = dpx.read_header(path) if kind is DPX else b""
    if dpx_header and len(dpx_header) < dpx.HEADER_SIZE:
        for spec in specs:
            erase_attributes(spec, dpx.INDUSTRY_ATTRIBUTES)
    header = StillHeader(path, kind, specs, layers, layer_name, dpx_header, Coding())
    return replace(header, coding=coding_of(header.spec, header.depth, dpx_header, options))


def grey_as_rgb(spec: ImageSpec) -> ImageSpec:
    if not is_grey(spec):
        return spec
    formats = tuple(spec.channelformats)
    return with_channels(spec, ("R", "G", "B", *spec.channelnames[1:]), formats[:1] * 2 + formats)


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
