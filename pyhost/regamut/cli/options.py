"""The flags that describe a mapping, shared by the commands. The controls come from the registry."""

import argparse
from typing import Any

from regamut.methods.controls import Control, Slider
from regamut.methods.registry import DEFAULT_METHOD, METHODS

_CONVERSION = ("source_gamut", "target_gamut", "adapt", "reference_white", "source_peak", "target_peak")


def add_space_options(parser: argparse.ArgumentParser, *, target_required: bool = True) -> None:
    group = parser.add_argument_group(
        "colour spaces", "A SPACE is GAMUT[:CURVE], such as rec709, p3-d65:linear or rec2020:pq."
    )
    add = group.add_argument
    add("--from", dest="source", metavar="SPACE", help="the input's space (default: what the file states)")
    add("--to", dest="target", metavar="SPACE", required=target_required, help="the result's space")
    add("--from-gamut", dest="source_gamut", metavar="GAMUT", help="a smaller gamut that the input keeps to")
    add("--to-gamut", dest="target_gamut", metavar="GAMUT", help="a smaller gamut to keep the result to")
    add("--no-adapt", dest="adapt", action="store_false", default=None, help="do not adapt the white")
    add("--reference-white", type=float, metavar="NITS", help="luminance of SDR white (default: 203)")
    add("--from-peak", dest="source_peak", type=float, metavar="NITS", help="peak of an HDR or linear input")
    add("--to-peak", dest="target_peak", type=float, metavar="NITS", help="peak of an HDR or linear result")


def add_method_options(parser: argparse.ArgumentParser, *, choose_method: bool = True) -> None:
    group = parser.add_argument_group("method")
    if choose_method:
        group.add_argument(
            "--method", metavar="NAME", help=f"{', '.join(METHODS)} (default: {DEFAULT_METHOD})"
        )
    group.add_argument(
        "--device", metavar="NAME", help="gpu, cpu, part of an OpenCL device's name, or reference for NumPy"
    )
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
    names = (*_CONVERSION, "method", "device", *_controls())
    return {name: value for name in names if (value := getattr(args, name, None)) is not None}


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
