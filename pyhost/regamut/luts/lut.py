"""A LUT that is ready to apply."""

import os
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from functools import partial
from itertools import groupby

import numpy as np
import PyOpenColorIO as ocio

from regamut.arrays import Floats, Pixels
from regamut.engine.reference import copy_alpha
from regamut.errors import InputError
from regamut.frames import PixelFaults, check_frame, count_faults, straight_colour, to_codes
from regamut.luts.interpolation import Interpolation, interpolate
from regamut.luts.steps import Cube, Step

_BAND_PIXELS = 1 << 16
_LARGEST = float(np.finfo(np.float32).max)


class Lut:
    """Takes and gives full-range signals, whatever range its file was in. It is thread-safe."""

    def __init__(self, steps: Sequence[Step], interpolation: Interpolation = "tetrahedral") -> None:
        self._stages = list(_stages(steps, interpolation))

    def apply(
        self,
        pixels: Pixels,
        out: Pixels | None = None,
        *,
        premultiplied: bool = False,
        faults: PixelFaults | None = None,
    ) -> Pixels:
        """Map an H×W×3 or H×W×4 picture into `out`, which may be the picture itself or of another type."""
        height, width, _ = check_frame(pixels).shape
        result = np.empty(pixels.shape, pixels.dtype) if out is None else check_frame(out, "out")
        if result.shape != pixels.shape:
            raise InputError(f"out must have the picture's shape {pixels.shape}, not {result.shape}")
        rows = max(1, _BAND_PIXELS // width)

        def apply_band(top: int) -> PixelFaults:
            return self._apply_band(pixels[top : top + rows], result[top : top + rows], premultiplied)

        with ThreadPoolExecutor(os.cpu_count()) as pool:
            for found in pool.map(apply_band, range(0, height, rows)):
                if faults is not None:
                    faults.add(found)
        return result

    def map_colours(self, signal: Floats) -> Floats:
        """For finite colours of any shape that ends in 3."""
        colours = np.array(signal, np.float32, order="C")
        for stage in self._stages:
            stage(colours.reshape(-1, 3))
        return colours

    def _apply_band(self, band: Pixels, out: Pixels, premultiplied: bool) -> PixelFaults:
        whole_numbers = band.dtype.kind == "u"
        signal = band[..., :3] / np.float32(np.iinfo(band.dtype).max) if whole_numbers else band[..., :3]
        clean = whole_numbers or (float(signal.min()) >= 0 and float(signal.max()) <= _LARGEST)
        found = PixelFaults() if clean else count_faults(signal)
        if clean and not (premultiplied and band.shape[2] == 4):
            mapped = self.map_colours(signal)
        else:
            signal, factor = straight_colour(band, premultiplied)
            mapped = self.map_colours(np.clip(signal, -_LARGEST, _LARGEST)) * factor
        out[..., :3] = to_codes(mapped, out.dtype)
        copy_alpha(band, out)
        return found


def _stages(steps: Sequence[Step], interpolation: Interpolation) -> Iterator[Callable[[Floats], None]]:
    """Functions that change N×3 float32 colours in place: OpenColorIO's, but for cubes that it refuses."""
    for refused, run in groupby(steps, lambda step: isinstance(step, Cube) and not step.suits_ocio):
        if refused:
            yield from (partial(_apply_cube, cube, interpolation) for cube in run)
        else:
            transforms = [step.transform(interpolation) if isinstance(step, Cube) else step for step in run]
            processor = ocio.Config.CreateRaw().getProcessor(ocio.GroupTransform(transforms))
            yield processor.getOptimizedCPUProcessor(ocio.OPTIMIZATION_LOSSLESS).applyRGB


def _apply_cube(cube: Cube, interpolation: Interpolation, colours: Floats) -> None:
    colours[:] = interpolate(cube.values, np.nan_to_num(colours), interpolation)
