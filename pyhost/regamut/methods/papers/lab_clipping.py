"""LCLIP and HPMINDE: clips that keep the CIELAB hue angle, and leave colours inside the target alone.

Our choices, where the paper is silent:
- `lclip`: Near yellow a line of constant lightness can enter the gamut twice, and the higher chroma is
  taken.
- `hpminde`: The distance is CIE 1976.
"""

from abc import abstractmethod
from collections.abc import Callable
from functools import cached_property

import numpy as np

from regamut.methods.model import PixelModel
from regamut.methods.papers.lab_gamut import LabGamut, chunks, grey, last_inside
from regamut.pixels import Floats

_SCAN_STEPS = 8
_REFINEMENTS = 18
_GOLDEN = (3 - 5**0.5) / 2


class _LabClip(PixelModel):
    @abstractmethod
    def clip(self, lab: Floats) -> Floats:
        """3×N colours outside the target, onto its boundary."""

    @cached_property
    def target(self) -> LabGamut:
        return LabGamut(self.conversion.target.gamut)

    def map_cube(self, rgb: Floats, pixel_aspect: float) -> Floats:
        colours = self.conversion.matrix @ rgb.reshape(-1, 3).T
        for part in chunks(np.flatnonzero(((colours < 0) | (colours > 1)).any(axis=0))):
            colours[:, part] = self.target.rgb(self.clip(self.target.lab(colours[:, part])))
        return colours.T.reshape(rgb.shape)


class Lclip(_LabClip):
    """At constant lightness."""

    def clip(self, lab: Floats) -> Floats:
        anchor = grey(np.clip(lab[0], 0, 100))
        return anchor + self.target.clip_share(lab, anchor) * (lab - anchor)


class Hpminde(_LabClip):
    """To the nearest colour. At one hue and chroma the gamut is an interval of L*, so chroma is searched."""

    def clip(self, lab: Floats) -> Floats:
        hue = np.arctan2(lab[2], lab[1])
        direction = np.stack([np.zeros_like(hue), np.cos(hue), np.sin(hue)])

        def nearest_at(chroma: Floats) -> Floats:
            return self._clip_lightness(grey(lab[0]) + chroma * direction)

        most = np.minimum(np.hypot(lab[1], lab[2]), self.target.cusp_chroma(hue))
        return nearest_at(_minimise(lambda chroma: ((nearest_at(chroma) - lab) ** 2).sum(axis=0), most))

    def _clip_lightness(self, lab: Floats) -> Floats:
        for margin, far_end in ((self.target.above_floor, 100), (self.target.below_ceiling, 0)):
            outside = np.flatnonzero(margin(lab) < 0)
            start = lab[:, outside]
            offset = grey(start[0] - far_end)
            start[0] = far_end
            lab[0, outside] = far_end + last_inside(margin, start, offset) * offset[0]
        return lab


def _minimise(cost: Callable[[Floats], Floats], most: Floats) -> Floats:
    """Over 0..most. Hue slices are not convex, so a scan comes before the golden-section search."""
    step = most / _SCAN_STEPS
    costs = np.array([cost(count * step) for count in range(_SCAN_STEPS + 1)])
    best, least = costs.argmin(axis=0) * step, costs.min(axis=0)
    low, high = np.maximum(best - step, 0), np.minimum(best + step, most)
    for _ in range(_REFINEMENTS):
        trial = best + _GOLDEN * (np.where(high - best > best - low, high, low) - best)
        trial_cost = cost(trial)
        better = trial_cost < least
        best, loser = np.where(better, trial, best), np.where(better, best, trial)
        least = np.minimum(least, trial_cost)
        low, high = np.where(loser < best, loser, low), np.where(loser > best, loser, high)
    return np.asarray(best)
