"""False-colour pictures of a check's worst frames, pixel for pixel, above a legend and a graph."""

from itertools import pairwise
from pathlib import Path

import numpy as np
from matplotlib.axes import Axes
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.patches import Patch
from matplotlib.ticker import MaxNLocator, PercentFormatter

from regamut.colour.curves import Srgb
from regamut.files.atomic import check_output
from regamut.jobs.check.report import CheckReport, FrameCheck, worst_of
from regamut.media.clip import Clip
from regamut.media.formats import still_format
from regamut.media.sequences import Pattern
from regamut.media.still.writer import write_picture
from regamut.metrics.excess import EXCESS_BANDS, OVER_PEAK_COLOUR
from regamut.metrics.meter import GamutMeter
from regamut.pixels import Pixels, to_codes

_LEAST_WIDTH = 960  # pixels; a narrower frame is centred, so that the legend stays legible
_PANEL_INCHES = 10
_INK, _PAPER = "#e6e6e6", "#141414"


def check_picture_name(name: Path, clip: Clip, *, overwrite: bool) -> None:
    still_format(name)
    pattern = Pattern.parse(name)
    for path in map(pattern.path, pattern.numbers_on_disk()) if pattern else [name]:
        check_output(path, clip.paths, overwrite=overwrite)


def write_pictures(name: Path, clip: Clip, report: CheckReport, *, overwrite: bool) -> list[Path]:
    """The clip's worst frame, or each shot's if `name` has a place for frame numbers."""
    pattern = Pattern.parse(name)
    chosen = [shot.worst_frame for shot in report.shots] if pattern else [worst_of(report.frames)]
    meter, paths = GamutMeter(report.conversion), []
    for checked, frame in zip(chosen, clip.read(checked.number for checked in chosen), strict=True):
        bands = meter.false_colour(frame.pixels, frame.premultiplied)
        picture = np.vstack([to_codes(Srgb().encode(band), np.dtype(np.uint8)) for band in bands])
        panel = _panel(report, checked, max(picture.shape[1], _LEAST_WIDTH))
        spare = panel.shape[1] - picture.shape[1]
        picture = np.pad(picture, ((0, 0), (spare // 2, spare - spare // 2), (0, 0)))
        paths.append(pattern.path(checked.number) if pattern else name)
        write_picture(paths[-1], np.vstack([picture, panel]), "srgb:srgb", overwrite=overwrite)
    return paths


def _panel(report: CheckReport, frame: FrameCheck, width: int) -> Pixels:
    graph = len(report.frames) > 1
    height = 2.1 if graph else 0.8
    figure = Figure((_PANEL_INCHES, height), dpi=(width + 0.5) / _PANEL_INCHES, facecolor=_PAPER)
    place = ", ".join(filter(None, (f"frame {frame.number}" if graph else "", frame.timecode)))
    title = (
        f"{frame.reading.outside_percent:.3g}% outside {report.conversion.target.gamut}, "
        f"worst excess {frame.reading.worst_excess_percent:.1f}%    {place}    {Path(report.clip_name).name}"
    )
    figure.text(0.015, 1 - 0.28 / height, title, color=_INK, size=11, parse_math=False)
    figure.legend(
        handles=_legend(),
        loc="upper left",
        bbox_to_anchor=(0.005, 1 - 0.36 / height),
        ncols=len(EXCESS_BANDS) + 2,
        frameon=False,
        fontsize=9,
        labelcolor=_INK,
        columnspacing=1.4,
    )
    if graph:
        _draw_graph(figure.add_axes((0.085, 0.13, 0.895, 0.47), facecolor=_PAPER), report, frame)
    canvas = FigureCanvasAgg(figure)
    canvas.draw()  # type: ignore[no-untyped-call]
    return np.asarray(canvas.buffer_rgba())[..., :3]  # type: ignore[no-untyped-call]


def _legend() -> list[Patch]:
    limits = [f"{100 * limit:g}" for limit, _ in EXCESS_BANDS]
    labels = [*(f"{low}–{high}%" for low, high in pairwise(limits)), f"over {limits[-1]}%"]
    labels[0] = f"excess {labels[0]}"
    return [
        Patch(color="#707070", label="inside"),
        *(Patch(color=colour, label=label) for (_, colour), label in zip(EXCESS_BANDS, labels, strict=True)),
        Patch(color=OVER_PEAK_COLOUR, label="above the peak"),
    ]


def _draw_graph(axes: Axes, report: CheckReport, shown: FrameCheck) -> None:
    """The share outside along the clip, with its cuts, the threshold and a dot for the frame shown."""
    frames = report.frames
    shares = [frame.reading.outside_percent for frame in frames]
    for checked in report.shots[1:]:
        axes.axvline(checked.shot.first - 0.5, color="#484848", linewidth=0.6)
    axes.plot([frame.number for frame in frames], shares, color=_INK, linewidth=1, drawstyle="steps-mid")
    axes.axhline(report.thresholds.outside, color="#ff5a3c", linewidth=0.8, linestyle="--")
    axes.plot(shown.number, shown.reading.outside_percent, "o", color=_INK, clip_on=False)
    axes.set(
        xlim=(frames[0].number, frames[-1].number),
        ylim=(0, 1.15 * max(*shares, report.thresholds.outside, 0.01)),
    )
    axes.set_ylabel("outside", color=_INK, size=9)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.ticklabel_format(axis="x", style="plain", useOffset=False)
    axes.yaxis.set_major_formatter(PercentFormatter())
    axes.tick_params(colors=_INK, labelsize=8)
    axes.spines[:].set_color("#707070")
