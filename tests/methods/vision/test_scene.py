"""Camera colours, kept to a gamut inside a working space."""

import numpy as np
import PyOpenColorIO as ocio
import pytest

from internals import transform_of
from regamut import Mapper, ShotAnalysis, map_image
from regamut.colour.gamuts import GAMUTS, rgb_matrix
from regamut.colour.spaces import parse_space
from regamut.methods.registry import METHODS
from regamut.metrics.reduction import oklab_distance, outside_gamut, texture_error
from scenes import clouds, flat, hues, light, xyz

pytestmark = pytest.mark.filterwarnings("ignore:.*negative pixels")

SPACES = "aces2065-1", "acescg"
TO_AP0 = rgb_matrix(GAMUTS["acescg"], GAMUTS["aces2065-1"])
LED_BLUE = np.array([0.02, -0.12, 1.0])  # in AP1, as a camera gives it: its luminance is negative
every_timeline = pytest.mark.parametrize(
    ("space", "limit"),
    [("acescg:acescct", "acescg"), ("dwg:davinci-intermediate", "rec2020"), ("aces2065-1", "p3-d65")],
)
ACTING = [c for c in METHODS["vision"].controls if c.name in ("strength", "protection", "brightness")]


def mapped(ap1, **options):
    return map_image((ap1 @ TO_AP0.T).astype(np.float32), *SPACES, **options)


def stage(seed=0):
    """AP1 light over eight stops, of which about a third is outside."""
    shares = 1.3 * clouds(160, 90, seed=seed) ** 2 - 0.1
    shares[..., 2] = np.maximum(shares[..., 2], 0.4)
    return shares * 2 ** (8 * clouds(160, 90, 1, seed + 1) - 4)


def test_led_blue_keeps_its_largest_channel_and_stays_blue():
    red, green, blue = mapped(flat(4 * LED_BLUE))[4, 4]
    assert blue == pytest.approx(4, rel=1e-5) and 0 < green < 0.2 and 0 < red < 0.3


@pytest.mark.parametrize("strength", [0, 1, 2])
def test_nothing_is_left_outside_and_nothing_is_dimmed(strength):
    frame = np.vstack([stage(), flat([1, -3, -0.5], 160), flat([-0.4, 0.011, -0.2], 160)])
    result = mapped(frame, strength=strength)
    assert outside_gamut(frame).mean() > 0.2 and not outside_gamut(result).any()
    np.testing.assert_allclose(result.max(axis=-1), frame.max(axis=-1), rtol=1e-4)


@pytest.mark.parametrize("stops", [2, 10])
def test_more_exposure_gives_the_same_result_scaled(stops):
    once, more = mapped(stage()), mapped(stage() * 2**stops) / 2**stops
    assert (np.abs(more - once).max(axis=-1) <= 1e-5 * once.max(axis=-1)).all()


def test_a_colour_does_not_depend_on_its_neighbours():
    """A magenta screen in a blue room has no pale rim."""
    frame = flat(LED_BLUE, 256, 128)
    frame[32:96, 64:192] = magenta = [0.65, -0.02, 1]
    np.testing.assert_allclose(mapped(frame)[32:96, 64:192], mapped(flat(magenta, 128, 64)), atol=1e-6)


def test_colours_well_inside_pass_through_at_any_brightness():
    frame = (0.11 + 0.89 * clouds(96, 48)) * 2 ** (20 * clouds(96, 48, 1, 1) - 8)
    np.testing.assert_allclose(mapped(frame), frame, rtol=1e-5)


def test_it_moves_less_than_acess_gamut_compression_and_keeps_the_texture():
    transform = ocio.BuiltinTransform("ACES-LMT - ACES 1.3 Reference Gamut Compression")
    frame = np.array([0.06, 0, 1]) + np.array([0.1, 0.1, 0]) * (clouds(160, 90) - 0.4)  # across the boundary
    frame *= np.random.default_rng(0).uniform(0.7, 1, (90, 160, 1))
    theirs = (frame @ TO_AP0.T).astype(np.float32)
    ocio.Config.CreateRaw().getProcessor(transform).getDefaultCPUProcessor().applyRGB(theirs)
    original, ours, theirs = xyz(frame, "acescg"), xyz(mapped(frame), "acescg"), xyz(theirs, "aces2065-1")
    inside, outside = frame.min(axis=-1) >= 0, outside_gamut(frame)
    assert oklab_distance(original[inside], ours[inside]) < oklab_distance(original[inside], theirs[inside])
    assert texture_error(original, ours, outside) <= texture_error(original, theirs, outside)


def test_a_ramp_out_of_the_gamut_never_stalls_or_jumps():
    ramps = 1 - np.linspace(0, 1.4, 256)[:, None, None] * (1 - hues(np.arange(24) / 24))
    before, after = np.diff(ramps, axis=0), np.diff(mapped(ramps), axis=0)
    falling = before < -1e-3
    slope = after[falling] / before[falling]
    assert slope.min() > 0.001 and slope.max() < 1.001


@pytest.mark.parametrize("control", METHODS["vision"].controls, ids=lambda control: control.name)
def test_a_control_acts_smoothly_unless_the_model_says_it_ignores_it(control):
    values = np.linspace(control.lowest, control.highest, 17)
    frame = 1.3 * clouds(48, 24) ** 2 - 0.1
    results = np.array([mapped(frame, **{control.name: value}) for value in values])
    whole = np.abs(results - results[0]).max()
    assert (whole == 0) == transform_of(*SPACES).model.ignores(control.name) == (control not in ACTING)
    assert np.abs(np.diff(results, axis=0)).max() <= whole / 8


def test_brightness_zero_holds_luminance_but_dims_by_a_stop_at_most():
    frame = np.array([[[-0.1, 1, 0.8], LED_BLUE]])
    result = mapped(frame, brightness=0)
    assert xyz(result, "acescg")[0, 0, 1] == pytest.approx(xyz(frame, "acescg")[0, 0, 1], rel=2e-3)
    assert result[0, 1, 2] == pytest.approx(0.5, rel=1e-4)


def test_an_analysis_with_the_first_releases_statistics_is_accepted():
    mapper, frame = Mapper(*SPACES), np.abs(stage()).astype(np.float32)
    fresh = mapper.analyse_shot([frame])
    old = ShotAnalysis(fresh.method, fresh.spaces, 1, {"lit": 0.9, "highlights": 0.2})
    np.testing.assert_array_equal(mapper.apply(frame, old), mapper.apply(frame))


@pytest.mark.parametrize(
    "options", [{}, {"strength": 0}, {"strength": 2, "protection": 0, "brightness": 0.3}]
)
def test_the_kernel_gives_the_references_result(options):
    frame = np.vstack([stage(), stage() / 200, -np.abs(stage()[:4]), flat([0, 0, 0], 160)])
    found, expected = mapped(frame, **options), mapped(frame, device="reference", **options)
    assert (np.abs(found - expected) <= 1e-5 * np.abs(frame).max(axis=-1, keepdims=True)).all()


@every_timeline
@pytest.mark.parametrize("device", [None, "reference"])
def test_noise_about_black_and_highlights_pass_through_a_timeline(space, limit, device):
    noise = np.random.default_rng(0).normal([[[0]], [[-0.004]]], 0.001, (2, 960, 3))
    highlights = np.geomspace(0.18, 90, 960)[None, :, None] * [1, 0.9, 0.7]
    codes = parse_space(space).curve.encode(np.vstack([noise, highlights])).astype(np.float32)
    for options in ({"target_gamut": limit}, {}):
        np.testing.assert_allclose(map_image(codes, space, space, device=device, **options), codes, atol=2e-5)


@every_timeline
def test_led_blue_is_tamed_inside_a_timeline(space, limit):
    container = parse_space(space)
    blue = flat(4 * LED_BLUE) @ rgb_matrix(GAMUTS["acescg"], container.gamut).T
    result = map_image(container.curve.encode(blue).astype(np.float32), space, space, target_gamut=limit)
    before, after = (
        colour @ rgb_matrix(container.gamut, GAMUTS[limit]).T for colour in (blue, light(result, space))
    )
    assert outside_gamut(before).all() and after.min() > 0
    assert after.max() == pytest.approx(before.max(), rel=1e-3)
