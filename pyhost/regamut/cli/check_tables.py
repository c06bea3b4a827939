"""The figures of `regamut check`, set out for reading."""

from collections.abc import Mapping
from itertools import groupby
from typing import Any, TypeAlias

from regamut.cli.tables import print_table

Entry: TypeAlias = Mapping[str, Any]  # the check's JSON, or one of its shots or frames

_RUNS_SHOWN = 20
_FIGURES = ("outside", "worst excess", "above peak")


def print_report(report: Entry, each_frame: bool) -> None:
    frames = report["frames"]
    if each_frame:
        print_table(("frame", "timecode", *_FIGURES, ""), map(_frame_row, frames))
        print()
    print_table(
        ("shot", "frames", "timecode", *_FIGURES, "worst frame", "failed"), map(_shot_row, report["shots"])
    )
    print()
    runs = [list(run) for passed, run in groupby(frames, lambda frame: frame["passed"]) if not passed]
    for run in runs[:_RUNS_SHOWN]:
        print(f"Failed: {_place(run[0])}" + (f" to {_place(run[-1])}" if len(run) > 1 else ""))
    if len(runs) > _RUNS_SHOWN:
        print(f"and {len(runs) - _RUNS_SHOWN} more stretches; --each-frame lists them all")
    if spoilt := [frame for frame in frames if frame["non_finite_pixels"]]:
        count = sum(frame["non_finite_pixels"] for frame in spoilt)
        print(f"{count} NaN or infinite pixels were not measured; the first is in {_place(spoilt[0])}")
    if report["hdr10"]:
        _print_hdr10(report["hdr10"])
    print(_verdict(report))


def _print_hdr10(light: Entry) -> None:
    patch = light["brightest_patch"]
    spike = f" ({patch} over a patch of 4x4 pixels)" if light["max_cll"] > 1.1 * patch else ""
    print(f"MaxCLL {light['max_cll']} nits{spike}; the file states {light['stated_max_cll'] or 'none'}")
    print(f"MaxFALL {light['max_fall']} nits; the file states {light['stated_max_fall'] or 'none'}")
    if display := light["mastering_display"]:
        peak = display["peak"] and f"{display['black']:g} to {display['peak']:g} nits"
        print(f"Mastering display: {', '.join(filter(None, (display['gamut'], peak)))}")
    for fault in light["faults"]:
        print(f"HDR10: {fault}")


def _frame_row(frame: Entry) -> tuple[object, ...]:
    return frame["frame"], frame["timecode"], *_figures(frame), "" if frame["passed"] else "FAIL"


def _shot_row(shot: Entry) -> tuple[object, ...]:
    frames = f"{shot['first']}-{shot['last']}"
    worst = f"{_percent(shot['worst_frame_outside_percent'])} at {shot['worst_frame']}"
    return shot["name"], frames, shot["first_timecode"], *_figures(shot), worst, shot["failed_frames"]


def _verdict(report: Entry) -> str:
    frames, damaged = report["frames"], report["damaged_frames"]
    gamut = report["spaces"]["target_gamut"]
    rule = f"more than {report['threshold_percent']:g}% of their pixels outside {gamut}"
    if report["peak_threshold_percent"] < 100:
        rule += f", or more than {report['peak_threshold_percent']:g}% above the peak"
    failed = sum(not frame["passed"] for frame in frames)
    unread = f"; {len(damaged)} more cannot be read" if damaged else ""
    return f"{'PASS' if report['passed'] else 'FAIL'}: {failed} of {len(frames)} frames have {rule}{unread}"


def _figures(of: Entry) -> tuple[str, ...]:
    return (
        _percent(of["outside_percent"]),
        f"{of['worst_excess_percent']:.1f}%",
        _percent(of["over_peak_percent"]),
    )


def _percent(value: float) -> str:
    return "<0.01%" if 0 < value < 0.01 else f"{value:.2f}%"


def _place(frame: Entry) -> str:
    return f"frame {frame['frame']}" + (f" ({frame['timecode']})" if frame["timecode"] else "")
