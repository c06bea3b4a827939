"""Spaces as the trade names them: in Resolve's menus, OpenColorIO's configs and the Color Interop IDs.

Nearly all such names are a word for a gamut and a word for a curve, in either order. This module only
spells: it turns a name into our GAMUT and CURVE.
"""

import re
from collections.abc import Iterable
from difflib import get_close_matches
from typing import NamedTuple


class Name(NamedTuple):
    gamut: str
    curve: str | None = None  # None if the name does not state one

    def __str__(self) -> str:
        return f"{self.gamut}:{self.curve}" if self.curve else self.gamut


# Each gamut's usual curve, and its other spellings.
GAMUT_NAMES = {
    "rec709": ("gamma2.4", "709", "BT.709", "Rec.709 (sRGB)"),
    "rec2020": ("gamma2.4", "2020", "BT.2020", "BT.2100", "Rec.2100"),
    "p3-d65": ("gamma2.6", "D65 P3", "DCI-P3 D65"),
    "p3-dci": ("gamma2.6", "DCI-P3"),
    "p3-d60": ("gamma2.6", "DCI-P3 D60"),
    "dcdm": ("gamma2.6", "DCDM XYZ", "DCI XYZ", "DCDM-D65"),
    "srgb": ("srgb",),
    "display-p3": ("srgb",),
    "acescg": ("linear", "AP1"),
    "aces2065-1": ("linear", "AP0"),
    "toy": ("gamma2.4",),
    "xyz": ("linear", "CIE XYZ-D65", "XYZ-D65", "CIE XYZ"),
    "dwg": ("davinci-intermediate", "DaVinci Wide Gamut", "DaVinci WG"),
    "awg3": ("logc3", "ARRI Wide Gamut 3", "ALEXA Wide Gamut"),
    "awg4": ("logc4", "ARRI Wide Gamut 4"),
    "sgamut3": ("slog3", "Sony S-Gamut3"),
    "sgamut3-cine": ("slog3", "Sony S-Gamut3.Cine"),
    "rwg": ("log3g10", "REDWideGamutRGB", "RED Wide Gamut"),
    "vgamut": ("vlog", "Panasonic V-Gamut"),
    "cinema-gamut": ("linear", "Canon Cinema Gamut"),  # Canon has two logs for it
    "bmd-wg5": ("bmd-film5", "Blackmagic Wide Gamut", "BMD WideGamut Gen5",
                "Blackmagic Design Wide Gamut Gen 4/5"),
    "e-gamut": ("t-log", "FilmLight E-Gamut"),
}  # fmt: skip
CURVE_NAMES = {
    "linear": ("lin",),
    "gamma2.4": ("BT.1886", "Rec.1886"),
    "srgb": ("sRGB Encoded",),
    "pq": ("ST2084", "SMPTE ST2084"),
    "hlg": ("HLG ARIB STD-B67",),
    "davinci-intermediate": ("Intermediate",),
    "acescct": (),
    "acescc": (),
    "logc3": ("ARRI LogC3", "ARRI LogC3 (EI800)"),
    "logc4": ("ARRI LogC4",),
    "slog3": ("Sony S-Log3",),
    "log3g10": ("RED Log3G10",),
    "vlog": ("Panasonic V-Log",),
    "clog2": ("Canon Log 2",),
    "clog3": ("Canon Log 3",),
    "bmd-film5": ("BMDFilm Gen5", "Blackmagic Design Film Gen 5"),
    "t-log": ("FilmLight T-Log",),
    "cineon": ("Cineon Film Log", "REDLogFilm"),
}
# A curve's name alone means a space where it is used with one gamut only.
_GAMUT_OF_CURVE = {
    "davinci-intermediate": "dwg", "acescct": "acescg", "acescc": "acescg", "logc3": "awg3", "logc4": "awg4",
    "log3g10": "rwg", "vlog": "vgamut", "clog2": "cinema-gamut", "clog3": "cinema-gamut",
    "bmd-film5": "bmd-wg5",
}  # fmt: skip
_WHITES = ("d65", "d60", "dci")


def name_key(name: str) -> str:
    """A name without case or punctuation, so that `Rec.709` and `rec709` meet."""
    return re.sub(r"[\s._()/'’-]", "", name.lower())


_GAMUTS = {name_key(word): name for name, (_, *words) in GAMUT_NAMES.items() for word in (name, *words)}
_CURVES = {name_key(word): name for name, words in CURVE_NAMES.items() for word in (name, *words)}
_CURVES |= {f"{word}{tenths}": f"gamma{tenths / 10}" for word in ("g", "gamma") for tenths in range(18, 29)}
_IRREGULAR = {
    "rec709scene": Name("ITU-R BT.709"),  # Resolve's name for the camera curve
    "rec709a": Name("rec709", "gamma1.961"),  # and for what Apple's players make of it
    "g26xyzd65display": Name("dcdm", "gamma2.6"),
    "pqxyzd65display": Name("dcdm", "pq"),
    "g22adobergbdisplay": Name("Adobe RGB (1998)"),
    "ciexyzd65scenereferred": Name("xyz", "linear"),
}


def gamut_named(word: str) -> str | None:
    return _GAMUTS.get(name_key(word))


def curve_named(word: str) -> str | None:
    return _CURVES.get(name_key(word))


def trade_name(name: str) -> Name | None:
    """For a name that is more than a gamut's."""
    if name_key(name) in _IRREGULAR:
        return _IRREGULAR[name_key(name)]
    # "(Scene)" in Resolve's names changes the curve, so only the endings of OpenColorIO's style are dropped.
    bare, endings = re.subn(r"(_| - )(display|scene|texture|tx)$", "", name.strip().lower())
    key = name_key(bare.removeprefix("ocio:"))
    if key in _GAMUTS:
        return Name(_GAMUTS[key], GAMUT_NAMES[_GAMUTS[key]][0]) if endings else None
    if _CURVES.get(key) in _GAMUT_OF_CURVE:
        return Name(_GAMUT_OF_CURVE[_CURVES[key]], _CURVES[key])
    for place in range(1, len(key)):
        # The curve first, so that "sRGB Rec.709" is the sRGB curve on those primaries.
        for curve, gamut in ((key[:place], key[place:]), (key[place:], key[:place])):
            if curve in _CURVES and gamut in _GAMUTS:
                return Name(_GAMUTS[gamut], _CURVES[curve])
    return None


def suggestion(name: str, others: Iterable[str]) -> str | None:
    """A known name that `name` may be a slip for. It keeps any curve and any white that `name` has."""
    key = name_key(name.replace(":", ""))
    known = {name_key(other): other for other in others} | _GAMUTS
    for curve_word, curve in _CURVES.items():
        for gamut_word, gamut in _GAMUTS.items():
            known[gamut_word + curve_word] = known[curve_word + gamut_word] = f"{gamut}:{curve}"
    kept = [word for word in (*_CURVES, *_WHITES) if word in key]
    # A slip leaves the length about the same. Any more, and the name said something that this one does not.
    fitting = [
        word for word in known if abs(len(word) - len(key)) <= 1 and all(part in word for part in kept)
    ]
    return next((known[word] for word in get_close_matches(key, fitting, n=1, cutoff=0.8)), None)
