"""A still, or a sequence of numbered stills, as a clip."""

from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from functools import partial
from pathlib import Path

from regamut.errors import InputError, OversizeError
from regamut.limits import check_picture_size
from regamut.media.clip import Clip, Loader
from regamut.media.formats import EXR
from regamut.media.picture import ImageSpec, Picture, pixel_aspect_of, rate_of, timecode_of
from regamut.media.sequences import Pattern, select_frames
from regamut.media.still.layers import is_grey
from regamut.media.still.reader import StillHeader, read_header, read_picture
from regamut.media.tags.stated import stated_space
from regamut.options import ReadOptions

_MOST_PIXELS_AHEAD = 1 << 24  # A larger picture would hold up the refusal of a bad option.


class StillClip(Clip):
    def __init__(self, name: Path, frames: str | None, options: ReadOptions) -> None:
        self.name, self.options = str(name), options
        self._pattern = Pattern.parse(name)
        self.kind = "sequence" if self._pattern else "still"
        self.extent = range(1)
        self.numbers = self._find_numbers(frames)
        self.paths = [self.path(number) for number in self.numbers]
        self.header = header = self._first_header()
        self.format, self.depth, self.has_alpha = header.format, header.depth, header.has_alpha
        self.width, self.height = self._size(header.spec)
        check_picture_size(self.width, self.height, f"the display window of {header.path}")
        self.pixel_aspect, self.rate = pixel_aspect_of(header.spec), rate_of(header.spec)
        self.orientation = header.spec.get_int_attribute("Orientation", 1)
        self.stated = stated_space(header.path, header.format, header.spec)
        self.notes = list(_assumptions(header))
        self._ahead: dict[Path, Future[Picture]] = {}

    @property
    def display_size(self) -> tuple[int, int]:
        spec = self.header.spec
        return (spec.full_width, spec.full_height) if self.format is EXR else (self.width, self.height)

    def path(self, number: int) -> Path:
        return self._pattern.path(number) if self._pattern else Path(self.name)

    def timecode(self, number: int) -> str | None:
        try:
            timecode = timecode_of(read_header(self.path(number)).spec)
        except InputError:
            return None
        return str(timecode) if timecode else None

    def loaders(self, numbers: Iterable[int]) -> Iterator[tuple[int, Loader]]:
        return ((number, partial(self._load, self.path(number))) for number in numbers)

    def read_ahead(self) -> None:
        """Decoding one picture takes about as long as starting OpenCL, so the two may overlap."""
        if self.kind == "still" and self.width * self.height <= _MOST_PIXELS_AHEAD:
            pool = ThreadPoolExecutor(1)
            self._ahead[self.paths[0]] = pool.submit(read_picture, self.paths[0])
            pool.shutdown(wait=False)

    def check_frames(self, *, same_space: bool) -> None:
        """A frame that is damaged is passed over here, and fails alone when it is read."""
        for path in self.paths[1:]:
            try:
                header = read_header(path)
            except OversizeError:
                raise
            except InputError:
                continue
            self._check_size(path, header.spec)
            if same_space and stated_space(path, header.format, header.spec).space != self.stated.space:
                raise InputError(
                    f"{path} does not state {self.stated.space} as {self.header.path.name} does; "
                    "name the space of all the frames with --from"
                )

    def _find_numbers(self, frames: str | None) -> Sequence[int]:
        if self._pattern is None:
            if frames is not None:
                raise InputError(f"{self.name} is one picture; for --frames, name a sequence: name.####.exr")
            return range(1)
        if not (present := self._pattern.numbers_on_disk()):
            example = self._pattern.path(1).name
            raise InputError(f"no frame matches {self.name}; it looks for names such as {example}")
        self.extent = range(present[0], present[-1] + 1)
        return select_frames(self.name, present, frames)

    def _first_header(self) -> StillHeader:
        errors = []
        for path in self.paths:
            try:
                return read_header(path)
            except OversizeError:
                raise
            except InputError as error:
                errors.append(error)
        raise errors[0]

    def _load(self, path: Path) -> Picture:
        ahead = self._ahead.pop(path, None)
        picture = ahead.result() if ahead else read_picture(path)
        self._check_size(path, picture.main.spec)
        return picture

    def _size(self, spec: ImageSpec) -> tuple[int, int]:
        by_display_window = self.kind == "sequence" and self.format is EXR
        return (spec.full_width, spec.full_height) if by_display_window else (spec.width, spec.height)

    def _check_size(self, path: Path, spec: ImageSpec) -> None:
        width, height = self._size(spec)
        if (width, height) != (self.width, self.height):
            raise InputError(
                f"{path} is {width}x{height} but {self.header.path.name} is {self.width}x{self.height}; "
                "replace it, or leave it out with --frames"
            )


def _assumptions(header: StillHeader) -> Iterator[str]:
    if is_grey(header.spec):
        yield "The picture is grey, and is taken as equal R, G and B"
    low, high = (header.spec.get_int_attribute(f"dpx:{end}Data") for end in ("Low", "High"))
    if 0 < low < high < (1 << header.depth.bits) - 1:
        yield f"The header puts black at {low} and white at {high}, but the codes are taken as full range"
