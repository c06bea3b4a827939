import numpy as np
import pytest

from regamut import map_image
from regamut.colour.gamuts import GAMUTS, rgb_matrix, xyz_d65_matrix
from regamut.colour.perceptual import cielab
from regamut.methods.papers.lab_gamut import LabGamut

every_pair = pytest.mark.parametrize(
    ("source", "target"), [("rec2020", "rec709"), ("rec709", "toy"), ("acescg", "p3-dci")]
)


def before_and_after(source, target, method):
    """As lightness, chroma and hue: the corners, colours near yellow, and others from dark to bright."""
    rng = np.random.default_rng(0)
    corners = np.indices((2, 2, 2)).reshape(3, -1).T[1:-1]
    yellows = rng.uniform((0.85, 0.85, 0), (1, 1, 0.3), (14, 3))
    light = np.concatenate([corners, yellows, rng.uniform(0, 1, (40, 3)) ** 4])
    mapped = map_image(light[None], f"{source}:linear", f"{target}:linear", method=method)[0]
    labs = [LabGamut(GAMUTS[name]).lab(rgb.T) for name, rgb in ((source, light), (target, mapped))]
    return [(lightness, np.hypot(a, b), np.arctan2(b, a)) for lightness, a, b in labs]


def inside(target, lightness, chroma, hue):
    lab = np.array(np.broadcast_arrays(lightness, chroma * np.cos(hue), chroma * np.sin(hue)))
    return np.abs(LabGamut(GAMUTS[target]).rgb(lab) - 0.5).max(axis=0) <= 0.5 + 1e-9


@pytest.mark.parametrize("name", ["rec709", "p3-dci", "aces2065-1"])
def test_the_conversion_is_cielab(name):
    gamut, rgb = LabGamut(GAMUTS[name]), np.random.default_rng(0).uniform(-0.3, 1.1, (3, 300)) ** 3
    np.testing.assert_allclose(gamut.lab(rgb).T, cielab(rgb.T @ xyz_d65_matrix(GAMUTS[name]).T), atol=1e-9)
    np.testing.assert_allclose(gamut.rgb(gamut.lab(rgb)), rgb, atol=1e-12)


@every_pair
def test_lclip_keeps_the_most_chroma_that_a_full_scan_finds(source, target):
    (lightness, chroma, hue), after = before_and_after(source, target, "lclip")
    scan = np.linspace(0, 1, 4001)[:, None] * chroma
    most = np.where(inside(target, lightness, scan, hue), scan, 0).max(axis=0)
    np.testing.assert_allclose(after[0], lightness, atol=1e-3)
    np.testing.assert_allclose(after[1], most, atol=0.06)
    np.testing.assert_allclose(after[2], hue, atol=1e-4)


@every_pair
def test_hpminde_is_as_near_as_any_colour_of_the_hue_plane(source, target):
    before, after = before_and_after(source, target, "hpminde")
    np.testing.assert_allclose(after[2], before[2], atol=1e-3)
    grid = np.mgrid[0:100.1:0.5, 0:150:0.5]
    for lightness, chroma, hue, new_lightness, new_chroma, _ in zip(*before, *after, strict=True):
        nearest = np.hypot(grid[0] - lightness, grid[1] - chroma)[inside(target, *grid, hue)].min()
        assert np.hypot(new_lightness - lightness, new_chroma - chroma) < nearest + 0.01


@pytest.mark.parametrize("method", ["lclip", "hpminde"])
def test_colours_inside_the_target_are_left_alone(method):
    rgb = np.random.default_rng(0).uniform(0, 1, (8, 8, 3))
    light = rgb @ rgb_matrix(GAMUTS["rec709"], GAMUTS["rec2020"]).T
    np.testing.assert_allclose(map_image(light, "rec2020:linear", "rec709:linear", method=method), rgb)


@pytest.mark.parametrize("method", ["lclip", "hpminde"])
def test_the_search_leaves_no_steps_in_a_gradient(method):
    ramp = np.linspace((0.3, 0.05, 0.05), (0.9, 0.1, 0.2), 1024)[None]
    mapped = map_image(ramp, "rec2020", "rec709:linear", method=method)[0]
    lab = LabGamut(GAMUTS["rec709"]).lab(mapped.T)
    assert np.quantile(np.abs(np.diff(lab, 2)), 0.99) < 0.01
