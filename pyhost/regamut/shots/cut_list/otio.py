"""The picture tracks of an OpenTimelineIO file."""

import json
import re
from collections.abc import Iterator
from dataclasses import replace
from fractions import Fraction
from pathlib import Path
from typing import Any

import opentimelineio as otio

from regamut.errors import InputError
from regamut.files.text import parse_json
from regamut.media.timecode import exact_rate
from regamut.shots.cut_list.timeline import Event

_UNUSED = ("markers", "effects", "metadata", "color")


def read_otio(text: str, path: Path, clip_rate: Fraction | None) -> tuple[list[Event], Fraction]:
    """Events from the bottom track up, and the rate that they count: the clip's, if the two differ."""
    used = _used_parts(parse_json(text, path))
    try:
        timeline = _timeline(otio.core.deserialize_json_from_string(json.dumps(used)), path)
        start = timeline.global_start_time
        if start is None:
            first = next((clip for track in timeline.video_tracks() for clip in track.find_clips()), None)
            start = otio.opentime.RationalTime(0, first.duration().rate if first else 24)
        rate = float(clip_rate) if clip_rate and round(clip_rate) != round(start.rate) else start.rate
        if not (exact := exact_rate(rate)):
            raise ValueError(f"its frame rate is {rate}")
        return list(_events(timeline.tracks, start.value_rescaled_to(rate), rate)), exact
    except InputError:
        raise
    except (otio.exceptions.OTIOError, ValueError, LookupError, TypeError, ArithmeticError) as error:
        # Its lines are those of what was left of the text.
        cause = re.sub(r":? ?\(?near line \d+\)?", "", str(error).partition("\n")[0][:200])
        raise InputError(f"{path} is not a usable OTIO timeline ({cause}); export it again") from error


def _used_parts(node: Any) -> Any:
    """Without what places no picture, which a newer program may have written in a schema unknown here."""
    if isinstance(node, list):
        return [_used_parts(each) for each in node]
    if not isinstance(node, dict):
        return node
    if re.fullmatch(r"\w*Reference\.\d+", str(node.get("OTIO_SCHEMA"))):
        return {"OTIO_SCHEMA": "MissingReference.1", "available_range": node.get("available_range")}
    kept = {key: value for key, value in node.items() if key not in _UNUSED}
    match kept:
        case {"tracks": {"children": list(tracks)} as stack}:
            kept["tracks"] = stack | {"children": [track for track in tracks if not _is_sound(track)]}
    return {key: _used_parts(value) for key, value in kept.items()}


def _is_sound(track: Any) -> bool:
    return isinstance(track, dict) and str(track.get("kind")).strip().lower() == "audio"


def _timeline(content: Any, path: Path) -> Any:
    if isinstance(content, otio.schema.SerializableCollection) and len(content) == 1:
        content = content[0]
    if isinstance(content, otio.schema.Track):
        return otio.schema.Timeline(tracks=[content])
    # The library crashes on a timeline whose tracks are null.
    if not isinstance(content, otio.schema.Timeline) or content.tracks is None:
        raise InputError(f"{path} must hold exactly one OTIO timeline; export the reel's timeline alone")
    return content


def _events(item: Any, start: float, rate: float) -> Iterator[Event]:
    """What `item` shows when it is placed at frame `start`."""
    if not item.enabled or isinstance(item, otio.schema.Gap):
        return
    if not isinstance(item, otio.core.Composition):
        yield Event(item.name or "unnamed", round(start), round(start + _frames(item, rate)))
        return
    trim = item.source_range
    skipped = 0 if trim is None else trim.start_time.value_rescaled_to(rate)
    if isinstance(item, otio.schema.Track):
        inner = _track_events(item, start - skipped, rate)
    else:
        inner = (event for layer in item for event in _events(layer, start - skipped, rate))
    # A track converted from an EDL is not trimmed: a negative start holds its record timecode.
    if trim is None or skipped < 0:
        yield from inner
        return
    first, end = round(start), round(start + _frames(item, rate))
    for event in inner:
        if event.start < end and event.end > first:
            yield replace(event, start=max(event.start, first), end=min(event.end, end))


def _track_events(track: Any, start: float, rate: float) -> Iterator[Event]:
    if track.kind.strip().lower() != "video":
        return
    items = list(track)
    transitions = {index for index, item in enumerate(items) if isinstance(item, otio.schema.Transition)}
    for index, item in enumerate(items):
        if index in transitions:
            continue
        end = start + _frames(item, rate)
        for event in _events(item, start, rate):
            yield replace(
                event,
                dissolves_in=event.dissolves_in or (index - 1 in transitions and event.start == round(start)),
                dissolves_out=event.dissolves_out or (index + 1 in transitions and event.end == round(end)),
            )
        start = end


def _frames(item: Any, rate: float) -> float:
    return float(item.duration().value_rescaled_to(rate))
