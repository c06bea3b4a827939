"""`regamut compare`, and the flags that it shares with `regamut study build`."""

import argparse
from pathlib import Path
from typing import Any

from regamut.cli.console import note, print_json
from regamut.cli.flags import add_flags, add_input, given
from regamut.cli.options import add_method_options, add_space_options, mapper_options
from regamut.cli.progress import ProgressDisplay
from regamut.methods.registry import DEFAULT_METHOD

_SHARED = ("source", "target", "methods", "luts", "lut_source", "lut_target", "baked", "reference_space",
           "frames", "max_side", "overwrite")  # fmt: skip
_PRINTED = {
    "outside_percent": "outside %",
    "on_edge_percent": "on edge %",
    "delta_e_2000": "dE2000",
    "icid": "iCID",
}


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_input(parser)
    add("-o", "--output", type=Path, default="report.html", metavar="PAGE",
        help="with its .json and .csv (default: report.html)")  # fmt: skip
    add("--reference", metavar="FILE", help="a wide original, to judge an extension by")
    add("--samples", type=int, metavar="N", help="how many frames to measure (default: 8)")
    add("--stills", type=int, metavar="N", help="how many of those to show (default: 3)")
    add_flags(parser, "json")
    add_shared_options(parser, baked="yes", max_side=2048)


def add_shared_options(parser: argparse.ArgumentParser, *, baked: str, max_side: int) -> None:
    """`baked` and `max_side` are the job's defaults, for the help."""
    add = parser.add_argument
    add("--reference-space", metavar="SPACE", help="its space (default: what its file states)")
    add("--max-side", type=int, metavar="PIXELS", help=f"shrink larger frames (default: {max_side})")
    add_flags(parser, "frames", "overwrite")
    add = parser.add_argument_group("candidates").add_argument
    add("--methods", metavar="A,B",
        help=f"all, none, or names (default: {DEFAULT_METHOD},clip)")  # fmt: skip
    add("--lut", dest="luts", action="append", metavar="FILE", help="a LUT of your own; repeat for more")
    add(
        "--lut-from",
        dest="lut_source",
        metavar="SPACE",
        help="what they take (default: the input's space)",
    )
    add(
        "--lut-to",
        dest="lut_target",
        metavar="SPACE",
        help="what they give (default: the result's space)",
    )
    add("--baked", action=argparse.BooleanOptionalAction,
        help=f"add the first method, baked (default: {baked})")  # fmt: skip
    add_space_options(parser)
    add_method_options(parser, choose_method=False)


def shared_options(args: argparse.Namespace, *more: str) -> dict[str, Any]:
    return {**given(args, (*_SHARED, *more)), **mapper_options(args), "log": note}


def run(args: argparse.Namespace) -> int:
    from regamut.jobs.compare.job import compare

    options = shared_options(args, "reference", "samples", "stills")
    with ProgressDisplay("Comparing", "pictures") as progress:
        figures = compare(args.input, args.output, progress=progress, **options)
    if args.json:
        print_json(figures)
    else:
        print("".join(f"{label:>10}" for label in _PRINTED.values()))
        for candidate in figures["candidates"]:
            values = (candidate["mean"][name] for name in _PRINTED)
            print(
                "".join("-".rjust(10) if v is None else f"{v:10.3f}" for v in values), "", candidate["name"]
            )
    note(f"Open {args.output} in a browser. The figures are beside it as .json and .csv.")
    return 0
