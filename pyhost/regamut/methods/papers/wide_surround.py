"""The Gaussian w of the two iterative extensions. It is so wide that a coarse grid carries it."""

from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from regamut.methods.grid import Grid, blur, cell_means, surround_sigmas
from regamut.pixels import Floats

SIGMA_SHARE = 1 / 3  # of the longer side, as in the authors' later papers; these two give no figure
_CELLS = 48


class WideSurround:
    def __init__(self, width: int, height: int, pixel_aspect: float) -> None:
        self._shape = height, width
        self._grid = Grid.over(width, height, _CELLS)
        self._sigmas = surround_sigmas(SIGMA_SHARE, width, height, pixel_aspect)

    def means(self, planes: Floats) -> Floats:
        """w * planes, on the grid."""
        return blur(cell_means(planes, self._grid), *self._sigmas)

    def histograms(self, level: Floats, count: int) -> Floats:
        """The share of each cell's surround that is at each level. A pixel between two feeds both."""
        rows, columns = self._grid.rows, self._grid.columns
        lower = np.clip(level.astype(np.intp), 0, count - 2)
        bins, upper_share = (lower * (rows * columns) + self._cells).ravel(), (level - lower).ravel()
        size = count * rows * columns
        counts = np.bincount(bins, 1 - upper_share, size) + np.bincount(
            bins + rows * columns, upper_share, size
        )
        planes = counts.reshape(count, rows, columns)
        return blur(planes / planes.sum(axis=0), *self._sigmas)

    @cached_property
    def places(self) -> Floats:
        """Each pixel's row and column on the grid, where the cells' centres are whole numbers."""
        scale = np.divide((self._grid.rows, self._grid.columns), self._shape)[:, None, None]
        return np.asarray((np.indices(self._shape) + 0.5) * scale - 0.5)

    @cached_property
    def _cells(self) -> NDArray[np.intp]:
        row, column = np.rint(self.places).astype(np.intp)
        return np.asarray(row * self._grid.columns + column)


def thin_out(width: int, height: int, share: float) -> tuple[NDArray[np.intp], ...]:
    """An index that keeps evenly spaced pixels. Averaging would narrow the picture's histogram."""
    counts = [(size, max(1, round(size * min(share, 1)))) for size in (height, width)]
    return np.ix_(*((2 * np.arange(count) + 1) * size // (2 * count) for size, count in counts))
