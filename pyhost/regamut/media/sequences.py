"""Names of numbered frames, as Nuke, Resolve, Houdini, RV and oiiotool spell them, and lists of frames."""

import os
import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, filterfalse, groupby, islice, pairwise
from pathlib import Path

from regamut.errors import InputError
from regamut.limits import MAX_FRAMES

_RANGE = re.compile(r"(-?\d{1,10})(?:-(-?\d{1,10})(?:x([1-9]\d{0,6}))?)?", re.ASCII)
_RANGES_SHOWN = 8
_SPAN = r"-?\d{1,10}--?\d{1,10}(?:x\d{1,7})?"
# A mark inside a word, as in "take #2", "100%done" or "logo@2x", is part of the name.
_PLAIN = re.compile(r"(?P<head>.*?)(?P<mark>#+|%0?(?P<digits>\d{0,2})d)(?![a-zA-Z0-9])(?P<tail>[^#]*)", re.S)
_END = r"(?P<tail>[._][^#]*)"
_WITH_SPAN = re.compile(rf"(?P<head>.*?[._])(?P<range>{_SPAN})(?P<mark>#+|@+){_END}", re.S)  # RV, oiiotool
_OTHERS = [
    re.compile(rf"(?P<head>.*?){mark}{_END}", re.S)
    for mark in (
        r"\[(?P<range>(?P<mark>-?\d{1,10})--?\d{1,10})\]",  # Resolve
        r"\$\{?F(?P<digits>\d?)\}?(?P<mark>)",  # Houdini
        r"(?P<mark>@@+|(?<![a-zA-Z])@|\*)",
    )
]
_SPAN_AFTER = re.compile(rf"(.*\.\w+) ({_SPAN})", re.S)  # Nuke


@dataclass(frozen=True)
class Pattern:
    folder: Path
    head: str
    digits: int
    tail: str
    frames: str | None  # the range that the name holds
    spelling: str

    @classmethod
    def parse(cls, name: Path) -> "Pattern | None":
        """None for the name of a single file. A file that exists is never a pattern."""
        if os.path.isfile(name):  # noqa: PTH113  # Path's raises for a name that is too long.
            return None
        after = _SPAN_AFTER.fullmatch(name.name)
        text, frames = after.groups() if after else (name.name, None)
        forms = (form.fullmatch(text) for form in (_WITH_SPAN, _PLAIN, *_OTHERS))
        readings = [cls._of(name.parent, match, frames) for match in forms if match]
        # In a_010-020####.exr, what looks like a range may be the end of the name.
        on_disk = (pattern for pattern in readings if len(readings) > 1 and pattern.names_on_disk())
        return next(on_disk, readings[0] if readings else None)

    @classmethod
    def _of(cls, folder: Path, match: re.Match[str], frames: str | None) -> "Pattern":
        found, mark = match.groupdict(), match["mark"]
        digits = len(mark) if found.get("digits") is None else int(found["digits"] or 1)
        if mark == "*" or (mark == "#" and "range" in found):
            digits = 4
        return cls(folder, match["head"], digits, match["tail"], found.get("range", frames), match[0])

    @property
    def is_plain(self) -> bool:
        """Whether it is spelled with # or %d, which few other names hold."""
        return bool(_PLAIN.fullmatch(self.spelling))

    def path(self, number: int) -> Path:
        return self.folder / self.file_name(number)

    def numbers_on_disk(self) -> list[int]:
        """Of the files that are padded just as `path` pads them."""
        return sorted(
            number for number, names in self.names_on_disk().items() if self.file_name(number) in names
        )

    def frames_on_disk(self) -> tuple[dict[int, str], list[str]]:
        """Each frame's name in ascending order, whatever its padding, and the names that are left out.

        Where two files have one number, the folder holds two sequences, and the padding chooses.
        """
        found = dict(sorted(self.names_on_disk().items()))
        twins = next((names for names in found.values() if len(names) > 1), None)
        if twins is None:
            return {number: names[0] for number, names in found.items()}, []
        exact = {number: name for number, names in found.items() if (name := self.file_name(number)) in names}
        if not any(len(found[number]) > 1 for number in exact):
            raise InputError(
                f"{' and '.join(sorted(twins))} in {self.folder} are the same frame; "
                "give the sequence a # for each of its digits"
            )
        return exact, [name for number, names in found.items() for name in names if name != exact.get(number)]

    def names_on_disk(self) -> dict[int, list[str]]:
        form = re.compile(rf"{re.escape(self.head)}(-?[0-9]{{1,20}})(?i:{re.escape(self.tail)})")
        found = defaultdict(list)
        try:
            for match in filter(None, map(form.fullmatch, os.listdir(self.folder))):  # noqa: PTH208  # faster
                found[int(match[1])].append(match[0])
        except (FileNotFoundError, NotADirectoryError):
            return {}
        except OSError as error:
            raise InputError(f"cannot read {self.folder}: {error.strerror}") from error
        return found

    def file_name(self, number: int) -> str:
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
