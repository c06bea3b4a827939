"""Baking a still, a sequence or a video: one LUT, or one for each shot."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import asdict
from itertools import count
from pathlib import Path
from typing import Any

from regamut.analysis import ShotAnalysis
from regamut.errors import InputError
from regamut.files.atomic import check_folder, check_output
from regamut.jobs.analyse import analyse_shots
from regamut.jobs.bake.baker import Baker
from regamut.jobs.bake.names import PLACEHOLDER, shot_paths
from regamut.jobs.bake.report import BakedLut
from regamut.jobs.input import Input
from regamut.jobs.reporting import tell
from regamut.media.clip import Clip
from regamut.media.pipeline import scan
from regamut.options import JobOptions, refuse
from regamut.pixels import Pixels
from regamut.shots.analysis_file import read_analysis
from regamut.shots.finding import find_shots, frames_in, keyword
from regamut.shots.shot import Shot, spread
from regamut.transform import Transform

_MOST_FRAMES = 250  # of a shot, spread evenly: more would add time and few colours


def bake(
    input_name: str | Path | None,
    output_name: str | Path,
    source: str | None = None,
    target: str | None = None,
    *,
    size: int | None = None,
    legal: bool = False,
    frames: str | None = None,
    shots: str | Path | None = None,
    analysis: str | Path | None = None,
    overwrite: bool = False,
    log: Callable[[str], None] | None = None,
    progress: Callable[[int, int], None] | None = None,
    **mapper_options: Any,
) -> list[BakedLut]:
    """Fit a 3D LUT to a still, a sequence or a video, and return each file written with its error.

    With None for the input, the LUT is the general one for the two spaces. The output's extension chooses
    the format. `size` is 33 unless given, or 17 for .3dl; `legal` makes the table take and give video
    range. `shots` ("auto" or a cut list) or a stored `analysis` makes one LUT for each shot, whose name
    replaces {shot} in the output's or is added to it. `log` gets each line of the run's account, and
    `progress` the frames done and their total. The other keywords are `Mapper`'s.
    """
    output = Path(output_name)
    if target is None:
        raise InputError("name the space to bake to, as in target='rec709'")
    if shots is not None and analysis is not None:
        raise InputError("an analysis file already holds the shots; leave out --shots or --analysis")
    options = JobOptions.of(mapper_options, bake)
    if input_name is not None:
        opened = Input.open(input_name, source, frames, options)
        clip, spec, notes = opened.clip, opened.transform(target), opened.notes
    elif source is None:
        raise InputError("a general LUT needs --from; to fit a shot, name both the input and the LUT")
    elif any(choice is not None for choice in (frames, shots, analysis)):
        raise InputError("--frames, --shots and --analysis need an input; name it before the LUT")
    else:
        refuse("a general LUT, which reads no picture", **asdict(options.reading))
        clip, spec, notes = None, options.transform(options.conversion(source, target)), []
    transform = Transform(spec)
    baker = Baker.for_file(transform, output, size, legal, overwrite)
    tell(log, [*notes, *baker.describe()])
    if clip is None:
        check_output(output, overwrite=overwrite)
        return [baker.bake(output)]

    check_folder(output.parent)
    shots = "whole" if shots is None else shots
    cuts_progress = progress if hasattr(progress, "named") else None  # A caller gets the one count.
    stored = {} if analysis is None else dict(read_analysis(analysis, transform, clip.numbers))
    found = [
        shot for shot in stored or find_shots(clip, shots, cuts_progress) if frames_in(shot, clip.numbers)
    ]
    by_shot = bool(stored) or keyword(shots) != "whole" or PLACEHOLDER in output.name
    paths = shot_paths(output, found) if by_shot else [output]
    for path in paths:
        check_output(path, clip.paths, overwrite=overwrite)
    return list(_bake_shots(baker, clip, dict(zip(paths, found, strict=True)), stored, by_shot, progress))


def _bake_shots(
    baker: Baker,
    clip: Clip,
    shots: dict[Path, Shot],
    stored: dict[Shot, ShotAnalysis],
    named: bool,
    progress: Callable[[int, int], None] | None,
) -> Iterator[BakedLut]:
    total, done = sum(len(_spread(shot, clip.numbers)) for shot in shots.values()), count(1)

    def read(numbers: Sequence[int]) -> Iterator[tuple[Pixels, bool]]:
        for _, frame in scan(clip, lambda frame: frame, numbers):
            yield frame.pixels, frame.premultiplied
            if progress:
                progress(next(done), total)

    for path, shot in shots.items():
        numbers = _spread(shot, clip.numbers)
        yield baker.bake(
            path,
            read(numbers),
            len(numbers),
            shot=stored.get(shot) or analyse_shots(clip, baker.transform, [shot])[0][1],
            name=shot.name if named else None,
            facts={"Clip": Path(clip.name).name, "Frames": f"{numbers[0]}-{numbers[-1]}"},
            pixel_aspect=clip.pixel_aspect,
        )


def _spread(shot: Shot, numbers: Sequence[int]) -> Sequence[int]:
    inside = frames_in(shot, numbers)
    return [inside[place] for place in spread(len(inside), _MOST_FRAMES)]
