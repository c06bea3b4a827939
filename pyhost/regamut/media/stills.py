"""Writing a picture file through OpenImageIO: tagged, checked, and whole or not at all."""

import re
from dataclasses import replace
from pathlib import Path

import numpy as np
import OpenImageIO as oiio

from regamut.arrays import Pixels
from regamut.colour.spaces import Space, parse_space
from regamut.errors import InputError
from regamut.frames import check_frame, to_codes, to_signal
from regamut.media import dpx
from regamut.media.formats import (
    DEPTHS,
    DPX,
    EXR,
    JPEG,
    PNG,
    TIFF,
    Alpha,
    Depth,
    StillFormat,
    default_curve,
    nearest_depth,
    still_format,
)
from regamut.media.picture import (
    ImageSpec,
    Part,
    Picture,
    erase_attributes,
    pixel_aspect_of,
    rate_of,
    timecode_of,
)
from regamut.media.stamp import Stamp
from regamut.media.still_reading import has_trailer, open_picture
from regamut.media.tags import COLOUR_ATTRIBUTES, state_space
from regamut.outputs import atomic_output

# These say how the source was stored, or sum up its old pixels.
_STORAGE_ATTRIBUTES = (
    r"oiio:(?!subimagename).*|tiff:.*|jpeg:.*|png:.*|compression|planarconfig|thumbnail_.*"
    r"|openexr:(chunkCount|dwaCompressionLevel)|dpx:(EndOf.*Padding|ImageDescriptor|Version|DittoKey)"
)
_LAYOUT_ATTRIBUTES = (
    r"openexr:.*|screenWindow.*|textureformat|name|version|type|oiio:subimagename|dpx:Packing"
)
_LOSSY_EXR = ("dwaa", "dwab", "b44", "b44a", "pxr24")
_PNG_SUB_FILTER = 16
_ROWS_IN_CACHE = 16


def write_picture(path: Path, pixels: Pixels, space: Space | str) -> None:
    """Write H×W×3 or H×W×4 code values as a new picture, at the format's nearest depth."""
    kind = still_format(path)
    space = parse_space(space, default_curve(kind))
    name = {"uint8": "8", "uint16": "16", "float16": "half"}.get(check_frame(pixels).dtype.name, "float")
    depth = nearest_depth(DEPTHS[name], tuple(d for d in kind.depths if kind is EXR or d.isdigit()))
    if pixels.dtype != depth.dtype:
        pixels = to_codes(to_signal(pixels), depth.dtype)
    picture = Picture.of_pixels(pixels, depth, Alpha.UNSTATED)
    save_picture(path, fit_channels(picture, kind), space, Stamp(str(space)))


def fit_channels(picture: Picture, kind: StillFormat) -> Picture:
    """Only what `kind` can hold of the picture's channels and parts."""
    if picture.format is kind and kind is not DPX:
        return picture
    return picture.main_layer_only(kind, keep_alpha=bool(kind.alphas))


def save_picture(path: Path, picture: Picture, space: Space | None, stamp: Stamp) -> list[str]:
    """Write a picture that `fit_channels` gave, and return warnings of what could not be kept.

    Pixels of 10 or 12 bits are rounded in place.
    """
    kind = still_format(path)
    if picture.format is EXR and kind is not EXR:
        picture = picture.framed(kind)
    if kind is DPX:
        picture = picture.upright()
    specs = [_output_spec(picture, part, kind) for part in picture.parts]
    for spec in specs:
        state_space(spec, kind, space)
        _sign(spec, stamp)
    with atomic_output(path) as partial:
        # libjpeg ends the whole process when the disk is full, so it starts only where there is room.
        _claim_room(partial, 2 * picture.main.pixels.nbytes + (1 << 16) if kind is JPEG else 0)
        complaint = _write_parts(partial, kind, picture, specs)
        written = None if complaint else header_if_whole(partial, kind)
        if written is None:
            _claim_room(partial, 1 << 16)
            raise OSError(next(iter(complaint.splitlines()), "the file came out incomplete"))
        if kind is DPX:
            orientation = picture.main.spec.get_int_attribute("Orientation", 1)
            dpx.finish_header(partial, path.name, picture.dpx_header, orientation, space)
    return picture.warnings + _metadata_warnings(picture, kind, written)


def _output_spec(picture: Picture, part: Part, kind: StillFormat) -> ImageSpec:
    spec = part.spec.copy()
    same_format = picture.format is kind
    compression = spec.get_string_attribute("compression") if same_format else ""
    erase_attributes(spec, _STORAGE_ATTRIBUTES)
    if not same_format:
        erase_attributes(spec, _LAYOUT_ATTRIBUTES)
        spec.tile_width = spec.tile_height = 0
    _set_depth(spec, part, picture.depth, kind)
    spec["oiio:UnassociatedAlpha"] = int(
        kind is PNG or (kind is TIFF and picture.alpha is not Alpha.PREMULTIPLIED)
    )
    rate, timecode = rate_of(spec), timecode_of(spec)
    if kind is EXR:
        spec["compression"] = "zip" if compression in ("", *_LOSSY_EXR) else compression
        if rate and not same_format:
            spec.attribute("FramesPerSecond", oiio.TypeRational, (rate.numerator, rate.denominator))
        if timecode is None and not same_format:
            erase_attributes(spec, "smpte:.*")
    elif kind is DPX:
        spec["oiio:Endian"] = "big" if dpx.is_big_endian(picture.dpx_header) else "little"
        if rate:
            spec["dpx:FrameRate"] = spec["dpx:TemporalFrameRate"] = float(rate)
        if timecode and "smpte:TimeCode" not in spec:
            spec.attribute("smpte:TimeCode", oiio.TypeTimeCode, (timecode.to_bits(rate), 0))
    elif kind is TIFF:
        spec["compression"] = {"zip": "zip:1", "lzw": "lzw", "packbits": "packbits"}.get(compression, "none")
        spec["tiff:half"] = 1
    elif kind is PNG:
        # Five to eight times as fast as zlib's default, for files about a tenth larger.
        spec["compression"], spec["png:filter"] = "rle", _PNG_SUB_FILTER
        if timecode:
            spec["timecode"] = str(timecode)
    elif kind is JPEG:
        spec["compression"], spec["jpeg:subsampling"] = "jpeg:95", "4:4:4"
        if pixel_aspect_of(spec) != 1 and spec.get_float_attribute("XResolution") < 72:
            spec["XResolution"] = 600.0  # JPEG states the aspect as two whole-number resolutions.
    return spec


def _set_depth(spec: ImageSpec, part: Part, depth: Depth, kind: StillFormat) -> None:
    if kind is EXR:
        colour = {index for layer in part.layers for index in layer}
        formats = [
            oiio.TypeDesc(depth.stored_as) if index in colour else spec.channelformat(index)
            for index in range(spec.nchannels)
        ]
        spec.set_format(formats[0])
        if len({str(stored) for stored in formats}) > 1:
            spec.format, spec.channelformats = oiio.TypeFloat, tuple(formats)
    else:
        spec.set_format(depth.stored_as)
        if depth.name in ("10", "12"):
            spec["oiio:BitsPerSample"] = depth.bits


def _sign(spec: ImageSpec, stamp: Stamp) -> None:
    earlier = spec.get_string_attribute("Software")[:200]
    spec["Software"] = str(
        replace(stamp, action=f"{stamp.action}; source by {earlier}") if earlier else stamp
    )


def _write_parts(path: Path, kind: StillFormat, picture: Picture, specs: list[ImageSpec]) -> str:
    """Returns OpenImageIO's complaint, if it has one."""
    file = oiio.ImageOutput.create(kind.plugin)
    top_levels = tuple(spec for spec, part in zip(specs, picture.parts, strict=True) if not part.level)
    good = True
    for number, (part, spec) in enumerate(zip(picture.parts, specs, strict=True)):
        if number:
            good = good and file.open(
                str(path), spec, "AppendMIPLevel" if part.level and kind is EXR else "AppendSubimage"
            )
        else:
            good = file.open(str(path), top_levels if len(top_levels) > 1 else spec)
        pixels = np.ascontiguousarray(part.pixels)
        if picture.depth.name in ("10", "12"):
            _round_top_bits(pixels, picture.depth.bits)
        good = good and file.write_image(pixels)
    closed = file.close()
    complaint: str = file.geterror()
    return "" if good and closed else complaint or "the writer failed"


def _round_top_bits(pixels: Pixels, bits: int) -> None:
    """The writers cut the low bits off, which is up to a whole code from the nearest."""
    for start in range(0, len(pixels), _ROWS_IN_CACHE):
        rows = pixels[start : start + _ROWS_IN_CACHE]
        rows -= rows >> bits
        rows += 1 << (15 - bits)


def header_if_whole(path: Path, kind: StillFormat) -> ImageSpec | None:
    """The writers do not notice a disk that fills as the file is closed, so read its end back."""
    if not has_trailer(path, kind):
        return None
    try:
        with open_picture(path) as file:
            first = file.spec()
            if kind in (PNG, JPEG):
                return first
            part = level = 0
            while file.seek_subimage(part + 1, 0):
                part += 1
            while file.seek_subimage(part, level + 1):
                level += 1
            file.seek_subimage(part, level)
            spec = file.spec()
            x, y = spec.x + spec.width - 1, spec.y + spec.height - 1
            if spec.tile_width:
                x, y = x - (spec.width - 1) % spec.tile_width, y - (spec.height - 1) % spec.tile_height
            end = file.read_tile(x, y, 0) if spec.tile_width else file.read_scanline(y, 0)
            return None if end is None else first
    except InputError:
        return None


def _claim_room(path: Path, size: int) -> None:
    """Raises the system's own error if the file cannot be made, or cannot grow by so much."""
    with path.open("ab") as file:
        file.write(bytes(size))


def _metadata_warnings(picture: Picture, kind: StillFormat, written: ImageSpec) -> list[str]:
    source = picture.parts[0].spec
    warnings = []
    compression = source.get_string_attribute("compression")
    if picture.format is kind is EXR and compression in _LOSSY_EXR:
        warnings.append(f"{compression} compression would lose detail a second time, so the output uses zip")
    if picture.format is kind is DPX:
        return warnings
    if lost := metadata_names(source) - metadata_names(written):
        warnings.append(f"{kind} output leaves out the metadata {name_some(lost)}")
    return warnings


def name_some(names: set[str], most: int = 8) -> str:
    """The shortest names first, because those are the common ones."""
    shown = sorted(names, key=lambda name: (len(name), name))[:most]
    return ", ".join(shown) + (f" and {len(names) - most} more" if len(names) > most else "")


def metadata_names(spec: ImageSpec) -> set[str]:
    """The attributes that say something, apart from colour and storage."""
    ignored = f"{_STORAGE_ATTRIBUTES}|{_LAYOUT_ATTRIBUTES}|{COLOUR_ATTRIBUTES}|Software"
    timing = "smpte:TimeCode|timecode|FramesPerSecond|dpx:(TimeCode|UserBits|.*FrameRate)"
    names = {
        attribute.name.lower()
        for attribute in spec.extra_attribs
        if not re.fullmatch(f"{ignored}|{timing}", attribute.name, re.IGNORECASE)
        and str(attribute.value) != "Undefined"
        and not (attribute.name in ("Orientation", "PixelAspectRatio") and attribute.value == 1)
    }
    return names | {
        name for name, value in (("timecode", timecode_of(spec)), ("frame rate", rate_of(spec))) if value
    }
