"""The record side of a CMX 3600 edit decision list: where each picture event lies in the finished reel.

OpenTimelineIO's adapter is not used. It ignores the FCM line, so it misplaces drop-frame events that are
written with colons, and it refuses a list for faults on the source side, which do not matter here.
"""

import re
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from regamut.errors import InputError
from regamut.media.timecode import Timecode
from regamut.shots.cut_list.timeline import Event

# After the number and the reel, which may hold spaces: channels, edit, its length and four timecodes.
_EVENT_END = re.compile(
    r" (?P<channels>[A-Z0-9/]+) (?P<edit>C|D|W\d+|K ?[BO]?)(?: \(F\))?(?: \d+)?"
    r"(?: \d[\d:;.,]{9,11}){2} (?P<start>\S+) (?P<end>\S+)$",
    re.IGNORECASE | re.ASCII,
)
_NAME = re.compile(r"\*? ?(?P<side>FROM|TO) CLIP NAME ?: ?(?P<name>.+)", re.IGNORECASE)
_MODE = re.compile(r"FCM ?:? ?(?P<non>NON)?[ -]?DROP", re.IGNORECASE)
_MARKER = re.compile(r"\|M:[^|\n]*\|D:\d")  # as Resolve writes one under each event
_LOOKS_LIKE_EVENT = re.compile(r"\d{3,6}( |$)|\d+ .*\d[:;]\d\d")


@dataclass
class _Edit:
    line: int
    number: str
    name: str
    kind: str
    track: str
    start: Timecode
    end: Timecode


class Edl:
    def __init__(self, text: str, path: Path) -> None:
        self._path = path
        self._edits: list[_Edit] = []
        self.drop_frame: bool | None = None  # None if the list does not say
        event: list[_Edit] = []  # the lines that a comment belongs to
        for place, written in enumerate(text.split("\n"), 1):
            line = " ".join(written.split())
            if _LOOKS_LIKE_EVENT.match(line):
                edit = self._edit(line, place)
                event = [*(e for e in event[-1:] if e.number == edit.number), edit] if edit else []
                self._edits += event[-1:]
            elif (comment := _NAME.match(line)) and event:
                event[-1 if comment["side"].upper() == "TO" else 0].name = comment["name"]
            elif (mode := _MODE.match(line)) and self.drop_frame is None and not self._edits:
                self.drop_frame = not mode["non"]  # Later FCM lines are about the sources.
        if not self._edits:
            raise InputError(f"{path} has no picture events; a cut list is a CMX 3600 EDL or an OTIO file")
        if len(_MARKER.findall(text)) >= len(self._edits):
            raise InputError(
                f"{path} lists a timeline's markers, not its cuts; export the timeline as an EDL"
            )
        if any(edit.start.drop_frame for edit in self._edits):
            self.drop_frame = True

    def fits(self, rate: Fraction) -> bool:
        return all(edit.start.fits(rate) and edit.end.fits(rate) for edit in self._edits)

    def events(self, rate: Fraction, drop_frame: bool) -> list[Event]:
        """From the bottom track up. The foreground of a key is left out: the shot goes on beneath it."""
        edits = sorted((e for e in self._edits if e.kind not in ("K", "KO")), key=lambda edit: edit.track)
        hours = {timecode.hours for edit in edits for timecode in (edit.start, edit.end)}
        day = Timecode(24, 0, 0, 0, drop_frame).to_count(rate) if {23, 0} <= hours else 0
        events = []
        for edit in edits:
            start, end = (
                self._count(edit, replace(timecode, drop_frame=drop_frame), rate)
                + day * (timecode.hours < 12)
                for timecode in (edit.start, edit.end)
            )
            if end < start:
                raise InputError(f"{self._path}, line {edit.line}: the record out is before the record in")
            events.append(Event(edit.name, start, end, dissolves_in=edit.kind[0] in "DW"))
        return events

    def _count(self, edit: _Edit, timecode: Timecode, rate: Fraction) -> int:
        if not timecode.fits(rate):
            raise InputError(
                f"{self._path}, line {edit.line}: {timecode} cannot occur at the clip's {float(rate):g} "
                "frames a second; export the list at that rate"
            )
        return timecode.to_count(rate)

    def _edit(self, line: str, place: int) -> _Edit | None:
        """None for an event without picture."""
        fields = _EVENT_END.search(line)
        start, end = (Timecode.parse(fields[key]) if fields else None for key in ("start", "end"))
        if not (fields and start and end):
            raise InputError(
                f"{self._path}, line {place}: cannot read this event; it needs a number, reel, "
                "channel, edit (C, D, W or K) and four timecodes HH:MM:SS:FF"
            )
        channels = fields["channels"].upper()
        if channels != "B" and "V" not in channels:
            return None
        number, _, reel = line[: fields.start()].partition(" ")
        kind = fields["edit"].upper().replace(" ", "")
        return _Edit(
            place, number, f"{number} {reel}".strip(), kind, channels.partition("V")[2].zfill(3), start, end
        )
