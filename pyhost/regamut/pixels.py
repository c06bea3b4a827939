"""Frames as arrays of code values: what is accepted, and the way to and from a float signal."""

from dataclasses import dataclass
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from regamut.errors import InputError
from regamut.limits import check_picture_size

# Code values as stored: H×W×3 or H×W×4 of one of _TYPES.
Pixels: TypeAlias = NDArray[Any]
Floats: TypeAlias = NDArray[np.floating[Any]]

_TYPES = ("uint8", "uint16", "float16", "float32", "float64")


@dataclass
class PixelFaults:
    """A running count of pixels that no display can show. A pixel is counted once."""

    non_finite: int = 0
    negative: int = 0

    def add(self, other: "PixelFaults") -> None:
        self.non_finite += other.non_finite
        self.negative += other.negative

    def __bool__(self) -> bool:
        return bool(self.non_finite or self.negative)

    def __str__(self) -> str:
        counts = (self.non_finite, "NaN or infinite"), (self.negative, "negative")
        found = " and ".join(f"{count} {kind}" for count, kind in counts if count)
        return f"{found or 'no faulty'} pixels in the input"


def check_frame(frame: object, name: str = "a frame") -> Pixels:
    if not isinstance(frame, np.ndarray):
        raise InputError(f"{name} must be a NumPy array, not {type(frame).__name__}")
    if frame.ndim != 3 or frame.shape[2] not in (3, 4):
        raise InputError(f"{name} must have the shape H×W×3 or H×W×4, not {frame.shape}")
    if frame.dtype.name not in _TYPES:
        raise InputError(f"{name} must be one of {', '.join(_TYPES)}, not {frame.dtype}")
    check_picture_size(frame.shape[1], frame.shape[0], name)
    return frame


def to_signal(codes: Pixels) -> Floats:
    """As float64, with an integer type's top code at 1."""
    with np.errstate(invalid="ignore"):  # a signalling NaN
        return codes / np.iinfo(codes.dtype).max if codes.dtype.kind == "u" else codes.astype(np.float64)


def to_codes(signal: Floats, dtype: np.dtype[Any]) -> Pixels:
    if dtype.kind == "u":
        return np.asarray(np.clip(np.nan_to_num(signal), 0, 1) * np.iinfo(dtype).max + 0.5).astype(dtype)
    largest = np.finfo(dtype).max
    return np.asarray(np.clip(signal, -largest, largest).astype(dtype))


def count_faults(signal: Floats) -> PixelFaults:
    finite = np.isfinite(signal).all(axis=-1)
    return PixelFaults(int((~finite).sum()), int((finite & (signal < 0).any(axis=-1)).sum()))


def straight_colour(frame: Pixels, premultiplied: bool) -> tuple[Floats, Floats | float]:
    """The frame's finite RGB signal free of alpha, and the factor that puts alpha back."""
    rgb = np.nan_to_num(to_signal(frame[..., :3]), nan=0.0, posinf=1.0, neginf=-1.0)
    if not premultiplied or frame.shape[2] == 3:
        return rgb, 1.0
    alpha = np.clip(np.nan_to_num(to_signal(frame[..., 3:]), nan=1.0), 1e-12, 1)
    # Alpha itself, unless the pixel is brighter than its alpha: a glow is mapped as it stands.
    factor = np.clip(np.clip(rgb.max(axis=-1, keepdims=True), 0, 1) ** 2 / alpha, alpha, 1)
    return rgb / factor, factor


def copy_alpha(alpha: Pixels, out: Pixels) -> None:
    out[...] = alpha if out.dtype == alpha.dtype else to_codes(to_signal(alpha), out.dtype)
