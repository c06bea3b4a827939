import numpy as np
import pytest

from regamut import Mapper, map_image
from regamut.colour.gamuts import GAMUTS, rgb_matrix
from regamut.methods import hsv
from regamut.methods.papers.zamir2016 import match_histogram

GAMMA = 0.34185  # BT.709 to P3


def picture(height, width):
    ramp = np.linspace(0.3, 0.9, width)[:, None] * np.array([0, 0.5, 0.8])
    return (1 - ramp) * np.random.default_rng(0).uniform(0.6, 0.8, (height, width, 3))


def before_and_after(codes, **controls):
    before = hsv.encode(hsv.decode(codes) @ rgb_matrix(GAMUTS["rec709"], GAMUTS["p3-d65"]).T)
    return before, map_image(codes, "rec709", "p3-d65:gamma2.4", method="zamir2016", **controls)


def attachment(encoded):
    tau = 100 * (1 - 1 / (1 + 0.2 * np.exp(-3 * hsv.saturation(encoded) ** 2)))
    return 1 + tau * encoded.max(axis=-1) ** 2


@pytest.mark.parametrize("power", [1, 0.3])
def test_the_result_is_that_of_the_papers_sums_and_time_step(gaussian_weights, power):
    before, after = before_and_after(picture(6, 96), retinex_power=power)
    s0, weight, w = hsv.saturation(before).ravel(), attachment(before).ravel(), gaussian_weights(6, 96)
    s = s0
    for _ in range(60):
        level = (255 * s + 1) / 256
        contrast = (w * np.minimum(level[:, None] / level, 1) ** power).sum(axis=1)
        s = (s + 0.1 * (s0 * weight + GAMMA / 2 * contrast)) / (1 + 0.1 * weight)
    assert (s - s0).min() > 0.005
    expected = hsv.with_saturation(before, s0.reshape(6, 96), s.reshape(6, 96))
    np.testing.assert_allclose(after, expected, atol=1e-4)


def test_a_near_grey_field_at_most_doubles_its_saturation():
    before, after = before_and_after(np.full((8, 8, 3), (0.1, 0.1, 0.101)))
    np.testing.assert_allclose(hsv.saturation(after), 2 * hsv.saturation(before))


def test_histogram_matching_keeps_ranks_and_takes_the_models_values():
    matched = match_histogram(np.array([[5.0, 1], [9, 3]]), np.array([40.0, 10, 30, 20]))
    np.testing.assert_allclose(matched, [[30, 10], [40, 20]])
    np.testing.assert_allclose(match_histogram(np.array([1.0, 1, 2]), np.array([10.0, 20, 30])), [15, 15, 30])


def test_the_quick_way_gives_most_of_the_same_extension():
    codes = picture(60, 100)
    (before, full), (_, quick) = (before_and_after(codes, sampling=way) for way in ("full", "histogram"))
    assert 0 < np.abs(quick - full).mean() < 0.25 * np.abs(full - before).mean()


def test_lone_colours_are_mapped_as_flat_fields():
    mapper, colours = Mapper("rec709", "p3-d65", method="zamir2016"), picture(1, 6)[0]
    flat = [mapper.apply(np.full((4, 4, 3), colour))[0, 0] for colour in colours]
    np.testing.assert_allclose(mapper._transform.map_colours(colours), flat, atol=5e-4)
