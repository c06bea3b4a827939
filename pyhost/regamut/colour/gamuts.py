"""Gamuts as primaries and a white, and the matrices between them."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import TypeAlias

import numpy as np

from regamut.errors import InputError
from regamut.pixels import Floats

Chromaticity: TypeAlias = tuple[float, float]

D65 = (0.3127, 0.3290)
_DCI_WHITE = (0.314, 0.351)
_ACES_WHITE = (0.32168, 0.33767)
_BT709 = ((0.64, 0.33), (0.30, 0.60), (0.15, 0.06))
_P3 = ((0.68, 0.32), (0.265, 0.69), (0.15, 0.06))
_XYZ = ((1.0, 0.0), (0.0, 1.0), (0.0, 0.0)), (1 / 3, 1 / 3)
# The spectral locus of the CIE 1931 observer, from red round to violet. Its chords lie within 0.005 of it.
_LOCUS = np.array([
    (0.7347, 0.2653), (0.4441, 0.5547), (0.3016, 0.6923), (0.2296, 0.7543), (0.1547, 0.8059),
    (0.1142, 0.8262), (0.0743, 0.8338), (0.0389, 0.8120), (0.0139, 0.7502), (0.0039, 0.6548),
    (0.0082, 0.5384), (0.0235, 0.4127), (0.0454, 0.2950), (0.0687, 0.2007), (0.0913, 0.1327),
    (0.1241, 0.0578), (0.1440, 0.0297), (0.1741, 0.0050),
])  # fmt: skip
# P3 red lies 0.2% outside BT.2020, and everyone treats the two as nested.
_NESTING_TOLERANCE = 0.01
_BRADFORD = np.array([[0.8951, 0.2664, -0.1614], [-0.7502, 1.7135, 0.0367], [0.0389, -0.0685, 1.0296]])


@dataclass(frozen=True)
class Gamut:
    """Two gamuts with the same chromaticities are equal, whatever their names."""

    name: str = field(compare=False)
    primaries: tuple[Chromaticity, Chromaticity, Chromaticity]
    white: Chromaticity
    # For XYZ, whose equal channels are no white: the colour that is grey in it, if that is known.
    neutral: Chromaticity | None = None

    @classmethod
    def from_numbers(cls, numbers: "list[float] | tuple[float, ...]", name: str | None = None) -> "Gamut":
        """From xr, yr, xg, yg, xb, yb, xw, yw."""
        name = name or ",".join(repr(float(number)) for number in numbers)
        if len(numbers) != 8 or not all(abs(number) <= 3 for number in numbers):
            raise InputError(f"primaries {name!r} must be eight chromaticities: xr,yr,xg,yg,xb,yb,xw,yw")
        xr, yr, xg, yg, xb, yb, xw, yw = map(float, numbers)
        gamut = cls(name, ((xr, yr), (xg, yg), (xb, yb)), (xw, yw))
        if gamut.area < 1e-4 or yw < 1e-3 or gamut._white_shares.min() < 1e-4:
            raise InputError(f"primaries {name!r} must form a triangle with the white point inside it")
        return gamut

    @property
    def numbers(self) -> tuple[float, ...]:
        return tuple(number for point in (*self.primaries, self.white) for number in point)

    @cached_property
    def area(self) -> float:
        """In the xy diagram."""
        return abs(float(np.linalg.det(self._corners))) / 2

    @property
    def is_xyz(self) -> bool:
        return (self.primaries, self.white) == _XYZ

    @cached_property
    def is_real(self) -> bool:
        """Whether its primaries are colours that exist. Those of a camera or a working space are not."""
        edges = np.roll(_LOCUS, -1, axis=0) - _LOCUS
        outward = edges[:, ::-1] * (1, -1) / np.linalg.norm(edges, axis=1, keepdims=True)
        return bool(((np.array(self.primaries)[:, None] - _LOCUS) * outward).sum(axis=-1).max() < 0.01)

    @cached_property
    def to_xyz(self) -> Floats:
        """Linear RGB to XYZ with white at Y = 1 (SMPTE RP 177)."""
        return self._corners * self._white_shares

    @property
    def luminance(self) -> Floats:
        return np.asarray(self.to_xyz[1])

    @property
    def _corners(self) -> Floats:
        return np.array([(x, y, 1 - x - y) for x, y in self.primaries]).T

    @property
    def _white_shares(self) -> Floats:
        return np.linalg.solve(self._corners, _white_xyz(self.white))

    def __str__(self) -> str:
        return self.name


# The figures of colour-science, repeated to keep it off the start-up path; a test holds them equal.
GAMUTS = {
    gamut.name: gamut
    for gamut in (
        Gamut("rec709", _BT709, D65),
        Gamut("rec2020", ((0.708, 0.292), (0.170, 0.797), (0.131, 0.046)), D65),
        Gamut("p3-d65", _P3, D65),
        Gamut("p3-dci", _P3, _DCI_WHITE),
        Gamut("p3-d60", _P3, _ACES_WHITE),
        Gamut("dcdm", *_XYZ),
        Gamut("srgb", _BT709, D65),
        Gamut("display-p3", _P3, D65),
        Gamut("acescg", ((0.713, 0.293), (0.165, 0.830), (0.128, 0.044)), _ACES_WHITE),
        Gamut("aces2065-1", ((0.7347, 0.2653), (0.0, 1.0), (0.0001, -0.077)), _ACES_WHITE),
        Gamut("toy", ((0.57, 0.32), (0.30, 0.53), (0.19, 0.13)), D65),  # Zamir et al. 2020, table 1
        Gamut("xyz", *_XYZ, neutral=D65),
        Gamut("dwg", ((0.8, 0.313), (0.1682, 0.9877), (0.079, -0.1155)), D65),
        Gamut("awg3", ((0.684, 0.313), (0.221, 0.848), (0.0861, -0.102)), D65),
        Gamut("awg4", ((0.7347, 0.2653), (0.1424, 0.8576), (0.0991, -0.0308)), D65),
        Gamut("sgamut3", ((0.73, 0.28), (0.14, 0.855), (0.1, -0.05)), D65),
        Gamut("sgamut3-cine", ((0.766, 0.275), (0.225, 0.8), (0.089, -0.087)), D65),
        Gamut("rwg", ((0.780308, 0.304253), (0.121595, 1.493994), (0.095612, -0.084589)), D65),
        Gamut("vgamut", ((0.73, 0.28), (0.165, 0.84), (0.1, -0.03)), D65),
        Gamut("cinema-gamut", ((0.74, 0.27), (0.17, 1.14), (0.08, -0.1)), D65),
        Gamut(
            "bmd-wg5",
            ((0.7177215, 0.3171181), (0.228041, 0.861569), (0.1005841, -0.0820452)),
            (0.312717, 0.3290312),
        ),
        Gamut("e-gamut", ((0.8, 0.3177), (0.18, 0.9), (0.065, -0.0805)), D65),
    )
}


def adaptation(source_white: Chromaticity, target_white: Chromaticity, cones: Floats = _BRADFORD) -> Floats:
    """XYZ to XYZ."""
    gains = (cones @ _white_xyz(target_white)) / (cones @ _white_xyz(source_white))
    return np.linalg.solve(cones, gains[:, None] * cones)


def rgb_matrix(source: Gamut, target: Gamut, *, adapt: bool = True) -> Floats:
    """Linear RGB to linear RGB. Use it as `rgb @ matrix.T`."""
    if source == target:
        return np.eye(3)
    adapts = adapt and not (source.is_xyz or target.is_xyz)  # XYZ carries absolute colours
    to_xyz = adaptation(source.white, target.white) @ source.to_xyz if adapts else source.to_xyz
    return np.linalg.solve(target.to_xyz, to_xyz)


def nests(matrix: Floats) -> bool:
    """Whether the primaries that `matrix` converts from lie inside the gamut that it converts to."""
    return bool((matrix.min(axis=0) >= -_NESTING_TOLERANCE * matrix.max(axis=0)).all())


def xyz_d65_matrix(gamut: Gamut) -> Floats:
    """Linear RGB to XYZ adapted to D65, where the metrics start."""
    return gamut.to_xyz if gamut.is_xyz else adaptation(gamut.white, D65) @ gamut.to_xyz


def _white_xyz(white: Chromaticity) -> Floats:
    x, y = white
    return np.array([x / y, 1.0, (1 - x - y) / y])
