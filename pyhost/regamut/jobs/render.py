"""`regamut map`: a still, a sequence or a video into another colour space, with nothing else changed."""

from collections.abc import Callable, Generator, Sequence
from contextlib import ExitStack, closing
from fractions import Fraction
from pathlib import Path
from typing import Any

from regamut.colour.spaces import Space
from regamut.errors import InputError
from regamut.jobs.render_colour import Colourist, Look
from regamut.jobs.render_report import RenderReport, Reporter
from regamut.jobs.render_resume import existing_frames, finished_frames
from regamut.jobs.render_shots import HeldShots, hold_shots
from regamut.jobs.render_stills import Outcome, StillOutput, StillRenderer
from regamut.media.clips import Clip, open_clip
from regamut.media.formats import is_video, output_space
from regamut.outputs import check_output, remove_partials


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
    _refuse("a movie", movie, resume=resume, scheduler=scheduler)
    _refuse("picture files", not movie, codec=codec, rate=rate)
    _refuse("--lut", lut is not None, shots=shots, analysis=analysis, **{"from": source}, **mapper_options)
    _refuse("--analysis, which holds the shots", analysis is not None, shots=shots)
    target_space = None if target is None else output_space(target, name)
    clip = open_clip(input_name, frames)
    inputs = [*clip.paths, *(Path(path) for path in (lut, shots, analysis) if path is not None)]
    reporter = Reporter(clip, log, progress)
    look = _look(clip, source, target_space, lut, mapper_options, reporter)

    def prepare() -> tuple[Colourist, HeldShots]:
        """The costly part, which waits until the output is known to be free."""
        clip.check_frames(same_space=source is None and lut is None)
        clip.read_ahead()
        colourist = Colourist(look)
        reporter.say(*colourist.describe())
        return colourist, hold_shots(clip, colourist, shots, analysis, reporter)

    with ExitStack() as stack:
        if movie:
            from regamut.jobs.render_movie import MovieOutput, render_movie  # PyAV is slow to import.

            film = MovieOutput.of(name, clip, target_space, codec, depth, rate)
            check_output(name, inputs, overwrite=overwrite)
            outcomes, numbers = render_movie(clip, *prepare(), film), clip.numbers
            reporter.say(*film.notes)
            remove_partials(name.parent, [name])
        else:
            output = StillOutput.of(name, clip, depth)
            existing = existing_frames(output, clip.numbers, inputs, resume=resume, overwrite=overwrite)
            client = stack.enter_context(_connect(scheduler, output, reporter)) if scheduler else None
            renderer = StillRenderer(clip, *prepare(), output)
            finished = finished_frames(renderer, existing, overwrite=overwrite) if resume else set()
            numbers = [number for number in clip.numbers if number not in finished]
            outcomes = _render_stills(renderer, numbers, client)
        reporter.warn(*clip.losses(into_movie=movie))
        return reporter.follow(stack.enter_context(closing(outcomes)), numbers, name)


def _refuse(subject: str, applies: bool, **options: object) -> None:
    for name, value in options.items():
        if applies and value is not None and (value is not False or name == "adapt"):
            flag = name.replace("source", "from").replace("target", "to").replace("_", "-")
            raise InputError(f"--{'no-' * (name == 'adapt')}{flag} does not go with {subject}; leave it out")


def _look(
    clip: Clip,
    source: str | None,
    target: Space | None,
    lut: str | Path | None,
    mapper_options: dict[str, Any],
    reporter: Reporter,
) -> Look:
    if lut is not None:
        if target is None:
            reporter.say("The output gets no colour tags; --to names the space that the LUT leads to")
        return Look(None, target, Path(lut))
    if target is None:
        raise InputError("name the space to map to with --to, or give a --lut")
    space, sentence = clip.source_space(source)
    reporter.say(sentence)
    return Look(space, target, None, mapper_options)


def _connect(address: str, output: StillOutput, reporter: Reporter) -> Any:
    from regamut.jobs.render_cluster import connect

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
        from regamut.jobs.render_cluster import render_on_cluster

        yield from render_on_cluster(client, renderer, numbers)
        remove_partials(output.name.parent, map(output.path, renderer.clip.numbers))  # of workers that died
