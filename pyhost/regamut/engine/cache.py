"""Somewhere for drivers to keep compiled kernels. Without it PoCL offers no device, and pyopencl fails."""

import atexit
import os
import shutil
import tempfile
import warnings
from contextlib import suppress

import platformdirs

from regamut.errors import RegamutWarning


def ensure_cache_folder() -> None:
    """Farm workers and containers often have no home that they may write to."""
    folder = platformdirs.user_cache_path()
    with suppress(OSError):
        folder.mkdir(parents=True, exist_ok=True)
    if folder.is_dir() and os.access(folder, os.W_OK):
        return
    os.environ["XDG_CACHE_HOME"] = temporary = tempfile.mkdtemp(prefix="regamut-")
    atexit.register(shutil.rmtree, temporary, ignore_errors=True)
    warnings.warn(
        f"{folder} cannot be written, so every run compiles the kernels again; "
        "set XDG_CACHE_HOME to a folder that can",
        RegamutWarning,
        stacklevel=2,
    )
