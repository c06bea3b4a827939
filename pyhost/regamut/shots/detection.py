"""Finding hard cuts: a change of picture that stands out from the motion around it, and that lasts."""

from collections import deque
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from regamut.shots.thumbnails import Thumbnail, unlikeness

# Frames looked at on each side. It spans a flash of three frames, and animation held for four.
_SPAN = 4
# Unrelated pictures are at least about 0.5 unlike. Motion may account for over half of that.
_MARGIN = 0.2


class _Step(NamedTuple):
    number: int
    thumbnail: Thumbnail
    change: float  # since the step before


def detect_cuts(thumbnails: Iterable[tuple[int, Thumbnail]]) -> Iterator[int]:
    """The number of each frame that follows a cut. Only a few thumbnails are held at a time."""
    past: deque[_Step] = deque(maxlen=_SPAN)
    coming: deque[_Step] = deque()
    steps = _steps(thumbnails)
    while True:
        while len(coming) <= _SPAN and (step := next(steps, None)):
            coming.append(step)
        if not coming:
            return
        if past and _is_cut(list(past), list(coming)):
            yield coming[0].number
        past.append(coming.popleft())


def _steps(thumbnails: Iterable[tuple[int, Thumbnail]]) -> Iterator[_Step]:
    """Blank frames are passed over, so the two sides of a white-out or a dip to black meet."""
    previous = None
    for number, thumbnail in thumbnails:
        if not thumbnail.blank:
            yield _Step(number, thumbnail, unlikeness(previous, thumbnail) if previous else 0.0)
            previous = thumbnail


def _is_cut(past: Sequence[_Step], coming: Sequence[_Step]) -> bool:
    # The largest change nearby may be another cut, so the second largest stands for the motion.
    motion = sorted([0.0, *(step.change for step in (*past, *coming[1:]))])[-2]
    needed = motion + _MARGIN
    # After a flash the picture comes back, so some pair of frames across it is alike.
    return coming[0].change > needed and all(
        unlikeness(before.thumbnail, after.thumbnail) > needed
        for distance, before in enumerate(reversed(past))
        for after in coming[: _SPAN - distance]
    )
