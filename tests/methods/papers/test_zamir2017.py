import numpy as np
import pytest

from regamut import map_image
from regamut.colour.gamuts import GAMUTS, rgb_matrix
from regamut.methods import hsv

TO_SOURCE = rgb_matrix(GAMUTS["toy"], GAMUTS["rec709"])


@pytest.fixture
def encoded():
    """BT.709 codes that get more saturated from left to right, and stay well below the top of the cube."""
    saturation = np.linspace(0.1, 0.75, 24) + np.random.default_rng(0).uniform(0, 0.1, (16, 24))
    return 0.6 * (1 - saturation[..., None] * np.array([0, 0.7, 1]))


@pytest.fixture
def kernel(gaussian_weights):
    """Equations 1 and 2, solved as a linear system."""

    def filtered(s, gamma):
        alpha = abs(gamma) / 20
        system = (1 + alpha - gamma) * np.eye(s.size) + gamma * gaussian_weights(*s.shape)
        return np.linalg.solve(system, s.ravel() + alpha * s.mean()).reshape(s.shape)

    return filtered


def reduced(encoded, **controls):
    mapped = map_image(encoded, "rec709", "toy:linear", method="zamir2017", device="reference", **controls)
    return hsv.encode(mapped @ TO_SOURCE.T)


@pytest.mark.parametrize(("natural_tones", "gamma"), [("protect", 0.25), ("extend", 0.1)])
def test_extension_follows_equations_1_to_4(encoded, kernel, natural_tones, gamma):
    light = np.maximum(hsv.decode(encoded) @ np.linalg.inv(TO_SOURCE).T, 0)
    before = hsv.encode(light @ TO_SOURCE.T)
    controls = {} if natural_tones == "protect" else {"natural_tones": "extend", "extension_gamma": gamma}
    after = map_image(light, "toy:linear", "rec709", method="zamir2017", device="reference", **controls)
    s = hsv.saturation(before)
    tau = 1 - 1 / (1 + 0.55 * np.exp(-1.74 * s)) ** 2 if natural_tones == "protect" else 0
    expected = hsv.with_saturation(before, s, tau * s + (1 - tau) * np.maximum(s, kernel(s, gamma)))
    np.testing.assert_allclose(after, expected, atol=1e-6)


def test_iterative_reduction_freezes_each_pixel_as_it_comes_inside(encoded, kernel):
    s = hsv.saturation(encoded)
    s_max, expected = hsv.largest_saturation(encoded, np.linalg.inv(TO_SOURCE)), s.copy()
    assert 0.1 < (s > s_max).mean() < 0.9
    for step in range(1, 60):
        if (outside := expected > s_max).any():
            expected[outside] = kernel(s, -0.05 * step)[outside]
    np.testing.assert_allclose(reduced(encoded), hsv.with_saturation(encoded, s, expected), atol=1e-6)


def test_one_shot_reduction_also_desaturates_pixels_that_were_inside(encoded, kernel):
    s, s_max = hsv.saturation(encoded), hsv.largest_saturation(encoded, np.linalg.inv(TO_SOURCE))
    expected = np.minimum(np.minimum(s, kernel(s, -1)), s_max)
    after = reduced(encoded, reduction="one-shot")
    np.testing.assert_allclose(after, hsv.with_saturation(encoded, s, expected), atol=1e-6)
    assert (s - hsv.saturation(after))[s < s_max].max() > 0.02


@pytest.mark.parametrize(
    ("source", "target", "controls"),
    [
        ("rec709", "rec2020", {}),
        ("rec709", "rec2020", {"natural_tones": "extend", "extension_gamma": 0.5}),
        ("rec709", "toy", {}),
        ("rec709", "toy", {"reduction": "one-shot"}),
    ],
)
def test_the_default_device_agrees_with_the_reference(encoded, source, target, controls):
    frame = encoded.repeat(4, axis=0).repeat(4, axis=1).astype(np.float32)
    default, reference = (
        map_image(frame, source, f"{target}:linear", method="zamir2017", device=device, **controls)
        for device in (None, "reference")
    )
    # A rounding error can change the step of γ at which a reduction stops.
    assert np.quantile(np.abs(default - reference), 0.97) < 1e-3
