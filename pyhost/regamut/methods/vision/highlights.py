"""Light above the target's peak: when it is kept, and how it is tone-mapped when it cannot be."""

import math
from typing import NamedTuple

import numpy as np

from regamut.colour.conversion import Conversion
from regamut.pixels import Floats

_KNEE = 0.5  # of the ceiling; in SDR it puts reference white at 0.75
_SURE_SHARE = 0.002  # of a picture above the limit, from which it is plainly HDR
_BLEACH = 0.3  # how far the brightest lights move to white
_OPEN_HEADROOM = 4.0  # more than any conversion raises a colour's largest channel
_NO_LIMIT = 1e12


class ToneRange(NamedTuple):
    limit: float  # source light above this is a highlight
    knee: float
    bend: float  # of the tone curve; 0 for none
    ceiling: float
    headroom: float  # a pixel's ceiling is at least this many times its largest source channel


def depends_on_picture(conversion: Conversion) -> bool:
    """Whether the spaces alone leave it open how bright the source is."""
    if not conversion.loses_range:
        return math.isinf(conversion.ceiling)
    source = conversion.source
    return source.stated_peak is None and (math.isinf(source.peak) or conversion.ceiling > 1)


def choose_range(conversion: Conversion, highlight_share: float) -> ToneRange:
    """Linear light that stays within 0..1 is an SDR picture, and is treated as one."""
    ceiling = conversion.ceiling
    sure = min(1.0, highlight_share / _SURE_SHARE) if depends_on_picture(conversion) else 1.0
    if math.isinf(ceiling):
        headroom = 1 + sure * (_OPEN_HEADROOM - 1)
        white = max(1.0, float(conversion.matrix.sum(axis=1).max()))
        return ToneRange(1.0, _NO_LIMIT, 0.0, white, white * headroom)
    if not conversion.loses_range:
        return ToneRange(ceiling, _NO_LIMIT, 0.0, ceiling, 0.0)
    peak = conversion.source.peak
    # A peak just above the ceiling needs little room.
    room = max(sure * min((1 - _KNEE) * ceiling, peak - ceiling), 1e-6)
    return ToneRange(ceiling, ceiling - room, 1 / room - 1 / (peak - ceiling + room), ceiling, 0.0)


def highlight(light: Floats, tone_range: ToneRange) -> Floats:
    """How surely each pixel lies above the limit."""
    return np.asarray(np.clip(4 * (light.max(axis=-1) / tone_range.limit - 1), 0, 1))


def tone_map(light: Floats, tone_range: ToneRange) -> Floats:
    """A Naka-Rushton curve on the largest channel, which holds hue."""
    if not tone_range.bend:
        return light
    value = np.maximum(light.max(axis=-1, keepdims=True), tone_range.knee)
    above = value - tone_range.knee
    mapped = tone_range.knee + above / (1 + tone_range.bend * above)
    dimmed = light * (mapped / value)
    return np.asarray(dimmed + (mapped - dimmed) * _BLEACH * (1 - mapped / value) ** 8)


def ceiling_of(light: Floats, tone_range: ToneRange) -> Floats:
    return np.asarray(np.maximum(tone_range.ceiling, tone_range.headroom * light.max(axis=-1, keepdims=True)))
