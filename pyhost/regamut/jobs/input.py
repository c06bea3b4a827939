"""The one way in which a job opens its input, and learns its space."""

from dataclasses import dataclass
from pathlib import Path

from regamut.colour.spaces import Space
from regamut.colour.spec import ConversionSpec
from regamut.media.clip import Clip
from regamut.media.opening import open_clip
from regamut.options import JobOptions
from regamut.transform import TransformSpec


@dataclass(frozen=True)
class Input:
    clip: Clip
    given_space: str | Space | None
    options: JobOptions

    @classmethod
    def open(
        cls, name: str | Path, space: str | Space | None, frames: str | None, options: JobOptions
    ) -> "Input":
        return cls(open_clip(name, frames, options.reading), space, options)

    @property
    def space(self) -> Space:
        """Raises InputError if neither the user nor the file says."""
        return self.clip.source_space(self.given_space)[0]

    @property
    def origin(self) -> str:
        """A sentence that names the space, and says where it came from."""
        return self.clip.source_space(self.given_space)[1]

    @property
    def notes(self) -> list[str]:
        """All that was assumed."""
        return [*self.clip.notes, self.origin]

    def conversion(self, target: str | Space) -> ConversionSpec:
        """A `target` that is only a name is taken as it would be for a file like the input."""
        return self.options.conversion(self.space, self.clip.target_space(target))

    def transform(self, target: str | Space) -> TransformSpec:
        return self.options.transform(self.conversion(target))
