"""The keywords that every job takes: how to read its input, and the mapping but for its two spaces."""

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field, fields
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from regamut.colour.curves import REFERENCE_WHITE
from regamut.colour.gamuts import Gamut
from regamut.colour.spaces import Named, Space, in_config
from regamut.colour.spec import ConversionSpec, SideSpec
from regamut.errors import InputError
from regamut.flags import flag_of
from regamut.methods.registry import DEFAULT_METHOD, METHODS
from regamut.transform import TransformSpec

RANGES, MATRICES = ("full", "legal"), ("bt601", "bt709", "bt2020")


@dataclass(frozen=True)
class ReadOptions:
    """What overrules a file's own account of its pixels. None is what the user did not give."""

    source_range: str | None = None
    source_matrix: str | None = None
    layer: str | None = None
    range_by_curve: bool = False  # the space that the user named has a curve that is defined on codes

    def __post_init__(self) -> None:
        check_choice("the input's range", self.source_range, RANGES)
        check_choice("the input's matrix", self.source_matrix, MATRICES)


@dataclass(frozen=True)
class JobOptions:
    """None is what the user did not give."""

    source_gamut: str | Gamut | None = None
    target_gamut: str | Gamut | None = None
    adapt: bool | None = None
    reference_white: float | None = None
    source_peak: float | None = None
    target_peak: float | None = None
    ocio: str | Path | None = None
    method: str | None = None
    device: str | None = None
    controls: Mapping[str, float | str] = field(default_factory=dict)
    reading: ReadOptions = field(default_factory=ReadOptions)

    @classmethod
    def of(cls, keywords: Mapping[str, Any], caller: Callable[..., object]) -> "JobOptions":
        """From the keywords that `caller` does not take itself."""
        controls = {name: value for name, value in keywords.items() if name not in (*_NAMES, *_READING)}
        check_controls(controls, caller)
        named = {name: keywords[name] for name in _NAMES if name in keywords}
        reading = ReadOptions(**{name: keywords[name] for name in _READING if name in keywords})
        return cls(**named, controls=controls, reading=reading)

    @property
    def given(self) -> dict[str, object]:
        """Those of the mapping, as keywords again."""
        named = {name: value for name in _NAMES if (value := getattr(self, name)) is not None}
        return {**named, **self.controls}

    def named(self, name: Named) -> Named | Space:
        """The space that the studio's config means by a name, or else the name."""
        return in_config(name, self.ocio)

    def conversion(self, source: str | Space, target: str | Space) -> ConversionSpec:
        return ConversionSpec(
            SideSpec.of(source, self.source_gamut, self.source_peak, self.ocio),
            SideSpec.of(target, self.target_gamut, self.target_peak, self.ocio),
            self.adapt is None or bool(self.adapt),
            REFERENCE_WHITE if self.reference_white is None else self.reference_white,
        )

    def transform(self, conversion: ConversionSpec) -> TransformSpec:
        method = DEFAULT_METHOD if self.method is None else self.method
        return TransformSpec(conversion, method, tuple(self.controls.items()), self.device)


_NAMES = tuple(each.name for each in fields(JobOptions) if each.name not in ("controls", "reading"))
_READING = tuple(each.name for each in fields(ReadOptions) if each.name != "range_by_curve")


def check_choice(what: str, value: object, choices: tuple[str, ...]) -> None:
    if value is not None and value not in choices:
        raise InputError(f"{what} must be {' or '.join(choices)}, not {value!r}")


def check_controls(names: Iterable[str], caller: Callable[..., object]) -> None:
    """A name that no method has is a slip of the pen, and not a control that the chosen method lacks."""
    controls = {control.name for method in METHODS.values() for control in method.controls}
    for name in names:
        if name not in controls:
            own = getattr(caller, "__kwdefaults__", None) or ()
            close = get_close_matches(name, [*own, *_NAMES, *controls], n=1)
            hint = f"; did you mean {close[0]!r}?" if close else ""
            raise InputError(f"there is no control {name!r}, and no keyword of that name{hint}")


def refuse(subject: str, **keywords: object) -> None:
    """Refuse any of these that was given, because it does not go with `subject`."""
    for keyword, value in keywords.items():
        if value is not None and (value is not False or keyword == "adapt"):
            raise InputError(f"--{flag_of(keyword)} does not go with {subject}; leave it out")
