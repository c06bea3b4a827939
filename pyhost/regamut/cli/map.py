"""`regamut map`."""

import argparse
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from regamut.cli.console import note
from regamut.cli.flags import add_flags, add_input, given
from regamut.cli.options import add_method_options, add_space_options, mapper_options
from regamut.cli.progress import ProgressDisplay

_FLAGS = (
    "lut",
    "frames",
    "shots",
    "analysis",
    "depth",
    "target_range",
    "codec",
    "rate",
    "resume",
    "overwrite",
    "scheduler",
)


def configure(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument("output", metavar="OUT", help="the same; its ending chooses the format")
    add_space_options(parser, target_required=False)
    add_flags(parser.add_argument_group("frames and shots"), "frames", "shots", "analysis")
    group = parser.add_argument_group("output")
    add_flags(group, "lut", "depth", "target_range", "resume", "overwrite")
    add = group.add_argument
    add("--codec", metavar="NAME", help="prores, prores-4444, dnxhr, ffv1, h264, hevc and their variants")
    add("--rate", metavar="FPS", help="of a movie made from pictures (default: what they state, else 24)")
    add("--scheduler", metavar="ADDRESS", help="spread a sequence over this Dask cluster")
    add_method_options(parser)


def run(args: argparse.Namespace) -> int:
    from regamut.jobs.render.job import map_file

    options = given(args, _FLAGS) | mapper_options(args)
    with _terminate_as_interrupt(), ProgressDisplay("Progress") as progress:
        map_file(args.input, args.output, args.source, args.target, log=note, progress=progress, **options)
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
