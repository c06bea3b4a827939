"""What the values of the node's controls mean."""

import os
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path
from typing import Any, TypeAlias

from regamut.analysis import ShotAnalysis, analysed_conversion
from regamut.colour.conversion import Conversion
from regamut.colour.spaces import Space, parse_gamut, parse_space
from regamut.colour.spec import ConversionSpec, SideSpec
from regamut.errors import InputError
from regamut.files.text import parse_json
from regamut.methods.registry import METHODS
from regamut.node.controls import CONTROLS, SETTINGS_VERSION, Parameter
from regamut.transform import Transform, TransformSpec

Value: TypeAlias = float | str
SIDES = ("source", "target")

_BY_NAME = {control.name: control for control in CONTROLS}
_NEWER = "upgrade regamut and run 'regamut plugin install'"


@dataclass(frozen=True)
class Settings:
    values: Mapping[str, Any]  # by control; a menu's is its choice's meaning
    device: str | None = None

    @classmethod
    def read(cls, stored: Mapping[str, Value], device: str | None = None) -> "Settings":
        """From the values as a project stores them. A control that it lacks has its initial value."""
        if (version := stored.get("version", "1")) != SETTINGS_VERSION:
            raise InputError(f"this node's settings have version {version}; {_NEWER}")
        values = {control.name: _meaning(control, stored.get(control.name)) for control in CONTROLS}
        if unknown := stored.keys() - values.keys():
            raise InputError(f"the node has a control, {min(unknown)}, that its worker lacks; {_NEWER}")
        return cls(values, device)

    def changed(self, values: Mapping[str, Value]) -> "Settings":
        return replace(self, values={**self.values, **values})

    def space(self, side: str) -> Space:
        name, curve = self._name(side, "space"), self.values[f"{side}_curve"]
        if name == "same" and curve == "usual":
            return self.space("source")
        if name == "same":
            name = self._name("source", "space")
        return parse_space(name if curve == "usual" else f"{name.partition(':')[0]}:{curve}")

    @property
    def conversion(self) -> ConversionSpec:
        """No peak can lie below SDR white, so one that would takes SDR white down with it."""
        sides = [self._side(side) for side in SIDES]
        white = min([self.values["reference_white"], *(side.peak for side in sides if side.peak)])
        return ConversionSpec(sides[0], sides[1], self.values["adapt"], white)

    @property
    def method_controls(self) -> tuple[tuple[str, Value], ...]:
        return tuple((each.name, self.values[each.name]) for each in METHODS[self.values["method"]].controls)

    @property
    def transform(self) -> Transform:
        spec = TransformSpec(self.conversion, self.values["method"], self.method_controls, self.device)
        return _cached_transform(spec)

    def plain_transform(self, source: SideSpec | None = None, target: SideSpec | None = None) -> Transform:
        """Matrix and clip, between the same spaces unless others are given."""
        return _cached_transform(
            TransformSpec(self.conversion.between(source, target), "clip", (), self.device)
        )

    @property
    def shot(self) -> ShotAnalysis | None:
        """The held analysis. It is kept, but not used, while the user tries another method or space."""
        shot = read_shot(self.values["analysis"])
        if self.values["analysis_aside"] and self.analysis_is_stale:
            return None
        return shot if shot and shot.method == self.values["method"] else None

    @property
    def analysis_is_stale(self) -> bool:
        try:
            shot, spaces = read_shot(self.values["analysis"]), Conversion(self.conversion)
        except InputError:  # The user is between two edits, and the render says what is missing.
            return False
        return shot is not None and not spaces.suits(analysed_conversion(shot))

    @property
    def lut_file(self) -> Path:
        given = Path(self.values["lut_file"].strip().strip('"'))  # Explorer's "Copy as path" adds quotes.
        path = Path(os.path.expanduser(given))  # noqa: PTH111 - never raises
        # Windows guesses a home for any name after ~.
        if not path.is_absolute() or (path != given and not Path(given.parts[0]).expanduser().is_dir()):
            raise InputError("give the LUT file's full path, such as ~/luts/shot.cube")
        return path

    @property
    def lut_size(self) -> int | None:
        return None if self.values["lut_size"] == "usual" else int(self.values["lut_size"])

    def is_premultiplied(self, labelled: bool) -> bool:
        return labelled if self.values["alpha"] == "labelled" else self.values["alpha"] == "premultiplied"

    def _side(self, side: str) -> SideSpec:
        space, gamut, peak = self.space(side), self._name(side, "gamut"), self.values[f"{side}_peak"]
        return SideSpec(
            space,
            None if gamut == "whole" else parse_gamut(gamut.partition(":")[0]),
            max(peak, _BY_NAME["reference_white"].lowest) if peak and space.curve.peak != 1 else None,
        )

    def _name(self, side: str, part: str) -> str:
        name: str = self.values[f"{side}_{part}"]
        if name == "custom" and not (name := self.values[f"{side}_custom"].strip()):
            raise InputError(f"the {side} {part} is Custom; enter its primaries as xr,yr,xg,yg,xb,yb,xw,yw")
        return name


@lru_cache(maxsize=64)
def read_shot(text: str) -> ShotAnalysis | None:
    return ShotAnalysis.from_dict(parse_json(text, "the node's shot analysis")) if text.strip() else None


_cached_transform = lru_cache(maxsize=16)(Transform)


def as_stored(name: str, meaning: Value) -> Value:
    options = _BY_NAME[name].options
    return list(options).index(str(meaning)) if options else meaning


def _meaning(control: Parameter, stored: Value | None) -> object:
    value = control.initial if stored is None else stored
    if control.kind == "menu":
        if value not in range(len(control.options)):
            raise InputError(f"{control.label} has a choice that this release lacks; {_NEWER}")
        return list(control.options)[int(value)]
    if control.kind == "number":  # A spline between two keys can swing past the limits.
        return min(max(float(value), control.lowest), control.highest)
    return bool(value) if control.kind == "toggle" else value
