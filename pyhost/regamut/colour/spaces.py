"""Colour spaces as users name them: GAMUT[:CURVE]."""

import re
from dataclasses import dataclass
from difflib import get_close_matches
from typing import Any

import numpy as np

from regamut.colour.catalogue import colour_science, find_rgb_space, name_key
from regamut.colour.curves import CURVES, DCDM, CatalogueCurve, Curve, Gamma, Pq, Srgb
from regamut.colour.gamuts import GAMUTS, Gamut
from regamut.errors import InputError

_DEFAULT_CURVES = {
    **dict.fromkeys(("rec709", "rec2020", "toy"), "gamma2.4"),
    **dict.fromkeys(("p3-d65", "p3-dci", "p3-d60", "dcdm"), "gamma2.6"),
    **dict.fromkeys(("srgb", "display-p3"), "srgb"),
    **dict.fromkeys(("acescg", "aces2065-1"), "linear"),
}
_SPELLINGS = {name_key(name): name for name in GAMUTS} | {
    "709": "rec709",
    "bt709": "rec709",
    "2020": "rec2020",
    "bt2020": "rec2020",
    "bt2100": "rec2020",
    "rec2100": "rec2020",
    "dcip3": "p3-dci",
    "d65p3": "p3-d65",
    "dcdmxyz": "dcdm",
    "ap0": "aces2065-1",
    "ap1": "acescg",
}
_CURVES = {name_key(name): curve for name, curve in CURVES.items() if not isinstance(curve, Gamma)} | {
    "st2084": Pq(),
    "bt1886": Gamma(2.4),
}


@dataclass(frozen=True)
class Space:
    gamut: Gamut
    curve: Curve

    def __str__(self) -> str:
        """The full name, which `parse_space` reads back."""
        return f"{self.gamut}:{self.curve.name}" if self.curve.name else str(self.gamut)


def parse_space(name: "str | Space", default_curve: str | None = None) -> Space:
    """`default_curve` stands in for the gamut's own when the name has none: "linear" for an EXR file."""
    if isinstance(name, Space):
        return name
    if not isinstance(name, str):
        raise InputError(f"a colour space is a name such as 'rec709' or 'p3-d65:linear', not {name!r}")
    gamut_name, colon, curve_name = name.partition(":")
    gamut = parse_gamut(gamut_name)
    if not colon:
        curve_name = default_curve or _DEFAULT_CURVES.get(gamut.name, "")
        if not curve_name and "," in gamut_name:
            raise InputError(f"custom primaries need a curve: write {gamut_name}:gamma2.4, for example")
        if not curve_name:
            return Space(gamut, _own_curve(find_rgb_space(gamut_name)))
    curve = _parse_curve(curve_name)
    return Space(gamut, DCDM if gamut.name == "dcdm" and curve == Gamma(2.6) else curve)


def parse_gamut(name: "str | Gamut") -> Gamut:
    if isinstance(name, Gamut):
        return name
    key = name_key(str(name))
    if key in _SPELLINGS:
        return GAMUTS[_SPELLINGS[key]]
    if key == "p3":
        raise InputError("'p3' is ambiguous; choose p3-d65, p3-dci, p3-d60 or display-p3")
    if "," in key:
        try:
            numbers = [float(number) for number in name.split(",")]
        except ValueError:
            numbers = []
        return Gamut.from_numbers(numbers, None if numbers else name)
    if space := find_rgb_space(key):
        return Gamut.from_numbers([*np.ravel(space.primaries), *space.whitepoint], space.name)
    close = get_close_matches(str(name), [*GAMUTS, *colour_science().RGB_COLOURSPACES], n=1)
    hint = f" (did you mean {close[0]!r}?)" if close else ""
    raise InputError(
        f"unknown colour space {name!r}{hint}; use {', '.join(GAMUTS)}, "
        "a name from colour-science, or eight numbers xr,yr,xg,yg,xb,yb,xw,yw"
    )


def _parse_curve(name: str) -> Curve:
    if name_key(name) in _CURVES:
        return _CURVES[name_key(name)]
    gamma = re.fullmatch(r"g(?:amma)?[ _-]?(\d+(?:\.\d+)?)", name.strip().lower())
    if gamma and 1 <= float(gamma[1]) <= 4:
        return Gamma(float(gamma[1]))
    raise InputError(f"unknown curve {name!r}; use linear, srgb, pq, hlg, or gamma1 to gamma4 (as gamma2.4)")


def _own_curve(space: Any) -> Curve:
    """One of our curves where it is the same function, because those run in the kernels."""
    own = CatalogueCurve(space.name)
    exponent = getattr(space.cctf_decoding, "keywords", {}).get("exponent", 1.0)
    signal = np.linspace(0, 1, 256)
    for curve in (Curve(), Srgb(), Gamma(exponent)):
        if np.allclose(curve.decode(signal), own.decode(signal), rtol=0, atol=1e-7):
            return curve
    return own
