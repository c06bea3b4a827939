"""The blurs of the eye that CID and iCID apply first. They take and return XYZ, and mirror the edges."""

import numpy as np
from scipy import fft, ndimage

from regamut.pixels import Floats

_S_CIELAB_OPPONENT = np.array(
    [
        [0.2787336, 0.7218031, -0.1065520],
        [-0.4487736, 0.2898056, 0.0771569],
        [0.0859513, -0.5899859, 0.5011089],
    ]
)
# For each opponent channel, its Gaussians as (width at half height in degrees, weight).
_S_CIELAB_GAUSSIANS = (
    ((0.05, 1.00327), (0.225, 0.114416), (7.0, -0.117686)),
    ((0.0685, 0.616725), (0.826, 0.383275)),
    ((0.0920, 0.567885), (0.6451, 0.432115)),
)
_SENSITIVITY_OPPONENT = np.array([[0.0556, 0.9981, -0.0254], [0.9510, -0.9038, 0], [0.0386, 1.0822, -1.0276]])
_PIXELS_PER_DEGREE = 40
_OVERSAMPLING = 6


def s_cielab(xyz: Floats) -> Floats:
    """The spatial stage of S-CIELAB (Zhang and Wandell)."""
    channels = np.tensordot(_S_CIELAB_OPPONENT, xyz, (1, 2))
    blurred = np.zeros_like(channels)
    for total, channel, gaussians in zip(blurred, channels, _S_CIELAB_GAUSSIANS, strict=True):
        for width, weight in gaussians:
            taps = _gaussian_taps(width)
            total += weight * ndimage.correlate1d(ndimage.correlate1d(channel, taps, axis=0), taps, axis=1)
    return np.tensordot(blurred, np.linalg.inv(_S_CIELAB_OPPONENT), (0, 1))


def _gaussian_taps(width: float) -> Floats:
    """Built oversampled, as the narrowest is two pixels wide, and cut off at one degree overall."""
    samples = _PIXELS_PER_DEGREE * _OVERSAMPLING
    reach = samples // 2 - 1
    gaussian = np.exp(-4 * np.log(2) * (np.arange(-reach, reach + 1) / (samples * width - 1)) ** 2)
    triangle = 1 - np.abs(np.arange(1 - _OVERSAMPLING, _OVERSAMPLING)) / _OVERSAMPLING
    smooth = np.convolve(gaussian / gaussian.sum(), triangle, mode="same")
    return smooth[reach % _OVERSAMPLING :: _OVERSAMPLING]


def contrast_sensitivity(xyz: Floats) -> Floats:
    """iCID's achromatic, red-green and blue-yellow sensitivities, at f cycles per degree."""
    height, width, _ = xyz.shape
    f = _PIXELS_PER_DEGREE / 2 * np.hypot(np.arange(height)[:, None] / height, np.arange(width) / width)
    gains = [
        np.where(f <= 13.3395, 1, 0.63 * f**0.616 * np.exp(-0.085 * f)),
        (91.228 * np.exp(-0.0003 * f**2.803) + 74.907 * np.exp(-0.0038 * f**2.601)) / 166.135,
        (5.623 * np.exp(-0.00001 * f**3.4066) + 41.9363 * np.exp(-0.083 * f**1.3684)) / 47.5593,
    ]
    spectrum = fft.dctn(xyz @ _SENSITIVITY_OPPONENT.T, axes=(0, 1)) * np.stack(gains, axis=-1)
    return np.asarray(fft.idctn(spectrum, axes=(0, 1)) @ np.linalg.inv(_SENSITIVITY_OPPONENT).T)
