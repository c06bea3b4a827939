"""`regamut analyse`."""

import argparse
from pathlib import Path

from regamut.cli.console import note, print_json
from regamut.cli.flags import add_flags, add_input, given
from regamut.cli.options import add_method_options, add_space_options, mapper_options
from regamut.cli.progress import ProgressDisplay
from regamut.cli.tables import print_table


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_input(parser)
    add("output", metavar="OUT.json", type=Path, help="the file that 'map --analysis' reads")
    add_flags(parser, "shots", "frames", "overwrite", "json")
    add(
        "--for",
        dest="render",
        metavar="NAME",
        type=Path,
        help="the render's output, if only it or only IN is EXR",
    )
    add_space_options(parser)
    add_method_options(parser)


def run(args: argparse.Namespace) -> int:
    from regamut.jobs.analyse import analyse

    options = given(args, ("source", "target", "shots", "frames", "render", "overwrite"))
    options |= mapper_options(args)
    with ProgressDisplay("Analysing") as progress:
        stored = analyse(args.input, args.output, log=note, progress=progress, **options)
    if args.json:
        print_json(stored)
    else:
        rows = [
            (shot["name"], f"{shot['first']}-{shot['last']}", shot["timecode"]) for shot in stored["shots"]
        ]
        print_table(("shot", "frames", "timecode"), rows)
    note(f"Wrote {args.output}")
    return 0
