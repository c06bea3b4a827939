"""The meanings of `--shots`."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from pathlib import Path

from regamut.errors import InputError
from regamut.media.clip import Clip, Frame
from regamut.media.formats import EXR
from regamut.media.pipeline import Progress, named_pass, scan
from regamut.shots.cut_list.placing import read_cut_list
from regamut.shots.detection import detect_cuts
from regamut.shots.shot import Shot
from regamut.shots.thumbnails import Thumbnail


def find_shots(clip: Clip, how: str | Path, progress: Progress | None = None) -> list[Shot]:
    """Shots in order, which hold each of `clip.numbers` once. `how` is "whole", "auto" or a cut list."""
    match keyword(how):
        case "whole":
            return [Shot("whole", clip.numbers[0], clip.numbers[-1])]
        case "auto":
            progress = named_pass(progress, "Finding cuts")
            thumbnails = scan(clip, lambda frame: thumbnail_of(frame, clip), clip.numbers, progress)
            return detect_shots(clip, thumbnails)
    if not Path(how).is_file():
        raise InputError(f"--shots takes whole, auto or an EDL or OTIO file, and there is no file {how}")
    held = ((shot, frames_in(shot, clip.numbers)) for shot in read_cut_list(Path(how), clip))
    return [Shot(shot.name, numbers[0], numbers[-1]) for shot, numbers in held if numbers]


def keyword(how: str | Path) -> str | None:
    """The word whole or auto, or None if `how` names a file."""
    return how.lower() if isinstance(how, str) and how.lower() in ("whole", "auto") else None


def frames_in(shot: Shot, numbers: Sequence[int]) -> Sequence[int]:
    return numbers[bisect_left(numbers, shot.first) : bisect_right(numbers, shot.last)]


def thumbnail_of(frame: Frame, clip: Clip) -> Thumbnail:
    # By the format and not by --from, so that every command finds the same cuts.
    return Thumbnail.of(frame.pixels, linear=clip.format is EXR)


def detect_shots(clip: Clip, thumbnails: Iterable[tuple[int, Thumbnail]]) -> list[Shot]:
    numbers = clip.numbers
    firsts = [numbers[0], *detect_cuts(thumbnails)]
    lasts = [*(numbers[bisect_left(numbers, first) - 1] for first in firsts[1:]), numbers[-1]]
    spans = enumerate(zip(firsts, lasts, strict=True), 1)
    return [Shot(f"shot{count:03}", first, last) for count, (first, last) in spans]
