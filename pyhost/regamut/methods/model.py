"""What a method provides. Models take linear RGB in the source gamut and return it in the target's."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from typing import Any, ClassVar

import numpy as np

from regamut.colour.conversion import Conversion
from regamut.methods.grid import KernelPlan, Statistics, Window
from regamut.methods.strips import LightRows
from regamut.pixels import Floats


class Model(ABC):
    """A method set up for one conversion: analyse a frame, then map any window of it."""

    statistic_names: ClassVar[tuple[str, ...]] = ()
    only_converts: ClassVar[bool] = False  # it moves no colour that the target holds
    tone_maps: ClassVar[bool] = False
    keeps_open_range: ClassVar[bool] = False  # linear light above 1, when the target is linear too

    def __init__(self, conversion: Conversion, settings: Mapping[str, Any]) -> None:
        self.conversion = conversion
        self.settings = settings

    def kernel_plan(self) -> KernelPlan | None:
        """How to run on OpenCL, for a model that can."""
        return None

    def ignores(self, control: str) -> bool:
        """Whether no setting of this control changes a pixel, for this conversion."""
        return False

    def statistics(self, light: LightRows) -> Statistics:
        return {}

    @abstractmethod
    def analyse(self, light: LightRows, shot: Statistics | None, pixel_aspect: float) -> Any:
        """Whatever `apply` needs to know of the frame. A shot's statistics replace the frame's own."""

    @abstractmethod
    def apply(self, light: Floats, state: Any, window: Window) -> Floats:
        """The window's result, inside the target."""

    def map_colours(self, light: Floats, shot: Statistics | None) -> Floats:
        """N×3 colours with no picture around them. By default each is given all the others as surround."""
        side = int(np.ceil(np.sqrt(len(light))))
        order = np.random.default_rng(0).permutation(side * side)
        picture = light[order % len(light)].reshape(side, side, 3)
        mapped = self.apply(picture, self.analyse(picture, shot, 1.0), Window.whole(picture))
        return np.asarray(mapped.reshape(-1, 3)[np.argsort(order)[: len(light)]])


class CubeModel(Model):
    """Base of the methods that know only the unit cube: light is scaled into it, and back."""

    @abstractmethod
    def map_cube(self, rgb: Floats, pixel_aspect: float) -> Floats:
        """Linear source RGB in 0..1 to linear target RGB; what is left outside 0..1 is clipped."""

    def _map(self, light: Floats, pixel_aspect: float) -> Floats:
        return self._in_cube(lambda rgb: self.map_cube(rgb, pixel_aspect), light)

    def _in_cube(self, mapping: Callable[[Floats], Floats], light: Floats) -> Floats:
        top = self.conversion.cube_top
        return np.clip(mapping(np.clip(light / top, 0, 1)), 0, 1) * top


class PixelModel(CubeModel):
    """A method in which each pixel's result depends on its colour alone."""

    def analyse(self, light: LightRows, shot: Statistics | None, pixel_aspect: float) -> None:
        return None

    def apply(self, light: Floats, state: None, window: Window) -> Floats:
        return self._map(light, 1.0)


class FrameModel(CubeModel):
    """A method that needs the whole frame at once, so its analysis is the finished frame."""

    def analyse(self, light: LightRows, shot: Statistics | None, pixel_aspect: float) -> Floats:
        return self._map(light[:], pixel_aspect)

    def apply(self, light: Floats, state: Floats, window: Window) -> Floats:
        return state[window.slices]

    @abstractmethod
    def map_cube_colours(self, rgb: Floats) -> Floats:
        """As `map_cube`, for N×3 colours. Shuffled into a picture, they would give a noisy LUT."""

    def map_colours(self, light: Floats, shot: Statistics | None) -> Floats:
        return self._in_cube(self.map_cube_colours, light)
