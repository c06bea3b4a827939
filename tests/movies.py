"""Reading the tests' movies: with regamut, and with FFmpeg's own probe as a second reader."""

import json
import shutil
import subprocess

import numpy as np
import pytest

from regamut.media.opening import open_clip
from regamut.options import ReadOptions

IDENTITY = ("--method", "clip", "--device", "reference")
SIZE = (256, 120)  # the least that DNxHR takes


def colours(path, **options):
    clip = open_clip(path, options=ReadOptions(**options))
    return np.array([frame.pixels[8, 8] / 65535 for frame in clip.read()])


def ycbcr_codes(rgb, red=0.2627, blue=0.0593, bits=10, full=False):
    """By ITU-T H.273, with BT.2020's weights unless others are given."""
    r, g, b = np.moveaxis(np.asarray(rgb, float), -1, 0)
    y, step, top = red * r + (1 - red - blue) * g + blue * b, 2 ** (bits - 8), 2**bits - 1
    black, luma, chroma = (0, top, top) if full else (16 * step, 219 * step, 224 * step)
    differences = (b - y) / (2 - 2 * blue), (r - y) / (2 - 2 * red)
    return np.rint([black + luma * y, *(128 * step + chroma * each for each in differences)]).astype(int)


def probe(path):
    """FFmpeg's account of the picture's stream, of its frames, and of the whole file."""
    if not (program := shutil.which("ffprobe")):
        pytest.skip("needs FFmpeg's ffprobe on PATH")
    words = [
        "-v",
        "error",
        "-of",
        "json",
        "-select_streams",
        "v",
        "-show_streams",
        "-show_frames",
        "-show_format",
    ]
    done = subprocess.run([program, *words, path], capture_output=True, check=True)
    assert not done.stderr, done.stderr
    found = json.loads(done.stdout)
    return found["streams"][0], found["frames"], found["format"]
