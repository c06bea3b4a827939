"""The node's controls. The build turns this table into the shell's, so it must not need NumPy.

Users' projects store the names and the positions of choices, and some store only what differs from the
initial value. So add controls and append choices, but change no name, position or initial value.
"""

from collections.abc import Mapping, Set
from dataclasses import dataclass, field, replace
from typing import Literal, TypeAlias

from regamut.limits import MAX_FRAMES
from regamut.methods.controls import Choice, Slider
from regamut.methods.registry import DEFAULT_METHOD, METHODS
from regamut.node import menus

SETTINGS_VERSION = "1"
NOTHING_HELD = "Each frame is analysed alone."

# plugin/shell/controls.h has the same two lists, and says what the roles mean.
Kind: TypeAlias = Literal[
    "group", "number", "integer", "toggle", "menu", "text", "file", "label", "hidden_text", "button"
]
Role: TypeAlias = Literal["look", "setup", "space", "tool", "report"]


@dataclass(frozen=True)
class Parameter:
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
    needs: str = ""  # it is greyed out unless this fact holds; report.py finds the facts
    marks: str = ""  # a hidden text that is filled in when the user edits this control


SWAPPED = tuple(
    (f"source_{part}", f"target_{part}") for part in ("space", "curve", "gamut", "custom", "peak")
)


def _menu(
    role: Role, name: str, label: str, options: Mapping[str, str], hint: str, first: str = ""
) -> Parameter:
    return Parameter(
        "menu", role, name, label, hint, list(options).index(first) if first else 0, options=options
    )


def _hidden(role: Role, name: str, hint: str, initial: str = "") -> Parameter:
    return Parameter("hidden_text", role, name, name[:12], hint, initial)


def _group(name: str, label: str, *members: Parameter, is_open: bool = True) -> tuple[Parameter, ...]:
    heading = Parameter("group", "tool", f"{name}_group", label, "", is_open)
    return heading, *(replace(member, group=heading.name) for member in members)


def method_parameter(method: str, control: Slider | Choice) -> Parameter:
    """A control that came after the first release starts where it gives that release's picture."""
    name, label, hint = control.name, control.label, f"{control.help} For {method} only."
    if isinstance(control, Choice):
        made = _menu("setup", name, label, {each: each for each in control.choices}, hint, control.default)
    else:
        initial = control.default if control.released is None else control.released
        made = Parameter("number", "look", name, label, hint, initial, control.lowest, control.highest)
    return replace(made, needs=f"{name}_acts", marks="shading_chosen" if name == "shading" else "")


_OF_METHODS = {
    control.name: method_parameter(method, control)
    for method in menus.GRADING_METHODS
    for control in METHODS[method].controls
}


# fmt: off
def _side(side: str, label: str, spaces: Mapping[str, str], space: str, limit: str) -> tuple[Parameter, ...]:
    picture = f"the picture that {'enters' if side == 'source' else 'leaves'} the node"
    return _group(
        side, side.title(),
        _menu("space", f"{side}_space", label, spaces, f"The colour space of {picture}.", space),
        _menu(
            "space", f"{side}_curve", f"{label} curve", menus.CURVES,
            "Its transfer curve. A space's own is gamma 2.4 for Rec.709 and Rec.2020, 2.6 for P3 and DCDM, "
            "sRGB for sRGB and Display P3, linear for ACEScg and ACES2065-1, and the maker's log curve for "
            "the others. In Nuke and Natron, choose Linear.",
        ),
        _menu(
            "space", f"{side}_gamut", limit, menus.LIMITS,
            f"A smaller gamut that {picture} keeps to, such as P3-D65 in Rec.2020.",
        ),
        Parameter(
            "text", "space", f"{side}_custom", f"{label} custom",
            "Used where a menu above says Custom: eight chromaticities xr,yr,xg,yg,xb,yb,xw,yw, or any "
            "space that the regamut command takes.", needs=f"{side}_is_custom",
        ),
        Parameter(
            "number", "space", f"{side}_peak", f"{label} peak",
            "Peak luminance in nits of an HDR, log or linear picture. 0 leaves it to the curve. A peak "
            "below SDR white takes SDR white down with it.", 0, 0, 10000, needs=f"{side}_is_hdr",
        ),
    )


_VISIBLE = (
    _menu(
        "tool", "preset", "Preset", menus.PRESET_LABELS,
        "Sets the spaces and the method for a common job. The sliders stay as they are.",
    ),
    Parameter("label", "report", "doing", "Doing", "What the node is doing.", "Extending Rec.709 to P3-D65"),
    _OF_METHODS["strength"],
    *_side("source", "From", menus.SOURCE_SPACES, "rec709", "Limited to"),
    *_side("target", "To", menus.TARGET_SPACES, "p3-d65", "Limit to"),
    Parameter(
        "number", "space", "reference_white", "SDR white", "Its luminance in nits in an HDR picture.",
        203, 10, 1000, needs="uses_white",
    ),
    Parameter("button", "tool", "swap", "Swap", "Exchanges Source and Target."),
    *_group(
        "mapping", "Mapping",
        _menu(
            "setup", "method", "Method", {name: name for name in menus.GRADING_METHODS},
            " ".join(f"{name}: {METHODS[name].summary}." for name in menus.GRADING_METHODS), DEFAULT_METHOD,
        ),
        *(control for name, control in _OF_METHODS.items() if name != "strength"),
        Parameter(
            "number", "look", "mix", "Mix", "0 is the plain conversion; 1 is the result.", 1, 0, 1,
            needs="differs",
        ),
    ),
    *_group(
        "view", "View",
        _menu(
            "setup", "view", "View", menus.VIEWS,
            "What the node puts out, in renders too. Out of gamut marks the source colours that the target "
            "cannot hold. Amount of change and Split screen compare the result with the plain conversion.",
        ),
        Parameter(
            "number", "look", "split", "Split at", "The plain conversion is left of this.", 0.5, 0, 1,
            needs="is_split",
        ),
    ),
    *_group(
        "shot", "Shot",
        Parameter(
            "button", "tool", "analyse", "Analyse shot",
            "Holds the statistics of the shot in the project, so that all its frames are treated alike.",
            needs="measures",
        ),
        Parameter("button", "tool", "clear", "Clear", "Goes back to measuring each frame.", needs="holds"),
        Parameter("label", "report", "status", "Analysis", "What is held.", NOTHING_HELD),
        Parameter("label", "report", "range_used", "Range used", "The frames that were analysed."),
        Parameter("toggle", "tool", "whole_clip", "Whole clip", "Off: the shot is the range below.", True),
        *(
            Parameter(
                "integer", "tool", f"{end}_frame", f"{end.title()} frame",
                f"The shot's {end} frame, as the application counts.", 0, -MAX_FRAMES, 10 * MAX_FRAMES,
                needs="has_range",
            )
            for end in ("first", "last")
        ),
        Parameter(
            "integer", "tool", "sample_frames", "Samples",
            "The most frames to read, spread evenly through the shot.", 32, 1, 1000,
        ),
    ),
    *_group(
        "lut", "LUT",
        Parameter("file", "tool", "lut_file", "LUT file", "The full path. Its extension chooses the format."),
        _menu("tool", "lut_size", "LUT size", menus.LUT_SIZES, "Points along each side of the table."),
        Parameter("toggle", "tool", "lut_replace", "Replace", "Lets an existing file be replaced.", False),
        Parameter(
            "button", "tool", "export_lut", "Export LUT",
            "Fits a 3D LUT to the shot's result, with the controls as they are at this frame.",
        ),
        is_open=False,
    ),
    *_group(
        "advanced", "Advanced",
        Parameter(
            "toggle", "space", "adapt", "Adapt white", "Off keeps the source white's colour.", True,
            needs="whites_differ",
        ),
        _menu(
            "setup", "alpha", "Alpha", menus.ALPHAS,
            "Whether the colours are multiplied by alpha. Alpha itself is never changed.",
        ),
        is_open=False,
    ),
)
# fmt: on


def appearance(facts: Set[str], source_curve: str, target_curve: str) -> str:
    """For plugin/shell/panel.cpp: "|name|" greys a control out; "|name=words|" rewords its first choice."""
    idle = [control.name for control in _VISIBLE if control.needs and control.needs not in facts]
    return "|".join(["", *idle, f"source_curve={source_curve}", f"target_curve={target_curve}", ""])


_NEW_NODE_FACTS = {
    "differs",
    "measures",
    *(f"{name}_acts" for name in _OF_METHODS.keys() - {"hold_hue", "shading"}),
}
CONTROLS = (
    *_VISIBLE,
    _hidden("setup", "analysis", "The held statistics."),
    _hidden("setup", "analysis_aside", "Filled in while the user tries spaces that were not analysed."),
    _hidden("setup", "shading_chosen", "Filled in once Shading is no longer the node's to set."),
    _hidden(
        "report", "appearance", "What is greyed out.",
        appearance(_NEW_NODE_FACTS, "Gamma 2.4 (the space's own)", "Gamma 2.6 (the space's own)"),
    ),
    _hidden("report", "last_spaces", "The spaces before the next edit, where they differ from a new node's."),
    _hidden("report", "range_note", "The checksum of the latest analysis, and then its frames."),
    _hidden("report", "reported_for", "A digest of the settings that the panel describes."),
    # A later release sets this in new nodes. As an initial value, some projects would not store it.
    _hidden("setup", "version", "The version of these settings.", "1"),
)  # fmt: skip
