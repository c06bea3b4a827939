"""SMPTE ST 12 timecode: as text, as a count of frames, and as the bits that DPX and EXR store."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from regamut.errors import InputError

_TEXT = re.compile(r"(\d{1,2})[:;.](\d\d)[:;.](\d\d)([:;.,])(\d{2,3})", re.ASCII)
_DROP_BIT = 1 << 6
_SECOND_OF_PAIR_BIT = 1 << 15
# The digits end at 39 pairs. Above 80 frames a second we carry into the colour-frame flag, which is idle.
_FORTY_PAIRS_BIT = 1 << 7
_HIGHEST_STANDARD_RATE, HIGHEST_RATE_IN_BITS = 60, 160


@dataclass(frozen=True)
class Timecode:
    hours: int
    minutes: int
    seconds: int
    frames: int
    drop_frame: bool = False

    @classmethod
    def parse(cls, text: str) -> "Timecode | None":
        """From HH:MM:SS:FF, or HH:MM:SS;FF for drop-frame. None for anything else."""
        if not (match := _TEXT.fullmatch(text.strip())):
            return None
        hours, minutes, seconds, mark, frames = match.groups()
        return cls(int(hours), int(minutes), int(seconds), int(frames), mark != ":")._if_possible()

    @classmethod
    def from_count(cls, count: int, rate: Fraction, drop_frame: bool = False) -> "Timecode":
        """The timecode `count` frames after midnight. It wraps at 24 hours."""
        base, dropped = round(rate), _dropped_each_minute(rate) if drop_frame else 0
        ten_minutes = 600 * base - 9 * dropped
        tens, rest = divmod(count % (144 * ten_minutes), ten_minutes)
        label = tens * 600 * base + rest + dropped * (max(rest - dropped, 0) // (60 * base - dropped))
        seconds, frames = divmod(label, base)
        return cls(seconds // 3600, seconds // 60 % 60, seconds % 60, frames, drop_frame)

    @classmethod
    def from_bits(cls, bits: int, rate: Fraction | None = None, pairs: bool = True) -> "Timecode | None":
        """None for bits that are no time of day, which is how DPX says that it has no timecode.

        `pairs` is what `counts_pairs` says of the sequence.
        """
        # A plain count of 40 frames or more runs over into the drop-frame flag.
        overflows = not pairs and rate is not None and round(rate) > 40 and rate.denominator == 1
        digits = f"{bits & (0x3F7F7F7F if overflows else 0x3F7F7F3F):08x}"
        if not digits.isdigit():
            return None
        hours, minutes, seconds, frames = (int(digits[start : start + 2]) for start in range(0, 8, 2))
        if pairs and rate and needs_pairs(rate):
            frames += 40 * bool(round(rate) > 80 and bits & _FORTY_PAIRS_BIT)
            frames = 2 * frames + bool(bits & _SECOND_OF_PAIR_BIT)
        return cls(hours, minutes, seconds, frames, bool(bits & _DROP_BIT) and not overflows)._if_possible()

    def to_bits(self, rate: Fraction | None = None) -> int:
        frames, second = divmod(self.frames, 2) if needs_pairs(rate) else (self.frames, 0)
        digits = int(f"{self.hours:02}{self.minutes:02}{self.seconds:02}{frames % 40:02}", 16)
        flags = self.drop_frame * _DROP_BIT | second * _SECOND_OF_PAIR_BIT
        return digits | flags | (frames >= 40) * _FORTY_PAIRS_BIT

    def fits(self, rate: Fraction) -> bool:
        """Whether this timecode can occur at that frame rate."""
        return self.frames < round(rate) and not (self.drop_frame and round(rate) % 30)

    def to_count(self, rate: Fraction) -> int:
        """Frames since midnight."""
        if not self.fits(rate):
            raise InputError(f"the timecode {self} cannot occur at {float(rate):g} frames a second")
        minutes = 60 * self.hours + self.minutes
        dropped = _dropped_each_minute(rate) * (minutes - minutes // 10) if self.drop_frame else 0
        return (60 * minutes + self.seconds) * round(rate) + self.frames - dropped

    def shifted(self, frames: int, rate: Fraction) -> "Timecode":
        return Timecode.from_count(self.to_count(rate) + frames, rate, self.drop_frame)

    def _if_possible(self) -> "Timecode | None":
        return self if self.hours < 24 and self.minutes < 60 and self.seconds < 60 else None

    def __str__(self) -> str:
        mark = ";" if self.drop_frame else ":"
        return f"{self.hours:02}:{self.minutes:02}:{self.seconds:02}{mark}{self.frames:02}"


def exact_rate(rate: float | Fraction) -> Fraction | None:
    """The frame rate that a rounded figure stands for (23.976 is 24000/1001). None if it is absurd."""
    if not 1 < rate <= 1000:  # After Effects gives a still the rate 1
        return None
    ntsc = Fraction(round(rate) * 1000, 1001)
    return (
        ntsc
        if round(rate) % 6 == 0 and abs(float(rate - ntsc)) < 0.005
        else Fraction(rate).limit_denominator(1001)
    )


def counts_pairs(bits: Sequence[int], rate: Fraction | None) -> bool:
    """Whether consecutive frames with these timecodes count pairs, as ST 12-1 asks, and not each frame."""
    if rate is None or not needs_pairs(rate):
        return False

    def counts_on(pairs: bool) -> bool:
        read = [Timecode.from_bits(each, rate, pairs) for each in bits]
        counts = [timecode.to_count(rate) for timecode in read if timecode and timecode.fits(rate)]
        return len(counts) == len(bits) and all(after - before == 1 for before, after in pairwise(counts))

    return counts_on(pairs=True) or not counts_on(pairs=False)


def limits_of_bits(rate: Fraction) -> Iterator[str]:
    """Warnings for a timecode at this rate that goes into picture files."""
    if round(rate) > HIGHEST_RATE_IN_BITS:
        yield f"picture files get no timecode above {HIGHEST_RATE_IN_BITS} frames a second"
    elif round(rate) > _HIGHEST_STANDARD_RATE:
        yield (
            f"the timecode of DPX and EXR is made for up to {_HIGHEST_STANDARD_RATE} frames a second; "
            "regamut reads it back at this rate, but other programs may not"
        )


def _dropped_each_minute(rate: Fraction) -> int:
    return 2 * round(rate / 30)


def needs_pairs(rate: Fraction | None) -> bool:
    """The bits hold 40 frame numbers, so above 30 frames a second ST 12-1 counts pairs of frames."""
    return rate is not None and round(rate) > 30
