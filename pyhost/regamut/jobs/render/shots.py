"""The shot statistics that each frame of a render is mapped with."""

from bisect import bisect_right
from collections.abc import Sequence
from copy import copy
from dataclasses import dataclass, field
from pathlib import Path

from regamut.analysis import ShotAnalysis
from regamut.jobs.render.report import Reporter
from regamut.jobs.render.transform import FrameTransform
from regamut.media.clip import Clip
from regamut.transform import Transform


@dataclass(frozen=True)
class HeldShots:
    """Empty when every frame stands alone."""

    firsts: list[int] = field(default_factory=list)
    analyses: list[ShotAnalysis] = field(default_factory=list)

    def at(self, number: int) -> ShotAnalysis | None:
        return self.analyses[max(0, bisect_right(self.firsts, number) - 1)] if self.analyses else None

    def only(self, numbers: Sequence[int]) -> "HeldShots":
        """Just the shots that these ascending frames are in."""
        first, last = (max(0, bisect_right(self.firsts, numbers[end]) - 1) for end in (0, -1))
        return HeldShots(self.firsts[first : last + 1], self.analyses[first : last + 1])


def hold_shots(
    clip: Clip,
    frame_transform: FrameTransform,
    shots: str | Path | None,
    analysis: str | Path | None,
    reporter: Reporter,
) -> HeldShots:
    if not isinstance(transform := frame_transform.mapping, Transform):
        return HeldShots()
    if analysis is not None:
        from regamut.shots.analysis_file import read_analysis

        analysed = read_analysis(Path(analysis), transform, clip.numbers)
    elif shots is not None:
        from regamut.jobs.analyse import analyse_shots
        from regamut.shots.finding import find_shots

        if transform.model.statistic_names and len(clip.numbers) < len(clip.extent):
            reporter.warn(
                "--shots looks only at the chosen frames, so a shot may jump where two chunks meet; "
                "run 'regamut analyse' on the whole clip, and give each chunk --analysis"
            )
        tolerant = copy(clip)
        tolerant.skips_damaged_frames = True  # They are named when their turn to be rendered comes.
        analysed = analyse_shots(
            tolerant, transform, find_shots(tolerant, shots, reporter.progress), reporter.progress
        )
    else:
        return HeldShots()
    count = f"{len(analysed)} shot{'s' * (len(analysed) != 1)}"
    if transform.model.statistic_names:
        reporter.say(f"Holding the statistics of {count}")
    else:
        reporter.say(f"Found {count}, but this conversion uses no statistics, so shots change nothing")
    return HeldShots([shot.first for shot, _ in analysed], [held for _, held in analysed])
