"""`regamut farm-job`: one `regamut map` as a farm job. What would fail there is refused here first."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from fileseq.frameset import FrameSet

from regamut.errors import InputError
from regamut.jobs.analyse import check_analysis_name
from regamut.jobs.farm_template import MOST_TASKS, FarmJob
from regamut.jobs.render_resume import existing_frames
from regamut.jobs.render_stills import StillOutput
from regamut.mapper import Mapper
from regamut.media.clips import Clip
from regamut.media.formats import is_video, output_space
from regamut.media.sequences import Pattern
from regamut.shots.analysis_file import read_analysis
from regamut.shots.finding import find_shots, keyword

_USUAL_CHUNK = 48  # frames; enough that starting the program is a small part of a task


@dataclass(frozen=True)
class FarmRequest:
    """The flags of `regamut map` that suit a farm, and the farm's own."""

    output: Path
    source: str | None
    target: str | None
    mapper_options: Mapping[str, Any]
    frames: str | None
    shots: str | None
    analysis: Path | None
    lut: Path | None
    depth: str | None
    resume: bool
    overwrite: bool
    chunk_size: int | None
    program: str

    @property
    def files_read(self) -> list[Path]:
        cut_list = Path(self.shots) if self.shots and not keyword(self.shots) else None
        return [path for path in (cut_list, self.analysis, self.lut) if path]


def plan_job(clip: Clip, request: FarmRequest) -> FarmJob:
    if is_video(request.output) or not (pattern := Pattern.parse(request.output)):
        raise InputError(
            f"a farm's chunks write a sequence, and {request.output} is none; name one, as name.####.exr"
        )
    output = StillOutput.of(request.output, clip, request.depth)
    inputs = [*clip.paths, *request.files_read]
    existing_frames(output, clip.numbers, inputs, resume=request.resume, overwrite=request.overwrite)
    _check_colour(clip, request)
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
        mapping_flags=_flags(source=request.source, target=request.target, **request.mapper_options),
        analysis_flags=analysis_flags,
        render_flags=_flags(lut=request.lut, depth=request.depth, resume=True, overwrite=request.overwrite),
        analysis=str(analysis.absolute()) if analysis else None,
        chunks=_chunks(clip.numbers, request.chunk_size),
    )


def _check_colour(clip: Clip, request: FarmRequest) -> None:
    target = None if request.target is None else output_space(request.target, request.output)
    if request.lut:
        from regamut.luts.reading import read_lut  # OpenColorIO is slow to import.

        if unwanted := _flags(source=request.source, **request.mapper_options):
            raise InputError(f"--{next(iter(unwanted))} does not go with --lut; leave it out")
        read_lut(request.lut)
        return
    if target is None:
        raise InputError("name the space to map to with --to, or give a --lut")
    # The device is the workers' affair: this machine may not have it.
    options = {**request.mapper_options, "device": "reference"}
    mapper = Mapper(clip.source_space(request.source)[0], target, **options)
    if request.analysis:
        read_analysis(request.analysis, mapper, clip.numbers)


def _flags(**options: object) -> dict[str, str | None]:
    """Keywords as the command line spells them."""
    flags: dict[str, str | None] = {}
    for name, value in options.items():
        flag = name.replace("source", "from").replace("target", "to").replace("_", "-")
        if name == "adapt" or value is True:
            flags[flag if value else f"no-{flag}"] = None
        elif value is not None and value is not False:
            flags[flag] = str(value.absolute() if isinstance(value, Path) else value)
    return flags


def _chunks(numbers: Sequence[int], size: int | None) -> list[str]:
    least = -(-len(numbers) // MOST_TASKS)
    if size is None:
        size = max(_USUAL_CHUNK, least)
    elif size < least:
        raise InputError(f"--chunk-size must be at least {least}: a job holds up to {MOST_TASKS} chunks")
    return [str(FrameSet(numbers[start : start + size])) for start in range(0, len(numbers), size)]
