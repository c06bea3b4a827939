"""The constants of the tone mapping that keeps the shape of bright saturated light.

The curve of grey is nearly level two stops above white, and a saturated colour gets there with little
luminance. So the purer a colour, the earlier its curve bends, and luminance that its largest channel cannot
give comes from moving towards white.

Each pixel is mapped alone. A semi-saturation that adapts to the surround keeps more texture, but draws a halo
where two exposures of one colour meet.
"""

import math
from typing import NamedTuple

import numpy as np

from regamut.colour.conversion import Conversion, Direction
from regamut.methods.vision.hue import Cones
from regamut.pixels import Floats

_KNEE_DROP = 2.0  # a pure colour's knee is that of grey over 1 + this
_FULL_STOPS = 2.0  # with fewer to lose, the curve is steep enough, and an early knee would only dim
# The step towards white of infinitely bright light. Most colours take it late, where it costs few of them
# their saturation. Blue takes a small one early: that is enough for its little luminance, and without it a
# blue glow is darker than the paler light around it.
_LATE_STEP, _EARLY_STEP = 1.45, 0.18
_BLUE_LUMINANCE = 0.25  # over the largest channel; blue has a third of it, and red nearly all


class Shading(NamedTuple):
    share: float  # how far it has replaced the one curve for all colours
    knee_change: float  # from grey to a pure colour
    bend_change: float
    late_step: float
    early_step: float
    not_blue: Floats  # luminance over _BLUE_LUMINANCE
    channels: Floats  # from the source's RGB to that in which the ceiling binds; grey stays as it is
    cones: Cones


NO_SHADING = Shading(0.0, 0.0, 0.0, 0.0, 0.0, np.ones(3), np.eye(3), Cones(np.eye(3), np.eye(3)))


def choose_shading(conversion: Conversion, knee: float, amount: float) -> Shading:
    """`knee` is that of grey."""
    if not amount:
        return NO_SHADING
    share, channels = min(amount, 1.0), np.eye(3)
    if conversion.direction is Direction.REDUCE:
        channels += share * (conversion.matrix / conversion.matrix.sum(axis=1, keepdims=True) - channels)
    peak, ceiling, gamut = conversion.source.peak, conversion.ceiling, conversion.source.gamut
    need = min(1.0, math.log2(peak / ceiling) / _FULL_STOPS) ** 2
    pure_knee = knee / (1 + _KNEE_DROP * amount * need)
    pure_peak = peak * float(np.maximum(channels, 0).sum(axis=1).max())
    return Shading(
        share,
        pure_knee - knee,
        bend_of(pure_knee, ceiling, pure_peak) - bend_of(knee, ceiling, peak),
        _LATE_STEP * amount * (1 + ceiling / peak),  # a lower peak never gets as far along the curve
        _EARLY_STEP * amount,
        gamut.luminance / _BLUE_LUMINANCE,
        channels,
        Cones.of(gamut),
    )


def bend_of(knee: float, ceiling: float, peak: float) -> float:
    """Of the Naka-Rushton curve that leaves the diagonal at the knee, and takes the peak to the ceiling."""
    return 1 / (ceiling - knee) - 1 / (peak - knee)
