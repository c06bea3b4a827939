"""The account of a render: what was assumed, what could not be kept, and which frames failed."""

import warnings
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from regamut.errors import JobError, RegamutWarning, counted
from regamut.flags import for_caller
from regamut.media.clip import Clip
from regamut.media.sequences import describe_ranges, runs
from regamut.pixels import PixelFaults


@dataclass(frozen=True)
class Outcome:
    number: int
    faults: PixelFaults = field(default_factory=PixelFaults)
    warnings: list[str] = field(default_factory=list)
    failure: str | None = None  # why the frame could not be read


@dataclass(frozen=True)
class RenderReport:
    """What `map_file` did."""

    rendered: int
    kept: int  # frames that an earlier run had finished
    faults: PixelFaults
    notes: tuple[str, ...]  # all that went to `log`, and the warnings


class Reporter:
    def __init__(
        self, clip: Clip, log: Callable[[str], None] | None, progress: Callable[[int, int], None] | None
    ) -> None:
        self._clip = clip
        self._log = log or (lambda line: None)
        self.progress = progress or (lambda done, total: None)
        self._notes: dict[str, None] = {}
        self.say(*clip.notes)

    def say(self, *lines: str) -> None:
        for line in map(for_caller, lines):
            self._notes[line] = None
            self._log(line)

    def warn(self, *lines: str) -> None:
        """Each once, however many frames it holds for."""
        for line in map(for_caller, lines):
            if line not in self._notes:
                self._notes[line] = None
                warnings.warn(line, RegamutWarning, stacklevel=4)

    def follow(self, outcomes: Iterable[Outcome], numbers: Sequence[int], output: Path) -> RenderReport:
        """Run the render to its end."""
        faults, faulty, failed = PixelFaults(), [], []
        if kept := len(self._clip.numbers) - len(numbers):
            self.say(f"Keeping {counted(kept, 'frame')} from an earlier run")
        self.progress(0, len(numbers))
        for done, outcome in enumerate(outcomes, 1):
            self.warn(*outcome.warnings)
            faults.add(outcome.faults)
            if outcome.faults:
                faulty.append(outcome.number)
            if outcome.failure:
                failed.append(outcome.number)
                self.say(outcome.failure)
            self.progress(done, len(numbers))
        if faults:
            self.warn(str(faults) + ("" if self._clip.kind == "still" else f" (frame {_ranges(faulty)})"))
        if failed:
            raise JobError(
                f"frame {_ranges(failed)} failed, and {counted(len(numbers) - len(failed), 'frame')} went to "
                f"{output}; mend what failed, then run again with --resume"
            )
        self.say(
            f"Wrote {output}"
            if self._clip.kind == "still" and numbers
            else f"Wrote {counted(len(numbers), 'frame')} to {output}"
        )
        return RenderReport(len(numbers), kept, faults, tuple(self._notes))


def _ranges(numbers: list[int]) -> str:
    return describe_ranges(runs(sorted(numbers)))
