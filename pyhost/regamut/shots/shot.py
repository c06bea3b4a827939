"""A run of frames that share their statistics."""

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
