"""`regamut map`."""

import argparse
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import asdict

from regamut.cli.console import note, print_json
from regamut.cli.flags import add_flags, add_input, given
from regamut.cli.options import add_method_options, add_space_options, mapper_options
from regamut.cli.progress import ProgressDisplay

_SHOTS = ("frames", "shots", "analysis")
_OUTPUT = ("lut", "depth", "target_range", "resume", "overwrite")


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument("output", metavar="OUT", help="the same; its ending chooses the format")
    add_space_options(parser, target_required=False)
    add_flags(parser, *_SHOTS, *_OUTPUT)
    add = parser.add_argument
    add("--codec", metavar="NAME", help="prores, prores-4444, dnxhr, ffv1, h264, hevc...")
    add("--rate", metavar="FPS", help="of a movie from pictures (default: theirs, or 24)")
    add("--scheduler", metavar="ADDRESS", help="spread a sequence over this Dask cluster")
    add_flags(parser, "json")
    add_method_options(parser)


def run(args: argparse.Namespace) -> int:
    from regamut.jobs.render.job import map_file

    options = given(args, (*_SHOTS, *_OUTPUT, "source", "target", "codec", "rate", "scheduler"))
    options |= mapper_options(args)
    with _terminate_as_interrupt(), ProgressDisplay("Rendering") as progress:
        report = map_file(args.input, args.output, log=note, progress=progress, **options)
    if args.json:
        print_json({"format": "regamut-render", "version": 1, "output": args.output, **asdict(report)})
    return 0


@contextmanager
def _terminate_as_interrupt() -> Iterator[None]:
    """A farm cancels with SIGTERM, which would otherwise leave a partial file as large as the reel."""
    if threading.current_thread() is not threading.main_thread():
        yield
        return
    earlier = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        yield
    finally:
        signal.signal(signal.SIGTERM, earlier)
