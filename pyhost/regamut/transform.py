"""The core that the jobs, the node and `Mapper` all use: a model joined to an engine."""

import math
import operator
import os
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from regamut.analysis import FrameAnalysis, ShotAnalysis, analysed_conversion
from regamut.colour.conversion import Conversion
from regamut.colour.spec import ConversionSpec
from regamut.engine.base import Engine
from regamut.engine.choice import choose_engine
from regamut.errors import InputError
from regamut.flags import control_name
from regamut.methods.account import describe
from regamut.methods.controls import Slider
from regamut.methods.grid import Statistics, Window
from regamut.methods.registry import DEFAULT_METHOD, find_method
from regamut.pixels import Floats, PixelFaults, Pixels, check_frame


@dataclass(frozen=True)
class TransformSpec:
    """A plain description, which can be a cache's key or be sent to another machine."""

    conversion: ConversionSpec
    method: str = DEFAULT_METHOD
    controls: tuple[tuple[str, float | str], ...] = ()  # those left out have their defaults
    device: str | None = None


class Transform:
    """Thread-safe: it keeps nothing from frame to frame. `Mapper` documents the calls that it shares."""

    def __init__(self, spec: TransformSpec, engine: Engine | None = None) -> None:
        self.spec = spec
        self.conversion = Conversion(spec.conversion)
        self.method = find_method(spec.method)
        self.settings: Mapping[str, float | str] = self.method.settings(dict(spec.controls))
        self.model = self.method.model(self.conversion, self.settings)
        self._engines = {os.getpid(): engine or choose_engine(self.model, spec.device)}

    @property
    def engine(self) -> Engine:
        """A forked process cannot use its parent's device, and chooses again."""
        if os.getpid() not in self._engines:
            self._engines[os.getpid()] = choose_engine(self.model, self.spec.device)
        return self._engines[os.getpid()]

    @property
    def options(self) -> dict[str, Any]:
        """All that decides the result, as JSON values."""
        conversion, spaces = self.conversion, self.conversion.to_dict()
        if conversion.scene_referred and conversion.gamuts_are_equal and not conversion.target.asked.gamut:
            spaces["target_gamut"] = None  # To name it would ask for a reduction.
        return {**spaces, "method": self.method.name, **self.settings}

    @property
    def deciding_options(self) -> dict[str, Any]:
        """Without later releases' controls where they change nothing, so an earlier render can be resumed."""
        idle = {
            control.name
            for control in self.method.controls
            if isinstance(control, Slider)
            and control.released is not None
            and (self.settings[control.name] == control.released or self.model.ignores(control.name))
        }
        options = {name: value for name, value in self.options.items() if name not in idle}
        # The first release's results in a working space were wrong, and must not be mixed with these.
        corrected = self.conversion.scene_referred or self.conversion.target.space.is_working
        return options | {"look": 2} if corrected else options

    @property
    def _identity(self) -> tuple[object, ...]:
        return self.conversion.identity, self.method.name, self.settings, self.engine.name

    def describe(self) -> list[str]:
        return describe(self.conversion, self.model, self.method.name, self.engine.name)

    def analyse_shot(self, frames: Iterable[Pixels], *, premultiplied: bool = False) -> ShotAnalysis:
        sums: Counter[str] = Counter()
        count = 0
        for frame in frames:
            sums.update(self.engine.statistics(check_frame(frame), premultiplied))
            count += 1
        if not count:
            raise InputError("a shot needs at least one frame")
        means = {name: min(1.0, total / count) for name, total in sums.items()}
        return ShotAnalysis(self.method.name, self.conversion.to_dict(), count, means)

    def analyse(
        self,
        frame: Pixels,
        shot: ShotAnalysis | None = None,
        *,
        premultiplied: bool = False,
        pixel_aspect: float = 1.0,
    ) -> FrameAnalysis:
        height, width, _ = check_frame(frame).shape
        state = self.engine.analyse(frame, premultiplied, self.held_statistics(shot), _aspect(pixel_aspect))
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
            found = self.engine.apply(frame, premultiplied, analysis._state, window, out)
        elif origin is None:
            shot = self.held_statistics(analysis)
            found = self.engine.map(frame, premultiplied, shot, _aspect(pixel_aspect), out)
        else:
            raise InputError("a tile needs its frame's analysis: pass mapper.analyse(whole_frame)")
        if faults is not None:
            faults.add(found)
        return out

    def map_colours(self, signal: Floats, shot: ShotAnalysis | None = None) -> Floats:
        """The method's average behaviour for N×3 colours that have no picture around them."""
        conversion = self.model.conversion
        light = conversion.source.decode(signal)
        return conversion.target.encode(self.model.map_colours(light, self.held_statistics(shot)))

    def held_statistics(self, shot: ShotAnalysis | None) -> Statistics | None:
        if shot is None:
            return None
        if not isinstance(shot, ShotAnalysis):
            raise InputError(f"an analysis comes from analyse or analyse_shot, not {type(shot).__name__}")
        analysed = analysed_conversion(shot)
        if shot.method != self.method.name or not self.conversion.suits(analysed):
            made, wanted = {**analysed.to_dict(), "method": shot.method}, self.options
            changes = "; ".join(
                f"{control_name(key)} {made[key]}, not {wanted[key]}"
                for key in made
                if made[key] != wanted[key]
            )
            raise InputError(f"the shot was analysed for other settings ({changes}); analyse it again")
        if not all(math.isfinite(shot.statistics.get(name, math.nan)) for name in self.model.statistic_names):
            raise InputError("the shot analysis lacks a statistic; analyse the shot again")
        return shot.statistics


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
