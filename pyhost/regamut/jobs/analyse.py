"""Gathering each shot's statistics, for a render or for a file that several renders share."""

import warnings
from collections.abc import Sequence
from itertools import chain, groupby
from pathlib import Path
from typing import Any

from regamut.analysis import ShotAnalysis
from regamut.errors import InputError, RegamutWarning
from regamut.files.atomic import check_output
from regamut.jobs.input import Input
from regamut.jobs.reporting import Log, tell
from regamut.media.clip import Clip
from regamut.media.formats import output_space
from regamut.media.pipeline import OnDamage, Progress, named_pass, scan
from regamut.options import JobOptions
from regamut.shots.analysis_file import AnalysedShot, write_analysis
from regamut.shots.finding import find_shots, frames_in, keyword
from regamut.shots.shot import Shot, shot_holding
from regamut.transform import Transform


def analyse(
    input_name: str | Path,
    output_name: str | Path,
    source: str | None = None,
    target: str | None = None,
    *,
    shots: str | Path = "auto",
    frames: str | None = None,
    render: str | Path | None = None,
    overwrite: bool = False,
    log: Log | None = None,
    progress: Progress | None = None,
    **mapper_options: Any,
) -> dict[str, Any]:
    """Find a clip's shots, store each one's statistics as `regamut analyse` does, and return what is stored.

    `shots` is "auto", "whole" or a cut list. `render` names the render's output, if only one of it and the
    input is EXR. A damaged frame raises a RegamutWarning, so that the others can be rendered. `log` gets
    each line of the run's account, and `progress` the frames done and their total. The other keywords are
    `Mapper`'s.
    """
    if target is None:
        raise InputError("name the space to map to, as in target='rec709'")
    opened = Input.open(input_name, source, frames, JobOptions.of(mapper_options, analyse))
    space = output_space(opened.options.named(target), Path(render)) if render else target
    transform = Transform(opened.transform(space))
    clip, path = opened.clip, Path(output_name)
    tell(log, [*opened.notes, *transform.describe()])
    check_analysis_name(path, clip, shots, overwrite=overwrite)
    clip.skips_damaged_frames = True
    analysed = analyse_shots(clip, transform, find_shots(clip, shots, progress), progress, _warn_of_damage)
    if not analysed:
        raise InputError(f"no frame of {clip.name} can be read; copy or render it again")
    return write_analysis(path, analysed, clip, overwrite=overwrite)


def analyse_shots(
    clip: Clip,
    transform: Transform,
    shots: Sequence[Shot],
    progress: Progress | None = None,
    on_damage: OnDamage | None = None,
) -> list[AnalysedShot]:
    """In one pass over the clip. Where damaged frames are skipped, a shot that has no others is left out."""
    if not transform.model.statistic_names:  # The frames have nothing to tell.
        counts = ((shot, len(frames_in(shot, clip.numbers))) for shot in shots)
        method, spaces = transform.method.name, transform.conversion.to_dict()
        return [(shot, ShotAnalysis(method, spaces, count, {})) for shot, count in counts]
    numbers = [number for shot in shots for number in frames_in(shot, clip.numbers)]
    progress = named_pass(progress, "Analysing shots")
    frames = (frame for _, frame in scan(clip, lambda frame: frame, numbers, progress, on_damage))
    analysed = []
    for shot, group in groupby(frames, lambda frame: shot_holding(shots, frame.number)):
        assert shot
        first = next(group)
        pixels = (frame.pixels for frame in chain([first], group))
        analysed.append((shot, transform.analyse_shot(pixels, premultiplied=first.premultiplied)))
    return analysed


def check_analysis_name(path: Path, clip: Clip, how: str | Path, *, overwrite: bool) -> None:
    check_output(path, [*clip.paths, *([] if keyword(how) else [Path(how)])], overwrite=overwrite)
    if path.suffix.lower() != ".json":
        raise InputError(f"an analysis is a JSON file; end the name {path} with .json")


def _warn_of_damage(number: int, error: InputError) -> None:
    warnings.warn(f"frame {number} is left out of the analysis: {error}", RegamutWarning, stacklevel=2)
