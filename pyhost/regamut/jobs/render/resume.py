"""Which frames are still to be rendered. The only record is the stamp inside each finished frame."""

from bisect import bisect_left, bisect_right
from collections.abc import Iterable, Sequence
from pathlib import Path

from regamut.errors import InputError
from regamut.files.atomic import check_folder, check_name
from regamut.jobs.render.stills import StillOutput, StillRenderer
from regamut.media.still.writer import header_if_whole
from regamut.media.tags.stamp import Stamp


def existing_frames(
    output: StillOutput, numbers: Sequence[int], inputs: Iterable[Path], *, resume: bool, overwrite: bool
) -> set[int]:
    """The frames that are there already. Refuses if one of them may be neither kept nor replaced."""
    check_folder(output.name.parent)
    present = set(output.pattern.numbers_on_disk() if output.pattern else numbers)
    existing = [number for number in numbers if number in present and output.path(number).exists()]
    if not existing:
        check_name(output.path(numbers[-1]))
        return set()
    input_files = {_identity(path): path for path in inputs if path.exists()}
    for number in existing:
        path = output.path(number)
        same_file = input_files.get(_identity(path))
        check_name(path, [same_file] if same_file else [], overwrite=True)
    if output.pattern and not (resume or overwrite):
        path = output.path(existing[0])
        raise InputError(f"{path} exists; add --resume to finish the sequence, or --overwrite to replace it")
    check_name(output.path(existing[0]), overwrite=resume or overwrite)
    return set(existing)


def finished_frames(renderer: StillRenderer, existing: set[int], *, overwrite: bool) -> set[int]:
    """Those that this render would make again. Any other is refused, unless it may be replaced."""
    finished = set()
    for number in sorted(existing):
        try:
            if _is_finished(renderer, number):
                finished.add(number)
        except InputError:
            if not overwrite:
                raise
    if not overwrite:
        for number in _neighbours(renderer):
            _stamp_of(renderer, number)
    return finished


def _is_finished(renderer: StillRenderer, number: int) -> bool:
    stamp = _stamp_of(renderer, number)
    if stamp and stamp.frame_key != renderer.frame_key(number):
        raise _mixed(renderer.output.path(number), "was made from another input or with other shots")
    return stamp is not None


def _stamp_of(renderer: StillRenderer, number: int) -> Stamp | None:
    """None for a file that is not whole, as after a power cut."""
    path = renderer.output.path(number)
    if (spec := header_if_whole(path, renderer.output.format)) is None:
        return None
    stamp = Stamp.parse(spec.get_string_attribute("Software"))
    if stamp is None:
        raise _mixed(path, "was not made by this version of regamut")
    if stamp.settings_key != renderer.settings_key:
        made = f"to {stamp.space_name} " if stamp.space_name else ""
        unlisted = "depth, range, matrix, layer, shots and version count too"
        raise _mixed(path, f"was made with other settings ({made}{stamp.action[:300]}; {unlisted})")
    return stamp


def _neighbours(renderer: StillRenderer) -> list[int]:
    """The nearest frame on each side from other chunks, which must have the same settings."""
    pattern, numbers = renderer.output.pattern, renderer.clip.numbers
    present = pattern.numbers_on_disk() if pattern else []
    return (
        present[: bisect_left(present, numbers[0])][-1:] + present[bisect_right(present, numbers[-1]) :][:1]
    )


def _mixed(path: Path, cause: str) -> InputError:
    return InputError(
        f"{path} {cause}; resume with the same settings, use another folder, or add --overwrite"
    )


def _identity(path: Path) -> tuple[int, int]:
    status = path.stat()
    return status.st_dev, status.st_ino
