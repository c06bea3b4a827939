"""Keeping a fitted table from flattening or reversing a ramp that the method's average keeps."""

from itertools import product

import numpy as np

from regamut.colour.side import Side
from regamut.luts.lattice import SHAPER_GAMMA
from regamut.pixels import Floats

_LEAST_RISE = 0.25
_UNSEEN_FALL = 0.003  # of lightness along a whole axis: a tenth of a 10-bit code in each of 32 cells
# Of a cell's tetrahedra. The diagonals count too: a ramp can rise where one of its channels alone would fall.
_EDGES = [edge for edge in product((0, 1), repeat=3) if any(edge)]


def keep_lightness_rising(values: Floats, average: Floats, target: Side) -> Floats:
    """Dim each node that is lighter than one with more red, green or blue, unless the average's is too."""
    size = len(values)
    light = np.maximum(target.decode(values), 0)
    found, usual = (_lightness(each, target) for each in (light, target.decode(average)))
    allowed = found.copy()
    # One pass along each edge settles paths that turn a few times; the next, those that wind further.
    for edge in _EDGES * 2:
        _dim_along(edge, allowed, usual)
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


def _dim_along(edge: tuple[int, ...], lightness: Floats, usual: Floats) -> None:
    axis = edge.index(1)
    lower = tuple(slice(None, -step or None) for step in edge)
    upper = tuple(slice(step, None) for step in edge)
    fall = np.maximum(usual[lower] - usual[upper], 0) + _UNSEEN_FALL / (len(usual) - 1)
    below, above, falls = (np.moveaxis(cube, axis, 0) for cube in (lightness[lower], lightness[upper], fall))
    for plane in reversed(range(len(falls))):
        np.minimum(below[plane], above[plane] + falls[plane], out=below[plane])


def _raised(lines: Floats) -> Floats:
    return np.maximum.accumulate(lines)


def _lowered(lines: Floats) -> Floats:
    return np.minimum.accumulate(lines[::-1])[::-1]


def _lightness(light: Floats, target: Side) -> Floats:
    return np.asarray(np.maximum(np.maximum(light, 0) @ target.gamut.luminance, 1e-20) ** (1 / SHAPER_GAMMA))
