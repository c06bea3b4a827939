"""`regamut map`."""

import argparse
import signal
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from regamut.cli.console import note
from regamut.cli.options import add_method_options, add_space_options, mapper_options
from regamut.cli.progress import Progress

_FLAGS = ("lut", "frames", "shots", "analysis", "depth", "codec", "rate", "resume", "overwrite", "scheduler")


def configure(parser: argparse.ArgumentParser) -> None:
    kinds = "a still, a sequence (name.####.exr or name.%%04d.exr) or a video"
    parser.add_argument("input", metavar="IN", help=kinds)
    parser.add_argument("output", metavar="OUT", help="the same; its ending chooses the format")
    add_space_options(parser, target_required=False)
    add = parser.add_argument_group("frames and shots").add_argument
    add("--frames", metavar="LIST", help="such as 1001-1100, 1-99x2 or 1,5,10-20; a video counts from 0")
    add(
        "--shots",
        metavar="HOW",
        help="hold the statistics for each shot: whole, auto, or an EDL or OTIO file",
    )
    add("--analysis", metavar="FILE", help="take the shots and their statistics from 'regamut analyse'")
    add = parser.add_argument_group("output").add_argument
    add("--lut", metavar="FILE", help="apply this LUT instead of a method; --to then only tags the output")
    add("--depth", metavar="DEPTH", help="8, 10, 12, 16, 32, half or float (default: the input's)")
    add("--codec", metavar="NAME", help="prores, prores-4444, dnxhr, ffv1, h264, hevc and their variants")
    add("--rate", metavar="FPS", help="of a movie made from pictures (default: what they state, else 24)")
    add("--resume", action="store_true", help="keep the frames that an earlier run with these settings made")
    add("--overwrite", action="store_true", help="replace outputs that exist")
    add("--scheduler", metavar="ADDRESS", help="spread a sequence over this Dask cluster")
    add_method_options(parser)


def run(args: argparse.Namespace) -> int:
    from regamut.jobs.render import map_file

    options = {name: getattr(args, name) for name in _FLAGS} | mapper_options(args)
    with _terminate_as_interrupt(), Progress("Progress") as progress:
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
