import json
import tracemalloc
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import regamut
from regamut import InputError, Mapper, PixelFaults, RegamutWarning, ShotAnalysis, map_image
from regamut.pixels import to_codes, to_signal
from scenes import EXTEND, REDUCE, clouds, flat, oklab

TYPES = ["uint8", "uint16", "float16", "float32", "float64", ">u2", ">f4"]


@pytest.fixture(scope="module", params=[None, "reference"], ids=["opencl", "reference"])
def mapper(request):
    return Mapper(*REDUCE, device=request.param)


@pytest.mark.parametrize("dtype", TYPES)
@pytest.mark.parametrize("channels", [3, 4])
def test_each_type_comes_back_as_itself_with_its_alpha(mapper, dtype, channels):
    frame = to_codes(clouds(53, 9, channels) / np.float64(1.1), np.dtype(dtype))
    mapped = mapper.apply(frame)
    assert (mapped.dtype, mapped.shape) == (frame.dtype, frame.shape)
    np.testing.assert_array_equal(mapped[..., 3:], frame[..., 3:])
    rounding = {"uint8": 0.51 / 255, "float16": 2.6e-4}.get(dtype, 1e-4)
    np.testing.assert_allclose(to_signal(mapped), mapper.apply(to_signal(frame)), atol=rounding)


@pytest.mark.parametrize(
    "view",
    [
        np.flipud,
        np.fliplr,
        np.asfortranarray,
        lambda frame: frame[3:-2, 5:-7],
        lambda frame: frame[::2, ::3],
        lambda frame: frame[..., :3],
        lambda frame: frame[..., ::-1],
        lambda frame: np.frombuffer(bytearray(b"0" + frame.tobytes()), frame.dtype, offset=1).reshape(
            frame.shape
        ),
    ],
)
def test_any_strides_in_and_out(mapper, view):
    frame, canvas = view(clouds(70, 24, 4)), np.full((24, 70, 4), -7, np.float32)
    expected = mapper.apply(frame.copy())
    np.testing.assert_array_equal(mapper.apply(frame, out=view(canvas)), expected)
    assert (canvas != -7).sum() in (0, expected.size)  # nothing beside the view is written


def test_read_only_and_repeated_rows(mapper):
    frame = np.broadcast_to(clouds(40, 1), (9, 40, 3))
    np.testing.assert_array_equal(mapper.apply(frame), mapper.apply(frame.copy()))


def test_out_may_be_the_frame_or_overlap_it(mapper):
    canvas = clouds(300, 21, 4)
    expected = mapper.apply(canvas[1:])
    np.testing.assert_array_equal(mapper.apply(canvas.copy()[1:]), expected)
    same = canvas[1:].copy()
    np.testing.assert_array_equal(mapper.apply(same, out=same), expected)
    np.testing.assert_array_equal(mapper.apply(canvas[1:], out=canvas[:-1]), expected)


@pytest.mark.parametrize("method", ["vision", "zamir2020"])
@pytest.mark.parametrize("spaces", [EXTEND, REDUCE])
def test_any_window_equals_the_same_pixels_of_the_whole(method, spaces):
    mapper, frame = Mapper(*spaces, method=method), clouds(333, 61, 4)
    whole, analysis = mapper.apply(frame), mapper.analyse(frame)

    @given(st.integers(0, 332), st.integers(0, 60), st.integers(1, 333), st.integers(1, 61))
    def check(x, y, width, height):
        window = slice(y, y + height), slice(x, x + width)
        np.testing.assert_array_equal(mapper.apply(frame[window], analysis, origin=(x, y)), whole[window])

    check()


def test_threads_share_a_mapper(mapper):
    frames = [clouds(90 + seed, 40, seed=seed) for seed in range(24)]
    with ThreadPoolExecutor(6) as pool:
        for frame, mapped in zip(frames, list(pool.map(mapper.apply, frames)), strict=True):
            np.testing.assert_array_equal(mapped, mapper.apply(frame))


def test_nothing_of_a_frames_size_is_allocated():
    mapper, frame = Mapper(*REDUCE), np.tile(clouds(192, 108, 4), (10, 10, 1))
    if mapper.device == "reference":
        pytest.skip("needs an OpenCL device")
    out = mapper.apply(frame)
    tracemalloc.start()
    mapper.apply(frame, out=out)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < frame.nbytes / 10


@pytest.mark.parametrize("device", [None, "reference"])
@pytest.mark.parametrize(
    "spaces", [EXTEND, REDUCE, ("rec2020:linear", "rec709:linear"), ("rec2020:pq", "rec709")]
)
def test_broken_pixels_are_counted_and_spoil_no_other(spaces, device):
    mapper, frame = Mapper(*spaces, device=device), clouds(320, 180)
    clean, faults, places = mapper.apply(frame), PixelFaults(), (90, slice(20, 300, 40))
    frame[places] = [
        [np.nan] * 3,
        [np.inf, 0, 0],
        [0, -np.inf, -1],
        [-0.01] * 3,
        [1, -1, 0],
        [65504] * 3,
        [3e38, -3e38, 0],
    ]
    mapped = mapper.apply(frame, faults=faults)
    assert faults == PixelFaults(non_finite=3, negative=3)
    assert np.isfinite(mapped).all()
    mapped[places] = clean[places]
    # As seen: beside a bright channel, a code near 0 moves far with no visible change.
    assert np.linalg.norm(oklab(mapped, spaces[1]) - oklab(clean, spaces[1]), axis=-1).max() < 0.001
    with pytest.warns(RegamutWarning, match="3 NaN or infinite and 3 negative"):
        mapper.apply(frame)


def test_premultiplied_colour_is_mapped_as_straight_colour(mapper):
    straight = 0.05 + 0.95 * clouds(64, 32, 4)
    alpha = straight[..., 3:]
    multiplied = np.concatenate([straight[..., :3] * alpha, alpha], axis=-1)
    mapped = mapper.apply(multiplied, premultiplied=True)
    np.testing.assert_allclose(mapped[..., :3], mapper.apply(straight)[..., :3] * alpha, atol=1e-4)
    glow = mapper.apply(flat([0.5, 0.4, 0.3, 0]), premultiplied=True)
    np.testing.assert_allclose(glow, mapper.apply(flat([0.5, 0.4, 0.3, 0])), atol=1e-6)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda m: m.apply([[[0, 0, 0]]]), "NumPy array"),
        (lambda m: m.apply(np.zeros((4, 4))), "H×W×3"),
        (lambda m: m.apply(np.zeros((0, 4, 3))), "1 to 16384"),
        (lambda m: m.apply(np.zeros((4, 4, 3), int)), "uint8"),
        (lambda m: m.apply(clouds(4, 4), out=np.zeros((4, 5, 3))), "frame's shape"),
        (lambda m: m.apply(clouds(4, 4), origin=(0, 0)), "needs its frame's analysis"),
        (lambda m: m.apply(clouds(4, 4), m.analyse(clouds(8, 8))), "needs its origin"),
        (lambda m: m.apply(clouds(4, 4), m.analyse(clouds(8, 8)), origin=(5, 0)), "does not lie inside"),
        (lambda m: m.apply(clouds(4, 4), Mapper(*EXTEND).analyse(clouds(4, 4))), "analyse it again"),
        (lambda m: m.apply(clouds(4, 4), Mapper(*EXTEND).analyse_shot([clouds(4, 4)])), "source rec709"),
        (lambda m: m.apply(clouds(4, 4), pixel_aspect=0), "aspect"),
        (lambda m: m.analyse_shot([]), "at least one frame"),
        (lambda m: Mapper(*REDUCE, strength=2.5), "strength"),
        (lambda m: Mapper(*REDUCE, strength=float("nan")), "strength"),
        (lambda m: Mapper(*REDUCE, strenght=1), "no control 'strenght'"),
        (lambda m: Mapper(*REDUCE, method="sds"), "cannot reduce"),
    ],
)
def test_bad_input_is_named(call, message):
    with pytest.raises(InputError, match=message):
        call(Mapper(*REDUCE))


def test_options_make_the_same_mapper():
    mapper = Mapper("Rec.2020:pq", "P3D65", source_peak=1000, strength=0.5)
    options = json.loads(json.dumps(mapper.options))
    np.testing.assert_array_equal(map_image(clouds(40, 20), **options), mapper.apply(clouds(40, 20)))


def test_a_shot_analysis_of_version_1_opens_whole():
    stored = json.loads((Path(__file__).parent / "samples" / "shot-v1.json").read_text())
    shot, mapper = ShotAnalysis.from_dict(stored), Mapper(*EXTEND)
    assert shot.to_dict() == stored
    frame = clouds(40, 20)
    assert not np.allclose(mapper.apply(frame, shot), mapper.apply(frame), atol=1e-3)
    for damaged in (
        {**stored, "version": 2},
        {**stored, "statistics": {"lit": "1"}},
        {**stored, "spaces": {}},
        [],
    ):
        with pytest.raises(InputError):
            ShotAnalysis.from_dict(damaged)


def test_every_public_name_exists():
    assert all(getattr(regamut, name).__doc__ for name in regamut.__all__)


@pytest.mark.parametrize("side", ["source", "target"])
@pytest.mark.parametrize("peak", [100, 1000])
def test_a_peak_for_an_sdr_space_is_ignored_with_a_warning(side, peak):
    with pytest.warns(RegamutWarning, match=f"the {side}'s peak is ignored"):
        mapper = Mapper("rec2020", "rec709", **{f"{side}_peak": peak})
    assert mapper.options == Mapper("rec2020", "rec709").options
