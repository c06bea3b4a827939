"""Reading, mapping and writing several frames at once, in bounded memory."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterable
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeVar

from regamut.media.base import Clip, Loader

Result = TypeVar("Result")

_MEMORY_FOR_FRAMES = 1 << 30
_COPIES_OF_A_FRAME = 3  # the input, the result, and the reader's or the writer's own
_MOST_THREADS = 16


def process_frames(
    clip: Clip, numbers: Iterable[int], work: Callable[[int, Loader], Result]
) -> Generator[Result, None, None]:
    """`work` for each frame, on a few threads. Results come in order, and few frames are ever held."""
    threads = _thread_count(clip)
    running: deque[Future[Result]] = deque()
    pool = ThreadPoolExecutor(threads)
    try:
        for number, load in clip.loaders(numbers):
            running.append(pool.submit(work, number, load))
            if len(running) > 2 * threads:
                yield running.popleft().result()
        while running:
            yield running.popleft().result()
    finally:
        pool.shutdown(cancel_futures=True)


def _thread_count(clip: Clip) -> int:
    """One more than the cores, so that waiting for a disk leaves no core idle."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    frame_bytes = clip.width * clip.height * 4 * max(2, clip.depth.dtype.itemsize)
    return max(1, min(cores + 1, _MOST_THREADS, _MEMORY_FOR_FRAMES // (_COPIES_OF_A_FRAME * frame_bytes)))
