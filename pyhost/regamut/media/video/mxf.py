"""What an MXF file's header says beyond the tags that FFmpeg reads (SMPTE ST 377-1)."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import BinaryIO

from regamut.media.video.header import Aperture, Header

# Keys and labels without their first eight bytes, the last of which is a version.
_PARTITION = bytes.fromhex("0d0102010102")
_ESSENCE, _SYSTEM_ITEMS = bytes.fromhex("0d010301"), (0x04, 0x14)
_ENCRYPTED_CONTAINER = bytes.fromhex("0d010301020b0100")  # SMPTE ST 429-6
_ENCRYPTED_PARTS = (bytes.fromhex("0d01040102020000"), bytes.fromhex("0d010301027e0100"))  # context, triplet
_TIMECODE, _RGBA = bytes.fromhex("0d01010101011400"), bytes.fromhex("0d01010101012900")
_SMPTE = bytes.fromhex("060e2b34")
_TIMECODE_BASE, _STORED_WIDTH, _LAYOUT, _SEPARATE_FIELDS = 0x1502, 0x3203, 0x320C, 1
_DISPLAY = (0x3209, 0x3208, 0x320A, 0x320B)  # width, height, left, top
_LARGEST_SET = _RUN_IN = 1 << 16


def is_encrypted(path: Path) -> bool:
    """Asked before FFmpeg opens the file, which may take it for a damaged one."""
    with path.open("rb") as file:
        return any(
            key in _ENCRYPTED_PARTS or (key.startswith(_PARTITION) and _ENCRYPTED_CONTAINER in value)
            for key, value in _header_packs(file)
        )


def read_header(path: Path, width: int, height: int) -> Header:
    with path.open("rb") as file:
        sets = [(key, _items(value)) for key, value in _header_packs(file) if not key.startswith(_PARTITION)]
    key, picture = next(((key, items) for key, items in sets if _STORED_WIDTH in items), (b"", {}))
    shown_width, shown_height, left, top = (picture.get(tag, 0) for tag in _DISPLAY)
    if picture.get(_LAYOUT) == _SEPARATE_FIELDS:
        shown_height, top = 2 * shown_height, 2 * top
    margins = left, width - left - shown_width, top, height - top - shown_height
    return Header(
        aperture=Aperture.of(*margins) if shown_width and shown_height else None,
        says_rgb=key == _RGBA,
        timecode_base=next((items.get(_TIMECODE_BASE) for key, items in sets if key == _TIMECODE), None),
    )


def _header_packs(file: BinaryIO) -> Iterator[tuple[bytes, bytes]]:
    """Keys and values, up to the first of the essence."""
    if (start := file.read(_RUN_IN + 16).find(_SMPTE + b"\2\5\1\1" + _PARTITION)) < 0:
        return
    file.seek(start)
    while len(head := file.read(17)) == 17 and head.startswith(_SMPTE):
        key, size = head[8:16], head[16] if head[16] < 128 else int.from_bytes(file.read(head[16] & 7 or 8))
        if (key.startswith(_ESSENCE) and key[4] not in _SYSTEM_ITEMS) or size >= 1 << 40:
            yield key, b""
            return
        if size <= _LARGEST_SET and (head[5] == 0x53 or key.startswith(_PARTITION)):  # 0x53: a local set
            yield key, file.read(size)
        else:
            file.seek(size, io.SEEK_CUR)


def _items(local_set: bytes) -> dict[int, int]:
    items, file = {}, io.BytesIO(local_set)
    while tag := file.read(2):
        items[int.from_bytes(tag)] = int.from_bytes(file.read(int.from_bytes(file.read(2)))[:8])
    return items
