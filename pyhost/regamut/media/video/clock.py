"""A video's frame rate, and the timecode of its first frame."""

from dataclasses import replace
from fractions import Fraction

import av
from av.container import InputContainer

from regamut.media.timecode import Timecode, exact_rate
from regamut.media.video.header import Header

_ROUNDING = Fraction(1, 10)  # of a frame; an edit that starts later within a frame still shows that frame


def is_timecode(stream: av.stream.Stream) -> bool:
    return stream.type == "data" and "timecode" in stream.metadata


def frame_rate(stream: av.VideoStream) -> Fraction:
    rate = Fraction(stream.guessed_rate or stream.average_rate or 24)
    exact = exact_rate(rate)
    return exact if exact and exact.denominator == 1001 else rate


def first_timecode(
    container: InputContainer, stream: av.VideoStream, header: Header, rate: Fraction
) -> tuple[Timecode | None, list[str]]:
    """With any warning. FFmpeg gives the timecode track's first value, whatever its rate and edits."""
    tags = [stream.metadata, container.metadata, *(data.metadata for data in container.streams.data)]
    text = next((text for some in tags for key, text in some.items() if key.lower() == "timecode"), "")
    start, base = Timecode.parse(text), header.timecode_base
    if start and base and round(rate) % base == 0:
        start = replace(start, frames=start.frames * (round(rate) // base))
    if not (start and start.fits(rate)):
        return None, [f"The timecode {text} cannot occur at this frame rate, and is ignored"] * bool(text)
    start = start.shifted(int(header.timecode_trim * rate + _ROUNDING), rate)
    return start, [f"The timecode track has breaks; it is counted on from {start}"] * header.timecode_breaks
