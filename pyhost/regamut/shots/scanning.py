"""One pass over a clip that looks at each frame, with progress and a choice of what damage does."""

from collections.abc import Callable, Iterator, Sequence
from typing import TypeAlias, TypeVar

from regamut.errors import InputError
from regamut.media.base import Loader
from regamut.media.clips import Clip, Frame
from regamut.media.pipeline import process_frames

Result = TypeVar("Result")
Progress: TypeAlias = Callable[[int, int], None]  # the frames done, and their total
OnDamage: TypeAlias = Callable[[int, InputError], None]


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
