"""The flags that describe a mapping, shared by the commands. The controls come from the registry."""

import argparse
from typing import Any

from regamut.cli.flags import add_flags, given
from regamut.methods.controls import Control, Slider
from regamut.methods.registry import DEFAULT_METHOD, METHODS

_CONVERSION = (
    "source_gamut",
    "target_gamut",
    "adapt",
    "reference_white",
    "source_peak",
    "target_peak",
    "ocio",
)
_READING = ("source_range", "source_matrix", "layer")


def add_space_options(parser: argparse.ArgumentParser, *, target_required: bool = True) -> None:
    group = parser.add_argument_group(
        "colour spaces", "A SPACE is GAMUT[:CURVE], such as rec709, p3-d65:linear or rec2020:pq."
    )
    add_flags(group, "source")
    add_flags(group, "target", required=target_required)
    add_flags(group, *_CONVERSION, *_READING)


def add_method_options(parser: argparse.ArgumentParser, *, choose_method: bool = True) -> None:
    group = parser.add_argument_group("method")
    if choose_method:
        group.add_argument(
            "--method", metavar="NAME", help=f"{', '.join(METHODS)} (default: {DEFAULT_METHOD})"
        )
    add_flags(group, "device")
    for name, owners in _controls().items():
        slider = isinstance(next(iter(owners.values())), Slider)
        group.add_argument(
            f"--{name.replace('_', '-')}",
            type=float if slider else str,
            metavar="X" if slider else "NAME",
            help=" ".join(_help(method, control) for method, control in owners.items()).replace("%", "%%"),
        )


def mapper_options(args: argparse.Namespace) -> dict[str, Any]:
    """The `Mapper` keywords that the user gave, apart from the source and the target."""
    return given(args, (*_CONVERSION, *_READING, "method", "device", *_controls()))


def _controls() -> dict[str, dict[str, Control]]:
    owners: dict[str, dict[str, Control]] = {}
    for method in METHODS.values():
        for control in method.controls:
            owners.setdefault(control.name, {})[method.name] = control
    return owners


def _help(method: str, control: Control) -> str:
    if isinstance(control, Slider):
        values = f"{control.lowest:g} to {control.highest:g}, default {control.default:g}"
    else:
        values = f"{', '.join(control.choices)}; default {control.default}"
    return f"[{method}: {values}] {control.help}"
