"""The side-by-side picture: each direction converted only, mapped, and on a chromaticity diagram."""

import io
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import imread

from regamut.colour.curves import Srgb
from regamut.colour.gamuts import Gamut, xyz_d65_matrix
from regamut.pages.pictures import dithered
from regamut.pages.plots import FAINT, INK, Cloud, chromaticity_diagram, figure_png, new_figure
from regamut.pixels import Floats, Pixels, to_codes

_DPI = 100
# The layout, in inches.
_MARGIN, _GAP, _HEADING = 0.3, 0.1, 0.62
_PANEL_WIDTH, _PANEL_HEIGHT = 6.4, 3.6
_TICKS = 0.45  # the room for the diagram's labels, to its left and below it
_DIAGRAM_WIDTH = 3.35


@dataclass(frozen=True)
class Row:
    heading: str
    remark: str
    source: Gamut
    target: Gamut
    source_light: Floats
    panels: Sequence[tuple[str, Floats]]  # a caption, and linear light in the target; the last is plotted


def poster(rows: Sequence[Row]) -> Pixels:
    """8-bit sRGB. Each panel's RGB is drawn on sRGB's primaries, whatever its own are."""
    diagram_left = _MARGIN + 2 * (_PANEL_WIDTH + _GAP) + _TICKS
    row_height = _HEADING + _PANEL_HEIGHT + _GAP
    width, height = diagram_left + _DIAGRAM_WIDTH + _MARGIN, row_height * len(rows) + _MARGIN
    figure = new_figure(width, height)
    figure.set_layout_engine("none")

    def add_axes(left: float, top: float, across: float, down: float) -> Axes:
        return figure.add_axes((left / width, 1 - (top + down) / height, across / width, down / height))

    for place, row in enumerate(rows):
        top = _GAP + place * row_height + _HEADING
        baseline = 1 - (top - 0.17) / height
        figure.text(_MARGIN / width, baseline, row.heading, color=INK, fontsize=19)
        for column, (caption, light) in enumerate(row.panels):
            left = _MARGIN + column * (_PANEL_WIDTH + _GAP)
            _panel(add_axes(left, top, _PANEL_WIDTH, _PANEL_HEIGHT), caption, light)
        figure.text(left / width, baseline, row.remark, color=FAINT, fontsize=13)
        clouds = [
            Cloud(row.source_light @ xyz_d65_matrix(row.source).T, "before", "#777777"),
            Cloud(row.panels[-1][1] @ xyz_d65_matrix(row.target).T, "after"),
        ]
        diagram = add_axes(diagram_left, top, _DIAGRAM_WIDTH, _PANEL_HEIGHT - _TICKS)
        chromaticity_diagram(diagram, [row.target, row.source], clouds)
    return to_codes(imread(io.BytesIO(figure_png(figure, _DPI)))[..., :3], np.dtype(np.uint8))


def _panel(axes: Axes, caption: str, light: Floats) -> None:
    axes.imshow(dithered(Srgb().encode(np.clip(light, 0, 1))), interpolation="lanczos", aspect="auto")
    axes.set_axis_off()
    plate = {"facecolor": "black", "alpha": 0.7, "linewidth": 0, "boxstyle": "round,pad=0.35"}
    axes.text(0.025, 0.95, caption, transform=axes.transAxes, va="top", color=INK, fontsize=14, bbox=plate)
