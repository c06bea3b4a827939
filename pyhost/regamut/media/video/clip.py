"""A video file as a clip."""

import re
import struct
from bisect import bisect_left, bisect_right
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from fractions import Fraction
from functools import partial
from pathlib import Path

import av
from av.container import InputContainer
from av.sidedata.sidedata import Type as SideData

from regamut.errors import InputError
from regamut.media.clip import Clip, Loader
from regamut.media.formats import depth_of_bits
from regamut.media.orientation import orientation_of
from regamut.media.picture import Picture, set_timing
from regamut.media.sequences import select_frames
from regamut.media.tags import cicp
from regamut.media.tags.stamp import Stamp
from regamut.media.tags.stated import StatedSpace
from regamut.media.timecode import Timecode, exact_rate
from regamut.media.video import ycbcr
from regamut.media.video.index import FrameIndex, damaged, open_video
from regamut.options import ReadOptions

_FRAMES_WORTH_A_SEEK = 8
_SD_LINES = 576
_SIDE_DATA_LOST = {
    "MASTERING_DISPLAY_METADATA": "the HDR mastering display",
    "CONTENT_LIGHT_LEVEL": "the HDR content light level",
    "DYNAMIC_HDR_PLUS": "the HDR10+ metadata",
    "DOVI_METADATA": "the Dolby Vision metadata",
    "AMBIENT_VIEWING_ENVIRONMENT": "the ambient viewing environment",
    "ICC_PROFILE": "the ICC profile",
    "A53_CC": "the closed captions",
    "STEREO3D": "the stereo layout",
    "SPHERICAL": "the spherical projection",
}


class VideoClip(Clip):
    rate: Fraction

    def __init__(self, path: Path, frames: str | None, options: ReadOptions) -> None:
        self.options = options
        self.name, self.kind, self.paths, self.format, self.notes = str(path), "video", [path], None, []
        self.index = FrameIndex.of(path)
        self.extent = range(len(self.index.times))
        self.numbers = select_frames(path, self.extent, frames)
        with open_video(path) as (container, stream):
            try:
                self._describe(container, stream, next(container.decode(stream)))
            except (av.FFmpegError, StopIteration) as error:
                raise damaged(path, "its first frame cannot be decoded") from error

    def path(self, number: int) -> Path:
        return self.paths[0]

    def timecode(self, number: int) -> str | None:
        return str(self._start.shifted(number, self.rate)) if self._start else None

    def check_frames(self, *, same_space: bool) -> None:
        """Only decoding would tell, so each frame is checked as it is read."""

    def losses(self, *, into_movie: bool) -> list[str]:
        warnings = [f"the output leaves out {label}" for label in self._lost_side_data]
        if not into_movie:
            warnings += [
                f"picture files cannot hold the {kind} of {self.name}" for kind in self._other_streams
            ]
        return warnings

    def loaders(self, numbers: Iterable[int]) -> Iterator[tuple[int, Loader]]:
        decoded: Generator[tuple[int, av.VideoFrame], None, None] | None = None
        reached, frame = -1, None
        try:
            for number in numbers:
                if not 0 <= number < len(self.index.times):
                    raise InputError(f"{self.name} has no frame {number}")
                key = self._key_frame_before(number)
                if decoded is None or key > reached + _FRAMES_WORTH_A_SEEK:
                    decoded, reached = self._decode_from(number), -1
                while reached < number:
                    reached, frame = next(decoded, (len(self.index.times), None))
                yield number, partial(self._load, number, frame if reached == number else None)
        finally:
            if decoded:
                decoded.close()

    def _describe(self, container: InputContainer, stream: av.VideoStream, frame: av.VideoFrame) -> None:
        assert stream.time_base
        self.width, self.height, self.layout = frame.width, frame.height, frame.format
        self.codec, self.time_base = stream.codec_context.codec.canonical_name, Fraction(stream.time_base)
        self.field_order = stream.codec_context.field_order
        self.pixel_aspect = float(stream.sample_aspect_ratio or 1)
        self.rate = _frame_rate(stream)
        self.has_alpha = ycbcr.has_alpha(frame.format)
        self.coding = self._coding(frame)
        self.depth = depth_of_bits(self.coding.bits)
        side_data = {kind.name for kind in frame.side_data}
        self._lost_side_data = [label for name, label in _SIDE_DATA_LOST.items() if name in side_data]
        matrix = frame.side_data.get(SideData.DISPLAYMATRIX)
        self.display_matrix = struct.unpack("9i", bytes(matrix)) if matrix else None
        self.orientation = orientation_of(self.display_matrix)
        self.stated = _statement(frame, container)
        others = (s for s in container.streams if s.index != stream.index and not is_timecode(s))
        self._other_streams = ["sound" if s.type == "audio" else f"other {s.type} stream" for s in others]
        tags = [stream.metadata, container.metadata, *(data.metadata for data in container.streams.data)]
        start = next((text for some in tags for key, text in some.items() if key.lower() == "timecode"), "")
        self._start = Timecode.parse(start)
        if start and not (self._start and self._start.fits(self.rate)):
            self._start = None
            self.notes.append(f"The timecode {start} cannot occur at this frame rate, and is ignored")

    def _coding(self, frame: av.VideoFrame) -> ycbcr.Coding:
        bits, name = ycbcr.bits_of(frame.format), frame.format.name
        if bits > 16 or "f16" in name or re.match(r"bayer|xyz|ya\d|mono|gray\d+be", name):
            raise InputError(f"{self.name} holds {name} pixels; convert it to a picture sequence first")
        if ycbcr.is_rgb(frame.format):
            return ycbcr.Coding(ycbcr.RGB, frame.color_range != ycbcr.LIMITED_RANGE, bits)
        matrix, full_range = (
            frame.colorspace,
            frame.color_range == ycbcr.FULL_RANGE or name.startswith("yuvj"),
        )
        if matrix in (cicp.UNSPECIFIED, ycbcr.RGB):
            by_size = ycbcr.BT601 if frame.height <= _SD_LINES and frame.width < 1280 else ycbcr.BT709
            matrix = {1: ycbcr.BT709, 9: ycbcr.BT2020}.get(frame.color_primaries, by_size)
            self.notes.append(f"{self.name} states no YCbCr matrix; assumed {ycbcr.MATRICES[matrix][0]}")
        if matrix not in ycbcr.MATRICES:
            raise InputError(f"{self.name} uses the H.273 matrix {matrix}, which regamut does not decode")
        if not frame.color_range and not full_range:
            self.notes.append(f"{self.name} states no range; assumed limited (video) range")
        return ycbcr.Coding(matrix, full_range, bits)

    def _key_frame_before(self, number: int) -> int:
        keys = self.index.key_times
        position = bisect_right(keys, self.index.times[number])
        return bisect_left(self.index.times, keys[position - 1]) if position else 0

    def _decode_from(self, number: int) -> Generator[tuple[int, av.VideoFrame], None, None]:
        """Frames from `number` or earlier. Some containers seek too far, and are decoded from the start."""
        if key := self._key_frame_before(number):
            with closing(self._decode(self.index.times[key])) as frames:
                if (first := next(frames, None)) and first[0] <= number:
                    yield first
                    yield from frames
                    return
        yield from self._decode(None)

    def _decode(self, start_time: int | None) -> Generator[tuple[int, av.VideoFrame], None, None]:
        """Frames with their numbers. One that cannot be decoded is left out."""
        times = self.index.times
        with open_video(self.paths[0]) as (container, stream):
            stream.thread_type = "SLICE" if stream.codec_context.codec.intra_only else "AUTO"
            stream.codec_context.options["err_detect"] = "crccheck+explode"  # Else damage is painted over.
            if "422" in self.layout.name and not self.layout.name.startswith("yuvj"):
                stream.codec_context.options["chroma_sample_location"] = "left"  # ProRes does not say so.
            count = 0
            try:
                if start_time is not None:
                    container.seek(start_time, stream=stream)
                for packet in container.demux(stream):
                    try:
                        frames = packet.decode()
                    except av.FFmpegError:
                        if self.index.key_times:
                            continue
                        return  # Frames that are only counted would get wrong numbers from here on.
                    for frame in frames:
                        if not self.index.key_times:
                            yield count, frame
                            count += 1
                        elif frame.pts is not None and frame.pts >= times[0]:
                            yield bisect_left(times, frame.pts), frame
            except av.FFmpegError:
                return

    def _load(self, number: int, frame: av.VideoFrame | None) -> Picture:
        if frame is None or frame.is_corrupt:
            raise InputError(f"frame {number} of {self.name} is damaged; copy or render the file again")
        if (frame.width, frame.height, frame.format.name) != (self.width, self.height, self.layout.name):
            raise InputError(
                f"{self.name} changes its size or pixel format at frame {number}; split it there"
            )
        picture = Picture.of_pixels(ycbcr.to_rgb(frame, self.coding), self.depth)
        spec = picture.main.spec
        spec["PixelAspectRatio"], spec["Orientation"] = self.pixel_aspect, self.orientation
        set_timing(spec, self.rate, self._start.shifted(number, self.rate) if self._start else None)
        return picture


def is_timecode(stream: av.stream.Stream) -> bool:
    return stream.type == "data" and "timecode" in stream.metadata


def _frame_rate(stream: av.VideoStream) -> Fraction:
    rate = Fraction(stream.guessed_rate or stream.average_rate or 24)
    exact = exact_rate(rate)
    return exact if exact and exact.denominator == 1001 else rate


def _statement(frame: av.VideoFrame, container: InputContainer) -> StatedSpace:
    codes = frame.color_primaries, frame.color_trc
    if space := cicp.space_of_codes(*codes):
        return StatedSpace(space, "its video tags")
    stamps = (Stamp.parse(text) for text in container.metadata.values())
    if (
        (stamp := next(filter(None, stamps), None))
        and cicp.codes_of_space(stamp.space) == codes
        and stamp.space
    ):
        return StatedSpace(stamp.space, "the note that regamut left in it")
    primaries, transfer = ("unspecified" if code == cicp.UNSPECIFIED else code for code in codes)
    return StatedSpace(None, f"its tags say primaries {primaries} and transfer {transfer}")
