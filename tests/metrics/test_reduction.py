import math

import numpy as np
import pytest

from regamut.colour.catalogue import colour_science
from regamut.colour.gamuts import GAMUTS
from regamut.metrics.reduction import outside_gamut, reduction_figures

TARGET = GAMUTS["rec709"]


def textured(rgb):
    return np.random.default_rng(0).uniform(0.8, 1, (16, 16, 1)) * rgb @ TARGET.to_xyz.T


def test_outside_needs_a_clear_negative_and_some_light():
    colours = np.array([[0.5, 0.2, -0.006], [0.5, 0.2, -0.004], [0.009, 0, -0.009], [3, 2, 1]])
    assert outside_gamut(colours).tolist() == [True, False, False, False]


def test_hue_shift_is_the_turn_in_ipt():
    colour, original = colour_science(), textured([-0.05, 0.6, 0.45])  # its hue crosses ±180°
    cosine, sine = math.cos(math.radians(-25)), math.sin(math.radians(-25))
    turned = colour.XYZ_to_IPT(original) @ np.array([[1, 0, 0], [0, cosine, sine], [0, -sine, cosine]])
    assert reduction_figures(original, colour.IPT_to_XYZ(turned), TARGET).hue_shift == pytest.approx(25)


def test_texture_error_is_the_share_of_detail_that_is_lost():
    colour, original = colour_science(), textured([0.8, 0.1, -0.05])
    lab = colour.XYZ_to_Oklab(original)
    flatter = colour.Oklab_to_XYZ(0.7 * lab + 0.3 * lab.mean(axis=(0, 1)))
    figures = reduction_figures(original, flatter, TARGET)
    assert figures.texture_error == pytest.approx(0.3)
    assert math.isnan(figures.in_gamut_change)


def test_in_gamut_change_is_a_hundred_times_the_oklab_distance():
    colour, original = colour_science(), textured([0.5, 0.3, 0.2])
    moved = colour.Oklab_to_XYZ(colour.XYZ_to_Oklab(original) + np.array([0, 0.03, 0.04]))
    figures = reduction_figures(original, moved, TARGET)
    assert figures.in_gamut_change == pytest.approx(5)
    assert math.isnan(figures.hue_shift) and math.isnan(figures.texture_error)
