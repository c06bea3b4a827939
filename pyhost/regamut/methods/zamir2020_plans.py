"""`zamir2020` for the kernels. S₂ = a·S + L, and L is so smooth that a coarse grid holds it."""

from collections.abc import Sequence

import numpy as np

from regamut.arrays import Floats
from regamut.colour.power_table import power_table
from regamut.methods import zamir2020
from regamut.methods.grid import Fields, Grid, Params, Probe, dct_matrix, gaussian_spectrum, surround_sigmas
from regamut.methods.hsv import ENCODING_GAMMA
from regamut.methods.model import Statistics

_NEGLIGIBLE = 1e-7  # of the Gaussian's spectrum


class ExtensionPlan:
    source = "zamir2020_extension.cl"
    measure_count = 2
    _CELLS = 96

    def __init__(self, model: zamir2020.Extension) -> None:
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
        protection = zamir2020.PROTECTION if self._model.protects_low_saturation else 0
        return _common(self._model), zamir2020.filter_gain(gamma, 0), protection


class ReductionPlan:
    source = "zamir2020_reduction.cl"
    measure_count = 1
    _CELLS = 192

    def __init__(self, model: zamir2020.Reduction) -> None:
        self._model = model
        self._params = _common(model), np.array([zamir2020.filter_gain(gamma, 0) for gamma in model.gammas])

    def probe_statistics(self, probe: Probe) -> Statistics:
        return {}

    def fields(self, probe: Probe, shot: Statistics | None, pixel_aspect: float) -> Fields:
        (s,) = probe.measure(Grid.over(probe.width, probe.height, self._CELLS), self._params)
        sigmas = surround_sigmas(self._model.sigma_share, probe.width, probe.height, pixel_aspect)
        return Fields(self._params, _smooth_parts(s, self._model.gammas, *sigmas))


def _common(model: zamir2020.Extension | zamir2020.Reduction) -> Params:
    powers = power_table(1 / ENCODING_GAMMA), power_table(ENCODING_GAMMA)
    return model.conversion.matrix, *powers, model.rho, model.conversion.cube_top


def _smooth_parts(s: Floats, gammas: Sequence[float], sigma_x: float, sigma_y: float) -> Floats:
    """L for each γ."""
    down, across = gaussian_spectrum(s.shape[0], sigma_y), gaussian_spectrum(s.shape[1], sigma_x)
    rows, columns = (dct_matrix(len(w))[w > _NEGLIGIBLE].astype(np.float32) for w in (down, across))
    surround, spectrum = np.outer(down[: len(rows)], across[: len(columns)]), rows @ s @ columns.T
    gains = [zamir2020.filter_gain(gamma, surround) - zamir2020.filter_gain(gamma, 0) for gamma in gammas]
    offsets = np.array([zamir2020.filter_offset(gamma, float(s.mean())) for gamma in gammas], np.float32)
    return np.asarray(rows.T @ (spectrum * np.array(gains, np.float32)) @ columns + offsets[:, None, None])
