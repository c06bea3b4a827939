"""What both directions share: a frame is measured into a few smooth fields, which steer a per-pixel map."""

import math
from abc import abstractmethod
from bisect import bisect_left
from functools import lru_cache
from typing import Any, ClassVar

import numpy as np

from regamut.colour.conversion import Direction
from regamut.methods.grid import (
    ArrayProbe,
    Fields,
    Grid,
    KernelPlan,
    Params,
    Probe,
    Statistics,
    Window,
    read_fields,
)
from regamut.methods.model import Model
from regamut.methods.strips import LightRows
from regamut.methods.vision.highlights import ToneRange, choose_range, depends_on_picture, highlight
from regamut.pixels import Floats

TINY = 1e-12
SHADOW = 0.005  # linear light below which colour is mostly noise
# Helmholtz-Kohlrausch: a purer colour looks brighter, so this share of the luminance that it sheds with
# its white, or gains with it, is left as it falls.
_BRIGHTNESS_SHARE = 0.35


class Vision(Model):
    source: str
    measure_count: int
    statistic_names: ClassVar[tuple[str, ...]] = ("lit", "highlights")  # the means of the first measures
    tone_maps = True
    keeps_open_range = True

    cells: ClassVar[int] = 32  # across the frame
    sigma_share: ClassVar[float] = 0.1  # of the frame's width
    row_steps: ClassVar[tuple[int, int, int]] = (1, 16, 16)  # for frames up to 1280 wide, 2560, and beyond

    @abstractmethod
    def params(self, statistics: Statistics) -> Params:
        """The constants of `map_pixels`. `measures` may use those that do not follow the statistics."""

    @abstractmethod
    def map_pixels(self, light: Floats, fields: Floats, params: Any) -> Floats:
        """`fields` holds each pixel's values along its last axis."""

    def own_measures(self, light: Floats, params: Any) -> list[Floats]:
        """After the statistics, the weight of each field, and then each field times its weight."""
        return []

    def weight_floors(self) -> Floats:
        """For each field, the surround's weight below which it fades out, so that specks do not count."""
        return np.zeros(0)

    def measures(self, light: Floats, params: Any) -> Floats:
        lit = visibility(light.max(axis=-1))
        return np.stack([lit, highlight(light, params.tone_range), *self.own_measures(light, params)])

    def ignores(self, control: str) -> bool:
        acts = {
            "reach": self.conversion.direction is Direction.EXTEND,
            "shading": self.conversion.loses_range,
            "hold_hue": self.conversion.direction is Direction.REDUCE,
        }
        return not acts.get(control, True)

    def kernel_plan(self) -> KernelPlan:
        return self

    def probe_statistics(self, probe: Probe) -> Statistics:
        grid = self._grid(probe)
        return self._statistics(probe.measure(grid, self.params(self._unknown)), grid)

    def fields(self, probe: Probe, shot: Statistics | None, pixel_aspect: float) -> Fields:
        if shot is None and depends_on_picture(self.conversion):
            shot = self.probe_statistics(probe)
        params = self.params(shot or self._unknown)
        if not self.weight_floors().size:
            return Fields.none(params)
        grid = self._grid(probe)
        sigma = self.sigma_share * self.settings["surround"] * grid.columns
        cell_aspect = probe.width * grid.rows / (probe.height * grid.overhang * grid.columns) * pixel_aspect
        means, surround = probe.surround(grid, params, _taps(sigma), _taps(sigma * cell_aspect))
        if shot is None:
            params = self.params(self._statistics(means, grid))
        return Fields(params, self._weighted_means(surround), grid.overhang)

    def statistics(self, light: LightRows) -> Statistics:
        return self.probe_statistics(self._probe(light))

    def analyse(self, light: LightRows, shot: Statistics | None, pixel_aspect: float) -> Fields:
        return self.fields(self._probe(light), shot, pixel_aspect)

    def apply(self, light: Floats, state: Fields, window: Window) -> Floats:
        fields = read_fields(state.planes, window, state.overhang)
        return self.map_pixels(light, np.moveaxis(fields, 0, -1), state.params)

    def map_colours(self, light: Floats, shot: Statistics | None) -> Floats:
        """Each colour as a large even area of it would be mapped."""
        if shot is None:
            tone_range = self.tone_range(self._unknown)
            shot = {**self._unknown, "highlights": float(highlight(light, tone_range).max(initial=0))}
        params = self.params(shot)
        fields = self._weighted_means(self.measures(light[None], params))
        return self.map_pixels(light, fields[:, 0].T, params)

    def tone_range(self, statistics: Statistics) -> ToneRange:
        return choose_range(self.conversion, share_of_lit(statistics, "highlights"), self.settings["shading"])

    @property
    def luminance_hold(self) -> float:
        return float(1 - _BRIGHTNESS_SHARE * self.settings["brightness"])

    @property
    def _unknown(self) -> Statistics:
        """An average picture, with no highlights."""
        return dict.fromkeys(self.statistic_names, 0.5) | {"lit": 1.0, "highlights": 0.0}

    def _probe(self, light: LightRows) -> Probe:
        height, width = light.shape[:2]
        return ArrayProbe(width, height, lambda rows, params: self.measures(_despeckle(light[rows]), params))

    def _grid(self, probe: Probe) -> Grid:
        """Set by the frame's width and centre alone, so that letterbox bars do not move it."""
        columns = min(self.cells, probe.width)
        cell_height = max(probe.width / columns, probe.height / (4 * self.cells))
        rows = 2 * math.ceil(probe.height / cell_height / 2 + 0.5)
        row_step = self.row_steps[bisect_left((1280, 2560), probe.width)]
        return Grid(columns, rows, rows * cell_height / probe.height, row_step)

    def _statistics(self, means: Floats, grid: Grid) -> Statistics:
        shares = means[: len(self.statistic_names)].mean(axis=(1, 2)) * grid.overhang
        return {
            name: min(1.0, float(share)) for name, share in zip(self.statistic_names, shares, strict=True)
        }

    def _weighted_means(self, surround: Floats) -> Floats:
        weights, sums = np.split(surround[len(self.statistic_names) :], 2)
        return np.asarray(sums / (weights + self.weight_floors().astype(sums.dtype)[:, None, None]))


def visibility(value: Floats) -> Floats:
    """0 for black bars and shadow noise, and 1 for the picture."""
    square = np.maximum(value, 0) ** 2
    return np.asarray(square / (square + SHADOW**2))


def share_of_lit(statistics: Statistics, name: str) -> float:
    return min(1.0, statistics[name] / max(statistics["lit"], 1e-6))


def _despeckle(light: Floats) -> Floats:
    """The median of three along each row: a lone pixel then says nothing of its surround."""
    padded = np.pad(light, ((0, 0), (1, 1), (0, 0)), mode="reflect")
    left, right = padded[:, :-2], padded[:, 2:]
    return np.clip(light, np.minimum(left, right), np.maximum(left, right))


@lru_cache(maxsize=16)
def _taps(sigma: float) -> Floats:
    """A Gaussian lowered to end at 0, so that it changes smoothly with its size."""
    radius = min(int(3 * sigma), 64)  # opencl/surround.cl has room for this many
    taps = np.exp(-0.5 * (np.arange(-radius, radius + 1) / sigma) ** 2) - math.exp(-4.5)
    return np.asarray(taps / taps.sum())
