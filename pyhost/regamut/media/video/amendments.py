"""What is put into a finished movie, because PyAV cannot write it or it was not known at the start."""

import mmap
from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from pathlib import Path

from regamut.errors import JobError
from regamut.media.tags.hdr10 import LightLevel, MasteringDisplay
from regamut.media.video import matroska, quicktime
from regamut.media.video.header import Aperture

# The encoders repeat the light level at each key frame, so they get this one, which is then overwritten.
_STAND_IN = LightLevel(0xA5C3, 0x5AE7)
_LIGHT_MESSAGE = {"libx264": b"\x06\x90\x04", "libx265": b"\x4e\x01\x90\x04"}  # NAL header, SEI type, size
_FIELD_ATOMS = {2: b"\2\1", 3: b"\2\6", 4: b"\2\x09", 5: b"\2\x0e"}  # by FFmpeg's field order


@dataclass
class Amendments:
    muxer: str
    encoder: str
    size: tuple[int, int]
    display: MasteringDisplay | None
    light: LightLevel | None = None
    aperture: Aperture | None = None
    field_order: int = 0
    gamma: float | None = None
    sound_delays: Mapping[int, Fraction] = field(default_factory=dict)

    @property
    def rewrites_frames(self) -> bool:
        return self.display is not None and self.encoder in _LIGHT_MESSAGE

    @property
    def encoder_parameters(self) -> list[str]:
        """For x264-params or x265-params."""
        if not (self.display and self.rewrites_frames):
            return []
        names = ("master-display", "max-cll") if self.encoder == "libx265" else ("mastering-display", "cll")
        display = "G({},{})B({},{})R({},{})WP({},{})L({},{})".format(*self.display.codes)
        return [f"{names[0]}={display}", f"{names[1]}={_STAND_IN.max_cll},{_STAND_IN.max_fall}"]

    def set_light(self, max_cll: float, max_fall: float) -> None:
        light = LightLevel(max(1, round(max_cll)), max(1, round(max_fall)))
        # Two zero bytes before one under 4 would need an escape byte, for which the frames have no room.
        escaped = self.rewrites_frames and light.max_cll % 256 == 0 and light.max_fall < 4
        self.light = replace(light, max_cll=light.max_cll + escaped)

    def apply(self, path: Path) -> None:
        hdr10 = (self.display, self.light) if self.display and self.light else None
        if hdr10 and self.rewrites_frames:
            _set_light_of_frames(path, _LIGHT_MESSAGE[self.encoder], hdr10[1])
        if self.muxer == "matroska":
            matroska.amend_tracks(path, self.aperture, hdr10, self.sound_delays)
        elif self.muxer != "mxf" and (atoms := self._atoms()):
            quicktime.add_to_picture(path, atoms)

    def _atoms(self) -> dict[bytes, bytes]:
        atoms: dict[bytes, bytes] = {}
        if self.display and self.light:
            atoms |= {b"mdcv": self.display.to_bytes(), b"clli": self.light.to_bytes()}
        if self.aperture:
            atoms[b"clap"] = quicktime.clean_aperture_atom(self.aperture, *self.size)
        if self.field_order in _FIELD_ATOMS:
            atoms[b"fiel"] = _FIELD_ATOMS[self.field_order]
        if self.gamma and self.muxer == "mov":
            atoms[b"gama"] = round(self.gamma * 65536).to_bytes(4)
        return atoms


def _set_light_of_frames(path: Path, message: bytes, light: LightLevel) -> None:
    old, new = (message + each.to_bytes() + b"\x80" for each in (_STAND_IN, light))
    # The encoders also record their settings as text, which MediaInfo shows.
    texts = [f"cll={each.max_cll:05},{each.max_fall:05}".encode() for each in (_STAND_IN, light)]
    with path.open("r+b") as file, mmap.mmap(file.fileno(), 0) as movie:
        if not _overwrite_all(movie, old, new):
            raise JobError("the encoder wrote no HDR10 metadata; choose another --codec")
        _overwrite_all(movie, *texts)


def _overwrite_all(movie: mmap.mmap, old: bytes, new: bytes) -> bool:
    first = place = movie.find(old, 0)
    while place >= 0:
        movie[place : place + len(old)] = new
        place = movie.find(old, place + 1)
    return first >= 0
