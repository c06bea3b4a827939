"""Writing a movie that keeps its source's timing, timecode, rotation, sound and metadata."""

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from fractions import Fraction
from pathlib import Path
from typing import Any

import av
from av.container import InputContainer, OutputContainer

from regamut.colour.spaces import Space
from regamut.errors import JobError
from regamut.files.atomic import atomic_output
from regamut.media.clip import Clip
from regamut.media.orientation import matrix_of
from regamut.media.tags import cicp
from regamut.media.tags.stamp import Stamp
from regamut.media.timecode import Timecode
from regamut.media.video import ycbcr
from regamut.media.video.clip import VideoClip, is_timecode
from regamut.media.video.codecs import Encoding
from regamut.media.video.index import open_video
from regamut.media.video.side_streams import SideStreams, lasting_metadata
from regamut.media.video.timing import Timing

_PROGRESSIVE = 1
_X265_DELAY = 2  # frames
_DNXHR_COLOUR_BYTE, _DNXHR_BT2020 = 0x2C, 1 << 1  # SMPTE ST 2019-1: the colour volume


@contextmanager
def write_movie(
    path: Path, clip: Clip, encoding: Encoding, rate: Fraction, space: Space | None, stamp: Stamp
) -> Iterator["Movie"]:
    """The file appears only if the block succeeds. `rate` is for a clip that is not a video."""
    muxer = encoding.container.muxer
    options = {"movflags": "+write_colr+use_metadata_tags"} if muxer in ("mov", "mp4") else {}
    with atomic_output(path) as partial, ExitStack() as stack:
        try:
            output = av.open(str(partial.absolute()), "w", format=muxer, container_options=options)
            stack.callback(_abandon, output)
            source = stack.enter_context(open_video(clip.paths[0])) if isinstance(clip, VideoClip) else None
            movie = Movie(output, clip, source, encoding, rate, space)
            output.metadata["comment_regamut" if muxer == "mxf" else "regamut"] = str(stamp)
            yield movie
            movie.finish()
            output.close()
        except av.FFmpegError as error:
            raise JobError(f"cannot write {path} as {encoding.codec.label}: {error.strerror}") from error


class Movie:
    def __init__(
        self,
        output: OutputContainer,
        clip: Clip,
        source: tuple[InputContainer, av.VideoStream] | None,
        encoding: Encoding,
        rate: Fraction,
        space: Space | None,
    ) -> None:
        self._output, self._clip, self._encoding, self._count = output, clip, encoding, 0
        self._sides: SideStreams | None = None
        self.warnings: list[str] = []
        levels = ycbcr.FULL_RANGE if encoding.coding.full_range else ycbcr.LIMITED_RANGE
        primaries, transfer = cicp.codes_of_space(space)
        # The container takes its tags from the encoder's settings, and ProRes takes its own from each frame.
        self._tags = {
            "color_primaries": primaries,
            "color_trc": transfer,
            "colorspace": encoding.coding.matrix,
            "color_range": levels,
        }
        if space and cicp.UNSPECIFIED in (primaries, transfer):
            part = "primaries" if primaries == cicp.UNSPECIFIED else "curve"
            self.warnings.append(
                f"video tags have no code for the {part} of {space}; players will have to be told"
            )
        if source and isinstance(clip, VideoClip):
            self._timing = Timing.of_video(clip, Fraction(source[0].start_time or 0, av.time_base))
            self._stream = self._add_picture(clip.display_matrix)
            self._follow_video(clip, *source)
        else:
            self._timing = Timing.constant(rate, len(clip.numbers))
            self._stream = self._add_picture(matrix_of(clip.orientation))
        self.warnings += self._container_losses()
        self._set_timecode()

    def write(self, frame: av.VideoFrame) -> None:
        """The next frame, from `ycbcr.from_rgb`."""
        for name, code in self._tags.items():
            setattr(frame, name, code)
        frame.pts, frame.time_base = self._timing.edges[self._count], self._timing.time_base
        self._count += 1
        self._mux(self._stream.encode(frame))
        if self._sides:
            self._sides.copy_until(self._timing.seconds(self._count))

    def finish(self) -> None:
        self._mux(self._stream.encode(None))
        if self._sides and isinstance(self._clip, VideoClip):
            to_the_end = self._clip.numbers[-1] == len(self._clip.index.times) - 1
            self._sides.finish(None if to_the_end else self._timing.seconds(-1))

    def _add_picture(self, display_matrix: tuple[int, ...] | None) -> av.VideoStream:
        clip, codec, timing = self._clip, self._encoding.codec, self._timing
        options = codec.options | (
            {} if self._encoding.chroma == "444" else {"chroma_sample_location": "left"}
        )
        if codec.encoder == "libx265" and len(clip.numbers) <= _X265_DELAY:
            options["x265-params"] += ":bframes=0"  # Else its decoding times come from unset memory.
        stream = self._output.add_stream(codec.encoder, timing.rate, options, time_base=timing.time_base)
        assert isinstance(stream, av.VideoStream)
        context = stream.codec_context
        context.width, context.height, context.pix_fmt = *clip.display_size, self._encoding.layout
        context.sample_aspect_ratio = Fraction(clip.pixel_aspect).limit_denominator(10_000)
        context.thread_type, context.field_order = "AUTO", _PROGRESSIVE
        if codec.encoder == "libx265" and self._encoding.container.muxer != "matroska":
            context.codec_tag = "hvc1"  # Apple's players refuse the default, hev1.
        for name, code in self._tags.items():
            setattr(context, name, code)
        stream.set_display_matrix(display_matrix)
        return stream

    def _follow_video(self, clip: VideoClip, source: InputContainer, picture: av.VideoStream) -> None:
        self._output.metadata.update(lasting_metadata(source.metadata))
        self._stream.metadata.update(lasting_metadata(picture.metadata))
        for track in filter(is_timecode, source.streams):
            self._stream.metadata.update(
                {key: text for key, text in track.metadata.items() if key == "reel_name"}
            )
        if clip.field_order > _PROGRESSIVE:
            self._stream.codec_context.field_order = clip.field_order
            self.warnings.append("the source is interlaced: its fields are mapped and coded as whole frames")
        if chapters := source.chapters():
            whole = len(clip.numbers) == len(clip.index.times) and not self._timing.origin
            if whole and self._encoding.container.muxer != "mxf":
                self._output.set_chapters(chapters)
            else:
                self.warnings.append("the output leaves out the chapters")
        container, origin = self._encoding.container, self._timing.origin
        self._sides = SideStreams(
            source, picture, self._output, container, origin, cut_start=clip.numbers[0] > 0
        )
        self.warnings += self._sides.warnings

    def _container_losses(self) -> Iterator[str]:
        muxer, aspect = self._encoding.container.muxer, self._clip.pixel_aspect
        # PyAV cannot tell Matroska or MXF the aspect, so there only H.264 and HEVC carry it.
        if aspect != 1 and muxer in ("matroska", "mxf") and self._encoding.codec.chroma != "420":
            yield f"the output leaves out the pixel aspect of {aspect:.4g}; a .mov would keep it"
        if muxer == "mxf" and self._clip.orientation != 1:
            yield "the output leaves out the rotation, which MXF cannot hold"
        if muxer == "mxf" and not self._timing.is_constant:
            yield "MXF has a constant frame rate, so the frames lose their uneven timing"

    def _set_timecode(self) -> None:
        numbers, rate = self._clip.numbers, self._timing.rate
        if not (start := Timecode.parse(self._clip.timecode(numbers[0]) or "")):
            return
        if not start.fits(rate):
            self.warnings.append(
                f"the timecode {start} cannot occur at {float(rate):g} frames a second; give --rate"
            )
            return
        owner = self._stream if self._encoding.container.muxer in ("mov", "mp4") else self._output
        owner.metadata["timecode"] = str(start)
        if (last := self._clip.timecode(numbers[-1])) != str(start.shifted(len(numbers) - 1, rate)):
            self.warnings.append(f"the timecode counts on from {start}, although the last frame says {last}")

    def _mux(self, packets: "list[av.Packet[Any]]") -> None:
        edges = self._timing.edges
        for packet in packets:
            place = min(bisect_left(edges, packet.pts or 0), len(edges) - 2)
            packet.duration = edges[place + 1] - edges[place]
            if self._encoding.codec.encoder == "dnxhd" and self._encoding.coding.matrix == ycbcr.BT2020:
                # FFmpeg's encoder marks every frame as BT.709, and its decoder believes that.
                memoryview(packet)[_DNXHR_COLOUR_BYTE] |= _DNXHR_BT2020
            self._output.mux(packet)


def _abandon(output: OutputContainer) -> None:
    with suppress(av.FFmpegError):
        output.close()
