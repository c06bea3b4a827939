"""Tiny copies of frames, and how unlike two of them are once motion and lighting are allowed for."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray

from regamut.pixels import Floats, Pixels

# Small enough that grain and motion blur vanish, and large enough to hold the composition.
_ROWS, _COLUMNS = 32, 64
_SAMPLES = 6  # read along each side of a thumbnail's pixel, so the cost does not grow with the frame
_BLOCK = 16  # large enough that unrelated pictures seldom match by chance
_REACH = 4  # how far a block may move against the rest of the picture
_FLAT = 2 / 255  # less variation than this is noise


@dataclass(frozen=True, eq=False)
class Thumbnail:
    grey: Floats
    colour: Floats  # the mean RGB signal

    @classmethod
    def of(cls, pixels: Pixels, *, linear: bool = False) -> "Thumbnail":
        rows, columns = _sample_places(_ROWS, pixels.shape[0]), _sample_places(_COLUMNS, pixels.shape[1])
        samples = pixels[rows].take(columns, axis=1)
        if pixels.dtype.kind == "f":
            samples = np.fmin(
                np.fmax(samples, 0, dtype=np.float32), 16
            )  # no NaN or glint may outweigh the rest
        white = np.iinfo(pixels.dtype).max if pixels.dtype.kind == "u" else 1
        strips = samples.reshape(_ROWS, -1, *samples.shape[1:]).mean(axis=1, dtype=np.float32)
        rgb = strips[..., :3].reshape(_ROWS, _COLUMNS, -1, 3).mean(axis=2) / white
        if linear:
            rgb **= 1 / 2.4
        return cls(rgb.mean(axis=2), rgb.mean(axis=(0, 1)))

    @property
    def blank(self) -> bool:
        """Whether it is plain black, grey or white, and so says nothing of the shot that it is in."""
        return bool(self.grey.std() < _FLAT and self.colour.std() < _FLAT)


def unlikeness(before: Thumbnail, after: Thumbnail) -> float:
    """0 for the same picture, moved or brighter or darker; about 0.5 to 1 for unrelated pictures."""
    # The added grey keeps the hue of a nearly black picture from counting.
    first, second = (thumbnail.colour + 10 * _FLAT for thumbnail in (before, after))
    colour_change = float(np.abs(first / first.sum() - second / second.sum()).sum() / 2)
    old, new = _without_bars(np.stack([before.grey, after.grey]))
    mismatch = _block_mismatch(old, new)
    if max(map(abs, shift := _pan(old, new))) > _REACH:
        mismatch = min(mismatch, _block_mismatch(*_overlap(old, new, shift)))
    return max(colour_change, mismatch)


def _sample_places(cells: int, size: int) -> NDArray[np.intp]:
    count = cells * min(_SAMPLES, -(-size // cells))
    return (2 * np.arange(count) + 1) * size // (2 * count)


def _without_bars(pair: Floats) -> Floats:
    """The edge of a letterbox would match across every cut. Quartiles see past a burn-in on the bar."""
    for _ in ("rows", "columns"):
        lines = np.sort(np.hstack(tuple(pair)), axis=1)
        quarter = lines.shape[1] // 4
        picture = np.flatnonzero(lines[:, -quarter] - lines[:, quarter] > _FLAT)
        if len(picture) > _BLOCK + 2:
            pair = pair[:, picture[0] + 1 : picture[-1]]  # the outermost lines are part bar
        pair = pair.transpose(0, 2, 1)
    return pair


def _pan(old: Floats, new: Floats) -> tuple[int, int]:
    """The shift of the whole picture, by phase correlation."""
    cross = np.fft.rfft2(new) * np.fft.rfft2(old).conj()
    surface = np.fft.irfft2(cross / (np.abs(cross) + 1e-6), old.shape)
    peak = np.unravel_index(surface.argmax(), old.shape)
    y, x = (int(at + size // 2) % size - size // 2 for at, size in zip(peak, old.shape, strict=True))
    return (y, x) if abs(y) <= old.shape[0] - _BLOCK and abs(x) <= old.shape[1] - _BLOCK else (0, 0)


def _overlap(old: Floats, new: Floats, shift: tuple[int, int]) -> tuple[Floats, Floats]:
    def kept(sign: int) -> tuple[slice, ...]:
        return tuple(slice(step, None) if step >= 0 else slice(step) for step in sign * np.array(shift))

    return old[kept(-1)], new[kept(1)]


def _block_mismatch(old: Floats, new: Floats) -> float:
    """One minus each block's best normalised correlation nearby, averaged over the blocks with detail."""
    tops, lefts = (np.linspace(0, size - _BLOCK, -(-size // _BLOCK)).astype(int) for size in old.shape)
    corners = np.ix_(tops, lefts)
    count, area, span = len(tops) * len(lefts), _BLOCK**2, 2 * _REACH + 1
    blocks = sliding_window_view(old, (_BLOCK, _BLOCK))[corners].reshape(count, 1, area)
    surroundings = sliding_window_view(np.pad(new, _REACH, "edge"), (_BLOCK + span - 1,) * 2)[corners]
    rivals = sliding_window_view(surroundings, (_BLOCK, _BLOCK), (2, 3)).reshape(count, span**2, area)
    blocks = blocks - blocks.mean(axis=2, keepdims=True)
    rivals -= rivals @ np.full((area, 1), 1 / area, np.float32)
    own, theirs = (np.sqrt(np.vecdot(group, group)) for group in (blocks, rivals))
    best = (np.vecdot(blocks, rivals) / (own * theirs + 1e-6)).max(axis=1)
    detailed = np.maximum(own[:, 0], theirs[:, span**2 // 2]) > _FLAT * _BLOCK
    return float(1 - best[detailed].mean()) if detailed.any() else 0.0
