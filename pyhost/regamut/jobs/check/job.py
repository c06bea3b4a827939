"""Checking a clip against a gamut, in one pass."""

from collections.abc import Iterator
from functools import reduce
from itertools import groupby
from pathlib import Path
from typing import Any

from regamut.colour.conversion import Conversion
from regamut.colour.curves import Pq
from regamut.errors import InputError
from regamut.jobs.check.light import LightCheck
from regamut.jobs.check.report import CheckReport, FrameCheck, ShotCheck, Thresholds
from regamut.jobs.input import Input
from regamut.jobs.reporting import Log, tell
from regamut.media.clip import Clip, Frame
from regamut.media.pipeline import Progress, scan
from regamut.media.timecode import Timecode
from regamut.methods.account import describe_whites
from regamut.metrics.light_level import FrameLight, measure_light
from regamut.metrics.meter import GamutMeter
from regamut.options import JobOptions
from regamut.shots.finding import detect_shots, find_shots, keyword, thumbnail_of
from regamut.shots.shot import shot_holding
from regamut.shots.thumbnails import Thumbnail


def check(
    input_name: str | Path,
    source: str | None = None,
    target: str | None = None,
    *,
    frames: str | None = None,
    shots: str | Path = "whole",
    threshold: float = 1.0,
    peak_threshold: float = 100.0,
    picture: str | Path | None = None,
    overwrite: bool = False,
    log: Log | None = None,
    progress: Progress | None = None,
    **space_options: Any,
) -> dict[str, Any]:
    """Measure how much of a clip lies outside a gamut, and return the figures of `regamut check --json`.

    The figure "passed" is false if a frame is damaged, or has more than `threshold` percent of its pixels
    outside the gamut or more than `peak_threshold` above the peak. `picture` gets the worst frame in false
    colour. `log` gets each line of the run's account, and `progress` the frames done and their total. The
    other keywords are `Mapper`'s for the spaces.
    """
    options = JobOptions.of(space_options, check)
    if unused := {"method", "device", *options.controls} & options.given.keys():
        raise InputError(f"a check maps nothing, so it takes no {min(unused)}")
    if target is None:
        raise InputError("name the space to check against, as in target='rec709'")
    thresholds = Thresholds(threshold, peak_threshold)
    opened = Input.open(input_name, source, frames, options)
    clip, conversion = opened.clip, Conversion(opened.conversion(target))
    if picture:
        from regamut.jobs.check import picture as false_colour  # Matplotlib is slow to import.

        false_colour.check_picture_name(Path(picture), clip, overwrite=overwrite)
    tell(log, [*opened.notes, f"Checking against {conversion.target}", *describe_whites(conversion)])
    report = check_clip(clip, conversion, thresholds, shots, progress)
    if picture:
        paths = false_colour.write_pictures(Path(picture), clip, report, overwrite=overwrite)
        tell(log, [f"Wrote {path}" for path in paths])
    return report.to_dict()


def check_clip(
    clip: Clip,
    conversion: Conversion,
    thresholds: Thresholds,
    shots: str | Path = "whole",
    progress: Progress | None = None,
) -> CheckReport:
    """A damaged frame is listed in the report, and the others are still measured."""
    meter = GamutMeter(conversion)
    known = None if keyword(shots) == "auto" else find_shots(clip, shots)
    frames: list[FrameCheck] = []
    damaged: dict[int, str] = {}
    is_pq, lights = isinstance(conversion.source.curve, Pq), list[FrameLight]()

    def examine(frame: Frame) -> tuple[FrameCheck, Thumbnail | None]:
        reading = meter.measure(frame.pixels, frame.premultiplied)
        checked = FrameCheck(frame.number, _timecode(clip, frame.number), reading, thresholds.passes(reading))
        if is_pq:
            lights.append(measure_light(frame.pixels))
        return checked, None if known else thumbnail_of(frame, clip)

    def thumbnails() -> Iterator[tuple[int, Thumbnail]]:
        for number, (checked, thumbnail) in scan(
            clip,
            examine,
            clip.numbers,
            progress,
            lambda n, error: damaged.update({n: str(error)}),
        ):
            frames.append(checked)
            if thumbnail:
                yield number, thumbnail

    # Detection draws the frames through. With known shots it gets no thumbnail, and costs nothing.
    detected = detect_shots(clip, thumbnails())
    if not frames:
        raise InputError(next(iter(damaged.values())))
    groups = groupby(frames, lambda frame: shot_holding(known or detected, frame.number))
    by_shot = [ShotCheck(shot, list(group)) for shot, group in groups if shot]
    light = LightCheck.of(clip, reduce(FrameLight.joined, lights), len(lights)) if is_pq else None
    return CheckReport(clip.name, conversion, thresholds, by_shot, damaged, light)


def _timecode(clip: Clip, number: int) -> str | None:
    """A video without timecode is counted from zero, as players show it."""
    timecode = clip.timecode(number)
    if timecode is None and clip.kind == "video" and clip.rate:
        return str(Timecode.from_count(number, clip.rate))
    return timecode
