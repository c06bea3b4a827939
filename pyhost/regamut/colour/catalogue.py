"""The door to colour-science, which takes over a second to import: common jobs never open it."""

import math
import warnings
from dataclasses import dataclass
from functools import cache
from inspect import signature
from types import ModuleType
from typing import Any

import numpy as np

from regamut.colour.curves import Curve, Gamma, Srgb
from regamut.colour.gamuts import Gamut
from regamut.colour.log_curves import LOG_CURVES
from regamut.colour.names import name_key
from regamut.pixels import Floats


@cache
def colour_science() -> ModuleType:
    # Its import warns of optional packages, and changes how NumPy prints.
    with warnings.catch_warnings(), np.printoptions():
        warnings.simplefilter("ignore")
        import colour

    module: ModuleType = colour
    return module


def find_rgb_space(name: str) -> Any | None:
    """The RGB space that colour-science lists under this name."""
    spaces = colour_science().RGB_COLOURSPACES
    return next((spaces[known] for known in spaces if name_key(known) == name_key(name)), None)


@dataclass(frozen=True)
class CatalogueCurve(Curve):
    """The curve of one of colour-science's spaces, which runs on NumPy."""

    kind = "catalogue"
    signal_limit = 1.5
    space: str

    @property
    def name(self) -> str:
        return ""

    @property
    def peak(self) -> float:
        # A log curve's top code is far above any picture, so like linear light it states no peak.
        return math.inf if self.is_log else 1.0

    @property
    def is_log(self) -> bool:
        return bool(self.decode(np.ones(1))[0] > 1.1)

    @property
    def defined_on_codes(self) -> bool:
        return "in_normalised_code_value" in signature(self._function("cctf_decoding")).parameters

    def in_kernel(self, decoding: bool) -> None:
        return None

    def decode(self, signal: Floats) -> Floats:
        return self._call("cctf_decoding", signal)

    def encode(self, light: Floats) -> Floats:
        return self._call("cctf_encoding", light)

    def _function(self, name: str) -> Any:
        return getattr(find_rgb_space(self.space), name)

    def _call(self, function: str, values: Floats) -> Floats:
        with np.errstate(all="ignore"):
            result = np.asarray(self._function(function)(values), dtype=np.float64)
        return np.clip(np.nan_to_num(result), -Curve.signal_limit, Curve.signal_limit)


def gamut_of(space: Any) -> Gamut:
    return Gamut.from_numbers([*np.ravel(space.primaries), *space.whitepoint], space.name)


def curve_of(space: Any) -> Curve:
    """One of our curves where it is the same function, because those run in the kernels."""
    own = CatalogueCurve(space.name)
    exponent = getattr(space.cctf_decoding, "keywords", {}).get("exponent", 1.0)
    signal = np.linspace(0, 1, 256)
    light = own.decode(signal)
    for curve in (Curve(), Srgb(), Gamma(exponent), *LOG_CURVES.values()):
        if np.allclose(curve.decode(signal), light, rtol=1e-5 * curve.is_log, atol=1e-7):
            return curve
    return own
