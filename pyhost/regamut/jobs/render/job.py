"""`regamut map`: a still, a sequence or a video into another colour space, with nothing else changed."""

from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack, closing
from fractions import Fraction
from pathlib import Path
from typing import Any

from regamut.errors import InputError
from regamut.files.atomic import check_output, remove_partials, sole_writer
from regamut.jobs.input import Input
from regamut.jobs.render.report import Outcome, RenderReport, Reporter
from regamut.jobs.render.resume import existing_frames, finished_frames
from regamut.jobs.render.shots import HeldShots, hold_shots
from regamut.jobs.render.stills import StillOutput, StillRenderer
from regamut.jobs.render.transform import FrameTransform, LutSpec, colour_spec
from regamut.media.formats import is_video, output_space
from regamut.options import RANGES, JobOptions, check_choice, refuse


def map_file(
    input_name: str | Path,
    output_name: str | Path,
    source: str | None = None,
    target: str | None = None,
    *,
    lut: str | Path | None = None,
    frames: str | None = None,
    shots: str | Path | None = None,
    analysis: str | Path | None = None,
    depth: str | int | None = None,
    target_range: str | None = None,
    codec: str | None = None,
    rate: str | float | Fraction | None = None,
    resume: bool = False,
    overwrite: bool = False,
    scheduler: str | None = None,
    log: Callable[[str], None] | None = None,
    progress: Callable[[int, int], None] | None = None,
    **mapper_options: Any,
) -> RenderReport:
    """Map a still, a sequence (name.####.exr) or a video, as `regamut map` does.

    Without `source`, the file must state its space. The other keywords are the command's flags and
    `Mapper`'s options. `log` gets each line of the run's account, and `progress` the frames done and their
    total. What cannot be kept raises a RegamutWarning. If some frames of a sequence cannot be read, the
    others are written, and then JobError names them.
    """
    name, movie = Path(output_name), is_video(Path(output_name))
    check_choice("the output's range", target_range, RANGES)
    if movie:
        refuse("a movie", resume=resume, scheduler=scheduler)
    else:
        refuse("picture files", codec=codec, rate=rate)
    if lut is not None:
        refuse("--lut", shots=shots, analysis=analysis)
    if analysis is not None:
        refuse("--analysis, which holds the shots", shots=shots)
    options = JobOptions.of(mapper_options, map_file)
    target_space = None if target is None else output_space(options.named(target), name)
    opened = Input.open(input_name, source, frames, options)
    clip = opened.clip
    inputs = [*clip.paths, *(Path(path) for path in (lut, shots, analysis) if path is not None)]
    reporter = Reporter(clip, log, progress)
    spec = colour_spec(opened, target_space, lut)
    if not isinstance(spec, LutSpec):
        reporter.say(opened.origin)
    elif source is not None:
        reporter.say(f"Source space {opened.space}, as given; the LUT takes its signal as it is")
    if lut is not None and target is None:
        reporter.say("The output gets no colour tags; --to names the space that the LUT leads to")

    def prepare() -> tuple[FrameTransform, HeldShots]:
        """The costly part, which waits until the output is known to be free."""
        clip.check_frames(same_space=source is None and lut is None)
        clip.read_ahead()
        transform = FrameTransform(spec)
        reporter.say(*transform.describe())
        return transform, hold_shots(clip, transform, shots, analysis, reporter)

    with ExitStack() as stack:
        if movie:
            from regamut.jobs.render.movie import MovieOutput, render_movie  # PyAV is slow to import.
            from regamut.media.video.codecs import Request

            request = Request(None if lut else opened.space, target_space, codec, depth, target_range)
            film = MovieOutput.of(name, clip, request, rate, overwrite)
            check_output(name, inputs, overwrite=overwrite)
            outcomes, numbers = render_movie(clip, *prepare(), film, reporter), clip.numbers
            reporter.say(*film.notes)
            remove_partials(name.parent, [name])
        else:
            output = StillOutput.of(name, clip, depth, target_range)
            if output.legal:
                reporter.say("Writing legal range (--to-range overrules that)")
            existing = existing_frames(output, clip.numbers, inputs, resume=resume, overwrite=overwrite)
            client = stack.enter_context(_connect(scheduler, output, reporter)) if scheduler else None
            renderer = StillRenderer(clip, *prepare(), output, set(clip.numbers) if overwrite else existing)
            finished = finished_frames(renderer, existing, overwrite=overwrite) if resume else set()
            numbers = [number for number in clip.numbers if number not in finished]
            outcomes = _render_stills(renderer, numbers, client)
        if not (overwrite or resume):
            stack.enter_context(sole_writer(name if movie else output.path(clip.numbers[0])))
        reporter.warn(*clip.losses(into_movie=movie))
        return reporter.follow(stack.enter_context(closing(outcomes)), numbers, name)


def _connect(address: str, output: StillOutput, reporter: Reporter) -> Any:
    from regamut.jobs.render.cluster import connect

    if output.pattern is None:
        raise InputError("--scheduler spreads a sequence; name one as the output, as name.####.exr")
    client = connect(address)
    workers = len(client.nthreads())
    reporter.say(f"Rendering on {address}, " + (f"workers: {workers}" if workers else "once a worker joins"))
    return client


def _render_stills(
    renderer: StillRenderer, numbers: Sequence[int], client: Any
) -> Generator[Outcome, None, None]:
    output = renderer.output
    if client is None:
        remove_partials(output.name.parent, map(output.path, renderer.clip.numbers))
        yield from renderer.render(numbers)
    else:
        from regamut.jobs.render.cluster import render_on_cluster

        yield from render_on_cluster(client, renderer, numbers)
        remove_partials(output.name.parent, map(output.path, renderer.clip.numbers))  # of workers that died
