"""HDR10's static metadata: the mastering display (SMPTE ST 2086) and the content light level (CTA-861.3)."""

import struct
from dataclasses import dataclass

from regamut.colour.gamuts import Gamut
from regamut.errors import InputError
from regamut.media.tags.cicp import gamut_of_chromaticities

_CHROMATICITY_STEPS, _LUMINANCE_STEPS = 50_000, 10_000


@dataclass(frozen=True)
class MasteringDisplay:
    chromaticities: tuple[float, ...] | None  # xr, yr, xg, yg, xb, yb, xw, yw
    peak: float | None  # cd/m²
    black: float | None

    @property
    def codes(self) -> tuple[int, ...]:
        """As H.264, HEVC and QuickTime hold them: green, blue, red, white, peak and black."""
        assert self.chromaticities and self.peak and self.black is not None
        xy = [round(min(max(number, 0), 1) * _CHROMATICITY_STEPS) for number in self.chromaticities]
        light = (round(value * _LUMINANCE_STEPS) for value in (self.peak, self.black))
        return *xy[2:6], *xy[:2], *xy[6:], *light

    def to_bytes(self) -> bytes:
        return struct.pack(">8H2I", *self.codes)

    @property
    def gamut(self) -> Gamut | None:
        """None too for figures that are no gamut."""
        try:
            return gamut_of_chromaticities(self.chromaticities) if self.chromaticities else None
        except InputError:
            return None

    def __str__(self) -> str:
        light = f"{self.black:g} to {self.peak:g} nits" if self.peak else None
        return ", ".join(filter(None, (str(self.gamut or ""), light)))


@dataclass(frozen=True)
class LightLevel:
    """In cd/m². Zero means unknown."""

    max_cll: int
    max_fall: int

    def to_bytes(self) -> bytes:
        return struct.pack(">2H", self.max_cll, self.max_fall)

    def __str__(self) -> str:
        return f"MaxCLL {self.max_cll} and MaxFALL {self.max_fall} nits"
