"""Baking frames into one LUT file, and measuring that file."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from regamut.analysis import ShotAnalysis
from regamut.errors import InputError, RegamutWarning
from regamut.files.atomic import check_output
from regamut.jobs.bake.report import BakedLut, colour_errors
from regamut.luts.fit.fitting import LutFit, choose_lattice
from regamut.luts.formats.autodesk import FFMPEG_SIZE
from regamut.luts.formats.header import LutHeader
from regamut.luts.formats.reading import read_lut
from regamut.luts.formats.registry import find_format
from regamut.luts.formats.writing import check_format, write_lut
from regamut.pixels import Floats, Pixels
from regamut.transform import Transform

_FITTED_PIXELS = 1 << 20  # in all, shared between the frames
_CHECKED_PIXELS = 1 << 18
_CHECKED_COLOURS = 1 << 15  # of a general LUT
_LEAST_PIXELS = 1 << 12  # of a frame
_FRAMES_FOR_EACH_CHECK = 5
_MOST_CHECKED_FRAMES = 8


@dataclass(frozen=True)
class Baker:
    """How to bake: all that the LUTs of one job share."""

    transform: Transform
    size: int
    legal: bool
    overwrite: bool = False

    @classmethod
    def for_file(
        cls, transform: Transform, path: Path, size: int | None, legal: bool, overwrite: bool
    ) -> "Baker":
        """Refuses what the file's format cannot carry, before any frame is read."""
        size = find_format(path).usual_size if size is None else size
        check_format(
            path, choose_lattice(transform, size, legal), transform.conversion.target.curve.is_linear
        )
        if path.suffix.lower() == ".3dl" and size != FFMPEG_SIZE:
            message = f"FFmpeg misreads a .3dl of any size but {FFMPEG_SIZE}; give it a .cube"
            warnings.warn(message, RegamutWarning, stacklevel=3)
        return cls(transform, size, legal, overwrite)

    def describe(self) -> list[str]:
        """In sentences for a log."""
        lines = self.transform.describe()
        if top := choose_lattice(self.transform, self.size, self.legal).linear_top:
            lines.append(f"A shaper takes linear light from 0 to {top:.4g}, and clips what is outside")
        return lines

    def bake(
        self,
        path: Path,
        frames: Iterable[tuple[Pixels, bool]] = (),
        count: int = 0,
        *,
        shot: ShotAnalysis | None = None,
        name: str | None = None,
        facts: Mapping[str, object] | None = None,
        pixel_aspect: float = 1.0,
    ) -> BakedLut:
        """From `count` frames, each with whether it is premultiplied. They are read once, one at a time."""
        fit = LutFit(self.transform, self.size, shot, legal=self.legal, pixel_aspect=pixel_aspect)
        held_out = _held_out(count)
        checks = []
        fitted = 0
        for index, (frame, premultiplied) in enumerate(frames):
            if index in held_out:
                checks.append(fit.sampler.sample(frame, premultiplied, _CHECKED_PIXELS // len(held_out)))
                continue
            fit.add(frame, premultiplied, pixels=max(_FITTED_PIXELS // count, _LEAST_PIXELS))
            fitted += 1
            if not held_out:
                checks.append(fit.sampler.sample_again(frame, premultiplied, _CHECKED_PIXELS // count))
        if count and not any(len(signal) for signal, _ in checks):
            raise InputError(f"{path} cannot be baked: the frames hold no finite pixels")
        signal, wanted = map(np.concatenate, zip(*checks, strict=True)) if count else self._probe(fit, shot)

        write_lut(
            path, fit.solve(), self._header(fit, name, fitted, shot, facts or {}), overwrite=self.overwrite
        )
        errors = colour_errors(self.transform.conversion, wanted, read_lut(path).map_colours(signal))
        return BakedLut(path, name, self.size, fitted, len(checks), len(signal), bool(held_out), *errors)

    def _probe(self, fit: LutFit, shot: ShotAnalysis | None) -> tuple[Floats, Floats]:
        """Colours spread at random through the table, and the method's average result for each."""
        positions = np.random.default_rng(0).random((_CHECKED_COLOURS, 3))
        signal = positions if self.legal else fit.lattice.signal(positions)
        return signal, self.transform.map_colours(signal, shot)

    def _header(
        self,
        fit: LutFit,
        name: str | None,
        fitted: int,
        shot: ShotAnalysis | None,
        facts: Mapping[str, object],
    ) -> LutHeader:
        conversion, options = self.transform.conversion, self.transform.deciding_options
        named = {"Source": conversion.source, "Target": conversion.target, "Method": options["method"]}
        told = ("source", "target", "source_gamut", "target_gamut", "method")
        settings = {key: value for key, value in options.items() if key not in told and value is not None}
        named["Settings"] = ", ".join(f"{key}={value}" for key, value in settings.items())
        if fit.lattice.linear_top is not None:
            named["Shaper"] = f"linear light from 0 to {fit.lattice.linear_top:g}"
        named["Fitted frames"] = fitted or "none (a general LUT)"
        if shot and shot.statistics:
            named["Statistics"] = ", ".join(f"{key}={value:.4f}" for key, value in shot.statistics.items())
        return LutHeader(name or str(conversion), {**named, **facts})


def bake_frames(
    transform: Transform,
    frames: Sequence[Pixels],
    path: str | Path,
    *,
    shot: ShotAnalysis | None = None,
    size: int | None = None,
    legal: bool = False,
    name: str | None = None,
    premultiplied: bool = False,
    pixel_aspect: float = 1.0,
    overwrite: bool = False,
) -> BakedLut:
    """Bake frames that are in memory; with none, the general LUT. The extension chooses the format.

    Without `shot`, the frames are analysed as one shot.
    """
    path = Path(path)
    baker = Baker.for_file(transform, path, size, legal, overwrite)
    check_output(path, overwrite=overwrite)
    if shot is None and len(frames):
        shot = transform.analyse_shot(frames, premultiplied=premultiplied)
    marked = ((frame, premultiplied) for frame in frames)
    return baker.bake(path, marked, len(frames), shot=shot, name=name, pixel_aspect=pixel_aspect)


def _held_out(count: int) -> set[int]:
    """The frames that the fit does not see, spread through the shot; none if it is short."""
    checks = min(count // _FRAMES_FOR_EACH_CHECK, _MOST_CHECKED_FRAMES)
    return {(2 * check + 1) * count // (2 * checks) for check in range(checks)}
