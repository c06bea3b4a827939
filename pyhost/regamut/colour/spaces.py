"""Colour spaces as users name them: GAMUT[:CURVE], or in the trade's own words."""

import os
import re
import warnings
from dataclasses import dataclass
from pathlib import Path
from typing import NoReturn, TypeVar

from regamut.colour import catalogue, names, studio
from regamut.colour.curves import CURVES, DCDM, Curve, Gamma
from regamut.colour.gamuts import GAMUTS, Gamut
from regamut.colour.log_curves import LOG_CURVES
from regamut.errors import InputError, RegamutWarning

Named = TypeVar("Named")

_CURVES = CURVES | LOG_CURVES
# Names from colour-science that do not mean what they do on a set or in a suite.
_CAMERA_CURVES = {"ITU-R BT.709": "rec709", "ITU-R BT.2020": "rec2020"}


@dataclass(frozen=True)
class Space:
    gamut: Gamut
    curve: Curve

    @property
    def is_working(self) -> bool:
        """Whether it is a camera's or a working space, which describes no display."""
        return self.curve.is_log or not (self.gamut.is_real or self.gamut == GAMUTS["dcdm"])

    def __str__(self) -> str:
        """The full name, which `parse_space` reads back."""
        return f"{self.gamut}:{self.curve.name}" if self.curve.name else str(self.gamut)


def parse_space(name: "str | Space", default_curve: str | None = None) -> Space:
    """`default_curve` stands in for the gamut's own when the name has none: "linear" for an EXR file."""
    if isinstance(name, Space):
        return name
    if not isinstance(name, str):
        raise InputError(f"a colour space is a name such as 'rec709' or 'p3-d65:linear', not {name!r}")
    gamut_name, colon, curve_name = name.rpartition(":")
    if colon and gamut_name.lower() != "ocio":
        return _space(parse_gamut(gamut_name), _parse_curve(curve_name))
    if own := names.gamut_named(name):
        if not default_curve:
            _check_bt2100(name)
        return _space(GAMUTS[own], _parse_curve(default_curve or names.GAMUT_NAMES[own][0]))
    if "," in name:
        gamut = parse_gamut(name)
        if not default_curve:
            raise InputError(f"custom primaries need a curve: write {name}:gamma2.4, for example")
        return Space(gamut, _parse_curve(default_curve))
    space = _other_space(name, default_curve)
    if not space.curve.name and (display := _CAMERA_CURVES.get(space.gamut.name)):
        _warn(f"{name} is taken to have the camera's curve; for a display's gamma 2.4, name {display}")
    return space


def parse_gamut(name: "str | Gamut") -> Gamut:
    if isinstance(name, Gamut):
        return name
    name = str(name)
    if own := names.gamut_named(name):
        return GAMUTS[own]
    if "," not in name:
        return _other_space(name, "linear").gamut
    try:
        numbers = [float(number) for number in name.split(",")]
    except ValueError:
        numbers = []
    return Gamut.from_numbers(numbers, None if numbers else name)


def in_config(name: Named, config: str | Path | None) -> Named | Space:
    """The space that a studio's OpenColorIO config means by a name, or else the name as it came."""
    return (_named_in_config(name, config) if config and isinstance(name, str) else None) or name


def _named_in_config(name: str, config: str | Path) -> Space | None:
    """Our own names win."""
    gamut_name, _, curve_name = name.partition(":")
    if names.gamut_named(gamut_name) or (curve_name and gamut_name.lower() != "ocio") or "," in name:
        return None
    found = studio.space_in_config(name, str(config))
    return _space(*found) if found else None


def _other_space(name: str, default_curve: str | None) -> Space:
    if space := _from_environment(name):
        return space
    if trade := names.trade_name(name):
        if trade.curve is None:
            return _from_catalogue(trade.gamut, None) or _refuse(name)
        return _space(GAMUTS[trade.gamut], _parse_curve(trade.curve))
    return _from_catalogue(name, default_curve) or _from_builtin_configs(name) or _refuse(name)


def _from_environment(name: str) -> Space | None:
    if not (config := os.environ.get("OCIO")):
        return None
    try:
        return _named_in_config(name, config)
    except InputError as error:
        # The variable is set for other programs, and must not stop a name that we know without it.
        if not (names.trade_name(name) or catalogue.find_rgb_space(name)):
            raise
        _warn(f"{name} is taken in its usual meaning, because {error}")
        return None


def _from_catalogue(name: str, default_curve: str | None) -> Space | None:
    if not (space := catalogue.find_rgb_space(name)):
        return None
    names_a_curve = space.name == "ACESproxy" or "Encoded" in space.name
    curve = _parse_curve(default_curve) if default_curve and not names_a_curve else catalogue.curve_of(space)
    return Space(catalogue.gamut_of(space), curve)


def _from_builtin_configs(name: str) -> Space | None:
    found = (_named_in_config(name, config) for config in studio.builtin_configs())
    return next(filter(None, found), None)


def _space(gamut: Gamut, curve: Curve) -> Space:
    return Space(gamut, DCDM if gamut.name == "dcdm" and curve == Gamma(2.6) else curve)


def _parse_curve(name: str) -> Curve:
    gamma = re.fullmatch(r"g(?:amma)?[ _-]?(\d+(?:\.\d+)?)", name.strip().lower())
    if gamma and 1 <= float(gamma[1]) <= 4:
        return Gamma(float(gamma[1]))
    if known := names.curve_named(name):
        return _CURVES.get(known) or _parse_curve(known)
    listed = ", ".join(curve for curve in _CURVES if not curve.startswith("gamma"))
    raise InputError(f"unknown curve {name!r}; use gamma1 to gamma4 (as gamma2.4), {listed}")


def _check_bt2100(name: str) -> None:
    if names.name_key(name) in ("rec2100", "bt2100"):
        _warn(f"{name} is taken as SDR, with gamma 2.4; for HDR write {name}:pq or {name}:hlg")


def _refuse(name: str) -> NoReturn:
    if names.name_key(name) == "p3":
        raise InputError("'p3' is ambiguous; choose p3-d65, p3-dci, p3-d60 or display-p3")
    if curve := names.curve_named(name):
        usual = [f"{gamut}:{curve}" for gamut, (own, *_) in names.GAMUT_NAMES.items() if own == curve]
        examples = " or ".join(usual[:2] or [f"rec2020:{curve}"])
        raise InputError(f"{name!r} is a curve; name its gamut too, as in {examples}")
    peak = re.fullmatch(r"(.+?)[ (]+(\d+) ?nits?\)?", name.strip(), re.IGNORECASE)
    if peak and (trade := names.trade_name(peak[1])):
        raise InputError(f"for {name!r}, name {trade} and give {peak[2]} as --from-peak or --to-peak")
    close = names.suggestion(name, catalogue.colour_science().RGB_COLOURSPACES)
    hint = f" (did you mean {close!r}?)" if close else ""
    raise InputError(
        f"unknown colour space {name!r}{hint}; 'regamut spaces' lists the names, "
        "or give eight numbers xr,yr,xg,yg,xb,yb,xw,yw"
    )


def _warn(message: str) -> None:
    warnings.warn(message, RegamutWarning, stacklevel=1)
