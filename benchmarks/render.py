"""A render's time beside OpenImageIO's copy of DPX frames and FFmpeg's lut3d on ProRes, and its peak memory.

./run bench render [--only dpx|prores|encoders|memory] [--frames N] [--rounds N] [--long 1000] [--folder DIR]
"""

import argparse
import multiprocessing
import os
import resource
import shutil
import statistics
import sys
import tempfile
import time
import warnings
from collections.abc import Callable
from concurrent.futures import Executor, ProcessPoolExecutor, ThreadPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
import OpenImageIO as oiio

import prores
import regamut
from regamut.pixels import Pixels

HD, UHD = (1920, 1080), (3840, 2160)
ENCODED_PICTURES = ("red_xmas", "blue_bar", "face_stripes", "bluescreen_face_chart")
SPAWN = multiprocessing.get_context("spawn")


def require_test_data() -> None:
    if "REGAMUT_TEST_DATA" not in os.environ:
        sys.exit("set REGAMUT_TEST_DATA to the folder of test pictures")


def grainy_picture(size: tuple[int, int], channels: int, name: str = "red_xmas") -> Pixels:
    source = Path(os.environ["REGAMUT_TEST_DATA"], "wide", f"{name}.png")
    picture = oiio.ImageBufAlgo.resize(oiio.ImageBuf(str(source)), roi=oiio.ROI(0, size[0], 0, size[1]))
    pixels = np.ones((size[1], size[0], channels), np.float32)
    grain = np.random.default_rng(0).normal(0, 0.004, (size[1], size[0], 3))
    pixels[..., :3] = np.clip(picture.get_pixels("float")[..., :3] + grain, 0, 1)
    return pixels


def make_sequence(
    folder: Path, size: tuple[int, int], count: int, suffix: str, depth: str, channels: int
) -> Path:
    """Frames that are links to one picture, so that a long sequence takes no room."""
    frame = oiio.ImageBuf(grainy_picture(size, channels))
    if depth == "uint16":
        frame.specmod()["oiio:BitsPerSample"] = 10
    folder.mkdir()
    frame.write(str(first := folder / f"in.0000.{suffix}"), depth)
    for number in range(1, count):
        (folder / f"in.{number:04}.{suffix}").hardlink_to(first)
    return folder / f"in.####.{suffix}"


def copy_frame(source: Path, folder: Path) -> None:
    reader, writer = oiio.ImageInput.open(str(source)), oiio.ImageOutput.create("dpx")
    writer.open(str(folder / source.name), reader.spec())
    if not (writer.write_image(reader.read_image("uint16")) and writer.close() and reader.close()):
        raise RuntimeError(f"cannot copy {source}")


def copy_sequence(pool: Executor, sequence: Path, folder: Path) -> None:
    list(pool.map(partial(copy_frame, folder=folder), sorted(sequence.parent.iterdir())))


def map_sequence(source: str, target: str, sequence: Path, folder: Path) -> None:
    regamut.map_file(sequence, folder / "out.####.dpx", source, target)


def seconds(job: Callable[[Path, Path], None], sequence: Path) -> float:
    (folder := sequence.parent.with_name("out")).mkdir()
    start = time.perf_counter()
    job(sequence, folder)
    elapsed = time.perf_counter() - start
    shutil.rmtree(folder)
    return elapsed


def compare_times(folder: Path, count: int, rounds: int) -> None:
    sequence = make_sequence(folder / "timed", HD, count, "dpx", "uint16", 3)
    cores = os.cpu_count() or 1
    with ThreadPoolExecutor(cores) as threads, ProcessPoolExecutor(cores, SPAWN) as processes:
        jobs: dict[str, Callable[[Path, Path], None]] = {
            "copy, a thread for each core": partial(copy_sequence, threads),
            "copy, a process for each core": partial(copy_sequence, processes),
            "extend rec709 to rec2020": partial(map_sequence, "rec709", "rec2020"),
            "reduce rec2020 to rec709": partial(map_sequence, "rec2020", "rec709"),
        }
        # The first round warms the file cache, the processes and the kernels.
        times = [[seconds(job, sequence) for job in jobs.values()] for _ in range(rounds + 1)][1:]
    print(f"{count} HD 10-bit DPX frames on {cores} cores, medians of {rounds} rounds")
    for place, name in enumerate(jobs):
        each = statistics.median(turn[place] for turn in times) / count * 1000
        ratio = statistics.median(turn[place] / min(turn[:2]) for turn in times)
        print(f"  {name:32}{each:7.1f} ms a frame {ratio:6.2f} times the faster copy")


def render_and_measure(sequence: Path, output: Path, frames: int) -> float:
    """Peak resident memory in MB. Frames are deleted as they are finished, to spare the disk."""

    def discard(done: int, total: int) -> None:
        output.with_name(output.name.replace("####", f"{done - 1:04}")).unlink(missing_ok=True)

    warnings.simplefilter("ignore", regamut.RegamutWarning)
    regamut.map_file(sequence, output, "rec2020", "rec709", frames=f"0-{frames - 1}", progress=discard)
    status = Path("/proc/self/status")
    if status.exists():  # On Linux, ru_maxrss starts from the parent's size.
        return int(status.read_text().partition("VmHWM:")[2].split()[0]) * 1024 / 1e6
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e6


def peak_memory(sequence: Path, name: str, frames: int) -> float:
    with ProcessPoolExecutor(1, SPAWN) as process:
        return process.submit(render_and_measure, sequence, sequence.parent.with_name(name), frames).result()


def compare_memory(folder: Path, long: int) -> None:
    print("Peak memory of a reduction, each in a new process")
    sequence = make_sequence(folder / "long", HD, long, "dpx", "uint16", 3)
    few, many = (peak_memory(sequence, "hd.####.dpx", count) for count in (long // 10, long))
    print(f"  HD DPX: {few:.0f} MB for {long // 10} frames, {many:.0f} MB for {long}: {many / few:.2f} times")
    dpx = make_sequence(folder / "dpx", UHD, 12, "dpx", "uint16", 3)
    exr = make_sequence(folder / "exr", UHD, 12, "exr", "float", 4)
    for label, source, name in (
        ("10-bit DPX", dpx, "uhd.####.dpx"),
        ("10-bit DPX to ProRes", dpx, "uhd.mov"),
        ("float RGBA EXR", exr, "uhd.####.exr"),
    ):
        print(f"  UHD {label}: {peak_memory(source, name, 12):.0f} MB for 12 frames")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", choices=("dpx", "prores", "encoders", "memory"))
    parser.add_argument("--frames", type=int, help="timed; default: 48 of DPX, 72 of ProRes")
    parser.add_argument("--rounds", type=int, help="default: 5 for DPX, 1 for ProRes")
    parser.add_argument("--long", type=int, default=1000, help="frames for the memory figure; 0 skips it")
    parser.add_argument("--folder", help="where to write (default: the temporary folder)")
    args = parser.parse_args()
    require_test_data()
    with tempfile.TemporaryDirectory(dir=args.folder) as folder:
        if args.only in (None, "dpx"):
            compare_times(Path(folder), args.frames or 48, args.rounds or 5)
        if args.only in (None, "prores"):
            prores.compare_times(Path(folder), grainy_picture(HD, 3), args.frames or 72, args.rounds or 1)
        if args.only in (None, "encoders"):
            prores.compare_encoders({name: grainy_picture(HD, 3, name) for name in ENCODED_PICTURES})
        if args.only in (None, "memory") and args.long:
            compare_memory(Path(folder), args.long)


if __name__ == "__main__":
    main()
