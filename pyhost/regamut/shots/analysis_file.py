"""The JSON file of `regamut analyse`: a clip's shots, each with its `ShotAnalysis`."""

import json
from collections.abc import Iterable, Sequence
from dataclasses import asdict
from itertools import pairwise
from pathlib import Path
from typing import Any, TypeAlias

from regamut.analysis import ShotAnalysis
from regamut.errors import InputError
from regamut.files.atomic import write_text
from regamut.files.text import parse_json, read_text
from regamut.media.clip import Clip
from regamut.shots.shot import Shot, shot_holding
from regamut.transform import Transform
from regamut.version import __version__

FORMAT = "regamut-analysis"
VERSION = 1

AnalysedShot: TypeAlias = tuple[Shot, ShotAnalysis]


def write_analysis(
    path: Path, analysed: Sequence[AnalysedShot], clip: Clip, *, overwrite: bool
) -> dict[str, Any]:
    """Returns what it stored. The clip's name and the timecodes are there for people, and are not read."""
    stored = {
        "format": FORMAT,
        "version": VERSION,
        "made_by": f"regamut {__version__}",
        "clip": clip.name,
        "shots": [
            {**asdict(shot), "timecode": clip.timecode(shot.first), "analysis": analysis.to_dict()}
            for shot, analysis in analysed
        ],
    }
    write_text(path, json.dumps(stored, indent=2, ensure_ascii=False) + "\n", overwrite=overwrite)
    return stored


def read_analysis(path: str | Path, transform: Transform, numbers: Iterable[int] = ()) -> list[AnalysedShot]:
    """The shots in order. The file must suit `transform`, and cover every frame in `numbers`."""
    stored = parse_json(read_text(Path(path), has_names=True), path)
    try:
        analysed = sorted(_shots(stored), key=lambda pair: pair[0].first)
        for _, analysis in analysed:
            transform.held_statistics(analysis)
        _check_coverage([shot for shot, _ in analysed], numbers)
    except InputError as error:
        raise InputError(f"{path}: {error}") from error
    return analysed


def _shots(stored: object) -> list[AnalysedShot]:
    if not isinstance(stored, dict) or stored.get("format") != FORMAT:
        raise InputError("this is not an analysis file; make one with 'regamut analyse'")
    match stored:
        case {"version": int(version)} if version > VERSION:
            raise InputError(f"it has format version {version}; upgrade regamut to read it")
        case {"version": 1, "shots": [_, *_] as shots}:
            return [_shot(entry, place) for place, entry in enumerate(shots, 1)]
    raise InputError("its version or its shots are missing; analyse the clip again")


def _shot(entry: object, place: int) -> AnalysedShot:
    match entry:
        case {"name": str(name), "first": int(first), "last": int(last), "analysis": kept} if first <= last:
            return Shot(name, first, last), ShotAnalysis.from_dict(kept)
    raise InputError(f"shot {place} needs a name, an analysis, and whole numbers first <= last")


def _check_coverage(shots: Sequence[Shot], numbers: Iterable[int]) -> None:
    for earlier, later in pairwise(shots):
        if later.first <= earlier.last:
            raise InputError(f"{earlier} and {later} overlap; analyse the clip again")
    for number in numbers:
        if shot_holding(shots, number) is None:
            raise InputError(
                f"no shot holds frame {number} (the shots run from {shots[0].first} to {shots[-1].last}); "
                "analyse all the frames that you render"
            )
