"""What a render does to the colours: a method or a LUT, applied to each picture layer of a frame."""

import hashlib
import json
from dataclasses import dataclass, field, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from regamut.analysis import ShotAnalysis
from regamut.arrays import Pixels
from regamut.colour.spaces import Space
from regamut.frames import PixelFaults, to_codes, to_signal
from regamut.mapper import Mapper
from regamut.media.formats import EXR, Alpha, Depth
from regamut.media.picture import Part, Picture, pixel_aspect_of

if TYPE_CHECKING:
    from regamut.luts.lut import Lut

_ROWS_AT_A_TIME = 64


@dataclass(frozen=True)
class Look:
    """A plain description, which can be sent to another machine."""

    source: Space | None  # None only with a LUT, as is `target`
    target: Space | None
    lut: Path | None = None
    mapper_options: dict[str, Any] = field(default_factory=dict)


class Colourist:
    """Applies a `Look`. It is safe to call from several threads."""

    def __init__(self, look: Look) -> None:
        self.look = look
        self.transform: Mapper | Lut
        if look.lut is None:
            assert look.source and look.target
            self.transform = Mapper(look.source, look.target, **look.mapper_options)
        else:
            from regamut.luts.reading import read_lut  # OpenColorIO stays off the usual start-up path.

            self.transform = read_lut(look.lut)

    @cached_property
    def settings(self) -> dict[str, Any]:
        """All that decides the colours, as JSON values that do not depend on how the spaces were spelled."""
        if not isinstance(self.transform, Mapper):
            assert self.look.lut
            with self.look.lut.open("rb") as file:
                return {
                    "lut": hashlib.file_digest(file, "sha256").hexdigest(),
                    "target": str(self.look.target),
                }
        return self.transform.options

    @property
    def action(self) -> str:
        """For the note in each output."""
        if self.look.lut:
            return f"through the LUT {self.look.lut.name}"
        rest = {
            name: value for name, value in self.settings.items() if name not in ("source", "target", "method")
        }
        return f"from {self.look.source} by {self.settings['method']} {json.dumps(rest)}"

    def describe(self) -> list[str]:
        return (
            self.transform.describe() if isinstance(self.transform, Mapper) else [f"Applying {self.look.lut}"]
        )

    def recolour(
        self, picture: Picture, shot: ShotAnalysis | None, depth: Depth, alphas: tuple[Alpha, ...]
    ) -> tuple[Picture, PixelFaults]:
        """The picture mapped, at `depth` and with one of the kinds of alpha. Its own pixels may be reused."""
        faults = PixelFaults()
        alpha = picture.alpha if picture.alpha in (*alphas, Alpha.UNSTATED) or not alphas else alphas[0]
        parts = [self._recolour_part(picture, part, shot, depth, alpha, faults) for part in picture.parts]
        return replace(picture, parts=parts, depth=depth, alpha=alpha), faults

    def _recolour_part(
        self,
        picture: Picture,
        part: Part,
        shot: ShotAnalysis | None,
        depth: Depth,
        alpha: Alpha,
        faults: PixelFaults,
    ) -> Part:
        results = []
        for layer in part.layers:
            colour = part.colour(layer)
            changes_alpha = len(layer) == 4 and alpha is not picture.alpha
            dtype = np.dtype(np.float32) if changes_alpha else depth.dtype
            out = colour if colour.dtype == dtype else np.empty(colour.shape, dtype)
            options: dict[str, Any] = {
                "premultiplied": picture.alpha is Alpha.PREMULTIPLIED,
                "faults": faults,
            }
            if isinstance(self.transform, Mapper):
                options |= {"analysis": shot, "pixel_aspect": pixel_aspect_of(part.spec)}
            self.transform.apply(colour, out=out, **options)
            results.append(_with_alpha(out, alpha, depth) if changes_alpha else out)
        if part.layers == [tuple(range(part.pixels.shape[2]))]:
            return replace(part, pixels=results[0])
        if picture.format is not EXR:  # There, all channels share one depth.
            pixels = (
                part.pixels
                if part.pixels.dtype == depth.dtype
                else to_codes(to_signal(part.pixels), depth.dtype)
            )
        else:
            pixels = part.pixels.astype(np.result_type(part.pixels, *results), copy=False)
        for layer, result in zip(part.layers, results, strict=True):
            pixels[..., layer] = result
        return replace(part, pixels=pixels)


def _with_alpha(pixels: Pixels, alpha: Alpha, depth: Depth) -> Pixels:
    """From the other kind of alpha. Where alpha is zero, a glow keeps its colour."""
    result = np.empty(pixels.shape, depth.dtype)
    for start in range(0, len(pixels), _ROWS_AT_A_TIME):
        rows = pixels[start : start + _ROWS_AT_A_TIME]
        cover = np.clip(np.nan_to_num(rows[..., 3:], nan=1), 0, 1)
        if alpha is Alpha.PREMULTIPLIED:
            rows[..., :3] *= cover
        else:
            rows[..., :3] /= np.where(cover > 1e-6, cover, 1)
        result[start : start + _ROWS_AT_A_TIME] = to_codes(rows, depth.dtype)
    return result
