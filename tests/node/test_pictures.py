"""Pictures as hosts send them."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from node.rig import Picture, assert_same, mapper, refusal, rendered, scene, workers_of
from regamut import PixelFaults
from regamut.media.opening import open_clip
from regamut.pixels import to_codes, to_signal


@pytest.mark.parametrize("dtype", ["float32", "float16", "uint16", "uint8"])
@pytest.mark.parametrize("channels", [3, 4])
@pytest.mark.parametrize(("padding", "top_first"), [(0, False), (20, False), (0, True), (13, True)])
def test_every_layout_gives_the_python_result(host, dtype, channels, padding, top_first):
    frame = scene(dtype=dtype, channels=channels)
    picture = Picture(frame, corner=(-17, 230), padding=padding, top_first=top_first)
    assert_same(rendered(host, picture), mapper().apply(frame))


def test_a_real_picture_is_reduced_as_in_python(host, data):
    frame = next(open_clip(next(data.glob("wide/carousel_girl_red*.png"))).read()).pixels[::6, ::6]
    frame = to_signal(frame).astype(np.float32)
    host.set(source_space="rec2020", target_space="rec709")
    assert_same(rendered(host, frame), mapper(source="rec2020", target="rec709").apply(frame))


def spans(lowest, highest):
    return st.lists(st.integers(lowest, highest), min_size=2, max_size=2, unique=True).map(sorted)


@given(across=spans(0, 80), up=spans(0, 50))
def test_a_window_is_that_part_of_the_whole_and_black_beyond_the_source(lasting_host, across, up):
    lasting_host.new_project()
    frame = scene()
    canvas = Picture(np.full((50, 80, 4), 7, np.float32), corner=(-20, -10), padding=16, top_first=True)
    window = (across[0] - 20, up[0] - 10, across[1] - 20, up[1] - 10)
    found = rendered(lasting_host, Picture(frame, corner=(-11, -6)), output=canvas, window=window)

    whole = np.zeros_like(canvas.pixels)
    whole[9:46, 9:70] = mapper().apply(frame)
    wanted, part = canvas.pixels.copy(), np.s_[50 - up[1] : 50 - up[0], across[0] : across[1]]
    wanted[part] = whole[part]
    assert_same(found, wanted)


def test_the_output_may_be_only_a_tile_of_the_window(host):
    frame, tile = scene(), Picture(np.zeros((10, 20, 4), np.float32), corner=(30, 5))
    found = rendered(host, frame, output=tile, window=(-100, -100, 100, 100))
    assert_same(found, mapper().apply(frame)[22:32, 30:50])


def test_the_output_may_have_another_depth(host):
    frame, out = scene(dtype="uint8"), np.zeros((37, 61, 4), np.float32)
    assert_same(rendered(host, frame, output=Picture(out)), mapper().apply(frame, out=out))


def test_the_output_may_have_other_channels(host):
    frame = scene(channels=3)
    gained = rendered(host, frame, output=Picture(np.zeros((37, 61, 4), np.float32)))
    assert_same(gained, np.dstack([mapper().apply(frame), np.ones((37, 61), np.float32)]))
    lost = rendered(host, scene(), output=Picture(np.zeros((37, 61, 3), np.uint8)))
    assert_same(lost, to_codes(mapper().apply(scene())[..., :3], lost.dtype))


def test_frames_may_grow_and_shrink(host):
    for width, height in [(1, 1), (300, 200), (3, 2), (310, 200), (2, 90)]:
        frame = scene(width=width, height=height)
        assert_same(rendered(host, frame), mapper().apply(frame))


@pytest.mark.parametrize(
    ("scale", "image_scale", "aspect", "true_aspect"),
    [((0.25, 0.25), (1, 1), 1, 1), ((1 / 3, 1 / 3), (3, 3), 2, 2), ((0.5, 1), (0.5, 1), 2, 4)],
)
def test_a_proxy_is_mapped_by_its_pixels_and_their_shape(host, scale, image_scale, aspect, true_aspect):
    frame = scene()
    picture = Picture(frame, pixel_aspect=aspect, properties={"OfxImageEffectPropRenderScale": image_scale})
    assert_same(rendered(host, picture, scale=scale), mapper().apply(frame, pixel_aspect=true_aspect))


@pytest.mark.parametrize(
    ("labelled", "control", "premultiplied"),
    [
        (True, "labelled", True),
        (False, "labelled", False),
        (True, "straight", False),
        (False, "premultiplied", True),
    ],
)
def test_alpha(host, labelled, control, premultiplied):
    frame = scene()
    frame[..., :3] *= frame[..., 3:]
    host.set(alpha=control)
    found = rendered(host, Picture(frame, premultiplied=labelled))
    assert_same(found, mapper().apply(frame, premultiplied=premultiplied))
    assert (found[..., 3] == frame[..., 3]).all()


def test_the_output_keeps_the_sources_kind_of_alpha(host):
    host.put(Picture(scene(), premultiplied=True))
    wishes = host.act("OfxImageEffectActionGetClipPreferences").fields
    assert wishes["OfxImageEffectPropPreMultiplication:0"] == "OfxImageAlphaPremultiplied"


def test_impossible_pixels_are_mapped_without_a_message(host):
    frame = scene()
    frame[3, :4, 0] = np.nan, np.inf, -np.inf, -0.3
    assert_same(rendered(host, frame), mapper().apply(frame, faults=PixelFaults()))


@pytest.mark.parametrize("fresh_instances", [False, True])
def test_threads_share_one_worker_and_get_their_own_frames(host, fresh_instances):
    frames = [scene(seed, width=40 + 9 * seed) for seed in range(6)]
    for time, frame in enumerate(frames):
        host.put(Picture(frame), time)
        host.set(time, strength=time / 4)
    assert host.render(window=(0, 0, 99, 99), threads=6, repeat=3, fresh_instances=fresh_instances).ok
    for time, frame in enumerate(frames):
        assert_same(host.take(time), mapper(strength=time / 4).apply(frame))
    assert len(workers_of(host)) == 1


def test_the_whole_frame_is_asked_for(host):
    host.put(Picture(scene(), corner=(-3, 4), pixel_aspect=2))
    outcome = host.act(
        "OfxImageEffectActionGetRegionsOfInterest", OfxImageEffectPropRegionOfInterest=(0, 5, 9, 9)
    )
    assert [outcome.fields[f"OfxImageClipPropRoI_Source:{i}"] for i in range(4)] == [-6, 4, 116, 41]
    for part in ("effect", "instance", "Source", "Output"):
        assert host.description[f"{part}/OfxImageEffectPropSupportsTiles:0"] == 0


def test_an_empty_source_is_transparent_black(host):
    empty = Picture(scene(), properties={"OfxImagePropBounds": (0, 0, 0, 0)})
    assert not rendered(host, empty, output=Picture(scene())).any()


@pytest.mark.parametrize(
    ("lie", "words"),
    [
        ({"OfxImageEffectPropComponents": "OfxImageComponentAlpha"}, "give the node RGB or RGBA"),
        ({"OfxImageEffectPropPixelDepth": "OfxBitDepthNone"}, "give the node float pictures"),
        ({"OfxImagePropRowBytes": -60 * 16}, "less memory than its size needs"),
        ({"OfxImagePropBounds": (0, 0, 16385, 1)}, "16385x1; each side must be 1 to 16384"),
        ({"OfxImagePropBounds": (-(2**31), 0, 2**31 - 1, 1)}, "4294967295x1"),
        ({"OfxImagePropPixelAspectRatio": 1000}, "pixel aspect ratio"),
    ],
)
def test_a_picture_that_cannot_be_used_fails_the_render(host, lie, words):
    assert words in refusal(host, Picture(scene(), properties=lie))


def test_a_missing_output_is_no_success(host):
    assert "no picture to render into" in host.render(window=(0, 0, 9, 9)).message
