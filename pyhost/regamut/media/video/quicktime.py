"""The atoms of a QuickTime or MP4 file that FFmpeg's libraries keep to themselves."""

import io
import struct
from collections.abc import Iterator
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path
from typing import BinaryIO

from regamut.media.video.header import Aperture, Header

# The fields that come before an atom's children.
_LEAD_OF_STSD, _LEAD_OF_PICTURE_ENTRY = 8, 78
_TO_SAMPLES = (b"mdia", b"minf", b"stbl")


@dataclass(frozen=True)
class _Atom:
    file: BinaryIO
    kind: bytes
    start: int
    body: int
    end: int

    @classmethod
    def whole(cls, file: BinaryIO) -> "_Atom":
        return cls(file, b"", 0, 0, file.seek(0, io.SEEK_END))

    def children(self, lead: int = 0) -> Iterator["_Atom"]:
        start = self.body + lead
        while start + 8 <= self.end:
            self.file.seek(start)
            size, kind = struct.unpack(">I4s", self.file.read(8))
            body = start + (16 if size == 1 else 8)
            size = int.from_bytes(self.file.read(8)) if size == 1 else size or self.end - start
            if not body <= start + size <= self.end:
                return
            yield _Atom(self.file, kind, start, body, start + size)
            start += size

    def find(self, *path: bytes) -> "_Atom | None":
        child = next((atom for atom in self.children() if atom.kind == path[0]), None)
        return child.find(*path[1:]) if child and path[1:] else child

    def read(self, *path: bytes) -> bytes:
        """The first bytes of this atom or of one inside it; none if there is no such atom."""
        atom = self.find(*path) if path else self
        if atom is None:
            return b""
        self.file.seek(atom.body)
        return self.file.read(min(atom.end - atom.body, 4096))


def read_header(path: Path, track_id: int) -> Header:
    """`track_id` is the picture's."""
    header = Header()
    with path.open("rb") as file:
        tracks = _tracks(file)
        picture = next((track for track in tracks if _after_dates(track.read(b"tkhd")) == track_id), None)
        if picture and (entry := _sample_entry(picture)):
            header = _of_picture(entry)
        for track in tracks:
            if (entry := _sample_entry(track)) and entry.kind == b"tmcd":
                return _with_timecode(header, track, entry)
    return header


def add_to_picture(path: Path, atoms: dict[bytes, bytes]) -> None:
    """For a file that we wrote: its first track is the picture, and `moov` is last, so no sample moves."""
    with path.open("r+b") as file:
        whole, track = _Atom.whole(file), _tracks(file)[0]
        movie, entry = whole.find(b"moov"), _sample_entry(track)
        assert movie and entry and movie.end == whole.end
        inner = (track.find(*(*_TO_SAMPLES, b"stsd")[:depth]) for depth in range(1, 5))
        present = {atom.kind: atom.end for atom in entry.children(_LEAD_OF_PICTURE_ENTRY)}
        new = ((kind, body) for kind, body in atoms.items() if kind not in present)
        added = b"".join(struct.pack(">I4s", 8 + len(body), kind) + body for kind, body in new)
        place = max(present.values())  # Some codecs end the list with four zeros, which must stay last.
        for atom in filter(None, (movie, track, *inner, entry)):
            file.seek(atom.start)
            file.write(struct.pack(">I", atom.end - atom.start + len(added)))
        file.seek(place)
        rest = file.read()
        file.seek(place)
        file.write(added + rest)


def clean_aperture_atom(aperture: Aperture, width: int, height: int) -> bytes:
    offsets = (aperture.left - aperture.right) / 2, (aperture.top - aperture.bottom) / 2
    values = (value.limit_denominator(1 << 16) for value in (*aperture.size(width, height), *offsets))
    return b"".join(struct.pack(">2i", *value.as_integer_ratio()) for value in values)


def _tracks(file: BinaryIO) -> list[_Atom]:
    movie = _Atom.whole(file).find(b"moov")
    return [atom for atom in movie.children() if atom.kind == b"trak"] if movie else []


def _after_dates(body: bytes) -> int:
    """The track's ID in a `tkhd`, and the ticks of a second in an `mdhd`."""
    return int.from_bytes(body[20:24] if body[:1] == b"\1" else body[12:16])


def _sample_entry(track: _Atom) -> _Atom | None:
    descriptions = track.find(*_TO_SAMPLES, b"stsd")
    return next(descriptions.children(_LEAD_OF_STSD), None) if descriptions else None


def _of_picture(entry: _Atom) -> Header:
    atoms = {atom.kind: atom.read() for atom in entry.children(_LEAD_OF_PICTURE_ENTRY)}
    return Header(
        encrypted=entry.kind in (b"encv", b"drmi"),
        dolby_vision=atoms.get(b"dvcC") or atoms.get(b"dvvC") or atoms.get(b"dvwC", b""),
        gamma=int.from_bytes(atoms.get(b"gama", b"")[:4]) / 65536 or None,
        aperture=_aperture(atoms.get(b"clap", b""), entry.read()[24:28]),
    )


def _aperture(clap: bytes, size: bytes) -> Aperture | None:
    numbers = struct.unpack_from(">8i", clap) if len(clap) >= 32 else (0, 0)
    if not all(numbers[1::2]):
        return None
    width, height, right, down = map(Fraction, numbers[::2], numbers[1::2])
    whole_width, whole_height = struct.unpack(">2H", size)
    beside, above = (whole_width - width) / 2, (whole_height - height) / 2
    return Aperture.of(beside + right, beside - right, above + down, above - down)


def _with_timecode(header: Header, track: _Atom, entry: _Atom) -> Header:
    """The track has its own edit list: the picture's also skips the delay of reordered frames."""
    scale, edits = _after_dates(track.read(b"mdia", b"mdhd")), track.read(b"edts", b"elst")
    edit = struct.Struct(">8xq4x" if edits[:1] == b"\1" else ">4xi4x")
    places = range(8, len(edits) - edit.size + 1, edit.size)
    starts = [start for place in places if (start := edit.unpack_from(edits, place)[0]) >= 0]
    samples = int.from_bytes(track.read(*_TO_SAMPLES, b"stsz")[8:12])
    ticks, ticks_a_frame = (int.from_bytes(entry.read()[place : place + 4]) for place in (16, 20))
    return replace(
        header,
        timecode_base=round(ticks / ticks_a_frame) if ticks_a_frame else None,
        timecode_trim=Fraction(starts[0], scale) if starts and scale else Fraction(0),
        timecode_breaks=len(starts) > 1 or samples > 1,
    )
