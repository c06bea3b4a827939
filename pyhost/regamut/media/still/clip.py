"""A still, or a sequence of numbered stills, as a clip."""

import os
import warnings
from collections.abc import Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import suppress
from functools import partial
from pathlib import Path

from regamut.errors import InputError, OversizeError, RegamutWarning
from regamut.limits import check_picture_size
from regamut.media.clip import Clip, Loader
from regamut.media.formats import EXR
from regamut.media.picture import ImageSpec, Picture, pixel_aspect_of, rate_of, timecode_of
from regamut.media.sequence_hints import hint_for_folder, hint_for_frame
from regamut.media.sequences import Pattern, select_frames
from regamut.media.still.header import StillHeader
from regamut.media.still.layers import is_grey
from regamut.media.still.reader import read_header, read_picture
from regamut.media.tags.stated import stated_space
from regamut.media.timecode import counts_pairs, needs_pairs
from regamut.options import ReadOptions

_MOST_PIXELS_AHEAD = 1 << 24  # A larger picture would hold up the refusal of a bad option.
_NAMES_SHOWN = 4


class StillClip(Clip):
    def __init__(self, name: Path, frames: str | None, options: ReadOptions) -> None:
        self.name, self.options = str(name), options
        self._pattern = Pattern.parse(name)
        self.kind = "sequence" if self._pattern else "still"
        self.extent = range(1)
        self.notes = []
        self._names: dict[int, str] = {}  # of frames that are padded unlike the pattern
        self.numbers = self._find_frames(self._pattern, frames) if self._pattern else self._find_still(frames)
        self.paths = [self.path(number) for number in self.numbers]
        self.header = header = self._first_header()
        self.format, self.depth, self.has_alpha = header.format, header.depth, header.has_alpha
        self.width, self.height = self._size(header.spec)
        check_picture_size(self.width, self.height, f"the display window of {header.path}")
        self.pixel_aspect, self.rate = pixel_aspect_of(header.spec), rate_of(header.spec)
        self.orientation = header.spec.get_int_attribute("Orientation", 1)
        self.stated = stated_space(header.path, header.format, header.colour_tags)
        self.notes += _assumptions(header)
        if header.coding.doubt:
            _warn(f"{self.name}: {header.coding.doubt}")
        self._timecode_pairs = self._counts_pairs()
        self._ahead: dict[Path, Future[Picture]] = {}

    @property
    def display_size(self) -> tuple[int, int]:
        spec = self.header.spec
        return (spec.full_width, spec.full_height) if self.format is EXR else (self.width, self.height)

    def path(self, number: int) -> Path:
        if self._pattern is None:
            return Path(self.name)
        name = self._names.get(number)
        return self._pattern.folder / name if name else self._pattern.path(number)

    def timecode(self, number: int) -> str | None:
        try:
            timecode = timecode_of(read_header(self.path(number), self.options).spec, self._timecode_pairs)
        except InputError:
            return None
        return str(timecode) if timecode else None

    def loaders(self, numbers: Iterable[int]) -> Iterator[tuple[int, Loader]]:
        return ((number, partial(self._load, self.path(number))) for number in numbers)

    def read_ahead(self) -> None:
        """Decoding one picture takes about as long as starting OpenCL, so the two may overlap."""
        if self.kind == "still" and self.width * self.height <= _MOST_PIXELS_AHEAD:
            pool = ThreadPoolExecutor(1)
            self._ahead[self.paths[0]] = pool.submit(read_picture, self.paths[0], self.options)
            pool.shutdown(wait=False)

    def check_frames(self, *, same_space: bool) -> None:
        """A frame that is damaged is passed over here, and fails alone when it is read."""
        for path in self.paths[1:]:
            try:
                header = read_header(path, self.options)
            except OversizeError:
                raise
            except InputError:
                continue
            self._check_size(path, header.spec)
            if header.coding.legal != self.header.coding.legal:
                raise InputError(
                    f"{path} and {self.header.path.name} state different ranges; give one with --from-range"
                )
            if (
                same_space
                and stated_space(path, header.format, header.colour_tags).space != self.stated.space
            ):
                raise InputError(
                    f"{path} does not state {self.stated.space} as {self.header.path.name} does; "
                    "name the space of all the frames with --from"
                )

    def _find_still(self, frames: str | None) -> Sequence[int]:
        path = Path(self.name)
        if hint := hint_for_folder(path):
            raise InputError(f"{path} is a folder{hint}")
        if not os.path.lexists(path) and (hint := hint_for_folder(path.parent, path.suffix)):
            raise InputError(f"cannot read {path}: No such file or directory{hint}")
        note = hint_for_frame(path)
        if frames is not None:
            raise InputError(note or f"{path} is one picture; for --frames, name a sequence: name.####.exr")
        self.notes += [note] if note else []
        return range(1)

    def _find_frames(self, pattern: Pattern, frames: str | None) -> Sequence[int]:
        names, others = pattern.frames_on_disk()
        if not (present := list(names)):
            hint = hint_for_folder(pattern.folder) or f"; it looks for names such as {pattern.path(1).name}"
            raise InputError(f"no frame matches {self.name}{hint}")
        if others:
            listed = ", ".join(others[:_NAMES_SHOWN]) + (", ..." if len(others) > _NAMES_SHOWN else "")
            _warn(f"{self.name} leaves out another sequence, which differs only in its padding: {listed}")
        self._names = {number: name for number, name in names.items() if name != pattern.file_name(number)}
        self.extent = range(present[0], present[-1] + 1)
        return select_frames(self.name, present, pattern.frames if frames is None else frames)

    def _first_header(self) -> StillHeader:
        errors = []
        for path in self.paths:
            try:
                return read_header(path, self.options)
            except OversizeError:
                raise
            except InputError as error:
                errors.append(error)
        raise errors[0]

    def _counts_pairs(self) -> bool:
        """The first frames on disk show it, so that every chunk of a render agrees."""
        if not needs_pairs(self.rate):
            return True
        bits = []
        with suppress(InputError):
            for number in self.extent[:3]:
                bits.append(read_header(self.path(number), self.options).spec.getattribute("smpte:TimeCode"))
        return counts_pairs([each[0] for each in bits if isinstance(each, tuple)], self.rate)

    def _load(self, path: Path) -> Picture:
        ahead = self._ahead.pop(path, None)
        picture = ahead.result() if ahead else read_picture(path, self.options)
        self._check_size(path, picture.main.spec)
        picture.timecode_pairs = self._timecode_pairs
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
    if header.layer_name:
        yield f"The picture is the layer {header.layer_name} (--layer chooses another)"
    if sum(map(len, header.layers)) > 1 and header.format is EXR:
        yield "Every stereo view is mapped, and only the first is measured (--layer chooses one)"
    if header.coding.note:
        yield header.coding.note


def _warn(message: str) -> None:
    warnings.warn(message, RegamutWarning, stacklevel=2)
