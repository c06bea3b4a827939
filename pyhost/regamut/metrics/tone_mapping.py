"""The figures by which tone mapping is judged, over the light that is both bright and saturated."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from regamut.colour.gamuts import GAMUTS
from regamut.colour.perceptual import oklab
from regamut.metrics.excess import channel_range
from regamut.metrics.reduction import hue_shift, mean_or_nan
from regamut.pixels import Floats

_SATURATED = 0.3  # the smallest channel's share of the largest
_STEP = 3  # pixels
_MASTER_FLARE, _RESULT_FLARE = 0.01, 0.005  # added to luminance, so that its logarithm is bounded
_VISIBLE_STEP, _FLAT_SLOPE = 0.03, 0.1


@dataclass(frozen=True)
class ToneFigures:
    """A figure is NaN when the master has none of the pixels that it is taken over."""

    shading: float  # the slope of the result's steps in log luminance against the master's; 1 keeps all
    flat: float  # the share of the master's visible steps that keep under a tenth of their size
    hue_shift: float  # mean change of IPT hue, in degrees
    saturation: float  # mean Oklab C/L, over the master's
    level: float  # mean log luminance of the result, in stops from white


def bright_pixels(master: Floats) -> NDArray[np.bool_]:
    """Where, in P3, the largest channel is above reference white and the smallest well below it."""
    smallest, largest = channel_range(master @ np.linalg.inv(GAMUTS["p3-d65"].to_xyz).T)
    return (largest > 1) & (smallest < _SATURATED * largest)


def tone_figures(master: Floats, result: Floats) -> ToneFigures:
    bright = bright_pixels(master)
    if not bright.any():
        return ToneFigures(*[math.nan] * 5)
    level = np.log(np.maximum(result[..., 1], 0) + _RESULT_FLARE)
    before = _steps(np.log(np.maximum(master[..., 1], 0) + _MASTER_FLARE), bright)
    after = _steps(level, bright)
    visible, energy = np.abs(before) > _VISIBLE_STEP, float((before**2).sum())
    return ToneFigures(
        float((before * after).sum()) / energy if energy else math.nan,
        mean_or_nan((after[visible] / before[visible] < _FLAT_SLOPE).astype(np.float64)),
        hue_shift(master[bright], result[bright]),
        _saturation(result[bright]) / _saturation(master[bright]),
        float(level[bright].mean()) / math.log(2),
    )


def _steps(plane: Floats, bright: NDArray[np.bool_]) -> Floats:
    """Between the bright pixels that lie `_STEP` apart, down and across."""
    pairs = (plane, bright), (plane.T, bright.T)
    return np.concatenate([(p[_STEP:] - p[:-_STEP])[b[_STEP:] & b[:-_STEP]] for p, b in pairs])


def _saturation(xyz: Floats) -> float:
    lab = oklab(xyz)
    return float((np.hypot(lab[..., 1], lab[..., 2]) / np.maximum(lab[..., 0], 1e-6)).mean())
