"""The elements of a Matroska file's tracks that PyAV can neither read nor write (RFC 9559)."""

import io
import struct
import zlib
from collections.abc import Iterator, Mapping
from fractions import Fraction
from pathlib import Path
from typing import BinaryIO, TypeAlias

from regamut.media.tags.hdr10 import LightLevel, MasteringDisplay
from regamut.media.video.header import Aperture, Header

Elements: TypeAlias = list[tuple[int, bytes]]

# Added to the picture's title, where it keeps room in the header for `amend_tracks`.
ROOM = "_" * 1024

_SEGMENT, _TRACKS, _CLUSTER, _TRACK, _VOID, _CRC = 0x18538067, 0x1654AE6B, 0x1F43B675, 0xAE, 0xEC, 0xBF
_NAME, _CODEC_DELAY, _VIDEO, _ADDITION, _ADDITION_TYPE, _ADDITION_DATA = (
    0x536E,
    0x56AA,
    0xE0,
    0x41E4,
    0x41E7,
    0x41ED,
)
_CROPS = (0x54CC, 0x54DD, 0x54BB, 0x54AA)  # left, right, top, bottom
_COLOUR, _MAX_CLL, _MAX_FALL, _MASTERING, _RED_X = 0x55B0, 0x55BC, 0x55BD, 0x55D0, 0x55D1
_MOST_BYTES = 1 << 24


def read_header(path: Path) -> Header:
    with path.open("rb") as file:
        tracks = [_parse(body) for kind, body in _parse(_seek_tracks(file)) if kind == _TRACK]
    track = next((track for track in tracks if _VIDEO in dict(track)), [])
    video = dict(_parse(dict(track).get(_VIDEO, b"")))
    additions = (dict(_parse(body)) for kind, body in track if kind == _ADDITION)
    dolby = (each for each in additions if each.get(_ADDITION_TYPE, b"")[-4:] in (b"dvcC", b"dvvC", b"dvwC"))
    return Header(
        dolby_vision=next(dolby, {}).get(_ADDITION_DATA, b""),
        aperture=Aperture.of(*(int.from_bytes(video.get(kind, b"")) for kind in _CROPS)),
    )


def amend_tracks(
    path: Path,
    aperture: Aperture | None,
    hdr10: tuple[MasteringDisplay, LightLevel] | None,
    delays: Mapping[int, Fraction],
) -> None:
    """For a file that we wrote with `ROOM`. `delays` are the seconds that a track holds before time zero."""
    with path.open("r+b") as file:
        old = _seek_tracks(file)
        tracks = [dict(_parse(body)) for kind, body in _parse(old) if kind == _TRACK]
        _amend_picture(tracks[0], aperture, hdr10)
        for index, delay in delays.items():
            own = int.from_bytes(tracks[index].get(_CODEC_DELAY, b""))
            tracks[index][_CODEC_DELAY] = _integer(own + round(delay * 10**9))
        new = _join([(_TRACK, _join(list(track.items()))) for track in tracks])
        new += bytes([_VOID]) + _size(spare := len(old) - len(new) - 15, 8) + bytes(spare)
        file.seek(-len(old), io.SEEK_CUR)
        file.write(_join([(_CRC, struct.pack("<I", zlib.crc32(new)))]) + new)


def _amend_picture(
    track: dict[int, bytes], aperture: Aperture | None, hdr10: tuple[MasteringDisplay, LightLevel] | None
) -> None:
    if title := track.pop(_NAME).removesuffix(ROOM.encode()):
        track[_NAME] = title
    video = dict(_parse(track[_VIDEO]))
    if aperture:
        margins = aperture.left, aperture.right, aperture.top, aperture.bottom
        video |= {kind: _integer(round(margin)) for kind, margin in zip(_CROPS, margins, strict=True)}
    if hdr10:
        display, light = hdr10
        numbers = (*(display.chromaticities or ()), display.peak, display.black)
        mastering = _join([(kind, struct.pack(">d", value)) for kind, value in enumerate(numbers, _RED_X)])
        levels = [(_MAX_CLL, _integer(light.max_cll)), (_MAX_FALL, _integer(light.max_fall))]
        video[_COLOUR] = video.get(_COLOUR, b"") + _join([*levels, (_MASTERING, mastering)])
    track[_VIDEO] = _join(list(video.items()))


def _seek_tracks(file: BinaryIO) -> bytes:
    """The body of the Tracks element, at whose end the file is left."""
    for kind, size in _heads(file):
        if kind in (_TRACKS, _CLUSTER):
            return file.read(min(size, _MOST_BYTES)) if kind == _TRACKS else b""
        if kind != _SEGMENT:
            file.seek(min(size, 1 << 40), io.SEEK_CUR)
    return b""


def _heads(file: BinaryIO) -> Iterator[tuple[int, int]]:
    """Each element's ID and size. The caller reads, skips or enters it."""
    while (kind := _number(file)) and (size := _number(file)):
        yield kind, size ^ (1 << (size.bit_length() - 1))


def _number(file: BinaryIO) -> int:
    """With the marker bit that gives its length. Zero at the end."""
    first = file.read(1)
    return int.from_bytes(first + file.read(8 - first[0].bit_length())) if any(first) else 0


def _parse(body: bytes) -> Elements:
    file = io.BytesIO(body)
    return [(kind, file.read(size)) for kind, size in _heads(file)]


def _join(elements: Elements) -> bytes:
    return b"".join(
        _integer(kind) + _size(len(body), 1 if len(body) < 127 else 4) + body for kind, body in elements
    )


def _size(size: int, length: int) -> bytes:
    return (size | 1 << (7 * length)).to_bytes(length)


def _integer(value: int) -> bytes:
    return value.to_bytes(max(1, (value.bit_length() + 7) // 8))
