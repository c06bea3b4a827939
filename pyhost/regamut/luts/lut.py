"""A LUT that is ready to apply."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial
from itertools import groupby
from typing import Any

import numpy as np
import PyOpenColorIO as ocio

from regamut.bands import on_every_core, row_bands
from regamut.errors import InputError
from regamut.luts.interpolation import interpolate
from regamut.luts.steps import Cube, Step
from regamut.pixels import (
    Floats,
    PixelFaults,
    Pixels,
    check_frame,
    copy_alpha,
    count_faults,
    straight_colour,
    to_codes,
)

_LARGEST = float(np.finfo(np.float32).max)


class Lut:
    """Takes and gives full-range signals, whatever range its file was in. It is thread-safe."""

    def __init__(self, steps: Sequence[Step]) -> None:
        self._stages = list(_stages(steps))

    def apply(
        self,
        pixels: Pixels,
        out: Pixels | None = None,
        *,
        premultiplied: bool = False,
        faults: PixelFaults | None = None,
    ) -> Pixels:
        """Map an H×W×3 or H×W×4 picture into `out`, which may be the picture itself or of another type."""
        check_frame(pixels)
        result = np.empty(pixels.shape, pixels.dtype) if out is None else check_frame(out, "out")
        if result.shape != pixels.shape:
            raise InputError(f"out must have the picture's shape {pixels.shape}, not {result.shape}")

        def apply_band(rows: slice) -> PixelFaults:
            return self._apply_band(pixels[rows], result[rows], premultiplied)

        for found in on_every_core(apply_band, row_bands(pixels.shape)):
            if faults is not None:
                faults.add(found)
        return result

    def map_colours(self, signal: Floats) -> Floats:
        """For finite colours of any shape that ends in 3, or in 4 with alpha."""
        colours = np.array(signal, np.float32, order="C")
        for stage in self._stages:
            stage(colours.reshape(-1, colours.shape[-1]))
        return colours

    def _apply_band(self, band: Pixels, out: Pixels, premultiplied: bool) -> PixelFaults:
        top = np.iinfo(band.dtype).max if band.dtype.kind == "u" else 1
        with np.errstate(all="ignore"):
            signal = np.asarray(band, np.float32)
        clean = top > 1 or (signal.min() >= 0 and signal.max() <= _LARGEST)
        found = PixelFaults() if clean else count_faults(band[..., :3])
        if clean and not (premultiplied and (signal[..., 3:] < top).any()):
            # Alpha goes along, because whole rows are copied twice as fast as three channels of four.
            mapped = self.map_colours(signal / top if top > 1 else signal)
            alpha = band[..., 3:].copy()
            out[:] = to_codes(mapped, out.dtype)
            if out.dtype == band.dtype:
                out[..., 3:] = alpha
            return found
        colour, factor = straight_colour(band, premultiplied)
        out[..., :3] = to_codes(self.map_colours(np.clip(colour, -_LARGEST, _LARGEST)) * factor, out.dtype)
        copy_alpha(band[..., 3:], out[..., 3:])
        return found


def _stages(steps: Sequence[Step]) -> Iterator[Callable[[Floats], None]]:
    """Functions that change N×3 or N×4 float32 colours in place: OpenColorIO's, unless it refuses a cube."""
    for refused, run in groupby(steps, lambda step: isinstance(step, Cube) and not step.suits_ocio):
        if refused:
            yield from (partial(_apply_cube, cube) for cube in run)
        else:
            transforms = [step.transform() if isinstance(step, Cube) else step for step in run]
            processor = ocio.Config.CreateRaw().getProcessor(ocio.GroupTransform(transforms))
            yield partial(_apply_processor, processor.getOptimizedCPUProcessor(ocio.OPTIMIZATION_LOSSLESS))


def _apply_processor(processor: Any, colours: Floats) -> None:
    (processor.applyRGB if colours.shape[1] == 3 else processor.applyRGBA)(colours)


def _apply_cube(cube: Cube, colours: Floats) -> None:
    colours[:, :3] = interpolate(cube.values, np.nan_to_num(colours[:, :3]))
