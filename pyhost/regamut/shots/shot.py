"""A run of frames that share their statistics."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import dataclass


@dataclass(frozen=True)
class Shot:
    """`first` and `last` are the clip's own frame numbers, and both belong to the shot."""

    name: str
    first: int
    last: int

    def __contains__(self, number: int) -> bool:
        return self.first <= number <= self.last

    def __str__(self) -> str:
        return f"{self.name} (frames {self.first}-{self.last})"


def shot_holding(shots: Sequence[Shot], number: int) -> Shot | None:
    """Which of `shots`, which are in order, holds the frame."""
    index = bisect_right(shots, number, key=lambda shot: shot.first) - 1
    return shots[index] if index >= 0 and number in shots[index] else None


def spread(length: int, count: int) -> list[int]:
    """At most `count` places from first to last; one alone is the middle."""
    if count == 1:
        return [length // 2]
    steps = min(count, length) - 1
    return [round(step * ((length - 1) / max(steps, 1))) for step in range(steps + 1)]
