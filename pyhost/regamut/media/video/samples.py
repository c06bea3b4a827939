"""What a decoded frame's numbers are, where its pixel format does not tell, and those that we cannot read."""

import re
import struct
from dataclasses import dataclass

import av
from av.sidedata.sidedata import Type as SideData

from regamut.errors import InputError
from regamut.media.video import ycbcr
from regamut.media.video.header import Header

_CODESTREAM, _CODING_STYLE, _FIRST_TILE = b"\xff\x4f\xff\x51", b"\xff\x52", b"\xff\x90"
_IPT_PROFILES = (5, 10, 20)  # of Dolby Vision, when their base layer is compatible with nothing


@dataclass(frozen=True)
class Samples:
    bits: int
    is_rgb: bool  # or X'Y'Z': three channels with no matrix
    is_xyz: bool = False

    @classmethod
    def of(cls, name: str, layout: av.VideoFormat) -> "Samples":
        bits, is_xyz = ycbcr.bits_of(layout), layout.name == "xyz12le"
        if bits > 16 or "f16" in layout.name or re.match(r"bayer|xyz12be|ya\d|mono|gray\d+be", layout.name):
            raise InputError(f"{name} holds {layout.name} pixels; convert it to a picture sequence first")
        return cls(bits, ycbcr.is_rgb(layout) or is_xyz, is_xyz)

    def in_jpeg2000(self, packet: bytes, *, has_matrix: bool) -> "Samples":
        """FFmpeg shifts the codes to the top of 16 bits, and calls any three full-size components RGB."""
        if (start := packet.find(_CODESTREAM, 0, 1 << 16)) < 0 or len(packet) < start + 43:
            return self
        bits = min(max(8, (packet[start + 42] & 0x7F) + 1), 16)  # ISO/IEC 15444-1, A.5.1: Ssiz
        # A JP2 wrapper names the colour space to FFmpeg, and the component transform is only for RGB.
        is_ycbcr = has_matrix and not start and not self.is_xyz and not _transforms_components(packet)
        return Samples(bits if self.bits == 16 else self.bits, self.is_rgb and not is_ycbcr, self.is_xyz)


def refuse_unreadable(name: object, header: Header, frame: av.VideoFrame | None = None) -> None:
    if header.encrypted:
        raise InputError(f"{name} is encrypted, and regamut takes no key; use the unencrypted master")
    if profile := _ipt_profile(header.dolby_vision) or (frame and _ipt_profile_of_frame(frame)):
        raise InputError(
            f"{name} is Dolby Vision profile {profile}, whose IPT pictures only a Dolby decoder can turn "
            "into colours; use the HDR10 version (profile 8.1) or the master"
        )


def _ipt_profile(record: bytes) -> int | None:
    if len(record) < 5 or (profile := record[2] >> 1) not in _IPT_PROFILES:
        return None
    return profile if profile == 5 or not record[4] >> 4 else None


def _ipt_profile_of_frame(frame: av.VideoFrame) -> int | None:
    """For a stream that has lost its record: the header of FFmpeg's AVDOVIMetadata tells the profile."""
    if not (metadata := frame.side_data.get(SideData.DOVI_METADATA)):
        return None
    (start,) = struct.unpack_from("N", data := bytes(metadata))
    rpu_profile, full_range = data[start + 4], data[start + 10]
    return 5 if rpu_profile == 0 and full_range else None


def _transforms_components(codestream: bytes) -> bool:
    place = 2
    while (marker := codestream[place : place + 2]) not in (_CODING_STYLE, _FIRST_TILE, b""):
        place += 2 + int.from_bytes(codestream[place + 2 : place + 4])
    return marker == _CODING_STYLE and any(codestream[place + 8 : place + 9])
