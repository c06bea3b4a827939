"""The node's controls. The build turns this table into the shell's, so it must not need NumPy.

Users' projects store the names and the positions of choices, and some store only what differs from the
initial value. So add controls and append choices, but change nothing that is here.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

from regamut.labels import GAMUT_LABELS
from regamut.limits import MAX_FRAMES
from regamut.methods.controls import Slider
from regamut.methods.registry import DEFAULT_METHOD, METHODS

SETTINGS_VERSION = "1"

# plugin/shell/controls.h has the same two lists, and says what the roles mean.
Kind: TypeAlias = Literal[
    "group", "number", "integer", "toggle", "menu", "text", "file", "label", "hidden_text", "button"
]
Role: TypeAlias = Literal["look", "setup", "space", "tool"]


@dataclass(frozen=True)
class Control:
    kind: Kind
    role: Role
    name: str
    label: str  # at most 12 characters, where some hosts cut it
    hint: str
    initial: float | str = ""
    lowest: float = 0
    highest: float = 0
    options: Mapping[str, str] = field(default_factory=dict)  # a menu's meanings, and their labels
    group: str = ""


def _labelled(*gamuts: str) -> dict[str, str]:
    return {gamut: GAMUT_LABELS[gamut] for gamut in gamuts}


_GAMUTS = _labelled("rec709", "p3-d65", "p3-dci", "p3-d60", "rec2020")
_SPACES = _GAMUTS | _labelled("dcdm", "srgb", "display-p3", "acescg", "aces2065-1") | {"custom": "Custom"}
_INNER_GAMUTS = {"whole": "Whole space"} | _GAMUTS | {"custom": "Custom"}
_CURVES = {
    "usual": "Usual for the space",
    "linear": "Linear",
    "gamma2.2": "Gamma 2.2",
    "gamma2.4": "Gamma 2.4",
    "gamma2.6": "Gamma 2.6",
    "srgb": "sRGB",
    "pq": "PQ (ST 2084)",
    "hlg": "HLG",
}
_VIEWS = {
    "result": "Result",
    "outside": "Out of gamut",
    "change": "Amount of change",
    "split": "Split screen",
}
_LUT_SIZES = {"usual": "Usual for the format", "17": "17", "33": "33", "65": "65"}
# Those that are quick enough to grade with.
_METHODS = ("vision", "zamir2020", "clip")


def _menu(
    role: Role, name: str, label: str, options: Mapping[str, str], hint: str, first: str = ""
) -> Control:
    return Control(
        "menu", role, name, label, hint, list(options).index(first) if first else 0, options=options
    )


def _group(name: str, label: str, *members: Control, is_open: bool = True) -> tuple[Control, ...]:
    heading = Control("group", "tool", f"{name}_group", label, "", is_open)
    return heading, *(replace(member, group=heading.name) for member in members)


# fmt: off
def _side(side: str, label: str, picture: str, space: str) -> tuple[Control, ...]:
    return _group(
        side, side.title(),
        _menu("space", f"{side}_space", label, _SPACES, f"The colour space of the picture {picture}.", space),
        _menu(
            "space", f"{side}_curve", f"{label} curve", _CURVES,
            "Its transfer curve. Usual is gamma 2.4 for Rec.709 and Rec.2020, 2.6 for P3 and DCDM, sRGB for "
            "sRGB and Display P3, and linear for ACES. In Nuke and Natron, choose Linear.",
        ),
        _menu(
            "space", f"{side}_gamut", f"{label} gamut", _INNER_GAMUTS,
            "A smaller gamut that the picture keeps to, such as P3-D65 in Rec.2020.",
        ),
        Control(
            "text", "space", f"{side}_custom", f"{label} custom",
            "Used where a menu above says Custom: eight chromaticities xr,yr,xg,yg,xb,yb,xw,yw, or any "
            "space that the regamut command takes, such as DaVinci Wide Gamut.",
        ),
        Control(
            "number", "space", f"{side}_peak", f"{label} peak",
            "Peak luminance in cd/m2 of an HDR or linear picture. 0 leaves it to the curve.", 0, 0, 10000,
        ),
    )


CONTROLS = (
    *_side("source", "From", "that enters the node", "rec709"),
    *_side("target", "To", "that leaves the node", "p3-d65"),
    *_group(
        "mapping", "Mapping",
        _menu(
            "setup", "method", "Method", {name: name for name in _METHODS},
            " ".join(f"{name}: {METHODS[name].summary}." for name in _METHODS), DEFAULT_METHOD,
        ),
        *(
            Control(
                "number", "look", slider.name, slider.label, f"{slider.help} For {DEFAULT_METHOD} only.",
                slider.default, slider.lowest, slider.highest,
            )
            for slider in METHODS[DEFAULT_METHOD].controls
            if isinstance(slider, Slider)
        ),
        Control("number", "look", "mix", "Mix", "0 is the plain conversion; 1 is the result.", 1, 0, 1),
    ),
    *_group(
        "view", "View",
        _menu(
            "setup", "view", "View", _VIEWS,
            "What the node puts out, in renders too. Out of gamut marks the source colours that the target "
            "cannot hold. Amount of change and Split screen compare the result with the plain conversion.",
        ),
        Control("number", "look", "split", "Split at", "The plain conversion is left of this.", 0.5, 0, 1),
    ),
    *_group(
        "shot", "Shot",
        Control(
            "button", "tool", "analyse", "Analyse shot",
            "Holds the statistics of the shot in the project, so that all its frames are treated alike.",
        ),
        Control("button", "tool", "clear", "Clear", "Goes back to analysing each frame alone."),
        Control("label", "tool", "status", "Analysis", "What is held.", "Each frame is analysed alone."),
        Control("toggle", "tool", "whole_clip", "Whole clip", "Off: the shot is the range below.", True),
        *(
            Control(
                "integer", "tool", f"{end}_frame", f"{end.title()} frame",
                f"The shot's {end} frame, as the application counts.", 0, -MAX_FRAMES, 10 * MAX_FRAMES,
            )
            for end in ("first", "last")
        ),
        Control(
            "integer", "tool", "sample_frames", "Samples",
            "The most frames to read, spread evenly through the shot.", 32, 1, 1000,
        ),
        Control("hidden_text", "setup", "analysis", "Statistics", "The held statistics."),
    ),
    *_group(
        "lut", "LUT",
        Control("file", "tool", "lut_file", "LUT file", "The full path. Its extension chooses the format."),
        _menu("tool", "lut_size", "LUT size", _LUT_SIZES, "Points along each side of the table."),
        Control("toggle", "tool", "lut_replace", "Replace", "Allows an existing file to be replaced.", False),
        Control(
            "button", "tool", "export_lut", "Export LUT",
            "Fits a 3D LUT to the shot's result, with the controls as they are at this frame.",
        ),
        is_open=False,
    ),
    *_group(
        "advanced", "Advanced",
        Control("toggle", "space", "adapt", "Adapt white", "Off keeps the source white's colour.", True),
        Control("number", "space", "reference_white", "SDR white", "Its luminance in cd/m2.", 203, 10, 1000),
        _menu(
            "setup", "alpha", "Alpha",
            {"labelled": "As the application says", "straight": "Straight", "premultiplied": "Premultiplied"},
            "Whether the colours are multiplied by alpha. Alpha itself is never changed.",
        ),
        # A later release sets this in new nodes. As an initial value, some projects would not store it.
        Control("hidden_text", "setup", "version", "Version", "The version of these settings.", "1"),
        is_open=False,
    ),
)
# fmt: on
