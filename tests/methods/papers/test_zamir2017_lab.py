import numpy as np
import pytest

from internals import transform_of
from regamut.colour.gamuts import GAMUTS
from regamut.methods.grid import Window
from regamut.methods.papers.lab_gamut import LabGamut
from regamut.methods.papers.wide_surround import WideSurround
from regamut.methods.papers.zamir2017_lab.constraints import Evolution, Limits
from regamut.methods.papers.zamir2017_lab.contrast_evolution import GAMMAS, SLOPE
from regamut.methods.papers.zamir2017_lab.regions import ConvexRegion, scaled_destination, skin_and_sky, xyy

TARGET = GAMUTS["rec2020"]
LAB = LabGamut(TARGET)
TRIANGLE = ConvexRegion.around(np.array(TARGET.primaries))


def model(**controls):
    return transform_of("rec709", "rec2020", method="zamir2017-lab", **controls).model


def picture(height=24, width=40):
    """Linear BT.709: hues from left to right, more saturated from top to bottom."""
    y, x = np.indices((height, width))[..., None]
    hues = np.cos(6.3 * x / width + np.array([0, 2.1, 4.2]))
    return (
        0.5 + 0.3 * hues * y / height + np.random.default_rng(0).uniform(0, 0.05, (height, width, 3))
    ) ** 2.4


def in_target(light):
    return np.tensordot(model().conversion.matrix, light, (1, 2))


def chromaticities(rgb):
    return xyy(rgb.reshape(3, -1).T @ TARGET.to_xyz.T)


def chroma_and_hue(rgb):
    _, a, b = LAB.lab(rgb)
    return a + 1j * b


def test_the_iterations_are_those_of_the_papers_sums_and_time_step(gaussian_weights):
    rgb, whole, w = in_target(picture(6, 30)), Window(0, 0, 30, 6, 30, 6), gaussian_weights(6, 30)
    original = LAB.lab(rgb)[1:].reshape(2, -1) / 256
    values, moving = original, np.ones(180, dtype=bool)
    ours = Evolution(rgb, LAB, 256, Limits(hue=15))
    for gamma in GAMMAS[:8]:
        ours.advance(gamma, ours.steady_surround(gamma, WideSurround(30, 6, 1), whole).at(whole))
        trial, alpha = values, gamma / 20
        for _ in range(60):
            contrast = (w * np.polyval(SLOPE[::-1], trial[:, :, None] - trial[:, None])).sum(axis=-1)
            pull = alpha * original.mean(axis=1, keepdims=True) + original + gamma / 2 * contrast
            trial = np.where(moving, (trial + 0.1 * pull) / (1 + 0.1 * (alpha + 1)), trial)
        change = (trial[0] + 1j * trial[1]) / (original[0] + 1j * original[1])
        moving &= (np.abs(change) > 1) & (np.abs(np.angle(change, deg=True)) < 15)
        values = np.where(moving, trial, values)
    assert 0.2 < moving.mean() < 1 and 256 * np.abs(values - original).max() > 4
    np.testing.assert_allclose(256 * ours.values.reshape(2, -1), 256 * values, atol=0.05)


def test_the_constraints_hold_and_lightness_is_kept():
    light = picture()
    before, after = in_target(light), np.moveaxis(model(stop_percent=0).map_cube(light, 1.0), -1, 0)
    # With the stop at 0, only the last step's few pixels go through the closing reduction.
    kept = np.abs(LAB.lab(after)[0] - LAB.lab(before)[0]) < 1e-9
    old, new = chroma_and_hue(before)[kept], chroma_and_hue(after)[kept]
    gain, guarded = np.abs(new) - np.abs(old), skin_and_sky().contains(chromaticities(before))[kept.ravel()]
    assert kept.mean() > 0.9 and gain.min() > -1e-9
    assert 10 < np.abs(np.angle(new / old, deg=True)).max() < 15
    assert 3 < gain[guarded].max() < 4 < gain[~guarded].max()


def test_it_stops_at_the_first_gamma_that_takes_one_percent_outside():
    method, rgb = model(), in_target(picture())
    record, pixels, shares = method.record(rgb, 1.0), method._pixels(rgb), []
    for gamma, surround in zip(GAMMAS, record.surrounds, strict=False):
        pixels.advance(gamma, surround.at(Window(0, 0, 40, 24, 40, 24)))
        shares.append(1 - record.destination.contains(chromaticities(pixels.rgb())).mean())
    assert max(shares[:-1]) <= 0.01 < shares[-1]


def test_the_closing_reduction_brings_those_pixels_back():
    method, light = model(stop_percent=10), picture()
    after = np.moveaxis(method.map_cube(light, 1.0), -1, 0)
    assert method.record(in_target(light), 1.0).destination.contains(chromaticities(after)).all()
    assert after.min() >= 0 and after.max() <= 1


def test_a_sample_stands_for_a_frame_that_is_mapped_in_bands():
    light, method = picture(60, 100), model()
    small = method.map_cube(light, 1.0)
    large = method.map_cube(light.repeat(2, axis=0).repeat(2, axis=1), 1.0)[::2, ::2]
    change = np.abs(small - np.moveaxis(in_target(light), 0, -1)).mean()
    assert np.abs(large - small).mean() < 0.1 * change


def test_lone_colours_are_extended_whatever_comes_with_them():
    method, colours = model(), picture()[-1]
    together = method.map_cube_colours(colours)
    np.testing.assert_allclose(method.map_cube_colours(colours[:3]), together[:3])
    gain = np.abs(chroma_and_hue(together.T)) - np.abs(chroma_and_hue(in_target(colours[None])[:, 0]))
    assert gain.mean() > 2


def test_shadows_are_not_lifted_in_a_picture_or_alone():
    method, light = model(), picture()
    light[:4] = light[-4:] / 200
    for mapped in (method.map_cube(light, 1.0)[:4], method.map_cube_colours(light[:4].reshape(-1, 3))):
        luminance = mapped.reshape(4, -1, 3) @ TARGET.luminance
        np.testing.assert_allclose(luminance, light[:4] @ GAMUTS["rec709"].luminance)
        assert mapped.min() >= 0


def test_the_scaled_gamut_grows_until_it_touches_the_target():
    square = ConvexRegion.around(np.array([[0, 0], [0, 1], [1, 0], [1, 1.0]]))
    box = (0.3, 0.45, 0.2) + np.indices((2, 2, 2)).reshape(3, -1).T * (0.2, 0.1, 0.1)
    # About its centre the box can grow four times before it reaches x = 0.
    corners = box.mean(axis=0) + (box - box.mean(axis=0)) * np.array([3.99, 4.01])[:, None, None]
    scaled = scaled_destination(box, square)
    assert scaled.contains(corners[0]).all() and not scaled.contains(corners[1]).any()
    # A mass of colours at x = 0.5 gives a second gamut that does not grow that way, and the two intersect.
    weighted = scaled_destination(np.concatenate([box, np.tile((0.5, 0.5, 0.25), (1000, 1))]), square)
    assert weighted.contains(np.array([[0.01, 0.5, 0.25], [0.52, 0.5, 0.25]])).tolist() == [True, False]


@pytest.mark.parametrize("count", [0, 1, 50])
def test_colours_that_span_no_volume_leave_the_target_as_it_is(count):
    assert scaled_destination(np.linspace((0.3, 0.3, 0), (0.3, 0.3, 1), count), TRIANGLE) is TRIANGLE


def test_the_guarded_region_holds_skin_and_sky_and_no_strong_colour():
    skin_and_skies = [(194, 150, 130), (115, 82, 68), (224, 172, 140), (98, 122, 157), (135, 180, 235)]
    others = [(200, 30, 30), (70, 148, 73), (231, 199, 31), (40, 40, 200), (187, 86, 149)]
    xyz = (np.array(skin_and_skies + others) / 255) ** 2.2 @ GAMUTS["srgb"].to_xyz.T
    assert skin_and_sky().contains(xyy(xyz)).tolist() == [True] * 5 + [False] * 5
