"""What a container says of its picture, and PyAV does not pass on."""

from dataclasses import dataclass
from fractions import Fraction


@dataclass(frozen=True)
class Aperture:
    """The part of a frame that is to be shown, by the margins around it."""

    left: Fraction
    right: Fraction
    top: Fraction
    bottom: Fraction

    @classmethod
    def of(cls, *margins: int | Fraction) -> "Aperture | None":
        """None for the whole frame, and for a part that does not lie in it."""
        return cls(*map(Fraction, margins)) if min(margins) >= 0 and any(margins) else None

    def size(self, width: int, height: int) -> tuple[Fraction, Fraction]:
        return width - self.left - self.right, height - self.top - self.bottom


@dataclass(frozen=True)
class Header:
    encrypted: bool = False
    dolby_vision: bytes = b""  # its configuration record
    gamma: float | None = None
    aperture: Aperture | None = None
    says_rgb: bool = False
    timecode_base: int | None = None  # frames in a second of the timecode track, which may be half the rate
    timecode_trim: Fraction = Fraction(0)  # seconds that an edit cuts from the start of that track
    timecode_breaks: bool = False
