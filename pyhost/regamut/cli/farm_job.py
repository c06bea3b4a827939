"""`regamut farm-job`."""

import argparse
import json
from dataclasses import fields
from pathlib import Path
from typing import Any

from regamut.cli.console import note, print_json
from regamut.cli.options import add_method_options, add_space_options, mapper_options
from regamut.outputs import check_output, write_text


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("input", metavar="IN", help="a sequence (name.####.exr) or a video, on storage that the farm sees")
    add("output", metavar="OUT", type=Path, help="the sequence that the farm writes")
    add("-o", dest="template", metavar="JOB.json", type=Path, help="the template (default: print it)")
    add("--chunk-size", type=int, metavar="FRAMES", help="frames in each task (default: 48)")
    add("--program", default="regamut", metavar="PATH", help="the command on the workers (default: regamut)")
    group = parser.add_argument_group("as for 'regamut map'")
    add = group.add_mutually_exclusive_group().add_argument
    add("--shots", metavar="HOW", help="whole, auto, or an EDL or OTIO file; adds the analysis step")
    add("--analysis", metavar="FILE", type=Path, help="use this file from 'regamut analyse'")
    add("--lut", metavar="FILE", type=Path, help="apply this LUT instead of a method")
    add = group.add_argument
    add("--frames", metavar="LIST", help="only these frames, as in 1001-1100")
    add("--depth", metavar="DEPTH", help="of the output (default: the input's)")
    add("--resume", action="store_true", help="finish a sequence that is partly there")
    add("--overwrite", action="store_true", help="replace the template, and frames made with other settings")
    add_space_options(parser, target_required=False)
    add_method_options(parser)


def run(args: argparse.Namespace) -> int:
    from regamut.jobs.farm import FarmRequest, plan_job
    from regamut.jobs.farm_template import job_template
    from regamut.media.clips import open_clip

    given: dict[str, Any] = vars(args) | {"mapper_options": mapper_options(args)}
    request = FarmRequest(**{field.name: given[field.name] for field in fields(FarmRequest)})
    clip = open_clip(args.input, args.frames)
    job = plan_job(clip, request)
    template = job_template(job)
    for line in (*clip.notes, *([] if args.lut else [clip.source_space(args.source)[1]])):
        note(line)
    if args.template:
        inputs = [*clip.paths, *request.files_read]
        check_output(args.template, inputs, overwrite=args.overwrite)
        write_text(args.template, json.dumps(template, indent=2, ensure_ascii=False) + "\n")
    else:
        print_json(template)
    if args.shots:
        note(f"The job first writes {job.analysis}")
    note(f"Frames: {len(clip.numbers)}; render tasks: {len(job.chunks)}")
    return 0
