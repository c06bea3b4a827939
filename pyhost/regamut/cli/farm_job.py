"""`regamut farm-job`."""

import argparse
from dataclasses import fields
from pathlib import Path

from regamut.cli.console import note, print_json
from regamut.cli.flags import add_flags, add_input, given
from regamut.cli.options import add_method_options, add_space_options, mapper_options


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add_input(parser)
    add("output", metavar="OUT", type=Path, help="the sequence that the farm writes")
    add("-o", dest="template", metavar="JOB.json", type=Path, help="the template (default: print it)")
    add("--chunk-size", type=int, metavar="FRAMES", help="frames in each task (default: 48)")
    add("--program", default="regamut", metavar="PATH", help="the workers' command (default: regamut)")
    group = parser.add_argument_group("as for 'regamut map'")
    add_flags(group.add_mutually_exclusive_group(), "shots", "analysis", "lut")
    add_flags(group, "frames", "depth", "target_range", "resume", "overwrite", "json")
    add_space_options(parser, target_required=False)
    add_method_options(parser)


def run(args: argparse.Namespace) -> int:
    from regamut.jobs.farm.job import FarmRequest, farm_job
    from regamut.options import JobOptions

    options = JobOptions.of(mapper_options(args), farm_job)
    flags = given(args, (field.name for field in fields(FarmRequest)))
    template = farm_job(FarmRequest(**flags, options=options), note)
    if args.json or not args.template:
        print_json(template)
    return 0
