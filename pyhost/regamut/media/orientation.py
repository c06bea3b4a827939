"""Exif orientations: as FFmpeg's display matrices, and applied to pixels."""

from collections.abc import Sequence

from regamut.pixels import Pixels

_ONE = 1 << 16
# The signs of a, b, c and d, where the stored pixel (p, q) is shown at (a p + c q, b p + d q).
_SIGNS = {
    1: (1, 0, 0, 1),
    2: (-1, 0, 0, 1),
    3: (-1, 0, 0, -1),
    4: (1, 0, 0, -1),
    5: (0, 1, 1, 0),
    6: (0, 1, -1, 0),
    7: (0, -1, -1, 0),
    8: (0, -1, 1, 0),
}


def orientation_of(matrix: Sequence[int] | None) -> int:
    if matrix is None:
        return 1
    signs = tuple((matrix[index] > 0) - (matrix[index] < 0) for index in (0, 1, 3, 4))
    return next((orientation for orientation, known in _SIGNS.items() if known == signs), 1)


def matrix_of(orientation: int) -> tuple[int, ...] | None:
    if orientation == 1 or orientation not in _SIGNS:
        return None
    a, b, c, d = (sign * _ONE for sign in _SIGNS[orientation])
    return a, b, 0, c, d, 0, 0, 0, 1 << 30


def turned(pixels: Pixels, orientation: int) -> Pixels:
    """A view of stored pixels as they are to be shown."""
    a, b, c, d = _SIGNS.get(orientation, _SIGNS[1])
    return pixels[::d, ::a] if a else pixels.swapaxes(0, 1)[::b, ::c]
