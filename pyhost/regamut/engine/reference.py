"""The NumPy path: a model's float64 reference between decoding and encoding."""

from dataclasses import replace
from typing import Any

from regamut.bands import row_bands
from regamut.methods.grid import Statistics, Window
from regamut.methods.model import Model
from regamut.pixels import (
    Floats,
    PixelFaults,
    Pixels,
    copy_alpha,
    count_faults,
    straight_colour,
    to_codes,
    to_signal,
)

_BAND_PIXELS = 1 << 17


class ReferenceEngine:
    name = "reference"

    def __init__(self, model: Model) -> None:
        self._model = model

    def statistics(self, frame: Pixels, premultiplied: bool) -> Statistics:
        return self._model.statistics(self._light(frame, premultiplied))

    def analyse(
        self, frame: Pixels, premultiplied: bool, shot: Statistics | None, pixel_aspect: float
    ) -> Any:
        return self._model.analyse(self._light(frame, premultiplied), shot, pixel_aspect)

    def apply(
        self, tile: Pixels, premultiplied: bool, state: Any, window: Window, out: Pixels
    ) -> PixelFaults:
        conversion, faults = self._model.conversion, PixelFaults()
        for rows in row_bands(tile.shape, _BAND_PIXELS):
            band = tile[rows]
            faults.add(count_faults(to_signal(band[..., :3])))
            signal, factor = straight_colour(band, premultiplied)
            place = replace(window, y=window.y + rows.start, height=len(band))
            light = self._model.apply(conversion.source.decode(signal), state, place)
            out[rows, :, :3] = to_codes(conversion.target.encode(light) * factor, out.dtype)
        copy_alpha(tile[..., 3:], out[..., 3:])
        return faults

    def map(
        self, frame: Pixels, premultiplied: bool, shot: Statistics | None, pixel_aspect: float, out: Pixels
    ) -> PixelFaults:
        state = self.analyse(frame, premultiplied, shot, pixel_aspect)
        return self.apply(frame, premultiplied, state, Window.whole(frame), out)

    def _light(self, frame: Pixels, premultiplied: bool) -> Floats:
        return self._model.conversion.source.decode(straight_colour(frame, premultiplied)[0])
