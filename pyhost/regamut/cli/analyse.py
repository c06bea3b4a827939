"""`regamut analyse`."""

import argparse
from pathlib import Path

from regamut.cli.console import note, print_json
from regamut.cli.options import add_method_options, add_space_options, mapper_options
from regamut.cli.progress import Progress
from regamut.cli.tables import print_table


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("input", metavar="IN", help="a still, a sequence (name.####.exr) or a video")
    add("output", metavar="OUT.json", type=Path, help="the file that 'map --analysis' reads")
    add("--shots", metavar="HOW", default="auto", help="auto (the default), whole, or an EDL or OTIO file")
    add("--frames", metavar="RANGE", help="only these frames, as in 1001-1100")
    add(
        "--for",
        dest="render",
        metavar="NAME",
        type=Path,
        help="the render's output, if only one of it and IN is EXR (where --to means linear)",
    )
    add("--overwrite", action="store_true", help="replace OUT.json if it exists")
    add("--json", action="store_true", help="print the analysis, not a table of the shots")
    add_space_options(parser)
    add_method_options(parser)


def run(args: argparse.Namespace) -> int:
    from regamut.jobs.analyse import analyse_to_file
    from regamut.mapper import Mapper
    from regamut.media.clips import open_clip
    from regamut.media.formats import output_space

    clip = open_clip(args.input, args.frames)
    source, origin = clip.source_space(args.source)
    target = output_space(args.target, args.render) if args.render else clip.target_space(args.target)
    mapper = Mapper(source, target, **mapper_options(args))
    for line in (*clip.notes, origin, *mapper.describe()):
        note(line)
    with Progress("Analysing") as progress:
        stored = analyse_to_file(
            clip, mapper, args.shots, args.output, overwrite=args.overwrite, progress=progress
        )
    if args.json:
        print_json(stored)
    else:
        rows = [
            (shot["name"], f"{shot['first']}-{shot['last']}", shot["timecode"]) for shot in stored["shots"]
        ]
        print_table(("shot", "frames", "timecode"), rows)
    note(f"Wrote {args.output}")
    return 0
