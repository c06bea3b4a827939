"""Rendering frames to picture files, each on its own."""

import hashlib
import json
from collections.abc import Container, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

from regamut.colour.spaces import Space
from regamut.errors import InputError
from regamut.files.atomic import NameTakenError
from regamut.jobs.render.report import Outcome
from regamut.jobs.render.shots import HeldShots
from regamut.jobs.render.transform import FrameTransform, LutSpec
from regamut.media.clip import Clip, Loader
from regamut.media.formats import (
    DEPTHS,
    DPX,
    EXR,
    JPEG,
    Depth,
    StillFormat,
    named_depth,
    nearest_depth,
    still_format,
)
from regamut.media.picture import Picture
from regamut.media.pipeline import process_frames
from regamut.media.sequences import Pattern, parse_frames
from regamut.media.still.clip import StillClip
from regamut.media.still.levels import fill_low_bits, to_legal
from regamut.media.still.writer import fit_channels, header_if_whole, save_picture
from regamut.media.tags.stamp import Stamp
from regamut.options import refuse
from regamut.version import __version__

_SAMPLES, _SAMPLE_BYTES = 8, 2048


@dataclass(frozen=True)
class StillOutput:
    name: Path
    pattern: Pattern | None
    format: StillFormat
    depth: Depth | None  # None keeps each frame's own, as far as the format can
    range: str | None  # as asked for
    legal: bool
    claims_legal: bool  # in a DPX header

    @classmethod
    def of(cls, name: Path, clip: Clip, depth: str | int | None, target_range: str | None) -> "StillOutput":
        kind, pattern = still_format(name), Pattern.parse(name)
        if pattern is None and len(clip.numbers) > 1:
            example = name.with_name(f"{name.stem}.####{name.suffix}")
            raise InputError(f"{name} cannot hold {len(clip.numbers)} frames; name a sequence, as {example}")
        if pattern and clip.kind == "still":
            if pattern.is_plain:
                raise InputError(f"{clip.name} is one picture, and {name} is a sequence; name one file")
            pattern = None  # One picture may well be called plates_[1-3].png.
        if pattern and pattern.frames and not set(clip.numbers) <= set(parse_frames(pattern.frames)):
            raise InputError(f"frames keep their numbers, so {name} cannot hold them; leave its range out")
        chosen = None if depth is None else named_depth(depth, kind.depths, kind)
        legal = claims_legal = target_range == "legal"
        if legal and (kind in (EXR, JPEG) or (chosen and not chosen.has_legal_range)):
            refuse(f"{chosen} {kind}" if chosen else str(kind), target_range=target_range)
        keeps_range = (
            kind is clip.format is DPX and not target_range and (not chosen or chosen.has_legal_range)
        )
        if keeps_range and isinstance(clip, StillClip):
            coding = clip.header.coding
            legal = coding.legal and not coding.matrix
            claims_legal = legal or bool(coding.doubt)
        return cls(name, pattern, kind, chosen, target_range, legal, claims_legal)

    def path(self, number: int) -> Path:
        return self.pattern.path(number) if self.pattern else self.name

    def depth_for(self, source: Depth, source_format: StillFormat | None, target: Space | None) -> Depth:
        if self.depth:
            return self.depth
        if self.legal and not source.has_legal_range:
            return DEPTHS["16"]
        if source_format is None and self.format is not EXR:
            # RGB needs more bits than the YCbCr that it came from.
            source = DEPTHS["10" if self.format is DPX and source.bits <= 10 else "16"]
        elif source.is_float and source_format is not self.format and self.format is not EXR:
            open_range = target is not None and target.curve.is_linear
            source = DEPTHS["float" if open_range else "16"]
        elif source.name in ("10", "12") and self.format is not source_format and self.format is not EXR:
            source = source if self.format is DPX else DEPTHS["16"]  # Few programs read such a TIFF.
        return nearest_depth(source, self.format.depths)


@dataclass
class StillRenderer:
    clip: Clip
    transform: FrameTransform
    shots: HeldShots
    output: StillOutput
    replaceable: Container[int] = ()  # the frames whose files may be replaced

    def render(self, numbers: Iterable[int]) -> Iterator[Outcome]:
        """A frame that cannot be read is an outcome. One that cannot be written raises JobError."""
        return process_frames(self.clip, numbers, self._render_frame)

    @cached_property
    def settings_key(self) -> str:
        settings = [__version__, self.transform.settings, str(self.output.depth), bool(self.shots.analyses)]
        reading = self.clip.options
        coding = [reading.source_range, reading.source_matrix, reading.layer, self.output.range]
        # Only where they matter, so that frames from before there were such flags keep their key.
        if any(coding):
            settings.append(coding)
        if reading.range_by_curve and isinstance(self.transform.spec, LutSpec):  # which names no source
            settings.append("range by curve")
        if isinstance(self.clip, StillClip) and (choices := self.clip.header.choices):
            settings.append(choices)
        depth = self.output.depth_for(self.clip.depth, self.clip.format, self.transform.target)
        if self.output.format is DPX and depth.is_float:  # The first release's were noise.
            settings.append("float in order")
        return _key(settings)

    def frame_key(self, number: int) -> str:
        shot = self.shots.at(number)
        # Rounded, so that the same shot analysed on another device counts as the same.
        statistics = shot and {name: round(value, 4) for name, value in shot.statistics.items()}
        return _key([_fingerprint(self.clip.path(number)), number, statistics])

    def _render_frame(self, number: int, load: Loader) -> Outcome:
        kind, target, legal = self.output.format, self.transform.target, self.output.legal
        try:
            picture = fit_channels(load(), kind)
            depth = self.output.depth_for(picture.depth, picture.format, target)
            if picture.depth.name == "16" and depth.name in ("10", "12"):
                fill_low_bits(picture, depth.bits)
            mapped, faults = self.transform.recolour(
                picture, self.shots.at(number), DEPTHS["16"] if legal else depth, kind.alphas
            )
            mapped = to_legal(mapped, depth) if legal else mapped
            mapped.claims_legal = self.output.claims_legal
            stamp = Stamp(
                str(target or ""), self.transform.action, self.settings_key, self.frame_key(number), legal
            )
            warnings = self._save(number, mapped, stamp)
        except InputError as error:
            if self.output.pattern is None:
                raise
            return Outcome(number, failure=str(error))
        if self.output.depth is None and depth.bits < picture.depth.bits:
            warnings.append(f"the {picture.depth} input is written as {depth} {kind}")
        return Outcome(number, faults, warnings)

    def _save(self, number: int, picture: Picture, stamp: Stamp) -> list[str]:
        path = self.output.path(number)
        try:
            return save_picture(
                path, picture, self.transform.target, stamp, overwrite=number in self.replaceable
            )
        except NameTakenError:
            # A farm or a cluster may give a frame to a second worker, when the first has just finished it.
            spec = header_if_whole(path, self.output.format)
            found = spec and Stamp.parse(spec.get_string_attribute("Software"))
            if found and (found.settings_key, found.frame_key) == (stamp.settings_key, stamp.frame_key):
                return picture.warnings
            raise


def _key(values: object) -> str:
    return hashlib.blake2s(json.dumps(values, sort_keys=True).encode(), digest_size=5).hexdigest()


def _fingerprint(path: Path) -> str:
    """Of the size and a few samples, which unlike its path and its date are the same in every copy."""
    try:
        with path.open("rb", buffering=0) as file:
            size = file.seek(0, 2)
            digest = hashlib.blake2s(str(size).encode())
            for sample in range(_SAMPLES):
                file.seek(size * sample // _SAMPLES)
                digest.update(file.read(_SAMPLE_BYTES))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror}") from error
    return digest.hexdigest()
