"""Every method, with its controls. The command line, the node and the docs' tables follow this list."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any

from regamut.errors import InputError
from regamut.methods.controls import Control, Slider

if TYPE_CHECKING:
    from regamut.colour.conversion import Conversion
    from regamut.methods.model import Model

DEFAULT_METHOD = "vision"


@dataclass(frozen=True)
class Method:
    name: str
    summary: str
    citation: str
    # "module.Class" under regamut.methods, by direction; imported only when used.
    models: Mapping[str, str]
    controls: tuple[Control, ...] = ()

    def settings(self, given: Mapping[str, object]) -> dict[str, Any]:
        """Every control's checked value."""
        known = {control.name: control for control in self.controls}
        for name in given:
            if name not in known:
                offered = f"its controls are {', '.join(known)}" if known else "it has none"
                raise InputError(f"the method {self.name} has no control {name!r}; {offered}")
        return {name: control.check(given.get(name, control.default)) for name, control in known.items()}

    def supports(self, direction: str) -> bool:
        return direction == "none" or direction in self.models

    def model(self, conversion: "Conversion", settings: Mapping[str, Any]) -> "Model":
        direction = conversion.direction
        if not self.supports(direction):
            others = ", ".join(method.name for method in METHODS.values() if method.supports(direction))
            raise InputError(f"the method {self.name} cannot {direction} {conversion}; use one of {others}")
        module, _, name = self.models.get(direction, "clip.Clip").rpartition(".")
        model: Model = getattr(import_module(f"regamut.methods.{module}"), name)(conversion, settings)
        return model


_TPAMI = "Zamir, Vazquez-Corral and Bertalmío, Vision Models for Wide Color Gamut Imaging in Cinema, TPAMI"

_VISION_CONTROLS = (
    Slider(
        "strength", "Strength", 1.0, 0.0, 2.0,
        "How far colours move. Extension: 0 is the plain conversion. "
        "Reduction: 0 touches only colours outside the target; more makes room for them inside it.",
    ),
    Slider(
        "protection", "Protect skin", 1.0, 0.0, 1.0,
        "How firmly skin tones and near-neutral colours keep their place.",
    ),
    Slider(
        "brightness", "Brightness", 1.0, 0.0, 2.0,
        "Compensation for the brightness that a colour seems to gain or lose with its saturation.",
    ),
    Slider(
        "detail", "Detail", 1.0, 0.0, 2.0,
        "How much a colour's surround counts, which keeps texture in saturated areas. "
        "0 maps each colour alone.",
    ),
    Slider(
        "surround", "Surround", 1.0, 0.5, 4.0,
        "Size of the surround, as a multiple of the usual share of the frame.",
    ),
)  # fmt: skip

_METHODS = (
    Method(
        "vision",
        "The vision model, made fit for production: smooth, steady and HDR-aware",
        _TPAMI,
        {"extend": "zamir2020.Extension", "reduce": "zamir2020.Reduction"},
        _VISION_CONTROLS,
    ),
    Method(
        "zamir2020",
        "The vision model as published",
        _TPAMI,
        {"extend": "zamir2020.Extension", "reduce": "zamir2020.Reduction"},
    ),
    Method(
        "clip",
        "Matrix and clip",
        "The papers' true-colour and POSTCLIP",
        {"extend": "clip.Clip", "reduce": "clip.Clip"},
    ),
)
METHODS = {method.name: method for method in _METHODS}


def find_method(name: str) -> Method:
    if not isinstance(name, str) or name.lower() not in METHODS:
        raise InputError(f"unknown method {name!r}; choose from {', '.join(METHODS)}")
    return METHODS[name.lower()]
