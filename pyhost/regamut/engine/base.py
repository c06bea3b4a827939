"""What the mapper asks of an engine."""

from typing import Any, Protocol

from regamut.methods.grid import Statistics, Window
from regamut.pixels import PixelFaults, Pixels


class Engine(Protocol):
    name: str

    def statistics(self, frame: Pixels, premultiplied: bool) -> Statistics: ...

    def analyse(
        self, frame: Pixels, premultiplied: bool, shot: Statistics | None, pixel_aspect: float
    ) -> Any:
        """The state that `apply` needs for any window of this frame."""

    def apply(
        self, tile: Pixels, premultiplied: bool, state: Any, window: Window, out: Pixels
    ) -> PixelFaults:
        """`out` has the tile's shape, and is either the tile itself or apart from it."""

    def map(
        self, frame: Pixels, premultiplied: bool, shot: Statistics | None, pixel_aspect: float, out: Pixels
    ) -> PixelFaults:
        """`analyse` and `apply` in one, so that the frame goes to a device once."""
