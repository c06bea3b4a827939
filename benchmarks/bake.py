"""How closely a baked LUT follows the spatial result, and how long a bake takes.

./run bench bake [accuracy | speed]
"""

import argparse
import os
import tempfile
import time
from pathlib import Path

import numpy as np
import PyOpenColorIO as ocio

from regamut.colour.spec import ConversionSpec
from regamut.jobs.bake.baker import Baker, bake_frames
from regamut.jobs.bake.report import colour_errors
from regamut.luts.formats.reading import read_lut
from regamut.media.opening import open_clip
from regamut.pixels import Floats, Pixels, to_codes, to_signal
from regamut.transform import Transform, TransformSpec

# Folder, source, target, and the most that the mean CIEDE2000 may be.
SETS = (("kodak", "srgb", "rec2020", 0.3), ("wide", "rec2020", "rec709", 0.6))
FRAMES, WIDTH, HEIGHT = 100, 1920, 1080
MOST_SECONDS = 10


def load(path: Path) -> Floats:
    return to_signal(next(open_clip(path).read()).pixels[..., :3]).astype(np.float32)


def by_ocio(path: Path, signal: Floats) -> Floats:
    result = signal.copy()
    transform = ocio.FileTransform(str(path), interpolation=ocio.INTERP_TETRAHEDRAL)
    ocio.Config.CreateRaw().getProcessor(transform).getDefaultCPUProcessor().applyRGB(result)
    return result


def accuracy(data: Path, scratch: Path) -> bool:
    print("CIEDE2000 of a 33-point .cube, applied by OpenColorIO, against the spatial result.")
    print("Every second pixel of every second row; each figure is averaged over the pictures.")
    print(f"{'':28}{'LUT':8}{'mean':>7}{'99%':>7}{'largest':>9}")
    met = True
    for folder, source, target, limit in SETS:
        transform = Transform(TransformSpec(ConversionSpec.of(source, target)))
        general = bake_frames(transform, [], scratch / f"{folder}.cube").path
        figures = []
        for path in sorted((data / folder).glob("*.png")):
            picture = load(path)
            fitted = bake_frames(transform, [picture], scratch / f"{path.stem}.cube").path
            signal, wanted = (each[::2, ::2].reshape(-1, 3) for each in (picture, transform.apply(picture)))
            errors = [
                colour_errors(transform.conversion, wanted, by_ocio(lut, signal))[0]
                for lut in (fitted, general)
            ]
            figures.append([(error.mean, error.p99, error.largest) for error in errors])
        table = np.array(figures)
        averages = table.mean(axis=0)
        for kind, (mean, p99, largest) in zip(("fitted", "general"), averages, strict=True):
            print(f"{f'{folder}: {source} to {target}':28}{kind:8}{mean:7.3f}{p99:7.2f}{largest:9.2f}")
        print(
            f"  fitted / general {averages[0, 0] / averages[1, 0]:.2f}; the fit is closer on "
            f"{(table[:, 0, 0] < table[:, 1, 0]).sum()} of {len(table)} pictures; its worst mean is "
            f"{table[:, 0, 0].max():.3f}; the target for the average is {limit}"
        )
        met &= bool(averages[0, 0] <= limit and averages[0, 0] < averages[1, 0])
    return met


def panning_shot(path: Path) -> list[Pixels]:
    """16-bit frames with grain, which are windows on one tall picture and so take little memory."""
    picture = load(path)
    height, width, _ = picture.shape
    tall = HEIGHT + 4 * FRAMES
    picture = picture[np.arange(tall) * height // tall][:, np.arange(WIDTH) * width // WIDTH]
    grain = np.random.default_rng(0).normal(0, 0.005, picture.shape)
    codes = np.ascontiguousarray(to_codes(picture + grain, np.dtype(np.uint16)))
    return [codes[4 * frame : 4 * frame + HEIGHT] for frame in range(FRAMES)]


def speed(data: Path, scratch: Path) -> bool:
    print(f"Baking {FRAMES} frames of {WIDTH}x{HEIGHT} in memory at 33 points, analysis and report included.")
    met = True
    for folder, source, target, _ in SETS:
        frames = panning_shot(min((data / folder).glob("*.png")))
        transform = Transform(TransformSpec(ConversionSpec.of(source, target)))
        Baker(transform, 2, legal=False).bake(scratch / f"{folder}-warm.cube", [(frames[0], False)], 1)
        start = time.perf_counter()
        baked = bake_frames(transform, frames, scratch / f"{folder}-shot.cube")
        baking = time.perf_counter() - start
        lut, out = read_lut(baked.path), np.empty_like(frames[0])
        start = time.perf_counter()
        for frame in frames:
            lut.apply(frame, out)
        applying = time.perf_counter() - start
        print(
            f"{source} to {target} on {transform.engine.name}: {baking:.1f} s (target {MOST_SECONDS} s), "
            f"{baking / applying:.2f} times as long as applying the LUT to the shot through OpenColorIO; "
            f"mean CIEDE2000 on held-out frames {baked.ciede2000.mean:.3f}"
        )
        met &= baking < MOST_SECONDS
    return met


def main() -> int:
    parts = {"accuracy": accuracy, "speed": speed}
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("part", nargs="?", choices=parts)
    chosen = parser.parse_args().part
    data = os.environ.get("REGAMUT_TEST_DATA")
    if not data or not Path(data).is_dir():
        parser.error("set REGAMUT_TEST_DATA to the folder that holds kodak/ and wide/")
    with tempfile.TemporaryDirectory() as scratch:
        met = [part(Path(data), Path(scratch)) for name, part in parts.items() if chosen in (None, name)]
    print("All targets are met." if all(met) else "A target is missed.")
    return 0 if all(met) else 1


if __name__ == "__main__":
    raise SystemExit(main())
