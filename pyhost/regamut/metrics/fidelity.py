"""Measures of signal fidelity (Eskicioglu and Fisher, 1995). They take code values, and pool the channels."""

import math

import numpy as np

from regamut.colour.catalogue import colour_science
from regamut.colour.curves import Gamma
from regamut.colour.gamuts import GAMUTS
from regamut.pixels import Floats


def code_values(xyz: Floats) -> Floats:
    """BT.2020 with a 2.4 power and white at 1. Nothing is clipped, so every target is on one scale."""
    rgb = xyz @ np.linalg.inv(GAMUTS["rec2020"].to_xyz).T
    return np.copysign(Gamma(2.4).encode(np.abs(rgb)), rgb)


def mean_square_error(reference: Floats, test: Floats) -> float:
    return float(colour_science().utilities.metric_mse(reference, test))


def peak_signal_to_noise(reference: Floats, test: Floats) -> float:
    """In decibels; infinite for identical pictures, where colour-science's own gives 0."""
    error = mean_square_error(reference, test)
    return -10 * math.log10(error) if error else math.inf


def laplacian_error(reference: Floats, test: Floats) -> float:
    return _ratio(_laplacian(reference - test) ** 2, _laplacian(reference) ** 2)


def structural_content(reference: Floats, test: Floats) -> float:
    return _ratio(reference**2, test**2)


def normalised_absolute_error(reference: Floats, test: Floats) -> float:
    return _ratio(np.abs(reference - test), np.abs(reference))


def maximum_difference(reference: Floats, test: Floats) -> float:
    return float(np.abs(reference - test).max())


def absolute_difference(reference: Floats, test: Floats) -> float:
    return float(np.abs(reference - test).mean())


def average_difference(reference: Floats, test: Floats) -> float:
    """Signed: positive where the test picture's codes are the lower."""
    return float((reference - test).mean())


def _laplacian(codes: Floats) -> Floats:
    """At the interior pixels. Taken as differences, so that a flat picture's is exactly zero."""
    return np.asarray(np.diff(codes[:, 1:-1], 2, axis=0) + np.diff(codes[1:-1], 2, axis=1))


def _ratio(top: Floats, bottom: Floats) -> float:
    total = float(bottom.sum())
    return float(top.sum()) / total if total else math.nan
