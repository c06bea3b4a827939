"""A conversion's two sides, and a model's constants, as the kernels take them."""

import re
from collections.abc import Iterator
from functools import cache

import numpy as np

from regamut.colour.conversion import Conversion
from regamut.colour.curves import Curve, KernelCurve
from regamut.colour.power_table import power_table
from regamut.engine.programs import source_of
from regamut.methods.grid import Params
from regamut.pixels import Floats

_LARGEST = float(np.finfo(np.float32).max)
_CONSTANTS = 8  # of a `Curve` of opencl/curves.cl


def runs_in_kernels(conversion: Conversion) -> bool:
    """The kernels lack colour-science's curves."""
    return all(side.curve.in_kernel(decoding=True) for side in (conversion.source, conversion.target))


def codings(conversion: Conversion, largest: float) -> Floats:
    """The two `Coding`s of opencl/coding.cl. `largest` is the most that the output's type holds."""
    source, target = conversion.source, conversion.target
    if not runs_in_kernels(conversion):  # the host decodes and encodes
        return flatten([_coding(Curve().in_kernel(decoding=True), _LARGEST, -_LARGEST, None)] * 2)
    inward = None if source.gamut == source.space.gamut else source.from_container
    outward = None if target.gamut == target.space.gamut else target.to_container
    top, bottom = min(target.curve.top, largest), max(target.floor, -largest)
    decoding = _coding(source.curve.in_kernel(decoding=True), source.curve.signal_limit, 0, inward)
    encoding = _coding(
        target.curve.in_kernel(decoding=False), top, bottom, outward, _gives_signal_back(conversion)
    )
    return flatten([decoding, encoding])


def _gives_signal_back(conversion: Conversion) -> bool:
    source, target = conversion.source, conversion.target
    whole = target.to_container @ conversion.matrix @ source.from_container
    is_curved = source.curve.kind != "linear"
    return is_curved and source.curve == target.curve and np.allclose(whole, np.eye(3), rtol=0, atol=1e-9)


def flatten(params: Params) -> Floats:
    return np.concatenate(list(_members(params)), dtype=np.float32)


def _members(params: Params) -> Iterator[Floats]:
    for member in params:
        if isinstance(member, tuple | list):
            yield from _members(member)
        else:
            yield np.ravel(np.asarray(member))


def _coding(
    curve: KernelCurve | None, limit: float, floor: float, matrix: Floats | None, is_the_sources: bool = False
) -> Params:
    assert curve is not None
    constants = np.pad(curve.constants, (0, _CONSTANTS - len(curve.constants)))
    return (
        (_curve_kinds().index(curve.kind), constants, power_table(curve.exponent)),
        limit,
        floor,
        curve.scale,
        is_the_sources,
        matrix is not None,
        np.eye(3) if matrix is None else matrix,
    )


@cache
def _curve_kinds() -> list[str]:
    (listed,) = re.findall(r"enum CurveKind \{(.*?)\}", source_of(["curves.cl"]), re.DOTALL)
    return re.findall(r"\w+", listed)
