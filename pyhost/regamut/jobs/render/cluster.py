"""Spreading a sequence over the workers of a Dask cluster that share the storage."""

import pickle
from collections.abc import Generator, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any

from regamut.errors import InputError, JobError
from regamut.jobs.render.report import Outcome
from regamut.jobs.render.shots import HeldShots
from regamut.jobs.render.stills import StillOutput, StillRenderer
from regamut.jobs.render.transform import FrameTransform, LutSpec
from regamut.media.clip import Clip
from regamut.media.opening import open_clip
from regamut.options import ReadOptions
from regamut.version import __version__

_SECONDS_TO_CONNECT = 10
_MOST_FRAMES_A_TASK = 8
_TASKS_A_WORKER = 4


@dataclass(frozen=True)
class _Task:
    """Names and plain values only: a worker opens the files itself."""

    version: str
    clip: Path
    reading: ReadOptions
    numbers: Sequence[int]
    spec: bytes  # pickled, to be the key of the worker's cache
    settings: dict[str, Any]
    shots: HeldShots
    output: Path
    depth: str | None
    range: str | None
    replaceable: list[int]


def connect(address: str) -> Any:
    try:
        from distributed import Client
        from distributed.comm.addressing import get_address_host_port
    except ImportError as error:
        raise InputError("--scheduler needs Dask; install it with: pip install 'regamut[cluster]'") from error
    try:
        get_address_host_port(address)  # A client that is given a malformed address hangs as it closes.
    except ValueError as error:
        raise InputError(f"cannot read the address {address!r}; write it as tcp://HOST:8786") from error
    try:
        return Client(address, timeout=_SECONDS_TO_CONNECT, set_as_default=False)  # type: ignore[no-untyped-call]
    except (OSError, ValueError) as error:
        raise InputError(
            f"no Dask scheduler answers at {address}; start one with 'dask scheduler'"
        ) from error


def render_on_cluster(
    client: Any, renderer: StillRenderer, numbers: Sequence[int]
) -> Generator[Outcome, None, None]:
    """Outcomes come in any order. The scheduler gives the frames of a worker that dies to another."""
    from distributed import KilledWorker, as_completed

    spec, output = renderer.transform.spec, renderer.output
    pickled = pickle.dumps(replace(spec, path=spec.path.absolute()) if isinstance(spec, LutSpec) else spec)
    size = min(
        _MOST_FRAMES_A_TASK, max(1, len(numbers) // (_TASKS_A_WORKER * max(1, len(client.nthreads()))))
    )
    tasks = [
        _Task(
            __version__,
            Path(renderer.clip.name).absolute(),
            renderer.clip.options,
            chunk := numbers[start : start + size],
            pickled,
            renderer.transform.settings,
            renderer.shots.only(chunk),
            output.name.absolute(),
            output.depth.name if output.depth else None,
            output.range,
            [number for number in chunk if number in renderer.replaceable],
        )
        for start in range(0, len(numbers), size)
    ]
    pending = dict(zip(client.map(_render_task, tasks, pure=False), tasks, strict=True))
    for future in as_completed(list(pending), loop=client.loop):  # type: ignore[no-untyped-call]
        task = pending.pop(future)
        try:
            yield from future.result()
        except (KilledWorker, InputError) as error:
            cause = error if isinstance(error, InputError) else "every worker that tried it died"
            yield from (Outcome(number, failure=f"frame {number}: {cause}") for number in task.numbers)
        except JobError:
            raise
        except Exception as error:
            raise _failure(error) from error
        future.release()


def _failure(error: Exception) -> JobError:
    if isinstance(error, ImportError) or "deserializ" in str(error):
        remedy = f"install regamut {__version__} for the scheduler and every worker"
        return JobError(f"the cluster cannot load the job; {remedy}")
    cause = str(error).partition("\n")[0][:200]
    return JobError(f"the cluster failed ({type(error).__name__}: {cause}); run again with --resume")


def _render_task(task: _Task) -> list[Outcome]:
    if task.version != __version__:
        raise JobError(f"a worker has regamut {__version__}, not {task.version}; install the same everywhere")
    transform = _transform(task.spec, repr(task.settings))
    if transform.settings != task.settings:
        raise JobError("a worker sees another LUT under the same name; it must be on the shared storage")
    clip = _clip(task)
    output = StillOutput.of(task.output, clip, task.depth, task.range)
    return list(StillRenderer(clip, transform, task.shots, output, task.replaceable).render(task.numbers))


@lru_cache(maxsize=2)
def _transform(spec: bytes, settings: str) -> FrameTransform:
    """`settings` is part of the key, because a LUT's file may change while the worker lives."""
    return FrameTransform(pickle.loads(spec))


def _clip(task: _Task) -> Clip:
    if task.clip.is_file():
        status = task.clip.stat()
        return _video(task.clip, task.reading, status.st_size, status.st_mtime_ns)
    return open_clip(task.clip, ",".join(map(str, task.numbers)), task.reading)


@lru_cache(maxsize=2)
def _video(path: Path, reading: ReadOptions, *version: int) -> Clip:
    """Kept, because opening a video reads through it to find its frames."""
    return open_clip(path, None, reading)
