"""Small fields on a coarse grid: how a frame is measured into them, blurred, and read back."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Any, Protocol, TypeAlias

import numpy as np
from numpy.typing import NDArray

from regamut.bands import row_bands
from regamut.pixels import Floats, Pixels

# The members of a kernel's `Params` struct, in order: floats, arrays of them, and structs of those.
Params: TypeAlias = Sequence["float | Floats | Params"]
# Means over a frame, so a shot's are the means of its frames'. They do not depend on the controls.
Statistics: TypeAlias = Mapping[str, float]
# Pixels of a row that are sampled together. opencl/measure.cl has the same number.
_PIECE = 16


@dataclass(frozen=True)
class Window:
    """Where a tile lies in its frame, in pixels from the top left."""

    x: int
    y: int
    width: int
    height: int
    frame_width: int
    frame_height: int

    @classmethod
    def whole(cls, frame: Pixels) -> "Window":
        height, width, _ = frame.shape
        return cls(0, 0, width, height, width, height)

    @property
    def slices(self) -> tuple[slice, slice]:
        return slice(self.y, self.y + self.height), slice(self.x, self.x + self.width)


@dataclass(frozen=True)
class Grid:
    """Equal cells, centred on a frame. Their edges may fall inside pixels."""

    columns: int
    rows: int
    overhang: float = 1.0  # the grid's height over the frame's; what lies beyond the frame counts as 0
    row_step: int = 1  # a cell is measured on one pixel row in this many

    @classmethod
    def over(cls, width: int, height: int, cells: int) -> "Grid":
        """Tiling the frame exactly, with `cells` along the longer side and none smaller than a pixel."""
        share = min(1.0, cells / max(width, height))
        return cls(max(1, round(width * share)), max(1, round(height * share)))


@dataclass(frozen=True)
class Fields:
    """All that is needed to map any pixel of one frame."""

    params: Params
    planes: Floats  # fields × rows × columns, read bilinearly between the cells' centres
    overhang: float = 1.0

    @classmethod
    def none(cls, params: Params) -> "Fields":
        return cls(params, np.zeros((0, 1, 1)))


class Probe(Protocol):
    """A frame that can be measured."""

    width: int
    height: int

    def measure(self, grid: Grid, params: Params) -> Floats:
        """The cell means of the model's per-pixel measures: measures × rows × columns."""

    def surround(self, grid: Grid, params: Params, across: Floats, down: Floats) -> tuple[Floats, Floats]:
        """The cell means, and the same convolved with two sets of taps. Beyond the grid they are 0."""


class KernelPlan(Protocol):
    """The host's half of a model that runs on OpenCL; the other half is the file `source` in opencl/."""

    source: str
    measure_count: int

    def probe_statistics(self, probe: Probe) -> Statistics: ...

    def fields(self, probe: Probe, shot: Statistics | None, pixel_aspect: float) -> Fields: ...


class ArrayProbe:
    """The reference's probe. `measures` gives the measures × height × width of some rows."""

    def __init__(self, width: int, height: int, measures: Callable[[slice, Any], Floats]) -> None:
        self.width, self.height, self._measures = width, height, measures

    def measure(self, grid: Grid, params: Params) -> Floats:
        sampling, bands = _Sampling(self.width, self.height, grid), row_bands((self.height, self.width))
        return np.asarray(sum(sampling.share(self._measures(rows, params), rows.start) for rows in bands))

    def surround(self, grid: Grid, params: Params, across: Floats, down: Floats) -> tuple[Floats, Floats]:
        from scipy.ndimage import convolve1d

        means = self.measure(grid, params)
        return means, convolve1d(convolve1d(means, down, 1, mode="constant"), across, 2, mode="constant")


def cell_means(planes: Floats, grid: Grid) -> Floats:
    """Of measures × height × width."""
    return _Sampling(planes.shape[2], planes.shape[1], grid).share(planes, 0)


class _Sampling:
    def __init__(self, width: int, height: int, grid: Grid) -> None:
        self._step, self._middle = grid.row_step, height // 2
        across, self._down = _coverage(width, grid.columns), _coverage(height, grid.rows, grid.overhang)
        # Neighbouring pieces of a row are sampled on different rows, so a thin line is never missed whole.
        cell = np.arange(grid.columns)[:, None]
        pieces_per_cell = -(-width // (grid.columns * _PIECE))
        piece = cell * pieces_per_cell + (np.arange(width) - cell * width // grid.columns) // _PIECE
        self._across = [(across * (piece % self._step == phase)).T for phase in range(self._step)]

    def share(self, planes: Floats, top: int) -> Floats:
        """What the rows from `top` on add to the cells' means."""
        down = self._down[:, top : top + planes.shape[1]]
        means = np.zeros((len(planes), len(down), self._across[0].shape[1]))
        for phase, across in enumerate(self._across):
            rows = slice((self._middle + phase - top) % self._step, None, self._step)
            means += down[:, rows] @ (planes[:, rows] @ across)
        return means * self._step


def read_fields(planes: Floats, window: Window, overhang: float = 1.0) -> Floats:
    """The fields at each pixel of a window."""
    pixels_down, pixels_across = (np.arange(span.start, span.stop) for span in window.slices)
    rows = _interpolation(pixels_down, window.frame_height, planes.shape[1], overhang)
    columns = _interpolation(pixels_across, window.frame_width, planes.shape[2], 1.0)
    return rows @ planes @ columns.T


def blur(planes: Floats, sigma_x: float, sigma_y: float) -> Floats:
    """A Gaussian with mirrored edges. Each sigma is a share of the frame's extent along its axis."""
    return _blur_matrix(planes.shape[-2], sigma_y) @ planes @ _blur_matrix(planes.shape[-1], sigma_x)


def surround_sigmas(share: float, width: int, height: int, pixel_aspect: float) -> tuple[float, float]:
    """For a round surround whose sigma is `share` of the frame's longer side, as it is shown."""
    sigma = share * max(width * pixel_aspect, height)
    return sigma / (width * pixel_aspect), sigma / height


def gaussian_spectrum(count: int, sigma: float) -> Floats:
    """ŵ at the first `count` DCT-II frequencies, for a sigma given as a share of the extent."""
    return np.asarray(np.exp(-2 * (np.pi * sigma * np.arange(count) / 2) ** 2))


@lru_cache(maxsize=32)
def dct_matrix(size: int) -> Floats:
    """The orthonormal DCT-II. On a grid a product is quicker than importing SciPy's transform."""
    matrix = np.cos(np.pi * np.outer(np.arange(size), np.arange(size) + 0.5) / size)
    return np.asarray(matrix / np.linalg.norm(matrix, axis=1, keepdims=True))


@lru_cache(maxsize=32)
def _blur_matrix(size: int, sigma: float) -> Floats:
    dct = dct_matrix(size)
    matrix = np.maximum((dct.T * gaussian_spectrum(size, sigma)) @ dct, 0)
    return np.asarray(matrix / matrix.sum(axis=1).mean())


def _coverage(pixels: int, cells: int, overhang: float = 1.0) -> Floats:
    size = pixels * overhang / cells
    edges = (np.arange(cells + 1)[:, None] - cells / 2) * size + pixels / 2
    left = np.arange(pixels)
    overlap = np.minimum(left + 1, edges[1:]) - np.maximum(left, edges[:-1])
    return np.asarray(np.maximum(overlap, 0) / size)


def _interpolation(places: NDArray[np.int_], pixels: int, cells: int, overhang: float) -> Floats:
    position = ((places + 0.5) / pixels - 0.5) * cells / overhang + (cells - 1) / 2
    return np.asarray(np.maximum(1 - np.abs(np.clip(position, 0, cells - 1)[:, None] - np.arange(cells)), 0))
