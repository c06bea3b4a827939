"""The three ways in which an EXR states its space: the ACES flag, `colorInteropID` and chromaticities."""

import numpy as np

from regamut.colour.curves import Curve
from regamut.colour.gamuts import GAMUTS
from regamut.colour.interop import interop_id, space_of_interop_id
from regamut.colour.spaces import Space
from regamut.errors import InputError
from regamut.media.picture import ImageSpec
from regamut.media.tags import cicp

ACES_FLAG, INTEROP_ID, CHROMATICITIES = "acesImageContainerFlag", "colorInteropID", "chromaticities"
_ACES = Space(GAMUTS["aces2065-1"], Curve())


def read_tags(spec: ImageSpec) -> tuple[Space | None, str, list[str]]:
    """The space, the tag that gives it or what is missing, and what the tags that disagree say."""
    text, numbers = spec.get_string_attribute(INTEROP_ID), spec.getattribute(CHROMATICITIES)
    named, measured, flawed = space_of_interop_id(text), None, False
    if isinstance(numbers, tuple) and len(numbers) == 8:
        try:
            measured = Space(cicp.gamut_of_chromaticities(numbers), Curve())
        except InputError:
            flawed = True
    if is_container(spec):
        space, tag = _ACES, ACES_FLAG
    elif named:
        space, tag = named, INTEROP_ID
    elif text == "data":
        return None, f"its {INTEROP_ID} says that it holds data, not colour", []
    elif measured:
        space, tag = measured, CHROMATICITIES
    else:
        unknown = f"its {INTEROP_ID} {text[:60]!r} is not known, and " if text else ""
        return (
            None,
            unknown + ("its chromaticities form no gamut" if flawed else "it has no chromaticities"),
            [],
        )
    others = (
        [f"{named or repr(text[:60])} in its {INTEROP_ID}"]
        if text not in ("", "unknown") and named != space
        else []
    )
    if measured and not same_primaries(measured, space):
        others.append(f"{measured.gamut} in its {CHROMATICITIES}")
    return space, f"its {tag}", others


def same_primaries(one: Space, other: Space) -> bool:
    return np.allclose(one.gamut.numbers, other.gamut.numbers, rtol=0, atol=1e-3)


def write_tags(spec: ImageSpec, space: Space) -> None:
    spec.attribute(CHROMATICITIES, "float[8]", space.gamut.numbers)
    if text := interop_id(space):
        spec[INTEROP_ID] = text


def is_container(spec: ImageSpec) -> bool:
    return bool(spec.get_int_attribute(ACES_FLAG) == 1)


def keep_container(spec: ImageSpec, space: Space | None) -> None:
    """Mark a header as that of an ACES container, if it is within SMPTE ST 2065-4."""
    names = {name.removeprefix("left.") for name in spec.channelnames}
    halves = str(spec.format) == "half" and not spec.channelformats
    plain = spec.get_string_attribute("compression") == "none" and not spec.tile_width
    if space == _ACES and halves and plain and names <= set("RGBA") and spec.nchannels in (3, 4, 6, 8):
        spec[ACES_FLAG] = 1
        spec.attribute("adoptedNeutral", "float[2]", _ACES.gamut.numbers[6:])
