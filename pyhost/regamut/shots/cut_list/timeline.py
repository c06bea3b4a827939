"""The picture of an edit as events on a timeline, and the shots that are seen when it is played."""

import heapq
from collections.abc import Sequence
from dataclasses import dataclass
from itertools import pairwise

from regamut.shots.shot import Shot

GAP = "gap"


@dataclass(frozen=True)
class Event:
    """Times are frames since timecode zero; `end` is the first frame after the event."""

    name: str
    start: int
    end: int
    dissolves_in: bool = False
    dissolves_out: bool = False


def visible_shots(events: Sequence[Event]) -> list[Shot]:
    """Shots that cover the events' whole span. Where events overlap, the later in the list is seen.

    The two sides of a dissolve or wipe form one shot: a change of statistics hides in a cut, but would
    show as a jump anywhere in a dissolve.
    """
    if not (events := [event for event in events if event.start < event.end]):
        return []
    waiting = sorted(range(len(events)), key=lambda index: events[index].start, reverse=True)
    playing: list[int] = []  # a heap of negated indices, so the latest is on top
    starts: list[tuple[int, list[str]]] = []
    times = sorted({time for event in events for time in (event.start, event.end)})
    previous = None
    for time in times[:-1]:
        while waiting and events[waiting[-1]].start <= time:
            heapq.heappush(playing, -waiting.pop())
        while playing and events[-playing[0]].end <= time:
            heapq.heappop(playing)
        seen = events[-playing[0]] if playing else None
        if starts and seen is previous:
            continue
        if not starts or not _dissolves(previous, seen, time):
            starts.append((time, []))
        if seen:
            starts[-1][1].append(seen.name)
        previous = seen
    return [
        Shot(_joined(names), start, end - 1)
        for (start, names), (end, _) in pairwise([*starts, (times[-1], [])])
    ]


def _dissolves(before: Event | None, after: Event | None, time: int) -> bool:
    leaves = before is not None and before.dissolves_out and before.end == time
    return leaves or (after is not None and after.dissolves_in and after.start == time)


def _joined(names: list[str]) -> str:
    names = list(dict.fromkeys(names))
    return " + ".join(names if len(names) <= 3 else [names[0], "...", names[-1]]) or GAP
