"""The pictures that the benchmarks run on."""

import math
import os
from collections.abc import Iterator
from functools import cache, lru_cache
from pathlib import Path

import numpy as np
from scipy import ndimage

from regamut import map_image
from regamut.media.opening import open_clip
from regamut.pixels import Floats, to_signal


def data_folder() -> Path | None:
    folder = os.environ.get("REGAMUT_TEST_DATA")
    return Path(folder) if folder and Path(folder).is_dir() else None


def load(path: Path) -> Floats:
    return to_signal(next(open_clip(path).read()).pixels[..., :3]).astype(np.float32)


def each_picture(name: str) -> Iterator[tuple[str, Floats]]:
    """The signal of each picture in `kodak` (sRGB), `wide` (BT.2020, gamma 2.4) or `scenes` (ACES2065-1)."""
    if (folder := data_folder()) is None:
        raise SystemExit("This benchmark needs real pictures: set REGAMUT_TEST_DATA (docs/contributing.md)")
    for path in sorted((folder / name).glob("*.exr" if name == "scenes" else "*.png")):
        yield path.stem, load(path)


def grainy_frame(space: str, width: int, height: int) -> Floats:
    """Float RGBA: a picture enlarged to that size, with grain."""
    return enlarged(map_image(_scene(), "rec2020", space, method="clip"), width, height, 0.01)


def enlarged(signal: Floats, width: int, height: int, grain: float) -> Floats:
    """As float RGBA from 0 to 1, with grain of that standard deviation."""
    wide = np.ones((len(signal), width, 4), np.float32)
    for channel in range(3):
        wide[..., channel] = ndimage.zoom(signal[..., channel], (1, width / signal.shape[1]), order=1)
    frame, noise = np.empty((height, width, 4), np.float32), _noise(width, height)
    for y, place in enumerate(np.linspace(0, len(wide) - 1, height).tolist()):
        upper, lower = wide[math.floor(place)], wide[math.ceil(place)]
        np.clip(upper + place % 1 * (lower - upper) + grain * noise[y], 0, 1, out=frame[y])
    return frame


@lru_cache(maxsize=1)
def _noise(width: int, height: int) -> Floats:
    noise = np.random.default_rng(0).standard_normal((height, width, 4), np.float32)
    noise[..., 3] = 0
    return noise


@cache
def _scene() -> Floats:
    if folder := data_folder():
        return load(folder / "wide" / "carousel_green.png")
    from regamut.jobs.demo.shot import shoot

    print("REGAMUT_TEST_DATA is not set, so the picture is the demo's")
    return to_signal(next(shoot(640))[..., :3]).astype(np.float32)
