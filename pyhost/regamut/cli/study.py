"""`regamut study build` and `regamut study score`."""

import argparse
from pathlib import Path

from regamut.cli.commands import STEPS
from regamut.cli.compare import add_shared_options, shared_options
from regamut.cli.console import alert, note, print_json
from regamut.cli.flags import add_flags


def configure(parser: argparse.ArgumentParser) -> None:
    steps = parser.add_subparsers(title="steps", dest="step", metavar="STEP", required=True, prog=parser.prog)
    build = steps.add_parser("build", help=STEPS["study build"].summary)
    add = build.add_argument
    add("inputs", nargs="+", metavar="IN", help="stills, or shots whose middle frame is shown")
    add("-o", "--output", type=Path, default="study.html", metavar="PAGE",
        help="with its .key.json (default: study.html)")  # fmt: skip
    add("--title", help="the heading that observers see")
    add("--reference", dest="references", action="append", metavar="FILE",
        help="a wide original; one for each input, in order")  # fmt: skip
    add_flags(build, "json")
    add_shared_options(build, baked="no", max_side=1280)

    score = steps.add_parser("score", help=STEPS["study score"].summary)
    add = score.add_argument
    add("key", type=Path, metavar="KEY", help="the study's .key.json")
    add("results", nargs="+", type=Path, metavar="RESULT", help="the files that the observers saved")
    add("-o", "--output", type=Path, default="scores.html", metavar="PAGE",
        help="with its .json (default: scores.html)")  # fmt: skip
    add_flags(score, "json", "overwrite")


def run(args: argparse.Namespace) -> int:
    (_build if args.step == "build" else _score)(args)
    return 0


def _build(args: argparse.Namespace) -> None:
    from regamut.jobs.study.build import build_study
    from regamut.jobs.study.files import KEY_SUFFIX

    key = build_study(args.inputs, args.output, **shared_options(args, "references", "title"))
    if args.json:
        print_json(key.to_dict())
    note(f"Give {args.output} to the observers. Choices for each to make: {key.trials}.")
    note(f"Keep {args.output.with_suffix(KEY_SUFFIX)} from them; 'regamut study score' needs it.")


def _score(args: argparse.Namespace) -> None:
    from regamut.jobs.study.scoring import score_study

    scores = score_study(args.key, args.results, args.output, overwrite=bool(args.overwrite))
    if args.json:
        print_json(scores)
    else:
        who = "Simulated observers" if scores["simulated"] else "Observers"
        print(f"{who}: {scores['observers']}. Choices: {scores['choices']}.\n\nScore, with its 95% interval")
        for entry in scores["candidates"]:
            print(f"  {entry['score']:+.2f} +/- {entry['margin']:.2f}  {entry['name']}")
        print(f"\nHit rate (a coin: 50%; the majority: {scores['best_hit_rate']:.1%})")
        for metric, rate in scores["hit_rates"].items():
            print(f"  {rate:6.1%}  {metric}")
    for caution in scores["notes"]:
        alert(caution)
    note(f"Open {args.output} in a browser for the plot.")
