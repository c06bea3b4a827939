"""A conversion's two sides, and a model's constants, as the kernels take them."""

import re
from collections.abc import Iterator
from functools import cache

import numpy as np

from regamut.colour.curves import Curve, KernelCurve
from regamut.colour.power_table import power_table
from regamut.colour.side import Side
from regamut.engine.programs import source_of
from regamut.methods.grid import Params
from regamut.pixels import Floats

_LARGEST = float(np.finfo(np.float32).max)
_CONSTANTS = 8  # of a `Curve` of opencl/curves.cl


def runs_in_kernels(side: Side) -> bool:
    return side.curve.in_kernel(decoding=True) is not None


def decoding(side: Side) -> Params:
    """A `Coding` of opencl/coding.cl."""
    matrix = None if side.gamut == side.space.gamut else side.from_container
    return _coding(side.curve.in_kernel(decoding=True), side.curve.signal_limit, 0, matrix)


def encoding(side: Side, largest: float) -> Params:
    """`largest` is the most that the output's type holds."""
    matrix = None if side.gamut == side.space.gamut else side.to_container
    return _coding(
        side.curve.in_kernel(decoding=False), min(side.curve.top, largest), max(side.floor, -largest), matrix
    )


def unchanged() -> Params:
    """For light that the host decodes and encodes."""
    return _coding(Curve().in_kernel(decoding=True), _LARGEST, -_LARGEST, None)


def flatten(params: Params) -> Floats:
    return np.concatenate(list(_members(params)), dtype=np.float32)


def _members(params: Params) -> Iterator[Floats]:
    for member in params:
        if isinstance(member, tuple | list):
            yield from _members(member)
        else:
            yield np.ravel(np.asarray(member))


def _coding(curve: KernelCurve | None, limit: float, floor: float, matrix: Floats | None) -> Params:
    assert curve is not None
    constants = np.pad(curve.constants, (0, _CONSTANTS - len(curve.constants)))
    return (
        (_curve_kinds().index(curve.kind), constants, power_table(curve.exponent)),
        limit,
        floor,
        curve.scale,
        matrix is not None,
        np.eye(3) if matrix is None else matrix,
    )


@cache
def _curve_kinds() -> list[str]:
    (listed,) = re.findall(r"enum CurveKind \{(.*?)\}", source_of(["curves.cl"]), re.DOTALL)
    return re.findall(r"\w+", listed)
