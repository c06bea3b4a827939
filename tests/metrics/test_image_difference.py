import numpy as np
import pytest

from regamut.colour.curves import Srgb
from regamut.colour.gamuts import GAMUTS
from regamut.colour.perceptual import cielab
from regamut.errors import InputError
from regamut.metrics import image_difference
from regamut.metrics.image_difference import cid, icid, uniform_lab


def pair(height, width):
    y, x = np.indices((height, width))[..., None]
    first = 0.5 + 0.25 * np.sin(x / [5, 11, 17] + y / [13, 3, 7]) + 0.15 * np.sin(x * y / [90, 70, 50])
    second = np.roll(first, 1, axis=1) * [0.9, 0.7, 0.8] + 0.1
    return [Srgb().decode(codes) @ GAMUTS["srgb"].to_xyz.T for codes in (first, second)]


# From the authors' MATLAB code in Octave 7.3: with CIELAB in place of its LAB2000HL table, and with the
# table. iCID shrinks these pictures by 1, 2 and 3.
AUTHORS = pytest.mark.parametrize(
    ("metric", "size", "in_cielab", "with_table"),
    [
        (cid, (64, 96), 0.5351022, 0.4225634),
        (icid, (64, 96), 0.5655110, 0.4559917),
        (icid, (400, 420), 0.4809981, 0.4129802),
        (icid, (660, 680), 0.4510729, 0.4126253),
    ],
)


@AUTHORS
def test_all_but_the_colour_space_is_the_authors(monkeypatch, metric, size, in_cielab, with_table):
    monkeypatch.setattr(image_difference, "uniform_lab", cielab)
    assert metric(*pair(*size)) == pytest.approx(in_cielab, abs=1e-4)


@AUTHORS
def test_the_substitute_space_stays_near_the_table(metric, size, in_cielab, with_table):
    assert metric(*pair(*size)) == pytest.approx(with_table, rel=0.1)


def test_lightness_is_that_of_the_table():
    luminance = ((np.array([25, 50, 100]) + 16) / 116) ** 3
    greys = luminance[:, None] * GAMUTS["srgb"].to_xyz.sum(axis=1)
    expected = [[16.121423, 0, 0], [37.576593, 0, 0], [75.153186, 0, 0]]
    np.testing.assert_allclose(uniform_lab(greys), expected, atol=1e-5)


@pytest.mark.parametrize("metric", [cid, icid])
def test_a_picture_smaller_than_the_window_is_refused(metric):
    with pytest.raises(InputError, match="over 10 pixels"):
        metric(*pair(10, 40))
