"""The frames that candidates are compared on: a few of the clip, upright, and small enough for a page."""

import math
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from regamut.bands import row_bands
from regamut.colour.conversion import Conversion, Direction
from regamut.colour.gamuts import xyz_d65_matrix
from regamut.colour.spec import SideSpec
from regamut.errors import InputError
from regamut.jobs.input import Input
from regamut.limits import MAX_PAGE_PIXELS, MAX_PICTURE_SIDE
from regamut.media.clip import Clip
from regamut.media.orientation import turned
from regamut.metrics.excess import channel_range
from regamut.options import JobOptions
from regamut.pixels import Floats, PixelFaults, Pixels, count_faults, straight_colour
from regamut.shots.shot import spread

# Unadapted whites need a little more than 1, which does not make a picture HDR.
_HDR_FROM = 1.5


@dataclass(frozen=True)
class Sample:
    number: int
    timecode: str | None
    signal: Floats  # in the source space
    reference: Floats | None  # the wide-gamut reference's own signal


class Footage:
    """Light, here, is linear RGB in the target's primaries, whether or not it lies inside that gamut."""

    def __init__(
        self,
        opened: Input,
        target: str,
        *,
        frames: str | None = None,
        reference: str | Path | None = None,
        reference_space: str | None = None,
        max_side: int,
    ) -> None:
        check_count("the largest side", max_side, 16, MAX_PICTURE_SIDE)
        self.clip = clip = opened.clip
        self.conversion = Conversion(opened.conversion(target))
        self.notes = [f"{opened.origin.replace(clip.name, self.title)}.", *self._notes_of(clip)]
        self._factor = math.ceil(max(clip.width, clip.height) / max_side)
        self.pixels = clip.width * clip.height // self._factor**2
        self.pixel_aspect = 1 / clip.pixel_aspect if clip.orientation > 4 else clip.pixel_aspect
        self.reference_clip: Clip | None = None
        self._reference_conversion = self.conversion
        if reference is not None:
            self._open_reference(reference, reference_space, frames)
        elif reference_space is not None:
            raise InputError("--reference-space describes a reference; name one with --reference")
        if self._factor > 1:
            self.notes.append(f"Frames were made {self._factor} times smaller before they were mapped.")
        if clip.has_alpha:
            self.notes.append("Alpha is ignored.")

    @property
    def title(self) -> str:
        return display_name(self.clip.name)

    @property
    def paths(self) -> list[Path]:
        return self.clip.paths + (self.reference_clip.paths if self.reference_clip else [])

    @property
    def hdr(self) -> bool:
        return self.conversion.cube_top > _HDR_FROM

    @property
    def extends(self) -> bool:
        return self.conversion.direction is Direction.EXTEND

    def read(self, count: int) -> list[Sample]:
        """At most `count` frames, spread evenly."""
        clip, wide = self.clip, self.reference_clip
        places = spread(len(clip.numbers), count)
        check_page_pixels(len(places) * self.pixels, "sample fewer frames")
        faults = PixelFaults()
        signals = self._signals(clip, places, faults)
        references = self._signals(wide, places, faults) if wide else [None] * len(places)
        if faults:
            self.notes.append(f"The sampled frames have {faults}.")
        numbers = [clip.numbers[place] for place in places]
        return list(map(Sample, numbers, map(clip.timecode, numbers), signals, references))

    def reference_light(self, sample: Sample, *, dim: bool = True) -> Floats:
        conversion = self._reference_conversion
        light = conversion.source.decode(sample.signal if sample.reference is None else sample.reference)
        top = self.conversion.cube_top
        if dim and conversion.source.peak > top:
            light = dimmed(light, top)
        return transformed(light, conversion.matrix)

    def displayed(self, light: Floats) -> Floats:
        """What a display of the target space makes of a candidate's light."""
        target = self.conversion.target
        held = np.clip(transformed(light, target.to_container), 0, target.curve.top)
        held = transformed(held, target.from_container)
        return dimmed(held, self.conversion.cube_top) if math.isinf(target.peak) else held

    def xyz(self, light: Floats) -> Floats:
        return transformed(light, xyz_d65_matrix(self.conversion.target.gamut))

    def _open_reference(self, name: str | Path, space: str | None, frames: str | None) -> None:
        opened = Input.open(name, space, frames, JobOptions())
        self.reference_clip = wide = opened.clip
        shapes = [f"{len(clip.numbers)} of {clip.width}x{clip.height}" for clip in (wide, self.clip)]
        if shapes[0] != shapes[1] or wide.orientation != self.clip.orientation:
            raise InputError(
                f"the reference {wide.name} must match {self.clip.name} in frames, size and orientation "
                f"({shapes[0]} against {shapes[1]})"
            )
        if space is None and wide.stated.space is None:
            raise InputError(f"{wide.name} does not state a colour space; name it with --reference-space")
        self._reference_conversion = Conversion(self.conversion.spec.between(source=SideSpec(opened.space)))
        self.notes += [
            f"The reference is {display_name(wide.name)}, in {opened.space}.",
            *self._notes_of(wide),
        ]

    @staticmethod
    def _notes_of(clip: Clip) -> list[str]:
        """Without folders, which a client need not see."""
        return [f"{note.replace(clip.name, display_name(clip.name))}." for note in clip.notes]

    def _signals(self, clip: Clip, places: list[int], faults: PixelFaults) -> list[Floats]:
        frames = clip.read(clip.numbers[place] for place in places)
        return [self._signal(turned(frame.pixels[..., :3], clip.orientation), faults) for frame in frames]

    def _signal(self, colour: Pixels, faults: PixelFaults) -> Floats:
        """In strips of whole blocks, so that only the small picture is ever held as floats."""
        limit, block = self.conversion.source.curve.signal_limit, min(self._factor, len(colour))
        strips = []
        for rows in row_bands(colour.shape, multiple=block):
            if colour.dtype.kind == "f":
                faults.add(count_faults(colour[rows]))
            if rows.stop - rows.start >= block:
                signal, _ = straight_colour(colour[rows], premultiplied=False)
                strips.append(shrunk(np.clip(signal, -limit, limit), self._factor).astype(np.float32))
        return np.ascontiguousarray(np.concatenate(strips))


def display_name(path: str | Path) -> str:
    """A file's own name, with any bytes that are not text replaced."""
    return Path(path).name.encode("utf-8", "replace").decode()


def shrunk(picture: Floats, factor: int) -> Floats:
    """The mean of each block of `factor` pixels a side. Rows and columns left over are dropped."""
    height, width, _ = picture.shape
    down, across = min(factor, height), min(factor, width)
    blocks = picture[: height // down * down, : width // across * across]
    rows = blocks.reshape(height // down, down, -1).mean(axis=1)
    return np.asarray(rows.reshape(height // down, -1, across, 3).mean(axis=2))


def transformed(light: Floats, matrix: Floats) -> Floats:
    return np.asarray(light, np.float32) @ matrix.T.astype(np.float32)


def dimmed(light: Floats, top: float) -> Floats:
    """Highlights above `top` come down to it and keep their chromaticity."""
    return np.asarray(light / np.maximum(channel_range(light)[1] / top, 1)[..., None])


def check_count(what: str, value: object, lowest: int, highest: int) -> None:
    if not isinstance(value, int | np.integer) or not lowest <= value <= highest:
        raise InputError(f"{what} must be a whole number from {lowest} to {highest}, not {value!r}")


def check_page_pixels(pixels: int, remedy: str) -> None:
    if pixels > MAX_PAGE_PIXELS:
        raise InputError(
            f"this needs {pixels / 1e6:.0f} megapixels, and the limit is {MAX_PAGE_PIXELS / 1e6:.0f}; "
            f"lower --max-side, or {remedy}"
        )
