"""The camera: a slow pan, lamps that fade, flare, a highlight roll-off and grain."""

from collections.abc import Iterable, Iterator

import numpy as np
from scipy import ndimage

from regamut.colour.curves import REFERENCE_WHITE
from regamut.colour.gamuts import GAMUTS, rgb_matrix
from regamut.colour.spaces import parse_space
from regamut.jobs.demo.tracer import render
from regamut.pixels import Floats, Pixels, to_codes

SPACE, HDR_SPACE, HDR_PEAK = "rec2020", "rec2020:pq", 1000
FRAMES = 6

_PAN = 0.004  # of the width, each frame
_KNEE = 0.65
_GRAIN = 0.003
_HDR_EXPOSURE = 1.4, 2.5, 4.0  # of each circuit: the coloured lamps use the range, and the faces stay


def shoot(width: int) -> Iterator[Pixels]:
    """16:9 frames of 16-bit `SPACE`."""
    return master(light_frames(width))


def light_frames(width: int) -> list[Floats]:
    """16:9 frames of each circuit's light in linear BT.2020, which the LEDs lie outside."""
    step = max(1, round(_PAN * width))
    circuits = _flare(render(width + step * (FRAMES - 1), width * 9 // 16))
    times = enumerate(np.linspace(-1, 1, FRAMES, dtype=np.float32))
    return [
        circuits[:, frame * step : frame * step + width]
        * np.array([[1], [1 + 0.2 * time], [1 - 0.15 * time]])
        for frame, time in times
    ]


def master(frames: Iterable[Floats], *, hdr: bool = False) -> Iterator[Pixels]:
    """In 16-bit `SPACE` or `HDR_SPACE`."""
    curve, random = parse_space(HDR_SPACE if hdr else SPACE).curve, np.random.default_rng(1)
    top = HDR_PEAK / REFERENCE_WHITE if hdr else 1
    for circuits in frames:
        light = np.array(_HDR_EXPOSURE if hdr else (1, 1, 1), np.float32) @ circuits
        grain = random.normal(1, 2.4 * _GRAIN, (*light.shape[:2], 1))
        light = np.minimum(top * _roll_off(np.maximum(light, 0) / top) * grain, top)
        yield to_codes(curve.encode(light), np.dtype(np.uint16))


def camera_original(circuits: Floats) -> Floats:
    """In ACES2065-1."""
    return np.asarray(circuits.sum(axis=2) @ rgb_matrix(GAMUTS[SPACE], GAMUTS["aces2065-1"]).T, np.float16)


def _flare(light: Floats) -> Floats:
    radius = light.shape[1] / 120
    return np.asarray(0.96 * light + 0.04 * ndimage.gaussian_filter(light, radius, axes=(0, 1)))


def _roll_off(light: Floats) -> Floats:
    """Brings the brightest channel smoothly under 1, and keeps the chromaticity."""
    brightest = np.maximum(light.max(axis=-1, keepdims=True), _KNEE)
    room = 1 - _KNEE
    return np.asarray(light * (_KNEE + room * np.tanh((brightest - _KNEE) / room)) / brightest)
