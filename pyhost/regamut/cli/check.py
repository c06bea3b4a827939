"""`regamut check`."""

import argparse
from pathlib import Path

from regamut.cli.check_tables import print_report
from regamut.cli.console import alert, note, print_json
from regamut.cli.flags import add_flags, add_input, given
from regamut.cli.options import add_space_options, mapper_options
from regamut.cli.progress import ProgressDisplay


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_input(parser)
    add_flags(parser, "frames", "shots")
    add(
        "--threshold",
        type=float,
        metavar="PCT",
        help="fail a frame with more out of gamut (default: 1)",
    )
    add(
        "--peak-threshold",
        type=float,
        metavar="PCT",
        help="fail a frame with more above the peak (default: never)",
    )
    add(
        "--picture",
        type=Path,
        metavar="FILE",
        help="the worst frame in false colour; name.####.png gives each shot's",
    )
    add("--each-frame", action="store_true", help="print a line for every frame too")
    add_flags(parser, "overwrite", "json")
    add_space_options(parser)


def run(args: argparse.Namespace) -> int:
    from regamut.jobs.check.job import check

    keywords = ("source", "target", "frames", "shots", "threshold", "peak_threshold", "picture", "overwrite")
    with ProgressDisplay("Checking") as progress:
        report = check(
            args.input, log=note, progress=progress, **given(args, keywords), **mapper_options(args)
        )
    if args.json:
        print_json(report)
    else:
        print_report(report, args.each_frame)
    for damaged in report["damaged_frames"]:
        alert(f"regamut: {damaged['cause']}")
    return 0 if report["passed"] else 1
