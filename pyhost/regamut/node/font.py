"""A small font of capitals, drawn as strokes so that it is smooth at any size."""

from functools import lru_cache
from itertools import pairwise

import numpy as np

from regamut.pixels import Floats

# A glyph is lines through points "xy" of a grid that is 0 to 4 across and 0 to 8 down.
_RING = "10 30 41 47 38 18 07 01 10"
_GLYPHS = {
    " ": "",
    "A": "08 20 48, 16 36",
    "B": "04 34 45 47 38 08 00 30 41 43 34",
    "C": "41 30 10 01 07 18 38 47",
    "D": "00 20 42 46 28 08 00",
    "E": "40 00 08 48, 04 34",
    "F": "40 00 08, 04 34",
    "G": "41 30 10 01 07 18 38 47 44 24",
    "H": "00 08, 40 48, 04 44",
    "I": "10 30, 20 28, 18 38",
    "K": "00 08, 40 05, 14 48",
    "L": "00 08 48",
    "M": "08 00 25 40 48",
    "N": "08 00 48 40",
    "O": _RING,
    "P": "08 00 30 41 43 34 04",
    "R": "08 00 30 41 43 34 04, 24 48",
    "S": "41 30 10 01 03 14 34 45 47 38 18 07",
    "T": "00 40, 20 28",
    "U": "00 07 18 38 47 40",
    "V": "00 28 40",
    "W": "00 18 23 38 40",
    "Y": "00 24 40, 24 28",
    "Δ": "08 20 48 08",
    "0": _RING,
    "1": "12 20 28, 18 38",
    "2": "01 10 30 41 43 07 08 48",
    "3": "01 10 30 41 43 34 24, 34 45 47 38 18 07",
    "4": "38 30 06 46",
    "5": "40 00 03 33 44 47 38 18 07",
    "6": "30 10 01 07 18 38 47 45 34 04",
    "7": "00 40 18",
    "8": "14 03 01 10 30 41 43 34 14 05 07 18 38 47 45 34",
    "9": "18 38 47 41 30 10 01 03 14 44",
    "%": "08 40, 00 01, 47 48",
    "+": "04 44, 22 26",
}
_HEIGHT = 8
_ADVANCE = 6.4
_STROKE = 1.1


def text_width(text: str) -> float:
    """In heights of a capital."""
    return (len(text) * _ADVANCE - (_ADVANCE - 4)) / _HEIGHT


@lru_cache(maxsize=64)
def ink(text: str, height: float, pixel_aspect: float, margin: int) -> Floats:
    """Each pixel's coverage, 0 to 1, by capitals `height` pixels high with `margin` rows of room around."""
    unit = height / _HEIGHT
    rows, columns = round(height), round(text_width(text) * height / pixel_aspect)
    beside = round(margin / pixel_aspect)
    across = (np.arange(-beside, columns + beside) + 0.5) * pixel_aspect / unit
    down = (np.arange(-margin, rows + margin)[:, None] + 0.5) / unit
    places = across + 1j * down
    distance = np.full(places.shape, np.inf)
    for index, letter in enumerate(text):
        near = np.abs(across - index * _ADVANCE - 2) < _ADVANCE
        for line in _GLYPHS[letter].split(","):
            points = [complex(int(point[0]) + index * _ADVANCE, int(point[1])) for point in line.split()]
            for start, end in pairwise(points):
                along = (places[:, near] - start) / (end - start)
                apart = np.abs(along - np.clip(along.real, 0, 1)) * abs(end - start)
                distance[:, near] = np.minimum(distance[:, near], apart)
    return np.asarray(np.clip((_STROKE / 2 - distance) * unit + 0.5, 0, 1), np.float32)
