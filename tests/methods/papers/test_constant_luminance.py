import numpy as np
import pytest
from scipy.optimize import brentq

from regamut import map_image
from regamut.colour.catalogue import colour_science
from regamut.colour.gamuts import D65, GAMUTS
from regamut.methods.papers.constant_luminance import roll_off

SOURCE, TARGET = GAMUTS["rec2020"].to_xyz, GAMUTS["rec709"].to_xyz


def mapped_xyz(light, method):
    return map_image(light[None], "rec2020:linear", "rec709:linear", method=method)[0] @ TARGET.T


def test_roll_off_has_the_known_values():
    r = np.array([0.5, 0.8, 1.0, 1.2, 1.4, 1.6, 3])
    expected = [0.5, 0.8, 0.919615, 0.970820, 0.993725, 1, 1]
    np.testing.assert_allclose(roll_off(r, np.array(0.6), 0.2), expected, atol=1e-6)


@pytest.mark.parametrize(("alpha", "beta"), [(0, 0.2), (-0.3, 0.2), (0.6, 0), (0, 0)])
def test_roll_off_without_room_is_a_clip(alpha, beta):
    r = np.linspace(0, 1.6, 17)
    np.testing.assert_allclose(roll_off(r, np.array(alpha), beta), np.minimum(r, 1), atol=1e-12)


@pytest.mark.parametrize("light", np.random.default_rng(0).uniform(0.01, 0.99, (16, 3)).tolist())
def test_bbc_is_the_roll_off_along_the_ray_in_uv(light):
    colour, xyz = colour_science(), SOURCE @ light
    white = colour.xy_to_Luv_uv(D65)
    ray = colour.xy_to_Luv_uv(colour.XYZ_to_xy(xyz)) - white

    def at(distance):
        return xyz[1] * colour.xy_to_XYZ(colour.Luv_uv_to_xy(white + distance * ray))

    def edge(to_xyz):
        def margin(distance):
            return 0.5 - np.abs(np.linalg.solve(to_xyz, at(distance)) - 0.5).max()

        return brentq(margin, 0, next(d for d in 1.2 ** np.arange(40) if margin(d) < 0))

    target = edge(TARGET)
    expected = at(target * roll_off(np.array(1 / target), np.array(edge(SOURCE) / target - 1), 0.2))
    np.testing.assert_allclose(mapped_xyz(np.array([light]), "bbc")[0], expected, atol=1e-9)


def test_xy_clip_moves_outside_colours_towards_white_as_far_as_the_edge():
    light = np.random.default_rng(1).uniform(0, 1, (500, 3))
    before, after = light @ SOURCE.T, mapped_xyz(light, "xy-clip")
    rgb_before, rgb_after = (np.linalg.solve(TARGET, xyz.T) for xyz in (before, after))
    old, new = ((colour_science().XYZ_to_xy(xyz) - D65) @ [1, 1j] for xyz in (before, after))
    outside, fits = rgb_before.min(axis=0) < 0, rgb_after.max(axis=0) < 1 - 1e-9
    assert outside.sum() > 100 and (~fits).sum() > 20
    np.testing.assert_allclose(np.angle(new / old), 0, atol=1e-9)
    np.testing.assert_allclose(new[~outside], old[~outside], atol=1e-9)
    np.testing.assert_allclose(rgb_after.min(axis=0)[outside], 0, atol=1e-9)
    np.testing.assert_allclose(after[fits, 1], before[fits, 1], atol=1e-9)
