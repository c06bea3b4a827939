"""Light above the target's peak: when it is kept, and how it is tone-mapped when it cannot be."""

import math
from typing import NamedTuple

import numpy as np

from regamut.colour.conversion import Conversion
from regamut.methods.vision.hue import midway, paler
from regamut.methods.vision.shading import NO_SHADING, Shading, bend_of, choose_shading
from regamut.pixels import Floats

_KNEE = 0.5  # of the ceiling; in SDR it puts reference white at 0.75
_SURE_SHARE = 0.002  # of a picture above the limit, from which it is plainly HDR
_BLEACH = 0.3  # how far the brightest lights move to white without shading
# Brighter reds and oranges look yellower (the Bezold-Brücke shift). With a little of that, fire pales through
# orange; at an exactly constant hue it looks pink. It ends where blue exceeds green by the second figure.
_WARMING, _WARM_EDGE = 1.4, 0.1
_OPEN_HEADROOM = 4.0  # more than any conversion raises a colour's largest channel
_NO_LIMIT = 1e12


class ToneRange(NamedTuple):
    limit: float  # source light above this is a highlight
    knee: float
    bend: float  # of the tone curve; 0 for none
    ceiling: float
    headroom: float  # a pixel's ceiling is at least this many times its largest source channel
    shading: Shading = NO_SHADING


def depends_on_picture(conversion: Conversion) -> bool:
    """Whether the spaces alone leave it open how bright the source is."""
    if not conversion.loses_range:
        return math.isinf(conversion.ceiling)
    source = conversion.source
    return source.stated_peak is None and (math.isinf(source.peak) or conversion.ceiling > 1)


def choose_range(conversion: Conversion, highlight_share: float, shading: float) -> ToneRange:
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
    # A peak just above the ceiling needs little room, and as little shading.
    most = (1 - _KNEE) * ceiling
    room = sure * min(most, peak - ceiling)
    knee = ceiling - max(room, 1e-6)
    shades = choose_shading(conversion, knee, shading * room / most)
    return ToneRange(ceiling, knee, bend_of(knee, ceiling, peak), ceiling, 0.0, shades)


def highlight(light: Floats, tone_range: ToneRange) -> Floats:
    """How surely each pixel lies above the limit."""
    return np.asarray(np.clip(4 * (light.max(axis=-1) / tone_range.limit - 1), 0, 1))


def tone_map(light: Floats, tone_range: ToneRange) -> Floats:
    """A Naka-Rushton curve on the largest channel, which holds hue."""
    if not tone_range.bend:
        return light
    if tone_range.shading.share:
        return _shaded(light, tone_range)
    value = np.maximum(light.max(axis=-1, keepdims=True), tone_range.knee)
    above = value - tone_range.knee
    mapped = tone_range.knee + above / (1 + tone_range.bend * above)
    dimmed = light * (mapped / value)
    return np.asarray(dimmed + (mapped - dimmed) * _BLEACH * (1 - mapped / value) ** 8)


def _shaded(light: Floats, tone_range: ToneRange) -> Floats:
    """The same curve for grey, and an earlier one the purer the colour."""
    shading = tone_range.shading
    channels = light @ shading.channels.T
    value = np.maximum(channels.max(axis=-1, keepdims=True), 1 / _NO_LIMIT)
    saturation = np.minimum(1 - channels.min(axis=-1, keepdims=True) / value, 1)
    purity = saturation * (2 - saturation)
    knee = tone_range.knee + purity * shading.knee_change
    above = np.maximum(value - knee, 0)
    mapped = knee + above / (1 + (tone_range.bend + purity * shading.bend_change) * above)
    lost = np.maximum(1 - mapped / value, 0)
    # The early knee would leave the brightest colours dim, so they regain the room below the ceiling.
    mapped += (tone_range.ceiling - mapped) * purity * shading.share * lost**4

    shares = light / value
    late, early = shading.late_step * lost**8 * saturation, shading.early_step * lost**2
    step = early + (late - early) * np.clip((shares @ shading.not_blue)[..., None], lost**8, 1)
    bleached = shares + (1 - shares) * (1 - shading.share) * _BLEACH * lost**8
    pale = paler(bleached, midway(shares, shading.cones), step)
    red, green, blue = np.split(shares, 3, axis=-1)
    pale[..., 1:2] += _WARMING * step * np.maximum(red - green, 0) * np.maximum(green - blue + _WARM_EDGE, 0)
    largest = np.maximum((pale @ shading.channels.T).max(axis=-1, keepdims=True), 1 / _NO_LIMIT)
    return np.where(above > 0, pale * (mapped / largest), light)


def without_whitening(tone_range: ToneRange) -> ToneRange:
    return tone_range._replace(shading=tone_range.shading._replace(late_step=0.0, early_step=0.0))


def ceiling_of(light: Floats, tone_range: ToneRange) -> Floats:
    return np.asarray(np.maximum(tone_range.ceiling, tone_range.headroom * light.max(axis=-1, keepdims=True)))
