"""Reduction that holds hue."""

import numpy as np
import pytest

from internals import transform_of
from kernel_trials import assert_close
from regamut import Mapper, map_image
from regamut.colour.perceptual import ipt_hue
from scenes import REDUCE, clouds, hues, oklab, xyz

every_pair = pytest.mark.parametrize(
    "spaces", [REDUCE, ("p3-d65", "rec709"), ("rec2020", "p3-d65")], ids="-".join
)


@pytest.mark.parametrize(
    "spaces",
    [REDUCE, ("p3-d65", "rec709"), ("rec2020:pq", "rec709"), ("rec2020:pq", "p3-d65:pq"), ("p3-dci", "toy")],
    ids="-".join,
)
@pytest.mark.parametrize("hold_hue", [0.5, 1])
def test_the_kernels_give_the_references_result(spaces, hold_hue):
    frame = clouds(130, 50)
    frame[:2], frame[2:4] = np.linspace(0, 1, 130)[:, None], hues(np.linspace(0, 1, 130))
    found, expected = (
        map_image(frame, *spaces, hold_hue=hold_hue, device=device) for device in (None, "reference")
    )
    assert_close(found, expected, spaces[1])


def test_p3_keeps_its_hues_within_a_degree():
    edge = np.concatenate([value * hues(np.arange(72) / 72) for value in (0.3, 0.7, 1)])

    def shift(hold_hue):
        mapped = transform_of("p3-d65", "rec709", hold_hue=hold_hue).map_colours(edge)
        turn = ipt_hue(xyz(mapped, "rec709")) - ipt_hue(xyz(edge, "p3-d65"))
        return np.abs((turn + 180) % 360 - 180).mean()

    assert shift(1) < 1 < shift(0.5) < shift(0)


@every_pair
def test_ramps_have_no_band(spaces):
    steps = np.linspace(0, 1, 1024)
    ramps = [value * (1 - purity * (1 - hues(steps))) for value in (0.5, 1) for purity in (0.7, 1)]
    ramps += [1 - steps[:, None] * (1 - hues(hue / 24)) for hue in range(24)]
    mapper = Mapper(*spaces, hold_hue=1)
    for ramp in ramps:
        mapped = mapper.apply(np.tile(ramp.astype(np.float32), (32, 1, 1)))[16]
        before, after = (
            np.linalg.norm(np.diff(oklab(signal, space), axis=0), axis=-1).max()
            for signal, space in zip((ramp, mapped), spaces, strict=True)
        )
        assert after < 1.5 * before


@every_pair
def test_a_ramp_to_white_does_not_darken(spaces):
    ramps = 1 - np.linspace(1, 0, 256)[:, None, None] * (1 - hues(np.arange(72) / 72))
    mapped = transform_of(*spaces, hold_hue=1).map_colours(ramps.reshape(-1, 3))
    lightness = oklab(mapped, spaces[1])[:, 0].reshape(256, 72)
    assert (np.maximum.accumulate(lightness) - lightness).max() < 0.01  # half a just noticeable difference


def test_greys_and_colours_well_inside_the_target_are_only_converted():
    inside = 0.3 + 0.5 * clouds(200, 100)
    inside[:4] = np.linspace(0, 1, 200)[:, None]
    frame = map_image(inside, *REDUCE[::-1], method="clip")
    np.testing.assert_allclose(map_image(frame, *REDUCE, hold_hue=1), inside, atol=5e-5)
