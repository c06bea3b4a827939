"""Names of numbered frames (name.####.exr, name.%04d.exr), and lists of frame numbers (1001-1100)."""

import os
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, filterfalse, groupby, islice, pairwise
from pathlib import Path

from regamut.errors import InputError
from regamut.limits import MAX_FRAMES

# A mark inside a word, as in "take #2" or "100%done", is part of the name.
_MARK = re.compile(r"(.*?)(#+|%0?(\d{0,2})d)(?![a-zA-Z0-9])([^#]*)", re.DOTALL)
_RANGE = re.compile(r"(-?\d{1,10})(?:-(-?\d{1,10})(?:x([1-9]\d{0,6}))?)?", re.ASCII)
_RANGES_SHOWN = 8


@dataclass(frozen=True)
class Pattern:
    folder: Path
    head: str
    digits: int
    tail: str

    @classmethod
    def parse(cls, name: Path) -> "Pattern | None":
        """None for the name of a single file. A file that exists is never a pattern."""
        match = _MARK.fullmatch(name.name)
        if not match or name.is_file():
            return None
        head, mark, digits, tail = match.groups()
        return cls(name.parent, head, len(mark) if mark[0] == "#" else int(digits or 1), tail)

    def path(self, number: int) -> Path:
        return self.folder / self._name(number)

    def numbers_on_disk(self) -> list[int]:
        form = re.compile(rf"{re.escape(self.head)}(-?[0-9]{{1,20}}){re.escape(self.tail)}")
        try:
            with os.scandir(self.folder) as entries:
                found = [(entry.name, form.fullmatch(entry.name)) for entry in entries]
        except (FileNotFoundError, NotADirectoryError):
            return []
        except OSError as error:
            raise InputError(f"cannot read {self.folder}: {error.strerror}") from error
        return sorted(int(match[1]) for name, match in found if match and name == self._name(int(match[1])))

    def _name(self, number: int) -> str:
        return f"{self.head}{number:0{self.digits}d}{self.tail}"


def parse_frames(text: str) -> list[int]:
    """Ascending numbers from text such as 1001-1100, 1-99x2 or 1,5,10-20."""
    ranges = []
    for piece in "".join(str(text).split()).split(","):
        if not (match := _RANGE.fullmatch(piece)):
            raise InputError(f"cannot read the frames {piece[:40]!r}; write 1001-1100, 1-99x2 or 1,5,10-20")
        first, last = int(match[1]), int(match[2] or match[1])
        if last < first:
            raise InputError(f"the frames {piece} run backwards; write {last}-{first}")
        ranges.append(range(first, last + 1, int(match[3] or 1)))
    if (count := sum(numbers.stop - numbers.start for numbers in ranges)) > MAX_FRAMES:
        raise InputError(f"the frames {text} span {count:,} numbers; the limit is {MAX_FRAMES:,}")
    return [number for number, _ in groupby(sorted(chain(*ranges)))]


def gaps(numbers: Sequence[int]) -> list[tuple[int, int]]:
    """The first and last number of each gap between ascending numbers."""
    return [(before + 1, after - 1) for before, after in pairwise(numbers) if after > before + 1]


def runs(numbers: Sequence[int]) -> Iterator[tuple[int, int]]:
    """The first and last of each unbroken run of ascending numbers."""
    first = numbers[0]
    for before, after in pairwise(numbers):
        if after > before + 1:
            yield first, before
            first = after
    yield first, numbers[-1]


def describe_ranges(ranges: Iterable[tuple[int, int]]) -> str:
    """As `parse_frames` reads them, cut short where there are many."""
    some = islice(ranges, _RANGES_SHOWN + 1)
    pieces = [str(first) if first == last else f"{first}-{last}" for first, last in some]
    return ",".join(pieces[:_RANGES_SHOWN]) + (",..." if len(pieces) > _RANGES_SHOWN else "")


def select_frames(name: object, present: Sequence[int], frames: str | None) -> Sequence[int]:
    """The frames asked for, or all. Any that is missing is named."""
    if frames is None:
        if holes := gaps(present):
            raise InputError(
                f"{name} lacks frame {describe_ranges(holes)}; restore what is missing, "
                f"or go without it: --frames {describe_ranges(runs(present))}"
            )
        if len(present) > MAX_FRAMES:
            raise InputError(f"{name} has more than {MAX_FRAMES:,} frames; choose some with --frames")
        return range(present[0], present[-1] + 1)
    wanted = parse_frames(frames)
    if missing := list(filterfalse(set(present).__contains__, wanted)):
        raise InputError(
            f"{name} lacks frame {describe_ranges(runs(missing))}; it has {describe_ranges(runs(present))}"
        )
    return wanted
