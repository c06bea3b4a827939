"""Keeping a fitted table from flattening or reversing a ramp that the method's average keeps."""

import numpy as np

from regamut.arrays import Floats
from regamut.colour.conversion import Side
from regamut.luts.lattice import SHAPER_GAMMA

_LEAST_RISE = 0.25
_UNSEEN_FALL = 0.003  # of lightness along a whole axis: a tenth of a 10-bit code in each of 32 cells


def keep_lightness_rising(values: Floats, average: Floats, target: Side) -> Floats:
    """Dim each node that is lighter than one with more red, green or blue, unless the average's is too."""
    size = len(values)
    light = np.maximum(target.decode(values), 0)
    found, usual = (_lightness(each, target) for each in (light, target.decode(average)))
    allowed = found.copy()
    # One pass along each axis settles paths that turn twice; the next passes, those that wind further.
    for axis in (0, 1, 2) * 3:
        lines = np.moveaxis(allowed, axis, 0)
        falls = np.maximum(-np.diff(np.moveaxis(usual, axis, 0), axis=0), 0) + _UNSEEN_FALL / (size - 1)
        for node in reversed(range(size - 1)):
            np.minimum(lines[node], lines[node + 1] + falls[node], out=lines[node])
    gain = (allowed / found) ** SHAPER_GAMMA
    gain[(np.arange(size),) * 3] = 1
    return np.asarray(values + (target.encode(light * gain[..., None]) - target.encode(light)))


def keep_channels_rising(values: Floats, average: Floats, lowest: Floats, highest: Floats) -> Floats:
    """Along its own axis each channel keeps a share of the average's rise, and falls no more than it."""
    grey = np.arange(len(values))
    result = np.empty_like(values)
    for axis in range(3):
        own, usual, low, high = (
            np.moveaxis(cube[..., axis], axis, 0) for cube in (values, average, lowest, highest)
        )
        rise = np.diff(usual, axis=0, prepend=usual[:1])
        floor = np.cumsum(np.minimum(rise, _LEAST_RISE * rise), axis=0)
        # What is left above the floor must never fall, and must equal the average's at the greys.
        low, high = low - floor, high - floor
        low[grey, grey, grey] = high[grey, grey, grey] = (usual - floor)[grey, grey, grey]
        even = (_raised(own - floor) + _lowered(own - floor)) / 2
        result[..., axis] = np.moveaxis(np.clip(even, _raised(low), _lowered(high)) + floor, 0, axis)
    return result


def _raised(lines: Floats) -> Floats:
    return np.maximum.accumulate(lines)


def _lowered(lines: Floats) -> Floats:
    return np.minimum.accumulate(lines[::-1])[::-1]


def _lightness(light: Floats, target: Side) -> Floats:
    return np.asarray(np.maximum(np.maximum(light, 0) @ target.gamut.luminance, 1e-20) ** (1 / SHAPER_GAMMA))
