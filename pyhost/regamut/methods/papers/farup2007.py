"""Farup, Gatta and Rizzi, A Multiscale Framework for Spatial Gamut Mapping. Equation numbers are theirs.

Pictures here are CIELAB, 3×H×W.

Our choices, where the paper is silent:
- The gamut's boundary: The target's RGB cube itself, where the paper takes a hull of a printer profile.
- The two lightness variants: They differ only when the target's black is above 0, as on paper. `--display-
  black` models that as flare, and the result is the signal for such a display.
- The angle θ in those variants: Between the offsets of the pixel and of its blur, each from its own grey.
- The surround in a general LUT: A flat field of the colour itself, which leaves only the clip.
"""

import math
from collections.abc import Callable, Sequence
from typing import TypeAlias

import numpy as np
from scipy import fft

from regamut.methods.grid import gaussian_spectrum
from regamut.methods.hsv import ratio
from regamut.methods.model import FrameModel
from regamut.methods.papers.lab_gamut import LabGamut, grey
from regamut.pixels import Floats

Operator: TypeAlias = Callable[[Floats], Floats]

_RELEVANCE_WIDTH = math.pi / 20  # σ_R


class Farup2007(FrameModel):
    def map_cube(self, rgb: Floats, pixel_aspect: float) -> Floats:
        return self._reduce(rgb, octaves(rgb.shape[1], rgb.shape[0], pixel_aspect))

    def map_cube_colours(self, rgb: Floats) -> Floats:
        """As in a flat field, where every scale sees the colour itself and only the clip is left."""
        return self._reduce(rgb[None], []).reshape(rgb.shape)

    def _reduce(self, rgb: Floats, low_passes: Sequence[Operator]) -> Floats:
        gamut = self.conversion.target.gamut
        lab = LabGamut(gamut).lab(np.tensordot(self.conversion.matrix, rgb, (1, 2)))
        display = LabGamut(gamut, self.settings["display_black"])
        mapped = reduce_lab(lab, display, low_passes, self.settings["scheme"], self.settings["lightness"])
        return np.moveaxis(display.rgb(mapped), 0, -1)


def octaves(width: int, height: int, pixel_aspect: float = 1.0) -> list[Operator]:
    """Equations 5 to 7, without the closing identity. Sigma counts rows, and the edges mirror."""

    def gaussian(sigma: float) -> Operator:
        across = gaussian_spectrum(width, sigma / (width * pixel_aspect))
        down = gaussian_spectrum(height, sigma / height)[:, None]
        return lambda planes: fft.idctn(fft.dctn(planes, axes=(-2, -1)) * across * down, axes=(-2, -1))

    levels = math.ceil(math.log2(max(width, height))) - 2
    return [gaussian(2.0**power) for power in range(levels - 2, -1, -1)]


def reduce_lab(
    lab: Floats, gamut: LabGamut, low_passes: Sequence[Operator], scheme: str, lightness: str
) -> Floats:
    """`lightness` chooses the grey K(f) that colours move towards (section VIII-C)."""

    def centre(picture: Floats) -> Floats:
        return grey(np.full((1, 1), (gamut.black + 100) / 2))

    def same_lightness(picture: Floats) -> Floats:
        return grey(np.clip(picture[0], gamut.black, 100))

    def compressed(picture: Floats) -> Floats:
        return grey(gamut.black + np.clip(picture[0], 0, 100) * (1 - gamut.black / 100))

    if lightness == "sequential":
        greys = grey(lab[0])
        lab = lab - greys + _multiscale(greys, gamut, low_passes, scheme, centre)
    anchor = {"centre": centre, "sequential": same_lightness, "compressed": compressed}[lightness]
    return _multiscale(lab, gamut, low_passes, scheme, anchor)


def _multiscale(
    lab: Floats, gamut: LabGamut, low_passes: Sequence[Operator], scheme: str, anchor: Operator
) -> Floats:
    for low_pass in low_passes:
        smooth = low_pass(lab)
        smooth_anchor, own_anchor = anchor(smooth), anchor(lab)
        compression = 1 - gamut.clip_share(smooth, smooth_anchor)  # equation 12
        if scheme == "simple":
            lab = lab + compression * (smooth_anchor - smooth)  # equation 1
            continue
        if scheme == "proposed":
            relevance = low_pass(_relevance(lab - own_anchor, smooth - smooth_anchor))
            compression *= np.clip(relevance, 0, 1)  # equations 15 and 16
        lab = lab + compression * (own_anchor - lab)  # equation 10
    return anchor(lab) + gamut.clip_share(lab, anchor(lab)) * (lab - anchor(lab))


def _relevance(own: Floats, smooth: Floats) -> Floats:
    """Equations 13 and 14, for offsets from the anchor."""
    lengths = np.sqrt((own**2).sum(axis=0) * (smooth**2).sum(axis=0))
    angle = np.arccos(np.clip(ratio((own * smooth).sum(axis=0), lengths, 0.0), -1, 1))
    return np.asarray(np.exp(-(angle**2) / (2 * _RELEVANCE_WIDTH**2)))
