"""The public face of a `Transform`: keywords in, arrays mapped."""

import warnings
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from regamut.analysis import FrameAnalysis, ShotAnalysis
from regamut.colour.curves import REFERENCE_WHITE
from regamut.colour.gamuts import Gamut
from regamut.colour.spaces import Space
from regamut.colour.spec import ConversionSpec
from regamut.errors import RegamutWarning
from regamut.flags import for_caller
from regamut.methods.registry import DEFAULT_METHOD
from regamut.options import check_controls
from regamut.pixels import PixelFaults, Pixels
from regamut.transform import Transform, TransformSpec


class Mapper:
    """Maps frames from one colour space to another. It keeps nothing from frame to frame, and is thread-safe.

    `source_gamut` and `target_gamut` name a smaller gamut inside a space. Luminances are in cd/m².
    `device` is "reference" for NumPy, "gpu", "cpu" or part of an OpenCL device's name. `ocio` is a
    studio's OpenColorIO config, whose names for spaces then work too. The other keywords are the method's
    controls.
    """

    def __init__(
        self,
        source: str | Space,
        target: str | Space,
        *,
        method: str = DEFAULT_METHOD,
        device: str | None = None,
        source_gamut: str | Gamut | None = None,
        target_gamut: str | Gamut | None = None,
        adapt: bool = True,
        reference_white: float = REFERENCE_WHITE,
        source_peak: float | None = None,
        target_peak: float | None = None,
        ocio: str | Path | None = None,
        **controls: float | str,
    ) -> None:
        conversion = ConversionSpec.of(
            source,
            target,
            source_gamut=source_gamut,
            target_gamut=target_gamut,
            adapt=adapt,
            reference_white=reference_white,
            source_peak=source_peak,
            target_peak=target_peak,
            ocio=ocio,
        )
        check_controls(controls, Mapper.__init__)
        self._transform = Transform(TransformSpec(conversion, method, tuple(controls.items()), device))

    @property
    def direction(self) -> str:
        """One of "extend", "reduce" and "none"."""
        return self._transform.conversion.direction.value

    @property
    def device(self) -> str:
        """The OpenCL device's name, or "reference"."""
        return self._transform.engine.name

    @property
    def options(self) -> dict[str, Any]:
        """All that decides the result, as JSON values: `Mapper(**options)` maps the same."""
        return self._transform.options

    def describe(self) -> list[str]:
        """What this mapper does, in sentences for a log."""
        return list(map(for_caller, self._transform.describe()))

    def analyse_shot(self, frames: Iterable[Pixels], *, premultiplied: bool = False) -> ShotAnalysis:
        """Gather statistics to hold for a whole shot. Frames are read one at a time."""
        return self._transform.analyse_shot(frames, premultiplied=premultiplied)

    def analyse(
        self,
        frame: Pixels,
        shot: ShotAnalysis | None = None,
        *,
        premultiplied: bool = False,
        pixel_aspect: float = 1.0,
    ) -> FrameAnalysis:
        """Analyse a whole frame, so that `apply` can map it tile by tile."""
        return self._transform.analyse(frame, shot, premultiplied=premultiplied, pixel_aspect=pixel_aspect)

    def apply(
        self,
        frame: Pixels,
        analysis: FrameAnalysis | ShotAnalysis | None = None,
        *,
        out: Pixels | None = None,
        origin: tuple[int, int] | None = None,
        premultiplied: bool = False,
        pixel_aspect: float = 1.0,
        faults: PixelFaults | None = None,
    ) -> Pixels:
        """Map an H×W×3 or H×W×4 frame into `out`, which may be the frame itself or of another type.

        With a `FrameAnalysis`, `frame` may be a tile whose top left pixel is at `origin` = (x, y).
        NaN, infinite and negative pixels are added to `faults`; without it they raise a warning.
        """
        found = PixelFaults() if faults is None else faults
        out = self._transform.apply(
            frame,
            analysis,
            out=out,
            origin=origin,
            premultiplied=premultiplied,
            pixel_aspect=pixel_aspect,
            faults=found,
        )
        if faults is None and found:
            warnings.warn(str(found), RegamutWarning, stacklevel=2)
        return out


def map_image(pixels: Pixels, source: str | Space, target: str | Space, **options: Any) -> Pixels:
    """Map one H×W×3 or H×W×4 picture, and return it in the same shape and type. Options are `Mapper`'s."""
    return Mapper(source, target, **options).apply(pixels)
