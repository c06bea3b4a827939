"""Packs a folder so that the same files always give the same archive."""

import tarfile
import time
import zipfile
from pathlib import Path

from workshop import run

_DATE = 1_700_000_000


def pack(folder: Path, kind: str, compress: bool) -> Path:
    """Returns the archive, which lies beside the folder. `kind` is .zip or .tar."""
    archive = folder.with_name(folder.name + kind)
    if kind == ".zip":
        _zip(folder, archive, compress)
        return archive
    _tar(folder, archive)
    if compress:
        run("xz", "--threads=2", "-9", archive)
    return archive.with_suffix(".tar.xz") if compress else archive


def _entries(folder: Path, top: Path) -> list[tuple[Path, str, int]]:
    """Each path, its name in the archive, and its mode."""
    return [
        (path, path.relative_to(top).as_posix(), 0o755 if path.stat().st_mode & 0o100 else 0o644)
        for path in [folder, *sorted(folder.rglob("*"))]
    ]


def _zip(folder: Path, archive: Path, compress: bool) -> None:
    """With no folder on top: Windows and macOS unpack into one that they name after the archive."""
    with zipfile.ZipFile(archive, "w") as packed:
        for path, name, mode in _entries(folder, folder):
            if path.is_file():
                entry = zipfile.ZipInfo(name, time.gmtime(_DATE)[:6])
                entry.external_attr = (0o100000 | mode) << 16  # macOS takes the execute bits from here.
                method = zipfile.ZIP_DEFLATED if compress else zipfile.ZIP_STORED
                packed.writestr(entry, path.read_bytes(), method, 9)


def _tar(folder: Path, archive: Path) -> None:
    with tarfile.open(archive, "w") as packed:
        for path, name, mode in _entries(folder, folder.parent):
            entry = tarfile.TarInfo(name)
            entry.mode, entry.mtime = mode, _DATE
            if path.is_dir():
                entry.type = tarfile.DIRTYPE
                packed.addfile(entry)
            else:
                entry.size = path.stat().st_size
                with path.open("rb") as content:
                    packed.addfile(entry, content)
