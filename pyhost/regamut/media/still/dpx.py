"""What OpenImageIO loses, misreads or is slow at in DPX (SMPTE ST 268). Offsets are the standard's."""

import struct
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from regamut.bands import row_bands
from regamut.colour.curves import Gamma
from regamut.colour.spaces import Space, parse_space
from regamut.pixels import Pixels

HEADER_SIZE = 2048
_GENERIC_SIZE = 1664
_FILE_NAME = slice(36, 136)
_CREATION_TIME = slice(136, 160)
_SOURCE_START = 1408
_ORIENTATION, _TRANSFER, _GAMMA = 768, 801, 1948
_FILE_SIZE, _LINES, _ELEMENT_START = 16, 776, 808
_LOW_DATA, _DESCRIPTOR = 784, 800
_ELEMENT_SIZE = 72
_YCBCR = range(100, 104)
_MATRICES = {5: "bt709", 6: "bt709", 7: "bt601", 8: "bt601", 9: "bt601", 10: "bt601"}  # by colorimetry
_USER_DEFINED, _LINEAR, _BT709 = 0, 2, 6
# By Exif orientation, the inverse of OpenImageIO's reader. Its writer swaps the last two.
_ORIENTATIONS = {1: 0, 2: 1, 3: 3, 4: 2}
INDUSTRY_ATTRIBUTES = (
    r"smpte:.*|dpx:(TimeCode|UserBits|FilmEdgeCode|Format|Frame.*|SequenceLength|HeldCount|ShutterAngle"
    r"|SlateInfo|Interlace|FieldNumber|.*Rate|TimeOffset|Black.*|BreakPoint|WhiteLevel|Integration.*|Signal)"
)


def read_header(path: Path) -> bytes:
    """Without the film and television fields where the pixels start in their place, as FFmpeg has it."""
    with path.open("rb") as file:
        header = file.read(HEADER_SIZE)
    (pixels_start,) = struct.unpack_from(_order(header) + "I", header, 4)
    return header if pixels_start >= HEADER_SIZE else header[:_GENERIC_SIZE]


def is_big_endian(header: bytes) -> bool:
    return not header.startswith(b"XPDS")


def reference_codes(header: bytes) -> tuple[int, int]:
    """Of black and white. One that is undefined has all its bits set."""
    low, high = struct.unpack_from(_order(header) + "I4xI", header, _LOW_DATA)
    return low, high


def holds_ycbcr(header: bytes) -> bool:
    return header[_DESCRIPTOR] in _YCBCR


def matrix(header: bytes) -> str | None:
    return _MATRICES.get(header[_TRANSFER + 1])


def read_grey_10_bit(path: Path) -> Pixels:
    """Through FFmpeg: OpenImageIO slips wherever a row is not a multiple of three pixels."""
    import av

    with av.open(str(path.absolute()), format="dpx_pipe", metadata_errors="replace") as container:
        codes = next(container.decode(video=0)).to_ndarray().astype(np.uint16)[..., None]
    return codes << 6 | codes >> 4


def write_rows(path: Path, pixels: Pixels) -> None:
    """Put floats, or the top ten bits of RGB filled by method A, in place of the one row that a file has.

    OpenImageIO scrambles big-endian floats. It packs ten bits holding Python's lock, which would limit a
    reel to the speed of one core.
    """
    with path.open("r+b") as file:
        header = bytearray(file.read(HEADER_SIZE))
        order = _order(header)
        file.seek(*struct.unpack_from(order + "I", header, _ELEMENT_START))
        for rows in row_bands(pixels.shape):
            file.write(_words(pixels[rows]).astype(order + "u4", copy=False).data)
        struct.pack_into(order + "I", header, _FILE_SIZE, file.truncate())
        struct.pack_into(order + "I", header, _LINES, len(pixels))
        file.seek(0)
        file.write(header)


def _words(pixels: Pixels) -> NDArray[np.uint32]:
    if pixels.dtype == np.float32:
        return pixels.view(np.uint32)
    red, green, blue = (pixels >> 6).transpose(2, 0, 1)
    words: NDArray[np.uint32] = red.astype(np.uint32) << 22 | green.astype(np.uint32) << 12 | blue << 2
    return words


def finish_header(path: Path, name: str, source_header: bytes, orientation: int, space: Space | None) -> None:
    """Give a file that was just written its own name, its space and the source's other fields."""
    with path.open("r+b") as file:
        header = bytearray(file.read(HEADER_SIZE))
        order = _order(header)
        if source_header:
            header[_CREATION_TIME] = source_header[_CREATION_TIME]
            header[_SOURCE_START : len(source_header)] = source_header[_SOURCE_START:]
        header[_FILE_NAME] = name.encode("ascii", "replace")[:99].ljust(100, b"\0")
        struct.pack_into(order + "H", header, _ORIENTATION, _ORIENTATIONS.get(orientation, 0))
        (elements,) = struct.unpack_from(order + "H", header, _ORIENTATION + 2)
        for element in range(elements):
            struct.pack_into("BB", header, _TRANSFER + element * _ELEMENT_SIZE, *_codes(space))
        if space and isinstance(space.curve, Gamma):
            struct.pack_into(order + "f", header, _GAMMA, space.curve.exponent)
        else:
            header[_GAMMA : _GAMMA + 4] = b"\xff" * 4  # undefined
        file.seek(0)
        file.write(header)


def _codes(space: Space | None) -> tuple[int, int]:
    """Transfer and colorimetry."""
    if space is None:
        return _USER_DEFINED, _USER_DEFINED
    video = parse_space("rec709")
    transfer = _BT709 if space == video else _LINEAR if space.curve.is_linear else _USER_DEFINED
    return transfer, _BT709 if space.gamut == video.gamut else _USER_DEFINED


def _order(header: bytes | bytearray) -> str:
    return ">" if is_big_endian(bytes(header[:4])) else "<"
