"""Builds the sdist, the wheels and the self-contained downloads into dist/, on a Linux machine."""

import argparse
import platform
import shutil
import sys
from pathlib import Path

from archives import pack
from download import assemble
from systems import SYSTEMS, System
from wheels import build_sdist, wheel_for
from workshop import DIST, StepError, require, scratch_folder, script, step

_LARGEST = 150  # MB


def main() -> None:
    families = list(dict.fromkeys(system.family for system in SYSTEMS))
    parser = argparse.ArgumentParser(prog="./run package", description=__doc__)
    parser.add_argument("families", nargs="*", metavar="SYSTEM", help=f"{', '.join(families)}; default: all")
    parser.add_argument(
        "--quick", action="store_true", help="for tests: no compression, nor bytecode for macOS"
    )
    args = parser.parse_args()
    if unknown := set(args.families) - set(families):
        parser.error(f"no system is called {', '.join(sorted(unknown))}; choose from {', '.join(families)}")
    if (sys.platform, platform.machine()) != ("linux", "x86_64"):
        raise StepError("all the systems' downloads are built on Linux, on x86-64")
    systems = [system for system in SYSTEMS if system.family in (args.families or families)]
    require("micromamba", "xz", *(program for system in systems for program in system.programs))
    DIST.mkdir(exist_ok=True)
    with scratch_folder() as scratch:
        sdist = build_sdist(Path(scratch))
        shutil.copy(sdist, DIST)
        for system in systems:
            _build(system, sdist, args.quick)


def _build(system: System, sdist: Path, quick: bool) -> None:
    with step(f"Built the wheel for {system.name}"):
        wheel = wheel_for(system, sdist)
    if system.family != "macos":  # Wheels for a Mac are published only from a Mac, which can test them.
        shutil.copy(wheel, DIST)
    with scratch_folder() as scratch:
        with step(f"Assembled the download for {system.name}"):
            folder = assemble(system, wheel, Path(scratch), bytecode=not (quick and system.family == "macos"))
        with step(f"Packed the download for {system.name}"):
            packed = pack(folder, system.archive, compress=not quick)
        for older in DIST.glob(f"{folder.name}{system.archive}*"):
            older.unlink()
        archive = Path(shutil.move(packed, DIST))
    size = archive.stat().st_size / 1e6
    print(
        f"dist/{archive.name}: {size:.0f} MB"
        + (f", over the aim of {_LARGEST}" if size > _LARGEST and not quick else "")
    )


if __name__ == "__main__":
    script(main)
