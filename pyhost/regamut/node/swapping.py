"""Replacing or removing a bundle whole or not at all, though an application may have it loaded."""

import os
import secrets
import shutil
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from regamut.errors import JobError

_STAGING = "@regamut-"  # Applications skip names that begin with @.
_WINDOWS = sys.platform == "win32"


@contextmanager
def replacing(bundle: Path) -> Iterator[Path]:
    """Yield a path at which to build the new bundle. If none is built, the old one is only removed."""
    folder = bundle.parent
    staging = folder / f"{_STAGING}{secrets.token_hex(8)}"
    with _explained(folder):
        staging.mkdir(parents=True)
        try:
            yield staging / "new"
            _swap(bundle, staging / "new", staging / "old")
        finally:
            shutil.rmtree(staging, ignore_errors=True)
        # Windows deletes no file that is loaded, so an earlier run may have left one.
        for finished in folder.glob(f"{_STAGING}*") if _WINDOWS else ():
            if not (finished / "new").exists():
                shutil.rmtree(finished, ignore_errors=True)


def _swap(bundle: Path, new: Path, old: Path) -> None:
    try:
        _move_all(
            [(source, target) for source, target in ((bundle, old), (new, bundle)) if os.path.lexists(source)]
        )
    except PermissionError:
        if not _WINDOWS:
            raise
        _swap_files(bundle, new, old)


def _swap_files(bundle: Path, new: Path, old: Path) -> None:
    """Windows moves a library that is loaded, but not a folder that holds one."""
    moves = [
        (path, target / path.relative_to(source))
        for source, target in ((bundle, old), (new, bundle))
        for path in source.rglob("*")
        if not path.is_dir()
    ]
    try:
        _move_all(moves)
    except PermissionError as error:
        raise JobError(
            f"{bundle} is in use or protected; close the applications that have loaded it, and try again"
        ) from error
    for folder in sorted([bundle, *bundle.rglob("*")], reverse=True):
        if folder.is_dir() and not any(folder.iterdir()):
            folder.rmdir()
    shutil.rmtree(new, ignore_errors=True)


def _move_all(moves: list[tuple[Path, Path]]) -> None:
    done = []
    try:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            source.rename(target)
            done.append((source, target))
    except BaseException:
        for source, target in reversed(done):
            target.rename(source)
        raise


@contextmanager
def _explained(folder: Path) -> Iterator[None]:
    umask = os.umask(0o022)  # Whatever the administrator's is, every user's application must read the bundle.
    try:
        yield
    except PermissionError as error:
        how = "in a terminal opened with 'Run as administrator'" if _WINDOWS else "with sudo"
        raise JobError(
            f"you may not change {folder}; run the command {how}, or use a folder of your own with --dir"
        ) from error
    except OSError as error:
        raise JobError(f"cannot change {folder}: {error.strerror}") from error
    finally:
        os.umask(umask)
