"""Pixels of a shot before and after the mapping."""

import numpy as np

from regamut.analysis import ShotAnalysis
from regamut.pixels import Floats, PixelFaults, Pixels, check_frame, straight_colour
from regamut.transform import Transform


class Sampler:
    """Maps whole frames, and keeps some pixels of each: the same ones on every run."""

    def __init__(self, transform: Transform, shot: ShotAnalysis | None, pixel_aspect: float = 1.0) -> None:
        self._transform, self._shot, self._pixel_aspect = transform, shot, pixel_aspect
        self._random = np.random.default_rng(0)
        self._mapped: Floats = np.empty(0, np.float32)
        self.faults = PixelFaults()

    def sample(self, frame: Pixels, premultiplied: bool, count: int) -> tuple[Floats, Floats]:
        """Input and output signals, free of alpha, of at most `count` finite pixels spread over the frame."""
        if self._mapped.shape != check_frame(frame).shape:
            self._mapped = np.empty(frame.shape, np.float32)
        self._transform.apply(
            frame,
            self._shot,
            out=self._mapped,
            premultiplied=premultiplied,
            pixel_aspect=self._pixel_aspect,
            faults=self.faults,
        )
        return self.sample_again(frame, premultiplied, count)

    def sample_again(self, frame: Pixels, premultiplied: bool, count: int) -> tuple[Floats, Floats]:
        """Another choice of pixels from the frame that was sampled last, without mapping it again."""
        height, width, _ = frame.shape
        count = min(count, height * width)
        # One from each of `count` equal runs of pixels. An even stride would beat with patterns.
        edges = np.arange(count + 1) * (height * width) // count
        chosen = edges[:-1] + (self._random.random(count) * np.diff(edges)).astype(np.intp)
        before, after = (_take(picture, chosen) for picture in (frame, self._mapped))
        if not np.isfinite(before).all():
            finite = np.isfinite(before).all(axis=1)
            before, after = before[finite], after[finite]
        signal, factor = straight_colour(before[None], premultiplied)
        return signal[0], (after[None, :, :3].astype(np.float64) / factor)[0]


def _take(picture: Pixels, indices: Pixels) -> Pixels:
    if picture.flags.c_contiguous:
        return picture.reshape(-1, picture.shape[2]).take(indices, axis=0)
    return np.asarray(picture[np.divmod(indices, picture.shape[1])])
