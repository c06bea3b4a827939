"""Matrix and clip, which is also the plain conversion between equal gamuts."""

import numpy as np

from regamut.colour.conversion import Direction
from regamut.methods.grid import Fields, KernelPlan, Probe, Statistics, Window
from regamut.methods.model import Model
from regamut.methods.strips import LightRows
from regamut.pixels import Floats


class MatrixClip(Model):
    source = "clip.cl"
    measure_count = 0
    keeps_open_range = True
    only_converts = True

    @property
    def _floor(self) -> float:
        """A scene's noise below black is kept, unless the target is to bound the colours."""
        return 0.0 if self.conversion.direction is Direction.REDUCE else self.conversion.target.floor

    def analyse(self, light: LightRows, shot: Statistics | None, pixel_aspect: float) -> None:
        return None

    def apply(self, light: Floats, state: None, window: Window) -> Floats:
        return np.clip(light @ self.conversion.matrix.T, self._floor, self.conversion.ceiling)

    def kernel_plan(self) -> KernelPlan:
        return self

    def probe_statistics(self, probe: Probe) -> Statistics:
        return {}

    def fields(self, probe: Probe, shot: Statistics | None, pixel_aspect: float) -> Fields:
        return Fields.none((self.conversion.matrix, self._floor, self.conversion.ceiling))
