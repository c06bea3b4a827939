"""Matplotlib plots, on a neutral dark ground. Nothing here touches pyplot or its global state."""

import io
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from regamut.arrays import Floats
from regamut.colour.catalogue import colour_science
from regamut.colour.curves import Srgb
from regamut.colour.gamuts import GAMUTS, Gamut, xyz_d65_matrix

GROUND, RULE, FAINT, INK = "#1b1b1b", "#3a3a3a", "#a0a0a0", "#ececec"

_U_RANGE, _V_RANGE = (-0.02, 0.66), (-0.02, 0.62)
_MOST_POINTS = 20_000
_DARKEST = 0.004  # X + Y + Z below which chromaticity is noise


@dataclass(frozen=True)
class Cloud:
    """XYZ colours (D65, white at Y = 1) in an array of any shape. With no `colour`, each has its own."""

    xyz: Floats
    label: str = ""
    colour: str | None = None


def new_figure(width: float, height: float) -> Figure:
    """Sizes are in inches."""
    return Figure((width, height), facecolor=GROUND, layout="constrained")


def figure_bytes(figure: Figure, kind: str = "png", dpi: float = 160) -> bytes:
    stream = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a user's name in a script the font lacks
        figure.savefig(stream, format=kind, dpi=dpi)
    return stream.getvalue()


def chromaticity_diagram(axes: Axes, gamuts: Sequence[Gamut], clouds: Sequence[Cloud] = ()) -> None:
    """CIE 1976 u'v' with the spectral locus, each gamut's triangle (adapted to D65) and the clouds."""
    _style(axes)
    axes.set(xlim=_U_RANGE, ylim=_V_RANGE, aspect="equal", xlabel="u′", ylabel="v′")
    outline = axes.add_patch(Polygon(_spectral_locus(), fill=False, edgecolor="#5c5c5c", linewidth=0.8))
    u, v = np.meshgrid(np.linspace(*_U_RANGE, 96), np.linspace(*_V_RANGE, 96))
    wash = axes.imshow(
        _tint(np.stack([9 * u, 4 * v, 12 - 3 * u - 20 * v], axis=-1)),
        extent=(*_U_RANGE, *_V_RANGE),
        origin="lower",
        interpolation="bilinear",
        alpha=0.09,
    )
    wash.set_clip_path(outline)
    for cloud in clouds:
        xyz = thin_out(cloud.xyz)
        colours = cloud.colour or _tint(xyz)
        u, v = uv(xyz).T
        axes.scatter(u, v, s=1.6, c=colours, alpha=0.55, linewidths=0, rasterized=True)
        if cloud.label:
            axes.plot([], [], ".", color=cloud.colour or INK, label=cloud.label)
    for gamut, dashes in zip(gamuts, cycle(("-", "--", ":", "-."))):
        corners = uv(xyz_d65_matrix(gamut).T)[[0, 1, 2, 0]]
        name = "custom" if "," in gamut.name else gamut.name
        axes.plot(*corners.T, dashes, color=INK, linewidth=0.8, alpha=0.8, label=name)
    if axes.get_legend_handles_labels()[0]:
        for text in axes.legend(loc="lower right", frameon=False, labelcolor=FAINT, fontsize=9).get_texts():
            text.set_parse_math(False)


def interval_plot(axes: Axes, names: Sequence[str], values: Floats, margins: Floats, label: str) -> None:
    """One row for each name, from the top, with its value and interval."""
    _style(axes)
    rows = np.arange(len(names))
    axes.axvline(0, color=RULE, linewidth=1)
    axes.errorbar(values, rows, xerr=margins, fmt="o", color=INK, ecolor=FAINT, capsize=4)
    short = [name if len(name) <= 28 else f"{name[:13]}…{name[-14:]}" for name in names]
    axes.set_yticks(rows, short, parse_math=False, color=INK, fontsize=11)
    axes.set(ylim=(len(names) - 0.5, -0.5), xlabel=label)


def uv(xyz: Floats) -> Floats:
    return np.asarray(xyz[..., :2] * (4, 9) / (xyz @ (1, 15, 3))[..., None])


def thin_out(xyz: Floats, most: int = _MOST_POINTS) -> Floats:
    """At most `most` colours as N×3, the same ones each time, without those too dark to have a hue."""
    colours = xyz.reshape(-1, 3)
    if len(colours) > most:
        colours = colours[np.random.default_rng(0).choice(len(colours), most, replace=False)]
    colours = colours[np.isfinite(colours).all(axis=1)]
    return np.asarray(colours[(colours.sum(axis=1) > _DARKEST) & (colours @ (1, 15, 3) > 0)])


def _tint(xyz: Floats) -> Floats:
    """The nearest bright sRGB colour, paled a little so that blue shows on the dark ground."""
    rgb = np.maximum(xyz @ np.linalg.inv(GAMUTS["srgb"].to_xyz).T, 0)
    brightest = np.maximum(rgb.max(axis=-1, keepdims=True), 1e-9)
    return np.clip(Srgb().encode(0.04 + 0.96 * rgb / brightest), 0, 1)


@cache
def _spectral_locus() -> Floats:
    observer = colour_science().MSDS_CMFS["CIE 1931 2 Degree Standard Observer"]
    return uv(observer.values[(observer.wavelengths >= 400) & (observer.wavelengths <= 700)])


def _style(axes: Axes) -> None:
    axes.set_facecolor(GROUND)
    axes.tick_params(colors=FAINT, labelsize=9, length=0)
    axes.spines[:].set_visible(False)
    axes.grid(color="#272727", linewidth=0.6)
    axes.set_axisbelow(True)
    for axis in (axes.xaxis, axes.yaxis):
        axis.label.set_color(FAINT)
