"""Laying an EDL or OTIO cut list over a clip's frames."""

import warnings
from collections.abc import Sequence
from dataclasses import replace
from fractions import Fraction
from pathlib import Path

from regamut.errors import InputError, RegamutWarning
from regamut.files.text import read_text
from regamut.media.clip import Clip
from regamut.media.timecode import Timecode
from regamut.shots.cut_list.bundle import is_bundle, read_bundle
from regamut.shots.cut_list.edl import Edl
from regamut.shots.cut_list.timeline import GAP, Event, visible_shots
from regamut.shots.shot import Shot

_USUAL_RATES = tuple(map(Fraction, (24, 25, 30, 48, 50, 60, 100, 120)))


def read_cut_list(path: Path, clip: Clip) -> list[Shot]:
    """Shots in the clip's frame numbers. They cover all its frames on disk, whichever were chosen."""
    events, rate, start = _read_events(path, clip)
    shots = visible_shots(events)
    if not shots:
        raise InputError(f"{path} has no picture in it; export the reel's video track")
    shift = _shift(range(shots[0].first, shots[-1].last + 1), path, clip, start, rate)
    shots = [Shot(shot.name, shot.first + shift, shot.last + shift) for shot in shots]
    first, last = shots[0].first, shots[-1].last
    if unlisted := sum(not first <= number <= last for number in clip.numbers):
        _warn(f"{unlisted} frames of {clip.name} lie before or after the events of {path}; they form a gap")
    before, after = Shot(GAP, clip.extent[0], first - 1), Shot(GAP, last + 1, clip.extent[-1])
    return [shot for shot in (before, *shots, after) if shot.first <= shot.last]


def _read_events(path: Path, clip: Clip) -> tuple[list[Event], Fraction, Timecode | None]:
    """The events, the rate that they count, and the clip's first timecode."""
    text = read_bundle(path) if is_bundle(path) else read_text(path, has_names=True)
    start = Timecode.parse(clip.timecode(clip.extent[0]) or "")
    if text.lstrip().startswith(("{", "[")) or '"OTIO_SCHEMA"' in text:
        from regamut.shots.cut_list.otio import read_otio  # slow to import

        return *read_otio(text, path, clip.rate), start
    edl = Edl(text, path)
    drop_frame = bool(start and start.drop_frame) if edl.drop_frame is None else edl.drop_frame
    events, rate = _edl_events(edl, drop_frame, path, clip)
    if start and start.drop_frame != drop_frame:  # Many DPX writers leave the flag out.
        mode = "drop-frame" if drop_frame else "non-drop-frame"
        _warn(f"{path} is {mode}, unlike {clip.name}; its start {start} was taken as {mode} too")
        start = replace(start, drop_frame=drop_frame)
    return events, rate, start


def _edl_events(edl: Edl, drop_frame: bool, path: Path, clip: Clip) -> tuple[list[Event], Fraction]:
    if clip.rate:
        return edl.events(clip.rate, drop_frame), clip.rate
    rates = [rate for rate in _USUAL_RATES if edl.fits(rate) and not (drop_frame and rate % 30)]
    readings = [(edl.events(rate, drop_frame), rate) for rate in rates or _USUAL_RATES[-1:]]
    events, rate = min(readings, key=lambda reading: _length(reading[0]) != len(clip.extent))
    why = "makes them equally long" if _length(events) == len(clip.extent) else "is the lowest that fits"
    _warn(f"neither {clip.name} nor {path} states a frame rate; took {rate}, which {why}")
    return events, rate


def _length(events: Sequence[Event]) -> int:
    return max((event.end for event in events), default=0) - min((e.start for e in events), default=0)


def _shift(listed: range, path: Path, clip: Clip, start: Timecode | None, rate: Fraction) -> int:
    """What to add to a time in the list to get a frame number."""
    extent = clip.extent
    length = listed.stop - listed.start

    def meets(shift: int) -> bool:
        return listed.start + shift < extent.stop and listed.stop + shift > extent.start

    by_start = extent.start - listed.start
    if start and start.fits(rate):
        by_timecode = extent.start - start.to_count(rate)
        day = Timecode(24, 0, 0, 0, start.drop_frame).to_count(rate)
        for shift in (by_timecode, by_timecode - day, by_timecode + day):  # either may cross midnight
            if meets(shift):
                return shift
        first, last = (Timecode.from_count(listed[end], rate, start.drop_frame) for end in (0, -1))
        clash = f"{path} runs from {first} to {last}, but {clip.name} starts at {start}"
        if length != len(extent):
            raise InputError(f"{clash} and has {len(extent)} frames; use this reel's list")
        _warn(f"{clash}; they are equally long, so their starts were matched")
        return by_start
    if length == len(extent):
        return by_start
    # Frames are often numbered by their timecode: 86400 is 01:00:00:00 at 24 a second.
    shift = 0 if meets(0) and (listed.start > 0 or extent.start == 0) else by_start
    _warn(
        f"{clip.name} has no timecode, and has {len(extent)} frames where {path} has {length}; "
        f"the first event was put at frame {listed.start + shift}"
    )
    return shift


def _warn(message: str) -> None:
    warnings.warn(message, RegamutWarning, stacklevel=2)
