"""`regamut.compare`."""

from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any

from regamut.arrays import Floats
from regamut.jobs.compare import figures
from regamut.jobs.compare.candidates import DEFAULT_METHODS, Candidate, Lineup, Names, Paths
from regamut.jobs.compare.footage import Footage, Sample, check_count, check_page_pixels, spread
from regamut.jobs.compare.report import Comparison, Version
from regamut.limits import MAX_COMPARED_FRAMES
from regamut.pages.pictures import browser_picture, overlay_uri
from regamut.pages.plots import thin_out
from regamut.pages.writing import page_files, write_files


def compare(
    clip: str | Path,
    output: str | Path,
    *,
    target: str,
    source: str | None = None,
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
    progress: Callable[[str], None] | None = None,
    **options: Any,
) -> dict[str, Any]:
    """Compare methods and LUTs on a still or a shot, and return the figures.

    Writes the page `output`, and the figures beside it as .json and .csv. `samples` frames are measured, and
    `stills` of those are shown. `progress` is given a line for each step. Other keywords are `Mapper`'s.
    """
    check_count("the number of samples", samples, 1, MAX_COMPARED_FRAMES)
    check_count("the number of stills", stills, 1, MAX_COMPARED_FRAMES)
    lineup = Lineup(methods, luts, baked, lut_source, lut_target, options)
    footage = Footage(
        clip,
        source,
        target,
        lineup.conversion_options,
        frames=frames,
        reference=reference,
        reference_space=reference_space,
        max_side=max_side,
    )
    candidates = lineup.candidates(footage)
    paths = page_files(Path(output), (".json", ".csv"), footage.paths + lineup.lut_paths, overwrite)
    shown = spread(min(samples, len(footage.clip.numbers)), stills)
    check_page_pixels(len(shown) * (len(candidates) + 1) * footage.pixels, "show fewer stills or candidates")

    tell = progress or (lambda _: None)
    sampled = footage.read(samples)
    for note in footage.notes:
        tell(note)
    comparison = _compared(footage, sampled, shown, candidates, tell)
    write_files(paths, [comparison.page(), comparison.json(), comparison.csv()])
    return comparison.to_dict()


def _compared(
    footage: Footage,
    samples: Sequence[Sample],
    shown: Sequence[int],
    candidates: Sequence[Candidate],
    tell: Callable[[str], None],
) -> Comparison:
    renderings = [candidate.prepare(samples) for candidate in candidates]
    original = Version("Reference" if footage.reference_clip else "Source")
    versions = [Version(candidate.name) for candidate in candidates]

    def record(version: Version, light: Floats, displayed: Floats, show: bool) -> Floats:
        xyz = footage.xyz(displayed)
        version.colours.append(thin_out(xyz))
        if show:
            version.pictures.append(browser_picture(xyz, hdr=footage.hdr))
            overlay = figures.gamut_overlay(footage, light, mark_edge=version is not original)
            version.overlays.append(overlay_uri(overlay))
        version.figures.append(figures.gamut_shares(footage, light))
        return figures.for_metrics(xyz)

    for place, sample in enumerate(samples):
        if len(samples) > 1:
            tell(f"Measuring frame {sample.number} ({place + 1} of {len(samples)})")
        light = footage.reference_light(sample)
        wanted = record(original, light, light, place in shown)
        for version, render in zip(versions, renderings, strict=True):
            if len(samples) == 1:
                tell(f"Measuring {version.name}")
            light = render(sample.signal)
            result = record(version, light, footage.displayed(light), place in shown)
            version.figures[-1] |= figures.scores(wanted, result)
    return Comparison(footage, samples, shown, candidates, original, versions, wanted.shape[1::-1])
