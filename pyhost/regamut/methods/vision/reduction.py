"""Reduction: a neighbourhood moves into the target together, and soft edges catch what is left outside."""

from functools import cached_property
from typing import NamedTuple

import numpy as np

from regamut.colour.gamuts import xyz_d65_matrix
from regamut.methods.grid import Statistics
from regamut.methods.vision.base import TINY, Vision, visibility
from regamut.methods.vision.highlights import ToneRange, ceiling_of, tone_map, without_whitening
from regamut.methods.vision.hue import Cones, with_hue_of
from regamut.pixels import Floats

# Oklab's cone responses (Ottosson, 2020).
_XYZ_TO_CONES = np.array(
    [[0.8189330, 0.3618667, -0.1288597], [0.0329845, 0.9293119, 0.0361456], [0.0482003, 0.2643663, 0.6338517]]
)
_CONE_FLOOR = 0.05
_INSIDE_WEIGHT = 0.05  # of a saturated pixel inside the target, against one that is a whole cone response out
_TEXTURE_WORTH = np.array([1, 1, 0.55])  # the eye resolves less detail between blue and yellow
_LARGEST_LIFT = 1 / 3  # any more would flatten the ramp from the boundary to grey
_FLOOR_KNEE, _CEILING_KNEE = 0.01, 0.03
_DIMMING = 0.75  # share of a surround's overflow that is met by dimming it
_WHITENING = 0.45  # share of the luminance cut at the ceiling that comes back as white
# Raising one channel turns the hue. Others follow it by about half of what would hold IPT hue at the
# primaries; the whole would cost more saturation than the hue is worth.
_GREEN_FOLLOWS, _BLUE_FOLLOWS, _RED_YIELD = 0.75, 0.27, 2.0
_HUE_BOUND = 8.0  # holding hue may move another channel by this many times a small lift


class Params(NamedTuple):
    tone_range: ToneRange
    matrix: Floats
    luminance: Floats
    cones: Floats
    floor_knee: float
    ceiling_knee: float
    detail: Floats
    dimming: float
    protection: float
    luminance_hold: float
    hue_hold: float
    hue_cones: Cones
    # For the kernels' quick path: the widest knee at the floor, and the most lift that a field of 1 gives.
    knee_bound: float
    field_bound: float


class _Colour:
    """Pixels in the target's RGB, as their largest channel and the shares of it."""

    def __init__(self, light: Floats, params: Params) -> None:
        self.ceiling = ceiling_of(light, params.tone_range)
        rgb = tone_map(light, params.tone_range) @ params.matrix.T
        self.value = np.maximum(rgb.max(axis=-1, keepdims=True), TINY)
        self.shares = np.maximum(rgb / self.value, -1)
        self.depth = 1 - np.maximum(self.shares, 0)
        self.saturation = self.depth.max(axis=-1, keepdims=True)
        # Weber: a change to a channel shows in proportion to the response of the cone that it mostly feeds.
        self.cones = (1 - self.depth) @ params.cones.T + _CONE_FLOOR

    def lifted(self, lift: Floats, params: Params) -> Floats:
        """With each channel's share raised by `lift`, and hue and brightness brought back."""
        red, green, blue = np.moveaxis(lift, -1, 0)
        depth = np.moveaxis(self.depth, -1, 0)
        # A channel follows only as far as it is not lifted already, or a ramp to white would turn back.
        steps = [
            red - (1 - depth[0]) * depth[1] * np.minimum(_RED_YIELD * green, 0.25),
            np.maximum(green, depth[1] * _GREEN_FOLLOWS * blue),
            np.maximum(blue, depth[2] * _BLUE_FOLLOWS * (red + green)),
        ]
        shares = np.maximum(self.shares + np.stack(steps, axis=-1), 0)
        before, after = ((colour @ params.luminance)[..., None] for colour in (self.shares, shares))
        ratio = np.clip(before / np.maximum(after, TINY), 0, 2)
        return np.asarray(shares * self.value * (1 + params.luminance_hold * (ratio - 1)))


class Reduction(Vision):
    source = "vision_reduction.cl"
    measure_count = 10
    cells = 128
    sigma_share = 0.014  # any narrower against the cells, and a pan shimmers
    row_steps = (1, 3, 4)  # any sparser, and small lights twinkle as they cross the rows

    def params(self, statistics: Statistics) -> Params:
        strength = self.settings["strength"]
        detail = self.settings["detail"] * min(strength, 1)
        bound = (float(self._cones.sum(axis=1).max()) + _CONE_FLOOR) * (
            1 + _HUE_BOUND * self.settings["hold_hue"]
        )
        return Params(
            self.tone_range(statistics),
            self.conversion.matrix,
            self.conversion.target.gamut.luminance,
            self._cones,
            _FLOOR_KNEE * strength**2,
            _CEILING_KNEE * strength**2,
            _TEXTURE_WORTH * detail,
            _DIMMING * detail,
            self.settings["protection"],
            self.luminance_hold,
            self.settings["hold_hue"],
            self._hue_cones,
            _FLOOR_KNEE * strength**2 * bound,
            detail * bound,
        )

    @cached_property
    def _cones(self) -> Floats:
        cones = np.maximum(_XYZ_TO_CONES @ xyz_d65_matrix(self.conversion.target.gamut), 1e-3)
        return np.asarray(cones / np.diag(cones)[:, None])

    @cached_property
    def _hue_cones(self) -> Cones:
        return Cones.of(self.conversion.target.gamut)

    def own_measures(self, light: Floats, params: Params) -> list[Floats]:
        """How far each channel lies below 0, and the largest above the ceiling."""
        # Two exposures of one colour must lack the same, or their edge would have a halo.
        colour = _Colour(light, params._replace(tone_range=without_whitening(params.tone_range)))
        lack = np.maximum(-colour.shares, 0)
        lit = visibility(light.max(axis=-1, keepdims=True))
        brightest = np.minimum(colour.lifted(lack, params).max(axis=-1, keepdims=True) / colour.ceiling, 2)
        excess = np.concatenate([lack / colour.cones, np.maximum(brightest - 1, 0)], axis=-1)
        # Neutrals have no weight, so an even patch has one surround right up to its edge with grey.
        weights = [lit * (excess[..., :3] + _INSIDE_WEIGHT * colour.depth), colour.saturation**4 * brightest]
        weight = np.concatenate(weights, axis=-1)
        return [*np.moveaxis(weight, -1, 0), *np.moveaxis(weight * excess, -1, 0)]

    def weight_floors(self) -> Floats:
        return np.array([0.005, 0.005, 0.005, 0.05])

    def map_pixels(self, light: Floats, fields: Floats, params: Params) -> Floats:
        colour = _Colour(light, params)
        saturation = colour.saturation
        free = 1 + params.protection * (saturation - 1)
        lift = np.minimum(params.detail * fields[..., :3] * colour.cones, _LARGEST_LIFT) * colour.depth * free
        # Shading has already whitened what is near the ceiling.
        lift *= 1 - params.tone_range.shading.share * np.minimum(colour.value / colour.ceiling, 1) ** 4
        lift += _soft_rectifier(-colour.shares - lift, params.floor_knee * colour.cones * colour.depth)
        overflow = params.dimming * fields[..., 3:] * (saturation * free) ** 2
        rgb = colour.lifted(lift, params) / (1 + overflow)
        rgb = _shoulder(rgb, colour.ceiling, params.ceiling_knee * saturation**2, params.luminance)
        if not params.hue_hold:
            return rgb
        held = with_hue_of(colour.shares, rgb, params.hue_cones, params.luminance)
        return rgb + params.hue_hold * (held - rgb)


def _soft_rectifier(x: Floats, knee: Floats) -> Floats:
    """max(x, 0), with its corner rounded between -knee and knee."""
    return np.asarray(np.maximum(x, 0) + np.maximum(knee - np.abs(x), 0) ** 2 / (4 * knee + TINY))


def _shoulder(rgb: Floats, ceiling: Floats, knee: Floats, luminance: Floats) -> Floats:
    room = ceiling * knee
    above = np.maximum(rgb - (ceiling - room), 0)
    held = np.minimum(rgb, ceiling - room) + room * above / (room + above + TINY)
    to_white = held.max(axis=-1, keepdims=True) - held
    lost = _WHITENING * np.maximum((rgb - held) @ luminance, 0)[..., None]
    return np.asarray(held + to_white * lost / (lost + ceiling))
