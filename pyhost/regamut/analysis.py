"""What is known of a frame or a shot before its pixels are mapped."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from regamut.colour.conversion import Conversion
from regamut.colour.spec import ConversionSpec
from regamut.errors import InputError

SHOT_FORMAT_VERSION = 1


@dataclass(frozen=True, eq=False)
class FrameAnalysis:
    """One frame's small fields, from `Mapper.analyse`. With it any tile of that frame can be mapped."""

    width: int
    height: int
    _maker: object = field(repr=False)
    _state: Any = field(repr=False)


@dataclass(frozen=True)
class ShotAnalysis:
    """Statistics held for a shot, from `Mapper.analyse_shot`. They hold at any setting of the controls."""

    method: str
    spaces: Mapping[str, Any]
    frames: int
    statistics: Mapping[str, float]

    def to_dict(self) -> dict[str, Any]:
        """As JSON values, which `from_dict` of this and every later release reads."""
        return {
            "version": SHOT_FORMAT_VERSION,
            "method": self.method,
            "spaces": dict(self.spaces),
            "frames": self.frames,
            "statistics": dict(self.statistics),
        }

    @classmethod
    def from_dict(cls, stored: object) -> "ShotAnalysis":
        match stored:
            case {"version": int(version)} if version > SHOT_FORMAT_VERSION:
                raise InputError(
                    f"the shot analysis has format version {version}; upgrade regamut to read it"
                )
            case {
                "version": 1,
                "method": str(method),
                "spaces": dict(spaces),
                "frames": int(frames),
                "statistics": dict(statistics),
            } if frames > 0 and all(_is_share(value) for value in statistics.values()):
                shot = cls(method, spaces, frames, {name: float(v) for name, v in statistics.items()})
                shot._conversion  # noqa: B018 - checks the spaces now, not in the middle of a render
                return shot
        raise InputError("the shot analysis is damaged or incomplete; analyse the shot again")

    @cached_property
    def _conversion(self) -> Conversion:
        try:
            return Conversion(ConversionSpec.of(**self.spaces))
        except TypeError as error:
            raise InputError("the shot analysis does not name its spaces; analyse the shot again") from error


def analysed_conversion(shot: ShotAnalysis) -> Conversion:
    return shot._conversion


def _is_share(value: object) -> bool:
    return isinstance(value, int | float) and 0 <= value <= 1
