"""The legends, labels and split line of the views. They are drawn in the picture, so every host shows them.

Sizes are shares of the whole frame, so a proxy looks like the full picture and a tile like its part of it.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass

import numpy as np

from regamut.node.font import ink, text_width
from regamut.pixels import Floats

_TEXT_SHARE = 1 / 54  # of the frame's height
_SMALLEST_TEXT = 5  # pixels; a frame with no room for that is a thumbnail, and gets no words
_PLATE, _INK = 0.004, 0.6  # linear light
_SWATCH, _GAP = 1.6, 1.4  # in heights of the text; a swatch's includes the space after it

# Words, after a square of this linear colour if there is one.
Entry = tuple[Floats | None, str]


@dataclass(frozen=True)
class Patch:
    """Linear light that replaces the frame's from this pixel on."""

    left: int
    top: int
    light: Floats


@dataclass(frozen=True)
class Canvas:
    width: int
    height: int
    pixel_aspect: float

    def legend(self, entries: Sequence[Entry]) -> Iterator[Patch]:
        """In the middle of the bottom edge."""
        length = sum(_SWATCH * (colour is not None) + text_width(words) + _GAP for colour, words in entries)
        size = min(self._text_height, self.width * self.pixel_aspect / (length + 2 * _GAP))
        if size >= _SMALLEST_TEXT:
            plate = self._plate(entries, size)
            rows, columns, _ = plate.shape
            yield Patch((self.width - columns) // 2, self.height - rows - round(size), plate)

    def split(self, edge: int, left_words: str, right_words: str) -> Iterator[Patch]:
        """A line with dark borders, to show on any picture, and the words that have room beside it."""
        half = math.ceil(self.height / 1080 / self.pixel_aspect)
        if 0 < edge < self.width:
            stripes = np.repeat(np.array([_PLATE, _INK, _INK, _PLATE], np.float32), half)
            yield Patch(edge - 2 * half, 0, np.broadcast_to(stripes[:, None], (self.height, 4 * half, 3)))
        size = self._text_height
        gap = 2 * half + round(size / self.pixel_aspect)
        left, right = (self._plate([(None, words)], size) for words in (left_words, right_words))
        for start, plate in ((edge - gap - left.shape[1], left), (edge + gap, right)):
            if 0 <= start <= self.width - plate.shape[1] and self.height >= 8 * len(plate):
                yield Patch(start, round(size), plate)

    @property
    def _text_height(self) -> float:
        return max(round(self.height * _TEXT_SHARE), _SMALLEST_TEXT + 2)

    def _plate(self, entries: Sequence[Entry], size: float) -> Floats:
        """One row of entries on a dark ground."""
        margin, rows = round(size / 2), round(size)

        def ground(length: float) -> Floats:
            columns = max(round(length * size / self.pixel_aspect), 0)
            return np.full((rows + 2 * margin, columns, 3), _PLATE, np.float32)

        parts = []
        for colour, words in entries:
            parts.append(ground((_GAP - 1) / 2))
            if colour is not None:
                parts += [ground(0.3), ground(_SWATCH - 0.3)]
                parts[-1][margin - 1 : margin + rows + 1] = colour
            # Squared, so that the edges are even to the eye and not in linear light.
            coverage = ink(words, size, self.pixel_aspect, margin)[..., None] ** 2
            parts += [np.repeat(_PLATE + coverage * (_INK - _PLATE), 3, axis=-1), ground((_GAP - 1) / 2)]
        return np.hstack(parts)
