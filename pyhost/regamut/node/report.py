"""What the panel says of the settings, and what it greys out."""

import zlib
from collections.abc import Iterator
from contextlib import suppress

from regamut.analysis import ShotAnalysis
from regamut.colour.conversion import Conversion, Direction
from regamut.colour.curves import Hlg, Pq
from regamut.errors import InputError, counted
from regamut.labels import GAMUT_LABELS
from regamut.methods.model import Model
from regamut.methods.registry import METHODS
from regamut.node import menus
from regamut.node.controls import CONTROLS, NOTHING_HELD, appearance
from regamut.node.settings import SIDES, Settings, read_shot

LONGEST_LINE = 44  # Resolve cuts a line near 45 characters.


def report(settings: Settings) -> dict[str, str]:
    """The values of the controls that describe the others."""
    facts = {control.needs: True for control in CONTROLS} | _menu_facts(settings)
    try:
        conversion, method = Conversion(settings.conversion), METHODS[settings.values["method"]]
        model = method.model(conversion, method.settings(dict(settings.method_controls)))
    except InputError as error:  # Then nothing is greyed out that might be the remedy.
        doing = f"Error: {error}"
    else:
        facts |= _colour_facts(settings, conversion, model)
        doing = _doing(settings, conversion, model)
    true_facts = {fact for fact, true in facts.items() if true}
    curves = (_own_curve(settings, side) for side in SIDES)
    # After an undo, the analysis may be an earlier one than the note's.
    _, _, range_used = settings.values["range_note"].partition(checksum(settings.values["analysis"]))
    return {
        "doing": doing,
        "status": _held(settings),
        "range_used": range_used,
        "appearance": appearance(true_facts, *curves),
    }


def checksum(analysis: str) -> str:
    return f"{zlib.crc32(analysis.encode(errors='replace')):08x} "


def _menu_facts(settings: Settings) -> dict[str, bool]:
    values = settings.values
    facts = {
        "is_split": values["view"] == "split",
        "has_range": not values["whole_clip"],
        "holds": bool(values["analysis"]),
    }
    for side in SIDES:
        facts[f"{side}_is_custom"] = "custom" in (values[f"{side}_space"], values[f"{side}_gamut"])
        with suppress(InputError):
            facts[f"{side}_is_hdr"] = settings.space(side).curve.peak != 1
    return facts


def _colour_facts(settings: Settings, conversion: Conversion, model: Model) -> dict[str, bool]:
    sides = conversion.source, conversion.target
    maps = conversion.direction is not Direction.NONE
    acting = {
        name
        for name, _ in settings.method_controls
        if (maps or name == "shading") and not model.ignores(name)
    }
    return {
        **{f"{control.name}_acts": control.name in acting for control in CONTROLS},
        "differs": settings.values["method"] != "clip" and (maps or conversion.loses_range),
        "measures": bool(model.statistic_names),
        "uses_white": any(side.stated_peak or isinstance(side.curve, Pq | Hlg) for side in sides),
        "whites_differ": len({gamut.white for side in sides for gamut in (side.gamut, side.space.gamut)}) > 1,
    }


def _doing(settings: Settings, conversion: Conversion, model: Model) -> str:
    """The fullest wording that fits."""
    source, target = (_gamut_name(settings, side) for side in SIDES)
    if model.conversion.target.gamut != conversion.target.gamut:  # An extension keeps to real colours.
        target = GAMUT_LABELS[model.conversion.target.gamut.name]
    clips = settings.values["method"] == "clip"
    sides = conversion.source, conversion.target
    if conversion.direction is Direction.REDUCE or (conversion.direction is Direction.EXTEND and not clips):
        verb = (
            "Clipping" if clips else "Reducing" if conversion.direction is Direction.REDUCE else "Extending"
        )
        wordings = [f"{verb} {source} to {target}", f"{verb} to {target}", verb]
    elif conversion.loses_range:
        wordings = []
    elif len({(side.space, side.gamut) for side in sides}) == 1:
        wordings = ["Nothing: From and To are the same", "Nothing"]
    else:
        wordings = ["Converting, with no mapping", "Converting"]
    if conversion.loses_range:
        top = "tone-mapping" if model.tone_maps else "clipping peaks"
        wordings = [f"{each}, {top}" for each in wordings] or [top.capitalize()]
    wordings = ["; ".join([each, *_caveats(settings, conversion)]) for each in wordings]
    return next((each for each in wordings if len(each) <= LONGEST_LINE), wordings[-1])


def _gamut_name(settings: Settings, side: str) -> str:
    """As the menus have it."""
    values = settings.values
    space = values["source_space" if values[f"{side}_space"] == "same" else f"{side}_space"]
    limit = values[f"{side}_gamut"]
    return menus.SOURCE_SPACES[space] if limit == "whole" else menus.LIMITS[limit]


def _caveats(settings: Settings, conversion: Conversion) -> Iterator[str]:
    """Where the node did not take a setting as it stands, or had to assume one."""
    if conversion.reference_white != settings.values["reference_white"]:
        yield f"SDR white {conversion.reference_white:.0f}"
    if conversion.source.white_is_assumed:
        yield f"{GAMUT_LABELS.get(conversion.source.gamut.name, 'its')} white"
    sides = zip(SIDES, (conversion.source, conversion.target), strict=True)
    if any(settings.values[f"{name}_peak"] and not side.stated_peak for name, side in sides):
        yield "peak ignored"


def _held(settings: Settings) -> str:
    try:
        shot = read_shot(settings.values["analysis"])
    except InputError:
        return "Damaged: analyse the shot again."
    if shot is None:
        return NOTHING_HELD
    if settings.analysis_is_stale:
        aside = settings.values["analysis_aside"]
        return "Not used: it is for other spaces." if aside else "For other spaces: analyse it again."
    if shot.method != settings.values["method"]:
        return f"Not used: it is for {shot.method}."
    return holding(shot)


def holding(shot: ShotAnalysis) -> str:
    if not shot.statistics:
        return f"Nothing to hold: {shot.method} needs none."
    return f"Held for {shot.method}, from {counted(shot.frames, 'frame')}."


def _own_curve(settings: Settings, side: str) -> str:
    """The label of the curve menu's first choice."""
    try:
        name = settings.changed({f"{side}_curve": "usual"}).space(side).curve.name
    except InputError:
        name = ""
    if not name:
        return menus.CURVES["usual"]
    whose = "as From" if settings.values[f"{side}_space"] == "same" else "the space's own"
    return f"{menus.CURVES.get(name, name.replace('gamma', 'Gamma '))} ({whose})"
