"""Writing files so that each appears whole or not at all, and nothing is replaced by accident."""

import hashlib
import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from regamut.errors import InputError, JobError
from regamut.files.windows import discard, replace_file

PARTIAL_PREFIX = ".regamut-partial-"


def check_readable(path: Path) -> None:
    if path.is_dir():
        raise InputError(f"{path} is a folder; name a file, or a sequence such as {path / 'name.####.exr'}")
    try:
        if not path.stat().st_size:
            raise InputError(f"{path} is empty")
        path.open("rb").close()
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error


def check_output(path: Path, inputs: Iterable[Path] = (), *, overwrite: bool = False) -> None:
    """Refuse an output that is an input, or that exists when `overwrite` is not set."""
    if not path.exists():
        check_folder(path.parent)
        return
    if any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError(f"{path} is an input, and inputs are never replaced; choose another output")
    if path.is_dir():
        raise InputError(f"{path} is a folder; name a file to write")
    if not overwrite:
        raise InputError(f"{path} exists; add --overwrite to replace it")


def check_folder(folder: Path) -> None:
    """Refuse a folder for outputs that cannot be made, because a file has its name or a parent's."""
    nearest = next((place for place in (folder, *folder.parents) if place.exists()), None)
    if nearest and not nearest.is_dir():
        raise InputError(f"{nearest} is a file, so it cannot hold the output; choose another folder")


@contextmanager
def atomic_output(path: Path) -> Iterator[Path]:
    """Yield a hidden name beside `path`, with its suffix, that becomes `path` if the block succeeds."""
    partial = path.with_name(f"{_partial_stem(path)}-{secrets.token_hex(8)}{path.suffix}")
    try:
        path.parent.mkdir(parents=True, exist_ok=True)
        try:
            yield partial
            replace_file(partial, path)
        finally:
            discard(partial)
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise JobError(f"cannot write {path}: {cause}") from error


def remove_partials(folder: Path, outputs: Iterable[Path]) -> None:
    """Clear what a killed run left of these outputs. Other processes may be writing others beside them."""
    if partials := list(folder.glob(f"{PARTIAL_PREFIX}*")):
        stems = {_partial_stem(path) for path in outputs}
        for partial in partials:
            if partial.stem.rpartition("-")[0] in stems:
                discard(partial)


def write_text(path: Path, text: str) -> None:
    with atomic_output(path) as partial:
        partial.write_bytes(text.encode("utf-8", "replace"))


def _partial_stem(path: Path) -> str:
    return PARTIAL_PREFIX + hashlib.blake2s(os.fsencode(path.name), digest_size=8).hexdigest()
