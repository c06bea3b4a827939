"""The camera: a slow pan, lamps that fade, flare, a highlight roll-off and grain."""

from collections.abc import Iterator

import numpy as np
from scipy import ndimage

from regamut.colour.spaces import parse_space
from regamut.jobs.demo.tracer import render
from regamut.pixels import Floats, Pixels, to_codes

SPACE = "rec2020"
FRAMES = 6

_PAN = 0.004  # of the width, each frame
_KNEE = 0.65
_GRAIN = 0.003


def shoot(width: int) -> Iterator[Pixels]:
    """16:9 frames of 16-bit `SPACE`."""
    step = max(1, round(_PAN * width))
    circuits = _flare(render(width + step * (FRAMES - 1), width * 9 // 16))
    random = np.random.default_rng(1)
    for frame, time in enumerate(np.linspace(-1, 1, FRAMES)):
        dimmers = np.array([1, 1 + 0.2 * time, 1 - 0.15 * time], np.float32)
        light = dimmers @ circuits[:, frame * step : frame * step + width]
        signal = parse_space(SPACE).curve.encode(_roll_off(np.maximum(light, 0)))
        grain = random.normal(1, _GRAIN, (*signal.shape[:2], 1))
        yield to_codes(signal * grain, np.dtype(np.uint16))


def _flare(light: Floats) -> Floats:
    radius = light.shape[1] / 120
    return np.asarray(0.96 * light + 0.04 * ndimage.gaussian_filter(light, radius, axes=(0, 1)))


def _roll_off(light: Floats) -> Floats:
    """Brings the brightest channel smoothly under 1, and keeps the chromaticity."""
    brightest = np.maximum(light.max(axis=-1, keepdims=True), _KNEE)
    room = 1 - _KNEE
    return np.asarray(light * (_KNEE + room * np.tanh((brightest - _KNEE) / room)) / brightest)
