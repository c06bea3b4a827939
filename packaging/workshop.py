"""What every script here stands on: the checkout, the cache, and running other programs."""

import fcntl
import os
import shlex
import shutil
import subprocess
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NoReturn

ROOT = Path(__file__).resolve().parents[1]
CACHE = Path(os.environ.get("REGAMUT_BUILD_CACHE") or Path.home() / ".cache" / "regamut-build").absolute()
DIST = ROOT / "dist"
PYTHON_VERSION = "3.11"

MINGW = "x86_64-w64-mingw32-g++-posix"
_WHERE_FROM = {
    "micromamba": "conda-forge's package manager: see mamba.readthedocs.io",
    "xz": "Debian: xz-utils",
    "unzip": "Debian: unzip",
    "bwrap": "Debian: bubblewrap",
    "wine": "Debian: wine and wine64",
    MINGW: "Debian: g++-mingw-w64-x86-64-posix",
}

Word = str | Path


class StepError(Exception):
    """A step failed, and the message says why."""


def require(*programs: str) -> None:
    """Names all that is missing at once, before any work is done."""
    missing = [f"{name} ({_WHERE_FROM[name]})" for name in dict.fromkeys(programs) if not shutil.which(name)]
    if missing:
        raise StepError("install these first:\n  " + "\n  ".join(missing))


def run(*words: Word, env: Mapping[str, Word] | None = None, cwd: Path | None = None) -> str:
    """Returns what the program printed. Its messages are shown only if it fails."""
    command = [str(word) for word in words]
    done = subprocess.run(
        command,
        env=os.environ | {name: str(value) for name, value in (env or {}).items()},
        cwd=cwd,
        input="",
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        check=False,
    )
    if done.returncode:
        raise StepError(f"{shlex.join(command)}\nended with {done.returncode}:\n{done.stdout}{done.stderr}")
    return done.stdout


@contextmanager
def locked(name: str) -> Iterator[None]:
    CACHE.mkdir(parents=True, exist_ok=True)
    with (CACHE / f"{name}.lock").open("w") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def cached(name: str, recipe: object, make: Callable[[Path], object]) -> Path:
    """A folder of the cache, which `make` fills again when `recipe` changes. Scripts may ask at once."""
    folder, stamp = CACHE / name, CACHE / f"{name}.made"
    with locked(name):
        if not (folder.is_dir() and stamp.exists() and stamp.read_text(encoding="utf-8") == repr(recipe)):
            stamp.unlink(missing_ok=True)
            remove(folder)
            make(folder)
            stamp.write_text(repr(recipe), encoding="utf-8")
    return folder


def remove(path: Path) -> None:
    if path.is_dir() and not path.is_symlink():
        shutil.rmtree(path)
    else:
        path.unlink(missing_ok=True)


def scratch_folder() -> TemporaryDirectory[str]:
    """In the cache, so that files can be linked rather than copied."""
    CACHE.mkdir(parents=True, exist_ok=True)
    return TemporaryDirectory(prefix="scratch-", dir=CACHE)


@contextmanager
def step(what: str) -> Iterator[None]:
    started = time.monotonic()
    yield
    print(f"{what} ({time.monotonic() - started:.0f} s)", flush=True)


def script(main: Callable[[], int | None]) -> NoReturn:
    try:
        sys.exit(main())
    except StepError as error:
        sys.exit(f"{Path(sys.argv[0]).name}: {error}")
