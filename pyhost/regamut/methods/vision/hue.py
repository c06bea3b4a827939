"""Paths to white that hold hue. White added as light turns red pink and blue violet (the Abney effect).

Hue is an angle around grey in compressed cone responses, as in IPT. With a square root as the compression, a
colour c whose roots are all raised by `step` is c + 2·step·midway(c) + step², and has the same hue.
"""

from typing import NamedTuple

import numpy as np

from regamut.colour.gamuts import Gamut, xyz_d65_matrix
from regamut.pixels import Floats

# IPT's cone responses (Ebner and Fairchild, 1998).
_XYZ_TO_CONES = np.array([[0.4002, 0.7075, -0.0807], [-0.2280, 1.1500, 0.0612], [0.0, 0.0, 0.9184]])
_TOE = 1e-4  # a root is upright at 0, where deep red leaves the short cones
# A step is at most this many times what a channel lacks. Red has the tightest limit: from blue, the path
# first loses red and regains it only near azure, and following it there would draw an edge.
_STEEPEST = np.array([1.5, 6.0, 6.0])
_TINY = 1e-12


class Cones(NamedTuple):
    from_rgb: Floats  # white gives 1 in each
    to_rgb: Floats

    @classmethod
    def of(cls, gamut: Gamut) -> "Cones":
        matrix = _XYZ_TO_CONES @ xyz_d65_matrix(gamut)
        matrix /= matrix.sum(axis=1, keepdims=True)
        return cls(matrix, np.linalg.inv(matrix))


def midway(shares: Floats, cones: Cones) -> Floats:
    """The colour whose cone responses are the roots of this one's."""
    return np.asarray(np.sqrt(np.maximum(shares @ cones.from_rgb.T, 0) + _TOE) @ cones.to_rgb.T)


def paler(shares: Floats, middle: Floats, step: Floats) -> Floats:
    return np.asarray(shares + step * (2 * middle + step))


def with_hue_of(shares: Floats, result: Floats, cones: Cones, luminance: Floats) -> Floats:
    """A colour of the hue of `shares`, whose largest is 1, that is as pale as `result` and no brighter."""
    value = np.maximum(result.max(axis=-1, keepdims=True), _TINY)
    lowest = result.min(axis=-1, keepdims=True) / value
    middle = midway(shares, cones)
    # The step that brings a channel up to the lowest share is the root of a quadratic.
    lack, slope = np.maximum(lowest - shares, 0), middle - lowest * middle.max(axis=-1, keepdims=True)
    steps = lack / np.maximum(slope + np.sqrt(slope**2 + (1 - lowest) * lack), 1 / _STEEPEST)
    held = paler(shares, middle, steps.max(axis=-1, keepdims=True))
    held = np.maximum(held / np.maximum(held.max(axis=-1, keepdims=True), _TINY), lowest)
    wanted, found = ((colour @ luminance)[..., None] for colour in (result, held))
    return np.asarray(held * np.minimum(value, np.maximum(wanted, 0) / np.maximum(found, _TINY)))
