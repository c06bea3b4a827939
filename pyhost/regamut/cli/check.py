"""`regamut check`."""

import argparse
from pathlib import Path
from typing import TYPE_CHECKING

from regamut.cli.console import note, print_json
from regamut.cli.options import add_space_options, mapper_options
from regamut.cli.progress import Progress
from regamut.cli.tables import print_table

if TYPE_CHECKING:
    from regamut.jobs.check_meter import Reading
    from regamut.jobs.check_report import CheckReport, FrameCheck, ShotCheck

_RUNS_SHOWN = 20


def configure(parser: argparse.ArgumentParser) -> None:
    add = parser.add_argument
    add("input", metavar="IN", help="a still, a sequence (name.####.exr) or a video")
    add("--frames", metavar="RANGE", help="only these frames, as in 1001-1100")
    add("--shots", metavar="HOW", default="whole", help="whole (the default), auto, or an EDL or OTIO file")
    add(
        "--threshold",
        type=float,
        default=1.0,
        metavar="PERCENT",
        help="fail a frame with more of its pixels outside the gamut (default: 1)",
    )
    add(
        "--peak-threshold",
        type=float,
        default=100.0,
        metavar="PERCENT",
        help="fail a frame with more of its pixels above the target's peak (default: never)",
    )
    add(
        "--picture",
        type=Path,
        metavar="FILE",
        help="the worst frame in false colour; name.####.png gives each shot's worst",
    )
    add("--overwrite", action="store_true", help="replace pictures that exist")
    add("--each-frame", action="store_true", help="print a line for every frame too")
    add("--json", action="store_true", help="print every frame's and shot's figures as JSON")
    add_space_options(parser)


def run(args: argparse.Namespace) -> int:
    from regamut.colour.conversion import Conversion
    from regamut.jobs.check import check_clip
    from regamut.jobs.check_report import Thresholds
    from regamut.media.clips import open_clip

    thresholds = Thresholds(args.threshold, args.peak_threshold)
    clip = open_clip(args.input, args.frames)
    source, origin = clip.source_space(args.source)
    conversion = Conversion(source, clip.target_space(args.target), **mapper_options(args))
    if args.picture:
        from regamut.jobs import check_picture  # Matplotlib is slow to import.

        check_picture.check_picture_name(args.picture, clip, overwrite=args.overwrite)
    for line in (*clip.notes, origin, f"Checking against {conversion.target}"):
        note(line)
    with Progress("Checking") as progress:
        report = check_clip(clip, conversion, thresholds, args.shots, progress)
    if args.json:
        print_json(report.to_dict())
    else:
        _print_report(report, args.each_frame)
    for cause in report.damaged.values():
        note(f"regamut: {cause}")
    if args.picture:
        for path in check_picture.write_pictures(args.picture, clip, report):
            note(f"Wrote {path}")
    return 0 if report.passed else 1


def _print_report(report: "CheckReport", each_frame: bool) -> None:
    figures = ("outside", "worst excess", "above peak")
    if each_frame:
        rows = [
            (frame.number, frame.timecode, *_figures(frame.reading), "" if frame.passed else "FAIL")
            for frame in report.frames
        ]
        print_table(("frame", "timecode", *figures, ""), rows)
        print()
    print_table(
        ("shot", "frames", "timecode", *figures, "worst frame", "failed"),
        [
            (
                checked.shot.name,
                f"{checked.shot.first}-{checked.shot.last}",
                checked.frames[0].timecode,
                *_figures(checked),
                f"{_percent(checked.worst_frame.reading.outside_percent)} at {checked.worst_frame.number}",
                checked.failed_frames,
            )
            for checked in report.shots
        ],
    )
    print()
    runs = report.failed_runs()
    for frames in runs[:_RUNS_SHOWN]:
        print(f"Failed: {_place(frames[0])}" + (f" to {_place(frames[-1])}" if len(frames) > 1 else ""))
    if len(runs) > _RUNS_SHOWN:
        print(f"and {len(runs) - _RUNS_SHOWN} more stretches; --each-frame lists them all")
    if spoilt := [frame for frame in report.frames if frame.reading.non_finite_pixels]:
        count = sum(frame.reading.non_finite_pixels for frame in spoilt)
        print(f"{count} NaN or infinite pixels were not measured; the first is in {_place(spoilt[0])}")
    print(_verdict(report))


def _verdict(report: "CheckReport") -> str:
    thresholds, failed = report.thresholds, sum(shot.failed_frames for shot in report.shots)
    rule = f"more than {thresholds.outside:g}% of their pixels outside {report.conversion.target.gamut}"
    if thresholds.over_peak < 100:
        rule += f", or more than {thresholds.over_peak:g}% above the peak"
    unread = f"; {len(report.damaged)} more cannot be read" if report.damaged else ""
    return (
        f"{'PASS' if report.passed else 'FAIL'}: {failed} of {len(report.frames)} frames have {rule}{unread}"
    )


def _figures(of: "Reading | ShotCheck") -> tuple[str, ...]:
    return _percent(of.outside_percent), f"{of.worst_excess_percent:.1f}%", _percent(of.over_peak_percent)


def _percent(value: float) -> str:
    return "<0.01%" if 0 < value < 0.01 else f"{value:.2f}%"


def _place(frame: "FrameCheck") -> str:
    return f"frame {frame.number}" + (f" ({frame.timecode})" if frame.timecode else "")
