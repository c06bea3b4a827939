"""Transfer curves between a signal and linear light, in which 1 is reference white."""

import math
from dataclasses import dataclass
from typing import ClassVar, NamedTuple

import numpy as np

from regamut.pixels import Floats

REFERENCE_WHITE = 203.0  # cd/m², ITU-R BT.2408
PQ_PEAK = 10000.0
HLG_PEAK = 1000.0
HLG_LUMINANCE = np.array([0.2627, 0.6780, 0.0593])


class KernelCurve(NamedTuple):
    """A curve in one direction, as opencl/curves.cl takes it."""

    kind: str  # a name of that file's enum
    exponent: float = 1.0  # of the one fixed power that it may take
    scale: float = 1.0  # between light and the curve's own unit
    constants: tuple[float, ...] = ()


@dataclass(frozen=True)
class Curve:
    """Linear light, and the base of the other curves. A negative signal mirrors a positive one."""

    kind: ClassVar[str] = "linear"
    # Signals beyond this are cut before decoding, so that no later step overflows.
    signal_limit: ClassVar[float] = 1e9
    is_hdr: ClassVar[bool] = False  # a display's curve that reaches above reference white
    mixes_channels: ClassVar[bool] = False  # so it needs whole RGB triples

    @property
    def name(self) -> str:
        """As written after the colon of a space; empty for a curve that goes with its gamut."""
        return self.kind

    @property
    def peak(self) -> float:
        """The most light that the curve can carry; 1 for SDR."""
        return math.inf

    @property
    def top(self) -> float:
        """The most light that is encoded, which for X'Y'Z' is above the peak."""
        return self.peak

    @property
    def is_linear(self) -> bool:
        return self.kind == "linear"

    @property
    def is_log(self) -> bool:
        """A camera's or a working space's curve, which describes no display."""
        return False

    @property
    def defined_on_codes(self) -> bool:
        """Whether its signal is the code itself, which a video then holds unscaled, as if in full range."""
        return False

    @property
    def cicp_codes(self) -> tuple[int, ...]:
        """The transfer codes of ITU-T H.273 that mean it. The first is written."""
        return (8,) if self.kind == "linear" else ()

    @property
    def icc_parameters(self) -> tuple[float, ...] | None:
        """Of a parametric curve in an ICC profile, if one can state it."""
        return (1.0,) if self.kind == "linear" else None

    def for_display(self, reference_white: float, peak: float | None) -> "Curve":
        """Set for these luminances, in cd/m²."""
        return self

    def in_kernel(self, decoding: bool) -> KernelCurve | None:
        """None leaves the curve to NumPy."""
        return KernelCurve("LINEAR")

    def decode(self, signal: Floats) -> Floats:
        return signal

    def encode(self, light: Floats) -> Floats:
        """Light may be negative only if the curve has no peak."""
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

    @property
    def top(self) -> float:
        return self.scale

    @property
    def is_linear(self) -> bool:
        return self == Gamma(1.0)

    @property
    def cicp_codes(self) -> tuple[int, ...]:
        return _GAMMA_CODES.get(self, ())

    @property
    def icc_parameters(self) -> tuple[float, ...]:
        return (self.exponent,)

    def in_kernel(self, decoding: bool) -> KernelCurve:
        return KernelCurve("GAMMA", self.exponent if decoding else 1 / self.exponent, self.scale)

    def decode(self, signal: Floats) -> Floats:
        return np.copysign(np.abs(signal) ** self.exponent * self.scale, signal)

    def encode(self, light: Floats) -> Floats:
        return (light / self.scale) ** (1 / self.exponent)


DCDM = Gamma(2.6, 52.37 / 48)  # SMPTE ST 428-1: white is 48 cd/m², the top code 52.37
_GAMMA_CODES: dict[Curve, tuple[int, ...]] = {
    Gamma(2.4): (1, 6, 14, 15),  # camera curves, whose display is BT.1886
    Gamma(2.2): (4,),
    Gamma(2.8): (5,),
    DCDM: (17,),
}


@dataclass(frozen=True)
class Srgb(Curve):
    kind = "srgb"
    signal_limit = 64.0
    cicp_codes = (13,)
    icc_parameters = (2.4, 1 / 1.055, 0.055 / 1.055, 1 / 12.92, 0.04045)

    @property
    def peak(self) -> float:
        return 1.0

    def in_kernel(self, decoding: bool) -> KernelCurve:
        return KernelCurve("SRGB", 2.4 if decoding else 1 / 2.4)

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
    is_hdr = True
    cicp_codes = (16,)
    reference_white: float = REFERENCE_WHITE

    M1: ClassVar[float] = 2610 / 16384
    M2: ClassVar[float] = 2523 / 32
    C1: ClassVar[float] = 3424 / 4096
    C2: ClassVar[float] = 2413 / 128
    C3: ClassVar[float] = 2392 / 128

    @property
    def peak(self) -> float:
        return PQ_PEAK / self.reference_white

    def for_display(self, reference_white: float, peak: float | None) -> Curve:
        return Pq(reference_white)

    def in_kernel(self, decoding: bool) -> KernelCurve:
        return KernelCurve("PQ", self.M1, constants=(self.peak,))

    def decode(self, signal: Floats) -> Floats:
        root = np.minimum(np.abs(signal), 1) ** (1 / self.M2)
        share = (np.maximum(root - self.C1, 0) / (self.C2 - self.C3 * root)) ** (1 / self.M1)
        return np.copysign(share * self.peak, signal)

    def encode(self, light: Floats) -> Floats:
        power = (light / self.peak) ** self.M1
        return ((self.C1 + self.C2 * power) / (1 + self.C3 * power)) ** self.M2


@dataclass(frozen=True)
class Hlg(Curve):
    """ITU-R BT.2100 to display light."""

    kind = "hlg"
    signal_limit = 1.5
    is_hdr = True
    mixes_channels = True
    cicp_codes = (18,)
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

    def for_display(self, reference_white: float, peak: float | None) -> Curve:
        return Hlg(reference_white, peak or HLG_PEAK)

    def in_kernel(self, decoding: bool) -> KernelCurve:
        gamma = self.system_gamma if decoding else 1 / self.system_gamma
        return KernelCurve("HLG", gamma - 1, constants=(self.peak,))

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


# Those that users name, or that files state by a code.
CURVES = {
    curve.name: curve
    for curve in (Curve(), Gamma(2.2), Gamma(2.4), Gamma(2.6), Gamma(2.8), Srgb(), Pq(), Hlg())
}
