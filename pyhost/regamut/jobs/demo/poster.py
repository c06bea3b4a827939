"""The side-by-side picture: each job's result, enlarged where it differs most, and on a diagram."""

import io
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import imread
from matplotlib.patches import Rectangle
from scipy import ndimage

from regamut.colour.curves import Srgb
from regamut.colour.gamuts import Gamut, xyz_d65_matrix
from regamut.pages.pictures import dithered
from regamut.pages.plots import FAINT, INK, Cloud, chromaticity_diagram, figure_png, new_figure
from regamut.pixels import Floats, Pixels, to_codes

_DPI = 100
# The layout, in inches.
_MARGIN, _GAP, _HEADING = 0.3, 0.1, 0.62
_PANEL_HEIGHT, _FRAME_WIDTH, _DETAIL_WIDTH = 3.15, 5.6, 3.6
_TICKS = 0.45  # the room for the diagram's labels, to its left and below it
_DIAGRAM_WIDTH = 2.9
_DETAIL_SHARE = 0.3  # of the frame's height


@dataclass(frozen=True)
class Row:
    heading: str
    remark: str
    source: Gamut
    target: Gamut
    source_light: Floats
    plain_name: str
    plain: Floats  # linear light in the target, as is `mapped`
    mapped: Floats


def poster(rows: Sequence[Row]) -> Pixels:
    """8-bit sRGB. Each panel's RGB is drawn on sRGB's primaries, whatever its own are."""
    diagram_left = _MARGIN + _FRAME_WIDTH + 2 * _DETAIL_WIDTH + 3 * _GAP + _TICKS
    row_height = _HEADING + _PANEL_HEIGHT + _GAP
    width, height = diagram_left + _DIAGRAM_WIDTH + _MARGIN, row_height * len(rows) + _MARGIN
    figure = new_figure(width, height)
    figure.set_layout_engine("none")

    def add_axes(left: float, top: float, across: float, down: float) -> Axes:
        return figure.add_axes((left / width, 1 - (top + down) / height, across / width, down / height))

    shown: list[slice] = []
    for place, row in enumerate(rows):
        top = _GAP + place * row_height + _HEADING
        baseline = 1 - (top - 0.17) / height
        figure.text(_MARGIN / width, baseline, row.heading, color=INK, fontsize=19)
        plain, mapped = (Srgb().encode(np.clip(light, 0, 1)) for light in (row.plain, row.mapped))
        down, across = _most_changed(plain, mapped, shown)
        shown.append(across)
        whole = add_axes(_MARGIN, top, _FRAME_WIDTH, _PANEL_HEIGHT)
        _panel(whole, "regamut", mapped)
        size = across.stop - across.start, down.stop - down.start
        whole.add_patch(
            Rectangle((across.start, down.start), *size, fill=False, edgecolor=INK, linewidth=1.5)
        )
        details_left = _MARGIN + _FRAME_WIDTH + _GAP
        for column, (caption, signal) in enumerate(((row.plain_name, plain), ("regamut", mapped))):
            axes = add_axes(details_left + column * (_DETAIL_WIDTH + _GAP), top, _DETAIL_WIDTH, _PANEL_HEIGHT)
            _panel(axes, caption, signal[down, across])
        figure.text(details_left / width, baseline, row.remark, color=FAINT, fontsize=13)
        clouds = [
            Cloud(row.source_light @ xyz_d65_matrix(row.source).T, "before", "#777777"),
            Cloud(row.mapped @ xyz_d65_matrix(row.target).T, "after"),
        ]
        diagram = add_axes(diagram_left, top, _DIAGRAM_WIDTH, _PANEL_HEIGHT - _TICKS)
        chromaticity_diagram(diagram, [row.target, row.source], clouds)
    return to_codes(imread(io.BytesIO(figure_png(figure, _DPI)))[..., :3], np.dtype(np.uint8))


def _most_changed(plain: Floats, mapped: Floats, shown: Sequence[slice]) -> tuple[slice, slice]:
    """The place for an enlargement, beside the columns shown, where the result gains most shape."""
    height = round(_DETAIL_SHARE * len(plain))
    width = round(height * _DETAIL_WIDTH / _PANEL_HEIGHT)
    gained = _shape(mapped, height / 16) - _shape(plain, height / 16)
    means = ndimage.uniform_filter(gained, (height, width))
    whole = means[height // 2 : -(height // 2), width // 2 : -(width // 2)]
    for columns in shown:
        whole[:, max(0, columns.start - width) : columns.stop] = -np.inf
    top, left = map(int, np.unravel_index(whole.argmax(), whole.shape))
    return slice(top, top + height), slice(left, left + width)


def _shape(signal: Floats, sigma: float) -> Floats:
    detail = signal - ndimage.gaussian_filter(signal, sigma, axes=(0, 1))
    return np.asarray(np.sqrt(np.abs(detail)).sum(axis=-1))


def _panel(axes: Axes, caption: str, signal: Floats) -> None:
    axes.imshow(dithered(signal), interpolation="lanczos", aspect="auto")
    axes.set_axis_off()
    plate = {"facecolor": "black", "alpha": 0.7, "linewidth": 0, "boxstyle": "round,pad=0.35"}
    axes.text(0.03, 0.05, caption, transform=axes.transAxes, va="bottom", color=INK, fontsize=14, bbox=plate)
