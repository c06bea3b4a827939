"""A video file as a clip."""

import warnings
from bisect import bisect_left, bisect_right
from collections.abc import Generator, Iterable, Iterator
from contextlib import closing
from fractions import Fraction
from functools import partial
from pathlib import Path

import av
from av.container import InputContainer

from regamut.colour.spaces import Space
from regamut.errors import InputError, RegamutWarning
from regamut.files.atomic import check_readable
from regamut.media.clip import Clip, Loader
from regamut.media.formats import depth_of_bits
from regamut.media.orientation import orientation_of
from regamut.media.picture import Picture, set_timing
from regamut.media.sequences import select_frames
from regamut.media.timecode import HIGHEST_RATE_IN_BITS, Timecode, limits_of_bits
from regamut.media.video import frame_data, mxf, ycbcr
from regamut.media.video.clock import first_timecode, frame_rate, is_timecode
from regamut.media.video.decoding import decode_frames
from regamut.media.video.header import Header
from regamut.media.video.index import FrameIndex, damaged, open_video, read_header
from regamut.media.video.samples import Samples, refuse_unreadable
from regamut.media.video.statements import Statements, Tags
from regamut.options import ReadOptions, refuse

_FRAMES_WORTH_A_SEEK = 8
_LIKELY_PEAKS = (48, 10_000)  # cd/m²; a peak beyond these was written in the wrong unit


class VideoClip(Clip):
    rate: Fraction

    def __init__(self, path: Path, frames: str | None, options: ReadOptions) -> None:
        self.options = options
        self.name, self.kind, self.paths, self.format, self.notes = str(path), "video", [path], None, []
        self._warned: set[str] = set()
        self._same_space = False
        refuse("a video", layer=options.layer)
        check_readable(path)
        refuse_unreadable(path, Header(encrypted=mxf.is_encrypted(path)))
        with open_video(path) as (container, stream):
            refuse_unreadable(path, read_header(path, container, stream))
            self.index = FrameIndex.of(path)
            self.extent = range(len(self.index.times))
            self.numbers = select_frames(path, self.extent, frames)
            self._describe(container, stream, self._read_first_frame(container, stream))
        self._warn(*self.statements.coding_warnings)

    def path(self, number: int) -> Path:
        return self.paths[0]

    def timecode(self, number: int) -> str | None:
        return str(self._start.shifted(number, self.rate)) if self._start else None

    def check_frames(self, *, same_space: bool) -> None:
        """Only decoding would tell, so each frame is checked as it is read."""
        self._same_space = same_space

    def source_space(self, given: str | Space | None) -> tuple[Space, str]:
        self._warn(*self.statements.space_warnings * (given is None))
        return super().source_space(given)

    def losses(self, *, into_movie: bool) -> list[str]:
        lost = [f"the output leaves out {label}" for label in self._never_kept]
        return lost if into_movie else [*lost, *self._lost_in_pictures()]

    @property
    def hdr10_labels(self) -> list[str]:
        held = {"the HDR mastering display": self.mastering, "the HDR content light level": self.light_level}
        return [label for label, value in held.items() if value]

    @property
    def aperture_label(self) -> str:
        assert self.header.aperture
        width, height = self.header.aperture.size(self.width, self.height)
        return f"the clean aperture of {float(width):g}x{float(height):g}"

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

    def _read_first_frame(self, container: InputContainer, stream: av.VideoStream) -> av.VideoFrame:
        """And with it, all that the file states of its colour."""
        self.codec, outer = stream.codec_context.codec.canonical_name, Tags.of(stream.codec_context)
        self.field_order, self.is_lossy = stream.codec_context.field_order, stream.codec_context.codec.lossy
        Tags.forget(stream.codec_context)
        try:
            packet, frame = next((p, frame) for p in container.demux(stream) for frame in p.decode())
        except (av.FFmpegError, StopIteration) as error:
            raise damaged(self.paths[0], "its first frame cannot be decoded") from error
        self.header = read_header(self.paths[0], container, stream)
        refuse_unreadable(self.name, self.header, frame)
        samples = Samples.of(self.name, frame.format)
        if self.codec == "jpeg2000":
            has_matrix = bool(outer.matrix or self.options.source_matrix) and not self.header.says_rgb
            samples = samples.in_jpeg2000(bytes(packet), has_matrix=has_matrix)
        inner, size = Tags.of_frame(frame, self.codec), (frame.width, frame.height)
        self.statements = Statements(
            self.name, outer, inner, self.header.gamma, dict(container.metadata), samples, size, self.options
        )
        return frame

    def _describe(self, container: InputContainer, stream: av.VideoStream, frame: av.VideoFrame) -> None:
        assert stream.time_base
        self.width, self.height, self.layout = frame.width, frame.height, frame.format
        self.time_base, self.rate = Fraction(stream.time_base), frame_rate(stream)
        self.pixel_aspect = float(stream.sample_aspect_ratio or 1)
        self.has_alpha = ycbcr.has_alpha(frame.format)
        self.coding, self.stated = self.statements.coding, self.statements.stated
        self.depth = depth_of_bits(self.coding.bits)
        self.notes += self.statements.notes
        if not self.options.source_range and (share := ycbcr.share_beyond_legal(frame, self.coding)) > 0.02:
            self._warn(
                f"{share:.0%} of the first frame of {self.name} lies beyond legal range, and is clipped; "
                "if the file is full range, give --from-range full"
            )
        self.mastering, self.light_level = frame_data.mastering_display(frame), frame_data.light_level(frame)
        self.mastering_peak = self.mastering.peak if self.mastering else None
        if self.mastering_peak and not _LIKELY_PEAKS[0] <= self.mastering_peak <= _LIKELY_PEAKS[1]:
            self.notes.append(f"The mastering display's peak of {self.mastering_peak:g} nits is ignored")
            self.mastering_peak = None
        self._never_kept = frame_data.never_kept(frame, has_dolby_vision=bool(self.header.dolby_vision))
        self.display_matrix = frame_data.display_matrix(frame)
        self.orientation = orientation_of(self.display_matrix)
        self.field_order = frame_data.field_order(frame, self.field_order)
        others = (s for s in container.streams if s.index != stream.index and not is_timecode(s))
        self._other_streams = ["sound" if s.type == "audio" else f"other {s.type} stream" for s in others]
        self._start, doubt = first_timecode(container, stream, self.header, self.rate)
        self._warn(*(f"{self.name}: {line}" for line in doubt))

    def _lost_in_pictures(self) -> Iterator[str]:
        yield from (f"the output leaves out {label}" for label in self.hdr10_labels)
        yield from (f"picture files cannot hold the {kind} of {self.name}" for kind in self._other_streams)
        if self.header.aperture:
            yield f"the output leaves out {self.aperture_label}, and holds the whole frame"
        if self.field_order > frame_data.PROGRESSIVE:
            yield "the output leaves out the field order of the interlaced source"
        if self._start:
            yield from limits_of_bits(self.rate)

    def _warn(self, *lines: str) -> None:
        for line in lines:
            if line not in self._warned:
                self._warned.add(line)
                warnings.warn(line, RegamutWarning, stacklevel=2)

    def _key_frame_before(self, number: int) -> int:
        keys = self.index.key_times
        position = bisect_right(keys, self.index.times[number])
        return bisect_left(self.index.times, keys[position - 1]) if position else 0

    def _decode_from(self, number: int) -> Generator[tuple[int, av.VideoFrame], None, None]:
        """Frames from `number` or earlier. Some containers seek too far, and are decoded from the start."""
        if key := self._key_frame_before(number):
            with closing(decode_frames(self.paths[0], self.index, self.index.times[key])) as frames:
                if (first := next(frames, None)) and first[0] <= number:
                    yield first
                    yield from frames
                    return
        yield from decode_frames(self.paths[0], self.index, None)

    def _load(self, number: int, frame: av.VideoFrame | None) -> Picture:
        if frame is None or frame.is_corrupt:
            raise InputError(f"frame {number} of {self.name} is damaged; copy or render the file again")
        if (frame.width, frame.height, frame.format.name) != (self.width, self.height, self.layout.name):
            raise InputError(
                f"{self.name} changes its size or pixel format at frame {number}; split it there"
            )
        picture = Picture.of_pixels(ycbcr.to_rgb(frame, self._coding_of(number, frame)), self.depth)
        spec = picture.main.spec
        spec["PixelAspectRatio"], spec["Orientation"] = self.pixel_aspect, self.orientation
        fits = self._start and round(self.rate) <= HIGHEST_RATE_IN_BITS
        set_timing(spec, self.rate, Timecode.parse(self.timecode(number) or "") if fits else None)
        return picture

    def _coding_of(self, number: int, frame: av.VideoFrame) -> ycbcr.Coding:
        """Movies that were joined without a new encoding can change their tags at any frame."""
        if (tags := Tags.of_frame(frame, self.codec)) == self.statements.frames:
            return self.coding
        now = self.statements.at_frame(tags)
        if now.stated.space and self.stated.space and now.stated.space != self.stated.space:
            change = f"{self.name} changes from {self.stated.space} to {now.stated.space}"
            if self._same_space:
                raise InputError(f"{change} at frame {number}; split it there, or give --from")
            self._warn(f"{change} part way, and all is taken as one space")
        if self._same_space:
            self._warn(*now.space_warnings)
        if now.coding != self.coding:
            self._warn(f"{self.name} changes its matrix or range part way; each frame's own is taken")
        self._warn(*now.coding_warnings)
        return now.coding
