"""CID (Lissner et al., 2013) and iCID (Preiss, Fernandes and Urban, 2014).

Both work in a table-free substitute for the LAB2000HL colour space.
"""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy import integrate, ndimage

from regamut.colour.curves import Srgb
from regamut.colour.gamuts import GAMUTS
from regamut.colour.perceptual import cielab
from regamut.errors import InputError
from regamut.metrics.eye_filters import contrast_sensitivity, s_cielab
from regamut.pixels import Floats

WINDOW_RADIUS = 5


def cid(reference: Floats, test: Floats) -> float:
    """0 for identical pictures; larger is worse."""
    first, second = (uniform_lab(s_cielab(xyz)) for xyz in (reference, test))
    lightness, chroma, hue = local_statistics(first, second, sigma=1.5)
    terms = (
        lightness.closeness(0.002),
        lightness.contrast(0.1),
        (0.1 + lightness.covariance) / (0.1 + lightness.deviation_product),
        chroma.closeness(0.002),
        1 / (1 + 0.008 * hue**2),
    )
    return max(0.0, 1 - float(np.prod([term.mean() for term in terms])))


def icid(reference: Floats, test: Floats) -> float:
    """0 for identical pictures; larger is worse."""
    first, second = (uniform_lab(contrast_sensitivity(_shrink(xyz))) for xyz in (reference, test))
    lightness, chroma, hue = local_statistics(first, second, sigma=2.0)
    similarity = (
        lightness.closeness(0.002)
        * lightness.contrast(10)
        * ((10 + np.abs(lightness.covariance)) / (10 + lightness.deviation_product)) ** 3
        * chroma.closeness(0.002)
        / (1 + 0.002 * hue**2)
        * chroma.contrast(10)
        * ((10 + np.abs(chroma.covariance)) / (10 + chroma.deviation_product))
    )
    return max(0.0, 1 - float(similarity.mean()))


@dataclass(frozen=True)
class Moments:
    """One coordinate of two pictures, under a sliding window."""

    mean_difference: Floats
    variance_sum: Floats
    deviation_product: Floats
    covariance: Floats

    def closeness(self, weight: float) -> Floats:
        return 1 / (1 + weight * self.mean_difference**2)

    def contrast(self, floor: float) -> Floats:
        return (floor + 2 * self.deviation_product) / (floor + self.variance_sum)


def local_statistics(first: Floats, second: Floats, sigma: float) -> tuple[Moments, Moments, Floats]:
    """Lightness, chroma and hue difference of two Lab pictures, wherever the window fits."""
    if first.shape != second.shape or min(first.shape[:2]) <= 2 * WINDOW_RADIUS:
        raise InputError(f"the pictures must be of one size, over {2 * WINDOW_RADIUS} pixels each way")

    def window(plane: Floats) -> Floats:
        inner = slice(WINDOW_RADIUS, -WINDOW_RADIUS)
        return np.asarray(ndimage.gaussian_filter(plane, sigma, radius=WINDOW_RADIUS)[inner, inner])

    def moments(a: Floats, b: Floats) -> Moments:
        mean_a, mean_b = window(a), window(b)
        var_a, var_b = np.maximum(window(a * a) - mean_a**2, 0), np.maximum(window(b * b) - mean_b**2, 0)
        return Moments(
            mean_a - mean_b, var_a + var_b, np.sqrt(var_a * var_b), window(a * b) - mean_a * mean_b
        )

    chroma_1, chroma_2 = (np.hypot(lab[..., 1], lab[..., 2]) for lab in (first, second))
    hue_squared = ((first - second)[..., 1:] ** 2).sum(axis=-1) - (chroma_1 - chroma_2) ** 2
    hue = window(np.sqrt(np.maximum(hue_squared, 0)))
    return moments(first[..., 0], second[..., 0]), moments(chroma_1, chroma_2), hue


def uniform_lab(xyz: Floats) -> Floats:
    """CIELAB with lightness and chroma rescaled by the CIEDE2000 weights."""
    lab = cielab(xyz)
    chroma = np.maximum(np.hypot(lab[..., 1], lab[..., 2]), 1e-12)
    scale = 1.07 * np.log1p(0.045 * chroma) / (0.045 * chroma)
    return np.stack(
        [np.interp(lab[..., 0], *_lightness_scale()), lab[..., 1] * scale, lab[..., 2] * scale], -1
    )


@cache
def _lightness_scale() -> tuple[Floats, Floats]:
    lightness = np.linspace(0, 100, 10001)
    offset = (lightness - 50) ** 2
    slope = 1 / (1 + 0.015 * offset / np.sqrt(20 + offset))
    return lightness, integrate.cumulative_trapezoid(slope, lightness, initial=0)


def _shrink(xyz: Floats) -> Floats:
    """To about 256 pixels, averaging sRGB code values. Their sign keeps the colours outside sRGB."""
    factor = max(1, int(min(xyz.shape[:2]) / 256 + 0.5))
    if factor == 1:
        return xyz
    to_xyz = GAMUTS["srgb"].to_xyz
    rgb = xyz @ np.linalg.inv(to_xyz).T
    encoded = np.copysign(Srgb().encode(np.abs(rgb)), rgb)
    shift = factor % 2 - 1
    means = ndimage.uniform_filter(encoded, (factor, factor, 1), origin=(shift, shift, 0))
    return Srgb().decode(means[::factor, ::factor]) @ to_xyz.T
