"""Small fields on a coarse grid: how a frame is measured into them, blurred, and read back."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import lru_cache
from typing import Protocol, TypeAlias

import numpy as np

from regamut.arrays import Floats
from regamut.methods.model import Statistics, Window

# The members of a kernel's `Params` struct, in order.
Params: TypeAlias = Sequence[float | Floats]


@dataclass(frozen=True)
class Grid:
    """Equal cells that tile a frame exactly, so their edges may fall inside pixels."""

    columns: int
    rows: int
    row_step: int = 1  # a cell is measured on one pixel row in this many

    @classmethod
    def over(cls, width: int, height: int, cells: int, row_step: int = 1) -> "Grid":
        """With `cells` along the longer side, and none smaller than a pixel."""
        share = min(1.0, cells / max(width, height))
        return cls(max(1, round(width * share)), max(1, round(height * share)), row_step)


@dataclass(frozen=True)
class Fields:
    """All that a kernel needs to map any pixel of one frame."""

    params: Params
    planes: Floats  # fields × rows × columns, read bilinearly between the cells' centres


class Probe(Protocol):
    """A frame that can be measured."""

    width: int
    height: int

    def measure(self, grid: Grid, params: Params) -> Floats:
        """The cell means of the model's per-pixel measures: measures × rows × columns."""


class KernelPlan(Protocol):
    """The host's half of a model that runs on OpenCL; the other half is the file `source` in opencl/."""

    source: str
    measure_count: int

    @property
    def defines(self) -> Mapping[str, int]: ...

    def probe_statistics(self, probe: Probe) -> Statistics: ...

    def fields(self, probe: Probe, shot: Statistics | None, pixel_aspect: float) -> Fields: ...


def cell_means(planes: Floats, grid: Grid) -> Floats:
    """Of measures × height × width."""
    height, width = planes.shape[1:]
    columns = planes @ _coverage(width, grid.columns).T
    means = np.empty((len(planes), grid.rows, grid.columns))
    for phase in range(grid.row_step):
        # Neighbouring cells sample different rows, so a thin line is never missed as a whole.
        rows = _coverage(height, grid.rows) * (np.arange(height) % grid.row_step == phase)
        rows /= rows.sum(axis=1, keepdims=True)
        means[..., phase :: grid.row_step] = rows @ columns[..., phase :: grid.row_step]
    return means


def read_fields(planes: Floats, window: Window) -> Floats:
    """The fields at each pixel of a window."""
    rows = _interpolation(window.frame_height, planes.shape[1])[window.slices[0]]
    columns = _interpolation(window.frame_width, planes.shape[2])[window.slices[1]]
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


def _coverage(pixels: int, cells: int) -> Floats:
    edges = np.arange(cells + 1)[:, None] * pixels / cells
    left = np.arange(pixels)
    overlap = np.minimum(left + 1, edges[1:]) - np.maximum(left, edges[:-1])
    return np.asarray(np.maximum(overlap, 0) * (cells / pixels))


def _interpolation(pixels: int, cells: int) -> Floats:
    position = np.clip((np.arange(pixels) + 0.5) * cells / pixels - 0.5, 0, cells - 1)
    return np.asarray(np.maximum(1 - np.abs(position[:, None] - np.arange(cells)), 0))
