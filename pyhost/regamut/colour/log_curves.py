"""The log curves of cameras and working spaces, from their makers' published constants.

They go on below black, so unlike a display's curve they carry negative light without mirroring the signal.
"""

import math
from dataclasses import dataclass

import numpy as np

from regamut.colour.curves import Curve, KernelCurve
from regamut.pixels import Floats


@dataclass(frozen=True)
class Log(Curve):
    """Above `cut` the signal is slope · log2(light + lift) + offset, and below it a straight toe."""

    kind = "log"
    signal_limit = 2.0
    is_log = True

    title: str
    slope: float
    lift: float
    offset: float
    cut: float
    toe_slope: float
    black: float  # the toe's signal for no light
    mirrored: bool = False  # below black, the curve is the part above it turned about that point
    on_codes: bool = False

    @property
    def name(self) -> str:
        return self.title

    @property
    def defined_on_codes(self) -> bool:
        return self.on_codes

    def in_kernel(self, decoding: bool) -> KernelCurve:
        cut = self._signal_cut if decoding else self.cut
        constants = self.slope, self.lift, self.offset, cut, self.toe_slope, self.black, self.mirrored
        return KernelCurve("LOG", constants=constants)

    def decode(self, signal: Floats) -> Floats:
        above = signal - self.black
        size = np.abs(above) if self.mirrored else above
        upper = np.exp2((size + (self.black - self.offset)) / self.slope) - self.lift
        light = np.where(size + self.black > self._signal_cut, upper, size / self.toe_slope)
        return np.copysign(light, above) if self.mirrored else light

    def encode(self, light: Floats) -> Floats:
        size = np.abs(light) if self.mirrored else light
        upper = self.slope * np.log2(np.maximum(size, self.cut) + self.lift) + (self.offset - self.black)
        above = np.where(size > self.cut, upper, size * self.toe_slope)
        return np.asarray((np.copysign(above, light) if self.mirrored else above) + self.black)

    @property
    def _signal_cut(self) -> float:
        return self.cut * self.toe_slope + self.black


@dataclass(frozen=True)
class AcesCc(Curve):
    """Academy S-2014-003. It has no signal for negative light."""

    kind = "acescc"
    signal_limit = (math.log2(65504) + 9.72) / 17.52
    is_log = True

    def in_kernel(self, decoding: bool) -> KernelCurve:
        return KernelCurve("ACESCC")

    def decode(self, signal: Floats) -> Floats:
        power = np.exp2(signal * 17.52 - 9.72)
        return np.asarray(np.minimum(power, 2 * power - 2**-15))

    def encode(self, light: Floats) -> Floats:
        toe = np.maximum(light, 0) / 2 + 2**-16
        return np.asarray((np.log2(np.maximum(light, toe)) + 9.72) / 17.52)


def _log(
    name: str,
    constants: tuple[float, float, float, float],
    cut: float,
    toe: tuple[float, float] | None = None,
    *,
    base: float = 10,
    mirrored: bool = False,
    on_codes: bool = False,
) -> Log:
    """From the usual form c · log(a · light + b) + d, as (c, a, b, d). Without a `toe` it is the tangent."""
    c, a, b, d = constants
    slope, lift = c / math.log2(base), b / a
    offset = d + slope * math.log2(a)
    tangent = slope / math.log(2) / (cut + lift)
    toe = toe or (tangent, slope * math.log2(cut + lift) + offset - tangent * cut)
    return Log(name, slope, lift, offset, cut, *toe, mirrored, on_codes)


def _t_log() -> Log:
    """FilmLight defines it by the light of the top code, and by the gradient and the signal at black."""
    top, gradient, black = 128, 16, 0.075
    b = 1 / (0.7107 + 1.2359 * math.log(top * gradient))
    lift = b * (1 - black) / gradient
    slope = (1 - black) / math.log1p(top / lift)
    return _log("t-log", (slope, 1, lift, 1 - slope * math.log(top + lift)), 0, base=math.e)


def _logc4() -> Log:
    gain, black = (2**18 - 16) / 117.45, 95 / 1023
    cut = (2 ** (6 - 14 * black / (1 - black)) - 64) / gain  # at signal 0
    return _log("logc4", ((1 - black) / 14, gain / 64, 1, black), cut, base=2)


def _cineon() -> Log:
    """Black is code 95 and white 685. The toe starts at signal 0, where Kodak's definition ends."""
    black, lowest = 10 ** ((95 - 685) / 300), 10 ** (-685 / 300)
    return _log("cineon", (300 / 1023, 1 - black, black, 685 / 1023), (lowest - black) / (1 - black))


_CANON_WHITE = 0.9  # Canon's formulas take light with 1 at this reflectance

LOG_CURVES: dict[str, Curve] = {
    curve.name: curve
    for curve in (
        _log("davinci-intermediate", (0.07329248, 128, 0.96, 0), 0.00262409, (10.44426855, 0), base=2),
        _log("acescct", (1 / 17.52, 1, 0, 9.72 / 17.52), 2**-7, base=2),
        AcesCc(),
        _log("logc3", (0.247190, 5.555556, 0.052272, 0.385537), 0.010591, (5.367655, 0.092809)),  # EI 800
        _logc4(),
        _log("slog3", (261.5 / 1023, 1 / 0.19, 1 / 19, 420 / 1023), 0.01125,
             (76.2102946929 / 0.01125 / 1023, 95 / 1023), on_codes=True),
        _log("log3g10", (0.224282, 155.975327, 2.55975327, 0), -0.01, (15.1927, 0.151927)),
        _log("vlog", (0.241514, 1, 0.00873, 0.598206), 0.01, (5.6, 0.125), on_codes=True),
        _log("clog2", (0.24136077, 87.09937546 / _CANON_WHITE, 1, 0.092864125), 0,
             mirrored=True, on_codes=True),
        _log("clog3", (0.36726845, 14.98325 / _CANON_WHITE, 1, 0.12240537), 0.014 * _CANON_WHITE,
             (1.9754798 / _CANON_WHITE, 0.12512219), mirrored=True, on_codes=True),
        _log("bmd-film5", (0.08692876065491224, 1, 0.005494072432257808, 0.5300133392291939), 0.005,
             base=math.e),
        _t_log(),
        _cineon(),
    )
}  # fmt: skip
