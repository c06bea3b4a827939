"""Where a baked table's nodes lie among the input signals."""

import math
from dataclasses import dataclass

import numpy as np

from regamut.errors import InputError
from regamut.luts.interpolation import node_positions
from regamut.luts.steps import LEGAL_BLACK, LEGAL_WHITE, OCIO_LARGEST_CUBE
from regamut.pixels import Floats

SHAPER_GAMMA = 2.4
_SHARE_UP_TO_WHITE = 2 / 3


@dataclass(frozen=True)
class Lattice:
    """`size` nodes a side, at positions of 0 to 1.

    A `legal` lattice spans all the video codes, so its outer nodes lie below black and above white.
    With `linear_top`, the input is linear light up to that value, and a shaper spaces the nodes: by a
    power up to white, which falls on a node, and in equal stops above it.
    """

    size: int
    legal: bool = False
    linear_top: float | None = None

    def __post_init__(self) -> None:
        if not isinstance(self.size, int | np.integer) or not 2 <= self.size <= OCIO_LARGEST_CUBE:
            raise InputError(f"a LUT's size must be 2 to {OCIO_LARGEST_CUBE} points, not {self.size!r}")

    def position(self, signal: Floats) -> Floats:
        """Beyond 0 to 1 for a signal that the table does not reach."""
        if self.linear_top is None:
            return self.to_file_range(signal)
        white, stops = self._shaper(self.linear_top)
        up_to_white = np.copysign(np.minimum(np.abs(signal), 1) ** (1 / SHAPER_GAMMA), signal)
        return np.asarray(up_to_white * white + np.log2(np.maximum(signal, 1)) / stops * (1 - white))

    def signal(self, position: Floats) -> Floats:
        if self.linear_top is None:
            return self.from_file_range(position)
        white, stops = self._shaper(self.linear_top)
        above = np.maximum(position - white, 0) / ((1 - white) or 1)
        return np.asarray(np.minimum(position / white, 1) ** SHAPER_GAMMA * 2 ** (above * stops))

    def node_signals(self) -> Floats:
        return self.signal(node_positions(self.size))

    def to_file_range(self, signal: Floats) -> Floats:
        return signal * (LEGAL_WHITE - LEGAL_BLACK) + LEGAL_BLACK if self.legal else signal

    def from_file_range(self, values: Floats) -> Floats:
        return (values - LEGAL_BLACK) / (LEGAL_WHITE - LEGAL_BLACK) if self.legal else values

    def _shaper(self, top: float) -> tuple[float, float]:
        """White's position, and the stops above it."""
        if top <= 1:
            return 1.0, 1.0
        cells = self.size - 1
        share = max(_SHARE_UP_TO_WHITE, 1 / (1 + math.log(top) / SHAPER_GAMMA))
        return (min(round(cells * share), cells - 1) or 0.5) / cells, math.log2(top)
