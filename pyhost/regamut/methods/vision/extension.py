"""Extension: saturation rises at constant hue, most where a colour is purer than its surround."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from regamut.colour.gamuts import GAMUTS, rgb_matrix
from regamut.methods.grid import Statistics
from regamut.methods.vision.base import SHADOW, TINY, Vision, share_of_lit, visibility
from regamut.methods.vision.highlights import ToneRange, ceiling_of, tone_map
from regamut.pixels import Floats

_GAIN = 0.4  # saturation gained for each unit of the paper's γ
_TOE = 0.15  # a square root is upright at 0, and would draw a line where a ramp meets the boundary
_PALE = 0.3  # T_S of equation 6
# In linear BT.709: R − B, and how far G lies from the line through a colour chart's two skin patches.
# Skin's hues end where the second is as large as the first.
_SKIN_AXES = np.array([[1.0, 0.0, -1.0], np.array([-0.25, 1.0, -0.75]) / 0.5])
_SKIN_FADE = 4.0  # no skin is as pure as the source's boundary
# How far a colour on the source's boundary moves at reach 0, for each cube root of the area gained.
# From BT.709 it is a little over half way to P3's boundary: what was cut off lay anywhere up to there.
_EDGE_GAIN = 0.065
# That move fades over this many times its own size, so a ramp's slope grows by 4 / 3.6 of itself at most.
_EDGE_DEPTH = 3.6
_UNSEEN = 1e-4  # a tenth of a ten-bit code


class Params(NamedTuple):
    tone_range: ToneRange
    matrix: Floats
    luminance: Floats
    skin_axes: Floats
    gain: float
    detail: float
    protection: float
    luminance_hold: float
    edge_share: float
    edge_depth: float
    reach: float
    still_below: float  # darker light moves too little to show, and the kernels only convert it


class Extension(Vision):
    source = "vision_extension.cl"
    statistic_names = (*Vision.statistic_names, "pale")
    measure_count = 5

    def params(self, statistics: Statistics) -> Params:
        source, target = self.conversion.source.gamut, self.conversion.target.gamut
        gained = abs(target.area - source.area)
        # Equations 4 to 6: a wider target and a more colourful picture are extended more.
        gamma = gained ** (1 / 3) * (1 + _PALE - share_of_lit(statistics, "pale"))
        gain = _GAIN * gamma * self.settings["strength"]
        return Params(
            self.tone_range(statistics),
            self.conversion.matrix,
            target.luminance,
            self._skin_axes,
            gain,
            self.settings["detail"],
            self.settings["protection"],
            self.luminance_hold,
            min(1.0, _EDGE_GAIN * self.settings["strength"] / max(gained, TINY) ** (2 / 3)),
            _EDGE_DEPTH / max(float(np.diag(self.conversion.matrix).min()), 0.1),
            self.settings["reach"],
            self._still_below(gain),
        )

    def _still_below(self, gain: float) -> float:
        """A root of light v moves by at most √v times the gain, which fades as (v / SHADOW)⁴."""
        if self.settings["reach"] < 1:  # the move at the edge fades more slowly
            return 0.0
        most = max(gain * (1 + self.settings["detail"]), TINY)
        return min(SHADOW, float((_UNSEEN * SHADOW**4 / most) ** (1 / 4.5)))

    @cached_property
    def _skin_axes(self) -> Floats:
        return np.asarray(_SKIN_AXES @ rgb_matrix(self.conversion.source.gamut, GAMUTS["rec709"]))

    def own_measures(self, light: Floats, params: Params) -> list[Floats]:
        lit, s = visibility(light.max(axis=-1)), _saturation(light)[..., 0]
        pale = np.clip(1.5 - s / _PALE, 0, 1)  # a ramp, so that no pixel counts all at once
        # Neutrals have no weight, so a colour's surround does not change towards an edge with grey.
        return [lit * pale, lit * s, lit * s * s]

    def weight_floors(self) -> Floats:
        return np.array([0.002])

    def map_pixels(self, light: Floats, fields: Floats, params: Params) -> Floats:
        ceiling = ceiling_of(light, params.tone_range)
        light = tone_map(light, params.tone_range)
        rgb = np.clip(light @ params.matrix.T, 0, ceiling)
        wanted = _wanted_gain(light, fields, params)

        # HSV on the square roots, as the paper's is on encoded RGB. The gain eases off before S = 1.
        value = np.maximum(rgb.max(axis=-1, keepdims=True), TINY)
        root = np.sqrt(rgb / value)
        lowest = root.min(axis=-1, keepdims=True)
        room = lowest**2 / (lowest + _TOE)
        gain = wanted * room / np.maximum(np.hypot(room, wanted * (1 - room)), TINY)
        purer = value * (root - gain * (1 - root)) ** 2
        if params.reach < 1:
            purer = _within_reach(np.maximum(light, 0), rgb, purer, params)

        before, after = ((colour @ params.luminance)[..., None] for colour in (rgb, purer))
        boost = params.luminance_hold * np.clip(before / np.maximum(after, TINY) - 1, 0, 1)
        above = ceiling - value
        return np.asarray(purer * (1 + boost * above / np.maximum(above + boost * value, TINY)))


def _within_reach(light: Floats, plain: Floats, full: Floats, params: Params) -> Floats:
    """Colours that a clip left on the source's boundary move out; those within reach join `full`."""
    top = np.maximum(light.max(axis=-1, keepdims=True), TINY)
    smallest = light.min(axis=-1, keepdims=True)
    # Towards the target's own boundary, where the source's shares of RGB would put the colour.
    move = params.edge_share * visibility(top) * (light * (plain.max(axis=-1, keepdims=True) / top) - plain)
    fade = _fall_off(smallest, -params.edge_depth * move.min(axis=-1, keepdims=True)) ** 2
    faithful = plain + fade * move
    share = params.reach * _fall_off((1 - params.reach) * smallest, params.reach * top)
    return np.asarray(faithful + share * (full - faithful))


def _fall_off(depth: Floats, end: Floats) -> Floats:
    return np.asarray(np.maximum(1 - depth / np.maximum(end, TINY), 0) ** 2)


def _saturation(light: Floats) -> Floats:
    """1 at the source's boundary."""
    value = np.maximum(light.max(axis=-1, keepdims=True), TINY)
    return np.asarray(1 - np.sqrt(np.maximum(light.min(axis=-1, keepdims=True), 0) / value))


def _wanted_gain(light: Floats, surround: Floats, params: Params) -> Floats:
    s = _saturation(light)
    contrast = np.maximum(1 + params.detail * (s - surround), 0)  # rectified: saturation never falls
    along, across = np.split(light @ params.skin_axes.T, 2, axis=-1)
    skin = np.maximum(1 - (across / np.maximum(along, TINY)) ** 2, 0) ** 2 * (along > 0)
    colourful = s * (2 - s)
    free = colourful * (1 - skin * np.minimum(_SKIN_FADE * (1 - colourful), 1))
    lit = visibility(light.max(axis=-1, keepdims=True))
    return np.asarray(params.gain * contrast * lit**2 * (1 + params.protection * (free - 1)))
