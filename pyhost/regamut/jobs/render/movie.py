"""Rendering a clip to one video file."""

from collections.abc import Generator
from contextlib import closing
from dataclasses import dataclass, replace
from fractions import Fraction
from pathlib import Path

from av import VideoFrame

from regamut.colour.curves import Pq
from regamut.errors import InputError
from regamut.jobs.render.mastering import mastering_display
from regamut.jobs.render.report import Outcome, Reporter
from regamut.jobs.render.shots import HeldShots
from regamut.jobs.render.transform import FrameTransform
from regamut.media.clip import Clip, Loader
from regamut.media.formats import DEPTHS, Alpha
from regamut.media.pipeline import process_frames
from regamut.media.sequences import gaps
from regamut.media.still.metadata import metadata_names, name_some
from regamut.media.tags.hdr10 import MasteringDisplay
from regamut.media.tags.stamp import Stamp
from regamut.media.timecode import exact_rate
from regamut.media.video import ycbcr
from regamut.media.video.amendments import Amendments
from regamut.media.video.clip import VideoClip
from regamut.media.video.codecs import Encoding, Request, choose_encoding
from regamut.media.video.writer import MoviePlan, write_movie
from regamut.metrics.light_level import FrameLight, measure_light
from regamut.transform import Transform

_KEPT_IN_A_MOVIE = {"timecode", "frame rate", "Orientation", "PixelAspectRatio"}


@dataclass(frozen=True)
class MovieOutput:
    path: Path
    encoding: Encoding
    rate: Fraction
    notes: list[str]
    overwrite: bool

    @classmethod
    def of(
        cls,
        path: Path,
        clip: Clip,
        request: Request,
        rate: str | float | Fraction | None,
        overwrite: bool,
    ) -> "MovieOutput":
        if gaps(clip.numbers):
            raise InputError(f"{path} is a movie, which has no gaps; choose one unbroken range of frames")
        encoding = choose_encoding(path, clip, request)
        notes = [f"Writing {encoding}"]
        if request.target and request.target.curve.defined_on_codes and not request.levels:
            notes.append("This log curve is written on its own codes (--to-range legal overrules that)")
        if rate is not None and clip.kind == "video":
            raise InputError("a video keeps its own timing; --rate is for pictures that become a movie")
        chosen = clip.rate if rate is None else _parse_rate(rate)
        if chosen is None:
            drop_frame = ";" in (clip.timecode(clip.numbers[0]) or "")
            chosen = Fraction(30000, 1001) if drop_frame else Fraction(24)
            notes.append(f"{clip.name} states no frame rate; assumed {float(chosen):.4g} (--rate sets it)")
        return cls(path, encoding, chosen, notes, overwrite)


def render_movie(
    clip: Clip, transform: FrameTransform, shots: HeldShots, output: MovieOutput, reporter: Reporter
) -> Generator[Outcome, None, None]:
    """A movie cannot go without a frame, so one that is damaged raises InputError."""
    encoding, target, display = output.encoding, transform.target, _display(clip, transform)

    def map_frame(number: int, load: Loader) -> tuple[VideoFrame, FrameLight, Outcome]:
        picture = load().main_layer_only(encoding.codec.label, keep_alpha=encoding.alpha)
        picture, faults = transform.recolour(picture, shots.at(number), DEPTHS["16"], (Alpha.STRAIGHT,))
        picture = picture.framed("video")
        if lost := metadata_names(picture.main.spec) - _KEPT_IN_A_MOVIE:
            picture.warnings.append(f"video output leaves out the metadata {name_some(lost)}")
        frame = ycbcr.from_rgb(picture.main.pixels, encoding.layout, encoding.coding)
        light = measure_light(picture.main.pixels) if display else FrameLight()
        return frame, light, Outcome(number, faults, picture.warnings)

    plan = MoviePlan(encoding, output.rate, target, display, Stamp(str(target or ""), transform.action))
    with (
        write_movie(output.path, clip, plan, overwrite=output.overwrite) as movie,
        closing(process_frames(clip, clip.numbers, map_frame)) as results,
    ):
        most = FrameLight()
        for frame, light, outcome in results:
            movie.write(frame)
            most = most.joined(light)
            yield Outcome(outcome.number, outcome.faults, movie.warnings + outcome.warnings)
        movie.amendments.set_light(most.brightest, most.average)
    _tell_of_hdr10(movie.amendments, reporter)


def _display(clip: Clip, transform: FrameTransform) -> MasteringDisplay | None:
    if not (transform.target and isinstance(transform.target.curve, Pq)):
        return None
    conversion = transform.mapping.conversion if isinstance(transform.mapping, Transform) else None
    own = clip.mastering if isinstance(clip, VideoClip) else None
    source = replace(own, peak=clip.mastering_peak) if own else None
    return mastering_display(transform.target, conversion, source)


def _tell_of_hdr10(written: Amendments, reporter: Reporter) -> None:
    display, light = written.display, written.light
    if not (display and display.peak and light):
        return
    figures = f"mastering display {display}; {light}"
    if written.muxer == "mxf":
        reporter.warn(f"FFmpeg's libraries cannot put HDR10 metadata in this MXF; it would be: {figures}")
    else:
        reporter.say(f"HDR10: {figures}")
    if light.max_cll > 1.01 * display.peak:
        reporter.warn(f"the result is brighter than its mastering display's {display.peak:g} nits")


def _parse_rate(rate: str | float | Fraction) -> Fraction:
    try:
        exact = exact_rate(Fraction(rate)) if len(str(rate)) < 24 and "e" not in str(rate).lower() else None
    except (ValueError, ZeroDivisionError):
        exact = None
    if exact is None:
        raise InputError(f"the frame rate must be above 1 and at most 1000, as 24 or 24000/1001, not {rate}")
    return exact
