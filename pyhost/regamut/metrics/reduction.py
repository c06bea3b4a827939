"""The four figures by which a reduction is judged. Lower is better."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from regamut.colour.gamuts import Gamut, xyz_d65_matrix
from regamut.colour.perceptual import ipt_hue, oklab
from regamut.metrics.excess import TOLERANCE, gamut_excess
from regamut.metrics.image_difference import icid
from regamut.pixels import Floats

_FINE_DETAIL_SIGMA = 2.0  # pixels
_NO_DETAIL = 1e-6  # in Oklab: the rounding errors of an even area


@dataclass(frozen=True)
class ReductionFigures:
    """A figure is NaN when the picture has none of the pixels that it is taken over."""

    icid: float
    hue_shift: float  # mean change of IPT hue over outside pixels, in degrees
    texture_error: float  # RMS change of fine Oklab detail over outside pixels, relative to the detail
    in_gamut_change: float  # 100 × mean Oklab distance over inside pixels


def outside_gamut(rgb: Floats) -> NDArray[np.bool_]:
    """Linear RGB whose chromaticity is clearly outside its gamut, leaving out near-black noise."""
    return gamut_excess(rgb) > TOLERANCE


def reduction_figures(original: Floats, reduced: Floats, target: Gamut) -> ReductionFigures:
    rgb = original @ np.linalg.inv(xyz_d65_matrix(target)).T
    outside, inside = outside_gamut(rgb), ((rgb >= 0) & (rgb <= 1)).all(axis=-1)
    return ReductionFigures(
        icid(original, reduced),
        hue_shift(original[outside], reduced[outside]),
        texture_error(original, reduced, outside),
        100 * oklab_distance(original[inside], reduced[inside]),
    )


def hue_shift(original: Floats, changed: Floats) -> float:
    return mean_or_nan(np.abs((ipt_hue(changed) - ipt_hue(original) + 180) % 360 - 180))


def texture_error(original: Floats, changed: Floats, where: NDArray[np.bool_]) -> float:
    if not where.any():
        return float("nan")
    before, after = oklab(original), oklab(changed)
    detail, change = (mean_or_nan(_fine_detail(lab)[where] ** 2) for lab in (before, after - before))
    return float(np.sqrt(change / detail)) if detail > _NO_DETAIL**2 else float("nan")


def oklab_distance(original: Floats, changed: Floats) -> float:
    return mean_or_nan(np.linalg.norm(oklab(changed) - oklab(original), axis=-1))


def mean_or_nan(values: Floats) -> float:
    return float(values.mean()) if values.size else float("nan")


def _fine_detail(lab: Floats) -> Floats:
    return np.asarray(lab - ndimage.gaussian_filter(lab, (_FINE_DETAIL_SIGMA, _FINE_DETAIL_SIGMA, 0)))
