"""Building the blind test's page, and the key that goes with it."""

import hashlib
import sys
from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from regamut.errors import InputError
from regamut.jobs.compare import figures
from regamut.jobs.compare.candidates import (
    DEFAULT_METHODS,
    Candidate,
    Lineup,
    Names,
    Paths,
    as_paths,
    distinct,
)
from regamut.jobs.compare.footage import Footage, check_page_pixels
from regamut.jobs.input import Input
from regamut.jobs.study.files import DISPLAY_GAMUTS, KEY_SUFFIX, Key, Scene, result_header
from regamut.limits import MAX_STUDY_CANDIDATES, MAX_STUDY_SCENES
from regamut.metrics.scores import SCORES
from regamut.options import JobOptions
from regamut.pages.pictures import BrowserPicture, browser_picture
from regamut.pages.writing import json_text, page_files, render_page, write_files

_ANALYSED_FRAMES = 7  # of a shot; the middle one is shown


@dataclass(frozen=True)
class _Rendered:
    reference: BrowserPicture
    pictures: list[BrowserPicture]
    aspect: float
    errors: dict[str, list[float]]


def build_study(
    clips: Paths,
    output: Path,
    *,
    target: str,
    source: str | None = None,
    title: str = "Which is closer to the reference?",
    methods: Names = DEFAULT_METHODS,
    luts: Paths = (),
    lut_source: str | None = None,
    lut_target: str | None = None,
    baked: bool = False,
    references: Paths = (),
    reference_space: str | None = None,
    frames: str | None = None,
    max_side: int = 1280,
    overwrite: bool = False,
    log: Callable[[str], None] = lambda _: None,
    **mapper_options: Any,
) -> Key:
    """Each clip is one scene. The keywords are `compare`'s."""
    clips, references = as_paths(clips), as_paths(references)
    if not 1 <= len(clips) <= MAX_STUDY_SCENES:
        raise InputError(f"a study takes 1 to {MAX_STUDY_SCENES} scenes, not {len(clips)}")
    if references and len(references) != len(clips):
        raise InputError(f"give one --reference for each of the {len(clips)} inputs, not {len(references)}")
    options = JobOptions.of(mapper_options, build_study)
    lineup = Lineup(methods, luts, baked, lut_source, lut_target, options)
    footages = [
        Footage(
            Input.open(clip, source, frames, options),
            target,
            frames=frames,
            reference=references[place] if references else None,
            reference_space=reference_space,
            max_side=max_side,
        )
        for place, clip in enumerate(clips)
    ]
    lineups = [lineup.candidates(footage) for footage in footages]
    names = _common_names(lineups)
    inputs = [path for footage in footages for path in footage.paths] + lineup.lut_paths
    paths = page_files(output, (KEY_SUFFIX,), inputs, overwrite)
    check_page_pixels(sum(footage.pixels for footage in footages) * (len(names) + 1), "use fewer scenes")

    rendered = []
    for place, (footage, candidates) in enumerate(zip(footages, lineups, strict=True), 1):
        rendered.append(_render(footage, candidates))
        log(f"Scene {place} of {len(footages)}: {' '.join(footage.notes)}")
    if any(footage.extends for footage in footages) and not references:
        log("With no --reference, the source is the reference, and an extension can only differ from it.")
    key = _key(title, names, distinct([footage.title for footage in footages]), rendered)
    write_files(paths, [_page(key, rendered), json_text(key.to_dict())], overwrite)
    return key


def _common_names(lineups: Sequence[Sequence[Candidate]]) -> list[str]:
    names, *others = ([candidate.name for candidate in candidates] for candidates in lineups)
    if any(other != names for other in others):
        raise InputError(
            "some inputs are extended and some reduced, so their methods differ; name the methods"
        )
    if not 2 <= len(names) <= MAX_STUDY_CANDIDATES:
        raise InputError(
            f"a study takes 2 to {MAX_STUDY_CANDIDATES} candidates, not {len(names)}; see --methods and --lut"
        )
    return names


def _render(footage: Footage, candidates: Sequence[Candidate]) -> _Rendered:
    samples = footage.read(_ANALYSED_FRAMES)
    sample = samples[len(samples) // 2]
    reference = footage.xyz(footage.reference_light(sample))
    wanted = figures.for_metrics(reference)
    pictures, measured = [], []
    for candidate in candidates:
        xyz = footage.xyz(footage.displayed(candidate.prepare(samples)(sample.signal)))
        pictures.append(browser_picture(xyz, hdr=footage.hdr))
        measured.append(figures.scores(wanted, figures.for_metrics(xyz)))
    # A perfect match has an infinite PSNR, and must still come first once it is stored as JSON.
    errors = {
        name: [max(score.error(each[name]), -sys.float_info.max) for each in measured]
        for name, score in SCORES.items()
    }
    aspect = reference.shape[1] * footage.pixel_aspect / reference.shape[0]
    return _Rendered(browser_picture(reference, hdr=footage.hdr), pictures, aspect, errors)


def _key(title: str, names: Sequence[str], scene_names: Sequence[str], rendered: Sequence[_Rendered]) -> Key:
    """The identity comes from the pictures, so a study that is built again unchanged keeps its results."""
    pictures = [picture for scene in rendered for picture in (scene.reference, *scene.pictures)]
    study = _digest("".join(_digest(picture.uri) for picture in pictures))
    gamut = next(
        (name for name in DISPLAY_GAMUTS if not any(name in picture.clipped for picture in pictures)),
        DISPLAY_GAMUTS[-1],
    )
    codes = {f"c{_digest(f'{study}{place}')[:8]}": name for place, name in enumerate(names)}
    scenes = [Scene(name, scene.errors) for name, scene in zip(scene_names, rendered, strict=True)]
    return Key(study, title, codes, scenes, gamut, any(picture.hdr for picture in pictures))


def _page(key: Key, rendered: Sequence[_Rendered]) -> str:
    scenes = [
        {
            "reference": asdict(scene.reference),
            # In the order of the codes, which says nothing of the order on the command line.
            "candidates": dict(sorted(zip(key.candidates, map(asdict, scene.pictures), strict=True))),
            "aspect": scene.aspect,
        }
        for scene in rendered
    ]
    data = {"study": key.study, "resultHeader": result_header(key.study), "scenes": scenes}
    return render_page("study.html", title=key.title, trial_count=key.trials, data=data)


def _digest(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()[:16]
