"""When each frame of an output movie is shown."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise

from regamut.media.video.clip import VideoClip

_TICKS_A_SECOND = 10_000


@dataclass(frozen=True)
class Timing:
    rate: Fraction
    time_base: Fraction
    edges: Sequence[int]  # each frame's start, and the last one's end
    origin: Fraction = Fraction(0)  # the source's time, in seconds, that becomes time zero

    @classmethod
    def constant(
        cls, rate: Fraction, count: int, delay: Fraction = Fraction(0), origin: Fraction = Fraction(0)
    ) -> "Timing":
        scale = math.ceil(_TICKS_A_SECOND / rate.numerator)
        time_base, step = Fraction(1, rate.numerator * scale), rate.denominator * scale
        start = round(delay / time_base)
        return cls(rate, time_base, range(start, start + step * (count + 1), step), origin)

    @classmethod
    def of_video(cls, clip: VideoClip, file_start: Fraction | None) -> "Timing":
        """The source's own times, unless they are a constant rate rounded, as Matroska's milliseconds are.

        Without `file_start`, the time at which its earliest stream starts, the first frame is at zero.
        """
        first, count, tick = clip.numbers[0], len(clip.numbers), clip.time_base
        step = float(1 / (clip.rate * tick))
        end = clip.index.times[-1] + (clip.index.last_duration or round(step))
        edges = [*clip.index.times, end][first : first + count + 1]
        origin = edges[0] * tick if first or file_start is None else min(file_start, edges[0] * tick)
        slack = min(1.001, step / 4)
        if all(abs(time - edges[0] - place * step) <= slack for place, time in enumerate(edges[:-1])):
            return cls.constant(clip.rate, count, edges[0] * tick - origin, origin)
        shift = round(origin / tick)
        return cls(clip.rate, tick, [time - shift for time in edges], shift * tick)

    @property
    def is_constant(self) -> bool:
        return len({after - before for before, after in pairwise(self.edges)}) == 1

    def seconds(self, place: int) -> Fraction:
        return self.edges[place] * self.time_base
