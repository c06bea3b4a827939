"""How far colours lie outside a gamut, and a false-colour picture of that.

Everything here takes linear RGB in the primaries of the gamut under test, with 1 at reference white.
"""

import math

import numpy as np
from numpy.typing import NDArray

from regamut.colour.curves import Srgb
from regamut.pixels import Floats

# Rounding to ten bits alone carries a colour on the boundary a few tenths of a percent beyond it.
TOLERANCE = 0.01
# Below this light a pixel's chromaticity is mostly noise.
NEAR_BLACK = 0.01

# Each band's lower limit and its sRGB colour. The colours grow lighter, so their order reads without hue.
EXCESS_BANDS = (
    (TOLERANCE, "#7a1fd6"),
    (0.03, "#d61fa8"),
    (0.10, "#ff5a3c"),
    (0.20, "#ffa600"),
    (0.40, "#fff23c"),
)
OVER_PEAK_COLOUR = "#2ec8ff"
_BACKGROUND_WHITE = 0.25  # the grey picture is dimmed, so that the bands stand out


def gamut_excess(rgb: Floats) -> Floats:
    """How far each pixel's smallest channel is below zero, as a share of its largest.

    It is 0 inside the gamut and near black. A pixel counts as outside above `TOLERANCE`.
    """
    with np.errstate(invalid="ignore", over="ignore"):
        return np.nan_to_num(excess_of_range(*channel_range(rgb)), nan=0.0, posinf=0.0)


def excess_of_range(smallest: Floats, largest: Floats) -> Floats:
    """`gamut_excess` of finite pixels, from their `channel_range`."""
    return np.asarray(np.maximum(-smallest, 0) * (largest > NEAR_BLACK) / np.maximum(largest, NEAR_BLACK))


def channel_range(rgb: Floats) -> tuple[Floats, Floats]:
    # Several times faster than reducing over so short an axis.
    red, green, blue = rgb[..., 0], rgb[..., 1], rgb[..., 2]
    return np.minimum(np.minimum(red, green), blue), np.maximum(np.maximum(red, green), blue)


def over_peak(largest_channel: Floats, peak: float | Floats) -> NDArray[np.bool_]:
    return largest_channel > peak * (1 + TOLERANCE)


def false_colour(rgb: Floats, peak: float | Floats = math.inf) -> Floats:
    """The picture in dim grey, with outside pixels in their band's colour. Linear light, 0 to 1.

    Pixels whose chromaticity is inside, but which need more light than `peak`, get `OVER_PEAK_COLOUR`.
    """
    rgb = np.nan_to_num(rgb, nan=0.0)
    limits, colours = [limit for limit, _ in EXCESS_BANDS], [colour for _, colour in EXCESS_BANDS]
    codes = np.array([list(bytes.fromhex(colour[1:])) for colour in (OVER_PEAK_COLOUR, *colours)])
    palette = Srgb().decode(codes / 255).astype(np.float32)
    band = np.searchsorted(limits, gamut_excess(rgb))
    marked = (band > 0) | over_peak(channel_range(rgb)[1], peak)
    grey = np.clip(rgb, 0, 1) @ np.full((3, 1), _BACKGROUND_WHITE / 3, np.float32)
    return np.where(marked[..., None], palette[band], grey)
