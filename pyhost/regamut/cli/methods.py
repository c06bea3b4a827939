"""`regamut methods`."""

import argparse
import textwrap
from dataclasses import asdict

from regamut.cli.console import print_json
from regamut.cli.flags import add_flags
from regamut.flags import flag_of
from regamut.methods.controls import Control, Slider
from regamut.methods.registry import METHODS, Method, find_method

_DIRECTIONS = ("extend", "reduce")


def configure(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("name", nargs="?", metavar="NAME", help="only this method, with its source")
    add_flags(parser, "json")


def run(args: argparse.Namespace) -> int:
    methods = [find_method(args.name)] if args.name else list(METHODS.values())
    if args.json:
        print_json({"version": 1, "methods": list(map(_entry, methods))})
        return 0
    for method in methods:
        print(f"{method.name} ({' and '.join(f'{each}s' for each in _directions(method))})")
        _print_wrapped(f"{method.summary}." + f" From {method.citation}." * bool(args.name), 2)
        for control in method.controls:
            print(f"  --{flag_of(control.name)} {_values(control)}")
            _print_wrapped(control.help, 6)
    return 0


def _directions(method: Method) -> list[str]:
    return [direction for direction in _DIRECTIONS if method.supports(direction)]


def _entry(method: Method) -> dict[str, object]:
    return {
        "name": method.name,
        "summary": method.summary,
        "citation": method.citation,
        "directions": _directions(method),
        "controls": [
            {"flag": f"--{flag_of(control.name)}", **asdict(control)} for control in method.controls
        ],
    }


def _values(control: Control) -> str:
    if isinstance(control, Slider):
        return f"{control.lowest:g} to {control.highest:g} (default: {control.default:g})"
    return f"{' | '.join(control.choices)} (default: {control.default})"


def _print_wrapped(text: str, indent: int) -> None:
    print(textwrap.fill(text, 78, initial_indent=" " * indent, subsequent_indent=" " * indent))
