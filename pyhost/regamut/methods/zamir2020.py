"""The vision model as published (Zamir, Vazquez-Corral and Bertalmío, TPAMI), in float64.

Equation numbers are the paper's. docs/method.md lists what the paper leaves open and how it is settled.
"""

from collections.abc import Callable, Sequence

import numpy as np

from regamut.colour.power_table import power_table
from regamut.methods import hsv
from regamut.methods.grid import (
    Fields,
    Grid,
    KernelPlan,
    Params,
    Probe,
    Statistics,
    Window,
    dct_matrix,
    gaussian_spectrum,
    surround_sigmas,
)
from regamut.methods.model import Model
from regamut.methods.strips import LightRows, in_strips
from regamut.pixels import Floats

LOW_SATURATION = 0.3  # T_S of equation 6
LARGEST_GAMMA = 0.9  # equation 2 is singular at 20/19
PROTECTION = 0.55  # of equation 1
GREY = 1e-12  # saturation that only rounding in the matrix gives
_NEGLIGIBLE = 1e-7  # of the Gaussian's spectrum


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

    def saturation(self, light: LightRows) -> Floats:
        return in_strips(lambda rows: hsv.saturation(self.encoded(rows)), light)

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
        return ExtensionPlan(self)

    def encoded(self, light: Floats) -> Floats:
        return hsv.encode(np.maximum(light @ self.conversion.matrix.T, 0))

    def to_target(self, light: Floats) -> Floats:
        return light

    def statistics(self, light: LightRows) -> Statistics:
        s = self.saturation(light)
        return {"low_saturation_share": float((s < LOW_SATURATION).mean())}

    def gamma(self, statistics: Statistics) -> float:
        """Equations 4 to 6."""
        base = float(np.cbrt(abs(self.conversion.target.gamut.area - self.conversion.source.gamut.area)))
        return min(base * (1 + LOW_SATURATION - statistics["low_saturation_share"]), LARGEST_GAMMA)

    def analyse(self, light: LightRows, shot: Statistics | None, pixel_aspect: float) -> Floats:
        s = self.saturation(light)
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
        return ReductionPlan(self)

    def encoded(self, light: Floats) -> Floats:
        return hsv.encode(light)

    def to_target(self, light: Floats) -> Floats:
        return light @ self.conversion.matrix.T

    def largest_saturation(self, light: LightRows) -> Floats:
        return in_strips(
            lambda rows: hsv.largest_saturation(self.encoded(rows), self.conversion.matrix), light
        )

    def analyse(self, light: LightRows, shot: Statistics | None, pixel_aspect: float) -> Floats:
        """Section 4.3.2: a pixel is frozen at the first γ that brings it inside."""
        s, s_max = self.saturation(light), self.largest_saturation(light)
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


class ExtensionPlan:
    """For the kernels. S₂ = a·S + L, and L is so smooth that a coarse grid holds it."""

    source = "zamir2020_extension.cl"
    measure_count = 2
    _CELLS = 96

    def __init__(self, model: Extension) -> None:
        self._model = model

    def probe_statistics(self, probe: Probe) -> Statistics:
        return self._measure(probe)[1]

    def fields(self, probe: Probe, shot: Statistics | None, pixel_aspect: float) -> Fields:
        s, statistics = self._measure(probe)
        gamma = self._model.gamma(shot or statistics)
        sigmas = surround_sigmas(self._model.sigma_share, probe.width, probe.height, pixel_aspect)
        return Fields(self._params(gamma), _smooth_parts(s, [gamma], *sigmas))

    def _measure(self, probe: Probe) -> tuple[Floats, Statistics]:
        s, low = probe.measure(Grid.over(probe.width, probe.height, self._CELLS), self._params(0))
        return s, {"low_saturation_share": min(1.0, float(low.mean(dtype=np.float64)))}

    def _params(self, gamma: float) -> Params:
        protection = PROTECTION if self._model.protects_low_saturation else 0
        return _common(self._model), filter_gain(gamma, 0), protection


class ReductionPlan:
    source = "zamir2020_reduction.cl"
    measure_count = 1
    _CELLS = 192

    def __init__(self, model: Reduction) -> None:
        self._model = model
        self._params = _common(model), np.array([filter_gain(gamma, 0) for gamma in model.gammas])

    def probe_statistics(self, probe: Probe) -> Statistics:
        return {}

    def fields(self, probe: Probe, shot: Statistics | None, pixel_aspect: float) -> Fields:
        (s,) = probe.measure(Grid.over(probe.width, probe.height, self._CELLS), self._params)
        sigmas = surround_sigmas(self._model.sigma_share, probe.width, probe.height, pixel_aspect)
        return Fields(self._params, _smooth_parts(s, self._model.gammas, *sigmas))


def _common(model: Extension | Reduction) -> Params:
    powers = power_table(1 / hsv.ENCODING_GAMMA), power_table(hsv.ENCODING_GAMMA)
    return model.conversion.matrix, *powers, model.rho, model.conversion.cube_top


def _smooth_parts(s: Floats, gammas: Sequence[float], sigma_x: float, sigma_y: float) -> Floats:
    """L for each γ."""
    down, across = gaussian_spectrum(s.shape[0], sigma_y), gaussian_spectrum(s.shape[1], sigma_x)
    rows, columns = (dct_matrix(len(w))[w > _NEGLIGIBLE].astype(np.float32) for w in (down, across))
    surround, spectrum = np.outer(down[: len(rows)], across[: len(columns)]), rows @ s @ columns.T
    gains = [filter_gain(gamma, surround) - filter_gain(gamma, 0) for gamma in gammas]
    offsets = np.array([filter_offset(gamma, float(s.mean())) for gamma in gammas], np.float32)
    return np.asarray(rows.T @ (spectrum * np.array(gains, np.float32)) @ columns + offsets[:, None, None])
