"""Repeats Table 2 of the SMPTE 2017 paper on the Kodak pictures, and times the papers' other methods."""

import argparse
import os
import sys
import time
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

from regamut import Mapper
from regamut.colour.curves import Srgb
from regamut.colour.gamuts import GAMUTS
from regamut.media.opening import open_clip
from regamut.methods.registry import METHODS
from regamut.metrics.image_difference import cid
from regamut.pixels import Floats, to_signal

# Mean CID over the 24 Kodak pictures and 7 others. `clip` is the paper's POSTCLIP.
PAPER = {"lclip": 0.0225, "clip": 0.0336, "hpminde": 0.0491, "bbc": 0.0243, "zamir2017": 0.0165}
WIDTH, HEIGHT = 1080, 656  # the frame that the TIP and SMPTE 2016 papers time
LIMIT = 30.0  # seconds
# Gamuts this far apart give the searches and iterations the most to do.
HARD_CASES = {"extend": ("toy", "rec2020"), "reduce": ("rec2020", "toy")}
CHOICES = {
    ("zamir2017", "reduce"): [{"reduction": "one-shot"}],
    ("zamir2016", "extend"): [{"sampling": "histogram"}],
    ("farup2007", "reduce"): [{"scheme": "simple"}, {"lightness": "sequential"}, {"lightness": "compressed"}],
}


def read(path: Path) -> Floats:
    return to_signal(next(open_clip(path).read()).pixels[..., :3])


def print_table(paths: list[Path], methods: list[str]) -> None:
    mappers = [Mapper("srgb", "toy:linear", method=name, device="reference") for name in methods]

    def errors(path: Path) -> list[float]:
        codes = read(path)
        original = Srgb().decode(codes) @ GAMUTS["srgb"].to_xyz.T
        return [cid(original, mapper.apply(codes) @ GAMUTS["toy"].to_xyz.T) for mapper in mappers]

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        table = np.array(list(pool.map(errors, paths)))
    means, wins = table.mean(axis=0), np.bincount(table.argmin(axis=1), minlength=len(methods))
    print(f"Mean CID of {len(paths)} pictures, sRGB to toy, in the substitute for LAB2000HL; lower is better")
    print(f"{'method':12}{'ours':>8}{'paper':>8}{'× clip':>8}{'best on':>9}")
    for index in means.argsort():
        name, to_clip = methods[index], means[index] / means[methods.index("clip")]
        paper = f"{PAPER[name]:.4f}" if name in PAPER else "-"
        print(f"{name:12}{means[index]:8.4f}{paper:>8}{to_clip:8.2f}{wins[index]:9}")


def variants() -> Iterator[tuple[str, dict[str, Any]]]:
    """Each of the other methods in each direction, as it comes and with the choices that change its work."""
    for name, method in METHODS.items():
        for direction, model in method.models.items():
            if model.startswith("papers."):
                for controls in [{}, *CHOICES.get((name, direction), [])]:
                    yield direction, {"method": name, **controls}


def print_times(path: Path) -> bool:
    codes = read(path)
    frame = np.pad(codes, ((0, HEIGHT), (0, WIDTH), (0, 0)), mode="symmetric")[:HEIGHT, :WIDTH]

    def seconds(direction: str, options: dict[str, Any]) -> tuple[float, float]:
        processor, wall = time.process_time(), time.perf_counter()
        Mapper(*HARD_CASES[direction], device="reference", **options).apply(frame)
        return time.process_time() - processor, time.perf_counter() - wall

    clip, times = seconds("reduce", {"method": "clip"})[0], []
    print(f"A {WIDTH}x{HEIGHT} frame between toy and BT.2020, on NumPy")
    print(f"{'':52}{'CPU s':>7}{'wall s':>8}{'× clip':>8}")
    for direction, options in variants():
        processor, wall = seconds(direction, options)
        times.append(processor)
        name = " ".join(
            [direction, *(f"--{key.replace('_', '-')} {value}" for key, value in options.items())]
        )
        print(f"{name:52}{processor:7.1f}{wall:8.1f}{processor / clip:8.1f}", flush=True)
    print(f"The slowest takes {max(times) / LIMIT:.2f} of the {LIMIT:g} s allowed")
    return max(times) <= LIMIT


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("table", "times"))
    parser.add_argument("--pictures", type=int, default=24, help="use only the first so many")
    reducers = [name for name, method in METHODS.items() if method.supports("reduce") and name not in PAPER]
    parser.add_argument("--also", nargs="+", default=[], choices=reducers, help="further methods to score")
    args = parser.parse_args()
    paths = sorted(Path(os.environ.get("REGAMUT_TEST_DATA", ""), "kodak").glob("kodim*.png"))
    if len(paths) != 24:
        parser.error("set REGAMUT_TEST_DATA to a folder that holds kodak/kodim01.png to kodim24.png")
    if args.only != "times":
        print_table(paths[: max(1, args.pictures)], [*PAPER, *args.also])
    return 0 if args.only == "table" or print_times(paths[22]) else 1


if __name__ == "__main__":
    sys.exit(main())
