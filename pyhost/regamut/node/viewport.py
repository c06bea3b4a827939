"""The part of a frame that the application wants."""

from dataclasses import dataclass

import numpy as np

from regamut.analysis import ShotAnalysis
from regamut.colour.side import Side
from regamut.node.legends import Canvas, Patch
from regamut.pixels import Floats, Pixels
from regamut.transform import Transform


@dataclass(frozen=True)
class Viewport:
    """A frame, and the window of it that is wanted."""

    frame: Pixels
    left: int
    top: int
    width: int
    height: int
    premultiplied: bool
    pixel_aspect: float

    @property
    def window(self) -> Pixels:
        return self.frame[self.top : self.top + self.height, self.left : self.left + self.width]

    def map(self, transform: Transform, shot: ShotAnalysis | None, out: Pixels | None = None) -> Pixels:
        """The window's result: in `out`, which may be the window itself, or else in a new float array."""
        premultiplied = self.premultiplied
        analysis = transform.analyse(
            self.frame, shot, premultiplied=premultiplied, pixel_aspect=self.pixel_aspect
        )
        return transform.apply(
            self.window,
            analysis,
            out=np.empty(self.window.shape, np.float32) if out is None else out,
            origin=(self.left, self.top),
            premultiplied=premultiplied,
        )

    @property
    def canvas(self) -> Canvas:
        return Canvas(self.frame.shape[1], self.frame.shape[0], self.pixel_aspect)

    def paint(self, picture: Floats, patch: Patch, target: Side) -> None:
        """Put what the window has of the patch into `picture`, the window in the target's codes."""
        top, left = patch.top - self.top, patch.left - self.left
        light = patch.light[max(-top, 0) :, max(-left, 0) :]
        place = picture[max(top, 0) :, max(left, 0) :][: light.shape[0], : light.shape[1]]
        codes = target.encode(light[: place.shape[0], : place.shape[1]])
        place[..., :3] = codes * place[..., 3:] if self.premultiplied and place.shape[2] == 4 else codes
