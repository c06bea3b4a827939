"""Zamir, Vazquez-Corral and Bertalmío, SMPTE 2017: the kernel of `zamir2020` with fixed settings.

Our choices, where the paper is silent:
- In general: Those of `zamir2020`.
- The constant image P: That of the TPAMI paper, which keeps the mean saturation.
- γ of the one-shot reduction: -1, which about halves the contrast of saturation. What is then outside takes
  the target's largest saturation at its hue.
- The surround in a general LUT: All the LUT's other colours.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from regamut.colour.conversion import Conversion
from regamut.methods import zamir2020
from regamut.methods.grid import KernelPlan, Statistics
from regamut.methods.strips import LightRows
from regamut.pixels import Floats


class Extension(zamir2020.Extension):
    sigma_share = 1 / 3
    rho = 0.0

    def __init__(self, conversion: Conversion, settings: Mapping[str, Any]) -> None:
        super().__init__(conversion, settings)
        self.protects_low_saturation = settings["natural_tones"] == "protect"

    def gamma(self, statistics: Statistics) -> float:
        return float(self.settings["extension_gamma"])


class Reduction(zamir2020.Reduction):
    sigma_share = 1 / 3
    rho = 0.0

    @property
    def _one_shot(self) -> bool:
        return bool(self.settings["reduction"] == "one-shot")

    def kernel_plan(self) -> KernelPlan | None:
        # The kernel leaves pixels inside the target alone, and one shot does not.
        return None if self._one_shot else super().kernel_plan()

    def analyse(self, light: LightRows, shot: Statistics | None, pixel_aspect: float) -> Floats:
        if not self._one_shot:
            return super().analyse(light, shot, pixel_aspect)
        s, s_max = self.saturation(light), self.largest_saturation(light)
        filtered = zamir2020.centre_surround(s, self.sigma_share, pixel_aspect)
        return np.asarray(np.clip(filtered(self.settings["one_shot_gamma"]), 0, np.minimum(s, s_max)))
