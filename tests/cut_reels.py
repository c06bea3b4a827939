"""Small made-up reels with known cuts, for the tests of shots, analysis, checks and farms."""

from fractions import Fraction

import numpy as np
import OpenImageIO as oiio

from regamut.media.opening import open_clip
from regamut.media.picture import set_timing
from regamut.media.timecode import Timecode


def two_shots(length=6):
    """A warm shot and a cool one, each of which loses saturation as it goes."""
    y, x = np.mgrid[0:1:18j, 0:1:32j]
    warm = np.dstack([0.6 + 0.3 * np.sin(9 * x), 0.2 + 0.3 * y, 0.1 + 0.1 * x])
    cool = np.dstack([0.4 + 0.3 * x * y, 0.4 + 0.2 * np.cos(11 * y), 0.8 - 0.2 * x])
    greys = np.linspace(0, 0.7, length)
    return [shot + (shot.max(axis=2, keepdims=True) - shot) * grey for shot in (warm, cool) for grey in greys]


def write_reel(folder, frames, *, first=1001, name="reel.####.dpx", timecode=None, rate=Fraction(24)):
    """Returns the sequence's name. The files state no colour space, and no rate if that is None."""
    folder.mkdir(parents=True, exist_ok=True)
    for offset, frame in enumerate(frames):
        height, width, channels = frame.shape
        spec = oiio.ImageSpec(width, height, channels, "half" if name.endswith(".exr") else "uint16")
        start = timecode and Timecode.parse(timecode)
        set_timing(spec, rate, start and start.shifted(offset, rate or Fraction(24)))
        if rate:
            spec["dpx:FrameRate"] = float(rate)
        path = str(folder / name.replace("####", f"{first + offset:04}"))
        file = oiio.ImageOutput.create(path)
        assert file.open(path, spec) and file.write_image(frame.astype(np.float32)) and file.close()
    return folder / name


def pixels_of(name, frames=None):
    return np.stack([frame.pixels for frame in open_clip(name, frames).read()])
