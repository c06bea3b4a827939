"""Somewhere for drivers to keep compiled kernels. Without it PoCL aborts the process, and pyopencl fails."""

import atexit
import os
import shutil
import sys
import tempfile
import warnings
from contextlib import suppress
from pathlib import Path

import platformdirs

from regamut.errors import RegamutWarning

_ROOM = (
    32 << 20
)  # bytes; building a model's kernels writes 2 to 3 MB, and several processes may do so at once


def ensure_cache_folder() -> None:
    """Farm workers and containers often have no home that they may write to. This precedes pyopencl."""
    fault = _fault_of(platformdirs.user_cache_path()) or pocl_cache_fault()
    if not fault:
        return
    variable = "POCL_CACHE_DIR" if os.environ.get("POCL_CACHE_DIR") else "XDG_CACHE_HOME"
    remedy = f", or set {variable} to another folder" if sys.platform == "linux" else ""
    message = f"{fault}, so every run compiles the kernels again; mend that{remedy}"
    warnings.warn(message, RegamutWarning, stacklevel=2)
    os.environ["PYOPENCL_NO_CACHE"] = "1"  # On Windows no variable moves its cache.
    if parent := next((folder for folder in _temporary_folders() if not _fault_of(folder)), None):
        temporary = tempfile.mkdtemp(prefix="regamut-", dir=parent)
        atexit.register(shutil.rmtree, temporary, ignore_errors=True)
        os.environ["XDG_CACHE_HOME"] = os.environ["POCL_CACHE_DIR"] = temporary


def pocl_cache_fault() -> str | None:
    """Why PoCL could not keep a kernel just now. Its folder may be a link, or left by a run under sudo."""
    if given := os.environ.get("POCL_CACHE_DIR"):
        return _fault_of(Path(given))
    usual = platformdirs.user_cache_path() / "pocl" / "kcache"
    return _fault_of(usual) if sys.platform == "linux" else None


def _temporary_folders() -> list[Path]:
    """The usual one is often on the same disk as the home, so others follow it."""
    usual = []
    with suppress(OSError):
        usual.append(Path(tempfile.gettempdir()))
    return usual + [folder for folder in map(Path, ("/var/tmp", "/dev/shm")) if folder.is_dir()]


def _fault_of(folder: Path) -> str | None:
    trial = folder / f".regamut-{os.urandom(8).hex()}"
    try:
        folder.mkdir(parents=True, exist_ok=True)
        if shutil.disk_usage(folder).free < _ROOM:
            return f"the disk of {folder} is full"
        if sys.platform == "linux" and os.statvfs(folder).f_flag & os.ST_NOEXEC:
            return f"the disk of {folder} allows no programs (noexec)"
        trial.write_bytes(b"\0")  # A quota shows only now.
    except OSError as error:
        return f"{folder} cannot be written ({error.strerror})"
    finally:
        with suppress(OSError):
            trial.unlink()
    return None
