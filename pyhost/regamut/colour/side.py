"""One end of a conversion: a signal in a space, of which a smaller gamut may be used."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from regamut.colour.cinema import balanced, held_gamut
from regamut.colour.curves import Curve
from regamut.colour.gamuts import Gamut, nests, rgb_matrix
from regamut.colour.spaces import Space
from regamut.colour.spec import SideSpec
from regamut.errors import InputError
from regamut.pixels import Floats


@dataclass(frozen=True)
class Side:
    asked: SideSpec
    gamut: Gamut
    curve: Curve  # the space's, set for this reference white and peak
    peak: float  # in linear light; infinite when nothing states it
    to_container: Floats
    floor: float = 0.0  # the least light that is encoded

    @classmethod
    def of(cls, asked: SideSpec, other: SideSpec, reference_white: float, adapt: bool) -> "Side":
        container = asked.space.gamut
        unnamed = held_gamut(container, other.gamut or other.space.gamut) if container.is_xyz else container
        gamut = balanced(asked.gamut or unnamed)
        to_container = rgb_matrix(gamut, container, adapt=adapt)
        if not nests(to_container):
            raise InputError(f"the gamut {gamut} does not fit inside its container {container}")
        curve = asked.space.curve.for_display(reference_white, asked.peak)
        unstated = curve.top if gamut.is_xyz else curve.peak  # Z of a white can lie above 1
        return cls(
            asked, gamut, curve, asked.peak / reference_white if asked.peak else unstated, to_container
        )

    @property
    def space(self) -> Space:
        return self.asked.space

    @property
    def stated_peak(self) -> float | None:
        """In cd/m²."""
        return self.asked.peak

    @property
    def spec(self) -> SideSpec:
        """It means the same whatever the other side is."""
        return self.asked if self.gamut == self.space.gamut else replace(self.asked, gamut=self.gamut)

    @property
    def white_is_assumed(self) -> bool:
        """Whether it is X'Y'Z', and was given the other side's white."""
        container = self.space.gamut
        return container.is_xyz and not (container.neutral or self.asked.gamut or self.gamut.is_xyz)

    @cached_property
    def from_container(self) -> Floats:
        return np.linalg.inv(self.to_container)

    def decode(self, signal: Floats) -> Floats:
        """Signal to linear RGB in `gamut`."""
        limit = self.curve.signal_limit
        light = self.curve.decode(np.clip(signal, -limit, limit))
        return light if self.gamut == self.space.gamut else light @ self.from_container.T

    def encode(self, light: Floats) -> Floats:
        if self.gamut != self.space.gamut:
            light = light @ self.to_container.T
        return self.curve.encode(np.clip(light, self.floor, self.curve.top))

    def suits(self, analysed: "Side") -> bool:
        """Whether statistics gathered for that side hold here. What we assumed may have changed since."""
        assumed_gamut = self.space.gamut.is_xyz and self.asked.gamut is None
        assumed_peak = self.asked.peak_is_the_files and analysed.stated_peak is None
        return (
            self.space == analysed.space
            and (assumed_gamut or self.gamut == analysed.gamut)
            and (assumed_peak or self.stated_peak == analysed.stated_peak)
        )

    def __str__(self) -> str:
        whole = self.gamut in (self.space.gamut, balanced(self.space.gamut))
        return str(self.space) if whole else f"{self.gamut} in {self.space}"
