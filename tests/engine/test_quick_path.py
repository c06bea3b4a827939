"""Settled pixels skip the model. Nothing of that may show."""

import numpy as np
import pytest

from regamut import Mapper, map_image
from regamut.colour.spaces import parse_space

P3 = "p3-d65:gamma2.4"
JOBS = {
    "reduction": (P3, "rec709", {}),
    "strong": ("rec2020", "rec709", {"strength": 2, "detail": 2, "protection": 0, "brightness": 0}),
    "hue held": (P3, "rec709", {"hold_hue": 1}),
    "extension": ("rec709", P3, {}),
    "wide extension": ("rec709", "rec2020", {"strength": 2, "detail": 2, "protection": 0}),
    "pq to sdr": ("rec2020:pq", "rec709", {}),
    "pq kept": ("rec2020:pq", "rec2020:pq", {"target_gamut": "p3-d65"}),
    "log kept": ("ACEScct", "ACEScct", {"target_gamut": "p3-d65"}),
}


def lamps(shift=0.0, width=700):
    """Pure lights in a field of milder colours, which fades from left to right into black, with grain."""
    y, x = np.mgrid[:120, :width]
    x = x + shift
    frame = 0.6 + 0.12 * np.cos(y[..., None] / 19 + np.array([0, 2, 4]))
    for index, colour in enumerate(np.eye(3)):
        glow = np.exp(-(((x - 100 - 180 * index) ** 2 + (y - 60) ** 2) / 500))[..., None]
        frame += glow * (0.7 * colour - frame)
    frame *= np.clip(1 - x / 690, 0, 1)[..., None] ** 1.5
    return np.clip(frame + np.random.default_rng(0).normal(0, 0.002, frame.shape), 0, 1).astype(np.float32)


@pytest.mark.parametrize("job", JOBS)
def test_no_seam_in_a_still_or_a_pan(job):
    """The reference has no quick path, so a seam would be a step in the difference from it."""
    source, target, options = JOBS[job]
    quick, full = Mapper(source, target, **options), Mapper(source, target, device="reference", **options)
    plain = Mapper(
        source, target, method="clip", device="reference", target_gamut=options.get("target_gamut")
    )
    for shift in (0.0, 0.4, 2.9):
        frame = lamps(shift)
        expected = full.apply(frame)
        moved = 1023 * np.abs(expected - plain.apply(frame)).max(axis=-1)
        assert (moved < 0.01).mean() > 0.05 and (moved > 1).mean() > 0.01  # the picture takes both paths
        codes = 1023 * np.abs(quick.apply(frame) - expected)
        # The curve magnifies single precision's rounding where a channel is held at its floor.
        at_floor = expected.min(axis=-1) < 0.1 * expected.max(axis=-1)
        assert codes[~at_floor].max() < 0.2


@pytest.mark.parametrize("job", JOBS)
@pytest.mark.parametrize("width", [200, 700])
def test_a_pixel_is_the_same_whatever_shares_its_vector(job, width):
    source, target, options = JOBS[job]
    mapper, frame = Mapper(source, target, **options), lamps(width=width)
    whole, analysis = mapper.apply(frame), mapper.analyse(frame)
    for left in (1, 3, 6):
        np.testing.assert_array_equal(
            mapper.apply(frame[:, left:], analysis, origin=(left, 0)), whole[:, left:]
        )
    for x in range(0, width, 13):
        np.testing.assert_array_equal(
            mapper.apply(frame[:, x : x + 1], analysis, origin=(x, 0)), whole[:, x : x + 1]
        )


@pytest.mark.parametrize("space", ["rec2020", "rec2020:pq", "rec2020:hlg", "ACEScct"])
def test_within_one_space_a_settled_pixel_keeps_its_bits(space):
    light = np.random.default_rng(0).uniform(0.1, 0.2, (9, 301, 3))
    frame = parse_space(space).curve.encode(light).astype(np.float32)
    np.testing.assert_array_equal(map_image(frame, space, space, target_gamut="p3-d65"), frame)


def test_a_lower_peak_in_the_same_space_is_still_tone_mapped():
    frame = np.full((4, 40, 3), 0.9, np.float32)
    assert map_image(frame, "rec2020:pq", "rec2020:pq", target_peak=600).max() < 0.7
