"""`Mapper.apply` on a frame, analysis included, beside a copy kernel, a LUT and FFmpeg.

The contestants take turns, and each ratio is the median over the rounds.
"""

import argparse
import statistics
import time
import tracemalloc
from collections.abc import Callable
from functools import partial

import numpy as np

from peers import CORES, CopyKernel, FfmpegPerceptual, OcioLut
from pictures import grainy_frame
from regamut import Mapper
from regamut.pixels import Pixels, to_codes

SIZES = {"HD": (1920, 1080), "UHD": (3840, 2160), "8K": (7680, 4320)}
DIRECTIONS = {"extension": ("rec709", "p3-d65"), "reduction": ("rec2020", "rec709")}
Contestants = dict[str, Callable[[], object]]


def race(contestants: Contestants, rounds: int) -> dict[str, list[float]]:
    seconds: dict[str, list[float]] = {name: [] for name in contestants}
    for _ in range(rounds + 1):
        for name, run in contestants.items():
            start = time.perf_counter()
            run()
            seconds[name].append(time.perf_counter() - start)
    return {name: times[1:] for name, times in seconds.items()}  # the first round warms up


def report(
    title: str, seconds: dict[str, list[float]], base: str, pixels: dict[str, int] | None = None
) -> None:
    print(f"\n{title:34}{'ms':>8}  ratio to {base}{', per pixel' if pixels else ''}")
    for name, times in seconds.items():
        ratio = statistics.median(mine / theirs for mine, theirs in zip(times, seconds[base], strict=True))
        ratio *= pixels[base] / pixels[name] if pixels else 1
        print(f"  {name:32}{1000 * statistics.median(times):8.1f}  {ratio:.2f}")


def applying(mapper: Mapper, frame: Pixels) -> Callable[[], object]:
    return partial(mapper.apply, frame, out=np.empty_like(frame))


def against_peers(direction: str, device: str | None, rounds: int) -> None:
    spaces, (width, height) = DIRECTIONS[direction], SIZES["UHD"]
    frame, mapper = grainy_frame(spaces[0], width, height), Mapper(*spaces, device=device)
    contestants: Contestants = {
        "LUT": partial(OcioLut(mapper), frame, np.empty_like(frame)),
        "copy kernel": CopyKernel(mapper.device, frame),
        "vision": applying(mapper, frame),
        "zamir2020": applying(Mapper(*spaces, method="zamir2020", device=device), frame),
    }
    if direction == "reduction":
        ffmpeg = FfmpegPerceptual(width, height)
        codes = ffmpeg.frame(to_codes(frame[..., :3], np.dtype(np.uint16)))
        contestants["FFmpeg perceptual, 16-bit RGB"] = partial(ffmpeg, codes)
    report(f"UHD float RGBA, {direction}", race(contestants, rounds), "LUT")


def against_itself(direction: str, device: str | None, rounds: int) -> None:
    spaces = DIRECTIONS[direction]
    mapper = Mapper(*spaces, device=device)
    frames = {name: grainy_frame(spaces[0], *size) for name, size in SIZES.items()}
    seconds = race({name: applying(mapper, frame) for name, frame in frames.items()}, rounds)
    report(f"Sizes, {direction}", seconds, "UHD", {name: frame.size for name, frame in frames.items()})

    frame = frames["UHD"]
    formats = {
        name: applying(mapper, to_codes(frame, np.dtype(name))) for name in ("float32", "float16", "uint16")
    }
    hdr = Mapper(f"{spaces[0]}:pq", f"{spaces[1]}:pq", device=device)
    report(f"Formats, {direction}", race({**formats, "float32, PQ": applying(hdr, frame)}, rounds), "float32")

    tracemalloc.start()
    formats["float32"]()
    print(f"  Each call allocates {tracemalloc.get_traced_memory()[1] / frame.nbytes:.1%} of a frame")
    tracemalloc.stop()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--device")
    parser.add_argument("--rounds", type=int, default=21)
    parser.add_argument("--all", action="store_true", help="other sizes and pixel types too")
    args = parser.parse_args()
    print(f"{Mapper(*DIRECTIONS['extension'], device=args.device).device}, {CORES} cores")
    for benchmark in (against_peers, against_itself)[: 1 + args.all]:
        for direction in DIRECTIONS:
            benchmark(direction, args.device, args.rounds)


if __name__ == "__main__":
    main()
