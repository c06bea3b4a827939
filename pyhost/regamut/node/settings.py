"""What the values of the node's controls mean."""

import os
from collections.abc import Mapping
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path
from typing import Any

from regamut.analysis import ShotAnalysis
from regamut.colour.spec import ConversionSpec, SideSpec
from regamut.errors import InputError
from regamut.files.text import parse_json
from regamut.methods.registry import METHODS
from regamut.node.controls import CONTROLS, SETTINGS_VERSION, Control
from regamut.transform import Transform, TransformSpec

_NEWER = "upgrade regamut and run 'regamut plugin install'"


@dataclass(frozen=True)
class Settings:
    values: Mapping[str, Any]  # by control; a menu's is its choice's meaning
    device: str | None = None

    @classmethod
    def read(cls, stored: Mapping[str, float | str], device: str | None = None) -> "Settings":
        """From the values as a project stores them. A control that it lacks has its initial value."""
        if (version := stored.get("version", "1")) != SETTINGS_VERSION:
            raise InputError(f"this node's settings have version {version}; {_NEWER}")
        values = {control.name: _meaning(control, stored.get(control.name)) for control in CONTROLS}
        if unknown := stored.keys() - values.keys():
            raise InputError(f"the node has a control, {min(unknown)}, that its worker lacks; {_NEWER}")
        return cls(values, device)

    @property
    def conversion(self) -> ConversionSpec:
        source, target = self._side("source"), self._side("target")
        return ConversionSpec(source, target, self.values["adapt"], self.values["reference_white"])

    @property
    def transform(self) -> Transform:
        method = METHODS[self.values["method"]]
        controls = tuple((each.name, self.values.get(each.name, each.default)) for each in method.controls)
        return _cached_transform(TransformSpec(self.conversion, method.name, controls, self.device))

    def plain_transform(self, source: SideSpec | None = None, target: SideSpec | None = None) -> Transform:
        """Matrix and clip, between the same spaces unless others are given."""
        return _cached_transform(
            TransformSpec(self.conversion.between(source, target), "clip", (), self.device)
        )

    @property
    def shot(self) -> ShotAnalysis | None:
        """The held analysis. It is kept while the user tries another method, which does without it."""
        shot = read_shot(self.values["analysis"])
        return shot if shot and shot.method == self.values["method"] else None

    @property
    def lut_file(self) -> Path:
        path = Path(os.path.expanduser(self.values["lut_file"].strip()))  # noqa: PTH111 - never raises
        if not path.is_absolute():
            raise InputError("give the LUT file's full path, such as ~/luts/shot.cube")
        return path

    @property
    def lut_size(self) -> int | None:
        return None if self.values["lut_size"] == "usual" else int(self.values["lut_size"])

    def is_premultiplied(self, labelled: bool) -> bool:
        return labelled if self.values["alpha"] == "labelled" else self.values["alpha"] == "premultiplied"

    def _side(self, side: str) -> SideSpec:
        space, curve, gamut = (self._name(side, part) for part in ("space", "curve", "gamut"))
        return SideSpec.of(
            space if curve == "usual" else f"{space.partition(':')[0]}:{curve}",
            None if gamut == "whole" else gamut.partition(":")[0],
            self.values[f"{side}_peak"] or None,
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


def _meaning(control: Control, stored: float | str | None) -> object:
    value = control.initial if stored is None else stored
    if control.kind == "menu":
        if value not in range(len(control.options)):
            raise InputError(f"{control.label} has a choice that this release lacks; {_NEWER}")
        return list(control.options)[int(value)]
    if control.kind == "number":  # A spline between two keys can swing past the limits.
        return min(max(float(value), control.lowest), control.highest)
    return bool(value) if control.kind == "toggle" else value
