"""`regamut farm-job`: one `regamut map` as a farm job. What would fail there is refused here first."""

import json
from collections.abc import Sequence
from dataclasses import asdict, dataclass, replace
from pathlib import Path
from typing import Any

from fileseq.frameset import FrameSet

from regamut.errors import InputError
from regamut.files.atomic import check_output, write_text
from regamut.flags import flag_of
from regamut.jobs.analyse import check_analysis_name
from regamut.jobs.farm.template import MOST_TASKS, FarmJob, job_template
from regamut.jobs.input import Input
from regamut.jobs.render.resume import existing_frames
from regamut.jobs.render.stills import StillOutput
from regamut.jobs.render.transform import FrameTransform, LutSpec, colour_spec
from regamut.jobs.reporting import Log, tell
from regamut.media.formats import is_video, output_space
from regamut.media.sequences import Pattern
from regamut.options import JobOptions
from regamut.shots.analysis_file import read_analysis
from regamut.shots.finding import find_shots, keyword
from regamut.transform import Transform

_USUAL_CHUNK = 48  # frames; enough that starting the program is a small part of a task


@dataclass(frozen=True)
class FarmRequest:
    """The flags of `regamut map` that suit a farm, and the farm's own."""

    input: str
    output: Path
    options: JobOptions
    program: str
    source: str | None = None
    target: str | None = None
    frames: str | None = None
    shots: str | None = None
    analysis: Path | None = None
    lut: Path | None = None
    depth: str | None = None
    target_range: str | None = None
    resume: bool = False
    overwrite: bool = False
    chunk_size: int | None = None
    template: Path | None = None  # where to write the job

    @property
    def files_read(self) -> list[Path]:
        cut_list = Path(self.shots) if self.shots and not keyword(self.shots) else None
        return [path for path in (cut_list, self.analysis, self.lut) if path]


def farm_job(request: FarmRequest, log: Log) -> dict[str, Any]:
    """The job's template."""
    opened = Input.open(request.input, request.source, request.frames, request.options)
    job = _plan(opened, request)
    template = job_template(job)
    tell(log, opened.clip.notes if request.lut else opened.notes)
    if request.template:
        check_output(request.template, [*opened.clip.paths, *request.files_read], overwrite=request.overwrite)
        text = json.dumps(template, indent=2, ensure_ascii=False) + "\n"
        write_text(request.template, text, overwrite=request.overwrite)
    if request.shots:
        log(f"The job first writes {job.analysis}")
    log(f"Frames: {len(opened.clip.numbers)}; render tasks: {len(job.chunks)}")
    return template


def _plan(opened: Input, request: FarmRequest) -> FarmJob:
    clip = opened.clip
    if is_video(request.output) or not (pattern := Pattern.parse(request.output)):
        raise InputError(
            f"a farm's chunks write a sequence, and {request.output} is none; name one, as name.####.exr"
        )
    output = StillOutput.of(request.output, clip, request.depth, request.target_range)
    inputs = [*clip.paths, *request.files_read]
    existing_frames(output, clip.numbers, inputs, resume=request.resume, overwrite=request.overwrite)
    _check_colour(opened, request)
    clip.check_frames(same_space=request.source is None and request.lut is None)

    analysis, analysis_flags = request.analysis, None
    if request.shots:
        # Named by its frames, so that jobs for other parts of the sequence do not replace it.
        analysis = pattern.folder / f"{pattern.head}analysis-{clip.numbers[0]}-{clip.numbers[-1]}.json"
        check_analysis_name(analysis, clip, request.shots, overwrite=request.resume or request.overwrite)
        if not (how := keyword(request.shots)):
            find_shots(clip, request.shots)
        # A farm repeats a task that was cut off, so each must be able to meet its own output.
        analysis_flags = _flags(shots=how or Path(request.shots), frames=request.frames, overwrite=True)
    return FarmJob(
        name=f"regamut {request.output.name}",
        program=request.program,
        input=str(Path(clip.name).absolute()),
        output=str(request.output.absolute()),
        mapping_flags=_flags(
            source=request.source,
            target=request.target,
            **request.options.given | _config(request.options.ocio),
            **asdict(request.options.reading),
        ),
        analysis_flags=analysis_flags,
        render_flags=_flags(
            lut=request.lut,
            depth=request.depth,
            target_range=request.target_range,
            resume=True,
            overwrite=request.overwrite,
        ),
        analysis=str(analysis.absolute()) if analysis else None,
        chunks=_chunks(clip.numbers, request.chunk_size),
    )


def _check_colour(opened: Input, request: FarmRequest) -> None:
    target = (
        None
        if request.target is None
        else output_space(request.options.named(request.target), request.output)
    )
    spec = colour_spec(opened, target, request.lut)
    # The device is the workers' affair: this machine may not have it.
    mapping = FrameTransform(spec if isinstance(spec, LutSpec) else replace(spec, device="reference")).mapping
    if request.analysis and isinstance(mapping, Transform):
        read_analysis(request.analysis, mapping, opened.clip.numbers)


def _config(name: str | Path | None) -> dict[str, object]:
    """As a path if it is one, because a worker starts in another folder."""
    return {"ocio": Path(name)} if name and not str(name).startswith("ocio://") else {}


def _flags(**options: object) -> dict[str, str | None]:
    """Keywords as the command line spells them."""
    flags: dict[str, str | None] = {}
    for name, value in options.items():
        if name == "adapt" or value is True:
            flags[flag_of(name)] = None
        elif value is not None and value is not False:
            flags[flag_of(name)] = str(value.absolute() if isinstance(value, Path) else value)
    return flags


def _chunks(numbers: Sequence[int], size: int | None) -> list[str]:
    least = -(-len(numbers) // MOST_TASKS)
    if size is None:
        size = max(_USUAL_CHUNK, least)
    elif size < least:
        raise InputError(f"--chunk-size must be at least {least}: a job holds up to {MOST_TASKS} chunks")
    return [str(FrameSet(numbers[start : start + size])) for start in range(0, len(numbers), size)]
