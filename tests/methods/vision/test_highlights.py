import numpy as np
import pytest

from regamut import Mapper, map_image
from scenes import clouds, flat, light


def greys(top):
    return np.tile(np.linspace(0, top, 512, dtype=np.float32)[:, None], (8, 1, 3))


@pytest.mark.parametrize(("source", "target"), [("rec2020", "p3-d65"), ("p3-d65", "rec2020")])
@pytest.mark.parametrize(("curve", "top"), [("pq", 1), ("hlg", 1), ("linear", 50)])
def test_range_is_kept_when_the_target_has_it(source, target, curve, top):
    mapper = Mapper(f"{source}:{curve}", f"{target}:{curve}")
    np.testing.assert_allclose(mapper.apply(greys(top)), greys(top), rtol=2e-5, atol=2e-5)
    assert not any("tone-mapped" in line for line in mapper.describe())


def test_bright_linear_colours_are_mapped_as_dimmer_ones_are():
    frame = light(clouds(96, 64), "rec2020") + 0.1
    dim, bright = (map_image(frame * gain, "rec2020:linear", "rec709:linear") / gain for gain in (10, 100))
    np.testing.assert_allclose(dim, bright, atol=1e-3)


@pytest.mark.parametrize(("source", "top"), [("rec2020:pq", 1), ("rec2020:hlg", 1), ("rec2020:linear", 30)])
@pytest.mark.parametrize("target", ["rec709", "rec2020"])
def test_an_sdr_target_is_tone_mapped_and_says_so(source, top, target):
    mapper = Mapper(source, f"{target}:gamma1")
    before, after = light(greys(top), source)[0, :, 0], mapper.apply(greys(top))[0, :, 0]
    np.testing.assert_allclose(after[before < 0.5], before[before < 0.5], atol=1e-4)
    assert (np.diff(after[1:]) > 0).all() and 0.97 < after[-1] <= 1
    assert any("Naka-Rushton" in line and "203" in line for line in mapper.describe())


def test_linear_light_within_range_is_not_tone_mapped():
    np.testing.assert_allclose(map_image(greys(1), "rec2020:linear", "rec709:gamma1"), greys(1), atol=1e-5)


def test_a_target_peak_bounds_the_result():
    mapped = map_image(clouds(96, 64), "rec2020:pq", "p3-d65:pq", target_peak=1000)
    assert 900 < light(mapped, "p3-d65:pq").max() * 203 <= 1000.1


@pytest.mark.parametrize(("options", "signal"), [({}, 0.5807), ({"reference_white": 100}, 0.5081)])
def test_sdr_white_goes_to_reference_white(options, signal):
    np.testing.assert_allclose(
        map_image(flat([1, 1, 1]), "rec709", "rec2020:pq", **options), signal, atol=1e-4
    )
