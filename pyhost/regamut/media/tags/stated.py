"""A picture file's colour tags: reading the space that it states, and stating a new one."""

import struct
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import OpenImageIO as oiio

from regamut.colour.curves import Srgb
from regamut.colour.gamuts import GAMUTS
from regamut.colour.spaces import Space, parse_space
from regamut.errors import InputError
from regamut.media.formats import DPX, EXR, PNG, StillFormat
from regamut.media.picture import ImageSpec, erase_attributes
from regamut.media.tags import cicp, exr, icc
from regamut.media.tags.stamp import Stamp

COLOUR_ATTRIBUTES = (
    r"ICCProfile.*|CICP|oiio:(ColorSpace|Gamma)|chromaticities|adoptedNeutral|colorInteropID"
    r"|acesImageContainerFlag|renderingTransform|lookModTransform|Exif:(ColorSpace|Gamma)"
    r"|photoshop:(ICCProfile|ColorMode)|dpx:(Transfer|Colorimetric|(Low|High)(Data|Quantity))"
)
_DPX_SPACES = {
    ("ITU-R 709-4", "ITU-R 709-4"): "rec709",
    ("SMPTE 274M", "SMPTE 274M"): "rec709",
    ("Linear", "ITU-R 709-4"): "rec709:linear",
}
_SRGB = Space(GAMUTS["srgb"], Srgb())


@dataclass(frozen=True)
class StatedSpace:
    """What a file says of its space. `evidence` names the tag, or without a space says what is missing."""

    space: Space | None
    evidence: str
    clash: str = ""  # a warning of other tags that disagree, which --from settles


def stated_space(path: Path, kind: StillFormat, spec: ImageSpec) -> StatedSpace:
    if kind is EXR:
        space, evidence, others = exr.read_tags(spec)
        clash = f"{path} states {space} in {evidence}, but {' and '.join(others)}; took the first"
        tagged = StatedSpace(space, evidence, f"{clash} (--from overrules it)" if others else "")
        if space and not evidence.endswith(exr.CHROMATICITIES):
            return tagged
    elif name := spec.get_string_attribute("jpeg2000:space"):
        tagged = StatedSpace(parse_space(name), spec.get_string_attribute("jpeg2000:evidence"))
    else:
        tagged = _dpx_tags(spec) if kind is DPX else _web_tags(path, kind, spec)
    # The stamp says what the tags cannot: a curve in an EXR, most spaces in a DPX, X'Y'Z' or log in ICC.
    stamp = Stamp.parse(spec.get_string_attribute("Software"))
    stamped = stamp.space if stamp else None
    if stamped and (
        tagged.space is None or (tagged.space != stamped and _tags_as(stamped, tagged.space, kind))
    ):
        return StatedSpace(stamped, "the note that regamut left in it")
    return tagged


def state_space(spec: ImageSpec, kind: StillFormat, space: Space | None, *, legal: bool = False) -> None:
    """Replace every colour tag. DPX has its own in `dpx.finish_header`."""
    erase_attributes(spec, COLOUR_ATTRIBUTES)
    if kind is EXR:
        if space:
            exr.write_tags(spec, space)
        return
    if kind is DPX:
        return
    # OpenImageIO tags a PNG as sRGB unless it is told of something else.
    spec["oiio:ColorSpace"] = "srgb_rec709_scene" if kind is PNG and space == _SRGB else "unknown"
    if space is None or (kind is PNG and space == _SRGB):
        return
    if profile := icc.make_profile(space):
        spec.attribute(
            "ICCProfile", oiio.TypeDesc(f"uint8[{len(profile)}]"), np.frombuffer(profile, np.uint8)
        )
    codes = cicp.codes_of_space(space)
    # Viewers take transfer 1 for the camera curve or for sRGB, so the profile alone states gamma 2.4.
    if kind is PNG and cicp.UNSPECIFIED not in codes and codes[1] != 1:
        spec.attribute("CICP", "int[4]", (*codes, 0, int(not legal)))


def _tags_as(stamped: Space, tagged: Space, kind: StillFormat) -> bool:
    """Whether `stamped` is written with these tags. If not, another program has tagged the file since."""
    exponents = (
        getattr(stamped.curve, "exponent", stamped.curve),
        getattr(tagged.curve, "exponent", tagged.curve),
    )
    return exr.same_primaries(stamped, tagged) and (kind is EXR or exponents[0] == exponents[1])


def _dpx_tags(spec: ImageSpec) -> StatedSpace:
    transfer, colorimetry = (
        spec.get_string_attribute(f"dpx:{name}") for name in ("Transfer", "Colorimetric")
    )
    if name := _DPX_SPACES.get((transfer, colorimetry)):
        return StatedSpace(parse_space(name), "its DPX header")
    return StatedSpace(None, f"its header says transfer {transfer!r} and colorimetry {colorimetry!r}")


def _web_tags(path: Path, kind: StillFormat, spec: ImageSpec) -> StatedSpace:
    """In the order of precedence that PNG gives them."""
    codes = spec.getattribute("CICP")
    if isinstance(codes, tuple) and (space := cicp.space_of_codes(*codes[:2])):
        return StatedSpace(space, "its cICP chunk")
    if (profile := spec.getattribute("ICCProfile")) is not None:
        try:
            return StatedSpace(icc.read_profile(bytes(profile)), "its ICC profile")
        except InputError as error:
            return StatedSpace(None, f"its ICC profile {error}")
    if kind is PNG and (statement := _png_chunk_tags(path, grey=spec.nchannels < 3)):
        return statement
    if spec.get_int_attribute("Exif:ColorSpace") == 1:
        return StatedSpace(_SRGB, "its Exif data")
    return StatedSpace(None, "it has no colour profile")


def _png_chunk_tags(path: Path, *, grey: bool) -> StatedSpace | None:
    """OpenImageIO ignores cHRM, and does not tell an sRGB chunk from no chunk at all."""
    chunks = {}
    with path.open("rb") as file:
        file.seek(8)
        while len(start := file.read(8)) == 8 and start[4:] != b"IDAT":
            size, name = struct.unpack(">I4s", start)
            chunks[name] = file.read(min(size, 32))
            file.seek(size + 4 - len(chunks[name]), 1)
    if b"sRGB" in chunks:
        return StatedSpace(_SRGB, "its sRGB chunk")
    inverse_gamma = int.from_bytes(chunks.get(b"gAMA", b""))
    if not inverse_gamma or not (curve := cicp.curve_of_gamma(1e5 / inverse_gamma)):
        return None
    if len(chunks.get(b"cHRM", b"")) == 32:
        white_first = [value / 1e5 for value in struct.unpack(">8I", chunks[b"cHRM"])]
        try:
            gamut = cicp.gamut_of_chromaticities(white_first[2:] + white_first[:2])
        except InputError:
            return StatedSpace(None, "its cHRM chunk forms no gamut")
        return StatedSpace(Space(gamut, curve), "its cHRM and gAMA chunks")
    if grey:
        return StatedSpace(Space(GAMUTS["rec709"], curve), "its gAMA chunk")
    return StatedSpace(None, f"it states {curve.name} but no primaries")
