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
    before, after = oklab(original), oklab(reduced)
    turn = (ipt_hue(reduced[outside]) - ipt_hue(original[outside]) + 180) % 360 - 180
    detail, change = (_mean(_fine_detail(lab)[outside] ** 2) for lab in (before, after - before))
    return ReductionFigures(
        icid(original, reduced),
        _mean(np.abs(turn)),
        float(np.sqrt(change / max(detail, 1e-24))),
        100 * _mean(np.linalg.norm((after - before)[inside], axis=-1)),
    )


def _fine_detail(lab: Floats) -> Floats:
    return np.asarray(lab - ndimage.gaussian_filter(lab, (_FINE_DETAIL_SIGMA, _FINE_DETAIL_SIGMA, 0)))


def _mean(values: Floats) -> float:
    return float(values.mean()) if values.size else float("nan")
