"""Saturation as the papers measure it: HSV, on RGB encoded with a pure 2.4 power."""

import numpy as np

from regamut.pixels import Floats

ENCODING_GAMMA = 2.4


def encode(light: Floats) -> Floats:
    return np.copysign(np.abs(light) ** (1 / ENCODING_GAMMA), light)


def decode(encoded: Floats) -> Floats:
    return np.copysign(np.abs(encoded) ** ENCODING_GAMMA, encoded)


def ratio(top: Floats, bottom: Floats, otherwise: float) -> Floats:
    """`top / bottom` where `bottom` is positive, and not so small that the result could overflow."""
    result = np.full(np.broadcast(top, bottom).shape, otherwise)
    np.divide(top, bottom, out=result, where=bottom > 1e-100)
    return result


def saturation(encoded: Floats) -> Floats:
    value = encoded.max(axis=-1)
    return ratio(value - encoded.min(axis=-1), value, 0.0)


def with_saturation(encoded: Floats, old: Floats, new: Floats) -> Floats:
    """At constant hue and value."""
    value = encoded.max(axis=-1, keepdims=True)
    return np.asarray(value - (value - encoded) * ratio(new, old, 1.0)[..., None])


def largest_saturation(encoded: Floats, matrix: Floats) -> Floats:
    """S_max: the most saturation at each pixel's hue for which `matrix` gives no negative channel."""
    value = encoded.max(axis=-1, keepdims=True)
    depth = ratio(value - encoded, value - encoded.min(axis=-1, keepdims=True), 0.0)
    inside, outside = np.zeros_like(value), np.ones_like(value)
    for _ in range(32):
        middle = (inside + outside) / 2
        fits = ((1 - depth * middle) ** ENCODING_GAMMA @ matrix.T).min(axis=-1, keepdims=True) >= 0
        inside, outside = np.where(fits, middle, inside), np.where(fits, outside, middle)
    # A hue whose whole range fits must admit S = 1 itself.
    return np.where(outside[..., 0] == 1, 1.0, inside[..., 0])
