"""What a mapping goes from and to: spaces, the gamuts inside them, whites and ranges of light."""

import math
import warnings
from dataclasses import replace
from enum import StrEnum
from functools import cached_property
from numbers import Real
from typing import Any

import numpy as np

from regamut.colour.curves import HLG_PEAK, PQ_PEAK
from regamut.colour.gamuts import GAMUTS, Gamut, nests, rgb_matrix
from regamut.colour.side import Side
from regamut.colour.spec import ConversionSpec, SideSpec
from regamut.errors import InputError, RegamutWarning


class Direction(StrEnum):
    NONE = "none"
    EXTEND = "extend"
    REDUCE = "reduce"


class Conversion:
    def __init__(self, spec: ConversionSpec) -> None:
        self.adapt = spec.adapt
        self.reference_white = _luminance("reference white", spec.reference_white, 10, HLG_PEAK)
        source = self._checked(spec.source, "the source's peak")
        target = self._checked(spec.target, "the target's peak")
        self.source = Side.of(source, target, self.reference_white, self.adapt)
        self.target = Side.of(target, source, self.reference_white, self.adapt)
        if self.scene_referred:
            self.target = replace(self.target, floor=-math.inf)
        self.matrix = rgb_matrix(self.source.gamut, self.target.gamut, adapt=self.adapt)

    def _checked(self, side: SideSpec, label: str) -> SideSpec:
        if side.peak is None:
            return side
        if side.space.curve.peak == 1:
            message = (
                f"{label} is ignored, because {side.space} is SDR; a peak goes with pq, hlg, linear or a log"
            )
            warnings.warn(message, RegamutWarning, stacklevel=5)
            return replace(side, peak=None)
        peak = _luminance(f"{label}, from reference white up,", side.peak, self.reference_white, PQ_PEAK)
        return replace(side, peak=peak)

    @cached_property
    def direction(self) -> Direction:
        """Gamuts that do not nest are a reduction: what both hold is kept, the rest is brought in."""
        if not nests(self.matrix):
            return Direction.REDUCE
        if self.gamuts_are_equal:
            # A scene's colours stray outside even its own gamut, so naming that gamut asks to keep to it.
            return Direction.REDUCE if self.scene_referred and self.target.asked.gamut else Direction.NONE
        return Direction.EXTEND if self.extension_limit else Direction.NONE

    @property
    def gamuts_are_equal(self) -> bool:
        return nests(self.matrix) and nests(np.linalg.inv(self.matrix))

    @cached_property
    def extension_limit(self) -> Gamut | None:
        """The widest gamut of real colours inside the target, if it is wider than the source's."""
        if self.target.gamut.is_real:
            return self.target.gamut
        for display in (GAMUTS["rec2020"], GAMUTS["p3-d65"]):
            inward = rgb_matrix(self.source.gamut, display, adapt=self.adapt)
            outward = rgb_matrix(display, self.target.gamut, adapt=self.adapt)
            if nests(inward) and not nests(np.linalg.inv(inward)) and nests(outward):
                return display
        return None

    def within_real_colours(self) -> "Conversion":
        """What a method works on, so that an extension makes no colour that does not exist."""
        if self.direction is not Direction.EXTEND or self.target.gamut.is_real:
            return self
        return Conversion(self.spec.between(target=replace(self.target.spec, gamut=self.extension_limit)))

    def suits(self, analysed: "Conversion") -> bool:
        """Whether a shot that was analysed for that conversion can be used for this one."""
        sides = self.source.suits(analysed.source) and self.target.suits(analysed.target)
        return sides and (self.adapt, self.reference_white) == (analysed.adapt, analysed.reference_white)

    @cached_property
    def scene_referred(self) -> bool:
        """Whether both sides hold a scene's light, which has no peak, and noise below black."""
        sides = self.source, self.target
        working = any(side.space.is_working for side in sides)
        return working and all(math.isinf(side.peak) for side in sides)

    @cached_property
    def ceiling(self) -> float:
        """The largest linear value of a result: the target's peak, but no headroom that the source lacks."""
        white = max(1.0, round(float(self.matrix.sum(axis=1).max()), 9))
        # Masters do hold light above their mastering display's peak, and a target that can keeps it.
        peak = self.source.curve.peak if self.source.asked.peak_is_the_files else self.source.peak
        return min(self.target.peak, peak * white)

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
        return ConversionSpec(self.source.spec, self.target.spec, self.adapt, self.reference_white)

    @cached_property
    def identity(self) -> tuple[object, ...]:
        """Equal for conversions that do the same, however their spaces were spelled."""
        sides = [(side.space, side.gamut, side.stated_peak) for side in (self.source, self.target)]
        return (*sides, self.adapt, self.reference_white, self.direction)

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


def _luminance(label: str, value: object, lowest: float, highest: float) -> float:
    if isinstance(value, bool) or not isinstance(value, Real) or not lowest <= float(value) <= highest:
        raise InputError(f"{label} must be {lowest:g} to {highest:g} nits, not {value!r}")
    return float(value)
