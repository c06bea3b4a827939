"""What a mapping goes from and to: spaces, the gamuts inside them, whites and ranges of light."""

import math
import warnings
from dataclasses import dataclass
from enum import StrEnum
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from regamut.colour.curves import HLG_PEAK, PQ_PEAK, Curve
from regamut.colour.gamuts import GAMUTS, Gamut, rgb_matrix
from regamut.colour.spaces import Space
from regamut.colour.spec import ConversionSpec, SideSpec
from regamut.errors import InputError, RegamutWarning
from regamut.pixels import Floats

# P3 red lies 0.2% outside BT.2020, and everyone treats the two as nested.
_NESTING_TOLERANCE = 0.01


class Direction(StrEnum):
    NONE = "none"
    EXTEND = "extend"
    REDUCE = "reduce"


@dataclass(frozen=True)
class Side:
    """One end of a conversion: a signal in `space` that uses only `gamut`."""

    space: Space
    gamut: Gamut
    curve: Curve  # the space's, set for this reference white and peak
    stated_peak: float | None  # cd/m²
    peak: float  # in linear light; infinite when nothing states it
    to_container: Floats

    @classmethod
    def of(
        cls, space: Space, inner: Gamut | None, peak: float | None, reference_white: float, adapt: bool
    ) -> "Side":
        # X'Y'Z' is no display's gamut and has no white: it carries absolute colours, P3 unless told.
        absolute = space.gamut == GAMUTS["dcdm"]
        gamut = inner or (GAMUTS["p3-dci"] if absolute else space.gamut)
        to_container = rgb_matrix(gamut, space.gamut, adapt=adapt and not absolute)
        if not _fits(to_container):
            raise InputError(f"the gamut {gamut} does not fit inside its container {space.gamut}")
        curve = space.curve.for_display(reference_white, peak)
        light = curve.peak if peak is None else peak / reference_white
        return cls(space, gamut, curve, peak, light, to_container)

    @property
    def spec(self) -> SideSpec:
        return SideSpec(self.space, self.gamut, self.stated_peak)

    @cached_property
    def from_container(self) -> Floats:
        return np.linalg.inv(self.to_container)

    def decode(self, signal: Floats) -> Floats:
        """Signal to linear RGB in `gamut`."""
        limit = self.curve.signal_limit
        light = self.curve.decode(np.clip(signal, -limit, limit))
        return light if self.gamut == self.space.gamut else light @ self.from_container.T

    def encode(self, light: Floats) -> Floats:
        if self.gamut != self.space.gamut:
            light = light @ self.to_container.T
        return self.curve.encode(np.clip(light, 0, self.curve.top))

    def __str__(self) -> str:
        return str(self.space) if self.gamut == self.space.gamut else f"{self.gamut} in {self.space}"


class Conversion:
    def __init__(self, spec: ConversionSpec) -> None:
        self.adapt = spec.adapt
        self.reference_white = _luminance("reference white", spec.reference_white, 10, HLG_PEAK)
        self.source = self._side(spec.source, "the source's peak")
        self.target = self._side(spec.target, "the target's peak")
        self.matrix = rgb_matrix(self.source.gamut, self.target.gamut, adapt=self.adapt)

    def _side(self, side: SideSpec, label: str) -> Side:
        space, gamut, peak = side.space, side.gamut, side.peak
        if peak is not None and space.curve.peak == 1:
            message = f"{label} is ignored, because {space} is SDR; a peak goes with pq, hlg or linear"
            warnings.warn(message, RegamutWarning, stacklevel=5)
            peak = None
        if peak is not None:
            peak = _luminance(f"{label}, from reference white up,", peak, self.reference_white, PQ_PEAK)
        return Side.of(space, gamut, peak, self.reference_white, self.adapt)

    @cached_property
    def direction(self) -> Direction:
        """Gamuts that do not nest are a reduction: what both hold is kept, the rest is brought in."""
        if not _fits(self.matrix):
            return Direction.REDUCE
        return Direction.NONE if _fits(np.linalg.inv(self.matrix)) else Direction.EXTEND

    @cached_property
    def scene_referred(self) -> bool:
        """Whether both sides hold a scene's light, which has no peak, and noise below black."""
        sides = self.source, self.target
        working = any(side.curve.is_log or not side.space.gamut.is_real for side in sides)
        return working and all(math.isinf(side.peak) for side in sides)

    @cached_property
    def ceiling(self) -> float:
        """The largest linear value of a result: the target's peak, but no headroom that the source lacks."""
        white = max(1.0, round(float(self.matrix.sum(axis=1).max()), 9))
        return min(self.target.peak, self.source.peak * white)

    @property
    def cube_top(self) -> float:
        """The ceiling for methods that need a closed cube: they take light of unstated range as SDR."""
        return 1.0 if math.isinf(self.ceiling) else self.ceiling

    @property
    def loses_range(self) -> bool:
        """Whether the source can hold highlights that the target cannot."""
        return self.source.peak > self.target.peak

    @property
    def spec(self) -> ConversionSpec:
        """With nothing left to defaults, so it is equal for conversions that do the same."""
        return ConversionSpec(self.source.spec, self.target.spec, self.adapt, self.reference_white)

    def to_dict(self) -> dict[str, Any]:
        """As JSON values, which are the keywords of `ConversionSpec.of`."""
        return {
            "source": str(self.source.space),
            "target": str(self.target.space),
            "source_gamut": str(self.source.gamut),
            "target_gamut": str(self.target.gamut),
            "adapt": self.adapt,
            "reference_white": self.reference_white,
            "source_peak": self.source.stated_peak,
            "target_peak": self.target.stated_peak,
        }

    def __str__(self) -> str:
        return f"{self.source} to {self.target}"


def _fits(matrix: Floats) -> bool:
    """Whether the primaries that `matrix` converts from lie inside the gamut that it converts to."""
    return bool((matrix.min(axis=0) >= -_NESTING_TOLERANCE * matrix.max(axis=0)).all())


def _luminance(label: str, value: object, lowest: float, highest: float) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not lowest <= float(value) <= highest:
        raise InputError(f"{label} must be {lowest:g} to {highest:g} cd/m2, not {value!r}")
    return float(value)
