"""Hidden files that tell a live run from a dead one: the system lets go of them when their process ends.

A partial file is never locked itself, because on an SMB share that would shut out its own writer.
"""

import sys
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO


@contextmanager
def holding(lock: Path) -> Iterator[None]:
    """Raises BlockingIOError if another run holds it. Where files cannot be locked, it only exists."""
    file = _take(lock)
    try:
        yield
    finally:
        if sys.platform == "win32":
            file.close()
        with suppress(OSError):
            lock.unlink()
        file.close()


if sys.platform == "win32":  # There, a file that is open cannot be removed.

    def clear_if_dead(lock: Path) -> bool:
        try:
            lock.unlink(missing_ok=True)
        except OSError:
            return False
        return True

    def _take(lock: Path) -> BinaryIO:
        clear_if_dead(lock)
        try:
            return lock.open("xb")
        except FileExistsError as error:
            raise BlockingIOError from error

else:
    import fcntl
    import os

    def clear_if_dead(lock: Path) -> bool:
        """Whether its run is known to be over."""
        try:
            with lock.open("r+b") as file:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
                lock.unlink()
        except OSError as error:
            return isinstance(error, FileNotFoundError)
        return True

    def _take(lock: Path) -> BinaryIO:
        while True:
            file = lock.open("ab")
            try:
                fcntl.flock(file, fcntl.LOCK_EX | fcntl.LOCK_NB)
            except BlockingIOError:
                file.close()
                raise
            except OSError:
                return file
            with suppress(FileNotFoundError):  # Another run may have cleared it before it was locked.
                if os.path.samestat(os.fstat(file.fileno()), lock.stat()):
                    return file
            file.close()
