import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from internals import transform_of
from regamut import Mapper, map_image
from regamut.methods import hsv
from scenes import EXTEND, REDUCE, clouds, light, linear

pytestmark = pytest.mark.parametrize("device", [None, "reference"], ids=["opencl", "reference"])
frames = st.builds(clouds, st.integers(1, 70), st.integers(1, 40), seed=st.integers(0, 999)).map(
    lambda signal: light(0.02 + 0.98 * signal, "rec709")
)


def saturation(rgb):
    """In BT.2020's RGB, where the model works."""
    return hsv.saturation(hsv.encode(rgb))


def widened(rgb):
    return rgb @ transform_of(*EXTEND, device="reference").conversion.matrix.T


@settings(max_examples=15)
@given(frames)
def test_extension_never_lowers_saturation(device, frame):
    mapped = map_image(frame, *linear(EXTEND), method="zamir2020", device=device)
    assert (saturation(mapped) >= saturation(widened(frame)) - 1e-5).all()
    assert mapped.min() >= 0 and mapped.max() <= 1 + 1e-6


@settings(max_examples=15)
@given(frames)
def test_reduction_never_raises_saturation(device, frame):
    mapped = map_image(frame, *linear(REDUCE), method="zamir2020", device=device)
    assert (saturation(widened(mapped)) <= saturation(frame) + 1e-3).all()


@pytest.mark.parametrize("spaces", [EXTEND, REDUCE])
@pytest.mark.parametrize("flip", [np.fliplr, np.flipud])
def test_mirrored_input_gives_mirrored_output(device, spaces, flip):
    mapper, frame = Mapper(*linear(spaces), method="zamir2020", device=device), clouds(211, 37) ** 2
    np.testing.assert_allclose(mapper.apply(flip(frame)), flip(mapper.apply(frame)), atol=1e-4)


@pytest.mark.parametrize("spaces", [EXTEND, REDUCE])
def test_greys_beside_a_red_corner_are_unchanged(device, spaces):
    frame = np.tile(np.linspace(0, 1, 96, dtype=np.float32)[:, None], (64, 1, 3))
    frame[:16, :16] = 1, 0, 0
    mapped = map_image(frame, *spaces, method="zamir2020", device=device)
    np.testing.assert_allclose(mapped[16:], frame[16:], atol=2e-5)
