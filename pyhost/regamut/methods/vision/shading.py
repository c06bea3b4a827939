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
_FULL_STOPS = 1.3  # with fewer to lose, the curve is steep enough, and an early knee would only dim
# The step towards white of infinitely bright light. Most colours take it late, where it costs few of them
# their saturation. Blue takes a small one early: that is enough for its little luminance, and without it a
# blue glow is darker than the paler light around it.
_LATE_STEP, _EARLY_STEP = 1.45, 0.18
_BLUE_LUMINANCE = 0.25  # over the largest channel; blue has a third of it, and red nearly all
# A trim to a lower HDR peak loses too little for the late step to begin, and an earlier knee alone only moves
# shading from one level to another. So there most colours take the early step, lengthened by this times the
# square of ceiling over peak. Blue takes a quarter of it: the whole would give it more luminance than it had.
_TRIM_STEP = 5.0
_SDR_STOPS = 2.3  # from 1000 cd/m² to reference white; a stop fewer is wholly a trim


class Shading(NamedTuple):
    share: float  # how far it has replaced the one curve for all colours
    knee_change: float  # from grey to a pure colour
    bend_change: float
    late_step: float
    early_step: float
    not_blue: Floats  # weighs a colour into its share of the late step; in a trim that is blue's instead
    channels: Floats  # from the source's RGB to that in which the ceiling binds; grey stays as it is
    cones: Cones


NO_SHADING = Shading(0.0, 0.0, 0.0, 0.0, 0.0, np.ones(3), np.eye(3), Cones(np.eye(3), np.eye(3)))


def choose_shading(conversion: Conversion, knee: float, amount: float) -> Shading:
    """`knee` is that of grey."""
    if not amount:
        return NO_SHADING
    peak, ceiling, gamut = conversion.source.peak, conversion.ceiling, conversion.source.gamut
    # Most of a master lies below 1000 cd/m² whatever its peak, so a bright target always makes a trim.
    stops = max(min(math.log2(peak), _SDR_STOPS) - math.log2(ceiling), 0.0)
    need, trim = min(1.0, stops / _FULL_STOPS) ** 4, min(max(_SDR_STOPS - stops, 0.0), 1.0)
    share, channels = min(amount, 1.0), np.eye(3)
    if conversion.direction is Direction.REDUCE:
        # The target's channels cost shading, so in a trim they come in after the step that repays it.
        to_target = conversion.matrix / conversion.matrix.sum(axis=1, keepdims=True)
        channels += share ** (1 + trim) * (to_target - channels)
    pure_knee = knee / (1 + _KNEE_DROP * amount * need)
    # A trim cannot spare room for the source's primaries at its peak, and leaves them to the reduction.
    pure_peak = peak * float(np.maximum(channels, 0).sum(axis=1).max()) ** (1 - trim)
    not_blue = gamut.luminance / _BLUE_LUMINANCE
    return Shading(
        share,
        pure_knee - knee,
        bend_of(pure_knee, ceiling, pure_peak) - bend_of(knee, ceiling, peak),
        _LATE_STEP * amount * (1 + ceiling / peak),  # a lower peak never gets as far along the curve
        (_EARLY_STEP + trim * _TRIM_STEP * (ceiling / peak) ** 2) * amount,
        (1 - trim) * not_blue + trim * (np.array([0, 0, 1]) - not_blue),
        channels,
        Cones.of(gamut),
    )


def bend_of(knee: float, ceiling: float, peak: float) -> float:
    """Of the Naka-Rushton curve that leaves the diagonal at the knee, and takes the peak to the ceiling."""
    return 1 / (ceiling - knee) - 1 / (peak - knee)
