"""Made samples/. It is only ever run on the release, commit 1c02cfc: never to make a failing test pass.

From tests/, with the Python of a checkout of that commit: python -m release.make_samples
"""

import contextlib
from pathlib import Path

import numpy as np
import OpenImageIO as oiio

from release.golden_frames import scene
from release.stored_formats import ANALYSE, LUTS, RENDERS, REPORTS, SAMPLES, apply_lut, bake, render, run

if __name__ == "__main__":
    SAMPLES.mkdir()
    with contextlib.chdir(SAMPLES):
        for number, pixels in enumerate([scene("sdr")[::4, ::6], scene("sdr")[2::4, 3::6] * 0.8 + 0.1], 1):
            assert oiio.ImageBuf(np.round(pixels * 65535).astype(np.uint16)).write(f"shot.{number:04}.png")
        run(ANALYSE)
        for name in LUTS:
            bake(name)
            apply_lut(name, f"{name}.png")
        for name in RENDERS:
            render(name, "--frames 1")
        for name, command in REPORTS.items():
            Path(name).write_text(run(*command))
        Path("fitted.cube").unlink()
        Path("general.cube").unlink()
