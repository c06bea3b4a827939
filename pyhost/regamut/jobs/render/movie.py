"""Rendering a clip to one video file."""

from collections.abc import Generator, Iterator
from contextlib import closing
from dataclasses import dataclass
from fractions import Fraction
from pathlib import Path

from av import VideoFrame

from regamut.colour.spaces import Space
from regamut.errors import InputError
from regamut.jobs.render.report import Outcome
from regamut.jobs.render.shots import HeldShots
from regamut.jobs.render.transform import FrameTransform
from regamut.media.clip import Clip, Loader
from regamut.media.formats import DEPTHS, Alpha
from regamut.media.pipeline import process_frames
from regamut.media.sequences import gaps
from regamut.media.still.metadata import metadata_names, name_some
from regamut.media.tags.stamp import Stamp
from regamut.media.timecode import exact_rate
from regamut.media.video import ycbcr
from regamut.media.video.clip import VideoClip
from regamut.media.video.codecs import Encoding, choose_encoding
from regamut.media.video.writer import write_movie

_KEPT_IN_A_MOVIE = {"timecode", "frame rate", "Orientation", "PixelAspectRatio"}


@dataclass(frozen=True)
class MovieOutput:
    path: Path
    encoding: Encoding
    rate: Fraction
    notes: list[str]

    @classmethod
    def of(
        cls,
        path: Path,
        clip: Clip,
        target: Space | None,
        codec: str | None,
        depth: str | int | None,
        rate: str | float | Fraction | None,
        target_range: str | None,
    ) -> "MovieOutput":
        if gaps(clip.numbers):
            raise InputError(f"{path} is a movie, which has no gaps; choose one unbroken range of frames")
        encoding = choose_encoding(path, clip, target, codec, depth)
        notes = [f"Writing {encoding}"]
        if rate is not None and clip.kind == "video":
            raise InputError("a video keeps its own timing; --rate is for pictures that become a movie")
        chosen = clip.rate if rate is None else _parse_rate(rate)
        if chosen is None:
            drop_frame = ";" in (clip.timecode(clip.numbers[0]) or "")
            chosen = Fraction(30000, 1001) if drop_frame else Fraction(24)
            notes.append(f"{clip.name} states no frame rate; assumed {float(chosen):.4g} (--rate sets it)")
        return cls(path, encoding, chosen, notes)


def render_movie(
    clip: Clip, transform: FrameTransform, shots: HeldShots, output: MovieOutput
) -> Generator[Outcome, None, None]:
    """A movie cannot go without a frame, so one that is damaged raises InputError."""
    encoding, target = output.encoding, transform.target

    def map_frame(number: int, load: Loader) -> tuple[VideoFrame, Outcome]:
        picture = load().main_layer_only(encoding.codec.label, keep_alpha=encoding.alpha)
        picture, faults = transform.recolour(picture, shots.at(number), DEPTHS["16"], (Alpha.STRAIGHT,))
        picture = picture.framed("video")
        if lost := metadata_names(picture.main.spec) - _KEPT_IN_A_MOVIE:
            picture.warnings.append(f"video output leaves out the metadata {name_some(lost)}")
        frame = ycbcr.from_rgb(picture.main.pixels, encoding.layout, encoding.coding)
        return frame, Outcome(number, faults, picture.warnings)

    stamp = Stamp(str(target or ""), transform.action)
    with (
        write_movie(output.path, clip, encoding, output.rate, target, stamp) as movie,
        closing(process_frames(clip, clip.numbers, map_frame)) as results,
    ):
        warnings = [*movie.warnings, *_precision_lost(clip, encoding)]
        for frame, outcome in results:
            movie.write(frame)
            yield Outcome(outcome.number, outcome.faults, warnings + outcome.warnings)


def _precision_lost(clip: Clip, encoding: Encoding) -> Iterator[str]:
    if clip.depth.bits > encoding.coding.bits:
        yield f"the {clip.depth} input is written as {encoding.coding.bits}-bit {encoding.codec.label}"
    if isinstance(clip, VideoClip):
        chroma = {4: "444", 2: "422"}.get(clip.layout.chroma_width(2) * clip.layout.chroma_height(2), "420")
        if chroma > encoding.chroma:
            yield f"the {':'.join(chroma)} input is written as {':'.join(encoding.chroma)}"


def _parse_rate(rate: str | float | Fraction) -> Fraction:
    try:
        exact = exact_rate(Fraction(rate)) if len(str(rate)) < 24 and "e" not in str(rate).lower() else None
    except (ValueError, ZeroDivisionError):
        exact = None
    if exact is None:
        raise InputError(f"the frame rate must be above 1 and at most 1000, as 24 or 24000/1001, not {rate}")
    return exact
