"""Bright saturated light keeps its shape when it is tone-mapped."""

import numpy as np
import pytest

from internals import transform_of
from kernel_trials import assert_close
from regamut import Mapper, map_image
from regamut.colour.perceptual import ipt_hue
from regamut.colour.spaces import parse_space
from regamut.metrics.tone_mapping import tone_figures
from scenes import clouds, flat, hues, oklab, xyz

# Source, target, peaks, and the brightest light to try.
JOBS = {
    "reduction": ("rec2020:pq", "rec709", {}, 49),
    "plain": ("rec2020:pq", "rec2020", {}, 49),
    "extension": ("p3-d65:pq", "rec2020", {}, 49),
    "hlg": ("rec2020:hlg", "rec709", {}, 2.7),
    "linear": ("rec2020:linear", "p3-d65", {}, 200),
    "lower peak": ("rec2020:pq", "p3-d65:pq", {"source_peak": 4000, "target_peak": 600}, 19),
    "trim": ("rec2020:pq", "p3-d65:pq", {"source_peak": 1000, "target_peak": 600}, 20),
    "half a trim": ("rec2020:pq", "p3-d65:pq", {"source_peak": 1000, "target_peak": 300}, 4.9),
    "beyond the peak": ("rec2020:pq", "rec709", {"source_peak": 1000}, 20),
}
every_job = pytest.mark.parametrize(("source", "target", "peaks", "top"), JOBS.values(), ids=JOBS)
PQ_TO_SDR = ("rec2020:pq", "rec709")
PQ_TO_P3 = ("rec2020:pq", "p3-d65:pq")


def coded(light, space="rec2020:pq"):
    return parse_space(space).curve.encode(np.asarray(light, float)).astype(np.float32)


def luminance(signal, space="rec709"):
    return xyz(signal, space)[..., 1]


def colours(count, purities=(1, 0.9, 0.5)):
    return np.concatenate([1 - purity * (1 - hues(np.arange(count) / count)) for purity in purities])


def hdr_clouds(source, top):
    return coded(top * clouds(130, 50) ** 4, source)


def trim(peak):
    return {"source_peak": 1000, "target_peak": peak}


sdr_and_trim = pytest.mark.parametrize(
    ("target", "peaks"), [("rec709", {}), ("p3-d65:pq", trim(400))], ids=["sdr", "trim"]
)


def lit_balls():
    """A P3 master of saturated balls in BT.2020, whose brightest points reach up to 1000 cd/m²."""
    across = np.linspace(-1, 1, 40) ** 2
    ball = np.maximum(1 - across - across[:, None], 0)[..., None]
    rows = [np.hstack([top * ball * colour for colour in colours(12, (0.95,))]) for top in (2, 3.2, 4.9)]
    return map_image(coded(np.vstack(rows)), *PQ_TO_P3[::-1], method="clip")


@every_job
@pytest.mark.parametrize("shading", [0.4, 1, 2])
def test_the_kernels_give_the_references_result(source, target, peaks, top, shading):
    frame = hdr_clouds(source, top)
    found, expected = (
        map_image(frame, source, target, shading=shading, device=device, **peaks)
        for device in (None, "reference")
    )
    assert_close(found, expected, target)


@every_job
@pytest.mark.parametrize("shading", [1, 2])
def test_luminance_never_falls_as_even_patches_brighten(source, target, peaks, top, shading):
    ramps = coded(np.geomspace(0.05, top, 100)[:, None, None] * colours(48), source)
    mapped = transform_of(source, target, shading=shading, **peaks).map_colours(ramps.reshape(-1, 3))
    rise = np.diff(np.log(luminance(mapped, target).reshape(ramps.shape[:2])), axis=0)
    assert rise.min() > -1e-5


@every_job
def test_luminance_never_falls_along_a_ramp(source, target, peaks, top):
    mapper = Mapper(source, target, **peaks)
    for colour in colours(12, (1, 0.8)):
        ramp = np.tile(coded(np.geomspace(0.05, top, 256)[:, None] * colour, source), (32, 1, 1))
        along = luminance(mapper.apply(ramp)[16], target)
        assert (along / np.maximum.accumulate(along)).min() > 0.9995


@every_job
def test_greys_follow_the_same_curve_at_any_shading(source, target, peaks, top):
    frame = hdr_clouds(source, top)
    frame[20:24] = coded(np.geomspace(0.01, top, 130)[:, None] * np.ones(3), source)
    without, default, most = (map_image(frame, source, target, shading=s, **peaks)[20:24] for s in (0, 1, 2))
    np.testing.assert_allclose([default, most], [without, without], atol=0.1 / 4095)


def test_greys_follow_the_same_curve_when_their_white_is_not_adapted():
    frame = coded(np.geomspace(0.01, 49, 64)[None, :, None] * np.ones(3))
    without, default = (map_image(frame, "p3-d60:pq", "rec709", adapt=False, shading=s) for s in (0, 1))
    np.testing.assert_allclose(default, without, atol=0.1 / 4095)


@every_job
def test_the_result_is_continuous_in_shading(source, target, peaks, top):
    frame = hdr_clouds(source, top)
    results = [
        oklab(map_image(frame, source, target, shading=s, **peaks), target)
        for s in (0, 1e-4, 0.9999, 1.0001, 2)
    ]
    start, first_half, middle, second_half = np.abs(np.diff(results, axis=0)).max(axis=(1, 2, 3))
    assert max(start, middle) < 5e-4 and min(first_half, second_half) > 0.01


@pytest.mark.parametrize("target", ["rec709", "rec2020"])
def test_a_saturated_object_keeps_its_shape(target):
    """From reference white to 1000 cd/m², every hue gains more than grey does."""
    ends = coded(np.array([1, 4.9])[:, None, None] * colours(24, (0, 1, 0.9)))
    mapped = transform_of("rec2020:pq", target).map_colours(ends.reshape(-1, 3))
    dim, bright = luminance(mapped, target).reshape(2, -1)
    stops = np.log2(bright / dim)
    assert stops[24:].min() > 1.25 * stops[0] and np.median(stops[24:]) > 2 * stops[0]


@pytest.mark.parametrize("target", ["p3-d65:pq", "rec2020:pq"])
@pytest.mark.parametrize("peak", [250, 400, 600, 700, 850])
def test_a_trim_to_any_peak_keeps_more_shape_with_shading(target, peak):
    master = lit_balls()
    results = (map_image(master, "rec2020:pq", target, shading=s, **trim(peak)) for s in (0, 1))
    without, default = (tone_figures(xyz(master, "rec2020:pq"), xyz(each, target)) for each in results)
    assert default.shading > without.shading and default.flat <= without.flat


def test_shading_hardly_dims_a_master_that_stays_far_below_its_stated_peak():
    master = lit_balls()
    without, default = (
        luminance(
            map_image(master, *PQ_TO_P3, shading=s, source_peak=4000, target_peak=1000), "p3-d65:pq"
        ).mean()
        for s in (0, 1)
    )
    assert default > 0.97 * without


def test_a_trim_lends_blue_no_more_luminance_than_it_had():
    blue = map_image(
        coded(np.geomspace(1, 4.9, 32)[None, :, None] * [0.02, 0.02, 1]), *PQ_TO_P3[::-1], method="clip"
    )
    for peak in (400, 600):
        gain = luminance(map_image(blue, *PQ_TO_P3, **trim(peak)), "p3-d65:pq") / luminance(
            blue, "rec2020:pq"
        )
        assert gain.max() < 1.0001  # the dim end is only converted


def test_the_result_is_continuous_in_the_targets_peak():
    """No step stands out from the two beside it."""
    patches = coded(np.array([2, 4.9])[:, None, None] * colours(6, (0.9,))).reshape(-1, 3)
    results = [
        oklab(transform_of(*PQ_TO_P3, **trim(peak)).map_colours(patches), "p3-d65:pq")
        for peak in np.geomspace(203, 1020, 100)
    ]
    steps = np.linalg.norm(np.diff(results, axis=0), axis=-1).max(axis=-1)
    assert (steps[1:-1] < steps[:-2] + steps[2:]).all()


def test_a_blue_glow_is_brightest_at_its_centre():
    """Its rim is paler, and has less luminance."""
    inwards = np.linspace(0, 1, 256)[:, None]
    glow = coded(np.geomspace([0.02, 0.02, 0.5], [0.02, 0.02, 4], 256) + 0.03 * (1 - inwards) * [1, 1, 0])
    assert (np.diff(luminance(glow, "rec2020:pq")[128:]) > 0).all()
    without, default = (
        luminance(map_image(np.tile(glow, (16, 1, 1)), *PQ_TO_SDR, shading=s)[8]) for s in (0, 1)
    )
    assert without[128] < without[0]
    assert default.argmax() == 255 and default[128] > default[0]


@pytest.mark.parametrize("colour", [(1, 0.07, 0.02), (1, 0.15, 0.04), (1, 0.35, 0.05), (1, 0.3, 0.15)])
@sdr_and_trim
def test_fire_and_red_lit_skin_do_not_turn_pink(colour, target, peaks):
    """They may lean a little to yellow, which is a rise in hue."""
    fire = coded(np.geomspace(0.5, 4.9 if peaks else 20, 32)[:, None] * colour)
    mapped = transform_of("rec2020:pq", target, **peaks).map_colours(fire)
    turn = ipt_hue(xyz(mapped, target)) - ipt_hue(xyz(fire, "rec2020:pq"))
    assert turn.min() > -1 and turn.max() < 8


@pytest.mark.parametrize("beside", ["black", "grey", "highlight", "dimmer"])
@sdr_and_trim
def test_no_halo_at_a_hard_edge(beside, target, peaks):
    mapper = Mapper("rec2020:pq", target, **peaks)
    for colour in colours(6, (1, 0.8)):
        other = {"black": np.zeros(3), "grey": np.full(3, 0.2), "highlight": np.full(3, 5), "dimmer": colour}
        frame = flat(coded(other[beside]), 512, 64)
        frame[:, :256] = coded(4 * colour)
        row = oklab(mapper.apply(frame)[32], target)
        # A quarter of a just noticeable difference, about 0.02 in Oklab.
        assert np.linalg.norm(row[128:256] - row[128], axis=-1).max() < 0.005
        assert np.linalg.norm(row[256:384] - row[384], axis=-1).max() < 0.005


@every_job
def test_a_light_that_enters_a_held_shot_changes_nothing_else(source, target, peaks, top):
    empty = coded(0.9 * clouds(320, 64) ** 2, source)
    entered = empty.copy()
    entered[:, :40] = coded([top, 0.1, 0.1], source)
    mapper = Mapper(source, target, **peaks)
    shot = mapper.analyse_shot([empty, entered])
    np.testing.assert_allclose(*(mapper.apply(each, shot)[:, 200:] for each in (entered, empty)), atol=1e-5)


@every_job
def test_tiles_make_up_the_frame(source, target, peaks, top):
    frame, mapper = hdr_clouds(source, top), Mapper(source, target, **peaks)
    tile = mapper.apply(frame[7:31, 13:100], mapper.analyse(frame), origin=(13, 7))
    np.testing.assert_array_equal(tile, mapper.apply(frame)[7:31, 13:100])


@pytest.mark.parametrize(
    ("source", "target", "gain"),
    [("rec2020:linear", "rec709", 1), ("rec2020:linear", "rec709:linear", 20), ("rec2020", "rec709", 1)],
)
def test_shading_leaves_alone_what_is_not_tone_mapped(source, target, gain):
    frame = gain * clouds(96, 64)
    np.testing.assert_array_equal(*(map_image(frame, source, target, shading=s) for s in (0, 2)))


def test_shading_comes_in_gradually_with_the_sources_peak():
    frame = coded(clouds(96, 64))
    without, default = (map_image(frame, *PQ_TO_SDR, source_peak=203.1, shading=s) for s in (0, 1))
    assert np.abs(oklab(default, "rec709") - oklab(without, "rec709")).max() < 0.002
