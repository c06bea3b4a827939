"""The sound, subtitles and attachments that go from a source video into the new one."""

import io
import re
from collections.abc import Iterator
from fractions import Fraction
from typing import Any

import av
from av.container import InputContainer, OutputContainer
from av.stream import Stream

from regamut.media.video.clock import is_timecode
from regamut.media.video.codecs import Container
from regamut.media.video.sound import RecodedSound
from regamut.media.video.statements import RANGE_TAG

_MXF_SAMPLE_RATE = 48000
_AAC_BITS_A_CHANNEL = 128_000


class SideStreams:
    """Adds its streams to `output`, then follows the picture through `copy_until`.

    The source's time `origin` becomes zero. With `cut_start`, what ends before that is left out, and so is
    what starts after `end`.
    """

    def __init__(
        self,
        source: InputContainer,
        picture: Stream,
        output: OutputContainer,
        container: Container,
        origin: Fraction,
        end: Fraction | None,
        *,
        cut_start: bool,
    ) -> None:
        self._output, self._container, self._origin, self._cut_start = output, container, origin, cut_start
        self._copied: dict[int, Stream] = {}
        self._converted: dict[int, RecodedSound] = {}
        self._end = end
        # Only an edit list can hide sound before time zero, which a QuickTime source may have too.
        self._cuts_samples = container.muxer == "mxf" or (
            container.muxer == "matroska" and (cut_start or "mov" in source.format.name)
        )
        self.delays: dict[int, Fraction] = {}  # for Matroska's header, by output stream
        self.warnings: list[str] = []
        for stream in source.streams:
            if stream.index != picture.index and not is_timecode(stream):
                self._add(stream)
        wanted = [stream for stream in source.streams if stream.index in {*self._copied, *self._converted}]
        for stream in source.streams:
            if stream not in wanted:
                stream.discard = av.stream.Discard.all
        self._packets: Iterator[av.Packet[Any]] = source.demux(*wanted) if wanted else iter(())
        self._waiting = next(self._packets, None)

    def copy_until(self, seconds: Fraction) -> None:
        while self._waiting is not None and self._start(self._waiting) < seconds:
            self._send(self._waiting)
            self._waiting = next(self._packets, None)

    def finish(self) -> None:
        end = self._end
        while self._waiting is not None:
            start = self._start(self._waiting)
            if end is None or start < end:
                self._send(self._waiting)
            elif start > end + 30:  # Streams are interleaved far more closely than this.
                break
            self._waiting = next(self._packets, None)
        for sound in self._converted.values():
            self._output.mux(sound.stream.encode(None))

    def _add(self, stream: Stream) -> None:
        codec = stream.codec_context.codec.canonical_name if stream.codec_context else ""
        allowed = stream.type in ("subtitle", "attachment") or (
            stream.type == "audio" and codec and re.fullmatch(self._container.sound, codec)
        )
        added: Stream
        copies = allowed and self._muxer_takes(stream)
        if copies and self._cuts_samples and isinstance(stream, av.AudioStream) and codec.startswith("pcm"):
            added = self._add_encoder(stream, codec)
        elif copies:
            added = self._output.add_stream_from_template(stream)
            if stream.type != "attachment":
                self._copied[stream.index] = added
        elif isinstance(stream, av.AudioStream) and codec:
            added = self._add_encoder(stream, self._container.sound_fallback)
            self.warnings.append(
                f"this container cannot hold the {codec} sound of stream {stream.index} as it is, "
                f"so it is converted to {self._container.sound_fallback} at {added.rate} Hz"
            )
        else:
            label = f"{codec} {stream.type}".strip()
            self.warnings.append(f"the output leaves out stream {stream.index} ({label})")
            return
        added.metadata.update(lasting_metadata(stream.metadata))
        added.disposition = stream.disposition

    def _muxer_takes(self, stream: Stream) -> bool:
        if self._container.muxer == "mxf":  # It writes no header without a picture, so it cannot be asked.
            return isinstance(stream, av.AudioStream) and stream.rate == _MXF_SAMPLE_RATE
        try:
            with av.open(io.BytesIO(), "w", format=self._container.muxer) as trial:
                trial.add_stream_from_template(stream)
                trial.start_encoding()
        except (av.FFmpegError, ValueError):
            return False
        return stream.type != "attachment" or self._container.muxer == "matroska"

    def _add_encoder(self, source: av.AudioStream, codec: str) -> av.AudioStream:
        is_mxf = self._container.muxer == "mxf"
        rate = _MXF_SAMPLE_RATE if is_mxf else source.rate
        stream = self._output.add_stream(codec, rate, layout=source.layout)
        assert isinstance(stream, av.AudioStream)
        if codec == "aac":
            stream.bit_rate = _AAC_BITS_A_CHANNEL * source.channels
        self._converted[source.index] = RecodedSound(stream, self._origin, gapless=is_mxf)
        return stream

    def _start(self, packet: "av.Packet[Any]") -> Fraction:
        time = packet.dts if packet.pts is None else packet.pts
        return Fraction(0) if time is None or not packet.time_base else time * packet.time_base - self._origin

    def _send(self, packet: "av.Packet[Any]") -> None:
        index, tick = packet.stream.index, packet.stream.time_base
        assert tick
        # Compressed sound needs the packet before to decode the first one that is heard.
        lead = 1 if packet.stream.type != "audio" or packet.stream.codec_context.name.startswith("pcm") else 2
        if (
            (self._cut_start or self._cuts_samples)
            and packet.size
            and self._start(packet) + lead * (packet.duration or 1) * tick <= 0
        ):
            return
        if index in self._converted:
            for frame in packet.decode():
                self._output.mux(self._converted[index].encode(frame, self._end))
        elif packet.size:
            shift = round((self._origin - self._delay(packet)) / tick)
            packet.pts = None if packet.pts is None else packet.pts - shift
            packet.dts = None if packet.dts is None else packet.dts - shift
            packet.stream = self._copied[index]
            self._output.mux(packet)

    def _delay(self, packet: "av.Packet[Any]") -> Fraction:
        """Matroska has no times below zero. Without a stated delay, FFmpeg would start the picture late."""
        if not self._cuts_samples or packet.stream.type != "audio":
            return Fraction(0)
        track = self._copied[packet.stream.index].index
        return self.delays.setdefault(track, max(-self._start(packet), Fraction(0)))


def lasting_metadata(metadata: dict[str, str]) -> dict[str, str]:
    """Without what describes the old file's coding, and without the timecode, which may have moved."""
    stale = r"encoder|vendor_id|.*_brands?|minor_version|timecode|duration|bps|number_of_.*|_statistics.*"
    return {
        key: text
        for key, text in metadata.items()
        if not re.fullmatch(f"({stale}|{RANGE_TAG})(-eng)?", key, re.IGNORECASE)
    }
