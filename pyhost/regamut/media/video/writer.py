"""Writing a movie that keeps its source's timing, timecode, rotation, sound and metadata."""

from bisect import bisect_left
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Any

import av
from av.container import InputContainer, OutputContainer
from av.filter import Graph

from regamut.colour.curves import Gamma
from regamut.colour.spaces import Space
from regamut.errors import JobError
from regamut.files.atomic import atomic_output
from regamut.media.clip import Clip
from regamut.media.orientation import matrix_of
from regamut.media.tags import cicp
from regamut.media.tags.hdr10 import MasteringDisplay
from regamut.media.tags.stamp import Stamp
from regamut.media.timecode import Timecode
from regamut.media.video import matroska, ycbcr
from regamut.media.video.amendments import Amendments
from regamut.media.video.clip import VideoClip
from regamut.media.video.clock import is_timecode
from regamut.media.video.codecs import Encoding
from regamut.media.video.frame_data import PROGRESSIVE, TOP_FIRST, filter_graph
from regamut.media.video.index import open_video
from regamut.media.video.losses import movie_losses
from regamut.media.video.side_streams import SideStreams, lasting_metadata
from regamut.media.video.statements import RANGE_TAG
from regamut.media.video.timing import Timing

_X265_DELAY = 2  # frames
_DNXHR_COLOUR_BYTE, _DNXHR_BT2020 = 0x2C, 1 << 1  # SMPTE ST 2019-1: the colour volume


@dataclass(frozen=True)
class MoviePlan:
    encoding: Encoding
    rate: Fraction  # for a clip that is not a video
    space: Space | None
    display: MasteringDisplay | None
    stamp: Stamp


@contextmanager
def write_movie(path: Path, clip: Clip, plan: MoviePlan, *, overwrite: bool) -> Iterator["Movie"]:
    """The file appears only if the block succeeds."""
    encoding, muxer = plan.encoding, plan.encoding.container.muxer
    amendments = Amendments(muxer, encoding.codec.encoder, clip.display_size, plan.display)
    options = {"movflags": "+write_colr+use_metadata_tags"} if muxer in ("mov", "mp4") else {}
    if muxer == "matroska" and amendments.rewrites_frames:
        options["write_crc32"] = "0"
    with atomic_output(path, overwrite=overwrite) as partial, ExitStack() as stack:
        try:
            output = av.open(str(partial.absolute()), "w", format=muxer, container_options=options)
            stack.callback(_abandon, output)
            source = stack.enter_context(open_video(clip.paths[0])) if isinstance(clip, VideoClip) else None
            movie = Movie(output, clip, source, plan, amendments)
            yield movie
            movie.finish()
            output.close()
            amendments.apply(partial)
        except av.FFmpegError as error:
            raise JobError(f"cannot write {path} as {encoding.codec.label}: {error.strerror}") from error


class Movie:
    def __init__(
        self,
        output: OutputContainer,
        clip: Clip,
        source: tuple[InputContainer, av.VideoStream] | None,
        plan: MoviePlan,
        amendments: Amendments,
    ) -> None:
        encoding, space = plan.encoding, plan.space
        self._output, self._clip, self._encoding, self._count = output, clip, encoding, 0
        self.amendments, self._field_marker = amendments, _FieldMarker(amendments)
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
        if space and transfer == cicp.UNSPECIFIED and isinstance(space.curve, Gamma):
            amendments.gamma = space.curve.exponent
        if source and isinstance(clip, VideoClip):
            amendments.aperture, amendments.field_order = clip.header.aperture, clip.field_order
            # MXF starts all its tracks together.
            start = None if amendments.muxer == "mxf" else Fraction(source[0].start_time or 0, av.time_base)
            self._timing = Timing.of_video(clip, start)
            self._stream = self._add_picture(clip.display_matrix)
            self._follow_video(clip, *source)
        else:
            self._timing = Timing.constant(plan.rate, len(clip.numbers))
            self._stream = self._add_picture(matrix_of(clip.orientation))
        self.warnings += movie_losses(clip, encoding, space, self._timing)
        self._set_timecode()
        self._leave_notes(plan.stamp)

    def write(self, frame: av.VideoFrame) -> None:
        """The next frame, from `ycbcr.from_rgb`."""
        for name, code in self._tags.items():
            setattr(frame, name, code)
        frame.pts, frame.time_base = self._timing.edges[self._count], self._timing.time_base
        self._count += 1
        self._mux(self._stream.encode(self._field_marker.mark(frame)))
        if self._sides:
            self._sides.copy_until(self._timing.seconds(self._count))

    def finish(self) -> None:
        self._mux(self._stream.encode(None))
        if self._sides:
            self._sides.finish()
            self.amendments.sound_delays = self._sides.delays

    def _add_picture(self, display_matrix: tuple[int, ...] | None) -> av.VideoStream:
        clip, codec, timing = self._clip, self._encoding.codec, self._timing
        options = codec.options | (
            {} if self._encoding.chroma == "444" else {"chroma_sample_location": "left"}
        )
        parameters = self.amendments.encoder_parameters
        if codec.encoder == "libx265" and len(clip.numbers) <= _X265_DELAY:
            parameters.append("bframes=0")  # Else its decoding times come from unset memory.
        if self._encoding.coding.fields and codec.encoder != "ffv1":
            options["flags"] = "+ildct"
        if parameters:
            key = f"{codec.encoder.removeprefix('lib')}-params"
            options[key] = ":".join(filter(None, [options.get(key), *parameters]))
        stream = self._output.add_stream(codec.encoder, timing.rate, options, time_base=timing.time_base)
        assert isinstance(stream, av.VideoStream)
        context = stream.codec_context
        context.width, context.height, context.pix_fmt = *clip.display_size, self._encoding.layout
        context.sample_aspect_ratio = Fraction(clip.pixel_aspect).limit_denominator(10_000)
        context.thread_type, context.field_order = "AUTO", self.amendments.field_order or PROGRESSIVE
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
        if chapters := source.chapters():
            whole = len(clip.numbers) == len(clip.index.times) and not self._timing.origin
            if whole and self._encoding.container.muxer != "mxf":
                self._output.set_chapters(chapters)
            else:
                self.warnings.append("the output leaves out the chapters")
        container, timing = self._encoding.container, self._timing
        end = None if clip.numbers[-1] == clip.extent[-1] else timing.seconds(-1)
        self._sides = SideStreams(
            source, picture, self._output, container, timing.origin, end, cut_start=clip.numbers[0] > 0
        )
        self.warnings += self._sides.warnings

    def _leave_notes(self, stamp: Stamp) -> None:
        encoding, notes = self._encoding, self._output.metadata
        notes["comment_regamut" if encoding.container.muxer == "mxf" else "regamut"] = str(stamp)
        if encoding.coding.full_range and not encoding.states_range:
            notes[RANGE_TAG] = "full"
        if encoding.container.muxer == "matroska":
            tags = self._stream.metadata
            titles = [tags.pop(key) for key in list(tags) if key.lower() == "title"]
            tags["title"] = "".join(titles[:1]) + matroska.ROOM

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


class _FieldMarker:
    """Encoders take the field order from each frame, where only a filter can set it."""

    def __init__(self, amendments: Amendments) -> None:
        self._amendments = amendments
        self._graph: Graph | None = None

    def mark(self, frame: av.VideoFrame) -> av.VideoFrame:
        if (order := self._amendments.field_order) <= PROGRESSIVE:
            return frame
        self._graph = self._graph or filter_graph(frame, "setfield", "tff" if order in TOP_FIRST else "bff")
        self._graph.vpush(frame)
        return self._graph.vpull()


def _abandon(output: OutputContainer) -> None:
    with suppress(av.FFmpegError):
        output.close()
