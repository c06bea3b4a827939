"""Progress on standard error: a bar on a terminal, and a plain line now and then in a log."""

import sys
import time
from datetime import timedelta
from typing import TYPE_CHECKING, Self

from regamut.cli.console import is_quiet, note

if TYPE_CHECKING:
    import rich.progress

_SECONDS_BETWEEN_LINES = 10


class ProgressDisplay:
    """Use as `with ProgressDisplay("Mapping") as progress`, and call `progress(done, total)`."""

    def __init__(self, label: str, unit: str = "frames") -> None:
        self._label, self._unit = label, unit
        self._bar: rich.progress.Progress | None = None
        self._passes: list[ProgressDisplay] = []
        self._started = self._printed = time.monotonic()

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        for each in self._passes:
            each.__exit__()
        if self._bar:
            self._bar.stop()
            self._bar = None

    def named(self, label: str) -> "ProgressDisplay":
        """For an earlier pass of the job. Its bar ends with this one's, if not before."""
        self._passes.append(ProgressDisplay(label, self._unit))
        return self._passes[-1]

    def __call__(self, done: int, total: int) -> None:
        now = time.monotonic()
        if done == 0:
            self._started = self._printed = now
        if total < 2 or is_quiet():
            return
        status = _status(done, total, self._unit, now - self._started)
        if sys.stderr.isatty():
            self._bar = self._bar or _start_bar(self._label)
            self._bar.update(self._bar.task_ids[0], completed=done, total=total, status=status)
        elif done == total or now - self._printed >= _SECONDS_BETWEEN_LINES:
            self._printed = now
            note(f"{self._label}: {status}")
        if done == total:
            self.__exit__()


def _status(done: int, total: int, unit: str, seconds: float) -> str:
    count = f"{done} of {total} {unit}"
    if not done or seconds <= 0:
        return count
    left = timedelta(seconds=round((total - done) * seconds / done))
    return f"{count}, {done / seconds:.1f} a second" + (f", {left} left" if done < total else "")


def _start_bar(label: str) -> "rich.progress.Progress":
    from rich.console import Console
    from rich.progress import BarColumn, TextColumn
    from rich.progress import Progress as Bar

    columns = TextColumn(label, markup=False), BarColumn(), TextColumn("{task.fields[status]}")
    bar = Bar(*columns, console=Console(stderr=True, markup=False, highlight=False), redirect_stdout=False)
    bar.add_task(label, status="")
    bar.start()
    return bar
