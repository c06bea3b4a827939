"""What a still, a sequence and a video have in common."""

import warnings
from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path
from typing import Literal, TypeAlias

from regamut.colour.spaces import Space, parse_space
from regamut.errors import InputError, RegamutWarning
from regamut.media.formats import EXR, Alpha, Depth, StillFormat, default_curve
from regamut.media.picture import Picture, in_display_window
from regamut.media.tags.stated import StatedSpace
from regamut.options import ReadOptions
from regamut.pixels import Pixels

# Does the costly part of reading a frame, in any thread. Raises InputError for a frame that is damaged.
Loader: TypeAlias = Callable[[], Picture]


@dataclass(frozen=True)
class Frame:
    number: int
    pixels: Pixels  # H×W×3 or H×W×4, top row first, as stored (not turned by the orientation)
    premultiplied: bool


class Clip(ABC):
    name: str
    options: ReadOptions
    kind: Literal["still", "sequence", "video"]
    paths: list[Path]
    numbers: Sequence[int]
    extent: range  # from the first frame on disk to the last, whichever were chosen
    width: int
    height: int
    pixel_aspect: float
    orientation: int  # as Exif numbers it
    rate: Fraction | None
    depth: Depth
    has_alpha: bool
    format: StillFormat | None  # None for a video
    stated: StatedSpace
    notes: list[str]  # what was assumed
    mastering_peak: float | None = None  # of the display that the file names, in nits
    skips_damaged_frames = False

    @property
    def display_size(self) -> tuple[int, int]:
        """Width and height in a format that has no windows."""
        return self.width, self.height

    @abstractmethod
    def timecode(self, number: int) -> str | None: ...

    @abstractmethod
    def path(self, number: int) -> Path:
        """The file that holds this frame."""

    @abstractmethod
    def loaders(self, numbers: Iterable[int]) -> Iterator[tuple[int, Loader]]:
        """Each of these ascending frame numbers with the means to get all that the frame holds."""

    @abstractmethod
    def check_frames(self, *, same_space: bool) -> None:
        """Refuse, before any work, a frame that differs from the first in size or in its stated space."""

    def read_ahead(self) -> None:  # noqa: B027  # Most clips are long enough to need none.
        """Start on the pixels in the background, if that is worth it."""

    def losses(self, *, into_movie: bool) -> list[str]:
        """Warnings of what the clip holds beside its frames and no such output can."""
        return []

    def read(self, numbers: Iterable[int] | None = None) -> Iterator[Frame]:
        """The frames in ascending order, one at a time, each `width` by `height`."""
        for number, load in self.loaders(self.numbers if numbers is None else sorted(set(numbers))):
            try:
                picture = load()
            except InputError:
                if self.skips_damaged_frames:
                    continue
                raise
            yield self.frame_of(number, picture)

    def frame_of(self, number: int, picture: Picture) -> Frame:
        pixels = picture.main.colour(picture.main.layers[0])
        if self.kind == "sequence" and picture.format is EXR:
            pixels = in_display_window(pixels, picture.main.spec)  # Data windows vary by frame.
        return Frame(number, pixels, picture.alpha is Alpha.PREMULTIPLIED and pixels.shape[2] == 4)

    def source_space(self, given: str | Space | None) -> tuple[Space, str]:
        """The space of the pixels, and a sentence that says where it came from."""
        stated, evidence = self.stated.space, self.stated.evidence
        if given is not None:
            space = self.target_space(given)
            clash = f", although the file states {stated} in {evidence}" if stated and stated != space else ""
            return space, f"Source space {space}, as given{clash}"
        if stated is None:
            raise InputError(
                f"{self.name} does not state a colour space ({evidence}); name it, as in --from rec709"
            )
        if self.stated.clash:
            warnings.warn(self.stated.clash, RegamutWarning, stacklevel=1)
        return stated, f"Source space {stated}, which {self.name} states in {evidence}"

    def target_space(self, given: str | Space) -> Space:
        """A space as it is meant for a file like this one: linear in an EXR, unless it names a curve."""
        return parse_space(given, default_curve(self.format))
