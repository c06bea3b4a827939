"""An RGB gamut seen from CIELAB, and the search for its boundary.

Colours here have their three coordinates on the first axis. A search converts each colour dozens of times,
which is why the conversion is not colour-science's; a test holds the two equal.
"""

from collections.abc import Callable, Iterator
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from regamut.colour.gamuts import Gamut, xyz_d65_matrix
from regamut.pixels import Floats

_KNEE = 6 / 29  # of CIELAB's cube root
_TOLERANCE = 1e-9  # in linear light, so that rounding puts no colour outside
_BISECTIONS = 12
_CHUNK = 1 << 14


class LabGamut:
    """Adapted to D65. With `black`, it is that of a display whose black has this L*."""

    def __init__(self, gamut: Gamut, black: float = 0.0) -> None:
        self.black = black
        to_xyz = xyz_d65_matrix(gamut)
        self._flare = float(_cube(np.array((black + 16) / 116)))
        self._to_relative = to_xyz / to_xyz.sum(axis=1, keepdims=True) * (1 - self._flare)
        self._from_relative = np.linalg.inv(self._to_relative)

    def lab(self, rgb: Floats) -> Floats:
        relative = np.tensordot(self._to_relative, rgb, 1) + self._flare
        fx, fy, fz = np.where(relative > _KNEE**3, np.cbrt(relative), relative / (3 * _KNEE**2) + 4 / 29)
        return np.stack([116 * fy - 16, 500 * (fx - fy), 200 * (fy - fz)])

    def rgb(self, lab: Floats) -> Floats:
        fy = (lab[0] + 16) / 116
        roots = np.stack([fy + lab[1] / 500, fy, fy - lab[2] / 200])
        return np.tensordot(self._from_relative, _cube(roots) - self._flare, 1)

    def above_floor(self, lab: Floats) -> Floats:
        """Negative where a channel is below 0."""
        return np.asarray(self.rgb(lab).min(axis=0) + _TOLERANCE)

    def below_ceiling(self, lab: Floats) -> Floats:
        """Negative where a channel is above 1."""
        return np.asarray(1 + _TOLERANCE - self.rgb(lab).max(axis=0))

    def clip_share(self, lab: Floats, anchor: Floats) -> Floats:
        """How much of the way from `anchor`, a grey inside the gamut, to each colour can be kept."""
        anchors, offset = np.broadcast_to(anchor, lab.shape).reshape(3, -1), (lab - anchor).reshape(3, -1)
        share = np.ones(offset.shape[1])
        # The floor first: on the way to yellow a line leaves through the ceiling, and may come back in.
        for margin in (self.above_floor, self.below_ceiling):
            for part in chunks(np.flatnonzero(margin(anchors + share * offset) < 0)):
                share[part] *= last_inside(margin, anchors[:, part], share[part] * offset[:, part])
        return share.reshape(lab.shape[1:])

    def cusp_chroma(self, hue: Floats) -> Floats:
        """The most chroma that the gamut has at each hue angle."""
        return np.asarray(np.interp(hue, *self._cusps, period=2 * np.pi))

    @cached_property
    def _cusps(self) -> tuple[Floats, Floats]:
        """They lie on the six edges of the cube that touch neither black nor white."""
        turn = np.arange(6 * 1024) / 1024
        rgb = np.clip(np.abs((turn + np.array([[0], [4], [2]])) % 6 - 3) - 1, 0, 1)
        _, a, b = self.lab(rgb)
        return np.arctan2(b, a), np.hypot(a, b)


def last_inside(margin: Callable[[Floats], Floats], start: Floats, offset: Floats) -> Floats:
    """The t in 0..1 at which `margin(start + t * offset)` turns negative: bisection, then one secant step."""
    t, step = np.zeros(offset.shape[1:]), 1.0
    for _ in range(_BISECTIONS):
        step /= 2
        t += step * (margin(start + (t + step) * offset) >= 0)
    before, after = margin(start + t * offset), margin(start + (t + step) * offset)
    return np.asarray(t + step * np.clip(before / np.maximum(before - after, 1e-30), 0, 1))


def chunks(indices: NDArray[np.intp]) -> Iterator[NDArray[np.intp]]:
    """Pieces small enough for a search to stay in the processor's cache."""
    return (indices[start : start + _CHUNK] for start in range(0, len(indices), _CHUNK))


def grey(lightness: Floats) -> Floats:
    return np.stack([lightness, np.zeros_like(lightness), np.zeros_like(lightness)])


def _cube(root: Floats) -> Floats:
    """The inverse of CIELAB's cube root, with its straight toe."""
    upper = np.maximum(root, _KNEE)
    return np.asarray(upper * upper * upper + 3 * _KNEE**2 * (root - upper))
