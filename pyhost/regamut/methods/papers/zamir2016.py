"""Zamir, Vazquez-Corral and Bertalmío, SMPTE 2016: kernel-based Retinex on HSV saturation.

Equation numbers are the paper's.

Our choices, where the paper is silent:
- σ of the Gaussian: A third of the longer side.
- τ_max: 100.
- The scaling function f: f(r) = r.
- Equation 4 prints 1 for negative arguments: 0, without which sign⁻ would be wrong.
- Flat grey would gain saturation: Saturation at most doubles.
- Colours that leave the target: Saturation stops at 1.
- Sub-sampling: Pixels are picked, not averaged. Histogram matching never lowers a saturation.
- Speed: The steady state is found with a time step of 2, from local histograms of 256 levels.
- The surround in a general LUT: A flat field of the colour itself.
"""

from collections.abc import Callable
from typing import TypeAlias

import numpy as np
from scipy import ndimage

from regamut.methods import hsv
from regamut.methods.model import FrameModel
from regamut.methods.papers.wide_surround import WideSurround, thin_out
from regamut.pixels import Floats

Contrast: TypeAlias = Callable[[Floats], Floats]  # R as a function of the saturation

# In a flat area R is 1 whatever the saturation, so without a cap grey would gain colour.
LARGEST_GAIN = 2.0
_SUB_SAMPLING = 0.4
_LEVELS = 256
_SMALLEST = 1 / 256  # the paper keeps saturation in (0, 1] as (255 S + 1) / 256
_TIME_STEP = 2.0  # the paper's 0.1 has the same steady state, and takes seven times the steps
_STEADY = 1e-4
_MOST_STEPS = 40


class Zamir2016(FrameModel):
    def map_cube(self, rgb: Floats, pixel_aspect: float) -> Floats:
        def on_picture(s: Floats, value: Floats) -> Floats:
            surround = WideSurround(s.shape[1], s.shape[0], pixel_aspect)
            return self.steady_state(s, value, retinex_contrast(surround, self.settings["retinex_power"]))

        def on_smaller_picture(s: Floats, value: Floats) -> Floats:
            kept = thin_out(s.shape[1], s.shape[0], _SUB_SAMPLING)
            matched = match_histogram(s, on_picture(s[kept], value[kept]))
            return np.asarray(np.clip(matched, s, LARGEST_GAIN * s))

        return self._saturate(rgb, on_picture if self.settings["sampling"] == "full" else on_smaller_picture)

    def map_cube_colours(self, rgb: Floats) -> Floats:
        """As in a flat field."""
        return self._saturate(rgb, lambda s, value: self.steady_state(s, value, np.ones_like))

    def steady_state(self, s0: Floats, value: Floats, contrast: Contrast) -> Floats:
        """Equation 1, with β = 1."""
        gamma = np.cbrt(abs(self.conversion.target.gamut.area - self.conversion.source.gamut.area))  # 6
        tau = self.settings["tau_max"] * (1 - 1 / (1 + 0.2 * np.exp(-3 * s0**2)))  # 2
        attachment, most = 1 + tau * value**2, np.minimum(LARGEST_GAIN * s0, 1)
        s = s0
        for _ in range(_MOST_STEPS):
            pull = s0 * attachment + gamma / 2 * contrast(s)
            previous, s = s, np.minimum((s + _TIME_STEP * pull) / (1 + _TIME_STEP * attachment), most)
            if np.abs(s - previous).max() < _STEADY:
                break
        return s

    def _saturate(self, rgb: Floats, extend: Callable[[Floats, Floats], Floats]) -> Floats:
        encoded = hsv.encode(np.maximum(rgb @ self.conversion.matrix.T, 0))
        s = hsv.saturation(encoded)
        return hsv.decode(hsv.with_saturation(encoded, s, extend(s, encoded.max(axis=-1))))


def retinex_contrast(surround: WideSurround, power: float) -> Contrast:
    """Equation 3 with f(r) = r^power, from local histograms of saturation at levels in equal ratios."""
    levels = np.geomspace(1, _SMALLEST, _LEVELS)
    comparison = np.minimum(levels[:, None] / levels, 1) ** power

    def contrast(s: Floats) -> Floats:
        level = np.log(_SMALLEST + (1 - _SMALLEST) * s) * ((_LEVELS - 1) / np.log(_SMALLEST))
        table = np.tensordot(comparison, surround.histograms(level, _LEVELS), 1)
        return np.asarray(ndimage.map_coordinates(table, (level, *surround.places), order=1, mode="nearest"))

    return contrast


def match_histogram(values: Floats, model: Floats) -> Floats:
    """Each value becomes the model's value of the same rank; equal values share their middle rank."""
    _, inverse, counts = np.unique(values, return_inverse=True, return_counts=True)
    ranks = (np.cumsum(counts) - counts / 2) / values.size
    matched = np.interp(ranks, (np.arange(model.size) + 0.5) / model.size, np.sort(model, axis=None))
    return np.asarray(matched[inverse].reshape(values.shape))
