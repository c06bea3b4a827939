"""The steps that a LUT is made of, and their translation for OpenColorIO."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
import PyOpenColorIO as ocio
from numpy.typing import ArrayLike

from regamut.pixels import Floats

LEGAL_BLACK, LEGAL_WHITE = 64 / 1023, 940 / 1023
OCIO_LARGEST_CUBE = 129
_INTERPOLATION = ocio.INTERP_TETRAHEDRAL


@dataclass(frozen=True, eq=False)
class Cube:
    """R×G×B×3 values."""

    values: Floats

    @classmethod
    def red_fastest(cls, rows: Floats, shape: tuple[int, ...]) -> "Cube":
        return cls(np.ascontiguousarray(rows.reshape(*shape[::-1], 3).transpose(2, 1, 0, 3)))

    @property
    def suits_ocio(self) -> bool:
        return len(set(self.values.shape[:3])) == 1 and len(self.values) <= OCIO_LARGEST_CUBE

    def transform(self) -> Any:
        transform = ocio.Lut3DTransform(len(self.values))
        transform.setData(np.ascontiguousarray(self.values, np.float32).ravel())
        transform.setInterpolation(_INTERPOLATION)
        return transform


# A cube, or any of OpenColorIO's transforms.
Step: TypeAlias = Cube | Any


def curves(rows: Floats, *, half_domain: bool = False) -> Step:
    """N×3 values, evenly spaced over inputs of 0 to 1, or one for each half float."""
    transform = ocio.Lut1DTransform(len(rows), half_domain)
    transform.setData(np.ascontiguousarray(rows, np.float32).ravel())
    return transform


def from_domain(low: ArrayLike, high: ArrayLike) -> Step:
    """Takes `low` to 0 and `high` to 1; each is one number or three."""
    gain = np.ones(3) / np.subtract(high, low)
    return _affine(gain, -gain * np.asarray(low))


def to_legal() -> Step:
    return _affine(np.full(3, LEGAL_WHITE - LEGAL_BLACK), np.full(3, LEGAL_BLACK))


def from_legal() -> Step:
    return from_domain(LEGAL_BLACK, LEGAL_WHITE)


def _affine(gain: Floats, offset: Floats) -> Step:
    return ocio.MatrixTransform(np.diag([*gain, 1.0]).ravel().tolist(), [*offset.tolist(), 0.0])
