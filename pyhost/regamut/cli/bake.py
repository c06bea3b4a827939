"""`regamut bake`."""

import argparse
from pathlib import Path

from regamut.cli.console import note, print_json
from regamut.cli.options import add_method_options, add_space_options, mapper_options
from regamut.cli.progress import Progress


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("input", metavar="IN", nargs="?", help="a still, a sequence or a video; leave out for a general LUT")
    add("output", metavar="OUT", type=Path, help="the LUT: .cube, .3dl, .csp, .spi3d or .clf")
    add("--size", type=int, metavar="N", help="points a side, up to 129 (default: 33, or 17 for .3dl)")
    add("--range", choices=("full", "legal"), default="full", help="of the signals that it takes and gives")
    add("--frames", metavar="RANGE", help="only these frames, as in 1001-1100")
    add(
        "--shots",
        metavar="HOW",
        help="auto or a cut list: a LUT for each shot, whose name replaces {shot} in OUT or is added to it",
    )
    add("--analysis", metavar="FILE", help="a LUT for each shot of this file from 'regamut analyse'")
    add("--overwrite", action="store_true", help="replace LUTs that exist")
    add("--json", action="store_true", help="print the error report as JSON")
    add_space_options(parser)
    add_method_options(parser)


def run(args: argparse.Namespace) -> int:
    from regamut.jobs.bake_clip import bake

    with Progress("Baking") as progress:
        luts = bake(
            args.input,
            args.output,
            args.source,
            args.target,
            size=args.size,
            legal=args.range == "legal",
            frames=args.frames,
            shots=args.shots,
            analysis=args.analysis,
            overwrite=args.overwrite,
            log=note,
            progress=progress,
            **mapper_options(args),
        )
    if args.json:
        print_json({"version": 1, "luts": [lut.to_dict() for lut in luts]})
    else:
        print(*luts, sep="\n")
    return 0
