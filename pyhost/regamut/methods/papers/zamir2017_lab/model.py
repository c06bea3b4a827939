"""Zamir, Vazquez-Corral and Bertalmío, Gamut Extension for Cinema (TIP 2017).

Pixels act on each other only through a very wide Gaussian. So the iterations first run on a sample of the
frame, which records the surround at each γ and when to stop; every pixel then goes through that record.
Pictures here are linear RGB of the target, 3×H×W.
"""

import itertools
import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from regamut.bands import row_bands
from regamut.colour.catalogue import colour_science
from regamut.colour.gamuts import adaptation, xyz_d65_matrix
from regamut.methods import hsv
from regamut.methods.grid import Window
from regamut.methods.model import FrameModel
from regamut.methods.papers.lab_gamut import LabGamut
from regamut.methods.papers.wide_surround import WideSurround, thin_out
from regamut.methods.papers.zamir2017_lab.constraints import Evolution, Limits
from regamut.methods.papers.zamir2017_lab.contrast_evolution import GAMMAS, Surround
from regamut.methods.papers.zamir2017_lab.regions import ConvexRegion, scaled_destination, skin_and_sky, xyy
from regamut.pixels import Floats

_SAMPLE_PIXELS = 1 << 13
_BAND_PIXELS = 1 << 14
_NEAR_BLACK = 0.01  # chromaticity is mostly noise where every channel is below this


@dataclass(frozen=True)
class Record:
    surrounds: list[Surround]  # of a* and b*, for each γ that is reached
    extended: Surround  # of R, G and B afterwards, for the closing reduction
    destination: ConvexRegion
    # Darker pixels do not count towards the stop, so they stop on their own at the target's edge.
    watched_from: float = _NEAR_BLACK


class Zamir2017Lab(FrameModel):
    def map_cube(self, rgb: Floats, pixel_aspect: float) -> Floats:
        picture = np.tensordot(self.conversion.matrix, rgb, (1, 2))
        return np.moveaxis(self._replay(picture, self.record(picture, pixel_aspect)), 0, -1)

    def map_cube_colours(self, rgb: Floats) -> Floats:
        """Flat fields do not move, so each colour is given a ColorChecker as its surround."""
        return self._replay((self.conversion.matrix @ rgb.T)[..., None], self._chart_record)[..., 0].T

    def record(self, picture: Floats, pixel_aspect: float) -> Record:
        destination = scaled_destination(self._xyy(picture[:, _is_lit(picture)]), self._triangle)
        _, height, width = picture.shape
        rows, columns = thin_out(width, height, math.sqrt(_SAMPLE_PIXELS / (width * height)))
        sample = picture[:, rows, columns]
        whole = _whole(sample)
        kernel = WideSurround(whole.width, whole.height, pixel_aspect)
        pixels, surrounds = self._pixels(sample), []
        for gamma in GAMMAS:
            surrounds.append(pixels.steady_surround(gamma, kernel, whole))
            pixels.advance(gamma, surrounds[-1].at(whole))
            beyond = self._beyond(pixels.rgb().reshape(3, -1), destination)
            if 100 * beyond.mean() > self.settings["stop_percent"] or not pixels.moving.any():
                break
        channels = _to_channels(pixels.rgb())
        return Record(surrounds, Surround.of(channels, channels, kernel), destination)

    def _replay(self, picture: Floats, record: Record) -> Floats:
        result, whole = np.empty(picture.shape), _whole(picture)
        for rows in row_bands((whole.height, whole.width), _BAND_PIXELS):
            band = replace(whole, y=rows.start, height=rows.stop - rows.start)
            pixels = self._pixels(picture[:, *band.slices], record.watched_from)
            for gamma, surround in zip(GAMMAS, record.surrounds, strict=False):
                pixels.advance(gamma, surround.at(band))
            result[:, *band.slices] = self._reduce(pixels, record.extended.at(band), record.destination)
        return result

    def _reduce(self, pixels: Evolution, surround: Surround, destination: ConvexRegion) -> Floats:
        """The authors' reduction of 2014: the same equation on R, G and B, with a falling γ."""
        rgb = pixels.rgb()

        def outside(colours: Floats) -> NDArray[np.bool_]:
            return np.asarray(
                ((colours < 0) | (colours > 1)).any(axis=0) | self._beyond(colours, destination)
            )

        left = (pixels.values != pixels.original).any(axis=0)
        left[left] = outside(rgb[:, left])
        original = _to_channels(rgb)
        values = original.copy()
        for gamma in GAMMAS:
            if not left.any():
                break
            own = Surround(surround.contrast[..., left], surround.mean[..., 0])
            values[:, left] = own.settle(values[:, left], original[:, left], -gamma)
            rgb[:, left] = _from_channels(values[:, left])
            left[left] = outside(rgb[:, left])
        return rgb

    def _pixels(self, picture: Floats, watched_from: float = _NEAR_BLACK) -> Evolution:
        guarded = skin_and_sky().contains(self._xyy(picture.reshape(3, -1))).reshape(picture.shape[1:])
        limits = Limits(
            hue=self.settings["hue_limit"],
            chroma=np.where(guarded, self.settings["chroma_limit"], np.inf),
            floor=np.where(picture.max(axis=0) > watched_from, -np.inf, 0),
        )
        return Evolution(picture, self._lab, self._span, limits)

    def _beyond(self, colours: Floats, destination: ConvexRegion) -> NDArray[np.bool_]:
        return _is_lit(colours) & ~destination.contains(self._xyy(colours))

    def _xyy(self, colours: Floats) -> Floats:
        return xyy((xyz_d65_matrix(self.conversion.target.gamut) @ colours).T)

    @cached_property
    def _lab(self) -> LabGamut:
        return LabGamut(self.conversion.target.gamut)

    @cached_property
    def _triangle(self) -> ConvexRegion:
        return ConvexRegion.around(self._xyy(np.eye(3))[:, :2])

    @cached_property
    def _span(self) -> float:
        """The range of a* and b* that becomes the equation's: ±128, or more if the source needs it."""
        corners = self.conversion.matrix @ np.array(list(itertools.product((0, 1), repeat=3))).T
        return 2 * max(128.0, float(np.abs(self._lab.lab(corners)[1:]).max()))

    @cached_property
    def _chart_record(self) -> Record:
        colour, source = colour_science(), self.conversion.source.gamut
        chart = colour.CCS_COLOURCHECKERS["BabelColor Average"]
        to_rgb = np.linalg.solve(source.to_xyz, adaptation(tuple(chart.illuminant), source.white))
        patches = np.clip(to_rgb @ colour.xyY_to_XYZ(list(chart.data.values())).T, 0, 1)
        record = self.record((self.conversion.matrix @ patches).reshape(3, chart.rows, chart.columns), 1.0)
        surrounds = [surround.averaged() for surround in record.surrounds]
        return Record(surrounds, record.extended.averaged(), self._triangle, watched_from=math.inf)


def _whole(picture: Floats) -> Window:
    _, height, width = picture.shape
    return Window(0, 0, width, height, width, height)


def _is_lit(colours: Floats) -> NDArray[np.bool_]:
    return np.asarray(colours.max(axis=0) > _NEAR_BLACK)


def _to_channels(rgb: Floats) -> Floats:
    """Gamma-encoded, with room below 0 and above 1 for colours outside the target."""
    return np.clip((hsv.encode(rgb) - 0.5) / 1.5, -0.5, 0.5)


def _from_channels(channels: Floats) -> Floats:
    return hsv.decode(channels * 1.5 + 0.5)
