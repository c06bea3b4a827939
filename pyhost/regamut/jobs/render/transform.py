"""What a render does to the colours: a method or a LUT, applied to each picture layer of a frame."""

import hashlib
import json
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeAlias

import numpy as np

from regamut.analysis import ShotAnalysis
from regamut.bands import row_bands
from regamut.colour.spaces import Space, parse_space
from regamut.errors import InputError
from regamut.jobs.input import Input
from regamut.media.formats import EXR, Alpha, Depth
from regamut.media.picture import Part, Picture, pixel_aspect_of
from regamut.options import refuse
from regamut.pixels import PixelFaults, Pixels, to_codes, to_signal
from regamut.transform import Transform, TransformSpec

if TYPE_CHECKING:
    from regamut.luts.lut import Lut


@dataclass(frozen=True)
class LutSpec:
    path: Path
    target: Space | None  # only tags the output


ColourSpec: TypeAlias = TransformSpec | LutSpec


def colour_spec(opened: Input, target: Space | None, lut: str | Path | None) -> ColourSpec:
    if lut is not None:
        refuse("--lut", **{name: value for name, value in opened.options.given.items() if name != "ocio"})
        if opened.given_space is not None:
            parse_space(opened.given_space)  # A name that means nothing is refused here too.
        return LutSpec(Path(lut), target)
    if target is None:
        raise InputError("name the space to map to with --to, or give a --lut")
    return opened.transform(target)


class FrameTransform:
    """It is safe to call from several threads."""

    def __init__(self, spec: ColourSpec) -> None:
        self.spec = spec
        self.mapping: Transform | Lut
        if isinstance(spec, LutSpec):
            from regamut.luts.formats.reading import (
                read_lut,  # OpenColorIO stays off the usual start-up path.
            )

            self.mapping, self.target = read_lut(spec.path), spec.target
        else:
            self.mapping, self.target = Transform(spec), spec.conversion.target.space

    @cached_property
    def settings(self) -> dict[str, Any]:
        """All that decides the colours, as JSON values that do not depend on how the spaces were spelled."""
        if isinstance(self.mapping, Transform):
            return self.mapping.deciding_options
        assert isinstance(self.spec, LutSpec)
        with self.spec.path.open("rb") as file:
            return {"lut": hashlib.file_digest(file, "sha256").hexdigest(), "target": str(self.target)}

    @property
    def action(self) -> str:
        """For the note in each output."""
        if isinstance(self.spec, LutSpec):
            return f"through the LUT {self.spec.path.name}"
        rest = {
            name: value for name, value in self.settings.items() if name not in ("source", "target", "method")
        }
        return f"from {self.settings['source']} by {self.settings['method']} {json.dumps(rest)}"

    def describe(self) -> list[str]:
        if isinstance(self.spec, LutSpec):
            return [f"Applying {self.spec.path}"]
        assert isinstance(self.mapping, Transform)
        return self.mapping.describe()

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
            premultiplied = picture.alpha is Alpha.PREMULTIPLIED
            if isinstance(self.mapping, Transform):
                aspect = pixel_aspect_of(part.spec)
                self.mapping.apply(
                    colour, shot, out=out, premultiplied=premultiplied, pixel_aspect=aspect, faults=faults
                )
            else:
                self.mapping.apply(colour, out, premultiplied=premultiplied, faults=faults)
            results.append(_with_alpha(out, alpha, depth) if changes_alpha else out)
        if part.layers == [tuple(range(part.pixels.shape[2]))]:
            return replace(part, pixels=results[0])
        if picture.format is not EXR:  # There, all channels share one depth.
            pixels = _as_type(part.pixels, depth)
        else:
            pixels = part.pixels.astype(np.result_type(part.pixels, *results), copy=False)
        for layer, result in zip(part.layers, results, strict=True):
            pixels[..., layer] = result
        return replace(part, pixels=pixels)


def _as_type(pixels: Pixels, depth: Depth) -> Pixels:
    if pixels.dtype == depth.dtype:
        return pixels
    result = np.empty(pixels.shape, depth.dtype)
    for band in row_bands(pixels.shape):
        result[band] = to_codes(to_signal(pixels[band]), depth.dtype)
    return result


def _with_alpha(pixels: Pixels, alpha: Alpha, depth: Depth) -> Pixels:
    """From the other kind of alpha. Where alpha is zero, a glow keeps its colour."""
    result = np.empty(pixels.shape, depth.dtype)
    for band in row_bands(pixels.shape):
        rows = pixels[band]
        cover = np.clip(np.nan_to_num(rows[..., 3:], nan=1), 0, 1)
        if alpha is Alpha.PREMULTIPLIED:
            rows[..., :3] *= cover
        else:
            rows[..., :3] /= np.where(cover > 1e-6, cover, 1)
        result[band] = to_codes(rows, depth.dtype)
    return result
