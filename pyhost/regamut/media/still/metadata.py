"""The header of an output picture: what carries over from the source, what is set, and what is lost."""

import re
from dataclasses import replace

import OpenImageIO as oiio

from regamut.colour.spaces import Space
from regamut.media.formats import (
    DPX,
    EXR,
    JPEG,
    PNG,
    TIFF,
    Alpha,
    Depth,
    StillFormat,
)
from regamut.media.picture import (
    ImageSpec,
    Part,
    Picture,
    erase_attributes,
    pixel_aspect_of,
    rate_of,
    set_timing,
    timecode_of,
)
from regamut.media.still import dpx
from regamut.media.still.levels import legal_codes
from regamut.media.tags import exr
from regamut.media.tags.stamp import Stamp
from regamut.media.tags.stated import COLOUR_ATTRIBUTES, state_space

# These say how the source was stored, or sum up its old pixels.
_STORAGE_ATTRIBUTES = (
    r"oiio:(?!subimagename).*|tiff:.*|jpeg:.*|jpeg2000:.*|png:.*|compression|planarconfig|thumbnail_.*|Exif:YCbCr.*"
    r"|openexr:(chunkCount|dwaCompressionLevel)|dpx:(EndOf.*Padding|ImageDescriptor|Version|DittoKey)"
)
_LAYOUT_ATTRIBUTES = (
    r"openexr:.*|screenWindow.*|textureformat|name|version|type|oiio:subimagename|dpx:Packing"
)
_LOSSY_EXR = ("dwaa", "dwab", "b44", "b44a", "pxr24")
_PNG_SUB_FILTER = 16


def output_spec(
    picture: Picture, part: Part, kind: StillFormat, space: Space | None, stamp: Stamp
) -> ImageSpec:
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
    state_space(spec, kind, space, legal=picture.claims_legal)
    _sign(spec, stamp)
    rate, timecode = rate_of(spec), timecode_of(spec, picture.timecode_pairs)
    if kind is EXR:
        spec["compression"] = "zip" if compression in ("", *_LOSSY_EXR) else compression
        if not same_format:
            set_timing(spec, rate, timecode)
            _rename_dpx_fields(spec)
        elif exr.is_container(part.spec) and len(picture.parts) == 1:
            exr.keep_container(spec, space)
    elif kind is DPX:
        spec["oiio:Endian"] = "big" if dpx.is_big_endian(picture.dpx_header) else "little"
        if picture.claims_legal:
            spec["dpx:LowData"], spec["dpx:HighData"] = legal_codes(picture.depth.bits)
        if rate:
            spec["dpx:FrameRate"] = spec["dpx:TemporalFrameRate"] = float(rate)
        set_timing(spec, rate, timecode)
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


def _rename_dpx_fields(spec: ImageSpec) -> None:
    """The EXR writer drops a name that has another format's prefix."""
    for name in sorted(metadata_names(spec)):
        if name.startswith("dpx:") and isinstance(value := spec[name], str | int | float):
            is_number = isinstance(value, float) or (isinstance(value, int) and not value >> 31)
            spec[name.replace(":", "/")] = (
                value if is_number else str(value).encode(errors="replace").decode()
            )


def _sign(spec: ImageSpec, stamp: Stamp) -> None:
    earlier = spec.get_string_attribute("Software")[:200]
    spec["Software"] = str(
        replace(stamp, action=f"{stamp.action}; source by {earlier}") if earlier else stamp
    )


def metadata_warnings(picture: Picture, kind: StillFormat, written: ImageSpec) -> list[str]:
    source = picture.parts[0].spec
    warnings = []
    compression = source.get_string_attribute("compression")
    if picture.format is kind is EXR and compression in _LOSSY_EXR:
        warnings.append(f"{compression} compression would lose detail a second time, so the output uses zip")
    if kind is EXR and exr.is_container(source) and not exr.is_container(written):
        warnings.append("the output is no ACES container, which holds uncompressed half RGB in aces2065-1")
    if picture.format is kind is DPX:
        return warnings
    kept = {name.lower().replace("dpx/", "dpx:") for name in metadata_names(written)}
    if lost := {name for name in metadata_names(source) if name.lower() not in kept}:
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
        attribute.name
        for attribute in spec.extra_attribs
        if not re.fullmatch(f"{ignored}|{timing}", attribute.name, re.IGNORECASE)
        and str(attribute.value) != "Undefined"
        and not (attribute.name in ("Orientation", "PixelAspectRatio") and attribute.value == 1)
    }
    return names | {
        name for name, value in (("timecode", timecode_of(spec)), ("frame rate", rate_of(spec))) if value
    }
