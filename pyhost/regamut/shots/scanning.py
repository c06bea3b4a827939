"""One pass over a clip, with frames loaded and worked on in several threads."""

import os
from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeAlias, TypeVar

from regamut.errors import InputError
from regamut.media.base import Loader
from regamut.media.clips import Clip, Frame

Result = TypeVar("Result")
# Called with the task's name, the frames done and their total.
Progress: TypeAlias = Callable[[str, int, int], None]
OnDamage: TypeAlias = Callable[[int, InputError], None]

_MOST_THREADS = 8  # each holds a frame


def scan(
    clip: Clip,
    work: Callable[[Frame], Result],
    numbers: Sequence[int],
    task: str,
    progress: Progress | None = None,
    on_damage: OnDamage | None = None,
) -> Iterator[tuple[int, Result]]:
    """Each frame's number and result, in order. A damaged frame goes to `on_damage`, if that is given."""

    def load_and_work(number: int, load: Loader) -> Result:
        return work(clip.frame_of(number, load()))

    threads = min(os.cpu_count() or 1, _MOST_THREADS)
    pending: deque[tuple[int, Future[Result]]] = deque()
    loaders = clip.loaders(numbers)
    with ThreadPoolExecutor(threads) as pool:
        for done in range(1, len(numbers) + 1):
            while len(pending) <= threads and (job := next(loaders, None)):
                pending.append((job[0], pool.submit(load_and_work, *job)))
            number, future = pending.popleft()
            try:
                result = future.result()
            except InputError as error:
                if on_damage:
                    on_damage(number, error)
                elif not clip.skips_damaged_frames:
                    raise
            else:
                yield number, result
            if progress:
                progress(task, done, len(numbers))
