"""The colour of each surface under each lamp, from colour-science's measured spectra and its LED model."""

from functools import cache
from typing import Any

import numpy as np

from regamut.colour.catalogue import colour_science
from regamut.colour.gamuts import GAMUTS, adaptation
from regamut.pixels import Floats

_WAVELENGTHS = np.arange(400, 701, 5)
_WHITE_LED = "LED-B5"  # the CIE's phosphor LED nearest to daylight
_LED_HALF_WIDTH = 16  # nm
CHART_PATCHES = 24


@cache
def _reflectances() -> dict[str, Floats]:
    """The ColorChecker's patches first and in order, then memory colours and saturated dyes."""
    colour = colour_science()
    charts = colour.SDS_COLOURCHECKERS
    measured = {**charts["BabelColor Average"], **charts["PMC"], **colour.quality.SDS_VS["NIST CQS 9.0"]}
    return {name: _sampled(spectrum) for name, spectrum in measured.items()}


def pigment(name: str) -> int:
    """A surface's row in what `lamp_colours` returns."""
    return list(_reflectances()).index(name)


@cache
def lamp_colours(peak: float | None) -> tuple[Floats, Floats]:
    """Linear BT.2020 of an LED, and of every pigment under it. With no `peak`, in nm, the LED is white."""
    colour = colour_science()
    observer = colour.MSDS_CMFS["CIE 1931 2 Degree Standard Observer"][_WAVELENGTHS]
    white = _sampled(colour.SDS_ILLUMINANTS[_WHITE_LED])
    power = (
        white if peak is None else _sampled(colour.sd_single_led(peak, half_spectral_width=_LED_HALF_WIDTH))
    )
    # The camera is balanced for the white LED.
    x, y, _ = white @ observer / (white @ observer).sum()
    camera = GAMUTS["rec2020"]
    response = observer @ np.linalg.solve(camera.to_xyz, adaptation((x, y), camera.white)).T
    lamp = power @ response
    surfaces = np.array(list(_reflectances().values())) * power @ response
    return (lamp / lamp.max()).astype(np.float32), (surfaces / lamp.max()).astype(np.float32)


def _sampled(spectrum: Any) -> Floats:
    return np.asarray(np.interp(_WAVELENGTHS, spectrum.wavelengths, spectrum.values))
