"""The flags that describe a mapping, shared by the commands. The controls come from the registry."""

import argparse
import textwrap
from typing import Any

from regamut.cli.flags import ControlAction, add_flags, given
from regamut.flags import flag_of
from regamut.methods.controls import Control, Slider
from regamut.methods.registry import DEFAULT_METHOD, METHODS

_CONVERSION = (
    "source_gamut",
    "target_gamut",
    "source_peak",
    "target_peak",
    "reference_white",
    "adapt",
    "ocio",
)
_READING = ("source_range", "source_matrix", "layer")


def add_space_options(parser: argparse.ArgumentParser, *, target_required: bool = True) -> None:
    group = parser.add_argument_group("colour (a SPACE is GAMUT[:CURVE]; see 'regamut spaces')")
    add_flags(group, "source")
    add_flags(group, "target", required=target_required)
    add_flags(group, *_CONVERSION, *_READING)


def add_method_options(parser: argparse.ArgumentParser, *, choose_method: bool = True) -> None:
    flags = " ".join(f"--{flag_of(control.name)}" for control in METHODS[DEFAULT_METHOD].controls)
    group = parser.add_argument_group(
        "method (see 'regamut methods')",
        textwrap.fill(f"Controls, each with a number: {flags}", 76, break_on_hyphens=False),
    )
    if choose_method:
        group.add_argument(
            "--method", metavar="NAME", help=f"{DEFAULT_METHOD} (the default), clip, or another"
        )
    add_flags(group, "device")
    for name, control in _controls().items():
        kind, metavar = (float, "X") if isinstance(control, Slider) else (str, "NAME")
        described = control.help.replace("%", "%%")
        group.add_argument(
            f"--{flag_of(name)}", action=ControlAction, type=kind, metavar=metavar, help=described
        )


def mapper_options(args: argparse.Namespace) -> dict[str, Any]:
    """The `Mapper` keywords that the user gave, apart from the source and the target."""
    return given(args, (*_CONVERSION, *_READING, "method", "device", *_controls()))


def _controls() -> dict[str, Control]:
    return {control.name: control for method in METHODS.values() for control in method.controls}
