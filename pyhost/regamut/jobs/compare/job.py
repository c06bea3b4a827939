"""`regamut.compare`."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from regamut.errors import InputError
from regamut.jobs.compare import figures
from regamut.jobs.compare.candidates import DEFAULT_METHODS, Candidate, Lineup, Names, Paths
from regamut.jobs.compare.footage import Footage, Sample, check_count, check_page_pixels
from regamut.jobs.compare.report import CandidateResult, Comparison
from regamut.jobs.input import Input
from regamut.jobs.reporting import tell
from regamut.limits import MAX_COMPARED_FRAMES
from regamut.options import JobOptions
from regamut.pages.pictures import browser_picture, overlay_uri
from regamut.pages.plots import thin_out
from regamut.pages.writing import page_files, write_files
from regamut.pixels import Floats
from regamut.shots.shot import spread


def compare(
    input_name: str | Path,
    output_name: str | Path,
    source: str | None = None,
    target: str | None = None,
    *,
    methods: Names = DEFAULT_METHODS,
    luts: Paths = (),
    lut_source: str | None = None,
    lut_target: str | None = None,
    baked: bool = True,
    reference: str | Path | None = None,
    reference_space: str | None = None,
    frames: str | None = None,
    samples: int = 8,
    stills: int = 3,
    max_side: int = 2048,
    overwrite: bool = False,
    log: Callable[[str], None] | None = None,
    progress: Callable[[int, int], None] | None = None,
    **mapper_options: Any,
) -> dict[str, Any]:
    """Compare methods and LUTs on a still or a shot, and return the figures.

    Writes a page, and the figures beside it as .json and .csv. `samples` frames are measured, and `stills`
    of those are shown. `log` gets each line of the run's account, and `progress` the candidates' frames done
    and their total. The other keywords are the command's flags and `Mapper`'s options.
    """
    if target is None:
        raise InputError("name the space to map to, as in target='rec709'")
    check_count("the number of samples", samples, 1, MAX_COMPARED_FRAMES)
    check_count("the number of stills", stills, 1, MAX_COMPARED_FRAMES)
    options = JobOptions.of(mapper_options, compare)
    lineup = Lineup(methods, luts, baked, lut_source, lut_target, options)
    footage = Footage(
        Input.open(input_name, source, frames, options),
        target,
        frames=frames,
        reference=reference,
        reference_space=reference_space,
        max_side=max_side,
    )
    candidates = lineup.candidates(footage)
    paths = page_files(Path(output_name), (".json", ".csv"), footage.paths + lineup.lut_paths, overwrite)
    shown = spread(min(samples, len(footage.clip.numbers)), stills)
    check_page_pixels(len(shown) * (len(candidates) + 1) * footage.pixels, "show fewer stills or candidates")

    sampled = footage.read(samples)
    tell(log, footage.notes)
    comparison = _compared(footage, sampled, shown, candidates, progress or (lambda *_: None))
    write_files(paths, [comparison.page(), comparison.json(), comparison.csv()], overwrite)
    return comparison.to_dict()


def _compared(
    footage: Footage,
    samples: Sequence[Sample],
    shown: Sequence[int],
    candidates: Sequence[Candidate],
    progress: Callable[[int, int], None],
) -> Comparison:
    total = len(samples) * len(candidates)
    progress(0, total)
    renderings = [candidate.prepare(samples) for candidate in candidates]
    original = CandidateResult("Reference" if footage.reference_clip else "Source")
    versions = [CandidateResult(candidate.name) for candidate in candidates]

    def record(version: CandidateResult, light: Floats, displayed: Floats, show: bool) -> Floats:
        xyz = footage.xyz(displayed)
        version.colours.append(thin_out(xyz))
        if show:
            version.pictures.append(browser_picture(xyz, hdr=footage.hdr))
            overlay = figures.gamut_overlay(footage, light, mark_edge=version is not original)
            version.overlays.append(overlay_uri(overlay))
        version.figures.append(figures.gamut_shares(footage, light))
        return figures.for_metrics(xyz)

    for place, sample in enumerate(samples):
        light = footage.reference_light(sample)
        wanted = record(original, light, light, place in shown)
        master = None
        if footage.conversion.loses_range:
            master = figures.for_metrics(footage.xyz(footage.reference_light(sample, dim=False)))
        for version, render in zip(versions, renderings, strict=True):
            light = render(sample.signal)
            result = record(version, light, footage.displayed(light), place in shown)
            version.figures[-1] |= figures.scores(wanted, result)
            version.figures[-1] |= figures.detail_figures(footage, wanted, master, result)
            progress(sum(len(each.figures) for each in versions), total)
    return Comparison(footage, samples, shown, candidates, original, versions, wanted.shape[1::-1])
