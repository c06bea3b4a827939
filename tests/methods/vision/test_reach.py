"""Extension that moves only the colours at the source's edge."""

import numpy as np
import pytest

from internals import transform_of
from regamut import Mapper, map_image
from regamut.colour.gamuts import GAMUTS, rgb_matrix
from regamut.metrics.image_difference import icid
from regamut.metrics.reduction import oklab_distance, outside_gamut
from scenes import EXTEND, clouds, flat, hues, light, oklab, xyz

TO_P3 = "rec709", "p3-d65"
every_pair = pytest.mark.parametrize("spaces", [TO_P3, EXTEND, ("p3-d65", "rec2020")], ids="-".join)


def through_8_bit_420(signal):
    to_ycc = np.array([[0.2126, 0.7152, 0.0722], [-0.1146, -0.3854, 0.5], [0.5, -0.4542, -0.0458]])
    to_ycc *= np.array([[219], [224], [224]])
    codes, (height, width, _) = signal @ to_ycc.T, signal.shape
    chroma = codes[..., 1:].reshape(height // 2, 2, width // 2, 2, 2).mean(axis=(1, 3))
    codes[..., 1:] = chroma.repeat(2, axis=0).repeat(2, axis=1)
    return np.clip(codes.round() @ np.linalg.inv(to_ycc).T, 0, 1).astype(np.float32)


@pytest.mark.parametrize("clip", ["clip", "xy-clip"])
def test_a_clipped_picture_comes_closer_to_its_original(clip):
    wide = 0.1 + 0.8 * clouds(160, 96)
    original, narrow = xyz(wide, "p3-d65"), map_image(wide, "p3-d65", "rec709", method=clip)
    lost = outside_gamut(light(wide, "p3-d65") @ rgb_matrix(GAMUTS["p3-d65"], GAMUTS["rec709"]).T)
    plain, faithful = (
        xyz(map_image(narrow, *TO_P3, **options), "p3-d65") for options in ({"method": "clip"}, {"reach": 0})
    )
    assert icid(original, faithful) < 0.85 * icid(original, plain)
    before, after = (oklab_distance(original[lost], result[lost]) for result in (plain, faithful))
    assert after < 0.75 * before


@every_pair
@pytest.mark.parametrize(("reach", "depth"), [(0, 0.7), (0.2, 0.7), (0.4, 0.85)])
def test_colours_beyond_reach_are_only_converted(spaces, reach, depth):
    frame = (depth + (1 - depth) * clouds(120, 60)) * np.float32(0.8)
    plain = map_image(frame, *spaces, method="clip")
    np.testing.assert_allclose(map_image(frame, *spaces, reach=reach, strength=0.5), plain, atol=1e-5)
    assert np.abs(map_image(frame, *spaces, protection=0) - plain).max() > 1e-3


@every_pair
@pytest.mark.parametrize("reach", [0, 0.03, 0.3])
def test_no_step_of_a_ramp_grows_much(spaces, reach):
    steps = np.linspace(0, 1, 256)[:, None, None]
    to_grey = 1 - steps * (1 - hues(np.arange(48) / 48))
    round_the_hues = hues(steps[..., 0]) * [[1], [0.9], [0.8]] + [[0], [0.1], [0.2]]
    ramps = np.concatenate([v * ramp for ramp in (to_grey, round_the_hues) for v in (0.15, 0.6, 1)], axis=1)
    transform = transform_of(*spaces, reach=reach, device="reference")
    mapped = transform.map_colours(ramps.reshape(-1, 3)).reshape(ramps.shape)
    before, after = (
        np.linalg.norm(np.diff(oklab(signal, space), axis=0), axis=-1)
        for signal, space in zip((ramps, mapped), spaces, strict=True)
    )
    assert (after <= 2.5 * before + 1e-5).all()


def test_an_8_bit_420_source_shows_no_new_blotches():
    y, x = np.indices((128, 512))[..., None]
    mapper = Mapper(*TO_P3, reach=0)
    for value in (0.2, 0.5, 0.9):
        clean = (value * (1 - (0.6 + 0.4 * y / 127) * (1 - hues(x[..., 0] / 512)))).astype(np.float32)
        coded = through_8_bit_420(clean)
        before = np.linalg.norm(oklab(coded, "rec709") - oklab(clean, "rec709"), axis=-1)
        after = np.linalg.norm(
            np.subtract(*(oklab(mapper.apply(p), "p3-d65") for p in (coded, clean))), axis=-1
        )
        assert after.mean() < 1.25 * before.mean() and after.max() < 1.5 * before.max()
        # A blotch is local, and hardly moves the whole frame's figures.
        before, after = (error.reshape(16, 8, 64, 8).mean(axis=(1, 3)) for error in (before, after))
        assert (after < 1.5 * before).all()


@every_pair
def test_the_top_of_the_slider_joins_the_full_extension(spaces):
    nearly, full = (map_image(clouds(120, 60), spaces[0], f"{spaces[1]}:linear", reach=r) for r in (0.999, 1))
    np.testing.assert_allclose(nearly, full, atol=2e-4)


def test_greys_stay_grey_and_strength_zero_only_converts():
    frame = np.vstack([clouds(64, 32), flat([0.5] * 3, 64)])
    plain = map_image(frame, *TO_P3, method="clip")
    np.testing.assert_allclose(map_image(frame, *TO_P3, reach=0, strength=2)[32:], plain[32:], atol=1e-5)
    np.testing.assert_allclose(map_image(frame, *TO_P3, reach=0, strength=0), plain, atol=1e-5)


@pytest.mark.parametrize("reach", [0, 0.1, 0.7])
@pytest.mark.parametrize("source", ["rec709", "rec709:pq"])
def test_the_kernel_gives_the_references_result_inside_the_target(source, reach):
    frame, options = clouds(130, 50), {"reach": reach, "strength": 2}
    reference = transform_of(source, "p3-d65", device="reference", **options)
    found = light(Mapper(source, "p3-d65", **options).apply(frame), "p3-d65")
    np.testing.assert_allclose(found, light(reference.apply(frame), "p3-d65"), atol=1e-3)
    unclipped = reference.model.map_colours(light(frame, source).reshape(-1, 3), None)
    assert unclipped.min() >= -1e-9 and unclipped.max() <= 1 + 1e-9
