"""Opening a video file, and finding when each of its frames is shown."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

import av
from av.container import InputContainer
from av.stream import Disposition

from regamut.errors import InputError
from regamut.files.atomic import check_readable
from regamut.limits import MAX_FRAMES, MAX_PICTURE_SIDE, check_picture_size
from regamut.media.video import matroska, mxf, quicktime
from regamut.media.video.header import Header

_SECONDS_OF_SLACK = 0.5


@contextmanager
def open_video(path: Path) -> Iterator[tuple[InputContainer, av.VideoStream]]:
    """The container, and the stream that is its picture."""
    check_readable(path)
    # An absolute path is never taken for a protocol, and what the file refers to stays on this machine.
    options = {"protocol_whitelist": "file", "max_pixels": str(MAX_PICTURE_SIDE**2)}
    try:
        container = av.open(str(path.absolute()), "r", options=options, metadata_errors="replace")
    except av.FFmpegError as error:
        # FFmpeg gives no cause of its own for a header that claims a vast picture.
        causes = f"cut short, damaged, too large or not a video ({error.strerror})"
        raise InputError(f"{path} is {causes}; copy or render it again") from error
    with container:
        streams = [s for s in container.streams.video if not s.disposition & Disposition.attached_pic]
        if not streams or streams[0].codec_context is None:
            raise InputError(f"{path} holds no video that FFmpeg can decode")
        check_picture_size(streams[0].width, streams[0].height, path)
        yield container, streams[0]


def read_header(path: Path, container: InputContainer, stream: av.VideoStream) -> Header:
    """Until a frame is decoded, the size of an MXF's stream includes padding, and so does its aperture."""
    if "mov" in container.format.name:
        return quicktime.read_header(path, stream.id)
    if "matroska" in container.format.name:
        return matroska.read_header(path)
    return mxf.read_header(path, stream.width, stream.height) if container.format.name == "mxf" else Header()


def damaged(path: Path, cause: object) -> InputError:
    return InputError(f"{path} is cut short, damaged or not a video ({cause}); copy or render it again")


@dataclass(frozen=True)
class FrameIndex:
    """Times are in the stream's time base, ascending."""

    times: list[int]
    key_times: list[int]  # empty when the file has no true times, so that frames can only be counted
    last_duration: int

    @classmethod
    def of(cls, path: Path) -> "FrameIndex":
        with open_video(path) as (container, stream):
            try:
                index = _from_table(path, container, stream) or _from_packets(path, container, stream)
            except av.FFmpegError as error:
                raise damaged(path, error.strerror) from error
        if not index.times:
            raise damaged(path, "it has no frames")
        return index


def _from_table(path: Path, container: InputContainer, stream: av.VideoStream) -> FrameIndex | None:
    """A QuickTime master lists its frames, so that a reel need not be read through to count them."""
    if "mov" not in container.format.name or not stream.codec_context.codec.intra_only or not stream.duration:
        return None
    entries = [entry for entry in stream.index_entries if not entry.is_discard]
    if not entries or len(entries) != stream.frames:
        return None
    if entries[-1].pos + entries[-1].size > path.stat().st_size:
        raise damaged(path, "its last frames are missing")
    times = [entry.timestamp for entry in entries]
    return FrameIndex(times, times, times[0] + stream.duration - times[-1])


def _from_packets(path: Path, container: InputContainer, stream: av.VideoStream) -> FrameIndex:
    shown: list[tuple[int | None, int]] = []
    key_times, end = [], 0.0
    for packet in container.demux():
        if packet.pts is not None and packet.time_base:
            end = max(end, float((packet.pts + (packet.duration or 0)) * packet.time_base))
        if packet.stream.index != stream.index or not packet.size:
            continue
        if len(shown) > MAX_FRAMES:
            raise InputError(f"{path} has more than {MAX_FRAMES:,} frames; split it into reels")
        if packet.is_keyframe and packet.pts is not None:
            key_times.append(packet.pts)
        if not packet.is_discard:
            shown.append((packet.pts, packet.duration or 0))
    _check_whole(path, container, stream, end)
    timed = sorted({time: duration for time, duration in shown if time is not None}.items())
    if timed and len(timed) == len(shown) and container.format.name != "avi":
        return FrameIndex([time for time, _ in timed], sorted(key_times), timed[-1][1])
    assert stream.time_base
    step = max(1, round(1 / ((stream.guessed_rate or 24) * stream.time_base)))
    return FrameIndex(list(range(0, len(shown) * step, step)), [], step)


def _check_whole(path: Path, container: InputContainer, stream: av.VideoStream, end: float) -> None:
    if "mov" in container.format.name and len(stream.index_entries):
        last = stream.index_entries[len(stream.index_entries) - 1]
        if last.pos + last.size > path.stat().st_size:
            raise damaged(path, "its last frames are missing")
    elif (promised := (container.duration or 0) / av.time_base) > end + _SECONDS_OF_SLACK:
        raise damaged(path, f"it ends at {end:.1f} s of {promised:.1f} s")
