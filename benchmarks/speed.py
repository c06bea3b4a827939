"""`Mapper.apply` on UHD masters of the scenes, analysis included, as ratios to OpenColorIO's LUT.

The contestants take turns, and a frame's ratio is the median over the rounds.
"""

import argparse
import statistics
import time
import tracemalloc
from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

from masters import BT709, HDR, P3, SCENE, Scene, converted, scenes
from peers import CORES, CopyKernel, FfmpegPerceptual, OcioLut
from pictures import enlarged
from regamut import Mapper
from regamut.colour.spaces import parse_space
from regamut.pixels import Floats, Pixels, to_codes
from rival import Rival

SIZES = {"HD": (1920, 1080), "UHD": (3840, 2160), "8K": (7680, 4320)}
GRAIN = 0.002
HOPELESS = 0.05  # against a checkout this much slower, one scene says enough
LOG = "ACEScct"
Contestants = dict[str, Callable[[], object]]


class Job(NamedTuple):
    title: str
    master: Callable[[Scene], Floats]
    source: str
    target: str
    target_gamut: str | None = None

    def options(self, device: str | None) -> dict[str, Any]:
        return {
            "source": self.source,
            "target": self.target,
            "target_gamut": self.target_gamut,
            "device": device,
        }


def _in_log(scene: Scene) -> Floats:
    return parse_space(LOG).curve.encode(converted(scene.light, SCENE, LOG))


JOBS = {
    "reduction": Job("P3 to BT.709", lambda scene: scene.p3, P3, BT709),
    "extension": Job("BT.709 to P3", lambda scene: scene.bt709, BT709, P3),
    "pq-to-sdr": Job("PQ to SDR", lambda scene: scene.hdr, HDR, BT709),
    "pq-kept": Job("PQ kept to P3", lambda scene: scene.hdr, HDR, HDR, "p3-d65"),
    "log-kept": Job("ACEScct kept to P3", _in_log, LOG, LOG, "p3-d65"),
}


def race(contestants: Contestants, rounds: int) -> dict[str, list[float]]:
    seconds: dict[str, list[float]] = {name: [] for name in contestants}
    for _ in range(rounds + 1):
        for name, run in contestants.items():
            start = time.perf_counter()
            run()
            seconds[name].append(time.perf_counter() - start)
    return {name: times[1:] for name, times in seconds.items()}  # the first round warms up


def ratio_of(mine: Sequence[float], theirs: Sequence[float]) -> float:
    return statistics.median(a / b for a, b in zip(mine, theirs, strict=True))


def report(
    title: str, seconds: dict[str, list[float]], base: str, pixels: dict[str, int] | None = None
) -> None:
    print(f"\n{title:34}{'ms':>8}  ratio to {base}{', per pixel' if pixels else ''}")
    for name, times in seconds.items():
        ratio = ratio_of(times, seconds[base])
        ratio *= pixels[base] / pixels[name] if pixels else 1
        print(f"  {name:32}{1000 * statistics.median(times):8.1f}  {ratio:.2f}")


def applying(mapper: Mapper, frame: Pixels) -> Callable[[], object]:
    return partial(mapper.apply, frame, out=np.empty_like(frame))


def on_masters(job: Job, chosen: Sequence[Scene], args: argparse.Namespace, rival: Rival | None) -> None:
    mapper = Mapper(**job.options(args.device))
    lut, out = OcioLut(mapper), np.empty((*SIZES["UHD"][::-1], 4), np.float32)
    ratios, lut_times, to_rival = {}, [], {}
    for scene in chosen:
        frame = enlarged(job.master(scene), *SIZES["UHD"], GRAIN)
        contestants: Contestants = {
            "LUT": partial(lut, frame, out),
            "ours": partial(mapper.apply, frame, out=out),
        }
        if rival:
            rival.prepare(job.options(args.device), frame)
            contestants["rival"] = rival
        seconds = race(contestants, args.rounds)
        ratios[scene.name] = ratio_of(seconds["ours"], seconds["LUT"])
        lut_times += seconds["LUT"]
        if rival:
            to_rival[scene.name] = ratio_of(seconds["ours"], seconds["rival"])
        if args.each:
            print(
                f"  {scene.name:40}",
                *(f"{found[scene.name]:6.2f}" for found in (ratios, to_rival) if scene.name in found),
            )
        if rival and to_rival[scene.name] < HOPELESS:
            rival = None
    columns = "".join(_mean_and_worst(found) for found in (ratios, to_rival) if found)
    print(f"{job.title:20}{1000 * statistics.median(lut_times):7.1f}{columns}", flush=True)


def _mean_and_worst(ratios: dict[str, float]) -> str:
    worst = max(ratios, key=ratios.__getitem__)
    return f"{statistics.mean(ratios.values()):8.2f}{ratios[worst]:7.2f} {worst:28}"


def against_peers(scene: Scene, device: str | None, rounds: int) -> None:
    options, (width, height) = JOBS["reduction"].options(device), SIZES["UHD"]
    frame, mapper = enlarged(scene.p3, width, height, GRAIN), Mapper(**options)
    ffmpeg = FfmpegPerceptual(width, height, "smpte432")
    codes = ffmpeg.frame(to_codes(frame[..., :3], np.dtype(np.uint16)))
    contestants: Contestants = {
        "LUT": partial(OcioLut(mapper), frame, np.empty_like(frame)),
        "copy kernel": CopyKernel(mapper.device, frame),
        **{name: applying(Mapper(**options, method=name), frame) for name in ("clip", "vision", "zamir2020")},
        "FFmpeg perceptual, 16-bit RGB": partial(ffmpeg, codes),
    }
    report("Peers", race(contestants, rounds), "LUT")


def against_itself(scene: Scene, device: str | None, rounds: int) -> None:
    mapper = Mapper(**JOBS["reduction"].options(device))
    frames = {name: enlarged(scene.p3, *size, GRAIN) for name, size in SIZES.items()}
    seconds = race({name: applying(mapper, frame) for name, frame in frames.items()}, rounds)
    report("Sizes", seconds, "UHD", {name: frame.size for name, frame in frames.items()})

    formats = {
        name: applying(mapper, to_codes(frames["UHD"], np.dtype(name)))
        for name in ("float32", "float16", "uint16")
    }
    report("Formats", race(formats, rounds), "float32")

    tracemalloc.start()
    formats["float32"]()
    print(f"  Each call allocates {tracemalloc.get_traced_memory()[1] / frames['UHD'].nbytes:.1%} of a frame")
    tracemalloc.stop()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("jobs", nargs="*", metavar="JOB", help=f"of {', '.join(JOBS)} (default: all)")
    parser.add_argument("--device")
    parser.add_argument("--rounds", type=int, default=5)
    parser.add_argument("--every", type=int, default=1, metavar="N", help="take one scene in N")
    parser.add_argument("--each", action="store_true", help="print each scene's ratios")
    parser.add_argument("--against", type=Path, metavar="PYTHON", help="race the regamut of that interpreter")
    parser.add_argument("--all", action="store_true", help="other peers, sizes and types too, on one scene")
    args = parser.parse_args()
    if unknown := set(args.jobs) - set(JOBS):
        parser.error(f"no job is called {', '.join(unknown)}")
    chosen, rival = scenes()[:: args.every], Rival(args.against) if args.against else None
    print(f"{Mapper(P3, BT709, device=args.device).device}, {CORES} cores, {len(chosen)} scenes")
    heading = f"{'LUT, ms':>27}{'mean':>8}{'worst':>7} {'as ratios to the LUT':28}"
    print(heading + (f"{'mean':>8}{'worst':>7} as ratios to the other checkout" if rival else ""))
    for name in args.jobs or JOBS:
        on_masters(JOBS[name], chosen, args, rival)
    if args.all:
        print(f"\nP3 to BT.709, on {chosen[0].name}")
        for benchmark in (against_peers, against_itself):
            benchmark(chosen[0], args.device, 3 * args.rounds)


if __name__ == "__main__":
    main()
