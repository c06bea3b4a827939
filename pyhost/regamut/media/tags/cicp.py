"""Colour spaces as files state them: ITU-T H.273 code points, and chromaticities of limited precision."""

from collections.abc import Sequence

import numpy as np

from regamut.colour.curves import CURVES, DCDM, Curve, Gamma
from regamut.colour.gamuts import D65, GAMUTS, Gamut
from regamut.colour.spaces import Space

UNSPECIFIED, XYZ, DCDM_TRANSFER = 2, 10, 17

# Under colour-science's names and with its figures, which a test holds equal.
_BT601_625 = Gamut("Pal/Secam", ((0.64, 0.33), (0.29, 0.60), (0.15, 0.06)), D65)
_BT601_525 = Gamut("SMPTE C", ((0.63, 0.34), (0.31, 0.595), (0.155, 0.07)), D65)
OTHER_COMMON_GAMUTS = (
    _BT601_625,
    _BT601_525,
    Gamut("Adobe RGB (1998)", ((0.64, 0.33), (0.21, 0.71), (0.15, 0.06)), D65),
    Gamut("ProPhoto RGB", ((0.7347, 0.2653), (0.1596, 0.8404), (0.0366, 0.0001)), (0.3457, 0.3585)),
)

# Where several codes mean the same, the first is written.
_PRIMARIES = {
    1: GAMUTS["rec709"],
    5: _BT601_625,
    6: _BT601_525,
    7: _BT601_525,
    9: GAMUTS["rec2020"],
    10: GAMUTS["dcdm"],
    11: GAMUTS["p3-dci"],
    12: GAMUTS["p3-d65"],
}
_TRANSFERS = {code: curve for curve in (*CURVES.values(), DCDM) for code in curve.cicp_codes}


def space_of_codes(primaries: int, transfer: int) -> Space | None:
    return space_of_curve(primaries, curve_of_code(transfer))


def space_of_curve(primaries: int | None, curve: Curve | None) -> Space | None:
    if primaries not in _PRIMARIES or curve is None:
        return None
    return Space(_PRIMARIES[primaries], DCDM if primaries == XYZ and curve == Gamma(2.6) else curve)


def curve_of_code(transfer: int) -> Curve | None:
    return _TRANSFERS.get(transfer)


def codes_of_space(space: Space | None) -> tuple[int, int]:
    """The codes for primaries and transfer; UNSPECIFIED for one that H.273 lacks."""
    if space is None:
        return UNSPECIFIED, UNSPECIFIED
    return (
        next((code for code, gamut in _PRIMARIES.items() if gamut == space.gamut), UNSPECIFIED),
        next(iter(space.curve.cicp_codes), UNSPECIFIED),
    )


def gamut_of_chromaticities(numbers: Sequence[float]) -> Gamut:
    """The named gamut that these are the rounded figures of, or else a gamut of their own."""
    for gamut in (*GAMUTS.values(), *OTHER_COMMON_GAMUTS):
        if np.allclose(numbers, gamut.numbers, rtol=0, atol=6e-4):
            return gamut
    return Gamut.from_numbers([round(float(number), 5) for number in numbers])


def curve_of_gamma(exponent: float) -> Curve | None:
    """Files hold 2.2 as 563/256 or as 1/0.45455."""
    exponent = round(exponent, 1 if abs(exponent - round(exponent, 1)) < 0.004 else 3)
    if exponent == 1:
        return Curve()
    return Gamma(exponent) if 1 < exponent <= 4 else None
