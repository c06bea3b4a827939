"""What things are made of. A paint takes a shape's own coordinates and gives each point its coat."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import ndimage

from regamut.jobs.demo.shapes import Curtain, smoothstep, vector
from regamut.jobs.demo.spectra import CHART_PATCHES, pigment
from regamut.pixels import Floats

_LATTICE = np.random.default_rng(7).uniform(-1, 1, (32, 32, 32)).astype(np.float32)


@dataclass(frozen=True)
class Coat:
    pigment: NDArray[np.integer[Any]] | int
    shade: Floats | float = 1.0
    bump: Floats | float = 0.0  # added to the normal
    gloss: Floats | float = 0.0  # the strength of a highlight
    sharpness: float = 30.0
    mirror: float = 0.0  # the share of light reflected face on
    softness: float = 0.0  # how far light wraps into the shadow


Paint: TypeAlias = Callable[[Floats], Coat]


def _noise(points: Floats) -> Floats:
    return np.asarray(ndimage.map_coordinates(_LATTICE, points.T, order=1, mode="grid-wrap"))


def _roughness(points: Floats) -> Floats:
    return np.stack([_noise(points + offset) for offset in (0, 7.3, 19.6)], axis=1)


def walnut(points: Floats) -> Coat:
    plank, across = np.divmod(points[:, 2] * 1.25, 1)
    along = points + plank[:, None] * vector(3.7, 1, 0)
    grain = _noise(along * vector(0.7, 1, 15)) + 0.7 * _noise(along * vector(3, 1, 60))
    shade = (0.42 + 0.17 * grain + 0.06 * np.sin(plank * 5)) * smoothstep(-0.01, 0.03, across)
    return Coat(pigment("dark skin"), shade, grain[:, None] * vector(0, 0, 0.005), mirror=0.03)


def linen(points: Floats) -> Coat:
    weave = _noise(points * vector(70, 9, 0)) + _noise(points * vector(9, 70, 0))
    return Coat(pigment("White"), (1 + 0.13 * weave) * (0.7 - 2.9 * Curtain.fold(points)), softness=0.1)


def colour_chart(points: Floats) -> Coat:
    cells = points * vector(3.22, -2.22) + vector(3, 2)
    (column, row), within = np.floor(cells).T, np.abs(cells % 1 - 0.5)
    on_patch = (within.max(axis=1) < 0.42) & (column >= 0) & (column < 6) & (row >= 0) & (row < 4)
    black = CHART_PATCHES - 1
    return Coat(np.where(on_patch, row * 6 + column, black).astype(int), np.where(on_patch, 1, 0.4))


def peel(name: str) -> Paint:
    def paint(points: Floats) -> Coat:
        pits = _roughness(points * 24)
        return Coat(pigment(name), 1 + 0.07 * _noise(points * 4), 0.13 * pits, gloss=0.3, sharpness=45)

    return paint


def lacquer(name: str, mirror: float = 0.05) -> Paint:
    return lambda _: Coat(pigment(name), 1 - mirror, gloss=3.0, sharpness=500, mirror=mirror)


def knitting(name: str, stripe: str) -> Paint:
    def paint(points: Floats) -> Coat:
        round_about, height = np.arctan2(points[:, 0], -points[:, 2]) * 5.5, points[:, 1]
        stitch = np.abs(round_about % 1 - 0.5) * 2
        rows = height * 15 + stitch
        yarn = np.sqrt(np.abs(np.sin(np.pi * stitch) * np.sin(np.pi * rows)))
        striped = np.isin(np.floor(rows), (5, 8, 9))
        shade = 0.5 + 0.62 * yarn + 0.1 * _noise(points * 40)
        return Coat(np.where(striped, pigment(stripe), pigment(name)), shade, softness=0.3)

    return paint


def face(skin: str, hair_shade: float, parting: float) -> Paint:
    """A doll's head: hair parted at `parting`, closed eyes and a smile."""

    def paint(points: Floats) -> Coat:
        x, y = points[:, 0] + 0.12, points[:, 1]
        sweep = y + 0.42 * np.abs(x - parting) + 0.62 * x**4
        hair = sweep > 0.66
        eyes = (np.abs(np.hypot(np.abs(x) - 0.34, y - 0.07) - 0.15) < 0.022) & (y < -0.01)
        smile = (np.abs(np.hypot(x, y + 0.2) - 0.24) < 0.018) & (y < -0.385)
        drawn = eyes | smile
        strands = _noise(sweep[:, None] * vector(55, 0, 0) + points * vector(0, 2, 2))
        mottle = 1 + 0.025 * _noise(points * 7) + 0.02 * _noise(points * 30)
        return Coat(
            np.where(hair | drawn, pigment("dark skin"), pigment(skin)),
            np.where(hair, hair_shade * (1 + 0.45 * strands), np.where(drawn, 0.15, mottle)),
            0.03 * _roughness(points * 36) + (hair * strands)[:, None] * vector(0, 0.2, 0),
            gloss=np.where(hair, 0.07, 0.045),
            sharpness=22,
            softness=0.35,
        )

    return paint
