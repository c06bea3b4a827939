"""The choices of the node's menus: what each means, and its label.

Projects store a choice's position, and Natron's its label too. So append choices, and reword only a menu's
initial one, which Natron does not store.
"""

from regamut.labels import GAMUT_LABELS

_GAMUTS = {name: GAMUT_LABELS[name] for name in ("rec709", "p3-d65", "p3-dci", "p3-d60", "rec2020")}
_FIRST_SPACES = {
    **_GAMUTS,
    **{name: GAMUT_LABELS[name] for name in ("dcdm", "srgb", "display-p3", "acescg", "aces2065-1")},
    "custom": "Custom",
}
_CAMERA_SPACES = (
    "dwg:davinci-intermediate", "awg3:logc3", "awg4:logc4", "sgamut3:slog3", "sgamut3-cine:slog3",
    "rwg:log3g10", "vgamut:vlog", "cinema-gamut:clog2", "bmd-wg5:bmd-film5", "e-gamut:t-log",
)  # fmt: skip
_LOG_SPACES = {
    "acescg:acescct": "ACEScct",
    "acescg:acescc": "ACEScc",
    **{space: GAMUT_LABELS[space.partition(":")[0]] for space in _CAMERA_SPACES},
}
SOURCE_SPACES = _FIRST_SPACES | _LOG_SPACES
TARGET_SPACES = _FIRST_SPACES | {"same": "Same as From"} | _LOG_SPACES
LIMITS = {"whole": "No limit"} | _GAMUTS | {"custom": "Custom", "acescg": "AP1"}
CURVES = {
    "usual": "The space's own",  # The panel names it, in applications that let a choice be reworded.
    "linear": "Linear",
    "gamma2.2": "Gamma 2.2",
    "gamma2.4": "Gamma 2.4",
    "gamma2.6": "Gamma 2.6",
    "srgb": "sRGB",
    "pq": "PQ (ST 2084)",
    "hlg": "HLG",
    "acescct": "ACEScct",
    "acescc": "ACEScc",
    "davinci-intermediate": "DaVinci Intermediate",
    "logc3": "ARRI LogC3 (EI 800)",
    "logc4": "ARRI LogC4",
    "slog3": "S-Log3",
    "log3g10": "Log3G10",
    "vlog": "V-Log",
    "clog2": "Canon Log 2",
    "clog3": "Canon Log 3",
    "bmd-film5": "Blackmagic Film Gen 5",
    "t-log": "T-Log",
    "cineon": "Cineon",
}
# Those that are quick enough to grade with.
GRADING_METHODS = ("vision", "zamir2020", "clip")
VIEWS = {
    "result": "Result",
    "outside": "Out of gamut",
    "change": "Amount of change",
    "split": "Split screen",
}
LUT_SIZES = {"usual": "Usual for the format", "17": "17", "33": "33", "65": "65"}
ALPHAS = {"labelled": "As the application says", "straight": "Straight", "premultiplied": "Premultiplied"}

# Each preset's label, and where it differs from a new node in the spaces and the method.
PRESETS: dict[str, tuple[str, dict[str, str]]] = {
    "p3-to-rec709": ("P3 to Rec.709", {"source_space": "p3-d65", "target_space": "rec709"}),
    "rec709-to-p3": ("Rec.709 to P3", {"source_space": "rec709", "target_space": "p3-d65"}),
    "hdr-in-p3": (
        "HDR kept to P3",
        {"source_space": "rec2020", "source_curve": "pq", "target_space": "same", "target_gamut": "p3-d65"},
    ),
    "hdr-to-sdr": ("HDR to SDR", {"source_space": "rec2020", "source_curve": "pq", "target_space": "rec709"}),
    "leds-in-acescct": (
        "Tame LEDs in ACEScct",
        {"source_space": "acescg:acescct", "target_space": "same", "target_gamut": "acescg"},
    ),
    "leds-in-dwg": (
        "Tame LEDs in DaVinci Wide Gamut",
        {"source_space": "dwg:davinci-intermediate", "target_space": "same", "target_gamut": "rec2020"},
    ),
}
PRESET_LABELS = {"none": "None"} | {name: label for name, (label, _) in PRESETS.items()}
