"""Every method, with its controls. The command line, the node and the docs' tables follow this list."""

from collections.abc import Mapping
from dataclasses import dataclass
from importlib import import_module
from typing import TYPE_CHECKING, Any

from regamut.errors import InputError
from regamut.flags import control_name
from regamut.methods.controls import Choice, Control, Slider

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
    # One for "DIRECTION-scene" comes first in a scene-referred conversion.
    models: Mapping[str, str]
    controls: tuple[Control, ...] = ()

    def settings(self, given: Mapping[str, object]) -> dict[str, Any]:
        """Every control's checked value."""
        known = {control.name: control for control in self.controls}
        for name in given:
            if name not in known:
                offered = (
                    f"its controls are {', '.join(map(control_name, known))}" if known else "it has none"
                )
                raise InputError(f"the method {self.name} has no control {control_name(name)!r}; {offered}")
        return {name: control.check(given.get(name, control.default)) for name, control in known.items()}

    def supports(self, direction: str) -> bool:
        return direction == "none" or direction in self.models

    def model(self, conversion: "Conversion", settings: Mapping[str, Any]) -> "Model":
        direction = conversion.direction
        if not self.supports(direction):
            others = ", ".join(method.name for method in METHODS.values() if method.supports(direction))
            raise InputError(f"the method {self.name} cannot {direction} {conversion}; use one of {others}")
        scene = self.models.get(f"{direction}-scene") if conversion.scene_referred else None
        module, _, name = (scene or self.models.get(direction, "clip.MatrixClip")).rpartition(".")
        kind: type[Model] = getattr(import_module(f"regamut.methods.{module}"), name)
        return kind(conversion if kind.only_converts else conversion.within_real_colours(), settings)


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
        "Compensation for the brightness that a colour seems to gain or lose with its saturation. "
        "0 holds luminance instead.",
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
    Slider(
        "reach", "Reach", 1.0, 0.0, 1.0,
        "How deep into the source's gamut extension reaches. "
        "0 moves only colours at its edge, which is closest to a wide original.",
        released=1.0,
    ),
    Slider(
        "shading", "Shading", 1.0, 0.0, 2.0,
        "How much shape bright saturated light keeps when it is tone-mapped. "
        "More dims it earlier and pales its brightest parts; 0 gives every colour the curve of grey.",
        released=0.0,
    ),
    Slider(
        "hold_hue", "Hold hue", 0.0, 0.0, 1.0,
        "How firmly reduction holds hue, at the cost of saturation.",
        released=0.0,
    ),
)  # fmt: skip

_METHODS = (
    Method(
        "vision",
        "The vision model, made fit for production: smooth, steady and HDR-aware",
        _TPAMI,
        {
            "extend": "vision.extension.Extension",
            "reduce": "vision.reduction.Reduction",
            "none": "vision.plain.Plain",
            "reduce-scene": "vision.scene.SceneReduction",
            "none-scene": "vision.scene.ScenePlain",
        },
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
        {"extend": "clip.MatrixClip", "reduce": "clip.MatrixClip"},
    ),
)

_ZAMIR = "Zamir, Vazquez-Corral and Bertalmío"
_LAIRD = "Laird, Muijs and Kuang, Development and Evaluation of Gamut Extension Algorithms, 2009"

_PAPERS_METHODS = (
    Method(
        "zamir2017",
        "The vision model's forerunner: a fixed kernel, and no brightness term",
        f"{_ZAMIR}, Automatic, Fast and Perceptually Accurate Gamut Mapping Based on Vision Science Models, "
        "SMPTE 2017",
        {"extend": "papers.zamir2017.Extension", "reduce": "papers.zamir2017.Reduction"},
        (
            Slider("extension_gamma", "Extension", 0.25, 0.0, 0.9,
                   "The gain in saturation contrast when extending."),
            Choice("natural_tones", "Skin tones", "protect", ("protect", "extend"),
                   "Whether colours of low saturation are extended less."),
            Choice("reduction", "Reduction", "iterative", ("iterative", "one-shot"),
                   "One shot is quicker, but also desaturates colours inside the target."),
            Slider("one_shot_gamma", "One shot", -1.0, -10.0, 0.0,
                   "The loss of saturation contrast in a one-shot reduction; 0 only clips."),
        ),
    ),
    Method(
        "zamir2017-lab",
        "Contrast of a* and b*, raised within limits on hue and chroma",
        f"{_ZAMIR}, Gamut Extension for Cinema, TIP 2017",
        {"extend": "papers.zamir2017_lab.model.Zamir2017Lab"},
        (
            Slider("hue_limit", "Hue limit", 15.0, 0.0, 90.0,
                   "How many degrees a colour's hue may turn."),
            Slider("chroma_limit", "Chroma limit", 4.0, 0.0, 50.0,
                   "How much CIELAB chroma skin and sky may gain."),
            Slider("stop_percent", "Stop at", 1.0, 0.0, 50.0,
                   "Extension stops when this percentage of the pixels has left the scaled gamut."),
        ),
    ),
    Method(
        "zamir2016",
        "Retinex on saturation",
        f"{_ZAMIR}, Perceptually-based Gamut Extension Algorithm for Emerging Wide Color Gamut Display and "
        "Projection Technologies, SMPTE 2016",
        {"extend": "papers.zamir2016.Zamir2016"},
        (
            Choice("sampling", "Sampling", "full", ("full", "histogram"),
                   "Histogram is quicker: it extends a smaller copy, and matches its saturations."),
            Slider("tau_max", "Protection", 100.0, 0.0, 1000.0,
                   "How firmly bright colours of low saturation keep their place."),
            Slider("retinex_power", "Power", 1.0, 0.05, 1.0,
                   "Below 1, colours gain more where their surround is more saturated than they are."),
        ),
    ),
    Method(
        "farup2007",
        "Multiscale compression in CIELAB",
        "Farup, Gatta and Rizzi, A Multiscale Framework for Spatial Gamut Mapping, TIP 2007",
        {"reduce": "papers.farup2007.Farup2007"},
        (
            Choice("scheme", "Scheme", "proposed", ("proposed", "unweighted", "simple"),
                   "Unweighted leaves out the weight against halos; simple also lets hues shift."),
            Choice("lightness", "Lightness", "centre", ("centre", "sequential", "compressed"),
                   "The grey that colours move towards: the gamut's centre, or one of their own lightness."),
            Slider("display_black", "Black", 0.0, 0.0, 30.0,
                   "L* of the target display's black. At 0, sequential and compressed are the same."),
        ),
    ),
    Method(
        "sds",
        "Same drive signal: the source's RGB on the target's primaries",
        _LAIRD,
        {"extend": "papers.drive_signal.SameDriveSignal"},
    ),
    Method(
        "hcm",
        "Hybrid colour mapping: true colour, turning into sds as saturation rises",
        _LAIRD,
        {"extend": "papers.drive_signal.HybridColourMapping"},
        (
            Slider("mix_start", "Mix start", 0.8, 0.0, 1.0, "The saturation up to which colours stay true."),
            Slider("mix_end", "Mix end", 1.0, 0.0, 1.0, "The saturation from which the result is sds."),
        ),
    ),
    Method(
        "xy-clip",
        "Chromaticity clipped towards white",
        _TPAMI,
        {"reduce": "papers.constant_luminance.XyClip"},
    ),
    Method(
        "lclip",
        "Chroma clipped at constant CIELAB lightness and hue",
        "Sara, The Automated Reproduction of Pictures with Nonreproducible Colors, 1984",
        {"reduce": "papers.lab_clipping.Lclip"},
    ),
    Method(
        "hpminde",
        "The nearest colour of the same CIELAB hue",
        "Murch and Taylor, Color in Computer Graphics: Manipulating and Matching Color, 1989",
        {"reduce": "papers.lab_clipping.Hpminde"},
    ),
    Method(
        "bbc",
        "A soft clip towards white at constant luminance",
        "Schweiger, Borer and Pindoria, Luminance-Preserving Colour Conversion, SMPTE 2016",
        {"reduce": "papers.constant_luminance.Bbc"},
        (
            Slider("roll_off", "Roll-off", 0.2, 0.0, 1.0,
                   "The outer share of the target that makes room for colours beyond it; 0 is a hard clip."),
        ),
    ),
)  # fmt: skip
METHODS = {method.name: method for method in (*_METHODS, *_PAPERS_METHODS)}


def find_method(name: str) -> Method:
    if not isinstance(name, str) or name.lower() not in METHODS:
        raise InputError(f"unknown method {name!r}; choose from {', '.join(METHODS)}")
    return METHODS[name.lower()]
