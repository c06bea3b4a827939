"""Gathering each shot's statistics, for a render or for a file that several renders share."""

from collections.abc import Sequence
from itertools import chain, groupby

from regamut.mapper import Mapper
from regamut.media.clips import Clip
from regamut.shots.analysis_file import AnalysedShot
from regamut.shots.finding import frames_in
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
    numbers = [number for shot in shots for number in frames_in(shot, clip.numbers)]
    frames = (
        frame for _, frame in scan(clip, lambda frame: frame, numbers, "Analysing", progress, on_damage)
    )
    analysed = []
    for shot, group in groupby(frames, lambda frame: shot_holding(shots, frame.number)):
        assert shot
        first = next(group)
        pixels = (frame.pixels for frame in chain([first], group))
        analysed.append((shot, mapper.analyse_shot(pixels, premultiplied=first.premultiplied)))
    return analysed
