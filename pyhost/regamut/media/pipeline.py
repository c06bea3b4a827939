"""Reading, mapping and writing several frames at once, in bounded memory."""

from collections import deque
from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from typing import TypeAlias, TypeVar

from regamut.bands import core_count
from regamut.errors import InputError
from regamut.media.clip import Clip, Frame, Loader

Result = TypeVar("Result")
Progress: TypeAlias = Callable[[int, int], None]  # the frames done, and their total
OnDamage: TypeAlias = Callable[[int, InputError], None]

_MEMORY_FOR_FRAMES = 1 << 30
_COPIES_OF_A_FRAME = 3  # the input, the result, and the reader's or the writer's own
_MOST_THREADS = 16


def named_pass(progress: Progress | None, name: str) -> Progress | None:
    """The command's display shows a name for each pass. A caller's own function gets only the counts."""
    named: Callable[[str], Progress] | None = getattr(progress, "named", None)
    return named(name) if named else progress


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


def scan(
    clip: Clip,
    work: Callable[[Frame], Result],
    numbers: Sequence[int],
    progress: Progress | None = None,
    on_damage: OnDamage | None = None,
) -> Iterator[tuple[int, Result]]:
    """Each frame's number and result, in order. `work` runs in several threads."""

    def attempt(number: int, load: Loader) -> tuple[int, Result | InputError]:
        try:
            frame = clip.frame_of(number, load())
        except InputError as error:
            return number, error
        return number, work(frame)

    if progress:
        progress(0, len(numbers))
    for done, (number, result) in enumerate(process_frames(clip, numbers, attempt), 1):
        if not isinstance(result, InputError):
            yield number, result
        elif on_damage:
            on_damage(number, result)
        elif not clip.skips_damaged_frames:
            raise result
        if progress:
            progress(done, len(numbers))


def _thread_count(clip: Clip) -> int:
    """One more than the cores, so that waiting for a disk leaves no core idle."""
    frame_bytes = clip.width * clip.height * 4 * max(2, clip.depth.dtype.itemsize)
    return max(
        1, min(core_count() + 1, _MOST_THREADS, _MEMORY_FOR_FRAMES // (_COPIES_OF_A_FRAME * frame_bytes))
    )
