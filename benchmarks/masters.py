"""Masters that ACES 2.0 renders from camera frames, and the scenes that count for each job."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import PyOpenColorIO as ocio

from pictures import each_picture
from regamut.colour.curves import REFERENCE_WHITE
from regamut.colour.gamuts import GAMUTS, rgb_matrix, xyz_d65_matrix
from regamut.colour.spaces import parse_space
from regamut.metrics.excess import TOLERANCE, gamut_excess
from regamut.metrics.reduction import outside_gamut
from regamut.metrics.tone_mapping import bright_pixels
from regamut.pixels import Floats

SCENE, P3, BT709, HDR = "aces2065-1", "p3-d65:gamma2.4", "rec709", "rec2020:pq"
_OUTPUT_TRANSFORM = "ACES-OUTPUT - ACES2065-1_to_CIE-XYZ-D65 - {}_2.0"
_ACES_UNIT = 100.0  # cd/m² at Y = 1 of an output transform


@dataclass(frozen=True)
class Scene:
    """A camera frame. Its masters are signals in the spaces named above."""

    name: str
    light: Floats

    @cached_property
    def p3(self) -> Floats:
        return encode(_render(self.light, "SDR-100nit-P3-D65", "p3-d65", 1.0), P3)

    @cached_property
    def bt709(self) -> Floats:
        return encode(_render(self.light, "SDR-100nit-REC709", "rec709", 1.0), BT709)

    @cached_property
    def hdr(self) -> Floats:
        """P3 at up to 1000 cd/m², in BT.2020 PQ."""
        light = _render(self.light, "HDR-1000nit-P3-D65", "p3-d65", 1000 / _ACES_UNIT)
        return encode(converted(light, "p3-d65", "rec2020") * (_ACES_UNIT / REFERENCE_WHITE), HDR)


@cache
def scenes() -> list[Scene]:
    return [Scene(name, light) for name, light in each_picture("scenes")]


def wide_scenes() -> Iterator[Scene]:
    """Over 4% of the P3 master is outside BT.709."""
    return (s for s in scenes() if outside_gamut(converted(decode(s.p3, P3), P3, BT709)).mean() > 0.04)


def bright_scenes() -> Iterator[Scene]:
    """Over 2% of the HDR master is saturated and above reference white."""
    return (scene for scene in scenes() if bright_pixels(xyz(scene.hdr, HDR)).mean() > 0.02)


def camera_scenes() -> Iterator[Scene]:
    """Over 2% of the frame is outside AP1, and clear of the shadows."""
    for scene in scenes():
        rgb = converted(scene.light, SCENE, "acescg")
        if ((gamut_excess(rgb) > TOLERANCE) & (rgb.max(axis=-1) > 0.05)).mean() > 0.02:
            yield scene


def decode(signal: Floats, space: str) -> Floats:
    return parse_space(space).curve.decode(signal.astype(np.float64))


def encode(light: Floats, space: str) -> Floats:
    return parse_space(space).curve.encode(np.maximum(light, 0)).astype(np.float32)


def converted(light: Floats, source: str, target: str) -> Floats:
    return np.asarray(light @ rgb_matrix(parse_space(source).gamut, parse_space(target).gamut).T)


def xyz(signal: Floats, space: str) -> Floats:
    return np.asarray(decode(signal, space) @ xyz_d65_matrix(parse_space(space).gamut).T)


def built_in_transform(name: str, light: Floats) -> Floats:
    result = np.array(light, np.float32, order="C")
    _processor(name).applyRGB(result)
    return result


@cache
def _processor(name: str) -> ocio.CPUProcessor:
    return ocio.Config.CreateRaw().getProcessor(ocio.BuiltinTransform(name)).getDefaultCPUProcessor()


def _render(light: Floats, transform: str, gamut: str, peak: float) -> Floats:
    rendered = built_in_transform(_OUTPUT_TRANSFORM.format(transform), light)
    return np.asarray(np.clip(rendered @ np.linalg.inv(GAMUTS[gamut].to_xyz).T, 0, peak))
