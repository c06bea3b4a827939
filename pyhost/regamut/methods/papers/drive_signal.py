"""Same drive signal and hybrid colour mapping (Laird, Muijs and Kuang), as TIP 2017 defines them.

Our choices, where the paper is silent:
- `sds`, `hcm`: They work on linear RGB, so the two spaces may have different curves. The defaults of `hcm`
  are the papers' for BT.709 to P3; TIP 2017 uses 0.2 and 0.6 from `toy`.
"""

from collections.abc import Mapping
from typing import Any

import numpy as np

from regamut.colour.conversion import Conversion
from regamut.errors import InputError
from regamut.methods import hsv
from regamut.methods.model import PixelModel
from regamut.pixels import Floats


class SameDriveSignal(PixelModel):
    def map_cube(self, rgb: Floats, pixel_aspect: float) -> Floats:
        return rgb


class HybridColourMapping(PixelModel):
    def __init__(self, conversion: Conversion, settings: Mapping[str, Any]) -> None:
        super().__init__(conversion, settings)
        self._ramp = settings["mix_start"], settings["mix_end"]
        if self._ramp[0] >= self._ramp[1]:
            raise InputError("mix_start ({:g}) must be below mix_end ({:g})".format(*self._ramp))

    def map_cube(self, rgb: Floats, pixel_aspect: float) -> Floats:
        """Equations 8 to 10."""
        kappa = np.interp(hsv.saturation(hsv.encode(rgb)), self._ramp, (0, 1))[..., None]
        return np.asarray((1 - kappa) * (rgb @ self.conversion.matrix.T) + kappa * rgb)
