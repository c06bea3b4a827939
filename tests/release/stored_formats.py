"""The commands with which the release wrote samples/. Each runs in a folder that holds the inputs."""

import contextlib
import io
import shlex
from pathlib import Path

from regamut.cli.main import main

SAMPLES = Path(__file__).with_name("samples")
MEASURED = "0.67,0.32,0.25,0.68,0.15,0.05,0.3127,0.329:gamma2.2"
_EXTEND = "--from rec709 --to p3-d65 --device reference"
_REDUCE = "--from rec2020 --to rec709 --device reference"
_CONTROLS = "--strength 1.5 --protection 0.25 --brightness 0.5 --detail 1.25 --surround 2"

ANALYSE = f"analyse shot.####.png analysis.json --for extended.####.exr --shots whole {_EXTEND}"
# By the name of the file. `map` gets it as its output.
RENDERS = {
    "reduced.####.dpx": f"{_REDUCE} --depth 10",
    "extended.####.exr": f"{_EXTEND} --analysis analysis.json",
    "measured.####.tif": f"--from rec2020 --from-gamut p3-dci --to {MEASURED} --to-gamut rec709 --no-adapt "
    f"--reference-white 100 {_CONTROLS} --device reference",
    "clipped.####.png": f"{_REDUCE} --method clip",
    "through-lut.####.png": "--lut full.cube --to rec709",
}
LUTS = {
    "full.cube": f"{_REDUCE} --size 5",
    **{
        f"legal.{ending}": f"{_REDUCE} {_CONTROLS} --size 5 --range legal"
        for ending in ("cube", "3dl", "csp", "spi3d", "clf")
    },
}
# Each with its exit status.
REPORTS = {
    "check-sdr.json": ("check shot.####.png --from rec2020 --to rec709 --json", 1),
    "check-hdr.json": (
        "check shot.####.png --from rec2020:pq --to rec2020:pq --to-gamut p3-d65 --from-peak 4000 "
        "--to-peak 1000 --threshold 90 --peak-threshold 95 --json",
        0,
    ),
    "bake-shot.json": (f"bake shot.####.png fitted.cube {_REDUCE} --size 9 --json", 0),
    "bake-general.json": (f"bake general.cube {_EXTEND} --size 9 --json", 0),
}


def run(line, status=0):
    """What the command prints."""
    with contextlib.redirect_stdout(io.StringIO()) as printed:
        assert main(shlex.split(line)) == status
    return printed.getvalue()


def render(name, flags="", status=0):
    run(f"map shot.####.png {name} {RENDERS[name]} {flags}", status)


def bake(name):
    run(f"bake shot.####.png {name} {LUTS[name]} --overwrite")


def apply_lut(name, output):
    run(f"map shot.0001.png {output} --lut {name}")
