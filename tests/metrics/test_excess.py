import numpy as np
import pytest

from regamut.colour.curves import Srgb
from regamut.metrics.excess import EXCESS_BANDS, OVER_PEAK_COLOUR, false_colour, gamut_excess


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    ("rgb", "excess"),
    [
        ((1, 0, 0), 0),
        ((0, 0, 0), 0),
        ((5, 2, 1), 0),
        ((1, 1, -0.098), 0.098),
        ((-0.2, 0.4, -0.1), 0.5),
        ((-20, 40, -10), 0.5),
        ((0.005, -0.004, 0), 0),
        ((-1, -1, -1), 0),
        ((np.nan, -1, 1), 0),
        ((np.inf, -np.inf, 1), 0),
    ],
)
def test_known_values(rgb, excess):
    assert gamut_excess(np.array([[rgb]], float)) == pytest.approx(np.array([[excess]]))


def hex_colours(light):
    return ["#" + bytes((Srgb().encode(pixel) * 255).round().astype(np.uint8)).hex() for pixel in light]


def test_each_band_has_its_colour():
    rgb = np.array([(1, 0.5, -1.1 * limit) for limit, _ in EXCESS_BANDS])
    assert hex_colours(false_colour(rgb)) == [colour for _, colour in EXCESS_BANDS]


def test_inside_is_grey_unless_above_the_peak():
    rgb = np.array([(0.9, 0.1, -0.005), (2.0, 1.0, 1.0), (np.nan, 0, 0)])
    assert (np.ptp(false_colour(rgb), axis=-1) == 0).all()
    assert hex_colours(false_colour(rgb, peak=1))[1] == OVER_PEAK_COLOUR
