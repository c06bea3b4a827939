"""The paper's two synthetic pictures, reduced to display gamuts in place of its printer's."""

from functools import cache

import numpy as np
import pytest

from regamut import map_image
from regamut.colour.gamuts import GAMUTS
from regamut.methods.papers.farup2007 import octaves, reduce_lab
from regamut.methods.papers.lab_gamut import LabGamut

TOY = LabGamut(GAMUTS["toy"])
LIGHTNESS_VARIANTS = ("centre", "sequential", "compressed")


def cloud():
    """Figure 1, with the pixels a, b and c first."""
    lab = np.array([66.5, 70, 20])[:, None, None] + np.zeros((3, 8, 8))
    lab[1:] += np.random.default_rng(0).normal(0, 5, (2, 8, 8))
    lab[1:, 0, :3] = [[5, 10, -25], [45, 3, -15]]
    return lab


def reduced_cloud(scheme, lightness="centre", gamut=TOY):
    """As in the paper's figures, there is one scale, at which every pixel sees the mean."""

    def mean(planes):
        return np.broadcast_to(planes.mean(axis=(-2, -1), keepdims=True), planes.shape)

    return reduce_lab(cloud(), gamut, [mean], scheme, lightness)


def patches():
    """Table I at half size: strong squares with pale centres, on white, grey and black."""
    lab = np.zeros((3, 256, 256))
    lab[0] = 50
    lab[0, :32], lab[0, -32:] = 100, 0
    squares = {(64, 64): (40, 0.2), (64, 128): (60, 0.8), (128, 64): (10, 1.5), (128, 128): (90, 0.5)}
    for (top, left), (lightness, turn) in squares.items():
        square, hue = (
            lab[:, top : top + 64, left : left + 64].T,
            np.array([np.cos(turn * np.pi), np.sin(turn * np.pi)]),
        )
        square[:] = lightness, *100 * hue
        square[24:40, 24:40] = 50, *10 * hue
    return lab


@cache
def reduced_patches(scheme):
    return reduce_lab(patches(), TOY, octaves(256, 256), scheme, "centre")


def hue_shift(before, after):
    return np.degrees(np.abs(np.angle((after[1] + 1j * after[2]) * (before[1] - 1j * before[2]))))


def halo(scheme):
    """ΔE at the pixels that were inside the gamut, and so needed no change."""
    fits = np.abs(TOY.rgb(patches()) - 0.5).max(axis=0) < 0.5 + 1e-9
    return np.linalg.norm(reduced_patches(scheme) - patches(), axis=0)[fits]


def test_the_simple_scheme_shifts_reverses_and_expands_the_outliers():
    before, after = cloud(), reduced_cloud("simple")
    a, b, _ = hue_shift(before, after)[0, :3]
    assert a > 10 and b > 90
    # The toy gamut has no room beyond c, and the last clip would hide its expansion.
    after = reduced_cloud("simple", gamut=LabGamut(GAMUTS["rec709"]))
    assert np.hypot(*after[1:, 0, 2]) > np.hypot(*before[1:, 0, 2])


@pytest.mark.parametrize("lightness", LIGHTNESS_VARIANTS)
@pytest.mark.parametrize("scheme", ["proposed", "unweighted"])
def test_the_framework_keeps_every_hue_and_ends_in_gamut(scheme, lightness):
    before, after = cloud(), reduced_cloud(scheme, lightness)
    assert hue_shift(before, after).max() < 1e-9
    assert (np.hypot(*after[1:]) < np.hypot(*before[1:])).all()
    assert np.abs(TOY.rgb(after) - 0.5).max() < 0.5 + 1e-6


def test_on_the_patches_only_the_simple_scheme_shifts_hue_and_tints_greys():
    before, simple, proposed = patches(), reduced_patches("simple"), reduced_patches("proposed")
    coloured = np.hypot(*before[1:]) > 0
    assert hue_shift(before, simple)[coloured].max() > 90
    assert np.hypot(*simple[1:])[~coloured].max() > 5
    assert hue_shift(before, proposed)[coloured].max() < 1e-9
    assert np.hypot(*proposed[1:])[~coloured].max() < 1e-9


def test_each_refinement_weakens_the_halos():
    simple, unweighted, proposed = map(halo, ("simple", "unweighted", "proposed"))
    assert simple.max() > 10
    assert simple.max() > unweighted.max() > proposed.max()
    assert simple.mean() > unweighted.mean() > proposed.mean()


def test_the_scales_are_octaves_down_to_one_pixel():
    line = np.zeros((1, 512))
    line[0, 256] = 1
    spreads = [np.sqrt(blur(line)[0] @ (np.arange(512) - 256) ** 2) for blur in octaves(512, 1)]
    np.testing.assert_allclose(spreads, [32, 16, 8, 4, 2, 1], rtol=0.01)


def test_texture_that_a_clip_flattens_survives():
    stripes = np.array([50, 0, 0.0])[:, None, None] + np.zeros((3, 64, 64))
    stripes[1] = 100 + 5 * (np.arange(64) % 2)
    clipped, mapped = (
        reduce_lab(stripes, TOY, blurs, "proposed", "centre") for blurs in ([], octaves(64, 64))
    )
    assert np.ptp(clipped[1]) < 1e-3 and np.ptp(mapped[1]) > 1


@pytest.mark.parametrize("lightness", ["sequential", "compressed"])
def test_the_lightness_variants_keep_lightness_when_black_is_black(lightness):
    np.testing.assert_allclose(reduced_cloud("proposed", lightness)[0], 66.5)


def test_with_a_raised_black_the_lightness_variants_differ():
    display, colour = LabGamut(GAMUTS["toy"], black=20), np.array([40, 90, 0.0])[:, None, None]
    centre, sequential, compressed = (
        reduce_lab(colour, display, [], "proposed", variant).ravel() for variant in LIGHTNESS_VARIANTS
    )
    assert centre[0] == pytest.approx(60 - 20 * centre[1] / 90)
    assert sequential[0] == pytest.approx(40)
    assert compressed[0] == pytest.approx(52 - 12 * compressed[1] / 90)


def test_sequential_mapping_keeps_detail_below_the_displays_black():
    shadows = np.full((64, 64, 3), 0.1)
    shadows[:, ::2] = 0.12
    mapped = map_image(shadows, "rec709", "toy", method="farup2007", lightness="sequential", display_black=20)
    assert mapped[:, 1::2].max() < 0.02 and mapped[:, ::2].min() > 0.05
