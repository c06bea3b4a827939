"""The NumPy path: a model's float64 reference between decoding and encoding."""

import threading
from contextlib import nullcontext
from dataclasses import dataclass, replace
from typing import Any

from regamut.bands import row_bands
from regamut.colour.side import Side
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

_BAND_PIXELS = 1 << 16
_LARGE_FRAME = 1 << 22  # pixels
_ONE_LARGE_FRAME = threading.Lock()  # The papers' methods hold planes of a whole frame as they analyse it.


@dataclass(frozen=True)
class _Light:
    """Decodes only the rows that a model asks for."""

    frame: Pixels
    premultiplied: bool
    source: Side

    @property
    def shape(self) -> tuple[int, ...]:
        return (*self.frame.shape[:2], 3)

    def __getitem__(self, rows: slice) -> Floats:
        return self.source.decode(straight_colour(self.frame[rows], self.premultiplied)[0])


class ReferenceEngine:
    name = "reference"

    def __init__(self, model: Model) -> None:
        self._model = model

    def statistics(self, frame: Pixels, premultiplied: bool) -> Statistics:
        return self._model.statistics(self._light(frame, premultiplied))

    def analyse(
        self, frame: Pixels, premultiplied: bool, shot: Statistics | None, pixel_aspect: float
    ) -> Any:
        with _ONE_LARGE_FRAME if frame[..., 0].size > _LARGE_FRAME else nullcontext():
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
            copy_alpha(band[..., 3:], out[rows, :, 3:])
        return faults

    def map(
        self, frame: Pixels, premultiplied: bool, shot: Statistics | None, pixel_aspect: float, out: Pixels
    ) -> PixelFaults:
        state = self.analyse(frame, premultiplied, shot, pixel_aspect)
        return self.apply(frame, premultiplied, state, Window.whole(frame), out)

    def _light(self, frame: Pixels, premultiplied: bool) -> _Light:
        return _Light(frame, premultiplied, self._model.conversion.source)
