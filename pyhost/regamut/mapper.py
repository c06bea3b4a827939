"""The core that the command line, the node and the baker all use."""

import math
import operator
import os
import warnings
from collections import Counter
from collections.abc import Iterable
from typing import Any

import numpy as np

from regamut.analysis import FrameAnalysis, ShotAnalysis
from regamut.arrays import Floats, Pixels
from regamut.colour.conversion import Conversion, Direction
from regamut.colour.curves import REFERENCE_WHITE
from regamut.colour.gamuts import Gamut
from regamut.colour.spaces import Space
from regamut.engine.base import Engine
from regamut.engine.choice import choose_engine
from regamut.errors import InputError, RegamutWarning
from regamut.frames import PixelFaults, check_frame
from regamut.methods.model import Statistics, Window
from regamut.methods.registry import DEFAULT_METHOD, find_method


class Mapper:
    """Maps frames from one colour space to another. It keeps nothing from frame to frame, and is thread-safe.

    `source_gamut` and `target_gamut` name a smaller gamut inside a space. Luminances are in cd/m².
    `device` is "reference" for NumPy, "gpu", "cpu" or part of an OpenCL device's name. The other keywords
    are the method's controls.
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
        **controls: float | str,
    ) -> None:
        self._conversion = Conversion(
            source,
            target,
            source_gamut=source_gamut,
            target_gamut=target_gamut,
            adapt=adapt,
            reference_white=reference_white,
            source_peak=source_peak,
            target_peak=target_peak,
        )
        self._method = find_method(method)
        self._settings = self._method.settings(controls)
        self._model = self._method.model(self._conversion, self._settings)
        self._wanted_device = device
        self._engines = {os.getpid(): choose_engine(self._model, device)}

    @property
    def _engine(self) -> Engine:
        """A forked process cannot use its parent's device, and chooses again."""
        if os.getpid() not in self._engines:
            self._engines[os.getpid()] = choose_engine(self._model, self._wanted_device)
        return self._engines[os.getpid()]

    @property
    def _identity(self) -> tuple[object, ...]:
        return self._conversion.identity, self._method.name, self._settings, self._engine.name

    @property
    def direction(self) -> str:
        """One of "extend", "reduce" and "none"."""
        return self._conversion.direction.value

    @property
    def device(self) -> str:
        """The OpenCL device's name, or "reference"."""
        return self._engine.name

    @property
    def options(self) -> dict[str, Any]:
        """All that decides the result, as JSON values: `Mapper(**options)` maps the same."""
        return {**self._conversion.options, "method": self._method.name, **self._settings}

    def describe(self) -> list[str]:
        """What this mapper does, in sentences for a log."""
        conversion = self._conversion
        verb = {Direction.EXTEND: "Extending", Direction.REDUCE: "Reducing", Direction.NONE: "Converting"}
        lines = [f"{verb[conversion.direction]} {conversion} with {self._method.name} on {self.device}"]
        if conversion.source.gamut.white != conversion.target.gamut.white:
            lines.append(
                "The whites differ: " + ("adapted with Bradford" if conversion.adapt else "not adapted")
            )
        ceiling = conversion.ceiling if self._model.keeps_open_range else conversion.cube_top
        if conversion.source.peak > ceiling:
            fate = "tone-mapped with a Naka-Rushton curve" if self._model.tone_maps else "clipped"
            lines.append(
                f"Highlights above {ceiling * conversion.reference_white:.0f} cd/m2 are {fate} "
                f"(reference white is {conversion.reference_white:g} cd/m2)"
            )
        return lines

    def analyse_shot(self, frames: Iterable[Pixels], *, premultiplied: bool = False) -> ShotAnalysis:
        """Gather statistics to hold for a whole shot. Frames are read one at a time."""
        sums: Counter[str] = Counter()
        count = 0
        for frame in frames:
            sums.update(self._engine.statistics(check_frame(frame), premultiplied))
            count += 1
        if not count:
            raise InputError("a shot needs at least one frame")
        means = {name: min(1.0, total / count) for name, total in sums.items()}
        return ShotAnalysis(self._method.name, self._conversion.options, count, means)

    def analyse(
        self,
        frame: Pixels,
        shot: ShotAnalysis | None = None,
        *,
        premultiplied: bool = False,
        pixel_aspect: float = 1.0,
    ) -> FrameAnalysis:
        """Analyse a whole frame, so that `apply` can map it tile by tile."""
        height, width, _ = check_frame(frame).shape
        state = self._engine.analyse(frame, premultiplied, self._held_statistics(shot), _aspect(pixel_aspect))
        return FrameAnalysis(width, height, self._identity, state)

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
        check_frame(frame)
        out = _output_for(frame, out)
        if np.may_share_memory(frame, out) and frame.__array_interface__ != out.__array_interface__:
            frame = frame.copy()
        if isinstance(analysis, FrameAnalysis):
            if analysis._maker != self._identity:
                raise InputError(
                    "the frame was analysed with other spaces, settings or device; analyse it again"
                )
            window = _window(frame, analysis, origin)
            found = self._engine.apply(frame, premultiplied, analysis._state, window, out)
        elif origin is None:
            shot = self._held_statistics(analysis)
            found = self._engine.map(frame, premultiplied, shot, _aspect(pixel_aspect), out)
        else:
            raise InputError("a tile needs its frame's analysis: pass mapper.analyse(whole_frame)")
        if faults is not None:
            faults.add(found)
        elif found:
            warnings.warn(str(found), RegamutWarning, stacklevel=2)
        return out

    def _map_colours(self, signal: Floats, shot: ShotAnalysis | None = None) -> Floats:
        """The method's average behaviour for N×3 colours that have no picture around them."""
        light = self._conversion.source.decode(signal)
        return self._conversion.target.encode(self._model.map_colours(light, self._held_statistics(shot)))

    def _held_statistics(self, shot: ShotAnalysis | None) -> Statistics | None:
        if shot is None:
            return None
        if not isinstance(shot, ShotAnalysis):
            raise InputError(f"an analysis comes from analyse or analyse_shot, not {type(shot).__name__}")
        if shot.method != self._method.name or shot._conversion.identity != self._conversion.identity:
            made, wanted = {**shot._conversion.options, "method": shot.method}, self.options
            changes = "; ".join(
                f"{key} {made[key]}, not {wanted[key]}" for key in made if made[key] != wanted[key]
            )
            raise InputError(f"the shot was analysed for other settings ({changes}); analyse it again")
        if not all(
            math.isfinite(shot.statistics.get(name, math.nan)) for name in self._model.statistic_names
        ):
            raise InputError("the shot analysis lacks a statistic; analyse the shot again")
        return shot.statistics


def map_image(pixels: Pixels, source: str | Space, target: str | Space, **options: Any) -> Pixels:
    """Map one H×W×3 or H×W×4 picture, and return it in the same shape and type. Options are `Mapper`'s."""
    return Mapper(source, target, **options).apply(pixels)


def _aspect(pixel_aspect: float) -> float:
    if not 0.01 <= pixel_aspect <= 100:
        raise InputError(f"the pixel aspect ratio must be 0.01 to 100, not {pixel_aspect}")
    return pixel_aspect


def _output_for(frame: Pixels, out: Pixels | None) -> Pixels:
    if out is None:
        return np.empty(frame.shape, frame.dtype)
    if check_frame(out, "out").shape != frame.shape or not out.flags.writeable:
        raise InputError(f"out must be writable and have the frame's shape {frame.shape}, not {out.shape}")
    return out


def _window(tile: Pixels, analysis: FrameAnalysis, origin: tuple[int, int] | None) -> Window:
    height, width, _ = tile.shape
    frame = f"the analysed {analysis.width}x{analysis.height} frame"
    if origin is None and (width, height) != (analysis.width, analysis.height):
        raise InputError(f"a {width}x{height} tile of {frame} needs its origin=(x, y)")
    try:
        x, y = map(operator.index, (0, 0) if origin is None else origin)
    except (TypeError, ValueError) as error:
        raise InputError(f"origin must be two whole numbers (x, y), not {origin!r}") from error
    if min(x, y) < 0 or x + width > analysis.width or y + height > analysis.height:
        raise InputError(f"a {width}x{height} tile at {x}, {y} does not lie inside {frame}")
    return Window(x, y, width, height, analysis.width, analysis.height)
