"""MaxCLL and MaxFALL of a PQ clip, beside those that its file states."""

from collections.abc import Iterator
from dataclasses import asdict, dataclass
from typing import Any

from regamut.media.clip import Clip
from regamut.media.tags.hdr10 import LightLevel, MasteringDisplay
from regamut.metrics.light_level import FrameLight

# A file's figures were measured before it was compressed, so each may be off by a factor.
_NOISE = 1.1
_LETTERBOX = 1.35  # MaxFALL leaves out the bars, which at 2.39:1 are a quarter of a 16:9 frame.
_RINGING = 1.25  # about 2.4% of the PQ signal
_BLUR = 2.0  # Subsampled chroma dims a small coloured light.


@dataclass(frozen=True)
class LightCheck:
    measured: FrameLight
    stated: LightLevel | None = None
    display: MasteringDisplay | None = None
    is_whole: bool = True  # else the brightest frame may not have been seen
    is_lossless: bool = True

    @classmethod
    def of(cls, clip: Clip, measured: FrameLight, frames_seen: int) -> "LightCheck":
        if clip.kind != "video":
            return cls(measured)
        from regamut.media.video.clip import VideoClip  # PyAV stays off a still's start-up path.

        assert isinstance(clip, VideoClip)
        lossless = not clip.is_lossy and clip.layout.chroma_width(2) == 2
        return cls(measured, clip.light_level, clip.mastering, frames_seen == len(clip.extent), lossless)

    def faults(self) -> Iterator[str]:
        found, stated = self.measured, self.stated or LightLevel(0, 0)
        least = found.brightest / _NOISE if self.is_lossless else found.brightest_patch / _RINGING
        most = found.brightest * (_NOISE if self.is_lossless else _BLUR)
        for name, own, measured, low, high in (
            ("MaxCLL", stated.max_cll, found.brightest, least, most),
            ("MaxFALL", stated.max_fall, found.average, found.average / _NOISE, found.average * _LETTERBOX),
        ):
            if own and (own + 1 < low or (self.is_whole and own - 1 > high)):
                yield f"the file's {name} of {own} nits is wrong: the pictures have {measured:.0f}"
        if self.display and self.display.peak and self.display.peak < least:
            yield f"the pictures are brighter than the mastering display's {self.display.peak:g} nits"

    def to_dict(self) -> dict[str, Any]:
        display = self.display
        gamut = display and display.gamut and str(display.gamut)
        return {
            "max_cll": round(self.measured.brightest),
            "brightest_patch": round(self.measured.brightest_patch),
            "max_fall": round(self.measured.average),
            "stated_max_cll": (self.stated and self.stated.max_cll) or None,
            "stated_max_fall": (self.stated and self.stated.max_fall) or None,
            "mastering_display": display and {"gamut": gamut, **asdict(display)},
            "faults": list(self.faults()),
        }
