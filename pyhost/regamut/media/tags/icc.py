"""Matrix-and-curve ICC profiles (ICC.1:2022), to and from a colour space.

OpenImageIO passes profiles on without reading them, and labels every such picture sRGB.
"""

import struct
from functools import lru_cache

import numpy as np

from regamut.colour.curves import Curve, Srgb
from regamut.colour.gamuts import GAMUTS, Chromaticity, Gamut, adaptation
from regamut.colour.spaces import Space, parse_space
from regamut.errors import InputError
from regamut.media.tags import cicp
from regamut.pixels import Floats

_D50_XYZ = np.array([0.9642, 1.0, 0.8249])
_SIGNAL = np.linspace(0, 1, 256)
_CURVE_TOLERANCE = 5e-4
_BT709_PARAMETERS = (1 / 0.45, 1 / 1.099, 0.099 / 1.099, 1 / 4.5, 0.081)
_BT709_CAMERA_SPACES = {GAMUTS["rec709"]: "ITU-R BT.709", GAMUTS["rec2020"]: "ITU-R BT.2020"}


@lru_cache(maxsize=8)
def read_profile(profile: bytes) -> Space:
    """Raises InputError, whose text completes "its ICC profile ...", for one that is not such a space."""
    try:
        tags = _tags(profile)
        if b"cicp" in tags and (space := cicp.space_of_codes(*tags[b"cicp"][8:10])):
            return space
        grey = profile[16:20] == b"GRAY"
        names = [b"kTRC"] if grey else [b"rTRC", b"gTRC", b"bTRC"]
        if not all(name in tags for name in names):
            raise InputError("is a table, not primaries and a curve")
        with np.errstate(all="ignore"):
            return _space(GAMUTS["rec709"] if grey else _gamut(tags), [_light(tags[name]) for name in names])
    except InputError:
        raise
    except (struct.error, ValueError, LookupError, TypeError, ZeroDivisionError) as error:
        raise InputError("is damaged") from error


@lru_cache(maxsize=8)
def make_profile(space: Space) -> bytes | None:
    """A version 4 display profile. None for a camera's log curve, which no display profile describes."""
    if space.curve.is_log:
        return None
    to_d50 = adaptation(space.gamut.white, _chromaticity(_D50_XYZ))
    tags = {
        b"desc": _text(str(space)),
        b"cprt": _text("No copyright"),
        b"wtpt": _numbers(b"XYZ ", _D50_XYZ),
        b"chad": _numbers(b"sf32", to_d50),
    }
    for channel, colourant in zip((b"r", b"g", b"b"), (to_d50 @ space.gamut.to_xyz).T, strict=True):
        tags[channel + b"XYZ"] = _numbers(b"XYZ ", colourant)
        tags[channel + b"TRC"] = _curve_tag(space.curve)
    codes = cicp.codes_of_space(space)
    if space.curve.is_hdr and cicp.UNSPECIFIED not in codes:
        tags[b"cicp"] = b"cicp" + bytes([0, 0, 0, 0, *codes, 0, 1])
    table, body, start = struct.pack(">I", len(tags)), b"", 132 + 12 * len(tags)
    for name, tag in tags.items():
        table += struct.pack(">4sII", name, start + len(body), len(tag))
        body += tag + bytes(-len(tag) % 4)
    header = struct.pack(
        ">I4xI12s6H4s28x", start + len(body), 0x04400000, b"mntrRGB XYZ ", 2026, 1, 1, 0, 0, 0, b"acsp"
    )
    return (header + _fixed(_D50_XYZ)).ljust(128, b"\0") + table + body


def _tags(profile: bytes) -> dict[bytes, bytes]:
    (count,) = struct.unpack_from(">I", profile, 128)
    entries = struct.iter_unpack(">4sII", profile[132 : 132 + 12 * min(count, 100)])
    return {name: profile[start : start + size] for name, start, size in entries}


def _gamut(tags: dict[bytes, bytes]) -> Gamut:
    """Colourants are stored adapted to D50. Version 2 profiles name the true white instead of the matrix."""
    colourants = np.array([_values(tags[name], 3) for name in (b"rXYZ", b"gXYZ", b"bXYZ")]).T
    if b"chad" in tags:
        to_d50 = _values(tags[b"chad"], 9).reshape(3, 3)
    else:
        to_d50 = adaptation(_chromaticity(_values(tags[b"wtpt"], 3)), _chromaticity(_D50_XYZ))
    to_xyz = np.linalg.solve(to_d50, colourants)
    points = [_chromaticity(xyz) for xyz in (*to_xyz.T, to_xyz.sum(axis=1))]
    try:
        return cicp.gamut_of_chromaticities([number for point in points for number in point])
    except InputError as error:
        raise InputError("has primaries that form no gamut") from error


def _space(gamut: Gamut, lights: list[Floats]) -> Space:
    def follows(light: Floats) -> bool:
        return all(np.allclose(light, stored, rtol=0, atol=_CURVE_TOLERANCE) for stored in lights)

    exponent = float(np.log(lights[0][128] / lights[0][-1]) / np.log(_SIGNAL[128]))
    for curve in (Srgb(), cicp.curve_of_gamma(exponent) if np.isfinite(exponent) else None):
        if curve and follows(curve.decode(_SIGNAL)):
            return Space(gamut, curve)
    if gamut in _BT709_CAMERA_SPACES and follows(_parametric(*_BT709_PARAMETERS)):
        return parse_space(_BT709_CAMERA_SPACES[gamut])
    raise InputError(f"has the primaries of {gamut} but a curve that is neither a gamma nor sRGB")


def _light(tag: bytes) -> Floats:
    """A curve tag's value at each of _SIGNAL."""
    if tag[:4] == b"para":
        count = {0: 1, 1: 3, 2: 4, 3: 5, 4: 7}[tag[9]]
        values = _values(tag[4:], count)
        return _parametric(*values[:3]) + values[3] if count == 4 else _parametric(*values)
    table = np.frombuffer(tag, ">u2", struct.unpack_from(">I", tag, 8)[0], 12)
    if len(table) < 2:
        return _parametric(table[0] / 256 if len(table) else 1.0)
    return np.asarray(np.interp(_SIGNAL, np.linspace(0, 1, len(table)), table / 65535))


def _parametric(
    g: float, a: float = 1, b: float = 0, c: float = 0, d: float = 0, e: float = 0, f: float = 0
) -> Floats:
    """ICC.1, table 68."""
    return np.where(d <= _SIGNAL, np.maximum(a * _SIGNAL + b, 0) ** g + e, c * _SIGNAL + f)


def _curve_tag(curve: Curve) -> bytes:
    if parameters := curve.icc_parameters:
        return struct.pack(">4s4xH2x", b"para", {1: 0, 5: 3}[len(parameters)]) + _fixed(np.array(parameters))
    # For PQ and HLG this serves only readers that ignore the cicp tag: they clip at reference white.
    greys = np.linspace(0, 1, 1024)[:, None].repeat(3, axis=1)
    table = np.rint(np.clip(curve.decode(greys)[:, 0], 0, 1) * 65535).astype(">u2")
    return struct.pack(">4s4xI", b"curv", len(table)) + table.tobytes()


def _text(text: str) -> bytes:
    encoded = text.encode("utf-16-be")
    return struct.pack(">4s4xII4sII", b"mluc", 1, 12, b"enUS", len(encoded), 28) + encoded


def _numbers(kind: bytes, values: Floats) -> bytes:
    return kind + bytes(4) + _fixed(values)


def _fixed(values: Floats) -> bytes:
    return bytes(np.rint(values * 65536).astype(">i4").data)


def _values(tag: bytes, count: int) -> Floats:
    return np.asarray(np.frombuffer(tag, ">i4", count, 8) / 65536)


def _chromaticity(xyz: Floats) -> Chromaticity:
    x, y, _ = xyz / xyz.sum()
    return float(x), float(y)
