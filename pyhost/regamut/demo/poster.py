"""The side-by-side picture: each direction converted only, mapped, and on a chromaticity diagram."""

import io
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.image import imread

from regamut.arrays import Floats, Pixels
from regamut.colour.curves import Srgb
from regamut.colour.gamuts import Gamut, xyz_d65_matrix
from regamut.frames import to_codes
from regamut.pages.pictures import dithered
from regamut.pages.plots import FAINT, INK, Cloud, chromaticity_diagram, figure_png, new_figure

_DPI = 110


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
    figure = new_figure(18, 4.85 * len(rows))
    bands = figure.add_gridspec(
        2 * len(rows), 3, width_ratios=(16, 16, 9.3), height_ratios=(1, 14) * len(rows)
    )
    for place, row in enumerate(rows):
        title = figure.add_subplot(bands[2 * place, :])
        title.set_axis_off()
        heading = title.text(0, 0, row.heading, color=INK, fontsize=19)
        title.annotate(f"    {row.remark}", (1, 0), xycoords=heading, color=FAINT, fontsize=13, va="bottom")
        for column, (caption, light) in enumerate(row.panels):
            _panel(figure.add_subplot(bands[2 * place + 1, column]), caption, light)
        clouds = [
            Cloud(row.source_light @ xyz_d65_matrix(row.source).T, "before", "#777777"),
            Cloud(row.panels[-1][1] @ xyz_d65_matrix(row.target).T, "after"),
        ]
        chromaticity_diagram(figure.add_subplot(bands[2 * place + 1, 2]), [row.target, row.source], clouds)
    return to_codes(imread(io.BytesIO(figure_png(figure, _DPI)))[..., :3], np.dtype(np.uint8))


def _panel(axes: Axes, caption: str, light: Floats) -> None:
    axes.imshow(dithered(Srgb().encode(np.clip(light, 0, 1))), interpolation="lanczos")
    axes.set_axis_off()
    plate = {"facecolor": "black", "alpha": 0.7, "linewidth": 0, "boxstyle": "round,pad=0.35"}
    axes.text(0.02, 0.955, caption, transform=axes.transAxes, va="top", color=INK, fontsize=14, bbox=plate)
