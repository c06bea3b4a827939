"""Lines of words and tables of numbers in a LUT's text, with the line of every fault."""

import re
import warnings
from collections.abc import Iterator
from itertools import islice

import numpy as np

from regamut.errors import InputError, OversizeError, RegamutWarning, counted
from regamut.limits import MAX_LUT_1D_SIZE, MAX_LUT_SIZE
from regamut.pixels import Floats

_COMMENT = re.compile(r"#.*")
_INK = re.compile(r"\S")
_NOT_NUMERIC = re.compile(r"[^0-9\s.,+\-eE]")
_NUMBER = re.compile(r"[-+]?(?:[0-9]++\.?[0-9]*+|\.[0-9]++)(?:[eE][-+]?[0-9]++)?")
_LARGEST = 1e30  # leaves room for arithmetic in float32
_CHUNK = 1 << 20


class Scanner:
    """Reads on through a file's text. Blank lines and everything after a # are passed over."""

    def __init__(self, text: str, name: object) -> None:
        self.name = name
        self.raw = text
        self._text = _COMMENT.sub("", text)
        self._start = self._end = 0  # of what was read last
        self._tables: list[tuple[int, int]] = []
        self._stray: int | None = None
        self._stray_among_rows: int | None = None

    def error(self, cause: str, kind: type[InputError] = InputError) -> InputError:
        """A fault in the line that was read last."""
        return kind(f"{self.name}, line {self._line_number(self._start)}: {cause}")

    def row_error(self, row: int, cause: str) -> InputError:
        """A fault in a row, counted through all the tables read."""
        starts = (start for span in self._tables for start, _ in self._lines(*span))
        self._start = next(islice(starts, row, None))
        return self.error(cause)

    def peek(self) -> list[str]:
        """The next line's words in upper case; none at the end of the file."""
        return next(self._lines(self._end, len(self._text)), (0, ""))[1].upper().split()

    def words(self, wanted: str = "a line") -> list[str]:
        for start, line in self._lines(self._end, len(self._text)):
            self._start, self._end = start, start + len(line)
            return line.upper().split()
        raise self.error(f"the file ends where {wanted} should follow; export the LUT again")

    def at_numbers(self) -> bool:
        words = self.peek()
        return bool(words) and not _NOT_NUMERIC.search("".join(words))

    def numbers(self, words: list[str], count: int, *, whole: bool = False) -> Floats:
        """`words`, from the line that was read last."""
        if len(words) != count:
            raise self.error(f"expected {counted(count, 'number')}, found {len(words)}")
        plain = [_plain(word, whole) for word in words]
        for word, number in zip(words, plain, strict=True):
            if not _NUMBER.fullmatch(number) or (whole and "." in number):
                raise self.error(f"{word[:40]!r} is not a {'whole ' * whole}number")
            if abs(float(number)) > _LARGEST:
                raise self.error(f"the number {word[:40]} is too large")
        return np.array([float(number) for number in plain])

    def sizes(self, words: list[str], count: int, *, dimensions: int) -> tuple[int, ...]:
        sizes = self.numbers(words, count)
        largest = MAX_LUT_SIZE if dimensions == 3 else MAX_LUT_1D_SIZE
        for size in sizes:
            if not 2 <= size <= largest or size % 1:
                cause = f"a {dimensions}D LUT must have 2 to {largest} points a side, not {size:.10g}"
                raise self.error(cause, OversizeError if size > largest else InputError)
        return tuple(map(int, sizes))

    def check_rising(self, inputs: Floats) -> None:
        if not (np.diff(inputs, axis=0) > 1 / _LARGEST).all():
            raise self.error("a range of inputs must rise from its first number to its last")

    def rows(self, columns: int, *, whole: bool = False) -> Floats:
        """The rows of numbers from here to the next line that holds a word."""
        word = _NOT_NUMERIC.search(self._text, self._end)
        stop = max(self._end, self._text.rfind("\n", self._end, word.start())) if word else len(self._text)
        self._tables.append((self._end, stop))
        parts = [np.empty((0, columns), np.float32)]
        while self._end < stop:
            cut = self._text.find("\n", self._end + _CHUNK, stop)
            start, self._end = self._end, stop if cut < 0 else cut
            if _INK.search(self._text, start, self._end):
                parts.append(self._parse_rows(start, self._end, columns, whole).astype(np.float32))
        return np.concatenate(parts)

    def last_rows(self, columns: int, count: int) -> Floats:
        """The `count` rows that make up the rest of the file."""
        parts = []
        while self.peek():
            if self.at_numbers():
                parts.append(self.rows(columns))
            else:
                self.words()
                self.pass_over()
        return self.join_rows(parts, count)

    def pass_over(self) -> None:
        """Mark the line that was read last as text of no meaning."""
        if self._stray is None:
            self._stray = self._start
        if self._tables and self._stray_among_rows is None:
            self._stray_among_rows = self._start

    def join_rows(self, parts: list[Floats], count: int) -> Floats:
        """All the rows that were read, which must number `count`."""
        found = sum(map(len, parts))
        if found > count:
            raise self.row_error(count, f"the LUT's size calls for {count} rows, but there are {found}")
        if found < count:
            if self._stray_among_rows is not None:
                self._start = self._stray_among_rows
                raise self.error(f"not a row of numbers, and only {found} of {count} rows were found")
            cause = f"the LUT ends after {found} of {count} rows; export or copy it again"
            raise self.row_error(found - 1, cause) if found else self.error(cause)
        if self._stray is not None:
            place = f"{self.name}, line {self._line_number(self._stray)}"
            warnings.warn(f"{place}: ignored text that is not part of the format", RegamutWarning, 2)
        return np.concatenate(parts)

    def _parse_rows(self, start: int, stop: int, columns: int, whole: bool) -> Floats:
        text = _plain(self._text[start:stop], whole)
        try:
            rows = np.loadtxt(text.split("\n"), ndmin=2) if text.strip() else np.empty((0, 0))
            if rows.shape[1] == columns and np.abs(rows).max() <= _LARGEST and not (whole and "." in text):
                return rows
        except ValueError:
            pass
        # Line by line, which finds the fault.
        checked = []
        for place, line in self._lines(start, stop):
            self._start = place
            checked.append(self.numbers(line.split(), columns, whole=whole))
        return np.array(checked)

    def _lines(self, start: int, stop: int) -> Iterator[tuple[int, str]]:
        while ink := _INK.search(self._text, start, stop):
            end = self._text.find("\n", ink.start(), stop)
            start = stop if end < 0 else end
            yield ink.start(), self._text[ink.start() : start]

    def _line_number(self, place: int) -> int:
        return self._text.count("\n", 0, place) + 1


def _plain(text: str, whole: bool) -> str:
    """With decimal commas as points. Among whole numbers a comma could group thousands, so it stays."""
    return text if whole else text.replace(",", ".")
