"""A conversion as it was asked for: plain, frozen values that can be compared, changed and sent."""

from dataclasses import dataclass, replace
from pathlib import Path

from regamut.colour.curves import REFERENCE_WHITE
from regamut.colour.gamuts import Gamut
from regamut.colour.spaces import Space, in_config, parse_gamut, parse_space


@dataclass(frozen=True)
class SideSpec:
    space: Space
    gamut: Gamut | None = None  # a smaller one inside the space
    peak: float | None = None  # cd/m²
    peak_is_the_files: bool = False  # and not the user's

    @classmethod
    def of(
        cls,
        space: str | Space,
        gamut: str | Gamut | None = None,
        peak: float | None = None,
        ocio: str | Path | None = None,
    ) -> "SideSpec":
        inner = in_config(gamut, ocio)
        inner = inner.gamut if isinstance(inner, Space) else inner
        return cls(parse_space(in_config(space, ocio)), None if inner is None else parse_gamut(inner), peak)


@dataclass(frozen=True)
class ConversionSpec:
    source: SideSpec
    target: SideSpec
    adapt: bool = True
    reference_white: float = REFERENCE_WHITE

    @classmethod
    def of(
        cls,
        source: str | Space,
        target: str | Space,
        *,
        source_gamut: str | Gamut | None = None,
        target_gamut: str | Gamut | None = None,
        adapt: bool = True,
        reference_white: float = REFERENCE_WHITE,
        source_peak: float | None = None,
        target_peak: float | None = None,
        ocio: str | Path | None = None,
    ) -> "ConversionSpec":
        """From the keywords that users give, and that stored analyses hold."""
        sides = (
            SideSpec.of(source, source_gamut, source_peak, ocio),
            SideSpec.of(target, target_gamut, target_peak, ocio),
        )
        return cls(*sides, bool(adapt), reference_white)

    def between(self, source: SideSpec | None = None, target: SideSpec | None = None) -> "ConversionSpec":
        """With one or both of its sides replaced."""
        return replace(self, source=source or self.source, target=target or self.target)
