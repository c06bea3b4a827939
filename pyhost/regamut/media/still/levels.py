"""Legal range, and fewer bits in a larger word. In memory, black is 0 and white is the type's top code."""

from dataclasses import replace
from functools import cache
from typing import Any

import numpy as np

from regamut.bands import row_bands
from regamut.media.formats import Depth
from regamut.media.picture import Part, Picture
from regamut.pixels import Pixels, to_codes, to_signal

_WORD = np.dtype(np.uint16)


def legal_codes(bits: int) -> tuple[int, int]:
    """Black and white."""
    return 16 << (bits - 8), 235 << (bits - 8)


def from_legal(picture: Picture) -> Picture:
    """In 16-bit words at any depth, so that no two codes fall together."""
    bits = picture.depth.bits
    black, white = legal_codes(bits)
    parts, beyond = [], False
    for part in picture.parts:
        if part.pixels.dtype.kind == "u" and part.layers:
            codes = _words(part.pixels.dtype) / np.iinfo(part.pixels.dtype).max * (2**bits - 1)
            colour = part.colour(part.layers[0][:3])
            beyond |= round(codes[colour.min()]) < black or round(codes[colour.max()]) > white
            part = _looked_up(part, to_codes((codes.round() - black) / (white - black), _WORD))
        parts.append(part)
    clipped = [f"codes below black ({black}) or above white ({white}) are clipped"] if beyond else []
    return replace(picture, parts=parts, warnings=picture.warnings + clipped)


def to_legal(picture: Picture, depth: Depth) -> Picture:
    """From 16-bit pixels."""
    parts = [_looked_up(part, _legal_table(depth)) for part in picture.parts]
    return replace(picture, parts=parts, depth=depth)


def fill_low_bits(picture: Picture, bits: int) -> None:
    """A DCDM holds its 12-bit codes at the top of 16-bit words. Scaled as such, they would come out low."""
    for part in picture.parts:
        bands = [part.pixels[rows] for rows in row_bands(part.pixels.shape)]
        if part.pixels.dtype == _WORD and not any((band & (0xFFFF >> bits)).any() for band in bands):
            for band in bands:
                band |= band >> bits


def _words(dtype: np.dtype[Any]) -> Pixels:
    return np.arange(np.iinfo(dtype).max + 1, dtype=dtype)


@cache
def _legal_table(depth: Depth) -> Pixels:
    black, white = legal_codes(depth.bits)
    codes = (black + to_signal(_words(_WORD)) * (white - black)).round()
    return to_codes(codes / (2**depth.bits - 1), depth.dtype)


def _looked_up(part: Part, table: Pixels) -> Part:
    """Alpha and data are always full range."""
    plain = to_codes(to_signal(_words(part.pixels.dtype)), table.dtype)
    colour = {index for layer in part.layers for index in layer[:3]}
    others = [index for index in range(part.pixels.shape[2]) if index not in colour]
    pixels = part.pixels if part.pixels.dtype == table.dtype else np.empty(part.pixels.shape, table.dtype)
    for rows in row_bands(pixels.shape):
        data = plain.take(part.pixels[rows][..., others])
        pixels[rows] = table.take(part.pixels[rows])
        pixels[rows][..., others] = data
    return replace(part, pixels=pixels)
