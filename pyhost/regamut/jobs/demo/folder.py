"""The demo's folder. It records what the demo wrote, so that a second run replaces that and nothing else."""

import hashlib
import json
import shutil
from collections.abc import Sequence
from pathlib import Path

from regamut.errors import InputError
from regamut.files.atomic import atomic_output, write_text
from regamut.files.text import read_json

_RECORD = ".regamut-demo.json"


def check_folder(folder: Path, names: Sequence[str], overwrite: bool) -> None:
    own = _recorded(folder)
    for path in (folder / name for name in names):
        if blocking := next((parent for parent in path.parents if parent.is_file()), None):
            raise InputError(f"{blocking} is a file, where the demo needs a folder; name another folder")
        if path.is_dir():
            raise InputError(f"{path} is a folder, where the demo needs a file; name another folder")
        if path.exists() and not overwrite and _digest(path) not in own:
            raise InputError(f"{path} is not as the demo wrote it; name another folder, or add --overwrite")


def fill_folder(folder: Path, names: Sequence[str], made: Path) -> None:
    """Copy these files from the folder `made`."""
    new = {_digest(made / name) for name in names}
    _record(folder, new | _recorded(folder))  # An interruption leaves files of both runs.
    for name in names:
        with atomic_output(folder / name) as partial:
            shutil.copyfile(made / name, partial)
    _record(folder, new)


def _recorded(folder: Path) -> set[str]:
    if not (folder / _RECORD).is_file():
        return set()
    match read_json(folder / _RECORD):
        case {"version": 1, "sha256": list(digests)}:
            return set(map(str, digests))
    return set()


def _record(folder: Path, digests: set[str]) -> None:
    write_text(folder / _RECORD, json.dumps({"version": 1, "sha256": sorted(digests)}, indent=1))


def _digest(path: Path) -> str:
    with path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()
