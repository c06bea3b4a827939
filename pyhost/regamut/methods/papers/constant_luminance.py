"""Reductions that move a chromaticity straight towards white and keep luminance.

That path is the line `grey + t * offset` in linear RGB, with the pixel at t = 1.

Our choices, where the paper is silent:
- `xy-clip`: Luminance is kept, unless the colour is then too bright for the target: it is dimmed at the
  same chromaticity.
- `bbc`: We have not seen the paper. The curve and β = 0.2 follow a third party's account of ITU-R BT.2407,
  annex 5.
"""

import numpy as np

from regamut.colour.conversion import Conversion
from regamut.methods.hsv import ratio
from regamut.methods.model import PixelModel
from regamut.pixels import Floats

_UV_DENOMINATOR = np.array([1.0, 15.0, 3.0])  # X + 15Y + 3Z
_FAR = 1e6  # a value of t for a line that meets no edge


class XyClip(PixelModel):
    """The clip with which the TPAMI paper makes its small-gamut pictures (section 5.3)."""

    def map_cube(self, rgb: Floats, pixel_aspect: float) -> Floats:
        grey, offset = _line(rgb, self.conversion)
        edge = ratio(grey, -offset, _FAR).min(axis=-1, keepdims=True)
        clipped = grey + np.minimum(edge, 1) * offset
        return np.asarray(clipped / np.maximum(clipped.max(axis=-1, keepdims=True), 1))


class Bbc(PixelModel):
    """Schweiger, Borer and Pindoria: a roll-off of the distance from white in u'v'."""

    def map_cube(self, rgb: Floats, pixel_aspect: float) -> Floats:
        grey, offset = _line(rgb, self.conversion)
        to_source = np.linalg.inv(self.conversion.matrix).T
        source_edge = np.maximum(_exit_from_cube(grey @ to_source, offset @ to_source), 1)
        target_edge = _exit_from_cube(grey, offset)
        # With q the ratio of the pixel's u'v' denominator to its grey's, the distance from white
        # at t is t q / (1 + t (q - 1)) times the pixel's own.
        denominator = (_UV_DENOMINATOR @ self.conversion.target.gamut.to_xyz)[:, None]
        q = np.maximum(ratio((grey + offset) @ denominator, grey @ denominator, 1.0), 1 / _FAR)
        source, target = (ratio(t * q, 1 + t * (q - 1), _FAR) for t in (source_edge, target_edge))
        alpha = ratio(source, target, 1.0) - 1
        distance = roll_off(ratio(np.ones(1), target, _FAR), alpha, self.settings["roll_off"]) * target
        return np.asarray(grey + distance / (q - distance * (q - 1)) * offset)


def roll_off(r: Floats, alpha: Floats, beta: float) -> Floats:
    """A quadratic Bézier curve that leaves r alone up to 1 - β, and takes 1 + α to 1."""
    alpha = np.maximum(alpha, 0)
    excess = np.clip(r - 1 + beta, 0, alpha + beta)
    u = ratio(excess, beta + np.sqrt(np.maximum(beta**2 + (alpha - beta) * excess, 0)), 0.0)
    return np.asarray(np.minimum(r - alpha * u**2, 1))


def _line(rgb: Floats, conversion: Conversion) -> tuple[Floats, Floats]:
    """In the target's RGB: the grey of each pixel's luminance, and the pixel's offset from it."""
    colour = rgb @ conversion.matrix.T
    luminance = (colour @ conversion.target.gamut.luminance)[..., None]
    return np.broadcast_to(np.clip(luminance, 0, 1), colour.shape), colour - luminance


def _exit_from_cube(start: Floats, direction: Floats) -> Floats:
    room = np.where(direction > 0, 1 - start, start)
    return np.asarray(np.minimum(ratio(room, np.abs(direction), _FAR).min(axis=-1, keepdims=True), _FAR))
