"""Checking a clip against a gamut, in one pass."""

from collections.abc import Iterator
from itertools import groupby
from pathlib import Path

from regamut.colour.conversion import Conversion
from regamut.errors import InputError
from regamut.jobs.check_meter import GamutMeter
from regamut.jobs.check_report import CheckReport, FrameCheck, ShotCheck, Thresholds
from regamut.media.clips import Clip, Frame
from regamut.media.timecode import Timecode
from regamut.shots.finding import detect_shots, find_shots, keyword, thumbnail_of
from regamut.shots.scanning import Progress, scan
from regamut.shots.shot import shot_holding
from regamut.shots.thumbnails import Thumbnail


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

    def examine(frame: Frame) -> tuple[FrameCheck, Thumbnail | None]:
        reading = meter.measure(frame.pixels, frame.premultiplied)
        checked = FrameCheck(frame.number, _timecode(clip, frame.number), reading, thresholds.passes(reading))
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
    return CheckReport(clip.name, conversion, thresholds, by_shot, damaged)


def _timecode(clip: Clip, number: int) -> str | None:
    """A video without timecode is counted from zero, as players show it."""
    timecode = clip.timecode(number)
    if timecode is None and clip.kind == "video" and clip.rate:
        return str(Timecode.from_count(number, clip.rate))
    return timecode
