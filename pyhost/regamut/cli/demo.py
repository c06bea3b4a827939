"""`regamut demo`."""

import argparse
from pathlib import Path

from regamut.cli.console import note


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("folder", nargs="?", type=Path, default="regamut-demo", help="where to write (default: regamut-demo)")
    add("--device", metavar="NAME", help="as for 'regamut map'")
    add("--overwrite", action="store_true", help="also replace files of the demo's that have been changed")


def run(args: argparse.Namespace) -> int:
    from regamut.jobs.demo import LUT, PICTURE, REPORT, run_demo

    run_demo(args.folder, device=args.device, overwrite=args.overwrite, log=note)
    print(f"Open {args.folder / PICTURE} to see both directions at a glance.")
    print(f"Open {args.folder / REPORT} in a browser to wipe between the results.")
    print(f"The LUT is {args.folder / LUT}, and the frames are in the folders beside it.")
    return 0
