"""`regamut bake`."""

import argparse
from pathlib import Path

from regamut.cli.console import note, print_json
from regamut.cli.flags import add_flags, given
from regamut.cli.options import add_method_options, add_space_options, mapper_options
from regamut.cli.progress import ProgressDisplay


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("input", metavar="IN", nargs="?", help="pictures to fit to; none gives a general LUT")
    add("output", metavar="OUT", type=Path, help="the LUT: .cube, .3dl, .csp, .spi3d or .clf")
    add("--size", type=int, metavar="N", help="points a side, to 129 (default: 33; .3dl: 17)")
    add(
        "--range",
        choices=("full", "legal"),
        metavar="RANGE",
        help="full or legal: what the LUT takes and gives",
    )
    add_flags(parser, "frames", "shots", "analysis", "overwrite", "json")
    add_space_options(parser)
    add_method_options(parser)


def run(args: argparse.Namespace) -> int:
    from regamut.jobs.bake.job import bake
    from regamut.jobs.bake.report import report_of

    options = given(args, ("source", "target", "size", "frames", "shots", "analysis", "overwrite"))
    options |= {"legal": args.range == "legal", **mapper_options(args)}
    with ProgressDisplay("Baking") as progress:
        luts = bake(args.input, args.output, log=note, progress=progress, **options)
    if args.json:
        print_json(report_of(luts))
    else:
        print(*luts, sep="\n")
    return 0
