"""The vision model as published (Zamir, Vazquez-Corral and Bertalmío, TPAMI), in float64.

Equation numbers are the paper's. docs/method.md lists what the paper leaves open and how it is settled.
"""

from collections.abc import Callable

import numpy as np

from regamut.arrays import Floats
from regamut.methods import hsv
from regamut.methods.grid import KernelPlan, gaussian_spectrum, surround_sigmas
from regamut.methods.model import Model, Statistics, Window

LOW_SATURATION = 0.3  # T_S of equation 6
LARGEST_GAMMA = 0.9  # equation 2 is singular at 20/19
PROTECTION = 0.55  # of equation 1
GREY = 1e-12  # saturation that only rounding in the matrix gives


def filter_gain(gamma: float, surround: Floats | float) -> Floats | float:
    """Equations 2 and 3 at frequencies where the Gaussian's spectrum is `surround`."""
    return 1 / (1 + abs(gamma) / 20 - gamma + gamma * surround)


def filter_offset(gamma: float, mean: float) -> float:
    """The constant image C, which keeps the mean."""
    alpha = abs(gamma) / 20
    return alpha * mean / (1 + alpha)


def centre_surround(s: Floats, sigma_share: float, pixel_aspect: float) -> Callable[[float], Floats]:
    """S₂ as a function of γ."""
    from scipy.fft import dctn, idctn

    height, width = s.shape
    sigma_x, sigma_y = surround_sigmas(sigma_share, width, height, pixel_aspect)
    surround = np.outer(gaussian_spectrum(height, sigma_y), gaussian_spectrum(width, sigma_x))
    spectrum, mean = dctn(s), float(s.mean())
    return lambda gamma: idctn(spectrum * filter_gain(gamma, surround)) + filter_offset(gamma, mean)


class _Zamir2020(Model):
    """Both directions find a new saturation S₃ for the frame, and then finish alike."""

    sigma_share: float  # of the frame's longer side
    rho: float

    def encoded(self, light: Floats) -> Floats:
        """In the RGB of the wider gamut."""
        raise NotImplementedError

    def to_target(self, light: Floats) -> Floats:
        raise NotImplementedError

    def apply(self, light: Floats, state: Floats, window: Window) -> Floats:
        encoded = self.encoded(light)
        s, s3 = hsv.saturation(encoded), state[window.slices]
        brightness = np.where(s > GREY, hsv.ratio(s, s3, 1.0) ** self.rho, 1)  # Helmholtz-Kohlrausch
        mapped = hsv.decode(hsv.with_saturation(encoded, s, s3) * brightness[..., None])
        mapped = np.maximum(self.to_target(mapped), 0)
        overflow = mapped.max(axis=-1, keepdims=True) / self.conversion.cube_top
        return np.asarray(mapped / np.maximum(overflow, 1))


class Extension(_Zamir2020):
    statistic_names = ("low_saturation_share",)
    sigma_share = 1 / 3
    rho = 0.35
    protects_low_saturation = True

    def kernel_plan(self) -> KernelPlan | None:
        from regamut.methods.zamir2020_plans import ExtensionPlan

        return ExtensionPlan(self)

    def encoded(self, light: Floats) -> Floats:
        return hsv.encode(np.maximum(light @ self.conversion.matrix.T, 0))

    def to_target(self, light: Floats) -> Floats:
        return light

    def statistics(self, light: Floats) -> Statistics:
        s = hsv.saturation(self.encoded(light))
        return {"low_saturation_share": float((s < LOW_SATURATION).mean())}

    def gamma(self, statistics: Statistics) -> float:
        """Equations 4 to 6."""
        base = float(np.cbrt(abs(self.conversion.target.gamut.area - self.conversion.source.gamut.area)))
        return min(base * (1 + LOW_SATURATION - statistics["low_saturation_share"]), LARGEST_GAMMA)

    def analyse(self, light: Floats, shot: Statistics | None, pixel_aspect: float) -> Floats:
        s = hsv.saturation(self.encoded(light))
        gamma = self.gamma(shot or self.statistics(light))
        # Uncapped, grey gains a trace of saturation, and the brightness term then turns it black.
        s2 = np.minimum(centre_surround(s, self.sigma_share, pixel_aspect)(gamma), s / (1 - 0.95 * gamma))
        tau = 1 - 1 / (1 + PROTECTION * np.exp(-1.74 * s)) ** 2 if self.protects_low_saturation else 0
        return np.asarray(np.minimum(1, s + (1 - tau) * np.maximum(s2 - s, 0)))


class Reduction(_Zamir2020):
    sigma_share = 1 / 20
    rho = 0.20
    gammas: tuple[float, ...] = tuple(-0.05 * step for step in range(1, 201))

    def kernel_plan(self) -> KernelPlan | None:
        from regamut.methods.zamir2020_plans import ReductionPlan

        return ReductionPlan(self)

    def encoded(self, light: Floats) -> Floats:
        return hsv.encode(light)

    def to_target(self, light: Floats) -> Floats:
        return light @ self.conversion.matrix.T

    def analyse(self, light: Floats, shot: Statistics | None, pixel_aspect: float) -> Floats:
        """Section 4.3.2: a pixel is frozen at the first γ that brings it inside."""
        encoded = self.encoded(light)
        s = hsv.saturation(encoded)
        s_max = hsv.largest_saturation(encoded, self.conversion.matrix)
        filtered = centre_surround(s, self.sigma_share, pixel_aspect)
        s3, outside = np.minimum(s, s_max), s > s_max
        for gamma in self.gammas:
            if not outside.any():
                break
            s2 = filtered(gamma)
            arrived = outside & (s2 <= s_max)
            s3[arrived] = s2[arrived]
            outside &= ~arrived
        return s3
