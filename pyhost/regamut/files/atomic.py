"""Writing files so that each appears whole or not at all, and nothing is replaced by accident."""

import errno
import hashlib
import os
import secrets
from collections.abc import Iterable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from regamut.errors import InputError, JobError
from regamut.files.locks import clear_if_dead, holding
from regamut.files.windows import discard, replace_file

PARTIAL_PREFIX = ".regamut-partial-"
_LOCK = ".lock"


class NameTakenError(JobError):
    """A file appeared under an output's name during the work, and was left as it is."""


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
    """Refuse an output that is an input, that exists when `overwrite` is not set, or that cannot be made."""
    check_name(path, inputs, overwrite=overwrite)
    check_folder(path.parent)


def check_name(path: Path, inputs: Iterable[Path] = (), *, overwrite: bool = False) -> None:
    try:
        path.lstat()
    except OSError as error:
        if error.errno in (errno.ENAMETOOLONG, errno.EINVAL):
            raise InputError(f"cannot write {path}: {error.strerror}") from error
        return
    if path.exists() and any(source.exists() and path.samefile(source) for source in inputs):
        raise InputError(f"{path} is an input, and inputs are never replaced; choose another output")
    if path.is_dir():
        raise InputError(f"{path} is a folder; name a file to write")
    if not overwrite:
        raise InputError(f"{path} exists; add --overwrite to replace it")


def check_folder(folder: Path) -> None:
    """Refuse a folder for outputs that cannot be made or written in. Only a trial tells, on a share."""
    nearest = next((place for place in (folder, *folder.parents) if os.path.lexists(place)), folder)
    if nearest.is_file():
        raise InputError(f"{nearest} is a file, so it cannot hold the output; choose another folder")
    trial = nearest / f"{PARTIAL_PREFIX}{secrets.token_hex(8)}"
    try:
        trial.touch(exist_ok=False)
    except OSError as error:
        refusal = JobError if error.errno in (errno.ENOSPC, errno.EDQUOT) else InputError
        raise refusal(f"cannot write in {nearest}: {error.strerror}; choose another folder") from error
    discard(trial)


@contextmanager
def sole_writer(path: Path) -> Iterator[None]:
    """Refuse at once an output that another run has started on, and not when both have done the work."""
    with ExitStack() as stack:
        with _as_job_error(path):
            for folder in reversed([place for place in path.parents if not place.exists()]):
                folder.mkdir(exist_ok=True)
                stack.callback(_remove_if_empty, folder)
            try:
                stack.enter_context(holding(path.with_name(f"{_partial_stem(path)}-run{_LOCK}")))
            except BlockingIOError as error:
                raise InputError(f"another run is writing {path}; wait, or choose another output") from error
        yield


@contextmanager
def atomic_output(path: Path, *, overwrite: bool = True) -> Iterator[Path]:
    """Yield a hidden name beside `path`, with its suffix, that becomes `path` if the block succeeds."""
    with _as_job_error(path), ExitStack() as stack:
        path.parent.mkdir(parents=True, exist_ok=True)
        partial = _reserve(path, stack)
        stack.callback(discard, partial)
        yield partial
        (replace_file if overwrite else _publish_new)(partial, path)


def remove_partials(folder: Path, outputs: Iterable[Path]) -> None:
    """Clear what killed runs left of these outputs. What a live run is writing stays."""
    if partials := list(folder.glob(f"{PARTIAL_PREFIX}*")):
        stems = {_partial_stem(path) for path in outputs}
        for partial in partials:
            dead = partial.stem.rpartition("-")[0] in stems and clear_if_dead(partial.with_suffix(_LOCK))
            if dead and partial.suffix != _LOCK:  # That one is gone, and a new run may have its name.
                discard(partial)


def write_text(path: Path, text: str, *, overwrite: bool = True) -> None:
    with atomic_output(path, overwrite=overwrite) as partial:
        partial.write_bytes(text.encode("utf-8", "replace"))


def _remove_if_empty(folder: Path) -> None:
    with suppress(OSError):
        folder.rmdir()


def _reserve(path: Path, stack: ExitStack) -> Path:
    while True:
        partial = path.with_name(f"{_partial_stem(path)}-{secrets.token_hex(8)}{path.suffix}")
        try:
            stack.enter_context(holding(partial.with_suffix(_LOCK)))
        except BlockingIOError:  # Another run is clearing it, in the instant before it was locked.
            continue
        return partial


def _publish_new(finished: Path, path: Path) -> None:
    """A link is made only if its name is free. Without links, as on exFAT, an empty file holds the name."""
    try:
        try:
            os.link(finished, path)
        except FileExistsError:
            raise
        except OSError:
            path.touch(exist_ok=False)
            try:
                replace_file(finished, path)
            except BaseException:
                discard(path)
                raise
    except FileExistsError as error:
        if not (path.exists() and path.samefile(finished)):  # NFS may report its own repeated request.
            raise NameTakenError(
                f"{path} appeared during the run, and is left as it is; add --overwrite to replace it"
            ) from error


@contextmanager
def _as_job_error(path: Path) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        cause = os.strerror(error.errno) if error.errno else error
        raise JobError(f"cannot write {path}: {cause}") from error


def _partial_stem(path: Path) -> str:
    return PARTIAL_PREFIX + hashlib.blake2s(os.fsencode(path.name), digest_size=8).hexdigest()
