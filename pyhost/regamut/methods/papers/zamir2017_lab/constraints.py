"""Extension of a* and b* under the constraints of TIP 2017. Equation numbers are the paper's."""

import math
from dataclasses import dataclass

import numpy as np

from regamut.methods.grid import Window
from regamut.methods.papers.lab_gamut import LabGamut
from regamut.methods.papers.wide_surround import WideSurround
from regamut.methods.papers.zamir2017_lab.contrast_evolution import Surround
from regamut.pixels import Floats

_STEADY = 2e-5  # a two-hundredth of a CIELAB unit
_MOST_STEPS = 40
_NEUTRAL_CHROMA = 0.01  # below this a colour has no hue to keep


@dataclass(frozen=True)
class Limits:
    hue: float  # ε_h, in degrees
    chroma: Floats | float = math.inf  # ε_c, for each pixel
    floor: Floats | float = -math.inf  # the lowest linear value that each pixel's channels may take


class Evolution:
    """Some pixels as γ grows. Each stops at the last γ at which it met the constraints.

    `picture` is linear RGB, 3×H×W. `span` is the range of a* and b* that becomes the equation's -0.5 to 0.5.
    """

    def __init__(self, picture: Floats, gamut: LabGamut, span: float, limits: Limits) -> None:
        lab = gamut.lab(picture)
        self._gamut, self._span, self._limits, self._lightness = gamut, span, limits, lab[:1]
        self.values = self.original = lab[1:] / span
        self._chroma = np.hypot(*self.original)
        self.moving = self._chroma * span > _NEUTRAL_CHROMA

    def rgb(self) -> Floats:
        return self._rgb_of(self.values)

    def steady_surround(self, gamma: float, kernel: WideSurround, whole: Window) -> Surround:
        """Of these pixels, taken as a whole picture, once the moving ones have come to rest."""
        values = self.values
        for _ in range(_MOST_STEPS):
            surround, previous = Surround.of(values, self.original, kernel), values
            values = np.where(self.moving, surround.at(whole).step(values, self.original, gamma), values)
            if np.abs(values - previous).max() < _STEADY:
                break
        return surround

    def advance(self, gamma: float, surround: Surround) -> None:
        values, limits = surround.settle(self.values, self.original, gamma), self._limits
        chroma = np.sqrt((values**2).sum(axis=0))
        least_product = math.cos(math.radians(limits.hue)) * chroma * self._chroma
        self.moving &= chroma > self._chroma  # equation 4: saturation is C*/L*, and L* is held
        self.moving &= (values * self.original).sum(axis=0) > least_product  # equation 5
        self.moving &= (chroma - self._chroma) * self._span < limits.chroma  # equation 6
        self.moving &= self._rgb_of(values).min(axis=0) >= limits.floor
        self.values = np.where(self.moving, values, self.values)

    def _rgb_of(self, values: Floats) -> Floats:
        return self._gamut.rgb(np.concatenate([self._lightness, values * self._span]))
