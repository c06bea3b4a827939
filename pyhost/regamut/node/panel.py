"""How the panel follows an edit: the controls that change with it."""

import json
from collections.abc import Mapping
from contextlib import suppress

from regamut.colour.conversion import Conversion
from regamut.errors import InputError
from regamut.methods.registry import DEFAULT_METHOD, METHODS
from regamut.node import menus
from regamut.node.controls import CONTROLS, SWAPPED
from regamut.node.report import report
from regamut.node.settings import Settings, Value

_NEW = Settings.read({})
_SPACES = [control.name for control in CONTROLS if control.role == "space"]
_PRESETS: dict[str, dict[str, Value]] = {
    preset: {name: _NEW.values[name] for name in (*_SPACES, "method") if not name.endswith("_custom")}
    | values
    for preset, (_, values) in menus.PRESETS.items()
}


def follow(settings: Settings, edited: str) -> dict[str, Value]:
    """The controls to change. `edited` is what the user edited or pressed, if anything."""
    known = _last_spaces(settings)
    now = settings
    if edited == "preset":
        now = settings.changed(_PRESETS.get(settings.values["preset"], {}))
    elif edited == "swap":
        now = _swapped(settings)
    if edited in ("preset", "swap", *_SPACES):
        before = settings.changed({edited: known[edited]} if edited in known else {})
        now = now.changed(_shading(before, now) | {"analysis_aside": "yes" if now.analysis_is_stale else ""})

    spaces = {name: now.values[name] for name in _SPACES}
    preset = now.values["preset"]
    if edited != "preset" and (spaces != known or preset != "none"):
        preset = next((name for name, values in _PRESETS.items() if now.changed(values) == now), "none")
    unusual = {name: value for name, value in spaces.items() if value != _NEW.values[name]}
    now = now.changed(
        {**report(now), "preset": preset, "last_spaces": json.dumps(unusual) if unusual else ""}
    )
    return {name: value for name, value in now.values.items() if value != settings.values[name]}


def _last_spaces(settings: Settings) -> Mapping[str, Value]:
    """An application tells of an edit only afterwards, so the node keeps a note of what it last saw."""
    spaces = {name: _NEW.values[name] for name in _SPACES}
    with suppress(ValueError, TypeError, KeyError, RecursionError):
        noted = dict(json.loads(settings.values["last_spaces"]))
        return spaces | {name: type(spaces[name])(value) for name, value in noted.items()}
    return spaces


def _swapped(settings: Settings) -> Settings:
    values = dict(settings.values)
    same = values["target_space"] == "same"
    if same:
        if values["source_space"] == "custom" and "custom" in (
            values["source_gamut"],
            values["target_gamut"],
        ):
            raise InputError("Swap needs more Custom fields than there are; set From and To by hand")
        values["target_space"] = values["source_space"]
        if values["target_curve"] == "usual":
            values["target_curve"] = values["source_curve"]
        if values["source_space"] == "custom":
            values["target_custom"] = values["source_custom"]
    for one, other in SWAPPED:
        values[one], values[other] = values[other], values[one]
    if same and values["source_curve"] == values["target_curve"]:
        values |= {"target_space": "same", "target_curve": settings.values["target_curve"]}
    return settings.changed(values)


def _shading(before: Settings, after: Settings) -> dict[str, Value]:
    """Shading starts at 0 for old projects' sake. A node that only now tone-maps gets the default."""
    if "shading" not in after.values or after.values["shading_chosen"]:
        return {}
    if _tone_maps(before):
        return {"shading_chosen": "yes"}
    if not _tone_maps(after):
        return {}
    usual = METHODS[DEFAULT_METHOD].settings({})["shading"]
    return {"shading": after.values["shading"] or usual, "shading_chosen": "yes"}


def _tone_maps(settings: Settings) -> bool:
    """With `vision`, which the user may choose later."""
    try:
        return Conversion(settings.conversion).loses_range
    except InputError:
        return False
