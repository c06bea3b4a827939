"""What Windows asks of a program that writes files. Elsewhere these do the plain thing, or nothing."""

import itertools
import shutil
import sys
import time
from contextlib import nullcontext, suppress
from pathlib import Path

from regamut.errors import JobError

_FILES_CAN_BE_HELD = sys.platform == "win32"
_PAUSES = (0.05, 0.1, 0.2, 0.4, 0.8, 0.8)  # seconds; virus scanners and thumbnailers let go within these


def replace_file(finished: Path, path: Path) -> None:
    """Rename `finished` to `path`. If a viewer holds `path` open, the result is kept under another name."""
    for pause in _PAUSES if _FILES_CAN_BE_HELD else ():
        try:
            finished.replace(path)
            return
        except PermissionError:
            time.sleep(pause)
    try:
        finished.replace(path)
    except PermissionError as error:
        if not _FILES_CAN_BE_HELD:
            raise
        kept = _keep_beside(finished, path)
        raise JobError(
            f"cannot replace {path}, which is open in another program or read-only; "
            f"the result is in {kept.name} beside it"
        ) from error


def discard(partial: Path) -> None:
    """One that is held stays for a later run to clear, so that it hides no error of more interest."""
    with suppress(PermissionError) if _FILES_CAN_BE_HELD else nullcontext():
        partial.unlink(missing_ok=True)


def _keep_beside(finished: Path, path: Path) -> Path:
    labels = itertools.chain(["new"], (f"new {number}" for number in itertools.count(2)))
    names = (path.with_stem(f"{path.stem} ({label})") for label in labels)
    kept = next(name for name in names if not name.exists())
    try:
        finished.rename(kept)
    except PermissionError:  # It is the result itself that a scanner holds.
        shutil.copyfile(finished, kept)
    return kept


def allow_long_paths() -> None:
    """Lift the limit of 260 characters for every library in this process, which must be our own.

    Windows sets this flag by itself only where an administrator has turned on LongPathsEnabled. Its place is
    not documented, but has been the same since Windows 10 1703, and every program built with Go sets it too.
    """
    if sys.platform == "win32" and sys.getwindowsversion().build >= 15063:
        import ctypes

        process_block = ctypes.WinDLL("ntdll").RtlGetCurrentPeb
        process_block.restype = ctypes.POINTER(ctypes.c_uint8)
        process_block()[3] |= 0x80  # IsLongPathAwareProcess
