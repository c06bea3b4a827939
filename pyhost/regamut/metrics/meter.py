"""Measuring every pixel of a frame against a gamut, quickly enough for whole reels."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from regamut.bands import row_bands
from regamut.colour.conversion import Conversion
from regamut.metrics.excess import TOLERANCE, channel_range, excess_of_range, false_colour, over_peak
from regamut.pixels import Floats, Pixels, straight_colour, to_codes, to_signal

_BAND_PIXELS = 24_576  # a band's temporaries stay in the cache, and BLAS wakes no threads for it
# Float signals are looked up to 16 bits. The reach takes in what video holds beyond black and white.
_SIGNAL_STEPS = 1 << 16
_SIGNAL_REACH = 2


@dataclass(frozen=True)
class Reading:
    outside_percent: float  # of the frame's pixels
    worst_excess_percent: float  # of the worst pixel's largest channel
    over_peak_percent: float
    non_finite_pixels: int


class GamutMeter:
    """Thread-safe. It takes code values in the conversion's source, and tests them against its target."""

    def __init__(self, conversion: Conversion) -> None:
        self._curve = conversion.source.curve
        self._matrix = (conversion.matrix @ conversion.source.from_container).astype(np.float32)
        self._peak = conversion.target.peak
        self._tables: dict[str, Floats] = {}

    def measure(self, pixels: Pixels, premultiplied: bool = False) -> Reading:
        outside, bright, non_finite, worst = 0, 0, 0, 0.0
        for band in _bands(pixels):
            if band.dtype.kind == "f" and not (finite := _finite(band[..., :3])).all():
                good = finite.all(axis=-1, keepdims=True)
                non_finite += int(np.count_nonzero(~good))
                band = np.where(good, band, 0)
            smallest, largest = channel_range(self._target_light(band, premultiplied))
            bright += int(np.count_nonzero(over_peak(largest, self._peak)))
            if smallest.min() < 0:
                excess = excess_of_range(smallest, largest)
                outside += int(np.count_nonzero(excess > TOLERANCE))
                worst = max(worst, float(excess.max()))
        area = pixels.shape[0] * pixels.shape[1]
        return Reading(100 * outside / area, 100 * worst, 100 * bright / area, non_finite)

    def false_colour(self, pixels: Pixels, premultiplied: bool = False) -> Iterator[Floats]:
        """Linear light, a band of rows at a time."""
        for band in _bands(pixels):
            band = np.where(np.isfinite(band[..., :3]).all(axis=-1, keepdims=True), band, 0)
            yield false_colour(self._target_light(band, premultiplied), self._peak)

    def _target_light(self, band: Pixels, premultiplied: bool) -> Floats:
        if premultiplied and band.shape[2] == 4 and not _opaque(band[..., 3]):
            light = self._source_light(straight_colour(band, premultiplied)[0])
        else:
            light = self._source_light(band[..., :3])
        # This order of the product leaves each channel contiguous.
        return (self._matrix @ light.reshape(-1, 3).T).T.reshape(light.shape)

    def _source_light(self, codes: Pixels) -> Floats:
        """Looking a code up is several times faster than computing its curve."""
        if self._curve.mixes_channels:
            return self._decode(to_signal(codes).astype(np.float32))
        if codes.itemsize <= 2:
            return self._code_table(codes.dtype.name).take(_bits(codes), mode="wrap")
        if not self._curve.is_linear and max(codes.max(), -codes.min()) < _SIGNAL_REACH:
            places = codes * _SIGNAL_STEPS + (_SIGNAL_REACH * _SIGNAL_STEPS + 0.5)
            return np.asarray(self._signal_table.take(places.astype(np.intp), mode="wrap"))
        return self._decode(codes)

    def _code_table(self, type_name: str) -> Floats:
        if type_name not in self._tables:
            size = np.dtype(type_name).itemsize
            codes = np.arange(256**size, dtype=f"u{size}").view(type_name)
            self._tables[type_name] = self._decode(np.nan_to_num(to_signal(codes)))
        return self._tables[type_name]

    @cached_property
    def _signal_table(self) -> Floats:
        end = _SIGNAL_REACH * _SIGNAL_STEPS
        return self._decode(np.arange(-end, end + 1) / _SIGNAL_STEPS)

    def _decode(self, signal: Floats) -> Floats:
        limit = self._curve.signal_limit
        return self._curve.decode(np.clip(signal, -limit, limit)).astype(np.float32, copy=False)


def _bands(pixels: Pixels) -> Iterator[Pixels]:
    return (pixels[rows] for rows in row_bands(pixels.shape, _BAND_PIXELS))


def _bits(codes: Pixels) -> Pixels:
    return codes.view(np.uint16) if codes.dtype == np.float16 else codes


def _finite(values: Floats) -> Pixels:
    # NumPy tests half floats one by one; their exponent bits say the same at once.
    return _bits(values) & 0x7C00 != 0x7C00 if values.dtype == np.float16 else np.isfinite(values)


def _opaque(alpha: Pixels) -> bool:
    return bool((_bits(alpha) == _bits(to_codes(np.ones(1), alpha.dtype))).all())
