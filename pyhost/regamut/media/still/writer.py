"""Writing a picture file through OpenImageIO: tagged, checked, and whole or not at all."""

from pathlib import Path

import numpy as np
import OpenImageIO as oiio

from regamut.bands import row_bands
from regamut.colour.spaces import Space, parse_space
from regamut.errors import InputError
from regamut.files.atomic import atomic_output
from regamut.media.formats import (
    DEPTHS,
    DPX,
    EXR,
    JPEG,
    PNG,
    Alpha,
    StillFormat,
    default_curve,
    nearest_depth,
    still_format,
    utf8_name,
)
from regamut.media.picture import (
    ImageSpec,
    Picture,
)
from regamut.media.still import dpx
from regamut.media.still.metadata import metadata_warnings, output_spec
from regamut.media.still.reader import has_trailer, open_picture
from regamut.media.tags.stamp import Stamp
from regamut.pixels import Pixels, check_frame, to_codes, to_signal

_INCOMPLETE = "the file came out incomplete"


def write_picture(path: Path, pixels: Pixels, space: Space | str, *, overwrite: bool = True) -> None:
    """Write H×W×3 or H×W×4 code values as a new picture, at the format's nearest depth."""
    kind = still_format(path)
    space = parse_space(space, default_curve(kind))
    name = {"uint8": "8", "uint16": "16", "float16": "half"}.get(check_frame(pixels).dtype.name, "float")
    depth = nearest_depth(DEPTHS[name], tuple(d for d in kind.depths if kind is EXR or d.isdigit()))
    if pixels.dtype != depth.dtype:
        pixels = to_codes(to_signal(pixels), depth.dtype)
    picture = Picture.of_pixels(pixels, depth, Alpha.UNSTATED)
    save_picture(path, fit_channels(picture, kind), space, Stamp(str(space)), overwrite=overwrite)


def fit_channels(picture: Picture, kind: StillFormat) -> Picture:
    """Only what `kind` can hold of the picture's channels and parts."""
    if picture.format is kind and kind is not DPX:
        return picture
    return picture.main_layer_only(kind, keep_alpha=bool(kind.alphas))


def save_picture(
    path: Path, picture: Picture, space: Space | None, stamp: Stamp, *, overwrite: bool
) -> list[str]:
    """Write a picture that `fit_channels` gave, and return warnings of what could not be kept.

    Pixels of 10 or 12 bits are rounded in place.
    """
    kind = still_format(path)
    if picture.format is not kind:
        picture = picture.framed(kind)
    if kind is DPX:
        picture = picture.upright()
    specs = [output_spec(picture, part, kind, space, stamp) for part in picture.parts]
    with atomic_output(path, overwrite=overwrite) as partial:
        # libjpeg ends the whole process when the disk is full, so it starts only where there is room.
        _claim_room(partial, 2 * picture.main.pixels.nbytes + (1 << 16) if kind is JPEG else 0)
        complaint = _write_parts(partial, kind, picture, specs)
        written = None if complaint else header_if_whole(partial, kind)
        if written is None:
            _claim_room(partial, 1 << 16)
            raise OSError(next(iter(complaint.splitlines()), _INCOMPLETE))
        if kind is DPX:
            orientation = picture.main.spec.get_int_attribute("Orientation", 1)
            dpx.finish_header(partial, path.name, picture.dpx_header, orientation, space)
    return picture.warnings + metadata_warnings(picture, kind, written)


def _write_parts(path: Path, kind: StillFormat, picture: Picture, specs: list[ImageSpec]) -> str:
    """Returns OpenImageIO's complaint, if it has one."""
    arrays = [np.ascontiguousarray(part.pixels) for part in picture.parts]
    if picture.depth.name in ("10", "12"):
        for pixels in arrays:
            _round_top_bits(pixels, picture.depth.bits)
    levels, first = [part.level for part in picture.parts], specs[0].copy()
    filled = first.get_string_attribute("dpx:Packing") in ("", "Filled, method A")
    usual_10_bit = filled and picture.depth.bits == 10 and first.nchannels == 3
    if not (kind is DPX and (usual_10_bit or arrays[0].dtype == np.float32)):
        return _write_arrays(path, kind, specs, arrays, levels)
    first.height = 1
    complaint = _write_arrays(path, kind, [first], [arrays[0][:1]], levels)
    if complaint or header_if_whole(path, kind) is None:
        return complaint or _INCOMPLETE
    dpx.write_rows(path, arrays[0])
    return ""


def _write_arrays(
    path: Path, kind: StillFormat, specs: list[ImageSpec], arrays: list[Pixels], levels: list[int]
) -> str:
    file, name = oiio.ImageOutput.create(kind.plugin), utf8_name(path)
    top_levels = tuple(spec for spec, level in zip(specs, levels, strict=True) if not level)
    good = file.open(name, top_levels if len(top_levels) > 1 else specs[0]) and file.write_image(arrays[0])
    for spec, pixels, level in zip(specs[1:], arrays[1:], levels[1:], strict=True):
        mode = "AppendMIPLevel" if level and kind is EXR else "AppendSubimage"
        good = good and file.open(name, spec, mode) and file.write_image(pixels)
    closed = file.close()
    complaint: str = file.geterror()
    return "" if good and closed else complaint or _INCOMPLETE


def _round_top_bits(pixels: Pixels, bits: int) -> None:
    """The writers cut the low bits off, which is up to a whole code from the nearest."""
    for band in row_bands(pixels.shape):
        rows = pixels[band]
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
