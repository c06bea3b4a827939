"""The one way in which a job opens its input, and learns its space."""

import warnings
from contextlib import suppress
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from regamut.colour.cinema import held_gamut, likelier_gamut
from regamut.colour.curves import PQ_PEAK, Pq
from regamut.colour.spaces import Space, parse_space
from regamut.colour.spec import ConversionSpec
from regamut.errors import InputError, RegamutWarning
from regamut.media.clip import Clip
from regamut.media.formats import is_video
from regamut.media.opening import open_clip
from regamut.options import JobOptions
from regamut.pixels import Floats, to_signal
from regamut.shots.shot import spread
from regamut.transform import TransformSpec

_FRAMES_FOR_WHITE, _ROWS_FOR_WHITE = 3, 128
_LINEAR_BY_NAME = ("acescg", "aces2065-1", "xyz")


@dataclass(frozen=True)
class Input:
    clip: Clip
    given_space: str | Space | None
    options: JobOptions

    @classmethod
    def open(
        cls, name: str | Path, space: str | Space | None, frames: str | None, options: JobOptions
    ) -> "Input":
        space, reading = options.named(space), options.reading
        if space is not None and is_video(Path(name)):
            reading = replace(reading, range_by_curve=parse_space(space).curve.defined_on_codes)
        return cls(open_clip(name, frames, reading), space, options)

    @property
    def space(self) -> Space:
        """Raises InputError if neither the user nor the file says."""
        return self.clip.source_space(self.given_space)[0]

    @property
    def origin(self) -> str:
        """A sentence that names the space, and says where it came from."""
        sentence = self.clip.source_space(self.given_space)[1]
        if peak := self._files_peak:
            sentence += f"; its peak is the mastering display's {peak:g} nits (--from-peak overrules it)"
        return sentence

    @property
    def notes(self) -> list[str]:
        """All that was assumed."""
        return [*self.clip.notes, self.origin]

    def conversion(self, target: str | Space) -> ConversionSpec:
        """A `target` that is only a name is taken as it would be for a file like the input."""
        spec = self.options.conversion(self.space, self.clip.target_space(self.options.named(target)))
        self._check_linear()
        self._check_white(spec)
        if peak := self._files_peak:
            peak = min(max(peak, spec.reference_white), PQ_PEAK)
            return spec.between(source=replace(spec.source, peak=peak, peak_is_the_files=True))
        return spec

    def transform(self, target: str | Space) -> TransformSpec:
        return self.options.transform(self.conversion(target))

    @property
    def _files_peak(self) -> float | None:
        wanted = self.options.source_peak is None and isinstance(self.space.curve, Pq)
        return self.clip.mastering_peak if wanted else None

    def _check_linear(self) -> None:
        """Integers seldom hold linear light, least of all a camera's."""
        name, space = self.given_space, self.space
        if not isinstance(name, str) or self.clip.depth.is_float or not space.curve.is_linear:
            return
        if space.is_working and "lin" not in name.lower() and space.gamut.name not in _LINEAR_BY_NAME:
            _warn(
                f"{name} is taken as linear light, although {self.clip.name} holds integers; "
                f"name its curve, as in --from {space.gamut}:clog2, or :linear if it has none"
            )

    def _check_white(self, spec: ConversionSpec) -> None:
        container = spec.source.space.gamut
        if not container.is_xyz or container.neutral or spec.source.gamut:
            return
        taken = held_gamut(container, spec.target.gamut or spec.target.space.gamut)
        if not taken.is_xyz and len(xyz := self._some_light()) and (other := likelier_gamut(xyz, taken)):
            _warn(
                f"{self.clip.name} seems to have the white of {other}, and that of {taken} is taken, "
                f"so its greys will be tinted; add --from-gamut {other} to keep them neutral"
            )

    def _some_light(self) -> Floats:
        clip = self.clip
        found: list[Floats] = [np.empty((0, 3))]
        step = max(1, clip.height // _ROWS_FOR_WHITE)
        with suppress(InputError):  # The job itself names a frame that is damaged.
            for frame in clip.read(
                clip.numbers[place] for place in spread(len(clip.numbers), _FRAMES_FOR_WHITE)
            ):
                signal = np.nan_to_num(to_signal(frame.pixels[::step, ::step, :3])).reshape(-1, 3)
                found.append(self.space.curve.decode(np.clip(signal, 0, self.space.curve.signal_limit)))
        return np.concatenate(found)


def _warn(message: str) -> None:
    warnings.warn(message, RegamutWarning, stacklevel=5)
