"""`regamut demo`."""

import argparse
from pathlib import Path

from regamut.cli.console import note, print_json
from regamut.cli.flags import add_flags


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", nargs="?", type=Path, default="regamut-demo", help="where to write (default: regamut-demo)")
    add_flags(parser, "device", "overwrite", "json")


def run(args: argparse.Namespace) -> int:
    from regamut.jobs.demo.job import LUT, PICTURE, REPORT, run_demo

    run_demo(args.folder, device=args.device, overwrite=bool(args.overwrite), log=note)
    if args.json:
        made = {"picture": PICTURE, "report": REPORT, "lut": LUT}
        print_json({"version": 1, **{kind: str(args.folder / name) for kind, name in made.items()}})
        return 0
    print(f"Open {args.folder / PICTURE} to see each job at a glance.")
    print(f"Open {args.folder / REPORT} in a browser to wipe between the results.")
    print(f"The LUT is {args.folder / LUT}, and the frames are in the folders beside it.")
    return 0
