"""A conversion's two sides, and a model's constants, as the kernels take them."""

from collections.abc import Iterator

import numpy as np

from regamut.arrays import Floats
from regamut.colour.conversion import Side
from regamut.colour.curves import Curve, Gamma, Hlg, Pq, Srgb
from regamut.colour.power_table import power_table
from regamut.methods.grid import Params

KERNEL_CURVES = ("linear", "gamma", "srgb", "pq", "hlg")  # in the order of opencl/coding.cl


def decoding(side: Side) -> Params:
    """A `Coding` of opencl/coding.cl."""
    matrix = None if side.gamut == side.space.gamut else side.from_container
    return _coding(side.curve, side.curve.signal_limit, matrix, 1)


def encoding(side: Side, largest: float) -> Params:
    """`largest` is the most that the output's type holds."""
    matrix = None if side.gamut == side.space.gamut else side.to_container
    return _coding(side.curve, min(side.container_peak, largest), matrix, -1)


def unchanged() -> Params:
    """For light that the host decodes and encodes."""
    return _coding(Curve(), float(np.finfo(np.float32).max), None, 1)


def flatten(params: Params) -> Floats:
    return np.concatenate(list(_members(params)), dtype=np.float32)


def _members(params: Params) -> Iterator[Floats]:
    for member in params:
        if isinstance(member, tuple | list):
            yield from _members(member)
        else:
            yield np.ravel(np.asarray(member))


def _coding(curve: Curve, limit: float, matrix: Floats | None, direction: int) -> Params:
    exponent, scale, system_gamma = 1.0, 1.0, 1.0
    match curve:
        case Gamma():
            exponent, scale = curve.exponent, curve.scale
        case Srgb():
            exponent = 2.4
        case Pq():
            exponent, scale = 1 / Pq.M1 - 6 * (direction > 0), curve.peak  # see pq_decode
        case Hlg():
            system_gamma, scale = curve.system_gamma, curve.peak
    kind, power = KERNEL_CURVES.index(curve.kind), power_table(exponent**direction)
    return (
        kind,
        limit,
        scale,
        system_gamma,
        matrix is not None,
        np.eye(3) if matrix is None else matrix,
        power,
    )
