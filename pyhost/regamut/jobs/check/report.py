"""What a gamut check found, as figures for each frame and shot and as a stored form."""

from collections.abc import Sequence
from dataclasses import asdict, dataclass
from statistics import fmean
from typing import Any

from regamut.colour.conversion import Conversion
from regamut.errors import InputError
from regamut.jobs.check.light import LightCheck
from regamut.metrics.meter import Reading
from regamut.shots.shot import Shot

FORMAT = "regamut-check"
VERSION = 1


@dataclass(frozen=True)
class Thresholds:
    """The most that a frame may have outside the gamut, and above its peak, in percent of its pixels."""

    outside: float
    over_peak: float

    def __post_init__(self) -> None:
        for value in (self.outside, self.over_peak):
            if not 0 <= value <= 100:
                raise InputError(f"a threshold is a percentage from 0 to 100, not {value:g}")

    def passes(self, reading: Reading) -> bool:
        return reading.outside_percent <= self.outside and reading.over_peak_percent <= self.over_peak


@dataclass(frozen=True)
class FrameCheck:
    number: int
    timecode: str | None
    reading: Reading
    passed: bool


@dataclass(frozen=True)
class ShotCheck:
    shot: Shot
    frames: Sequence[FrameCheck]

    @property
    def outside_percent(self) -> float:
        return fmean(frame.reading.outside_percent for frame in self.frames)

    @property
    def over_peak_percent(self) -> float:
        return fmean(frame.reading.over_peak_percent for frame in self.frames)

    @property
    def worst_excess_percent(self) -> float:
        return max(frame.reading.worst_excess_percent for frame in self.frames)

    @property
    def worst_frame(self) -> FrameCheck:
        return worst_of(self.frames)

    @property
    def failed_frames(self) -> int:
        return sum(not frame.passed for frame in self.frames)


@dataclass(frozen=True)
class CheckReport:
    clip_name: str
    conversion: Conversion
    thresholds: Thresholds
    shots: Sequence[ShotCheck]
    damaged: dict[int, str]  # the cause, by frame number
    light: LightCheck | None = None  # of a PQ clip

    @property
    def frames(self) -> list[FrameCheck]:
        return [frame for shot in self.shots for frame in shot.frames]

    @property
    def passed(self) -> bool:
        return not self.damaged and not any(shot.failed_frames for shot in self.shots)

    def to_dict(self) -> dict[str, Any]:
        return {
            "format": FORMAT,
            "version": VERSION,
            "clip": self.clip_name,
            "spaces": self.conversion.to_dict(),
            "threshold_percent": self.thresholds.outside,
            "peak_threshold_percent": self.thresholds.over_peak,
            "passed": self.passed,
            "hdr10": self.light and self.light.to_dict(),
            "damaged_frames": [{"frame": number, "cause": cause} for number, cause in self.damaged.items()],
            "shots": [_shot_entry(shot) for shot in self.shots],
            "frames": [
                {
                    "frame": frame.number,
                    "timecode": frame.timecode,
                    **asdict(frame.reading),
                    "passed": frame.passed,
                }
                for frame in self.frames
            ],
        }


def worst_of(frames: Sequence[FrameCheck]) -> FrameCheck:
    """The frame with most outside, of those that failed if any did."""

    def badness(frame: FrameCheck) -> tuple[float, ...]:
        found = frame.reading
        return not frame.passed, found.outside_percent, found.over_peak_percent, found.worst_excess_percent

    return max(frames, key=badness)


def _shot_entry(checked: ShotCheck) -> dict[str, Any]:
    worst = checked.worst_frame
    return {
        **asdict(checked.shot),
        "first_timecode": checked.frames[0].timecode,
        "last_timecode": checked.frames[-1].timecode,
        "outside_percent": checked.outside_percent,
        "worst_excess_percent": checked.worst_excess_percent,
        "over_peak_percent": checked.over_peak_percent,
        "worst_frame": worst.number,
        "worst_frame_timecode": worst.timecode,
        "worst_frame_outside_percent": worst.reading.outside_percent,
        "failed_frames": checked.failed_frames,
    }
