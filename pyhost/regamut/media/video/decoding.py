"""Decoding a video's frames, each with its number."""

from bisect import bisect_left
from collections.abc import Generator
from pathlib import Path

import av

from regamut.media.video.index import FrameIndex, open_video
from regamut.media.video.statements import Tags


def decode_frames(
    path: Path, index: FrameIndex, start_time: int | None
) -> Generator[tuple[int, av.VideoFrame], None, None]:
    """A frame that cannot be decoded is left out."""
    with open_video(path) as (container, stream):
        _prepare(stream.codec_context)
        count = 0
        try:
            if start_time is not None:
                container.seek(start_time, stream=stream)
            for packet in container.demux(stream):
                try:
                    frames = packet.decode()
                except av.FFmpegError:
                    if index.key_times:
                        continue
                    return  # Frames that are only counted would get wrong numbers from here on.
                for frame in frames:
                    if not index.key_times:
                        yield count, frame
                        count += 1
                    elif frame.pts is not None and frame.pts >= index.times[0]:
                        yield bisect_left(index.times, frame.pts), frame
        except av.FFmpegError:
            return


def _prepare(decoder: av.VideoCodecContext) -> None:
    Tags.forget(decoder)
    decoder.thread_type = "SLICE" if decoder.codec.intra_only else "AUTO"
    decoder.options["err_detect"] = "crccheck+explode"  # Else damage is painted over.
    if "422" in (layout := decoder.pix_fmt or "") and not layout.startswith("yuvj"):
        decoder.options["chroma_sample_location"] = "left"  # ProRes does not say so.
