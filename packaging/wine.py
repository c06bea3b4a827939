"""Runs a command under Wine, with a Windows Python, regamut's dependencies and Intel's OpenCL device.

./run wine pytest tests/node
./run wine regamut doctor
./run wine python -c "print(1)"
./run wine cmd /c ver
"""

import argparse
import hashlib
import os
import select
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from fetching import conda_environment, install_wheels, requirements
from systems import WINDOWS
from wheels import build_sdist, wheel_for
from workshop import CACHE, PYTHON_VERSION, ROOT, Word, cached, remove, require, run, scratch_folder, script

_PARTS = ("Regamut.ofx", "regamut-host.exe", "_transport*.pyd")
# Wine's own C runtime lacks functions that NumPy and OpenColorIO call.
_OVERRIDES = "mscoree,mshtml,winemenubuilder.exe=;ucrtbase,vcruntime140,vcruntime140_1,msvcp140=n,b"
_SETTINGS = {
    "WINEPREFIX": str(CACHE / "wine-prefix"),
    "WINEDEBUG": "-all",
    "WINEDLLOVERRIDES": _OVERRIDES,
    "LC_ALL": "C.UTF-8",
}


def windows_path(path: Path) -> str:
    return "Z:" + str(path.absolute()).replace("/", "\\")


def environment() -> dict[str, str]:
    """The variables that make `wine` use a Windows 10 with an OpenCL device."""
    require("wine")
    driver = cached("wine-opencl", 1, lambda folder: install_wheels(["intel-opencl-rt"], WINDOWS, folder))
    library = next(driver.rglob("intelocl64.dll"))

    def make(_: Path) -> None:
        run("wine", "wineboot", "--init", env=_SETTINGS)
        run("wine", "winecfg", "-v", "win10", env=_SETTINGS)
        vendors = (
            r"HKLM\SOFTWARE\Khronos\OpenCL\Vendors"  # Wine counts as elevated, so no variable can name it.
        )
        entry = ["/v", windows_path(library), "/t", "REG_DWORD", "/d", "0", "/f"]
        run("wine", "reg", "add", vendors, *entry, env=_SETTINGS)

    cached("wine-prefix", library, make)
    return dict(_SETTINGS)


def windows_python(checkout: Path = ROOT) -> Path:
    """With the dependencies of the package and its tests, but not the package."""
    python = conda_environment("wine-python", WINDOWS.conda_platform, f"python={PYTHON_VERSION}")
    remove(python / "lib")  # micromamba makes it for Linux, and Wine would take it for Lib.
    wanted = requirements("test", checkout=checkout)

    def add(folder: Path) -> None:
        install_wheels(wanted, WINDOWS, python / "Lib" / "site-packages")
        folder.mkdir()

    cached("wine-wheels", (wanted, (CACHE / "wine-python.made").stat().st_mtime), add)
    return python / "python.exe"


def stage(checkout: Path, parts: Path) -> Path:
    """The checkout's package as pip would lay it out, with the compiled `parts`."""
    folder = CACHE / "wine-staged" / hashlib.sha256(bytes(checkout)).hexdigest()[:8]
    package = folder / "regamut"
    remove(package)
    shutil.copytree(checkout / "pyhost" / "regamut", package)
    shutil.copytree(checkout / "opencl", package / "kernels")
    for part in (part for pattern in _PARTS for part in parts.rglob(pattern)):
        shutil.copy(part, package / "node")
    return folder


def build_parts(folder: Path) -> Path:
    require(*WINDOWS.programs)
    shutil.unpack_archive(wheel_for(WINDOWS, build_sdist(folder)), folder, "zip")
    return folder


def relay(words: Sequence[Word], env: dict[str, str], cwd: Path | None = None) -> int:
    """Through a pipe: Python under Wine dies if its output is a file."""
    command = ["wine", *map(str, words)]
    with subprocess.Popen(
        command,
        env=os.environ | env,
        cwd=cwd,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
    ) as child:
        assert child.stdout
        # Wine's services inherit the pipe, so it may stay open long after the program has ended.
        while True:
            ended = child.poll() is not None
            if not select.select([child.stdout], [], [], 0 if ended else 0.2)[0]:
                if ended:
                    break
                continue
            if not (chunk := os.read(child.stdout.fileno(), 1 << 16)):
                break
            sys.stdout.buffer.write(chunk)
            sys.stdout.buffer.flush()
    return child.returncode


def main() -> int:
    parser = argparse.ArgumentParser(
        prog="./run wine", description=__doc__, formatter_class=argparse.RawTextHelpFormatter
    )
    parser.add_argument("--checkout", type=Path, default=ROOT, help="default: this one")
    parser.add_argument(
        "--parts", type=Path, help="a folder that holds the node, built; default: build this one's"
    )
    parser.add_argument("program", help="python, pytest, regamut, or any Windows program")
    parser.add_argument("arguments", nargs=argparse.REMAINDER)
    args = parser.parse_args()
    checkout = args.checkout.resolve()
    env, python = environment(), windows_python(checkout)
    with scratch_folder() as scratch:
        env["PYTHONPATH"] = windows_path(stage(checkout, args.parts or build_parts(Path(scratch))))
    if data := os.environ.get("REGAMUT_TEST_DATA"):
        env["REGAMUT_TEST_DATA"] = windows_path(Path(data).resolve())
    starts: dict[str, list[Word]] = {"python": [python]}
    starts |= {module: [python, "-m", module] for module in ("pytest", "regamut")}
    start = starts.get(args.program, [args.program])
    return relay([*start, *args.arguments], env, checkout if args.program == "pytest" else None)


if __name__ == "__main__":
    script(main)
