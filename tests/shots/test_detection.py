"""Cut detection on made-up footage, whose cuts are known, and on a real scene."""

from functools import cache, partial

import av
import numpy as np
import pytest
from av.video.reformatter import VideoReformatter
from scipy import ndimage

from regamut.shots.detection import detect_cuts
from regamut.shots.thumbnails import Thumbnail

HEIGHT, WIDTH = 64, 128
# Model-labelled from contact sheets: the first frame of each shot after the first.
TEARS_OF_STEEL_CUTS = {
    52, 122, 158, 221, 309, 715, 788, 872, 901, 987, 1127, 1157, 1203,
    1234, 1246, 1284, 1345, 1378, 1430, 1472, 1525, 1571, 1618, 1650, 1689,
}  # fmt: skip


@cache
def scenery(seed):
    """A wide backdrop with detail at several sizes. All have the same colours, so only layout differs."""
    noise = np.random.default_rng(seed).normal(size=(3, HEIGHT, 1024))
    layers = [
        ndimage.gaussian_filter(layer, size, mode="wrap") * size
        for layer, size in zip(noise, (1.5, 4, 9), strict=True)
    ]
    return np.clip(0.4 + 0.3 * sum(layers), 0, 1)[..., None] * [1.0, 0.9, 0.8]


def shot(seed, length=12, speed=1):
    """A pan of `speed` pixels a frame, which may be a list."""
    places = np.cumsum(np.broadcast_to(speed, length))
    return [scenery(seed)[:, x : x + WIDTH].copy() for x in places]


def cuts(frames, grain=0.01, **options):
    noise = np.random.default_rng(0).normal(0, grain, (len(frames), *frames[0].shape))
    codes = (np.clip(np.array(frames) + noise, 0, 1) * 255).round().astype(np.uint8)
    return list(detect_cuts((number, Thumbnail.of(frame, **options)) for number, frame in enumerate(codes)))


def test_finds_cuts_between_shots_of_the_same_colours():
    assert cuts(shot(1) + shot(2) + shot(3)) == [12, 24]


@pytest.mark.parametrize("lengths", [(1, 12), (12, 1), (1, 1), (12, 1, 12), (12, 2, 12), (6, 5, 5, 5)])
def test_finds_short_shots_and_cuts_at_the_ends(lengths):
    frames = [frame for seed, length in enumerate(lengths) for frame in shot(seed, length)]
    assert cuts(frames) == list(np.cumsum(lengths)[:-1])


@pytest.mark.parametrize("speed", [1, 6])
@pytest.mark.parametrize("length", [1, 3])
@pytest.mark.parametrize(
    "flash",
    [
        lambda frame: frame * 2.5,
        lambda frame: frame * 0 + 1,
        lambda frame: frame * 0,
        lambda frame: frame * [3, 0.2, 0.2],
        lambda frame: frame + 2 * np.exp(-(((np.arange(WIDTH) - 50) / 30) ** 2))[:, None],
    ],
    ids=["brighter", "white", "black", "red", "flare"],
)
def test_a_flash_is_no_cut(flash, length, speed):
    frames = shot(1, 16, speed)
    frames[7 : 7 + length] = map(flash, frames[7 : 7 + length])
    assert cuts(frames) == []


def test_a_light_switched_on_is_no_cut():
    assert cuts([frame * (0.3 if number < 6 else 1) for number, frame in enumerate(shot(1))]) == []


def test_a_cut_among_flashes_is_found():
    frames = shot(1) + shot(2)
    assert cuts([frame * (2 if number % 3 == 0 else 1) for number, frame in enumerate(frames)]) == [12]


@pytest.mark.parametrize("colour", [0, 1], ids=["black", "white"])
def test_a_dip_is_a_cut_only_if_the_picture_changes(colour):
    levels = np.clip(abs(np.arange(30) - 15) - 1, 0, 10) / 10  # blank from 14 to 16

    def dipped(frames):
        return [frame * level + colour * (1 - level) for frame, level in zip(frames, levels, strict=True)]

    assert cuts(dipped(shot(1, 30))) == []
    assert cuts(dipped(shot(1, 15) + shot(2, 15))) == [17]


def test_a_dissolve_is_no_cut():
    mixes = np.clip((np.arange(24) - 6) / 12, 0, 1)
    assert cuts([a + (b - a) * mix for a, b, mix in zip(shot(1, 24), shot(2, 24), mixes, strict=True)]) == []


@pytest.mark.parametrize(
    "speed",
    [[30] * 16, [0] * 6 + [5, 20, 40, 50, 40, 20, 5] + [0] * 3, [0] * 8 + [25] + [0] * 7, [0, 20] * 8],
    ids=["fast pan", "whip pan", "jolt", "on twos"],
)
def test_fast_motion_is_no_cut_and_hides_none(speed):
    """Up to 40% of the width a frame. Beyond half, too little is shared to tell a sharp pan from a cut."""
    assert cuts(shot(1, 16, speed) + shot(2, 16, speed)) == [16]


def test_an_object_crossing_close_to_the_lens_is_no_cut():
    frames = shot(1, 16)
    for number, frame in enumerate(frames):
        right = max(0, 25 * (number - 3))
        frame[:, max(0, right - 80) : right] = 0.05
    assert cuts(frames) == []


@pytest.mark.parametrize("bars", [((14, 14), (0, 0)), ((0, 0), (30, 30))], ids=["letterbox", "pillarbox"])
def test_bars_and_a_burn_in_hide_no_cut(bars):
    frames = [np.pad(frame, (*bars, (0, 0)), constant_values=0.06) for frame in shot(1) + shot(2)]
    for frame in frames:
        frame[3:9, 4:26:3] = 1
    assert cuts(frames) == [12]


@pytest.mark.parametrize("light", [0.15, np.array([1, 0.05, 0.05])], ids=["dim", "red"])
def test_poor_light_hides_no_cut(light):
    assert cuts([frame * light for frame in shot(1) + shot(2)]) == [12]


def test_plain_colours_are_told_apart():
    red, blue = (np.full((2, 3, 3), colour) for colour in ([0.8, 0.1, 0.1], [0.1, 0.1, 0.8]))
    assert cuts([red] * 6 + [blue] * 6, grain=0) == [6]


def test_grain_alone_is_no_cut():
    assert cuts([np.full((HEIGHT, WIDTH, 3), 0.2)] * 12, grain=0.1) == []


@pytest.mark.filterwarnings("error")
def test_linear_light_with_glints_and_nan():
    frames = [(frame**2.4 / 20).astype(np.float16) for frame in shot(1) + shot(2)]
    frames[5][10, 10], frames[17][40, 90] = (np.nan, np.inf, -np.inf), 60000
    assert list(detect_cuts(enumerate(Thumbnail.of(frame, linear=True) for frame in frames))) == [12]


def test_the_cuts_of_an_action_scene(data):
    with av.open(data / "clips/tears_of_steel.webm") as container:
        # Decoded at a quarter of the size, which keeps the test quick.
        options = {"width": 200, "height": 83, "format": "rgb24", "interpolation": "AREA"}
        shrink = partial(VideoReformatter().reformat, threads=1, **options)
        container.streams.video[0].thread_count = 1
        frames = (shrink(frame).to_ndarray() for frame in container.decode(video=0))
        found = set(detect_cuts(enumerate(map(Thumbnail.of, frames))))
    assert len(found & TEARS_OF_STEEL_CUTS) >= 0.9 * len(TEARS_OF_STEEL_CUTS)
    assert len(found - TEARS_OF_STEEL_CUTS) <= 0.1 * len(found)
