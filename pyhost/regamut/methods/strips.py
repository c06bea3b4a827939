"""A frame's linear light, a few rows at a time: all of a UHD frame is 200 MB for each temporary."""

from collections.abc import Callable
from typing import Protocol

import numpy as np

from regamut.bands import row_bands
from regamut.pixels import Floats


class LightRows(Protocol):
    """An array of height × width × 3, or something that works out the rows that it is asked for."""

    @property
    def shape(self) -> tuple[int, ...]: ...

    def __getitem__(self, rows: slice, /) -> Floats: ...


def in_strips(work: Callable[[Floats], Floats], light: LightRows) -> Floats:
    """The result for the whole frame of `work`, which takes each pixel alone."""
    first, *others = row_bands(light.shape)
    top = work(light[first])
    result = np.empty((light.shape[0], *top.shape[1:]), top.dtype)
    result[first] = top
    for rows in others:
        result[rows] = work(light[rows])
    return result
