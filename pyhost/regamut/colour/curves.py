"""Transfer curves between a signal and linear light, in which 1 is reference white."""

import math
from dataclasses import dataclass
from typing import ClassVar

import numpy as np

from regamut.arrays import Floats
from regamut.colour.catalogue import find_rgb_space

REFERENCE_WHITE = 203.0  # cd/m², ITU-R BT.2408
PQ_PEAK = 10000.0
HLG_PEAK = 1000.0
HLG_LUMINANCE = np.array([0.2627, 0.6780, 0.0593])


@dataclass(frozen=True)
class Curve:
    """Linear light, and the base of the other curves. A negative signal mirrors a positive one."""

    kind: ClassVar[str] = "linear"
    # Signals beyond this are cut before decoding, so that no later step overflows.
    signal_limit: ClassVar[float] = 1e9

    @property
    def name(self) -> str:
        """As written after the colon of a space; empty for a curve that goes with its gamut."""
        return self.kind

    @property
    def peak(self) -> float:
        """The most light that the curve can carry; 1 for SDR."""
        return math.inf

    def decode(self, signal: Floats) -> Floats:
        return signal

    def encode(self, light: Floats) -> Floats:
        """For light that is not negative."""
        return light


@dataclass(frozen=True)
class Gamma(Curve):
    kind = "gamma"
    signal_limit = 64.0
    exponent: float
    scale: float = 1.0

    @property
    def name(self) -> str:
        return f"gamma{self.exponent:.10g}"

    @property
    def peak(self) -> float:
        return 1.0

    def decode(self, signal: Floats) -> Floats:
        return np.copysign(np.abs(signal) ** self.exponent * self.scale, signal)

    def encode(self, light: Floats) -> Floats:
        return (light / self.scale) ** (1 / self.exponent)


DCDM = Gamma(2.6, 52.37 / 48)  # SMPTE ST 428-1: white is 48 cd/m², the top code 52.37


@dataclass(frozen=True)
class Srgb(Curve):
    kind = "srgb"
    signal_limit = 64.0

    @property
    def peak(self) -> float:
        return 1.0

    def decode(self, signal: Floats) -> Floats:
        size = np.abs(signal)
        return np.copysign(np.where(size <= 0.04045, size / 12.92, ((size + 0.055) / 1.055) ** 2.4), signal)

    def encode(self, light: Floats) -> Floats:
        return np.where(light <= 0.0031308, light * 12.92, 1.055 * light ** (1 / 2.4) - 0.055)


@dataclass(frozen=True)
class Pq(Curve):
    """SMPTE ST 2084."""

    kind = "pq"
    signal_limit = 1.0
    reference_white: float = REFERENCE_WHITE

    M1: ClassVar[float] = 2610 / 16384
    M2: ClassVar[float] = 2523 / 32
    C1: ClassVar[float] = 3424 / 4096
    C2: ClassVar[float] = 2413 / 128
    C3: ClassVar[float] = 2392 / 128

    @property
    def peak(self) -> float:
        return PQ_PEAK / self.reference_white

    def decode(self, signal: Floats) -> Floats:
        root = np.minimum(np.abs(signal), 1) ** (1 / self.M2)
        share = (np.maximum(root - self.C1, 0) / (self.C2 - self.C3 * root)) ** (1 / self.M1)
        return np.copysign(share * self.peak, signal)

    def encode(self, light: Floats) -> Floats:
        power = (light / self.peak) ** self.M1
        return ((self.C1 + self.C2 * power) / (1 + self.C3 * power)) ** self.M2


@dataclass(frozen=True)
class Hlg(Curve):
    """ITU-R BT.2100 to display light. It mixes the channels, so it needs whole RGB triples."""

    kind = "hlg"
    signal_limit = 1.5
    reference_white: float = REFERENCE_WHITE
    display_peak: float = HLG_PEAK

    A: ClassVar[float] = 0.17883277
    B: ClassVar[float] = 1 - 4 * A
    C: ClassVar[float] = 0.5 - A * math.log(4 * A)

    @property
    def peak(self) -> float:
        return self.display_peak / self.reference_white

    @property
    def system_gamma(self) -> float:
        return 1.2 + 0.42 * math.log10(self.display_peak / HLG_PEAK)

    def decode(self, signal: Floats) -> Floats:
        size = np.abs(signal)
        scene = np.where(size <= 0.5, size**2 / 3, (np.exp((size - self.C) / self.A) + self.B) / 12)
        return np.asarray(np.sign(signal) * scene * self._gain(scene, self.system_gamma - 1) * self.peak)

    def encode(self, light: Floats) -> Floats:
        share = light / self.peak
        scene = share * self._gain(share, 1 / self.system_gamma - 1)
        # HLG cannot carry a saturated colour at the display's peak: dim it and keep its chromaticity.
        scene = scene / np.maximum(scene.max(axis=-1, keepdims=True), 1)
        upper = self.A * np.log(np.maximum(12 * scene - self.B, 1e-9)) + self.C
        return np.asarray(np.where(scene <= 1 / 12, np.sqrt(3 * scene), np.minimum(upper, 1)))

    @staticmethod
    def _gain(rgb: Floats, exponent: float) -> Floats:
        return np.asarray(np.maximum(rgb @ HLG_LUMINANCE, 1e-20)[..., None] ** exponent)


@dataclass(frozen=True)
class CatalogueCurve(Curve):
    """The curve of one of colour-science's spaces, such as a camera's log curve."""

    kind = "catalogue"
    signal_limit = 1.5
    space: str

    @property
    def name(self) -> str:
        return ""

    @property
    def peak(self) -> float:
        # A log curve's top code is far above any picture, so like linear light it states no peak.
        return math.inf if self.decode(np.ones(1))[0] > 1.1 else 1.0

    def decode(self, signal: Floats) -> Floats:
        return self._call("cctf_decoding", signal)

    def encode(self, light: Floats) -> Floats:
        return self._call("cctf_encoding", light)

    def _call(self, function: str, values: Floats) -> Floats:
        with np.errstate(all="ignore"):
            result = np.asarray(getattr(find_rgb_space(self.space), function)(values), dtype=np.float64)
        return np.clip(np.nan_to_num(result), -Curve.signal_limit, Curve.signal_limit)
