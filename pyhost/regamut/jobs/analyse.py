"""Gathering each shot's statistics, for a render or for a file that several renders share."""

import warnings
from collections.abc import Sequence
from itertools import chain, groupby
from pathlib import Path
from typing import Any

from regamut.analysis import ShotAnalysis
from regamut.errors import InputError, RegamutWarning
from regamut.mapper import Mapper
from regamut.media.clips import Clip
from regamut.outputs import check_output
from regamut.shots.analysis_file import AnalysedShot, write_analysis
from regamut.shots.finding import find_shots, frames_in, keyword
from regamut.shots.scanning import OnDamage, Progress, scan
from regamut.shots.shot import Shot, shot_holding


def analyse_shots(
    clip: Clip,
    mapper: Mapper,
    shots: Sequence[Shot],
    progress: Progress | None = None,
    on_damage: OnDamage | None = None,
) -> list[AnalysedShot]:
    """In one pass over the clip. Where damaged frames are skipped, a shot that has no others is left out."""
    if not mapper._model.statistic_names:  # The frames have nothing to tell.
        counts = ((shot, len(frames_in(shot, clip.numbers))) for shot in shots)
        method, spaces = mapper.options["method"], mapper._conversion.options
        return [(shot, ShotAnalysis(method, spaces, count, {})) for shot, count in counts]
    numbers = [number for shot in shots for number in frames_in(shot, clip.numbers)]
    frames = (frame for _, frame in scan(clip, lambda frame: frame, numbers, progress, on_damage))
    analysed = []
    for shot, group in groupby(frames, lambda frame: shot_holding(shots, frame.number)):
        assert shot
        first = next(group)
        pixels = (frame.pixels for frame in chain([first], group))
        analysed.append((shot, mapper.analyse_shot(pixels, premultiplied=first.premultiplied)))
    return analysed


def analyse_to_file(
    clip: Clip,
    mapper: Mapper,
    how: str | Path,
    path: Path,
    *,
    overwrite: bool = False,
    progress: Progress | None = None,
) -> dict[str, Any]:
    """Returns what it stored. A damaged frame is only warned of, so that the others can be rendered."""
    check_analysis_name(path, clip, how, overwrite=overwrite)
    clip.skips_damaged_frames = True
    shots = find_shots(clip, how, progress)
    analysed = analyse_shots(clip, mapper, shots, progress, _warn_of_damage)
    if not analysed:
        raise InputError(f"no frame of {clip.name} can be read; copy or render it again")
    return write_analysis(path, analysed, clip)


def check_analysis_name(path: Path, clip: Clip, how: str | Path, *, overwrite: bool) -> None:
    check_output(path, [*clip.paths, *([] if keyword(how) else [Path(how)])], overwrite=overwrite)
    if path.suffix.lower() != ".json":
        raise InputError(f"an analysis is a JSON file; end the name {path} with .json")


def _warn_of_damage(number: int, error: InputError) -> None:
    warnings.warn(f"frame {number} is left out of the analysis: {error}", RegamutWarning, stacklevel=2)
