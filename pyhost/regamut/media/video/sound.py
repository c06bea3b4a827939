"""Sound that is decoded and encoded again: for another codec, or to be cut at the very sample."""

from fractions import Fraction
from typing import Any

import av
import numpy as np

_SECONDS_OF_GAP = 0.05  # The source's times may be rounded to milliseconds, so samples are counted.


class RecodedSound:
    """The source's time `origin` becomes zero. `gapless` is for a container that only counts samples."""

    def __init__(self, stream: av.AudioStream, origin: Fraction, *, gapless: bool) -> None:
        self.stream, self._origin, self._gapless = stream, origin, gapless
        self._next: int | None = None

    def encode(self, frame: av.AudioFrame, end: Fraction | None) -> "list[av.Packet[Any]]":
        """What lies between time zero and `end`."""
        first = round(((frame.time or 0) - self._origin) * frame.rate)
        if self._next is not None and first - self._next < _SECONDS_OF_GAP * frame.rate:
            first = self._next
        packets = []
        if self._gapless:
            last = first if end is None else min(first, round(end * frame.rate))
            for start in range(max(self._next or 0, 0), last, frame.rate):
                packets += self._encode(_part(frame, 0, 0, min(frame.rate, last - start)), start)
        self._next = first + frame.samples
        start = max(first, 0)
        stop = self._next if end is None else min(self._next, round(end * frame.rate))
        if start < stop:
            whole = (start, stop) == (first, self._next)
            packets += self._encode(frame if whole else _part(frame, start - first, stop - first), start)
        return packets

    def _encode(self, frame: av.AudioFrame, start: int) -> "list[av.Packet[Any]]":
        frame.pts, frame.time_base = start, Fraction(1, frame.rate)
        return self.stream.encode(frame)


def _part(frame: av.AudioFrame, start: int, stop: int, silence: int = 0) -> av.AudioFrame:
    """Some of the frame's samples, and then so many of silence."""
    part = av.AudioFrame(frame.format, frame.layout, stop - start + silence)
    part.rate = frame.rate
    step = frame.format.bytes * (1 if frame.format.is_planar else frame.layout.nb_channels)
    for old, new in zip(frame.planes, part.planes, strict=True):
        samples, target = (np.frombuffer(plane, np.uint8) for plane in (old, new))  # type: ignore[call-overload]
        target[:] = 128 if frame.format.bytes == 1 else 0
        target[: (stop - start) * step] = samples[start * step : stop * step]
    return part
