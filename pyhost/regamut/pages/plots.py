"""Matplotlib plots, on a neutral dark ground. Nothing here touches pyplot or its global state."""

import io
import warnings
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import cycle

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import to_rgb
from matplotlib.figure import Figure
from matplotlib.patches import Polygon

from regamut.colour.catalogue import colour_science
from regamut.colour.curves import Srgb
from regamut.colour.gamuts import GAMUTS, Gamut, xyz_d65_matrix
from regamut.labels import GAMUT_LABELS
from regamut.pixels import Floats

GROUND, RULE, FAINT, INK = "#1b1b1b", "#3a3a3a", "#a0a0a0", "#ececec"

_U_RANGE, _V_RANGE = (-0.02, 0.66), (-0.02, 0.62)
_CELLS = 320  # along each axis
_MOST_POINTS = 60_000
_DARKEST = 0.004  # X + Y + Z below which chromaticity is noise


@dataclass(frozen=True)
class Cloud:
    """XYZ colours (D65, white at Y = 1) in an array of any shape. With no `colour`, each has its own."""

    xyz: Floats
    label: str = ""
    colour: str | None = None


def gamut_label(gamut: Gamut) -> str:
    """As a client would know it."""
    return "custom primaries" if "," in gamut.name else GAMUT_LABELS.get(gamut.name, gamut.name)


def new_figure(width: float, height: float) -> Figure:
    """Sizes are in inches."""
    return Figure((width, height), facecolor=GROUND, layout="constrained")


def figure_png(figure: Figure, dpi: float = 160) -> bytes:
    stream = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph .* missing")  # a user's name in a script the font lacks
        figure.savefig(stream, format="png", dpi=dpi)
    return stream.getvalue()


def chromaticity_diagram(axes: Axes, gamuts: Sequence[Gamut], clouds: Sequence[Cloud] = ()) -> None:
    """CIE 1976 u'v' with the spectral locus, each gamut's triangle (adapted to D65) and the clouds."""
    _style(axes)
    axes.set(xlim=_U_RANGE, ylim=_V_RANGE, aspect="equal", xlabel="u′", ylabel="v′")
    outline = axes.add_patch(Polygon(_spectral_locus(), fill=False, edgecolor="#5c5c5c", linewidth=0.8))
    tints = _cell_tints()
    extent = (*_U_RANGE, *_V_RANGE)
    axes.imshow(tints[::4, ::4], extent=extent, origin="lower", alpha=0.09).set_clip_path(outline)
    for cloud in clouds:
        colours = np.broadcast_to(to_rgb(cloud.colour), tints.shape) if cloud.colour else tints
        axes.imshow(np.dstack([colours, _opacity(cloud.xyz)]), extent=extent, origin="lower")
        if cloud.label:
            axes.plot([], [], ".", color=cloud.colour or INK, label=cloud.label)
    for gamut, dashes in zip(gamuts, cycle(("-", "--", ":", "-."))):
        corners = uv(xyz_d65_matrix(gamut).T)[[0, 1, 2, 0]]
        axes.plot(*corners.T, dashes, color=INK, linewidth=0.6, alpha=0.7, label=gamut_label(gamut))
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


def thin_out(xyz: Floats) -> Floats:
    """A sample of the colours as N×3, the same ones each time, without those too dark to have a hue."""
    colours = xyz.reshape(-1, 3)
    if len(colours) > _MOST_POINTS:
        colours = colours[np.random.default_rng(0).choice(len(colours), _MOST_POINTS, replace=False)]
    colours = colours[np.isfinite(colours).all(axis=1)]
    return np.asarray(colours[(colours.sum(axis=1) > _DARKEST) & (colours @ (1, 15, 3) > 0)])


def _opacity(xyz: Floats) -> Floats:
    """A cloud is drawn as a picture of its density, many times faster than as points."""
    u, v = uv(thin_out(xyz)).T
    counts = np.histogram2d(v, u, _CELLS, (_V_RANGE, _U_RANGE))[0]
    return np.asarray(1 - np.exp(-0.45 * np.sqrt(counts)))


@cache
def _cell_tints() -> Floats:
    """The nearest bright sRGB colour of each cell, paled a little so that blue shows on the dark ground."""
    u, v = np.meshgrid(np.linspace(*_U_RANGE, _CELLS), np.linspace(*_V_RANGE, _CELLS))
    xyz = np.stack([9 * u, 4 * v, 12 - 3 * u - 20 * v], axis=-1)
    rgb = np.maximum(xyz @ np.linalg.inv(GAMUTS["srgb"].to_xyz).T, 0)
    return np.clip(Srgb().encode(0.04 + 0.96 * rgb / rgb.max(axis=-1, keepdims=True)), 0, 1)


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
