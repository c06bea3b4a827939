"""Camera light in a working space, ahead of an output transform: no peak, and noise on both sides of black.

Each colour is mapped alone. A surround kept no more of the texture that the output transform shows, and
drew a rim where two lights met.
"""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from regamut.methods.clip import MatrixClip
from regamut.methods.grid import Fields, Probe, Statistics, Window
from regamut.methods.vision.base import TINY
from regamut.pixels import Floats

# The share of the largest channel below which a channel makes room for those that are negative. With less,
# the glow of an LED draws a ring where it crosses the boundary.
_ROOM = 0.1
_PROTECTED = np.array([0, 0, 0.5])  # of that room: blue turns fire and red-lit skin pink
# Below this light a channel may stay negative, by twice what the largest falls short of it.
_NEAR_BLACK, _NOISE_SLOPE = 0.01, 2.0
_MOST_DIMMING = 0.5  # an LED's blue may have no luminance to hold


class Params(NamedTuple):
    matrix: Floats
    luminance: Floats
    room: Floats
    luminance_hold: float


class ScenePlain(MatrixClip):
    """Between equal gamuts: the matrix, and no clip."""

    source = "vision_scene_plain.cl"

    def ignores(self, control: str) -> bool:
        return True

    def apply(self, light: Floats, state: None, window: Window) -> Floats:
        return np.asarray(light @ self.conversion.matrix.T)

    def fields(self, probe: Probe, shot: Statistics | None, pixel_aspect: float) -> Fields:
        return Fields.none((self.conversion.matrix,))


class SceneReduction(ScenePlain):
    """The largest channel is kept, and the others are eased above 0 by the square of a Naka-Rushton curve."""

    source = "vision_scene.cl"

    def ignores(self, control: str) -> bool:
        return control not in ("strength", "protection", "brightness")

    @cached_property
    def params(self) -> Params:
        return Params(
            self.conversion.matrix,
            self.conversion.target.gamut.luminance,
            _ROOM * (1 - _PROTECTED * self.settings["protection"]) * self.settings["strength"],
            1 - self.settings["brightness"],
        )

    def apply(self, light: Floats, state: None, window: Window) -> Floats:
        params, rgb = self.params, super().apply(light, state, window)
        value = rgb.max(axis=-1, keepdims=True)
        room = params.room * np.maximum(value, 0)
        depth = np.maximum(room - rgb, 0)
        noise = _NOISE_SLOPE * np.maximum(_NEAR_BLACK - value, 0)
        # The channel becomes room × (1 − response)², which joins it with slope 1 and tends to 0.
        response = depth / np.maximum(depth + 2 * room, TINY)
        lift = np.maximum(depth * response * (1.5 - 0.5 * response) - noise, 0)
        gained, after = ((colour @ params.luminance)[..., None] for colour in (lift, rgb + lift))
        dimming = np.clip(gained / np.maximum(after, TINY), 0, _MOST_DIMMING)
        return np.asarray((rgb + lift) * (1 - params.luminance_hold * dimming))

    def fields(self, probe: Probe, shot: Statistics | None, pixel_aspect: float) -> Fields:
        return Fields.none(self.params)
