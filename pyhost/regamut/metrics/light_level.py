"""A PQ frame's light, as CTA-861.3 measures MaxCLL and MaxFALL: by each pixel's largest channel."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from regamut.bands import row_bands
from regamut.colour.curves import Pq
from regamut.pixels import Floats, Pixels, to_codes, to_signal

_PATCH = 4  # pixels; wider than the overshoot that subsampled chroma and compression leave at an edge


@dataclass(frozen=True)
class FrameLight:
    """In cd/m²."""

    brightest: float = 0.0
    average: float = 0.0
    brightest_patch: float = 0.0  # which all of a small square reach

    def joined(self, other: "FrameLight") -> "FrameLight":
        """The most of each."""
        return FrameLight(
            max(self.brightest, other.brightest),
            max(self.average, other.average),
            max(self.brightest_patch, other.brightest_patch),
        )


def measure_light(pixels: Pixels) -> FrameLight:
    light, total, brightest, patch = _light_of_codes(), 0.0, 0, 0
    for rows in row_bands(pixels.shape, multiple=_PATCH):
        band = pixels[rows]
        codes = np.maximum(np.maximum(band[..., 0], band[..., 1]), band[..., 2])
        if codes.dtype != np.uint16:
            signal = np.nan_to_num(to_signal(codes).astype(np.float32), posinf=0)
            codes = to_codes(np.clip(signal, 0, 1), np.dtype(np.uint16))
        total += float(light.take(codes, mode="wrap").sum())
        brightest = max(brightest, int(codes.max()))
        patch = max(patch, int(_least_of_each(_least_of_each(codes).T).max(initial=0)))
    return FrameLight(float(light[brightest]), total / pixels[..., 0].size, float(light[patch]))


def _least_of_each(codes: Pixels) -> Pixels:
    """Of each whole group of rows."""
    end = len(codes) - len(codes) % _PATCH
    return np.asarray(np.minimum.reduce([codes[start:end:_PATCH] for start in range(_PATCH)]))


@cache
def _light_of_codes() -> Floats:
    return Pq(reference_white=1).decode(np.arange(65536) / 65535).astype(np.float32)
