import math
from dataclasses import astuple

import numpy as np
import pytest

from regamut.colour.gamuts import GAMUTS
from regamut.metrics.tone_mapping import bright_pixels, tone_figures

P3 = GAMUTS["p3-d65"].to_xyz


def glow():
    """Orange light that rises by three stops from left to right."""
    return np.tile(np.geomspace(40, 320, 48)[:, None] * [1, 0.4, 0.05], (12, 1, 1)) @ P3.T


def test_bright_pixels_are_saturated_and_above_white():
    colours = np.array([[1.1, 0.5, 0.3], [1.1, 0.5, 0.4], [0.9, 0, 0], [5, 5, 5]])
    assert bright_pixels(colours @ P3.T).tolist() == [True, False, False, False]


def test_shading_is_the_power_that_luminance_was_raised_to():
    master = glow()
    figures = tone_figures(master, master / master[..., 1:2] ** 0.6)
    assert astuple(figures)[:4] == pytest.approx((0.4, 0, 0, 1), abs=2e-3)
    assert figures.level == pytest.approx(0.4 * np.log2(master[..., 1]).mean(), abs=5e-3)


def test_flat_is_the_share_of_steps_that_a_clip_took():
    master = glow()
    result = master.copy()
    result[:, 30:] = master[:, 30:31]
    assert tone_figures(master, result).flat == pytest.approx(15 / 45)


def test_a_picture_with_no_bright_colour_has_no_figures():
    assert all(map(math.isnan, astuple(tone_figures(glow() / 1000, glow()))))
