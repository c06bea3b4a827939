"""The ProRes part of render.py: whole commands beside FFmpeg's, and the two encoders' error and speed."""

import shutil
import statistics
import subprocess
import sys
import time
from fractions import Fraction
from pathlib import Path

import av
import numpy as np

from regamut.bands import core_count
from regamut.media.video import ycbcr
from regamut.media.video.codecs import CODECS
from regamut.pixels import Pixels, to_codes

NAMES = ("prores", "prores-fast")
LAYOUT, CODING = "yuv422p10le", ycbcr.Coding(ycbcr.BT2020, False, 10)
LUT = Path(__file__).parents[1] / "luts" / "rec2020_to_rec709.cube"
RATE = 24


def frame_of(picture: Pixels) -> av.VideoFrame:
    frame = ycbcr.from_rgb(to_codes(picture, np.dtype(np.uint16)), LAYOUT, CODING)
    frame.color_primaries, frame.color_trc, frame.colorspace, frame.color_range = 9, 1, 9, 1
    return frame


def write_source(path: Path, picture: Pixels, count: int) -> Path:
    """One frame, encoded once and repeated."""
    frame, codec = frame_of(picture), CODECS["prores"]
    with av.open(str(path), "w") as output:
        stream = output.add_stream(codec.encoder, RATE, dict(codec.options))
        assert isinstance(stream, av.VideoStream)
        stream.width, stream.height, stream.pix_fmt = frame.width, frame.height, LAYOUT
        (encoded,) = [*stream.encode(frame), *stream.encode(None)]
        for number in range(count):
            packet = av.Packet(bytes(encoded))
            packet.stream, packet.time_base, packet.is_keyframe = stream, Fraction(1, RATE), True
            packet.pts, packet.dts, packet.duration = number, number, 1
            output.mux(packet)
    return path


def commands(ffmpeg: str, source: Path, name: str) -> tuple[list[str], list[str]]:
    """Ours and FFmpeg's, with the same encoder and profile. They run in the LUT's folder."""
    codec, output = CODECS[name], str(source.with_name("out.mov"))
    ours = [sys.executable, "-m", "regamut", "map", str(source), output, "--to", "rec709", "--overwrite"]
    filters = f"lut3d={LUT.name},scale=out_color_matrix=bt709,format={LAYOUT}"
    theirs = [ffmpeg, "-nostdin", "-y", "-i", str(source), "-vf", filters, "-c:v", codec.encoder]
    return [*ours, "--codec", name], [*theirs, "-profile:v", codec.options["profile"], output]


def seconds(command: list[str]) -> float:
    start = time.perf_counter()
    subprocess.run(command, cwd=LUT.parent, capture_output=True, check=True)
    return time.perf_counter() - start


def compare_times(folder: Path, picture: Pixels, count: int, rounds: int) -> None:
    if not (ffmpeg := shutil.which("ffmpeg")):
        print("ProRes is not timed: it needs ffmpeg on PATH")
        return
    short, long = (write_source(folder.absolute() / f"{n}.mov", picture, n) for n in (core_count(), count))
    print(f"{count} HD ProRes 422 HQ frames, rec2020 to rec709, on {core_count()} cores; rounds: {rounds}")
    seconds(commands(ffmpeg, short, NAMES[0])[0])  # builds the kernels
    for name in NAMES:
        starts = [seconds(command) for command in commands(ffmpeg, short, name)]
        times = [[seconds(command) for command in commands(ffmpeg, long, name)] for _ in range(rounds)]
        ours, theirs = map(statistics.median, zip(*times, strict=True))
        print(
            f"  {name:12}{ours:6.2f} s, lut3d {theirs:5.2f} s: {ours / theirs:.2f} times; "
            f"{(ours - starts[0]) / (theirs - starts[1]):.2f} times beyond the first {core_count()} frames"
        )


def compare_encoders(pictures: dict[str, Pixels]) -> None:
    print("One grainy HD frame on one core: processor time, size, and RMS and worst error in 10-bit codes")
    for label, picture in pictures.items():
        frame = frame_of(picture)
        for name in NAMES:
            encoder = av.CodecContext.create(CODECS[name].encoder, "w")
            decoder = av.CodecContext.create("prores", "r")
            assert isinstance(encoder, av.VideoCodecContext)
            encoder.width, encoder.height, encoder.pix_fmt = frame.width, frame.height, LAYOUT
            encoder.time_base, encoder.options = Fraction(1, RATE), dict(CODECS[name].options)
            encoder.thread_count = decoder.thread_count = 1
            start = time.process_time()
            (packet,) = encoder.encode(frame)
            elapsed = time.process_time() - start
            error = codes_of(decoder.decode(packet)[0]) - codes_of(frame)
            print(
                f"  {label:24}{name:12}{elapsed * 1000:5.0f} ms {packet.size / 1e6:5.2f} MB "
                f"{np.sqrt(np.mean(error**2)):5.2f} {np.abs(error).max():3.0f}"
            )


def codes_of(frame: av.VideoFrame) -> Pixels:
    rows = ((np.frombuffer(bytes(plane), "<u2").reshape(plane.height, -1), plane) for plane in frame.planes)
    return np.hstack([codes[:, : plane.width] for codes, plane in rows]).astype(np.float32)
